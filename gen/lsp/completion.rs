//! What can be written at the cursor.
//!
//! The text there is unfinished, so the choice goes by the token that the cursor is in and by the
//! characters before the word. The editor filters the list by what has been typed.

use super::hover::{attribute, of_type, summary};
use super::names::{head, touches};
use super::reading::Reading;
use gen_lsp_types::{CompletionItem, CompletionItemKind as Kind, Range, TextEdit};
use oxyacc_grammar::model::{Class, Definition, Model, SymbolIndex, shown};
use oxyacc_grammar::settings::Settings;
use oxyacc_lexer::model::options;
use oxyacc_syntax::code::{self, Dialect, Tokens};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::lex::{self, Lexeme};
use oxyacc_syntax::spec::yacc::{self, syntax::TokenKind};

struct Completer<'a> {
    reading: &'a Reading,
    cursor: Place,
    /// The file up to the cursor.
    text: &'a str,
    /// What an item replaces.
    typed: Range,
    items: Vec<CompletionItem>,
}

pub fn complete(reading: &Reading, cursor: Place) -> Vec<CompletionItem> {
    let text = &reading.places.0[cursor.file].text.plain[..cursor.start as usize];
    let (typed, items) = Default::default();
    let mut completer = Completer {
        reading,
        cursor,
        text,
        typed,
        items,
    };
    match &reading.lexer_syntax {
        Some(spec) if spec.file == cursor.file => completer.in_lexer(spec),
        _ => completer.in_grammar(),
    }
    completer.items
}

