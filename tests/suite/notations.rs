//! Grammars in the notations of textbooks, and the views of them. The cases are in
//! `tests/cases/notations.txt`, and random grammars are checked against the books' definitions.

use crate::support::{Scratch, checkout_file, squeezed};
use oxyacc_syntax::util::random::Random;
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};

const LONGEST_WORD: usize = 4;

/// How many random grammars a test takes. `ROUNDS=500` asks for more.
fn rounds() -> u64 {
    std::env::var("ROUNDS").map_or(12, |it| it.parse().unwrap())
}

fn analysis(scratch: &Scratch, arguments: &[&str]) -> Value {
    let output = scratch.oxyacc(&[&["analyze", "--format=json"], arguments].concat());
    serde_json::from_str(&output.ok().stdout).unwrap()
}

fn strings(list: &Value) -> Vec<&str> {
    let items = list.as_array().unwrap().iter();
    items.map(|it| it.as_str().unwrap()).collect()
}

/// Without `$accept`.
fn rules(scratch: &Scratch, file: &str) -> Vec<String> {
    let text = |rule: &Value| {
        let (left, right) = (rule["left"].as_str().unwrap(), strings(&rule["right"]));
        let right = if right.is_empty() { vec!["ε"] } else { right };
        format!("{left} → {}", right.join(" "))
    };
    let all = analysis(scratch, &[file, "--only=rules"]);
    all["rules"].as_array().unwrap()[1..]
        .iter()
        .map(text)
        .collect()
}

