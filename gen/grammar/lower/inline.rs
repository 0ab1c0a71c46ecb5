//! Puts the rules of `%inline` symbols in the place of their uses, and gives each mid-rule action
//! and marker its empty rule. What comes out is plain BNF.
//!
//! A right-hand side remembers the rules that it was put together from, since each still has its
//! own action and its own `$n`.

use super::expanded::{Expanded, Member, Symbol, Typing, UniqueNames};
use crate::model::{Reference, SymbolIndex, Target};
use oxyacc_syntax::util::iter::{Gather, PushAll};

use crate::settings::Algorithm;
use crate::{Origin, Useless};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::graph::components;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::util::order::Order;
use std::ops::Range;

/// How many symbols inlining may add to the grammar, and how many copies of rules it may make.
const MAX_INLINED: isize = 1_000_000;

pub struct Bnf<'m> {
    pub expanded: Expanded<'m>,
    pub sides: Vec<RightSide>,
    /// In Bison's order.
    pub rules: Vec<BnfRule>,
    pub useless: Useless,
}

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

    /// Gives what the member became, as in [`Part::members`].
    fn append(&mut self, inner: &Self) -> (Range<usize>, Option<usize>) {
        let (start, first_part) = (self.symbols.len(), self.parts.len());
        let shift = |range: &mut Range<usize>| *range = start + range.start..start + range.end;
        self.symbols.extend(&inner.symbols);
        for mut part in inner.parts.iter().cloned() {
            shift(&mut part.covers);
            for (covers, inlined) in &mut part.members {
                shift(covers);
                *inlined = inlined.map(|index| first_part + index);
            }
            self.parts.push(part);
        }
        self.prec = inner.prec;
        (start..self.symbols.len(), Some(self.parts.len() - 1))
    }
}

