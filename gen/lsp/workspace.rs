//! What the editor has open, the modules that those files belong to, and what it has been shown.
//!
//! A module is analyzed while any of its files is open, and all its files get their diagnostics. A
//! file that several modules share gets those of them all.

use super::analysis::Analysis;
use super::cargo::{Check, Outcome};
use super::files::{Buffer, Files, path_of};
use super::findings::{self, Finding};
use super::project::{self, Module};
use super::text::Text;
use super::{Event, Refusal, notify};
use crate::pipeline::specs::Kind;
use gen_lsp_types::TextDocumentContentChangeEvent::{
    TextDocumentContentChangePartial as Partial, TextDocumentContentChangeWholeDocument as Whole,
};
use gen_lsp_types::{
    Diagnostic, DidChangeTextDocumentParams, TextDocumentIdentifier, TextDocumentItem, Uri,
};
use serde_json::{Value, from_value, json};
use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc::Sender};
use std::time::Instant;

/// A search for examples cannot be stopped, so a stale one must not keep the next analysis waiting.
const MOST_THREADS: usize = 3;

#[derive(Default)]
pub struct Workspace {
    pub files: Files,
    pub analyses: Vec<Analysis>,
    /// Whether the editor takes the newer form of outline.
    pub has_nested_outlines: bool,
    /// How many analyses are running, stale ones too.
    pub threads: usize,
    roots: Vec<PathBuf>,
    checks_on_save: bool,
    /// For each package, the run of Cargo that has not ended, and what rustc said in the last that did.
    checks: HashMap<PathBuf, (Option<Check>, Vec<Finding>)>,
    /// The files for which the editor holds diagnostics.
    marked: BTreeSet<PathBuf>,
    /// Those whose diagnostics are to be published now.
    outdated: BTreeSet<PathBuf>,
}

impl Workspace {
    pub fn initialize(&mut self, params: Value) {
        let folders = params["workspaceFolders"].as_array().into_iter().flatten();
        let uris = folders.map(|it| &it["uri"]).chain([&params["rootUri"]]);
        self.roots = uris.filter_map(Value::as_str).map(path_of).collect();
        let outlines = &params["capabilities"]["textDocument"]["documentSymbol"];
        self.has_nested_outlines = outlines["hierarchicalDocumentSymbolSupport"] == true;
        self.configure(&params["initializationOptions"]);
    }

    /// Follows a notification.
    pub(super) fn heed(
        &mut self,
        method: &str,
        params: Value,
        events: &Sender<Event>,
    ) -> Result<(), Refusal> {
        let document = params["textDocument"].clone();
        match method {
            "textDocument/didOpen" => {
                let kind = match document["languageId"].as_str() {
                    Some("yacc" | "bison" | "oxyacc-grammar") => Some(Kind::Grammar),
                    Some("lex" | "flex" | "oxyacc-lexer") => Some(Kind::Lexer),
                    _ => None,
                };
                let TextDocumentItem {
                    uri, version, text, ..
                } = from_value(document)?;
                self.files
                    .kinds
                    .extend(kind.map(|it| (path_of(&uri.0), it)));
                let text = Arc::new(Text::new(&text));
                self.set_buffer(&path_of(&uri.0), Some(Buffer { uri, version, text }));
                self.find_modules();
            }
            "textDocument/didChange" => self.change(from_value(params)?)?,
            "textDocument/didClose" => {
                let TextDocumentIdentifier { uri } = from_value(document)?;
                self.set_buffer(&path_of(&uri.0), None);
                self.files.kinds.remove(&path_of(&uri.0));
                self.find_modules();
                // A closed file's URI is ours to spell, and the editor may not know it for the same.
                self.marked.remove(&path_of(&uri.0));
                publish(uri, None, Vec::new());
            }
            "textDocument/didSave" => {
                let TextDocumentIdentifier { uri } = from_value(document)?;
                self.find_modules();
                self.check(&path_of(&uri.0), events);
            }
            "workspace/didChangeWatchedFiles" => self.find_modules(),
            "workspace/didChangeConfiguration" => self.configure(&params["settings"]),
            _ => {}
        }
        Ok(())
    }

    fn configure(&mut self, settings: &Value) {
        let setting = settings.get("oxyacc").unwrap_or(settings)["checkOnSave"].as_bool();
        self.checks_on_save = setting.unwrap_or(self.checks_on_save);
        if !self.checks_on_save {
            self.checks.clear();
            self.outdated.extend(self.marked.iter().cloned());
        }
    }

    fn change(&mut self, params: DidChangeTextDocumentParams) -> Result<(), Refusal> {
        let path = path_of(&params.text_document.text_document_identifier.uri.0);
        let buffer = self.files.buffers.get(&path).cloned();
        let mut buffer = buffer.ok_or_else(|| "the document is not open".to_owned())?;
        buffer.version = params.text_document.version;
        for change in params.content_changes {
            buffer.text = Arc::new(match change {
                Partial(it) => buffer.text.edited(it.range, &it.text),
                Whole(it) => Text::new(&it.text),
            });
        }
        let parts = project::parts_of(&path, &self.files);
        self.set_buffer(&path, Some(buffer));
        if project::parts_of(&path, &self.files) != parts {
            self.find_modules();
        }
        Ok(())
    }

