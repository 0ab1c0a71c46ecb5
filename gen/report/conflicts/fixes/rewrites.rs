//! Proposes edits that keep the grammar's trees, and let the parser choose later or better.
//!
//! Only rustc can judge the user's code, so an edit keeps the type of each value that is used, and
//! is not proposed where it could change what a `$` stands for.

use super::{Finder, Proposal};
use crate::conflicts::causes::is_action;
use crate::conflicts::wording::construction_name;
use crate::conflicts::{Move, Problem};
use oxyacc_grammar::model::{
    Action, Reference, Rule, RuleIndex, Symbol, Target, Term, Use, UseIndex,
};
use oxyacc_grammar::settings::Construction;
use oxyacc_grammar::{Origin, RuleId, SymbolId};
use oxyacc_syntax::diagnostic::Edit;
use oxyacc_syntax::source::Place;
use oxyacc_syntax::spec::yacc::syntax::{ItemKind, TokenKind};
use oxyacc_syntax::util::iter::{Gather, PushAll};
use oxyacc_tables::names::rule_text;

/// Inlining may add so many rules.
const MOST_ADDED_RULES: usize = 300;

/// For a standard list that can be empty, how a use of it starts that cannot.
fn nonempty(list: &str) -> Option<&'static str> {
    match list {
        "list" => Some("nonempty_list("),
        "separated_list" => Some("separated_nonempty_list("),
        "separated_trailing_list" => Some("separated_nonempty_trailing_list("),
        _ => None,
    }
}

/// A rule's last action, unless that was supplied for it.
pub fn written_action(rule: &Rule) -> Option<&Action> {
    rule.action.as_ref().filter(|it| !it.is_supplied)
}

impl Proposal {
    pub fn add(&mut self, edit: Edit) {
        if !self.edits.contains(&edit) {
            self.edits.push(edit);
        }
    }

    pub fn replace(&mut self, place: Place, text: &str) {
        self.add(Edit::replace(place, text));
    }

    /// Adds `verb what` to the title, or `and what` if that has a verb.
    fn mention(&mut self, verb: &str, what: &str) {
        let start = if self.title.is_empty() { verb } else { " and" };
        self.title += &format!("{start} {what}");
    }
}

