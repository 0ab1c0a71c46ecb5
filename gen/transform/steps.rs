//! The transformations, as in Hopcroft and Ullman (1979) and Aho, Sethi and Ullman (1986).
//!
//! Three of them can multiply the size of a grammar. They count the symbols of their result as they
//! make it, and avoid copying rules that they later replace, so that only a result that is too
//! large is refused. The count includes rules that turn out to be repeats.

use super::rules::{Alternative, Budget, NameId, Rules, Symbol, TooBig, drop_repeats};
use oxyacc_syntax::util::graph::components;
use oxyacc_syntax::util::hash::Map;
use std::collections::{BTreeMap, VecDeque};
use std::mem::replace;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    RemoveUseless,
    RemoveUnproductive,
    RemoveUnreachable,
    RemoveEmpty,
    RemoveChains,
    RemoveLeftRecursion,
    LeftFactor,
}

impl Step {
    pub fn flag(self) -> &'static str {
        match self {
            Self::RemoveUseless => "--remove-useless",
            Self::RemoveUnproductive => "--remove-useless=unproductive",
            Self::RemoveUnreachable => "--remove-useless=unreachable",
            Self::RemoveEmpty => "--remove-empty",
            Self::RemoveChains => "--remove-chains",
            Self::RemoveLeftRecursion => "--remove-left-recursion",
            Self::LeftFactor => "--left-factor",
        }
    }

    /// Whether the rules that it takes away were of no use, so that nothing is lost with them.
    pub fn only_removes(self) -> bool {
        matches!(
            self,
            Self::RemoveUseless | Self::RemoveUnproductive | Self::RemoveUnreachable
        )
    }

    /// Returns the other steps that had to come first.
    pub fn apply(self, rules: &mut Rules) -> Result<Vec<Step>, TooBig> {
        match self {
            Self::RemoveUseless => remove_useless(rules),
            Self::RemoveUnproductive => remove_unproductive(rules),
            Self::RemoveUnreachable => remove_unreachable(rules),
            Self::RemoveEmpty => remove_empty(rules)?,
            Self::RemoveChains => remove_chains(rules)?,
            Self::RemoveLeftRecursion => return remove_left_recursion(rules),
            Self::LeftFactor => left_factor(rules),
        }
        Ok(Vec::new())
    }
}

/// Unproductive symbols go first, because their going can leave others unreachable.
fn remove_useless(rules: &mut Rules) {
    remove_unproductive(rules);
    remove_unreachable(rules);
}

fn remove_unproductive(rules: &mut Rules) {
    let is_productive = rules.productive();
    for symbol in &mut rules.symbols {
        let alternatives = &mut symbol.alternatives;
        alternatives.retain(|rhs| rhs.symbols.iter().all(|&symbol| is_productive[symbol]));
    }
}

fn remove_unreachable(rules: &mut Rules) {
    let mut is_reached = vec![false; rules.symbols.len()];
    let mut pending = rules.starts.clone();
    while let Some(symbol) = pending.pop() {
        if !replace(&mut is_reached[symbol], true) {
            let alternatives = rules.symbols[symbol].alternatives.iter();
            pending.extend(alternatives.flat_map(|rhs| &rhs.symbols));
        }
    }
    for (symbol, is_reached) in rules.symbols.iter_mut().zip(is_reached) {
        symbol.alternatives.retain(|_| is_reached);
    }
}

/// A start symbol that can be empty gives way to a new one, which has the only empty rule.
fn remove_empty(rules: &mut Rules) -> Result<(), TooBig> {
    let (is_nullable, leads_to_token) = (rules.nullable(), rules.leads_to_token());
    let mut budget = Budget::new();
    for lhs in rules.nonterminals() {
        let mut rewritten = Vec::new();
        for alternative in std::mem::take(&mut rules.symbols[lhs].alternatives) {
            // A symbol that is always empty loses all its rules, so no variant may keep it.
            let mut symbols = alternative.symbols.clone();
            symbols.retain(|&symbol| leads_to_token[symbol] || !is_nullable[symbol]);
            let shorter = omissions(&symbols, &is_nullable, lhs, &mut budget)?;
            rewritten.push(alternative);
            rewritten.extend(shorter.into_iter().filter(|rhs| rhs.symbols != [lhs]));
        }
        rewritten.retain(|rhs| !rhs.symbols.is_empty());
        drop_repeats(&mut rewritten);
        rules.symbols[lhs].alternatives = rewritten;
    }
    for at in 0..rules.starts.len() {
        let old = rules.starts[at];
        if is_nullable[old] {
            let new = rules.derive(old);
            rules.symbols[new].alternatives =
                vec![Alternative::joining(&[&[old]]), Alternative::joining(&[])];
            rules.starts[at] = new;
        }
    }
    rules.drop_undefined();
    Ok(())
}

