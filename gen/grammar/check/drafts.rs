//! Turns written rules into drafts, whose right-hand sides hold only symbols.

use super::Checker;
use super::instances::Actual;
use super::scripts::{ScriptId, Site};
use super::symbols::{Class, Key, Order, Typing};
use crate::Origin;
use crate::settings::ExpectedConflicts;
use oxyacc_syntax::diagnostic::{Category, Diagnostic};
use oxyacc_syntax::source::{Code, Place};
use oxyacc_syntax::spec::yacc::syntax::{
    self, Alternative, Block, Element, Part, Symbol, Term, Word,
};

pub struct Draft<'a> {
    pub lhs: Key,
    /// What an action calls the left-hand side.
    pub lhs_name: &'a str,
    pub members: Vec<Member<'a>>,
    /// The indices of the members `$1`, `$2` and so on.
    pub numbered: Vec<usize>,
    pub action: Option<ScriptId>,
    pub prec: Option<(Key, Place)>,
    pub expected_conflicts: ExpectedConflicts,
    pub place: Place,
}

pub struct Member<'a> {
    pub symbol: Key,
    /// What an action calls it.
    pub name: Option<&'a str>,
    /// The code of a mid-rule action or a marker.
    pub script: Option<ScriptId>,
    /// A marker has no `$n`.
    pub is_marker: bool,
    pub expected_conflicts: ExpectedConflicts,
    pub place: Place,
}

impl Member<'_> {
    pub fn new(symbol: Key, place: Place) -> Self {
        Self {
            symbol,
            name: None,
            script: None,
            is_marker: false,
            expected_conflicts: ExpectedConflicts::default(),
            place,
        }
    }
}

/// Where a right-hand side is written.
#[derive(Clone, Copy)]
pub struct Scope<'s, 'a> {
    /// The index of the spec's item.
    pub item: usize,
    pub lhs: Key,
    pub parameters: &'a [Word],
    pub actuals: &'s [Actual],
    /// In a standard rule, the user's text that it stands for.
    pub standard: Option<(Place, Order)>,
}

impl Scope<'_, '_> {
    pub fn locate(&self, place: Place) -> (Place, Order) {
        self.standard.unwrap_or((place, (self.item, place.start)))
    }
}

/// A right-hand side whose symbols are known, and whose left-hand side may not be yet.
struct Resolved<'a> {
    alternative: &'a Alternative,
    symbols: Vec<Key>,
}

impl<'a> Checker<'a> {
    /// The user's own rules come first, so that they have Bison's numbers.
    pub(super) fn draft_rules(&mut self) {
        for (item, rules) in self.spec.items.iter().enumerate() {
            let syntax::Item::Rules(rules) = rules else {
                continue;
            };
            if rules.parameters.is_empty() {
                let scope = Scope {
                    item,
                    lhs: self.symbols.mention(&rules.lhs, item),
                    parameters: &[],
                    actuals: &[],
                    standard: None,
                };
                self.draft_alternatives(rules, scope);
            }
        }
        self.draft_instances();
    }

    pub(super) fn draft_alternatives(&mut self, rules: &'a syntax::Rules, scope: Scope<'_, 'a>) {
        let name = (rules.label.as_ref()).map_or(&rules.lhs.spelling, |label| &label.text);
        for alternative in &rules.alternatives {
            let resolved = self.resolve(alternative, scope);
            if self.symbols[scope.lhs].class == Class::Nonterminal {
                self.draft(name, resolved, scope);
            }
        }
    }

    fn resolve(&mut self, alternative: &'a Alternative, scope: Scope<'_, 'a>) -> Resolved<'a> {
        let symbol = |element: &'a Element| match &element.part {
            Part::Term(term) => self.term(term, scope),
            Part::Action { tag, .. } => self.mid_rule_symbol(tag, scope.locate(element.place)),
        };
        Resolved {
            alternative,
            symbols: alternative.elements.iter().map(symbol).collect(),
        }
    }

    fn mid_rule_symbol(&mut self, tag: &'a Option<Code>, at: (Place, Order)) -> Key {
        self.mid_rule_count += 1;
        let name = format!("$@{}", self.mid_rule_count);
        let key = (self.symbols).add_nonterminal(name, Origin::MidRuleAction, at);
        if let Some(tag) = tag {
            self.declared.has_tags = true;
            self.symbols[key].typing = Typing::Tag(tag);
        }
        key
    }

