//! One description of each language, from which every contender's specs are derived, so that all
//! do the same work. Tokens are called `T1`, `T2`... in all of them.

pub mod c_tools;
mod language;
pub mod oxyacc;
mod reader;
pub mod rust_peers;

pub use language::{Language, Style, Workload};
use language::{Rule, Token};

impl Language {
    /// A grammar's declarations of precedence, which every yacc reads alike.
    fn precedence_lines(&self) -> String {
        let line = |words: &Vec<String>| words.join(" ") + "\n";
        self.precedence.iter().map(line).collect()
    }

    /// `%token` lines. `tag` is the type of values.
    fn token_lines(&self, tag: &str) -> String {
        let line = |token: &Token| {
            let tag = token.value.map_or("", |_| tag);
            format!("%token {tag} {}\n", token.name)
        };
        self.tokens.iter().map(line).collect()
    }

    /// The declarations and the rules, for a yacc with typed values. `action` turns an expression
    /// into an action, given whether the rule has a value.
    fn typed_grammar(&self, tag: &str, action: impl Fn(&str, bool) -> String) -> String {
        let mut text = self.token_lines(tag);
        for name in self.nonterminals().filter(|name| self.has_value(name)) {
            text += &format!("%type {tag} {name}\n");
        }
        text + &self.precedence_lines()
            + &self.rules_section(|rule| {
                let expression = rule.action.as_deref();
                expression.map_or(String::new(), |code| {
                    action(code, self.has_value(&rule.lhs))
                })
            })
    }

    fn rules_section(&self, action: impl Fn(&Rule) -> String) -> String {
        let mut text = String::from("%%\n");
        for rules in self.rules.chunk_by(|one, other| one.lhs == other.lhs) {
            let alternative = |rule: &Rule| {
                let precedence = rule.precedence.as_ref().map(|name| format!("%prec {name}"));
                let (rhs, precedence) = (rule.rhs.join(" "), precedence.unwrap_or_default());
                format!("{rhs} {precedence} {}", action(rule))
            };
            let alternatives: Vec<_> = rules.iter().map(alternative).collect();
            text += &format!(
                "{}\n  : {}\n  ;\n",
                rules[0].lhs,
                alternatives.join("\n  | ")
            );
        }
        text
    }
}

impl Token {
    /// For lex, flex and re2c.
    fn lex_pattern(&self) -> String {
        match self.is_literal {
            true => format!("{:?}", self.text),
            false => self.text.clone(),
        }
    }
}
