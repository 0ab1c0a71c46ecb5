//! The fixed text of all that oxyacc writes, and the function that fills it in.
//!
//! It is a crate so that the text is packaged once, whichever crate uses it.

pub const HEADER: &str = include_str!("header.rs.in");
pub const LINTS: &str = include_str!("lints.rs.in");
pub const PARAMS: &str = include_str!("params.rs.in");
pub const PRELUDE: &str = include_str!("prelude.rs.in");
pub const TOKEN: &str = include_str!("token.rs.in");

pub mod lexer {
    pub const AUTOMATON: &str = include_str!("lexer/automaton.rs.in");
    pub const DFA: &str = include_str!("lexer/dfa.rs.in");
    pub const GUESSED_ACTION: &str = include_str!("lexer/guessed_action.rs.in");
    pub const GUESSES: &str = include_str!("lexer/guesses.rs.in");
    pub const LOOP: &str = include_str!("lexer/loop.rs.in");
    pub const MAIN: &str = include_str!("lexer/main.rs.in");
    pub const MATCHER: &str = include_str!("lexer/matcher.rs.in");
    pub const NAMES: &str = include_str!("lexer/names.rs.in");
    pub const PUBLIC: &str = include_str!("lexer/public.rs.in");
    pub const SCAN: &str = include_str!("lexer/scan.rs.in");
    pub const SCANNER: &str = include_str!("lexer/scanner.rs.in");
    pub const SHORTCUTS: &str = include_str!("lexer/shortcuts.rs.in");
}

pub mod new {
    pub const BUILD_RS: &str = include_str!("new/build.rs");
    pub const CALC_L: &str = include_str!("new/src/calc.l");
    pub const CALC_Y: &str = include_str!("new/src/calc.y");
    pub const CARGO_TOML: &str = include_str!("new/Cargo.toml.in");
    pub const MAIN_RS: &str = include_str!("new/src/main.rs");
}

pub mod parser {
    pub const AST: &str = include_str!("parser/ast.rs.in");
    pub const ATTRIBUTE_METHOD: &str = include_str!("parser/attribute_method.rs.in");
    pub const ATTRIBUTES: &str = include_str!("parser/attributes.rs.in");
    pub const DIRECT: &str = include_str!("parser/direct.rs.in");
    pub const GLR_METHODS: &str = include_str!("parser/glr_methods.rs.in");
    pub const GLR_TABLES: &str = include_str!("parser/glr_tables.rs.in");
    pub const LR: &str = include_str!("parser/lr.rs.in");
    pub const MACHINE: &str = include_str!("parser/machine.rs.in");
    pub const NAMES: &str = include_str!("parser/names.rs.in");
    pub const PARSER: &str = include_str!("parser/parser.rs.in");
    pub const REDUCTIONS: &str = include_str!("parser/reductions.rs.in");
    pub const SOURCE: &str = include_str!("parser/source.rs.in");
    pub const START: &str = include_str!("parser/start.rs.in");
    pub const TREE: &str = include_str!("parser/tree.rs.in");
    pub const WHOLE: &str = include_str!("parser/whole.rs.in");
}

pub mod report {
    pub const CONFLICTS_JS: &str = include_str!("report/conflicts.js");
    pub const ELEMENTS_JS: &str = include_str!("report/elements.js");
    pub const LEXER_JS: &str = include_str!("report/lexer.js");
    pub const PAGE_HTML: &str = include_str!("report/page.html");
    pub const PAGE_JS: &str = include_str!("report/page.js");
    pub const PARSER_JS: &str = include_str!("report/parser.js");
    pub const PICTURES_JS: &str = include_str!("report/pictures.js");
    pub const STYLE_CSS: &str = include_str!("report/style.css");
}

pub mod top_down {
    pub const DESCENT: &str = include_str!("top_down/descent.rs.in");
    pub const TABLES: &str = include_str!("top_down/tables.rs.in");
}

/// Replaces each `${name}` by its value. Lines between `//#if name`, `//#else` and `//#end` are
/// kept or dropped by whether the value is non-empty. Values are never searched for placeholders.
pub fn fill(template: &str, values: &[(&str, &str)]) -> String {
    let value = |name: &str| match values.iter().find(|(key, _)| *key == name) {
        Some(&(_, value)) => value,
        None => panic!("a template asks for the unknown value `{name}`"),
    };
    let length = (values.iter()).fold(template.len(), |sum, (_, value)| sum + value.len());
    let mut filled = String::with_capacity(length);
    let mut conditions: Vec<bool> = Vec::new();
    for line in template.lines() {
        let directive = line.trim_start();
        if let Some(name) = directive.strip_prefix("//#if ") {
            conditions.push(!value(name).is_empty());
        } else if directive == "//#else" {
            let held = conditions.pop();
            conditions.push(held == Some(false));
        } else if directive == "//#end" {
            conditions.pop();
        } else if conditions.iter().all(|&holds| holds) {
            let mut rest = line;
            while let Some((before, opened)) = rest.split_once("${")
                && let Some((name, after)) = opened.split_once('}')
            {
                filled.push_str(before);
                filled.push_str(value(name));
                rest = after;
            }
            filled.push_str(rest);
            filled.push('\n');
        }
    }
    filled
}

