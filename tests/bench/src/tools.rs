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

fn specs_in(folder: &Path, endings: &[&str]) -> Result<Vec<(String, PathBuf)>> {
    let mut specs = Vec::new();
    for entry in fs::read_dir(folder.canonicalize()?)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if endings.iter().any(|ending| name.ends_with(ending)) {
            specs.push((name, entry.path()));
        }
    }
    specs.sort();
    Ok(specs)
}

const GRAMMARS: &[&str] = &[".y", ".yy", ".ypp"];
const LEXERS: &[&str] = &[".l", ".ll", ".lex", ".lpp"];

pub fn generation(folder: &Path) -> Result<()> {
    let (release, debug) = (system::oxyacc("release")?, system::oxyacc("dev")?);
    let (bison, byacc, flex) = (Path::new("bison"), Path::new("byacc"), Path::new("flex"));
    let ours = "--no-actions -w -o out.rs";
    let grammar_tools = [
        ("oxyacc", &*release, ours),
        ("unoptimized", &debug, ours),
        ("Bison", bison, "-Wnone --header=out.h -o out.c"),
        ("byacc", byacc, "-o out.c"),
        (
            "oxyacc, IELR",
            &release,
            "--no-actions -w -o out.rs -Dlr.type=ielr",
        ),
        (
            "Bison, IELR",
            bison,
            "-Wnone --header=out.h -o out.c -Flr.type=ielr",
        ),
    ];
    let lexer_tools = [
        grammar_tools[0],
        grammar_tools[1],
        ("flex", flex, "-w -o out.c"),
    ];
    compare(&specs_in(folder, GRAMMARS)?, &grammar_tools)?;
    compare(&specs_in(folder, LEXERS)?, &lexer_tools)
}

/// Each tool is a title, a program and its flags.
fn compare(specs: &[(String, PathBuf)], tools: &[(&str, &Path, &str)]) -> Result<()> {
    let mut table = Table::new(
        ["CPU ms (MB)"]
            .into_iter()
            .chain(tools.iter().map(|tool| tool.0)),
    );
    for (name, path) in specs {
        eprintln!("generating {name}");
        let mut row = vec![name.clone()];
        for (_, program, flags) in tools {
            let mut command = Command::new(program);
            command
                .current_dir(work("generation")?)
                .args(flags.split(' '));
            row.push(match best_of_few(command.arg(path))? {
                Some(usage) => format!("{:.1} ({:.0})", usage.cpu_seconds * 1e3, usage.megabytes),
                None => "refuses".to_owned(),
            });
        }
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
        for (name, path) in specs_in(folder, endings)? {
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
