//! Specs whose lexer asks the parser, each beside one that reads the same statements without asking.

use crate::system::{command, oxyacc, run, runtime, rustc, work, write};
use crate::{Result, inputs::Random, table::Table};

const SMALL: &str = include_str!("../grammars/statements.y");
const TIERS: &str = include_str!("../grammars/statements-tiers.y");
const BACK_ENDS: [(&str, &str, &str); 4] = [
    ("LR tables", "code=tables", TIERS),
    ("LR direct code", "code=auto", SMALL),
    ("LL(1) tables", "algorithm=ll1", TIERS),
    ("Recursive descent", "algorithm=recursive-descent", SMALL),
];
const LEXER: &str = "%%\n[a-z_]+ return NAME(yytext);\n[0-9]+ return NUM(yytext);\n\">>\" return \">>\";\n\
    [MORE+<>=:;(){}] return yytext;\n";
const SOFT: &str = "%contextual \"match\" \"type\" \">>\"";
const ASKING: &str = "\\n if yyexpects(NL) { return NL; }\n\" \"+ ;";
/// A declaration, the rules for white space, and the input. The first of each three is the baseline.
const SPECS: [[&str; 3]; 6] = [
    ["", "[ \\n]+ ;", "hard"],
    [SOFT, "[ \\n]+ ;", "hard"],
    [SOFT, "[ \\n]+ ;", "soft"],
    ["", "\\n return NL;\n\" \"+ ;", "lines"],
    ["%contextual NL", "\\n return NL;\n\" \"+|\\n ;", "lines"],
    ["", ASKING, "lines"],
];
const COUNT: &str = "valgrind --tool=callgrind --toggle-collect=*::work --callgrind-out-file=out";
const MAIN: &str = r#"mod g;
unsafe extern "C" { safe fn clock() -> std::ffi::c_long; }
#[inline(never)] fn work(text: &str) -> u32 { g::parse(text).unwrap() }
fn main() {
    let text = std::fs::read_to_string(std::env::args().nth(1).unwrap()).unwrap();
    let start = clock();
    println!("{} {}", work(&text), clock() - start);
}"#;

/// Each capital stands for one of its choices.
fn expand(random: &mut Random, letter: char) -> String {
    let choices = match letter {
        'S' => "L|L|L|L|L|L|\nif E {B\n}|\nwhile E {B\n}|\nmatch E {B\n}",
        'L' => {
            "\nvalue = E;|\nvalue = E;|\nreturn E;|\nlet N: T = E;|\nlet N: T = E;|\ntype t = T;"
        }
        'B' => "S|SL|LS|LSL|SLLS",
        'T' => "int|int|vec<int>|vec<box<int> >",
        'E' => "A|A|A|A|A|A|A + E|A - E|A * E|A + E|A >> E",
        'A' => "N|N|N|N|N|N|N|N|605|961|18|(E)|[A, E]",
        'N' => "i|n|x|key|item|value|index|count|buffer|result|self_x|tape",
        _ => return letter.into(),
    };
    let choices = Vec::from_iter(choices.split('|'));
    let letters = choices[random.below(choices.len())].chars();
    let text = String::from_iter(letters.map(|it| expand(random, it)));
    text.replace('\n', if letter == 'B' { "\n    " } else { "\n" })
}

pub fn run_all() -> Result<()> {
    let (folder, oxyacc, runtime) = (work("contextual")?, oxyacc("dev")?, runtime()?);
    let save = |name: &str, text: &str| write(&folder.join(name), text);
    let head = "extra instructions / time,soft keywords,giving way,line ends,by `yyexpects`";
    let mut table = Table::new(head.split(','));
    for (name, setting, grammar) in BACK_ENDS {
        let random = &mut Random(1);
        let mut text = String::from_iter((0..20_000).map(|_| expand(random, 'S'))) + "\n";
        let plainer = "-:+|*:+|[:(|]:)|,: +|while:if|return:x =".split('|');
        for (from, to) in plainer.filter_map(|it| it.split_once(':')) {
            text = text.replace(from, if grammar == SMALL { to } else { from });
        }
        let lexer = LEXER.replace("MORE", if grammar == SMALL { "" } else { "-*/,\\[\\]" });
        save("hard", &text)?;
        save("soft", &text.replace("tape", "type").replace("> >", ">>"))?;
        save("lines", &text.replace(';', ""))?;
        save("main.rs", MAIN)?;
        for (index, [declaration, blanks, input]) in SPECS.into_iter().enumerate() {
            let grammar = grammar.replace("END", if input == "lines" { "NL" } else { "';'" });
            let blank_lines = if index == 3 { "stmts: stmts NL;" } else { "" };
            save("g.y", &format!("{declaration}\n{grammar}{blank_lines}"))?;
            save("g.l", &format!("{lexer}{blanks}\n"))?;
            let generate = format!("{} g.y g.l -Wnone -o g.rs -Dparse.", oxyacc.display());
            run(&mut command(&folder, &(generate + setting)))?;
            run(&mut rustc(&folder, &runtime))?;
            std::fs::rename(folder.join("program"), folder.join(index.to_string()))?;
        }
        let (mut costs, mut first) = (SPECS.map(|_| Vec::<f64>::new()), None);
        for tool in [COUNT].into_iter().chain([""; 101]) {
            for (index, [.., input]) in SPECS.iter().enumerate() {
                let line = format!("{tool} {}/{index} {input}", folder.display());
                let said = command(&folder, &line).output();
                let said = said.map_err(|error| format!("cannot run {line}: {error}"))?;
                let said = String::from_utf8([said.stdout, said.stderr].concat())?;
                let (value, time) = said.split_once(' ').unwrap_or_default();
                if value != first.get_or_insert(value.to_owned()) {
                    return Err(format!("the parsers disagree: {said}").into());
                }
                let figure = said.split_once("Collected :").map_or(time, |it| it.1);
                costs[index].push(figure.lines().next().unwrap_or_default().trim().parse()?);
            }
        }
        // The first round counted instructions. Of the others the median is taken, since load changes.
        let cell = |at: usize| {
            let pairs = costs[at].iter().zip(&costs[at / 3 * 3]);
            let mut extra = Vec::from_iter(pairs.map(|(cost, base)| 100.0 * (cost / base - 1.0)));
            extra[1..].sort_by(f64::total_cmp);
            format!("{:+.0}% / {:+.0}%", extra[0], extra[extra.len() / 2])
        };
        table.row([name.to_owned(), cell(1), cell(2), cell(4), cell(5)]);
        eprintln!("{name}: {:?}", [1, 2, 4, 5].map(cell));
    }
    table.print();
    Ok(())
}