/// Every distinct way to leave out any of the symbols that can be empty, or none.
fn omissions(
    symbols: &[NameId],
    is_nullable: &[bool],
    lhs: NameId,
    budget: &mut Budget,
) -> Result<Vec<Alternative>, TooBig> {
    // The variants are nodes of a trie, so that equal ones are found without comparing them.
    struct Node {
        last: Option<(usize, NameId)>,
        length: usize,
        /// One more than the position of the latest symbol that a variant reached it by.
        reached_at: usize,
    }
    let mut nodes = vec![Node {
        last: None,
        length: 0,
        reached_at: 0,
    }];
    let (mut children, mut variants) = (Map::default(), vec![0]);
    for (position, &symbol) in (1..).zip(symbols) {
        let mut longer = Vec::new();
        for &variant in &variants {
            let child = *children.entry((variant, symbol)).or_insert(nodes.len());
            if child == nodes.len() {
                let length = nodes[variant].length + 1;
                nodes.push(Node {
                    last: Some((variant, symbol)),
                    length,
                    reached_at: 0,
                });
            }
            nodes[child].reached_at = position;
            longer.push(child);
        }
        variants.retain(|&it| is_nullable[symbol] && nodes[it].reached_at != position);
        variants.splice(..0, longer);
        if !budget.allows(variants.iter().map(|&it| nodes[it].length).sum()) {
            return Err(TooBig(lhs));
        }
    }
    let spell = |variant: usize| {
        budget.spend(nodes[variant].length, lhs)?;
        let path = std::iter::successors(nodes[variant].last, |&(parent, _)| nodes[parent].last);
        let mut symbols: Vec<NameId> = path.map(|(_, symbol)| symbol).collect();
        symbols.reverse();
        Ok(Alternative {
            symbols,
            written: None,
        })
    };
    variants.into_iter().map(spell).collect()
}

/// Each chain rule is replaced, where it stands, by the other rules that it leads to.
///
/// The nonterminals on a cycle of chain rules all lead to the same rules. Those are gathered once
/// for each cycle or lone nonterminal, after those of everything that it leads to.
fn remove_chains(rules: &mut Rules) -> Result<(), TooBig> {
    let before = rules.symbols.clone();
    let target = |rhs: &Alternative| match rhs.symbols[..] {
        [next] if !before[next].is_token => Some(next),
        _ => None,
    };
    let targets = |symbol: &Symbol| {
        symbol
            .alternatives
            .iter()
            .filter_map(target)
            .map(|it| it.0)
            .collect()
    };
    // Right sides go by number. Each has the number of the latest list that took it.
    let (mut numbers, mut right_sides) = (Map::default(), Vec::new());
    for rhs in before.iter().flat_map(|symbol| &symbol.alternatives) {
        numbers.entry(&rhs.symbols).or_insert_with(|| {
            right_sides.push(&rhs.symbols);
            right_sides.len() - 1
        });
    }
    let (mut taken_by, mut list) = (vec![0; right_sides.len()], 0);
    let (mut reached, mut component_of) = (Vec::<Vec<usize>>::new(), vec![None; before.len()]);
    let mut budget = Budget::new();
    for members in components(&before.iter().map(targets).collect::<Vec<_>>()) {
        let members: Vec<NameId> = members.into_iter().map(NameId).collect();
        let mut gathered = Vec::new();
        list += 1;
        for rhs in members.iter().flat_map(|&it| &before[it].alternatives) {
            let offered = match target(rhs) {
                Some(next) => component_of[next].map_or(&[][..], |at: usize| &reached[at]),
                None => &[numbers[&rhs.symbols]],
            };
            gathered.extend(
                offered
                    .iter()
                    .filter(|&&it| replace(&mut taken_by[it], list) != list),
            );
        }
        members
            .iter()
            .for_each(|&it| component_of[it] = Some(reached.len()));
        reached.push(gathered);
        for lhs in members {
            list += 1;
            let own = &before[lhs].alternatives;
            for rhs in own.iter().filter(|rhs| rhs.written.is_some()) {
                taken_by[numbers[&rhs.symbols]] = list;
            }
            let mut rewritten = Vec::new();
            for rhs in own {
                let offered = match target(rhs).and_then(|next| component_of[next]) {
                    Some(_) if rhs.symbols == [lhs] => continue,
                    Some(at) => &reached[at][..],
                    None if rhs.written.is_some() => {
                        budget.spend(rhs.symbols.len(), lhs)?;
                        rewritten.push(rhs.clone());
                        continue;
                    }
                    None => &[numbers[&rhs.symbols]],
                };
                for &new in offered
                    .iter()
                    .filter(|&&it| replace(&mut taken_by[it], list) != list)
                {
                    budget.spend(right_sides[new].len(), lhs)?;
                    rewritten.push(Alternative::joining(&[right_sides[new]]));
                }
            }
            rules.symbols[lhs].alternatives = rewritten;
        }
    }
    rules.drop_undefined();
    Ok(())
}

