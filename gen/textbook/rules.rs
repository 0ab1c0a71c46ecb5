//! Plain rules in the user's spelling, and their way into the model of a grammar.
//!
//! They become the syntax that a `.y` file would have, with places in the user's file, so every later
//! pass is shared. Tokens take yacc's spellings on the way, because a lexer refers to them by those,
//! and get the user's back once the grammar is lowered.

use oxyacc_grammar::model::{Model, SymbolIndex};
use oxyacc_grammar::{Grammar, SymbolId};
use oxyacc_syntax::source::{FileId, Place};
use oxyacc_syntax::spec::yacc::syntax::{
    self, Alternative, Declaration, Element, Entry, Form, Item, ItemKind, Part, Term,
};
use oxyacc_syntax::spec::yacc::{Spec, spell_character};
use std::collections::{HashMap, HashSet};

/// The names that mean something to yacc or to a lexer, and nothing in a textbook.
pub const RESERVED: [&str; 5] = ["error", "YYEOF", "YYerror", "YYUNDEF", "YY_NULL"];

#[derive(Clone, Debug)]
pub struct Symbol {
    /// What tells it from others: a name, or a token's text without quotes.
    pub text: String,
    /// As the user wrote it.
    pub spelling: String,
    /// Whether it is a token even if a nonterminal has this name.
    pub is_literal: bool,
    pub place: Place,
}

impl Symbol {
    /// A nonterminal if it has rules, and else a token.
    pub fn name(text: &str, place: Place) -> Self {
        Self {
            is_literal: false,
            ..Self::literal(text, text, place)
        }
    }

    pub fn literal(text: &str, spelling: &str, place: Place) -> Self {
        Self {
            text: text.to_owned(),
            spelling: spelling.to_owned(),
            is_literal: true,
            place,
        }
    }

    pub fn character(&self) -> Option<char> {
        self.text.parse().ok()
    }
}

pub struct Rule {
    pub lhs: Symbol,
    pub rhs: Vec<Symbol>,
    /// That of the right side.
    pub place: Place,
}

/// The first left side is the start symbol, and whatever has no rules is a token.
pub struct Rules {
    file: FileId,
    /// The index of each is that of the model's rule.
    pub list: Vec<Rule>,
}

impl Rules {
    pub fn new(file: FileId) -> Self {
        let list = Vec::new();
        Self { file, list }
    }

    pub fn add(&mut self, lhs: Symbol, rhs: Vec<Symbol>, place: Place) {
        self.list.push(Rule { lhs, rhs, place });
    }

    /// Gives `digit` and `letter` a rule for each such character, if they are used and have none.
    pub fn supply_character_classes(&mut self) {
        let letters = ('a'..='z').chain('A'..='Z').collect();
        for (name, members) in [("digit", Vec::from_iter('0'..='9')), ("letter", letters)] {
            let mut tokens = self.tokens().into_iter();
            let Some(class) = tokens.find(|it| it.text == name && !it.is_literal).cloned() else {
                continue;
            };
            for text in members.iter().map(char::to_string) {
                let member = Symbol::literal(&text, &text, class.place);
                self.add(class.clone(), vec![member], class.place);
            }
        }
    }

    /// The places of the nonterminals that stand for a bracket or a class, which are defined by a use.
    pub fn helper_places(&self) -> HashSet<Place> {
        let sides: HashSet<Place> = self.list.iter().map(|it| it.lhs.place).collect();
        let uses = self.list.iter().flat_map(|it| &it.rhs).map(|it| it.place);
        uses.filter(|it| sides.contains(it)).collect()
    }

    /// The first left side of each name.
    fn nonterminals(&self) -> HashMap<&str, &Symbol> {
        let sides = self.list.iter().rev().map(|rule| &rule.lhs);
        sides.map(|it| (&*it.text, it)).collect()
    }

    /// The first use of each.
    pub fn tokens(&self) -> Vec<&Symbol> {
        let (nonterminals, mut seen) = (self.nonterminals(), HashSet::new());
        let mut uses = Vec::from_iter(self.list.iter().flat_map(|rule| &rule.rhs));
        uses.sort_by_key(|it| it.place.start);
        uses.retain(|it| it.is_literal || !nonterminals.contains_key(&*it.text));
        uses.retain(|it| seen.insert(&it.text));
        uses
    }

