//! What the output files are called, and what must not be written over.
//!
//! A file that the user named on the command line is theirs to give up, unless it is a spec or an
//! input. Any other name, whether oxyacc or a spec chose it, replaces only what oxyacc wrote. All
//! of a module's outputs are checked before the first is written.

use super::Failure;
use super::console::Console;
use crate::files::{self, ownership};
use crate::pipeline::specs::{Kind, STANDARD_INPUT, Specs};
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
    /// Write the report as one self-contained web page, by default NAME.html
    #[arg(long, value_name = "FILE")]
    pub html: Option<Option<PathBuf>>,
    /// Write the automata for Graphviz, by default to NAME.gv
    #[arg(short, long, value_name = "FILE")]
    pub graph: Option<Option<PathBuf>>,
}

/// A module's outputs, as yet without their texts.
pub struct Names {
    pub code: Output,
    pub report: Output,
    pub html: Output,
    pub graph: Output,
    /// Why the spec's own choice of a name is not followed.
    pub note: Option<String>,
}

impl Destinations {
    /// For a command that writes no code.
    pub fn of_reports(
        report_file: Option<PathBuf>,
        html: Option<Option<PathBuf>>,
        graph: Option<Option<PathBuf>>,
    ) -> Self {
        Self {
            report_file,
            html,
            graph,
            ..Self::default()
        }
    }

    pub fn names_a_file(&self) -> bool {
        let optional = [&self.html, &self.graph].into_iter().flatten();
        let files = [&self.output, &self.report_file]
            .into_iter()
            .chain(optional);
        self.stdout || files.flatten().any(|path| !files::is_stream(path))
    }

    /// `asked` is the name in `%output` or `%option outfile`.
    pub fn choose(&self, specs: &Specs, asked: Option<&str>, to_stdout: bool) -> Names {
        let (usual_stem, ending) = self.usual_name(specs);
        let usual_code = joined(usual_stem, ending);
        let to_stdout = (to_stdout || self.stdout).then(|| STANDARD_OUTPUT.into());
        let named = self.output.clone().or(to_stdout);
        let (mut chosen, mut note) = (named.clone(), None);
        if let (None, Some(asked)) = (&named, asked) {
            chosen = inside(usual_code.parent().unwrap_or(Path::new("")), asked);
            note = chosen.is_none().then(|| {
                format!(
                    "the spec asks for the output `{asked}`, which is no .rs file inside the output folder; writing `{}`",
                    usual_code.display()
                )
            });
        }
        let stem = (chosen.as_deref())
            .filter(|&code| code != Path::new(STANDARD_OUTPUT) && !files::is_stream(code))
            .map_or(usual_stem.to_owned(), stem_of_reports);
        let output = |named: Option<PathBuf>, flag, otherwise| match named {
            Some(path) => Output::new(path, None),
            None => Output {
                origin: Origin::Derived(flag),
                ..Output::new(otherwise, None)
            },
        };
        Names {
            code: output(named, "--output", chosen.unwrap_or(usual_code)),
            report: output(
                self.report_file.clone(),
                "--report-file",
                joined(&stem, ".output"),
            ),
            html: output(
                self.html.clone().flatten(),
                "--html",
                joined(&stem, ".html"),
            ),
            graph: output(
                self.graph.clone().flatten(),
                "--graph",
                joined(&stem, ".gv"),
            ),
            note,
        }
    }

    /// The stem of all outputs, and the ending of the code.
    fn usual_name<'a>(&'a self, specs: &'a Specs) -> (&'a Path, &'static str) {
        let stem = Path::new(specs.principal().file_stem().unwrap_or_default());
        let is_posix = self.yacc || specs.principal() == Path::new(STANDARD_INPUT);
        match (&self.file_prefix, is_posix, &specs.grammar) {
            (None, false, _) => (stem, ".rs"),
            (prefix, _, Some(_)) => (prefix.as_deref().unwrap_or(Path::new("y")), ".tab.rs"),
            (prefix, _, None) => (prefix.as_deref().unwrap_or(Path::new("lex")), ".yy.rs"),
        }
    }
}

fn joined(prefix: &Path, ending: &str) -> PathBuf {
    let mut name = prefix.as_os_str().to_owned();
    name.push(ending);
    name.into()
}

/// `out/calc` for `out/calc.rs` and for `out/calc.tab.rs`, as in Bison.
fn stem_of_reports(code: &Path) -> PathBuf {
    let stem = code.with_extension("");
    match stem.extension() {
        Some(ending) if ending == "tab" => stem.with_extension(""),
        _ => stem,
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
    origin: Origin,
}

/// Where an output's name comes from, which decides what it may replace.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Named,
    /// Named, and itself a grammar.
    NamedGrammar,
    /// Made from other names. The user could have given one with this flag.
    Derived(&'static str),
}

impl Output {
    /// Code or a report, for a file that the user named.
    pub fn new(path: PathBuf, text: Option<String>) -> Self {
        let origin = Origin::Named;
        Self { path, text, origin }
    }

    /// A grammar, for a file that the user named.
    pub fn grammar(path: PathBuf, text: Option<String>) -> Self {
        let origin = Origin::NamedGrammar;
        Self { path, text, origin }
    }

    pub fn with(self, text: Option<String>) -> Self {
        Self { text, ..self }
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
            Some(text) => {
                files::write(&self.path, text.as_bytes(), files::fill).map_err(Failure::Fault)
            }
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

/// Refuses an output that would replace an input, a spec, another output or a file of the user's.
pub fn refuse_clashes(
    outputs: &[Output],
    inputs: &[PathBuf],
    written: &mut Vec<PathBuf>,
) -> Result<(), Failure> {
    for output in outputs.iter().filter(|output| output.text.is_some()) {
        let name = output.path.display();
        let is_this = |other: &&PathBuf| !output.is_stdout() && files::is_same(&output.path, other);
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
        let is_lexer = |path: &Path| Kind::of_named(path) == Some(Kind::Lexer);
        if output.origin != Origin::NamedGrammar
            || is_lexer(&output.path)
            || is_lexer(&files::resolve(&output.path))
        {
            ownership::refuse_spec(&output.path).map_err(Failure::Usage)?;
        }
        if let Origin::Derived(flag) = output.origin {
            debug_assert!(
                output.text.as_deref().is_some_and(ownership::is_generated),
                "the next run would not recognize `{name}`"
            );
            ownership::refuse_foreign(&output.path).map_err(|refusal| {
                Failure::Fault(format!(
                    "{refusal}; name another file with `{flag}`, or this one with `{flag}={name}`"
                ))
            })?;
        }
        written.push(output.path.clone());
    }
    Ok(())
}
