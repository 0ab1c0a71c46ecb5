//! The sentences that diagnostics and reports share. Names in them are the user's own, in backquotes.

use super::causes::is_action;
use super::drawing::draw;
use super::{Analysis, Cause, Derivation, Example, Explanation};
use super::{Move, Problem, Remedy, Verdict};
use oxyacc_grammar::settings::Construction;
use oxyacc_grammar::{Grammar, Origin, Rule, RuleId, SymbolId};
use oxyacc_syntax::source::Sources;
use oxyacc_syntax::util::bits::BitSet;
use oxyacc_syntax::util::iter::{Gather, PushAll};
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
    pub fn item(&self, rule: RuleId, dot: usize) -> String {
        let (grammar, Rule { lhs, rhs, .. }) = (self.grammar, &self.grammar.rules[rule]);
        let (lhs, arrow) = (grammar.name(*lhs), grammar.settings.arrow());
        format!("{lhs}{arrow} {}", dotted_text(grammar, rhs, dot))
    }

    /// `shift/reduce conflict on '+' and '*' (2 alike)`.
    pub fn conflicts(&self, explanations: &[Explanation]) -> String {
        let (grammar, first) = (self.grammar, &explanations[0]);
        let mut others = BitSet::new(grammar.token_count());
        for it in explanations {
            others.insert(it.token.index());
        }
        others.remove(first.token.index());
        let mut text = format!(
            "{} conflict on {}",
            first.kind().name(),
            grammar.name(first.token)
        );
        let (mut named, mut left) = (1, others.len());
        for token in others.iter() {
            if named == MOST_NAMED && left > 1 {
                text += &format!(" and {left} more");
                break;
            }
            text += if left == 1 { " and " } else { ", " };
            text += grammar.name(SymbolId::new(token));
            (named, left) = (named + 1, left - 1);
        }
        match explanations.len() {
            1 => text,
            count => format!("{text} ({count} alike)"),
        }
    }

    pub fn cause(&self, problem: &Problem) -> String {
        let (grammar, first) = (self.grammar, &problem.explanations[0]);
        let (symbol, other) = problem.cause.symbols();
        let (name, other) = (self.name_in(first, symbol), self.name_in(first, other));
        let (preferred, reduced) = (first.rule(grammar, 0).lhs, first.rule(grammar, 1).lhs);
        let (a, b) = (self.name_in(first, preferred), self.name_in(first, reduced));
        let (token, is_ambiguous) = (grammar.name(first.token), first.verdict.is_ambiguous());
        match problem.cause {
            Cause::Operators(_) if is_ambiguous => {
                format!("missing precedence: nothing says how the operators of `{name}` group")
            }
            Cause::DanglingEnd(_) if is_ambiguous => {
                format!("dangling {token}: it can belong to an inner or an outer `{name}`")
            }
            Cause::MidRuleAction(_) if grammar.nonterminal(symbol).origin == Origin::Written => {
                format!(
                    "`{name}` is always empty, so like a mid-rule action it has to be reduced before the parser can know that it is in the right rule"
                )
            }
            Cause::MidRuleAction(_) => format!(
                "the mid-rule action `{name}` has to run before the parser can know that it is in the action's rule"
            ),
            Cause::Marker(_) => format!(
                "the marker `{name}` has to compute inherited attributes before the parser can know that they are needed"
            ),
            Cause::OptionalPart(_) => format!(
                "`{name}` is optional, and the parser cannot tell yet whether it was left out here"
            ),
            Cause::SameBody(a, b) if a == b => format!("two rules of `{name}` have the same body"),
            Cause::SameBody(..) => format!("rules of `{name}` and `{other}` have the same body"),
            Cause::Overlap(_) if a == b => format!("two rules of `{a}` can end at the same place"),
            Cause::Overlap(_) => format!("both `{a}` and `{b}` can end at the same place"),
            _ if reduced == symbol => format!("`{name}` can end here or go on"),
            _ => format!("`{b}` can end here, or `{name}` can go on"),
        }
    }

    /// A helper of one of the moves is called as the user wrote it.
    fn name_in<'e>(&'e self, explanation: &'e Explanation, symbol: SymbolId) -> &'e str {
        for &side in &[1, 0] {
            if let Some(usage) = &explanation.uses[side]
                && explanation.rule(self.grammar, side).lhs == symbol
            {
                return &usage.text;
            }
        }
        self.grammar.name(symbol)
    }

    /// What a move does, to stand beside its rule.
    pub fn action(&self, explanation: &Explanation, side: usize) -> String {
        let (grammar, action) = (self.grammar, explanation.moves[side]);
        let (rule, token) = (
            explanation.rule(grammar, side),
            grammar.name(explanation.token),
        );
        let lhs = match &explanation.uses[side] {
            Some(usage) => &usage.text,
            None => grammar.name(rule.lhs),
        };
        let which = |what: &str| format!("reduce `{lhs}`, which {what}");
        match (action, grammar.nonterminal(rule.lhs).origin) {
            (Move::Shift { .. }, Origin::Expansion) => format!("shift {token} as part of `{lhs}`"),
            (Move::Shift { rule, dot }, _) => format!("shift in `{}`", self.item(rule, dot)),
            (_, Origin::MidRuleAction) => which("runs this mid-rule action"),
            (_, Origin::Marker) => which("computes these inherited attributes"),
            _ if is_action(grammar, rule.lhs) => which("stands here as a mid-rule action"),
            (_, Origin::Expansion) if rule.rhs.is_empty() => format!("reduce nothing to `{lhs}`"),
            (_, Origin::Expansion) => format!("reduce what was read to `{lhs}`"),
            _ => format!("reduce `{}`", rule_text(grammar, action.rule())),
        }
    }

    /// What the parser does, the verdict, and the examples with their trees.
    pub fn add_paragraphs(&self, explanation: &Explanation, paragraphs: &mut Vec<String>) {
        paragraphs.push_all(self.winner(explanation));
        paragraphs.push_all(self.verdict(explanation));
        self.add_examples(explanation, paragraphs);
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
            _ => format!("`{}` is never reduced", rule_text(self.grammar, id)),
        }
    }

    pub fn verdict(&self, explanation: &Explanation) -> Option<String> {
        let token = self.grammar.name(explanation.token);
        Some(match explanation.verdict {
            Verdict::NotSearched => return None,
            Verdict::Ambiguous(root) if self.grammar.nonterminal(root).origin == Origin::Accept => {
                "The grammar is ambiguous: this input has two trees.".to_owned()
            }
            Verdict::Ambiguous(root) => {
                format!("The grammar is ambiguous: this input has two trees for `{}`.", self.grammar.name(root))
            }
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
        let (mut symbols, dot) = example.derivation.form();
        if symbols.len() > dot + 1 && matches!(symbols[..], [.., SymbolId::END]) {
            symbols.pop();
        }
        dotted_text(self.grammar, &symbols, dot)
    }

    /// `1 + 1 • * 1`.
    pub fn text(&self, example: &Example) -> Option<String> {
        let sentence = example.sentence.as_ref()?;
        let mut words = (sentence.tokens.iter()).map_vec(|&it| &*self.analysis.spellings[it]);
        words.insert(sentence.dot, "•");
        words.retain(|word| !word.is_empty());
        if !sentence.reaches_conflict {
            words.push("  (but an earlier choice takes the parser elsewhere)");
        }
        Some(words.join(" "))
    }

    pub(super) fn add_examples(&self, explanation: &Explanation, paragraphs: &mut Vec<String>) {
        let Some(examples @ [first, second]) = &explanation.examples else {
            return;
        };
        let is_one = matches!(explanation.verdict, Verdict::Ambiguous(_));
        let trees = Derivation::focus([&first.derivation, &second.derivation], is_one);
        let titles = match explanation.has_shift() {
            true => ["Shift", "Reduce"],
            false => ["First reduce", "Second reduce"],
        };
        for side in 0..2 {
            if side == 0 || !is_one {
                paragraphs.push(self.example(&examples[side]));
            }
            let drawing = draw(self.grammar, trees[side]).join("\n  ");
            paragraphs.push(format!("{} derivation:\n  {drawing}", titles[side]));
        }
    }

    fn example(&self, example: &Example) -> String {
        match (&self.symbols(example), &self.text(example)) {
            (symbols, Some(text)) if !self.grammar.settings.is_textbook || text != symbols => {
                format!("Example: {symbols}\nAs text: {text}")
            }
            (symbols, _) => format!("Example: {symbols}"),
        }
    }

    /// What there is to say if the problem has no fix of its own. A hint was not tried.
    pub fn advice(&self, problem: &Problem) -> Option<String> {
        let representative = &problem.explanations[0];
        let (a, b) = problem.cause.symbols();
        let (name, other) = (
            self.name_in(representative, a),
            self.name_in(representative, b),
        );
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
            (_, Cause::SameBody(..)) if a != b => format!(
                "keep the body in one nonterminal in place of both `{name}` and `{other}`, and tell the cases apart in the rules that use it"
            ),
            _ if !problem.needs_lookahead() => return None,
            (_, Cause::MidRuleAction(_)) => {
                "the action could go past the point where the rules differ, or into an empty nonterminal that they share".to_owned()
            }
            (_, Cause::Marker(_)) => {
                "the rules could share their start, so that the attributes are passed in one place, or the value could be synthesized".to_owned()
            }
            (_, Cause::OptionalPart(_)) => {
                format!("a rule that is written twice, with `{name}` and without it, needs no early choice")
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
