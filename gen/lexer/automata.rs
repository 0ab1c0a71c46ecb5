//! From the patterns of a model to its minimal DFA: Hir, then one NFA, subsets and minimization.
//!
//! Each step counts what it makes against the spec's limits, and names the rule at fault.

use super::dfa::Dfa;
use super::lower::Lowering;
use super::minimize::{minimize, tidy};
use super::nfa::{ByteSet, Nfa, Reading};
use super::subsets::determinize;
use super::{ConditionId, LexActionId, LexRuleId, Statistics, Trailing, hidden, utf8};
use crate::hir::Hir;
use crate::model::Model;
use crate::model::options::Limits;
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics, Severity};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::vocabulary::{SymbolId, Token, Vocabulary};

pub struct Pattern {
    pub head: Hir,
    pub tail: Option<Hir>,
    /// Its index among the model's rules, unless the generator added it for a keyword.
    pub(crate) written: Option<usize>,
    /// The token, if the rule is one that the generator adds for it.
    pub keyword: Option<SymbolId>,
    /// Its token, if that is `%contextual`.
    pub contextual: Option<SymbolId>,
    /// The written rule, if this one stands in for it on the text of a contextual token.
    pub part_of: Option<LexRuleId>,
    pub action: LexActionId,
    pub place: Place,
}

pub struct Patterns<'a> {
    pub model: &'a Model,
    pub rules: Vec<Pattern>,
    /// The rules that can match from each start of the DFA.
    pub(crate) starts: Vec<Vec<LexRuleId>>,
}

impl<'a> Patterns<'a> {
    /// Rules for keywords come first, though their actions come last. `<<EOF>>` rules are left out.
    pub fn new(model: &'a Model, vocabulary: &Vocabulary, diagnostics: &mut Diagnostics) -> Self {
        let mut lowering = Lowering::new(model.options.bytes, diagnostics);
        let (mut rules, ignores_case) = (Vec::new(), model.options.ignores_case);
        let inclusive = ConditionId::all(model.conditions.len())
            .filter_vec(|&condition| !model.conditions[condition].is_exclusive);
        let mut starts = vec![Vec::new(); 2 * model.conditions.len()];
        let mut enter = |rule, conditions: &[ConditionId], needs_line_start: bool| {
            for condition in conditions {
                if !needs_line_start {
                    starts[2 * condition.index()].push(LexRuleId::new(rule));
                }
                starts[2 * condition.index() + 1].push(LexRuleId::new(rule));
            }
        };
        for (index, token) in vocabulary.tokens.iter().enumerate() {
            if token.is_keyword
                && let Some(text) = text_of(token.character, token)
            {
                let action = LexActionId::new(model.actions.len() + rules.len());
                let mut own = Pattern::new(lowering.text(&text, ignores_case), action, token.place);
                own.keyword = Some(SymbolId::new(index));
                enter(rules.len(), &inclusive, false);
                rules.push(own);
            }
        }
        for (index, rule) in model.rules.iter().enumerate() {
            if let Some(pattern) = &rule.pattern {
                let head = lowering.node(&pattern.head, ignores_case);
                let mut own = Pattern::new(head, rule.action, rule.place);
                (own.tail, own.written) = (lowering.tail(rule, ignores_case), Some(index));
                let conditions = rule.conditions.as_ref().unwrap_or(&inclusive);
                enter(rules.len(), conditions, pattern.needs_line_start);
                rules.push(own);
            }
        }
        Self {
            model,
            rules,
            starts,
        }
    }

