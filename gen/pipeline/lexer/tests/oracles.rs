//! Checks the DFAs of random rules against a naive matcher and a naive minimizer.

use super::{build, first_match};
use oxyacc_lexer::LexRuleId;
use oxyacc_lexer::dfa::{Dfa, DfaStateId};
use oxyacc_syntax::util::random::Random;
use std::collections::{BTreeMap, BTreeSet};

/// Characters of each length in UTF-8, two of them with the same first byte.
const TEXT: [char; 8] = ['a', 'b', 'c', '\n', 'é', 'è', '€', '𝄞'];
const BYTES: [char; 6] = ['a', 'b', 'c', '\n', '\u{a9}', '\u{e9}'];

enum Regex {
    Set(Vec<char>, bool),
    Dot,
    Both(Box<Regex>, Box<Regex>),
    Either(Box<Regex>, Box<Regex>),
    Repeat(Box<Regex>, usize, Option<usize>),
}

impl Regex {
    fn random(random: &mut Random, alphabet: &[char], depth: usize) -> Self {
        let part = |random: &mut Random| Box::new(Self::random(random, alphabet, depth - 1));
        match random.below(if depth == 0 { 4 } else { 10 }) {
            0 | 1 => Self::Set(vec![*random.pick(alphabet)], false),
            2 => Self::Set(
                vec![*random.pick(alphabet), *random.pick(alphabet)],
                !random.one_in(3),
            ),
            3 => Self::Dot,
            4..=6 => Self::Both(part(random), part(random)),
            7 => Self::Either(part(random), part(random)),
            _ => {
                let min = random.below(3);
                Self::Repeat(
                    part(random),
                    min,
                    random.one_in(2).then(|| min + random.below(2)),
                )
            }
        }
    }

    fn spelling(&self, bytes: bool) -> String {
        let escaped = |&c: &char| {
            if bytes || c == '\n' {
                format!("\\x{:02x}", c as u32)
            } else {
                c.to_string()
            }
        };
        match self {
            Self::Set(members, false) if members.len() == 1 => escaped(&members[0]),
            Self::Set(members, is_negated) => format!(
                "[{}{}]",
                if *is_negated { "^" } else { "" },
                members.iter().map(escaped).collect::<String>()
            ),
            Self::Dot => ".".to_owned(),
            Self::Both(a, b) => a.spelling(bytes) + &b.spelling(bytes),
            Self::Either(a, b) => format!("({}|{})", a.spelling(bytes), b.spelling(bytes)),
            Self::Repeat(body, min, max) => format!(
                "({}){{{min},{}}}",
                body.spelling(bytes),
                max.map_or(String::new(), |it| it.to_string())
            ),
        }
    }

    /// Where a match from `at` can end.
    fn ends(&self, text: &[char], at: usize) -> BTreeSet<usize> {
        let one = |fits: &dyn Fn(&char) -> bool| {
            text.get(at)
                .filter(|c| fits(c))
                .map(|_| at + 1)
                .into_iter()
                .collect()
        };
        let after = |starts: &BTreeSet<usize>, next: &Self| {
            starts.iter().flat_map(|&at| next.ends(text, at)).collect()
        };
        match self {
            Self::Set(members, is_negated) => one(&|c| members.contains(c) != *is_negated),
            Self::Dot => one(&|&c| c != '\n'),
            Self::Both(a, b) => after(&a.ends(text, at), b),
            Self::Either(a, b) => &a.ends(text, at) | &b.ends(text, at),
            Self::Repeat(body, min, max) => {
                let (mut all, mut reached) = (BTreeSet::new(), BTreeSet::from([at]));
                for count in 0..=max.unwrap_or(min + text.len()) {
                    all.extend(reached.iter().filter(|_| count >= *min));
                    reached = after(&reached, body);
                }
                all
            }
        }
    }
}

struct Rule {
    needs_line_start: bool,
    head: Regex,
    tail: Option<Regex>,
}

/// The winning rule, and the number of characters that it consumes.
fn naive_match(rules: &[Rule], is_line_start: bool, text: &[char]) -> Option<(usize, usize)> {
    let mut matches = Vec::new();
    for (index, rule) in rules
        .iter()
        .enumerate()
        .filter(|(_, rule)| is_line_start || !rule.needs_line_start)
    {
        for head in rule.head.ends(text, 0) {
            let ends = rule
                .tail
                .as_ref()
                .map_or([head].into(), |tail| tail.ends(text, head));
            matches.extend(
                ends.into_iter()
                    .filter(|&end| end > 0)
                    .map(|end| (end, std::cmp::Reverse(index), head)),
            );
        }
    }
    matches
        .into_iter()
        .max()
        .map(|(_, index, head)| (index.0, head))
}

