//! The leaves of a pattern: characters, escapes, quoted text and bracket expressions.

use super::pattern::{Class, Member, Node, Unit};
use super::pattern_parser::{Parsed, PatternParser};
use crate::hir::{ClassUnicode, unicode_property};
use oxyacc_syntax::diagnostic::{Diagnostic, nearest};
use oxyacc_syntax::spec::lex::name_length;
use oxyacc_syntax::util::iter::Gather;
use std::rc::Rc;

/// POSIX's classes, in the C locale.
const NAMED_CLASSES: [(&str, &[(u8, u8)]); 12] = [
    ("alnum", &[(b'0', b'9'), (b'A', b'Z'), (b'a', b'z')]),
    ("alpha", &[(b'A', b'Z'), (b'a', b'z')]),
    ("blank", &[(b'\t', b'\t'), (b' ', b' ')]),
    ("cntrl", &[(0, 0x1f), (0x7f, 0x7f)]),
    ("digit", &[(b'0', b'9')]),
    ("graph", &[(b'!', b'~')]),
    ("lower", &[(b'a', b'z')]),
    ("print", &[(b' ', b'~')]),
    (
        "punct",
        &[(b'!', b'/'), (b':', b'@'), (b'[', b'`'), (b'{', b'~')],
    ),
    ("space", &[(b'\t', b'\r'), (b' ', b' ')]),
    ("upper", &[(b'A', b'Z')]),
    ("xdigit", &[(b'0', b'9'), (b'A', b'F'), (b'a', b'f')]),
];

impl PatternParser<'_, '_> {
    fn is_at_line_end(&self) -> bool {
        matches!(self.rest().as_bytes(), [] | [b'\n', ..])
    }

    pub fn quoted(&mut self) -> Parsed<Node> {
        let start = self.at();
        self.advance(1);
        let mut units = Vec::new();
        while !self.eat("\"") {
            if self.is_at_line_end() {
                let error = self.error_at(start, "unclosed string: the line ends before its `\"`");
                return Err(error.note("to match a quote, write `\\\"`"));
            }
            units.push(Node::Unit(self.unit("quoted-escape")?));
        }
        Ok(Node::Sequence(units))
    }

    pub fn class(&mut self) -> Parsed<Class> {
        let start = self.at();
        self.advance(1);
        let is_negated = self.eat("^");
        let mut members = Vec::new();
        // A `]` in the first place is a member.
        while members.is_empty() || !self.eat("]") {
            if self.is_at_line_end() {
                let error = self.error_at(start, "unclosed `[`: the line ends before its `]`");
                return Err(error.note("to match the character, write `\"[\"`"));
            }
            members.push(if let Some(named) = self.named_class()? {
                named
            } else if let Some(property) = self.property()? {
                Member::Property(property)
            } else {
                self.range()?
            });
        }
        let place = self.since(start);
        let text = &self.resolver.text[place.range()];
        if text[1..].contains(['[', '&', '|']) || text.contains("--") {
            self.check("class", start);
        }
        let inside = text.strip_prefix("[:").and_then(|it| it.strip_suffix(":]"));
        if inside.is_some_and(|inside| NAMED_CLASSES.iter().any(|(name, _)| *name == inside)) {
            let message = format!("`{text}` matches a colon or a letter of that name");
            self.warn(place, &message, &format!("[{text}]"));
        }
        Ok(Class {
            is_negated,
            members,
            place,
        })
    }

    fn range(&mut self) -> Parsed<Member> {
        let start = self.at();
        let first = self.class_unit()?;
        if matches!(self.rest().as_bytes(), [0xe2, ..]) {
            self.check("member", start);
        }
        let is_range = matches!(self.rest().as_bytes(), [b'-', next, ..] if !b"]\n".contains(next));
        if !is_range || self.class_name(1).is_some() {
            return Ok(Member::Range(first, first));
        }
        self.advance(1);
        let last = self.class_unit()?;
        if last.code() < first.code() {
            let error = Diagnostic::error(self.since(start), "the range runs backwards");
            return Err(error.note("to match `-`, put it last in the class, or write `\\-`"));
        }
        Ok(Member::Range(first, last))
    }

    /// POSIX has `[.c.]` and `[=c=]`, which are just `c` in the C locale. flex has neither.
    fn class_unit(&mut self) -> Parsed<Unit> {
        match *self.rest().as_bytes() {
            [b'[', open @ (b'.' | b'='), byte, close, b']', ..]
                if open == close && self.resolver.model.options.is_posix =>
            {
                self.advance(5);
                Ok(Unit::Character(byte.into()))
            }
            _ => self.unit("class-escape"),
        }
    }

    /// What is between `[:` and `:]`, if those come after `offset` bytes.
    fn class_name(&self, offset: usize) -> Option<String> {
        let rest = self.rest()[offset..].strip_prefix("[:")?;
        let length = rest.find(|c: char| !c.is_ascii_alphabetic() && c != '^')?;
        (length > 0 && rest[length..].starts_with(":]"))
            .then(|| rest[..length].to_ascii_lowercase())
    }

