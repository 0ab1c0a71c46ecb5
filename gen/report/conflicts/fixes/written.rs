//! The grammar as text: where an edit goes, and what grammar the edited text gives.

use oxyacc_grammar::model::{Model, Rule};
use oxyacc_grammar::{Grammar, Request, check};
use oxyacc_syntax::diagnostic::{Diagnostics, Edit, Fix, edited};
use oxyacc_syntax::source::{File, Place, Sources};
use oxyacc_syntax::spec::yacc;
use oxyacc_syntax::spec::yacc::syntax::{Item, ItemKind};
use oxyacc_syntax::vocabulary::LexerTokens;

type Test<'a> = &'a dyn Fn(&Grammar, &Model) -> bool;

/// All that went into a grammar.
pub struct Written<'a> {
    pub sources: &'a Sources,
    pub model: &'a Model,
    pub request: Request<'a>,
    pub lexer: Option<&'a LexerTokens>,
}

impl Written<'_> {
    pub(super) fn size(&self) -> usize {
        let files = self.model.syntax.files.iter();
        files.fold(0, |size, it| size + self.sources.files[it.id].text.len())
    }

    /// The grammar of the edited text, unless the edits overlap or the text has an error.
    pub(super) fn rebuilt(&self, edits: &[Edit]) -> Option<(Grammar, Model)> {
        let (files, mut texts) = (&self.model.syntax.files, Vec::new());
        for file in files {
            let length = self.sources.files[file.id].text.len();
            texts.push(edited(self.sources, file.id, 0..length, edits)?);
        }
        // Each file is named by its index, and the paths lead where they did before.
        let mut load = |includer: &str, path: &str| {
            for item in &files[includer.parse().unwrap_or(0)].items {
                if let ItemKind::Include(word, Some(index)) = &item.kind
                    && word.text == path
                {
                    return Ok((index.to_string(), texts[*index].clone().into_bytes()));
                }
            }
            Err(String::new())
        };
        let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
        let main = sources.add(File::new("0", texts.first()?.clone()));
        let spec = yacc::read(main, &mut sources, &mut load, &mut diagnostics);
        let (model, grammar) = check(spec, &self.request, self.lexer, &mut diagnostics);
        Some((grammar?, model))
    }

    /// A fix of one edit, if the edited text has a grammar that passes `test`.
    pub(super) fn checked_fix(&self, title: &str, edit: Option<Edit>, test: Test) -> Option<Fix> {
        let (title, edits) = (title.to_owned(), vec![edit?]);
        let (grammar, model) = &self.rebuilt(&edits)?;
        test(grammar, model).then_some(Fix { title, edits })
    }

    /// The item that a rule stands in.
    pub(super) fn item_of(&self, rule: &Rule) -> &Item {
        let (file, item) = self.model.syntax.reading_order[rule.item];
        &self.model.syntax.files[file].items[item]
    }

    /// The text from the end of a place on.
    pub(super) fn after(&self, place: Place) -> &str {
        &self.sources.files[place.file].text[place.end as usize..]
    }

    /// Adds a line at the end of the declarations.
    pub(super) fn declare(&self, line: &str) -> Option<Edit> {
        let mut items = self.model.syntax.files.first()?.items.iter();
        let divider = items.find(|it| self.sources.text(it.place) == "%%")?;
        Some(Edit::before(divider.place, format!("{line}\n")))
    }

    /// Adds a line after an item, and after the comment beside it.
    pub(super) fn line_after(&self, item: Place, line: &str) -> Edit {
        let rest = self.after(item);
        let rest = &rest[..rest.find('\n').map_or(0, |at| at + 1)];
        let beside = rest.trim().trim_start_matches(';').trim_start();
        let is_comment = beside.starts_with("/*") && beside.ends_with("*/");
        let (end, before) = match beside.is_empty() || beside.starts_with("//") || is_comment {
            true => (item.end + rest.len() as u32, ""),
            false => (item.end, "\n"),
        };
        Edit::after(Place { end, ..item }, format!("{before}{line}\n"))
    }

    /// Puts `line` in place of the last item that is alike, and adds it if there is none.
    pub(super) fn redeclare(&self, line: &str, is_alike: fn(&ItemKind) -> bool) -> Option<Edit> {
        let mut edit = self.declare(line);
        for item in self.model.syntax.items() {
            if is_alike(&item.kind) {
                edit = Some(Edit::replace(item.place, line));
            }
        }
        edit
    }

    /// Makes the grammar's `%expect` say `count`.
    pub(super) fn expect(&self, count: usize) -> Option<Edit> {
        let is_expect = |it: &_| matches!(it, ItemKind::Expect(it) if it.shift_reduce.is_some());
        self.redeclare(&format!("%expect {count}"), is_expect)
    }
}
