//! Reads the directives that stand outside rules.
//!
//! Every directive of POSIX yacc and Bison is read, also those that have no meaning in Rust, so
//! that an unedited grammar can be checked.

use super::parser::Parser;
use super::scanner::Kind;
use super::syntax::{Associativity, ExpectedConflicts};
use super::syntax::{Declaration, Define, Entry, Form, ItemKind, Symbol, Word};
use crate::diagnostic::{Category, Diagnostic, nearest};
use crate::source::{Code, Place};

use crate::util::text::is_among;
use std::sync::Arc;

const POSIX: &str = "%token %left %right %nonassoc %type %start %union %prec";
const IN_RULES: &str = "%prec %empty %dprec %merge %with %where %node %expect %expect-rr";
const ALL: &str = "%token %left %right %nonassoc %type %start %union %prec %empty %dprec %merge \
    %with %where %node %expect %expect-rr %binary %code %debug %default-prec %define %defines %destructor \
    %error-verbose %file-prefix %fixed-output-files %glr-parser %header %ident %include %inherit \
    %initial-action %inline %keyword %language %lex-param %locations %name-prefix \
    %no-default-prec %no-lines %nondeterministic-parser %nterm %output %param %parse-param \
    %precedence %printer %pure-parser %require %skeleton %term %token-table %trivia \
    %contextual %expect-contextual %describe %indent %attribute %verbose %yacc";
const QUALIFIERS: &str = "requires provides top imports epilogue";

/// The names of all directives.
pub fn known() -> impl Iterator<Item = &'static str> {
    ALL.split(' ')
}

/// The directive that `written` spells, with `_` or with `-`.
fn spelled(written: &str) -> Option<&'static str> {
    let dashed = written.replace("_", "-");
    known().find(|&name| *name == *dashed)
}

/// The directive that `written` spells, or is a slip for.
fn meaning(written: &str) -> Option<&'static str> {
    spelled(written).or_else(|| nearest(written, known()))
}

