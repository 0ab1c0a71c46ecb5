//! A small grammar and an input: the forest, the GLR engine and a plain recognizer agree on whether
//! it is a sentence, and recovery ends.
#![no_main]

mod command;

const SYMBOLS: [&str; 8] = ["s", "t", "u", "v", "'a'", "'b'", "'c'", "error"];
const NONTERMINALS: usize = 4;
const MOST_TOKENS: usize = 14;
const ENDINGS: [&str; 4] = ["", "%dprec 1", "%dprec 2", "%merge <f>"];
/// The first rules out trees, which the plain recognizer does not know.
const SETTINGS: [&str; 6] = [
    "%left 'a'\n%nonassoc 'b'",
    "%define api.tree typed",
    "%define parse.recovery repair",
    "%define parse.lac full",
    "%define lr.type canonical-lr",
    "%define lr.default-reduction accepting",
];

type Rule = (usize, Vec<usize>);

/// Finds for each symbol and offset the set of the offsets where it can end.
fn derives(rules: &[Rule], tokens: &[usize]) -> bool {
    let mut ends = [[0u32; MOST_TOKENS + 1]; SYMBOLS.len()];
    for (at, &token) in tokens.iter().enumerate() {
        ends[token][at] = 2 << at;
    }
    loop {
        let before = ends;
        for (lhs, rhs) in rules {
            for start in 0..=tokens.len() {
                ends[*lhs][start] |= rhs.iter().fold(1 << start, |reached, &symbol| {
                    let offsets = (0..=tokens.len()).filter(|at| reached >> at & 1 == 1);
                    offsets.fold(0, |all, at| all | ends[symbol][at])
                });
            }
        }
        if ends == before {
            return ends[0][0] >> tokens.len() == 1;
        }
    }
}

// The bytes are the settings, the input, and then the rules, with a line end after each part.
libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((settings, bytes)) = bytes.split_first() else {
        return;
    };
    let mut lines = bytes
        .split(|&it| it == b'\n')
        .map(|line| line.iter().map(|&it| usize::from(it)));
    let tokens = lines.next().unwrap().take(MOST_TOKENS);
    let tokens = Vec::from_iter(tokens.map(|it| NONTERMINALS + it % 3));

    let mut spec = "%glr-parser\n%start s\n%token 'a' 'b' 'c'\n".to_owned();
    for (_, setting) in SETTINGS
        .iter()
        .enumerate()
        .filter(|(bit, _)| settings >> bit & 1 == 1)
    {
        spec += &format!("{setting}\n");
    }
    spec += &format!("%nterm {}\n%%\n", SYMBOLS[..NONTERMINALS].join(" "));
    let mut rules: Vec<Rule> = Vec::new();
    for mut line in lines.take(10) {
        let head = line.next().unwrap_or(0);
        let (lhs, ending) = (head % NONTERMINALS, ENDINGS[head / 64]);
        let rhs = Vec::from_iter(line.take(4).map(|it| it % SYMBOLS.len()));
        let names = Vec::from_iter(rhs.iter().map(|&it| SYMBOLS[it])).join(" ");
        spec += &format!("{} : {names} {ending} ;\n", SYMBOLS[lhs]);
        rules.push((lhs, rhs));
    }

    let text = Vec::from_iter(tokens.iter().map(|&it| SYMBOLS[it])).join(" ");
    let run = [
        "run",
        &command::write("fuzz.y", &spec),
        "-Wnone",
        "--text",
        &text,
    ];
    let forest = command::run(&[&run[..], &["--all-trees"]].concat());
    let (Ok(all) | Err(all)) = &forest;
    let Some(count) = all
        .lines()
        .find(|it| *it == "1 tree" || it.ends_with(" trees"))
    else {
        return;
    };
    let (is_sentence, engine) = (count != "0 trees", command::run(&run));
    let case = format!("{spec}{text}\n{count}\n{engine:?}");
    assert!(
        settings & 1 == 1 || is_sentence == derives(&rules, &tokens),
        "{case}"
    );
    assert_eq!(forest.is_ok(), is_sentence, "{case}");
    match engine {
        Ok(_) => assert!(is_sentence, "{case}"),
        Err(said) if is_sentence => {
            let mut errors = said.lines().filter(|it| it.starts_with("<text>"));
            assert!(
                count != "1 tree" && errors.all(|it| it.contains("ambiguous")),
                "{case}"
            );
        }
        Err(_) => {}
    }
});
