//! An Earley parser, which shares nothing with the LR code and so can judge it.

use oxyacc_grammar::{Grammar, SymbolId};
use std::collections::{BTreeMap, BTreeSet};

/// A rule, the dot in it, and where the rule starts.
type Item = (usize, usize, usize);
/// Where the symbol before the dot starts, and the rule that derives it, unless it is input.
type Link = (usize, Option<usize>);

/// The number of trees of a sentential form that ends in `$end`: 0, 1, or 2 for more.
pub fn count_trees(grammar: &Grammar, input: &[SymbolId]) -> usize {
    let chart = fill_chart(grammar, input);
    let complete = |rule: usize, start| (rule, grammar.rules[rule].rhs.len(), start);
    let roots = (0..grammar.starts.len()).map(|rule| (complete(rule, 0), input.len()));
    let mut pending: Vec<_> = roots
        .filter(|(item, end)| chart[*end].contains_key(item))
        .collect();
    let trees = pending.len();
    let mut seen = BTreeSet::new();
    while let Some((item @ (rule, dot, start), end)) = pending.pop() {
        let links = &chart[end][&item];
        if links.len() > 1 {
            return 2;
        }
        if let Some(&(middle, child)) = links.first()
            && seen.insert((item, end))
        {
            pending.push(((rule, dot - 1, start), middle));
            pending.extend(child.map(|child| (complete(child, middle), end)));
        }
    }
    trees
}

fn fill_chart(grammar: &Grammar, input: &[SymbolId]) -> Vec<BTreeMap<Item, BTreeSet<Link>>> {
    let next = |(rule, dot, _): Item| grammar.rules[rule].rhs.get(dot).copied();
    let mut chart = vec![BTreeMap::<Item, BTreeSet<Link>>::new(); input.len() + 1];
    chart[0].extend((0..grammar.starts.len()).map(|rule| ((rule, 0, 0), BTreeSet::new())));
    for end in 0..=input.len() {
        // Passes are repeated until nothing is new, which takes care of empty rules.
        let mut known = 0;
        while known < chart[end].len() {
            known = chart[end].len();
            for item @ (rule, dot, start) in chart[end].keys().copied().collect::<Vec<_>>() {
                let Some(symbol) = next(item) else {
                    let waiting = chart[start].keys().copied();
                    let waiting = waiting.filter(|&it| next(it) == Some(grammar.rules[rule].lhs));
                    for (parent, dot, from) in waiting.collect::<Vec<_>>() {
                        let links = chart[end].entry((parent, dot + 1, from)).or_default();
                        links.insert((start, Some(rule)));
                    }
                    continue;
                };
                if input.get(end) == Some(&symbol) {
                    let links = chart[end + 1].entry((rule, dot + 1, start)).or_default();
                    links.insert((end, None));
                }
                if !grammar.is_token(symbol) {
                    for child in &grammar.nonterminal(symbol).rules {
                        chart[end].entry((child.index(), 0, end)).or_default();
                    }
                }
            }
        }
    }
    chart
}

#[test]
fn it_counts_trees() {
    let grammar = oxyacc_grammar::from_text("%%\ne: e '+' e | 'n' | 'o' o o; o: %empty | 'x';");
    let symbol = |name: &str| {
        let is_it = |&it: &SymbolId| grammar.name(it).trim_matches('\'') == name;
        SymbolId::all(grammar.symbol_count()).find(is_it).unwrap()
    };
    for (form, trees) in [
        ("n +", 0),
        ("n + e", 1),
        ("e + n + e", 2),
        ("o", 1),
        ("o x", 2),
        ("o x x", 1),
    ] {
        let input: Vec<_> = form.split(' ').chain(["$end"]).map(symbol).collect();
        assert_eq!(count_trees(&grammar, &input), trees, "{form}");
    }
}
