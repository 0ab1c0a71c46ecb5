//! The auxiliary symbols of an optional or repeated position.
//!
//! The first derives `X`, or `X rest` if the position repeats, and `rest` derives `separator X rest`.
//! Each but a required first one may derive nothing. These are also the rules that the parser gets.

use super::{Frame, Paths, Reducer, Version, at};
use crate::attribute_language::resolve::Role;
use crate::attribute_language::slices::insert;
use crate::attribute_language::syntax::Moment;
use oxyacc_grammar::attributes::{Attribute, Symbol};

/// The attributes of the auxiliary symbols, in this order.
struct Interface {
    position: usize,
    /// How many are those of an optional item, which the rest of the rule may read.
    own: usize,
    /// The variables that come in, and those that go out again.
    inputs: Vec<usize>,
    outputs: Vec<usize>,
}

impl Interface {
    fn inputs(&self) -> impl Iterator<Item = (usize, usize)> {
        (self.own..).zip(self.inputs.iter().copied())
    }

    fn outputs(&self) -> impl Iterator<Item = (usize, usize)> {
        (self.own + self.inputs.len()..).zip(self.outputs.iter().copied())
    }
}

impl Reducer<'_> {
    pub(super) fn repeat(&mut self, frame: &mut Frame, position: usize) {
        let (element, interface) = (&self.rule.elements[position - 1], self.interface(position));
        let (item, separator) = (
            self.scope.symbols[position],
            self.scope.separators[position],
        );
        let first = self.auxiliary(&interface);
        let rest = element.repeats.then(|| self.auxiliary(&interface));
        let after = self.item(frame, &interface, [Some(first), None, Some(item), rest]);
        if rest.is_some() {
            self.item(frame, &interface, [rest, separator, Some(item), rest]);
        }
        for symbol in rest.into_iter().chain(element.is_optional.then_some(first)) {
            let mut empty = self.inner(frame, &interface, vec![symbol]);
            (0..interface.own).for_each(|attribute| empty.copy(at(0, attribute), None));
            self.leave(empty, &interface);
        }
        frame.production.symbols[position] = first;
        self.pass_through(
            frame,
            &interface,
            position,
            &|variable, before| match after[variable].map_or(Paths::None, |it| it.assigned) {
                Paths::All if !element.is_optional || before == Paths::All => Paths::All,
                _ => Paths::Some,
            },
        );
        let is_assigned = |it: &usize| after[*it].is_some_and(|it| it.assigned == Paths::All);
        self.assigned_by_items = interface.outputs.into_iter().filter(is_assigned).collect();
    }

    /// Whether a slice is run for each item of the position.
    fn is_for_items(
        &self,
        position: usize,
        label: Option<(usize, Moment)>,
        target: Option<usize>,
    ) -> bool {
        label.map_or(self.item_of(target) == Some(position), |it| {
            it == (position, Moment::AfterEach)
        })
    }

    fn interface(&self, position: usize) -> Interface {
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        let mut carry = |variable: usize, is_assigned: bool| {
            if self.item_of(Some(variable)) != Some(position) {
                insert(&mut inputs, variable);
                if is_assigned {
                    insert(&mut outputs, variable);
                }
            }
        };
        for (action, slices) in self.rule.actions.iter().zip(&self.slices) {
            for slice in slices
                .iter()
                .filter(|it| self.is_for_items(position, action.label, it.target))
            {
                slice.reads.iter().for_each(|it| carry(it.0, false));
                slice.target.into_iter().for_each(|it| carry(it, true));
            }
        }
        for (need, variable) in self.needs_at(position) {
            carry(variable, need.output.is_some());
        }
        let count = self.names.kinds[self.scope.symbols[position]].len();
        (0..count).for_each(|it| carry(self.variable(Role::Own(position, it)), false));
        let own = if self.rule.elements[position - 1].repeats {
            0
        } else {
            count
        };
        Interface {
            position,
            own,
            inputs,
            outputs,
        }
    }

    fn auxiliary(&mut self, interface: &Interface) -> usize {
        let own =
            (0..interface.own).map(|it| (self.variable(Role::Own(interface.position, it)), false));
        let inputs = interface.inputs.iter().map(|&it| (it, true));
        let outputs = interface.outputs.iter().map(|&it| (it, false));
        let attribute = |(variable, is_inherited): (usize, bool)| {
            let variable = &self.rule.variables[variable];
            Attribute {
                name: variable.to_string(),
                is_inherited,
                place: variable.place,
            }
        };
        let attributes = own.chain(inputs).chain(outputs).map(attribute).collect();
        self.names.model.symbols.push(Symbol {
            attributes,
            is_auxiliary: true,
            ..Symbol::default()
        });
        self.names.model.symbols.len() - 1
    }

    /// A production of an auxiliary symbol, in which the variables are as they are in `outer`.
    fn inner(&self, outer: &Frame, interface: &Interface, symbols: Vec<usize>) -> Frame {
        let mut frame = self.frame(symbols);
        for (attribute, variable) in interface.inputs() {
            let at = at(0, attribute);
            frame.last[variable] = outer.last[variable].map(|_| at);
            match outer.current[variable] {
                Some(version) => frame.current[variable] = Some(Version { at, ..version }),
                None if interface.outputs.contains(&variable) => {
                    frame.current[variable] = self.version(at, Paths::None)
                }
                None => {}
            }
        }
        frame
    }

    /// Adds the production with these symbols, of which the third is the item. It gives the versions
    /// after the item.
    fn item(
        &mut self,
        outer: &Frame,
        interface: &Interface,
        symbols: [Option<usize>; 4],
    ) -> Vec<Option<Version>> {
        let (position, child) = (interface.position, 1 + usize::from(symbols[1].is_some()));
        let mut frame = self.inner(outer, interface, symbols.into_iter().flatten().collect());
        for (variable, &role) in self.scope.roles.iter().enumerate() {
            if let (Role::Own(_, attribute), true) =
                (role, self.item_of(Some(variable)) == Some(position))
            {
                frame.last[variable] = Some(at(child, attribute));
            }
        }
        if child == 2 {
            self.lend(&mut frame, 1);
        }
        self.run(&mut frame, &|this, label, target| {
            label.is_none() && this.is_for_items(position, label, target)
        });
        self.enter(&mut frame, position, child);
        frame.passed = child;
        self.run(&mut frame, &|_, label, _| {
            label == Some((position, Moment::AfterEach))
        });
        (0..interface.own).for_each(|it| frame.copy(at(0, it), Some(at(child, it))));
        let after = frame.current.clone();
        if symbols[3].is_some() {
            self.pass_through(&mut frame, interface, child + 1, &|_, before| before);
        }
        self.leave(frame, interface);
        after
    }

    /// Takes the variables through the auxiliary symbol at `child`.
    fn pass_through(
        &self,
        frame: &mut Frame,
        interface: &Interface,
        child: usize,
        assigned: &dyn Fn(usize, Paths) -> Paths,
    ) {
        for (attribute, variable) in interface.inputs() {
            frame.copy(
                at(child, attribute),
                frame.given(variable, interface.outputs.contains(&variable)),
            );
        }
        for (attribute, variable) in interface.outputs() {
            let before = frame.current[variable].map_or(Paths::None, |it| it.assigned);
            frame.current[variable] =
                self.version(at(child, attribute), assigned(variable, before));
        }
    }

    fn leave(&mut self, mut frame: Frame, interface: &Interface) {
        for (attribute, variable) in interface.outputs() {
            frame.copy(at(0, attribute), frame.given(variable, true));
        }
        self.add(frame);
    }
}
