//! regex-syntax is the oracle for all that stands in for it.

use super::{light, parsed_property, unicode};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::random::Random;
use oxyacc_syntax::util::text::join;
use regex_syntax::{hir, utf8};

type Ranges = Vec<(char, char)>;

fn ours(class: &light::ClassUnicode) -> Ranges {
    class.iter().map(|it| (it.start(), it.end())).collect()
}

/// Their ranges may part at the surrogates, where ours go on.
fn theirs(class: &hir::ClassUnicode) -> Ranges {
    let mut ranges = Ranges::new();
    for range in class.iter() {
        match ranges.last_mut() {
            Some((_, end @ '\u{d7ff}')) if range.start() == '\u{e000}' => *end = range.end(),
            _ => ranges.push((range.start(), range.end())),
        }
    }
    ranges
}

fn assert_is_current(name: &str, old: &str, new: &str) {
    if !old.lines().eq(new.lines()) {
        let path = std::env::temp_dir().join(name);
        std::fs::write(&path, new).unwrap();
        panic!("`{name}` is out of date: replace it by {}", path.display());
    }
}

fn names() -> impl Iterator<Item = &'static str> {
    (unicode::PROPERTIES.lines()).map(|line| line.split(':').next().unwrap())
}

#[test]
fn the_properties_are_current() {
    let mut text = String::new();
    for names in names() {
        let written = format!("\\p{{{}}}", names.split(' ').next().unwrap());
        let Some(class) = parsed_property(&written) else {
            continue;
        };
        let (mut runs, mut done) = (Vec::new(), 0);
        for (first, last) in theirs(&class) {
            runs.extend([first as u32 - done, last as u32 + 1 - first as u32]);
            done = last as u32 + 1;
        }
        text += &format!("{names}:{}\n", join(runs, " "));
    }
    assert_is_current("properties.txt", unicode::PROPERTIES, &text);
}

#[test]
fn the_cases_are_current() {
    let mut text = String::new();
    let cased = parsed_property(r"\p{Changes_When_Casemapped}").unwrap();
    for letter in cased.iter().flat_map(|it| it.start()..=it.end()) {
        let mut class = hir::ClassUnicode::new([hir::ClassUnicodeRange::new(letter, letter)]);
        class.case_fold_simple();
        let cases: String = class.iter().flat_map(|it| it.start()..=it.end()).collect();
        if cases.starts_with(letter) && cases.len() > letter.len_utf8() {
            text += &format!("{cases}\n");
        }
    }
    assert_is_current("cases.txt", unicode::CASES, &text);
}

#[test]
fn each_spelling_of_a_property_has_the_same_set() {
    let listed = names().flat_map(|names| names.split(' '));
    let odd = "IsGreek,is_L u,isc,gc=IsC,Is-Cased,Grééeek,XID-Start,General_Category:Lu,Script!=Han,\
        Script_Extensions = Grek,sc=Lu,gc=Greek,gc=gc=lu,a:gc=lu,age=3.0,alpha=yes,Script,Cs,is,x";
    for name in listed.chain(odd.split(',')) {
        let bare = name.rsplit('=').next().unwrap();
        for written in [format!("\\p{{{name}}}"), format!("\\P{{{bare}}}")] {
            let found = unicode::unicode_property(&written);
            let expected = parsed_property(&written);
            assert!(
                found.as_ref().map(ours) == expected.as_ref().map(theirs),
                "{written}"
            );
        }
    }
}

fn random_range(random: &mut Random) -> (char, char) {
    let borders = [
        0, 0x4b, 0x80, 0x3a3, 0x800, 0x2126, 0xd000, 0xe040, 0x1_0400, 0x4_0000, 0x10_ffff,
    ];
    let [one, other] = [(); 2].map(|()| {
        let reach = *random.pick(&[1, 3, 70, 2000]);
        let code = (random.pick(&borders) + random.below(2 * reach)).saturating_sub(reach);
        char::from_u32(code as u32).unwrap_or(char::MAX)
    });
    (one.min(other), one.max(other))
}

