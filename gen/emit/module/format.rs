//! Indents and wraps oxyacc's own Rust.
//!
//! The emitters write code with no regard for its looks, and a build script can neither call
//! rustfmt nor afford to compile a formatter. This pass chooses only line ends and indentation, so
//! it cannot change what the code means. It knows brackets and not Rust's grammar, which is enough
//! for the code that we write, and it never sees the user's. A single token that is too long for a
//! line stays as it is.

use oxyacc_syntax::code::{Dialect, Kind, Tokens};
use oxyacc_syntax::util::iter::Gather;

pub const INDENT: usize = 4;
const WIDTH: usize = 116;
/// Direct code can nest hundreds deep. Past this column it is indented no further.
const MAX_INDENT: usize = 56;
const TABLE_STRING: &str = "*b\"\\\n";

/// Gives the text for a word that is a placeholder, at an indentation.
pub type Expand<'a> = dyn FnMut(&str, usize) -> Option<String> + 'a;

/// Adds whole lines to `text`, each indented by at least `indent`.
pub fn format(text: &mut String, code: &str, indent: usize, expand: &mut Expand<'_>) {
    let atoms = read(code);
    let mut writer = Writer {
        text,
        column: 0,
        line_indent: indent,
        group: Group::block(indent),
        outer: Vec::new(),
    };
    for at in 0..atoms.len() {
        writer.write(&atoms, at, expand);
    }
    writer.end_line();
}

#[derive(Clone, Copy)]
enum Role {
    Open,
    Close,
    Word,
    Label,
    /// A table as a string, which its emitter has filled and indented.
    TableString,
    LineComment,
    /// Lines of a table, which their emitter has already filled.
    Rows,
    Other,
}

/// A token, or the rows of a table. A large module has some hundred thousand, so the fields are small.
struct Atom<'a> {
    text: &'a str,
    /// Its first byte if it is punctuation, which is quicker to test in an unoptimized build.
    mark: u8,
    role: Role,
    has_space: bool,
    /// The line ends before it, up to two.
    line_ends: u8,
    /// Where it would end if all the code were one line.
    flat_end: u32,
    /// For an opening bracket, the index of the closing one.
    partner: u32,
    /// For an opening bracket, whether what it holds needs several lines at any width.
    is_tall: bool,
    has_statements: bool,
}

impl Atom<'_> {
    /// The width of what comes after this atom, up to the end of `last`.
    fn width_to(&self, last: &Self) -> usize {
        (last.flat_end - self.flat_end) as usize
    }
}

