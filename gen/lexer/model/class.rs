//! The leaves of a pattern: characters, escapes, quoted text and bracket expressions.

use super::pattern::{Class, Member, Node, Unit};
use super::pattern_parser::{Parsed, PatternParser, quote_hint};
use crate::hir::{ClassUnicode, unicode_property};
use oxyacc_syntax::diagnostic::{Diagnostic, nearest};
use oxyacc_syntax::spec::lex::name_length;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::text::{first_char, run_length};
use std::rc::Rc;

type NamedClass = (&'static str, &'static [(u8, u8)]);

/// POSIX's classes, in the C locale.
const NAMED_CLASSES: [NamedClass; 12] = [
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

fn named_class(name: &str) -> Option<&'static NamedClass> {
    NAMED_CLASSES.iter().find(|class| class.0 == name)
}

impl<'a> PatternParser<'_, 'a> {
    fn is_at_line_end(&self) -> bool {
        matches!(self.rest().as_bytes(), [] | [b'\n', ..])
    }

    pub fn quoted(&mut self) -> Parsed<Node> {
        let start = self.at();
        self.advance(1);
        let mut units = Vec::new();
        while !self.eat("\"") {
            if self.is_at_line_end() {
                let message = "unclosed string: the line ends before its `\"`";
                return Err(self.fail_at(start, message, "to match a quote, write `\\\"`"));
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
                let message = "unclosed `[`: the line ends before its `]`";
                return Err(self.fail_at(start, message, &quote_hint('[')));
            }
            members.push(if let Some(name) = self.class_name(0) {
                self.named_member(name)?
            } else if let Some(property) = self.property()? {
                Member::Property(property)
            } else {
                self.range()?
            });
        }
        let place = self.since(start);
        let text = &self.resolver.text[place.range()];
        if run_length(&text[1..], |c| !"[&|".contains(c)) < text.len() - 1 || text.contains("--") {
            self.check("class", start);
        }
        if let [b'[', b':', _, .., b':', b']'] = text.as_bytes()
            && named_class(&text[2..text.len() - 2]).is_some()
        {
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
        if last.character() < first.character() {
            let note = "to match `-`, put it last in the class, or write `\\-`";
            return Err(self.fail_in(self.since(start), "the range runs backwards", note));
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
    fn class_name(&self, offset: usize) -> Option<&'a str> {
        let rest = self.rest()[offset..].strip_prefix("[:")?;
        let length = run_length(rest, |c| c.is_ascii_alphabetic() || c == '^');
        (length > 0 && rest[length..].starts_with(":]")).then_some(&rest[..length])
    }

    fn named_member(&mut self, written: &str) -> Parsed<Member> {
        let (start, written) = (self.at(), written.to_ascii_lowercase());
        self.advance(written.len() + 4);
        let wanted = written.strip_prefix("^").unwrap_or(&written);
        let is_negated = wanted.len() < written.len();
        if let Some(&(name, ranges)) = named_class(wanted) {
            return Ok(Member::Named {
                name,
                ranges,
                is_negated,
            });
        }
        let message = format!("unknown character class `{wanted}`");
        let (end, known) = (self.at() - 2, NAMED_CLASSES.iter().map_vec(|it| it.0));
        let name = self.resolver.place(end - wanted.len()..end);
        let error = Diagnostic::error(self.since(start), message);
        Err(self.fail(error.suggest_at(&[name], nearest(wanted, known.iter().copied()))))
    }

    /// Reads `\p{Name}` or `\P{Name}`, if one comes next.
    pub fn property(&mut self) -> Parsed<Option<Rc<ClassUnicode>>> {
        let (start, rest) = (self.at(), self.rest());
        let [b'\\', b'p' | b'P', b'{', b'A'..=b'Z' | b'a'..=b'z', ..] = rest.as_bytes() else {
            return Ok(None);
        };
        let length = run_length(rest, |c| c != '}' && c != '\n');
        if !rest[length..].starts_with('}') {
            return Err(self.fail_at(start + 2, "unclosed `{`", ""));
        }
        let written = &rest[..length + 1];
        let name = &written[3..written.len() - 1];
        let place = self.resolver.place(start..start + written.len());
        let class = if let Some(known) = self.resolver.properties.get(written) {
            Rc::clone(known)
        } else if let Some(class) = unicode_property(written) {
            Rc::new(class)
        } else if self.resolver.definitions.contains_key(name) {
            return Ok(None);
        } else {
            let note = "general categories (`L`, `Lu`), scripts (`Greek`) and binary properties (`XID_Start`) are known";
            return Err(self.fail_in(place, &format!("unknown Unicode property `{name}`"), note));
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
                return Err(self.fail_at(start, "a `\\` at the end of a line escapes nothing", ""));
            }
            [b'0'..=b'7', ..] => return self.numeric_escape(start, 8, 3),
            [b'x', digit, ..] if digit.is_ascii_hexdigit() => {
                self.advance(1);
                return self.numeric_escape(start, 16, 2);
            }
            [b'u', b'{', ..] if !self.starts_with_definition(&rest[2..]) => {
                return self.unicode_escape(start);
            }
            [b'a', ..] => '\x07',
            [b'b', ..] => '\x08',
            [b'f', ..] => '\x0c',
            [b'n', ..] => '\n',
            [b'r', ..] => '\r',
            [b't', ..] => '\t',
            [b'v', ..] => '\x0b',
            [first, ..] => {
                if first.is_ascii_alphabetic() {
                    self.check(site, start);
                }
                return Ok(self.literal_unit());
            }
        };
        self.advance(1);
        Ok(Unit::Character(control))
    }

    fn starts_with_definition(&self, text: &str) -> bool {
        (self.resolver.definitions).contains_key(&text[..name_length(text)])
    }

    fn literal_unit(&mut self) -> Unit {
        let start = self.at();
        let character = first_char(self.rest());
        self.advance(character.len_utf8());
        let legacy_bytes = self.resolver.legacy_bytes;
        if character.is_ascii() || legacy_bytes.binary_search(&(start as u32)).is_err() {
            return Unit::Character(character);
        }
        let place = self.since(start);
        self.resolver.legacy_characters.push(place);
        Unit::Byte(character as u8)
    }

    fn numeric_escape(&mut self, start: usize, radix: u32, max_digits: usize) -> Parsed<Unit> {
        match self.number(radix, max_digits) {
            code @ ..0x80 => Ok(Unit::Character(code as u8 as char)),
            code @ 0x80..0x100 => {
                self.resolver.model.options.bytes = true;
                Ok(Unit::Byte(code as u8))
            }
            _ => Err(self.fail_in(self.since(start), "an octal escape goes up to `\\377`", "")),
        }
    }

    fn unicode_escape(&mut self, start: usize) -> Parsed<Unit> {
        self.advance("u{".len());
        let (digits, code) = (self.at(), self.number(16, usize::MAX));
        let has_digits = self.at() > digits;
        if self.eat("}")
            && has_digits
            && let Some(character) = char::from_u32(code)
        {
            return Ok(Unit::Character(character));
        }
        let message = "expected the hexadecimal number of a Unicode character, as in `\\u{e9}`";
        Err(self.fail_in(self.since(start), message, ""))
    }
}
