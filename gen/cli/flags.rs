//! The flags that every command with specs takes.

use super::Failure;
use crate::pipeline::{Options, Specs};
use oxyacc_syntax::diagnostic::Warnings;
use std::ffi::OsString;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct SpecFlags {
    /// A grammar (.y, .yy, .ypp), a lexer (.l, .ll, .lex, .lpp) or both
    #[arg(value_name = "SPEC", required = true)]
    pub paths: Vec<PathBuf>,
    /// As `%define NAME VALUE`, such as -Dlr.type=ielr
    #[arg(short = 'D', long = "define", alias = "force-define")]
    #[arg(value_name = "NAME[=VALUE]")]
    defines: Vec<String>,
    /// Drop all user code and types, which leaves a recognizer
    #[arg(long)]
    no_actions: bool,
    /// Ignore case in patterns
    #[arg(short = 'i', long)]
    case_insensitive: bool,
    /// Make text that no pattern matches an error, even in a filter
    #[arg(short = 's', long)]
    nodefault: bool,
    /// Scan bytes, as `%option 8bit`
    #[arg(short = '8', long = "8bit")]
    bytes: bool,
    /// Turn on warnings: CATEGORY, no-CATEGORY, all, none, error, error=CATEGORY
    ///
    /// The categories are conflicts-sr, conflicts-rr, counterexamples, deprecated and other, which
    /// are on by default, and dangling-alias, empty-rule, midrule-values, precedence and yacc.
    #[arg(
        short = 'W',
        long,
        value_name = "CATEGORY",
        help_heading = "Diagnostics"
    )]
    warnings: Vec<String>,
    /// Show no warnings
    #[arg(short = 'w', long, help_heading = "Diagnostics")]
    nowarn: bool,
}

impl SpecFlags {
    /// The specs, for a command that takes one module.
    pub fn specs(&self) -> Result<Specs, Failure> {
        Specs::new(&self.paths).map_err(Failure::Usage)
    }

    /// A note, if a flag is for a kind of spec that is not given.
    pub fn idle_flags(&self, modules: &[Specs]) -> Option<&'static str> {
        let is_for_lexer = self.case_insensitive || self.nodefault || self.bytes;
        if !self.defines.is_empty() && modules.iter().all(|specs| specs.grammar.is_none()) {
            Some("-D has no effect without a grammar")
        } else if is_for_lexer && modules.iter().all(|specs| specs.lexer.is_none()) {
            Some("-i, -s and -8 have no effect without a lexer")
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
        let switches = [
            (self.case_insensitive, "case-insensitive"),
            (self.nodefault, "nodefault"),
            (self.bytes, "8bit"),
        ];
        let switches = switches.into_iter().filter(|(is_given, _)| *is_given);
        Ok(Options {
            defines: defines.collect(),
            warnings,
            no_actions: self.no_actions,
            lexer_switches: switches.map(|(_, name)| name.to_owned()).collect(),
            ..Options::default()
        })
    }
}

/// Rewrites what clap cannot express: a `-W` with no category means `-Wall`, and the word after
/// a flag whose value is optional is that value only if it is one.
pub fn spell_out(arguments: Vec<OsString>) -> Vec<OsString> {
    let mut spelled = Vec::new();
    let mut rest = arguments.into_iter().peekable();
    while let Some(argument) = rest.next() {
        let next = rest.peek().and_then(|next| next.to_str()).unwrap_or("");
        match argument.to_str() {
            Some("-W" | "--warnings") if Warnings::default().set(next).is_err() => {
                spelled.push("-Wall".into());
            }
            Some(flag) if takes(flag, next) => {
                spelled.push(format!("{flag}={next}").into());
                rest.next();
            }
            Some("--") => spelled.extend([argument].into_iter().chain(&mut rest)),
            _ => spelled.push(argument),
        }
    }
    spelled
}

fn takes(flag: &str, word: &str) -> bool {
    matches!(
        (flag, word),
        ("--color", "auto" | "always" | "never")
            | ("--tree", "text" | "dot" | "graphviz")
            | ("--derivation", "leftmost" | "rightmost" | "left" | "right")
    )
}