impl<'a> Completer<'a> {
    /// Takes the word before the cursor, which may hold `marks`, and gives the line before that.
    fn take_word(&mut self, marks: &str) -> &'a str {
        let is_part = |it: char| it.is_alphanumeric() || it == '_' || marks.contains(it);
        let before = self.text.trim_end_matches(is_part);
        let word = Place::new(self.cursor.file, before.len()..self.text.len());
        self.typed = self.reading.places.range(word);
        before.rsplit('\n').next().unwrap_or_default()
    }

    fn add(&mut self, label: &str, kind: Kind, detail: &str) {
        self.items.push(CompletionItem {
            label: label.to_owned(),
            kind: Some(kind),
            detail: (!detail.is_empty()).then(|| detail.replace('`', "")),
            text_edit: Some(TextEdit::new(self.typed, label.to_owned()).into()),
            ..CompletionItem::default()
        });
    }

    fn add_keywords(&mut self, marks: &str, words: impl IntoIterator<Item = &'static str>) {
        self.take_word(marks);
        for word in std::collections::BTreeSet::from_iter(words) {
            self.add(word, Kind::Keyword, "");
        }
    }

    /// Whether the cursor is after the start of a place, and not past its end.
    fn is_in(&self, place: Place) -> bool {
        touches(place, self.cursor) && place.start != self.cursor.start
    }

    /// Whether the cursor is in a string or a comment of the code that starts at `place`.
    fn is_in_text(&self, place: Place) -> bool {
        Tokens::new(self.text, place.start as usize, Dialect::Rust).any(|it| {
            let is_line_comment = it.text.starts_with("//") && it.end() == self.text.len();
            it.kind == code::Kind::Unclosed || is_line_comment
        })
    }

    fn in_grammar(&mut self) {
        use TokenKind::{Braced, Character, Comment, Epilogue, Predicate, Prologue, Tag};
        let token = self.reading.tokens().find(|it| self.is_in(it.place));
        let before = self.take_word("");
        match token.map(|it| (&it.kind, it.inner)) {
            Some((Comment | Tag | Character(_) | TokenKind::String(_), _)) => {}
            Some((Braced | Predicate, code)) if self.is_in_text(code) => {}
            _ if before.ends_with('$') => self.add_values("$"),
            _ if before.ends_with('@') => self.add_values("@"),
            _ if is_after_value(before) => self.add_attributes(),
            _ if is_in_switch(before) => self.add_conditions(),
            _ if before.ends_with("Token::") => self.add_tokens(),
            Some((Braced | Predicate | Prologue | Epilogue, _)) => {}
            _ => match self.take_word(".-") {
                it if it.ends_with("%%") || it.ends_with('[') => {}
                it if it.ends_with('%') => self.add_keywords("%-", yacc::directives()),
                it if it.trim() == "%define" => self.add_keywords(".-", Settings::variables()),
                it if it.trim().starts_with("%define") || it.trim().ends_with("%node") => {}
                _ => self.add_symbols(),
            },
        }
    }

    fn add_symbols(&mut self) {
        let (model, mut standard) = (&self.reading.model, Model::standard_rules());
        for it in &model.symbols {
            if it.class != Class::Undefined && !it.name.starts_with('$') {
                let is_token = it.class == Class::Token;
                let kind = if is_token {
                    Kind::Constant
                } else {
                    Kind::Function
                };
                self.add(&it.name, kind, &summary(model, it));
                standard.retain(|&name| name != it.name);
            }
        }
        for name in standard {
            self.add(name, Kind::Function, "a standard rule");
        }
    }

    /// Those of the innermost rule around the cursor. An unfinished one may end before it.
    fn add_values(&mut self, sign: &str) {
        let (model, cursor) = (&self.reading.model, self.cursor);
        let rules = model.rules.iter();
        let rules = rules.filter(|it| it.extent.file == cursor.file && it.extent < cursor);
        let Some(rule) = rules.max_by_key(|it| (self.is_in(it.extent), it.extent.start)) else {
            return;
        };
        self.take_word(sign);
        let lhs = &model.symbols[rule.lhs];
        let mut values = vec![("$".to_owned(), String::new())];
        for (at, &index) in rule.members.iter().enumerate() {
            let (member, sources) = (&model.uses[index], &self.reading.sources);
            if member.place.end > cursor.start {
                break;
            }
            let written = sources.text(member.place).lines().next().unwrap_or("");
            let detail = format!("{written}{}", of_type(model, &member.value_type));
            values.push(((at + 1).to_string(), detail.clone()));
            let name = match (&member.label, head(model, index)) {
                (Some(label), _) => &label.text,
                (_, Some(Definition::Symbol(it))) => &model.symbols[it].name,
                _ => continue,
            };
            values.extend((!name.ends_with(['\'', '"'])).then(|| (name.clone(), detail)));
        }
        if rule.group.is_none() {
            values[0].1 = format!("{}{}", lhs.name, of_type(model, &lhs.value_type));
            let name = rule.label.as_ref().map_or(&lhs.name, |it| &it.text);
            values.push((name.clone(), values[0].1.clone()));
        }
        for it in lhs.attributes.iter().map(|&it| &model.attributes[it]) {
            values.push((it.name.clone(), shown(&it.value)));
        }
        for (name, detail) in &values {
            let is_ambiguous = values.iter().filter(|it| it.0 == *name).count() > 1;
            match name.contains(['.', '-']) {
                _ if is_ambiguous => {}
                true => self.add(&format!("{sign}[{name}]"), Kind::Variable, detail),
                false => self.add(&format!("{sign}{name}"), Kind::Variable, detail),
            }
        }
    }

    /// All that `%attribute` declares. Each tells which symbols have it.
    fn add_attributes(&mut self) {
        for it in self
            .reading
            .model
            .attributes
            .iter()
            .filter(|it| it.tree.is_some())
        {
            self.add(&it.name, Kind::Field, &attribute(it));
        }
    }

    fn in_lexer(&mut self, spec: &lex::Spec) {
        let lexeme = spec.lexemes.iter().find(|it| self.is_in(it.1)).copied();
        let before = self.take_word("");
        let is_selection = before.trim_start().starts_with('<') && !before.contains('>');
        let directives = lex::DIRECTIVES.split(' ').chain(["%s", "%x"]);
        match lexeme {
            Some((Lexeme::Comment, _)) => {}
            Some((Lexeme::Code, code)) if self.is_in_text(code) => {}
            _ if is_in_switch(before) || is_selection => self.add_conditions(),
            _ if before.trim_end().ends_with("return") => self.add_tokens(),
            Some((Lexeme::Code, _)) => self.add_tokens(),
            _ if before.starts_with("%option") => self.add_keywords("-", options::all_names()),
            _ if before == "%" => self.add_keywords("%", directives),
            _ if self.take_word("-").ends_with('{') => {
                let Reading { lexer, sources, .. } = self.reading;
                for it in &lexer.definitions {
                    let (name, pattern) = (sources.text(it.name), sources.text(it.pattern));
                    self.add(name, Kind::Variable, pattern);
                }
            }
            _ => {}
        }
    }

    fn add_conditions(&mut self) {
        for it in &self.reading.lexer.conditions {
            self.add(&it.name, Kind::EnumMember, "a start condition");
        }
    }

    fn add_tokens(&mut self) {
        let model = &self.reading.model;
        for (index, it) in SymbolIndex::all(model.symbols.len()).zip(&model.symbols) {
            if let Some(name) = model.token_name(index).filter(|_| it.class == Class::Token) {
                self.add(&name, Kind::Constant, &summary(model, it));
            }
        }
    }
}

/// As after `$$.` or `$left.`.
fn is_after_value(before: &str) -> bool {
    let is_part = |it: char| it.is_alphanumeric() || it == '_';
    (before.strip_suffix('.')).is_some_and(|it| it.trim_end_matches(is_part).ends_with('$'))
}

fn is_in_switch(before: &str) -> bool {
    let call = before.trim_end_matches([' ', '(']);
    call.len() < before.len() && (call.ends_with("BEGIN") || call.ends_with("yy_push_state"))
}
