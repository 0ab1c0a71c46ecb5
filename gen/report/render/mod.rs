//! Diagnostics as text for people.
//!
//! All text is first cut to size and stripped of control characters, because a spec can have lines
//! of megabytes and thousands of errors.

mod canvas;
mod excerpt;

use canvas::Canvas;
use excerpt::{Line, Underline};
use oxyacc_syntax::diagnostic::shown::{MOST_IN_FULL, line_and_column, listed, printable};
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Severity};
use oxyacc_syntax::source::{Place, Sources};

const MOST_LABELS: usize = 30;
const WIDEST_MESSAGE: usize = 400;
const WIDEST_NOTE: usize = 1000;

pub fn render(diagnostics: &[Diagnostic], sources: &Sources, is_coloured: bool) -> String {
    let mut text = String::new();
    let listed = listed(diagnostics);
    for (index, diagnostic) in listed.iter().enumerate() {
        text += &match index < MOST_IN_FULL {
            true => in_full(diagnostic, sources, is_coloured),
            false => on_one_line(diagnostic, sources),
        };
    }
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

fn position(place: Place, sources: &Sources) -> Option<String> {
    let file = sources.files.get(place.file.index())?;
    let (line, column) = line_and_column(file, place.start as usize);
    let name = clip(&file.name.replace("\n", "␊"), WIDEST_NOTE);
    Some(format!("{name}:{line}:{column}"))
}

fn on_one_line(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let line = format!("{}: {}\n", diagnostic.severity.name(), headline(diagnostic));
    match (diagnostic.labels.first()).and_then(|label| position(label.0, sources)) {
        Some(position) => format!("{position}: {line}"),
        None => line,
    }
}

fn in_full(diagnostic: &Diagnostic, sources: &Sources, is_coloured: bool) -> String {
    let lines = &excerpts(diagnostic, sources);
    let mut canvas = Canvas {
        text: String::new(),
        is_coloured,
        accent: match diagnostic.severity {
            Severity::Error | Severity::GenerationError => "1;31",
            Severity::Warning(_) => "1;33",
            Severity::Note => "1;32",
        },
        gutter: 0,
    };
    for line in lines {
        canvas.gutter = canvas.gutter.max(line.number.ilog10() as usize + 1);
    }
    canvas.paint(canvas.accent, diagnostic.severity.name());
    canvas.paint("1", &format!(": {}", headline(diagnostic)));
    canvas.text.push('\n');
    let mut last = 0;
    for line in lines {
        if let Some(position) = &line.heading {
            if last > 0 {
                canvas.row("", "│", "");
            }
            canvas.row("", "┌─", &format!(" {position}"));
            canvas.row("", "│", "");
        } else if line.number > last + 1 {
            canvas.row("", "·", "");
        }
        canvas.line(line);
        last = line.number;
    }
    if last > 0 && diagnostic.notes.len() + diagnostic.fixes.len() > 0 {
        canvas.row("", "│", "");
    }
    for note in &diagnostic.notes {
        canvas.note(&clip(note, WIDEST_NOTE));
    }
    for fix in &diagnostic.fixes {
        canvas.note(&clip(&fix.shown(sources), WIDEST_NOTE));
    }
    canvas.text + "\n"
}

/// The lines to show, for each file that has labels.
fn excerpts(diagnostic: &Diagnostic, sources: &Sources) -> Vec<Line> {
    let labels = &diagnostic.labels[..diagnostic.labels.len().min(MOST_LABELS)];
    let mut lines = Vec::new();
    for (index, &(first, _)) in labels.iter().enumerate() {
        let heading = position(first, sources);
        if heading.is_none() || labels[..index].iter().any(|it| it.0.file == first.file) {
            continue;
        }
        let (file, start, mut underlines) = (&sources.files[first.file], lines.len(), Vec::new());
        for (place, message) in &labels[index..] {
            if place.file == first.file {
                let label = Underline {
                    start: place.start as usize,
                    end: place.end as usize,
                    is_primary: start == 0 && underlines.is_empty(),
                    message: clip(message, WIDEST_MESSAGE),
                };
                excerpt::underline(file, label, &mut underlines);
            }
        }
        excerpt::add_lines(file, &mut underlines, &mut lines);
        lines[start].heading = heading;
    }
    lines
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
    fn a_label_is_underlined_on_each_of_its_lines_by_the_terminals_columns() {
        let expected = "\
error: fault
  ┌─ a.y:1:3
  │
1 │ 漢  a {
  │ --  ^^^
2 │   b } c
  │   ^^^

";
        assert_eq!(shown("漢\ta {\n  b } c", &[4..13, 0..3], 1), expected);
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