    fn draft(&mut self, lhs_name: &'a str, resolved: Resolved<'a>, scope: Scope<'_, 'a>) {
        let alternative = resolved.alternative;
        let mut draft = Draft {
            lhs: scope.lhs,
            lhs_name,
            members: Vec::with_capacity(resolved.symbols.len()),
            numbered: Vec::with_capacity(resolved.symbols.len()),
            action: None,
            prec: (alternative.prec.as_ref()).and_then(|symbol| self.prec(symbol, scope)),
            expected_conflicts: alternative.expected_conflicts,
            place: scope.locate(alternative.place).0,
        };
        // Code may name any member, so it is read once all are there.
        let mut embedded: Vec<(usize, Block)> = Vec::new();
        for (element, symbol) in alternative.elements.iter().zip(resolved.symbols) {
            let mut member = Member::new(symbol, scope.locate(element.place).0);
            match &element.part {
                Part::Term(term) => {
                    self.add_markers(&mut draft, (symbol, element), scope, &mut embedded);
                    member.name = term.name();
                }
                Part::Action {
                    block,
                    expected_conflicts,
                    ..
                } => {
                    embedded.push((draft.members.len(), block.clone()));
                    member.expected_conflicts = *expected_conflicts;
                }
            }
            member.name = element.label.as_ref().map(|it| &*it.text).or(member.name);
            draft.numbered.push(draft.members.len());
            draft.members.push(member);
        }
        let supplied_at = scope.standard.map(|(place, _)| place);
        for (index, block) in embedded {
            let script = self.script(&block, &draft, Site::Member(index), supplied_at);
            draft.members[index].script = Some(script);
        }
        draft.action = (alternative.action.as_ref())
            .map(|block| self.script(block, &draft, Site::End, supplied_at));
        self.name_mid_rule_values(&draft);
        self.drafts.push(draft);
    }

    fn prec(&mut self, symbol: &'a Symbol, scope: Scope<'_, 'a>) -> Option<(Key, Place)> {
        let key = match self.actual(symbol, scope) {
            Actual::Symbol(key) => key,
            Actual::Template(_) => {
                self.error(symbol.place, "`%prec` takes a token");
                return None;
            }
        };
        if self.symbols[key].class == Class::Unknown && !self.spec.has_gaps {
            let message = format!(
                "`{}` is not declared, and has no precedence",
                symbol.spelling
            );
            let ranked = self
                .symbols
                .infos
                .iter()
                .take(self.suggestion_limit())
                .filter(|it| it.precedence.is_some());
            let warning = Diagnostic::warning(Category::Other, symbol.place, message)
                .suggest(&symbol.spelling, ranked.map(|it| it.name.as_str()));
            self.found.push(warning);
        }
        (self.classify(key, Class::Token, symbol.place)).then_some((key, symbol.place))
    }

    /// The symbol that stands for a term. After an error it is `error`.
    pub(super) fn term(&mut self, term: &'a Term, scope: Scope<'_, 'a>) -> Key {
        let key = match term {
            Term::Symbol(symbol) => match self.actual(symbol, scope) {
                Actual::Symbol(key) => Some(key),
                Actual::Template(template) => {
                    self.instance(template, Vec::new(), None, scope.locate(symbol.place))
                }
            },
            Term::Apply(name, arguments, place) => self.apply_rule(name, arguments, *place, scope),
            Term::Repeat(inner, operator, place) => {
                let inner = self.term(inner, scope);
                self.repeat(inner, *operator, scope.locate(*place))
            }
            Term::Group {
                tag,
                alternatives,
                place,
            } => self.group(tag.as_ref(), alternatives, *place, scope),
        };
        let key = key.unwrap_or(Key::ERROR);
        self.symbols[key].first_use.get_or_insert(term.place());
        key
    }

    fn group(
        &mut self,
        tag: Option<&'a Code>,
        alternatives: &'a [Alternative],
        place: Place,
        scope: Scope<'_, 'a>,
    ) -> Option<Key> {
        self.declared.has_tags |= tag.is_some();
        let resolve = |alternative| self.resolve(alternative, scope);
        let resolved: Vec<Resolved<'a>> = alternatives.iter().map(resolve).collect();
        let shape: Vec<Vec<Key>> = resolved.iter().map(|it| it.symbols.clone()).collect();
        let is_plain = |it: &Alternative| {
            it.action.is_none()
                && it.prec.is_none()
                && it.elements.iter().all(|element| element.with.is_none())
        };
        // Groups that are alike are one symbol, or they would be in conflict with each other.
        let is_shared = tag.is_none() && alternatives.iter().all(is_plain);
        if is_shared && let Some(&key) = self.templates.groups.get(&shape) {
            return Some(key);
        }
        let key = self.add_expansion(self.group_name(&shape), scope.locate(place))?;
        if is_shared {
            self.templates.groups.insert(shape, key);
        }
        for Resolved {
            alternative,
            symbols,
        } in &resolved
        {
            self.inherit_for_group(key, alternative, symbols, scope.lhs);
        }
        let first = self.drafts.len();
        for resolved in resolved {
            self.draft("", resolved, Scope { lhs: key, ..scope });
        }
        self.symbols[key].typing = Typing::Group(tag, first..self.drafts.len());
        Some(key)
    }

    fn group_name(&self, shape: &[Vec<Key>]) -> String {
        let spell = |keys: &Vec<Key>| {
            let names: Vec<&str> = keys.iter().map(|&it| self.symbols[it].spelling()).collect();
            if names.is_empty() {
                "%empty".to_owned()
            } else {
                names.join(" ")
            }
        };
        let alternatives: Vec<String> = shape.iter().map(spell).collect();
        format!("({})", alternatives.join(" | "))
    }
}
