//! Whatever is claimed of a random grammar's conflicts is checked by other means.

mod earley;

use super::*;
use earley::count_trees;
use oxyacc_grammar::settings::Construction::{Canonical, Ielr, Lalr, Lr0, Slr};
use oxyacc_grammar::{Associativity, SymbolId};
use oxyacc_tables::lr::random::{RandomGrammar, tables};
use oxyacc_tables::lr::tables::Action;
use oxyacc_tables::lr::{ConflictCount, StateId};

const EVERYTHING: Request = Request {
    scope: Scope::All,
    effort: 1,
};

/// The children of each rule's node are the rule's symbols.
fn check_tree(grammar: &Grammar, tree: &Derivation) {
    for (index, node) in tree.nodes.iter().enumerate() {
        if let NodeKind::Rule(rule) = node.kind {
            let children = tree.nodes[tree.subtree(index)].iter();
            let children =
                children.filter(|it| it.depth == node.depth + 1 && it.kind != NodeKind::Dot);
            let children: Vec<_> = children.map(|it| it.symbol).collect();
            assert_eq!(
                (node.symbol, &children),
                (grammar.rules[rule].lhs, &grammar.rules[rule].rhs)
            );
        }
    }
}

/// Whether the parser is ever in `state` with `dot` tokens shifted.
fn passes_through(grammar: &Grammar, resolved: &Resolved, it: &Sentence, state: StateId) -> bool {
    let states = &resolved.tables.states;
    let (mut stack, mut shifted) = (vec![StateId(0)], 0);
    for _ in 0..10_000 {
        let top = stack[stack.len() - 1];
        if (top, shifted) == (state, it.dot) {
            return true;
        }
        match states[top].action(it.tokens[shifted]) {
            Action::Shift(target) if shifted < it.dot => {
                stack.push(target);
                shifted += 1;
            }
            Action::Reduce(rule) => {
                stack.truncate(stack.len() - grammar.rules[rule].rhs.len());
                stack.extend(states[stack[stack.len() - 1]].successor(grammar.rules[rule].lhs));
            }
            _ => break,
        }
    }
    false
}

fn check_explanation(grammar: &Grammar, resolved: &Resolved, it: &Explanation) {
    let examples = it.examples.as_ref().expect("every conflict has examples");
    let is_ambiguous = matches!(it.verdict, Verdict::Ambiguous(_));
    let least_trees = if is_ambiguous { 2 } else { 1 };
    let has_exact_lookaheads = match it.verdict {
        Verdict::Spurious => false,
        Verdict::Artefact(_) => {
            grammar.settings.construction == Lalr
                && resolved.details.iter().all(|it| it.settlements.is_empty())
        }
        _ => true,
    };
    for (example, action) in examples.iter().zip(it.moves) {
        let tree = &example.derivation;
        let (symbols, dot) = (tree.symbols(), tree.dot());
        check_tree(grammar, tree);
        assert!(count_trees(grammar, &symbols) >= least_trees);
        let step = |state: StateId, &symbol| resolved.tables.states[state].successor(symbol);
        assert_eq!(
            symbols[..dot].iter().try_fold(StateId(0), step),
            Some(it.state)
        );
        let is_above = |node: &Node| node.depth < tree.nodes[tree.dot_node()].depth;
        let holder = tree.nodes[..tree.dot_node()]
            .iter()
            .rposition(is_above)
            .unwrap();
        assert_eq!(tree.nodes[holder].kind, NodeKind::Rule(action.rule()));
        let is_last = tree.subtree(holder).end == tree.dot_node() + 1;
        assert_eq!(is_last, matches!(action, Move::Reduce(_)));
        assert!(symbols[dot] == it.token || !has_exact_lookaheads);
        if let Some(sentence) = &example.sentence {
            assert!(count_trees(grammar, &sentence.tokens) >= least_trees);
            assert!(sentence.tokens[sentence.dot] == it.token || !has_exact_lookaheads);
            assert!(
                !sentence.reaches_conflict || passes_through(grammar, resolved, sentence, it.state)
            );
        }
    }
    if is_ambiguous {
        let [first, second] = examples.each_ref().map(|it| &it.derivation);
        assert_eq!(
            (first.symbols(), first.dot()),
            (second.symbols(), second.dot())
        );
        assert_eq!(examples[0].sentence, examples[1].sentence);
    }
}

/// Edits the grammar's text as a user would on reading the fix.
fn edited(mut spec: RandomGrammar, grammar: &Grammar, fix: &Declarations) -> String {
    let name = |token: &SymbolId| match *token {
        Level::NEW_NAME => fix.new_name.as_str(),
        token => grammar.name(token),
    };
    let line = |level: &Level| {
        let directive = match level.associativity {
            Associativity::Unspecified => "precedence".to_owned(),
            other => format!("{other:?}").to_lowercase(),
        };
        let names: Vec<_> = level.tokens.iter().map(name).collect();
        format!("%{directive} {}", names.join(" "))
    };
    for old in &mut spec.precedence {
        if fix.made_left.iter().any(|token| old.contains(name(token))) {
            *old = old.replace("%precedence", "%left");
        }
    }
    spec.precedence.splice(..0, fix.loosest.iter().map(line));
    spec.precedence.extend(fix.tightest.iter().map(line));
    for rule in &fix.marked {
        spec.rules[rule.index() - 1].2 = Some(fix.new_name.clone());
    }
    spec.text()
}

#[test]
fn every_claim_about_random_grammars_holds() {
    let (mut ambiguous, mut unknown, mut artefacts, mut fixes) = (0, 0, 0, 0);
    for seed in 0..160 {
        let spec = RandomGrammar::new(seed).without_useless_rules();
        let construction = [Lalr, Lalr, Lalr, Lalr, Ielr, Canonical, Slr, Lr0][seed as usize % 8];
        let (grammar, resolved) = tables(&spec.text(), construction);
        let count = ConflictCount::of(&resolved.conflicts).total();
        if count > 12 {
            continue;
        }
        println!("seed {seed}, {construction:?}:\n{}", spec.text());
        let analysis = analyze(&grammar, &resolved, None, EVERYTHING);
        let explanations = analysis.problems.iter().flat_map(|it| &it.explanations);
        assert_eq!(explanations.clone().count(), count);
        for explanation in explanations {
            check_explanation(&grammar, &resolved, explanation);
            let wording = wording::Wording {
                grammar: &grammar,
                analysis: &analysis,
            };
            assert!(
                wording
                    .examples(explanation)
                    .iter()
                    .all(|it| it.contains('•'))
            );
            match explanation.verdict {
                Verdict::Ambiguous(_) => ambiguous += 1,
                Verdict::Artefact(_) => artefacts += 1,
                _ => unknown += 1,
            }
        }
        for fix in analysis.problems.iter().flat_map(|it| &it.fixes) {
            let Fix::Precedence(fix) = fix else { continue };
            let text = edited(spec.clone(), &grammar, fix);
            let left = ConflictCount::of(&tables(&text, construction).1.conflicts).total();
            assert!(left + fix.removed == count && left < count, "{text}");
            fixes += 1;
        }
    }
    let tally = [ambiguous, unknown, artefacts, fixes];
    assert!(tally.iter().all(|&count| count > 10), "{tally:?}");
}
