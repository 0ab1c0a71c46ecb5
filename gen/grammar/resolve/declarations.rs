//! Enters into the symbol table what the directives and the left-hand sides say.
//!
//! Where two declarations disagree, the second is reported and the first mostly holds, as in Bison.

use super::actions;
use super::symbols::{Symbols, arity_fault};
use super::tags::Tags;
use crate::Precedence;
use crate::model::{
    Action, Attribute, AttributeIndex, Class, Definition, SymbolIndex, Target, Type, value_type,
};
use crate::reporter::Reporter;
use oxyacc_syntax::code::types::{self, Field};
use oxyacc_syntax::diagnostic::{Category, Diagnostic};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::yacc::syntax::{
    self, Declaration, Entry, Form, ItemKind, Rules, Spec, Word,
};
use oxyacc_syntax::vocabulary::Param;

const MAX_ATTRIBUTES: usize = 32;

/// What the directives say that belongs to no one symbol.
#[derive(Default)]
pub struct Declared {
    pub starts: Vec<(SymbolIndex, Place)>,
    pub initial_actions: Vec<Action>,
    pub params: Vec<Param>,
    pub has_tags: bool,
}

struct Declarer<'a, 'r> {
    symbols: &'a mut Symbols<'r>,
    tags: &'a Tags,
    reporter: &'a Reporter,
    declared: Declared,
    precedence_levels: u32,
    /// The index of the item that is being read.
    item: usize,
}

pub fn declare(
    spec: &Spec,
    symbols: &mut Symbols<'_>,
    tags: &Tags,
    reporter: &Reporter,
) -> Declared {
    let (declared, precedence_levels, item) = Default::default();
    let mut declarer = Declarer {
        symbols,
        tags,
        reporter,
        declared,
        precedence_levels,
        item,
    };
    // These decide what a name means, even where it is used before them.
    for (index, item) in spec.items().enumerate() {
        declarer.item = index;
        match &item.kind {
            ItemKind::Symbols(Declaration::Describe, ..) => {}
            ItemKind::Symbols(_, entries, _) => declarer.bind_other_names(entries),
            ItemKind::Rules(rules) if !rules.parameters.is_empty() => declarer.parameterize(rules),
            _ => {}
        }
    }
    for (index, item) in spec.items().enumerate() {
        declarer.item = index;
        declarer.read(&item.kind);
    }
    for (index, item) in spec.items().enumerate() {
        declarer.item = index;
        if let ItemKind::Symbols(Declaration::Describe, entries, _) = &item.kind {
            entries.iter().for_each(|entry| declarer.describe(entry));
        }
    }
    declarer.declared
}

impl Declarer<'_, '_> {
    fn read(&mut self, item: &ItemKind) {
        match *item {
            ItemKind::Symbols(Declaration::Describe, ..) => {}
            ItemKind::Symbols(ref what, ref entries, place) => {
                self.declare_all(what, entries, place)
            }
            ItemKind::Rules(ref rules) if rules.parameters.is_empty() => self.define(rules),
            ItemKind::Params {
                ref lists,
                for_parser,
                for_lexer,
            } => {
                for list in lists {
                    for Field { name, text, place } in types::fields(list).unwrap_or_default() {
                        let rust_type = types::one_line(&text);
                        (self.declared.params).push(Param {
                            name,
                            rust_type,
                            for_parser,
                            for_lexer,
                            place,
                        });
                    }
                }
            }
            ItemKind::InitialAction(ref block) => {
                let action = actions::initial(block, self.tags, self.reporter);
                self.declared.has_tags |= action.values().any(|it| it.claimed_type.is_some());
                self.declared.initial_actions.push(action);
            }
            _ => {}
        }
    }

    /// Binds aliases, and a name for the end of input.
    fn bind_other_names(&mut self, entries: &[Entry]) {
        for Entry { symbol, code, .. } in entries {
            let is_end = matches!((code, &symbol.form), (Some((0, _)), Form::Name));
            let is_unnamed = self.symbols.all[SymbolIndex::END].name == "$end";
            if is_end && is_unnamed && self.symbols.find(symbol).is_none() {
                self.symbols.bind(symbol, SymbolIndex::END);
                let end = &mut self.symbols.all[SymbolIndex::END];
                (end.name, end.place) = (symbol.spelling.clone(), symbol.place);
            }
        }
        for entry in entries {
            if let Some(alias) = &entry.alias {
                let index = self.symbols.mention(&entry.symbol, self.item);
                self.bind_alias(index, alias);
            }
        }
    }

