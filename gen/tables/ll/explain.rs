//! An LL(1) conflict as an error: its kind, both rules, an example, and what would help.

use super::Looped;
use super::example::Examples;
use super::expected::can_be_declared;
use super::recursion::{LeftRecursion, cycle_text};
use super::table::{Conflict, Kind, Table};
use crate::names::{rule_text, symbols_text, tokens_text, use_of_helper};
use oxyacc_grammar::model::Model;
use oxyacc_grammar::{Grammar, Nonterminal, Origin, Rule, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};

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
        for (index, &rule) in conflict.rules.iter().enumerate() {
            if !self.looped.is_exit(rule) {
                let (role, text) = (self.role(conflict, index), rule_text(self.written, rule));
                let (place, what) = match use_of(rule) {
                    Some((place, ..)) => (place, name),
                    None => (grammar.rules[rule].place, text.as_str()),
                };
                diagnostic.labels.push((place, format!("`{what}` {role}")));
            }
        }
        if let Some(rule) = example.follower
            && !self.written.is_accept_rule(rule)
        {
            let text = rule_text(self.written, rule);
            let text = format!("`{text}` lets {token_name} follow `{name}`");
            diagnostic.labels.push((grammar.rules[rule].place, text));
        }
        let shown = format!("{} • {token_name}", symbols_text(grammar, &example.prefix));
        diagnostic
            .notes
            .push(format!("Example: {}", shown.trim_start()));
        self.advise(conflict, lhs, &mut diagnostic.notes);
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

    fn advise(&self, conflict: &Conflict, lhs: SymbolId, notes: &mut Vec<String>) {
        let grammar = &self.looped.grammar;
        notes.push(match conflict.kind {
            Kind::LeftRecursion => {
                let cycle = self.recursion.cycle(grammar, &[conflict.rules[0]]);
                format!("the cycle is {}", cycle_text(grammar, &cycle))
            }
            Kind::FirstFirst => self.factoring_advice(conflict.rules),
            Kind::BothEmpty => {
                "the grammar is ambiguous, since the empty input has two derivations here: \
                 `oxyacc transform --remove-empty` leaves none"
                    .into()
            }
            Kind::FirstFollow => self.follow_advice(lhs),
        });
        let caveat = match conflict.kind {
            Kind::LeftRecursion => {
                "only direct left recursion becomes a loop: \
                 `oxyacc transform --remove-left-recursion` removes the rest"
            }
            Kind::FirstFollow if !can_be_declared(self.written, self.looped, conflict) => {
                "precedence declarations cannot settle this in a top-down parser"
            }
            _ => return,
        };
        notes.push(caveat.into());
    }

    fn factoring_advice(&self, [one, other]: [RuleId; 2]) -> String {
        let grammar = &self.looped.grammar;
        let (a, b) = (&*grammar.rules[one].rhs, &*grammar.rules[other].rhs);
        let is_chain = |rule: RuleId| match self.written.rules[rule].rhs[..] {
            [only] => !grammar.is_token(only),
            _ => false,
        };
        let mut shared = 0;
        while shared < a.len().min(b.len()) && a[shared] == b[shared] {
            shared += 1;
        }
        // Both can start with one token, so if they start differently, this is a nonterminal.
        let symbol = if grammar.is_token(a[0]) { b[0] } else { a[0] };
        match shared {
            0 if !is_chain(one) && !is_chain(other) => {
                let name = grammar.name(symbol);
                let first = match grammar.nonterminal(symbol).origin {
                    Origin::MidRuleAction | Origin::Marker => {
                        format!("`{name}` runs code before the rule is known: move that code on")
                    }
                    _ => format!("write the rules of `{name}` in its place"),
                };
                format!("{first}, then apply left factoring: `oxyacc transform --left-factor`")
            }
            0 => "left factoring may help, once the chain rule is gone: \
                 `oxyacc transform --remove-chains --left-factor`"
                .into(),
            _ => format!(
                "left factoring puts the choice off until after `{}`: \
                 `oxyacc transform --left-factor`",
                symbols_text(grammar, &a[..shared])
            ),
        }
    }

    fn follow_advice(&self, lhs: SymbolId) -> String {
        let Nonterminal { name, origin, .. } = self.looped.grammar.nonterminal(lhs);
        if !self.looped.is_loop(lhs) {
            "`oxyacc transform --remove-empty --left-factor` helps if a later token tells the \
             two apart"
                .into()
        } else if *origin == Origin::Expansion {
            "the list could go on or end here".into()
        } else {
            format!(
                "the left recursion of `{name}` becomes a loop, which could go on or end here; \
                 for operators, give each level of precedence a nonterminal of its own"
            )
        }
    }
}
