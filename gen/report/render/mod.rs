//! Diagnostics as text for people.
//!
//! codespan-reporting draws the excerpts. Everything that reaches it is first cut to size and
//! stripped of control characters, because a spec can have lines of megabytes and thousands of
//! errors.

mod excerpt;

use codespan_reporting::diagnostic::{self as codespan, Label, LabelStyle};
use codespan_reporting::term::{self, WriteStyle};
use excerpt::{Excerpt, Excerpts, shown_range};
use oxyacc_syntax::diagnostic::shown::{MOST_IN_FULL, line_and_column, listed, printable};
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Severity};
use oxyacc_syntax::source::{FileId, Sources};
use oxyacc_syntax::util::iter::{Gather, PushAll};
use std::io::{self, Write};

const MOST_LABELS: usize = 30;
const WIDEST_MESSAGE: usize = 400;
const WIDEST_NOTE: usize = 1000;

pub fn render(diagnostics: &[Diagnostic], sources: &Sources, is_coloured: bool) -> String {
    let mut out = AnsiWriter {
        bytes: Vec::new(),
        is_coloured,
    };
    let listed = listed(diagnostics);
    for (index, diagnostic) in listed.iter().enumerate() {
        if index >= MOST_IN_FULL || in_full(&mut out, diagnostic, sources).is_err() {
            out.bytes.push_all(on_one_line(diagnostic, sources).bytes());
        }
    }
    let mut text = String::from_utf8_lossy(&out.bytes).into_owned();
    if listed.len() < diagnostics.len() {
        text += &format!("... and {} more\n", diagnostics.len() - listed.len());
    }
    text
}

fn headline(diagnostic: &Diagnostic) -> String {
    let message = clip(&diagnostic.message, WIDEST_MESSAGE);
    match diagnostic.severity {
        Severity::Warning(category) if category != Category::Other => {
            format!("{message} [-W{}]", category.name())
        }
        _ => message,
    }
}

fn on_one_line(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let place = diagnostic.labels.first().and_then(|(place, _)| {
        let file = sources.files.get(place.file.index())?;
        let (line, column) = line_and_column(file, place.start as usize);
        Some(format!(
            "{}:{line}:{column}: ",
            clip(&file.name, WIDEST_NOTE)
        ))
    });
    let (place, severity) = (place.unwrap_or_default(), diagnostic.severity.name());
    format!("{place}{severity}: {}\n", headline(diagnostic))
}

fn in_full(
    out: &mut AnsiWriter,
    diagnostic: &Diagnostic,
    sources: &Sources,
) -> Result<(), codespan_reporting::files::Error> {
    let mut shown = codespan::Diagnostic::new(match diagnostic.severity {
        Severity::Error | Severity::GenerationError => codespan::Severity::Error,
        Severity::Warning(_) => codespan::Severity::Warning,
        Severity::Note => codespan::Severity::Note,
    });
    shown.message = headline(diagnostic);
    for note in &diagnostic.notes {
        shown.notes.push(clip(note, WIDEST_NOTE));
    }
    for fix in &diagnostic.fixes {
        shown.notes.push(clip(&fix.shown(sources), WIDEST_NOTE));
    }
    let excerpts = add_labels(&mut shown.labels, diagnostic, sources);
    term::emit_to_write_style(out, &term::Config::default(), &excerpts, &shown)
}

/// Gives the excerpts that the added labels point into.
fn add_labels<'a>(
    labels: &mut Vec<Label<usize>>,
    diagnostic: &Diagnostic,
    sources: &'a Sources,
) -> Excerpts<'a> {
    let mut marks: Vec<(FileId, Vec<usize>)> = Vec::new();
    for (place, text) in diagnostic.labels.iter().take(MOST_LABELS) {
        let Some(file) = sources.files.get(place.file.index()) else {
            continue;
        };
        let known = marks.iter().position(|(id, _)| *id == place.file);
        let excerpt = known.unwrap_or_else(|| {
            marks.push((place.file, Vec::new()));
            marks.len() - 1
        });
        let range = shown_range(file, place.range());
        marks[excerpt].1.push_all([range.start, range.end]);
        let style = match labels.len() {
            0 => LabelStyle::Primary,
            _ => LabelStyle::Secondary,
        };
        labels.push(Label::new(style, excerpt, range).with_message(clip(text, WIDEST_MESSAGE)));
    }
    let excerpts =
        (marks.into_iter()).map_vec(|(file, marks)| Excerpt::new(&sources.files[file], marks));
    for label in labels {
        let excerpt = &excerpts[label.file_id];
        label.range = excerpt.offset_of(label.range.start)..excerpt.offset_of(label.range.end);
    }
    Excerpts(excerpts)
}

