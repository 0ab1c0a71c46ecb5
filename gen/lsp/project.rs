//! Finds the modules around a file: which grammar goes with which lexer, and with what settings.
//!
//! Running the build script would run the user's code, so the script is only read, and only the
//! calls whose arguments are literals count. Specs that it does not build pair by their stems.

use super::files::Files;
use crate::build::discover::{included_by, visible_entries};
use crate::files::resolve;
use crate::pipeline::specs::{Kind, is_textbook};
use crate::pipeline::{Options, Specs, tidy};
use oxyacc_syntax::code::tree::Syntax;
use oxyacc_syntax::spec::lex::action::unescape;
use oxyacc_syntax::util::text::is_among;
use std::collections::VecDeque;
use std::path::{Path, PathBuf};

/// An editor's root may be a home folder, so a search for specs stops after this many entries.
const MOST_ENTRIES: usize = 20_000;

#[derive(Clone, Debug, Default)]
pub struct Module {
    pub specs: Specs,
    pub options: Options,
    /// The name that the build script gives it, if it does.
    pub name: Option<String>,
    /// The folder of the package whose build script generates it.
    pub package: Option<PathBuf>,
    /// Its specs, and what they include.
    pub paths: Vec<PathBuf>,
}

/// One `Build` of a build script.
#[derive(Default)]
struct Build {
    dirs: Vec<PathBuf>,
    modules: Vec<Module>,
    options: Options,
}

/// The modules of the project that an open file is in. At least one has the file, if it is a spec.
pub fn modules_around(path: &Path, roots: &[PathBuf], files: &Files) -> Vec<Module> {
    let has_path = |modules: &[Module]| modules.iter().any(|it| it.has(path));
    let (mut modules, package) = (Vec::<Module>::new(), package_of(path));
    if let Some(package) = package {
        for build in builds(&files.text(&package.join("build.rs")).plain, package) {
            modules.extend(build.modules(package, files));
        }
    }
    if !has_path(&modules) && path.is_absolute() {
        let root = roots.iter().find(|it| path.starts_with(it));
        let root = root
            .map(PathBuf::as_path)
            .or(package)
            .or(path.parent())
            .unwrap_or(path);
        let mut paths = specs_under(root, path.parent().unwrap_or(root), files);
        paths.retain(|it| package_of(it) == package && !modules.iter().any(|built| built.has(it)));
        remove_parts(&mut paths, files);
        let home = |it: &Path| {
            let mut folders = it.ancestors().take_while(|it| it.starts_with(root));
            let sources = folders.find(|it| it.ends_with("src"));
            sources.or(it.parent()).map(Path::to_owned)
        };
        paths.sort_by_cached_key(|it| home(it));
        for neighbours in paths.chunk_by(|one, other| home(one) == home(other)) {
            modules.extend(paired(neighbours, files));
        }
    }
    if !has_path(&modules) && !is_textbook(path) {
        let kind = |it: &Path| Kind::of_named(it).or(files.kinds.get(it).copied());
        let specs = Specs::by_kind(&[path.to_owned()], &kind);
        modules.extend(specs.map(|it| Module::new(it, files)));
    }
    modules
}

pub fn package_of(path: &Path) -> Option<&Path> {
    let mut folders = path.ancestors().filter(|it| it.is_absolute());
    folders.find(|it| it.join("Cargo.toml").is_file())
}

impl Module {
    fn new(specs: Specs, files: &Files) -> Self {
        let mut paths: Vec<_> = specs.paths().map(Path::to_owned).collect();
        let mut seen: Vec<_> = paths.iter().map(|it| resolve(it)).collect();
        let mut unread = Vec::from_iter(specs.grammar.clone());
        while let Some(path) = unread.pop() {
            for part in parts_of(&path, files) {
                if !seen.contains(&resolve(&part)) {
                    seen.push(resolve(&part));
                    paths.push(part.clone());
                    unread.push(part);
                }
            }
        }
        Self {
            specs,
            paths,
            ..Self::default()
        }
    }

    pub fn has(&self, path: &Path) -> bool {
        self.paths.iter().any(|it| it == path)
    }
}

