//! Turns the model's actions into functions of their `$n`, and each rule into calls of them.
//!
//! The copies of a rule that inlining made share one function. Each type has a stack of its own in
//! the parser, so a value below the rule can be found only if the types above it are known.

use super::contexts::Contexts;
use super::expanded::{Expanded, Rule};
use super::inline::{Bnf, BnfRule, Part, RightSide};
use super::types::Types;
use crate::model::{self, Reference, SymbolIndex, Target, ValueType, shown};
use crate::semantics::{Action, ActionId, Argument, Call, Operand, Parameter, Piece, Semantics};
use oxyacc_syntax::diagnostic::Diagnostic;
use oxyacc_syntax::util::hash::Set;
use oxyacc_syntax::vocabulary::TypeId;
use std::ops::Range;

/// What a parameter of an action stands for: a value, or with `true` a span.
type Source = (Target, bool);

pub struct Values<'a> {
    bnf: &'a Bnf<'a>,
    pub expanded: &'a Expanded<'a>,
    types: &'a Types<'a>,
    contexts: &'a Contexts,
    /// For each action of a rule, what has its code: a symbol that stands for embedded code, or
    /// an expanded rule, numbered after the symbols.
    owners: Set<usize>,
    /// For each action of a rule, those of its parameters.
    sources: Vec<Set<Source>>,
    type_ids: Set<&'a str>,
    pub type_names: Vec<String>,
    pub actions: Vec<Action>,
}

impl<'a> Values<'a> {
    pub fn new(bnf: &'a Bnf<'a>, types: &'a Types<'a>, contexts: &'a Contexts) -> Self {
        Self {
            bnf,
            expanded: &bnf.expanded,
            types,
            contexts,
            owners: Set::default(),
            sources: Vec::new(),
            type_ids: Set::default(),
            type_names: Vec::new(),
            actions: Vec::new(),
        }
    }

    fn intern(&mut self, value: &'a ValueType) -> Option<TypeId> {
        let name = value.as_deref()?;
        let index = self.type_ids.intern(name);
        if index == self.type_names.len() {
            self.type_names.push(name.to_owned());
        }
        Some(TypeId::new(index))
    }

    pub fn type_of(&mut self, symbol: SymbolIndex) -> Option<TypeId> {
        self.intern(self.types.of(symbol))
    }

    /// These come after the actions of all rules.
    pub fn initial_action(&mut self, code: &model::Action) -> ActionId {
        let mut action = Action::default();
        (action.pieces, action.place) = (pieces(code, &mut |_| Piece::Result), code.place);
        self.actions.push(action);
        ActionId::new(self.actions.len() - 1)
    }

    pub fn semantics(&mut self, rule: &BnfRule) -> Semantics {
        let side = &self.bnf.sides[rule.side];
        let (mut semantics, mut position) = (Semantics::default(), 0);
        if let Some((part, at)) = rule.embedded {
            let part = &side.parts[part];
            if let Some(code) = self.expanded.rules[part.rule].members[at].code {
                semantics.calls.push(self.call(code, part, Some(at), &[]));
            }
            (semantics.result, position) = (Operand::Call(0), part.members[at].0.start);
        } else {
            let mut results = Vec::new();
            for part in &side.parts {
                semantics.result = self.reduce(part, &results, &mut semantics.calls);
                results.push(semantics.result);
            }
        }
        self.add_context(&mut semantics, side, position);
        semantics
    }