fn read(code: &str) -> Vec<Atom<'_>> {
    let (mut atoms, mut open): (Vec<Atom<'_>>, Vec<usize>) = (Vec::new(), Vec::new());
    let (mut tokens, mut end, mut flat_end) = (Tokens::new(code, 0, Dialect::Rust), 0, 0);
    while let Some(token) = tokens.next() {
        let (mut text, index) = (token.text, atoms.len());
        let line_ends = match &code.as_bytes()[end..token.start] {
            [] | [b' '] => 0,
            gap => gap.iter().count_where(|&&byte| byte == b'\n').min(2) as u8,
        };
        let (first, rest) = (text.as_bytes()[0], &code[token.start..]);
        let role = match (token.kind, first) {
            (Kind::Punctuation, b'(' | b'[' | b'{') => Role::Open,
            (Kind::Punctuation, b')' | b']' | b'}') => Role::Close,
            (Kind::Word, _) => Role::Word,
            (Kind::Lifetime, _) => Role::Label,
            (Kind::Comment, _) if text.starts_with("//") => Role::LineComment,
            (Kind::Number, _) if code[..token.start].ends_with("[\n") => {
                text = rest[..rest.find(']').unwrap_or(rest.len())].trim_end();
                Role::Rows
            }
            // The string of a DFA has megabytes, and no quote among them.
            (Kind::Punctuation, b'*') if rest.starts_with(TABLE_STRING) => {
                let inside = rest[TABLE_STRING.len()..].find('"');
                text = &rest[..inside.map_or(1, |it| TABLE_STRING.len() + it + 1)];
                Role::TableString
            }
            _ => Role::Other,
        };
        let has_space = token.start > end;
        end = token.start + text.len();
        if text.len() != token.text.len() {
            tokens = Tokens::new(code, end, Dialect::Rust);
        }
        flat_end += u32::from(has_space) + text.len() as u32;
        let mut is_tall = matches!(role, Role::LineComment | Role::Rows) || line_ends > 0;
        if let Some(&opener) = open.last() {
            let ends_statement = first == b';' && atoms[opener].mark == b'{';
            atoms[opener].has_statements |= ends_statement;
            atoms[opener].is_tall |= is_tall || ends_statement;
            if matches!(role, Role::Close) {
                open.pop();
                atoms[opener].partner = index as u32;
                is_tall = atoms[opener].is_tall;
                if let Some(&outer) = open.last() {
                    atoms[outer].is_tall |= is_tall;
                }
            }
        }
        if matches!(role, Role::Open) {
            open.push(index);
        }
        atoms.push(Atom {
            text,
            mark: if matches!(token.kind, Kind::Punctuation) {
                first
            } else {
                0
            },
            role,
            has_space,
            line_ends,
            flat_end,
            partner: index as u32,
            is_tall: false,
            has_statements: false,
        });
    }
    atoms
}

#[derive(Clone, Copy, PartialEq)]
enum Shape {
    /// It goes on in the line where it opens.
    Flat,
    /// Statements or items, each on a line.
    Block,
    /// Fields, arms or arguments, each on a line.
    List,
    /// As many elements on a line as fit.
    Filled,
}

/// What stands between two brackets.
struct Group<'a> {
    shape: Shape,
    indent: usize,
    closing_indent: usize,
    /// The label of a block, without which its far end could not be told from the others.
    label: Option<&'a str>,
    /// The `<` that are open, inside which a comma ends no line.
    angles: usize,
}

impl Group<'_> {
    fn block(indent: usize) -> Self {
        Self {
            shape: Shape::Block,
            indent,
            closing_indent: indent,
            label: None,
            angles: 0,
        }
    }
}

struct Writer<'a> {
    text: &'a mut String,
    /// 0 on a line that has nothing yet.
    column: usize,
    line_indent: usize,
    group: Group<'a>,
    outer: Vec<Group<'a>>,
}