    fn bind_alias(&mut self, index: SymbolIndex, alias: &syntax::Symbol) {
        let (spelling, token) = (&alias.spelling, &self.symbols.all[index]);
        let is_fixed = index != SymbolIndex::END && index < SymbolIndex::FIRST_DECLARED;
        let message = match self.symbols.find(alias) {
            Some(owner) if owner == index => return,
            Some(owner) => {
                let owner = &self.symbols.all[owner].name;
                format!("{spelling} is already the alias of `{owner}`")
            }
            None if token.alias.is_some() || is_fixed => {
                let (name, old) = (&token.name, token.spelling());
                format!("`{name}` is already spelled {old}, so {spelling} is a token of its own")
            }
            None => {
                self.symbols.all[index].alias = Some(alias.clone());
                return self.symbols.bind(alias, index);
            }
        };
        self.reporter.warn(alias.place, message);
    }

    fn parameterize(&mut self, rules: &Rules) {
        let (name, place, parameters) = (&rules.lhs.spelling, rules.lhs.place, &rules.parameters);
        if !self.symbols.parameterized.contains_key(name) {
            let index = (self.symbols).add(name, Class::Parameterized, place, self.item);
            self.symbols.all[index].parameters = parameters.clone();
            self.symbols.parameterized.insert(name.clone(), index);
        }
        let index = self.symbols.link(place, self.symbols.parameterized[name]);
        self.symbols.all[index].is_inline |= rules.is_inline;
        self.check_arity(index, parameters.len(), place);
        for (at, it) in parameters.iter().enumerate() {
            (self.symbols.links).push((it.place, Definition::Parameter(it.place)));
            if parameters[..at].iter().any(|other| other.text == it.text) {
                let message = format!("two parameters are called `{}`", it.text);
                self.reporter.error(it.place, message);
            }
        }
    }

    fn check_arity(&self, index: SymbolIndex, count: usize, place: Place) {
        if let Some(fault) = arity_fault(&self.symbols.all[index], count, place) {
            self.reporter.push(fault);
        }
    }

    fn define(&mut self, rules: &Rules) {
        let (index, place) = (
            self.symbols.mention_and_link(&rules.lhs, self.item),
            rules.lhs.place,
        );
        if self.symbols.classify(index, Class::Nonterminal, place) {
            let (symbol, firsts) = (
                &mut self.symbols.all[index],
                &mut self.symbols.firsts[index],
            );
            symbol.is_inline |= rules.is_inline;
            if firsts.rule.is_none() {
                (firsts.rule, symbol.place) = (Some((self.item, place.start)), place);
            }
        }
    }

    fn declare_all(&mut self, what: &Declaration, entries: &[Entry], directive: Place) {
        self.precedence_levels += u32::from(matches!(what, Declaration::Precedence(_)));
        let attributes = match what {
            Declaration::Inherit(code) => self.attributes_in(code),
            _ => Vec::new(),
        };
        // A tag holds for all the entries after it, and is resolved once for them.
        let mut open_type: Option<Type> = None;
        for entry in entries {
            let (name, place) = (&entry.symbol.spelling, entry.symbol.place);
            self.declared.has_tags |= entry.tag.is_some();
            if let Some(&index) = self.symbols.parameterized.get(name) {
                self.declare_parameterized(index, what, entry);
                self.inherit(index, &attributes);
                continue;
            } else if !entry.parameters.is_empty() {
                (self.reporter).error(place, format!("no parameterized rule defines `{name}`"));
                continue;
            }
            let index = self.symbols.mention_and_link(&entry.symbol, self.item);
            self.declare_one(index, what, entry, directive);
            self.inherit(index, &attributes);
            if let Some(alias) = &entry.alias {
                self.symbols.mention_and_link(alias, self.item);
            }
            if let Some(tag) = &entry.tag {
                open_type.take_if(|it| it.place != tag.place);
                let declared = open_type.get_or_insert_with(|| {
                    self.tags.warn_if_misspelt(tag, self.reporter);
                    self.tags.resolve(tag, &[])
                });
                self.set_type(index, declared.clone(), place);
            }
            if let Some(code) = entry.code {
                self.set_code(index, code);
            }
        }
    }

