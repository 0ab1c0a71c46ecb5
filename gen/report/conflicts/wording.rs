//! The sentences that diagnostics and reports share. Names in them are the user's own, in backquotes.

use super::causes::is_action;
use super::drawing::draw;
use super::{Analysis, Cause, Derivation, Example, Explanation};
use super::{Move, Problem, Remedy, Verdict};
use oxyacc_grammar::settings::Construction;
use oxyacc_grammar::{Grammar, Origin, Rule, RuleId, SymbolId};
use oxyacc_syntax::source::Sources;
use oxyacc_syntax::util::iter::Gather;
use oxyacc_syntax::util::order::Order;
use oxyacc_tables::lr::tables::Action;
use oxyacc_tables::names::{dotted_text, rule_text};

/// So many names of a list are spelled out.
const MOST_NAMED: usize = 6;

#[derive(Clone, Copy)]
pub struct Wording<'a> {
    pub grammar: &'a Grammar,
    pub analysis: &'a Analysis,
}

/// `1 shift/reduce conflict`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `a, b and c`, or `a, b and 5 more`.
pub fn listed(mut names: Vec<String>) -> String {
    if names.len() > MOST_NAMED + 1 {
        let more = names.len() - MOST_NAMED;
        names.truncate(MOST_NAMED);
        names.push(format!("{more} more"));
    }
    match names.pop() {
        Some(last) if !names.is_empty() => format!("{} and {last}", names.join(", ")),
        last => last.unwrap_or_default(),
    }
}

pub(super) fn construction_name(construction: Construction) -> &'static str {
    match construction {
        Construction::Lr0 => "lr0",
        Construction::Slr => "slr",
        Construction::Lalr => "lalr",
        Construction::Ielr => "ielr",
        Construction::Canonical => "canonical-lr",
    }
}