    pub fn syntax(&self) -> Spec {
        let (nonterminals, tokens) = (self.nonterminals(), self.tokens());
        let as_token = |it: &Symbol| {
            let is_name = !it.is_literal && is_free_name(&it.text);
            let (spelling, form) = match it.character() {
                _ if is_name => (it.text.clone(), Form::Name),
                Some(only) => (spell_character(only, false), Form::Character(only)),
                None => (format!("{:?}", it.text), Form::String(it.text.clone())),
            };
            syntax::Symbol {
                spelling,
                form,
                place: it.place,
            }
        };
        let first_uses: HashMap<_, _> = tokens.iter().map(|&it| (&it.text, it)).collect();
        let symbol = |it: &Symbol| match nonterminals.get(&*it.text).filter(|_| !it.is_literal) {
            Some(first) => syntax::Symbol {
                spelling: unreserved(&first.spelling),
                form: Form::Name,
                place: it.place,
            },
            None => syntax::Symbol {
                place: it.place,
                ..as_token(first_uses[&it.text])
            },
        };
        let entry = |&it: &&Symbol| Entry {
            symbol: as_token(it),
            parameters: Vec::new(),
            tag: None,
            code: None,
            alias: None,
        };
        let element = |it: &Symbol| Element {
            part: Part::Term(Term::Symbol(symbol(it))),
            label: None,
            with: None,
            place: it.place,
        };
        let place = Place::new(self.file, 0..0);
        let entries = tokens.iter().map(entry).collect();
        let kind = ItemKind::Symbols(Declaration::Token, entries, place);
        let mut items = vec![Item { kind, place }];
        for &Rule {
            ref lhs,
            ref rhs,
            place,
        } in &self.list
        {
            let kind = ItemKind::Rules(syntax::Rules {
                lhs: symbol(lhs),
                parameters: Vec::new(),
                label: None,
                is_inline: false,
                alternatives: vec![Alternative {
                    elements: rhs.iter().map(element).collect(),
                    place,
                    extent: place,
                    ..Alternative::default()
                }],
            });
            items.push(Item { kind, place });
        }
        Spec {
            file: self.file,
            reading_order: (0..items.len()).map(|item| (0, item)).collect(),
            files: vec![syntax::File {
                id: self.file,
                tokens: Vec::new(),
                items,
            }],
            ..Spec::default()
        }
    }

    /// Gives the user's spellings to what was made of [`Self::syntax`]. A lexer or an input may then
    /// call a token by its text, whatever its form was.
    pub fn respell(&self, model: &mut Model, grammar: &mut Grammar) {
        (model.settings.is_textbook, grammar.settings.is_textbook) = (true, true);
        let (written, mut spellings) = (self.tokens(), HashMap::new());
        let tokens = grammar.vocabulary.tokens.iter_mut();
        let tokens = tokens.zip(&grammar.definitions);
        for (token, &index) in tokens.skip(SymbolId::FIRST_DECLARED.index()) {
            // The model numbers the tokens as they were declared, and those of the lexer last.
            let at = |it: SymbolIndex| it.index() - SymbolIndex::FIRST_DECLARED.index();
            let Some((index, own)) = index.and_then(|it| Some((it, written.get(at(it))?))) else {
                continue;
            };
            let old = std::mem::replace(&mut token.spelling, own.spelling.clone());
            spellings.insert(old, &own.spelling);
            (token.character, token.alias) = (own.character(), Some(own.text.clone()));
            if token.name.is_none() && is_free_name(&own.text) {
                token.name = Some(own.text.clone());
            }
            let symbol = &mut model.symbols[index];
            (symbol.name, symbol.alias) = (own.spelling.clone(), None);
        }
        for name in grammar.useless.rules.iter_mut().flat_map(|it| &mut it.1) {
            if let Some(&spelling) = spellings.get(name) {
                name.clone_from(spelling);
            }
        }
        for nonterminal in &mut grammar.nonterminals {
            (nonterminal.name).truncate(nonterminal.name.trim_end().len());
        }
    }
}

/// Whether a lexer's action can call a token so.
fn is_free_name(text: &str) -> bool {
    text.starts_with(|it: char| it.is_alphabetic() || it == '_')
        && text.chars().all(|it| it.is_alphanumeric() || it == '_')
        && !RESERVED.contains(&text)
}

/// A blank keeps a nonterminal apart from yacc's token of the same name.
fn unreserved(name: &str) -> String {
    let blank = if RESERVED.contains(&name) { " " } else { "" };
    format!("{name}{blank}")
}
