//! The values of the attribute language, and its operators on them.
//!
//! No operation wraps round, or gives an infinity: each such case is an error. The types of operands
//! have been checked, but for one thing. A power of integers is a fraction if its exponent turns out
//! to be negative, as the course's `10 ** (-P<0>)` needs.

use std::cmp::Ordering;
use std::fmt::{self, Display};
use std::sync::Arc;

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Int,
    Float,
    Bool,
    String,
}

impl Type {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "int" | "integer" | "long" => Self::Int,
            "float" | "double" | "real" => Self::Float,
            "bool" | "boolean" => Self::Bool,
            "string" | "char" => Self::String,
            _ => return None,
        })
    }

    pub fn described(self) -> &'static str {
        ["an int", "a float", "a bool", "a string"][self as usize]
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Operator {
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Negate,
    Plus,
    Not,
    Complement,
    Choose,
    Abs,
    Sqrt,
    Min,
    Max,
    Length,
    Convert(Type),
}

use Operator::*;

impl Operator {
    /// With how tightly it binds.
    pub fn binary(mark: &str) -> Option<(Self, usize)> {
        Some(match mark {
            "||" | "or" => (Or, 0),
            "&&" | "and" => (And, 1),
            "|" => (BitOr, 2),
            "^" => (BitXor, 3),
            "&" => (BitAnd, 4),
            "==" => (Equal, 5),
            "!=" | "<>" | "≠" => (Unequal, 5),
            "<" => (Less, 6),
            "<=" | "≤" => (AtMost, 6),
            ">" => (Greater, 6),
            ">=" | "≥" => (AtLeast, 6),
            "<<" => (ShiftLeft, 7),
            ">>" => (ShiftRight, 7),
            "+" => (Add, 8),
            "-" => (Subtract, 8),
            "*" | "×" | "·" => (Multiply, 9),
            "/" | "div" => (Divide, 9),
            "%" | "mod" => (Remainder, 9),
            _ => return None,
        })
    }

    pub fn prefix(mark: &str) -> Option<Self> {
        Some(match mark {
            "-" => Negate,
            "+" => Plus,
            "!" | "not" => Not,
            "~" => Complement,
            _ => return None,
        })
    }

    /// With the number of its arguments.
    pub fn function(name: &str) -> Option<(Self, usize)> {
        Some(match name {
            "abs" => (Abs, 1),
            "sqrt" => (Sqrt, 1),
            "len" | "length" | "strlen" => (Length, 1),
            "str" => (Convert(Type::String), 1),
            "min" => (Min, 2),
            "max" => (Max, 2),
            "pow" => (Power, 2),
            _ => (Convert(Type::named(name)?), 1),
        })
    }

    pub fn compares(self) -> bool {
        matches!(self, Equal | Unequal | Less | AtMost | Greater | AtLeast)
    }
}

#[derive(Clone)]
pub enum Value {
    Int(i64),
    Float(f64),
    Bool(bool),
    String(Arc<str>),
}

/// A value, or why there is none.
type Outcome = Result<Value, String>;

const OVERFLOW: &str = "integer overflow: the result does not fit in 64 bits";
const BY_ZERO: &str = "division by zero";

impl Value {
    pub fn parse_int(text: &str) -> Option<Self> {
        let (digits, radix) = text.strip_prefix("0x").map_or((text, 10), |it| (it, 16));
        i64::from_str_radix(digits, radix).ok().map(Self::Int)
    }

    pub fn parse_float(text: &str) -> Option<Self> {
        finite(text.parse().ok()?).ok()
    }

    pub fn kind(&self) -> Type {
        match self {
            Self::Int(_) => Type::Int,
            Self::Float(_) => Type::Float,
            Self::Bool(_) => Type::Bool,
            Self::String(_) => Type::String,
        }
    }

    pub fn is_true(&self) -> bool {
        self.float() != 0.0
    }

    fn int(&self) -> Option<i64> {
        match *self {
            Self::Int(it) => Some(it),
            Self::Bool(it) => Some(it.into()),
            _ => None,
        }
    }

    fn float(&self) -> f64 {
        match *self {
            Self::Float(it) => it,
            _ => self.int().unwrap_or_default() as f64,
        }
    }

    /// As it is shown in a tree, where a string has quotes.
    pub fn quoted(&self) -> String {
        match self {
            Self::String(text) => format!("{text:?}"),
            _ => self.to_string(),
        }
    }

    /// What a variable of this type holds once the value is assigned to it.
    pub fn assigned_to(self, kind: Type) -> Outcome {
        match self {
            Self::Float(it) if kind == Type::Int && it.fract() != 0.0 => Err(format!(
                "an int cannot hold {self}, which a negative power gave"
            )),
            _ => self.convert(kind),
        }
    }

