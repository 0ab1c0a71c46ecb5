//! Each step keeps the language of a random grammar, and achieves what its name says.

use super::rules::{Alternative, NameId, Rules};
use super::steps::Step;
use oxyacc_syntax::util::random::Random;
use std::collections::BTreeSet;

const STEPS: [Step; 7] = [
    Step::RemoveUnproductive,
    Step::RemoveUnreachable,
    Step::RemoveUseless,
    Step::RemoveEmpty,
    Step::RemoveChains,
    Step::RemoveLeftRecursion,
    Step::LeftFactor,
];
const LONGEST: u32 = 5;

/// Sentences over two tokens, up to `LONGEST`: each is the bit whose number is a 1 and its tokens.
type Language = u64;
const EMPTY_SENTENCE: Language = 1 << 1;

fn concatenate(left: Language, right: Language) -> Language {
    let sentences = |language: Language| (1..64u32).filter(move |at| language >> at & 1 == 1);
    let mut joined = 0;
    for a in sentences(left) {
        for b in sentences(right & (u64::MAX >> (64 - (2 << (LONGEST - a.ilog2()))))) {
            joined |= 1 << (((a - 1) << b.ilog2()) + b);
        }
    }
    joined
}

fn languages(rules: &Rules) -> Vec<Language> {
    let mut languages = vec![0; rules.symbols.len()];
    (languages[0], languages[1]) = (1 << 0b10, 1 << 0b11);
    loop {
        let before = languages.clone();
        for (lhs, rhs) in rules.alternatives() {
            let parts = rhs.symbols.iter().map(|&symbol| languages[symbol]);
            languages[lhs] |= parts.fold(EMPTY_SENTENCE, concatenate);
        }
        if languages == before {
            return languages;
        }
    }
}

fn random_rules(random: &mut Random) -> Rules {
    let mut rules = Rules::default();
    let mut symbols = vec![rules.add("a", true), rules.add("b", true)];
    for name in &["S", "A", "S_1", "C"][..1 + random.below(4)] {
        symbols.push(rules.add(name, false));
    }
    rules.written = symbols[2..].to_vec();
    rules.starts = vec![symbols[2]];
    for &lhs in &symbols[2..] {
        for _ in 0..=random.below(3) {
            let rhs: Vec<NameId> = (0..random.below(4))
                .map(|_| *random.pick(&symbols))
                .collect();
            let alternatives = &mut rules.symbols[lhs].alternatives;
            alternatives.push(Alternative::joining(&[&rhs]));
        }
    }
    rules
}

/// The symbols that one or more steps lead to from `from`.
fn reach(rules: &Rules, from: NameId, next: impl Fn(&[NameId]) -> &[NameId]) -> BTreeSet<NameId> {
    let mut reached = BTreeSet::new();
    let mut pending = vec![from];
    while let Some(symbol) = pending.pop() {
        for rhs in &rules.symbols[symbol].alternatives {
            let successors = next(&rhs.symbols).iter();
            pending.extend(successors.filter(|&&symbol| reached.insert(symbol)));
        }
    }
    reached
}

fn is_achieved(step: Step, rules: &Rules, languages: &[Language]) -> bool {
    let start = rules.starts[0];
    let reachable = reach(rules, start, |rhs| rhs);
    let productive = rules.productive();
    rules.nonterminals().into_iter().all(|lhs| {
        let alternatives = &rules.symbols[lhs].alternatives;
        let mut sides = alternatives.iter().map(|rhs| &rhs.symbols[..]);
        match step {
            Step::RemoveUseless => productive[lhs] && (lhs == start || reachable.contains(&lhs)),
            Step::RemoveUnproductive => productive[lhs],
            Step::RemoveUnreachable => lhs == start || reachable.contains(&lhs),
            Step::RemoveEmpty if lhs == start && !reachable.contains(&start) => true,
            Step::RemoveEmpty => sides.all(|rhs| !rhs.is_empty()),
            Step::RemoveChains => sides.all(|rhs| rhs.len() != 1 || rhs[0].index() < 2),
            Step::RemoveLeftRecursion => !reach(rules, lhs, |rhs| {
                let is_solid = |&symbol: &NameId| languages[symbol] & EMPTY_SENTENCE == 0;
                rhs.iter().position(is_solid).map_or(rhs, |at| &rhs[..=at])
            })
            .contains(&lhs),
            Step::LeftFactor => {
                sides.map(<[_]>::first).collect::<BTreeSet<_>>().len() == alternatives.len()
            }
        }
    })
}

#[test]
fn each_step_keeps_the_language_and_achieves_its_name() {
    let mut changes = [0; STEPS.len()];
    for seed in 0..4000 {
        let mut random = Random(seed);
        let mut rules = random_rules(&mut random);
        let language = languages(&rules)[rules.starts[0]];
        for _ in 0..if language == 0 { 0 } else { 3 } {
            let which = random.below(STEPS.len());
            let step = STEPS[which];
            changes[which] += usize::from(!is_achieved(step, &rules, &languages(&rules)));
            if step.apply(&mut rules).is_err() || rules.alternatives().count() > 500 {
                break;
            }
            let after = languages(&rules);
            assert_eq!(after[rules.starts[0]], language, "seed {seed}, {step:?}");
            assert!(is_achieved(step, &rules, &after), "seed {seed}, {step:?}");

            let names: BTreeSet<_> = rules.symbols.iter().map(|symbol| &symbol.name).collect();
            assert_eq!(names.len(), rules.symbols.len(), "seed {seed}");
            let mut used = rules.alternatives().flat_map(|(_, rhs)| &rhs.symbols);
            let is_defined = |&symbol: &NameId| {
                symbol.index() < 2 || !rules.symbols[symbol].alternatives.is_empty()
            };
            assert!(used.all(is_defined), "seed {seed}, {step:?}");
        }
    }
    assert!(changes.iter().all(|&count| count > 100), "{changes:?}");
}
