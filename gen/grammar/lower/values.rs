//! Turns the model's actions into functions of their `$n`, and each rule into calls of them.
//!
//! The copies of a rule that inlining made share one function. Each type has a stack of its own in
//! the parser, so a value below the rule can be found only if the types above it are known.

use super::contexts::Contexts;
use super::expanded::{Expanded, Rule};
use super::inline::{Bnf, BnfRule, Part, RightSide};
use super::types::Types;
use crate::model::{self, Reference, SymbolIndex, Target, ValueType, shown};
use oxyacc_syntax::util::iter::{Gather, PushAll};

use crate::semantics::{Action, ActionId, Argument, Call, Operand, Parameter, Piece, Semantics};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::util::hash::Map;
use oxyacc_syntax::vocabulary::TypeId;
use std::ops::Range;

/// What a parameter of an action stands for: a value, or with `true` a span.
type Source = (Target, bool);

pub struct Values<'a> {
    bnf: &'a Bnf<'a>,
    expanded: &'a Expanded<'a>,
    types: &'a Types,
    contexts: &'a Contexts,

    /// For each symbol that stands for embedded code, and then for each expanded rule.
    lowered: Vec<Option<(ActionId, Vec<Source>)>>,
    type_ids: Map<&'a str, TypeId>,
    pub type_names: Vec<String>,
    pub actions: Vec<Action>,
}

impl<'a> Values<'a> {
    pub fn new(bnf: &'a Bnf<'a>, types: &'a Types, contexts: &'a Contexts) -> Self {
        let (type_ids, type_names, actions) = Default::default();
        let lowered = vec![None; bnf.expanded.symbols.len() + bnf.expanded.rules.len()];
        Self {
            bnf,
            expanded: &bnf.expanded,
            types,
            contexts,
            lowered,
            type_ids,
            type_names,
            actions,
        }
    }

    fn intern(&mut self, value: &'a ValueType) -> Option<TypeId> {
        let name = value.as_deref()?;
        Some(*self.type_ids.entry(name).or_insert_with(|| {
            self.type_names.push(name.to_owned());
            TypeId::new(self.type_names.len() - 1)
        }))
    }

    pub fn type_of(&mut self, symbol: SymbolIndex) -> Option<TypeId> {
        self.intern(self.types.of(symbol))
    }

    pub fn initial_action(&mut self, code: &model::Action) -> ActionId {
        let pieces = pieces(code, &mut |_| Piece::Result);
        self.actions.push(Action {
            pieces,
            place: code.place,
            ..Action::default()
        });
        ActionId::new(self.actions.len() - 1)
    }

    pub fn semantics(&mut self, rule: &BnfRule) -> Semantics {
        let (side, mut calls, mut results) = (&self.bnf.sides[rule.side], Vec::new(), Vec::new());
        let mut position = 0;
        if let Some((part, at)) = rule.embedded {
            let part = &side.parts[part];
            let code = self.expanded.rules[part.rule].members[at].code;
            calls.push_all(code.map(|code| self.call(code, part, Some(at), &[])));
            results.push(Operand::Call(0));
            position = part.members[at].0.start;
        } else {
            for part in &side.parts {
                results.push(self.reduce(part, &results, &mut calls));
            }
        }
        let (context, result) = (
            self.context(&calls, side, position),
            results.pop().unwrap_or_default(),
        );
        Semantics {
            context,
            calls,
            result,
        }
    }

    /// The value of a part, given those of the parts before it.
    fn reduce(&mut self, part: &Part, results: &[Operand], calls: &mut Vec<Call>) -> Operand {
        let rule = &self.expanded.rules[part.rule];
        if self.types.is_unread.get(rule.lhs.index()) == Some(&true) {
            return Operand::Default;
        }
        let code = rule
            .action
            .or(self.types.supplied_actions[part.rule].as_ref());
        // A supplied `{ $2 }` needs no call, and that lets a unit rule be skipped.
        let only = code
            .filter(|it| it.is_supplied)
            .and_then(model::Action::only_value);
        let handed_on = match (code, only.map(|it| it.target)) {
            (_, Some(Target::Member(number)))
                if self.types.of(rule.symbol(number)) == self.types.of(rule.lhs) =>
            {
                number
            }
            (Some(code), _) => {
                calls.push(self.call(code, part, None, results));
                return Operand::Call(calls.len() - 1);
            }
            (None, _) => 0,
        };
        match self.can_be_result(rule, handed_on) {
            true => operand(part, rule.numbered[handed_on], results),
            false => Operand::Default,
        }
    }

    /// Whether the rule has such a member, with a value of the type of `$$`.
    fn can_be_result(&self, rule: &Rule<'_>, number: usize) -> bool {
        let wanted = self.types.of(rule.lhs);
        wanted.is_some()
            && number < rule.numbered.len()
            && self.types.of(rule.symbol(number)) == wanted
    }

