//! The standard worked examples of compiler courses, through the command line.

use crate::support::{Output, Scratch, squeezed};

const EXPRESSIONS: &str = "E→T E', E'→+ T E' | ε, T→F T', T'→* F T' | ε, F→( E ) | id";
const LEFT_RECURSIVE: &str = "E→E + T | T, T→T * F | F, F→id";

/// A spec from the books' notation.
fn spec(grammar: &str) -> String {
    let groups: Vec<(&str, &str)> = grammar
        .split(", ")
        .map(|it| it.split_once('→').unwrap())
        .collect();
    let (mut tokens, mut rules) = (String::new(), String::new());
    for (lhs, rhs) in &groups {
        rules += &format!("{}:", lhs.replace('\'', "_1"));
        for word in rhs.split(' ') {
            rules += &match word {
                "|" => " |".to_owned(),
                "ε" => " %empty".to_owned(),
                _ if groups.iter().any(|(name, _)| *name == word) => {
                    format!(" {}", word.replace('\'', "_1"))
                }
                _ if word.len() == 1 => format!(" '{word}'"),
                _ => {
                    tokens += &if tokens.contains(word) {
                        String::new()
                    } else {
                        format!("%token {word}\n")
                    };
                    format!(" {word}")
                }
            };
        }
        rules += ";\n";
    }
    format!("{tokens}%%\n{rules}")
}

/// oxyacc's spellings as the books'.
fn bookish(text: &str) -> String {
    let text = text.replace(['\\', '\''], "").replace("_1", "'");
    text.replace("%empty", "ε").replace("$end", "$")
}

fn oxyacc(spec: &str, command: &str, flags: &[&str]) -> Output {
    Scratch::with(&[("g.y", spec)]).oxyacc(&[&[command, "g.y"], flags].concat())
}

/// The rows of a topic's tables, each with its header first.
fn tables(spec: &str, topic: &str, flags: &[&str]) -> Vec<Vec<Vec<String>>> {
    let flags = [&["--format=markdown", "--only", topic], flags].concat();
    let text = bookish(&oxyacc(spec, "analyze", &flags).ok().stdout);
    let table = |section: &str| {
        let rows = section
            .lines()
            .filter_map(|line| line.strip_prefix("| ")?.strip_suffix(" |"));
        rows.map(|row| row.split(" | ").map(String::from).collect())
            .collect()
    };
    text.split("## ").skip(1).map(table).collect()
}

/// For each row of a grid, `name: column→cell ...`, sorted by column.
fn cells(table: &[Vec<String>]) -> Vec<String> {
    let row_text = |row: &Vec<String>| {
        let filled = table[0]
            .iter()
            .zip(row)
            .skip(1)
            .filter(|(_, cell)| !cell.is_empty());
        let mut cells: Vec<String> = filled
            .map(|(column, cell)| format!("{column}→{cell}"))
            .collect();
        cells.sort();
        format!("{}: {}", row[0], cells.join(" "))
    };
    table[1..].iter().map(row_text).collect()
}

/// The numbers after `word` in the actions of a trace.
fn rules_in(trace: &str, word: &str) -> String {
    let numbers = trace
        .lines()
        .filter_map(|line| line.split_once(word)?.1.split(' ').next());
    numbers.collect::<Vec<_>>().join(" ")
}

#[test]
fn sets_and_the_ll1_table_of_expressions() {
    let spec = spec(EXPRESSIONS);
    let sorted = |set: &String| {
        let mut members: Vec<&str> = set.split(' ').collect();
        members.sort();
        members.join(" ")
    };
    let sets = tables(&spec, "sets", &[]).remove(0);
    let sets: Vec<String> = sets[1..]
        .iter()
        .map(|row| row.iter().map(sorted).collect::<Vec<_>>().join(", "))
        .collect();
    let wanted = [
        "E, no, ( id, $ )",
        "E', yes, + ε, $ )",
        "T, no, ( id, $ ) +",
        "T', yes, * ε, $ ) +",
        "F, no, ( id, $ ) * +",
    ];
    assert_eq!(sets, wanted);
    let wanted = [
        "E: (→1 id→1",
        "E': $→3 )→3 +→2",
        "T: (→4 id→4",
        "T': $→6 )→6 *→5 +→6",
        "F: (→7 id→8",
    ];
    assert_eq!(cells(&tables(&spec, "ll1", &[])[0]), wanted);

    let flags = ["-Dparse.algorithm=ll1", "--trace", "--text", "id + id * id"];
    let trace = oxyacc(&spec, "run", &flags).ok().stdout;
    assert_eq!(rules_in(&trace, "expand "), "1 4 8 6 2 4 8 5 8 6 3");
    let third: Vec<String> = trace
        .lines()
        .nth(3)
        .unwrap()
        .split("  ")
        .filter(|it| !it.is_empty())
        .map(|it| bookish(it.trim()))
        .collect();
    assert_eq!(third, ["$ E' T' F", "id + id * id $", "expand 8 (F: id)"]);
}

/// The rules of a transformed spec, in the books' notation.
fn rules_of(spec: &str) -> String {
    let words = squeezed(&bookish(spec.split_once("%%").unwrap().1));
    words
        .trim_end_matches(" ;")
        .replace(" ;", ",")
        .replace(" : ", "→")
}

