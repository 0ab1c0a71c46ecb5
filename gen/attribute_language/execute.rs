//! Runs the statements of one equation.

use super::syntax::{Expression, Procedure, Statement, Term, Variable};
use super::value::{Operator, Type, Value};
use oxyacc_syntax::source::Place;

/// A step is about one operator. Strings and the values of the tree cost steps too, so that the
/// limit also bounds the memory. A fuzzer would spend all its time in loops that never end.
pub const MAX_STEPS: usize = if cfg!(fuzzing) { 50_000 } else { 20_000_000 };
const BYTES_IN_A_STEP: usize = 16;

#[derive(Clone)]
pub struct Fault {
    pub message: String,
    pub place: Place,
    /// A variable with no value was read. That matters only if something needs the result, since a
    /// later statement may replace it.
    pub is_absence: bool,
}

pub type Outcome<T> = Result<T, Box<Fault>>;

pub fn fault(place: Place, message: String) -> Box<Fault> {
    Box::new(Fault {
        message,
        place,
        is_absence: false,
    })
}

#[derive(Clone)]
pub enum Cell {
    Value(Value),
    /// With the read that left it without a value, if there was one.
    Absent(Option<Box<Fault>>),
}

#[derive(Default)]
pub struct Effects {
    pub printed: String,
    steps: usize,
}

impl Effects {
    pub fn spend(&mut self, steps: usize, place: Place) -> Outcome<()> {
        self.steps += steps;
        match self.steps > MAX_STEPS {
            true => Err(fault(
                place,
                format!("the evaluation takes more steps than the limit of {MAX_STEPS}"),
            )),
            false => Ok(()),
        }
    }
}

pub struct Machine<'a> {
    pub variables: &'a [Variable],
    pub kinds: &'a [Type],
    pub cells: Vec<Cell>,
    pub is_empty: &'a dyn Fn(usize) -> bool,
    pub effects: &'a mut Effects,
}

impl Machine<'_> {
    pub fn run(&mut self, body: &[Statement]) -> Outcome<()> {
        for statement in body {
            match statement {
                Statement::Assign(target, value) => {
                    let kind = self.kinds[*target];
                    let assigned = self.value(value, kind == Type::Float)?.assigned_to(kind);
                    self.cells[*target] =
                        Cell::Value(assigned.map_err(|it| fault(value.place, it))?);
                }
                Statement::If(condition, then, otherwise) => {
                    let holds = self.value(condition, false)?.is_true();
                    self.run(if holds { then } else { otherwise })?;
                }
                Statement::Loop {
                    condition,
                    body,
                    tests_first,
                } => {
                    if !tests_first {
                        self.run(body)?;
                    }
                    while self.value(condition, false)?.is_true() {
                        self.run(body)?;
                    }
                }
                Statement::Call(procedure, arguments, place) => {
                    self.call(*procedure, arguments, *place)?
                }
            }
        }
        Ok(())
    }

    fn call(
        &mut self,
        procedure: Procedure,
        arguments: &[Expression],
        place: Place,
    ) -> Outcome<()> {
        let mut text = String::new();
        for argument in arguments {
            text += &self.value(argument, false)?.to_string();
        }
        self.effects
            .spend(1 + text.len() / BYTES_IN_A_STEP, place)?;
        match procedure {
            Procedure::Error => return Err(fault(place, text)),
            Procedure::Print => text.push('\n'),
            Procedure::Write => {}
        }
        self.effects.printed += &text;
        Ok(())
    }

    /// `widens` says that the result goes into a float, where a large integer is no overflow.
    fn value(&mut self, expression: &Expression, widens: bool) -> Outcome<Value> {
        let place = expression.place;
        self.effects.spend(1, place)?;
        let (operator, operands) = match &expression.term {
            Term::Constant(value) => return Ok(value.clone()),
            Term::IsEmpty(position) => return Ok(Value::Bool((self.is_empty)(*position))),
            Term::Variable(variable) => return self.read(*variable, place),
            Term::Apply(operator, operands) => (*operator, operands),
        };
        let first = self.operand(&operands[0], widens)?;
        let result = match (operator, operands.get(1)) {
            (Operator::Choose, _) => {
                return self.value(&operands[2 - usize::from(first.is_true())], widens);
            }
            (Operator::And, _) if !first.is_true() => Ok(Value::Bool(false)),
            (Operator::Or, _) if first.is_true() => Ok(Value::Bool(true)),
            (Operator::And | Operator::Or, Some(second)) => {
                self.value(second, widens)?.convert(Type::Bool)
            }
            (_, Some(second)) => first.binary(operator, &self.operand(second, widens)?, widens),
            (_, None) => first.unary(operator, widens),
        };
        result.map_err(|message| fault(place, message))
    }

    fn operand(&mut self, expression: &Expression, widens: bool) -> Outcome<Value> {
        let value = self.value(expression, widens)?;
        if let Value::String(text) = &value {
            self.effects
                .spend(text.len() / BYTES_IN_A_STEP, expression.place)?;
        }
        Ok(value)
    }

    fn read(&self, variable: usize, place: Place) -> Outcome<Value> {
        match &self.cells[variable] {
            Cell::Value(value) => Ok(value.clone()),
            Cell::Absent(Some(earlier)) => Err(earlier.clone()),
            Cell::Absent(None) => Err(Box::new(Fault {
                message: format!("`{}` has no value here", self.variables[variable]),
                place,
                is_absence: true,
            })),
        }
    }
}