impl Build {
    fn modules(mut self, package: &Path, files: &Files) -> Vec<Module> {
        if self.dirs.is_empty() && self.modules.is_empty() {
            self.dirs.push(package.join("src"));
        }
        let named = |it: &Module| Module {
            name: it.name.clone(),
            ..Module::new(it.specs.clone(), files)
        };
        let mut modules: Vec<_> = self.modules.iter().map(named).collect();
        for dir in &self.dirs {
            let mut paths = specs_under(dir, dir, files);
            remove_parts(&mut paths, files);
            paths.retain(|path| !modules.iter().any(|it| it.has(path)));
            modules.extend(paired(&paths, files));
        }
        for module in &mut modules {
            (module.options, module.package) = (self.options.clone(), Some(package.to_owned()));
        }
        modules
    }
}

/// Each call of `build` or `Build::new` starts a build, and the methods after it belong to that.
fn builds(script: &str, package: &Path) -> Vec<Build> {
    let (code, mut builds) = (Syntax::new(script), Vec::new());
    for at in code.all().filter(|&at| code.text(at + 1) == "(") {
        let is_method = code.previous(at) == ".";
        if code.text(at) == "build" && !is_method || code.text(at.wrapping_sub(3)) == "Build" {
            builds.push(Build::default());
        }
        let words = || code.inside(at + 1).map(|at| code.text(at));
        let is_literal =
            words().all(|it| it.starts_with('"') || is_among("[ ] , & vec ! true", it));
        let Some(build) = builds.last_mut().filter(|_| is_method && is_literal) else {
            continue;
        };
        let path = |name: &String| tidy(&package.join(name));
        let strings = Vec::from_iter(words().filter_map(unescape));
        match (code.text(at), &strings[..]) {
            ("dir", [dir]) => build.dirs.push(path(dir)),
            ("module", [name, specs @ ..]) => {
                let specs = Specs::new(&Vec::from_iter(specs.iter().map(path)));
                build.modules.extend(specs.map(|specs| Module {
                    specs,
                    name: Some(name.clone()),
                    ..Module::default()
                }));
            }
            ("define", [name, value]) => build.options.defines.push((name.clone(), value.clone())),
            ("warnings", [list]) => _ = build.options.warnings.set(list),
            ("no_actions", []) => build.options.no_actions = true,
            _ => {}
        }
    }
    builds
}

/// Namesakes that cannot be paired are left out, and each is then read alone.
fn paired(paths: &[PathBuf], files: &Files) -> Vec<Module> {
    let mut paths = paths.to_vec();
    paths.sort_by(|one, other| one.file_stem().cmp(&other.file_stem()));
    let namesakes = paths.chunk_by(|one, other| one.file_stem() == other.file_stem());
    let specs = namesakes.flat_map(|it| Specs::pair(it).unwrap_or_default());
    specs.map(|it| Module::new(it, files)).collect()
}

pub fn parts_of(path: &Path, files: &Files) -> Vec<PathBuf> {
    let parts = included_by(path, &files.text(path).plain);
    parts.iter().map(|it| tidy(it)).collect()
}

/// An included grammar is no module of its own.
fn remove_parts(paths: &mut Vec<PathBuf>, files: &Files) {
    let parts = paths.iter().flat_map(|it| parts_of(it, files));
    let parts: Vec<_> = parts.map(|it| resolve(&it)).collect();
    paths.retain(|it| parts.is_empty() || !parts.contains(&resolve(it)));
}

/// Those that have not been saved yet are among them. The search starts in `nearest`.
fn specs_under(root: &Path, nearest: &Path, files: &Files) -> Vec<PathBuf> {
    let open = files.buffers.keys().filter(|it| it.starts_with(root));
    let mut paths: Vec<_> = open.cloned().collect();
    let mut unread = VecDeque::from([nearest, root].map(Path::to_owned));
    let mut seen = Vec::new();
    while let Some(dir) = unread.pop_front().filter(|_| paths.len() < MOST_ENTRIES) {
        let real = resolve(&dir);
        if seen.contains(&real) || dir != nearest && dir.join("CACHEDIR.TAG").exists() {
            continue;
        }
        seen.push(real);
        for path in visible_entries(&dir).unwrap_or_default() {
            unread.extend(path.is_dir().then(|| path.clone()));
            paths.push(path);
        }
    }
    paths.retain(|it| Kind::of(it).is_some() && !it.is_dir());
    paths.sort();
    paths.dedup();
    paths
}