const TRANSFORMATIONS: [(&str, &str, &str); 9] = [
    (
        "--remove-useless",
        "S→a S a | b A d | c, A→c B d | a A d, B→d A f",
        "S→a S a | c",
    ),
    ("--remove-useless", "S→a S b | c, A→b S | a", "S→a S b | c"),
    (
        "--remove-useless",
        "S→a c, A→c B C, B→a S A, C→b c | d",
        "S→a c",
    ),
    (
        "--remove-empty",
        "S→ε | a S b S",
        "S'→S | ε, S→a S b S | a b S | a S b | a b",
    ),
    ("--remove-chains", "E→E + T | T, T→id", "E→E + T | id, T→id"),
    (
        "--remove-left-recursion",
        "E→E + T | T, T→T * F | F, F→( E ) | id",
        EXPRESSIONS,
    ),
    (
        "--remove-left-recursion",
        "S→A a | b, A→A c | S d | ε",
        "S→A a | b, A→b d A' | A', A'→a d A' | c A' | ε",
    ),
    (
        "--left-factor",
        "S→if E then S | if E then S else S | a",
        "S→if E then S S' | a, S'→else S | ε",
    ),
    (
        "--remove-left-recursion --left-factor",
        "S→A B A | A C, A→A a | d, B→b A b, C→c C | ε",
        "S→A S', S'→B A | C, A→d A', A'→a A' | ε, B→b A b, C→c C | ε",
    ),
];

fn transformed((steps, from, _): (&str, &str, &str)) -> String {
    let steps: Vec<&str> = steps.split(' ').collect();
    oxyacc(&spec(from), "transform", &steps).ok().quiet().stdout
}

#[test]
fn transformations() {
    for case in TRANSFORMATIONS {
        let result = transformed(case);
        assert_eq!(rules_of(&result), case.2);
        oxyacc(&result, "check", &[]).ok();
    }
    let wanted = [
        "S: d→1",
        "S': $→3 b→2 c→3",
        "A: d→4",
        "A': $→6 a→5 b→6 c→6",
        "B: b→7",
        "C: $→9 c→8",
    ];
    assert_eq!(
        cells(&tables(&transformed(TRANSFORMATIONS[8]), "ll1", &[])[0]),
        wanted
    );
}

#[test]
#[ignore = "needs Bison"]
fn bison_reads_transformed_grammars() {
    for case in TRANSFORMATIONS {
        Scratch::with(&[("g.y", &transformed(case))])
            .run("bison", &["g.y"])
            .ok();
    }
}

#[test]
fn grammars_that_are_not_ll1() {
    let conflicts = |spec: &str| tables(spec, "ll1", &[]).remove(1).split_off(1);
    assert_eq!(
        conflicts(&spec("S→a A | b A c, A→c | ε")),
        [["A", "FIRST/FOLLOW", "3/4", "c"]]
    );
    assert_eq!(
        conflicts(&transformed(TRANSFORMATIONS[7])),
        [["S'", "FIRST/FOLLOW", "3/4", "else"]]
    );
}

#[test]
fn classes_and_the_sizes_of_lr_tables() {
    let cases = [
        (LEFT_RECURSIVE, [10, 10, 10], "SLR(1) LALR(1) LR(1)"),
        (
            "S→B B, B→a B | b",
            [8, 8, 11],
            "LL(1) LR(0) SLR(1) LALR(1) LR(1)",
        ),
        (
            "S→L = R | R, L→* R | id, R→L",
            [11, 11, 15],
            "LALR(1) LR(1)",
        ),
        (
            "S→a A d | b B d | a B e | b A e, A→c, B→c",
            [14, 15, 15],
            "LR(1)",
        ),
        ("S→A | B, A→c, B→c", [6, 6, 6], "right-linear left-linear"),
        (
            "S→a S | b",
            [6, 6, 6],
            "right-linear LL(1) LR(0) SLR(1) LALR(1) LR(1)",
        ),
        ("S→S + S | a", [6, 6, 6], ""),
    ];
    for (grammar, sizes, classes) in cases {
        let spec = spec(grammar);
        let states = |kind| tables(&spec, "lr", &[&format!("-Dlr.type={kind}")])[0].len() - 1;
        assert_eq!(
            ["lalr", "ielr", "canonical-lr"].map(states),
            sizes,
            "{grammar}"
        );
        let rows = tables(&spec, "classes", &[]).remove(0).split_off(1);
        assert!(
            rows.iter()
                .all(|row| (row[1] == "yes") == row[2].is_empty()),
            "{rows:?}"
        );
        let members: Vec<&str> = rows
            .iter()
            .filter(|row| row[1] == "yes")
            .map(|row| &*row[0])
            .collect();
        assert_eq!(members.join(" "), classes, "{grammar}");
    }
    let merged = cells(&tables(&spec(cases[3].0), "lr", &[])[0]);
    assert!(
        merged.iter().any(|row| row.ends_with(": d→r5/r6 e→r5/r6")),
        "{merged:?}"
    );
    let slr = cells(&tables(&spec(cases[2].0), "lr", &["-Dlr.type=slr"])[0]);
    assert!(
        slr.iter().any(|row| row.ends_with(": $→r5 =→s9/r5")),
        "{slr:?}"
    );
}

#[test]
fn reductions_and_derivations() {
    let run = |flags: &[&str]| {
        oxyacc(
            &spec(LEFT_RECURSIVE),
            "run",
            &[flags, &["--text", "id + id * id"]].concat(),
        )
        .ok()
        .stdout
    };
    assert_eq!(rules_in(&run(&["--trace"]), "reduce "), "5 4 2 5 4 5 3 1");
    let forms = |order| {
        let text = bookish(&run(&["--derivation", order])).replace(' ', "");
        text.lines()
            .filter_map(|line| Some(line.split_once('⇒')?.1))
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(
        forms("leftmost"),
        "E+T T+T F+T id+T id+T*F id+F*F id+id*F id+id*id"
    );
    assert_eq!(
        forms("rightmost"),
        "E+T E+T*F E+T*id E+F*id E+id*id T+id*id F+id*id id+id*id"
    );
}
