//! Proposes precedence declarations, and keeps those with which the tables lose the problem.

use super::explain::ConflictIndex;
use super::{Cause, Declarations, Level, Problem};
use oxyacc_grammar::settings::Construction;
use oxyacc_grammar::{Associativity, Grammar, Origin, Precedence, RuleId, SymbolId};
use oxyacc_syntax::util::order::Order;
use oxyacc_tables::lr::{self, ConflictCount, Resolved};

/// All the trials together may resolve so many transitions, at effort 1.
const TRANSITIONS_TRIED: usize = 8_000_000;

/// How most languages rank their operators, loosest first. Others go before the comparisons.
const CUSTOM: [(Associativity, &str); 13] = [
    (Associativity::Left, ", ;"),
    (Associativity::Right, "= := += -= *= /= %= &= |= ^= <<= >>="),
    (Associativity::Right, "? : -> =>"),
    (Associativity::Left, "|| or"),
    (Associativity::Left, "&& and"),
    (Associativity::Left, "|"),
    (Associativity::Left, "&"),
    (Associativity::Left, ""),
    (Associativity::Left, "== != <> < > <= >= eq ne lt gt le ge"),
    (Associativity::Left, "<< >>"),
    (Associativity::Left, "+ - plus minus add sub"),
    (
        Associativity::Left,
        "* / % times star slash mul div divide mod",
    ),
    (Associativity::Right, "^ ** pow"),
];
const UNKNOWN_RANK: usize = 7;
const PREFIX_RANK: usize = CUSTOM.len();
const POSTFIX_RANK: usize = CUSTOM.len() + 1;

pub struct Trials<'a> {
    grammar: &'a Grammar,
    resolved: &'a Resolved,
    left: usize,
}

impl<'a> Trials<'a> {
    pub fn new(grammar: &'a Grammar, resolved: &'a Resolved, effort: u32) -> Self {
        let states = resolved.automaton.states.iter();
        let size: usize = states.map(|state| 20 + state.transitions.len()).sum();
        let size = size * if splits_by_precedence(resolved) { 5 } else { 1 };
        Self {
            grammar,
            resolved,
            left: (TRANSITIONS_TRIED / size)
                .max(1)
                .saturating_mul(effort as usize),
        }
    }

    pub fn find(&mut self, problem: &Problem) -> Option<Declarations> {
        let grammar = self.grammar;
        let reduced = problem.explanations.iter().map(|it| it.moves[1].rule());
        let rules = sorted(reduced);
        let tokens = sorted(problem.explanations.iter().map(|it| it.token));
        if tokens[0] == SymbolId::END {
            return None;
        }
        if let Cause::Operators(_) = problem.cause {
            let [usual, tight] =
                [false, true].map(|it| for_operators(grammar, problem, &rules, &tokens, it));
            let tight = (tight != usual).then_some(tight);
            return [usual]
                .into_iter()
                .chain(tight)
                .find_map(|it| self.verify(problem, it));
        }
        // These only say aloud that the shift wins, so they must change nothing else.
        let [plain, marked] = [false, true].map(|it| for_shift(grammar, &rules, &tokens, it));
        let marked = (marked != plain).then_some(marked);
        let mut proposals = [plain].into_iter().chain(marked);
        proposals.find_map(|it| self.verify(problem, it).filter(|it| it.keeps_tables))
    }

    fn verify(&mut self, problem: &Problem, mut fix: Declarations) -> Option<Declarations> {
        let (grammar, before) = (self.grammar, self.resolved);
        let is_written =
            |&rule: &RuleId| grammar.nonterminal(grammar.rules[rule].lhs).origin == Origin::Written;
        if !fix.marked.iter().all(is_written) {
            return None;
        }
        self.left = self.left.checked_sub(1)?;
        let changed = apply(grammar, &fix);
        let after = if splits_by_precedence(before) {
            lr::trial(&changed, Construction::Ielr)?
        } else {
            lr::resolve(&changed, before.automaton.clone())
        };
        let (index, lost) = (ConflictIndex::of(&after), after.never_reduced(&changed));
        let remains = problem.explanations.iter().any(|it| {
            index.has(&before.unresolved(it.state).kernel, it)
                || lost.binary_search(&it.moves[1].rule()).is_ok()
        });
        let count = |resolved: &Resolved| ConflictCount::of(&resolved.conflicts).total();
        fix.removed = count(before).saturating_sub(count(&after));
        fix.keeps_tables = after.tables == before.tables;
        (!remains && fix.removed > 0).then_some(fix)
    }
}

fn splits_by_precedence(resolved: &Resolved) -> bool {
    resolved.automaton.method.construction == Construction::Ielr
}

fn sorted<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut items: Vec<T> = items.collect();
    items.order();
    items.dedup();
    items
}

fn unused_name(grammar: &Grammar, stem: &str) -> String {
    let tokens = grammar.vocabulary.tokens.iter();
    let names = tokens.filter_map(|token| token.name.as_ref());
    let names = names.chain(grammar.nonterminals.iter().map(|it| &it.name));
    let mut name = stem.to_owned();
    while names.clone().any(|taken| *taken == name) {
        name.push('_');
    }
    name
}

