//! Recovery with no `error` rules, on C files with one token damaged.

use crate::Result;
use crate::contenders::{Builder, Tool};
use crate::derive::Workload;
use crate::inputs::{Random, c};
use crate::system::{Server, work, write};
use crate::table::Table;

const FILE_SIZE: usize = 4000;

#[derive(Default)]
struct Tally {
    finished: u64,
    errors: u64,
    /// What each damaged file took beyond the whole one.
    milliseconds: Vec<f64>,
}

pub fn run(files: usize) -> Result<()> {
    let mut builder = Builder::new()?;
    let programs = [
        ("oxyacc", builder.build_recovering()?),
        ("lrpar", builder.build(Tool::Lrpar, Workload::C)?),
    ];
    let mut contenders = Vec::new();
    for (name, program) in &programs {
        contenders.push((name, Server::start(program, &["repair"])?, Tally::default()));
    }
    let (folder, mut random) = (work("inputs")?, Random(1));
    let (whole, damaged) = (folder.join("whole.c"), folder.join("damaged.c"));
    while contenders[0].2.milliseconds.len() < files.max(1) {
        let text = c::program(&mut random, FILE_SIZE);
        write(&whole, &text)?;
        write(&damaged, &c::damage(&mut random, &text))?;
        let mut verdicts = Vec::new();
        for (_, server, tally) in &mut contenders {
            let (before, after) = (server.parse(&whole)?, server.parse(&damaged)?);
            let (errors, finished) = (after.checksum / 2, after.checksum % 2);
            verdicts.push((before.checksum, errors > 0));
            // Some damage leaves a valid program.
            if errors > 0 {
                tally.errors += errors;
                tally.finished += finished;
                (tally.milliseconds).push((after.seconds - before.seconds).max(0.0) * 1e3);
            }
        }
        if verdicts[0] != verdicts[1] || verdicts[0].0 != 1 {
            return Err(format!("the parsers disagree on {}", damaged.display()).into());
        }
    }
    let corner = format!("{files} damaged files");
    let titles = [
        "parsed to the end",
        "errors a file",
        "median ms",
        "mean ms",
        "worst ms",
    ];
    let mut table = Table::new([&*corner].into_iter().chain(titles));
    for (name, _, tally) in &mut contenders {
        let times = &mut tally.milliseconds;
        times.sort_by(f64::total_cmp);
        let count = times.len() as f64;
        table.row([
            name.to_string(),
            format!("{:.1}%", 100.0 * tally.finished as f64 / count),
            format!("{:.3}", tally.errors as f64 / count),
            format!("{:.3}", times[times.len() / 2]),
            format!("{:.3}", times.iter().sum::<f64>() / count),
            format!("{:.1}", times[times.len() - 1]),
        ]);
    }
    table.print();
    Ok(())
}
