//! The flags that every command with specs takes.

use super::Failure;
use crate::pipeline::{Options, Specs};
use oxyacc_syntax::diagnostic::Warnings;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct SpecFlags {
    /// A grammar (.y, .yy, .ypp), a lexer (.l, .ll, .lex, .lpp) or both; `-` is a lexer on standard input
    #[arg(value_name = "SPEC", required = true)]
    pub paths: Vec<PathBuf>,
    /// As `%define NAME VALUE`, such as -Dlr.type=ielr
    #[arg(short = 'D', long = "define")]
    #[arg(value_name = "NAME[=VALUE]")]
    defines: Vec<String>,
    /// Drop all user code and types, which leaves a recognizer
    #[arg(long)]
    no_actions: bool,
    /// As `%option NAME`; flex's -i, -s, -8, -X and -l are short for some of these
    ///
    /// NAME is an option that is on or off. -i is case-insensitive, -s nodefault, -8 8bit, -X
    /// posix-compat, and for a lexer alone -l is lex-compat.
    #[arg(long = "option", value_name = "NAME", value_parser = switch)]
    lexer_switches: Vec<String>,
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
    #[arg(num_args = 0..=1, default_missing_value = "all")]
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
            lexer_switches: self.lexer_switches.clone(),
            ..Options::default()
        })
    }
}

fn switch(name: &str) -> Result<String, &'static str> {
    let found = oxyacc_lexer::model::options::switch(name).map(|_| name.to_owned());
    found.ok_or("it is no option that oxyacc turns on or off")
}
