//! The API for build scripts.
//!
//! `discover` finds the modules, and each is generated unless its `record` shows that nothing has
//! changed. Code goes only to `OUT_DIR`, which other `Build`s and the script itself write to as well,
//! so a file there is replaced or removed only if it is known to be the module's.

mod cargo;
mod claims;
pub(crate) mod discover;
mod record;

use crate::files::{self, ownership};
use crate::pipeline::{Options, Pipeline, Wanted};
use claims::{Claim, Claims};
use discover::Module;
use oxyacc_report::render::render;
use oxyacc_syntax::util::iter::Gather;
use record::{Record, Role};
use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};

/// Generates a module for every grammar and lexer under `src/`, paired by file stem.
///
/// This is all that most build scripts need. `src/calc.y` and `src/calc.l` become the module that
/// `oxyacc_runtime::include_generated!("calc")` brings in. [`Build`] is the configurable form.
///
/// ```no_run
/// // In the `main` of build.rs:
/// oxyacc::build();
/// ```
///
/// If a spec has a fault, this prints the diagnostics and ends the process with status 1.
pub fn build() {
    Build::new().run();
}

/// Generates modules from a build script, with settings.
///
/// The settings hold for all modules of one `Build`. A script may run several.
///
/// ```no_run
/// oxyacc::Build::new()
///     .module("query", ["src/query.y", "src/sql.l"])
///     .module("schema", ["src/schema.y", "src/sql.l"])
///     .define("lr.type", "ielr")
///     .warnings("all,error")
///     .report_dir("target/reports")
///     .run();
/// ```
#[derive(Clone, Debug, Default)]
pub struct Build {
    dirs: Vec<PathBuf>,
    modules: Vec<(String, Vec<PathBuf>)>,
    options: Options,
    warnings: Vec<String>,
    report_dir: Option<PathBuf>,
    html_dir: Option<PathBuf>,
}

/// Why a [`Build`] failed. Both `Display` and `Debug` give the diagnostics, with their source lines.
pub struct BuildError(String);

impl Build {
    /// A build of the specs under `src/`, unless [`dir`](Self::dir) or [`module`](Self::module)
    /// names others.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds every spec in this folder and its subfolders, except those of a [`module`](Self::module).
    ///
    /// Specs pair by file stem, and the stem names the module. So does the path from this folder
    /// (`sql/parser`), which is the only name where several folders have the same stem.
    pub fn dir(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.dirs.push(path.as_ref().to_owned());
        self
    }

    /// Adds the module `name`, made of a grammar, a lexer or both. A spec may serve many modules.
    pub fn module<P: AsRef<Path>>(
        &mut self,
        name: &str,
        specs: impl IntoIterator<Item = P>,
    ) -> &mut Self {
        let paths = specs.into_iter().map(|path| path.as_ref().to_owned());
        self.modules.push((name.to_owned(), paths.collect_vec()));
        self
    }

    /// As `%define name value` in each grammar, and `-Dname=value` on the command line.
    pub fn define(&mut self, name: &str, value: &str) -> &mut Self {
        (self.options.defines).push((name.to_owned(), value.to_owned()));
        self
    }

    /// As `-W` on the command line: `"all"`, `"error"`, `"no-other,error=conflicts-rr"`.
    pub fn warnings(&mut self, categories: &str) -> &mut Self {
        self.warnings.push(categories.to_owned());
        self
    }

    /// Whether to drop all user code and types, as `--no-actions` does.
    pub fn no_actions(&mut self, yes: bool) -> &mut Self {
        self.options.no_actions = yes;
        self
    }

    /// Writes each module's `-v` report to `NAME.output` in this folder, even if the build fails.
    ///
    /// A report that cannot be written, or would replace a file that oxyacc did not write, is a warning.
    pub fn report_dir(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.report_dir = Some(path.as_ref().to_owned());
        self
    }

    /// Writes each module's HTML report to `NAME.html` in this folder, even if the build fails.
    ///
    /// This needs the feature `html`.
    #[cfg(feature = "html")]
    pub fn html_dir(&mut self, path: impl AsRef<Path>) -> &mut Self {
        self.html_dir = Some(path.as_ref().to_owned());
        self
    }

    /// As [`try_run`](Self::try_run), but prints a failure and ends the process with status 1.
    pub fn run(&self) {
        if let Err(error) = self.try_run() {
            eprintln!("{error}");
            std::process::exit(1);
        }
    }

    /// Generates the modules in `OUT_DIR`, and tells Cargo of warnings and of the files to watch.
    ///
    /// # Errors
    ///
    /// If a spec has a fault, or a file cannot be read or written. A module that fails leaves no
    /// code behind, and the others are still generated.
    pub fn try_run(&self) -> Result<(), BuildError> {
        let mut failures = String::new();
        if let Err(message) = &self.update_all(&mut failures) {
            failures = plain(message);
        }
        match failures.is_empty() {
            true => Ok(()),
            false => Err(BuildError(failures)),
        }
    }

