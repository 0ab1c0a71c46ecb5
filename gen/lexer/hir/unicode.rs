//! Unicode's properties and cases, as text that costs rustc nothing and is read only on demand.
//!
//! The data is Unicode's, under `LICENSE-UNICODE`. A test derives both files from regex-syntax, and
//! gives the new text when that crate has moved to a later version. Names that are new then have to be
//! added to `properties.txt` by hand.

use super::light::{ClassUnicode, ClassUnicodeRange};
use oxyacc_syntax::util::text::is_among;

/// A line has the names of one set, a colon, and then in turn the lengths of the runs of code points
/// outside and inside it.
pub const PROPERTIES: &str = include_str!("properties.txt");
/// A line has the characters that differ only in case. They ascend, and so do the lines.
pub const CASES: &str = include_str!("cases.txt");

/// The characters of `\p{Name}` or `\P{Name}`, where the name may be `key=value`, `key:value` or
/// `key!=value`.
pub fn unicode_property(written: &str) -> Option<ClassUnicode> {
    let name = &written[3..written.len() - 1];
    let unequal = name.split_once("!=");
    let mut class = match unequal.or(name.split_once(":")).or(name.split_once("=")) {
        Some((key, value)) => match &*loose(key) {
            "gc" | "generalcategory" => set("gc=", value),
            "sc" | "script" => set("sc=", value),
            "scx" | "scriptextensions" => set("scx=", value),
            _ => None,
        },
        None => set("", name).or_else(|| set("gc=", name).or_else(|| set("sc=", name))),
    }?;
    if written.starts_with("\\P") != unequal.is_some() {
        class.negate();
    }
    Some(class)
}

/// Case, blanks, `_`, `-` and a leading `is` make no difference (Unicode's rule UAX44-LM3).
fn loose(name: &str) -> String {
    let (name, mut loose) = (name.to_ascii_lowercase(), String::new());
    for character in name.strip_prefix("is").unwrap_or(&name).chars() {
        if character.is_ascii() && !matches!(character, ' ' | '_' | '-') {
            loose.push(character);
        }
    }
    // This one is the name of a property that has no set, and not `is` with the category `C`.
    if loose == "c" && name.starts_with("is") {
        return "isc".to_owned();
    }
    loose
}

fn set(prefix: &str, name: &str) -> Option<ClassUnicode> {
    let wanted = format!("{prefix}{}", loose(name));
    for line in PROPERTIES.lines() {
        let (names, runs) = line.split_once(':')?;
        if is_among(names, &wanted) {
            let (mut runs, mut ranges, mut end) = (runs.split(' '), Vec::new(), 0);
            while let (Some(outside), Some(inside)) = (runs.next(), runs.next()) {
                let start = end + outside.parse::<u32>().ok()?;
                end = start + inside.parse::<u32>().ok()?;
                let (first, last) = (char::from_u32(start)?, char::from_u32(end - 1)?);
                ranges.push(ClassUnicodeRange::new(first, last));
            }
            return Some(ClassUnicode::new(ranges));
        }
    }
    None
}

/// Adds all cases of each letter in `class`, which ascends, to `ranges`.
pub fn add_other_cases(class: &[ClassUnicodeRange], ranges: &mut Vec<ClassUnicodeRange>) {
    let is_member = |letter: char| {
        let range = class.get(class.partition_point(|range| range.end() < letter));
        range.is_some_and(|range| range.start() <= letter)
    };
    for line in CASES.lines() {
        if line.chars().next() > class.last().map(|range| range.end()) {
            break;
        }
        if line.chars().any(is_member) {
            for letter in line.chars() {
                ranges.push(ClassUnicodeRange::new(letter, letter));
            }
        }
    }
}
