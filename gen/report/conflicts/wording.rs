//! The sentences that diagnostics and reports share. Names in them are the user's own, in backquotes.

use super::drawing::draw;
use super::{Analysis, Cause, Declarations, Derivation, Example, Explanation};
use super::{Fix, Level, Move, Problem, Verdict};
use oxyacc_grammar::settings::Construction;
use oxyacc_grammar::{Associativity, Grammar, Origin, Rule, RuleId, SymbolId};
use oxyacc_syntax::util::order::Order;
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

fn construction_name(construction: Construction) -> &'static str {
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
                "{}: {}",
                self.grammar.name(*lhs),
                dotted_text(self.grammar, rhs, dot)
            ),
            None => rule_text(self.grammar, rule),
        }
    }

    /// `2 shift/reduce conflicts on '+' and '*'`.
    pub fn conflicts(&self, explanations: &[Explanation]) -> String {
        let mut tokens: Vec<SymbolId> = explanations.iter().map(|it| it.token).collect();
        tokens.order_by_key(|&token| (token != explanations[0].token, token));
        tokens.dedup();
        let tokens = listed((tokens.iter().map(|&it| self.grammar.name(it).to_owned())).collect());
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
        let name = |symbol| self.grammar.name(symbol);
        let representative = &problem.explanations[0];
        let token = name(representative.token);
        let is_ambiguous = matches!(representative.verdict, Verdict::Ambiguous(_));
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

    /// What a move does, to stand beside its rule.
    pub fn action(&self, action: Move, token: SymbolId) -> String {
        let grammar = self.grammar;
        let rule = &grammar.rules[action.rule()];
        let lhs = grammar.name(rule.lhs);
        match (action, grammar.nonterminal(rule.lhs).origin) {
            (Move::Shift { .. }, Origin::Expansion) => {
                format!("shift {} as part of `{lhs}`", grammar.name(token))
            }
            (Move::Shift { rule, dot }, _) => format!("shift in `{}`", self.rule(rule, Some(dot))),
            (_, Origin::MidRuleAction) => {
                format!("reduce `{lhs}`, which runs this mid-rule action")
            }
            (_, Origin::Marker) => {
                format!("reduce `{lhs}`, which computes these inherited attributes")
            }
            (_, Origin::Expansion) if rule.rhs.is_empty() => format!("reduce nothing to `{lhs}`"),
            (_, Origin::Expansion) => format!("reduce what was read to `{lhs}`"),
            _ => format!("reduce `{}`", self.rule(action.rule(), None)),
        }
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
        let mut words: Vec<&str> = sentence.tokens.iter().map(spell).collect();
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
                let text = self
                    .text(&examples[side])
                    .map(|text| format!("\nAs text: {text}"));
                let symbols = self.symbols(&examples[side]);
                paragraphs.push(format!("Example: {symbols}{}", text.unwrap_or_default()));
            }
            let drawing = draw(self.grammar, trees[side]).join("\n  ");
            paragraphs.push(format!("{}:\n  {drawing}", titles[side]));
        }
        paragraphs
    }

    /// It can have several lines.
    pub fn fix(&self, fix: &Fix) -> String {
        let name = |&symbol| self.grammar.name(symbol);
        match fix {
            Fix::Precedence(declarations) => self.declarations(declarations),
            Fix::Construction(cure) => {
                format!("Fix: `%define lr.type {}`", construction_name(*cure))
            }
            Fix::MoveAction(_) => {
                "Fix: move the action to the right, past the point where the rules differ, \
                 or put it in an empty nonterminal that the rules share."
                    .to_owned()
            }
            Fix::AvoidMarker(_) => {
                "Fix: factor the common start out of the rules, so that the attributes \
                 are passed in one place, or compute the value as a synthesized attribute."
                    .to_owned()
            }
            Fix::SpellOut(part) => format!(
                "Fix: in place of `{}`, write its rule twice: with the optional part and without it.",
                name(part)
            ),
            Fix::Merge(a, b) => format!(
                "Fix: keep the body in one nonterminal in place of both `{}` and `{}`, and tell the cases apart in the rules that use it.",
                name(a),
                name(b)
            ),
            Fix::Remove(rule) => format!("Fix: remove the second `{}`.", self.rule(*rule, None)),
        }
    }

    fn declarations(&self, fix: &Declarations) -> String {
        let mut text = if fix.keeps_tables {
            "Fix, if shifting is what you mean (the tables stay the same):".to_owned()
        } else {
            "Fix (later lines bind tighter; order them as your language does):".to_owned()
        };
        let has_others = self.grammar.precedence.iter().any(Option::is_some);
        for (levels, place) in [(&fix.loosest, "before"), (&fix.tightest, "after")] {
            for level in levels {
                text += &format!("\n  {}", self.level(level, &fix.new_name));
                if has_others {
                    text += &format!("  // {place} the present precedence lines");
                }
            }
        }
        for &token in &fix.made_left {
            text += &format!(
                "\n  change the `%precedence` of {} to `%left`",
                self.grammar.name(token)
            );
        }
        for &rule in &fix.marked {
            text += &format!("\n  {} %prec {}", self.rule(rule, None), fix.new_name);
        }
        let removed = counted(fix.removed, "conflict");
        text + &format!("\nRebuilt with this, the tables lose {removed}.")
    }

    fn level(&self, level: &Level, new_name: &str) -> String {
        let directive = match level.associativity {
            Associativity::Left => "%left",
            Associativity::Right => "%right",
            Associativity::Nonassoc => "%nonassoc",
            Associativity::Unspecified => "%precedence",
        };
        let names = level.tokens.iter().map(|&token| match token {
            Level::NEW_NAME => new_name,
            _ => self.grammar.name(token),
        });
        format!("{directive} {}", names.collect::<Vec<_>>().join(" "))
    }
}