    /// Fails if it gets to no module.
    fn update_all(&self, failures: &mut String) -> Result<(), String> {
        let Some(out_dir) = &cargo::out_dir() else {
            return Err("OUT_DIR is not set: call this from build.rs".to_owned());
        };
        let options = &mut self.options.clone();
        for list in &self.warnings {
            options.warnings.set(list)?;
        }
        let claims = &mut Claims::lock();
        record::remove_orphans(out_dir, claims);
        for module in &discover::modules(&self.dirs, &self.modules, out_dir)? {
            if let Err(text) = &self.update(module, options, out_dir, claims) {
                *failures += text;
            }
        }
        Ok(())
    }

    /// Cargo runs the script after any edit in a watched folder, so most runs have nothing to do.
    fn update(
        &self,
        module: &Module,
        options: &Options,
        out_dir: &Path,
        claims: &mut Claims,
    ) -> Result<(), String> {
        let claim = Claim::new(module, options, out_dir);
        (claims.make_way(&claim, &module.name)).map_err(|it| plain(&it))?;
        let (report, html) = (&self.report_dir, &self.html_dir);
        let settings = format!("{module:?} {options:?} {out_dir:?} {report:?} {html:?}");
        let (old, new) = (
            &Record::load(out_dir, &module.name),
            &mut Record::new(out_dir, &settings),
        );
        if old.is_fresh(new) {
            for spec in &old.paths(Role::Spec) {
                cargo::watch(spec);
            }
            cargo::warn(&old.warnings);
            claims.add(claim, old);
            return Ok(());
        }
        let result = match self.generate(module, options, out_dir, new) {
            Ok(code) => write_code(module, &code, old, new, claims).map_err(|it| plain(&it)),
            Err(said) => Err(said),
        };
        match result {
            Ok(()) => claims.add(claim, new),
            Err(_) => new.remove_code(claims),
        }
        old.remove_code(claims);
        result
    }

    /// Writes the reports, and gives the names and texts of the module's Rust files.
    fn generate(
        &self,
        module: &Module,
        options: &Options,
        out_dir: &Path,
        record: &mut Record,
    ) -> Result<Vec<(String, String)>, String> {
        let wanted = Wanted {
            code: true,
            report: self.report_dir.is_some(),
            html: self.html_dir.is_some(),
            ..Wanted::default()
        };
        let mut pipeline = Pipeline::new(options, record);
        let products = pipeline.run(&module.specs, wanted);
        let mut said = render(&pipeline.diagnostics.list, &pipeline.sources, false);
        let code = (products.module).map(|code| code.split_files(&pipeline.sources, &module.name));

        let reports = [
            (&products.report, &self.report_dir, "output"),
            (&products.html, &self.html_dir, "html"),
        ];
        for &(text, dir, ending) in &reports {
            let Some(text) = text else { continue };
            // A report that only `%verbose` asked for goes to `OUT_DIR`.
            let dir = dir.as_deref().unwrap_or(out_dir);
            let path = &dir.join(format!("{}.{ending}", module.name));
            // One that is not written is recorded too, so that the next run tries again.
            record.add(Role::Other, path, text.as_bytes());
            match &write_report(path, text) {
                Ok(()) if said.is_empty() => {}
                Ok(()) => said += &format!("see {}\n", path.display()),
                Err(cause) => cargo::warn(&format!("no report: {cause}")),
            }
        }
        let Some(code) = code else { return Err(said) };
        cargo::warn(&said);
        record.warnings = said;
        Ok(code)
    }
}

fn write_report(path: &Path, text: &str) -> Result<(), String> {
    ownership::refuse_spec(path)?;
    ownership::refuse_foreign(path)?;
    write(path, text)
}

/// Writes the module's files, its alias and its new record.
fn write_code(
    module: &Module,
    code: &[(String, String)],
    old: &Record,
    new: &mut Record,
    claims: &Claims,
) -> Result<(), String> {
    // A script may rework the code that it was given, and that is still the module's.
    let may_replace = |path: &PathBuf| match old.paths(Role::Code).contains(path) {
        true => Ok(()),
        false => ownership::refuse_foreign(path),
    };
    // The other files are in folders of the module's own.
    may_replace(&old.out_dir.join(module.root()))?;
    for (name, text) in code {
        let path = &old.out_dir.join(name);
        new.add(Role::Code, path, text.as_bytes());
        write(path, text)?;
    }
    if let Some((name, text)) = &module.alias {
        let path = &old.out_dir.join(name);
        // An alias gives way to any other use of its name.
        let is_free = !claims.has(path) && may_replace(path).is_ok();
        let role = if is_free { Role::Code } else { Role::Other };
        new.add(role, path, text.as_bytes());
        if is_free {
            write(path, text)?;
        }
    }
    new.save(&module.name)
}

/// Makes the folder too.
fn write(path: &Path, text: &str) -> Result<(), String> {
    let folder = path.parent().unwrap_or(path);
    if let Err(error) = &fs::create_dir_all(folder) {
        let (folder, reason) = (folder.display(), files::reason(error));
        return Err(format!("cannot create the folder `{folder}`: {reason}"));
    }
    files::write(path, text.as_bytes(), files::fill)
}

/// A failure that has no place in a spec.
fn plain(message: &str) -> String {
    format!("error: {message}\n")
}

impl fmt::Display for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.trim_end())
    }
}

/// Readable, because `unwrap` and a `main` that returns the error print this form.
impl fmt::Debug for BuildError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for BuildError {}
