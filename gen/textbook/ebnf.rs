//! Reads EBNF: Wirth's, the commas of ISO 14977, and the `?`, `*` and `+` of the W3C.
//!
//! Each bracket becomes a nonterminal that is spelled as it was written. A repetition recurses on
//! the right, so that a grammar that is LL(1) as EBNF is so as BNF too.

use super::rules::Rule;
use super::scanner::{Kind, Lexeme};
use super::{Alternative, ELLIPSES, Reader, Symbol, Written, bad_range, extent, is_epsilon};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::Place;
use std::collections::{HashMap, HashSet};

const BRACKETS: [(&str, &str); 3] = [("(", ")"), ("[", "]"), ("{", "}")];
/// The name of a bracket keeps so many characters of its contents.
const LONGEST_NAME: usize = 60;

/// Alternatives, by whether each symbol is a literal and by its text.
type Shape = Vec<Vec<(bool, String)>>;

/// The nonterminals that stand for brackets.
#[derive(Default)]
struct Helpers {
    /// By their opening bracket and their symbols. Two that are alike would be in conflict.
    known: HashMap<(String, Shape), String>,
    names: HashSet<String>,
    rules: Vec<Rule>,
}

/// A right side or a bracket that is being read.
struct Group {
    opener: Option<Lexeme>,
    done: Vec<Alternative>,
    symbols: Vec<Symbol>,
    /// The index of the first lexeme of those symbols.
    start: usize,
}

impl Group {
    fn new(opener: Option<Lexeme>, start: usize) -> Self {
        let (done, symbols) = Default::default();
        Self {
            opener,
            done,
            symbols,
            start,
        }
    }
}

impl Reader<'_> {
    pub(super) fn read_ebnf(&mut self, lexemes: &[Lexeme]) {
        let (written, mut helpers) = (self.part_ebnf(lexemes), Helpers::default());
        for rule in &written {
            let all = self.alternatives(rule, &written, &mut helpers);
            for (rhs, place) in self.ok(all).unwrap_or_default() {
                self.rules.add(rule.lhs.symbol(self.source), rhs, place);
            }
        }
        self.rules.list.append(&mut helpers.rules);
    }

    /// A rule needs its `.` or `;` only if it has `=`.
    fn part_ebnf<'l>(&mut self, mut rest: &'l [Lexeme]) -> Vec<Written<'l>> {
        let mut written = Vec::new();
        while let Some(first) = rest.first() {
            let is_end = |it: &Lexeme| it.is_any(&[".", ";"]);
            let mut stops =
                (0..rest.len()).filter(|&at| is_end(&rest[at]) || self.is_arrow(&rest[at]));
            let arrow = stops.next().unwrap_or(rest.len() - 1);
            let stop = if is_end(&rest[arrow]) {
                Some(arrow)
            } else {
                stops.next()
            };
            let end = match stop {
                Some(stop) if is_end(&rest[stop]) => stop,
                // The next rule's name starts its line, or else is one word.
                Some(stop) => ((arrow + 1..stop).rfind(|&at| rest[at].indentation.is_some()))
                    .unwrap_or((stop - 1).max(arrow + 1)),
                None => rest.len(),
            };
            let (rule, is_ended) = (
                self.rule(&rest[..end], first),
                rest.get(end).is_some_and(is_end),
            );
            if let Some(rule) = self.ok(rule) {
                let is_sound = rule.rhs.iter().all(|it| it.kind != Kind::Fault);
                if !is_ended && is_sound && self.arrow == "=" {
                    let error =
                        rest[end - 1].error("expected `.` or `;` after this, to end the rule");
                    self.diagnostics.push(error);
                }
                written.push(rule);
            }
            rest = &rest[end + usize::from(is_ended)..];
        }
        written
    }

    fn alternatives(
        &self,
        rule: &Written<'_>,
        all: &[Written<'_>],
        helpers: &mut Helpers,
    ) -> Result<Vec<Alternative>, Diagnostic> {
        let lexemes = self.names.join(rule.rhs);
        let end_alternative = |group: &mut Group, end: usize| {
            let (written, mut symbols) = (
                &lexemes[group.start..end],
                std::mem::take(&mut group.symbols),
            );
            symbols.retain(|_| !self.is_empty(written));
            let before = lexemes[..group.start]
                .last()
                .map_or(rule.arrow, |it| it.place);
            group.done.push((symbols, extent(written, before)));
            group.start = end + 1;
        };
        let is_in_empty = |start: usize, at: usize| {
            let rest = lexemes[at..].iter().take(4);
            let length = rest
                .take_while(|it| !it.is_any(&["|", ")", "]", "}"]))
                .count();
            self.is_empty(&lexemes[start..at + length])
        };
        // ISO's `3*x` is no repetition of the token 3.
        let can_repeat = |it: &Symbol| it.spelling.parse::<u64>().is_err();
        let (mut group, mut around) = (Group::new(None, 0), Vec::new());
        for (at, lexeme) in lexemes.iter().enumerate() {
            match (lexeme.kind, &*lexeme.text) {
                (Kind::Word | Kind::Name | Kind::Quoted, _) => {
                    group.symbols.push(lexeme.symbol(self.source))
                }
                _ if lexeme.is_any(&ELLIPSES) => group.symbols.push(lexeme.symbol(self.source)),
                (_, ",") if !group.symbols.is_empty() => {}
                (_, "|") => end_alternative(&mut group, at),
                (_, "(" | "[" | "{") => {
                    let inner = Group::new(Some(lexeme.clone()), at + 1);
                    around.push(std::mem::replace(&mut group, inner));
                }
                (_, closer @ (")" | "]" | "}")) => {
                    end_alternative(&mut group, at);
                    let (Some(opener), Some(outer)) = (group.opener, around.pop()) else {
                        return Err(lexeme.error(format!("this `{closer}` closes nothing")));
                    };
                    if !BRACKETS.contains(&(&opener.text, closer)) {
                        let error =
                            lexeme.error(format!("`{closer}` cannot close `{}`", opener.text));
                        return Err(error.label(opener.place, "opened here"));
                    }
                    let (inner, place) = (
                        self.finish_ebnf(group.done)?,
                        opener.place.through(lexeme.place),
                    );
                    group = outer;
                    group
                        .symbols
                        .push(helpers.add(&opener.text, inner, place, self.source));
                }
                (_, operator @ ("?" | "*" | "+"))
                    if !lexeme.follows_blank && group.symbols.last().is_some_and(can_repeat) =>
                {
                    let operand = group.symbols.remove(group.symbols.len() - 1);
                    let place = operand.place.through(lexeme.place);
                    let inner = vec![(vec![operand], place)];
                    group
                        .symbols
                        .push(helpers.add(operator, inner, place, self.source));
                }
                _ if is_in_empty(group.start, at) => {}
                (_, "<") if rule.lhs.text.starts_with('<') => {
                    return Err(self.undefined(&lexemes[at..], all));
                }
                (_, sign) => {
                    let note =
                        "in EBNF, a token stands between quotes, and a range is `\"a\" .. \"z\"`";
                    return Err(lexeme.misplaced(format!("unexpected `{sign}`"), note));
                }
            }
        }
        if let Some(opener) = &group.opener {
            return Err(opener.error(format!("this `{}` is not closed", opener.text)));
        }
        end_alternative(&mut group, lexemes.len());
        self.finish_ebnf(group.done)
    }

    /// Dots that are no range are an error here, since tokens have quotes.
    fn finish_ebnf(&self, written: Vec<Alternative>) -> Result<Vec<Alternative>, Diagnostic> {
        let all = self.finish(written)?;
        let mut symbols = all.iter().flat_map(|it| &it.0);
        match symbols.find(|it| ELLIPSES.contains(&&*it.spelling)) {
            Some(dots) => Err(bad_range(dots.place)),
            None => Ok(all),
        }
    }
}

