//! A debug build of a calculator project from nothing, downloads apart.

use crate::Result;
use crate::system::{Usage, command, measure, oxyacc, run, work, write};
use crate::table::Table;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

pub fn run_all() -> Result<()> {
    let (theirs, ours) = (lalrpop_project()?, oxyacc_project("cold-oxyacc")?);
    let plain = without_profile(oxyacc_project("cold-oxyacc-plain")?)?;
    let mut table = Table::new([
        "cold debug build",
        "crates",
        "wall s",
        "CPU s",
        "wall / LALRPOP's",
    ]);
    let mut baseline = None;
    // Cargo compiles a path dependency incrementally, which is slower the first time, and one from
    // a registry not. The project's own crate is incremental in both cases.
    let registry = r#"--config profile.dev.package."*".incremental=false"#;
    for (name, folder, flags) in [
        ("LALRPOP", &theirs, ""),
        ("oxyacc new, from a path", &ours, ""),
        ("oxyacc new, as from a registry", &ours, registry),
        ("no profile, from a path", &plain, ""),
        ("no profile, as from a registry", &plain, registry),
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

fn oxyacc_project(name: &str) -> Result<PathBuf> {
    let folder = work(name)?;
    fs::remove_dir_all(&folder)?;
    run(Command::new(oxyacc("dev")?).arg("new").arg(&folder))?;
    Ok(folder)
}

/// Takes the settings for build scripts out, which leaves a project like the README's.
fn without_profile(folder: PathBuf) -> Result<PathBuf> {
    let path = folder.join("Cargo.toml");
    let manifest = fs::read_to_string(&path)?;
    let (before, _) = (manifest.split_once("[profile.")).ok_or("the project has no profile")?;
    write(&path, &format!("{before}[workspace]\n"))?;
    Ok(folder)
}

fn lalrpop_project() -> Result<PathBuf> {
    let manifest = "[package]\nname = 'calc'\nedition = '2024'\n[workspace]\n\
        [dependencies]\nlalrpop-util = { version = '0.23', features = ['lexer', 'unicode'] }\n\
        [build-dependencies]\nlalrpop = '0.23'\n";
    let main = "lalrpop_util::lalrpop_mod!(calc);\n\
        fn main() { assert_eq!(calc::SumParser::new().parse(\"2 + 3 * 4\"), Ok(14)); }";
    let folder = work("cold-lalrpop")?;
    write(&folder.join("Cargo.toml"), manifest)?;
    write(&folder.join("build.rs"), include_str!("../peers/build.rs"))?;
    write(
        &folder.join("src/calc.lalrpop"),
        include_str!("../grammars/calc.lalrpop"),
    )?;
    write(&folder.join("src/main.rs"), main)?;
    Ok(folder)
}
