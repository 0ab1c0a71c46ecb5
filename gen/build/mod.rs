//! The API for build scripts.

mod cargo;
mod discover;
mod record;

use crate::files;
use crate::pipeline::{Options, Pipeline, Wanted};
use discover::Module;
use oxyacc_syntax::diagnostic::render;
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
        self.modules.push((name.to_owned(), paths.collect()));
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
        let out_dir = std::env::var_os("OUT_DIR").map(PathBuf::from);
        let out_dir =
            out_dir.ok_or_else(|| plain("OUT_DIR is not set: call this from build.rs"))?;
        let mut options = self.options.clone();
        for list in &self.warnings {
            options.warnings.set(list).map_err(plain)?;
        }
        record::remove_orphans(&out_dir);
        let modules = discover::modules(&self.dirs, &self.modules, &out_dir).map_err(plain)?;
        let failures: String = (modules.iter())
            .filter_map(|module| self.update(module, &options, &out_dir).err())
            .map(|BuildError(text)| text)
            .collect();
        match failures.is_empty() {
            true => Ok(()),
            false => Err(BuildError(failures)),
        }
    }

    /// Cargo runs the script after any edit in a watched folder, so most runs have nothing to do.
    fn update(&self, module: &Module, options: &Options, out_dir: &Path) -> Result<(), BuildError> {
        let settings = (module, options, &self.report_dir, &self.html_dir);
        let old = Record::load(out_dir, &module.name).unwrap_or_default();
        let mut new = Record::new(&format!("{settings:?}"));
        if old.is_fresh(&new) {
            old.paths(Role::Spec).for_each(cargo::watch);
            cargo::warn(&old.warnings);
            return Ok(());
        }
        let result = self.generate(module, options, out_dir, &mut new);
        if result.is_err() {
            new.remove_code(&Record::default());
            new = Record::default();
        }
        old.remove_code(&new);
        result.and(new.save(out_dir, &module.name).map_err(plain))
    }

    fn generate(
        &self,
        module: &Module,
        options: &Options,
        out_dir: &Path,
        record: &mut Record,
    ) -> Result<(), BuildError> {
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

        for (text, dir, ending) in [
            (products.report, &self.report_dir, "output"),
            (products.html, &self.html_dir, "html"),
        ] {
            let Some(text) = text else { continue };
            // A report that only `%verbose` asked for goes to `OUT_DIR`.
            let path =
                (dir.as_deref().unwrap_or(out_dir)).join(format!("{}.{ending}", module.name));
            write(Role::Report, &path, &text, record)?;
            if !said.is_empty() {
                said += &format!("see {}\n", path.display());
            }
        }
        let Some(mut code) = code else {
            return Err(BuildError(said));
        };
        code.extend(module.aliases());
        for (name, text) in &code {
            write(Role::Code, &out_dir.join(name), text, record)?;
        }
        cargo::warn(&said);
        record.warnings = said;
        Ok(())
    }
}

fn write(role: Role, path: &Path, text: &str, record: &mut Record) -> Result<(), BuildError> {
    // If this fails, so does the write, which says why.
    let _ = path.parent().map(fs::create_dir_all);
    record.add(role, path, text.as_bytes());
    files::write(path, text.as_bytes()).map_err(plain)
}

/// A failure that has no place in a spec.
fn plain(message: impl fmt::Display) -> BuildError {
    BuildError(format!("error: {message}\n"))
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
