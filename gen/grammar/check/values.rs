//! Lowers scripts to actions, and plain rules to calls of them.

use super::Checker;
use super::contexts::Contexts;
use super::drafts::Draft;
use super::layouts::{Frame, Layout, Plain};
use super::scripts::{Reference, ScriptId, Target};
use super::symbols::{Class, Key, Typing};
use super::types::{Types, shown};
use crate::Origin;
use crate::semantics::{Action, ActionId, Argument, Call, Operand, Parameter, Piece, Semantics};
use oxyacc_syntax::diagnostic::{Category, Diagnostic, Severity};
use oxyacc_syntax::source::Code;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::vocabulary::TypeId;
use std::ops::Range;

/// What a parameter of an action stands for: a value, or with `true` a span.
type Source = (Target, bool);

pub struct Lowering<'l> {
    checker: &'l Checker<'l>,
    types: &'l Types,
    contexts: &'l Contexts,
    /// Copies of a rule that `%inline` made share its action.
    lowered: Map<ScriptId, (ActionId, Vec<Source>)>,
    type_ids: Map<String, TypeId>,
    pub type_names: Vec<String>,
    pub actions: Vec<Action>,
    pub found: Vec<Diagnostic>,
}

/// A script in its place.
#[derive(Clone, Copy)]
struct Placed<'p> {
    script: ScriptId,
    draft: &'p Draft<'p>,
    /// The symbol whose value it computes.
    owner: Key,
    is_embedded: bool,
}

impl<'l> Lowering<'l> {
    pub(super) fn new(checker: &'l Checker<'l>, types: &'l Types, contexts: &'l Contexts) -> Self {
        let (lowered, type_ids, type_names, actions, found) = Default::default();
        Self {
            checker,
            types,
            contexts,
            lowered,
            type_ids,
            type_names,
            actions,
            found,
        }
    }

    pub fn intern(&mut self, name: &str) -> Option<TypeId> {
        if name != "()" && !self.type_ids.contains_key(name) {
            let id = TypeId::new(self.type_names.len());
            self.type_ids.insert(name.to_owned(), id);
            self.type_names.push(name.to_owned());
        }
        self.type_ids.get(name).copied()
    }

    pub fn type_of(&mut self, symbol: Key) -> Option<TypeId> {
        self.intern(self.types[symbol].as_deref()?)
    }

    pub fn initial_action(&mut self, script: ScriptId) -> ActionId {
        let draft = &self.checker.drafts[0];
        let (owner, is_embedded) = (Key::END, true);
        (self.action(Placed {
            script,
            draft,
            owner,
            is_embedded,
        }))
        .0
    }

    pub fn semantics(&mut self, plain: &Plain) -> Semantics {
        let (checker, mut semantics) = (self.checker, Semantics::default());
        let layout = &checker.layouts[plain.layout];
        let Some((frame, at)) = plain.embedded else {
            let mut results = Vec::with_capacity(layout.frames.len());
            for frame in &layout.frames {
                results.push(self.reduce(frame, &results, &mut semantics.calls));
            }
            semantics.result = results.pop().unwrap_or_default();
            semantics.context = self.context(&semantics.calls, layout, 0);
            return semantics;
        };
        let frame = &layout.frames[frame];
        let (draft, position) = (&checker.drafts[frame.draft], frame.slots[at].covers.start);
        if let Some(script) = draft.members[at].script {
            let (owner, is_embedded) = (plain.lhs, true);
            let placed = Placed {
                script,
                draft,
                owner,
                is_embedded,
            };
            semantics
                .calls
                .push(self.call(placed, frame, position..position, &[]));
            semantics.result = Operand::Call(0);
            semantics.context = self.context(&semantics.calls, layout, position);
        }
        semantics
    }

    /// The value of a frame, given those of the frames before it.
    fn reduce(&mut self, frame: &Frame, results: &[Operand], calls: &mut Vec<Call>) -> Operand {
        let draft = &self.checker.drafts[frame.draft];
        let Some(script) = draft.action else {
            let first = self.first_value(draft);
            return first.map_or(Operand::Default, |at| operand(frame, at, results));
        };
        let (owner, is_embedded) = (draft.lhs, false);
        let placed = Placed {
            script,
            draft,
            owner,
            is_embedded,
        };
        let supplied = &self.checker.scripts[script];
        // A supplied `{ $2 }` needs no call, and that lets a unit rule be skipped.
        if let [
            Reference {
                target: Target::Member(at),
                ..
            },
        ] = supplied.references[..]
            && supplied.is_supplied
            && supplied.texts.iter().all(|text| text.trim().is_empty())
            && self.types[draft.members[at].symbol] == self.types[owner]
        {
            let value = self.types[owner]
                .as_ref()
                .map(|_| operand(frame, at, results));
            return value.unwrap_or_default();
        }
        calls.push(self.call(placed, frame, frame.covers.clone(), results));
        Operand::Call(calls.len() - 1)
    }

