//! Proposes precedence for the tokens and rules that have none.
//!
//! Operators are ranked as most languages rank them, which is a guess that the fix owns up to. In
//! any other ambiguity the declarations only say that the shift wins.

use super::comparison::{are_variants, source};
use super::rewrites::written_action;
use super::{Finder, Proposal, Written};
use crate::conflicts::{Cause, Problem};
use oxyacc_grammar::model::Action;
use oxyacc_grammar::{Associativity, Grammar, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::Edit;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::yacc::syntax::{Declaration, ItemKind};
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::text::is_among;

/// How most languages rank their operators, loosest first, after the rules that lose to a shift.
/// Other operators go before the comparisons. A word stands for any name that has it as a part.
#[rustfmt::skip]
const CUSTOM: [(Associativity, &str); 14] = [
    (Associativity::Unspecified, ""),
    (Associativity::Left, ", ; comma"),
    (Associativity::Right, "= := += -= *= /= %= &= |= ^= <<= >>= assign"),
    (Associativity::Right, "? : -> =>"),
    (Associativity::Left, "|| or"),
    (Associativity::Left, "&& and"),
    (Associativity::Left, "|"),
    (Associativity::Left, "&"),
    (Associativity::Left, ""),
    (Associativity::Left, "== != <> < > <= >= eq ne lt gt le ge neq leq geq equal less greater"),
    (Associativity::Left, "<< >> shl shr"),
    (Associativity::Left, "+ - plus minus add sub"),
    (Associativity::Left, "* / % times star slash mul mult multiply div divide mod"),
    (Associativity::Right, "^ ** pow power"),
];
const LOSING_RANK: usize = 0;
const ASSIGNMENT_RANK: usize = 2;
const UNKNOWN_RANK: usize = 8;
/// For the tokens that start an operand which follows another with no operator, as in `f x`.
const OPERAND_RANK: usize = CUSTOM.len();
const PREFIX_RANK: usize = CUSTOM.len() + 1;
const POSTFIX_RANK: usize = CUSTOM.len() + 2;
const WINNING_RANK: usize = CUSTOM.len() + 3;
/// An operator may stand behind so many nonterminals.
const MOST_OPERATOR_SYMBOLS: usize = 8;

struct Ranking<'a> {
    finder: &'a Finder<'a>,
    grammar: &'a Grammar,
    proposal: &'a mut Proposal,
    /// For each token.
    ranks: Vec<Option<usize>>,
    /// The names that are made for `%prec`, each as its rank and its index among the proposal's names.
    name_ranks: Vec<(usize, usize)>,
    /// The tokens of the present problem's conflicts.
    tokens: BitSet,
}

impl Finder<'_> {
    pub fn declare_precedence(&self, proposal: &mut Proposal) -> Option<()> {
        (proposal.is_precedence, proposal.must_keep_trees) = (true, true);
        let mut ranking = Ranking {
            finder: self,
            grammar: self.grammar,
            proposal,
            ranks: vec![None; self.grammar.token_count()],
            name_ranks: Vec::new(),
            tokens: BitSet::default(),
        };
        for at in 0..ranking.proposal.problems.len() {
            let (index, variant) = ranking.proposal.problems[at];
            ranking.add(&self.problems[index], variant)?;
        }
        let declares = ranking.declare()?;
        proposal.title += match (proposal.must_keep_trees, proposal.title.is_empty()) {
            (true, true) => "declare that the shift wins, if that is what you mean",
            (true, false) => " and declare that the shift wins, if that is what you mean",
            (false, true) => "rank the operators",
            (false, false) if declares => " and rank the operators",
            (false, false) => ", so that each operator has its own precedence",
        };
        if declares && !proposal.must_keep_trees {
            proposal.effects +=
                "\nLater lines bind tighter. The order is a guess: check it against your language.";
        }
        (!proposal.edits.is_empty()).then_some(())
    }
}

