//! What the directives say of symbols, code and parameters.

use super::Checker;
use super::scripts::ScriptId;
use super::symbols::{Class, Key, NEVER, Typing};
use crate::{Origin, Precedence};
use oxyacc_syntax::code::types::{self as rust_text, Field};
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Severity};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::yacc::syntax::{Declaration, Entry, Form, Item, Rules, Symbol};
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::vocabulary::Param;

#[derive(Default)]
pub struct Declared<'a> {
    /// Each with the token that selects it, if there are several.
    pub starts: Vec<(Key, Place, Option<Key>)>,
    pub items: Vec<&'a Code>,
    pub initial_actions: Vec<ScriptId>,
    pub params: Vec<Param>,
    /// The type of each field of the `%union`.
    pub fields: Map<String, (String, Place)>,
    /// Whether the user wrote a `<...>` anywhere.
    pub has_tags: bool,
    pub lacks_default_prec: bool,
    /// `api.value.type`, if it is a type.
    pub value_type: Option<(String, Option<Place>)>,
    pub token_prefix: String,
    pub generics: Vec<String>,
    precedence_levels: u32,
}

impl<'a> Checker<'a> {
    pub(super) fn read_declarations(&mut self) {
        self.bind_other_names();
        self.collect_templates();
        for (index, item) in self.spec.items.iter().enumerate() {
            match item {
                Item::Symbols(declaration, entries, place) => {
                    self.declare_all(declaration, entries, *place, index);
                }
                Item::Rules(rules) if rules.parameters.is_empty() => self.define(rules, index),
                Item::Code(block) => self.declared.items.push(&block.code),
                Item::Union(code) => self.declare_fields(code),
                &Item::Param {
                    ref code,
                    for_parser,
                    for_lexer,
                } => self.declare_params(code, for_parser, for_lexer),
                Item::InitialAction(block) => {
                    let script = self.initial_script(block);
                    self.declared.initial_actions.push(script);
                }
                Item::Expect(new) => {
                    let old = &mut self.settings.expected_conflicts;
                    old.shift_reduce = new.shift_reduce.or(old.shift_reduce);
                    old.reduce_reduce = new.reduce_reduce.or(old.reduce_reduce);
                }
                Item::Glr(place) => self.found.push(
                    Diagnostic::new(Severity::GenerationError, "oxyacc generates no GLR parser")
                        .label(*place, "")
                        .note("`oxyacc check` reads the grammar as it is; without `%glr-parser` its conflicts are resolved as in yacc"),
                ),
                Item::DefaultPrec(is_on) => self.declared.lacks_default_prec = !is_on,
                Item::Verbose => self.settings.wants_report = true,
                Item::Output(name) => self.settings.output = Some(name.clone()),
                Item::Rules(_) | Item::Define(_) | Item::Skeleton | Item::Foreign(_) => {}
            }
        }
    }

    /// An alias, and a name for the end of input, hold even where they are used before their
    /// declaration.
    fn bind_other_names(&mut self) {
        for (index, item) in self.spec.items.iter().enumerate() {
            let Item::Symbols(_, entries, _) = item else {
                continue;
            };
            for Entry { symbol, code, .. } in entries {
                let is_new = || self.symbols.find(&symbol.spelling, &symbol.form).is_none();
                let is_end = matches!((code, &symbol.form), (Some((0, _)), Form::Name));
                if is_end && self.symbols[Key::END].name == "$end" && is_new() {
                    self.symbols.bind(symbol, Key::END);
                    let end = &mut self.symbols[Key::END];
                    (end.name, end.place) = (symbol.spelling.clone(), symbol.place);
                }
            }
            for entry in entries {
                if let Some(alias) = &entry.alias {
                    let key = self.symbols.mention(&entry.symbol, index);
                    self.bind_alias(key, alias);
                }
            }
        }
    }

    fn bind_alias(&mut self, key: Key, alias: &'a Symbol) {
        let (spelling, info) = (&alias.spelling, &self.symbols[key]);
        let is_fixed = key != Key::END && key < Key::FIRST_DECLARED;
        let message = match self.symbols.find(spelling, &alias.form) {
            Some(owner) if owner == key => return,
            Some(owner) => {
                let owner = &self.symbols[owner].name;
                format!("{spelling} is already the alias of `{owner}`")
            }
            None if info.alias.is_some() || is_fixed => format!(
                "`{}` is already spelled {}, so {spelling} is a token of its own",
                info.name,
                info.spelling()
            ),
            None => {
                self.symbols[key].alias = Some((alias.clone(), NEVER));
                return self.symbols.bind(alias, key);
            }
        };
        self.warn(Category::Other, alias.place, message);
    }

