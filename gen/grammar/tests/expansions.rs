//! Checks operators and the standard rules against their definitions in the manual.

use crate::Grammar;
use oxyacc_syntax::util::random::Random;
use std::collections::BTreeSet;

/// The sentences of up to five tokens.
type Language = BTreeSet<String>;

fn concatenate(parts: &[&Language]) -> Language {
    parts.iter().fold([String::new()].into(), |left, right| {
        let pairs = left.iter().flat_map(|a| right.iter().map(move |b| (a, b)));
        let short = pairs.filter(|(a, b)| a.len() + b.len() <= 5);
        short.map(|(a, b)| format!("{a}{b}")).collect()
    })
}

/// A term, and its language by the definitions of the manual.
fn random_term(random: &mut Random, depth: usize) -> (String, Language) {
    if depth == 0 {
        let letter = random.pick(&["a", "b", "c"]);
        return (format!("'{letter}'"), [letter.to_string()].into());
    }
    let [(x, xs), (y, ys)] = [depth - 1, random.below(depth)].map(|it| random_term(random, it));
    let optional = |set: &Language| set | &concatenate(&[]);
    let star = |set| {
        (0..5).fold(concatenate(&[]), |all, _| {
            optional(&concatenate(&[&all, set]))
        })
    };
    let more = concatenate(&[&ys, &xs]);
    let separated = concatenate(&[&xs, &star(&more)]);
    let trailing = concatenate(&[&separated, &optional(&ys)]);
    match random.below(12) {
        0 => (format!("{x}?"), optional(&xs)),
        1 => (format!("{x}*"), star(&xs)),
        2 => (format!("{x}+"), concatenate(&[&xs, &star(&xs)])),
        3 => (format!("({y} {{ }} {x})"), more),
        4 => (format!("({x} | {y})"), &xs | &ys),
        5 => (format!("ioption({x})"), optional(&xs)),
        6 => (format!("either({x}, {y})"), &xs | &ys),
        7 => (
            format!("delimited({y}, {x}, {y})"),
            concatenate(&[&more, &ys]),
        ),
        8 => (format!("separated_list({y}, {x})"), optional(&separated)),
        9 => (format!("separated_nonempty_list({y}, {x})"), separated),
        10 => (
            format!("separated_trailing_list({y}, {x})"),
            optional(&trailing),
        ),
        _ => (
            format!("separated_nonempty_trailing_list({y}, {x})"),
            trailing,
        ),
    }
}

fn language_of(grammar: &Grammar) -> Language {
    let mut languages = vec![Language::new(); grammar.symbol_count()];
    for (language, token) in languages.iter_mut().zip(&grammar.vocabulary.tokens) {
        language.extend(token.character.map(String::from));
    }
    let mut grows = true;
    while std::mem::take(&mut grows) {
        for rule in grammar.rules.iter().rev() {
            let parts: Vec<&Language> = rule.rhs.iter().map(|&it| &languages[it]).collect();
            for sentence in concatenate(&parts) {
                grows |= languages[rule.lhs].insert(sentence);
            }
        }
    }
    languages.swap_remove(grammar.starts[0].symbol.index())
}

#[test]
fn expansions_keep_the_language() {
    let mut random = Random(2);
    for _ in 0..200 {
        let (term, language) = random_term(&mut random, 3);
        let algorithm = random.pick(&["lr", "ll1"]);
        let spec = format!(
            "%define parse.algorithm {algorithm}\n%%\ns: {term};\n%inline either(X, Y): X | {{ }} Y;"
        );
        assert_eq!(language_of(&crate::from_text(&spec)), language, "{spec}");
    }
}
