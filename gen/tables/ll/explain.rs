//! An LL(1) conflict as an error: its kind, both rules, an example, and what would help.

use super::Looped;
use super::example::Examples;
use super::expected::{Resolution, resolve_by_precedence};
use super::recursion::{LeftRecursion, cycle_text};
use super::table::{Conflict, Kind, Table};
use crate::names::{rule_text, symbols_text, tokens_text};
use oxyacc_grammar::{Grammar, Origin, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};

pub struct Explainer<'a> {
    written: &'a Grammar,
    looped: &'a Looped,
    recursion: &'a LeftRecursion,
    examples: Examples<'a>,
    to_expect: usize,
}

impl<'a> Explainer<'a> {
    pub fn new(
        written: &'a Grammar,
        looped: &'a Looped,
        table: &'a Table,
        recursion: &'a LeftRecursion,
        to_expect: usize,
    ) -> Self {
        Self {
            written,
            looped,
            recursion,
            examples: Examples::new(&looped.grammar, &table.sets),
            to_expect,
        }
    }

    pub fn explain(&self, conflict: &Conflict) -> Diagnostic {
        let grammar = &self.looped.grammar;
        let (token, lhs) = (conflict.tokens[0], grammar.rules[conflict.rules[0]].lhs);
        let (name, token_name) = (grammar.name(lhs), grammar.name(token));
        let needs_follower = matches!(conflict.kind, Kind::FirstFollow | Kind::BothEmpty);
        let example = self.examples.reaching(lhs, needs_follower.then_some(token));

        let message = format!(
            "LL(1) conflict ({}) in `{name}` on {}",
            conflict.kind.name(),
            tokens_text(grammar, &conflict.tokens)
        );
        let mut diagnostic = Diagnostic::new(Severity::Error, message);
        let mut roles = Vec::new();
        for (index, rule) in conflict.rules.into_iter().enumerate() {
            if !self.looped.is_exit(rule) {
                roles.push((rule, self.role(conflict, index)));
            }
        }
        let role = format!("lets {token_name} follow `{name}`");
        let is_written = |&rule: &RuleId| !self.written.is_accept_rule(rule);
        roles.extend(example.follower.filter(is_written).map(|rule| (rule, role)));
        for (rule, role) in roles {
            let text = format!("`{}` {role}", rule_text(self.written, rule));
            diagnostic = diagnostic.label(grammar.rules[rule].place, text);
        }
        let shown = format!("{} • {token_name}", symbols_text(grammar, &example.prefix));
        diagnostic = diagnostic.note(format!("Example: {}", shown.trim_start()));
        diagnostic.notes.extend(self.advice(conflict, lhs));
        diagnostic
    }

    fn role(&self, conflict: &Conflict, index: usize) -> String {
        let rule = conflict.rules[index];
        let token = self.written.name(conflict.tokens[0]);
        let in_loop = self.looped.is_loop(self.looped.grammar.rules[rule].lhs);
        match (conflict.kind, index) {
            (Kind::LeftRecursion, _) if self.recursion.holds(rule) => "is left-recursive".into(),
            (Kind::LeftRecursion, _) => format!("is also a choice on {token}"),
            (Kind::BothEmpty, _) | (Kind::FirstFollow, 1) => "can be empty".into(),
            _ if in_loop => format!("can go on with {token}"),
            _ => format!("can start with {token}"),
        }
    }

    fn advice(&self, conflict: &Conflict, lhs: SymbolId) -> Vec<String> {
        match conflict.kind {
            Kind::LeftRecursion => {
                let cycle = (self.recursion).cycle(&self.looped.grammar, &conflict.rules[..1]);
                vec![
                    format!("the cycle is {}", cycle_text(&self.looped.grammar, &cycle)),
                    "only direct left recursion becomes a loop: \
                     `oxyacc transform --remove-left-recursion` removes the rest"
                        .into(),
                ]
            }
            Kind::FirstFirst => vec![self.factoring_advice(conflict.rules)],
            Kind::BothEmpty => vec![
                "the grammar is ambiguous, since the empty input has two derivations here: \
                 `oxyacc transform --remove-empty` leaves none"
                    .into(),
            ],
            Kind::FirstFollow => self.follow_advice(conflict, lhs),
        }
    }

    fn factoring_advice(&self, rules: [RuleId; 2]) -> String {
        let grammar = &self.looped.grammar;
        let [a, b] = rules.map(|rule| &grammar.rules[rule].rhs);
        let is_chain = |rule: &RuleId| match self.written.rules[*rule].rhs[..] {
            [only] => !grammar.is_token(only),
            _ => false,
        };
        let shared = a.iter().zip(b).take_while(|(x, y)| x == y).count();
        let mut inner = [a[0], b[0]].into_iter().filter(|&s| !grammar.is_token(s));
        match inner.next() {
            Some(symbol) if shared == 0 && !rules.iter().any(is_chain) => {
                let name = grammar.name(symbol);
                let first = match grammar.nonterminal(symbol).origin {
                    Origin::MidRuleAction | Origin::Marker => {
                        format!("`{name}` runs code before the rule is known: move that code on")
                    }
                    _ => format!("write the rules of `{name}` in its place"),
                };
                format!("{first}, then apply left factoring: `oxyacc transform --left-factor`")
            }
            Some(_) if shared == 0 => "left factoring may help, once the chain rule is gone: \
                 `oxyacc transform --remove-chains --left-factor`"
                .into(),
            _ => format!(
                "left factoring puts the choice off until after `{}`: \
                 `oxyacc transform --left-factor`",
                symbols_text(grammar, &a[..shared])
            ),
        }
    }

    fn follow_advice(&self, conflict: &Conflict, lhs: SymbolId) -> Vec<String> {
        let name = self.looped.grammar.name(lhs);
        let mut notes = vec![if self.looped.is_loop(lhs) {
            format!(
                "the left recursion of `{name}` becomes a loop, which could go on or end here; \
                 for operators, give each level of precedence a nonterminal of its own"
            )
        } else {
            "`oxyacc transform --remove-empty --left-factor` helps if a later token tells the \
             two apart"
                .into()
        }];
        let resolve = |&token: &SymbolId| {
            resolve_by_precedence(self.written, self.looped, conflict.rules, token)
        };
        notes.push(
            if conflict
                .tokens
                .iter()
                .any(|t| resolve(t) == Resolution::NoShift)
            {
                "precedence declarations cannot settle this in a top-down parser".into()
            } else {
                format!(
                    "if the token always belongs to the nearest `{name}`, as a dangling else does, \
                 declare `%expect {}`",
                    self.to_expect
                )
            },
        );
        notes
    }
}
