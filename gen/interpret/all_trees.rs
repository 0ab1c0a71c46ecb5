//! `oxyacc run --all-trees`: counts the trees of an input, and lists the first few.
//!
//! Only precedence rules trees out. `%dprec`, `%merge` and predicates do not, so the count shows what
//! they have to settle. It comes from the shared forest, so no tree is built for it.

use super::tree::{Content, Tree};
use super::{Input, MAX_NODES};
use oxyacc_grammar::settings::Algorithm;
use oxyacc_grammar::{Grammar, RuleId, SymbolId};
use oxyacc_runtime::format2::{Completion, Forest};
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use oxyacc_tables::lr::packed::StateCodes;
use oxyacc_tables::lr::packed::forks::Forks;
use oxyacc_tables::lr::tables::Tables;
use oxyacc_tables::lr::{self, Resolved};

const MOST_SHOWN: usize = 5;
/// A count stops at 2 to the power of 64 times this, since every node of the forest has one.
const MOST_LIMBS: usize = 64;

pub struct AllTrees {
    /// `2 trees`.
    pub heading: String,
    pub first: Vec<Tree>,
}

/// `tables` are those of a GLR grammar.
pub fn find(
    grammar: &Grammar,
    tables: &Tables,
    input: &Input<'_>,
    start: usize,
) -> Result<AllTrees, String> {
    let found = with_forest(grammar, tables, input, start, |forest, lexemes| {
        let Some(root) = forest.root() else {
            return ("0 trees".to_owned(), Vec::new());
        };
        let heading = match count(forest, root) {
            None => "infinitely many trees".to_owned(),
            Some(count) if count == [1] => "1 tree".to_owned(),
            Some(count) if count.len() > MOST_LIMBS => {
                format!("at least 2^{} trees", 64 * MOST_LIMBS)
            }
            Some(count) => format!("{} trees", decimal(count)),
        };
        (heading, first_trees(forest, root, grammar, input, lexemes))
    });
    let refusal = || {
        let limit = Forks::new(grammar).max_forest;
        format!(
            "the parse forest is too large (the limit is {limit} bytes, and `-Dglr.max-forest` sets it)"
        )
    };
    found
        .map(|(heading, first)| AllTrees { heading, first })
        .ok_or_else(refusal)
}

/// A note for input that was refused, if only the choices made in conflicts rule it out. A top-down
/// parser comes with no `resolved` tables.
pub fn hint(
    grammar: &Grammar,
    resolved: Option<&Resolved>,
    input: &Input<'_>,
    start: usize,
) -> Option<Diagnostic> {
    if grammar.settings.is_glr || resolved.is_some_and(|it| it.conflicts.is_empty()) {
        return None;
    }
    let mut grammar = grammar.clone();
    (grammar.settings.is_glr, grammar.settings.algorithm) = (true, Algorithm::Lr);
    let tables = match resolved {
        Some(resolved) => lr::resolve(&grammar, resolved.automaton.clone()),
        None => lr::trial(&grammar, grammar.settings.construction)?,
    };
    with_forest(&grammar, &tables.tables, input, start, |forest, _| {
        forest.root()
    })??;
    let message = "the grammar derives this input, but the parser took the other way at a conflict";
    let note =
        "`--all-trees` shows its trees, and `%glr-parser` makes a parser that follows every way";
    Some(Diagnostic::new(Severity::Note, message).note(note))
}

