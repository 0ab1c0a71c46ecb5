//! GLR beside LR where nothing splits, beside Bison where declarations do, and on a merge of all sums.

use crate::Result;
use crate::inputs::Random;
use crate::system::{command, measure, oxyacc, run, runtime, rustc, work, write};
use crate::table::Table;

const GRAMMAR: &str = include_str!("../grammars/declarations.y");
const STATEMENTS: usize = 400_000;
const LEXER: &str = "%%\nwhile return WHILE;\nreturn return RETURN;\n[a-z]+ return ID(yyleng as u64);\n\
    [0-9]+ return NUM(yyleng as u64);\n[ \\n]+ ;\n[*()=+;{},?:|^&<] return yytext;\n";
const FLEX: &str = "%option noyywrap\n%%\nwhile return WHILE;\nreturn return RETURN;\n\
    [a-z]+ yylval = yyleng; return ID;\n[0-9]+ yylval = yyleng; return NUM;\n[ \\n]+ ;\n. return *yytext;\n";
const C_HEAD: &str = "%code top {\n#include <stdio.h>\ntypedef unsigned long u64;\nint yylex(void);\n\
    void yyerror(const char *message) { puts(message); }\n}\n";
const C_TAIL: &str = "%%\n#include \"lex.c\"\n\
    int main(int count, char **words) { yyin = fopen(words[1], \"r\"); return yyparse(); }\n";
const SUMS: &str = "%glr-parser\n%type <u64> e\n%%\n\
    e: e '+' e %merge <u64::wrapping_add> { $1.wrapping_mul($3) } | 'a' { 1 };\n";
const MAIN: &str = r#"mod glr; mod lr; mod sums;
fn main() {
    let words = Vec::from_iter(std::env::args());
    let text = std::fs::read_to_string(&words[2]).unwrap();
    let parse = match &*words[1] { "glr" => glr::parse, "lr" => lr::parse, _ => sums::parse };
    println!("{}", parse(&text).unwrap());
}"#;

fn program(random: &mut Random, shapes: &[&str]) -> String {
    let values = [
        "1",
        "x + 12",
        "a * (b + count)",
        "f(x, 7) < n & mask",
        "*p + 3 * y",
    ];
    let mut statement = |_| {
        let shape = shapes[random.below(shapes.len())];
        shape.replace('E', values[random.below(values.len())]) + "\n"
    };
    (0..STATEMENTS).map(&mut statement).collect()
}

pub fn run_all() -> Result<()> {
    let (folder, oxyacc, random) = (work("glr")?, oxyacc("dev")?, &mut Random(1));
    let plain = ["x = E;", "size n = E;", "while (E) { return E; }"];
    let splitting = ["list * p = E;", "size (n);", "f(x, E);"];
    let printing = GRAMMAR.replacen("$$ = $1;", "printf(\"%lu\\n\", $1);", 1);
    for (name, text) in [
        ("g.y", GRAMMAR),
        ("g.l", LEXER),
        ("sums.y", SUMS),
        ("sums.l", "%%\n[a+] return yytext;\n"),
        ("main.rs", MAIN),
        ("bison.y", &format!("{C_HEAD}{printing}{C_TAIL}")),
        ("flex.l", FLEX),
        ("plain", &program(random, &plain)),
        ("mixed", &program(random, &[plain, splitting].concat())),
        ("operands", &["a"; 200].join("+")),
    ] {
        write(&folder.join(name), text)?;
    }
    let generate = format!("{} -Wnone", oxyacc.display());
    for line in [
        &format!("{generate} g.y g.l -o glr.rs"),
        &format!("{generate} g.y g.l -Dparse.algorithm=lr -o lr.rs"),
        &format!("{generate} sums.y sums.l -o sums.rs"),
        "bison -Wnone bison.y -o bison.c",
        "flex -Cf -8 -o lex.c flex.l",
        "gcc -O2 bison.c -o bison",
    ] {
        run(&mut command(&folder, line))?;
    }
    run(&mut rustc(&folder, &runtime()?))?;
    let rows = [
        ("LR, no split", "program lr plain"),
        ("GLR, no split", "program glr plain"),
        ("GLR, half the statements split", "program glr mixed"),
        ("Bison's GLR and flex -Cf, the same", "bison mixed"),
        ("GLR, `%merge` of 200 operands", "program sums operands"),
    ];
    let start = |line: &str| command(&folder, &format!("{}/{line}", folder.display()));
    let value = |row: usize| start(rows[row].1).output().map(|it| it.stdout);
    if value(0)? != value(1)? || value(2)? != value(3)? {
        return Err("the parsers disagree".into());
    }
    let mut best = [f64::MAX; 5];
    for _ in 0..7 {
        for ((_, line), best) in rows.iter().zip(&mut best) {
            *best = best.min(
                measure(&mut start(line))?
                    .ok_or("a parser failed")?
                    .cpu_seconds,
            );
        }
    }
    let mut table = Table::new(["", "ms"]);
    for ((name, _), seconds) in rows.iter().zip(best) {
        table.row([name.to_string(), format!("{:.0}", 1e3 * seconds)]);
    }
    table.print();
    Ok(())
}
