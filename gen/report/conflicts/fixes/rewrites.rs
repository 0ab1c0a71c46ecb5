//! Proposes edits that keep the grammar's trees, and let the parser choose later or better.
//!
//! Only rustc can judge the user's code, so an edit keeps the type of each value that is used, and
//! is not proposed where it could change what a `$` stands for.

use super::{Finder, Proposal};
use crate::conflicts::causes::is_action;
use crate::conflicts::wording::construction_name;
use crate::conflicts::{Move, Problem};
use oxyacc_grammar::model::{Reference, RuleIndex, Symbol, Target, Term, UseIndex};
use oxyacc_grammar::settings::Construction;
use oxyacc_grammar::{Origin, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::Edit;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::yacc::syntax::{ItemKind, TokenKind};
use oxyacc_tables::names::rule_text;

/// Inlining may add so many rules.
const MOST_ADDED_RULES: usize = 300;
/// Standard rules that can be empty, each with what remains of it if it is not.
const EMPTY_LISTS: [(&str, &str); 3] = [
    ("list", "nonempty_list"),
    ("separated_list", "separated_nonempty_list"),
    (
        "separated_trailing_list",
        "separated_nonempty_trailing_list",
    ),
];

impl Proposal {
    pub(super) fn add(&mut self, edit: Edit) {
        if !self.edits.contains(&edit) {
            self.edits.push(edit);
        }
    }

    /// Adds `verb what` to the title, or `and what` if that has a verb.
    fn mention(&mut self, verb: &str, what: &str) {
        let start = if self.title.is_empty() { verb } else { " and" };
        self.title += &format!("{start} {what}");
    }
}

impl Finder<'_> {
    pub(super) fn change_construction(
        &self,
        to: Construction,
        proposal: &mut Proposal,
    ) -> Option<()> {
        let line = format!("%define lr.type {}", construction_name(to));
        let mut edit = self.written.declare(&line);
        for item in self.written.model.syntax.items() {
            if matches!(&item.kind, ItemKind::Define(it) if it.name == "lr.type") {
                edit = Some(Edit::replace(item.place, &line));
            }
        }
        proposal.title = format!("declare `{line}`");
        proposal.add(edit?);
        Some(())
    }

    /// Takes out alternatives that repeat an earlier one, each with the `|` before it.
    pub(super) fn remove_repeated(&self, problem: &Problem, proposal: &mut Proposal) -> Option<()> {
        let model = self.written.model;
        for explanation in &problem.explanations {
            let id = explanation.moves[1].rule();
            let source = self.grammar.rules[id].source.as_ref()?;
            let rule = &model.rules[source.rule];
            if proposal.removed.contains(&source.rule) {
                continue;
            }
            // With inlined symbols, the alternative stands for other rules too.
            if !source.inlined.is_empty() || self.is_parameterized(source.rule) {
                return None;
            }
            let item = model.syntax.items().nth(rule.item)?;
            let file = (model.syntax.files.iter()).find(|it| it.id == item.place.file)?;
            let end = rule.extent.start;
            let mut before = file.tokens_in(Place { end, ..item.place }).iter();
            proposal.add(
                match (
                    before.rfind(|it| matches!(it.kind, TokenKind::Mark('|' | ':' | '('))),
                    &item.kind,
                ) {
                    (Some(bar), _) if bar.kind == TokenKind::Mark('|') => {
                        Edit::replace(bar.place.through(rule.extent), "")
                    }
                    (_, ItemKind::Rules(it))
                        if it.alternatives.len() == 1 && rule.group.is_none() && !it.is_inline =>
                    {
                        Edit::replace(item.place, "")
                    }
                    _ => return None,
                },
            );
            proposal.removed.push(source.rule);
            proposal.mention(
                "remove",
                &format!("the second `{}`", rule_text(self.grammar, id)),
            );
        }
        Some(())
    }

    /// An edit of such a rule would change its other instances too. Standard rules are among them.
    fn is_parameterized(&self, rule: RuleIndex) -> bool {
        let model = self.written.model;
        !model.symbols[model.rules[rule].lhs].parameters.is_empty()
    }

    /// The rules in the problem's states that have `symbol` next, each with its position there.
    pub(super) fn holders(&self, problem: &Problem, symbol: SymbolId) -> Vec<(RuleId, usize)> {
        let (items, mut holders, mut last) = (self.space.items, Vec::new(), None);
        for explanation in &problem.explanations {
            if last.replace(explanation.state) != Some(explanation.state) {
                for item in self.resolved.closure(self.grammar, explanation.state) {
                    let holder = (items.rule(item), items.dot(item));
                    if items.next(item) == Some(symbol) && !holders.contains(&holder) {
                        holders.push(holder);
                    }
                }
            }
        }
        holders
    }

    /// The nonterminals that the problem's conflicts reduce.
    fn reduced(&self, problem: &Problem) -> Vec<SymbolId> {
        let mut symbols = Vec::new();
        for explanation in &problem.explanations {
            for action in explanation.moves {
                let lhs = self.grammar.rules[action.rule()].lhs;
                if matches!(action, Move::Reduce(_)) && !symbols.contains(&lhs) {
                    symbols.push(lhs);
                }
            }
        }
        symbols
    }

    /// Inlines what has to be reduced too early.
    pub(super) fn put_off_reductions(
        &self,
        problem: &Problem,
        proposal: &mut Proposal,
    ) -> Option<()> {
        let grammar = self.grammar;
        for symbol in self.reduced(problem) {
            let mut uses = Vec::new();
            for (rule, at) in self.holders(problem, symbol) {
                uses.push(grammar.rules[rule].source.as_ref()?.uses[at]);
            }
            if uses.is_empty() {
                uses.push(grammar.nonterminal(symbol).made_by.unwrap_or_default());
            }
            for usage in uses {
                self.inline(symbol, usage, proposal)?;
            }
        }
        Some(())
    }

    /// Inlines a nonterminal of the user's everywhere, and a helper at one use.
    pub(super) fn inline(
        &self,
        symbol: SymbolId,
        usage: UseIndex,
        proposal: &mut Proposal,
    ) -> Option<()> {
        let (grammar, model) = (self.grammar, self.written.model);
        let (nonterminal, is_new) = (
            grammar.nonterminal(symbol),
            !proposal.inlined.contains(&symbol),
        );
        let definition = grammar.definitions[symbol].map(|it| &model.symbols[it]);
        if is_new {
            proposal.inlined.push(symbol);
            proposal.mention("inline", &format!("`{}`", nonterminal.name));
            self.has_room_to_inline(&proposal.inlined).then_some(())?;
        }
        match definition {
            Some(it) if !it.is_standard => proposal.add(Edit::before(it.place, "%inline ")),
            _ if nonterminal.origin == Origin::Expansion => self.inline_helper(usage, proposal)?,
            _ => return None,
        }
        let has_action = |rule: RuleIndex| {
            model.rules[rule]
                .action
                .as_ref()
                .is_some_and(|it| !it.is_supplied)
        };
        let mut is_delayed = false;
        for &rule in &nonterminal.rules {
            let source = grammar.rules[rule].source.as_ref()?;
            is_delayed |=
                has_action(source.rule) || source.inlined.iter().any(|it| has_action(it.1));
        }
        if is_new && is_delayed {
            let name = &nonterminal.name;
            proposal.effects +=
                &format!("\nThe actions of `{name}` then run later: when the rule around it ends.");
        }
        Some(())
    }

    /// Whether no symbol holds itself, and the rules that hold them do not multiply too much.
    fn has_room_to_inline(&self, symbols: &[SymbolId]) -> bool {
        let mut added = 0usize;
        for rule in &self.grammar.rules {
            let mut variants = 1usize;
            for symbol in rule.rhs.iter().filter(|it| symbols.contains(it)) {
                if *symbol == rule.lhs {
                    return false;
                }
                variants = variants.saturating_mul(self.grammar.nonterminal(*symbol).rules.len());
            }
            added = added.saturating_add(variants - 1);
        }
        added <= MOST_ADDED_RULES
    }

    /// The `$` and `@` in a rule that refer to its members, each with the member's index.
    fn references(&self, rule: RuleIndex) -> Vec<(usize, &Reference)> {
        let mut references = Vec::new();
        for action in self.written.model.actions_of(rule) {
            for reference in &action.references {
                if let (Target::Member(member), false) = (reference.target, action.is_supplied) {
                    references.push((member, reference));
                }
            }
        }
        references
    }

    fn inline_helper(&self, index: UseIndex, proposal: &mut Proposal) -> Option<()> {
        let (model, sources) = (self.written.model, self.written.sources);
        let (usage, place) = (&model.uses[index], model.uses[index].place);
        let (rule, item) = (
            &model.rules[usage.rule],
            model.syntax.items().nth(model.rules[usage.rule].item)?,
        );
        let member = rule.members.iter().position(|&it| it == index)?;
        let is_shadowed = |it: &Symbol| {
            !it.is_standard && (it.name == "ioption" || it.name.ends_with("nonempty_list"))
        };
        if self.is_parameterized(usage.rule) || model.symbols.iter().any(is_shadowed) {
            return None;
        }
        // A rule with no value in its action passes on its first, and a group may pass on any.
        let mut is_used = rule.group.is_some()
            || member == 0 && usage.value_type == model.symbols[rule.lhs].value_type;
        let mut label = String::new();
        for (_, reference) in self
            .references(usage.rule)
            .iter()
            .filter(|it| it.0 == member)
        {
            is_used |= !reference.is_span;
            let name = reference.spelling[1..].trim_matches(['[', ']']);
            if usage.label.is_none() && name.parse::<usize>().is_err() {
                label = format!("[{name}]");
            }
        }
        let text = sources.text(place);
        let (is_list, inner) = match usage.term {
            Term::Repeat(operand, '?', _) => {
                (false, sources.text(model.uses[operand].place).to_owned())
            }
            Term::Repeat(operand, '*', _) => (
                true,
                format!("{}+", sources.text(model.uses[operand].place)),
            ),
            Term::Instance(..) => match text.split_once('(')? {
                ("option", rest) => (false, rest.strip_suffix(')')?.to_owned()),
                (name, rest) => (
                    true,
                    format!("{}({rest}", EMPTY_LISTS.iter().find(|it| it.0 == name)?.1),
                ),
            },
            Term::Group(None, _) if !is_used && !text.contains('$') => {
                let name = self.new_name("operator", proposal);
                let alternatives = text.strip_prefix('(')?.strip_suffix(')')?;
                proposal.add(
                    self.written
                        .line_after(item.place, &format!("%inline {name}: {alternatives} ;")),
                );
                proposal.add(Edit::replace(place, name));
                return Some(());
            }
            _ => return None,
        };
        let mut name = "ioption".to_owned();
        if is_list && is_used {
            // A first `<...>` would change what all the values of the grammar are.
            (!model.is_untyped).then_some(())?;
            name = self.new_name("or_empty", proposal);
            let rules =
                format!("%inline {name}(X): %empty {{ Default::default() }} | X {{ $1 }} ;");
            proposal.add(self.written.declare(&format!("%type <X> {name}(X)"))?);
            proposal.add(self.written.line_after(item.place, &rules));
        }
        let new = Edit::replace(place, format!("{name}({inner}){label}"));
        if !proposal.edits.iter().any(|it| it.place == place) {
            proposal.add(new);
        }
        Some(())
    }

    /// Moves the problem's actions to the right, past what their rule shares with the shifting one
    /// and `further` symbols more.
    pub(super) fn move_actions(
        &self,
        problem: &Problem,
        further: usize,
        proposal: &mut Proposal,
    ) -> Option<()> {
        let (grammar, model, mut moved) = (self.grammar, self.written.model, Vec::new());
        // What `$0` stands for depends on where everything is.
        for rule in RuleIndex::all(model.rules.len()) {
            for action in model.actions_of(rule) {
                if (action.references.iter()).any(|it| matches!(it.target, Target::Below(_))) {
                    return None;
                }
            }
        }
        let rival = match problem.explanations[0].moves[0] {
            Move::Shift { rule, dot } => &grammar.rules[rule].rhs[dot..],
            Move::Reduce(_) => &[],
        };
        for symbol in self.reduced(problem) {
            if !is_action(grammar, symbol) {
                continue;
            }
            // Inlining can have made copies of a mid-rule action.
            let made_by = grammar.nonterminal(symbol).made_by;
            for other in grammar.nonterminal_ids() {
                if other == symbol
                    || made_by.is_some() && grammar.nonterminal(other).made_by == made_by
                {
                    proposal.moved.push(other);
                }
            }
            for (rule, at) in self.holders(problem, symbol) {
                let (rule, mut shared) = (&grammar.rules[rule], 0);
                while shared < rival.len() && rule.rhs.get(at + 1 + shared) == Some(&rival[shared])
                {
                    shared += 1;
                }
                let usage = rule.source.as_ref()?.uses[at];
                if !moved.contains(&usage) {
                    moved.push(usage);
                    self.move_member(usage, shared.max(1) + further, proposal)?;
                }
            }
        }
        Some(()).filter(|()| !moved.is_empty())
    }

    fn move_member(&self, index: UseIndex, distance: usize, proposal: &mut Proposal) -> Option<()> {
        let (model, sources) = (self.written.model, self.written.sources);
        let (usage, rule) = (&model.uses[index], &model.rules[model.uses[index].rule]);
        let from = rule.members.iter().position(|&it| it == index)?;
        let passed = rule.members.get(from + 1..=from + distance)?;
        let written_action = rule.action.as_ref().filter(|it| !it.is_supplied);
        let has_value = rule.group.is_some() || model.symbols[rule.lhs].value_type.is_some();
        let passes_first_value = from == 0 && written_action.is_none_or(|it| it.sets_no_value());
        let is_last = from + distance + 1 == rule.members.len() && written_action.is_none();
        let is_code = |&it: &UseIndex| {
            model.uses[it].with.is_some() || matches!(model.uses[it].term, Term::MidRuleAction(_))
        };
        if has_value && !model.is_untyped && (passes_first_value || is_last)
            || usage.with.is_some()
            || rule.where_clause.is_some()
            || self.is_parameterized(usage.rule)
            || passed.iter().any(is_code)
        {
            return None;
        }
        let (own, last) = (self.extent(index), self.extent(passed[distance - 1]));
        let sets_value = |&it: &RuleIndex| {
            model.rules[it]
                .action
                .as_ref()
                .is_some_and(|it| !it.sets_no_value())
        };
        let gives_value = match &usage.term {
            Term::Symbol(symbol) => model.symbols[*symbol].rules.iter().any(sets_value),
            _ => usage.value_type.is_some(),
        };
        let first = &model.uses[passed[0]];
        let end = first.place.start;
        let is_blank = sources
            .text(Place {
                start: own.end,
                end,
                ..own
            })
            .trim()
            .is_empty();
        proposal.add(Edit::replace(
            if is_blank { Place { end, ..own } } else { own },
            "",
        ));
        let is_named = !matches!(usage.term, Term::MidRuleAction(_));
        let ending = if is_last && !is_named { " {}" } else { "" };
        proposal.add(Edit::after(last, format!(" {}{ending}", sources.text(own))));
        for (member, reference) in self.references(usage.rule) {
            let (digits, end) = (&reference.spelling[1..], reference.place.end);
            if (from..=from + distance).contains(&member) && digits.parse::<usize>().is_ok() {
                let start = end - digits.len() as u32;
                let number = if member == from {
                    from + distance + 1
                } else {
                    member
                };
                proposal.add(Edit::replace(
                    Place { start, end, ..own },
                    number.to_string(),
                ));
            }
        }
        let what = match is_named {
            true => format!("`{}`", sources.text(usage.place)),
            false => "the action".to_owned(),
        };
        let passed = sources.text(Place { start: end, ..last });
        proposal.mention("move", &format!("{what} past `{passed}`"));
        let later = format!("\nThe action then runs later: after `{passed}` is read.");
        if !proposal.effects.contains(&later) {
            proposal.effects += &later;
        }
        if passes_first_value && (first.value_type.is_some() || gives_value) {
            let first = sources.text(first.place);
            proposal.effects +=
                &format!("\nThe rule's value is its `$1`, which is then that of `{first}`.");
        }
        Some(())
    }

    /// The place of a member, with its `[name]`.
    fn extent(&self, index: UseIndex) -> Place {
        let usage = &self.written.model.uses[index];
        let Some(label) = &usage.label else {
            return usage.place;
        };
        let rest = &self.written.sources.files[label.place.file].text[label.place.end as usize..];
        let end = label.place.end + rest.find(']').map_or(0, |at| at as u32 + 1);
        Place { end, ..usage.place }
    }
}
