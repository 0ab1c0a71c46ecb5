//! Puts the rules of `%inline` symbols in the place of their uses, and gives each mid-rule action
//! and marker its empty rule. What comes out is plain BNF.
//!
//! A right-hand side remembers the rules that it was put together from, since each still has its
//! own action and its own `$n`.

use super::expanded::{Expanded, Member, Rule, Symbol, Typing, UniqueNames};
use crate::Origin;
use crate::model::{Reference, SymbolIndex, Target};
use crate::settings::Algorithm;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::graph::components;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::util::order::Order;
use std::fmt::{Debug, Write};
use std::ops::Range;

/// How many symbols inlining may add to the grammar, and how many copies of rules it may make.
const MAX_INLINED: isize = 1_000_000;

pub struct Bnf<'m> {
    pub expanded: Expanded<'m>,
    pub sides: Vec<RightSide>,
    /// In Bison's order.
    pub rules: Vec<BnfRule>,
}

#[derive(Clone, Copy)]
pub struct BnfRule {
    pub lhs: SymbolIndex,
    pub side: usize,
    /// For the empty rule of a mid-rule action or a marker, the part of that side which holds it,
    /// and its index among the members there.
    pub embedded: Option<(usize, usize)>,
}

#[derive(Clone, Default)]
pub struct RightSide {
    pub symbols: Vec<SymbolIndex>,
    /// Each comes after those that were inlined into it, so the last is the outermost.
    pub parts: Vec<Part>,
    pub prec: Option<(SymbolIndex, Place)>,
}

/// One expanded rule within a right-hand side.
#[derive(Clone)]
pub struct Part {
    pub rule: usize,
    /// For each member, the symbols that it became, and the part that was inlined there.
    pub members: Vec<(Range<usize>, Option<usize>)>,
    pub covers: Range<usize>,
}

impl Bnf<'_> {
    pub fn rhs(&self, rule: &BnfRule) -> &[SymbolIndex] {
        match rule.embedded {
            Some(_) => &[],
            None => &self.sides[rule.side].symbols,
        }
    }
}

impl RightSide {
    /// The index of the expanded rule that the others were inlined into.
    pub fn outermost(&self) -> usize {
        self.parts[self.parts.len() - 1].rule
    }

    /// Adds a member to the outermost part, which became the symbols from `start` on.
    fn add_member(&mut self, start: usize, inlined: Option<usize>) {
        let (last, end) = (self.parts.len() - 1, self.symbols.len());
        self.parts[last].members.push((start..end, inlined));
        self.parts[last].covers.end = end;
    }

    /// Adds a member in whose place `inner` is put.
    fn append(&mut self, inner: &Self) {
        let (start, first_part) = (self.symbols.len(), self.parts.len() - 1);
        let shift = |range: &mut Range<usize>| *range = start + range.start..start + range.end;
        self.symbols.extend_from_slice(&inner.symbols);
        for part in &inner.parts {
            let mut part = part.clone();
            shift(&mut part.covers);
            for (covers, inlined) in &mut part.members {
                shift(covers);
                *inlined = inlined.map(|index| first_part + index);
            }
            self.parts.insert(self.parts.len() - 1, part);
        }
        self.prec = inner.prec;
        self.add_member(start, Some(self.parts.len() - 2));
    }
}

