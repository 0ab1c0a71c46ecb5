//! Turns a pattern's syntax into a `Hir`, over characters or over bytes.
//!
//! Here classes become sets, and case is folded. Where flex and regular-expression libraries differ,
//! flex is followed, with a warning if the author may have meant the other.

use crate::hir::{
    self, ClassBytes, ClassBytesRange, ClassUnicode, ClassUnicodeRange, Hir, unicode_property,
};
use crate::model::Rule;
use crate::model::pattern::{Class, Member, Node, SetOperator, Unit};
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Diagnostics};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::iter::Gather;
use std::sync::LazyLock;

static CASED: LazyLock<ClassUnicode> = LazyLock::new(|| {
    unicode_property(r"\p{Changes_When_Casemapped}").expect("Unicode has that property")
});

pub struct Lowering<'a> {
    bytes: bool,
    diagnostics: &'a mut Diagnostics,
    /// A definition's class comes by once for each use.
    reported: Set<Place>,
}

impl<'a> Lowering<'a> {
    pub fn new(bytes: bool, diagnostics: &'a mut Diagnostics) -> Self {
        Self {
            bytes,
            diagnostics,
            reported: Set::default(),
        }
    }

    pub fn text(&mut self, text: &str, ignores_case: bool) -> Hir {
        let units = text.chars().map_vec(|c| Node::Unit(Unit::Character(c)));
        self.sequence(&units, ignores_case)
    }

    pub fn tail(&mut self, rule: &Rule, ignores_case: bool) -> Option<Hir> {
        Some(self.node(rule.pattern.as_ref()?.tail.as_ref()?, ignores_case))
    }

    pub fn node(&mut self, node: &Node, ignores_case: bool) -> Hir {
        match node {
            Node::Unit(unit) => self.unit(*unit, ignores_case),
            Node::Any { with_newline: true } => self.finish_class(span('\0', char::MAX)),
            Node::Any { .. } => self.finish_class(negated(span('\n', '\n'), true)),
            Node::Class(classes) => {
                let mut all = ClassUnicode::empty();
                for (operator, class) in classes {
                    let class = self.class(class, ignores_case);
                    match operator {
                        SetOperator::Union => all.union(&class),
                        SetOperator::Difference => all.difference(&class),
                    }
                }
                self.finish_class(all)
            }
            Node::Property(class) => Hir::class(hir::Class::Unicode(folded(class, ignores_case))),
            Node::Sequence(items) => self.sequence(items, ignores_case),
            Node::Choice(branches) => {
                Hir::alternation(branches.iter().map_vec(|it| self.node(it, ignores_case)))
            }
            &Node::Repetition { ref body, min, max } => {
                let sub = Box::new(self.node(body, ignores_case));
                Hir::repetition(hir::Repetition {
                    min,
                    max,
                    greedy: true,
                    sub,
                })
            }
            Node::Case { body, is_ignored } => self.node(body, *is_ignored),
        }
    }

    /// Gathers runs of literal characters first, since each `Hir` costs two allocations.
    fn sequence(&mut self, items: &[Node], ignores_case: bool) -> Hir {
        let (mut parts, mut run) = (Vec::new(), String::new());
        for item in items {
            match item {
                Node::Unit(Unit::Character(c)) if !ignores_case => run.push(*c),
                _ => {
                    end_run(&mut run, &mut parts);
                    parts.push(self.node(item, ignores_case));
                }
            }
        }
        end_run(&mut run, &mut parts);
        Hir::concat(parts)
    }

    fn unit(&self, unit: Unit, ignores_case: bool) -> Hir {
        let character = unit.character();
        let mut class = span(character, character);
        match unit {
            Unit::Byte(byte) if self.bytes => return Hir::literal(&[byte][..]),
            _ if !ignores_case => {}
            // Keywords are most of what is folded, and need no tables.
            _ if character.is_ascii() => {
                let lower = character.to_ascii_lowercase();
                let upper = character.to_ascii_uppercase();
                class = ClassUnicode::new([range(upper, upper), range(lower, lower)].to_vec());
            }
            _ => class = folded(&class, !self.bytes),
        }
        Hir::class(hir::Class::Unicode(class))
    }

    /// Over bytes, classes are worked out on the characters below 256 that stand for them.
    fn finish_class(&self, class: ClassUnicode) -> Hir {
        if !self.bytes {
            return Hir::class(hir::Class::Unicode(class));
        }
        let mut ranges = Vec::new();
        for range in class.iter() {
            if range.start() <= '\u{ff}' {
                let last = range.end().min('\u{ff}');
                ranges.push(ClassBytesRange::new(range.start() as u8, last as u8));
            }
        }
        Hir::class(hir::Class::Bytes(ClassBytes::new(ranges)))
    }