fn random_class(random: &mut Random) -> (light::ClassUnicode, hir::ClassUnicode) {
    let ranges: Ranges = (0..random.below(4)).map(|_| random_range(random)).collect();
    (
        light::ClassUnicode::new(ranges.iter().map_vec(|it| light::Range::new(it.0, it.1))),
        hir::ClassUnicode::new(
            ranges
                .iter()
                .map(|it| hir::ClassUnicodeRange::new(it.0, it.1)),
        ),
    )
}

#[test]
fn operations_on_classes_agree() {
    let random = &mut Random(1);
    let cased = parsed_property(r"\p{Changes_When_Casemapped}").unwrap();
    let our_cased = unicode::unicode_property(r"\p{CWCM}").unwrap();
    for round in 0..2000 {
        let ((mut one, mut expected), (other, their_other)) =
            (random_class(random), random_class(random));
        match round % 4 {
            0 => (one.negate(), expected.negate()),
            1 => (one.union(&other), expected.union(&their_other)),
            2 => (one.difference(&other), expected.difference(&their_other)),
            _ => (one.intersect(&other), expected.intersect(&their_other)),
        };
        assert_eq!(ours(&one), theirs(&expected));
        if round % 25 == 0 {
            one.intersect(&our_cased);
            expected.intersect(&cased);
            one.case_fold_simple();
            expected.case_fold_simple();
            assert_eq!(ours(&one), theirs(&expected));
        }
    }
}

#[test]
fn ranges_have_the_same_encodings() {
    let random = &mut Random(2);
    for _ in 0..5000 {
        let (first, last) = random_range(random);
        let found = light::Utf8Sequences::new(first, last)
            .map(|it| Vec::from_iter(it.iter().map(|it| (it.start, it.end))));
        let expected = utf8::Utf8Sequences::new(first, last)
            .map(|it| Vec::from_iter(it.as_slice().iter().map(|it| (it.start, it.end))));
        assert_eq!(Vec::from_iter(found), Vec::from_iter(expected));
    }
}

fn random_pattern(random: &mut Random, depth: usize) -> (light::Hir, hir::Hir) {
    let parts = |random: &mut Random| -> (Vec<_>, Vec<_>) {
        (0..1 + random.below(3))
            .map(|_| random_pattern(random, depth - 1))
            .unzip()
    };
    match random.below(if depth == 0 { 2 } else { 5 }) {
        0 => {
            let text = random.pick(&["a", "é", "abc"]).as_bytes();
            (light::Hir::literal(text), hir::Hir::literal(text))
        }
        1 => match random_class(random) {
            (class, _) if class.ranges().is_empty() => random_pattern(random, depth),
            (one, other) => (
                light::Hir::class(light::Class::Unicode(one)),
                hir::Hir::class(hir::Class::Unicode(other)),
            ),
        },
        2 => {
            let (one, other) = parts(random);
            (light::Hir::concat(one), hir::Hir::concat(other))
        }
        3 => {
            let (one, other) = parts(random);
            (light::Hir::alternation(one), hir::Hir::alternation(other))
        }
        _ => {
            let (min, greedy) = (random.below(3) as u32, true);
            let max = *random.pick(&[None, Some(min), Some(min + 2)]);
            let (one, other) = random_pattern(random, depth - 1);
            let (sub, other) = (Box::new(one), Box::new(other));
            let one = light::Repetition {
                min,
                max,
                greedy,
                sub,
            };
            let other = hir::Repetition {
                min,
                max,
                greedy,
                sub: other,
            };
            (light::Hir::repetition(one), hir::Hir::repetition(other))
        }
    }
}

#[test]
fn patterns_have_the_same_lengths() {
    let random = &mut Random(3);
    for _ in 0..2000 {
        let (one, other) = random_pattern(random, 3);
        let (found, expected) = (one.properties(), other.properties());
        assert_eq!(found.minimum_len(), expected.minimum_len(), "{other}");
        assert_eq!(found.maximum_len(), expected.maximum_len(), "{other}");
    }
}