pub fn inline(mut expanded: Expanded<'_>) -> Option<Bnf<'_>> {
    let (count, mut order) = (expanded.rules.len(), Vec::new());
    let mut inliner = Inliner {
        inline_rules: inlinable_rules(&expanded, &mut order),
        sides: Vec::new(),
        sides_of_rule: vec![0..0; count],
        added: [0; 2],
    };
    order.push_all(0..count);
    for &rule in &order {
        if inliner.sides_of_rule[rule].is_empty() {
            inliner.add_sides(rule, &mut expanded)?;
        }
    }
    let mut bnf = Bnf {
        expanded,
        sides: inliner.sides,
        rules: Vec::new(),
    };
    // The rules of helpers come last, so that the user's own have Bison's numbers.
    let (mut order, mut embedded) = ((0..count).collect_vec(), Embedded::default());
    let origin = |it: usize| bnf.expanded.symbols[bnf.expanded.rules[it].lhs].origin;
    order.order_by_key(|&it| origin(it) == Origin::Expansion);
    for &rule in &order {
        for side in inliner.sides_of_rule[rule].clone() {
            embedded.add_rules(side, &mut bnf);
            bnf.rules.push(BnfRule {
                lhs: bnf.expanded.rules[rule].lhs,
                side,
                embedded: None,
            });
        }
    }
    Some(bnf)
}

/// The rules of each symbol that can be inlined. `order` gets them all, each after those it uses.
fn inlinable_rules(expanded: &Expanded<'_>, order: &mut Vec<usize>) -> Vec<Vec<usize>> {
    let (count, reporter) = (expanded.symbols.len(), expanded.reporter);
    let (mut rules, mut uses) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    let mut heirs = Vec::new();
    for (index, rule) in expanded.rules.iter().enumerate() {
        let symbol = &expanded.symbols[rule.lhs];
        if !symbol.is_inline {
            continue;
        }
        rules[rule.lhs].push(index);
        for member in &rule.members {
            uses[rule.lhs].push(member.symbol.0);
        }
        if rule.reach() > 0 || !symbol.attributes.is_empty() {
            heirs.push(rule.lhs);
            if symbol.origin == Origin::Written {
                let name = &symbol.name;
                let message = format!("`{name}` is not inlined, because it inherits values");
                reporter.warn(symbol.location.place, message);
            }
        }
    }
    for &heir in &heirs {
        rules[heir].clear();
        uses[heir].clear();
    }
    for component in &components(&uses) {
        let mut first = component[0] as usize;
        if component.len() == 1 && uses[first].iter().all(|&it| it != component[0]) {
            order.extend_from_slice(&rules[first]);
            continue;
        }
        for &symbol in component {
            first = first.min(symbol as usize);
            rules[symbol as usize].clear();
        }
        let Symbol { name, location, .. } = &expanded.symbols[first];
        let message = format!("`{name}` is recursive, so it cannot be `%inline`");
        reporter.error(location.place, message);
    }
    rules
}

struct Inliner {
    /// For each symbol.
    inline_rules: Vec<Vec<usize>>,
    sides: Vec<RightSide>,
    /// For each rule that is done, the indices of its sides.
    sides_of_rule: Vec<Range<usize>>,
    /// Symbols, and copies of rules.
    added: [isize; 2],
}

impl Inliner {
    /// Adds one for each choice among the rules of its inline members. It fails only past a limit.
    fn add_sides(&mut self, index: usize, expanded: &mut Expanded<'_>) -> Option<()> {
        let (rule, done) = (&expanded.rules[index], &mut self.sides);
        let mut sides = vec![RightSide::default()];
        sides[0].parts = vec![Part {
            rule: index,
            members: Vec::with_capacity(rule.members.len()),
            covers: 0..0,
        }];
        for (at, member) in rule.members.iter().enumerate() {
            let mut choices = Vec::new();
            for &inner in &self.inline_rules[member.symbol] {
                choices.push_all(self.sides_of_rule[inner].clone());
            }
            if choices.is_empty() || !may_inline(expanded, rule, at, choices.len()) {
                for side in &mut sides {
                    side.symbols.push(member.symbol);
                    side.add_member(side.symbols.len() - 1, None);
                }
                continue;
            }
            expanded.symbols[member.symbol].is_inlined = true;
            if let Some((_, place)) = choices.iter().find_map(|&it| done[it].prec) {
                check_prec(expanded, rule, at, place);
            }
            for prefix in &mut std::mem::take(&mut sides) {
                let length = (prefix.symbols.len() + rule.members.len() - at) as isize;
                let (copies, added) = (prefix.parts.len() as isize - 1, &mut self.added);
                *added = [added[0] - length, added[1] - copies];
                for (number, &inner) in choices.iter().enumerate() {
                    let inner = &done[inner];
                    added[0] += length - 1 + inner.symbols.len() as isize;
                    added[1] += copies + inner.parts.len() as isize;
                    check_limit(expanded, *added, member.location.place)?;
                    let mut side = match number + 1 == choices.len() {
                        true => std::mem::take(prefix),
                        false => prefix.clone(),
                    };
                    side.append(inner);
                    sides.push(side);
                }
            }
        }
        for side in &mut sides {
            side.prec = rule.prec.or(side.prec);
        }
        self.sides_of_rule[index] = done.len()..done.len() + sides.len();
        done.append(&mut sides);
        Some(())
    }
}

/// An inline symbol stays a nonterminal where a mid-rule action needs its value, and where a
/// top-down parser would have to choose among its rules too early.
fn may_inline(expanded: &Expanded<'_>, rule: &Rule<'_>, at: usize, choices: usize) -> bool {
    let is_to_it = |it: &Reference| {
        !it.is_span && matches!(it.target, Target::Member(number) if rule.numbered[number] == at)
    };
    let needs_it = |it: &Member| matches!(it.code, Some(it) if it.references.iter().any(is_to_it));
    let is_leading = at == 0 || at == 1 && rule.members[0].symbol == rule.lhs;
    (expanded.model.settings.algorithm == Algorithm::Lr || choices == 1 || is_leading)
        && !rule.members[at..].iter().any(needs_it)
}

/// `prec` is the place of a `%prec` that comes with the member `at`.
fn check_prec(expanded: &Expanded<'_>, rule: &Rule<'_>, at: usize, prec: Place) {
    let fault = match rule.prec {
        Some(_) => "an `%inline` rule with `%prec` cannot go into a rule that has its own",
        None if at + 1 < rule.members.len() => "an `%inline` rule with `%prec` must come last",
        None => return,
    };
    let place = rule.members[at].location.place;
    expanded.reporter.clash(place, fault, prec, "its `%prec`");
}

fn check_limit(expanded: &Expanded<'_>, added: [isize; 2], place: Place) -> Option<()> {
    let what = match added {
        [..=MAX_INLINED, ..=MAX_INLINED] => return Some(()),
        [..=MAX_INLINED, _] => "copies of rules",
        _ => "symbols",
    };
    let message = format!("inlining adds more than {MAX_INLINED} {what}");
    let note = "drop `%inline` from a rule with many alternatives";
    expanded.reporter.error_with_note(place, message, note);
    None
}

/// The mid-rule actions and markers that have their empty rule.
#[derive(Default)]
struct Embedded {
    by_signature: Map<String, SymbolIndex>,
    /// For each expanded symbol that has had a rule, the name that it had before.
    old_names: Map<SymbolIndex, String>,
    names: UniqueNames,
}

impl Embedded {
    /// Adds those of a side, whose own rule is to be the next of `bnf`.
    fn add_rules(&mut self, index: usize, bnf: &mut Bnf<'_>) {
        let (expanded, side, mut sites) = (&mut bnf.expanded, &mut bnf.sides[index], Vec::new());
        for (number, part) in side.parts.iter().enumerate() {
            for (at, member) in expanded.rules[part.rule].members.iter().enumerate() {
                if member.code.is_some() {
                    sites.push((number, at));
                }
            }
        }
        sites.order_by_key(|&(part, at)| side.parts[part].members[at].0.start);
        for &(number, at) in &sites {
            let part = &side.parts[number];
            let signature = signature(expanded, &side.symbols, part, at);
            let symbol = &mut side.symbols[part.members[at].0.start];
            if let Some(&known) = self.by_signature.get(signature.as_str()) {
                *symbol = known;
                continue;
            }
            *symbol = self.fresh_symbol(*symbol, expanded);
            self.by_signature.insert(signature, *symbol);
            bnf.rules.push(BnfRule {
                lhs: *symbol,
                side: index,
                embedded: Some((number, at)),
            });
        }
    }

    /// The symbol for a new rule of `original`: that itself the first time, and then a copy.
    fn fresh_symbol(&mut self, original: SymbolIndex, expanded: &mut Expanded<'_>) -> SymbolIndex {
        let symbol = &mut expanded.symbols[original];
        let Some(name) = self.old_names.get(&original) else {
            self.old_names.insert(original, symbol.name.clone());
            symbol.name = self.names.take(&symbol.name);
            return original;
        };
        let (origin, location) = (symbol.origin, symbol.location);
        let copy = expanded.add(self.names.take(name), origin, location);
        expanded.symbols[copy].typing = Typing::Copy(original);
        copy
    }
}

/// Embedded actions with one signature do the same, and so are one symbol: two would be in
/// conflict. A mid-rule action is the same only as its own copies, as in yacc.
fn signature(expanded: &Expanded<'_>, symbols: &[SymbolIndex], part: &Part, at: usize) -> String {
    let (rule, position) = (&expanded.rules[part.rule], part.members[at].0.start);
    let (member, attributes) = (&rule.members[at], &expanded.model.attributes);
    let (symbol, mut text, mut reach) = (&expanded.symbols[member.symbol], String::new(), position);
    let Some(code) = member.code else { return text };
    let mut add = |field: &dyn Debug| _ = write!(text, "{field:?} ");
    if let (Origin::Marker, Typing::Declared(value)) = (symbol.origin, &symbol.typing) {
        add(&value.as_deref().unwrap_or(""));
        for piece in &code.texts {
            add(piece);
        }
    } else {
        add(&member.symbol.index());
    }
    for reference in &code.references {
        add(&reference.is_span);
        let mut from = 0;
        match reference.target {
            Target::Own => from = position,
            Target::Member(number) => {
                let (covers, _) = &part.members[rule.numbered[number]];
                from = covers.start;
                add(&(covers.end - from));
            }
            Target::Below(depth) => add(&(depth, rule.lhs.index())),
            Target::Attribute(it) => {
                let own = &expanded.symbols[rule.lhs].attributes;
                let depth = expanded.attribute_depth(rule.lhs, &attributes[it].name);
                for &it in &own[own.len() - depth.unwrap_or(0)..] {
                    add(&attributes[it].value.as_deref().unwrap_or(""));
                }
            }
        }
        add(&(position - from));
        reach = reach.min(from);
    }
    add(&"after");
    for symbol in &symbols[reach..position] {
        add(&symbol.index());
    }
    text
}
