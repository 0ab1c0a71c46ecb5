//! Random patterns and linear grammars, against the sets of their short words.

use super::language::{Language, read_pattern};
use super::{Automaton, Construction, compare, linear};
use oxyacc_syntax::util::random::Random;
use std::collections::BTreeSet;

/// The words of up to this many letters are listed.
const LONGEST: usize = 5;

type Words = BTreeSet<String>;

fn product(heads: &Words, tails: &Words) -> Words {
    let all = heads
        .iter()
        .flat_map(|head| tails.iter().map(move |tail| format!("{head}{tail}")));
    all.filter(|it| it.len() <= LONGEST).collect()
}

fn random_pattern(random: &mut Random, depth: usize) -> (String, Words) {
    let atoms: [(&str, &[&str]); 5] = [
        ("a", &["a"]),
        ("b", &["b"]),
        ("ab", &["ab"]),
        ("[ab]", &["a", "b"]),
        ("\"\"", &[""]),
    ];
    if depth == 0 || random.one_in(5) {
        let (text, words) = random.pick(&atoms);
        return (
            text.to_string(),
            words.iter().map(|it| it.to_string()).collect(),
        );
    }
    let [(left, words), (right, others)] = [(); 2].map(|()| random_pattern(random, depth - 1));
    let repeats = [
        ("*", 0, LONGEST),
        ("+", 1, LONGEST),
        ("?", 0, 1),
        ("{2,3}", 2, 3),
        ("{2,}", 2, LONGEST),
    ];
    match random.below(3) {
        0 => (format!("{left}{right}"), product(&words, &others)),
        1 => (format!("({left}|{right})"), &words | &others),
        _ => {
            let &(operator, min, max) = random.pick(&repeats);
            let powers = std::iter::successors(Some(Words::from([String::new()])), |it| {
                Some(product(it, &words))
            });
            (
                format!("({left}){operator}"),
                powers.take(max + 1).skip(min).flatten().collect(),
            )
        }
    }
}

fn pattern(text: &str) -> Language {
    let (mut sources, mut diagnostics) = Default::default();
    Language::Patterns(vec![
        read_pattern(text, &mut sources, &[], &mut diagnostics).unwrap(),
    ])
}

fn grammar(text: &str) -> Language {
    Language::of_grammar(&oxyacc_grammar::from_text(text)).unwrap()
}

fn words_of(construction: &Construction, automaton: &Automaton) -> Words {
    let (mut seen, mut pending) = (BTreeSet::new(), vec![(String::new(), 0)]);
    while let Some((word, state)) = pending.pop() {
        if word.len() <= LONGEST && seen.insert((word.clone(), state)) {
            for &(letter, target) in &automaton.states[state].moves {
                let codes = construction.alphabet.letters[letter as usize]
                    .iter()
                    .cloned()
                    .flatten();
                pending.extend(
                    codes.map(|it| (format!("{word}{}", it as u8 as char), target as usize)),
                );
            }
        }
    }
    let accepted = seen
        .into_iter()
        .filter(|it| !automaton.states[it.1].accepts.is_empty());
    accepted.map(|it| it.0).collect()
}

/// Gives the size of the minimal DFA.
fn check(language: &Language, words: &Words, text: &str) -> usize {
    let construction = Construction::new(language).unwrap();
    for automaton in &construction.automata {
        assert_eq!(&words_of(&construction, automaton), words, "{text}");
    }
    let [_, subsets, minimal] = &construction.automata;
    let members = minimal.states.iter().flat_map(|it| &it.members);
    assert_eq!(members.count(), subsets.states.len(), "{text}");
    minimal.states.len()
}

/// The grammar with each right side reversed.
fn mirrored(text: &str) -> String {
    let line = |line: &str| match Vec::from_iter(line.split_whitespace())[..] {
        [mark @ (":" | "|"), token, name] => format!("{mark} {name} {token}\n"),
        _ => format!("{line}\n"),
    };
    text.lines().map(line).collect()
}

#[test]
fn automata_grammars_and_comparisons_agree_with_the_words() {
    let seeds = std::env::var("SEEDS").map_or(150, |it| it.parse().unwrap());
    for seed in 0..seeds {
        let random = &mut Random(seed);
        let [(text, words), (other, others)] = [3, 2].map(|depth| random_pattern(random, depth));
        let language = pattern(&text);
        let rules = linear::grammar(&language).unwrap();
        assert_eq!(
            check(&language, &words, &text),
            check(&grammar(&rules), &words, &rules)
        );
        let reversed = words.iter().map(|it| it.chars().rev().collect()).collect();
        check(&grammar(&mirrored(&rules)), &reversed, &rules);
        assert!(
            compare([&language, &grammar(&rules)]).unwrap().is_none(),
            "{text}"
        );

        let shortest = (&words ^ &others).into_iter().min_by_key(String::len);
        let found = compare([&language, &pattern(&other)]).unwrap();
        let found = found
            .map(|it| (it.letters.concat(), it.owner == 0))
            .filter(|it| it.0.len() <= LONGEST);
        assert_eq!(
            found,
            shortest.map(|it| (it.clone(), words.contains(&it))),
            "{text} {other}"
        );
    }
}
