//! Finds the specs, and names their modules.
//!
//! Included grammars are found by their `%include` lines alone, so that a run with nothing to do
//! reads no grammar in earnest.

use super::cargo;
use crate::files::{self, ownership::CODE_MARK};
use crate::pipeline::specs::{Kind, Specs, is_textbook};
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::order::Order;
use std::fs;
use std::path::{Component, Path, PathBuf};

#[derive(Debug)]
pub struct Module {
    /// What `include_generated!` takes. It may have slashes.
    pub name: String,
    pub specs: Specs,
    /// For specs in a subfolder whose stem is unique, the path that names them too.
    alias: Option<String>,
    /// For specs whose stem is not unique, that stem and all modules that have it.
    namesakes: Option<(String, Vec<String>)>,
}

impl Module {
    fn new(name: String, specs: Specs) -> Self {
        Self {
            name,
            specs,
            alias: None,
            namesakes: None,
        }
    }

    /// The file, under `OUT_DIR`, that `include_generated!` finds by the module's name.
    pub fn root(&self) -> String {
        format!("{}.rs", self.name)
    }

    /// The files, under `OUT_DIR`, that `include_generated!` finds by the module's other names.
    pub fn aliases(&self) -> impl Iterator<Item = (String, String)> {
        let alias = self.alias.iter().map(|alias| {
            let file = format!("/{}", self.root());
            let code = format!("{CODE_MARK}.\ninclude!(concat!(env!(\"OUT_DIR\"), {file:?}));\n");
            (format!("{alias}.rs"), code)
        });
        let ambiguous = self.namesakes.iter().map(|(stem, names)| {
            let message = format!("several specs are called `{stem}`: name one of {names:?}");
            let code = format!("{CODE_MARK}.\ncompile_error!({message:?});\n");
            (format!("{stem}.rs"), code)
        });
        alias.chain(ambiguous)
    }
}

pub fn modules(
    dirs: &[PathBuf],
    explicit: &[(String, Vec<PathBuf>)],
    out_dir: &Path,
) -> Result<Vec<Module>, String> {
    let mut modules = Vec::new();
    for (name, paths) in explicit {
        let mut parts = Path::new(name).components();
        if name.is_empty() || !parts.all(|part| matches!(part, Component::Normal(_))) {
            return Err(format!("`{name}` cannot name a module's file"));
        }
        modules.push(Module::new(name.clone(), Specs::new(paths)?));
    }
    let taken =
        (explicit.iter().concat_map(|(_, paths)| paths)).map_vec(|path| files::resolve(path));
    let usual = [PathBuf::from("src")];
    let is_unsaid = dirs.is_empty() && explicit.is_empty();
    for dir in if is_unsaid { &usual[..] } else { dirs } {
        let mut paths = specs_under(dir, out_dir)?;
        if paths.is_empty() {
            let dir = dir.display();
            cargo::warn(&format!("there is no .y or .l file under `{dir}`"));
        }
        let mut parts = Vec::new();
        for path in &paths {
            let text = fs::read(path).unwrap_or_default();
            for part in included_by(path, &String::from_utf8_lossy(&text)) {
                parts.push(files::resolve(&part));
            }
        }
        paths.retain(|path| {
            [&taken, &parts]
                .iter()
                .all(|list| !list.contains(&files::resolve(path)))
        });
        modules.push_all(named(Specs::pair(&paths)?, dir));
    }
    modules.order_by(|one, other| one.name.cmp(&other.name));
    match modules.windows(2).find(|pair| pair[0].name == pair[1].name) {
        Some([one, other]) => Err(name_clash(
            one.specs.principal(),
            other.specs.principal(),
            &one.name,
        )),
        _ => Ok(modules),
    }
}

pub fn name_clash(one: &Path, other: &Path, name: &str) -> String {
    let (one, other) = (one.display(), other.display());
    format!("`{one}` and `{other}` both make a module `{name}`")
}

/// The other files that a grammar includes. They are parts of it, and no modules of their own.
pub fn included_by(spec: &Path, text: &str) -> Vec<PathBuf> {
    let names = text.lines().filter_map(|line| {
        line.trim_start()
            .strip_prefix("%include")?
            .split('"')
            .nth(1)
    });
    let paths = names.map(|name| spec.with_file_name(name));
    paths.filter_vec(|path| files::resolve(path) != files::resolve(spec))
}

fn named(paired: Vec<Specs>, dir: &Path) -> Vec<Module> {
    let long_name = |specs: &Specs| {
        let path = specs.principal().with_extension("");
        let parts = path.strip_prefix(dir).unwrap_or(&path).iter();
        let parts = parts.map_vec(|part| part.to_string_lossy());
        parts.join("/")
    };
    let module = |specs: &Specs| {
        let (stem, long) = (specs.stem(), long_name(specs));
        let namesakes = paired.iter().filter(|other| other.stem() == stem);
        let namesakes = namesakes.map_vec(long_name);
        if namesakes.len() == 1 {
            Module {
                alias: (long != stem).then_some(long),
                ..Module::new(stem, specs.clone())
            }
        } else {
            Module {
                namesakes: (!namesakes.contains(&stem)).then_some((stem, namesakes)),
                ..Module::new(long, specs.clone())
            }
        }
    };
    paired.iter().map_vec(module)
}

/// Also has Cargo watch for new ones. Hidden files, such as editors' locks, are passed over.
fn specs_under(root: &Path, out_dir: &Path) -> Result<Vec<PathBuf>, String> {
    cargo::watch(root);
    let (real_root, out_dir) = (files::resolve(root), files::resolve(out_dir));
    // Cargo watches a folder only with all that is under it.
    if out_dir.starts_with(&real_root) && out_dir != real_root {
        cargo::warn(&format!(
            "`{}` holds Cargo's target folder, so watching it for new specs makes every build run the script; \
             give `dir` a folder of the specs' own, or name them with `module`",
            root.display()
        ));
    }
    let (mut specs, mut seen, mut passed_over) = (Vec::new(), Vec::new(), None);
    let mut to_visit = vec![root.to_owned()];
    while let Some(dir) = to_visit.pop() {
        let real = files::resolve(&dir);
        if seen.contains(&real) || dir.join("CACHEDIR.TAG").exists() {
            continue;
        }
        seen.push(real);
        for path in visible_entries(&dir)? {
            if path.is_dir() {
                to_visit.push(path);
            } else if Kind::of(&path).is_some() {
                specs.push(path);
            } else if is_textbook(&path) {
                passed_over = Some(path);
            }
        }
    }
    if let Some(path) = passed_over
        && !specs.iter().any(|it| Kind::of(it) == Some(Kind::Grammar))
    {
        let path = path.display();
        cargo::warn(&format!(
            "`{path}` makes no module: `oxyacc transform {path}` prints it as a .y grammar"
        ));
    }
    Ok(specs)
}

pub fn visible_entries(dir: &Path) -> Result<Vec<PathBuf>, String> {
    let unreadable = |error| format!("cannot read `{}`: {}", dir.display(), files::reason(&error));
    let mut paths = Vec::new();
    for entry in fs::read_dir(dir).map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        if !entry.file_name().as_encoded_bytes().starts_with(b".") {
            paths.push(entry.path());
        }
    }
    paths.order();
    Ok(paths)
}
