//! Random grammars on all short words, against a count of trees by brute force and against Bison.

use crate::support::{Crate, Random, Scratch};

const NONTERMINALS: usize = 3;
/// A count that is still growing when it gets here is infinite.
const ENDLESS: u64 = 1 << 40;

/// Left- and right-hand sides. The two symbols after the nonterminals are `a` and `b`.
type Rules = Vec<(usize, Vec<usize>)>;

/// Each nonterminal has a rule of tokens alone, so each derives some word.
fn random_rules(random: &mut Random, shortest: usize) -> Rules {
    let mut rules = Rules::new();
    for lhs in 0..NONTERMINALS {
        for index in 0..2 + random.below(2) {
            let (first, length) = if index == 0 {
                (NONTERMINALS, random.below(2))
            } else {
                (0, 1 + random.below(3))
            };
            let symbol = |_| first + random.below(NONTERMINALS + 2 - first);
            rules.push((
                lhs,
                (0..length.max(shortest + usize::from(index > 0) * shortest))
                    .map(symbol)
                    .collect(),
            ));
        }
    }
    rules
}

/// `rest` gives what follows a rule's symbols, from its number and its values.
fn spec(rules: &Rules, head: &str, rest: &dyn Fn(usize, Vec<String>) -> String) -> String {
    let mut text = format!("%glr-parser\n%token 'a' 'b'\n{head}\n%%\n");
    for (number, (lhs, rhs)) in rules.iter().enumerate() {
        let names = Vec::from_iter(rhs.iter().map(|&it| ["s", "t", "u", "'a'", "'b'"][it]));
        let values = (0..rhs.len())
            .filter(|&at| rhs[at] < NONTERMINALS)
            .map(|at| format!("${}", at + 1));
        text += &format!(
            "{}: {} {};\n",
            ["s", "t", "u"][*lhs],
            names.join(" "),
            rest(number + 1, values.collect())
        );
    }
    text
}

fn words() -> Vec<String> {
    let word = |bits: u32| format!("{bits:b}")[1..].replace('0', "a").replace('1', "b");
    (1..64).map(word).collect()
}

/// Counts the trees of each nonterminal over each stretch, one level higher in each round. With
/// `is_prefix`, the word goes on with anything, and only whether there is a tree is right.
fn count(rules: &Rules, word: &str, is_prefix: bool) -> u64 {
    let (word, end) = (word.as_bytes(), word.len());
    let (mut counts, mut earlier) = ([[[0u64; 8]; 8]; NONTERMINALS], 0);
    for round in 0..50 {
        let mut next = [[[0; 8]; 8]; NONTERMINALS];
        for ((lhs, rhs), start) in rules
            .iter()
            .flat_map(|it| (0..=end).map(move |start| (it, start)))
        {
            let mut ways = [0u64; 8];
            ways[start] = 1;
            for &symbol in rhs {
                let over = |from: usize, to: usize| match symbol.checked_sub(NONTERMINALS) {
                    None => counts[symbol][from][to],
                    Some(_) if from == end => u64::from(is_prefix),
                    Some(letter) => u64::from(to == from + 1 && word[from] == b"ab"[letter]),
                };
                let sum = |to| {
                    (start..=to)
                        .map(|from| ways[from].saturating_mul(over(from, to)).min(ENDLESS))
                        .sum()
                };
                ways = std::array::from_fn(|to| if to <= end { sum(to) } else { 0 });
            }
            for (total, ways) in next[*lhs][start].iter_mut().zip(ways) {
                *total = (*total + ways).min(if is_prefix { 1 } else { ENDLESS });
            }
        }
        if std::mem::replace(&mut counts, next) == next {
            return counts[0][0][end];
        } else if round == 24 {
            earlier = counts[0][0][end];
        }
    }
    if counts[0][0][end] == earlier {
        earlier
    } else {
        ENDLESS
    }
}

