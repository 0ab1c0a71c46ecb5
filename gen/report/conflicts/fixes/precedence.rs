//! Proposes precedence for the tokens and rules that have none.
//!
//! Operators are ranked as most languages rank them, which is a guess that the fix owns up to. In
//! any other ambiguity the declarations only say that the shift wins.

use super::{Finder, Proposal};
use crate::conflicts::{Cause, Problem};
use oxyacc_grammar::{Associativity, Grammar, Rule, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::Edit;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::yacc::syntax::{Declaration, ItemKind};
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;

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
    proposal: Proposal,
    /// For each token.
    ranks: Vec<Option<usize>>,
    /// The ranks of the names that are made for `%prec`.
    names: Vec<(usize, String)>,
}

impl Finder<'_> {
    pub(super) fn declare_precedence(&self, problems: Vec<(usize, usize)>) -> Option<Proposal> {
        let mut ranking = Ranking {
            finder: self,
            grammar: self.grammar,
            proposal: Proposal {
                problems: problems.clone(),
                is_precedence: true,
                must_keep_trees: true,
                ..Proposal::default()
            },
            ranks: vec![None; self.grammar.token_count()],
            names: Vec::new(),
        };
        for (index, variant) in problems {
            let (problem, mut rules, mut tokens) = (&self.problems[index], Vec::new(), Vec::new());
            for explanation in &problem.explanations {
                for conflict in self.resolved.conflicts_in(explanation.state) {
                    if conflict.token == explanation.token {
                        rules.extend_from_slice(&conflict.rules);
                    }
                }
                tokens.push(explanation.token);
            }
            rules.order();
            rules.dedup();
            tokens.order();
            tokens.dedup();
            let is_declared = |&token: &SymbolId| self.grammar.precedence[token].is_some();
            let has_operators = matches!(problem.cause, Cause::Operators(_))
                || tokens.iter().any(is_declared)
                    && rules.iter().any(|&it| hides_operator(self.grammar, it));
            match has_operators {
                _ if tokens[0] == SymbolId::END || variant > 1 => return None,
                true => ranking.operators(problem, &rules, &tokens, variant > 0)?,
                false => ranking.shift(problem, &rules, &tokens, variant > 0)?,
            }
        }
        let declares = ranking.declare()?;
        let mut proposal = ranking.proposal;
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
        Some(proposal).filter(|it| !it.edits.is_empty())
    }
}

