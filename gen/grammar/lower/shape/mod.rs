//! Derives the [`Shape`] of a typed tree.
//!
//! It works on the rules as they are before inlining, so the tree is the same for every back end.
//! `roles` tells which rules make nodes, `kinds` names these, `slots` finds the children that a list
//! or a group can give, and `fields` and `accessors` gather those under their names.
//! `equations` adds the attributes of nodes.

mod accessors;
mod equations;
mod fields;
mod kinds;
mod lists;
mod names;
mod outline;
mod reduction;
mod roles;
mod slots;
mod ways;

use super::inline::{Bnf, RightSide};
use crate::Grammar;
use crate::model::Model;
use crate::reporter::Reporter;
use crate::shape::{KindId, Root, RulePlan, Shape, Step};
use kinds::Kinds;
use outline::Outline;
use roles::Roles;
use slots::{Placed, Slots};

/// Gives `None` after an error that leaves no shape.
pub fn derive(bnf: &Bnf<'_>, grammar: &Grammar) -> Option<Shape> {
    let outline = Outline::new(bnf, grammar);
    let roles = Roles::new(&outline);
    let mut kinds = Kinds::new(&outline, &roles, grammar.token_count());
    let mut slots = Slots::new(&outline, &roles, &kinds)?;
    let forms = fields::of_nodes(&kinds, &slots);
    accessors::add(&forms, &mut kinds, &mut slots)?;
    kinds.name_tokens(grammar);
    for &(start, _) in &outline.model.starts {
        let (gives, wrapper) = (kinds.of_symbol[start]?, kinds.wrapper(start));
        kinds.shape.roots.push(Root { gives, wrapper });
    }
    equations::add(&forms, &mut kinds, &slots);

    for _ in &grammar.starts {
        kinds.shape.rules.push(RulePlan::default());
    }
    for rule in &bnf.rules {
        kinds.shape.rules.push(match rule.embedded {
            Some(_) => RulePlan::default(),
            None => plan(&bnf.sides[rule.side], &kinds, &slots),
        });
    }
    Some(kinds.shape)
}

/// Without this warning, the first sign of the omission would be that rustc finds no module `ast`.
pub fn warn_if_unused(model: &Model, reporter: &Reporter) {
    for rule in &model.rules {
        if let (Some(name), false) = (&rule.node, model.settings.has_typed_tree) {
            let message = "`%node` has no effect without `%define api.tree typed`";
            return reporter.warn(name.place, message);
        }
    }
}

fn plan(side: &RightSide, kinds: &Kinds<'_>, slots: &Slots<'_>) -> RulePlan {
    let mut plan = RulePlan::default();
    let steps = &mut plan.steps;
    // For each part that is done, the number of symbols that it now is.
    let mut lengths: Vec<usize> = Vec::new();
    for part in &side.parts {
        let end = side.symbols.len() - part.covers.end;
        let (mut above, mut children) = (end, slots.outline.children(part.rule));
        for at in (0..part.members.len()).rev() {
            let mut length = part.members[at].1.map_or(1, |it| lengths[it]);
            if let [before @ .., child] = children
                && child.member == at
            {
                children = before;
                let Placed { wrapper, bits, .. } = slots.placed[child.index];
                length = wrap(steps, above, length, wrapper);
                if bits != 0 {
                    for above in above..above + length {
                        steps.push(Step::Mark { above, bits });
                    }
                }
            }
            above += length;
        }
        lengths.push(wrap(steps, end, above - end, kinds.of_rule[part.rule]));
    }
    plan.length = lengths[lengths.len() - 1];
    // A last step that wraps all there is can take the quick way.
    if let (Some(&Step::Wrap { length, kind, .. }), 1) = (steps.last(), plan.length) {
        steps.pop();
        (plan.node, plan.length) = (Some(kind), length);
    }
    plan
}

/// Puts a node around some symbols, if there is one to put. Gives the number of symbols that they then are.
fn wrap(steps: &mut Vec<Step>, above: usize, length: usize, node: Option<KindId>) -> usize {
    let Some(kind) = node else { return length };
    steps.push(Step::Wrap {
        above,
        length,
        kind,
    });
    1
}
