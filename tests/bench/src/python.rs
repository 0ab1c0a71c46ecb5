//! `examples/python` beside Ruff's hand-written parser, on real files.
//!
//! Each builds a tree, checks targets and arguments, and drops the tree. Ruff does more in that it
//! decodes strings and numbers, and keeps a list of the tokens beside its tree. Like the other peers,
//! it is built with LTO and `panic = "abort"`, and the example is not.

use crate::Result;
use crate::contenders::{Builder, HARNESS};
use crate::system::{self, Server, checkout, command, write};
use crate::table::Table;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The checksum says whether the file was accepted.
fn main_file(parse: &str) -> String {
    format!(
        "mod harness;
fn main() {{
    harness::serve(|text, state| state.sum = std::hint::black_box({parse}(text)).is_ok().into());
}}
"
    )
}

fn build_ruff() -> Result<PathBuf> {
    let folder = system::cache()?.join("ruff");
    for file in ["Cargo.toml", "Cargo.lock"] {
        let source = checkout("tests/bench/ruff").join(file);
        write(&folder.join(file), &fs::read_to_string(source)?)?;
    }
    write(&folder.join("src/harness.rs"), HARNESS)?;
    let main = main_file("ruff_python_parser::parse_module");
    write(&folder.join("src/main.rs"), &main)?;
    system::run(&mut command(&folder, "cargo build --quiet --release"))?;
    Ok(folder.join("target/release/ruff-peer"))
}

fn installed_library() -> Result<PathBuf> {
    let script = "import os; print(os.path.dirname(os.__file__))";
    let output = Command::new("python3").args(["-c", script]).output();
    let output = output.map_err(|error| format!("cannot run python3: {error}"))?;
    Ok(String::from_utf8(output.stdout)?.trim_end().into())
}

/// The Python files in UTF-8 with their sizes, apart from tests and installed packages.
fn files_in(root: &Path) -> Result<Vec<(PathBuf, usize)>> {
    let (mut files, mut folders) = (Vec::new(), vec![root.to_owned()]);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            let left_out = ["test", "tests", "idle_test", "site-packages"];
            if path.is_dir() && !left_out.iter().any(|name| path.ends_with(name)) {
                folders.push(path);
            } else if path.extension().is_some_and(|it| it == "py")
                && let Ok(text) = fs::read_to_string(&path)
            {
                files.push((path, text.len()));
            }
        }
    }
    Ok(files)
}

pub fn run(folder: Option<PathBuf>, rounds: usize) -> Result<()> {
    let files = files_in(&folder.map_or_else(installed_library, Ok)?)?;
    let mut servers = [
        Server::start(
            &Builder::new()?.build_example("python", &main_file("parse"))?,
            &[],
        )?,
        Server::start(&build_ruff()?, &[])?,
    ];
    // A round takes all files in turn, so that no branch predictor learns one.
    let mut best = vec![[f64::INFINITY; 2]; files.len()];
    for _ in 0..rounds {
        for (index, server) in servers.iter_mut().enumerate() {
            for ((path, _), best) in files.iter().zip(&mut best) {
                let sample = server.parse(path)?;
                if sample.checksum == 1 {
                    best[index] = best[index].min(sample.seconds);
                }
            }
        }
    }
    let (mut count, mut megabytes, mut ours, mut theirs) = (0, 0.0, 0.0, 0.0);
    for ((path, size), best) in files.iter().zip(best) {
        if best.contains(&f64::INFINITY) {
            eprintln!("leaving out {}, which not both accept", path.display());
            continue;
        }
        (count, megabytes) = (count + 1, megabytes + *size as f64 / 1e6);
        (ours, theirs) = (ours + best[0], theirs + best[1]);
    }
    if count == 0 {
        return Err("there is no Python file that both accept".into());
    }
    let corner = format!("{count} files, {megabytes:.1} MB");
    let mut table = Table::new([&*corner, "MB/s", "against Ruff"]);
    for (name, seconds) in [("examples/python", ours), ("Ruff", theirs)] {
        let figures = (megabytes / seconds, theirs / seconds);
        table.row([
            name.to_owned(),
            format!("{:.0}", figures.0),
            format!("{:.2}", figures.1),
        ]);
    }
    table.print();
    Ok(())
}
