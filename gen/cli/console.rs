//! Standard output and standard error. Nothing here panics if either is closed.
//!
//! If the reader of standard output leaves, the rest of the text is dropped and the command goes
//! on, so that its files and its exit status are the same as without the pipe.

use super::Failure;
#[cfg(fuzzing)]
use super::exercise::{stderr, stdout};
use crate::files;
use crate::pipeline::specs::STANDARD_INPUT;
use crate::pipeline::{Host, Pipeline, Stopped};
use oxyacc_report::render::render;
use oxyacc_syntax::diagnostic::{Diagnostic, Severity, json};
use oxyacc_syntax::source::Sources;
use std::io::{self, IsTerminal, Write};
#[cfg(not(fuzzing))]
use std::io::{stderr, stdout};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::OnceLock;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Colour {
    #[value(aliases = ["tty"])]
    Auto,
    #[value(aliases = ["yes", "debug"])]
    Always,
    #[value(aliases = ["no"])]
    Never,
}

pub struct Console {
    is_coloured: bool,
    /// With `--format json`, the diagnostics, which are printed at the end as one array.
    json: Option<Vec<String>>,
}

impl Console {
    pub fn new(colour: Colour) -> Self {
        let is_coloured = match colour {
            Colour::Auto => {
                is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
            }
            Colour::Always => true,
            Colour::Never => false,
        };
        Self {
            is_coloured,
            json: None,
        }
    }

    pub fn use_json(&mut self) {
        self.json = Some(Vec::new());
    }

    /// Writes to standard output.
    pub fn print(&self, text: &str) -> Result<(), Failure> {
        self.stream(|out| out.write_all(text.as_bytes()))
    }

    /// [`Self::print`], for text that is too long to be held.
    pub fn stream(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let mut out = io::BufWriter::new(stdout());
        let written = write(&mut out).and_then(|()| out.flush());
        files::unless_reader_left(written).map_err(|error| {
            let reason = files::reason(&error);
            Failure::Fault(format!("cannot write to standard output: {reason}"))
        })
    }

    /// Writes to standard error what is no diagnostic.
    pub fn remark(&self, text: &str) {
        if self.json.is_none() {
            to_stderr(text);
        }
    }

    /// Shows the pipeline's diagnostics so far, as `-W` has it, and fails if one is an error.
    pub fn report(&mut self, pipeline: &mut Pipeline) -> Result<(), Failure> {
        let verdict = pipeline.apply_warning_flags(false);
        pipeline.progress("");
        let diagnostics = std::mem::take(&mut pipeline.diagnostics.list);
        self.show(&diagnostics, &pipeline.sources);
        let is_misuse = |one: &Diagnostic| one.is_misuse && one.severity == Severity::Error;
        match verdict {
            Ok(()) => Ok(()),
            Err(Stopped) if diagnostics.iter().any(is_misuse) => Err(Failure::ReportedUsage),
            Err(Stopped) => Err(Failure::Reported),
        }
    }

    pub fn show(&mut self, diagnostics: &[Diagnostic], sources: &Sources) {
        match &mut self.json {
            Some(objects) => objects.extend(json::objects(diagnostics, sources)),
            None => to_stderr(&render(diagnostics, sources, self.is_coloured)),
        }
    }

    /// Shows a diagnostic that has no place.
    pub fn say(&mut self, severity: Severity, message: String) {
        self.show(&[Diagnostic::new(severity, message)], &Sources::default());
    }

    /// Says what is still unsaid of a failure, and gives its exit status.
    fn explain(&mut self, result: Result<(), Failure>) -> u8 {
        let (status, message) = match result {
            Ok(()) => return 0,
            Err(Failure::Reported) => return 1,
            Err(Failure::ReportedUsage) => return 2,
            Err(Failure::Fault(message)) => (1, message),
            Err(Failure::Usage(message)) => (2, message),
        };
        self.say(Severity::Error, message);
        status
    }

    pub fn finish(mut self, result: Result<(), Failure>) -> ExitCode {
        let status = self.explain(result);
        if let Some(objects) = self.json {
            to_stderr(&format!("[{}]\n", objects.join(",")));
        }
        ExitCode::from(status)
    }
}

fn is_terminal() -> bool {
    io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

fn to_stderr(text: &str) {
    // There is nowhere left to say that this failed.
    let _ = stderr().write_all(text.as_bytes());
}

/// It is kept, because a command may read its specs more than once.
pub fn standard_input() -> &'static Result<Vec<u8>, String> {
    static BYTES: OnceLock<Result<Vec<u8>, String>> = OnceLock::new();
    BYTES.get_or_init(|| files::read_all(io::stdin()))
}

/// The pipeline's host: it reads files, and shows progress on a terminal.
#[derive(Default)]
pub struct Disk {
    ticker: Option<(Sender<String>, JoinHandle<()>)>,
    /// Every spec that was read, included ones too.
    pub inputs: Vec<PathBuf>,
}

impl Host for Disk {
    fn read(&mut self, path: &Path) -> Result<Vec<u8>, String> {
        self.inputs.push(path.to_owned());
        match path == Path::new(STANDARD_INPUT) {
            true => standard_input().clone(),
            false => files::read_spec(path),
        }
    }

    fn progress(&mut self, status: &str) {
        if status.is_empty() {
            if let Some((sender, thread)) = self.ticker.take() {
                drop(sender);
                let _ = thread.join();
            }
            return;
        }
        if self.ticker.is_none() && is_terminal() {
            let (sender, receiver) = mpsc::channel();
            let thread = thread::Builder::new().spawn(move || tick(&receiver));
            self.ticker = thread.ok().map(|thread| (sender, thread));
        }
        if let Some((sender, _)) = &self.ticker {
            let _ = sender.send(status.to_owned());
        }
    }
}

impl Drop for Disk {
    fn drop(&mut self) {
        self.progress("");
    }
}

/// Keeps the latest status on the terminal's last line, once the work has turned out to be long.
fn tick(statuses: &Receiver<String>) {
    const CLEAR_LINE: &str = "\r\x1b[K";
    const FIRST: Duration = Duration::from_secs(1);
    const PERIOD: Duration = Duration::from_millis(200);
    let (start, mut due, mut status) = (Instant::now(), FIRST, String::new());
    loop {
        match statuses.recv_timeout(due.saturating_sub(start.elapsed())) {
            Ok(latest) => status = latest,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
        let elapsed = start.elapsed();
        if elapsed >= due {
            to_stderr(&format!("{CLEAR_LINE}{status} ({} s)", elapsed.as_secs()));
            due = elapsed + PERIOD;
        }
    }
    if due > FIRST {
        to_stderr(CLEAR_LINE);
    }
}
