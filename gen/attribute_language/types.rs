//! Checks the types of a rule's statements.
//!
//! As in C, an int turns into a float, a number can be a condition, and a comparison can be a
//! number. A conversion that loses something has to be written.

use super::scanner::{Parsed, refuse};
use super::syntax::{Expression, Statement, Term, Variable};
use super::value::Operator::{self, *};
use super::value::Type;
use oxyacc_syntax::diagnostic::Diagnostic;

pub struct Types<'a> {
    pub variables: &'a [Variable],
    pub kinds: &'a [Type],
}

impl Types<'_> {
    pub fn check(&self, body: &mut [Statement]) -> Parsed<()> {
        body.iter_mut().try_for_each(|statement| match statement {
            Statement::Assign(target, value) => self.assignment(*target, value),
            Statement::If(condition, then, otherwise) => {
                as_condition(self.of(condition)?, condition)?;
                self.check(then).and_then(|()| self.check(otherwise))
            }
            Statement::Loop {
                condition, body, ..
            } => {
                as_condition(self.of(condition)?, condition)?;
                self.check(body)
            }
            Statement::Call(_, arguments, _) => arguments
                .iter_mut()
                .try_for_each(|it| self.of(it).map(drop)),
        })
    }

    fn assignment(&self, target: usize, value: &mut Expression) -> Parsed<()> {
        let (wanted, found) = (self.kinds[target], self.of(value)?);
        let number = as_number(found, value).ok();
        if found == wanted || number == Some(wanted) || (number.is_some() && wanted == Type::Float)
        {
            return Ok(());
        }
        let (target, wanted, found) = (
            &self.variables[target],
            wanted.described(),
            found.described(),
        );
        let message = format!("mismatched types: `{target}` is {wanted}, but this is {found}");
        let function = wanted.rsplit(' ').next().unwrap_or_default();
        let note = format!("`{function}(...)` converts a value");
        Err(Diagnostic::error(value.place, message).note(note).into())
    }

    fn of(&self, expression: &mut Expression) -> Parsed<Type> {
        let (operator, operands) = match &mut expression.term {
            Term::Constant(value) => return Ok(value.kind()),
            Term::Variable(index) => return Ok(self.kinds[*index]),
            Term::IsEmpty(_) => return Ok(Type::Bool),
            Term::Apply(operator, operands) => (*operator, operands),
        };
        let mut kinds = Vec::new();
        for operand in operands.iter_mut() {
            kinds.push(self.of(operand)?);
        }
        result(operator, &kinds, operands)
    }
}

fn result(operator: Operator, kinds: &[Type], operands: &mut [Expression]) -> Parsed<Type> {
    let mut pairs = kinds.iter().zip(operands.iter());
    match operator {
        Convert(kind) => Ok(kind),
        Not | And | Or => pairs
            .try_for_each(|(&kind, it)| as_condition(kind, it))
            .map(|()| Type::Bool),
        Length if kinds[0] == Type::String => Ok(Type::Int),
        Length => mismatch("a string", kinds[0], &operands[0]),
        Add if kinds.contains(&Type::String) => Ok(Type::String),
        Choose => {
            as_condition(kinds[0], &operands[0])?;
            unify(&kinds[1..], &mut operands[1..])
        }
        Min | Max => unify(kinds, operands),
        _ if operator.compares() => unify(kinds, operands).map(|_| Type::Bool),
        Remainder | BitAnd | BitOr | BitXor | ShiftLeft | ShiftRight | Complement => {
            let wrong = pairs.find(|(kind, it)| as_number(**kind, it).ok() != Some(Type::Int));
            wrong.map_or(Ok(Type::Int), |(&kind, it)| mismatch("an int", kind, it))
        }
        _ => {
            pairs.try_for_each(|(&kind, it)| as_number(kind, it).map(drop))?;
            let is_float = operator == Sqrt || kinds.contains(&Type::Float);
            Ok(if is_float { Type::Float } else { Type::Int })
        }
    }
}

/// The one type of two operands. One that has another is converted.
fn unify(kinds: &[Type], operands: &mut [Expression]) -> Parsed<Type> {
    if kinds[0] == kinds[1] {
        return Ok(kinds[0]);
    }
    let numbers = [0, 1].map(|at| as_number(kinds[at], &operands[at]).ok());
    if numbers.contains(&None) {
        return mismatch(kinds[0].described(), kinds[1], &operands[1]);
    }
    let common = if kinds.contains(&Type::Float) {
        Type::Float
    } else {
        Type::Int
    };
    let other = &mut operands[usize::from(kinds[0] == common)];
    *other = Expression::apply(Convert(common), vec![other.clone()], other.place);
    Ok(common)
}

fn as_number(kind: Type, expression: &Expression) -> Parsed<Type> {
    match (kind, &expression.term) {
        (Type::Int | Type::Float, _) => Ok(kind),
        (_, Term::Apply(it, _)) if it.compares() || matches!(it, Not | And | Or) => Ok(Type::Int),
        _ => mismatch("a number", kind, expression),
    }
}

fn as_condition(kind: Type, expression: &Expression) -> Parsed<()> {
    match kind {
        Type::String => mismatch("a bool", kind, expression),
        _ => Ok(()),
    }
}

fn mismatch<T>(wanted: &str, found: Type, expression: &Expression) -> Parsed<T> {
    let message = format!(
        "mismatched types: expected {wanted}, found {}",
        found.described()
    );
    refuse(expression.place, message)
}