    pub fn convert(self, kind: Type) -> Outcome {
        const LIMIT: f64 = -(i64::MIN as f64);
        let converted = match (&self, kind) {
            _ if self.kind() == kind => return Ok(self),
            (_, Type::String) => Some(Self::String(self.to_string().into())),
            (Self::String(text), Type::Int) => Self::parse_int(text),
            (Self::String(text), Type::Float) => Self::parse_float(text),
            (Self::String(text), Type::Bool) => text.parse().ok().map(Self::Bool),
            (&Self::Float(it), Type::Int) => (-LIMIT..LIMIT)
                .contains(&it)
                .then_some(Self::Int(it as i64)),
            (_, Type::Int) => self.int().map(Self::Int),
            (_, Type::Float) => Some(Self::Float(self.float())),
            (_, Type::Bool) => Some(Self::Bool(self.is_true())),
        };
        converted.ok_or_else(|| format!("{} cannot hold {:.100}", kind.described(), self.quoted()))
    }

    /// With `widens`, an integer result that is too large becomes a float.
    pub fn unary(self, operator: Operator, widens: bool) -> Outcome {
        match (operator, &self) {
            (Convert(kind), _) => self.convert(kind),
            (Not, _) => Ok(Self::Bool(!self.is_true())),
            (Length, _) => Ok(Self::Int(self.to_string().chars().count() as i64)),
            (Sqrt, _) => finite(self.float().sqrt()),
            (Complement, _) => self.binary(BitXor, &Self::Int(-1), widens),
            (Negate, _) => Self::Int(0).binary(Subtract, &self, widens),
            (Abs, _) if self.float() < 0.0 => self.unary(Negate, widens),
            _ => Self::Int(0).binary(Add, &self, widens),
        }
    }

    pub fn binary(&self, operator: Operator, other: &Self, widens: bool) -> Outcome {
        let ints = self.int().zip(other.int());
        if operator.compares() || matches!(operator, Min | Max) {
            let order = match (self, other, ints) {
                (Self::String(a), Self::String(b), _) => a.cmp(b),
                (.., Some((a, b))) => a.cmp(&b),
                _ => self
                    .float()
                    .partial_cmp(&other.float())
                    .unwrap_or(Ordering::Equal),
            };
            return Ok(Self::Bool(match operator {
                Min => return Ok(if order.is_le() { self } else { other }.clone()),
                Max => return Ok(if order.is_ge() { self } else { other }.clone()),
                Equal => order.is_eq(),
                Unequal => order.is_ne(),
                Less => order.is_lt(),
                AtMost => order.is_le(),
                Greater => order.is_gt(),
                _ => order.is_ge(),
            }));
        }
        if matches!(self, Self::String(_)) || matches!(other, Self::String(_)) {
            return Ok(Self::String(format!("{self}{other}").into()));
        }
        let (a, b) = (self.float(), other.float());
        if match operator {
            Divide | Remainder => b == 0.0,
            Power => a == 0.0 && b < 0.0,
            _ => false,
        } {
            return Err(BY_ZERO.into());
        }
        if let Some((a, b)) = ints.filter(|it| operator != Power || it.1 >= 0) {
            if matches!(operator, ShiftLeft | ShiftRight) && !(0..64).contains(&b) {
                return Err(format!("cannot shift by {b} bits"));
            }
            match integer_result(operator, a, b) {
                Some(result) => return Ok(Self::Int(result)),
                None if widens && operator != ShiftLeft => {}
                None => return Err(OVERFLOW.into()),
            }
        }
        finite(match operator {
            Add => a + b,
            Subtract => a - b,
            Multiply => a * b,
            Divide => a / b,
            Power => a.powf(b),
            _ => return Err(format!("this needs two ints, and has {self} and {other}")),
        })
    }
}

fn integer_result(operator: Operator, a: i64, b: i64) -> Option<i64> {
    match operator {
        Add => a.checked_add(b),
        Subtract => a.checked_sub(b),
        Multiply => a.checked_mul(b),
        Divide => a.checked_div(b),
        Remainder => Some(a.wrapping_rem(b)),
        // Past 64, only whether the exponent is odd matters.
        Power => a.checked_pow(b.min(64 + b % 2) as u32),
        ShiftLeft => (i128::from(a) << b).try_into().ok(),
        ShiftRight => Some(a >> b),
        BitAnd => Some(a & b),
        BitOr => Some(a | b),
        _ => Some(a ^ b),
    }
}

fn finite(number: f64) -> Outcome {
    match number {
        _ if number.is_nan() => Err("the result is not a real number".into()),
        _ if number.is_infinite() => Err("float overflow: the result is too large".into()),
        _ => Ok(Value::Float(number)),
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Int(it) => it.fmt(f),
            Self::Bool(it) => it.fmt(f),
            Self::String(it) => f.write_str(it),
            Self::Float(it) => {
                // Fifteen digits hide the rounding of binary fractions, so 0.1 + 0.2 shows as 0.3.
                let rounded = format!("{it:.14e}")
                    .parse()
                    .ok()
                    .filter(|it: &f64| it.is_finite());
                match rounded.unwrap_or(*it) {
                    0.0 => f.write_str("0"),
                    it if (1e-9..1e15).contains(&it.abs()) => write!(f, "{it}"),
                    it => write!(f, "{it:e}"),
                }
            }
        }
    }
}
