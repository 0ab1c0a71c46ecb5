//! Finds the specs, and names their modules.
//!
//! Included grammars are found by their `%include` lines alone, so that a run with nothing to do
//! reads no grammar in earnest.

use super::cargo;
use crate::files::{self, ownership::CODE_MARK};
use crate::pipeline::specs::{Kind, Specs, is_textbook, order_by};
use oxyacc_syntax::util::order::Order;
use std::fs;
use std::path::{Component, Path, PathBuf};

#[derive(Debug)]
pub struct Module {
    /// What `include_generated!` takes. It may have slashes.
    pub name: String,
    pub specs: Specs,
    /// The name and text of a file, under `OUT_DIR`, that `include_generated!` finds by another name.
    pub alias: Option<(String, String)>,
}

impl Module {
    /// The file, under `OUT_DIR`, that `include_generated!` finds by the module's name.
    pub fn root(&self) -> String {
        format!("{}.rs", self.name)
    }
}

pub fn modules(
    dirs: &[PathBuf],
    explicit: &[(String, Vec<PathBuf>)],
    out_dir: &Path,
) -> Result<Vec<Module>, String> {
    let (mut modules, mut taken) = (Vec::new(), Vec::new());
    for (name, paths) in explicit {
        modules.push(declared(name, paths)?);
        for path in paths {
            taken.push(files::resolve(path));
        }
    }
    let is_unsaid = dirs.is_empty() && explicit.is_empty();
    let usual = &[PathBuf::from("src")];
    for dir in if is_unsaid { usual } else { dirs } {
        watch(dir, out_dir);
        let paired = &Specs::pair(&whole_specs(&specs_under(dir)?, &taken))?;
        for specs in paired {
            modules.push(named(specs, paired, dir));
        }
    }
    modules.order_by(|one, other| one.name.cmp(&other.name));
    let mut rest = &modules[..];
    while let [one, later @ ..] = rest {
        if let [Module { name, specs, .. }, ..] = later
            && *name == one.name
        {
            return Err(name_clash(one.specs.principal(), specs.principal(), name));
        }
        rest = later;
    }
    Ok(modules)
}

fn declared(name: &str, paths: &[PathBuf]) -> Result<Module, String> {
    let mut parts = Path::new(name).components();
    if name.is_empty() || !parts.all(|part| matches!(part, Component::Normal(_))) {
        return Err(format!("`{name}` cannot name a module's file"));
    }
    let (specs, name, alias) = (Specs::new(paths)?, name.to_owned(), None);
    Ok(Module { name, specs, alias })
}

/// Those that are neither `taken` nor included by another.
fn whole_specs(found: &[PathBuf], taken: &[PathBuf]) -> Vec<PathBuf> {
    let (mut taken, mut whole) = (taken.to_vec(), Vec::new());
    for path in found {
        let Ok(text) = &fs::read(path) else { continue };
        for part in &included_by(path, &String::from_utf8_lossy(text)) {
            taken.push(files::resolve(part));
        }
    }
    for path in found {
        if !taken.contains(&files::resolve(path)) {
            whole.push(path.clone());
        }
    }
    whole
}

pub fn name_clash(one: &Path, other: &Path, name: &str) -> String {
    let (one, other) = (one.display(), other.display());
    format!("`{one}` and `{other}` both make a module `{name}`")
}

/// The other files that a grammar includes. They are parts of it, and no modules of their own.
pub fn included_by(spec: &Path, text: &str) -> Vec<PathBuf> {
    let mut paths = Vec::new();
    for line in text.lines() {
        if let Some(rest) = line.trim_start().strip_prefix("%include")
            && let Some(name) = rest.split('"').nth(1)
            && let path = spec.with_file_name(name)
            && files::resolve(&path) != files::resolve(spec)
        {
            paths.push(path);
        }
    }
    paths
}