/// Takes the middle out of each line that is wider than `width` characters.
fn clip(text: &str, width: usize) -> String {
    let mut out = String::new();
    for line in text.split('\n') {
        let length = line.chars().count();
        for (at, character) in line.chars().enumerate() {
            if length <= width || at < width / 2 || at >= length - width / 2 {
                out.push(printable(character));
            } else if at == width / 2 {
                out.push('…');
            }
        }
        out.push('\n');
    }
    out.pop();
    out
}

/// Colours by ANSI escapes, which spares every build script a crate for the purpose.
struct AnsiWriter {
    bytes: Vec<u8>,
    is_coloured: bool,
}

impl AnsiWriter {
    const BLUE: &str = "1;34";

    fn paint(&mut self, style: &str) -> io::Result<()> {
        if self.is_coloured {
            write!(self.bytes, "\x1b[0;{style}m")?;
        }
        Ok(())
    }
}

impl Write for AnsiWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl WriteStyle for AnsiWriter {
    fn set_header(&mut self, severity: codespan::Severity) -> io::Result<()> {
        self.paint(match severity {
            codespan::Severity::Error => "1;31",
            codespan::Severity::Warning => "1;33",
            _ => "1;32",
        })
    }

    fn set_header_message(&mut self) -> io::Result<()> {
        self.paint("1")
    }

    fn set_line_number(&mut self) -> io::Result<()> {
        self.paint(Self::BLUE)
    }

    fn set_note_bullet(&mut self) -> io::Result<()> {
        self.paint(Self::BLUE)
    }

    fn set_source_border(&mut self) -> io::Result<()> {
        self.paint(Self::BLUE)
    }

    fn set_label(&mut self, severity: codespan::Severity, style: LabelStyle) -> io::Result<()> {
        match style {
            LabelStyle::Primary => self.set_header(severity),
            LabelStyle::Secondary => self.paint(Self::BLUE),
        }
    }

    fn reset(&mut self) -> io::Result<()> {
        self.paint("0")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use oxyacc_syntax::diagnostic::shown::MOST_LISTED;
    use oxyacc_syntax::source::{File, Place};
    use oxyacc_syntax::util::random::Random;
    use std::ops::Range;

    fn shown(text: &str, ranges: &[Range<usize>], copies: usize) -> String {
        let mut sources = Sources::default();
        let file = sources.add(File::new("a.y", text.to_owned()));
        let mut diagnostic = Diagnostic::new(Severity::Error, "fault");
        for range in ranges {
            diagnostic = diagnostic.label(Place::new(file, range.clone()), "");
        }
        render(&vec![diagnostic; copies], &sources, false)
    }

    #[test]
    fn distant_labels_keep_their_line_numbers() {
        let text = format!("one\n{}é two", "-\n".repeat(20));
        let expected = "\
error: fault
   ┌─ a.y:22:3
   │
 1 │ one
   │ ---
   ·
22 │ é two
   │   ^^^

";
        assert_eq!(shown(&text, &[47..50, 0..3], 1), expected);
    }

    #[test]
    fn a_huge_line_is_cut_around_its_labels() {
        let text = format!("{0}HERE{0}\x1b[2J", "x".repeat(100_000));
        let out = shown(&text, &[100_000..100_004, 200_004..200_005], 1);
        assert!(out.contains("a.y:1:100001") && out.len() < 700, "{out}");
        let column = |what: &str| {
            let mut lines = out.lines();
            lines.find_map(|line| Some(line[..line.find(what)?].chars().count()))
        };
        assert_eq!(column("HERE"), column("^^^^"));
        assert!(out.contains("␛[2J"), "{out}");
    }

    #[test]
    fn thousands_of_faults_are_listed_and_then_counted() {
        let out = shown("ab", &[1..2, 0..1], 5000);
        assert_eq!(out.matches("a.y:1:2").count(), MOST_LISTED);
        assert_eq!(out.matches('^').count(), MOST_IN_FULL);
        assert!(out.ends_with("a.y:1:2: error: fault\n... and 3000 more\n"));
    }

    #[test]
    fn any_ranges_render() {
        let mut random = Random(1);
        let long = "é".repeat(150);
        for _ in 0..2000 {
            let pieces = ["\n", "\n", "a", "\t", "𝄞", "\r", &long];
            let text: String = (0..random.below(20))
                .map(|_| *random.pick(&pieces))
                .collect();
            let bound = text.len() + 3;
            let ranges = [(); 3].map(|()| random.below(bound)..random.below(bound));
            assert!(shown(&text, &ranges, 1).contains("┌─ a.y:"), "{text:?}");
        }
    }
}
