//! Runs the cases of `tests/cases/advice/`, and applies every fix that the front ends offer.
//!
//! A case starts with `## title`. Then comes a grammar, and after `-- file main.l` a lexer. Lines
//! that start with `=> ` hold all that is said: each message, its notes, and the lines that its fix
//! changes. The fixes of the cases in `tests/cases/grammar/` and `tests/cases/lex/` are applied too.

use super::{Host, Options, Pipeline, Specs};
use oxyacc_syntax::diagnostic::{Diagnostic, Edit, Severity, edited};
use oxyacc_syntax::source::{FileId, Sources};
use oxyacc_syntax::util::iter::Gather;
use std::path::Path;

#[derive(Clone)]
struct Files(Vec<(String, String)>);

impl Host for Files {
    fn read(&mut self, path: &Path) -> Result<Vec<u8>, String> {
        let file = self.0.iter().find(|it| path == Path::new(&it.0));
        Ok(file.ok_or("no such file")?.1.clone().into_bytes())
    }
}

impl Files {
    fn of(case: &str) -> Self {
        let mut files = vec![("main.y".to_owned(), String::new())];
        for line in case.lines().filter(|it| !it.starts_with("=> ")) {
            match line.strip_prefix("-- file ") {
                Some(name) => files.push((name.to_owned(), String::new())),
                None => files.last_mut().unwrap().1 += &format!("{line}\n"),
            }
        }
        files.retain(|it| !it.1.is_empty());
        Self(files)
    }

    fn check(&self, warnings: &str) -> (Vec<Diagnostic>, Sources) {
        let path = |name: &str| self.0.iter().any(|it| it.0 == name).then(|| name.into());
        let (grammar, lexer) = (path("main.y"), path("main.l"));
        let (mut options, mut host) = (Options::default(), self.clone());
        options.warnings.set(warnings).unwrap();
        let mut pipeline = Pipeline::new(&options, &mut host);
        _ = pipeline.check(&Specs { grammar, lexer }, true);
        _ = pipeline.apply_warning_flags(true);
        (pipeline.diagnostics.list, pipeline.sources)
    }

    fn edited(&self, sources: &Sources, edits: &[Edit]) -> Self {
        let mut files = self.clone();
        for (id, file) in FileId::all(sources.files.len()).zip(&sources.files) {
            let text = edited(sources, id, 0..file.text.len(), edits).expect("no overlap");
            files.0.iter_mut().find(|it| it.0 == file.name).unwrap().1 = text;
        }
        files
    }

    fn outcome(&self) -> Vec<String> {
        let ((found, sources), mut lines) = (self.check("other"), Vec::new());
        for it in &found {
            let place = it.labels[0].0;
            let shown = sources.text(place).lines().next().unwrap_or_default();
            let severity = format!("{:?}", it.severity).replace("(Other)", "");
            lines.push(format!(
                "{severity} {}«{shown}» {}",
                sources.line(place),
                it.message
            ));
            lines.extend(
                it.notes
                    .iter()
                    .flat_map(|it| it.lines())
                    .map(|it| format!("  {it}")),
            );
            for fix in &it.fixes {
                lines.push(format!("  fix: {}", fix.title));
                for (old, new) in self.0.iter().zip(self.edited(&sources, &fix.edits).0) {
                    let is_new =
                        |line: &&str| !line.is_empty() && old.1.lines().all(|it| it != *line);
                    lines.extend(new.1.lines().filter(is_new).map(|it| format!("    {it}")));
                }
            }
        }
        lines
    }

    /// What is wrong with each fix, and with all of them together. Also gives their number.
    fn faults_of_fixes(&self, warnings: &str) -> (Vec<String>, usize) {
        let (before, sources) = self.check(warnings);
        let count = |all: &[Diagnostic], one: &Diagnostic| {
            all.iter().count_where(|it| it.message == one.message)
        };
        let (mut faults, mut all, mut fixes) = (Vec::new(), Vec::new(), 0);
        let mut judge = |edits: &[Edit], mended: Option<&Diagnostic>| {
            let (after, _) = self.edited(&sources, edits).check(warnings);
            if let Some(it) = mended.filter(|it| count(&after, it) >= count(&before, it)) {
                faults.push(format!("still there: {}", it.message));
            }
            for it in after.iter().filter(|it| it.severity == Severity::Error) {
                if count(&after, it) > count(&before, it) {
                    faults.push(format!("new after {edits:?}: {}", it.message));
                }
            }
        };
        for diagnostic in &before {
            for fix in &diagnostic.fixes {
                judge(&fix.edits, Some(diagnostic));
                all.extend_from_slice(&fix.edits);
                fixes += 1;
            }
        }
        if fixes > 1 {
            judge(&all, None);
        }
        (faults, fixes)
    }
}