/// A stem that is unique names the module, and its path is an alias. Otherwise the path names it,
/// and the stem gives an error that lists the choices.
fn named(specs: &Specs, all: &[Specs], dir: &Path) -> Module {
    let (stem, long, mut namesakes) = (&specs.stem(), &long_name(specs, dir), Vec::new());
    for other in all {
        if other.stem() == *stem {
            namesakes.push(long_name(other, dir));
        }
    }
    let (name, other, code) = if namesakes.len() == 1 {
        let file = format!("/{stem}.rs");
        (
            stem,
            long,
            format!("include!(concat!(env!(\"OUT_DIR\"), {file:?}));"),
        )
    } else {
        let message = format!("several specs are called `{stem}`: name one of {namesakes:?}");
        (long, stem, format!("compile_error!({message:?});"))
    };
    let alias = (format!("{other}.rs"), format!("{CODE_MARK}.\n{code}\n"));
    let (name, specs) = (name.clone(), specs.clone());
    let alias = (!namesakes.contains(stem)).then_some(alias);
    Module { name, specs, alias }
}

/// The path from `dir`, with slashes and without an ending.
fn long_name(specs: &Specs, dir: &Path) -> String {
    let path = &specs.principal().with_extension("");
    let mut name = String::new();
    for part in path.strip_prefix(dir).unwrap_or(path) {
        name += if name.is_empty() { "" } else { "/" };
        name += &part.to_string_lossy();
    }
    name
}

/// Has Cargo watch for new specs.
fn watch(root: &Path, out_dir: &Path) {
    cargo::watch(root);
    let (real_root, out_dir) = (&files::resolve(root), &files::resolve(out_dir));
    // Cargo watches a folder only with all that is under it.
    if out_dir.starts_with(real_root) && out_dir != real_root {
        cargo::warn(&format!(
            "`{}` holds Cargo's target folder, so watching it for new specs makes every build run the script; \
             give `dir` a folder of the specs' own, or name them with `module`",
            root.display()
        ));
    }
}

/// Hidden files, such as editors' locks, are passed over.
fn specs_under(root: &Path) -> Result<Vec<PathBuf>, String> {
    let (mut specs, mut seen, mut to_visit) = (Vec::new(), Vec::new(), Vec::new());
    let (mut passed_over, mut has_grammar) = (None, false);
    to_visit.push(root.to_owned());
    while let Some(dir) = &to_visit.pop() {
        let real = &files::resolve(dir);
        if seen.contains(real) || dir.join("CACHEDIR.TAG").exists() {
            continue;
        }
        seen.push(real.clone());
        for path in &visible_entries(dir)? {
            match Kind::of(path) {
                _ if path.is_dir() => to_visit.push(path.clone()),
                Some(kind) => {
                    specs.push(path.clone());
                    has_grammar |= matches!(kind, Kind::Grammar);
                }
                None if is_textbook(path) => passed_over = Some(path.clone()),
                None => {}
            }
        }
    }
    if let (Some(path), false) = (&passed_over, has_grammar) {
        let path = path.display();
        cargo::warn(&format!(
            "`{path}` makes no module: `oxyacc transform {path}` prints it as a .y grammar"
        ));
    }
    if specs.is_empty() {
        let root = root.display();
        cargo::warn(&format!("there is no .y or .l file under `{root}`"));
    }
    Ok(specs)
}

pub fn visible_entries(dir: &Path) -> Result<Vec<PathBuf>, String> {
    let mut paths = Vec::new();
    if let Err(error) = &add_entries(dir, &mut paths) {
        let (dir, reason) = (dir.display(), files::reason(error));
        return Err(format!("cannot read `{dir}`: {reason}"));
    }
    order_by(&mut paths, Path::file_name);
    Ok(paths)
}

fn add_entries(dir: &Path, paths: &mut Vec<PathBuf>) -> std::io::Result<()> {
    for entry in &mut fs::read_dir(dir)? {
        let entry = &entry?;
        if !matches!(entry.file_name().as_encoded_bytes(), [b'.', ..]) {
            paths.push(entry.path());
        }
    }
    Ok(())
}