    fn named_class(&mut self) -> Parsed<Option<Member>> {
        let Some(written) = self.class_name(0) else {
            return Ok(None);
        };
        let start = self.at();
        self.advance(written.len() + 4);
        let wanted = written.strip_prefix('^').unwrap_or(&written);
        match NAMED_CLASSES.iter().find(|(name, _)| *name == wanted) {
            Some(&(name, ranges)) => Ok(Some(Member::Named {
                name,
                ranges,
                is_negated: wanted != written,
            })),
            None => Err(Diagnostic::error(
                self.since(start),
                format!("unknown character class `{wanted}`"),
            )
            .suggest_at(
                &[self
                    .resolver
                    .place(self.at() - 2 - wanted.len()..self.at() - 2)],
                nearest(wanted, NAMED_CLASSES.map(|(name, _)| name)),
            )),
        }
    }

    /// Reads `\p{Name}` or `\P{Name}`, if one comes next.
    pub fn property(&mut self) -> Parsed<Option<Rc<ClassUnicode>>> {
        let (start, rest) = (self.at(), self.rest());
        if !matches!(
            rest.as_bytes(),
            [b'\\', b'p' | b'P', b'{', b'A'..=b'Z' | b'a'..=b'z', ..]
        ) {
            return Ok(None);
        }
        let length = rest
            .find(['}', '\n'])
            .filter(|&at| rest[at..].starts_with('}'));
        let written = &rest[..=length.ok_or_else(|| self.error_at(start + 2, "unclosed `{`"))?];
        let name = &written[3..written.len() - 1];
        let place = self.resolver.place(start..start + written.len());
        let known = self.resolver.properties.get(written).cloned();
        let Some(class) = known.or_else(|| unicode_property(written).map(Rc::new)) else {
            if self.resolver.definitions.contains_key(name) {
                return Ok(None);
            }
            return Err(Diagnostic::error(place, format!("unknown Unicode property `{name}`"))
                .note("general categories (`L`, `Lu`), scripts (`Greek`) and binary properties (`XID_Start`) are known"));
        };
        self.advance(written.len());
        self.charge(class.ranges().len(), place)?;
        self.resolver.properties.insert(written, Rc::clone(&class));
        Ok(Some(class))
    }

    /// Reads one character or escape. The text is not at its end. `site` is that of its hints.
    pub fn unit(&mut self, site: &str) -> Parsed<Unit> {
        let start = self.at();
        if !self.eat("\\") {
            return Ok(self.literal_unit());
        }
        let rest = self.rest();
        let control = match rest.as_bytes() {
            [] | [b'\n', ..] => {
                return Err(self.error_at(start, "a `\\` at the end of a line escapes nothing"));
            }
            [b'0'..=b'7', ..] => return self.numeric_escape(start, 8, 3),
            [b'x', digit, ..] if digit.is_ascii_hexdigit() => {
                self.advance(1);
                return self.numeric_escape(start, 16, 2);
            }
            [b'u', b'{', ..]
                if !self
                    .resolver
                    .definitions
                    .contains_key(&rest[2..2 + name_length(&rest[2..])]) =>
            {
                return self.unicode_escape(start);
            }
            [b'a', ..] => '\x07',
            [b'b', ..] => '\x08',
            [b'f', ..] => '\x0c',
            [b'n', ..] => '\n',
            [b'r', ..] => '\r',
            [b't', ..] => '\t',
            [b'v', ..] => '\x0b',
            _ => {
                if rest.starts_with(|it: char| it.is_ascii_alphabetic()) {
                    self.check(site, start);
                }
                return Ok(self.literal_unit());
            }
        };
        self.advance(1);
        Ok(Unit::Character(control))
    }

    fn literal_unit(&mut self) -> Unit {
        let start = self.at();
        let character = self.rest().chars().next().unwrap_or_default();
        self.advance(character.len_utf8());
        if character.is_ascii()
            || self
                .resolver
                .legacy_bytes
                .binary_search(&(start as u32))
                .is_err()
        {
            return Unit::Character(character);
        }
        let place = self.since(start);
        self.resolver.legacy_characters.push(place);
        Unit::Byte(character as u8)
    }

    fn numeric_escape(&mut self, start: usize, radix: u32, max_digits: usize) -> Parsed<Unit> {
        let digits = self
            .rest()
            .chars()
            .take(max_digits)
            .map_while(|c| c.to_digit(radix));
        let (length, value) = digits.fold((0, 0), |(length, value), digit| {
            (length + 1, value * radix + digit)
        });
        self.advance(length);
        match u8::try_from(value) {
            Ok(byte) if byte.is_ascii() => Ok(Unit::Character(byte.into())),
            Ok(byte) => {
                self.resolver.model.options.bytes = true;
                Ok(Unit::Byte(byte))
            }
            Err(_) => Err(Diagnostic::error(
                self.since(start),
                "an octal escape goes up to `\\377`",
            )),
        }
    }

    fn unicode_escape(&mut self, start: usize) -> Parsed<Unit> {
        self.advance("u{".len());
        let rest = self.rest();
        let digits = &rest[..rest.bytes().count_while(u8::is_ascii_hexdigit)];
        self.advance(digits.len());
        let character = u32::from_str_radix(digits, 16)
            .ok()
            .and_then(char::from_u32);
        match (character, self.eat("}")) {
            (Some(character), true) => Ok(Unit::Character(character)),
            _ => Err(Diagnostic::error(
                self.since(start),
                "expected the hexadecimal number of a Unicode character, as in `\\u{e9}`",
            )),
        }
    }
}
