//! What the output files are called, and what must not be written over.

use super::Failure;
use super::console::Console;
use crate::files;
use crate::pipeline::Specs;
use std::fs;
use std::path::{Component, Path, PathBuf};

const STANDARD_OUTPUT: &str = "-";

#[derive(clap::Args, Default)]
#[command(next_help_heading = "Outputs")]
pub struct Destinations {
    /// Write the Rust code to FILE in place of NAME.rs; `-` is standard output
    #[arg(short, long, alias = "outfile", value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write the Rust code to standard output
    #[arg(long)]
    stdout: bool,
    /// Name the outputs PREFIX.tab.rs and PREFIX.output
    #[arg(short = 'b', long, value_name = "PREFIX")]
    file_prefix: Option<PathBuf>,
    /// Use the POSIX names: y.tab.rs and y.output, or for a lexer alone lex.yy.rs
    #[arg(short, long)]
    yacc: bool,
    /// Write the report to FILE
    #[arg(long, value_name = "FILE")]
    pub report_file: Option<PathBuf>,
    /// Write the report as one self-contained web page
    #[arg(long, value_name = "FILE")]
    pub html: Option<PathBuf>,
    /// Write the automata for Graphviz
    #[arg(short, long, value_name = "FILE")]
    pub graph: Option<PathBuf>,
}

pub struct Names {
    pub code: PathBuf,
    pub report: PathBuf,
    pub html: PathBuf,
    pub graph: PathBuf,
    /// Why the spec's own choice of a name is not followed.
    pub note: Option<String>,
}

impl Destinations {
    pub fn names_a_file(&self) -> bool {
        let files = [&self.output, &self.report_file, &self.html, &self.graph];
        self.stdout
            || files
                .into_iter()
                .flatten()
                .any(|path| !files::is_stream(path))
    }

    /// `asked` is the name in `%output` or `%option outfile`.
    pub fn choose(&self, specs: &Specs, asked: Option<&str>, to_stdout: bool) -> Names {
        let (usual_code, usual_report) = self.usual_names(specs);
        let to_stdout = (to_stdout || self.stdout).then(|| STANDARD_OUTPUT.into());
        let mut chosen = self.output.clone().or(to_stdout);
        let mut note = None;
        if let (None, Some(asked)) = (&chosen, asked) {
            chosen = inside(usual_code.parent().unwrap_or(Path::new("")), asked);
            note = chosen.is_none().then(|| {
                format!(
                    "the spec asks for the output `{asked}`, which is no .rs file inside the output folder; writing `{}`",
                    usual_code.display()
                )
            });
        }
        let beside_code = (chosen.as_deref())
            .filter(|&code| code != Path::new(STANDARD_OUTPUT) && !files::is_stream(code))
            .map(report_beside);
        Names {
            code: chosen.unwrap_or(usual_code),
            report: (self.report_file.clone().or(beside_code)).unwrap_or(usual_report),
            html: self.html.clone().unwrap_or_default(),
            graph: self.graph.clone().unwrap_or_default(),
            note,
        }
    }

    fn usual_names(&self, specs: &Specs) -> (PathBuf, PathBuf) {
        let stem = Path::new(specs.principal().file_stem().unwrap_or_default());
        let (prefix, ending) = match (&self.file_prefix, self.yacc, &specs.grammar) {
            (None, false, _) => (stem, ".rs"),
            (prefix, _, Some(_)) => (prefix.as_deref().unwrap_or(Path::new("y")), ".tab.rs"),
            (prefix, _, None) => (prefix.as_deref().unwrap_or(Path::new("lex")), ".yy.rs"),
        };
        (joined(prefix, ending), joined(prefix, ".output"))
    }
}

fn joined(prefix: &Path, ending: &str) -> PathBuf {
    let mut name = prefix.as_os_str().to_owned();
    name.push(ending);
    name.into()
}

/// `out/calc.output` for `out/calc.rs` and for `out/calc.tab.rs`, as in Bison.
fn report_beside(code: &Path) -> PathBuf {
    let stem = code.with_extension("");
    match stem.extension() {
        Some(ending) if ending == "tab" => stem.with_extension("output"),
        _ => joined(&stem, ".output"),
    }
}

/// The path of `name` in `folder`, if it is a Rust file there even after links are followed.
fn inside(folder: &Path, name: &str) -> Option<PathBuf> {
    let is_rust = |path: &Path| path.extension().is_some_and(|ending| ending == "rs");
    let descends = (Path::new(name).components())
        .all(|part| matches!(part, Component::Normal(_) | Component::CurDir));
    let path = folder.join(name);
    let real = files::resolve(&path);
    let stays = real.starts_with(files::resolve(folder));
    (descends && stays && is_rust(&path) && is_rust(&real)).then_some(path)
}

pub struct Output {
    path: PathBuf,
    /// `None` if this output was not asked for, or could not be made.
    text: Option<String>,
}

impl Output {
    pub fn new(path: PathBuf, text: Option<String>) -> Self {
        Self { path, text }
    }

    fn is_stdout(&self) -> bool {
        self.path == Path::new(STANDARD_OUTPUT)
    }

    fn is_file(&self) -> bool {
        !self.is_stdout() && !files::is_stream(&self.path)
    }

    pub fn write(&self, console: &Console) -> Result<(), Failure> {
        match &self.text {
            Some(text) if self.is_stdout() => console.print(text),
            Some(text) => files::write(&self.path, text.as_bytes()).map_err(Failure::Fault),
            None => Ok(()),
        }
    }

    /// Fails unless the file has the text. Its line ends may be those of a checkout on Windows.
    pub fn verify(&self) -> Result<(), Failure> {
        if !self.is_file() {
            return Err(Failure::Usage("--verify needs a file to compare".into()));
        }
        let problem = match fs::read_to_string(&self.path) {
            Ok(old) if Some(old.replace("\r\n", "\n")) == self.text => return Ok(()),
            Ok(_) => "the specs give other code".to_owned(),
            Err(error) => files::reason(&error),
        };
        Err(Failure::Fault(format!(
            "`{}` is stale: {problem}; run the same command without --verify",
            self.path.display()
        )))
    }
}

/// Refuses an output that is an input or another output, before any is written.
pub fn refuse_clashes(
    outputs: &[Output],
    inputs: &[PathBuf],
    written: &mut Vec<PathBuf>,
) -> Result<(), Failure> {
    for output in outputs.iter().filter(|output| output.text.is_some()) {
        let name = output.path.display();
        let is_this = |other: &&PathBuf| !output.is_stdout() && is_same(&output.path, other);
        if let Some(input) = inputs.iter().find(is_this) {
            return Err(Failure::Usage(format!(
                "refusing to overwrite the input `{}` with the output `{name}`",
                input.display()
            )));
        }
        if output.is_file() && written.iter().any(|other| is_this(&other)) {
            let message = format!("two outputs would be written to `{name}`");
            return Err(Failure::Usage(message));
        }
        written.push(output.path.clone());
    }
    Ok(())
}

fn is_same(one: &Path, other: &Path) -> bool {
    #[cfg(unix)]
    if let (Ok(one), Ok(other)) = (fs::metadata(one), fs::metadata(other)) {
        use std::os::unix::fs::MetadataExt;
        return (one.dev(), one.ino()) == (other.dev(), other.ino());
    }
    files::resolve(one) == files::resolve(other)
}
