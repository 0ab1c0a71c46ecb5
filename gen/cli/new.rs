//! `oxyacc new NAME`.

use super::Failure;
use super::console::Console;
use crate::files;
use oxyacc_syntax::diagnostic::json::string as quoted;
use oxyacc_templates::fill;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

const VERSION: &str = env!("CARGO_PKG_VERSION");
const MANIFEST: &str = oxyacc_templates::new::CARGO_TOML;
const FILES: [(&str, &str); 5] = [
    (".gitignore", "/target\n"),
    ("build.rs", oxyacc_templates::new::BUILD_RS),
    ("src/calc.l", oxyacc_templates::new::CALC_L),
    ("src/calc.y", oxyacc_templates::new::CALC_Y),
    ("src/main.rs", oxyacc_templates::new::MAIN_RS),
];
/// Cargo's own folders, and the project's dependencies.
const TAKEN_NAMES: &str = "build deps examples incremental oxyacc oxyacc-emit oxyacc-grammar \
    oxyacc-lexer oxyacc-report oxyacc-runtime oxyacc_runtime oxyacc-syntax oxyacc-tables oxyacc-templates";

/// The project depends on the sources that this command was built from, if those are still there
/// and came from no registry. Otherwise it depends on the published crates.
#[derive(clap::Args)]
pub struct New {
    /// The folder to make, which also names the package
    #[arg(value_name = "NAME")]
    folder: PathBuf,
    /// Depend on the checkout of oxyacc in this folder
    #[arg(long, value_name = "FOLDER", conflicts_with = "git")]
    path: Option<PathBuf>,
    /// Depend on oxyacc's git repository at this URL
    #[arg(long, value_name = "URL")]
    git: Option<String>,
}

/// Where the two crates come from, in the manifest's words.
struct Origin {
    generator: String,
    runtime: String,
    patch: String,
}

impl Origin {
    fn both(key: &str, value: &str) -> Self {
        let source = format!("{key} = {}", quoted(value));
        Self {
            generator: source.clone(),
            runtime: source,
            patch: String::new(),
        }
    }

    /// A checkout, or the packages unpacked side by side.
    fn on_disk(generator: &Path) -> Option<Self> {
        let generator = generator.canonicalize().ok()?;
        let source = |folder: &Path| {
            let text = folder
                .to_str()
                .filter(|_| folder.join("Cargo.toml").exists());
            Some(format!("path = {}", quoted(text?)))
        };
        let (runtime, patch) = match source(&generator.join("runtime")) {
            Some(runtime) => (runtime, String::new()),
            None => {
                let beside =
                    |name: &str| source(&generator.with_file_name(format!("{name}-{VERSION}")));
                let mut patch = "\n[patch.crates-io]\n".to_owned();
                for name in unpacked_beside(&generator) {
                    patch += &format!("{name} = {{ {} }}\n", beside(&name)?);
                }
                (beside("oxyacc-runtime")?, patch)
            }
        };
        Some(Self {
            generator: source(&generator)?,
            runtime,
            patch,
        })
    }
}

/// The names of oxyacc's other packages, of this version, in the folder that holds `generator`.
fn unpacked_beside(generator: &Path) -> Vec<String> {
    let entries = generator.parent().and_then(|it| fs::read_dir(it).ok());
    let folders = entries.into_iter().flatten().flatten();
    let names = folders.filter_map(|folder| {
        let folder = folder.file_name().into_string().ok()?;
        let name = folder.strip_suffix(VERSION)?.strip_suffix('-')?;
        name.starts_with("oxyacc-").then(|| name.to_owned())
    });
    let mut names: Vec<_> = names.collect();
    names.sort();
    names
}

impl New {
    pub fn run(&self, console: &Console) -> Result<(), Failure> {
        let (name, origin) = (self.package_name()?, self.origin()?);
        let shown = self.folder.display();
        if fs::read_dir(&self.folder).is_ok_and(|mut entries| entries.next().is_some()) {
            return Err(Failure::Fault(format!("`{shown}` exists and is not empty")));
        }
        fs::create_dir_all(self.folder.join("src")).map_err(|error| {
            Failure::Fault(format!(
                "cannot create `{shown}`: {}",
                files::reason(&error)
            ))
        })?;
        let rest = origin.patch + self.workspace_table();
        let values = [
            ("name", &*name),
            ("generator", &origin.generator),
            ("runtime", &origin.runtime),
            ("rest", &rest),
        ];
        let manifest = fill(MANIFEST, &values).trim_end().to_owned() + "\n";
        for (file, text) in FILES.into_iter().chain([("Cargo.toml", &*manifest)]) {
            let path = self.folder.join(file);
            // A folder that cannot be listed may be in use after all.
            let written =
                fs::File::create_new(&path).and_then(|mut it| it.write_all(text.as_bytes()));
            written.map_err(|error| {
                let (path, reason) = (path.display(), files::reason(&error));
                Failure::Fault(format!("cannot write `{path}`: {reason}"))
            })?;
        }
        console.remark(&format!(
            "Created `{shown}`, with oxyacc from {}. In it, try\n    cargo run -- '2 + 3 * 4'\n",
            origin.generator
        ));
        Ok(())
    }

    fn package_name(&self) -> Result<String, Failure> {
        let folder = files::resolve(&self.folder);
        let name = (self.folder.file_name().or(folder.file_name())).unwrap_or_default();
        let name = name.to_string_lossy();
        let is_word = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && name
                .chars()
                .all(|c| c.is_alphanumeric() || "-_".contains(c));
        let problem = if !is_word {
            "a name starts with a letter, and has only letters, digits, `-` and `_`"
        } else if TAKEN_NAMES.split(' ').any(|taken| taken == name) {
            "Cargo or a dependency has that name"
        } else {
            return Ok(name.into_owned());
        };
        Err(Failure::Usage(format!(
            "`{name}` cannot name a package: {problem}"
        )))
    }

    fn origin(&self) -> Result<Origin, Failure> {
        if let Some(url) = &self.git {
            return Ok(Origin::both("git", url));
        }
        if let Some(path) = &self.path {
            let message = format!("`{}` is no checkout of oxyacc", path.display());
            return Origin::on_disk(path).ok_or(Failure::Usage(message));
        }
        let built_from = Path::new(env!("CARGO_MANIFEST_DIR"));
        let is_published = (built_from.ancestors()).any(|above| above.ends_with("registry/src"));
        let local = Origin::on_disk(built_from).filter(|_| !is_published);
        Ok(local.unwrap_or_else(|| Origin::both("version", VERSION)))
    }

    /// Inside another's workspace, a package that is no member builds only as its own workspace.
    fn workspace_table(&self) -> &'static str {
        let is_workspace = |folder: &Path| {
            fs::read_to_string(folder.join("Cargo.toml")).is_ok_and(|it| it.contains("[workspace"))
        };
        match files::resolve(&self.folder).ancestors().any(is_workspace) {
            true => "\n[workspace]\n",
            false => "",
        }
    }
}