impl Ranking<'_> {
    fn add(&mut self, problem: &Problem, variant: usize) -> Option<()> {
        let (grammar, mut is_declared, mut is_hidden) = (self.grammar, false, false);
        let mut rules = BitSet::new(grammar.rules.len());
        self.tokens = BitSet::new(grammar.token_count());
        for it in &problem.explanations {
            self.tokens.insert(it.token.index());
            is_declared |= grammar.precedence[it.token].is_some();
            for conflict in self.finder.resolved.conflicts_in(it.state) {
                if conflict.token == it.token {
                    for &rule in &conflict.rules {
                        is_hidden |= rules.insert(rule.index()) && hides_operator(grammar, rule);
                    }
                }
            }
        }
        match matches!(problem.cause, Cause::Operators(_)) || is_declared && is_hidden {
            _ if self.tokens.contains(SymbolId::END.index()) || variant > 1 => None,
            true => self.operators(problem, &rules, variant > 0),
            false => self.shift(problem, &rules, variant > 0),
        }
    }

    /// Puts the rules below the tokens. With `marks_all`, no rule's own token is declared.
    fn shift(&mut self, problem: &Problem, rules: &BitSet, marks_all: bool) -> Option<()> {
        let (grammar, model) = (self.grammar, self.finder.written.model);
        for it in &problem.explanations {
            self.ranks[it.token].get_or_insert(WINNING_RANK);
        }
        let is_word = |name: &str| name.chars().all(char::is_alphanumeric);
        let stem = match &grammar.vocabulary.tokens[problem.explanations[0].token].name {
            Some(name) if self.tokens.len() == 1 && is_word(name) => &format!("NO_{name}"),
            _ => "LOWEST",
        };
        for id in rules.iter() {
            let (rule, id) = (&grammar.rules[id], RuleId::new(id));
            let is_optional = rule.rhs.is_empty()
                && matches!(grammar.definitions[rule.lhs], Some(it) if model.symbols[it].is_standard);
            match rule.precedence_token {
                _ if is_optional => self.mark_holders(problem, rule.lhs, stem)?,
                Some(token) if grammar.precedence[token].is_some() => {}
                // `%precedence ')'` would work, but not say what it is for.
                Some(token)
                    if !marks_all
                        && matches!(self.ranks[token], None | Some(LOSING_RANK))
                        && grammar.vocabulary.tokens[token].character.is_none() =>
                {
                    self.ranks[token] = Some(LOSING_RANK);
                }
                _ => self.mark_with_new(id, LOSING_RANK, stem)?,
            }
        }
        Some(())
    }

    /// An `x?` has no rule to mark, but inlined at the end of a rule it has that one.
    fn mark_holders(&mut self, problem: &Problem, helper: SymbolId, stem: &str) -> Option<()> {
        for &(id, at) in &self.finder.holders(problem, helper) {
            (at + 1 == self.grammar.rules[id].rhs.len()).then_some(())?;
            self.finder
                .inline(helper, self.finder.use_at(id, at)?, self.proposal)?;
            if self.grammar.rule_precedence(id).is_none() {
                self.mark_with_new(id, LOSING_RANK, stem)?;
            }
        }
        Some(())
    }

    /// With `shifts_inner`, a token that only continues an operator, as `ESCAPE` does `LIKE`,
    /// binds tighter than the operators.
    fn operators(&mut self, problem: &Problem, rules: &BitSet, shifts_inner: bool) -> Option<()> {
        let (grammar, sources) = (self.grammar, self.finder.written.sources);
        self.proposal.must_keep_trees = false;
        for token in self.tokens.iter() {
            self.ranks[token] = Some(rank(grammar, SymbolId::new(token)));
        }
        for it in &problem.explanations {
            let rhs = &it.rule(grammar, 0).rhs[..];
            if matches!(*rhs, [first, ..] if first == it.token)
                && rank(grammar, it.token) == UNKNOWN_RANK
                && juxtaposes(grammar, it.rule(grammar, 1).lhs)
            {
                self.ranks[it.token] = Some(OPERAND_RANK);
            } else if matches!(*rhs, [_, .., last] if grammar.is_token(last)) {
                self.ranks[it.token] = Some(POSTFIX_RANK);
            }
            if let Some(own) = grammar.precedence[it.token]
                && grammar.rule_precedence(it.moves[1].rule()) == Some(own)
                && sources.text(own.place) == "%precedence"
            {
                self.proposal.replace(own.place, "%left");
            }
        }
        for id in rules.iter() {
            if grammar.rule_precedence(RuleId::new(id)).is_none() {
                self.operator_rule(RuleId::new(id), shifts_inner)?;
            }
        }
        Some(())
    }

    fn operator_rule(&mut self, id: RuleId, shifts_inner: bool) -> Option<()> {
        let (grammar, rule) = (self.grammar, &self.grammar.rules[id]);
        let first = *rule.rhs.first()?;
        let is_declared =
            |&&it: &&SymbolId| grammar.is_token(it) && grammar.precedence[it].is_some();
        if let Some(&declared) = rule.rhs.iter().find(is_declared) {
            return self.mark(id, grammar.name(declared));
        }
        let Some(token) = rule.precedence_token else {
            return self.uncover_operators(id);
        };
        let (is_prefix, is_contested) =
            (grammar.is_token(first), self.tokens.contains(token.index()));
        // The last operand of `let x = e in e` or `x = e` reaches far, unlike a cast's.
        let (usual, stem) = match rank(grammar, token) {
            own if !is_prefix && (!shifts_inner || is_contested) => (own, ""),
            _ if !is_prefix || rule.rhs.len() < 3 => (PREFIX_RANK, "UNARY"),
            _ if grammar.name(first).contains('(') => (PREFIX_RANK, "CAST"),
            own if own > UNKNOWN_RANK => (own, "BINARY"),
            _ => (ASSIGNMENT_RANK, "BODY"),
        };
        if is_prefix && is_contested {
            return self.mark_with_new(id, usual, stem);
        }
        self.ranks[token] = Some(usual);
        Some(())
    }

    /// In `e: e op e`, a `%prec` would give all the operators one precedence, so `op` is inlined.
    fn uncover_operators(&mut self, id: RuleId) -> Option<()> {
        let (grammar, rule) = (self.grammar, &self.grammar.rules[id]);
        let is_operator = |&it: &SymbolId| {
            let is_operand = it == rule.lhs || it == rule.rhs[rule.rhs.len() - 1];
            !grammar.is_token(it) && !is_operand && !self.finder.space.items.nullable[it]
        };
        let Some(at) = rule.rhs.iter().rposition(is_operator) else {
            return self.mark_with_new(id, PREFIX_RANK, "NO_OPERATOR");
        };
        let (mut pending, mut count) = (vec![(id, at)], 0);
        while let Some((holder, position)) = pending.pop() {
            let symbol = grammar.rules[holder].rhs[position];
            count += 1;
            if count > MOST_OPERATOR_SYMBOLS {
                return None;
            }
            self.finder
                .inline(symbol, self.finder.use_at(holder, position)?, self.proposal)?;
            for &inner in &grammar.nonterminal(symbol).rules {
                let rule = &grammar.rules[inner];
                if let Some(token) = rule.precedence_token {
                    let own = rank(grammar, token);
                    self.ranks[token].get_or_insert(if at == 0 { PREFIX_RANK } else { own });
                } else if matches!(rule.rhs[..], [first, ..] if !grammar.is_token(first)) {
                    pending.push((inner, 0));
                }
            }
        }
        Some(())
    }

    fn mark_with_new(&mut self, rule: RuleId, rank: usize, stem: &str) -> Option<()> {
        let names = &self.proposal.names;
        let mut known = self.name_ranks.iter();
        let name = match known.find(|it| it.0 == rank && names[it.1].starts_with(stem)) {
            Some(&(_, index)) => names[index].clone(),
            None => {
                self.name_ranks.push((rank, names.len()));
                self.finder.new_name(stem, self.proposal)
            }
        };
        self.mark(rule, &name)
    }

    /// Adds `%prec` to the alternative that a rule is from, unless that has a precedence in some form.
    fn mark(&mut self, id: RuleId, name: &str) -> Option<()> {
        let (grammar, model) = (self.grammar, self.finder.written.model);
        let rule = &model.rules[source(grammar, id)?];
        for &other in &grammar.nonterminal(grammar.rules[id].lhs).rules {
            // A rule that the spec does not hold cannot be told from a variant of this one.
            source(grammar, other)?;
            if are_variants(grammar, id, other) && grammar.rule_precedence(other).is_some() {
                return None;
            }
        }
        self.proposal.add(match written_action(rule) {
            _ if model.symbols[rule.lhs].is_standard => return None,
            Some(&Action { place, .. }) => {
                let start = place.start - 1;
                Edit::before(Place { start, ..place }, format!("%prec {name} "))
            }
            None => Edit::after(rule.extent, format!(" %prec {name}")),
        });
        Some(())
    }

    /// Writes a line for each rank among the present lines, and tells whether there was any.
    fn declare(&mut self) -> Option<bool> {
        let (grammar, written, mut has_any) = (self.grammar, self.finder.written, false);
        let lines = &mut vec![String::new(); WINNING_RANK + 1][..];
        // For each rank, the loosest present line that has an operator of it.
        let mut line_of = [usize::MAX; WINNING_RANK + 1];
        for token in SymbolId::all(grammar.token_count()) {
            if let Some(own) = grammar.precedence[token] {
                let line = &mut line_of[rank(grammar, token)];
                *line = (own.level as usize - 1).min(*line);
            } else if let Some(rank) = self.ranks[token] {
                lines[rank] += &format!(" {}", grammar.name(token));
            }
        }
        line_of[UNKNOWN_RANK] = usize::MAX;
        for &(rank, index) in &self.name_ranks {
            lines[rank] += &format!(" {}", self.proposal.names[index]);
        }
        for (rank, names) in lines.iter().enumerate() {
            if !names.is_empty() {
                self.proposal.add(add_line(written, rank, names, &line_of)?);
                has_any = true;
            }
        }
        Some(has_any)
    }
}