impl Finder<'_> {
    pub fn change_construction(&self, to: Construction, proposal: &mut Proposal) -> Option<()> {
        let line = format!("%define lr.type {}", construction_name(to));
        let is_type = |it: &_| matches!(it, ItemKind::Define(it) if it.name == "lr.type");
        proposal.add(self.written.redeclare(&line, is_type)?);
        proposal.title = format!("declare `{line}`");
        Some(())
    }

    /// Takes out alternatives that repeat an earlier one, each with the `|` before it.
    pub fn remove_repeated(&self, problem: &Problem, proposal: &mut Proposal) -> Option<()> {
        for explanation in &problem.explanations {
            let id = explanation.moves[1].rule();
            let source = self.grammar.rules[id].source.as_ref()?;
            let rule = self.rule(source.rule);
            if proposal.removed.contains(&source.rule) {
                continue;
            }
            // With inlined symbols, the alternative stands for other rules too.
            if !source.inlined.is_empty() || self.is_parameterized(rule) {
                return None;
            }
            proposal.replace(self.with_bar(rule)?, "");
            proposal.removed.push(source.rule);
            let text = rule_text(self.grammar, id);
            proposal.mention("remove", &format!("the second `{text}`"));
        }
        Some(())
    }

    /// The place of an alternative and the `|` before it, or of the whole item if it is alone there.
    fn with_bar(&self, rule: &Rule) -> Option<Place> {
        let (item, end) = (self.written.item_of(rule), rule.extent.start);
        let files = &self.written.model.syntax.files;
        let file = files.iter().find(|it| it.id == item.place.file)?;
        let mut before = file.tokens_in(Place { end, ..item.place }).iter();
        let mark = before.rfind(|it| matches!(it.kind, TokenKind::Mark('|' | ':' | '(')));
        match (mark, &item.kind) {
            (Some(bar), _) if matches!(bar.kind, TokenKind::Mark('|')) => {
                Some(bar.place.through(rule.extent))
            }
            (_, ItemKind::Rules(it)) if it.alternatives.len() == 1 && !it.is_inline => {
                rule.group.is_none().then_some(item.place)
            }
            _ => None,
        }
    }

    fn rule(&self, index: RuleIndex) -> &Rule {
        &self.written.model.rules[index]
    }

    fn usage(&self, index: UseIndex) -> &Use {
        &self.written.model.uses[index]
    }

    fn lhs(&self, rule: &Rule) -> &Symbol {
        &self.written.model.symbols[rule.lhs]
    }

    fn text(&self, index: UseIndex) -> &str {
        self.written.sources.text(self.usage(index).place)
    }

    /// The use that a rule has its symbol at a position from.
    pub fn use_at(&self, rule: RuleId, position: usize) -> Option<UseIndex> {
        Some(self.grammar.rules[rule].source.as_ref()?.uses[position])
    }

    /// The rule that has a use as a member, and its position there, if the rule may be edited.
    fn member(&self, index: UseIndex) -> Option<(&Rule, usize)> {
        let rule = self.rule(self.usage(index).rule);
        let position = rule.members.iter().position(|&it| it == index)?;
        (!self.is_parameterized(rule)).then_some((rule, position))
    }

    /// An edit of such a rule would change its other instances too. Standard rules are among them.
    fn is_parameterized(&self, rule: &Rule) -> bool {
        !self.lhs(rule).parameters.is_empty()
    }

    /// The rules in the problem's states that have `symbol` next, each with its position there.
    pub fn holders(&self, problem: &Problem, symbol: SymbolId) -> Vec<(RuleId, usize)> {
        let (mut holders, mut last) = (Vec::new(), None);
        for it in &problem.explanations {
            if last.replace(it.state) != Some(it.state) {
                self.space.add_holders(it.state, symbol, &mut holders);
            }
        }
        holders
    }

    /// The nonterminals that the problem's conflicts reduce.
    fn reduced(&self, problem: &Problem) -> Vec<SymbolId> {
        let mut symbols = Vec::new();
        for explanation in &problem.explanations {
            for side in usize::from(explanation.has_shift())..2 {
                let lhs = explanation.rule(self.grammar, side).lhs;
                if !symbols.contains(&lhs) {
                    symbols.push(lhs);
                }
            }
        }
        symbols
    }

    /// Inlines what has to be reduced too early.
    pub fn put_off_reductions(&self, problem: &Problem, proposal: &mut Proposal) -> Option<()> {
        for &symbol in &self.reduced(problem) {
            let holders = &self.holders(problem, symbol);
            if holders.is_empty() {
                let made_by = self.grammar.nonterminal(symbol).made_by;
                self.inline(symbol, made_by.unwrap_or_default(), proposal)?;
            }
            for &(rule, at) in holders {
                self.inline(symbol, self.use_at(rule, at)?, proposal)?;
            }
        }
        Some(())
    }

    /// Inlines a nonterminal of the user's everywhere, and a helper at one use.
    pub fn inline(&self, symbol: SymbolId, usage: UseIndex, proposal: &mut Proposal) -> Option<()> {
        let (grammar, model) = (self.grammar, self.written.model);
        let nonterminal = grammar.nonterminal(symbol);
        let (name, is_new) = (&nonterminal.name, !proposal.inlined.contains(&symbol));
        if is_new {
            proposal.inlined.push(symbol);
            proposal.mention("inline", &format!("`{name}`"));
            self.has_room_to_inline(&proposal.inlined).then_some(())?;
        }
        match grammar.definitions[symbol].map(|it| &model.symbols[it]) {
            Some(it) if !it.is_standard => proposal.add(Edit::before(it.place, "%inline ")),
            _ if nonterminal.origin == Origin::Expansion => self.inline_helper(usage, proposal)?,
            _ => return None,
        }
        let has_action = |rule| written_action(self.rule(rule)).is_some();
        let mut is_delayed = false;
        for &rule in &nonterminal.rules {
            let source = grammar.rules[rule].source.as_ref()?;
            is_delayed |=
                has_action(source.rule) || source.inlined.iter().any(|it| has_action(it.1));
        }
        if is_new && is_delayed {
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

    /// The `$` and `@` in the user's code of a rule.
    fn references(&self, rule: RuleIndex) -> Vec<&Reference> {
        let mut references = Vec::new();
        for &action in &self.written.model.actions_of(rule) {
            if !action.is_supplied {
                references.push_all(&action.references);
            }
        }
        references
    }

    fn inline_helper(&self, index: UseIndex, proposal: &mut Proposal) -> Option<()> {
        let (usage, (rule, member)) = (self.usage(index), self.member(index)?);
        let is_shadowed = |it: &Symbol| {
            !it.is_standard && (it.name == "ioption" || it.name.ends_with("nonempty_list"))
        };
        if self.written.model.symbols.iter().any(is_shadowed) {
            return None;
        }
        // A rule with no value in its action passes on its first, and a group may pass on any.
        let mut is_used =
            rule.group.is_some() || member == 0 && usage.value_type == self.lhs(rule).value_type;
        let mut label = String::new();
        for &reference in &self.references(usage.rule) {
            if matches!(reference.target, Target::Member(it) if it == member) {
                is_used |= !reference.is_span;
                let name = reference.spelling[1..].trim_matches(['[', ']']);
                if usage.label.is_none() && name.parse::<usize>().is_err() {
                    label = format!("[{name}]");
                }
            }
        }
        let (text, item) = (self.text(index), self.written.item_of(rule).place);
        if matches!(usage.term, Term::Group(None, _)) && !is_used && !text.contains('$') {
            let alternatives = text.strip_prefix('(')?.strip_suffix(')')?;
            let name = &self.new_name("operator", proposal);
            let rules = format!("%inline {name}: {alternatives} ;");
            proposal.add(self.written.line_after(item, &rules));
            proposal.replace(usage.place, name);
            return Some(());
        }
        let (is_list, start, rest) = self.if_present(index)?;
        let name = match is_list && is_used {
            true => &self.declare_or_empty(item, proposal)?,
            false => "ioption",
        };
        if !proposal.edits.iter().any(|it| it.place == usage.place) {
            proposal.replace(usage.place, &format!("{name}({start}{rest}){label}"));
        }
        Some(())
    }

    /// Whether a use that can be empty is a list, and in two parts what it is if it is not empty.
    fn if_present(&self, index: UseIndex) -> Option<(bool, &str, &str)> {
        let call = self.text(index).split_once('(');
        Some(match (&self.usage(index).term, call) {
            (&Term::Repeat(operand, '?', _), _) => (false, self.text(operand), ""),
            (&Term::Repeat(operand, '*', _), _) => (true, self.text(operand), "+"),
            (Term::Instance(..), Some(("option", rest))) => (false, "", rest.strip_suffix(')')?),
            (Term::Instance(..), Some((name, rest))) => (true, nonempty(name)?, rest),
            _ => return None,
        })
    }

    /// Declares an inline rule that gives an empty list where there is none, and gives its name.
    fn declare_or_empty(&self, after: Place, proposal: &mut Proposal) -> Option<String> {
        // A first `<...>` would change what all the values of the grammar are.
        (!self.written.model.is_untyped).then_some(())?;
        let name = self.new_name("or_empty", proposal);
        proposal.add(self.written.declare(&format!("%type <X> {name}(X)"))?);
        let rules = format!("%inline {name}(X): %empty {{ Default::default() }} | X {{ $1 }} ;");
        proposal.add(self.written.line_after(after, &rules));
        Some(name)
    }

    /// Moves the problem's actions to the right, past what their rule shares with the shifting one
    /// and `further` symbols more.
    pub fn move_actions(
        &self,
        problem: &Problem,
        further: usize,
        proposal: &mut Proposal,
    ) -> Option<()> {
        let (grammar, model, mut moved) = (self.grammar, self.written.model, Vec::new());
        // What `$0` stands for depends on where everything is.
        for rule in 0..model.rules.len() {
            for &action in &model.actions_of(RuleIndex::new(rule)) {
                if (action.references.iter()).any(|it| matches!(it.target, Target::Below(_))) {
                    return None;
                }
            }
        }
        let rival = match problem.explanations[0].moves[0] {
            Move::Shift { rule, dot } => &grammar.rules[rule].rhs[dot..],
            Move::Reduce(_) => &[],
        };
        for &symbol in &self.reduced(problem) {
            if !is_action(grammar, symbol) {
                continue;
            }
            // Inlining can have made copies of a mid-rule action.
            let made_by = grammar.nonterminal(symbol).made_by;
            let is_copy = |it| made_by.is_some() && grammar.nonterminal(it).made_by == made_by;
            let copies = (grammar.nonterminal_ids()).filter_vec(|&it| it == symbol || is_copy(it));
            proposal.moved.extend_from_slice(&copies);
            for &(rule, at) in &self.holders(problem, symbol) {
                let (rest, mut shared) = (&grammar.rules[rule].rhs[at + 1..], 0);
                while shared < rival.len().min(rest.len()) && rest[shared] == rival[shared] {
                    shared += 1;
                }
                let usage = self.use_at(rule, at)?;
                if !moved.contains(&usage) {
                    moved.push(usage);
                    self.move_member(usage, shared.max(1) + further, proposal)?;
                }
            }
        }
        (!moved.is_empty()).then_some(())
    }

    fn move_member(&self, index: UseIndex, distance: usize, proposal: &mut Proposal) -> Option<()> {
        let (model, sources) = (self.written.model, self.written.sources);
        let (usage, (rule, from)) = (self.usage(index), self.member(index)?);
        let passed = rule.members.get(from + 1..from + distance + 1)?;
        let has_value = rule.group.is_some() || self.lhs(rule).value_type.is_some();
        let passes_first_value = from == 0 && !sets_value(written_action(rule));
        let is_last = from + distance + 1 == rule.members.len() && written_action(rule).is_none();
        let is_code = |it: &Use| it.with.is_some() || matches!(it.term, Term::MidRuleAction(_));
        if has_value && !model.is_untyped && (passes_first_value || is_last)
            || usage.with.is_some()
            || rule.where_clause.is_some()
            || passed.iter().any(|&it| is_code(self.usage(it)))
        {
            return None;
        }
        let (own, last) = (self.extent(index), self.extent(passed[distance - 1]));
        let (first, start) = (self.usage(passed[0]), self.usage(passed[0]).place.start);
        let gap = &self.written.after(own)[..(start - own.end) as usize];
        let end = if gap.trim().is_empty() {
            start
        } else {
            own.end
        };
        proposal.replace(Place { end, ..own }, "");
        let ending = if is_last && is_code(usage) { " {}" } else { "" };
        proposal.add(Edit::after(last, format!(" {}{ending}", sources.text(own))));
        self.renumber(usage.rule, from, from + distance, proposal);
        let over = sources.text(Place { start, ..last });
        let what = match is_code(usage) {
            true => "the action",
            false => &format!("`{}`", self.text(index)),
        };
        proposal.mention("move", &format!("{what} past `{over}`"));
        let later = format!("\nThe action then runs later: after `{over}` is read.");
        if !proposal.effects.contains(&*later) {
            proposal.effects += &later;
        }
        if passes_first_value && (first.value_type.is_some() || self.gives_value(usage)) {
            let first = self.text(passed[0]);
            proposal.effects +=
                &format!("\nThe rule's value is its `$1`, which is then that of `{first}`.");
        }
        Some(())
    }

    fn gives_value(&self, usage: &Use) -> bool {
        let Term::Symbol(symbol) = usage.term else {
            return usage.value_type.is_some();
        };
        let mut rules = self.written.model.symbols[symbol].rules.iter();
        rules.any(|&it| sets_value(self.rule(it).action.as_ref()))
    }

    /// Corrects the numbers after `$` and `@` for a member that moves to a later position.
    fn renumber(&self, rule: RuleIndex, from: usize, to: usize, proposal: &mut Proposal) {
        for &reference in &self.references(rule) {
            let (digits, place) = (&reference.spelling[1..], reference.place);
            if let Target::Member(member) = reference.target
                && (from..=to).contains(&member)
                && digits.parse::<usize>().is_ok()
            {
                let number = if member == from { to + 1 } else { member };
                let start = place.end - digits.len() as u32;
                proposal.replace(Place { start, ..place }, &format!("{number}"));
            }
        }
    }

    /// The place of a member, with its `[name]`.
    fn extent(&self, index: UseIndex) -> Place {
        let mut place = self.usage(index).place;
        if let Some(label) = &self.usage(index).label {
            let rest = self.written.after(label.place);
            place.end = label.place.end + rest.find(']').map_or(0, |at| at as u32 + 1);
        }
        place
    }
}

fn sets_value(action: Option<&Action>) -> bool {
    matches!(action, Some(it) if !it.sets_no_value())
}