/// Shows `look` the forest, and the index in the input of each token that it is over.
fn with_forest<T>(
    grammar: &Grammar,
    tables: &Tables,
    input: &Input<'_>,
    start: usize,
    look: impl FnOnce(&Forest<'_, u32>, &[usize]) -> T,
) -> Option<T> {
    let (packed, forks) = (
        StateCodes::new(grammar, tables, |_| false).pack(),
        Forks::new(grammar),
    );
    let is_parsed = |&at: &usize| !input.vocabulary.tokens[input.lexemes[at].kind].is_trivia;
    let lexemes = Vec::from_iter((0..input.lexemes.len()).filter(is_parsed));
    let tokens = lexemes.iter().map(|&at| {
        (
            input.lexemes[at].kind.index(),
            alternative(input, at).map(SymbolId::index),
        )
    });
    Some(look(
        &Forest::parse(&forks.view(&packed.view()), start, tokens)?,
        &lexemes,
    ))
}

/// In base 2^64, the lowest digit first. `None` if some node derives itself.
fn count(forest: &Forest<'_, u32>, root: u32) -> Option<Vec<u64>> {
    let (mut counts, mut is_open) = (
        vec![Vec::new(); forest.bound()],
        vec![false; forest.bound()],
    );
    let mut pending = vec![(root, false)];
    while let Some((node, has_children)) = pending.pop() {
        if has_children {
            let mut sum = Vec::new();
            for (_, children) in forest.derivations(node) {
                let mut factors = children
                    .iter()
                    .map(|&it| &counts[it as usize][..])
                    .filter(|it| *it != [1]);
                let last = factors.next().unwrap_or(&[1]);
                let product = factors.fold(vec![1], |product, it| {
                    multiply_add(Vec::new(), &product, it)
                });
                sum = multiply_add(sum, &product, last);
            }
            counts[node as usize] = sum;
        } else if counts[node as usize].is_empty() {
            if std::mem::replace(&mut is_open[node as usize], true) {
                return None;
            }
            pending.push((node, true));
            let children = forest.derivations(node).flat_map(|it| it.1);
            pending.extend(
                children
                    .filter(|&it| counts[it as usize].is_empty())
                    .map(|it| (it, false)),
            );
        }
    }
    Some(counts.swap_remove(root as usize))
}

/// `sum + a * b`, or some number of too many digits if that has too many.
fn multiply_add(mut sum: Vec<u64>, a: &[u64], b: &[u64]) -> Vec<u64> {
    sum.resize(sum.len().max(a.len() + b.len()) + 1, 0);
    for (shift, &digit) in a.iter().enumerate() {
        let (mut carry, mut at) = (0, 0);
        while at < b.len() || carry > 0 {
            let product = if at < b.len() {
                u128::from(digit) * u128::from(b[at])
            } else {
                0
            };
            let total = product + u128::from(sum[shift + at]) + carry;
            (sum[shift + at], carry, at) = (total as u64, total >> 64, at + 1);
        }
    }
    while sum.pop_if(|digit| *digit == 0).is_some() {}
    if sum.len() > MOST_LIMBS {
        vec![1; MOST_LIMBS + 1]
    } else {
        sum
    }
}

fn decimal(mut number: Vec<u64>) -> String {
    let mut digits = Vec::new();
    while number.iter().any(|&limb| limb != 0) {
        let mut rest = 0;
        for limb in number.iter_mut().rev() {
            let value = rest << 64 | u128::from(*limb);
            (*limb, rest) = ((value / 10) as u64, value % 10);
        }
        digits.push(char::from(b'0' + rest as u8));
    }
    digits.iter().rev().collect()
}

/// A tree is the list of its choices in preorder, and the next tree changes the last one that can
/// change. The choices after that are first derivations, so each tree is finite even with a cycle.
fn first_trees(
    forest: &Forest<'_, u32>,
    root: u32,
    grammar: &Grammar,
    input: &Input<'_>,
    lexemes: &[usize],
) -> Vec<Tree> {
    let (mut trees, mut choices) = (Vec::new(), Vec::<(usize, bool)>::new());
    while trees.len() < MOST_SHOWN {
        let (mut tree, mut pending, mut made) = (Tree::default(), vec![Ok(root)], 0);
        while let Some(step) = pending.pop() {
            match step {
                _ if made > MAX_NODES => return trees,
                Ok(node) => {
                    choices.resize(choices.len().max(made + 1), (0, false));
                    let mut rest = forest.derivations(node).skip(choices[made].0);
                    if let Some((completion, children)) = rest.next() {
                        pending.push(Err(completion));
                        pending.extend(children.into_iter().rev().map(Ok));
                    }
                    (choices[made].1, made) = (rest.next().is_some(), made + 1);
                }
                Err(Completion::Token(index)) => match lexemes.get(index / 2) {
                    Some(&at) => {
                        let kind = alternative(input, at).filter(|_| index % 2 == 1);
                        tree.add_leaf(
                            kind.unwrap_or(input.lexemes[at].kind),
                            Content::Token(at as u32),
                        );
                    }
                    None => tree.add_leaf(SymbolId::END, Content::Nothing),
                },
                Err(Completion::Rule(rule)) => tree.reduce(grammar, RuleId::new(rule)),
                Err(Completion::Part) => {}
            }
        }
        trees.push(tree);
        while choices.pop_if(|(_, has_next)| !*has_next).is_some() {}
        match choices.last_mut() {
            Some((choice, _)) => *choice += 1,
            None => break,
        }
    }
    trees
}

/// What else the scanner found a contextual token's text to be.
fn alternative(input: &Input<'_>, at: usize) -> Option<SymbolId> {
    let lexeme = input.lexemes[at];
    input.vocabulary.tokens[lexeme.kind].contextual?;
    let earlier = input.log.earlier.get(&at)?.iter();
    let mut kinds = earlier
        .filter(|it| it.1 == lexeme.span())
        .filter_map(|it| it.0.as_ref().ok());
    kinds.find(|&&kind| kind != lexeme.kind).copied()
}
