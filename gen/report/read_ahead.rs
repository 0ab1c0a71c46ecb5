//! Warns of a start condition that a grammar's action sets when the next token may have been read.
//!
//! A parser holds a token from when it needs one to choose until it shifts it. That is followed
//! through the rules, for each *call*: a nonterminal in one state of an LR parser, or just a
//! nonterminal of a top-down one. Tokens that recovery reads ahead are not counted. How far a GLR
//! split reaches depends on whole stacks, so if the parser can split at all, any action may be late.

use oxyacc_grammar::{Grammar, RuleId, SymbolId, sets};
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Diagnostics};
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::vocabulary::LayoutRole::{Dedent, Indent};
use oxyacc_tables::Method;
use oxyacc_tables::lr::{StateId, packed::lone_reduction};

pub fn warn(grammar: &Grammar, method: Method<'_>, diagnostics: &mut Diagnostics) {
    if grammar.switches.is_empty() {
        return;
    }
    let (holds, mut last) = (held_at_reductions(grammar, method), None);
    let has_forks =
        matches!(method, Method::Lr(it) if it.states.iter().any(|it| !it.forks.is_empty()));
    let may_split = has_forks || grammar.tries_alternatives();
    for switch in &grammar.switches {
        if matches!(switch.rule, Some(it) if holds[it] || may_split)
            && last.replace(switch.place) != Some(switch.place)
        {
            let message = "the parser may already have read the next token here";
            let advice = match may_split {
                true => "under GLR an action waits until a split ends, so do this in the lexer",
                false => "do this right after a token that only this rule has, or in the lexer",
            };
            let warning = Diagnostic::warning(Category::Other, switch.place, message)
                .note("that token is then matched in the old start condition")
                .note(advice);
            diagnostics.push(warning);
        }
    }
}

/// For each rule, whether a token can be held when its action runs.
fn held_at_reductions(grammar: &Grammar, method: Method<'_>) -> Vec<bool> {
    let mut flow = Flow {
        grammar,
        method,
        nullable: &sets::nullable(grammar),
        calls: Set::default(),
        facts: Vec::new(),
        has_changed: true,
    };
    flow.call(StateId(0), SymbolId::new(grammar.token_count()));
    let mut holds = vec![false; grammar.rules.len()];
    while std::mem::take(&mut flow.has_changed) {
        let mut call = 0;
        while let Some(&(origin, lhs)) = flow.calls.iter().as_slice().get(call) {
            for &rule in &grammar.nonterminal(lhs).rules {
                holds[rule] |= flow.follow(call, StateId(origin), rule);
            }
            call += 1;
        }
    }
    holds
}

struct Flow<'a> {
    grammar: &'a Grammar,
    method: Method<'a>,
    nullable: &'a [bool],
    calls: Set<(u32, SymbolId)>,
    /// For each call, which of `STARTS_WITH_ONE` and `LEAVES_ONE` are known of it.
    facts: Vec<u32>,
    has_changed: bool,
}

/// A call can start with a token held.
const STARTS_WITH_ONE: u32 = 1;
/// It can itself leave one held.
const LEAVES_ONE: u32 = 2;

impl Flow<'_> {
    fn call(&mut self, state: StateId, symbol: SymbolId) -> usize {
        let call = self.calls.intern((state.0, symbol));
        if call == self.facts.len() {
            self.facts.push(0);
        }
        call
    }

    fn knows(&self, call: usize, fact: u32) -> bool {
        self.facts[call] & fact != 0
    }

    fn learn(&mut self, call: usize, fact: u32, is_so: bool) {
        if is_so && !self.knows(call, fact) {
            self.facts[call] |= fact;
            self.has_changed = true;
        }
    }

    /// Whether a token can be held at the end of one of a call's rules.
    fn follow(&mut self, call: usize, mut state: StateId, rule: RuleId) -> bool {
        let (grammar, rule) = (self.grammar, &self.grammar.rules[rule]);
        let mut is_inherited = self.knows(call, STARTS_WITH_ONE);
        let mut is_own =
            matches!(self.method, Method::TopDown(plan) if plan.choices(rule.lhs).len() > 1);
        for &symbol in &rule.rhs {
            let leaves_one = if let Some(token) = grammar.vocabulary.tokens.get(symbol.index()) {
                // The layout has scanned the token after these.
                matches!(token.layout_role, Some(Indent | Dedent))
            } else {
                let inner = self.call(state, symbol);
                self.learn(inner, STARTS_WITH_ONE, is_inherited || is_own);
                self.knows(inner, LEAVES_ONE)
            };
            let is_nullable = self.nullable[symbol];
            (is_inherited, is_own) = (
                is_inherited && is_nullable,
                leaves_one || is_own && is_nullable,
            );
            if let Method::Lr(tables) = self.method {
                match tables.states[state].successor(symbol) {
                    Some(next) => state = next,
                    None => return false,
                }
            }
        }
        let (looks, loops) = match self.method {
            Method::Lr(it) => (lone_reduction(grammar, &it.states[state]).is_none(), false),
            Method::TopDown(plan) => (false, plan.looped.loop_of[rule.lhs].is_some()),
        };
        self.learn(call, LEAVES_ONE, is_own || looks || loops);
        is_inherited || is_own || looks
    }
}
