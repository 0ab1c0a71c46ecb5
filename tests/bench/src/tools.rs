//! The cost of the tools themselves: generating, and compiling what they generate.

use crate::Result;
use crate::system::{self, Usage, measure, run, work, write};
use crate::table::Table;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Up to five runs, and fewer of a slow command.
pub fn best_of_few(command: &mut Command) -> Result<Option<Usage>> {
    let mut usages: Vec<Usage> = Vec::new();
    while usages.len() < 5 && usages.iter().map(|one| one.cpu_seconds).sum::<f64>() < 2.0 {
        match measure(command)? {
            Some(usage) => usages.push(usage),
            None => return Ok(None),
        }
    }
    Ok((usages.into_iter()).min_by(|a, b| a.cpu_seconds.total_cmp(&b.cpu_seconds)))
}

/// The names and paths of the folder's files that have one of the endings.
pub fn files_in(folder: &Path, endings: &[&str]) -> Result<Vec<(String, PathBuf)>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder.canonicalize()?)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if endings.iter().any(|ending| name.ends_with(ending)) {
            files.push((name, entry.path()));
        }
    }
    files.sort();
    Ok(files)
}

const GRAMMARS: &[&str] = &[".y", ".yy", ".ypp"];
const LEXERS: &[&str] = &[".l", ".ll", ".lex", ".lpp"];

pub fn generation(folder: &Path) -> Result<()> {
    let (release, debug) = (system::oxyacc("release")?, system::oxyacc("dev")?);
    let (bison, byacc, flex) = (Path::new("bison"), Path::new("byacc"), Path::new("flex"));
    // Warnings stay on, since oxyacc explains conflicts and checks their fixes only then.
    let ours = "--no-actions -o out.rs";
    let grammar_tools = [
        ("oxyacc", &*release, ours),
        ("unoptimized", &debug, ours),
        ("Bison", bison, "--header=out.h -o out.c"),
        ("byacc", byacc, "-o out.c"),
        (
            "oxyacc, IELR",
            &release,
            "--no-actions -o out.rs -Dlr.type=ielr",
        ),
        (
            "Bison, IELR",
            bison,
            "--header=out.h -o out.c -Flr.type=ielr",
        ),
    ];
    let lexer_tools = [
        grammar_tools[0],
        grammar_tools[1],
        ("flex", flex, "-o out.c"),
    ];
    compare(&files_in(folder, GRAMMARS)?, &grammar_tools)?;
    compare(&files_in(folder, LEXERS)?, &lexer_tools)
}

/// Each tool is a title, a program and its flags. The ratio is of the third to the first.
fn compare(specs: &[(String, PathBuf)], tools: &[(&str, &Path, &str)]) -> Result<()> {
    let ratio = format!("{} / {}", tools[2].0, tools[0].0);
    let titles = tools.iter().map(|tool| tool.0).chain([&*ratio]);
    let mut table = Table::new(["CPU ms (MB)"].into_iter().chain(titles));
    for (name, path) in specs {
        eprintln!("generating {name}");
        let (mut row, mut seconds) = (vec![name.clone()], Vec::new());
        for (_, program, flags) in tools {
            let mut command = Command::new(program);
            command
                .current_dir(work("generation")?)
                .args(flags.split(' '));
            let usage = best_of_few(command.arg(path))?;
            seconds.push(usage.map(|it| it.cpu_seconds));
            row.push(match usage {
                Some(usage) => format!("{:.1} ({:.0})", usage.cpu_seconds * 1e3, usage.megabytes),
                None => "refuses".to_owned(),
            });
        }
        let ratio = seconds[2]
            .zip(seconds[0])
            .map(|(theirs, ours)| theirs / ours);
        row.push(ratio.map_or(String::new(), |it| format!("{it:.1}")));
        table.row(row);
    }
    table.print();
    Ok(())
}

/// Generic code is compiled only where it is used, so these use it.
const PARSER_MAIN: &str = "mod generated;
fn main() {
    let tokens = std::hint::black_box(Vec::<generated::Token>::new());
    println!(\"{}\", generated::parse(tokens).is_ok());
}";
const LEXER_MAIN: &str = "mod generated;
fn main() {
    println!(\"{}\", generated::Lexer::new(std::hint::black_box(Default::default())).count());
}";

pub fn rustc(folder: &Path) -> Result<()> {
    let (oxyacc, runtime) = (system::oxyacc("release")?, system::runtime()?);
    let scratch = work("rustc")?;
    let mut table = Table::new(["rustc -O", "KB of Rust", "CPU s", "wall s", "MB"]);
    for (endings, main) in [(GRAMMARS, PARSER_MAIN), (LEXERS, LEXER_MAIN)] {
        write(&scratch.join("main.rs"), main)?;
        for (name, path) in files_in(folder, endings)? {
            eprintln!("compiling {name}");
            let mut generate = Command::new(&oxyacc);
            generate.args(["--no-actions", "-w", "-o", "generated.rs"]);
            run(generate.arg(path).current_dir(&scratch))?;
            let usage = measure(&mut system::rustc(&scratch, &runtime))?;
            let usage = usage.ok_or(format!("the output for {name} does not compile"))?;
            table.row([
                name,
                (fs::metadata(scratch.join("generated.rs"))?.len() / 1000).to_string(),
                format!("{:.1}", usage.cpu_seconds),
                format!("{:.1}", usage.wall_seconds),
                format!("{:.0}", usage.megabytes),
            ]);
        }
    }
    table.print();
    Ok(())
}