pub fn inline(mut expanded: Expanded<'_>) -> Option<Bnf<'_>> {
    let (inline_rules, first) = inlinable_rules(&expanded);
    let count = expanded.rules.len();
    let mut inliner = Inliner {
        expanded: &mut expanded,
        inline_rules,
        sides: vec![Vec::new(); count],
        added: [0; 2],
    };
    for rule in first.into_iter().chain(0..count) {
        if inliner.sides[rule].is_empty() {
            inliner.sides[rule] = inliner.sides_of(rule)?;
        }
    }
    let mut sides = inliner.sides;
    // The rules of helpers come last, so that the user's own have Bison's numbers.
    let mut order = (0..count).collect_vec();
    order.order_by_key(|&it| expanded.symbols[expanded.rules[it].lhs].origin == Origin::Expansion);
    let mut bnf = Bnf {
        expanded,
        sides: Vec::new(),
        rules: Vec::new(),
        useless: Useless::default(),
    };
    let mut embedded = Embedded::default();
    embedded.old_names.resize(bnf.expanded.symbols.len(), None);
    for rule in order {
        for mut side in std::mem::take(&mut sides[rule]) {
            embedded.add_rules(&mut side, &mut bnf);
            bnf.rules.push(BnfRule {
                lhs: bnf.expanded.rules[rule].lhs,
                side: bnf.sides.len(),
                embedded: None,
            });
            bnf.sides.push(side);
        }
    }
    Some(bnf)
}

/// The rules of each symbol that can be inlined, and all of these, each after those that it uses.
fn inlinable_rules(expanded: &Expanded<'_>) -> (Vec<Vec<usize>>, Vec<usize>) {
    let (count, reporter) = (expanded.symbols.len(), expanded.reporter);
    let (mut rules, mut uses, mut order) =
        (vec![Vec::new(); count], vec![Vec::new(); count], Vec::new());
    let mut inherits = Vec::new();
    for (index, rule) in expanded.rules.iter().enumerate() {
        let symbol = &expanded.symbols[rule.lhs];
        if symbol.is_inline {
            rules[rule.lhs].push(index);
            uses[rule.lhs].push_all(rule.members.iter().map(|it| it.symbol.0));
            if rule.reach() > 0 || !symbol.attributes.is_empty() {
                inherits.push(rule.lhs);
            }
        }
    }
    for index in inherits {
        let Symbol {
            name,
            origin,
            location,
            ..
        } = &expanded.symbols[index];
        (rules[index], uses[index]) = (Vec::new(), Vec::new());
        if *origin == Origin::Written {
            reporter.warn(
                location.place,
                format!("`{name}` is not inlined, because it inherits values"),
            );
        }
    }
    for component in components(&uses) {
        let first = SymbolIndex(component.iter().fold(u32::MAX, |a, &b| a.min(b)));
        if component.len() > 1 || uses[first].contains(&first.0) {
            let Symbol { name, location, .. } = &expanded.symbols[first];
            reporter.error(
                location.place,
                format!("`{name}` is recursive, so it cannot be `%inline`"),
            );
            for &it in component.iter() {
                rules[it as usize].clear();
            }
        }
        order.extend(&rules[first]);
    }
    (rules, order)
}

struct Inliner<'a, 'm> {
    expanded: &'a mut Expanded<'m>,

    /// For each symbol.
    inline_rules: Vec<Vec<usize>>,
    /// For each rule that is done.
    sides: Vec<Vec<RightSide>>,
    /// Symbols, and copies of rules.
    added: [isize; 2],
}

impl Inliner<'_, '_> {
    /// One for each choice among the rules of its inline members.
    fn sides_of(&mut self, index: usize) -> Option<Vec<RightSide>> {
        let rule = &self.expanded.rules[index];
        let mut partial = vec![(RightSide::default(), Vec::with_capacity(rule.members.len()))];
        for (at, member) in rule.members.iter().enumerate() {
            let mut choices: Vec<&RightSide> = Vec::new();
            for &inner in &self.inline_rules[member.symbol] {
                choices.push_all(&self.sides[inner]);
            }
            if choices.is_empty() || !self.may_inline(index, at, choices.len()) {
                for (side, members) in &mut partial {
                    members.push((side.symbols.len()..side.symbols.len() + 1, None));
                    side.symbols.push(member.symbol);
                }
                continue;
            }
            self.expanded.symbols[member.symbol].is_inlined = true;
            self.check_prec(index, at, &choices);
            for prefix in std::mem::take(&mut partial) {
                let length = prefix.0.symbols.len() + rule.members.len() - at;
                let size = [length as isize, prefix.0.parts.len() as isize];
                self.added = [self.added[0] - size[0], self.added[1] - size[1]];
                for ((mut side, mut members), inner) in
                    std::iter::repeat_n(prefix, choices.len()).zip(&choices)
                {
                    self.added[0] += size[0] - 1 + inner.symbols.len() as isize;
                    self.added[1] += size[1] + inner.parts.len() as isize;
                    if let Some(over) = self.added.iter().position(|&it| it > MAX_INLINED) {
                        let what = ["symbols", "copies of rules"][over];
                        let message = format!("inlining adds more than {MAX_INLINED} {what}");
                        let note = "drop `%inline` from a rule with many alternatives";
                        (self.expanded.reporter)
                            .push(Diagnostic::error(member.location.place, message).note(note));
                        return None;
                    }
                    members.push(side.append(inner));
                    partial.push((side, members));
                }
            }
        }
        let finish = |(mut side, members): (RightSide, _)| {
            side.prec = rule.prec.or(side.prec);
            side.parts.reserve_exact(1);
            side.parts.push(Part {
                rule: index,
                members,
                covers: 0..side.symbols.len(),
            });
            side
        };
        let mut sides = Vec::with_capacity(partial.len());
        sides.push_all(partial.into_iter().map(finish));
        Some(sides)
    }

    /// An inline symbol stays a nonterminal where a mid-rule action needs its value, and where a
    /// top-down parser would have to choose among its rules too early.
    fn may_inline(&self, rule: usize, at: usize, choices: usize) -> bool {
        let rule = &self.expanded.rules[rule];
        let is_member =
            |it: &Reference| matches!(it.target, Target::Member(n) if rule.numbered[n] == at);
        let needs_it = |it: &Member<'_>| it.code.is_some_and(|code| code.values().any(is_member));
        let is_leading = at == 0 || at == 1 && rule.members[0].symbol == rule.lhs;
        (self.expanded.model.settings.algorithm == Algorithm::Lr || choices == 1 || is_leading)
            && !rule.members[at..].iter().any(needs_it)
    }

    fn check_prec(&self, rule: usize, at: usize, choices: &[&RightSide]) {
        let rule = &self.expanded.rules[rule];
        let fault = match rule.prec {
            Some(_) => "an `%inline` rule with `%prec` cannot go into a rule that has its own",
            None if at + 1 < rule.members.len() => "an `%inline` rule with `%prec` must come last",
            None => return,
        };
        if let Some((_, place)) = choices.iter().find_map(|it| it.prec) {
            let error = Diagnostic::error(rule.members[at].location.place, fault);
            self.expanded
                .reporter
                .push(error.label(place, "its `%prec`"));
        }
    }
}

/// The mid-rule actions and markers that have their empty rule.
#[derive(Default)]
struct Embedded {
    by_signature: Map<String, SymbolIndex>,
    /// For each expanded symbol that has had a rule, the name that it had before.
    old_names: Vec<Option<String>>,
    names: UniqueNames,
}

impl Embedded {
    /// Adds those of `side`, which is to be the next of `bnf`.
    fn add_rules(&mut self, side: &mut RightSide, bnf: &mut Bnf<'_>) {
        let mut sites = Vec::new();
        for (index, part) in side.parts.iter().enumerate() {
            for (at, member) in bnf.expanded.rules[part.rule].members.iter().enumerate() {
                if member.code.is_some() {
                    sites.push((part.members[at].0.start, index, at));
                }
            }
        }
        sites.order();
        for (position, part, at) in sites {
            let signature = signature(&bnf.expanded, side, &side.parts[part], at);
            let mut lhs = side.symbols[position];
            side.symbols[position] = *self.by_signature.entry(signature).or_insert_with(|| {
                let (mut symbol, original) = (bnf.expanded.symbols[lhs].clone(), lhs);
                if self.old_names[original].is_some() {
                    symbol.typing = Typing::Copy(original);
                    lhs = bnf.expanded.add(symbol.clone());
                }
                let name = self.old_names[original].get_or_insert(symbol.name).clone();
                bnf.expanded.symbols[lhs].name = self.names.take(name);
                bnf.rules.push(BnfRule {
                    lhs,
                    side: bnf.sides.len(),
                    embedded: Some((part, at)),
                });
                lhs
            });
        }
    }
}

/// Embedded actions with one signature do the same, and so are one symbol: two would be in
/// conflict. A mid-rule action is the same only as its own copies, as in yacc.
fn signature(expanded: &Expanded<'_>, side: &RightSide, part: &Part, at: usize) -> String {
    let (rule, position) = (&expanded.rules[part.rule], part.members[at].0.start);
    let (member, attributes) = (&rule.members[at], &expanded.model.attributes);
    let (symbol, code) = (&expanded.symbols[member.symbol], member.code);
    let mut text = match (symbol.origin, &symbol.typing) {
        (Origin::Marker, Typing::Declared(value)) => {
            format!("{value:?} {:?}", code.map(|it| &it.texts))
        }
        _ => member.symbol.to_string(),
    };
    let mut reach = position;
    for reference in code.map_or(&[][..], |it| &it.references) {
        let (from, what) = match reference.target {
            Target::Own => (position, String::new()),
            Target::Member(number) => {
                let (covers, _) = &part.members[rule.numbered[number]];
                (covers.start, covers.len().to_string())
            }
            Target::Below(depth) => (0, format!("{depth} below {}", rule.lhs)),
            Target::Attribute(it) => {
                let depth = expanded.attribute_depth(rule.lhs, &attributes[it].name);
                let nearest = expanded.symbols[rule.lhs]
                    .attributes
                    .iter()
                    .rev()
                    .take(depth.unwrap_or(0));
                (
                    0,
                    nearest
                        .map(|&it| format!("{:?};", attributes[it].value))
                        .collect(),
                )
            }
        };
        text += &format!(" ({} {} {what})", reference.is_span, position - from);
        reach = reach.min(from);
    }
    format!("{text} {:?}", &side.symbols[reach..position])
}