/// The number of states that Moore's algorithm leaves.
fn naive_minimum(dfa: &Dfa) -> usize {
    let (mut blocks, mut count) = (vec![0; dfa.state_count()], 0);
    loop {
        let mut numbers = BTreeMap::new();
        let refined = DfaStateId::all(dfa.state_count()).map(|state| {
            let row: Vec<usize> = dfa.row(state).iter().map(|&next| blocks[next]).collect();
            let fresh = numbers.len();
            *numbers.entry((&dfa.accepts[state], row)).or_insert(fresh)
        });
        blocks = refined.collect();
        if std::mem::replace(&mut count, numbers.len()) == count {
            return count;
        }
    }
}

fn check_random_rules(seed: u64) {
    let random = &mut Random(seed);
    let (bytes, rejects) = (random.one_in(4), random.one_in(6));
    let alphabet: &[char] = if bytes { &BYTES } else { &TEXT };
    let rule = |random: &mut Random| Rule {
        needs_line_start: random.one_in(6),
        head: Regex::random(random, alphabet, 3),
        tail: random.one_in(4).then(|| Regex::random(random, alphabet, 2)),
    };
    let rules: Vec<Rule> = (0..=random.below(5)).map(|_| rule(random)).collect();
    let mut spec = format!(
        "%option {}bit {}reject\n%%\n",
        if bytes { 8 } else { 7 },
        if rejects { "" } else { "no" }
    );
    for rule in &rules {
        let tail = rule
            .tail
            .as_ref()
            .map_or(String::new(), |tail| format!("/{}", tail.spelling(bytes)));
        spec += &format!(
            "{}{}{tail} ;\n",
            if rule.needs_line_start { "^" } else { "" },
            rule.head.spelling(bytes)
        );
    }
    let built = build(&spec, false, None);
    let lexer = built.lexer.expect(&spec);
    assert_eq!(naive_minimum(&lexer.dfa), lexer.dfa.state_count(), "{spec}");
    assert!(
        lexer
            .dfa
            .starts
            .iter()
            .all(|&start| lexer.dfa.accepts[start].is_empty())
    );
    let hidden: Vec<_> = built
        .diagnostics
        .list
        .iter()
        .map(|it| it.labels[0].0)
        .collect();
    for (index, rule) in LexRuleId::all(rules.len())
        .zip(&lexer.rules)
        .filter(|_| bytes)
    {
        let can_win = lexer.dfa.accepts.iter().any(|list| list.contains(&index));
        assert_eq!(can_win, !hidden.contains(&rule.place), "{spec}");
    }
    let encode = |text: &[char]| -> Vec<u8> {
        if bytes {
            text.iter().map(|&c| c as u8).collect()
        } else {
            String::from_iter(text).into_bytes()
        }
    };
    for _ in 0..30 {
        let text: Vec<char> = (0..=random.below(7))
            .map(|_| *random.pick(alphabet))
            .collect();
        let start = random.below(2);
        let expected = naive_match(&rules, start == 1, &text)
            .map(|(rule, head)| (LexRuleId::new(rule), encode(&text[..head]).len()));
        assert_eq!(
            first_match(&lexer, start, &encode(&text)),
            expected,
            "{text:?} on\n{spec}"
        );
        assert!(
            expected.is_none_or(|(rule, _)| !hidden.contains(&lexer.rules[rule].place)),
            "{spec}"
        );
    }
}

#[test]
fn random_rules_match_as_the_naive_matcher_does_with_no_state_to_spare() {
    (0..600).for_each(check_random_rules);
}

#[test]
fn a_loop_over_all_non_ascii_characters_is_one_state() {
    for body in [r#"[^"]*"#, r#"([^"\\]|\\.)*"#, r#"[^"\n]+"#] {
        let dfa = build(&format!("%%\n\\\"{body}\\\" ;"), false, None)
            .lexer
            .unwrap()
            .dfa;
        let inside = dfa.step(dfa.step(dfa.starts[0], b'"'), b'x');
        assert_ne!(inside, DfaStateId::DEAD);
        assert!(
            (0x80..=0xff).all(|byte| dfa.step(inside, byte) == inside),
            "{body}"
        );
    }
}

#[test]
fn nothing_is_read_past_a_match_that_cannot_grow() {
    let dfa = build("%%\nif ;\n.|\\n ;", false, None).lexer.unwrap().dfa;
    for text in ["if", "\n", "+"] {
        let end = text
            .bytes()
            .fold(dfa.starts[0], |state, byte| dfa.step(state, byte));
        assert!(
            dfa.row(end).iter().all(|&next| next == DfaStateId::DEAD),
            "{text:?}"
        );
    }
}
