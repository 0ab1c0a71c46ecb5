//! Makes equations of statements, and chooses the version of each variable that they read.

use super::{Frame, Paths, Reducer, Version};
use crate::attribute_language::resolve::Role;
use crate::attribute_language::slices::Slice;
use crate::attribute_language::syntax::Moment;
use oxyacc_grammar::attributes::{Equation, Occurrence};
use oxyacc_syntax::source::Place;
use std::sync::Arc;

type Choice<'a> = dyn Fn(&Reducer<'_>, Option<(usize, Moment)>, Option<usize>) -> bool + 'a;

impl Reducer<'_> {
    /// Adds an equation for each slice that is chosen by its label and its target.
    pub(super) fn run(&mut self, frame: &mut Frame, is_chosen: &Choice<'_>) {
        for (index, action) in self.rule.actions.iter().enumerate() {
            let (mut chosen, mut versions) = (self.slices[index].clone(), Vec::new());
            chosen.retain(|it| is_chosen(self, action.label, it.target));
            for slice in chosen {
                let mut inputs = Vec::new();
                for &(variable, place) in &slice.reads {
                    inputs.extend(
                        self.source(frame, index, &slice, variable, place)
                            .map(|it| (variable, it)),
                    );
                }
                let defines = frame.local();
                if let Some(target) = slice.target {
                    let (old, place) = (frame.current[target], action.place);
                    let is_conditional = matches!(action.label, Some((_, Moment::IfEmpty)));
                    let reads_itself = inputs.iter().any(|it| it.0 == target);
                    let replaces = slice.always_assigns && !is_conditional && !reads_itself;
                    inputs.extend(
                        old.filter(|_| !replaces && !reads_itself)
                            .map(|it| (target, it.at)),
                    );
                    if action.label.is_none() {
                        self.check_unlabelled(&slice, target, old, replaces, place);
                    }
                    let is_sure = slice.always_assigns
                        && (!is_conditional || self.assigned_by_items.contains(&target));
                    let is_sure = is_sure || old.is_some_and(|it| it.assigned == Paths::All);
                    let assigned = if is_sure { Paths::All } else { Paths::Some };
                    versions.push((
                        target,
                        Version {
                            at: defines,
                            assigned,
                            place,
                        },
                    ));
                } else {
                    frame.code.calls.push((frame.passed, defines.attribute));
                }
                let ((variables, reads), place) = (inputs.into_iter().unzip(), Some(action.place));
                frame.production.equations.push(Equation {
                    defines,
                    reads,
                    place,
                });
                frame.code.formulas.push(Some((slice, variables)));
            }
            for (target, version) in versions {
                frame.current[target] = Some(version);
            }
        }
    }

    fn check_unlabelled(
        &mut self,
        slice: &Slice,
        target: usize,
        old: Option<Version>,
        replaces: bool,
        place: Place,
    ) {
        let is_attribute = matches!(self.scope.roles[target], Role::Own(..));
        match old {
            Some(old) if is_attribute && (replaces || slice.is_assignment()) => {
                self.doubled(target, place, old.place)
            }
            _ if self.starts(Some(target)) && (old.is_some() || !slice.is_assignment()) => {
                let message = format!(
                    "this statement needs a label, since `{}` changes during the walk",
                    self.rule.variables[target]
                );
                self.error(
                    place,
                    message,
                    "with no label, one assignment can give it its first value",
                );
            }
            _ => {}
        }
    }

    /// The value of a variable that a slice of an action reads.
    fn source(
        &mut self,
        frame: &Frame,
        action: usize,
        slice: &Slice,
        variable: usize,
        place: Place,
    ) -> Option<Occurrence> {
        let (written, is_labelled) = (
            &self.rule.variables[variable],
            self.rule.actions[action].label.is_some(),
        );
        let assigns = |slices: &[Vec<Arc<Slice>>]| {
            slices
                .iter()
                .flatten()
                .any(|it| it.target == Some(variable))
        };
        let mut version = frame.current[variable];
        if !self.is_walked[variable] {
            let is_local = self.scope.roles[variable] == Role::Local;
            version = version.filter(|_| is_local || assigns(&self.slices[action..=action]));
            let is_between =
                || assigns(&self.slices[..action]) && assigns(&self.slices[action + 1..]);
            if is_local && (is_labelled || self.item_of(slice.target).is_some()) && is_between() {
                let message = format!(
                    "`{written}` is assigned both before and after this statement, which runs during the walk"
                );
                self.error(
                    place,
                    message,
                    "give the assignments labels, or use two variables",
                );
            }
        } else if is_labelled && version.is_none_or(|it| it.assigned == Paths::None) {
            if slice.is_assignment() {
                let message = format!("`{written}` has no value yet at this point of the walk");
                self.error(
                    place,
                    message,
                    "assign it with an earlier label, such as `0:`",
                );
            }
            return version.map(|it| it.at);
        } else if let Some(Role::Own(position @ 1.., _)) =
            slice.target.map(|it| self.scope.roles[it])
            && !is_labelled
            && !self.starts(slice.target)
            && self.is_plain(position)
        {
            version = self.entries[position][variable];
        }
        let source = version.map(|it| it.at).or(frame.last[variable]);
        if let (None, Some(position)) = (source, self.item_of(Some(variable))) {
            let note =
                format!("a statement with the label `{position}A:` reads it for each repetition");
            self.error(
                place,
                format!("`{written}` has a value for each repetition"),
                &note,
            );
        }
        source
    }
}