    /// `embedded` is the index of the member that the code belongs to, if it is not the rule's own.
    fn call(
        &mut self,
        code: &model::Action,
        part: &Part,
        embedded: Option<usize>,
        results: &[Operand],
    ) -> Call {
        let (rule, symbols) = (&self.expanded.rules[part.rule], self.expanded.symbols.len());
        let key = embedded.map_or(symbols + part.rule, |at| rule.members[at].symbol.index());
        let lowered = self.lowered[key].take();
        let (action, sources) = lowered.unwrap_or_else(|| self.action(code, rule, embedded));
        let (base, covers) = match embedded.map(|at| part.members[at].0.start) {
            Some(position) => (position as isize, position..position),
            None => (0, part.covers.clone()),
        };
        let shifted = |range: &Range<usize>| range.start as isize - base..range.end as isize - base;
        let below = |depth: usize| -base - depth as isize..1 - base - depth as isize;
        let argument = |(&(target, _), parameter): (&Source, &Parameter)| {
            let positions = match target {
                Target::Member(number) => shifted(&part.members[rule.numbered[number]].0),
                Target::Below(depth) => below(depth),
                Target::Attribute(it) => below(self.depth_of(rule.lhs, it)),
                Target::Own => shifted(&covers),
            };
            match (parameter, target) {
                (Parameter::Span, _) => Argument::Span(positions),
                (Parameter::Borrowed(_), _) => Argument::Borrow(positions.start),
                (_, Target::Member(number))
                    if embedded.is_none() && self.types.of(rule.symbol(number)).is_some() =>
                {
                    Argument::Take(operand(part, rule.numbered[number], results))
                }
                _ => Argument::Take(Operand::Default),
            }
        };
        let parameters = sources.iter().zip(&self.actions[action].parameters);
        let (arguments, covers) = (parameters.map_vec(argument), shifted(&covers));
        self.lowered[key] = Some((action, sources));
        Call {
            action,
            arguments,
            covers,
        }
    }

    fn action(
        &mut self,
        code: &model::Action,
        rule: &Rule<'_>,
        embedded: Option<usize>,
    ) -> (ActionId, Vec<Source>) {
        let (owner, place) = match embedded {
            Some(at) => (rule.members[at].symbol, rule.members[at].location.place),
            None => (rule.lhs, rule.place),
        };
        let (result, mut sources, mut parameters) = (self.type_of(owner), Vec::new(), Vec::new());
        let (mut indices, mut spellings) = (Map::<Source, usize>::default(), Vec::new());
        let mut index_of = |source: Source, parameter, spelling: &str| {
            *indices.entry(source).or_insert_with(|| {
                sources.push(source);
                spellings.push(spelling.to_owned());
                parameters.push(parameter);
                sources.len() - 1
            })
        };
        let first_value = (embedded.is_none() && self.can_be_result(rule, 0)).then(|| {
            let named = code.values().find(|it| it.target == Target::Member(0));
            let spelling = named.map_or("$1", |it| &it.spelling);
            index_of(
                (Target::Member(0), false),
                Parameter::Owned(result),
                spelling,
            )
        });
        let pieces = pieces(code, &mut |reference| {
            let value = self.value_type(reference, rule, owner);
            let is_owned = embedded.is_none() && matches!(reference.target, Target::Member(_));
            let parameter = match value {
                _ if reference.is_span => Parameter::Span,
                _ if reference.target == Target::Own => return Piece::Result,
                Some(value) if !is_owned => Parameter::Borrowed(value),
                // In an untyped grammar even `error` seems to have a value.
                None if !code.is_supplied => Parameter::Owned(self.intern(&self.types.common)),
                value => Parameter::Owned(value),
            };
            Piece::Parameter(index_of(
                (reference.target, reference.is_span),
                parameter,
                &reference.spelling,
            ))
        });
        let place = if code.is_supplied { place } else { code.place };
        self.actions.push(Action {
            parameters,
            spellings,
            result,
            pieces,
            first_value,
            place,
        });
        (ActionId::new(self.actions.len() - 1), sources)
    }

    /// The type of what a reference is to, which is checked against its `<T>`.
    fn value_type(
        &mut self,
        reference: &Reference,
        rule: &Rule<'_>,
        owner: SymbolIndex,
    ) -> Option<TypeId> {
        let value = match reference.target {
            Target::Own => self.types.of(owner),
            Target::Member(number) => self.types.of(rule.symbol(number)),
            Target::Below(depth) => self
                .check_below(reference, rule.lhs, depth)
                .unwrap_or(&None),
            Target::Attribute(it) => self.type_below(rule.lhs, self.depth_of(rule.lhs, it)),
        };
        if let Some(claimed) = &reference.claimed_type
            && shown(&claimed.value) != shown(value)
        {
            let (actual, claimed) = (shown(value), shown(&claimed.value));
            let message = format!("this value has the type `{actual}`, not `{claimed}`");
            let error = Diagnostic::error(reference.place, message);
            (self.expanded.reporter).refuse_code(error.note("a symbol has one type everywhere"));
        }
        self.intern(value)
    }

