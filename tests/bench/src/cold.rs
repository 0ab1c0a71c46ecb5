//! A debug build of a calculator project from nothing, downloads apart.

use crate::Result;
use crate::system::{Usage, checkout, command, measure, run, work, write};
use crate::table::Table;
use std::fs;
use std::path::{Path, PathBuf};

pub fn run_all() -> Result<()> {
    let (ours, theirs) = (oxyacc_project()?, lalrpop_project()?);
    let mut table = Table::new([
        "cold debug build",
        "crates",
        "wall s",
        "CPU s",
        "wall / LALRPOP's",
    ]);
    let mut baseline = None;
    // Cargo compiles a path dependency incrementally, which is slower the first time.
    for (name, folder, flags) in [
        ("LALRPOP", &theirs, ""),
        ("oxyacc, from a path", &ours, ""),
        (
            "oxyacc, as from a registry",
            &ours,
            "--config build.incremental=false",
        ),
    ] {
        let usage = build(folder, flags)?;
        let baseline = *baseline.get_or_insert(usage.wall_seconds);
        table.row([
            name.to_owned(),
            count_crates(folder)?.to_string(),
            format!("{:.1}", usage.wall_seconds),
            format!("{:.1}", usage.cpu_seconds),
            format!("{:.2}", usage.wall_seconds / baseline),
        ]);
    }
    table.print();
    Ok(())
}

fn build(folder: &Path, flags: &str) -> Result<Usage> {
    run(&mut command(folder, "cargo fetch --quiet"))?;
    run(&mut command(folder, "cargo clean --quiet"))?;
    let usage = measure(&mut command(
        folder,
        &format!("cargo build --offline {flags}"),
    ))?;
    Ok(usage.ok_or(format!("{} does not build", folder.display()))?)
}

fn count_crates(folder: &Path) -> Result<usize> {
    let tree = command(folder, "cargo tree --prefix none").output()?.stdout;
    let tree = String::from_utf8_lossy(&tree);
    let crates = tree.lines().map(|line| line.trim_end_matches(" (*)"));
    Ok(crates.collect::<std::collections::BTreeSet<_>>().len())
}

fn project(name: &str, dependencies: &str) -> Result<PathBuf> {
    let folder = work(name)?;
    let package = "[package]\nname = 'calc'\nedition = '2024'\n[workspace]\n";
    write(
        &folder.join("Cargo.toml"),
        &format!("{package}{dependencies}"),
    )?;
    Ok(folder)
}

/// The README's.
fn oxyacc_project() -> Result<PathBuf> {
    let (generator, runtime) = (checkout(""), checkout("runtime"));
    let dependencies = format!(
        "[dependencies]\noxyacc-runtime = {{ path = {runtime:?} }}\n\
         [build-dependencies]\noxyacc = {{ path = {generator:?}, default-features = false }}\n"
    );
    let folder = project("cold-oxyacc", &dependencies)?;
    for file in ["build.rs", "src/calc.l", "src/calc.y", "src/main.rs"] {
        let source = checkout("tests/cases/first-page").join(file);
        write(&folder.join(file), &fs::read_to_string(source)?)?;
    }
    Ok(folder)
}

fn lalrpop_project() -> Result<PathBuf> {
    let dependencies = "[dependencies]\nlalrpop-util = { version = '0.23', features = ['lexer', 'unicode'] }\n\
        [build-dependencies]\nlalrpop = '0.23'\n";
    let main = "lalrpop_util::lalrpop_mod!(calc);\n\
        fn main() { assert_eq!(calc::SumParser::new().parse(\"2 + 3 * 4\"), Ok(14)); }";
    let folder = project("cold-lalrpop", dependencies)?;
    write(&folder.join("build.rs"), include_str!("../peers/build.rs"))?;
    write(
        &folder.join("src/calc.lalrpop"),
        include_str!("../grammars/calc.lalrpop"),
    )?;
    write(&folder.join("src/main.rs"), main)?;
    Ok(folder)
}
