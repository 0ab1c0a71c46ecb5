//! The flags that every command with specs takes.

use super::Failure;
use crate::pipeline::specs::Kind;
use crate::pipeline::{Options, Specs};
use oxyacc_syntax::code::{self, Dialect, Tokens};
use oxyacc_syntax::diagnostic::Warnings;
use std::io::Read;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct SpecFlags {
    /// A grammar (.y, .yy, .ypp, or a textbook's: .bnf, .ebnf, .ag), a lexer (.l, .ll, .lex, .lpp) or both; `-` is a lexer on standard input
    #[arg(value_name = "SPEC", required = true)]
    pub paths: Vec<PathBuf>,
    /// As `%define NAME VALUE`, such as -Dlr.type=ielr
    #[arg(short = 'D', long = "define")]
    #[arg(value_name = "NAME[=VALUE]")]
    defines: Vec<String>,
    /// Drop all user code and types, which leaves a recognizer
    #[arg(long)]
    no_actions: bool,
    /// The token that a C lexer's code before the first rule returns first, for `run` and --no-actions
    #[arg(long, value_name = "TOKEN")]
    start_token: Option<String>,
    /// As `%option NAME`; flex's -i, -s, -8, -X and -l are short for some of these
    ///
    /// NAME is an option that is on or off. -i is case-insensitive, -s nodefault, -8 8bit, -X
    /// posix-compat, and for a lexer alone -l is lex-compat.
    #[arg(long = "option", value_name = "NAME", value_parser = switch)]
    lexer_switches: Vec<String>,
    /// Turn on warnings: CATEGORY, no-CATEGORY, all, none, error, error=CATEGORY
    ///
    /// The categories are conflicts-sr, conflicts-rr, contextual, counterexamples, deprecated and other,
    /// which are on by default, and dangling-alias, empty-rule, midrule-values, precedence and yacc.
    #[arg(
        short = 'W',
        long,
        value_name = "CATEGORY",
        help_heading = "Diagnostics"
    )]
    #[arg(num_args = 0..=1, default_missing_value = "all")]
    warnings: Vec<String>,
    /// Show no warnings
    #[arg(short = 'w', long, help_heading = "Diagnostics")]
    nowarn: bool,
}

impl SpecFlags {
    /// The specs, for a command that takes one module.
    pub fn specs(&self) -> Result<Specs, Failure> {
        Specs::by_kind(&self.paths, &|path| {
            Kind::of_named(path).or_else(|| kind_by_content(path))
        })
        .map_err(Failure::Usage)
    }

    /// A note, if a flag is for a kind of spec that is not given.
    pub fn idle_flags(&self, modules: &[Specs]) -> Option<&'static str> {
        let is_for_lexer = !self.lexer_switches.is_empty();
        if !self.defines.is_empty() && modules.iter().all(|specs| specs.grammar.is_none()) {
            Some("-D has no effect without a grammar")
        } else if is_for_lexer && modules.iter().all(|specs| specs.lexer.is_none()) {
            Some("flex's flags have no effect without a lexer")
        } else {
            None
        }
    }

    pub fn is_quiet(&self) -> bool {
        self.nowarn || self.warnings.last().is_some_and(|list| list == "none")
    }

    pub fn options(&self) -> Result<Options, Failure> {
        let mut warnings = Warnings::default();
        let silence = self.nowarn.then_some("none");
        for list in self.warnings.iter().map(String::as_str).chain(silence) {
            warnings.set(list).map_err(Failure::Usage)?;
        }
        let defines = self.defines.iter().map(|define| {
            let (name, value) = define.split_once('=').unwrap_or((define, ""));
            (name.to_owned(), value.to_owned())
        });
        Ok(Options {
            defines: defines.collect(),
            warnings,
            no_actions: self.no_actions,
            start_token: self.start_token.clone(),
            lexer_switches: self.lexer_switches.clone(),
            ..Options::default()
        })
    }
}

/// For a file with another ending, such as `.grm`. A grammar's first rule starts with a name and a colon.
fn kind_by_content(path: &Path) -> Option<Kind> {
    let (mut bytes, file) = (
        Vec::new(),
        path.is_file().then(|| std::fs::File::open(path))?,
    );
    file.ok()?.take(1 << 20).read_to_end(&mut bytes).ok()?;
    let text = format!("\n{}", String::from_utf8_lossy(&bytes));
    let (head, rules) = text.split_once("\n%%")?;
    let has = |words: &[&str]| words.iter().any(|it| head.contains(&format!("\n%{it}")));
    let tokens = Tokens::new(rules, 0, Dialect::CFamily);
    let mut tokens = tokens.filter(|it| it.kind != code::Kind::Comment);
    let is_rule = tokens.next()?.kind == code::Kind::Word && tokens.next()?.text == ":";
    if has(&["option", "x ", "s "]) {
        Some(Kind::Lexer)
    } else if is_rule || has(&["left", "right", "type", "union"]) {
        Some(Kind::Grammar)
    } else {
        (rules.contains("yytext") || rules.contains("return")).then_some(Kind::Lexer)
    }
}

/// The K of `--lookahead`. Each k has rows of its own, which is why there is a limit.
pub fn lookahead(count: &str) -> Result<usize, &'static str> {
    let count = count.parse().ok().filter(|it| (1..=10_000).contains(it));
    count.ok_or("it is a number of tokens, from 1 to the limit of 10000")
}

fn switch(name: &str) -> Result<String, &'static str> {
    let found = oxyacc_lexer::model::options::switch(name).map(|_| name.to_owned());
    found.ok_or("it is no option that oxyacc turns on or off")
}