/// Substitution is only sure to work with no empty rules and no cycles of chain rules. It mostly
/// works with them too, and then changes far less, so it is tried first.
fn remove_left_recursion(rules: &mut Rules) -> Result<Vec<Step>, TooBig> {
    let mut attempt = rules.clone();
    substitute_left_corners(&mut attempt)?;
    if !is_left_recursive(&attempt) {
        *rules = attempt;
        return Ok(Vec::new());
    }
    let mut prepared = Vec::new();
    if rules.nullable().contains(&true) {
        prepared.push(Step::RemoveEmpty);
        remove_empty(rules)?;
    }
    let chain_cycles = rules.cycles(|rhs| if rhs.len() == 1 { rhs } else { &[] });
    if chain_cycles.iter().any(Option::is_some) {
        prepared.push(Step::RemoveChains);
        remove_chains(rules)?;
    }
    substitute_left_corners(rules)?;
    Ok(prepared)
}

fn is_left_recursive(rules: &Rules) -> bool {
    let is_nullable = rules.nullable();
    let cycles = rules.cycles(|rhs| {
        let first_required = rhs.iter().position(|&symbol| !is_nullable[symbol]);
        first_required.map_or(rhs, |at| &rhs[..=at])
    });
    cycles.iter().any(Option::is_some)
}

/// Paull's algorithm, kept to the nonterminals that share a cycle.
fn substitute_left_corners(rules: &mut Rules) -> Result<(), TooBig> {
    let cycles = rules.cycles(|rhs| &rhs[..rhs.len().min(1)]);
    // For each nonterminal that is done, how many were done before it.
    let mut ranks = vec![None; cycles.len()];
    let mut budget = Budget::new();
    for (rank, lhs) in rules.nonterminals().into_iter().enumerate() {
        if cycles[lhs].is_none() {
            continue;
        }
        let rank_of = |corner: NameId| {
            let rank = ranks.get(corner.index()).copied().flatten();
            rank.filter(|_| cycles[corner] == cycles[lhs])
        };
        let mut alternatives = substituted(rules, lhs, rank_of, &mut budget)?;
        ranks[lhs] = Some(rank);
        drop_repeats(&mut alternatives);
        rules.symbols[lhs].alternatives = without_direct_recursion(rules, lhs, alternatives);
    }
    rules.drop_undefined();
    Ok(())
}