impl Parser<'_> {
    pub fn at_rule_directive(&self) -> bool {
        matches!(meaning(self.text(self.peek().place)), Some(name) if is_among(IN_RULES, name))
    }

    /// Takes a directive. A misspelt one is reported, and then read as what was meant.
    pub fn directive_name(&mut self) -> Option<(&'static str, Place)> {
        let place = self.next().inner;
        let text = self.text(place);
        let Some(name) = spelled(text) else {
            let error = Diagnostic::error(place, format!("unknown directive `{text}`"));
            self.report(error.suggest(text, known()));
            return Some((meaning(text)?, place));
        };
        let modern = match name {
            "%binary" => "%nonassoc",
            "%term" => "%token",
            "%error-verbose" => "%define parse.error verbose",
            "%fixed-output-files" => "%output",
            "%name-prefix" => "%define api.prefix",
            "%pure-parser" => "%define api.pure",
            _ => name,
        };
        if modern != text {
            // One that is ignored has its note, and needs no more.
            if !is_among("%fixed-output-files %name-prefix %pure-parser", name) {
                let message = format!("`{text}` is an old spelling of `{modern}`");
                let warning = Diagnostic::warning(Category::Deprecated, place, message);
                self.report(warning.write(place, modern));
            }
        } else if !is_among(POSIX, name) {
            let message = format!("POSIX yacc has no `{name}`");
            self.warn(Category::Yacc, place, &message);
        }
        Some((name, place))
    }

    pub fn directive(&mut self) -> Option<ItemKind> {
        let (name, place) = self.directive_name()?;
        let declaration = match name {
            "%token" | "%term" => Declaration::Token,
            "%keyword" => Declaration::Keyword,
            "%contextual" => Declaration::Contextual,
            "%expect-contextual" => Declaration::ExpectContextual,
            "%trivia" => Declaration::Trivia,
            "%indent" => Declaration::Indent,
            "%describe" => Declaration::Describe,
            "%nterm" => Declaration::Nonterminal,
            "%type" => Declaration::Type,
            "%left" => Declaration::Precedence(Associativity::Left),
            "%right" => Declaration::Precedence(Associativity::Right),
            "%nonassoc" | "%binary" => Declaration::Precedence(Associativity::Nonassoc),
            "%precedence" => Declaration::Precedence(Associativity::Unspecified),
            "%start" => Declaration::Start,
            "%inline" => Declaration::Inline,
            "%inherit" => Declaration::Inherit(self.braced_code()?),
            "%attribute" => {
                let direction = self.text(self.peek().place);
                if !matches!(direction, "synthesized" | "inherited") {
                    return self.expected("`synthesized` or `inherited`");
                }
                self.next();
                Declaration::Attribute(direction == "inherited", self.braced_code()?)
            }
            "%destructor" | "%printer" => {
                self.braced()?;
                self.ignore(name, place);
                Declaration::Mention
            }
            _ => return self.setting(name, place),
        };
        let mut entries = Vec::new();
        if self.entries(&declaration, &mut entries).is_none() {
            self.skip_to_next_item();
        }
        Some(ItemKind::Symbols(declaration, entries, place))
    }

    fn setting(&mut self, name: &'static str, place: Place) -> Option<ItemKind> {
        Some(match name {
            "%code" => self.qualified_code()?,
            "%param" | "%parse-param" | "%lex-param" => self.params(name)?,
            "%include" => ItemKind::Include(self.string()?, None),
            "%define" => ItemKind::Define(self.define()?),
            "%debug" => ItemKind::Define(Define {
                name: "parse.trace".to_owned(),
                value: String::new(),
                places: [place; 2],
            }),
            "%expect" | "%expect-rr" => {
                let mut expected = ExpectedConflicts::default();
                self.expectation(name, place, &mut expected)?;
                ItemKind::Expect(expected)
            }
            "%union" => {
                if self.peek().kind == Kind::Name {
                    self.next();
                }
                ItemKind::Union(self.braced_code()?)
            }
            "%initial-action" => ItemKind::InitialAction(self.braced()?),
            "%glr-parser" | "%nondeterministic-parser" => ItemKind::Glr,
            "%default-prec" | "%no-default-prec" => ItemKind::DefaultPrec(name == "%default-prec"),
            "%verbose" => ItemKind::Verbose,
            "%output" => ItemKind::Output(self.assigned_string()?.text),
            "%skeleton" => {
                let is_glr = self.string()?.text.starts_with("glr");
                if !is_glr {
                    self.ignore(name, place);
                }
                ItemKind::Skeleton { is_glr }
            }
            // Spans and detailed messages are always there.
            "%locations" | "%error-verbose" => ItemKind::Ignored,
            _ if is_among(IN_RULES, name) => {
                self.error(place, &format!("`{name}` belongs inside a rule"));
                return None;
            }
            _ => {
                let has_string =
                    is_among("%file-prefix %name-prefix %require %ident %language", name)
                        || is_among("%defines %header", name)
                            && matches!(self.peek().kind, Kind::String(_));
                if has_string {
                    self.assigned_string()?;
                }
                self.ignore(name, place);
                ItemKind::Ignored
            }
        })
    }

    pub fn ignore(&mut self, name: &str, place: Place) {
        if self.spec.ignored.iter().all(|it| it.text != name) {
            let text = name.to_owned();
            self.spec.ignored.push(Word { text, place });
        }
    }

    fn braced_code(&mut self) -> Option<Code> {
        Some(self.braced()?.code)
    }

    fn assigned_string(&mut self) -> Option<Word> {
        self.eat('=');
        self.string()
    }

    pub fn expectation(
        &mut self,
        name: &str,
        place: Place,
        expected: &mut ExpectedConflicts,
    ) -> Option<()> {
        let (count, end) = self.number()?;
        let slot = match name {
            "%expect" => &mut expected.shift_reduce,
            _ => &mut expected.reduce_reduce,
        };
        *slot = Some((count as usize, place.through(end)));
        Some(())
    }

    fn qualified_code(&mut self) -> Option<ItemKind> {
        if self.peek().kind != Kind::Name {
            return Some(ItemKind::Code(self.braced()?));
        }
        let (place, block) = (self.next().inner, self.braced()?);
        match self.text(place) {
            text if is_among(QUALIFIERS, text) => return Some(ItemKind::Code(block)),
            "init" | "lexer" => return Some(ItemKind::Foreign(place)),
            "pre-printer" | "post-printer" => self.ignore("%printer", place),
            text => {
                let error = Diagnostic::error(place, format!("unknown `%code` qualifier `{text}`"));
                self.report(error.suggest(text, QUALIFIERS.split(' ')));
            }
        }
        Some(ItemKind::Ignored)
    }

    fn params(&mut self, name: &str) -> Option<ItemKind> {
        let mut lists = Vec::new();
        while lists.is_empty() || self.peek().kind == Kind::Braced {
            lists.push(self.braced_code()?);
            self.skip_stray_commas();
        }
        Some(ItemKind::Params {
            lists,
            for_parser: name != "%lex-param",
            for_lexer: name != "%parse-param",
        })
    }

    fn define(&mut self) -> Option<Define> {
        let inner = self.peek().inner;
        let name = if matches!(self.peek().kind, Kind::String(_)) {
            let Word { text, place } = self.string()?;
            let message = "quotes around the name of a variable are an old spelling";
            let warning = Diagnostic::warning(Category::Deprecated, place, message);
            self.report(warning.write(place, &text));
            text
        } else {
            self.name()?.text
        };
        let places = [inner, self.peek().inner];
        let value = match self.peek().kind {
            Kind::Name if self.at_rules() => String::new(),
            Kind::String(_) => self.string()?.text,
            Kind::Name | Kind::Number(_) | Kind::Braced => self.word().text,
            _ => String::new(),
        };
        Some(Define {
            name,
            value,
            places,
        })
    }

    fn entries(&mut self, declaration: &Declaration, entries: &mut Vec<Entry>) -> Option<()> {
        let is_mention = matches!(declaration, Declaration::Mention);
        use Declaration::{Attribute, Describe, Indent, Inherit, Inline, Start};
        let takes_tags = !matches!(
            declaration,
            Start | Inline | Inherit(_) | Indent | Describe | Attribute(..)
        );
        let (mut tag, mut needs_symbol) = (None, true);
        loop {
            self.skip_stray_commas();
            if takes_tags && self.peek().kind == Kind::Tag {
                let code = self.code();
                tag = if is_mention { None } else { Some(code.into()) };
                needs_symbol = !is_mention;
            } else if self.at_symbol()
                || self.at_unquoted() && matches!(declaration, Declaration::Precedence(_))
            {
                entries.push(self.entry(declaration, &tag)?);
                needs_symbol = false;
            } else if needs_symbol {
                return self.expected("a symbol");
            } else {
                return Some(());
            }
        }
    }

    fn entry(&mut self, declaration: &Declaration, tag: &Option<Arc<Code>>) -> Option<Entry> {
        let (symbol, parameters) = self.symbol_with_parameters()?;
        let is_string = matches!(symbol.form, Form::String(_));
        let (takes_code, takes_alias) = match declaration {
            Declaration::Token if is_string => {
                let error = Diagnostic::error(symbol.place, "an alias needs a name before it");
                let note = format!("write `%token NAME {}`", symbol.spelling);
                self.report(error.note(note));
                (false, false)
            }
            Declaration::Token => (true, true),
            // In `%keyword '+' "if"` the string is a token of its own.
            Declaration::Keyword => (!is_string, matches!(symbol.form, Form::Name)),
            Declaration::Precedence(_) => (!is_string, false),
            Declaration::Describe if !matches!(self.peek().kind, Kind::String(_)) => {
                return self.expected("a description in double quotes");
            }
            Declaration::Describe => (false, true),
            _ => (false, false),
        };
        let code = match self.peek().kind {
            Kind::Number(_) if takes_code => self.number(),
            _ => None,
        };
        let alias = if takes_alias { self.alias() } else { None };
        Some(Entry {
            symbol,
            parameters,
            tag: tag.clone(),
            code,
            alias,
        })
    }

    /// `"text"`, or the translatable `_("text")`.
    fn alias(&mut self) -> Option<Symbol> {
        let is_string = |distance| matches!(self.ahead(distance).kind, Kind::String(_));
        if is_string(0) {
            return self.symbol();
        }
        let is_marked = self.text(self.peek().place) == "_" && self.opens_arguments(0);
        if !(is_marked && is_string(2) && self.is_mark(3, ')')) {
            return None;
        }
        self.next();
        self.next();
        let alias = self.symbol();
        self.next();
        alias
    }
}

#[test]
fn the_porting_guide_lists_every_directive() {
    let guide = include_str!("../../../../docs/porting-yacc.md");
    for name in known() {
        assert!(guide.contains(&format!("`{name}`")), "{name}");
    }
}