impl Wording<'_> {
    /// `e: e '+' • e`.
    pub fn rule(&self, rule: RuleId, dot: Option<usize>) -> String {
        let Rule { lhs, rhs, .. } = &self.grammar.rules[rule];
        match dot {
            Some(dot) => format!(
                "{}{} {}",
                self.grammar.name(*lhs),
                self.grammar.settings.arrow(),
                dotted_text(self.grammar, rhs, dot)
            ),
            None => rule_text(self.grammar, rule),
        }
    }

    /// `2 shift/reduce conflicts on '+' and '*'`.
    pub fn conflicts(&self, explanations: &[Explanation]) -> String {
        let mut tokens = explanations.iter().map_vec(|it| it.token);
        tokens.order_by_key(|&token| (token != explanations[0].token, token));
        tokens.dedup();
        let tokens = listed(
            tokens
                .iter()
                .map_vec(|&it| self.grammar.name(it).to_owned()),
        );
        let kind = if explanations[0].has_shift() {
            "shift"
        } else {
            "reduce"
        };
        match explanations.len() {
            1 => format!("{kind}/reduce conflict on {tokens}"),
            count => format!("{kind}/reduce conflict on {tokens} ({count} alike)"),
        }
    }

    pub fn cause(&self, problem: &Problem) -> String {
        let representative = &problem.explanations[0];
        let name = |symbol| self.name_in(representative, symbol);
        let token = name(representative.token);
        let is_ambiguous = representative.verdict.is_ambiguous();
        match problem.cause {
            Cause::Operators(operand) if is_ambiguous => {
                format!(
                    "missing precedence: nothing says how the operators of `{}` group",
                    name(operand)
                )
            }
            Cause::DanglingEnd(owner) if is_ambiguous => {
                format!(
                    "dangling {token}: it can belong to an inner or an outer `{}`",
                    name(owner)
                )
            }
            Cause::MidRuleAction(symbol)
                if self.grammar.nonterminal(symbol).origin == Origin::Written =>
            {
                format!(
                    "`{}` is always empty, so like a mid-rule action it has to be reduced before the parser can know that it is in the right rule",
                    name(symbol)
                )
            }
            Cause::MidRuleAction(symbol) => format!(
                "the mid-rule action `{}` has to run before the parser can know that it is in the action's rule",
                name(symbol)
            ),
            Cause::Marker(marker) => format!(
                "the marker `{}` has to compute inherited attributes before the parser can know that they are needed",
                name(marker)
            ),
            Cause::OptionalPart(part) => {
                format!(
                    "`{}` is optional, and the parser cannot tell yet whether it was left out here",
                    name(part)
                )
            }
            Cause::SameBody(a, b) if a == b => {
                format!("two rules of `{}` have the same body", name(a))
            }
            Cause::SameBody(a, b) => format!(
                "rules of `{}` and `{}` have the same body",
                name(a),
                name(b)
            ),
            Cause::Overlap(_) => match representative
                .moves
                .map(|it| name(self.grammar.rules[it.rule()].lhs))
            {
                [a, b] if a == b => format!("two rules of `{a}` can end at the same place"),
                [a, b] => format!("both `{a}` and `{b}` can end at the same place"),
            },
            Cause::Operators(symbol)
            | Cause::DanglingEnd(symbol)
            | Cause::EndOrContinue(symbol) => {
                let reduced = self.grammar.rules[representative.moves[1].rule()].lhs;
                if reduced == symbol {
                    format!("`{}` can end here or go on", name(symbol))
                } else {
                    format!(
                        "`{}` can end here, or `{}` can go on",
                        name(reduced),
                        name(symbol)
                    )
                }
            }
        }
    }

    /// A helper of one of the moves is called as the user wrote it.
    fn name_in<'e>(&'e self, explanation: &'e Explanation, symbol: SymbolId) -> &'e str {
        for side in [1, 0] {
            if let Some(usage) = &explanation.uses[side]
                && self.grammar.rules[explanation.moves[side].rule()].lhs == symbol
            {
                return &usage.text;
            }
        }
        self.grammar.name(symbol)
    }

    /// What a move does, to stand beside its rule.
    pub fn action(&self, explanation: &Explanation, side: usize) -> String {
        let (grammar, action, token) = (self.grammar, explanation.moves[side], explanation.token);
        let rule = &grammar.rules[action.rule()];
        let lhs = match &explanation.uses[side] {
            Some(usage) => &usage.text,
            None => grammar.name(rule.lhs),
        };
        match (action, grammar.nonterminal(rule.lhs).origin) {
            (Move::Shift { .. }, Origin::Expansion) => {
                format!("shift {} as part of `{lhs}`", grammar.name(token))
            }
            (Move::Shift { rule, dot }, _) => format!("shift in `{}`", self.rule(rule, Some(dot))),
            (_, Origin::MidRuleAction) => {
                format!("reduce `{lhs}`, which runs this mid-rule action")
            }
            (_, Origin::Written) if is_action(grammar, rule.lhs) => {
                format!("reduce `{lhs}`, which stands here as a mid-rule action")
            }
            (_, Origin::Marker) => {
                format!("reduce `{lhs}`, which computes these inherited attributes")
            }
            (_, Origin::Expansion) if rule.rhs.is_empty() => format!("reduce nothing to `{lhs}`"),
            (_, Origin::Expansion) => format!("reduce what was read to `{lhs}`"),
            _ => format!("reduce `{}`", self.rule(action.rule(), None)),
        }
    }

    /// What the parser does in a reduce/reduce conflict, or under GLR.
    pub fn winner(&self, explanation: &Explanation) -> Option<String> {
        let token = self.grammar.name(explanation.token);
        Some(match explanation.taken {
            _ if self.grammar.settings.is_glr && explanation.taken != Action::Error => {
                "The parser follows both ways.".to_owned()
            }
            _ if explanation.has_shift() => return None,
            Action::Reduce(_) => format!(
                "The earlier rule wins: the parser will {}.",
                self.action(explanation, 0)
            ),
            Action::Shift(_) => format!("Neither rule wins: the parser will shift {token}."),
            Action::Error => format!("Neither rule wins: `%nonassoc` makes {token} an error here."),
        })
    }

    pub fn never_reduced(&self, id: RuleId) -> String {
        let rule = &self.grammar.rules[id];
        let lhs = self.grammar.name(rule.lhs);
        match self.grammar.nonterminal(rule.lhs).origin {
            Origin::MidRuleAction => "this action never runs".to_owned(),
            Origin::Marker => "these inherited attributes are never computed".to_owned(),
            Origin::Expansion if rule.rhs.is_empty() => format!("`{lhs}` is never taken as empty"),
            Origin::Expansion => format!("one form of `{lhs}` is never completed"),
            _ => format!("`{}` is never reduced", self.rule(id, None)),
        }
    }

    pub fn verdict(&self, explanation: &Explanation) -> Option<String> {
        let token = self.grammar.name(explanation.token);
        Some(match explanation.verdict {
            Verdict::NotSearched => return None,
            Verdict::Ambiguous(root) => match self.grammar.nonterminal(root).origin {
 Origin::Accept => "The grammar is ambiguous: this input has two trees.".to_owned(),
 _ => format!("The grammar is ambiguous: this input has two trees for `{}`.", self.grammar.name(root)),
 },
            Verdict::AmbiguousSentence => {
                "The grammar is ambiguous: both examples come to one input, which has two trees.".to_owned()
            }
            Verdict::Artefact(Construction::Ielr) => {
                "This is an artefact of LALR, which merges similar states: `ielr` does not have it.".to_owned()
            }
            Verdict::Artefact(cure) => format!(
                "This is an artefact of inexact lookaheads: `{}` does not have it.",
                construction_name(cure)
            ),
            Verdict::Spurious => format!(
                "In the inputs that precedence lets get here, {token} cannot follow one of the reductions."
            ),
            Verdict::Unreachable => "No input gets to this state.".to_owned(),
            Verdict::SettledBy(count) => format!(
                "The search found no input with two trees. Looking {} tokens ahead, as LR({count}) does, would settle the choice on {token}.", if count == 2 { "two" } else { "three" }
            ),
            Verdict::Unknown => {
                "The search found no input with two trees. The parser may just need to see further than one token."
                    .to_owned()
            }
        })
    }

    /// `e '+' e • '*' e`.
    pub fn symbols(&self, example: &Example) -> String {
        let (mut symbols, dot) = (example.derivation.symbols(), example.derivation.dot());
        if symbols.len() > dot + 1 {
            symbols.pop_if(|last| *last == SymbolId::END);
        }
        dotted_text(self.grammar, &symbols, dot)
    }

    /// `1 + 1 • * 1`.
    pub fn text(&self, example: &Example) -> Option<String> {
        let sentence = example.sentence.as_ref()?;
        let spell = |&token: &SymbolId| self.analysis.spellings[token].as_str();
        let mut words = sentence.tokens.iter().map_vec(spell);
        words.insert(sentence.dot, "•");
        words.retain(|word| !word.is_empty());
        if !sentence.reaches_conflict {
            words.push("  (but an earlier choice takes the parser elsewhere)");
        }
        Some(words.join(" "))
    }

    /// The examples with their trees, as paragraphs.
    pub fn examples(&self, explanation: &Explanation) -> Vec<String> {
        let Some(examples @ [first, second]) = &explanation.examples else {
            return Vec::new();
        };
        let is_one = matches!(explanation.verdict, Verdict::Ambiguous(_));
        let trees = Derivation::focus([&first.derivation, &second.derivation], is_one);
        let titles = if explanation.has_shift() {
            ["Shift derivation", "Reduce derivation"]
        } else {
            ["First reduce derivation", "Second reduce derivation"]
        };
        let mut paragraphs = Vec::new();
        for side in 0..2 {
            if side == 0 || !is_one {
                let symbols = self.symbols(&examples[side]);
                let text = self
                    .text(&examples[side])
                    .filter(|text| !self.grammar.settings.is_textbook || *text != symbols)
                    .map(|text| format!("\nAs text: {text}"));
                paragraphs.push(format!("Example: {symbols}{}", text.unwrap_or_default()));
            }
            let drawing = draw(self.grammar, trees[side]).join("\n  ");
            paragraphs.push(format!("{}:\n  {drawing}", titles[side]));
        }
        paragraphs
    }

    /// What there is to say if the problem has no fix of its own. A hint was not tried.
    pub fn advice(&self, problem: &Problem) -> Option<String> {
        let representative = &problem.explanations[0];
        let name = |symbol| self.name_in(representative, symbol);
        let hint = match (&problem.remedy, problem.cause) {
            _ if self.grammar.settings.is_glr && !problem.is_expected => {
                let advice = "Input with two trees is an error, unless precedence, `%dprec` or `%merge` settles it. \
                    `%expect` and `%expect-rr` declare the conflicts that are meant.";
                return Some(advice.to_owned());
            }
            (Some(Remedy::Fix(_)), _) => return None,
            (Some(Remedy::Shared(other)), _) => {
                let other = self.conflicts(&self.analysis.problems[*other].explanations);
                return Some(format!("The fix for the other {other} removes this one too."));
            }
            _ if matches!(representative.verdict, Verdict::Artefact(_)) => return None,
            (_, Cause::SameBody(a, b)) if a != b => format!(
                "keep the body in one nonterminal in place of both `{}` and `{}`, and tell the cases apart in the rules that use it",
                name(a),
                name(b)
            ),
            _ if !problem.needs_lookahead() => return None,
            (_, Cause::MidRuleAction(_)) => {
                "the action could go past the point where the rules differ, or into an empty nonterminal that they share".to_owned()
            }
            (_, Cause::Marker(_)) => {
                "the rules could share their start, so that the attributes are passed in one place, or the value could be synthesized".to_owned()
            }
            (_, Cause::OptionalPart(part)) => {
                format!("a rule that is written twice, with `{}` and without it, needs no early choice", name(part))
            }
            _ => return None,
        };
        Some(format!("Hint (not tried): {hint}."))
    }

    /// The fix or the advice, for a report. It can have several lines.
    pub fn remedy(&self, problem: &Problem, sources: &Sources) -> Option<String> {
        match &problem.remedy {
            Some(Remedy::Fix(fix)) => Some(fix.shown(sources)),
            _ => self.advice(problem),
        }
    }
}
