//! The table of symbols, before they have their numbers.

use super::Checker;
use super::attributes::Attribute;
use crate::{Origin, Precedence};
use oxyacc_syntax::diagnostic::{Category, Diagnostic};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::yacc::spell_character;
use oxyacc_syntax::spec::yacc::syntax::{Form, Symbol, Word};
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::index::index_type;
use oxyacc_syntax::util::order::Order as _;
use std::ops::{Index, IndexMut, Range};

const ERROR_CODE: u32 = 256;

index_type!(Key);

impl Key {
    pub const END: Self = Self(0);
    pub const ERROR: Self = Self(1);
    pub const FIRST_DECLARED: Self = Self(3);
}

/// A position in the order of reading: the index of an item of the spec, and an offset.
pub type Order = (usize, u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Unknown,
    Token,
    Nonterminal,
}

/// Where the type of a symbol's value comes from.
#[derive(Clone, Debug)]
pub enum Typing<'a> {
    Undeclared,
    Tag(&'a Code),
    Rust(String),
    /// The type of a parameterized rule, in which each parameter stands for its argument's type.
    Instance(&'a Code, Vec<(&'a Word, Key)>),
    /// The tuple of the values in each of these drafts, unless the group has a tag.
    Group(Option<&'a Code>, Range<usize>),
}

#[derive(Clone, Debug)]
pub struct Info<'a> {
    /// Its spelling, unless it has an alias.
    pub name: String,
    pub form: Form,
    pub class: Class,
    pub origin: Origin,
    /// Where it is declared or defined, or else first mentioned.
    pub place: Place,
    pub mentioned: Order,
    /// Its first `%token` or `%nterm`.
    pub declared: Option<Order>,
    /// Its first rule.
    pub defined: Option<Order>,
    /// With the alias's own first mention.
    pub alias: Option<(Symbol, Order)>,
    pub code: Option<(u32, Place)>,
    pub precedence: Option<Precedence>,
    pub typing: Typing<'a>,
    pub attributes: Vec<Attribute>,
    pub first_use: Option<Place>,
    /// Itself, or the mid-rule action that `%inline` made it a copy of.
    pub original: Key,
    pub is_keyword: bool,
    pub is_inline: bool,
    /// Whether other rules have taken over its work, so that it is not missed when unreachable.
    pub is_dissolved: bool,
    pub is_useless: bool,
}

impl Info<'_> {
    pub fn spelling(&self) -> &str {
        self.alias
            .as_ref()
            .map_or(&self.name, |(alias, _)| &alias.spelling)
    }

    /// Bison's order.
    pub fn order(&self) -> Order {
        let own = self.declared.max(self.defined).unwrap_or(self.mentioned);
        self.alias
            .as_ref()
            .map_or(own, |(_, alias)| own.min(*alias))
    }
}

pub struct Symbols<'a> {
    pub infos: Vec<Info<'a>>,
    by_spelling: Map<String, Key>,
    by_character: Map<char, Key>,
}

pub const NEVER: Order = (usize::MAX, 0);

impl<'a> Symbols<'a> {
    pub fn new(place: Place) -> Self {
        let (infos, by_spelling, by_character) = Default::default();
        let mut symbols = Self {
            infos,
            by_spelling,
            by_character,
        };
        let built_in = [
            ("$end", "YYEOF"),
            ("error", "YYerror"),
            ("$undefined", "YYUNDEF"),
        ];
        for (name, other_name) in built_in {
            let key = symbols.add(name.to_owned(), Class::Token, place, (0, 0));
            symbols.by_spelling.insert(name.to_owned(), key);
            symbols.by_spelling.insert(other_name.to_owned(), key);
        }
        symbols
    }

    pub fn keys(&self) -> impl Iterator<Item = Key> + use<> {
        Key::all(self.infos.len())
    }

    /// Adds a symbol that no look-up finds.
    pub fn add(&mut self, name: String, class: Class, place: Place, order: Order) -> Key {
        let key = Key::new(self.infos.len());
        self.infos.push(Info {
            name,
            form: Form::Name,
            class,
            origin: Origin::Written,
            place,
            mentioned: order,
            declared: None,
            defined: None,
            alias: None,
            code: None,
            precedence: None,
            typing: Typing::Undeclared,
            attributes: Vec::new(),
            first_use: None,
            original: key,
            is_keyword: false,
            is_inline: false,
            is_dissolved: false,
            is_useless: false,
        });
        key
    }

    pub fn add_nonterminal(&mut self, name: String, origin: Origin, at: (Place, Order)) -> Key {
        let key = self.add(name, Class::Nonterminal, at.0, at.1);
        self[key].origin = origin;
        key
    }

    pub fn find(&self, spelling: &str, form: &Form) -> Option<Key> {
        match form {
            Form::Character(character) => self.by_character.get(character).copied(),
            _ => self.by_spelling.get(spelling).copied(),
        }
    }

    /// Makes `symbol` stand for `key`.
    pub fn bind(&mut self, symbol: &Symbol, key: Key) {
        match symbol.form {
            Form::Character(character) => self.by_character.insert(character, key),
            _ => self.by_spelling.insert(symbol.spelling.clone(), key),
        };
    }

