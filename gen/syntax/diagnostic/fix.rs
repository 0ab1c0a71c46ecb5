//! Fixes: edits of a spec that a message offers, and that an editor can apply as they are.

use super::Diagnostic;
use super::shown::{line_around, printable};
use crate::source::{FileId, Place, Sources};
use crate::util::iter::Gather;
use crate::util::order::Order;
use crate::util::text::line_end;
use std::ops::Range;

/// How much of a fix is shown.
const MOST_LINES: usize = 12;
const WIDEST_LINE: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// What the edits do, starting with a verb in lower case. Further lines tell their effects.
    pub title: String,
    /// They do not overlap, and their places are all in the text as it is before any of them.
    pub edits: Vec<Edit>,
}

/// Replaces the text at a place. An empty place inserts, and an empty text deletes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub place: Place,
    pub text: String,
}

impl Edit {
    pub fn replace(place: Place, text: impl Into<String>) -> Self {
        let text = text.into();
        Self { place, text }
    }

    pub fn before(place: Place, text: impl Into<String>) -> Self {
        let end = place.start;
        Self::replace(Place { end, ..place }, text)
    }

    pub fn after(place: Place, text: impl Into<String>) -> Self {
        let start = place.end;
        Self::replace(Place { start, ..place }, text)
    }
}

/// The indices of `edits` by place. Insertions at one place keep their order.
fn in_order(edits: &[Edit]) -> Vec<usize> {
    let mut order = (0..edits.len()).collect_vec();
    order.order_by(|&one, &other| edits[one].place.cmp(&edits[other].place));
    order
}

/// Drops each fix that replaces text in which the fix of another message makes an edit, so that all
/// the rest apply together. The inner fault is often the cause of the outer one.
pub(super) fn drop_overlapping(diagnostics: &mut [Diagnostic]) {
    let (mut edits, mut owners) = (Vec::new(), Vec::new());
    for (index, diagnostic) in diagnostics.iter().enumerate() {
        for fix in &diagnostic.fixes {
            for edit in &fix.edits {
                edits.push(edit.clone());
                owners.push(index);
            }
        }
    }
    let order = in_order(&edits);
    for (rank, &index) in order.iter().enumerate() {
        let (edit, owner) = (&edits[index], owners[index]);
        for &other in &order[rank + 1..] {
            let Place { file, start, .. } = edits[other].place;
            if file != edit.place.file || start >= edit.place.end {
                break;
            }
            if owners[other] != owner && edits[other] != *edit {
                let is_inner = start == edit.place.start;
                let outer = if is_inner { owners[other] } else { owner };
                diagnostics[outer].fixes.clear();
                break;
            }
        }
    }
}

/// The `range` of a file after those of `edits` that lie in it, or `None` if two of them overlap.
/// An edit that is given twice, as by two fixes, is made once.
pub fn edited(
    sources: &Sources,
    file: FileId,
    range: Range<usize>,
    edits: &[Edit],
) -> Option<String> {
    let (old, mut new, mut at) = (&sources.files[file].text, String::new(), range.start);
    for &index in &in_order(edits) {
        let edit @ Edit { place, text } = &edits[index];
        let Range { start, end } = place.range();
        let is_inside = place.file == file && range.start <= start && end <= range.end;
        if is_inside && !edits[..index].contains(edit) {
            new += old.get(at..start)?;
            new += text;
            at = end;
        }
    }
    new += old.get(at..range.end)?;
    Some(new)
}

impl Fix {
    /// The title, and under it the lines that change, as they will read.
    pub fn shown(&self, sources: &Sources) -> String {
        let (mut text, mut lines) = (format!("fix: {}", self.title), 0);
        let mut shown_to = None;
        for &index in &in_order(&self.edits) {
            let Edit { place, text: new } = &self.edits[index];
            let Range { start, end } = place.range();
            let file = match sources.files.get(place.file.index()) {
                Some(file) if file.text.get(start..end).is_some() => file,
                _ => continue,
            };
            if matches!(shown_to, Some((file, to)) if file == place.file && end <= to) {
                continue;
            }
            let range = line_around(&file.text, start).start..line_end(&file.text, end);
            let changed;
            let (sign, new) = if end == range.start && new.ends_with('\n') {
                ('+', new.as_str())
            } else {
                shown_to = Some((place.file, range.end));
                changed = edited(sources, place.file, range.clone(), &self.edits);
                match &changed {
                    Some(new) if !new.trim().is_empty() => ('│', new.as_str()),
                    _ => ('-', &file.text[range]),
                }
            };
            let (name, number) = (file.base_name(), sources.line(*place));
            for line in new.lines() {
                lines += 1;
                if lines <= MOST_LINES {
                    text += format!("\n  {name}:{number} {sign} {line:.WIDEST_LINE$}").trim_end();
                }
            }
        }
        if lines > MOST_LINES {
            text += &format!("\n  and {} more lines", lines - MOST_LINES);
        }
        let mut safe = String::new();
        for it in text.chars() {
            let is_safe = it == '\n' || printable(it) == it;
            safe.push(if is_safe { it } else { '?' });
        }
        safe
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::File;

    #[test]
    fn edits_are_made_once_and_shown_by_line() {
        let mut sources = Sources::default();
        let file = sources.add(File::new("a.y", "%%\ns: a b;\n".to_owned()));
        let edit = |range, text: &str| Edit::replace(Place::new(file, range), text);
        let mut edits = vec![edit(8..9, "c"), edit(0..0, "%left a\n"), edit(6..7, "d")];
        let fix = Fix {
            title: "mend".to_owned(),
            edits: edits.clone(),
        };
        let shown = "fix: mend\n  a.y:1 + %left a\n  a.y:2 │ s: d c;";
        assert_eq!(fix.shown(&sources), shown);
        edits.extend(fix.edits);
        let new = edited(&sources, file, 0..11, &edits);
        assert_eq!(new.unwrap(), "%left a\n%%\ns: d c;\n");
        edits.push(edit(6..9, ""));
        assert_eq!(edited(&sources, file, 0..11, &edits), None);
    }
}