    /// It is 0 only after an error.
    fn depth_of(&self, lhs: SymbolIndex, attribute: model::AttributeIndex) -> usize {
        let name = &self.expanded.model.attributes[attribute].name;
        self.expanded.attribute_depth(lhs, name).unwrap_or(0)
    }

    fn symbols_below(&self, lhs: SymbolIndex, depth: usize) -> &'a [Option<SymbolIndex>] {
        self.contexts.get(&(lhs, depth)).map_or(&[], Vec::as_slice)
    }

    /// Where contexts differ, none has a type that is looked for, so any will do.
    fn type_below(&self, lhs: SymbolIndex, depth: usize) -> &'a ValueType {
        let attributes = &self.expanded.symbols[lhs].attributes;
        match (
            attributes.iter().nth_back(depth.wrapping_sub(1)),
            self.symbols_below(lhs, depth),
        ) {
            (Some(&attribute), _) => &self.expanded.model.attributes[attribute].value,
            (None, &[Some(symbol), ..]) => self.types.of(symbol),
            (None, _) => &None,
        }
    }

    /// The type of `$0` or `$-n`. As many values of that type must lie above it in every context.
    fn check_below(
        &self,
        reference: &Reference,
        lhs: SymbolIndex,
        depth: usize,
    ) -> Option<&'a ValueType> {
        let (symbols, types) = (&self.expanded.symbols, self.types);
        let name = &symbols[lhs].name;
        let refuse = |reason: String| {
            let error = Diagnostic::error(
                reference.place,
                format!("this value cannot be found: {reason}"),
            );
            let note = "`%inherit` passes a value down wherever the symbol is used";
            self.expanded.reporter.refuse_code(error.note(note));
        };
        let Some(first) = *self.symbols_below(lhs, depth).first()? else {
            refuse(format!("`{name}` can come with too few symbols before it"));
            return None;
        };
        let wanted = types.of(first);
        for level in (1..=depth).rev().filter(|_| !reference.is_span) {
            let mut candidates = self.symbols_below(lhs, level).iter().flatten();
            let like = candidates.clone().find(|&&it| types.of(it) == wanted);
            let unlike = candidates.find(|&&it| types.of(it) != wanted);
            if let (Some(&like), Some(&unlike), true) =
                (like, unlike, level == depth || wanted.is_some())
            {
                let [like, unlike] = [like, unlike].map(|it| {
                    format!(
                        "`{}`, of the type `{}`",
                        symbols[it].name,
                        shown(types.of(it))
                    )
                });
                let number = 1 - level as isize;
                refuse(format!(
                    "`${number}` of `{name}` can be {like}, or {unlike}"
                ));
                break;
            }
        }
        Some(wanted)
    }

    /// The types below a rule that starts at `position` of a side, as far as the calls reach.
    fn context(
        &mut self,
        calls: &[Call],
        side: &RightSide,
        position: usize,
    ) -> Vec<Option<TypeId>> {
        let mut reach = 0;
        for call in calls {
            for argument in &call.arguments {
                if let &(Argument::Borrow(start) | Argument::Span(Range { start, .. })) = argument {
                    reach = reach.max(start.min(0).unsigned_abs());
                }
            }
        }
        let lhs = self.expanded.rules[side.outermost()].lhs;
        let type_at = |depth: usize| match position.checked_sub(depth) {
            Some(at) => self.type_of(side.symbols[at]),
            None => self.intern(self.type_below(lhs, depth - position)),
        };
        (1..=reach).rev().map_vec(type_at)
    }
}

/// `piece` gives that of each reference but `@$`.
fn pieces(code: &model::Action, piece: &mut dyn FnMut(&Reference) -> Piece) -> Vec<Piece> {
    let mut pieces = Vec::with_capacity(2 * code.texts.len());
    if code.is_predicate {
        pieces.push(Piece::Text("let _holds: bool = {".to_owned()));
    }
    for (at, text) in code.texts.iter().enumerate() {
        if !text.is_empty() {
            pieces.push(Piece::Text(text.clone()));
        }
        match code.references.get(at) {
            Some(it) if it.is_span && it.target == Target::Own => pieces.push(Piece::ResultSpan),
            Some(reference) => pieces.push(piece(reference)),
            None => {}
        }
    }
    if code.is_predicate {
        let last_line = code.texts.last().and_then(|it| it.rsplit('\n').next());
        let gap = if last_line.unwrap_or("").contains("//") {
            "\n"
        } else {
            ""
        };
        pieces.push(Piece::Text(format!("{gap}}}; if !_holds {{ YYERROR; }}")));
    }
    pieces
}

fn operand(part: &Part, member: usize, results: &[Operand]) -> Operand {
    let (covers, inlined) = &part.members[member];
    inlined.map_or(Operand::Symbol(covers.start), |it| results[it])
}
