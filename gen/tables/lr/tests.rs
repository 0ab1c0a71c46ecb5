use super::random::{RandomGrammar, tables};
use super::tables::Action;
use super::{ConflictCount, Method, Resolved, StateId};
use oxyacc_grammar::settings::Construction::{Canonical, Ielr, Lalr, Lr0, Slr};
use oxyacc_grammar::{self as grammar, SymbolId};
use oxyacc_syntax::util::hash::Set;

#[test]
fn textbook_grammars_have_their_states_and_classes() {
    for (rules, states, weakest) in [
        ("e: e '+' t | t; t: t '*' f | f; f: 'i';", [10, 10, 10], Slr),
        ("s: b b; b: 'a' b | 'b';", [8, 8, 11], Lr0),
        ("s: l '=' r | r; l: '*' r | 'i'; r: l;", [11, 11, 15], Lalr),
        (
            "s: 'a' a 'd' | 'b' b 'd' | 'a' b 'e' | 'b' a 'e'; a: 'c'; b: 'c';",
            [14, 15, 15],
            Ielr,
        ),
    ] {
        let build = |construction| tables(&format!("%%\n{rules}"), construction).1;
        let counts = [Lalr, Ielr, Canonical].map(|it| build(it).tables.states.len());
        assert_eq!(counts, states, "{rules}");
        let mut is_strong_enough = false;
        for construction in [Lr0, Slr, Lalr, Ielr, Canonical] {
            is_strong_enough |= construction == weakest;
            let conflicts = build(construction).conflicts;
            assert_eq!(
                conflicts.is_empty(),
                is_strong_enough,
                "{construction:?}: {rules}"
            );
            if (construction, weakest) == (Lalr, Ielr) {
                let count = ConflictCount::of(&conflicts);
                assert_eq!((count.shift_reduce, count.reduce_reduce), (0, 2));
            }
        }
    }
}

/// Walks both tables in step. Where canonical LR has an action, the other must have the same.
fn acts_as(canonical: &Resolved, other: &Resolved, token_count: usize) -> bool {
    let mut pending = vec![(StateId(0), StateId(0))];
    let mut seen = Set::default();
    while let Some((exact, merged)) = pending.pop() {
        if !seen.insert((exact, merged)) {
            continue;
        }
        let (exact, merged) = (
            &canonical.tables.states[exact],
            &other.tables.states[merged],
        );
        for token in SymbolId::all(token_count) {
            match (exact.explicit_action(token), merged.action(token)) {
                (None, _) | (Some(Action::Shift(_)), Action::Shift(_)) => {}
                (Some(expected), found) if expected == found => {}
                _ => return false,
            }
        }
        for &(symbol, target) in &*exact.transitions {
            pending.extend(merged.successor(symbol).map(|twin| (target, twin)));
        }
    }
    true
}

#[test]
fn ielr_acts_as_canonical_lr_even_where_lalr_does_not() {
    let mut lalr_failures = 0;
    for seed in 0..600 {
        // Ties under `%precedence` follow Bison, which can differ from canonical LR on them.
        let text = RandomGrammar::new(seed)
            .text()
            .replace("%precedence", "%left");
        let (grammar, canonical) = tables(&text, Canonical);
        let acts_alike = |it| acts_as(&canonical, &tables(&text, it).1, grammar.token_count());
        assert!(acts_alike(Ielr), "{text}");
        lalr_failures += usize::from(!acts_alike(Lalr));
    }
    assert!(lalr_failures > 20, "{lalr_failures}");
}

#[test]
fn an_explosion_of_states_is_refused_with_a_way_out() {
    // The states have to remember which of the letters have been seen.
    let letters = || 'a'..='l';
    let mut text = "%define lr.max-states 3000\n%%\n".to_owned();
    for last in letters() {
        text += &format!("s: {last}; {last}: '{last}' '.';\n");
        for other in letters().filter(|&other| other != last) {
            text += &format!("{last}: '{other}' {last};\n");
        }
    }
    let grammar = grammar::from_text(&text);
    let built = super::build(&grammar, Method::of(&grammar), &mut |_| {});
    let refusal = built.err().unwrap();
    assert_eq!(refusal.message, "the parser needs more than 3000 LR states");
    assert!(refusal.labels[0].1.starts_with("this rule of `"));
    assert!(refusal.notes[0].contains("%define lr.max-states"));
}

#[test]
fn the_limit_counts_the_states_that_splitting_adds() {
    let rules = "s: 'a' a 'd' | 'b' b 'd' | 'a' b 'e' | 'b' a 'e'; a: 'c'; b: 'c';";
    for (construction, limit, fits) in [
        ("lalr", 13, false),
        ("lalr", 14, true),
        ("ielr", 14, false),
        ("ielr", 15, true),
        ("canonical-lr", 14, false),
        ("canonical-lr", 15, true),
    ] {
        let head = format!("%define lr.type {construction}\n%define lr.max-states {limit}");
        let grammar = grammar::from_text(&format!("{head}\n%%\n{rules}"));
        let built = super::build(&grammar, Method::of(&grammar), &mut |_| {});
        assert_eq!(built.is_ok(), fits, "{head}");
    }
}