impl Ranking<'_> {
    /// Puts the rules below the tokens. With `marks_all`, no rule's own token is declared.
    fn shift(
        &mut self,
        problem: &Problem,
        rules: &[RuleId],
        tokens: &[SymbolId],
        marks_all: bool,
    ) -> Option<()> {
        let grammar = self.grammar;
        for &token in tokens {
            self.ranks[token].get_or_insert(WINNING_RANK);
        }
        let name = grammar.vocabulary.tokens[tokens[0]].name.as_ref();
        let stem = match name.filter(|name| name.chars().all(char::is_alphanumeric)) {
            Some(name) if tokens.len() == 1 => format!("NO_{name}"),
            _ => "LOWEST".to_owned(),
        };
        for &rule in rules {
            let Rule { lhs, rhs, .. } = &grammar.rules[rule];
            // An `x?` has no rule to mark, but inlined at the end of a rule it has that one.
            if rhs.is_empty()
                && grammar.definitions[*lhs]
                    .is_some_and(|it| self.finder.written.model.symbols[it].is_standard)
            {
                for (id, at) in self.finder.holders(problem, *lhs) {
                    let holder = Some(&grammar.rules[id]).filter(|it| at + 1 == it.rhs.len())?;
                    self.finder.inline(
                        *lhs,
                        holder.source.as_ref()?.uses[at],
                        &mut self.proposal,
                    )?;
                    if grammar.rule_precedence(id).is_none() {
                        self.mark_with_new(id, LOSING_RANK, &stem)?;
                    }
                }
                continue;
            }
            match grammar.rules[rule].precedence_token {
                Some(token) if grammar.precedence[token].is_some() => {}
                // `%precedence ')'` would work, but not say what it is for.
                Some(token)
                    if !marks_all
                        && self.ranks[token].is_none_or(|it| it == LOSING_RANK)
                        && grammar.vocabulary.tokens[token].character.is_none() =>
                {
                    self.ranks[token] = Some(LOSING_RANK);
                }
                _ => self.mark_with_new(rule, LOSING_RANK, &stem)?,
            }
        }
        Some(())
    }

    /// With `shifts_inner_tokens`, a token that only continues an operator, as `ESCAPE` does `LIKE`,
    /// binds tighter than the operators.
    fn operators(
        &mut self,
        problem: &Problem,
        rules: &[RuleId],
        tokens: &[SymbolId],
        shifts_inner_tokens: bool,
    ) -> Option<()> {
        let (grammar, sources) = (self.grammar, self.finder.written.sources);
        self.proposal.must_keep_trees = false;
        for &token in tokens {
            self.ranks[token] = Some(rank(grammar, token));
        }
        for explanation in &problem.explanations {
            let [shifted, reduced] = explanation.moves.map(|it| it.rule());
            let rhs = &grammar.rules[shifted].rhs;
            if rhs.first() == Some(&explanation.token)
                && rank(grammar, explanation.token) == UNKNOWN_RANK
                && juxtaposes(grammar, grammar.rules[reduced].lhs)
            {
                self.ranks[explanation.token] = Some(OPERAND_RANK);
            } else if matches!(rhs[..], [_, .., last] if grammar.is_token(last)) {
                self.ranks[explanation.token] = Some(POSTFIX_RANK);
            }
            if let Some(own) = grammar.precedence[explanation.token]
                && grammar.rule_precedence(reduced) == Some(own)
                && sources.text(own.place) == "%precedence"
            {
                self.proposal.add(Edit::replace(own.place, "%left"));
            }
        }
        for &id in rules {
            let rule = &grammar.rules[id];
            if grammar.rule_precedence(id).is_some() {
                continue;
            }
            let is_prefix = grammar.is_token(*rule.rhs.first()?);
            let is_declared =
                |it: &&SymbolId| grammar.is_token(**it) && grammar.precedence[**it].is_some();
            match (rule.rhs.iter().find(is_declared), rule.precedence_token) {
                (Some(&declared), _) => self.mark(id, grammar.name(declared))?,
                (_, Some(token))
                    if !is_prefix && (!shifts_inner_tokens || tokens.contains(&token)) =>
                {
                    self.ranks[token] = Some(rank(grammar, token));
                }
                (_, Some(token)) => {
                    // The last operand of `let x = e in e` or `x = e` reaches far, unlike a cast's.
                    let (usual, stem) = match rank(grammar, token) {
                        _ if !is_prefix || rule.rhs.len() < 3 => (PREFIX_RANK, "UNARY"),
                        _ if grammar.name(rule.rhs[0]).contains('(') => (PREFIX_RANK, "CAST"),
                        own if own > UNKNOWN_RANK => (own, "BINARY"),
                        _ => (ASSIGNMENT_RANK, "BODY"),
                    };
                    match tokens.contains(&token) {
                        true => self.mark_with_new(id, usual, stem)?,
                        false => self.ranks[token] = Some(usual),
                    }
                }
                (_, None) => self.uncover_operators(id)?,
            }
        }
        Some(())
    }

    /// In `e: e op e`, a `%prec` would give all the operators one precedence, so `op` is inlined.
    fn uncover_operators(&mut self, id: RuleId) -> Option<()> {
        let (grammar, rule) = (self.grammar, &self.grammar.rules[id]);
        let is_operator = |it: &SymbolId| {
            let is_operand = *it == rule.lhs || Some(it) == rule.rhs.last();
            !grammar.is_token(*it) && !is_operand && !self.finder.space.items.nullable[*it]
        };
        let Some(at) = rule.rhs.iter().rposition(is_operator) else {
            return self.mark_with_new(id, PREFIX_RANK, "NO_OPERATOR");
        };
        let (mut pending, mut count) = (vec![(id, at)], 0);
        while let Some((holder, position)) = pending.pop() {
            let holder = &grammar.rules[holder];
            let (symbol, usage) = (holder.rhs[position], holder.source.as_ref()?.uses[position]);
            count += 1;
            if count > MOST_OPERATOR_SYMBOLS {
                return None;
            }
            self.finder.inline(symbol, usage, &mut self.proposal)?;
            for &inner in &grammar.nonterminal(symbol).rules {
                let Rule {
                    rhs,
                    precedence_token,
                    ..
                } = &grammar.rules[inner];
                if let Some(token) = *precedence_token {
                    let usual = if at == 0 {
                        PREFIX_RANK
                    } else {
                        rank(grammar, token)
                    };
                    self.ranks[token].get_or_insert(usual);
                } else if !rhs.is_empty() && !grammar.is_token(rhs[0]) {
                    pending.push((inner, 0));
                }
            }
        }
        Some(())
    }

    fn mark_with_new(&mut self, rule: RuleId, rank: usize, stem: &str) -> Option<()> {
        let mut known = self.names.iter();
        let name = match known.find(|it| it.0 == rank && it.1.starts_with(stem)) {
            Some((_, name)) => name.clone(),
            None => {
                let name = self.finder.new_name(stem, &mut self.proposal);
                self.names.push((rank, name.clone()));
                name
            }
        };
        self.mark(rule, &name)
    }

    /// Adds `%prec` to the alternative that a rule is from, unless that has a precedence in some form.
    fn mark(&mut self, id: RuleId, name: &str) -> Option<()> {
        let (grammar, model) = (self.grammar, self.finder.written.model);
        let source = grammar.rules[id].source.as_ref()?.rule;
        for &other in &grammar.nonterminal(grammar.rules[id].lhs).rules {
            if grammar.rules[other].source.as_ref()?.rule == source
                && grammar.rule_precedence(other).is_some()
            {
                return None;
            }
        }
        let rule = &model.rules[source];
        self.proposal.add(match &rule.action {
            _ if model.symbols[rule.lhs].is_standard => return None,
            Some(action) if !action.is_supplied => {
                let start = action.place.start - 1;
                Edit::before(
                    Place {
                        start,
                        ..action.place
                    },
                    format!("%prec {name} "),
                )
            }
            _ => Edit::after(rule.extent, format!(" %prec {name}")),
        });
        Some(())
    }

    /// Writes a line for each rank among the present lines, and tells whether there was any.
    fn declare(&mut self) -> Option<bool> {
        let (grammar, written) = (self.grammar, self.finder.written);
        let mut lines = vec![String::new(); WINNING_RANK + 1];
        // The items of the present lines, by level, and whether they give types.
        let mut present = Vec::new();
        for item in written.model.syntax.items() {
            if let ItemKind::Symbols(Declaration::Precedence(_), entries, _) = &item.kind {
                present.push((item.place, entries.iter().any(|it| it.tag.is_some())));
            }
        }
        // For each rank, the loosest present line that has an operator of it.
        let mut line_of = vec![usize::MAX; lines.len()];
        for token in SymbolId::all(grammar.token_count()) {
            match (grammar.precedence[token], self.ranks[token]) {
                (Some(own), _) => {
                    let line = &mut line_of[rank(grammar, token)];
                    *line = (own.level as usize - 1).min(*line);
                }
                (None, Some(rank)) => lines[rank] += &format!(" {}", grammar.name(token)),
                (None, None) => {}
            }
        }
        line_of[UNKNOWN_RANK] = usize::MAX;
        for (rank, name) in &self.names {
            lines[*rank] += &format!(" {name}");
        }
        for (rank, names) in lines.iter().enumerate().filter(|it| !it.1.is_empty()) {
            let line = match CUSTOM.get(rank) {
                Some((Associativity::Left, _)) => format!("%left{names}"),
                Some((Associativity::Right, _)) => format!("%right{names}"),
                _ => format!("%precedence{names}"),
            };
            let tighter = match rank {
                LOSING_RANK => 0,
                _ => *line_of[rank..].iter().least()?,
            };
            let edit = match (
                present.get(line_of[rank]),
                present.get(tighter),
                present.last(),
            ) {
                (Some(&(peers, false)), ..) => Edit::after(peers, names),
                (_, Some(&(tighter, _)), _) => Edit::before(tighter, line + "\n"),
                (.., Some(&(last, _))) => written.line_after(last, &line),
                _ => written.declare(&line)?,
            };
            self.proposal.add(edit);
        }
        Some(lines.iter().any(|it| !it.is_empty()))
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
    rule.precedence_token.is_none() && rule.rhs.iter().rev().skip(1).any(hides)
}

/// Whether a nonterminal has a rule such as `e: e e` or `e: e atom`.
fn juxtaposes(grammar: &Grammar, lhs: SymbolId) -> bool {
    grammar.nonterminal(lhs).rules.iter().any(|&it| {
        matches!(grammar.rules[it].rhs[..], [left, right] if left == lhs && !grammar.is_token(right))
    })
}

fn rank(grammar: &Grammar, token: SymbolId) -> usize {
    let token = &grammar.vocabulary.tokens[token];
    let character = token.character.map(String::from);
    let names = [&character, &token.alias, &token.name];
    let is_named = |word: &str| {
        let has_it = |name: &String| name.split('_').any(|it| it.eq_ignore_ascii_case(word));
        names.iter().any(|it| it.as_ref().is_some_and(has_it))
    };
    let holds_it = |(_, words): &(_, &str)| words.split_whitespace().any(is_named);
    CUSTOM.iter().position(holds_it).unwrap_or(UNKNOWN_RANK)
}
