//! The symbol table, which gives each spelling its symbol and remembers where it occurs.
//!
//! Bison numbers a symbol by its first declaration or rule, and only failing those by its first
//! mention. Names are not looked up in the order of reading here, so each of these is recorded.

use super::tags::Tags;
use crate::model::{Attribute, Class, Definition, Model, Position, Symbol, SymbolIndex, Term};
use crate::reporter::Reporter;
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Edit};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::yacc::syntax::{self, Form, Spec};
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::text::is_among;
use std::borrow::Cow;

/// The item of what is mentioned only by the lexer, which comes after all of the grammar.
pub const IN_LEXER: usize = usize::MAX;

/// What textbooks call the empty text.
const EMPTY: &str = "ε ϵ ɛ 𝜀 λ Λ epsilon eps lambda empty";

#[derive(Default)]
pub struct Firsts {
    pub mention: Position,
    pub mention_of_alias: Option<Position>,
    /// By `%token` or `%nterm`.
    pub declaration: Option<Position>,
    pub rule: Option<Position>,
    /// In a rule, or by `%start`.
    pub usage: Option<Place>,
}

pub struct Symbols<'a> {
    pub all: Vec<Symbol>,
    /// For each symbol.
    pub firsts: Vec<Firsts>,
    pub attributes: Vec<Attribute>,
    pub links: Vec<(Place, Definition)>,
    /// The user's parameterized rules.
    pub parameterized: Map<String, SymbolIndex>,
    by_spelling: Map<String, SymbolIndex>,
    pub tags: Tags,
    /// Whether a name may be defined in text that could not be read.
    pub has_gaps: bool,
    pub reporter: &'a Reporter,
}

impl<'a> Symbols<'a> {
    pub fn new(spec: &Spec, reporter: &'a Reporter) -> Self {
        let mut symbols = Self {
            all: Vec::new(),
            firsts: Vec::new(),
            attributes: Vec::new(),
            links: Vec::new(),
            parameterized: Map::default(),
            by_spelling: Map::default(),
            tags: Tags::new(spec, reporter),
            has_gaps: spec.has_gaps,
            reporter,
        };
        for &(name, other) in &[
            ("$end", "YYEOF"),
            ("error", "YYerror"),
            ("$undefined", "YYUNDEF"),
        ] {
            let index = symbols.add(name, Class::Token, Place::new(spec.file, 0..0), 0);
            symbols.by_spelling.insert(name.to_owned(), index);
            symbols.by_spelling.insert(other.to_owned(), index);
        }
        symbols
    }

    /// Adds a symbol that no look-up finds yet.
    pub fn add(&mut self, name: &str, class: Class, place: Place, item: usize) -> SymbolIndex {
        let mut symbol = Symbol::default();
        (symbol.class, symbol.place) = (class, place);
        symbol.name += name;
        self.all.push(symbol);
        self.firsts.push(Firsts {
            mention: (item, place.start),
            ..Firsts::default()
        });
        SymbolIndex::new(self.all.len() - 1)
    }

    pub fn named(&self, spelling: &str) -> Option<SymbolIndex> {
        self.by_spelling.get(spelling).copied()
    }

    pub fn find(&self, written: &syntax::Symbol) -> Option<SymbolIndex> {
        self.named(&key(written))
    }

    /// Makes `written` stand for a symbol.
    pub fn bind(&mut self, written: &syntax::Symbol, index: SymbolIndex) {
        self.by_spelling.insert(key(written).into_owned(), index);
    }

    pub fn bind_alias(&mut self, alias: &syntax::Symbol, index: SymbolIndex) {
        self.all[index].alias = Some(alias.clone());
        self.bind(alias, index);
    }

    pub fn link(&mut self, place: Place, index: SymbolIndex) -> SymbolIndex {
        self.links.push((place, Definition::Symbol(index)));
        index
    }

    /// Finds or adds a symbol that is written in the item with the given index.
    pub fn mention(&mut self, written: &syntax::Symbol, item: usize) -> SymbolIndex {
        self.mention_found(self.find(written), written, item)
    }

    /// `found` is what [`Self::find`] gave.
    pub fn mention_found(
        &mut self,
        found: Option<SymbolIndex>,
        written: &syntax::Symbol,
        item: usize,
    ) -> SymbolIndex {
        let Some(index) = found else {
            let class = match written.form {
                Form::Name => Class::Undefined,
                _ => Class::Token,
            };
            let index = self.add(&written.spelling, class, written.place, item);
            self.all[index].form = written.form.clone();
            self.bind(written, index);
            return index;
        };
        let (firsts, position) = (&mut self.firsts[index], (item, written.place.start));
        let first = match (&self.all[index].alias, &written.form) {
            (Some(_), Form::String(_)) => firsts.mention_of_alias.get_or_insert(position),
            _ => &mut firsts.mention,
        };
        *first = position.min(*first);
        index
    }

    pub fn mention_and_link(&mut self, written: &syntax::Symbol, item: usize) -> SymbolIndex {
        let index = self.mention(written, item);
        self.link(written.place, index)
    }

    /// Gives a symbol its class, and tells whether it had no other.
    pub fn classify(&mut self, index: SymbolIndex, class: Class, place: Place) -> bool {
        let symbol = &mut self.all[index];
        if symbol.class == Class::Undefined {
            (symbol.class, symbol.place) = (class, place);
        }
        if symbol.class == class {
            return true;
        }
        let (is, cannot) = match class {
            Class::Token => ("a nonterminal", "be a token"),
            _ => ("a token", "be a nonterminal or have rules"),
        };
        let message = format!("`{}` is {is}, so it cannot {cannot}", symbol.name);
        let mut error = Diagnostic::error(place, message);
        if index >= SymbolIndex::FIRST_DECLARED && symbol.place != place {
            error = error.label(symbol.place, format!("it is {is} because of this"));
        }
        self.reporter.push(error);
        false
    }