macro_rules! cases {
    ($separator:literal: $($path:literal),*) => {
        [$(include_str!(concat!("../../tests/cases/", $path))),*]
            .into_iter()
            .flat_map(|file| file.split($separator).skip(1))
            .map(|case| case.trim_end().split_once('\n').unwrap())
    };
}

fn own_cases() -> impl Iterator<Item = (&'static str, &'static str)> {
    cases!("## ": "advice/dialects.txt", "advice/notation.txt", "advice/patterns.txt", "advice/values.txt")
}

#[test]
fn cases_have_their_outcomes() {
    let mut failures = String::new();
    for (title, case) in own_cases() {
        let wanted = case.lines().filter_map(|line| line.strip_prefix("=> "));
        let found = Files::of(case).outcome();
        if !wanted.eq(&found) {
            failures += &format!("## {title}\n=> {}\n", found.join("\n=> "));
        }
    }
    assert!(failures.is_empty(), "other outcomes:\n{failures}");
}

#[test]
fn each_fix_removes_its_message_and_adds_no_error() {
    let mut all =
        Vec::from_iter(own_cases().map(|(title, case)| (title, Files::of(case), "other")));
    for (title, case) in cases!("## ": "grammar/syntax.txt", "grammar/symbols.txt", "grammar/values.txt", "grammar/additions.txt")
    {
        let is_setting = |it: &&str| it.starts_with("-- ") && !it.starts_with("-- file");
        let lines = Vec::from_iter(case.lines().filter(|it| !is_setting(it)));
        all.push((title, Files::of(&lines.join("\n")), "all"));
    }
    for (title, case) in
        cases!("=== ": "lex/diagnostics.txt", "lex/patterns.txt", "lex/sections.txt")
    {
        let spec = case.split("\n--- ").next().unwrap();
        if !spec.starts_with("+++") {
            all.push((title, Files::of(&format!("-- file main.l\n{spec}")), "all"));
        }
    }
    let (mut failures, mut count) = (String::new(), 0);
    for (title, files, warnings) in all {
        let (faults, fixes) = files.faults_of_fixes(warnings);
        failures.extend(faults.iter().map(|it| format!("{title}: {it}\n")));
        count += fixes;
    }
    assert!(failures.is_empty(), "{failures}");
    assert!(count > 100, "{count}");
}

/// The fix of `.*?` must match just the texts that end at their first terminator.
#[test]
fn the_fix_of_a_lazy_repeat_stops_at_the_first_terminator() {
    for end in [">", "*/", "-->", "]]>", "--", "---", "*)", "?>"] {
        let files = Files::of(&format!("-- file main.l\n%%\n@.*?\"{end}\" ;"));
        let (found, sources) = files.check("other");
        let (options, mut host) = (
            Options::default(),
            files.edited(&sources, &found[0].fixes[0].edits),
        );
        let specs = Specs::new(&["main.l".into()]).unwrap();
        let checked = Pipeline::new(&options, &mut host)
            .check(&specs, true)
            .unwrap();
        let dfa = checked.lexer.unwrap().dfa;
        let letters = [
            end.as_bytes()[0],
            end.as_bytes()[end.len() - 1],
            b'a',
            b'\n',
        ];
        for (length, number) in
            (0..8).flat_map(|length| (0..1 << (2 * length)).map(move |it| (length, it)))
        {
            let text = String::from_iter(
                (0..length).map(|at| char::from(letters[number >> (2 * at) & 3])),
            );
            let state = text
                .bytes()
                .fold(dfa.step(dfa.starts[0], b'@'), |state, it| {
                    dfa.step(state, it)
                });
            let is_wanted = text
                .find(end)
                .is_some_and(|at| at + end.len() == text.len())
                && !text.contains('\n');
            assert_eq!(!dfa.accepts[state].is_empty(), is_wanted, "{end} {text:?}");
        }
    }
}
