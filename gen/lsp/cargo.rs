//! Runs `cargo check`, and brings rustc's messages about actions back to their specs.
//!
//! A build script writes each action to `OUT_DIR/MODULE.N/SPEC.rs`, at the line that it has in the
//! spec. Columns hold too, unless a word was rewritten earlier in the line, so the marked text is
//! looked for near its column. Messages about the package's own Rust files are left to other tools.

use super::files::Files;
use super::findings::Finding;
use super::project::Module;
use super::text::Text;
use super::{Event, guarded, spawn};
use gen_lsp_types::{Code, DiagnosticSeverity, Location, Range};
use serde_json::Value;
use std::collections::HashMap;
use std::io::{self, BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, mpsc::Sender};

/// A run of Cargo, which ends when this is dropped.
pub struct Check(Child);

pub struct Outcome {
    process: u32,
    /// `None` if Cargo gave no message at all, as when it cannot read the manifest.
    pub findings: Option<Vec<Finding>>,
    /// The specs as they were on disk, which is what the findings refer to.
    pub texts: HashMap<PathBuf, Arc<Text>>,
}

impl Check {
    pub fn start(package: &Path, modules: Vec<Module>, events: Sender<Event>) -> io::Result<Self> {
        let paths = modules.iter().flat_map(|it| &it.paths);
        let texts = paths
            .map(|it| (it.clone(), Files::default().text(it)))
            .collect();
        let mut child = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
            .args(["check", "--quiet", "--message-format=json"])
            .current_dir(package)
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .spawn()?;
        let (process, output) = (child.id(), child.stdout.take());
        let mapper = Mapper {
            manifest: package.join("Cargo.toml"),
            modules,
            texts,
        };
        spawn(move || {
            let findings = output.and_then(|it| guarded(|| mapper.read(it)).ok()?);
            _ = events.send(Event::Checked(Outcome {
                process,
                findings,
                texts: mapper.texts,
            }));
        });
        Ok(Self(child))
    }

    pub fn gave(&self, outcome: &Outcome) -> bool {
        self.0.id() == outcome.process
    }
}

impl Drop for Check {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

struct Mapper {
    manifest: PathBuf,
    modules: Vec<Module>,
    texts: HashMap<PathBuf, Arc<Text>>,
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

impl Mapper {
    fn read(&self, output: impl Read) -> Option<Vec<Finding>> {
        let (mut out_dirs, mut findings) = (HashMap::new(), Vec::new());
        let mut lines = BufReader::new(output)
            .lines()
            .map_while(Result::ok)
            .peekable();
        lines.peek()?;
        for line in lines {
            let line: Value = serde_json::from_str(&line).unwrap_or_default();
            let package = line["package_id"].to_string();
            if let Some(out_dir) = line["out_dir"].as_str() {
                out_dirs.insert(package, PathBuf::from(out_dir));
            } else if let Some(manifest) = line["manifest_path"].as_str()
                && line["message"].is_object()
                && crate::files::is_same(manifest.as_ref(), &self.manifest)
                && let Some(out_dir) = out_dirs.get(&package)
            {
                findings.extend(self.finding(&line["message"], out_dir));
            }
        }
        Some(findings)
    }

    fn finding(&self, message: &Value, out_dir: &Path) -> Option<Finding> {
        let severity = match message["level"].as_str()? {
            "warning" => DiagnosticSeverity::Warning,
            _ => DiagnosticSeverity::Error,
        };
        let (mut lines, mut marks) = (vec![message["message"].as_str()?.to_owned()], Vec::new());
        for span in list(&message["spans"]) {
            let (label, is_primary) = (span["label"].as_str(), span["is_primary"] == true);
            lines.extend(label.filter(|_| is_primary).map(str::to_owned));
            let mark = self.locate(span, out_dir);
            marks.extend(mark.map(|it| (it, is_primary, label.unwrap_or("also here"))));
        }
        for child in list(&message["children"]) {
            lines.push(format!(
                "{}: {}",
                child["level"].as_str()?,
                child["message"].as_str()?
            ));
        }
        // A place in an action is better than one in oxyacc's own code, which has none in the spec.
        let is_placeless = |range: Range| range == Range::default();
        marks.sort_by_key(|((_, range), is_primary, _)| (is_placeless(*range), !is_primary));
        let mut marks = marks.into_iter();
        let (place, ..) = marks.next()?;
        let related = marks
            .filter(|it| !is_placeless(it.0.1))
            .map(|((path, range), _, label)| {
                (
                    Location::new(Files::default().uri(&path), range),
                    label.to_owned(),
                )
            });
        let mut finding = Finding::new(place, ("rustc", severity), lines, related.collect());
        finding.diagnostic.code = message["code"]["code"]
            .as_str()
            .map(|it| Code::String(it.into()));
        Some(finding)
    }

    /// The first place in a spec among a span and the calls of macros that it comes from.
    fn locate(&self, span: &Value, out_dir: &Path) -> Option<(PathBuf, Range)> {
        let calls = std::iter::successors(Some(span), |it| it["expansion"].get("span"));
        let mut in_own_code = None;
        for span in calls {
            let file = crate::pipeline::tidy(span["file_name"].as_str()?.as_ref());
            let Ok(file) = file.strip_prefix(out_dir).map(|it| it.with_extension("")) else {
                continue;
            };
            if let Some(module) = file
                .parent()
                .and_then(|it| self.module(&it.with_extension("")))
                && let Some(path) = module
                    .paths
                    .iter()
                    .find(|it| it.file_name() == file.file_name())
            {
                return Some((path.clone(), range_of(span, &self.texts[path])?));
            }
            in_own_code = in_own_code.or(self.module(&file));
        }
        Some((in_own_code?.specs.principal().to_owned(), Range::default()))
    }

    fn module(&self, name: &Path) -> Option<&Module> {
        self.modules.iter().find(|module| match &module.name {
            Some(given) => name == Path::new(given),
            None => {
                name.file_name().is_some()
                    && module.specs.principal().with_extension("").ends_with(name)
            }
        })
    }
}

fn range_of(span: &Value, text: &Text) -> Option<Range> {
    let number = |key: &str| Some(span[key].as_u64()?.saturating_sub(1) as usize);
    let offset = |line: usize, column: usize| {
        let line = text.line(line);
        let mut starts = text.plain[line.clone()].char_indices();
        starts.nth(column).map_or(line.end, |it| line.start + it.0)
    };
    let (first, last) = (number("line_start")?, number("line_end")?);
    let (from, to) = (number("column_start")?, number("column_end")?);
    let (line, start) = (text.line(first), offset(first, from));
    let generated = span["text"][0]["text"].as_str().unwrap_or_default();
    let marked = String::from_iter(generated.chars().take(to).skip(from));
    // `$1` is `_1` there.
    let written = text.plain[line.clone()].replace('$', "_");
    let found = written.match_indices(&marked).map(|it| line.start + it.0);
    Some(text.range(match found.min_by_key(|it| it.abs_diff(start)) {
        Some(start) if first == last && !marked.is_empty() => start..start + marked.len(),
        _ if start == line.end => line.end - written.trim_start().len()..line.end,
        _ => start..offset(last, to),
    }))
}