impl Helpers {
    /// The nonterminal for alternatives in a bracket, or before a postfix operator.
    fn add(
        &mut self,
        operator: &str,
        inner: Vec<Alternative>,
        place: Place,
        source: &str,
    ) -> Symbol {
        let identity = |it: &Symbol| (it.is_literal, it.text.clone());
        let shape = inner.iter().map(|it| it.0.iter().map(identity).collect());
        let key = (operator.to_owned(), shape.collect());
        if let Some(name) = self.known.get(&key) {
            return Symbol::name(name, place);
        }
        let written = &source[place.range()];
        let cut = written.char_indices().nth(LONGEST_NAME).map(|it| it.0);
        let words = written[..cut.unwrap_or(written.len())].split_whitespace();
        let mut name = Vec::from_iter(words).join(" ");
        if cut.is_some() {
            name.truncate(name.rfind(' ').unwrap_or(name.len()));
            name += " …";
            name.extend(written.chars().last());
        }
        if !self.names.insert(name.clone()) {
            name += &format!("…{}", self.known.len() + 1);
        }
        let helper = Symbol::name(&name, place);
        self.known.insert(key, name);
        let mut sides = Vec::new();
        for (mut rhs, place) in inner {
            rhs.retain(|it| !is_epsilon(it));
            sides.extend((operator == "+").then(|| (rhs.clone(), place)));
            if !rhs.is_empty() || operator == "(" {
                rhs.extend(matches!(operator, "{" | "*" | "+").then(|| helper.clone()));
                sides.push((rhs, place));
            }
        }
        sides.extend((!matches!(operator, "(" | "+")).then_some((Vec::new(), place)));
        for (rhs, place) in sides {
            let lhs = helper.clone();
            self.rules.push(Rule { lhs, rhs, place });
        }
        helper
    }
}