    fn class(&mut self, class: &Class, ignores_case: bool) -> ClassUnicode {
        let mut ranges = Vec::new();
        for member in &class.members {
            let set = match *member {
                Member::Range(first, last) => self.range(first, last, ignores_case, class.place),
                Member::Named {
                    name: "upper" | "lower",
                    is_negated: true,
                    ..
                } if ignores_case => {
                    let message =
                        "`[:^upper:]` and `[:^lower:]` match nothing where case is ignored";
                    self.warn(class.place, message);
                    continue;
                }
                Member::Named {
                    ranges, is_negated, ..
                } => {
                    let ranges = ranges.iter().map_vec(|&(a, b)| range(a as char, b as char));
                    negated(folded(&ClassUnicode::new(ranges), ignores_case), is_negated)
                }
                Member::Property(_) if self.bytes => {
                    let message = "a class of bytes cannot hold a Unicode property";
                    let hint = "write the property outside the brackets: `(\\p{L}|[_0-9])`";
                    self.report(Diagnostic::error(class.place, message).note(hint));
                    continue;
                }
                Member::Property(ref set) => folded(set, ignores_case),
            };
            ranges.extend_from_slice(set.ranges());
        }
        negated(ClassUnicode::new(ranges), class.is_negated)
    }

    fn range(&mut self, first: Unit, last: Unit, ignores_case: bool, place: Place) -> ClassUnicode {
        let is_wide = |unit| matches!(unit, Unit::Character(c) if !c.is_ascii());
        if self.bytes && (is_wide(first) || is_wide(last)) {
            self.warn(place, "this lexer matches bytes, so the class holds each byte of its non-ASCII characters, and not the characters");
            return bytewise_range(first, last);
        }
        let (first, last) = (first.character(), last.character());
        let class = span(first, last);
        if !ignores_case || self.bytes && !first.is_ascii() {
            return class;
        }
        let is_one_case = first.is_ascii_lowercase() && last.is_ascii_lowercase()
            || first.is_ascii_uppercase() && last.is_ascii_uppercase();
        if is_one_case || !first.is_ascii() {
            return folded(&class, true);
        }
        let letters = span(first, last.min('\x7f'));
        if folded(&letters, true) != letters {
            let message =
                "as in flex, a range does not ignore case unless its ends are letters of one case";
            self.warn(place, message);
        }
        class
    }

    fn warn(&mut self, place: Place, message: &str) {
        self.report(Diagnostic::warning(Category::Other, place, message));
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        if self.reported.insert(diagnostic.labels[0].0) {
            self.diagnostics.push(diagnostic);
        }
    }
}

fn range(first: char, last: char) -> ClassUnicodeRange {
    ClassUnicodeRange::new(first, last)
}

/// The class of one range.
fn span(first: char, last: char) -> ClassUnicode {
    ClassUnicode::new([range(first, last)].to_vec())
}

fn end_run(run: &mut String, parts: &mut Vec<Hir>) {
    if !run.is_empty() {
        parts.push(Hir::literal(run.as_bytes()));
        run.clear();
    }
}

fn negated(mut class: ClassUnicode, is_negated: bool) -> ClassUnicode {
    if is_negated {
        class.negate();
    }
    class
}

/// What flex makes of a range whose ends take several bytes.
fn bytewise_range(first: Unit, last: Unit) -> ClassUnicode {
    let bytes = |unit| match unit {
        Unit::Character(character) => String::from(character).into_bytes(),
        Unit::Byte(byte) => vec![byte; 1],
    };
    let (mut all, high, mut ranges) = (bytes(first), bytes(last), Vec::new());
    if first != last {
        ranges.push(range(all[all.len() - 1] as char, high[0] as char));
    }
    all.extend_from_slice(&high);
    for &byte in &all {
        ranges.push(range(byte as char, byte as char));
    }
    ClassUnicode::new(ranges)
}

/// Adds the other case of each member. ASCII folds only with ASCII, as in flex: otherwise the
/// keyword `select` would match `ſelect`.
fn folded(class: &ClassUnicode, ignores_case: bool) -> ClassUnicode {
    if !ignores_case {
        return class.clone();
    }
    let mut ranges = class.ranges().to_vec();
    for &(first, last) in &[('\0', '\x7f'), ('\u{80}', char::MAX)] {
        let side = span(first, last);
        let mut part = class.clone();
        part.intersect(&side);
        // Folding visits each member, and a class may have a million.
        if !first.is_ascii() && !part.ranges().is_empty() {
            part.intersect(&CASED);
        }
        part.case_fold_simple();
        part.intersect(&side);
        ranges.extend_from_slice(part.ranges());
    }
    ClassUnicode::new(ranges)
}
