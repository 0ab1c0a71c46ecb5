//! The transformations, as in Hopcroft and Ullman (1979) and Aho, Sethi and Ullman (1986).

use super::rules::{Alternative, Budget, NameId, Rules, TooBig, drop_repeats};
use oxyacc_syntax::util::hash::{Map, Set};
use std::collections::VecDeque;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    RemoveUseless,
    RemoveEmpty,
    RemoveChains,
    RemoveLeftRecursion,
    LeftFactor,
}

impl Step {
    pub fn flag(self) -> &'static str {
        match self {
            Self::RemoveUseless => "--remove-useless",
            Self::RemoveEmpty => "--remove-empty",
            Self::RemoveChains => "--remove-chains",
            Self::RemoveLeftRecursion => "--remove-left-recursion",
            Self::LeftFactor => "--left-factor",
        }
    }

    /// Returns the other steps that had to come first.
    pub fn apply(self, rules: &mut Rules) -> Result<Vec<Step>, TooBig> {
        match self {
            Self::RemoveUseless => remove_useless(rules),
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
    let is_productive = rules.productive();
    for symbol in &mut rules.symbols {
        let alternatives = &mut symbol.alternatives;
        alternatives.retain(|rhs| rhs.symbols.iter().all(|&symbol| is_productive[symbol]));
    }
    let mut is_reached = vec![false; rules.symbols.len()];
    let mut pending = rules.starts.clone();
    while let Some(symbol) = pending.pop() {
        if !std::mem::replace(&mut is_reached[symbol], true) {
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
    let is_nullable = rules.nullable();
    let mut budget = Budget::new();
    for lhs in rules.nonterminals() {
        let mut rewritten = Vec::new();
        for alternative in std::mem::take(&mut rules.symbols[lhs].alternatives) {
            let shorter = omissions(&alternative.symbols, &is_nullable, lhs, &mut budget)?;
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
    rules.drop_dead_ends();
    Ok(())
}

/// Every way to leave out one or more of the symbols that can be empty.
fn omissions(
    symbols: &[NameId],
    is_nullable: &[bool],
    lhs: NameId,
    budget: &mut Budget,
) -> Result<Vec<Alternative>, TooBig> {
    let mut variants = vec![Alternative::joining(&[])];
    for &symbol in symbols {
        let mut without = Vec::new();
        for variant in &mut variants {
            if is_nullable[symbol] {
                budget.spend(variant.symbols.len(), lhs)?;
                without.push(variant.clone());
            }
            budget.spend(0, lhs)?;
            variant.symbols.push(symbol);
        }
        if is_nullable[symbol] {
            variants.append(&mut without);
            drop_repeats(&mut variants);
        }
    }
    Ok(variants.split_off(1))
}

/// Each chain rule is replaced, where it stands, by the other rules that it leads to.
fn remove_chains(rules: &mut Rules) -> Result<(), TooBig> {
    let before = rules.symbols.clone();
    let mut budget = Budget::new();
    for lhs in rules.nonterminals() {
        let mut rewritten = Vec::new();
        let mut seen = Set::from_iter([lhs]);
        let mut path = vec![before[lhs].alternatives.iter()];
        while let Some(rest) = path.last_mut() {
            let Some(alternative) = rest.next() else {
                path.pop();
                continue;
            };
            budget.spend(alternative.symbols.len(), lhs)?;
            match alternative.symbols[..] {
                [next] if !before[next].is_token => {
                    path.extend(seen.insert(next).then(|| before[next].alternatives.iter()));
                }
                _ if path.len() == 1 => rewritten.push(alternative.clone()),
                _ => rewritten.push(Alternative::joining(&[&alternative.symbols])),
            }
        }
        let kept = rewritten.iter().filter(|rhs| rhs.written.is_some());
        let mut seen: Set<Vec<NameId>> = kept.map(|rhs| rhs.symbols.clone()).collect();
        rewritten.retain(|rhs| rhs.written.is_some() || seen.insert(rhs.symbols.clone()));
        rules.symbols[lhs].alternatives = rewritten;
    }
    rules.drop_dead_ends();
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
        let solid = rhs.iter().position(|&symbol| !is_nullable[symbol]);
        solid.map_or(rhs, |at| &rhs[..=at])
    });
    cycles.iter().any(Option::is_some)
}

/// Paull's algorithm, kept to the nonterminals that share a cycle.
fn substitute_left_corners(rules: &mut Rules) -> Result<(), TooBig> {
    let cycles = rules.cycles(|rhs| &rhs[..rhs.len().min(1)]);
    let mut done: Map<usize, Vec<NameId>> = Map::default();
    let mut budget = Budget::new();
    for lhs in rules.nonterminals() {
        let Some(cycle) = cycles[lhs] else { continue };
        let earlier = done.entry(cycle).or_default();
        let mut alternatives = std::mem::take(&mut rules.symbols[lhs].alternatives);
        for &corner in earlier.iter() {
            let mut substituted = Vec::new();
            for outer in alternatives.extract_if(.., |rhs| rhs.symbols.first() == Some(&corner)) {
                for inner in &rules.symbols[corner].alternatives {
                    budget.spend(inner.symbols.len() + outer.symbols.len(), lhs)?;
                    substituted.push(Alternative::joining(&[&inner.symbols, &outer.symbols[1..]]));
                }
            }
            alternatives.splice(..0, substituted);
        }
        earlier.push(lhs);
        drop_repeats(&mut alternatives);
        rules.symbols[lhs].alternatives = without_direct_recursion(rules, lhs, alternatives);
    }
    rules.drop_dead_ends();
    Ok(())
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
    let mut pending = VecDeque::from(rules.nonterminals());
    while let Some(lhs) = pending.pop_front() {
        let mut alternatives = std::mem::take(&mut rules.symbols[lhs].alternatives);
        drop_repeats(&mut alternatives);
        for mut group in by_first_symbol(alternatives) {
            if group.len() > 1 {
                let shared = shared_prefix(&group);
                let tail = rules.derive(lhs);
                let rests = &mut rules.symbols[tail].alternatives;
                for rhs in &group {
                    rests.push(Alternative::joining(&[&rhs.symbols[shared.len()..]]));
                }
                rests.sort_by_key(|rest| rest.symbols.is_empty());
                pending.push_back(tail);
                group = vec![Alternative::joining(&[shared, &[tail]])];
            }
            rules.symbols[lhs].alternatives.append(&mut group);
        }
    }
}

fn by_first_symbol(alternatives: Vec<Alternative>) -> Vec<Vec<Alternative>> {
    let mut groups: Vec<Vec<Alternative>> = Vec::new();
    let mut known = Map::default();
    for alternative in alternatives {
        let first = alternative.symbols.first().copied();
        let at = *known.entry(first).or_insert(groups.len());
        groups.resize_with(groups.len().max(at + 1), Vec::new);
        groups[at].push(alternative);
    }
    groups
}

fn shared_prefix(group: &[Alternative]) -> &[NameId] {
    group.iter().fold(&group[0].symbols, |shared, rhs| {
        let pairs = shared.iter().zip(&rhs.symbols);
        &shared[..pairs.take_while(|(a, b)| a == b).count()]
    })
}
