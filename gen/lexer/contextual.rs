//! Finds the rules of the tokens that `%contextual` names, and the matches that they give way to.
//!
//! The scanner asks the parser before it runs an action, so the token of a rule has to be known from
//! the action's text. An action that may give such a token, or may not, is refused unless it asks for itself.

use crate::actions::{Piece, Scope};
use crate::automata::{Pattern, Patterns};
use crate::dfa::DfaStateId;
use crate::lower::Lowering;
use crate::{LexRuleId, Lexer, Outcome, Rerun, Returns, Tokens};
use oxyacc_syntax::diagnostic::{Diagnostic, Diagnostics};
use oxyacc_syntax::source::Place;
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_syntax::vocabulary::{SymbolId, Token, Vocabulary};

/// What one action can give.
#[derive(Clone, Debug, Default)]
pub struct Gives {
    /// The tokens that it names.
    pub tokens: Vec<SymbolId>,
    /// What it gives whenever it does not fail.
    pub always: Option<Outcome>,
    pub rerun: Rerun,
}

/// A match that a contextual rule gives way to, and a token of that match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fallback {
    pub from: LexRuleId,
    pub to: LexRuleId,
    pub token: SymbolId,
    pub is_shorter: bool,
}

impl Gives {
    /// `outcomes` are those of the action's exits. `words` are those of the code that it may call.
    pub(crate) fn new(
        piece: &Piece<'_>,
        outcomes: &[Option<Outcome>],
        (scope, words): (&Scope<'_>, &Set<&str>),
        (tokens, contextual): (&Tokens<'_>, &[SymbolId]),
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
        for &id in contextual.iter().filter(|_| gives.always.is_none()) {
            let token = &tokens.vocabulary.tokens[id];
            let is_named = |name: &str| says(name) || words.contains(name);
            let may_give = gives.tokens.contains(&id)
                || distinct.contains(&None) && token.name.as_deref().is_some_and(is_named);
            let asks = code.mentions("yyexpects").any(|at| {
                scope.outcome(piece, code.inside(at + 1), tokens) == Some(Outcome::Token(id))
            });
            diagnostics
                .list
                .push_all((may_give && !asks).then(|| unsure(piece.place(code.all()), token)));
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

/// The text for which `return yytext` gives a token.
fn text_of(token: &Token) -> Option<String> {
    let character = token.returned_character().map(String::from);
    character.or(token.alias.clone())
}

impl Patterns<'_> {
    /// Notes the token of each contextual rule. Where `return yytext` may give such a token, that
    /// text gets a rule of its own, which stands in for the written one wherever both match.
    pub fn mark_contextual(&mut self, returns: &Returns, vocabulary: &Vocabulary) {
        let mut unheard = Diagnostics::default();
        let mut lowering = Lowering::new(self.model.options.bytes, &mut unheard);
        let contextual = contextual(vocabulary);
        for rule in LexRuleId::all(self.rules.len()) {
            let (action, keyword) = (self.rules[rule].action, self.rules[rule].keyword);
            let always = returns.gives.get(action.index()).and_then(|it| it.always);
            for &id in &contextual {
                let token = &vocabulary.tokens[id];
                if keyword == Some(id) || always == Some(Outcome::Token(id)) {
                    self.rules[rule].contextual = Some(id);
                } else if keyword.is_none()
                    && returns.returns_text[action]
                    && let Some(text) = text_of(token)
                {
                    let (own, part) = (&self.rules[rule], LexRuleId::new(self.rules.len()));
                    let mut pattern = Pattern::new(lowering.text(&text, false), action, own.place);
                    (pattern.contextual, pattern.part_of) = (Some(id), Some(rule));
                    pattern.tail = own.tail.clone();
                    self.rules.push(pattern);
                    for start in self.starts.iter_mut().filter(|it| it.contains(&rule)) {
                        start.push(part);
                    }
                }
            }
        }
    }

    /// Puts the rules for such texts in their places, among the rules that a state accepts.
    pub(crate) fn substitute_parts(&self, accepted: &mut Vec<LexRuleId>) {
        let written = accepted.partition_point(|&it| self.rules[it].part_of.is_none());
        for part in accepted.split_off(written) {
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
        self.rules
            .iter()
            .any(|it| it.contextual.is_some() || it.rerun == Rerun::Asks)
            || self.conditions.iter().any(|it| it.contextual.is_some())
    }

    /// The rule that a contextual one gives way to, if that is always the same and takes the same text.
    pub fn sole_fallback(&self, rule: LexRuleId) -> Option<LexRuleId> {
        let mut sole = self.rules[rule].contextual.and(Some(None))?;
        for accepted in &self.dfa.accepts {
            if let Some(at) = accepted.iter().position(|&it| it == rule) {
                let next = *accepted.get(at + 1)?;
                if *sole.get_or_insert(next) != next {
                    return None;
                }
            }
        }
        sole.filter(|&it| self.rules[it].trailing.is_none() && self.rules[rule].trailing.is_none())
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
        let always = condition.at_end.and_then(|it| returns.gives[it].always);
        if let Some(Outcome::Token(id)) = always {
            condition.contextual = vocabulary.tokens[id].contextual.map(|_| id);
        }
    }
    let mut is_used = vec![false; lexer.rules.len()];
    for &rule in lexer.dfa.accepts.iter().flatten() {
        is_used[rule] = true;
    }
    for &id in contextual.iter().filter(|_| !returns.is_guessed) {
        let token = &vocabulary.tokens[id];
        let mut is_given = returns.named.contains(&id);
        for (rule, &is_used) in lexer.rules.iter().zip(&is_used) {
            if is_used && rule.contextual == Some(id) {
                is_given = true;
                let gives = returns.gives.get(rule.action.index());
                let is_unsure = gives.is_some_and(|it| it.always.is_none());
                (diagnostics.list).push_all(is_unsure.then(|| unsure(rule.place, token)));
            }
        }
        if token.is_trivia {
            let message = "the parser never takes trivia, so that cannot be contextual";
            diagnostics.push(Diagnostic::error(
                token.contextual.unwrap_or_default(),
                message,
            ));
        } else if !is_given && returns.is_incomplete && !diagnostics.has_errors() {
            diagnostics.push(unsure(token.contextual.unwrap_or_default(), token));
        }
    }
    lexer.fallbacks = fallbacks(lexer, returns, vocabulary);
}

fn fallbacks(lexer: &Lexer, returns: &Returns, vocabulary: &Vocabulary) -> Vec<Fallback> {
    let (dfa, mut found) = (&lexer.dfa, Set::default());
    let mut literals = vec![Vec::new(); dfa.state_count()];
    for (id, token) in SymbolId::all(vocabulary.tokens.len()).zip(&vocabulary.tokens) {
        let text = text_of(token).unwrap_or_default();
        for &start in &dfa.starts {
            literals[text.bytes().fold(start, |at, byte| dfa.step(at, byte))].push(id);
        }
    }
    let mut sources = vec![Vec::new(); dfa.state_count()];
    for state in DfaStateId::all(dfa.state_count()) {
        for &next in dfa.row(state) {
            if sources[next].last() != Some(&state) {
                sources[next].push(state);
            }
        }
    }
    for from in LexRuleId::all(lexer.rules.len()) {
        let Some(own) = lexer.rules[from].contextual else {
            continue;
        };
        let (mut pending, mut is_seen) = (Vec::new(), vec![false; dfa.state_count()]);
        for (state, rules) in DfaStateId::all(dfa.state_count()).zip(&dfa.accepts) {
            pending.push_all((rules.iter().position(|&it| it == from)).map(|at| (state, at + 1)));
        }
        while let Some((state, passed)) = pending.pop() {
            let mut goes_on = true;
            for &to in &dfa.accepts[state][passed..] {
                let rule = &lexer.rules[to];
                let mut tokens = Vec::new();
                tokens.push_all(rule.contextual.or(lexer.usual_tokens[rule.action]));
                if tokens.is_empty() {
                    tokens.extend_from_slice(&returns.gives[rule.action].tokens);
                    tokens.extend(
                        literals[state]
                            .iter()
                            .filter(|_| returns.returns_text[rule.action]),
                    );
                }
                for token in tokens.into_iter().filter(|&it| it != own) {
                    let is_shorter = passed == 0;
                    found.insert(Fallback {
                        from,
                        to,
                        token,
                        is_shorter,
                    });
                }
                goes_on = rule.contextual.is_some();
                if !goes_on {
                    break;
                }
            }
            for &source in sources[state].iter().filter(|_| goes_on) {
                let is_new = !std::mem::replace(&mut is_seen[source], true);
                pending.push_all(is_new.then_some((source, 0)));
            }
        }
    }
    found.iter().copied().collect_vec()
}