    /// Finds or adds a symbol that is written in the item with the given index.
    pub fn mention(&mut self, symbol: &Symbol, item: usize) -> Key {
        let order = (item, symbol.place.start);
        let Some(key) = self.find(&symbol.spelling, &symbol.form) else {
            let class = match symbol.form {
                Form::Name => Class::Unknown,
                _ => Class::Token,
            };
            let key = self.add(symbol.spelling.clone(), class, symbol.place, order);
            self[key].form = symbol.form.clone();
            self.bind(symbol, key);
            return key;
        };
        let info = &mut self[key];
        let first = match (&mut info.alias, &symbol.form) {
            (Some((_, alias)), Form::String(_)) => alias,
            _ => &mut info.mentioned,
        };
        *first = order.min(*first);
        key
    }

    /// The symbols of a class, in Bison's order.
    pub fn sorted(&self, class: Class) -> Vec<Key> {
        let of_class = self.keys().filter(|&key| self[key].class == class);
        let mut keys: Vec<Key> = of_class.collect();
        keys.order_by_key(|&key| (key >= Key::FIRST_DECLARED).then(|| self[key].order()));
        keys
    }
}

impl<'a> Index<Key> for Symbols<'a> {
    type Output = Info<'a>;

    fn index(&self, key: Key) -> &Info<'a> {
        &self.infos[key]
    }
}

impl IndexMut<Key> for Symbols<'_> {
    fn index_mut(&mut self, key: Key) -> &mut Self::Output {
        &mut self.infos[key]
    }
}

pub fn character_symbol(character: char, place: Place) -> Symbol {
    Symbol {
        spelling: spell_character(character, false),
        form: Form::Character(character),
        place,
    }
}

impl Checker<'_> {
    /// Gives a symbol its class, and tells whether it had no other.
    pub(super) fn classify(&mut self, key: Key, class: Class, place: Place) -> bool {
        let info = &mut self.symbols[key];
        if info.class == Class::Unknown {
            (info.class, info.place) = (class, place);
        }
        if info.class == class {
            return true;
        }
        let (is, cannot) = match class {
            Class::Token => ("a nonterminal", "be a token"),
            _ => ("a token", "be a nonterminal or have rules"),
        };
        let message = format!("`{}` is {is}, so it cannot {cannot}", info.name);
        let mut error = Diagnostic::error(place, message);
        if key >= Key::FIRST_DECLARED && info.place != place {
            error = error.label(info.place, format!("it is {is} because of this"));
        }
        self.found.push(error);
        false
    }

    /// Reports symbols that are never defined, and tells whether the rules use none.
    pub(super) fn check_symbols(&mut self) -> bool {
        let mut is_closed = true;
        let unknown = self.symbols.sorted(Class::Unknown);
        for &key in &unknown {
            let info = &self.symbols[key];
            let message = format!("`{}` is not a declared token and has no rules", info.name);
            let mut diagnostic = match info.first_use {
                Some(place) => Diagnostic::error(place, message),
                None => Diagnostic::warning(Category::Other, info.place, message),
            };
            let known = (self.symbols.infos.iter().take(self.suggestion_limit()))
                .filter(|it| it.class != Class::Unknown && it.form == Form::Name)
                .filter(|it| it.origin == Origin::Written && !it.name.starts_with('$'));
            diagnostic = diagnostic.suggest(&info.name, known.map(|it| it.name.as_str()));
            if diagnostic.notes.is_empty() && info.name.starts_with(char::is_uppercase) {
                diagnostic = diagnostic.note(format!("declare it with `%token {}`", info.name));
            }
            is_closed &= info.first_use.is_none();
            if !self.spec.has_gaps {
                self.found.push(diagnostic);
            }
        }
        for key in unknown {
            self.symbols[key].class = Class::Nonterminal;
            self.symbols[key].is_dissolved = true;
        }
        self.warn_of_dangling_aliases();
        is_closed
    }

    fn warn_of_dangling_aliases(&mut self) {
        for info in &self.symbols.infos {
            if matches!(info.form, Form::String(_)) && !info.is_keyword {
                let message = format!("{} is the alias of no named token", info.name);
                let warning = Diagnostic::warning(Category::DanglingAlias, info.place, message);
                self.found.push(warning);
            }
        }
    }

    /// The tokens in order, each with its code.
    pub(super) fn number_tokens(&mut self) -> Vec<(Key, u32)> {
        let keys = self.symbols.sorted(Class::Token);
        let mut owners: Map<u32, Key> = Map::default();
        self.symbols[Key::END].code = Some((0, self.symbols[Key::END].place));
        for &key in &keys {
            let info = &mut self.symbols[key];
            if let Form::Character(character) = info.form {
                info.code = info.code.or(Some((character.into(), info.place)));
            }
            let Some((code, place)) = info.code else {
                continue;
            };
            let owner = *owners.entry(code).or_insert(key);
            if owner != key {
                let (owner, name) = (&self.symbols[owner], &self.symbols[key].name);
                let message = format!("`{name}` and `{}` both have the code {code}", owner.name);
                let error = Diagnostic::error(place, message).label(owner.place, "the other");
                self.found.push(error);
            }
        }
        let mut last = owners.keys().fold(ERROR_CODE, |most, &code| most.max(code));
        let code_of = |key: Key| match self.symbols[key].code {
            Some((code, _)) => (key, code),
            None if key == Key::ERROR && !owners.contains_key(&ERROR_CODE) => (key, ERROR_CODE),
            None => {
                last += 1;
                (key, last)
            }
        };
        keys.into_iter().map(code_of).collect()
    }
}
