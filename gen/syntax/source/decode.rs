//! From the bytes of a spec, however an editor saved them, to its text.
//!
//! Later stages see only UTF-8 with `\n` line ends. Bytes that are not UTF-8 are read as Latin-1,
//! which is wrong for other code pages, so their offsets are kept for a warning.

use super::{File, FileId, Sources, WideEncoding};
use crate::diagnostic::{Diagnostic, Diagnostics, Severity};
use crate::util::text::without_start;

const MAX_SPEC_BYTES: usize = 16 << 20;

/// Adds a spec to `sources`, or reports why it is no text.
pub fn decode(
    name: &str,
    bytes: &[u8],
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Option<FileId> {
    match file_of(name, bytes) {
        Ok(file) => Some(sources.add(file)),
        Err((fault, remedy)) => {
            let error = Diagnostic::new(Severity::Error, format!("{name} {fault}"));
            diagnostics.push(error.note(remedy));
            None
        }
    }
}

fn file_of(name: &str, bytes: &[u8]) -> Result<File, (&'static str, &'static str)> {
    const RESAVE: &str = "save the spec as UTF-8";
    if bytes.len() > MAX_SPEC_BYTES {
        let remedy = "is it the right file? A grammar can be split with `%include`";
        return Err(("is larger than the limit of 16 MiB for a spec", remedy));
    }
    let converted = WideEncoding::of(bytes).map(|encoding| encoding.decode(bytes));
    let mut bytes = match &converted {
        Some(Some(text)) => text.as_bytes(),
        Some(None) => return Err(("starts as UTF-16 or UTF-32, but is damaged", RESAVE)),
        None => bytes,
    };
    // A byte-order mark.
    while let [0xef, 0xbb, 0xbf, rest @ ..] = bytes {
        bytes = rest;
    }
    // DOS editors end a file with Ctrl-Z.
    if let [rest @ .., 0x1a] = bytes {
        bytes = rest;
    }

    let (mut text, mut legacy_bytes) = (String::new(), Vec::new());
    let ends_lines_with_return = !bytes.contains(&b'\n');
    for chunk in bytes.utf8_chunks() {
        push_lines(&mut text, chunk.valid(), ends_lines_with_return);
        for &byte in chunk.invalid() {
            legacy_bytes.push(text.len() as u32);
            text.push(char::from(byte));
        }
    }
    if !legacy_bytes.is_empty() && bytes.contains(&0) {
        return Err(("is not a text file", RESAVE));
    }
    if !text.ends_with('\n') {
        text.push('\n');
    }
    let mut file = File::new(name, text);
    file.legacy_bytes = legacy_bytes;
    Ok(file)
}

/// Appends `lines` with every line end as `\n`.
fn push_lines(text: &mut String, lines: &str, ends_lines_with_return: bool) {
    let mut rest = lines;
    while let Some(at) = rest.find('\r') {
        text.push_str(&rest[..at]);
        let after = without_start(&rest[at..], |c| c == '\r');
        let returns = &rest[at..rest.len() - after.len()];
        if ends_lines_with_return {
            text.push_str(&"\n".repeat(returns.len()));
        } else if !after.starts_with('\n') && !after.is_empty() {
            text.push_str(returns);
        }
        rest = after;
    }
    text.push_str(rest);
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "%%\ns: 'é' '𝄞';\n\n";

    #[test]
    fn every_way_of_saving_gives_the_clean_text() {
        let marked = format!("\u{feff}{CLEAN}");
        let utf16 = |text: &str, unit: fn(u16) -> [u8; 2]| -> Vec<u8> {
            text.encode_utf16().flat_map(unit).collect()
        };
        let utf32 = |unit: fn(u32) -> [u8; 4]| -> Vec<u8> {
            marked.chars().map(u32::from).flat_map(unit).collect()
        };
        for bytes in [
            marked.clone().into_bytes(),
            CLEAN.replace('\n', "\r\n").into_bytes(),
            CLEAN.replace('\n', "\r\r\n").into_bytes(),
            CLEAN.replace('\n', "\r").into_bytes(),
            format!("{CLEAN}\x1a").into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked.replace('\n', "\r\n"), u16::to_be_bytes),
            utf16(CLEAN, u16::to_le_bytes),
            utf16(CLEAN, u16::to_be_bytes),
            utf32(u32::to_le_bytes),
            utf32(u32::to_be_bytes),
        ] {
            assert_eq!(file_of("", &bytes).unwrap().text, CLEAN, "{bytes:?}");
        }
    }

    #[test]
    fn latin_1_is_read_and_remembered() {
        let file = file_of("", b"\r\n/* \xe9\xe8 */").unwrap();
        assert_eq!(file.text, "\n/* éè */\n");
        assert_eq!(file.legacy_bytes, [4, 6]);
    }

    #[test]
    fn what_is_no_text_is_refused() {
        let fault = |bytes: &[u8]| file_of("", bytes).unwrap_err().0;
        assert!(fault(b"\x7fELF\0\0\xff").contains("not a text file"));
        assert!(fault(b"\xff\xfea\0\0\xd8").contains("damaged"));
        assert!(fault(&vec![b' '; MAX_SPEC_BYTES + 1]).contains("limit"));
    }
}