    fn define(&mut self, rules: &'a Rules, item: usize) {
        let (key, place) = (self.symbols.mention(&rules.lhs, item), rules.lhs.place);
        if self.classify(key, Class::Nonterminal, place) {
            let info = &mut self.symbols[key];
            info.is_inline |= rules.is_inline;
            if info.defined.is_none() {
                (info.defined, info.place) = (Some((item, place.start)), place);
            }
        }
    }

    fn declare_all(&mut self, what: &'a Declaration, entries: &'a [Entry], at: Place, item: usize) {
        self.declared.precedence_levels += u32::from(matches!(what, Declaration::Precedence(_)));
        let attributes = match what {
            Declaration::Inherit(code) => self.attributes_in(code),
            _ => Vec::new(),
        };
        for entry in entries {
            self.declared.has_tags |= entry.tag.is_some();
            if self.declare_template(what, entry, &attributes) {
                continue;
            }
            let (key, place) = (
                self.symbols.mention(&entry.symbol, item),
                entry.symbol.place,
            );
            match what {
                Declaration::Token => self.declare(key, Class::Token, place, item),
                Declaration::Keyword => self.declare_keyword(key, entry, item),
                Declaration::Nonterminal => self.declare(key, Class::Nonterminal, place, item),
                &Declaration::Precedence(associativity) => {
                    let precedence = Precedence {
                        level: self.declared.precedence_levels,
                        associativity,
                        place: at,
                    };
                    self.set_precedence(key, precedence, place);
                }
                Declaration::Start => self.add_start(key, place),
                Declaration::Inline | Declaration::Inherit(_) => {
                    self.classify(key, Class::Nonterminal, place);
                    self.symbols[key].is_inline |= matches!(what, Declaration::Inline);
                    let all = &mut self.symbols[key].attributes;
                    super::attributes::extend(all, &attributes, &mut self.found);
                }
                Declaration::Type | Declaration::Mention => {}
            }
            if let Some(alias) = &entry.alias {
                self.symbols.mention(alias, item);
            }
            if let Some(tag) = &entry.tag {
                self.set_tag(key, tag, place);
            }
            if let Some(code) = entry.code {
                self.set_code(key, code);
            }
        }
    }

    fn declare(&mut self, key: Key, class: Class, place: Place, item: usize) {
        if !self.classify(key, class, place) || key < Key::FIRST_DECLARED {
            return;
        }
        let info = &mut self.symbols[key];
        if info.declared.is_some() {
            let message = format!("`{}` is declared again", info.name);
            let warning = Diagnostic::warning(Category::Other, place, message);
            return self.found.push(warning.label(info.place, "first here"));
        }
        info.declared = Some((item, place.start));
        if info.defined.is_none() {
            info.place = place;
        }
    }

    /// A token that `%token` declares may be named again to make it a keyword.
    fn declare_keyword(&mut self, key: Key, entry: &Entry, item: usize) {
        let place = entry.symbol.place;
        let info = &mut self.symbols[key];
        let text = info
            .alias
            .as_ref()
            .map_or(&info.form, |(alias, _)| &alias.form);
        info.is_keyword = match text {
            Form::Name => false,
            Form::Character(_) => true,
            Form::String(text) => !text.is_empty(),
        };
        if !info.is_keyword {
            let message = format!("the keyword `{}` has no text", info.name);
            let note = "give it an alias, as in `%keyword WHILE \"while\"`";
            self.found
                .push(Diagnostic::error(place, message).note(note));
        }
        if entry.alias.is_some() || self.symbols[key].class != Class::Token {
            self.declare(key, Class::Token, place, item);
        }
    }

    fn set_precedence(&mut self, key: Key, precedence: Precedence, place: Place) {
        self.classify(key, Class::Token, place);
        let info = &mut self.symbols[key];
        if let Some(first) = info.precedence.replace(precedence) {
            let message = format!("`{}` already has a precedence", info.name);
            let error = Diagnostic::error(place, message).label(first.place, "from here");
            self.found.push(error);
        }
    }

