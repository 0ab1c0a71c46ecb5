//! The generated module: oxyacc's own items, and the user's code with its places in the specs.
//!
//! The emitters write items in any order and with any spacing, and name each piece of the user's
//! code by a placeholder. The module then becomes one file, for checking in, or a tree of files for
//! a build script. Rust has no `#line`, so only the second can make rustc point into a spec.
//!
//! Items stand in calls of the runtime's macros. That lets one list of lint exceptions and one
//! `#[rustfmt::skip]` cover them all, where an inner attribute would fail under `include!`.

mod format;
mod split;

use crate::search::last_line;
use crate::text::{Append, List};
use format::format;
use oxyacc_syntax::code::{Dialect, Tokens};
use oxyacc_syntax::source::{Place, Sources};
use oxyacc_templates::{HEADER, LINTS, PRELUDE, comment_text, fill};

/// With the number of a piece, the identifier that stands for it in our text.
const PLACEHOLDER: &str = "yy_code_";

#[derive(Default)]
pub struct Module {
    public: String,
    private: String,
    actions: String,
    /// In the order of their places.
    user_items: Vec<UserItems>,
    pieces: Vec<Piece>,
    /// A macro can only be used below its definition, so the user's items may have to come first.
    pub has_macros_in_types: bool,
}

struct UserItems {
    place: Place,
    /// Text of ours that `text` continues.
    opening: String,
    text: String,
}

/// The user's code inside one of our functions.
struct Piece {
    place: Place,
    text: String,
    /// Our statements after it, in the same block.
    rest: String,
}

impl Module {
    /// Adds items that the user does not call.
    pub fn write(&mut self, items: &str) {
        write!(self.private, "\n\n{items}");
    }

    /// Adds items of the module's interface, before those that are there.
    pub fn write_public(&mut self, items: &str) {
        self.public = format!("{items}\n\n{}", self.public);
    }

    /// Adds functions that hold the user's code. They keep nearly all lints, for that code's sake.
    pub fn write_actions(&mut self, items: &str) {
        write!(self.actions, "\n\n{items}");
    }

    /// A placeholder for the block `{ text }`, where `text` is the user's and starts at `place`.
    pub fn user_block(&mut self, place: Place, text: &str) -> String {
        self.user_statements(place, text, "")
    }

    /// A placeholder for the block `{ text rest }`. `rest` is ours, and sees the variables of `text`.
    pub fn user_statements(&mut self, place: Place, text: &str, rest: &str) -> String {
        let (text, rest) = (text.to_owned(), rest.to_owned());
        self.pieces.push(Piece { place, text, rest });
        format!("{PLACEHOLDER}{}", self.pieces.len() - 1)
    }

    /// Adds whole items of the user's, which start at `place`.
    pub fn add_user_code(&mut self, place: Place, items: String) {
        if !items.trim().is_empty() {
            self.add_wrapped_code(place, String::new(), items);
        }
    }

    /// Adds `opening` and `text`, which together are whole items. `text` starts one column before `place`.
    pub fn add_wrapped_code(&mut self, place: Place, opening: String, text: String) {
        let after = (self.user_items).partition_point(|other| other.place <= place);
        let items = UserItems {
            place,
            opening,
            text,
        };
        self.user_items.insert(after, items);
    }

    pub fn single_file(&self, sources: &Sources) -> String {
        let (mut attributes, mut user_items) = ("", String::new());
        for items in &self.user_items {
            let mut text = items.text.as_str();
            if user_items.is_empty() {
                (attributes, text) = text.split_at(inner_attributes_end(text));
            }
            let origin = origin(sources, items.place);
            writeln!(user_items, "\n// {origin}");
            format(&mut user_items, &items.opening, 0, &mut |_, _| None);
            writeln!(user_items, "{}", text.trim_matches('\n'));
        }
        let mut inline = |word: &str, indent| {
            let piece = self.piece(word)?;
            Some(self.inline(piece, indent, sources))
        };
        let add_user_items = |text: &mut String| {
            add_section(text, "user_items", &mut |text| {
                text.push_str(user_items.trim_start_matches('\n'));
            });
        };
        let mut text = header(sources);
        if !attributes.is_empty() {
            writeln!(text, "{}", attributes.trim());
        }
        text += &prelude();
        if self.has_macros_in_types {
            add_user_items(&mut text);
        }
        self.add_own_items(&mut text, &mut inline);
        if !self.has_macros_in_types {
            add_user_items(&mut text);
        }
        self.add_actions(&mut text, &mut inline);
        text
    }