    /// A rule that holds trivia could never match.
    pub fn refuse_trivia(&self, index: SymbolIndex, written: &syntax::Symbol) {
        if self.all[index].is_trivia {
            let message = format!("`{}` is trivia, so no rule can hold it", written.spelling);
            let note = "the parser never sees a token that `%trivia` names";
            self.reporter.error_with_note(written.place, message, note);
        }
    }

    /// Reports what is never defined, and tells whether the rules use no such symbol.
    pub fn check_definitions(&self, model: &Model) -> bool {
        let mut is_closed = true;
        for index in SymbolIndex::all(self.all.len()) {
            let (symbol, firsts) = (&self.all[index], &self.firsts[index]);
            let name = &symbol.name;
            if matches!(symbol.form, Form::String(_)) && !symbol.is_keyword {
                let message = format!("{name} is the alias of no named token");
                let warning = Diagnostic::warning(Category::DanglingAlias, symbol.place, message);
                self.reporter.push(warning);
            }
            is_closed &= symbol.class != Class::Undefined || firsts.usage.is_none();
            if symbol.class != Class::Undefined || self.has_gaps {
                continue;
            }
            let message = format!("`{name}` is not a declared token and has no rules");
            let fault = match firsts.usage {
                Some(place) => Diagnostic::error(place, message),
                None => Diagnostic::warning(Category::Other, symbol.place, message),
            };
            self.reporter.push(match self.reporter.may_suggest() {
                true => self.advise(fault, index, model),
                false => fault,
            });
        }
        is_closed
    }

    /// Adds what an undefined name likely stands for.
    fn advise(&self, fault: Diagnostic, index: SymbolIndex, model: &Model) -> Diagnostic {
        let (name, mut places, mut known) = (&*self.all[index].name, Vec::new(), Vec::new());
        for &(place, definition) in &self.links {
            if matches!(definition, Definition::Symbol(it) if it == index) {
                places.push(place);
            }
        }
        for it in &self.all {
            let is_defined = matches!(it.class, Class::Token | Class::Nonterminal);
            if is_defined && matches!(it.form, Form::Name) && !it.name.starts_with('$') {
                known.push(&*it.name);
            }
        }
        let (title, text) = match (name.strip_suffix('.'), self.reporter.nearest(name, &known)) {
            (Some(stem), _) if stem.is_empty() || self.named(stem).is_some() => {
                ("end the rule with `;`", &*format!("{stem};"))
            }
            (_, Some(meant)) => {
                // A second `%type` for that symbol would be an error.
                let is_typed = |it: SymbolIndex| self.all[it].declared_type.is_some();
                let clashes = is_typed(index) && self.named(meant).is_some_and(is_typed);
                return fault.suggest_at(if clashes { &[] } else { &places }, Some(meant));
            }
            _ if is_among(EMPTY, &name.to_ascii_lowercase()) && stands_alone(index, model) => {
                ("write `%empty` for the empty text", "%empty")
            }
            _ if name.starts_with("..") => {
                return fault.note("a grammar has no ranges: match the characters in the lexer");
            }
            _ if name.starts_with(char::is_uppercase) => {
                let code = if is_among("EOF EOI", name) { " 0" } else { "" };
                let edit = model.syntax.declare(format!("%token {name}{code}\n"));
                return fault.fix(format!("declare it with `%token {name}{code}`"), vec![edit]);
            }
            _ => return fault,
        };
        fault.fix(title, places.iter().map_vec(|&it| Edit::replace(it, text)))
    }

    /// Hands all that is known of the symbols to the model.
    pub fn finish(mut self, model: &mut Model) {
        for (index, firsts) in self.firsts.iter().enumerate() {
            let symbol = &mut self.all[index];
            let own = (firsts.declaration.max(firsts.rule)).unwrap_or(firsts.mention);
            symbol.position = own.min(firsts.mention_of_alias.unwrap_or(own));
            symbol.value_type = (symbol.declared_type.as_ref()).and_then(|it| it.value.clone());
        }
        (model.symbols, model.attributes, model.links) = (self.all, self.attributes, self.links);
    }
}

/// Whether each use of a symbol is all of its rule.
fn stands_alone(symbol: SymbolIndex, model: &Model) -> bool {
    model.uses.iter().all(|it| {
        !matches!(it.term, Term::Symbol(it) if it == symbol)
            || matches!(model.rules[it.rule].members[..], [only] if model.uses[only].place == it.place)
    })
}

/// Only a character beyond ASCII has several spellings.
fn key(written: &syntax::Symbol) -> Cow<'_, str> {
    match written.form {
        Form::Character(it @ '\u{80}'..) => Cow::Owned(format!("'{it}'")),
        _ => Cow::Borrowed(&written.spelling),
    }
}

/// Tells whether a parameterized rule takes `count` arguments, and reports it if not.
pub fn check_arity(rule: &Symbol, count: usize, place: Place, reporter: &Reporter) -> bool {
    let (name, wanted) = (&rule.name, rule.parameters.len());
    if count != wanted {
        let plural = if wanted == 1 { "" } else { "s" };
        let names = rule.parameters.iter().map_vec(|it| &*it.text).join(", ");
        let note = format!("write `{name}({names})`, with no blank before `(`");
        let message = format!("`{name}` takes {wanted} argument{plural}, not {count}");
        reporter.error_with_note(place, message, &note);
    }
    count == wanted
}
