//! Whatever is claimed of a random grammar's conflicts is checked by other means.

mod earley;
mod fixes;

use super::*;
use earley::count_trees;
use oxyacc_grammar::model::Model;
use oxyacc_grammar::settings::Construction::Lalr;
use oxyacc_syntax::diagnostic::Diagnostics;
use oxyacc_syntax::source::{File, Sources};
use oxyacc_syntax::spec::yacc;
use oxyacc_tables::lr::random::RandomGrammar;
use oxyacc_tables::lr::tables::Action;
use oxyacc_tables::lr::{self, ConflictCount, StateId};

struct Spec {
    sources: Sources,
    model: Model,
    defines: Vec<(String, String)>,
    grammar: Grammar,
    resolved: Resolved,
}

impl Spec {
    fn new(text: &str, defines: &[(String, String)]) -> Option<Self> {
        let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
        let file = sources.add(File::new("test.y", text.to_owned()));
        let syntax = yacc::read(
            file,
            &mut sources,
            &mut |_, _| Err(String::new()),
            &mut diagnostics,
        );
        let request = oxyacc_grammar::Request {
            defines,
            ..Default::default()
        };
        let (model, grammar) = oxyacc_grammar::check(syntax, &request, None, &mut diagnostics);
        let grammar = grammar?;
        let automaton = lr::build(&grammar, lr::Method::of(&grammar), &mut |_| {}).unwrap();
        let (resolved, defines) = (lr::resolve(&grammar, automaton), defines.to_vec());
        Some(Self {
            sources,
            model,
            defines,
            grammar,
            resolved,
        })
    }

    fn analyze(&self, scope: Scope) -> Analysis {
        let written = Written {
            sources: &self.sources,
            model: &self.model,
            request: oxyacc_grammar::Request {
                defines: &self.defines,
                ..Default::default()
            },
            lexer: None,
        };
        analyze(
            &written,
            &self.grammar,
            &self.resolved,
            None,
            Request { scope, effort: 1 },
        )
    }
}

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
        let (symbols, dot) = tree.form();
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
            assert!(
                count_trees(grammar, &sentence.tokens) > usize::from(it.verdict.is_ambiguous())
            );
            assert!(sentence.tokens[sentence.dot] == it.token || !has_exact_lookaheads);
            assert!(
                !sentence.reaches_conflict || passes_through(grammar, resolved, sentence, it.state)
            );
        }
    }
    if is_ambiguous {
        let [first, second] = examples.each_ref().map(|it| &it.derivation);
        assert_eq!(first.form(), second.form());
        assert_eq!(examples[0].sentence, examples[1].sentence);
    }
}

#[test]
fn every_claim_about_random_grammars_holds() {
    let (mut ambiguous, mut unknown, mut artefacts) = (0, 0, 0);
    for seed in 0..160 {
        let spec = RandomGrammar::new(seed).without_useless_rules();
        let construction = [
            "lalr",
            "lalr",
            "lalr",
            "lalr",
            "ielr",
            "canonical-lr",
            "slr",
            "lr0",
        ][seed as usize % 8];
        let built = Spec::new(
            &spec.text(),
            &[("lr.type".to_owned(), construction.to_owned())],
        )
        .unwrap();
        let Spec {
            grammar, resolved, ..
        } = &built;
        let count = ConflictCount::of(&resolved.conflicts).total();
        if count > 12 {
            continue;
        }
        println!("seed {seed}, {construction:?}:\n{}", spec.text());
        let analysis = built.analyze(Scope::All);
        let explanations = analysis.problems.iter().flat_map(|it| &it.explanations);
        assert_eq!(explanations.clone().count(), count);
        for explanation in explanations {
            check_explanation(grammar, resolved, explanation);
            let wording = wording::Wording {
                grammar,
                analysis: &analysis,
            };
            let mut examples = Vec::new();
            wording.add_examples(explanation, &mut examples);
            assert!(examples.iter().all(|it| it.contains('•')));
            match explanation.verdict {
                Verdict::Ambiguous(_) => ambiguous += 1,
                Verdict::Artefact(_) => artefacts += 1,
                _ => unknown += 1,
            }
        }
    }
    let tally = [ambiguous, unknown, artefacts];
    assert!(tally.iter().all(|&count| count > 10), "{tally:?}");
}