/// For each module and word, a line with the value, or with the first error's kind, offset and tokens.
fn outcomes(specs: &[String]) -> Vec<String> {
    let (mut krate, mut main) = (Crate::new(), "fn main() {\n".to_owned());
    for (index, spec) in specs.iter().enumerate() {
        krate
            .generate(&format!("g{index}"), &[("g.y", spec)], &["-Wnone"])
            .ok();
        main += &format!(
            "for word in {:?} {{ show(g{index}::parse(word.chars().map(|c| g{index}::Token::from_char(c).unwrap()))) }}\n",
            words()
        );
    }
    main += r#"}
        fn show(result: Result<u64, oxyacc_runtime::Errors>) {
            match result.map_err(|errors| errors[0].clone()) {
                Ok(value) => println!("{value}"),
                Err(it) if it.kind() == oxyacc_runtime::ErrorKind::Ambiguity => println!("ambiguous"),
                Err(it) => println!("at {}: {}", it.span().start, String::from_iter(it.expected())),
            }
        }"#;
    let printed = krate.compile(&main).run(&[], b"").ok().stdout;
    printed.lines().map(String::from).collect()
}

fn agree_with_brute_force(seed: u64, grammars: usize) {
    let (random, mut specs, mut expected) = (&mut Random(seed), Vec::new(), Vec::new());
    for index in 0..grammars {
        let (rules, merges) = (random_rules(random, 0), index % 2 == 0);
        let merge = if merges {
            "%merge <std::ops::Add::add>"
        } else {
            ""
        };
        let rest = |_, values: Vec<String>| {
            format!(
                "{merge} {{ [{}].iter().product::<u64>() }}",
                values.join(", ")
            )
        };
        specs.push(spec(&rules, "%type <u64> s t u", &rest));
        for word in words() {
            let outcome = match count(&rules, &word, false) {
                0 => {
                    let fits = |prefix: &str| count(&rules, prefix, true) > 0;
                    let good = &word[..(1..=word.len())
                        .take_while(|&end| fits(&word[..end]))
                        .count()];
                    let next = ["a", "b"].iter().filter(|it| fits(&format!("{good}{it}")));
                    let end = if count(&rules, good, false) > 0 {
                        "$end"
                    } else {
                        ""
                    };
                    format!(
                        "at {}: {}{end}",
                        good.len(),
                        String::from_iter(next.map(|it| format!("'{it}'")))
                    )
                }
                count if count == 1 || merges && count < ENDLESS => count.to_string(),
                _ => "ambiguous".to_owned(),
            };
            expected.push((index, word, outcome));
        }
    }
    let found = outcomes(&specs);
    assert_eq!(found.len(), expected.len());
    assert!(found.iter().filter(|it| it.starts_with("at")).count() > 10 * grammars);
    for (found, (index, word, outcome)) in found.iter().zip(&expected) {
        // An ambiguity ends the parse before a later syntax error.
        if found == "ambiguous" && outcome.starts_with("at") {
            continue;
        }
        assert_eq!(found, outcome, "{word:?} in\n{}", specs[*index]);
    }
}

#[test]
fn counts_and_errors_are_those_of_brute_force() {
    agree_with_brute_force(1, 10);
}

#[test]
#[ignore = "slow"]
fn so_they_are_for_more_grammars() {
    agree_with_brute_force(2, 24);
}

/// The fewest tokens after `word` that make it a sentence, or `ENDLESS`.
fn shortest_completion(rules: &Rules, word: &str) -> u64 {
    let (word, end) = (word.as_bytes(), word.len());
    let (mut costs, mut earlier) = ([[[ENDLESS; 8]; 8]; NONTERMINALS], None);
    while earlier.replace(costs) != Some(costs) {
        for (lhs, rhs) in rules {
            for start in 0..=end {
                let mut ways = [ENDLESS; 8];
                ways[start] = 0;
                for &symbol in rhs {
                    let over = |from: usize, to: usize| match symbol.checked_sub(NONTERMINALS) {
                        None => costs[symbol][from][to],
                        Some(_) if (from, to) == (end, end) => 1,
                        Some(it) if to == from + 1 && word.get(from) == Some(&b"ab"[it]) => 0,
                        Some(_) => ENDLESS,
                    };
                    ways = std::array::from_fn(|to| {
                        (0..=to).fold(ENDLESS, |least, from| {
                            least.min(ways[from] + over(from, to))
                        })
                    });
                }
                for (least, cost) in costs[*lhs][start].iter_mut().zip(ways) {
                    *least = cost.min(*least);
                }
            }
        }
    }
    costs[0][0][end]
}

