//! Warns of a start condition that a grammar's action sets when the next token may have been read.
//!
//! A parser holds a token from when it needs one to choose until it shifts it. That is followed
//! through the rules, for each *call*: a nonterminal in one state of an LR parser, or just a
//! nonterminal of a top-down one. Tokens that recovery reads ahead are not counted. How far a GLR
//! split reaches depends on whole stacks, so if the parser can split at all, any action may be late.

use oxyacc_grammar::{Grammar, SymbolId, sets};
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Diagnostics};
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::vocabulary::LayoutRole::{Dedent, Indent};
use oxyacc_tables::Method;
use oxyacc_tables::lr::{StateId, packed::lone_reduction};

type Call = (StateId, SymbolId);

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
    let (nullable, mut holds) = (sets::nullable(grammar), vec![false; grammar.rules.len()]);
    // For each call: whether it can start with a token held, and whether it can itself leave one held.
    let mut known: Map<Call, [bool; 2]> = Map::default();
    let start = SymbolId::new(grammar.token_count());
    known.insert((StateId(0), start), [false; 2]);
    let mut has_changed = true;
    while std::mem::take(&mut has_changed) {
        let mut index = 0;
        while let Some(&call @ (origin, lhs)) = known.keys().as_slice().get(index) {
            index += 1;
            let chooses = matches!(method, Method::TopDown(it) if it.choices(lhs).len() > 1);
            let loops = matches!(method, Method::TopDown(it) if it.looped.loop_of[lhs].is_some());
            let mut learn = |call, which: usize, is_so: bool| {
                let facts = known.entry(call).or_insert([false; 2]);
                has_changed |= is_so && !std::mem::replace(&mut facts[which], true);
                *facts
            };
            'rules: for &rule in &grammar.nonterminal(lhs).rules {
                let (mut state, mut is_own) = (origin, chooses);
                let mut is_inherited = learn(call, 0, false)[0];
                for &symbol in &grammar.rules[rule].rhs {
                    let leaves_one = match grammar.vocabulary.tokens.get(symbol.index()) {
                        // The layout has scanned the token after these.
                        Some(token) => matches!(token.layout_role, Some(Indent | Dedent)),
                        None => learn((state, symbol), 0, is_inherited || is_own)[1],
                    };
                    is_inherited &= nullable[symbol];
                    is_own = leaves_one || is_own && nullable[symbol];
                    if let Method::Lr(tables) = method {
                        match tables.states[state].successor(symbol) {
                            Some(next) => state = next,
                            None => continue 'rules,
                        }
                    }
                }
                if let Method::Lr(tables) = method {
                    is_own |= lone_reduction(grammar, &tables.states[state]).is_none();
                }
                holds[rule] |= is_inherited || is_own;
                learn(call, 1, is_own || loops);
            }
        }
    }
    holds
}