    fn declare_one(
        &mut self,
        index: SymbolIndex,
        what: &Declaration,
        entry: &Entry,
        directive: Place,
    ) {
        let place = entry.symbol.place;
        match *what {
            Declaration::Token => self.declare(index, Class::Token, place),
            Declaration::Keyword => self.declare_keyword(index, entry),
            Declaration::Trivia if index < SymbolIndex::FIRST_DECLARED => {
                let message = format!("`{}` cannot be trivia", entry.symbol.spelling);
                self.reporter.error(place, message);
            }
            Declaration::Trivia => {
                self.symbols.all[index].is_trivia =
                    self.symbols.classify(index, Class::Token, place);
            }
            Declaration::Contextual if index < SymbolIndex::FIRST_DECLARED => {
                let message = format!("`{}` cannot be contextual", entry.symbol.spelling);
                self.reporter.error(place, message);
            }
            Declaration::Contextual => {
                self.symbols.classify(index, Class::Token, place);
                self.symbols.all[index].contextual = Some(place);
            }
            Declaration::ExpectContextual => {
                self.symbols.classify(index, Class::Token, place);
                self.symbols.all[index].expected_overlap = Some(place);
            }
            Declaration::Nonterminal => self.declare(index, Class::Nonterminal, place),
            Declaration::Precedence(associativity) => {
                self.symbols.classify(index, Class::Token, place);
                let precedence = Precedence {
                    level: self.precedence_levels,
                    associativity,
                    place: directive,
                };
                if let Some(first) = self.symbols.all[index].precedence.replace(precedence) {
                    self.refuse_second(index, "a precedence", place, first.place);
                }
            }
            Declaration::Start if self.declared.starts.iter().any(|it| it.0 == index) => {
                let name = &self.symbols.all[index].name;
                (self.reporter).warn(place, format!("`{name}` is a start symbol already"));
            }
            Declaration::Start => {
                self.symbols.firsts[index].usage.get_or_insert(place);
                self.declared.starts.push((index, place));
            }
            Declaration::Inline | Declaration::Inherit(_) | Declaration::Attribute(..) => {
                self.symbols.classify(index, Class::Nonterminal, place);
                self.symbols.all[index].is_inline |= matches!(what, Declaration::Inline);
            }
            Declaration::Indent => _ = self.symbols.classify(index, Class::Token, place),
            Declaration::Type | Declaration::Describe | Declaration::Mention => {}
        }
    }

    fn declare_parameterized(&mut self, index: SymbolIndex, what: &Declaration, entry: &Entry) {
        let (name, place) = (&entry.symbol.spelling, entry.symbol.place);
        self.symbols.link(place, index);
        let parameters = match &entry.parameters[..] {
            [] => &self.symbols.all[index].parameters,
            given => given,
        };
        self.check_arity(index, parameters.len(), place);
        match (what, &entry.tag) {
            (Declaration::Type | Declaration::Nonterminal, Some(tag)) => {
                self.set_type(index, self.tags.resolve(tag, parameters), place);
            }
            (Declaration::Inline, _) => self.symbols.all[index].is_inline = true,
            (Declaration::Type | Declaration::Nonterminal, None) => {}
            (Declaration::Inherit(_) | Declaration::Attribute(..) | Declaration::Mention, _) => {}
            _ => (self.reporter).error(place, format!("`{name}` is a parameterized rule")),
        }
    }

    fn declare(&mut self, index: SymbolIndex, class: Class, place: Place) {
        if !self.symbols.classify(index, class, place) || index < SymbolIndex::FIRST_DECLARED {
            return;
        }
        let (symbol, firsts) = (
            &mut self.symbols.all[index],
            &mut self.symbols.firsts[index],
        );
        if firsts.declaration.is_some() {
            let message = format!("`{}` is declared again", symbol.name);
            let warning = Diagnostic::warning(Category::Other, place, message);
            return (self.reporter).push(warning.label(symbol.place, "first here"));
        }
        firsts.declaration = Some((self.item, place.start));
        if firsts.rule.is_none() {
            symbol.place = place;
        }
    }

    /// A token that `%token` declares may be named again to make it a keyword.
    fn declare_keyword(&mut self, index: SymbolIndex, entry: &Entry) {
        let (token, place) = (&mut self.symbols.all[index], entry.symbol.place);
        token.is_keyword = match token.literal() {
            Form::Name => false,
            Form::Character(_) => true,
            Form::String(text) => !text.is_empty(),
        };
        if !token.is_keyword {
            let message = format!("the keyword `{}` has no text", token.name);
            let note = "give it an alias, as in `%keyword WHILE \"while\"`";
            (self.reporter).push(Diagnostic::error(place, message).note(note));
        }
        if entry.alias.is_some() || token.class != Class::Token {
            self.declare(index, Class::Token, place);
        }
    }