/// A condition as a value for [`fill`].
pub fn flag(holds: bool) -> &'static str {
    if holds { "yes" } else { "" }
}

/// The elements of an array literal, in lines. Tables run to a million numbers, so this does
/// without `fmt`.
pub fn numbers(values: &[u32]) -> String {
    let mut text = Vec::with_capacity(values.len() * 4);
    // Values with their text and its length. Most values recur, and a copy of a fixed size is the fastest.
    let mask = values.len().min(1 << 13).next_power_of_two() - 1;
    let known = &mut vec![(0, *b"0,         ", 2u8); mask + 1][..];
    let (mut end, mut line_end) = (0, 0);
    for &value in values {
        if end >= line_end {
            text.push(b'\n');
            end += 1;
            line_end = end + 96;
        }
        let (last, written, length) = &mut known[value as usize & mask];
        if value != *last {
            let (mut rest, mut at) = (value, (value | 1).ilog10() as usize + 1);
            (*last, written[at], *length) = (value, b',', at as u8 + 1);
            while at > 0 {
                at -= 1;
                written[at] = b'0' + (rest % 10) as u8;
                rest /= 10;
            }
        }
        end += *length as usize;
        text.extend_from_slice(written);
        text.truncate(end);
    }
    text.push(b'\n');
    String::from_utf8(text).expect("digits are UTF-8")
}

/// A literal with `width` bytes for each number, the lowest first. There may be millions, in an
/// unoptimized build script: hence the bare loops.
pub fn byte_string(numbers: &[u32], width: usize) -> String {
    let line = 24 / width;
    let mut text = vec![0; numbers.len() * (4 * width + 1) + 11];
    let out = &mut text[..];
    (out[0], out[1]) = (b'b', b'"');
    let (mut length, mut index, mut line_end) = (2, 0, 0);
    while index < numbers.len() {
        if index == line_end {
            // Rust skips the blanks after a backslash that ends a line.
            out[length..length + 6].copy_from_slice(b"\\\n    ");
            (length, line_end) = (length + 6, index + line);
        }
        let mut shift = 0;
        while shift < 8 * width {
            let (spelling, size) = SPELLINGS[(numbers[index] >> shift) as u8 as usize];
            out[length..length + 4].copy_from_slice(&spelling);
            (length, shift) = (length + size as usize, shift + 8);
        }
        index += 1;
    }
    text.truncate(length);
    String::from_utf8(text).expect("the spellings are ASCII") + "\""
}

/// Each byte as a literal has it, and how much of the array that takes.
static SPELLINGS: [([u8; 4], u8); 256] = {
    let (mut all, mut byte, digits) = ([(*b"\\0  ", 2); 256], 1, b"0123456789abcdef");
    while byte < 256 {
        all[byte] = match byte as u8 {
            // Without digits, nothing after `\0` looks like an octal escape.
            b'!' | b'#'..=b'/' | b':'..=b'[' | b']'..=b'~' => ([byte as u8; 4], 1),
            _ => ([b'\\', b'x', digits[byte >> 4], digits[byte & 15]], 4),
        };
        byte += 1;
    }
    all
};

/// The user's text, made safe to stand in a comment of either kind.
pub fn comment_text(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '/' if safe.ends_with('*') => safe.push_str(" /"),
            '*' if safe.ends_with('/') => safe.push_str(" *"),
            ' '..='~' => safe.push(c),
            // Line ends, and the direction marks that rustc refuses.
            _ => safe.extend(c.escape_debug()),
        }
    }
    safe
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_each_length_are_written_whole() {
        assert_eq!(
            numbers(&[0, 9, 10, 10, u32::MAX, 0, 999, 1000]),
            "\n0,9,10,10,4294967295,0,999,1000,\n"
        );
    }

    #[test]
    fn values_stay_text() {
        let template = "${a}!\n//#if b\nb\n//#else\n//#if a\nno b\n//#end\n//#end\n";
        assert_eq!(
            fill(template, &[("a", "${b}\n//#end"), ("b", "")]),
            "${b}\n//#end!\nno b\n"
        );
        assert_eq!(comment_text("a*/*\n\u{202e}é"), "a* / *\\n\\u{202e}é");
    }
}