#[test]
fn the_cases_give_their_answers() {
    let (cases, scratch) = (checkout_file("tests/cases/notations.txt"), Scratch::new());
    let cases = cases.replace("{NBSP}", "\u{a0}").replace("{CR}", "\r");
    let (mut failures, mut count) = (Vec::new(), 0);
    for case in cases.split("\n=== ").skip(1) {
        let mut parts = case.split("\n--- ");
        let head = parts.next().unwrap();
        let (file, text) = head.split_once('\n').unwrap_or((head, ""));
        scratch.write(file, text);
        for part in parts {
            let mut lines = part.lines().filter(|it| !it.is_empty());
            let command = lines.next().unwrap();
            count += 1;
            if command == "rules" {
                let found = rules(&scratch, file);
                scratch.oxyacc(&["transform", file, "-o", "printed.y"]).ok();
                if found != Vec::from_iter(lines)
                    || rules(&scratch, "printed.y").len() != found.len()
                {
                    failures.push(format!("{file}: {found:#?}"));
                }
                std::fs::remove_file(scratch.path("printed.y")).unwrap();
                continue;
            }
            let (flags, input) = command.split_once(" --text ").unzip();
            let mut arguments = Vec::from_iter(flags.unwrap_or(command).split(' '));
            let status = i32::from(arguments.remove(0) == "fails");
            arguments.push(file);
            arguments.extend(input.into_iter().flat_map(|it| ["--text", it]));
            let output = scratch.oxyacc(&arguments);
            let said = output.stdout + &output.stderr;
            let mut rest = said.lines().map(squeezed);
            let missing = lines.find(|wanted| !rest.any(|it| it.starts_with(wanted)));
            if missing.is_some() || output.status != Some(status) {
                failures.push(format!("{file}: {command}: {missing:?} in\n{said}"));
            }
        }
    }
    assert!(count > 60 && failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn one_kind_of_useless_symbol_is_removed_at_a_time() {
    let scratch = Scratch::with(&[("g.bnf", "S → ac\nA → cBC\nB → aSA\nC → bc | d\n")]);
    let left = |kinds: &[&str]| {
        let steps = Vec::from_iter(kinds.iter().map(|it| format!("--remove-useless={it}")));
        let mut arguments = vec!["transform", "g.bnf"];
        arguments.extend(steps.iter().map(String::as_str));
        let printed = scratch.oxyacc(&arguments).ok().quiet().stdout;
        String::from_iter(printed.lines().filter(|it| it.len() == 1))
    };
    assert_eq!(left(&[]), "SABC");
    assert_eq!(left(&["unproductive"]), "SC");
    assert_eq!(left(&["unproductive", "unreachable"]), "S");
    scratch.write("g.bnf", "S → a | AB\nA → a\nB → Bb\n");
    assert_eq!(left(&["unreachable"]), "SAB");
    assert_eq!(left(&["unreachable", "unproductive"]), "SA");
}

#[test]
fn brackets_nest_to_any_depth() {
    let text = format!("A = {}'a'{}.", "(".repeat(5000), ")".repeat(5000));
    let scratch = Scratch::with(&[("g.ebnf", &text)]);
    let printed = scratch.oxyacc(&["transform", "g.ebnf"]).ok().stdout;
    assert_eq!(printed.matches(';').count(), 5001);
}

/// Rules over the nonterminals S, A and B and the tokens a and b, in which S derives a sentence.
struct Grammar(Vec<(char, String)>);

impl Grammar {
    fn random(random: &mut Random) -> Self {
        loop {
            let mut rules = Vec::new();
            for lhs in "SAB".chars() {
                for _ in 0..=random.below(2) {
                    let rhs = (0..random.below(4)).map(|_| *random.pick(b"SABaabb") as char);
                    rules.push((lhs, rhs.collect()));
                }
            }
            let grammar = Self(rules);
            if grammar.language().len() > 1 {
                return grammar;
            }
        }
    }

    fn text(&self) -> String {
        let line = |(lhs, rhs): &(char, String)| format!("{lhs} → {rhs}\n");
        self.0.iter().map(line).collect()
    }

    /// The short sentences, as a least fixed point.
    fn language(&self) -> BTreeSet<String> {
        let own = |it: char| {
            (
                it,
                Vec::from_iter(it.is_lowercase().then(|| it.to_string())),
            )
        };
        let all = "SABab".chars().map(own);
        let mut words = BTreeMap::from_iter(all.map(|it| (it.0, BTreeSet::from_iter(it.1))));
        loop {
            let before = words.clone();
            for (lhs, rhs) in &self.0 {
                let made = rhs
                    .chars()
                    .fold(BTreeSet::from([String::new()]), |heads, it| {
                        let tails = &words[&it];
                        let joined = (heads.iter())
                            .flat_map(|head| tails.iter().map(move |it| format!("{head}{it}")));
                        joined.filter(|it| it.len() <= LONGEST_WORD).collect()
                    });
                words.get_mut(lhs).unwrap().extend(made);
            }
            if words == before {
                return words.remove(&'S').unwrap();
            }
        }
    }
}

fn random_word(random: &mut Random) -> String {
    let letters = 0..random.below(LONGEST_WORD + 1);
    letters.map(|_| *random.pick(&['a', 'b'])).collect()
}

#[test]
fn run_takes_exactly_the_sentences_and_so_does_the_printed_grammar() {
    for seed in 0..rounds() {
        let mut random = Random(seed);
        let grammar = Grammar::random(&mut random);
        let (text, language) = (grammar.text(), grammar.language());
        let scratch = Scratch::with(&[("g.bnf", &text)]);
        scratch.oxyacc(&["transform", "g.bnf", "-o", "g.y"]).ok();
        let sentences = Vec::from_iter(language.iter().cloned());
        for word in [random.pick(&sentences).clone(), random_word(&mut random)] {
            let status = Some(i32::from(!language.contains(&word)));
            let plain = scratch.oxyacc(&["run", "g.bnf", "--text", &word]);
            let all = scratch.oxyacc(&["run", "g.y", "--all-trees", "--text", &word]);
            assert_eq!([plain.status, all.status], [status; 2], "{text}{word}");
            let is_ambiguous = status == Some(0) && !all.stdout.starts_with("1 tree");
            assert_eq!(
                plain.stderr.contains("ambiguous"),
                is_ambiguous,
                "{text}{word}"
            );
        }
    }
}

#[test]
fn a_top_down_trace_expands_only_by_cells_of_the_table() {
    let (mut random, mut with_errors) = (Random(1), 0);
    while with_errors < 2 * rounds() {
        let text = Grammar::random(&mut random).text();
        let scratch = Scratch::with(&[("g.bnf", &text)]);
        let table = analysis(&scratch, &["g.bnf", "--only=ll1"]);
        for _ in (0..6).filter(|_| table["ll1_conflicts"][0].is_null()) {
            let word = random_word(&mut random) + &random_word(&mut random);
            let flags = ["-Dparse.algorithm=ll1", "--trace", "--text", &word];
            let output = scratch.oxyacc(&[&["run", "g.bnf"], &flags[..]].concat());
            with_errors += u64::from(output.status == Some(1));
            for row in output.stdout.lines().filter(|it| it.contains("  expand ")) {
                let cells =
                    Vec::from_iter(row.split("  ").map(str::trim).filter(|it| !it.is_empty()));
                let [stack, input, action] =
                    [0, 1, 2].map(|at| Vec::from_iter(cells[at].split(' ')));
                let cell = &table["ll1_table"][stack[stack.len() - 1]][input[0]];
                assert_eq!(cell[0].to_string(), action[1], "{text}{}", output.stdout);
            }
        }
    }
}

/// A rule, a dot and a lookahead.
type Item = (usize, usize, String);

/// Knuth's closure, from the rules and the FIRST sets that `analyze` gives.
fn closure(mut items: BTreeSet<Item>, analysis: &Value) -> BTreeSet<Item> {
    let (rules, sets) = (
        analysis["rules"].as_array().unwrap(),
        analysis["sets"].as_array().unwrap(),
    );
    let mut pending = Vec::from_iter(items.clone());
    while let Some((rule, dot, lookahead)) = pending.pop() {
        let right = strings(&rules[rule]["right"]);
        let mut firsts = Vec::new();
        for &symbol in right.iter().skip(dot + 1).chain([&lookahead.as_str()]) {
            let row = sets.iter().find(|it| it["nonterminal"] == symbol);
            firsts.extend(row.map_or(vec![symbol], |it| strings(&it["first"])));
            if row.is_none_or(|it| it["nullable"] == false) {
                break;
            }
        }
        for inner in
            (0..rules.len()).filter(|&it| rules[it]["left"].as_str() == right.get(dot).copied())
        {
            let new = firsts.iter().map(|&it| (inner, 0, it.to_owned()));
            pending.extend(new.filter(|it| items.insert(it.clone())));
        }
    }
    items
}

#[test]
fn the_items_of_a_state_are_those_of_the_canonical_states_that_it_stands_for() {
    for (seed, construction) in (0..rounds()).zip(["canonical-lr", "lalr", "ielr"].iter().cycle()) {
        let text = Grammar::random(&mut Random(seed)).text();
        let (scratch, define) = (
            Scratch::with(&[("g.bnf", &text)]),
            format!("-Dlr.type={construction}"),
        );
        let all = analysis(&scratch, &["g.bnf", "--only=rules,sets,items", &define]);
        let number = |value: &Value| value.as_u64().unwrap() as usize;
        let (mut shown, mut successors) = (BTreeSet::new(), BTreeMap::new());
        for row in all["lr_items"].as_array().unwrap() {
            let (state, rule) = (number(&row["state"]), number(&row["rule"]));
            let words = Vec::from_iter(row["item"].as_str().unwrap().split(' ').skip(2));
            let dot = words.iter().position(|it| *it == "•").unwrap();
            let lookaheads = strings(&row["lookaheads"]).into_iter();
            shown.extend(lookaheads.map(|it| (state, (rule, dot, it.to_owned()))));
            successors.extend(
                words
                    .get(dot + 1)
                    .map(|&it| ((state, it), number(&row["next"][0]))),
            );
        }
        let (mut seen, mut wanted) = (BTreeSet::new(), BTreeSet::new());
        let mut pending = vec![(0, BTreeSet::from([(0, 0, String::new())]))];
        while let Some((state, kernel)) = pending.pop() {
            let items = closure(kernel, &all);
            wanted.extend(
                items
                    .iter()
                    .filter(|it| it.0 > 0)
                    .map(|it| (state, it.clone())),
            );
            for (&(_, symbol), &next) in successors.iter().filter(|it| it.0.0 == state) {
                let moved = items
                    .iter()
                    .filter(|it| all["rules"][it.0]["right"][it.1] == symbol);
                let kernel = BTreeSet::from_iter(moved.map(|it| (it.0, it.1 + 1, it.2.clone())));
                pending.extend(
                    seen.insert((next, kernel.clone()))
                        .then_some((next, kernel)),
                );
            }
        }
        assert_eq!(shown, wanted, "{construction}\n{text}");
    }
}
