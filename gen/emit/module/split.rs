//! The module as a tree of files, so that rustc's errors and panics point into the specs.
//!
//! The user's code goes into files that bear the names of the specs, at its own line and column,
//! and the root file includes them. Each action has a file to itself, because an action on the next
//! line would otherwise leave no room for the code between them. The padding of those files grows
//! with the square of a spec's length, so past a limit the actions stay in the root file.

use super::{Module, Piece, UserItems, ends_in_line_comment, format, header, prelude};
use crate::search::last_line;
use crate::text::Append;
use oxyacc_syntax::diagnostic::shown::boundary;
use oxyacc_syntax::source::{FileId, Place, Sources};
use oxyacc_syntax::util::iter::Gather;

/// Enough for 3,000 actions in a spec of 20,000 lines.
const MAX_PADDING_BYTES: usize = 32 << 20;

impl Module {
    /// Paths and contents: `NAME.rs`, then the files that it includes.
    pub fn split_files(&self, sources: &Sources, name: &str) -> Vec<(String, String)> {
        let (folder, stem) = name.split_at(name.rfind('/').map_or(0, |slash| slash + 1));
        let mut splitter = Splitter {
            module: self,
            sources,
            folder,
            stem,
            files: Vec::new(),
            padding: 0,
        };
        let mut root = header(sources);
        for mirror in &mirrors(&self.user_items, sources) {
            let inclusion = splitter.add_file(mirror.spec, &mirror.text, "");
            writeln!(root, "{inclusion};");
        }
        root += &prelude();
        let mut expand = |word: &str, indent| splitter.expand(word, indent, "");
        self.add_own_items(&mut root, &mut expand);
        self.add_actions(&mut root, &mut expand);
        splitter.files.insert(0, (format!("{name}.rs"), root));
        splitter.files
    }
}

struct Splitter<'a> {
    module: &'a Module,
    sources: &'a Sources,
    folder: &'a str,
    stem: &'a str,
    files: Vec<(String, String)>,
    padding: usize,
}

impl Splitter<'_> {
    /// Gives the expression that includes the file. `to_root` leads from the including file's folder.
    fn add_file(&mut self, spec: FileId, text: &str, to_root: &str) -> String {
        let name = self.sources.files[spec].base_name();
        let path = format!("{}.{}/{name}.rs", self.stem, self.files.len());
        self.files
            .push((self.folder.to_owned() + &path, text.to_owned() + "\n"));
        format!("::core::include!({:?})", to_root.to_owned() + &path)
    }

    fn expand(&mut self, word: &str, indent: usize, to_root: &str) -> Option<String> {
        let piece = self.module.piece(word)?;
        if self.padding > MAX_PADDING_BYTES {
            return Some(self.module.inline(piece, indent, self.sources));
        }
        let text = self.block(piece);
        Some(self.add_file(piece.place.file, &text, to_root))
    }

    /// The braces are the spec's own if it has them, and else stand on other lines if they can.
    fn block(&mut self, piece: &Piece) -> String {
        let Piece { place, text, rest } = piece;
        let (line, before) = (self.sources.line(*place), before(self.sources, *place));
        let has_braces = before.ends_with('{');
        let (column, mut block) = (before.chars().count(), "\n".repeat(line - 1));
        if has_braces || line == 1 {
            block = block + &" ".repeat(column.saturating_sub(1)) + "{";
        } else {
            block.pop();
            block = block + "{\n" + &" ".repeat(column);
        }
        self.padding += block.len();
        block += text;
        if !has_braces || !rest.is_empty() || ends_in_line_comment(text) {
            let mut expand = |word: &str, indent| self.expand(word, indent, "../");
            block.push('\n');
            format(&mut block, rest, format::INDENT, &mut expand);
        }
        block + "}"
    }
}

/// The text of the line up to `place`. Code that replaces an action, as under `--no-actions`, is not
/// the text at its place, so an offset into it can fall inside a character.
fn before(sources: &Sources, place: Place) -> &str {
    let text = &sources.files[place.file].text;
    last_line(&text[..boundary(text, place.start as usize)])
}

/// A file that holds items from one spec, each on its own line of the spec.
struct Mirror {
    spec: FileId,
    text: String,
    line: usize,
}

/// A spec needs a further mirror where items overlap.
fn mirrors(user_items: &[UserItems], sources: &Sources) -> Vec<Mirror> {
    let mut mirrors: Vec<Mirror> = Vec::new();
    for items in user_items {
        let (spec, line) = (items.place.file, sources.line(items.place));
        // Our opening takes an earlier line, so that it does not show in rustc's messages.
        let first_line = line - usize::from(!items.opening.is_empty());
        let has_room = |mirror: &Mirror| mirror.spec == spec && mirror.line <= first_line;
        let index = mirrors.iter().position(has_room).unwrap_or(mirrors.len());
        if index == mirrors.len() {
            let (text, line) = (String::new(), 1);
            mirrors.push(Mirror { spec, text, line });
        }
        let mirror = &mut mirrors[index];
        mirror.text += &items.opening;
        mirror.text += &"\n".repeat(line - mirror.line);
        if mirror.text.is_empty() || mirror.text.ends_with('\n') {
            let column = before(sources, items.place).chars().count();
            mirror.text +=
                &" ".repeat(column.saturating_sub(usize::from(!items.opening.is_empty())));
        }
        mirror.text += &items.text;
        mirror.line = line + items.text.as_bytes().iter().count_where(|&&it| it == b'\n');
        if ends_in_line_comment(&items.text) {
            mirror.text.push('\n');
            mirror.line += 1;
        }
    }
    mirrors
}