fn complete_by_the_fewest_tokens(seed: u64, grammars: usize) {
    let (random, mut krate, mut main) = (&mut Random(seed), Crate::new(), String::new());
    let palindromes = [vec![3, 0, 3], vec![4, 0, 4], vec![]].map(|rhs| (0, rhs));
    let others = (1..grammars).map(|index| random_rules(random, index % 2));
    for (index, rules) in [palindromes.to_vec()].into_iter().chain(others).enumerate() {
        let node = |number, _| format!("%node Rule{number}");
        let spec = spec(&rules, "%define api.tree typed", &node);
        let specs = [("g.y", &*spec), ("g.l", "%%\n[ab] return yytext;\n")];
        krate
            .generate(&format!("g{index}"), &specs, &["-Wnone"])
            .ok();
        let cases = Vec::from_iter(
            words()
                .into_iter()
                .map(|it| (shortest_completion(&rules, &it), it)),
        );
        main += &format!("check!(g{index}, {spec:?}, {cases:?});\n");
    }
    let check = r#"macro_rules! check { ($module:ident, $spec:expr, $cases:expr) => {
        let cases: &[(u64, &str)] = &$cases;
        for &(fewest, word) in cases {
            let (tree, _) = $module::parse_recovering(word);
            let nodes = Vec::from_iter(tree.syntax().walk().map(|it| it.1));
            let tokens = nodes.iter().filter(|it| it.is_token());
            assert_eq!(String::from_iter(tokens.clone().map(|it| it.text())), word);
            let drops = nodes.iter().any(|it| it.kind() == $module::SyntaxKind::Error);
            let missing = tokens.filter(|it| it.is_missing()).count() as u64;
            assert!(fewest >= 1 << 40 || (missing, drops) == (fewest, false), "{word} lacks {fewest} in\n{}\n{tree}", $spec);
        }
    } }"#;
    krate
        .compile(&format!("{check}\nfn main() {{\n{main}}}"))
        .run(&[], b"")
        .ok();
}

#[test]
fn typed_trees_get_the_shortest_completion() {
    complete_by_the_fewest_tokens(4, 4);
}

#[test]
#[ignore = "slow"]
fn so_they_do_for_more_grammars() {
    complete_by_the_fewest_tokens(5, 24);
}

/// The value is a hash of the tree. Bison calls some input ambiguous before it has seen the reading
/// that wins, so only its other answers count.
#[test]
#[ignore = "needs Bison and gcc"]
fn dprec_chooses_as_in_bison() {
    const PROGRAM: &str = r#"%%
        static const char *next;
        int yylex(void) { return *next ? *next++ : 0; }
        void yyerror(const char *message) { puts(message); }
        int main(int count, char **words) { while (--count) { next = *++words; yyparse(); } }"#;
    let (random, scratch, mut specs, mut answers) =
        (&mut Random(3), Scratch::new(), Vec::new(), Vec::new());
    for _ in 0..10 {
        let rules = random_rules(random, 1);
        let rest = |number: usize, values: Vec<String>| {
            let hash = values.iter().fold(number.to_string(), |hash, it| {
                format!("({hash} * 31 + {it}) % 1000003")
            });
            format!("%dprec {} {{ $$ = {hash}; }}", number * 7 % 11 + 1)
        };
        specs.push(spec(&rules, "%type <u64> s t u", &rest));
        let head = "%code {\n#include <stdio.h>\nint yylex(void); void yyerror(const char *);\n}\n\
            %define api.value.type {long}\n%start top";
        let top = r#"top: s YYEOF { printf("%ld\n", $1); YYACCEPT; };"#;
        scratch.write("g.y", spec(&rules, head, &rest) + top + "\n" + PROGRAM);
        scratch.run("bison", &["-Wnone", "g.y", "-o", "g.c"]).ok();
        scratch.run("gcc", &["g.c", "-o", "g"]).ok();
        let said = scratch
            .run(
                scratch.path("g").to_str().unwrap(),
                &Vec::from_iter(words().iter().map(String::as_str)),
            )
            .ok()
            .stdout;
        answers.extend(said.lines().map(String::from));
    }
    let (found, mut values) = (outcomes(&specs), 0);
    assert_eq!(found.len(), answers.len());
    for (index, (found, answer)) in found.iter().zip(&answers).enumerate() {
        match answer.as_str() {
            "syntax is ambiguous" => {}
            "syntax error" => assert!(found.starts_with("at") || found == "ambiguous"),
            _ => {
                values += 1;
                assert_eq!(
                    found,
                    answer,
                    "{:?} in\n{}",
                    words()[index % 63],
                    specs[index / 63]
                );
            }
        }
    }
    assert!(values > 50, "{values}");
}