impl<'a> Writer<'a> {
    fn write(&mut self, atoms: &[Atom<'a>], at: usize, expand: &mut Expand<'_>) {
        let atom = &atoms[at];
        if matches!(atom.role, Role::Close) {
            return self.close(atom);
        }
        if at > 0 && self.starts_line(atoms, at) {
            self.end_line();
            if atom.line_ends > 1 && !matches!(atoms[at - 1].role, Role::Open) {
                self.text.push('\n');
            }
        }
        if self.is_needless_comma(atoms, at) {
            return;
        }
        // Labelled blocks that open together are targets of jumps, and not a nesting to be read.
        let is_chained = self.group.label.is_some()
            && atoms[at - 1].mark == b'{'
            && opens_labelled_block(atoms, at);
        let mut indent = match is_chained {
            true => self.group.closing_indent,
            false if atom.mark == b'.' => self.group.indent + INDENT,
            false => self.group.indent,
        };
        let may_break =
            atom.has_space || (atom.mark == b'.' && at > 0 && atoms[at - 1].mark == b')');
        if self.column > 0 && may_break && self.column + unbreakable_width(atoms, at) > WIDTH {
            self.end_line();
            indent = self.group.indent
                + if self.group.shape == Shape::Filled {
                    0
                } else {
                    INDENT
                };
        }
        if self.column == 0 {
            self.start_line(indent);
        } else if atom.has_space && !(atom.mark == b'>' && self.group.angles > 0) {
            self.push(" ");
        }
        self.write_text(atom, expand);
        match atom.mark {
            b'(' | b'[' | b'{' => self.open(atoms, at),
            b'<' if matches!(atoms.get(at + 1), Some(next) if !next.has_space && !matches!(next.mark, b'=' | b'<')) =>
            {
                self.group.angles +=
                    usize::from(at == 0 || atoms[at - 1].mark != b'<' || self.group.angles > 0);
            }
            b'>' if at > 0 && !matches!(atoms[at - 1].mark, b'-' | b'=') => {
                self.group.angles = self.group.angles.saturating_sub(1);
            }
            b';' => self.group.angles = 0,
            _ => {}
        }
    }

    fn write_text(&mut self, atom: &Atom<'_>, expand: &mut Expand<'_>) {
        match atom.role {
            Role::LineComment => self.write_comment(atom.text),
            Role::Word => match expand(atom.text, self.line_indent) {
                Some(code) => {
                    self.push(&code);
                    self.column = code.rfind('\n').map_or(self.column, |end| code.len() - end);
                }
                None => self.push(atom.text),
            },
            Role::TableString => self.text.push_str(atom.text),
            Role::Rows => {
                for line in atom.text.split_inclusive('\n') {
                    self.push(line);
                    if line.ends_with('\n') {
                        self.start_line(self.line_indent);
                    }
                }
            }
            _ => self.push(atom.text),
        }
    }

    fn write_comment(&mut self, comment: &str) {
        let slashes = if comment.starts_with("///") {
            "///"
        } else {
            "//"
        };
        let mut rest = comment.trim_end();
        while self.column + rest.len() > WIDTH {
            // The last blank that fits, or else the first.
            let mut cut = 0;
            for at in slashes.len() + 1..rest.len() {
                if cut > 0 && self.column + at > WIDTH {
                    break;
                }
                if rest.as_bytes()[at] == b' ' {
                    cut = at;
                }
            }
            if cut == 0 {
                break;
            }
            self.push(rest[..cut].trim_end());
            self.end_line();
            self.start_line(self.line_indent);
            self.push(slashes);
            rest = &rest[cut..];
        }
        self.push(rest);
        self.end_line();
    }

    fn starts_line(&self, atoms: &[Atom<'_>], at: usize) -> bool {
        let (previous, atom) = (&atoms[at - 1], &atoms[at]);
        match (self.group.shape, previous.mark) {
            (Shape::Flat, _) => atom.line_ends > 0,
            (_, b'(' | b'[' | b'{') => true,
            (Shape::Filled, _) => false,
            (Shape::Block, b';') => true,
            (Shape::List, b',') => self.group.angles == 0,
            (_, b'}') if atom.line_ends == 0 => {
                !matches!(atom.mark, b',' | b';' | b'.' | b'?' | b'=' | b'|')
                    && !matches!(atom.text, "else" | "as")
            }
            _ => atom.line_ends > 0,
        }
    }

    /// A comma that a list of parameters leaves behind, as in `f(a, )` and `<'a, >`.
    fn is_needless_comma(&self, atoms: &[Atom<'_>], at: usize) -> bool {
        atoms[at].mark == b','
            && match atoms.get(at + 1) {
                Some(next) if next.mark == b')' => {
                    next.has_space && self.group.shape == Shape::Flat && is_call(atoms, at + 1)
                }
                next => matches!(next, Some(Atom { mark: b'>', .. })),
            }
    }

    fn open(&mut self, atoms: &[Atom<'a>], at: usize) {
        let (atom, closer) = (&atoms[at], atoms[at].partner as usize);
        let mut width = atom.width_to(&atoms[closer]);
        if atom.mark == b'(' {
            width += unbreakable_width(atoms, closer);
        }
        let fits = self.column + width < WIDTH;
        let is_empty = closer <= at + 1;
        let starts_below = !is_empty && atoms[at + 1].line_ends > 0;
        let shape = match atom.mark {
            _ if is_empty || (fits && !atom.is_tall) => Shape::Flat,
            b'{' if atom.has_statements => Shape::Block,
            b'{' => Shape::List,
            b'[' if !starts_below || !atom.is_tall => Shape::Filled,
            // A closure's block can open in the line of the call.
            _ if !starts_below && (atom.is_tall || width < 24) => Shape::Flat,
            _ => Shape::List,
        };
        let has_label = at >= 2 && opens_labelled_block(atoms, at - 2);
        let closing_indent = match atom.mark {
            b'{' if !has_label && self.group.shape != Shape::Flat => self.group.indent,
            _ => self.line_indent,
        };
        let deeper = usize::from(shape != Shape::Flat && closing_indent < MAX_INDENT);
        let group = Group {
            shape,
            indent: closing_indent + deeper * INDENT,
            closing_indent,
            label: (has_label && shape != Shape::Flat).then(|| atoms[at - 2].text),
            angles: 0,
        };
        self.outer.push(std::mem::replace(&mut self.group, group));
    }

    fn close(&mut self, atom: &Atom<'_>) {
        let outer = self.outer.pop().unwrap_or(Group::block(0));
        let group = std::mem::replace(&mut self.group, outer);
        if group.shape != Shape::Flat || self.column == 0 {
            self.end_line();
            self.start_line(group.closing_indent);
        } else if atom.has_space && atom.mark == b'}' && !self.text.ends_with('{') {
            self.push(" ");
        }
        self.push(atom.text);
        if let Some(label) = group.label {
            self.push(&format!(" /* {label} */"));
        }
    }

    fn push(&mut self, text: &str) {
        self.text.push_str(text);
        self.column += text.len();
    }

    fn start_line(&mut self, indent: usize) {
        self.line_indent = indent;
        self.column += indent;
        push_blanks(self.text, indent);
    }

    fn end_line(&mut self) {
        if self.column > 0 {
            self.text.push('\n');
            self.column = 0;
        }
    }
}

fn push_blanks(text: &mut String, mut count: usize) {
    const BLANKS: &str = "                                ";
    while count > BLANKS.len() {
        text.push_str(BLANKS);
        count -= BLANKS.len();
    }
    text.push_str(&BLANKS[..count]);
}

fn opens_labelled_block(atoms: &[Atom<'_>], at: usize) -> bool {
    let [label, colon, brace, ..] = &atoms[at..] else {
        return false;
    };
    matches!(
        (&label.role, colon.mark, brace.mark),
        (Role::Label, b':', b'{')
    )
}

/// Whether the parenthesis that closes here follows a name, and so is no tuple's.
fn is_call(atoms: &[Atom<'_>], closer: usize) -> bool {
    let opener = atoms[..closer]
        .iter()
        .rposition(|atom| atom.partner as usize == closer);
    opener.is_some_and(|at| {
        at > 0
            && !atoms[at].has_space
            && (matches!(atoms[at - 1].role, Role::Word) || atoms[at - 1].mark == b'>')
    })
}

/// The width from this atom to the next place where a line can end.
fn unbreakable_width(atoms: &[Atom<'_>], at: usize) -> usize {
    if matches!(atoms[at].role, Role::LineComment) {
        return 0;
    }
    let mut last = at;
    while let Some(next) = atoms.get(last + 1) {
        let can_open_lines = matches!(atoms[last].role, Role::Open)
            && atoms[last].width_to(&atoms[atoms[last].partner as usize]) >= 24;
        if next.has_space || can_open_lines || (next.mark == b'.' && atoms[last].mark == b')') {
            break;
        }
        last += 1;
    }
    // A table in a string has lines of its own.
    let is_table =
        atoms[last].text.len() > WIDTH || (last > at && atoms[last - 1].text.len() > WIDTH);
    if is_table {
        0
    } else {
        atoms[at].width_to(&atoms[last]) + atoms[at].text.len() + 1
    }
}