    fn piece(&self, word: &str) -> Option<&Piece> {
        let number: usize = word.strip_prefix(PLACEHOLDER)?.parse().ok()?;
        self.pieces.get(number)
    }

    /// The user's lines are not indented anew, since that would change a string that spans lines.
    fn inline(&self, piece: &Piece, indent: usize, sources: &Sources) -> String {
        let mut text = format!("/* {} */ {{{}", origin(sources, piece.place), piece.text);
        if !piece.rest.is_empty() || ends_in_line_comment(&piece.text) {
            let mut inline =
                |word: &str, indent| Some(self.inline(self.piece(word)?, indent, sources));
            text.push('\n');
            format(&mut text, &piece.rest, indent + format::INDENT, &mut inline);
            text += &" ".repeat(indent);
        }
        text + "}"
    }

    fn add_own_items(&self, text: &mut String, expand: &mut format::Expand<'_>) {
        text.reserve(self.private.len() * 3 / 2);
        add_section(text, "generated_items", &mut |text| {
            text.push_str(LINTS);
            text.push('\n');
            format(text, &self.public, 0, expand);
            text.push('\n');
            format(text, &self.private, 0, expand);
        });
    }

    fn add_actions(&self, text: &mut String, expand: &mut format::Expand<'_>) {
        add_section(text, "action_items", &mut |text| {
            format(text, &self.actions, 0, expand)
        });
    }
}

/// Adds a call of one of the runtime's macros, unless it would be empty. The items are written in
/// place, because tables make them megabytes long.
fn add_section(text: &mut String, runtime_macro: &str, add_items: &mut dyn FnMut(&mut String)) {
    let start = text.len();
    writeln!(
        text,
        "\n#[rustfmt::skip]\n::oxyacc_runtime::{runtime_macro}! {{"
    );
    let items_start = text.len();
    add_items(text);
    let end = text.trim_end_matches('\n').len();
    if end > items_start {
        text.truncate(end);
        text.push_str("\n}\n");
    } else {
        text.truncate(start);
    }
}

fn header(sources: &Sources) -> String {
    let mut names = List::new(", ");
    for file in &sources.files {
        names.add(&file.base_name());
    }
    fill(HEADER, &[("specs", &comment_text(&names.text))])
}

fn prelude() -> String {
    fill(PRELUDE, &[("version", env!("CARGO_PKG_VERSION"))])
}

fn origin(sources: &Sources, place: Place) -> String {
    let spec = comment_text(sources.files[place.file].base_name());
    format!("{spec}:{}", sources.line(place))
}

/// A false yes only costs a line end.
fn ends_in_line_comment(text: &str) -> bool {
    last_line(text).contains("//")
}

/// Where the `#![...]` and `//!` that start `items` end. Only the top of a file can hold them.
fn inner_attributes_end(items: &str) -> usize {
    let (mut end, mut depth, mut is_inside) = (0, 0usize, false);
    for token in Tokens::new(items, 0, Dialect::Rust) {
        let rest = &items[token.start..];
        match token.text {
            "#" if rest.starts_with("#!") => is_inside = true,
            "[" if is_inside => depth += 1,
            "]" if depth > 1 => depth -= 1,
            "]" if is_inside => (end, depth, is_inside) = (token.end(), 0, false),
            _ if is_inside => {}
            _ if rest.starts_with("//!") || rest.starts_with("/*!") => end = token.end(),
            _ if rest.starts_with("//") || rest.starts_with("/*") => {}
            _ => break,
        }
    }
    end
}
