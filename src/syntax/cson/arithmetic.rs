//! Folds constant expressions by JavaScript's rules.

use crate::syntax::{Kind, number};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,
    And,
    Xor,
    Or,
    Not,
}

use Operator::*;

const NOT_A_NUMBER: &str = "this expression does not give a finite number";

impl Operator {
    pub fn at_start_of(text: &str) -> Option<(Self, usize)> {
        Some(match text.as_bytes() {
            [b'>', b'>', b'>', ..] => (ShiftRightUnsigned, 3),
            [b'>', b'>', ..] => (ShiftRight, 2),
            [b'<', b'<', ..] => (ShiftLeft, 2),
            // Doubled, these are other operators, which Atom refuses.
            [first, second, ..] if first == second && *first != b'~' => return None,
            [b'+', ..] => (Add, 1),
            [b'-', ..] => (Subtract, 1),
            [b'*', ..] => (Multiply, 1),
            [b'/', ..] => (Divide, 1),
            [b'%', ..] => (Remainder, 1),
            [b'&', ..] => (And, 1),
            [b'^', ..] => (Xor, 1),
            [b'|', ..] => (Or, 1),
            [b'~', ..] => (Not, 1),
            _ => return None,
        })
    }

    /// How tightly it binds two operands; 0 if it takes only one.
    pub fn precedence(self) -> u8 {
        match self {
            Multiply | Divide | Remainder => 6,
            Add | Subtract => 5,
            ShiftLeft | ShiftRight | ShiftRightUnsigned => 4,
            And => 3,
            Xor => 2,
            Or => 1,
            Not => 0,
        }
    }

    /// A prefix operator takes 0 as its `left`.
    pub fn apply(self, left: Kind, right: Kind) -> Result<Kind, &'static str> {
        if self == Add && (matches!(left, Kind::String(_)) || matches!(right, Kind::String(_))) {
            return Ok(Kind::String(to_text(left)? + &to_text(right)?));
        }
        let (a, b) = (to_number(&left)?, to_number(&right)?);
        let (x, y) = (to_bits(a), to_bits(b));
        let result = match self {
            Add => a + b,
            Subtract => a - b,
            Multiply => a * b,
            Divide => a / b,
            Remainder => a % b,
            ShiftLeft => x.wrapping_shl(y as u32).into(),
            ShiftRight => x.wrapping_shr(y as u32).into(),
            ShiftRightUnsigned => (x as u32).wrapping_shr(y as u32).into(),
            And => (x & y).into(),
            Xor => (x ^ y).into(),
            Or => (x | y).into(),
            Not => (!y).into(),
        };
        number(result).map(Kind::Number).ok_or(NOT_A_NUMBER)
    }
}

fn to_bits(value: f64) -> i32 {
    (value.trunc() % 4_294_967_296.0) as i64 as i32
}

fn to_number(kind: &Kind) -> Result<f64, &'static str> {
    match kind {
        Kind::Null => Some(0.0),
        Kind::Bool(flag) => Some(u8::from(*flag).into()),
        Kind::Number(n) => n.as_f64(),
        Kind::String(text) if text.trim().is_empty() => Some(0.0),
        Kind::String(text) => text.trim().parse().ok(),
        Kind::Array(_) | Kind::Object(_) => None,
    }
    .ok_or(NOT_A_NUMBER)
}

fn to_text(kind: Kind) -> Result<String, &'static str> {
    Ok(match kind {
        Kind::Null => "null".to_owned(),
        Kind::Bool(flag) => flag.to_string(),
        Kind::String(text) => text,
        Kind::Number(_) => match to_number(&kind)? {
            n if n.abs() >= 1e21 => format!("{n:e}").replace('e', "e+"),
            n if n != 0.0 && n.abs() < 1e-6 => format!("{n:e}"),
            n => n.to_string(),
        },
        Kind::Array(_) | Kind::Object(_) => return Err("only text and numbers can be joined"),
    })
}
