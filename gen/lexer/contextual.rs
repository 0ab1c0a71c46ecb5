//! Finds the rules of the tokens that `%contextual` names, and the matches that they give way to.
//!
//! The scanner asks the parser before it runs an action, so the token of a rule has to be known from
//! the action's text. An action that may give such a token, or may not, is refused unless it asks for itself.

use crate::actions::{Piece, Scope};
use crate::automata::{Pattern, Patterns, text_of};
use crate::dfa::{Dfa, DfaStateId};
use crate::lower::Lowering;
use crate::{LexRuleId, Lexer, Outcome, Rerun, Returns, Rule, Tokens};
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::vocabulary::{SymbolId, Token, Vocabulary};

/// What one action can give.
#[derive(Default)]
pub struct Gives {
    /// The tokens that it names.
    pub tokens: Vec<SymbolId>,
    /// What it gives whenever it does not fail.
    pub always: Option<Outcome>,
    pub rerun: Rerun,
}

/// A match that a contextual rule gives way to, and a token of that match.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Fallback {
    pub from: LexRuleId,
    pub to: LexRuleId,
    pub token: SymbolId,
    pub is_shorter: bool,
}

impl Gives {
    /// `outcomes` are those of the action's exits.
    pub(crate) fn new(
        piece: &Piece<'_>,
        outcomes: &[Option<Outcome>],
        scope: &Scope<'_>,
        tokens: &Tokens<'_>,
        contextual: &[SymbolId],
        diagnostics: &mut Diagnostics,
    ) -> Self {
        let (code, mut gives, mut distinct) = (&piece.code, Self::default(), Vec::new());
        gives.rerun = Rerun::of(piece, scope, tokens);
        if contextual.is_empty() {
            return gives;
        }
        // The last outcome stands for the macros, if there are any.
        let written = outcomes.len() - usize::from(!scope.opaque_macros(piece).is_empty());
        for &outcome in &outcomes[..written] {
            match outcome {
                Some(Outcome::Token(SymbolId::ERROR | SymbolId::UNDEFINED)) => continue,
                _ if distinct.contains(&outcome) => continue,
                Some(Outcome::Token(id)) => gives.tokens.push(id),
                _ => {}
            }
            distinct.push(outcome);
        }
        let says = |word: &str| code.mentions(word).next().is_some();
        let leaves_early = says("REJECT") || says("yyemit") || says("yyterminate");
        if distinct.len() == 1 && !leaves_early && crate::link::always_returns(code) {
            gives.always = distinct[0];
        }
        if gives.always.is_some() {
            return gives;
        }
        let mut asked = Vec::new();
        for at in code.mentions("yyexpects") {
            asked.push(scope.outcome(piece, code.inside(at + 1), tokens));
        }
        for &id in contextual {
            let token = &tokens.vocabulary.tokens[id];
            let may_give = gives.tokens.contains(&id)
                || distinct.contains(&None)
                    && matches!(&token.name, Some(name) if says(name) || scope.words.contains(&**name));
            if may_give && !asked.contains(&Some(Outcome::Token(id))) {
                diagnostics.push(unsure(piece.place(code.all()), token));
            }
        }
        gives
    }
}

/// The `%contextual` tokens. To look for them anew at each rule would take quadratic time.
pub(crate) fn contextual(vocabulary: &Vocabulary) -> Vec<SymbolId> {
    SymbolId::all(vocabulary.tokens.len())
        .filter_vec(|&id| vocabulary.tokens[id].contextual.is_some())
}

fn unsure(place: Place, token: &Token) -> Diagnostic {
    let name = token.name.as_ref().unwrap_or(&token.spelling);
    let message = format!("cannot tell where the lexer gives {name}, which is `%contextual`");
    Diagnostic::error(place, message).note(format!(
        "give it a rule that always returns it, or ask in the action with `yyexpects({name})`"
    ))
}