/// Puts the rules below the tokens. With `marks_all`, no rule's own token is declared.
fn for_shift(
    grammar: &Grammar,
    rules: &[RuleId],
    tokens: &[SymbolId],
    marks_all: bool,
) -> Declarations {
    let mut fix = Declarations::default();
    let is_undeclared = |token: &SymbolId| grammar.precedence[*token].is_none();
    let mut low = Vec::new();
    for &rule in rules {
        match grammar.rules[rule].precedence_token {
            Some(token) if !marks_all && !is_undeclared(&token) => {}
            // `%precedence ')'` would work, but not say what it is for.
            Some(token)
                if !marks_all
                    && !tokens.contains(&token)
                    && grammar.vocabulary.tokens[token].character.is_none() =>
            {
                low.push(token);
            }
            _ => {
                low.push(Level::NEW_NAME);
                fix.marked.push(rule);
            }
        }
    }
    let level = |tokens: Vec<SymbolId>| {
        let associativity = Associativity::Unspecified;
        (!tokens.is_empty()).then_some(Level {
            associativity,
            tokens,
        })
    };
    let high = tokens.iter().copied().filter(is_undeclared);
    fix.loosest.extend(level(sorted(low.into_iter())));
    fix.tightest.extend(level(high.collect()));
    let name = grammar.vocabulary.tokens[tokens[0]].name.as_ref();
    fix.new_name = match name.filter(|name| name.chars().all(char::is_alphanumeric)) {
        Some(name) if tokens.len() == 1 => unused_name(grammar, &format!("NO_{name}")),
        _ => unused_name(grammar, "LOWEST"),
    };
    fix
}

/// With `shifts_inner_tokens`, a token that only continues an operator, as `ESCAPE` does `LIKE`, binds
/// tighter than the operators.
fn for_operators(
    grammar: &Grammar,
    problem: &Problem,
    rules: &[RuleId],
    tokens: &[SymbolId],
    shifts_inner_tokens: bool,
) -> Declarations {
    let mut fix = Declarations::default();
    let mut ranks = vec![None; grammar.token_count()];
    let mut usual_ranks = vec![UNKNOWN_RANK; grammar.token_count()];
    for &token in tokens {
        usual_ranks[token] = rank(grammar, token);
    }
    for explanation in &problem.explanations {
        let is_postfix = matches!(grammar.rules[explanation.moves[0].rule()].rhs[..], [_, .., last] if grammar.is_token(last));
        let token = explanation.token;
        ranks[token] = Some(if is_postfix {
            POSTFIX_RANK
        } else {
            usual_ranks[token]
        });
        let level = |precedence: Precedence| precedence.level;
        let of_rule = grammar.rule_precedence(explanation.moves[1].rule());
        if of_rule.is_some() && of_rule.map(level) == grammar.precedence[token].map(level) {
            fix.made_left.push(token);
        }
    }
    let mut stem = "UNARY";
    for &id in rules
        .iter()
        .filter(|&&id| grammar.rule_precedence(id).is_none())
    {
        let rule = &grammar.rules[id];
        let is_prefix = grammar.is_token(rule.rhs[0]);
        match rule.precedence_token {
            Some(token) if !is_prefix && (!shifts_inner_tokens || tokens.contains(&token)) => {
                ranks[token] = Some(rank(grammar, token))
            }
            Some(token) if !tokens.contains(&token) => ranks[token] = Some(PREFIX_RANK),
            token => {
                stem = if token.is_none() { "NO_OPERATOR" } else { stem };
                ranks[Level::NEW_NAME] = Some(PREFIX_RANK);
                fix.marked.push(id);
            }
        }
    }
    for rank in 0..=POSTFIX_RANK {
        let is_here = |&it: &SymbolId| ranks[it] == Some(rank) && grammar.precedence[it].is_none();
        let level = Level {
            associativity: CUSTOM
                .get(rank)
                .map_or(Associativity::Unspecified, |it| it.0),
            tokens: SymbolId::all(ranks.len()).filter(is_here).collect(),
        };
        fix.tightest
            .extend((!level.tokens.is_empty()).then_some(level));
    }
    fix.made_left = sorted(fix.made_left.into_iter());
    fix.new_name = unused_name(grammar, stem);
    fix
}

fn rank(grammar: &Grammar, token: SymbolId) -> usize {
    let token = &grammar.vocabulary.tokens[token];
    let character = token.character.map(String::from);
    let names = [&character, &token.alias, &token.name];
    let is_named =
        |word: &str| (names.into_iter().flatten()).any(|it| it.eq_ignore_ascii_case(word));
    let holds_it = |(_, words): &(_, &str)| words.split_whitespace().any(is_named);
    CUSTOM.iter().position(holds_it).unwrap_or(UNKNOWN_RANK)
}

fn apply(grammar: &Grammar, fix: &Declarations) -> Grammar {
    let mut changed = grammar.clone();
    let mut highest = fix.loosest.len() as u32;
    for precedence in changed.precedence.iter_mut().flatten() {
        let is_here =
            |&it: &SymbolId| grammar.precedence[it].map(|it| it.level) == Some(precedence.level);
        if fix.made_left.iter().any(is_here) {
            precedence.associativity = Associativity::Left;
        }
        precedence.level += fix.loosest.len() as u32;
        highest = highest.max(precedence.level);
    }
    let new = ((0..).zip(&fix.loosest)).chain((highest + 1..).zip(&fix.tightest));
    for (level, line) in new {
        for &token in &line.tokens {
            changed.precedence[token] = Some(Precedence {
                level,
                associativity: line.associativity,
                place: Default::default(),
            });
        }
    }
    for &rule in &fix.marked {
        changed.rules[rule].precedence_token = Some(Level::NEW_NAME);
    }
    changed
}
