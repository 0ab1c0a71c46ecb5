//! Saves formatted text the way that its file was saved.
//!
//! The old and the new text have the same characters but for blanks. So each of those is copied
//! from the old bytes, and so is each run of blanks that did not change. That keeps a byte-order
//! mark, a legacy code page and mixed line ends within code, with no need to tell which there are.

use oxyacc_syntax::source::WideEncoding;
use oxyacc_syntax::spec::lex::is_blank;

const MARK: &str = "\u{feff}";

pub fn encode_like(old: &[u8], text: &str) -> Vec<u8> {
    let wide = WideEncoding::of(old).and_then(|it| Some((it, it.decode(old)?)));
    let Some((encoding, decoded)) = wide else {
        return with_new_blanks(old, text);
    };
    let mark = if encoding.is_marked { MARK } else { "" };
    let decoded = mark.to_owned() + &decoded;
    let new = with_new_blanks(decoded.as_bytes(), text);
    let forms: [fn(&str) -> Vec<u8>; 4] = [
        |it| it.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |it| it.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |it| it.chars().flat_map(|c| (c as u32).to_le_bytes()).collect(),
        |it| it.chars().flat_map(|c| (c as u32).to_be_bytes()).collect(),
    ];
    let form = forms.iter().find(|encode| encode(&decoded) == old);
    form.map_or(old.to_vec(), |encode| {
        encode(&String::from_utf8_lossy(&new))
    })
}

fn with_new_blanks(mut old: &[u8], mut text: &str) -> Vec<u8> {
    let line_end = match old.iter().position(|&it| it == b'\n') {
        Some(at) if old[..at].ends_with(b"\r") => "\r\n",
        None if old.contains(&b'\r') => "\r",
        _ => "\n",
    };
    let is_space = |c: char| is_blank(c) || c == '\n';
    let mut new = Vec::with_capacity(text.len());
    while let Some(rest) = old.strip_prefix(MARK.as_bytes()) {
        new.extend(MARK.as_bytes());
        old = rest;
    }
    loop {
        let (blanks, rest) = text.split_at(text.find(|c| !is_space(c)).unwrap_or(text.len()));
        let length = old.iter().take_while(|&&it| is_space(it.into())).count();
        let (old_blanks, old_rest) = old.split_at(length);
        let is_visible = |it: &u8| *it != b'\r';
        let visible = old_blanks.iter().copied().filter(is_visible);
        match line_end != "\r" && visible.eq(blanks.bytes().filter(is_visible)) {
            true if !blanks.is_empty() => new.extend(old_blanks),
            _ => new.extend(blanks.replace('\n', line_end).bytes()),
        }
        let Some(character) = rest.chars().next() else {
            // All that can be left is the Ctrl-Z of DOS.
            return [&new, old_rest].concat();
        };
        let (character, rest) = rest.split_at(character.len_utf8());
        let is_utf8 = old_rest.starts_with(character.as_bytes());
        let length = if is_utf8 { character.len() } else { 1 };
        let (saved, old_rest) = old_rest.split_at(length.min(old_rest.len()));
        new.extend(saved);
        (old, text) = (old_rest, rest);
    }
}
