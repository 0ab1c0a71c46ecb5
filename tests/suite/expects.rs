//! `yyexpects` on random grammars, against a parser that starts again for each question.

use crate::support::{Crate, OXYACC, Random, Scratch, checkout_file, run};

const TOKENS: [&str; 5] = ["'a'", "'b'", "'c'", "'d'", "'e'"];

/// It asks about every token at every place. The letters of a word are emitted by one action.
const LEXER: &str = "%%
    macro_rules! ask { () => { log.push([
        yyexpects('a'), yyexpects('b'), yyexpects('c'), yyexpects('d'), yyexpects('e'), yyexpects(YYEOF)
    ]) } }
[a-e]+   for letter in yytext.chars() { ask!(); yyemit(letter); }
\" \"
<<EOF>>  ask!();
";

/// For LR it has conflicts, which precedence may resolve. For LL(1) it has few.
fn grammar(random: &mut Random, is_lr: bool) -> String {
    let mut text = format!("%token {}\n", TOKENS.join(" "));
    for token in TOKENS.iter().filter(|_| is_lr) {
        text += &format!(
            "%{} {token}\n",
            random.pick(&["left", "right", "nonassoc", "token"])
        );
    }
    text += "%param {log: &mut Vec<[bool; 6]>}\n%%\n";
    let count = 2 + random.below(3);
    for lhs in 0..count {
        let first = random.below(TOKENS.len());
        for index in 0..2 + random.below(2) {
            let token =
                TOKENS[(first + index * usize::from(!is_lr || random.one_in(2))) % TOKENS.len()];
            text += &match random.below(8) {
                0 | 1 if index == 0 => format!("n{lhs}: %empty"),
                2 if index > 0 => format!("n{lhs}: n{lhs} {token}"),
                3 | 4 if lhs + 1 < count => format!("n{lhs}: n{}", lhs + 1),
                _ => format!("n{lhs}: {token}"),
            };
            // The first rule ends the recursion.
            for _ in 0..if index == 0 { 0 } else { 1 + random.below(2) } {
                text += &match random.one_in(3) {
                    true => format!(" {}", random.pick(&TOKENS)),
                    false => format!(" n{}", random.below(count)),
                };
            }
            text += ";\n";
        }
    }
    text + "%%\ncrate::check!();\n"
}

#[test]
#[ignore = "slow"]
fn answers_are_those_of_a_parse_from_the_start() {
    let families: [&[&str]; 2] = [
        &[
            "-Dparse.code=direct",
            "-Dparse.code=tables",
            "-Dparse.lac=full",
        ],
        &[
            "-Dparse.algorithm=ll1",
            "-Dparse.algorithm=recursive-descent",
        ],
    ];
    let (mut krate, mut calls, random) = (Crate::new(), String::new(), &mut Random(1));
    krate.flags.push("-Awarnings");
    for (family, flags) in families.into_iter().enumerate() {
        let mut made = 0;
        for attempt in 0.. {
            let specs = [("g.y", &*grammar(random, family == 0)), ("g.l", LEXER)];
            for (index, flag) in flags.iter().enumerate() {
                let module = format!("g{family}_{attempt}_{index}");
                let said = krate.generate(&module, &specs, &[flag, "-Wnone"]);
                if said.status != Some(0) {
                    assert!(family == 1 && attempt < 500, "{}", said.stderr);
                    break;
                }
                calls += &format!("total += {module}::check();\n");
                made += usize::from(index == 0);
            }
            if made == 8 {
                break;
            }
        }
    }
    let reference = checkout_file("tests/cases/parsers/expects.rs");
    let main =
        format!("{reference}\nfn main() {{ let mut total = 0; {calls} print!(\"{{total}}\"); }}");
    let places = krate.compile(&main).run(&[], b"").ok().stdout;
    assert!(places.parse::<usize>().unwrap() > 5000, "{places}");
}

#[test]
fn run_shows_only_tokens_though_it_needs_the_tables_to_scan() {
    let scratch = Scratch::new();
    scratch.write("g.y", "%%\ns: 'a' | 'b';\n");
    scratch.write(
        "g.l",
        "%%\na return 'a';\nb if yyexpects('b') { return 'b'; }\n",
    );
    let mut command = scratch.command(OXYACC);
    command.args(["run", "g.y", "g.l", "--tokens", "--text", "aa"]);
    assert_eq!(run(&mut command, b"").ok().stdout.lines().count(), 2);
}