    fn set_tag(&mut self, key: Key, tag: &'a Code, place: Place) {
        let info = &mut self.symbols[key];
        if let Typing::Tag(first) = std::mem::replace(&mut info.typing, Typing::Tag(tag)) {
            let message = format!("`{}` already has a type", info.name);
            let error = Diagnostic::error(place, message).label(first.place, "from here");
            self.found.push(error);
        }
    }

    fn set_code(&mut self, key: Key, (code, place): (u32, Place)) {
        let info = &mut self.symbols[key];
        let first = match info.form {
            Form::Character(character) => character.into(),
            _ if key == Key::END => 0,
            _ => info.code.get_or_insert((code, place)).0,
        };
        if first != code {
            let message = format!("`{}` already has the code {first}", info.name);
            self.error(place, message);
        }
    }

    fn add_start(&mut self, key: Key, place: Place) {
        if self.declared.starts.iter().any(|start| start.0 == key) {
            let message = format!("`{}` is a start symbol already", self.symbols[key].name);
            self.warn(Category::Other, place, message);
        } else {
            self.symbols[key].first_use.get_or_insert(place);
            self.declared.starts.push((key, place, None));
        }
    }

    /// Without `%start`, it is the first left-hand side, of the main file if that has one.
    pub(super) fn choose_starts(&mut self) -> Option<()> {
        if self.declared.starts.is_empty() {
            let candidates = self.symbols.keys().filter_map(|key| {
                let info = &self.symbols[key];
                let is_included = info.place.file != self.spec.file;
                Some((info.is_inline, is_included, info.defined?, key))
            });
            let first = candidates.min().map(|(.., key)| key);
            let start = first.map(|key| (key, self.symbols[key].place, None));
            self.declared.starts.extend(start);
        }
        if self.declared.starts.is_empty() || self.drafts.is_empty() {
            if self.is_sound() {
                let place = Place::new(self.spec.file, 0..0);
                let error = Diagnostic::error(place, "the grammar has no rules");
                let note = "rules such as `name: symbols ;` come after a line with `%%`";
                self.found.push(error.note(note));
            }
            return None;
        }
        for index in 0..self.declared.starts.len() {
            let (key, place, _) = self.declared.starts[index];
            let info = &self.symbols[key];
            let (name, order) = (info.name.clone(), info.order());
            if info.class == Class::Token {
                self.error(place, format!("the start symbol `{name}` is a token"));
                return None;
            } else if !info.attributes.is_empty() {
                let message = format!("the start symbol `{name}` has no rule to inherit from");
                self.error(place, message);
            }
            if self.declared.starts.len() > 1 {
                let name = format!("YY_PARSE_{name}");
                let selector = self.symbols.add(name, Class::Token, place, order);
                self.symbols[selector].origin = Origin::Accept;
                self.declared.starts[index].2 = Some(selector);
            }
        }
        Some(())
    }

    fn declare_fields(&mut self, code: &Code) {
        for Field { name, text, place } in rust_text::fields(code).unwrap_or_default() {
            let field = (rust_text::value_type(&text), place);
            if let Some((_, first)) = self.declared.fields.insert(name.clone(), field) {
                let message = format!("the `%union` has two fields called `{name}`");
                self.refuse_code(Diagnostic::error(place, message).label(first, "the first"));
            }
        }
    }

    fn declare_params(&mut self, code: &Code, for_parser: bool, for_lexer: bool) {
        for Field { name, text, place } in rust_text::fields(code).unwrap_or_default() {
            self.add_param(Param {
                name,
                rust_type: rust_text::one_line(&text),
                for_parser,
                for_lexer,
                place,
            });
        }
    }

    /// One name in `%parse-param` and `%lex-param` is one parameter.
    pub(super) fn add_param(&mut self, new: Param) {
        let params = &mut self.declared.params;
        let Some(old) = params.iter_mut().find(|old| old.name == new.name) else {
            return params.push(new);
        };
        old.for_parser |= new.for_parser;
        old.for_lexer |= new.for_lexer;
        if rust_text::one_line(&old.rust_type) != rust_text::one_line(&new.rust_type) {
            let message = format!("the parameter `{}` has two types", new.name);
            let error = Diagnostic::error(new.place, message).label(old.place, "the first");
            self.refuse_code(error);
        }
    }
}