    fn set_buffer(&mut self, path: &Path, buffer: Option<Buffer>) {
        let old = self.files.text(path);
        self.files.buffers.remove(path);
        (self.files.buffers).extend(buffer.map(|it| (path.to_owned(), it)));
        let texts = [&*old, &*self.files.text(path)];
        for it in self.analyses.iter_mut().filter(|it| it.module.has(path)) {
            it.invalidate();
            findings::follow(&mut it.findings, &self.files, path, texts);
        }
        for (_, found) in self.checks.values_mut() {
            findings::follow(found, &self.files, path, texts);
        }
    }

    /// A grammar in any folder may include the file, so those around all open files count.
    pub fn modules(&self) -> Vec<Module> {
        let mut modules: Vec<Module> = Vec::new();
        for path in BTreeSet::from_iter(self.files.buffers.keys()) {
            if !modules.iter().any(|it| it.has(path)) {
                let mut found = project::modules_around(path, &self.roots, &self.files);
                found.retain(|new| !modules.iter().any(|it| it.has(new.specs.principal())));
                modules.retain(|old| !found.iter().any(|it| it.has(old.specs.principal())));
                modules.append(&mut found);
            }
        }
        modules
    }

    fn find_modules(&mut self) {
        let (mut modules, mut old) = (self.modules(), std::mem::take(&mut self.analyses));
        modules.retain(|module| self.files.buffers.keys().any(|it| module.has(it)));
        for module in modules {
            let known = old.iter().position(|it| it.module.specs == module.specs);
            let mut analysis = known.map(|at| old.swap_remove(at)).unwrap_or_default();
            if format!("{:?}", analysis.module) != format!("{module:?}") {
                analysis.module = module;
                analysis.invalidate();
            }
            self.analyses.push(analysis);
        }
        self.outdated.extend(self.marked.iter().cloned());
    }

    fn check(&mut self, path: &Path, events: &Sender<Event>) {
        let Some(package) = project::package_of(path).filter(|_| self.checks_on_save) else {
            return;
        };
        let modules = self.modules();
        let (running, _) = self.checks.entry(package.to_owned()).or_default();
        *running = None;
        match Check::start(package, modules, events.clone()) {
            Ok(check) => *running = Some(check),
            Err(error) => report_failed_check(&error.to_string()),
        }
    }

    pub fn receive_check(&mut self, mut outcome: Outcome) {
        for (running, found) in self.checks.values_mut() {
            if running.take_if(|it| it.gave(&outcome)).is_some() {
                *found = outcome.findings.take().unwrap_or_else(|| {
                    report_failed_check(
                        "it stopped before it compiled. Run it in a terminal to see why",
                    );
                    Vec::new()
                });
                for (path, saved) in &outcome.texts {
                    findings::follow(found, &self.files, path, [saved, &self.files.text(path)]);
                    self.outdated.insert(path.clone());
                }
            }
        }
    }

    /// Reads what has changed, starts its analysis and publishes what is due. Gives the time at
    /// which more will be.
    pub fn catch_up(&mut self, events: &Sender<Event>) -> Option<Instant> {
        for analysis in &mut self.analyses {
            _ = analysis.read(&self.files);
            if self.threads < MOST_THREADS && analysis.start(&self.files, events) {
                self.threads += 1;
            }
            if analysis.due.take_if(|it| *it <= Instant::now()).is_some() {
                self.outdated.extend(analysis.module.paths.iter().cloned());
            }
        }
        for path in std::mem::take(&mut self.outdated) {
            let mut diagnostics = Vec::new();
            for it in self.findings(&path) {
                if !diagnostics.contains(&it.diagnostic) {
                    diagnostics.push(it.diagnostic.clone());
                }
            }
            let version = self.files.buffers.get(&path).map(|it| it.version);
            let was_marked = match diagnostics.is_empty() {
                true => self.marked.remove(&path),
                false => !self.marked.insert(path.clone()),
            };
            if was_marked || version.is_some() || !diagnostics.is_empty() {
                publish(self.files.uri(&path), version, diagnostics);
            }
        }
        self.analyses.iter().filter_map(|it| it.due).min()
    }

    pub fn findings(&self, path: &Path) -> impl Iterator<Item = &Finding> {
        let analyses = self.analyses.iter().filter(move |it| it.module.has(path));
        let is_analyzed = analyses.clone().next().is_some();
        let checks = self.checks.values().filter(move |_| is_analyzed);
        let of_rustc = checks.flat_map(|it| &it.1);
        let all = analyses.flat_map(|it| &it.findings).chain(of_rustc);
        all.filter(move |it| it.path == path)
    }
}

fn report_failed_check(reason: &str) {
    let message = format!("oxyacc cannot run `cargo check`: {reason}");
    notify("window/showMessage", json!({"type": 1, "message": message}));
}

fn publish(uri: Uri, version: Option<i32>, diagnostics: Vec<Diagnostic>) {
    let params = gen_lsp_types::PublishDiagnosticsParams::new(uri, version, diagnostics);
    notify("textDocument/publishDiagnostics", json!(params));
}