    /// The index of `$1`, if it has the type of `$$`.
    fn first_value(&self, draft: &Draft<'_>) -> Option<usize> {
        let wanted = self.types[draft.lhs].as_ref()?;
        draft
            .numbered
            .first()
            .copied()
            .filter(|&at| self.types[draft.members[at].symbol].as_ref() == Some(wanted))
    }

    fn call(
        &mut self,
        placed: Placed<'_>,
        frame: &Frame,
        covers: Range<usize>,
        results: &[Operand],
    ) -> Call {
        let base = if placed.is_embedded { covers.start } else { 0 } as isize;
        let shifted = |range: &Range<usize>| range.start as isize - base..range.end as isize - base;
        let (action, sources) = self.action(placed);
        let argument = |(&(target, _), parameter): (&Source, &Parameter)| {
            let positions = match target {
                Target::Member(at) => shifted(&frame.slots[at].covers),
                Target::Below(depth) | Target::Attribute(depth) => {
                    -base - depth as isize..1 - base - depth as isize
                }
                Target::Own => shifted(&covers),
            };
            match (parameter, target) {
                (Parameter::Span, _) => Argument::Span(positions),
                (Parameter::Borrowed(_), _) => Argument::Borrow(positions.start),
                (_, Target::Member(at))
                    if !placed.is_embedded
                        && self.types[placed.draft.members[at].symbol].is_some() =>
                {
                    Argument::Take(operand(frame, at, results))
                }
                _ => Argument::Take(Operand::Default),
            }
        };
        let parameters = sources.iter().zip(&self.actions[action].parameters);
        Call {
            action,
            arguments: parameters.map(argument).collect(),
            covers: shifted(&covers),
        }
    }

    fn action(&mut self, placed: Placed<'_>) -> (ActionId, Vec<Source>) {
        if let Some(lowered) = self.lowered.get(&placed.script) {
            return lowered.clone();
        }
        let script = &self.checker.scripts[placed.script];
        let mut action = Action {
            result: self.type_of(placed.owner),
            place: script.place,
            ..Action::default()
        };
        let (mut sources, mut indices) = (Vec::new(), Map::default());
        if let Some(at) = self
            .first_value(placed.draft)
            .filter(|_| !placed.is_embedded)
        {
            indices.insert((Target::Member(at), false), 0);
            sources.push((Target::Member(at), false));
            action.parameters.push(Parameter::Owned(action.result));
            action.first_value = Some(0);
        }
        for (at, text) in script.texts.iter().enumerate() {
            action
                .pieces
                .extend((!text.is_empty()).then(|| Piece::Text(text.clone())));
            let Some(reference) = script.references.get(at) else {
                break;
            };
            let (source, parameter) = (
                (reference.target, reference.is_span),
                self.parameter(reference, placed),
            );
            action.pieces.push(match source {
                (Target::Own, false) => Piece::Result,
                (Target::Own, true) => Piece::ResultSpan,
                _ => Piece::Parameter(*indices.entry(source).or_insert_with(|| {
                    sources.push(source);
                    action.parameters.push(parameter);
                    sources.len() - 1
                })),
            });
        }
        let lowered = (ActionId::new(self.actions.len()), sources);
        self.actions.push(action);
        self.lowered.insert(placed.script, lowered.clone());
        lowered
    }

    fn parameter(&mut self, reference: &Reference, placed: Placed<'_>) -> Parameter {
        let (checker, lhs) = (self.checker, placed.draft.lhs);
        let (value, is_owned) = match reference.target {
            Target::Below(depth) => (self.type_below(reference, lhs, depth), false),
            _ if reference.is_span => (None, false),
            Target::Own => (self.type_of(placed.owner), true),
            Target::Member(at) => (
                self.type_of(placed.draft.members[at].symbol),
                !placed.is_embedded,
            ),
            Target::Attribute(depth) => (self.attribute_type(lhs, depth), false),
        };
        if reference.is_span {
            return Parameter::Span;
        }
        if let Some(tag) = &reference.tag {
            self.check_tag(reference, tag, value);
        } else if value.is_none() && !checker.is_untyped() {
            self.warn_of_missing_type(reference, placed);
        }
        match value {
            Some(value) if !is_owned => Parameter::Borrowed(value),
            // In an untyped grammar even `error` seems to have a value.
            None if !checker.scripts[placed.script].is_supplied => {
                Parameter::Owned(checker.common_type().and_then(|it| self.intern(it)))
            }
            value => Parameter::Owned(value),
        }
    }

    fn check_tag(&mut self, reference: &Reference, tag: &Code, value: Option<TypeId>) {
        let actual = shown(value.map(|it| &*self.type_names[it]));
        let claimed = shown(self.checker.tag_type(tag).as_deref());
        if claimed != actual {
            let message = format!("this value has the type `{actual}`, not `{claimed}`");
            let error = Diagnostic::error(reference.place, message);
            self.refuse(error.note("a symbol has one type everywhere"));
        }
    }