impl Patterns<'_> {
    /// Notes the token of each contextual rule. Where `return yytext` may give such a token, that
    /// text gets a rule of its own, which stands in for the written one wherever both match.
    pub fn mark_contextual(&mut self, returns: &Returns, vocabulary: &Vocabulary) {
        let mut unheard = Diagnostics::default();
        let mut lowering = Lowering::new(self.model.options.bytes, &mut unheard);
        let contextual = contextual(vocabulary);
        for rule in LexRuleId::all(self.rules.len()) {
            let own = &self.rules[rule];
            let (action, place) = (own.action, own.place);
            let (keyword, written) = (own.keyword, own.written);
            let always = returns.gives.get(action.index()).and_then(|it| it.always);
            for &id in &contextual {
                let token = &vocabulary.tokens[id];
                if keyword == Some(id) || always == Some(Outcome::Token(id)) {
                    self.rules[rule].contextual = Some(id);
                } else if written.is_some()
                    && returns.returns_text[action]
                    && let Some(text) = text_of(token.returned_character(), token)
                {
                    let mut part = Pattern::new(lowering.text(&text, false), action, place);
                    (part.contextual, part.part_of, part.written) = (Some(id), Some(rule), written);
                    part.tail = self.rules[rule].tail.clone();
                    for start in &mut self.starts {
                        if start.contains(&rule) {
                            start.push(LexRuleId::new(self.rules.len()));
                        }
                    }
                    self.rules.push(part);
                }
            }
        }
    }

    /// Puts the rules for such texts in their places, among the rules that a state accepts.
    pub(crate) fn substitute_parts(&self, accepted: &mut Vec<LexRuleId>) {
        let written = accepted.partition_point(|&it| self.rules[it].part_of.is_none());
        for &part in &accepted.split_off(written) {
            for rule in accepted.iter_mut() {
                if self.rules[part].part_of == Some(*rule) {
                    *rule = part;
                }
            }
        }
    }

    /// How many of the rules that a state accepts can win there.
    pub(crate) fn contenders(&self, accepted: &[LexRuleId]) -> usize {
        let yielding = (accepted.iter()).count_while(|&&it| self.rules[it].contextual.is_some());
        accepted.len().min(yielding + 1)
    }
}

impl Lexer {
    /// Whether some match depends on the parser, and can be made again for another stack.
    pub fn rereads(&self) -> bool {
        let depends = |rule: &Rule| rule.contextual.is_some() || rule.rerun == Rerun::Asks;
        self.rules.iter().any(depends) || self.conditions.iter().any(|it| it.contextual.is_some())
    }

    /// The rule that a contextual one gives way to, if that is always the same and takes the same text.
    pub fn sole_fallback(&self, rule: LexRuleId) -> Option<LexRuleId> {
        self.rules[rule].contextual?;
        let mut sole = None;
        for accepted in &self.dfa.accepts {
            if let Some(passed) = passed_with(accepted, rule) {
                let next = *accepted.get(passed)?;
                if sole.unwrap_or(next) != next {
                    return None;
                }
                sole = Some(next);
            }
        }
        let is_whole = self.rules[sole?].trailing.is_none() && self.rules[rule].trailing.is_none();
        if is_whole { sole } else { None }
    }
}