    /// Unless the lexer `rejects`, a state keeps only those of its rules that can win.
    pub(crate) fn dfa(
        &self,
        rejects: bool,
        says_reject: bool,
        diagnostics: &mut Diagnostics,
    ) -> Result<(Dfa, Statistics), Diagnostic> {
        let reading = match self.model.options.bytes || rejects {
            true => Reading::Forwards,
            false => Reading::FirstBytes,
        };
        let limits = self.model.options.limits;
        let mut nfa = Nfa::new(reading, limits.nfa_states);
        for rule in &self.rules {
            if nfa.add_rule(&rule.head, rule.tail.as_ref()).is_err() {
                return Err(nfa_too_big(rule.place, limits));
            }
        }
        let mut dfa = match determinize(&nfa, &self.starts, false, limits.dfa_states) {
            Ok(dfa) => dfa,
            Err(culprits) => {
                let places = culprits.iter().map_vec(|&rule| self.rules[rule].place);
                return Err(dfa_too_big(&places, limits));
            }
        };
        for accepted in &mut dfa.accepts {
            self.substitute_parts(accepted);
        }
        let is_loose = nfa.leaves_continuations;
        hidden::report(&dfa, self, is_loose, says_reject, diagnostics);
        for accepted in &mut dfa.accepts {
            if !rejects {
                accepted.truncate(self.contenders(accepted));
            }
        }
        let dfa_states = dfa.state_count() - 1;
        dfa = minimize(&dfa);
        if is_loose {
            utf8::drop_idle_loops(&mut dfa);
            // Beside classes that are spelled out, states may have differed only in those loops.
            let is_mixed = nfa.sets.iter().any(ByteSet::has_continuation);
            dfa = if is_mixed { minimize(&dfa) } else { tidy(&dfa) };
        }
        let statistics = Statistics {
            nfa_states: nfa.states.len(),
            dfa_states,
            minimal_states: dfa.state_count() - 1,
        };
        Ok((dfa, statistics))
    }
}

impl Pattern {
    pub(crate) fn new(head: Hir, action: LexActionId, place: Place) -> Self {
        Self {
            head,
            tail: None,
            written: None,
            keyword: None,
            contextual: None,
            part_of: None,
            action,
            place,
        }
    }

    /// In bytes, with the trailing context. `None` if nothing matches.
    pub fn min_length(&self) -> Option<usize> {
        let head = self.head.properties().minimum_len()?;
        match &self.tail {
            Some(tail) => Some(head.saturating_add(tail.properties().minimum_len()?)),
            None => Some(head),
        }
    }

    /// `spent` counts the states of such automata over all rules, since they share one limit.
    pub fn trailing(
        &self,
        limits: Limits,
        spent: &mut usize,
    ) -> Result<Option<Trailing>, Diagnostic> {
        let Some(tail) = &self.tail else {
            return Ok(None);
        };
        Ok(Some(match (fixed_length(&self.head), fixed_length(tail)) {
            (Some(length), _) => Trailing::HeadBytes(length),
            (_, Some(length)) => Trailing::TailBytes(length),
            _ => Trailing::Variable {
                head: self.part_dfa(&self.head, Reading::Forwards, limits, spent)?,
                reversed_tail: self.part_dfa(tail, Reading::Backwards, limits, spent)?,
            },
        }))
    }

    fn part_dfa(
        &self,
        part: &Hir,
        reading: Reading,
        limits: Limits,
        spent: &mut usize,
    ) -> Result<Dfa, Diagnostic> {
        let mut nfa = Nfa::new(reading, limits.nfa_states);
        if nfa.add_rule(part, None).is_err() {
            return Err(nfa_too_big(self.place, limits));
        }
        let max_states = limits.dfa_states.saturating_sub(*spent);
        let Ok(dfa) = determinize(&nfa, &[[LexRuleId(0)].to_vec()], true, max_states) else {
            return Err(dfa_too_big(&[self.place], limits));
        };
        *spent += dfa.state_count().saturating_sub(nfa.states.len());
        Ok(minimize(&dfa))
    }
}

/// The text of a token that has this `character`, or else an alias.
pub(crate) fn text_of(character: Option<char>, token: &Token) -> Option<String> {
    character.map(String::from).or(token.alias.clone())
}

fn fixed_length(hir: &Hir) -> Option<usize> {
    let properties = hir.properties();
    let length = properties.minimum_len()?;
    (properties.maximum_len()? == length).then_some(length)
}

fn nfa_too_big(place: Place, limits: Limits) -> Diagnostic {
    let limit = limits.nfa_states;
    let message = format!("with this rule, the NFA grows past the limit of {limit} states");
    let hint =
        "`{m,n}` makes n copies of its pattern: match with `+` and test `yyleng` in the action";
    let error = Diagnostic::error(place, message).note(hint);
    error.note("or raise the limit with `%option max-nfa-states=N`")
}

fn dfa_too_big(places: &[Place], limits: Limits) -> Diagnostic {
    let limit = limits.dfa_states;
    let message = format!("this rule makes the DFA too big for the limit of {limit} states");
    let (mut error, mut label) = (Diagnostic::new(Severity::Error, message), "");
    for &place in places {
        error = error.label(place, label);
        label = "together with this rule";
    }
    error
        .note("a count after an overlapping loop, as in `[ab]*a[ab]{30}`, doubles the states at each step")
        .note("match more loosely and test `yytext` in the action, or raise the limit with `%option max-dfa-states=N`")
}