    /// To set a value that has no type, or to use that of a mid-rule action, is surely a slip.
    fn warn_of_missing_type(&mut self, reference: &Reference, placed: Placed<'_>) {
        let info = &self.checker.symbols[match reference.target {
            Target::Own => placed.owner,
            Target::Member(at) => placed.draft.members[at].symbol,
            _ => return,
        }];
        let (what, remedy) = match (info.origin, reference.target) {
            _ if !matches!(info.typing, Typing::Undeclared) || info.class == Class::Token => return,
            (Origin::Written, Target::Own) => (
                format!("`{}`", info.name),
                format!("%type <T> {}", info.name),
            ),
            (Origin::MidRuleAction, _) => {
                ("the mid-rule action".to_owned(), "<T>{ ... }".to_owned())
            }
            _ => return,
        };
        let message = format!("{what} has no declared type, so this value is `()`");
        let warning = Diagnostic::warning(Category::Other, reference.place, message);
        self.found
            .push(warning.note(format!("declare one with `{remedy}`")));
    }

    fn refuse(&mut self, error: Diagnostic) {
        let severity = Severity::GenerationError;
        self.found.push(Diagnostic { severity, ..error });
    }

    fn attribute_type(&mut self, lhs: Key, depth: usize) -> Option<TypeId> {
        let attribute = self.checker.symbols[lhs]
            .attributes
            .iter()
            .nth_back(depth - 1)?;
        self.intern(&attribute.rust_type)
    }

    fn below(&self, lhs: Key, depth: usize) -> &'l [Option<Key>] {
        self.contexts.get(&(lhs, depth)).map_or(&[], Vec::as_slice)
    }

    /// The type of `$0` or `$-n`. Each type has a stack of its own, so the parser finds the value
    /// only if as many of its type lie above it in every context.
    fn type_below(&mut self, reference: &Reference, lhs: Key, depth: usize) -> Option<TypeId> {
        let (symbols, types) = (&self.checker.symbols, self.types);
        let name = &symbols[lhs].name;
        let refusal = |reason: String| {
            let error = Diagnostic::error(
                reference.place,
                format!("this value cannot be found: {reason}"),
            );
            error.note("`%inherit` passes a value down wherever the symbol is used")
        };
        let Some(first) = *self.below(lhs, depth).first()? else {
            self.refuse(refusal(format!(
                "`{name}` can come with too few symbols before it"
            )));
            return None;
        };
        let wanted = &types[first];
        for level in (1..=depth).rev().filter(|_| !reference.is_span) {
            let mut candidates = self.below(lhs, level).iter().flatten();
            let like = candidates.clone().find(|&&it| types[it] == *wanted);
            let unlike = candidates.find(|&&it| types[it] != *wanted);
            if let (Some(&like), Some(&unlike), true) =
                (like, unlike, level == depth || wanted.is_some())
            {
                let [like, unlike] = [like, unlike].map(|it| {
                    format!(
                        "`{}`, of the type `{}`",
                        symbols[it].name,
                        shown(types[it].as_deref())
                    )
                });
                let number = 1 - level as isize;
                self.refuse(refusal(format!(
                    "`${number}` of `{name}` can be {like}, or {unlike}"
                )));
                break;
            }
        }
        self.type_of(first)
    }

    /// The types below a rule that starts at `position` of a layout, as far as the calls reach.
    fn context(&mut self, calls: &[Call], layout: &Layout, position: usize) -> Vec<Option<TypeId>> {
        let lowest = |argument: &Argument| match argument {
            Argument::Take(_) => 0,
            Argument::Borrow(position) => *position,
            Argument::Span(positions) => positions.start,
        };
        let arguments = calls.iter().flat_map(|call| &call.arguments);
        let reach = arguments.map(lowest).fold(0, isize::min).unsigned_abs();
        let lhs = self.checker.drafts[layout.host().draft].lhs;
        let type_at = |depth: usize| match position.checked_sub(depth) {
            Some(at) => self.type_of(layout.rhs[at]),
            None => self.common_type_below(lhs, depth - position),
        };
        (1..=reach).rev().map(type_at).collect()
    }

    /// Where contexts differ, none has a type that is looked for, so any will do.
    fn common_type_below(&mut self, lhs: Key, depth: usize) -> Option<TypeId> {
        if depth <= self.checker.symbols[lhs].attributes.len() {
            return self.attribute_type(lhs, depth);
        }
        self.type_of((*self.below(lhs, depth).first()?)?)
    }
}

fn operand(frame: &Frame, member: usize, results: &[Operand]) -> Operand {
    let slot = &frame.slots[member];
    (slot.frame).map_or(Operand::Symbol(slot.covers.start), |it| results[it])
}
