//! Keeps the diagnostics of a module up with its text.
//!
//! Automata, examples and checked fixes can take seconds, so they are worked out on another thread,
//! from a copy of the buffers. After an edit, that thread is stopped where the pipeline next reports
//! its progress, and whatever it still sends is dropped.

use super::files::{Files, Places};
use super::findings::{self, Finding};
use super::project::Module;
use super::reading::Reading;
use super::{Event, guarded, spawn};
use crate::pipeline::Host;
use crate::pipeline::editor::{Stage, diagnose};
use oxyacc_syntax::diagnostic::{Diagnostic, Severity};
use std::path::Path;
use std::sync::{Arc, Weak, mpsc::Sender};
use std::time::{Duration, Instant, SystemTime};

/// A grammar with more rules is shown stage by stage, with no wait.
const MOST_RULES_AT_ONCE: usize = 500;
/// How long a smaller one may take to be shown all at once.
const PATIENCE: Duration = Duration::from_millis(200);

/// All that a thread has found up to a stage, in a version of the text.
pub struct Report(Weak<()>, Stage, Vec<Finding>);

#[derive(Default)]
pub struct Analysis {
    pub module: Module,
    pub findings: Vec<Finding>,
    /// When the findings are to be published.
    pub due: Option<Instant>,
    /// `None` after an edit. An error says why reading panicked.
    reading: Option<Result<Reading, String>>,
    /// It lives as long as the text is the same. A thread for that text has a weak reference to it.
    version: Option<Arc<()>>,
    /// When the files that are not open were last written.
    stamps: Vec<Option<SystemTime>>,
}

struct StoppableHost(Files, Weak<()>);

impl Host for StoppableHost {
    fn read(&mut self, path: &Path) -> Result<Vec<u8>, String> {
        self.0.read(path)
    }

    fn progress(&mut self, _: &str) {
        if self.1.strong_count() == 0 {
            // Unlike a panic, this prints nothing.
            std::panic::resume_unwind(Box::new(()));
        }
    }
}

impl Analysis {
    pub fn invalidate(&mut self) {
        (self.reading, self.version, self.due) = (None, None, None);
        self.findings.iter_mut().for_each(|it| it.fixes.clear());
    }

    /// Reads the module, unless that has been done for its present text.
    pub fn read(&mut self, files: &Files) -> Result<&mut Reading, String> {
        let closed = (self.module.paths.iter()).filter(|it| !files.buffers.contains_key(*it));
        let stamps = Vec::from_iter(closed.map(|it| it.metadata().ok()?.modified().ok()));
        if std::mem::replace(&mut self.stamps, stamps) != self.stamps {
            self.invalidate();
        }
        let reading = self.reading.get_or_insert_with(|| {
            let (start, principal) = (Instant::now(), self.module.specs.principal());
            let reading = guarded(|| Reading::new(&self.module, files));
            let found = match &reading {
                Ok(it) => findings::convert(&it.diagnostics, &it.places, principal),
                Err(fault) => failure(principal, fault),
            };
            findings::merge(&mut self.findings, found, Stage::Models);
            let is_large = reading.as_ref().is_ok_and(is_large);
            self.due = Some(if is_large { start } else { start + PATIENCE });
            reading
        });
        reading.as_mut().map_err(|it| it.clone())
    }

    /// Starts the thread for the present text, if it needs one. Each ends with `Event::ThreadEnded`.
    pub fn start(&mut self, files: &Files, events: &Sender<Event>) -> bool {
        let (Some(Ok(reading)), None) = (&self.reading, &self.version) else {
            return false;
        };
        let (module, files, events) = (self.module.clone(), files.clone(), events.clone());
        // C is only checked. So is a stray lexer, whose tokens may be declared in an unknown file.
        let generates = (!reading.is_foreign || module.options.no_actions)
            && (module.specs.grammar.is_some() || module.package.is_some());
        let mode = (generates, is_large(reading));
        let version = Arc::downgrade(self.version.insert(Arc::default()));
        spawn(move || {
            let report = |stage, found| Event::Analyzed(Report(version.clone(), stage, found));
            let (Module { specs, options, .. }, principal) = (&module, module.specs.principal());
            let host = &mut StoppableHost(files.clone(), version.clone());
            let finished = guarded(|| {
                diagnose(specs, options, host, mode, &|stage, pipeline| {
                    let places = Places::new(&pipeline.sources, &files);
                    let found = findings::convert(&pipeline.diagnostics.list, &places, principal);
                    _ = events.send(report(stage, found));
                });
            });
            if let Err(fault) = finished {
                _ = events.send(report(Stage::Whole, failure(principal, &fault)));
            }
            _ = events.send(Event::ThreadEnded);
        });
        true
    }

    pub fn receive(&mut self, Report(version, stage, found): &Report) {
        if (self.version.as_ref()).is_some_and(|it| Arc::as_ptr(it) == version.as_ptr()) {
            findings::merge(&mut self.findings, found.clone(), *stage);
            self.due = Some(Instant::now());
        }
    }
}

fn is_large(reading: &Reading) -> bool {
    reading.model.rules.len() > MOST_RULES_AT_ONCE
}

fn failure(path: &Path, fault: &str) -> Vec<Finding> {
    let error = Diagnostic::new(Severity::Error, fault);
    findings::convert(&[error], &Places::default(), path)
}
