//! What ten times the work costs.

use crate::contenders::{Builder, OXYACC};
use crate::derive::Workload;
use crate::inputs::{Random, word};
use crate::system::{self, Sample, Server, work, write};
use crate::table::Table;
use crate::{Result, race, tools};

pub fn run() -> Result<()> {
    inputs()?;
    specs()
}

fn inputs() -> Result<()> {
    let mut builder = Builder::new()?;
    let mut table = Table::new([
        "2 MB, then 20 MB",
        "ms",
        "ratio",
        "allocations",
        "most bytes held",
    ]);
    for workload in [
        Workload::Calc,
        Workload::Json,
        Workload::Tokens,
        Workload::C,
    ] {
        let mut server = Server::start(&builder.build(OXYACC, workload)?, &[])?;
        let mut best = |megabytes| -> Result<Sample> {
            let (input, _) = race::input(workload, 1, megabytes)?;
            let samples: Result<Vec<_>> = (0..7).map(|_| server.parse(&input)).collect();
            let best = samples?
                .into_iter()
                .min_by(|a, b| a.seconds.total_cmp(&b.seconds));
            Ok(best.ok_or("no sample")?)
        };
        let (small, large) = (best(2)?, best(20)?);
        table.row([
            workload.title().to_owned(),
            format!("{:.1}, {:.1}", small.seconds * 1e3, large.seconds * 1e3),
            format!("{:.1}", large.seconds / small.seconds),
            format!("{}, {}", small.allocations, large.allocations),
            format!("{}, {}", small.peak_bytes, large.peak_bytes),
        ]);
    }
    table.print();
    Ok(())
}

fn specs() -> Result<()> {
    let (oxyacc, folder) = (system::oxyacc("release")?, work("scaling")?);
    let mut table = Table::new(["generation", "ms", "ratio"]);
    let kinds = [
        ("rules", "rules.y", grammar as fn(usize) -> String),
        ("keywords", "keywords.l", lexer),
    ];
    for (what, file, spec) in kinds {
        let time = |count| -> Result<f64> {
            write(&folder.join(file), &spec(count))?;
            let mut command = std::process::Command::new(&oxyacc);
            let usage = tools::best_of_few(command.arg(file).current_dir(&folder))?;
            Ok(usage.ok_or(format!("oxyacc refuses {file}"))?.cpu_seconds * 1e3)
        };
        let (small, large) = (time(1000)?, time(10_000)?);
        table.row([
            format!("1,000 {what}, then 10,000"),
            format!("{small:.1}, {large:.1}"),
            format!("{:.1}", large / small),
        ]);
    }
    table.print();
    Ok(())
}

/// Kinds of statement, each with a keyword and four rules, over one kind of expression.
fn grammar(rules: usize) -> String {
    let kinds = 0..rules / 4;
    let tokens: String = kinds.clone().map(|kind| format!(" K{kind}")).collect();
    let statement = |kind| {
        format!(
            "statement : K{kind} list{kind} ';' ;\n\
             list{kind} : sum | list{kind} ',' sum | list{kind} ':' NUMBER ;\n"
        )
    };
    format!(
        "%token NUMBER{tokens}\n%%\nprogram : %empty | program statement ;\n\
         sum : term | sum '+' term ;\nterm : NUMBER | '(' sum ')' ;\n{}",
        kinds.map(statement).collect::<String>()
    )
}

fn lexer(keywords: usize) -> String {
    let mut random = Random(1);
    let tokens: String = (0..keywords).map(|number| format!(" K{number}")).collect();
    let rule = |number| format!("{}{number} {{ return K{number}; }}\n", word(&mut random, 8));
    let rules: String = (0..keywords).map(rule).collect();
    format!("%token NAME{tokens}\n%%\n{rules}[a-z][a-z0-9]* {{ return NAME; }}\n[ \\n]+ ;\n")
}
