//! The tests for circles, against a search through all small trees of random grammars.

use super::*;
use oxyacc_syntax::util::random::Random;

/// The search looks at trees of up to so many nodes.
const MAX_SIZE: usize = 7;

/// Each symbol has the inherited attributes 0 and 1, and the synthesized ones 2 and 3.
fn symbols(count: usize) -> Vec<Symbol> {
    let attribute = |index: usize| Attribute {
        name: index.to_string(),
        is_inherited: index < 2,
        place: Place::default(),
    };
    let symbol = |index| Symbol {
        name: format!("N{index}"),
        attributes: (0..4).map(attribute).collect(),
        ..Symbol::default()
    };
    (0..count).map(symbol).collect()
}

/// An edge is the position and attribute that is read, and those that are defined.
fn production(symbols: &[usize], edges: &[[usize; 4]]) -> Production {
    let at = |position, attribute| Occurrence {
        position,
        attribute,
    };
    let equation = |&[a, b, c, d]: &[usize; 4]| Equation {
        defines: at(c, d),
        reads: vec![at(a, b)],
        place: Some(Place::default()),
    };
    Production {
        symbols: symbols.to_vec(),
        locals: 1,
        equations: edges.iter().map(equation).collect(),
        ..Production::default()
    }
}

fn random_grammar(random: &mut Random) -> AttributeGrammar {
    let (count, mut productions) = (2 + random.below(3), Vec::new());
    for lhs in (0..count).chain(1..count).chain([count - 1]) {
        let length = if lhs == 0 {
            1 + random.below(2)
        } else {
            random.below(4) / 2 + random.below(5) / 4
        };
        let mut symbols = vec![lhs];
        symbols.extend((0..length).map(|_| 1 + random.below(count - 1)));
        let mut edges = Vec::new();
        for _ in 0..=random.below(1 + 3 * length) {
            let (from, to) = (random.below(length + 1), random.below(length + 1));
            // A read of what the production itself defines makes easy circles, so it is rare.
            let read = 2 * usize::from((from > 0) != random.one_in(12)) + random.below(2);
            let defined = 2 * usize::from(to == 0) + random.below(2);
            match random.one_in(8) {
                true => edges.extend([[from, read, LOCAL, 0], [LOCAL, 0, to, defined]]),
                false => edges.push([from, read, to, defined]),
            }
        }
        if length > 0 && random.one_in(3) {
            edges = vec![[1, 2, 1, 1], [1, 3, 1, 0]];
        }
        productions.push(production(&symbols, &edges));
    }
    AttributeGrammar {
        symbols: symbols(count),
        productions,
        starts: vec![0],
    }
}

/// The size of the smallest circular tree that completes a leftmost derivation. Node `n` has the
/// vertices from `5 * n`, and `open` has the nodes that are yet to be expanded.
fn search(
    grammar: &AttributeGrammar,
    open: &[(usize, usize)],
    size: usize,
    edges: &[(usize, usize)],
) -> Option<usize> {
    let Some((&(node, symbol), rest)) = open.split_last() else {
        let mut left = edges.to_vec();
        while let Some(at) = left
            .iter()
            .position(|it| left.iter().all(|other| other.1 != it.0))
        {
            left.swap_remove(at);
        }
        return (!left.is_empty()).then_some(size);
    };
    let fits =
        |it: &&Production| it.symbols[0] == symbol && size + it.symbols.len() - 1 <= MAX_SIZE;
    let expand = |production: &Production| {
        let vertex = |it: Occurrence| match it.position {
            LOCAL => 5 * node + 4,
            0 => 5 * node + it.attribute,
            position => 5 * (size + position - 1) + it.attribute,
        };
        let (mut open, mut edges) = (rest.to_vec(), edges.to_vec());
        open.extend((size..).zip(production.symbols[1..].iter().copied()));
        edges.extend(
            production
                .equations
                .iter()
                .map(|it| (vertex(it.reads[0]), vertex(it.defines))),
        );
        search(grammar, &open, size + production.symbols.len() - 1, &edges)
    };
    grammar
        .productions
        .iter()
        .filter(fits)
        .filter_map(expand)
        .min()
}

#[test]
fn the_verdict_and_the_smallest_tree_are_those_of_a_search() {
    let cases = std::env::var("SEEDS").map_or(1500, |it| it.parse().unwrap());
    let (mut strong, mut only_exact, mut circular) = (0, 0, 0);
    for seed in 0..cases {
        let grammar = random_grammar(&mut Random(seed));
        let size = match grammar.circularity() {
            Circularity::StronglyNoncircular => (None, &mut strong),
            Circularity::Noncircular => (None, &mut only_exact),
            Circularity::Circular(error) => {
                (Some(error.notes[0].lines().count() - 1), &mut circular)
            }
            Circularity::Undecided(_) => panic!("seed {seed} reaches the limit"),
        };
        *size.1 += 1;
        assert_eq!(
            size.0.filter(|&it| it <= MAX_SIZE),
            search(&grammar, &[(0, 0)], 1, &[]),
            "seed {seed}"
        );
    }
    println!(
        "{strong} pass the strong test, {only_exact} only the exact one, {circular} are circular"
    );
    assert!(strong > 100 && only_exact > 5 && circular > 100);
}

/// The root feeds each synthesized attribute into the other inherited one, and each leaf has half
/// of the rest of a circle.
fn two_halves() -> AttributeGrammar {
    let productions = vec![
        production(&[0, 1], &[[1, 2, 1, 1], [1, 3, 1, 0]]),
        production(&[1], &[[0, 0, 0, 2]]),
        production(&[1], &[[0, 1, 0, 3]]),
    ];
    AttributeGrammar {
        symbols: symbols(80),
        productions,
        starts: vec![0],
    }
}

#[test]
fn the_exact_test_has_a_limit() {
    assert!(matches!(
        two_halves().circularity(),
        Circularity::Noncircular
    ));
    assert!(matches!(
        two_halves().circularity_within(50),
        Circularity::Undecided(_)
    ));
}

#[test]
fn a_tree_of_exponential_size_is_not_built() {
    let mut grammar = two_halves();
    grammar
        .productions
        .push(production(&[1, 2], &[[0, 0, 0, 2], [0, 1, 0, 3]]));
    grammar
        .productions
        .extend((2..79).map(|it| production(&[it, it + 1, it + 1], &[])));
    assert!(
        grammar.circularity().error().is_none(),
        "the new rules are unproductive"
    );
    grammar.productions.push(production(&[79], &[]));
    assert!(grammar.circularity().error().unwrap().notes[0].contains("over 10000 nodes"));
}