    /// Comes last, when the class of every symbol is known.
    fn describe(&mut self, entry: &Entry) {
        let (name, place) = (&entry.symbol.spelling, entry.symbol.place);
        let index = match self.symbols.parameterized.get(name) {
            Some(&index) => self.symbols.link(place, index),
            None => self.symbols.mention_and_link(&entry.symbol, self.item),
        };
        let text = match entry.alias.as_ref().map(|it| &it.form) {
            Some(Form::String(text)) => text.clone(),
            _ => return,
        };
        let (symbol, is_blank) = (&mut self.symbols.all[index], text.trim().is_empty());
        match (
            symbol.description.replace(Word { text, place }),
            symbol.class,
        ) {
            (Some(first), _) => self.refuse_second(index, "a description", place, first.place),
            (_, Class::Undefined) => _ = self.symbols.firsts[index].usage.get_or_insert(place),
            (_, Class::Token) => {
                let message = format!("`{name}` is a token, and `%describe` is for nonterminals");
                let note = "a message calls a token by its alias, as in `%token NUM \"number\"`";
                (self.reporter).push(Diagnostic::error(place, message).note(note));
            }
            _ if is_blank => (self.reporter).error(place, "the description is empty"),
            _ if symbol.is_inline => {
                let message = format!("`{name}` is inlined, so its description is never used");
                self.reporter.warn(place, message);
            }
            _ => {}
        }
    }

    fn set_type(&mut self, index: SymbolIndex, declared: Type, place: Place) {
        if let Some(first) = self.symbols.all[index].declared_type.replace(declared) {
            self.refuse_second(index, "a type", place, first.place);
        }
    }

    fn refuse_second(&self, index: SymbolIndex, what: &str, place: Place, first: Place) {
        let message = format!("`{}` already has {what}", self.symbols.all[index].name);
        (self.reporter).push(Diagnostic::error(place, message).label(first, "from here"));
    }

    fn set_code(&mut self, index: SymbolIndex, (code, place): (u32, Place)) {
        let token = &mut self.symbols.all[index];
        let first = match token.form {
            Form::Character(character) => character.into(),
            _ if index == SymbolIndex::END => 0,
            _ => token.code.get_or_insert((code, place)).0,
        };
        if first != code {
            let message = format!("`{}` already has the code {first}", token.name);
            self.reporter.error(place, message);
        }
    }

    fn attributes_in(&mut self, code: &Code) -> Vec<AttributeIndex> {
        let fault =
            |place| (self.reporter).error(place, "an attribute is declared as `name: Type`");
        let mut indices = Vec::new();
        for Field { name, text, place } in types::fields(code).map_err(fault).unwrap_or_default() {
            let index = AttributeIndex::new(self.symbols.attributes.len());
            let value = value_type(&types::value_type(&text));
            let copy =
                Action::supplied(&["yyrt::Clone::clone(&", ")"], &[Target::Attribute(index)]);
            (self.symbols.attributes).push(Attribute {
                name,
                value,
                copy,
                place,
                tree: None,
            });
            (self.symbols.links).push((place, Definition::Attribute(index)));
            indices.push(index);
        }
        indices
    }

    fn inherit(&mut self, index: SymbolIndex, attributes: &[AttributeIndex]) {
        let (own, all) = (
            &mut self.symbols.all[index].attributes,
            &self.symbols.attributes,
        );
        for &new in attributes {
            let Attribute { name, place, .. } = &all[new];
            if let Some(&old) = own.iter().find(|&&old| all[old].name == *name) {
                let error =
                    Diagnostic::error(*place, format!("the attribute `{name}` is declared twice"));
                (self.reporter).push(error.label(all[old].place, "first here"));
            } else if own.len() == MAX_ATTRIBUTES {
                let message = format!("a symbol has at most {MAX_ATTRIBUTES} attributes");
                let error = Diagnostic::error(*place, message);
                return self.reporter.push(error.note("gather them in a struct"));
            } else {
                own.push(new);
            }
        }
    }
}

/// One name in `%parse-param` and `%lex-param`, or in the grammar and the lexer, is one parameter.
pub fn merge_params(all: Vec<Param>, reporter: &Reporter) -> Vec<Param> {
    let mut merged: Vec<Param> = Vec::new();
    for new in all {
        let Some(old) = merged.iter_mut().find(|old| old.name == new.name) else {
            merged.push(new);
            continue;
        };
        old.for_parser |= new.for_parser;
        old.for_lexer |= new.for_lexer;
        if types::one_line(&old.rust_type) != types::one_line(&new.rust_type) {
            let message = format!("the parameter `{}` has two types", new.name);
            reporter
                .refuse_code(Diagnostic::error(new.place, message).label(old.place, "the first"));
        }
    }
    merged
}
