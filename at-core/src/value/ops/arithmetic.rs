//! `+ - * / %`: exact on integers, or an error.

use crate::diagnostic::{Diagnostic, value_error};
use crate::limits::budget;
use crate::value::{BinaryOp, Outcome, Val, view};

/// Whether it is negative, and its magnitude.
type Integer = (bool, u128);

pub(super) fn negate<'a>(value: &Val<'_>) -> Outcome<Val<'a>> {
    match (value, value.as_integer()) {
        (Val::Float(number), _) => Ok(Val::Float(-number)),
        (Val::Float32(number), _) => Ok(Val::Float32(-number)),
        (_, Some((negative, magnitude))) => signed((!negative, magnitude)).ok_or_else(overflow),
        _ if let Some(error) = view::no_operator("-", &[value]) => Err(error),
        _ => Err(value_error(format!("cannot negate {}", value.describe()))
            .hint("`-` takes a number; `!` negates a condition")),
    }
}

pub(super) fn apply<'a>(op: BinaryOp, left: &Val<'_>, right: &Val<'_>) -> Outcome<Val<'a>> {
    if let (Some(left), Some(right)) = (left.as_integer(), right.as_integer()) {
        return integers(op, left, right);
    }
    let (Some(first), Some(second)) = (left.as_float(), right.as_float()) else {
        return Err(view::no_operator(op.symbol(), &[&left.borrowed(), &right.borrowed()])
            .unwrap_or_else(|| not_numbers(op, left, right)));
    };
    let result = match op {
        BinaryOp::Add => first + second,
        BinaryOp::Subtract => first - second,
        BinaryOp::Multiply => first * second,
        BinaryOp::Divide => first / second,
        _ => {
            // The processor takes one round for each bit by which the exponents differ.
            budget::spend(if (first / second).abs() < 1e18 { 8 } else { 512 })?;
            first % second
        }
    };
    // Rounding the `f64` result gives exactly what `f32` arithmetic gives.
    let is_double = matches!(left, Val::Float(_)) || matches!(right, Val::Float(_));
    Ok(if is_double { Val::Float(result) } else { Val::Float32(result as f32) })
}

fn integers<'a>(op: BinaryOp, left: Integer, right: Integer) -> Outcome<Val<'a>> {
    let signs_differ = left.0 != right.0;
    let result = match op {
        BinaryOp::Add => add(left, right),
        BinaryOp::Subtract => add(left, (!right.0, right.1)),
        BinaryOp::Multiply => left.1.checked_mul(right.1).map(|size| (signs_differ, size)),
        _ if right.1 == 0 => return Err(division_by_zero()),
        BinaryOp::Divide => Some((signs_differ, left.1 / right.1)),
        _ => Some((left.0, left.1 % right.1)),
    };
    // Only an operand that needs a `u128` lets the result be one.
    let is_unsigned = signed(left).is_none() || signed(right).is_none();
    result
        .and_then(
            |exact| if is_unsigned { Val::from_magnitude(exact.0, exact.1) } else { signed(exact) },
        )
        .ok_or_else(overflow)
}

fn add(left: Integer, right: Integer) -> Option<Integer> {
    if left.0 == right.0 {
        return Some((left.0, left.1.checked_add(right.1)?));
    }
    Some((if left.1 >= right.1 { left.0 } else { right.0 }, left.1.abs_diff(right.1)))
}

/// The integer, if an `i128` holds it.
fn signed<'a>((negative, magnitude): Integer) -> Option<Val<'a>> {
    Val::from_magnitude(negative, magnitude).filter(|_| negative || magnitude <= i128::MAX as u128)
}

#[cold]
pub fn overflow() -> Diagnostic {
    value_error("integer overflow: the result does not fit in 128 bits")
        .hint("use `float(...)` if an approximate result will do")
}

#[cold]
pub fn division_by_zero() -> Diagnostic {
    value_error("division by zero")
        .hint("test the divisor first, as in `if n == 0: 0 else: total / n end`")
}

#[cold]
fn not_numbers(op: BinaryOp, left: &Val<'_>, right: &Val<'_>) -> Diagnostic {
    let (symbol, first, second) = (op.symbol(), left.describe(), right.describe());
    let error = value_error(format!("`{symbol}` needs two numbers, but got {first} and {second}"));
    let either = |test: fn(&Val<'_>) -> bool| test(left) || test(right);
    match op {
        _ if either(|value| matches!(value, Val::None)) => error.hint("give a default with `?? 0`"),
        BinaryOp::Add if either(|value| value.is_list()) => error.hint("`++` joins lists"),
        BinaryOp::Add if either(|value| value.is_text()) => {
            error.hint("`++` joins text; `int(...)` and `float(...)` read a number from it")
        }
        _ if either(|value| value.is_text()) => {
            error.hint("`int(...)` and `float(...)` read a number from text")
        }
        _ => error,
    }
}
