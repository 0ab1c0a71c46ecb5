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
use crate::shape::{Root, RulePlan, Shape, Step};
use kinds::Kinds;
use outline::Outline;
use oxyacc_syntax::util::iter::Gather;
use roles::Roles;
use slots::Slots;

/// Gives `None` after an error that leaves no shape.
pub fn derive(bnf: &Bnf<'_>, grammar: &Grammar) -> Option<Shape> {
    let outline = Outline::new(bnf, grammar);
    let roles = Roles::new(&outline);
    let (mut kinds, mut shape) = Kinds::new(&outline, &roles, grammar);
    let mut slots = Slots::new(&outline, &roles, &kinds, &shape)?;
    let forms = fields::of_nodes(&outline, &roles, &kinds, &slots);
    accessors::add(&outline, forms, &mut kinds, &mut slots, &mut shape)?;
    kinds.name_tokens(grammar, &mut shape);
    for &(start, _) in &outline.model.starts {
        shape.roots.push(Root {
            gives: kinds.of_symbol[start]?,
            wrapper: kinds.wrapper(start, &roles),
        });
    }
    equations::add(&outline, &roles, &mut kinds, &slots, &mut shape);

    shape.rules = grammar.starts.iter().map_vec(|_| RulePlan::default());
    for rule in &bnf.rules {
        shape.rules.push(match rule.embedded {
            Some(_) => RulePlan::default(),
            None => plan(&bnf.sides[rule.side], &outline, &kinds, &slots),
        });
    }
    Some(shape)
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

fn plan(side: &RightSide, outline: &Outline<'_>, kinds: &Kinds, slots: &Slots) -> RulePlan {
    let mut steps = Vec::new();
    // For each part that is done, the number of symbols that it now is.
    let mut lengths: Vec<usize> = Vec::new();
    for part in &side.parts {
        let end = side.symbols.len() - part.covers.end;
        let (mut above, mut children) = (end, outline.children[part.rule].len());
        for (at, (_, inlined)) in part.members.iter().enumerate().rev() {
            let mut length = inlined.map_or(1, |it| lengths[it]);
            if children > 0 && outline.children[part.rule][children - 1].member == at {
                children -= 1;
                let placed = slots.placed[part.rule][children];
                if let Some(kind) = placed.wrapper {
                    steps.push(Step::Wrap {
                        above,
                        length,
                        kind,
                    });
                    length = 1;
                }
                for above in (above..above + length).filter(|_| placed.bits != 0) {
                    let bits = placed.bits;
                    steps.push(Step::Mark { above, bits });
                }
            }
            above += length;
        }
        let (above, length) = (end, above - end);
        lengths.push(kinds.of_rule[part.rule].map_or(length, |kind| {
            steps.push(Step::Wrap {
                above,
                length,
                kind,
            });
            1
        }));
    }
    let (mut node, mut length) = (None, lengths[lengths.len() - 1]);
    // A last step that wraps all there is can take the quick way.
    if let Some(&Step::Wrap {
        length: all, kind, ..
    }) = steps.last().filter(|_| length == 1)
    {
        steps.pop();
        (node, length) = (Some(kind), all);
    }
    RulePlan {
        steps,
        node,
        length,
    }
}
