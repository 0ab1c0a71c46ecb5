//! An LL(1) conflict as an error: its kind, both rules, an example, and what would help.

use super::Looped;
use super::example::Examples;
use super::expected::can_be_declared;
use super::recursion::{LeftRecursion, cycle_text};
use super::table::{Conflict, Kind, Table};
use crate::names::{rule_text, symbols_text, tokens_text, use_of_helper};
use oxyacc_grammar::model::Model;
use oxyacc_grammar::{Grammar, Origin, Rule, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use oxyacc_syntax::util::iter::{Gather, PushAll};

pub struct Explainer<'a> {
    written: &'a Grammar,
    model: &'a Model,
    looped: &'a Looped,
    recursion: &'a LeftRecursion,
    examples: Examples<'a>,
}

impl<'a> Explainer<'a> {
    pub fn new(
        written: &'a Grammar,
        model: &'a Model,
        looped: &'a Looped,
        table: &'a Table,
        recursion: &'a LeftRecursion,
    ) -> Self {
        Self {
            written,
            model,
            looped,
            recursion,
            examples: Examples::new(&looped.grammar, &table.sets),
        }
    }

    /// Also tells whether the conflict is like a dangling else, where the outer rule can do without
    /// the token that the inner one takes.
    pub fn explain(&self, conflict: &Conflict) -> (Diagnostic, bool) {
        let grammar = &self.looped.grammar;
        let (token, lhs) = (conflict.tokens[0], grammar.rules[conflict.rules[0]].lhs);
        let token_name = grammar.name(token);
        let needs_follower = matches!(conflict.kind, Kind::FirstFollow | Kind::BothEmpty);
        let example = self.examples.reaching(lhs, needs_follower.then_some(token));

        // The same rules and positions as they were before left recursion became loops.
        let mut holders = Vec::new();
        for &(rule, at) in &example.holders {
            let Rule { lhs, rhs, .. } = &grammar.rules[rule];
            if !self.looped.is_loop(rhs[at]) {
                holders.push((rule, at + usize::from(self.looped.is_loop(*lhs))));
            }
        }
        let use_of = |rule| use_of_helper(self.written, self.model, rule, &holders);
        let name = grammar.name(use_of(conflict.rules[0]).map_or(lhs, |it| it.2));

        let message = format!(
            "LL(1) conflict ({}) in `{name}` on {}",
            conflict.kind.name(),
            tokens_text(grammar, &conflict.tokens)
        );
        let mut diagnostic = Diagnostic::new(Severity::Error, message);
        for (index, rule) in conflict.rules.into_iter().enumerate() {
            if !self.looped.is_exit(rule) {
                let (place, what) = match use_of(rule) {
                    Some((place, ..)) => (place, name.to_owned()),
                    None => (grammar.rules[rule].place, rule_text(self.written, rule)),
                };
                diagnostic =
                    diagnostic.label(place, format!("`{what}` {}", self.role(conflict, index)));
            }
        }
        if let Some(rule) = example
            .follower
            .filter(|&it| !self.written.is_accept_rule(it))
        {
            let text = format!(
                "`{}` lets {token_name} follow `{name}`",
                rule_text(self.written, rule)
            );
            diagnostic = diagnostic.label(grammar.rules[rule].place, text);
        }
        let shown = format!("{} • {token_name}", symbols_text(grammar, &example.prefix));
        diagnostic = diagnostic.note(format!("Example: {}", shown.trim_start()));
        diagnostic.notes.push_all(self.advice(conflict, lhs));
        (diagnostic, example.is_follower_optional)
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
        let shared = a.iter().zip(b).count_while(|(x, y)| x == y);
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
        let is_loop = self.looped.is_loop(lhs);
        let mut notes = vec![if is_loop
            && self.looped.grammar.nonterminal(lhs).origin == Origin::Expansion
        {
            "the list could go on or end here".into()
        } else if is_loop {
            format!(
                "the left recursion of `{name}` becomes a loop, which could go on or end here; \
                 for operators, give each level of precedence a nonterminal of its own"
            )
        } else {
            "`oxyacc transform --remove-empty --left-factor` helps if a later token tells the \
             two apart"
                .into()
        }];
        if !can_be_declared(self.written, self.looped, conflict) {
            notes.push("precedence declarations cannot settle this in a top-down parser".into());
        }
        notes
    }
}