/// The rules of `lhs`, with each first symbol that has a rank replaced by its own rules, in order
/// of rank. The results of each replacement come before all earlier rules.
fn substituted(
    rules: &Rules,
    lhs: NameId,
    rank_of: impl Fn(NameId) -> Option<usize>,
    budget: &mut Budget,
) -> Result<Vec<Alternative>, TooBig> {
    // The symbols are kept in reverse, so that replacing the first does not move the others.
    let mut round = rules.symbols[lhs].alternatives.clone();
    for rhs in &mut round {
        budget.spend(rhs.symbols.len(), lhs)?;
        rhs.symbols.reverse();
    }
    // These lists are in reverse too, since the latest round comes first.
    let (mut waiting, mut finished) = (BTreeMap::<usize, Vec<Alternative>>::new(), Vec::new());
    let mut latest = None;
    loop {
        for rhs in round.drain(..).rev() {
            match rhs.symbols.last().and_then(|&first| rank_of(first)) {
                Some(rank) if Some(rank) > latest => waiting.entry(rank).or_default().push(rhs),
                _ => finished.push(rhs),
            }
        }
        let Some((rank, outers)) = waiting.pop_first() else {
            break;
        };
        latest = Some(rank);
        for Alternative {
            symbols: mut rest, ..
        } in outers.into_iter().rev()
        {
            budget.refund(rest.len());
            let inners = rest
                .pop()
                .map_or(&[][..], |it| &rules.symbols[it].alternatives);
            for (inner, mut symbols) in inners.iter().zip(std::iter::repeat_n(rest, inners.len())) {
                symbols.extend(inner.symbols.iter().rev());
                budget.spend(symbols.len(), lhs)?;
                round.push(Alternative {
                    symbols,
                    written: None,
                });
            }
        }
    }
    finished.reverse();
    finished.iter_mut().for_each(|rhs| rhs.symbols.reverse());
    Ok(finished)
}

/// `A: A x | y` becomes `A: y A'` and `A': x A' | ε`. Returns the rules of `A`.
fn without_direct_recursion(
    rules: &mut Rules,
    lhs: NameId,
    alternatives: Vec<Alternative>,
) -> Vec<Alternative> {
    let (recursive, others): (Vec<_>, Vec<_>) = alternatives
        .into_iter()
        .filter(|rhs| rhs.symbols != [lhs])
        .partition(|rhs| rhs.symbols.first() == Some(&lhs));
    if recursive.is_empty() || others.is_empty() {
        return others;
    }
    let tail = rules.derive(lhs);
    let then_tail = |symbols: &[NameId]| Alternative::joining(&[symbols, &[tail]]);
    let repeats = recursive.iter().map(|rhs| then_tail(&rhs.symbols[1..]));
    rules.symbols[tail].alternatives = repeats.chain([Alternative::joining(&[])]).collect();
    others.iter().map(|rhs| then_tail(&rhs.symbols)).collect()
}

/// Afterwards no two rules of a nonterminal start with the same symbol.
fn left_factor(rules: &mut Rules) {
    // Each nonterminal waits with its rules, and the number of their symbols that are factored out.
    let mut pending = VecDeque::new();
    for lhs in rules.nonterminals() {
        let mut alternatives = std::mem::take(&mut rules.symbols[lhs].alternatives);
        drop_repeats(&mut alternatives);
        pending.push_back((lhs, alternatives, 0));
    }
    while let Some((lhs, alternatives, start)) = pending.pop_front() {
        for mut group in by_symbol_at(start, alternatives) {
            let rhs = match &group[..] {
                [only] if start == 0 => only.clone(),
                [only] => Alternative::joining(&[&only.symbols[start..]]),
                _ => {
                    let (end, tail) = (end_of_common_prefix(&group, start), rules.derive(lhs));
                    let rhs = Alternative::joining(&[&group[0].symbols[start..end], &[tail]]);
                    group.sort_by_key(|rhs| rhs.symbols.len() == end);
                    pending.push_back((tail, group, end));
                    rhs
                }
            };
            rules.symbols[lhs].alternatives.push(rhs);
        }
    }
}

fn by_symbol_at(position: usize, alternatives: Vec<Alternative>) -> Vec<Vec<Alternative>> {
    let mut groups: Vec<Vec<Alternative>> = Vec::new();
    let mut known = Map::default();
    for alternative in alternatives {
        let symbol = alternative.symbols.get(position).copied();
        let at = *known.entry(symbol).or_insert(groups.len());
        groups.resize_with(groups.len().max(at + 1), Vec::new);
        groups[at].push(alternative);
    }
    groups
}

/// The first position from `start` on at which the rules differ.
fn end_of_common_prefix(group: &[Alternative], start: usize) -> usize {
    let first = &group[0].symbols;
    let differs = |&at: &usize| {
        group
            .iter()
            .any(|rhs| rhs.symbols.get(at) != Some(&first[at]))
    };
    (start..first.len()).find(differs).unwrap_or(first.len())
}
