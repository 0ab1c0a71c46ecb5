//! The cost of the tools themselves: generating, and compiling what they generate.

use crate::Result;
use crate::derive::{Language, Style, Workload, oxyacc, rust_peers};
use crate::system::{self, Usage, checkout, command, measure, run, work, write};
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

pub fn cold_build() -> Result<()> {
    let mut table = Table::new(["cold debug build", "crates", "wall s", "CPU s"]);
    let mut usages = Vec::new();
    for (name, folder) in [
        ("oxyacc", oxyacc_project()?),
        ("LALRPOP + logos", lalrpop_project()?),
    ] {
        run(&mut command(&folder, "cargo fetch --quiet"))?;
        run(&mut command(&folder, "cargo clean --quiet"))?;
        let usage = measure(&mut command(&folder, "cargo build --offline"))?;
        let usage = usage.ok_or(format!("{} does not build", folder.display()))?;
        let tree = command(&folder, "cargo tree --prefix none")
            .output()?
            .stdout;
        let tree = String::from_utf8_lossy(&tree);
        let crates = tree.lines().map(|line| line.trim_end_matches(" (*)"));
        let crates: std::collections::BTreeSet<_> = crates.collect();
        let [wall, cpu] = [usage.wall_seconds, usage.cpu_seconds].map(|time| format!("{time:.1}"));
        table.row([name.to_owned(), crates.len().to_string(), wall, cpu]);
        usages.push(usage);
    }
    table.row([
        "ratio".to_owned(),
        String::new(),
        format!("{:.2}", usages[0].wall_seconds / usages[1].wall_seconds),
        format!("{:.2}", usages[0].cpu_seconds / usages[1].cpu_seconds),
    ]);
    table.print();
    Ok(())
}

fn project(name: &str, dependencies: &str, build: &str, files: &[(&str, &str)]) -> Result<PathBuf> {
    let folder = work(name)?;
    let manifest =
        format!("[package]\nname = 'calc'\nedition = '2024'\n[workspace]\n{dependencies}");
    write(&folder.join("Cargo.toml"), &manifest)?;
    write(
        &folder.join("build.rs"),
        &format!("fn main() {{ {build}; }}"),
    )?;
    write(
        &folder.join("src/harness.rs"),
        include_str!("../harness/harness.rs"),
    )?;
    for (file, text) in files {
        write(&folder.join("src").join(file), text)?;
    }
    Ok(folder)
}

fn oxyacc_project() -> Result<PathBuf> {
    let language = Language::new(Workload::Calc, Style::Yacc);
    let (generator, runtime) = (checkout(""), checkout("runtime"));
    let dependencies = format!(
        "[dependencies]\noxyacc-runtime = {{ path = {runtime:?} }}\n\
         [build-dependencies]\noxyacc = {{ path = {generator:?}, default-features = false }}\n"
    );
    let files = [
        ("calc.y", &*oxyacc::grammar(&language)),
        ("calc.l", &oxyacc::lexer(&language)),
        (
            "generated.rs",
            "oxyacc_runtime::include_generated!(\"calc\");",
        ),
        ("main.rs", &oxyacc::main(&language)),
    ];
    project("cold-oxyacc", &dependencies, "oxyacc::build()", &files)
}

/// With no default features, which is its quickest build.
fn lalrpop_project() -> Result<PathBuf> {
    let language = Language::new(Workload::Calc, Style::NoPrecedence);
    let dependencies = "[dependencies]\nlogos = '0.16'\n\
        lalrpop-util = { version = '0.23', default-features = false, features = ['std'] }\n\
        [build-dependencies]\nlalrpop = { version = '0.23', default-features = false }\n";
    let files = [
        ("calc.lalrpop", &*rust_peers::lalrpop_grammar(&language, "")),
        ("bin/calc.rs", &rust_peers::lalrpop_main(&language, "calc")),
    ];
    project(
        "cold-lalrpop",
        dependencies,
        "lalrpop::process_src().unwrap()",
        &files,
    )
}