/// Fills in what the lexer says of its contextual rules. Unless its actions were only guessed at,
/// it refuses a token for which the DFA shows that no rule is sure.
pub(crate) fn complete(
    lexer: &mut Lexer,
    returns: &Returns,
    vocabulary: &Vocabulary,
    diagnostics: &mut Diagnostics,
) {
    let contextual = contextual(vocabulary);
    if contextual.is_empty() {
        return;
    }
    for condition in &mut lexer.conditions {
        if let Some(action) = condition.at_end
            && let Some(Outcome::Token(id)) = returns.gives[action].always
        {
            condition.contextual = vocabulary.tokens[id].contextual.and(Some(id));
        }
    }
    lexer.fallbacks = fallbacks(lexer, returns, vocabulary);
    if returns.is_guessed {
        return;
    }
    let mut is_used = vec![false; lexer.rules.len()];
    for accepted in &lexer.dfa.accepts {
        for &rule in accepted {
            is_used[rule] = true;
        }
    }
    for &id in &contextual {
        let token = &vocabulary.tokens[id];
        let mut is_given = returns.named.contains(&id);
        for (index, rule) in lexer.rules.iter().enumerate() {
            if is_used[index] && rule.contextual == Some(id) {
                is_given = true;
                if let Some(Gives { always: None, .. }) = returns.gives.get(rule.action.index()) {
                    diagnostics.push(unsure(rule.place, token));
                }
            }
        }
        let place = token.contextual.unwrap_or(token.place);
        if token.is_trivia {
            let message = "the parser never takes trivia, so that cannot be contextual";
            diagnostics.push(Diagnostic::error(place, message));
        } else if !is_given && returns.is_incomplete && !diagnostics.has_errors() {
            diagnostics.push(unsure(place, token));
        }
    }
}

/// How many of the rules that a state accepts are passed over with `rule`, if that is among them.
fn passed_with(accepted: &[LexRuleId], rule: LexRuleId) -> Option<usize> {
    Some(accepted.iter().position(|&it| it == rule)? + 1)
}

fn fallbacks(lexer: &Lexer, returns: &Returns, vocabulary: &Vocabulary) -> Vec<Fallback> {
    let dfa = &lexer.dfa;
    let (literals, sources) = (literals(dfa, vocabulary), sources(dfa));
    let mut found = Set::default();
    for from in LexRuleId::all(lexer.rules.len()) {
        let Some(own) = lexer.rules[from].contextual else {
            continue;
        };
        let (mut pending, mut is_seen) = (Vec::new(), vec![false; dfa.state_count()]);
        for state in DfaStateId::all(dfa.state_count()) {
            if let Some(passed) = passed_with(&dfa.accepts[state], from) {
                pending.push((state, passed));
            }
        }
        'states: while let Some((state, passed)) = pending.pop() {
            for &to in &dfa.accepts[state][passed..] {
                let (rule, is_shorter) = (&lexer.rules[to], passed == 0);
                let usual = rule.contextual.or(lexer.usual_tokens[rule.action]);
                let mut tokens = usual.as_slice().to_vec();
                if tokens.is_empty() {
                    tokens.extend_from_slice(&returns.gives[rule.action].tokens);
                    if returns.returns_text[rule.action] {
                        tokens.extend_from_slice(&literals[state]);
                    }
                }
                for &token in &tokens {
                    if token != own {
                        found.insert(Fallback {
                            from,
                            to,
                            token,
                            is_shorter,
                        });
                    }
                }
                if rule.contextual.is_none() {
                    continue 'states;
                }
            }
            for &source in &sources[state] {
                if !std::mem::replace(&mut is_seen[source], true) {
                    pending.push((source, 0));
                }
            }
        }
    }
    found.iter().as_slice().to_vec()
}

/// For each state, the tokens whose text leads there.
fn literals(dfa: &Dfa, vocabulary: &Vocabulary) -> Vec<Vec<SymbolId>> {
    let mut literals = vec![Vec::new(); dfa.state_count()];
    for (index, token) in vocabulary.tokens.iter().enumerate() {
        let text = text_of(token.returned_character(), token).unwrap_or_default();
        for &start in &dfa.starts {
            literals[dfa.walk(start, &text)].push(SymbolId::new(index));
        }
    }
    literals
}

/// For each state, the states with a move to it.
fn sources(dfa: &Dfa) -> Vec<Vec<DfaStateId>> {
    let mut sources = vec![Vec::new(); dfa.state_count()];
    for state in DfaStateId::all(dfa.state_count()) {
        for &next in dfa.row(state) {
            if sources[next].last() != Some(&state) {
                sources[next].push(state);
            }
        }
    }
    sources
}