    /// The value of a part, given those of the parts before it.
    fn reduce(&mut self, part: &Part, results: &[Operand], calls: &mut Vec<Call>) -> Operand {
        let rule = &self.expanded.rules[part.rule];
        if matches!(self.types.is_unread.get(rule.lhs.index()), Some(true)) {
            return Operand::Default;
        }
        let mut handed_on = 0;
        if let Some(code) = (rule.action).or(self.types.supplied_actions[part.rule].as_ref()) {
            let is_alike = |number| self.types.of(rule.symbol(number)) == self.types.of(rule.lhs);
            handed_on = match code.only_value().map(|it| it.target) {
                // A supplied `{ $2 }` needs no call, and that lets a unit rule be skipped.
                Some(Target::Member(number)) if code.is_supplied && is_alike(number) => number,
                _ => {
                    calls.push(self.call(code, part, None, results));
                    return Operand::Call(calls.len() - 1);
                }
            };
        }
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
        let owner = embedded.map_or(symbols + part.rule, |at| rule.members[at].symbol.index());
        let (base, covers) = match embedded.map(|at| part.members[at].0.start) {
            Some(position) => (position as isize, position..position),
            None => (0, part.covers.clone()),
        };
        let action = self.owners.intern(owner);
        if action == self.actions.len() {
            self.add_action(code, rule, embedded);
        }
        let shifted = |range: &Range<usize>| range.start as isize - base..range.end as isize - base;
        let below = |depth: usize| -base - depth as isize..1 - base - depth as isize;
        let mut call = Call {
            action: ActionId::new(action),
            covers: shifted(&covers),
            arguments: Vec::new(),
        };
        for &(target, _) in self.sources[action].iter() {
            let positions = match target {
                Target::Member(number) => shifted(&part.members[rule.numbered[number]].0),
                Target::Below(depth) => below(depth),
                Target::Attribute(it) => below(self.depth_of(rule.lhs, it)),
                Target::Own => shifted(&covers),
            };
            let parameter = self.actions[action].parameters[call.arguments.len()];
            call.arguments.push(match (parameter, target) {
                (Parameter::Span, _) => Argument::Span(positions),
                (Parameter::Borrowed(_), _) => Argument::Borrow(positions.start),
                (_, Target::Member(number))
                    if embedded.is_none() && self.types.of(rule.symbol(number)).is_some() =>
                {
                    Argument::Take(operand(part, rule.numbered[number], results))
                }
                _ => Argument::Take(Operand::Default),
            });
        }
        call
    }

