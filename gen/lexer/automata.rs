//! From the patterns of a model to its minimal DFA: Hir, then one NFA, subsets and minimization.
//!
//! Each step counts what it makes against the spec's limits, and names the rule at fault.

use super::dfa::Dfa;
use super::lower::Lowering;
use super::minimize::{minimize, tidy};
use super::nfa::{ByteSet, Nfa, Reading};
use super::subsets::{self, Explosion};
use super::{ConditionId, LexActionId, LexRuleId, Statistics, Trailing, hidden, utf8};
use crate::hir::Hir;
use crate::model::Model;
use crate::model::options::Limits;
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::vocabulary::{SymbolId, Vocabulary};

pub struct Pattern {
    pub head: Hir,
    pub tail: Option<Hir>,
    /// With none named, the inclusive ones.
    conditions: Option<Vec<ConditionId>>,
    needs_line_start: bool,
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
        for (id, token) in SymbolId::all(vocabulary.tokens.len()).zip(&vocabulary.tokens) {
            let text = || token.character.map(String::from).or(token.alias.clone());
            if let Some(text) = token.is_keyword.then(text).flatten() {
                let action = LexActionId::new(model.actions.len() + rules.len());
                let pattern = Pattern::new(lowering.text(&text, ignores_case), action, token.place);
                rules.push(Pattern {
                    keyword: Some(id),
                    ..pattern
                });
            }
        }
        for rule in &model.rules {
            let Some(pattern) = &rule.pattern else {
                continue;
            };
            let head = lowering.node(&pattern.head, ignores_case);
            rules.push(Pattern {
                tail: (pattern.tail.as_ref()).map(|tail| lowering.node(tail, ignores_case)),
                conditions: rule.conditions.clone(),
                needs_line_start: pattern.needs_line_start,
                ..Pattern::new(head, rule.action, rule.place)
            });
        }
        let inclusive = ConditionId::all(model.conditions.len())
            .filter_vec(|&condition| !model.conditions[condition].is_exclusive);
        let mut starts = vec![Vec::new(); 2 * model.conditions.len()];
        for (rule, pattern) in LexRuleId::all(rules.len()).zip(&rules) {
            for &condition in pattern.conditions.as_ref().unwrap_or(&inclusive) {
                starts[2 * condition.index()].push_all((!pattern.needs_line_start).then_some(rule));
                starts[2 * condition.index() + 1].push(rule);
            }
        }
        Self {
            model,
            rules,
            starts,
        }
    }

    /// `choose` cuts the list of rules that a state accepts down to those that the lexer needs.
    pub(crate) fn dfa(
        &self,
        reading: Reading,
        says_reject: bool,
        choose: impl Fn(&mut Vec<LexRuleId>),
        diagnostics: &mut Diagnostics,
    ) -> Result<(Dfa, Statistics), Diagnostic> {
        let limits = self.model.options.limits;
        let mut nfa = Nfa::new(reading, limits.nfa_states);
        for rule in &self.rules {
            let parts = std::iter::once(&rule.head).chain(&rule.tail).collect_vec();
            nfa.add_rule(&parts)
                .map_err(|_| nfa_too_big(rule.place, limits))?;
        }
        let request = subsets::Request {
            starts: &self.starts,
            accepts_empty: false,
            max_states: limits.dfa_states,
        };
        let mut dfa = subsets::determinize(&nfa, &request).map_err(|Explosion { culprits }| {
            let places = culprits.iter().map_vec(|&rule| self.rules[rule].place);
            dfa_too_big(&places, limits)
        })?;
        for accepted in &mut dfa.accepts {
            self.substitute_parts(accepted);
        }
        hidden::report(
            &dfa,
            self,
            nfa.leaves_continuations,
            says_reject,
            diagnostics,
        );
        dfa.accepts.iter_mut().for_each(choose);
        let dfa_states = dfa.state_count() - 1;
        dfa = minimize(&dfa);
        if nfa.leaves_continuations {
            dfa = utf8::drop_idle_loops(&dfa);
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
            conditions: None,
            needs_line_start: false,
            keyword: None,
            contextual: None,
            part_of: None,
            action,
            place,
        }
    }

    /// In bytes, with the trailing context. `None` if nothing matches.
    pub fn min_length(&self) -> Option<usize> {
        let tail = (self.tail.as_ref()).map_or(Some(0), |tail| tail.properties().minimum_len());
        Some(self.head.properties().minimum_len()?.saturating_add(tail?))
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
        nfa.add_rule(&[part])
            .map_err(|_| nfa_too_big(self.place, limits))?;
        let max_states = limits.dfa_states.saturating_sub(*spent);
        let request = subsets::Request {
            starts: &[vec![LexRuleId(0)]],
            accepts_empty: true,
            max_states,
        };
        let dfa =
            subsets::determinize(&nfa, &request).map_err(|_| dfa_too_big(&[self.place], limits))?;
        *spent += dfa.state_count().saturating_sub(nfa.states.len());
        Ok(minimize(&dfa))
    }
}

fn fixed_length(hir: &Hir) -> Option<usize> {
    let properties = hir.properties();
    (properties.minimum_len()).filter(|&length| Some(length) == properties.maximum_len())
}

fn nfa_too_big(place: Place, limits: Limits) -> Diagnostic {
    let message = format!(
        "with this rule, the NFA grows past the limit of {} states",
        limits.nfa_states
    );
    Diagnostic::error(place, message)
        .note(
            "`{m,n}` makes n copies of its pattern: match with `+` and test `yyleng` in the action",
        )
        .note("or raise the limit with `%option max-nfa-states=N`")
}

fn dfa_too_big(places: &[Place], limits: Limits) -> Diagnostic {
    let message = format!(
        "this rule makes the DFA too big for the limit of {} states",
        limits.dfa_states
    );
    let mut error = Diagnostic::new(oxyacc_syntax::diagnostic::Severity::Error, message);
    for (index, &place) in places.iter().enumerate() {
        error = error.label(
            place,
            if index == 0 {
                ""
            } else {
                "together with this rule"
            },
        );
    }
    error
        .note("a count after an overlapping loop, as in `[ab]*a[ab]{30}`, doubles the states at each step")
        .note("match more loosely and test `yytext` in the action, or raise the limit with `%option max-dfa-states=N`")
}