/// Adds `names` to the line of their rank, or else on a new line before the tighter ones.
fn add_line(written: &Written, rank: usize, names: &str, line_of: &[usize]) -> Option<Edit> {
    let directive = match CUSTOM.get(rank) {
        Some((Associativity::Left, _)) => "%left",
        Some((Associativity::Right, _)) => "%right",
        _ => "%precedence",
    };
    let mut tighter = if rank == LOSING_RANK { 0 } else { usize::MAX };
    for &line in &line_of[rank..] {
        tighter = tighter.min(line);
    }
    let (mut level, mut next, mut last) = (0, None, None);
    for item in written.model.syntax.items() {
        if let ItemKind::Symbols(Declaration::Precedence(_), entries, _) = &item.kind {
            if level == line_of[rank] && entries.iter().all(|it| it.tag.is_none()) {
                return Some(Edit::after(item.place, names));
            } else if level == tighter {
                next = Some(item.place);
            }
            (level, last) = (level + 1, Some(item.place));
        }
    }
    let line = &format!("{directive}{names}");
    match (next, last) {
        (Some(next), _) => Some(Edit::before(next, format!("{line}\n"))),
        (_, Some(last)) => Some(written.line_after(last, line)),
        _ => written.declare(line),
    }
}

/// Whether a rule lacks precedence only because a nonterminal stands for its declared operator.
fn hides_operator(grammar: &Grammar, id: RuleId) -> bool {
    let is_operator =
        |&it: &RuleId| grammar.rules[it].rhs.len() == 1 && grammar.rule_precedence(it).is_some();
    let hides = |&it: &SymbolId| {
        !grammar.is_token(it) && grammar.nonterminal(it).rules.iter().any(is_operator)
    };
    let rule = &grammar.rules[id];
    rule.precedence_token.is_none()
        && matches!(&rule.rhs[..], [inner @ .., _] if inner.iter().any(hides))
}

/// Whether a nonterminal has a rule such as `e: e e` or `e: e atom`.
fn juxtaposes(grammar: &Grammar, lhs: SymbolId) -> bool {
    grammar.nonterminal(lhs).rules.iter().any(|&it| {
        matches!(grammar.rules[it].rhs[..], [left, right] if left == lhs && !grammar.is_token(right))
    })
}

fn rank(grammar: &Grammar, token: SymbolId) -> usize {
    let (token, mut rank) = (&grammar.vocabulary.tokens[token], CUSTOM.len());
    let character = token.character.map(String::from);
    for name in &[&character, &token.alias, &token.name] {
        let Some(name) = name else { continue };
        for part in name.to_ascii_lowercase().split('_') {
            rank = (CUSTOM[..rank].iter().position(|it| is_among(it.1, part))).unwrap_or(rank);
        }
    }
    CUSTOM.get(rank).map_or(UNKNOWN_RANK, |_| rank)
}
