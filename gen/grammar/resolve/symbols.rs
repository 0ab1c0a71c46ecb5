//! The symbol table, which gives each spelling its symbol and remembers where it occurs.
//!
//! Bison numbers a symbol by its first declaration or rule, and only failing those by its first
//! mention. Names are not looked up in the order of reading here, so each of these is recorded.

use crate::model::{Attribute, Class, Definition, Position, Rule, Symbol, SymbolIndex, Term, Use};
use crate::reporter::Reporter;
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Edit};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::yacc::syntax::{self, Form, Spec};
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use std::borrow::Cow;

/// The item of what is mentioned only by the lexer, which comes after all of the grammar.
pub const IN_LEXER: usize = usize::MAX;

/// What textbooks call the empty text.
const EMPTY: &str = "ε ϵ ɛ 𝜀 λ Λ epsilon eps lambda empty";

#[derive(Clone, Copy, Default)]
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

    reporter: &'a Reporter,
}

impl<'a> Symbols<'a> {
    pub fn new(place: Place, reporter: &'a Reporter) -> Self {
        let (all, firsts, attributes, links, parameterized, by_spelling) = Default::default();
        let mut symbols = Self {
            all,
            firsts,
            attributes,
            links,
            parameterized,
            by_spelling,
            reporter,
        };
        for names in [
            ["$end", "YYEOF"],
            ["error", "YYerror"],
            ["$undefined", "YYUNDEF"],
        ] {
            let index = symbols.add(names[0], Class::Token, place, 0);
            for name in names {
                symbols.by_spelling.insert(name.to_owned(), index);
            }
        }
        symbols
    }

    /// Adds a symbol that no look-up finds yet.
    pub fn add(&mut self, name: &str, class: Class, place: Place, item: usize) -> SymbolIndex {
        self.all.push(Symbol {
            name: name.to_owned(),
            class,
            place,
            ..Symbol::default()
        });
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
            let error = Diagnostic::error(written.place, message);
            (self.reporter).push(error.note("the parser never sees a token that `%trivia` names"));
        }
    }

    /// Reports what is never defined, and tells whether the rules use no such symbol.
    pub fn check_definitions(&self, spec: &Spec, rules: &[Rule], uses: &[Use]) -> bool {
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
            if symbol.class != Class::Undefined || spec.has_gaps {
                continue;
            }
            let message = format!("`{name}` is not a declared token and has no rules");
            let fault = match firsts.usage {
                Some(place) => Diagnostic::error(place, message),
                None => Diagnostic::warning(Category::Other, symbol.place, message),
            };
            self.reporter.push(match self.reporter.may_suggest() {
                true => self.advise(fault, index, spec, rules, uses),
                false => fault,
            });
        }
        is_closed
    }

    /// Adds what an undefined name likely stands for.
    fn advise(
        &self,
        fault: Diagnostic,
        index: SymbolIndex,
        spec: &Spec,
        rules: &[Rule],
        uses: &[Use],
    ) -> Diagnostic {
        let (name, mut places, mut is_alone) = (&*self.all[index].name, Vec::new(), true);
        for &(place, definition) in &self.links {
            places.push_all((definition == Definition::Symbol(index)).then_some(place));
        }
        for it in uses
            .iter()
            .filter(|it| matches!(it.term, Term::Symbol(it) if it == index))
        {
            is_alone &=
                matches!(rules[it.rule].members[..], [only] if uses[only].place == it.place);
        }
        let known = self.all.iter().filter_map(|it| {
            let is_defined = matches!(it.class, Class::Token | Class::Nonterminal);
            (is_defined && it.form == Form::Name && !it.name.starts_with('$')).then_some(&*it.name)
        });
        let stem = name
            .strip_suffix('.')
            .filter(|it| it.is_empty() || self.named(it).is_some());
        let meant = self.reporter.nearest(name, &mut { known });
        let is_empty = is_alone && EMPTY.split(' ').any(|it| it.eq_ignore_ascii_case(name));
        let (title, text) = match (stem, meant) {
            (Some(stem), _) => ("end the rule with `;`", format!("{stem};")),
            (_, Some(meant)) => {
                // A second `%type` for that symbol would be an error.
                let is_typed = |it: SymbolIndex| self.all[it].declared_type.is_some();
                let clashes = is_typed(index) && self.named(meant).is_some_and(is_typed);
                return fault.suggest_at(if clashes { &[] } else { &places }, Some(meant));
            }
            _ if is_empty => ("write `%empty` for the empty text", "%empty".to_owned()),
            _ if name.starts_with("..") => {
                return fault.note("a grammar has no ranges: match the characters in the lexer");
            }
            _ if name.starts_with(char::is_uppercase) => {
                let line = format!(
                    "%token {name}{}",
                    if matches!(name, "EOF" | "EOI") {
                        " 0"
                    } else {
                        ""
                    }
                );
                return fault.fix(
                    format!("declare it with `{line}`"),
                    vec![spec.declare(line + "\n")],
                );
            }
            _ => return fault,
        };
        fault.fix(title, places.iter().map_vec(|&it| Edit::replace(it, &text)))
    }

    pub fn finish(mut self) -> (Vec<Symbol>, Vec<Attribute>, Vec<(Place, Definition)>) {
        for (symbol, firsts) in self.all.iter_mut().zip(self.firsts) {
            let own = (firsts.declaration.max(firsts.rule)).unwrap_or(firsts.mention);
            symbol.position = own.min(firsts.mention_of_alias.unwrap_or(own));
            symbol.value_type = (symbol.declared_type.as_ref()).and_then(|it| it.value.clone());
        }
        (self.all, self.attributes, self.links)
    }
}

/// Only a character beyond ASCII has several spellings.
fn key(written: &syntax::Symbol) -> Cow<'_, str> {
    match written.form {
        Form::Character(it @ '\u{80}'..) => Cow::Owned(format!("'{it}'")),
        _ => Cow::Borrowed(&written.spelling),
    }
}

/// The error of giving a parameterized rule `count` arguments, if it takes another number.
pub fn arity_fault(rule: &Symbol, count: usize, place: Place) -> Option<Diagnostic> {
    let (name, wanted) = (&rule.name, rule.parameters.len());
    (count != wanted).then(|| {
        let plural = if wanted == 1 { "" } else { "s" };
        let message = format!("`{name}` takes {wanted} argument{plural}, not {count}");
        let names = rule.parameters.iter().map_vec(|it| &*it.text);
        let names = names.join(", ");
        Diagnostic::error(place, message)
            .note(format!("write `{name}({names})`, with no blank before `(`"))
    })
}
