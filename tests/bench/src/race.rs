//! The throughput of generated code: all contenders in turn, round after round.

use crate::contenders::{self, Builder, Contender, OXYACC, PLAIN_TREE, TYPED_TREE, Tool};
use crate::derive::Workload;
use crate::system::{Server, work, write};
use crate::table::Table;
use crate::{Race, Result, inputs};
use std::path::PathBuf;

/// A contender that has used so much time, and has run twice, sits out the remaining rounds.
const PATIENCE_SECONDS: f64 = 8.0;

/// Megabytes a second, for each contender that ran.
type Speeds = Vec<(Tool, f64)>;

pub fn run(race: &Race) -> Result<()> {
    let workloads = match race.workloads.is_empty() {
        true => &Workload::ALL[..],
        false => &race.workloads,
    };
    let is_chosen = |one: &&Contender| {
        let name = one.name.to_lowercase();
        let is_named = |word: &String| match word.strip_prefix('=') {
            Some(whole) => name == whole,
            None => name.contains(&word.to_lowercase()),
        };
        (race.shapes || !one.tool.is_forced_shape())
            && (race.only.is_empty() || race.only.iter().any(is_named))
    };
    let chosen: Vec<_> = contenders::ALL.iter().filter(is_chosen).collect();
    let (mut builder, mut columns, mut failures) = (Builder::new()?, Vec::new(), Vec::new());
    for &workload in workloads {
        let mut programs = Vec::new();
        for &one in chosen.iter().filter(|one| one.tool.takes(workload)) {
            match builder.build_all(one.tool, workload) {
                Ok(built) => programs.extend(built.into_iter().map(|program| (one, program))),
                Err(error) => failures.push(format!("{}, {}: {error}", workload.name(), one.name)),
            }
        }
        columns.push(measure(race, workload, &programs)?);
    }
    print_speeds(workloads, &chosen, &columns);
    print_ratios(workloads, &columns);
    match failures.is_empty() {
        true => Ok(()),
        false => Err(failures.join("\n").into()),
    }
}

/// Writes the input, and gives its path and its size in megabytes.
pub fn input(workload: Workload, seed: u64, megabytes: usize) -> Result<(PathBuf, f64)> {
    let text = inputs::generate(workload, seed, megabytes * 1_000_000);
    let path = work("inputs")?.join(format!("{}-{megabytes}.txt", workload.name()));
    write(&path, &text)?;
    Ok((path, text.len() as f64 / 1e6))
}

fn measure(race: &Race, workload: Workload, programs: &[(&Contender, PathBuf)]) -> Result<Speeds> {
    eprintln!("running {}", workload.name());
    let (input, megabytes) = input(workload, race.seed, race.megabytes)?;
    let mut runners = Vec::new();
    for (contender, program) in programs {
        runners.push((contender, Server::start(program, &[])?, Vec::<f64>::new()));
    }
    let mut reference = None;
    for round in 0..race.rounds {
        for (Contender { name, tool }, server, times) in &mut runners {
            if round >= 2 && times.iter().sum::<f64>() > PATIENCE_SECONDS {
                continue;
            }
            let sample = (server.parse(&input)).map_err(|error| format!("{name}: {error}"))?;
            times.push(sample.seconds);
            if tool.has_checksum() {
                let (first, checksum) = *reference.get_or_insert((name, sample.checksum));
                if checksum != sample.checksum {
                    let workload = workload.name();
                    return Err(format!("on {workload}, `{name}` disagrees with `{first}`").into());
                }
            }
        }
    }
    let best = |times: &[f64]| times.iter().copied().fold(f64::INFINITY, f64::min);
    let speeds = (runners.iter()).map(|(one, _, times)| (one.tool, megabytes / best(times)));
    Ok(speeds.collect())
}

fn fastest(speeds: &Speeds, is_among: impl Fn(Tool) -> bool) -> Option<f64> {
    let among = speeds.iter().filter(|(tool, _)| is_among(*tool));
    among.map(|&(_, speed)| speed).reduce(f64::max)
}

fn table(corner: &str, workloads: &[Workload]) -> Table {
    Table::new(
        [corner]
            .into_iter()
            .chain(workloads.iter().map(|one| one.title())),
    )
}

/// Leaves out a row with no figure.
fn add_row(table: &mut Table, name: &str, figures: Vec<Option<String>>) {
    if figures.iter().any(Option::is_some) {
        let cells = figures.into_iter().map(Option::unwrap_or_default);
        table.row([name.to_owned()].into_iter().chain(cells));
    }
}

fn print_speeds(workloads: &[Workload], chosen: &[&Contender], columns: &[Speeds]) {
    let mut table = table("MB/s, with equal checksums", workloads);
    for one in chosen {
        let speed = |column| fastest(column, |tool| tool == one.tool).map(|x| format!("{x:.0}"));
        add_row(&mut table, one.name, columns.iter().map(speed).collect());
    }
    table.print();
}

fn print_ratios(workloads: &[Workload], columns: &[Speeds]) {
    type Filter = fn(Tool) -> bool;
    let is_by_hand: Filter = |tool| tool == Tool::HandWritten;
    let is_recognizer: Filter = |tool| tool == contenders::RECOGNIZER;
    let ratios: [(&str, Tool, Filter); 14] = [
        (
            "oxyacc / the fastest other generator",
            OXYACC,
            Tool::is_other_generator,
        ),
        ("oxyacc / flex (+ Bison)", OXYACC, |tool| {
            matches!(tool, Tool::Flex(_))
        }),
        ("oxyacc / re2c (+ Bison)", OXYACC, |tool| {
            matches!(tool, Tool::Re2c(_))
        }),
        ("oxyacc / logos (+ LALRPOP)", OXYACC, |tool| {
            matches!(tool, Tool::Logos | Tool::Lalrpop(_))
        }),
        ("oxyacc / lrpar", OXYACC, |tool| tool == Tool::Lrpar),
        ("oxyacc / serde_json", OXYACC, |tool| {
            tool == Tool::SerdeJson
        }),
        ("oxyacc / hand-written", OXYACC, is_by_hand),
        ("oxyacc / hand-written, with parse()", OXYACC, |tool| {
            tool == Tool::HandWrittenWithParse
        }),
        (
            "recursive descent / hand-written",
            contenders::RECURSIVE_DESCENT,
            is_by_hand,
        ),
        ("repair mode / oxyacc", contenders::REPAIR, |tool| {
            tool == OXYACC
        }),
        ("typed tree / recognizer", TYPED_TREE, is_recognizer),
        ("plain tree / recognizer", PLAIN_TREE, is_recognizer),
        ("typed tree / simd-json", TYPED_TREE, |tool| {
            tool == Tool::SimdJson
        }),
        ("typed tree / tree-sitter", TYPED_TREE, |tool| {
            tool == Tool::TreeSitter
        }),
    ];
    let mut table = table("ratio of speeds", workloads);
    for (name, ours, is_theirs) in ratios {
        let ratio = |column| {
            let ratio = fastest(column, |tool| tool == ours)? / fastest(column, is_theirs)?;
            Some(format!("{ratio:.2}"))
        };
        add_row(&mut table, name, columns.iter().map(ratio).collect());
    }
    table.print();
}
