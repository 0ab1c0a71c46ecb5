//! Enters into the symbol table what the directives and the left-hand sides say.
//!
//! Where two declarations disagree, the second is reported and the first mostly holds, as in Bison.

use super::actions;
use super::symbols::{Symbols, check_arity};
use crate::Precedence;
use crate::model::{
    Action, Attribute, AttributeIndex, Class, Definition, Model, Symbol, SymbolIndex, Target, Type,
    value_type,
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

struct Declarer<'a, 'r> {
    symbols: &'a mut Symbols<'r>,
    /// It gets what belongs to no one symbol.
    model: &'a mut Model,
    reporter: &'r Reporter,
    precedence_levels: u32,
    /// The index of the item that is being read.
    item: usize,
}

pub fn declare(spec: &Spec, symbols: &mut Symbols<'_>, model: &mut Model) {
    let mut declarer = Declarer {
        reporter: symbols.reporter,
        symbols,
        model,
        precedence_levels: 0,
        item: 0,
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
            for entry in entries {
                declarer.describe(entry);
            }
        }
    }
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
                    for field in &types::fields(list).unwrap_or_default() {
                        (self.model.params).push(Param {
                            name: field.name.clone(),
                            rust_type: types::one_line(&field.text),
                            for_parser,
                            for_lexer,
                            place: field.place,
                        });
                    }
                }
            }
            ItemKind::InitialAction(ref block) => {
                let action = actions::read(block, None, self.symbols);
                for reference in action.values() {
                    self.model.is_untyped &= reference.claimed_type.is_none();
                }
                self.model.initial_actions.push(action);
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
            None => return self.symbols.bind_alias(alias, index),
        };
        self.reporter.warn(alias.place, message);
    }

    fn parameterize(&mut self, rules: &Rules) {
        let (name, place, parameters) = (&*rules.lhs.spelling, rules.lhs.place, &rules.parameters);
        if !self.symbols.parameterized.contains_key(name) {
            let index = (self.symbols).add(name, Class::Parameterized, place, self.item);
            self.symbols.all[index].parameters = parameters.clone();
            self.symbols.parameterized.insert(name.to_owned(), index);
        }
        let index = self.symbols.link(place, self.symbols.parameterized[name]);
        let symbol = &mut self.symbols.all[index];
        symbol.is_inline |= rules.is_inline;
        check_arity(symbol, parameters.len(), place, self.reporter);
        for (at, it) in parameters.iter().enumerate() {
            (self.symbols.links).push((it.place, Definition::Parameter(it.place)));
            if parameters[..at].iter().any(|other| other.text == it.text) {
                let message = format!("two parameters are called `{}`", it.text);
                self.reporter.error(it.place, message);
            }
        }
    }

    fn define(&mut self, rules: &Rules) {
        let place = rules.lhs.place;
        let index = self.symbols.mention_and_link(&rules.lhs, self.item);
        if self.symbols.classify(index, Class::Nonterminal, place) {
            let Symbols { all, firsts, .. } = self.symbols;
            let (symbol, firsts) = (&mut all[index], &mut firsts[index]);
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
            let (name, place) = (&*entry.symbol.spelling, entry.symbol.place);
            self.model.is_untyped &= entry.tag.is_none();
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
                    self.symbols.tags.warn_if_misspelt(tag, self.reporter);
                    self.symbols.tags.resolve(tag, &[])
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
        let (name, place, reporter) = (&entry.symbol.spelling, entry.symbol.place, self.reporter);
        let refuse = |role: &str| reporter.error(place, format!("`{name}` cannot be {role}"));
        match *what {
            Declaration::Token => self.declare(index, Class::Token, place),
            Declaration::Keyword => self.declare_keyword(index, entry),
            Declaration::Nonterminal => self.declare(index, Class::Nonterminal, place),
            Declaration::Trivia if index < SymbolIndex::FIRST_DECLARED => refuse("trivia"),
            Declaration::Contextual if index < SymbolIndex::FIRST_DECLARED => refuse("contextual"),
            Declaration::Trivia => {
                self.symbols.all[index].is_trivia =
                    self.symbols.classify(index, Class::Token, place);
            }
            Declaration::Contextual => self.token(index, place).contextual = Some(place),
            Declaration::ExpectContextual => {
                self.token(index, place).expected_overlap = Some(place)
            }
            Declaration::Precedence(associativity) => {
                let precedence = Precedence {
                    level: self.precedence_levels,
                    associativity,
                    place: directive,
                };
                if let Some(first) = self.token(index, place).precedence.replace(precedence) {
                    self.refuse_second(index, "a precedence", place, first.place);
                }
            }
            Declaration::Start if self.model.starts.iter().any(|it| it.0 == index) => {
                let name = &self.symbols.all[index].name;
                (self.reporter).warn(place, format!("`{name}` is a start symbol already"));
            }
            Declaration::Start => {
                self.symbols.firsts[index].usage.get_or_insert(place);
                self.model.starts.push((index, place));
            }
            Declaration::Inline | Declaration::Inherit(_) | Declaration::Attribute(..) => {
                self.symbols.classify(index, Class::Nonterminal, place);
                self.symbols.all[index].is_inline |= matches!(what, Declaration::Inline);
            }
            Declaration::Indent => _ = self.token(index, place),
            Declaration::Type | Declaration::Describe | Declaration::Mention => {}
        }
    }

    /// Makes a symbol a token, unless it has another class.
    fn token(&mut self, index: SymbolIndex, place: Place) -> &mut Symbol {
        self.symbols.classify(index, Class::Token, place);
        &mut self.symbols.all[index]
    }

    fn declare_parameterized(&mut self, index: SymbolIndex, what: &Declaration, entry: &Entry) {
        let (name, place) = (&*entry.symbol.spelling, entry.symbol.place);
        self.symbols.link(place, index);
        let rule = &self.symbols.all[index];
        let parameters = match &entry.parameters[..] {
            [] => &rule.parameters,
            given => given,
        };
        check_arity(rule, parameters.len(), place, self.reporter);
        match (what, &entry.tag) {
            (Declaration::Type | Declaration::Nonterminal, Some(tag)) => {
                self.set_type(index, self.symbols.tags.resolve(tag, parameters), place);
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
        let Symbols { all, firsts, .. } = self.symbols;
        let (symbol, firsts) = (&mut all[index], &mut firsts[index]);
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
            self.reporter.error_with_note(place, message, note);
        }
        if entry.alias.is_some() || token.class != Class::Token {
            self.declare(index, Class::Token, place);
        }
    }

    /// Comes last, when the class of every symbol is known.
    fn describe(&mut self, entry: &Entry) {
        let (name, place) = (&*entry.symbol.spelling, entry.symbol.place);
        let index = match self.symbols.parameterized.get(name) {
            Some(&index) => self.symbols.link(place, index),
            None => self.symbols.mention_and_link(&entry.symbol, self.item),
        };
        let text = match entry.alias.as_ref().map(|it| &it.form) {
            Some(Form::String(text)) => text.clone(),
            _ => return,
        };
        let (symbol, is_blank) = (&mut self.symbols.all[index], text.trim().is_empty());
        let first = symbol.description.replace(Word { text, place });
        match (&first, symbol.class) {
            (Some(first), _) => self.refuse_second(index, "a description", place, first.place),
            (_, Class::Undefined) => _ = self.symbols.firsts[index].usage.get_or_insert(place),
            (_, Class::Token) => {
                let message = format!("`{name}` is a token, and `%describe` is for nonterminals");
                let note = "a message calls a token by its alias, as in `%token NUM \"number\"`";
                self.reporter.error_with_note(place, message, note);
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
        self.reporter.clash(place, message, first, "from here");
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
        let mut indices = Vec::new();
        for field in &attribute_fields(code, self.reporter) {
            let index = AttributeIndex::new(self.symbols.attributes.len());
            (self.symbols.attributes).push(Attribute {
                name: field.name.clone(),
                value: value_type(&types::value_type(&field.text)),
                copy: Action::supplied("yyrt::Clone::clone(&", &[Target::Attribute(index)], ")"),
                place: field.place,
                tree: None,
            });
            (self.symbols.links).push((field.place, Definition::Attribute(index)));
            indices.push(index);
        }
        indices
    }

    fn inherit(&mut self, index: SymbolIndex, attributes: &[AttributeIndex]) {
        let own = &mut self.symbols.all[index].attributes;
        let all = &self.symbols.attributes;
        for &new in attributes {
            let Attribute { name, place, .. } = &all[new];
            if let Some(old) = actions::find_attribute(name, Some(own), all) {
                let message = format!("the attribute `{name}` is declared twice");
                (self.reporter).clash(*place, message, all[old].place, "first here");
            } else if own.len() == MAX_ATTRIBUTES {
                let message = format!("a symbol has at most {MAX_ATTRIBUTES} attributes");
                return (self.reporter).error_with_note(*place, message, "gather them in a struct");
            } else {
                own.push(new);
            }
        }
    }
}

/// What `%inherit` or `%attribute` declares.
pub fn attribute_fields(code: &Code, reporter: &Reporter) -> Vec<Field> {
    types::fields(code).unwrap_or_else(|place| {
        reporter.error(place, "an attribute is declared as `name: Type`");
        Vec::new()
    })
}

/// One name in `%parse-param` and `%lex-param`, or in the grammar and the lexer, is one parameter.
pub fn merge_params(params: &mut Vec<Param>, reporter: &Reporter) {
    for new in &std::mem::take(params) {
        let Some(old) = params.iter_mut().find(|old| old.name == new.name) else {
            params.push(new.clone());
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
}
