//! The trees and the examples on real files, each beside a peer that builds something like it.
//!
//! The programs are in `real/`. With the argument `census`, a program sums up what it has built, and
//! the two of a pair must agree. The timed runs only build and drop.

use crate::contenders::{self, Builder};
use crate::derive::Workload;
use crate::system::{self, Server, command, run, work, write};
use crate::table::Table;
use crate::{Result, tools};
use std::fs;
use std::path::{Path, PathBuf};

/// This Debian package has the three JSON files as its test data.
const JSON_PACKAGE: &str = "golang-github-valyala-fastjson-dev";
const JSON_FOLDER: &str = "usr/share/gocode/src/github.com/valyala/fastjson/testdata";
const JSON_FILES: [&str; 3] = ["canada.json", "citm_catalog.json", "twitter.json"];

const SQLITE_MANIFEST: &str = r#"[package]
name = "sqlite"
edition = "2024"
[workspace]
[dependencies]
libsqlite3-sys = { version = "=0.41.0", default-features = false }
"#;

/// A pair that has used so much time on a file sits out the remaining rounds.
const PATIENCE_SECONDS: f64 = 10.0;

/// Downloads the usual files, unless the cache has them.
fn usual_files() -> Result<PathBuf> {
    let folder = system::cache()?.join("files");
    if folder.join("sqlite3.c").exists() {
        return Ok(folder);
    }
    eprintln!("downloading the files to {}", folder.display());
    let scratch = work("download")?;
    write(&scratch.join("Cargo.toml"), SQLITE_MANIFEST)?;
    write(&scratch.join("src/lib.rs"), "")?;
    run(command(&scratch, "apt-get -qq download").arg(JSON_PACKAGE))?;
    for (archive, _) in tools::files_in(&scratch, &[".deb"])? {
        run(command(&scratch, "dpkg-deb --extract").args([&archive, "."]))?;
    }
    run(&mut command(&scratch, "cargo vendor --quiet"))?;
    fs::create_dir_all(&folder)?;
    for file in JSON_FILES {
        fs::copy(scratch.join(JSON_FOLDER).join(file), folder.join(file))?;
    }
    let sqlite = scratch.join("vendor/libsqlite3-sys/sqlite3/sqlite3.c");
    fs::copy(sqlite, folder.join("sqlite3.c"))?;
    fs::remove_dir_all(scratch)?;
    Ok(folder)
}

fn preprocess(name: &str, source: &Path) -> Result<PathBuf> {
    let folder = work("inputs")?;
    let output = folder.join(name).with_extension("i");
    run(command(&folder, "gcc -E -P -o").args([&output, source]))?;
    Ok(output)
}

pub fn run_all(folder: Option<PathBuf>, rounds: usize) -> Result<()> {
    let folder = folder.map_or_else(usual_files, Ok)?;
    let json = tools::files_in(&folder, &[".json"])?;
    let mut c = tools::files_in(&folder, &[".c"])?;
    for (name, path) in &mut c {
        *path = preprocess(name, path)?;
    }
    if json.is_empty() && c.is_empty() {
        return Err(format!("{} has no .json or .c file", folder.display()).into());
    }
    let mut builder = Builder::new()?;
    if !json.is_empty() {
        let main = include_str!("../real/typed_tree.rs");
        let ours = builder.build_tree("typed", Workload::Json, &work("real-tree")?, main)?;
        let theirs = contenders::build_peer_of("real-tape", include_str!("../real/tape.rs"))?;
        let pair = [("typed tree", ours), ("simd-json, tape", theirs)];
        compare(&pair, &json, rounds)?;

        let ours = builder.build_example("json", include_str!("../real/example_json.rs"))?;
        let theirs = contenders::build_peer_of("real-values", include_str!("../real/values.rs"))?;
        let pair = [("examples/json", ours), ("simd-json, borrowed", theirs)];
        compare(&pair, &json, rounds)?;
    }
    if !c.is_empty() {
        let ours = builder.build_example("c", contenders::EXAMPLE_C_MAIN)?;
        let theirs = contenders::build_peer_of("real-c", include_str!("../real/tree_sitter.rs"))?;
        compare(&[("examples/c", ours), ("tree-sitter", theirs)], &c, rounds)?;
    }
    Ok(())
}

/// Ours and the peer, each with its name and its program.
type Pair = [(&'static str, PathBuf); 2];

fn compare(pair: &Pair, files: &[(String, PathBuf)], rounds: usize) -> Result<()> {
    let [(ours, our_program), (theirs, their_program)] = pair;
    let mut table = Table::new(["MB/s", "MB", ours, theirs, "ratio"]);
    for (name, path) in files {
        let census = |program| Server::start(program, &["census"])?.parse(path);
        if census(our_program)?.checksum != census(their_program)?.checksum {
            return Err(format!("on {name}, `{ours}` disagrees with `{theirs}`").into());
        }
        let mut servers = [
            Server::start(our_program, &[])?,
            Server::start(their_program, &[])?,
        ];
        let (mut best, mut total) = ([f64::INFINITY; 2], 0.0);
        for _ in 0..rounds.max(1) {
            for (server, best) in servers.iter_mut().zip(&mut best) {
                let seconds = server.parse(path)?.seconds;
                (*best, total) = (best.min(seconds), total + seconds);
            }
            if total > PATIENCE_SECONDS {
                break;
            }
        }
        let megabytes = fs::metadata(path)?.len() as f64 / 1e6;
        table.row([
            name.clone(),
            format!("{megabytes:.1}"),
            format!("{:.1}", megabytes / best[0]),
            format!("{:.1}", megabytes / best[1]),
            format!("{:.2}", best[1] / best[0]),
        ]);
    }
    table.print();
    Ok(())
}