    fn add_action(&mut self, code: &model::Action, rule: &Rule<'_>, embedded: Option<usize>) {
        let (owner, place) = match embedded {
            Some(at) => (rule.members[at].symbol, rule.members[at].location.place),
            None => (rule.lhs, rule.place),
        };
        let (result, mut sources) = (self.type_of(owner), Set::default());
        let mut action = Action::default();
        (action.result, action.place) = (result, if code.is_supplied { place } else { code.place });
        let mut index_of = |source: Source, parameter, spelling: &str| {
            let index = sources.intern(source);
            if index == action.parameters.len() {
                action.spellings.push(spelling.to_owned());
                action.parameters.push(parameter);
            }
            index
        };
        if embedded.is_none() && self.can_be_result(rule, 0) {
            let first = Target::Member(0);
            let spelling = code.value_of(first).map_or("$1", |it| &it.spelling);
            action.first_value = Some(index_of((first, false), Parameter::Owned(result), spelling));
        }
        action.pieces = pieces(code, &mut |reference| {
            let (value, target) = (self.value_type(reference, rule, owner), reference.target);
            let is_owned = embedded.is_none() && matches!(target, Target::Member(_));
            let parameter = match value {
                _ if reference.is_span => Parameter::Span,
                _ if target == Target::Own => return Piece::Result,
                Some(value) if !is_owned => Parameter::Borrowed(value),
                // In an untyped grammar even `error` seems to have a value.
                None if !code.is_supplied => Parameter::Owned(self.intern(&self.types.common)),
                value => Parameter::Owned(value),
            };
            let source = (target, reference.is_span);
            Piece::Parameter(index_of(source, parameter, &reference.spelling))
        });
        self.actions.push(action);
        self.sources.push(sources);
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
            Target::Below(depth) => self.check_below(reference, rule.lhs, depth),
            Target::Attribute(it) => self.type_below(rule.lhs, self.depth_of(rule.lhs, it)),
        };
        if let Some(claimed) = &reference.claimed_type {
            let (actual, claimed) = (shown(value), shown(&claimed.value));
            if actual != claimed {
                let message = format!("this value has the type `{actual}`, not `{claimed}`");
                self.refuse(reference, message, "a symbol has one type everywhere");
            }
        }
        self.intern(value)
    }

    /// It is 0 only after an error.
    fn depth_of(&self, lhs: SymbolIndex, attribute: model::AttributeIndex) -> usize {
        let name = &self.expanded.model.attributes[attribute].name;
        self.expanded.attribute_depth(lhs, name).unwrap_or(0)
    }

    fn refuse(&self, reference: &Reference, message: String, note: &str) {
        let error = Diagnostic::error(reference.place, message);
        self.expanded.reporter.refuse_code(error.note(note));
    }

    /// Where contexts differ, none has a type that is looked for, so any will do.
    fn type_below(&self, lhs: SymbolIndex, depth: usize) -> &'a ValueType {
        let own = &self.expanded.symbols[lhs].attributes;
        if 0 < depth && depth <= own.len() {
            return &self.expanded.model.attributes[own[own.len() - depth]].value;
        }
        match self.contexts.below(lhs, depth) {
            &[Some(symbol), ..] => self.types.of(symbol),
            _ => &None,
        }
    }

    /// The type of `$0` or `$-n`. As many values of that type must lie above it in every context.
    fn check_below(&self, reference: &Reference, lhs: SymbolIndex, depth: usize) -> &'a ValueType {
        let (symbols, types) = (&self.expanded.symbols, self.types);
        let name = &symbols[lhs].name;
        let refuse = |reason: String| {
            let message = format!("this value cannot be found: {reason}");
            let note = "`%inherit` passes a value down wherever the symbol is used";
            self.refuse(reference, message, note);
        };
        let wanted = match self.contexts.below(lhs, depth) {
            [] => return &None,
            &[Some(first), ..] => types.of(first),
            [None, ..] => {
                refuse(format!("`{name}` can come with too few symbols before it"));
                return &None;
            }
        };
        let mut level = if reference.is_span { 0 } else { depth };
        while level > 0 && (level == depth || wanted.is_some()) {
            let (mut like, mut unlike) = (None, None);
            for &candidate in self.contexts.below(lhs, level) {
                match candidate {
                    Some(it) if types.of(it) == wanted => like = like.or(candidate),
                    _ => unlike = unlike.or(candidate),
                }
            }
            if let (Some(like), Some(unlike)) = (like, unlike) {
                let typed = |it: SymbolIndex| {
                    let value = shown(types.of(it));
                    format!("`{}`, of the type `{value}`", symbols[it].name)
                };
                let (number, one, other) = (1 - level as isize, typed(like), typed(unlike));
                refuse(format!("`${number}` of `{name}` can be {one}, or {other}"));
                break;
            }
            level -= 1;
        }
        wanted
    }

    /// Adds the types below a rule that starts at `position` of a side, as far as the calls reach.
    fn add_context(&mut self, semantics: &mut Semantics, side: &RightSide, position: usize) {
        let mut lowest = 0;
        for call in &semantics.calls {
            for argument in &call.arguments {
                if let &(Argument::Borrow(start) | Argument::Span(Range { start, .. })) = argument {
                    lowest = lowest.min(start);
                }
            }
        }
        let (lhs, mut depth) = (self.expanded.rules[side.outermost()].lhs, -lowest as usize);
        while depth > 0 {
            semantics.context.push(match depth <= position {
                true => self.type_of(side.symbols[position - depth]),
                false => self.intern(self.type_below(lhs, depth - position)),
            });
            depth -= 1;
        }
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
        let end = match last_line {
            Some(line) if line.contains("//") => "\n}; if !_holds { YYERROR; }",
            _ => "}; if !_holds { YYERROR; }",
        };
        pieces.push(Piece::Text(end.to_owned()));
    }
    pieces
}

fn operand(part: &Part, member: usize, results: &[Operand]) -> Operand {
    match &part.members[member] {
        (_, Some(inlined)) => results[*inlined],
        (covers, None) => Operand::Symbol(covers.start),
    }
}
