//! What the operators do to values.

mod access;
mod arithmetic;
mod assign;
mod compare;

pub use access::{
    absent_field, absent_index, absent_key, field, has, index, misfit, no_field, no_match,
    position, show, sublist, variant,
};
pub use arithmetic::{division_by_zero, overflow};
pub use assign::{append, assign};
pub use compare::{
    compare, contains, equal, fit_literal, matches_constant, sort_order, spend_on_key,
};

use super::{BinaryOp, Origin, Outcome, UnaryOp, Val};
use crate::diagnostic::value_error;
use crate::limits::budget;

#[inline]
pub fn unary<'a>(op: UnaryOp, value: &Val<'_>) -> Outcome<Val<'a>> {
    match (op, value) {
        (UnaryOp::Not, _) => Ok(Val::Bool(!value.truth()?)),
        (UnaryOp::Negate, &Val::Int(number)) if number != i64::MIN => Ok(Val::Int(-number)),
        (UnaryOp::Negate, _) => arithmetic::negate(value),
    }
}

/// Applies an operator to two values that are both evaluated.
// Always inlined, so that a constant operator folds to one instruction in compiled templates.
#[inline(always)]
pub fn binary<'a>(op: BinaryOp, left: &Val<'a>, right: &Val<'a>) -> Outcome<Val<'a>> {
    if let (&Val::Int(left), &Val::Int(right)) = (left, right) {
        let small = match op {
            BinaryOp::Equal => return Ok(Val::Bool(left == right)),
            BinaryOp::NotEqual => return Ok(Val::Bool(left != right)),
            BinaryOp::Less => return Ok(Val::Bool(left < right)),
            BinaryOp::LessOrEqual => return Ok(Val::Bool(left <= right)),
            BinaryOp::Greater => return Ok(Val::Bool(left > right)),
            BinaryOp::GreaterOrEqual => return Ok(Val::Bool(left >= right)),
            BinaryOp::Range => return Ok(Val::Range(left, right)),
            BinaryOp::Add => left.checked_add(right),
            BinaryOp::Subtract => left.checked_sub(right),
            BinaryOp::Multiply => left.checked_mul(right),
            BinaryOp::Divide => left.checked_div(right),
            BinaryOp::Remainder => left.checked_rem(right),
            _ => None,
        };
        if let Some(result) = small {
            return Ok(Val::Int(result));
        }
    }
    match op {
        BinaryOp::Or => Ok(Val::Bool(left.truth()? || right.truth()?)),
        BinaryOp::And => Ok(Val::Bool(left.truth()? && right.truth()?)),
        BinaryOp::Equal => equal(left, right).map(Val::Bool),
        BinaryOp::NotEqual => equal(left, right).map(|same| Val::Bool(!same)),
        _ => any_binary(op, left, right),
    }
}

#[inline(never)]
fn any_binary<'a>(op: BinaryOp, left: &Val<'a>, right: &Val<'a>) -> Outcome<Val<'a>> {
    use std::cmp::Ordering;
    let ordered = |holds: fn(Ordering) -> bool| {
        compare::partial_order(left, right).map(|order| Val::Bool(order.is_some_and(holds)))
    };
    match op {
        BinaryOp::Fallback => Ok(if matches!(left, Val::None) { right } else { left }.clone()),
        BinaryOp::Less => ordered(Ordering::is_lt),
        BinaryOp::LessOrEqual => ordered(Ordering::is_le),
        BinaryOp::Greater => ordered(Ordering::is_gt),
        BinaryOp::GreaterOrEqual => ordered(Ordering::is_ge),
        BinaryOp::In => contains(right, left).map(Val::Bool),
        BinaryOp::Range | BinaryOp::RangeInclusive => range(op, left, right),
        BinaryOp::Concat => concat(left.clone(), right),
        _ => arithmetic::apply(op, left, right),
    }
}

fn range<'a>(op: BinaryOp, start: &Val<'_>, end: &Val<'_>) -> Outcome<Val<'a>> {
    let too_large = || value_error("overflow: the ends of a range must fit in 64 bits");
    match (start, end) {
        (&Val::Int(start), &Val::Int(end)) => {
            let end = end.checked_add(i64::from(op == BinaryOp::RangeInclusive));
            Ok(Val::Range(start, end.ok_or_else(too_large)?))
        }
        (Val::Int(_) | Val::Wide { .. }, Val::Int(_) | Val::Wide { .. }) => Err(too_large()),
        _ => {
            let (start, end) = (start.describe(), end.describe());
            Err(value_error(format!("a range needs two integers, but got {start} and {end}"))
                .hint("convert with `int(...)`"))
        }
    }
}

/// `left ++ right`. It appends in place if nothing else shares `left`.
pub fn concat<'a>(mut left: Val<'a>, right: &Val<'a>) -> Outcome<Val<'a>> {
    if left.is_text() && right.is_text() {
        return concat_text(left, right);
    }
    if left.is_list() && right.is_list() {
        if !left.is_true() {
            return Ok(right.clone());
        }
        let more = right.items()?;
        budget::check_memory(more.len().saturating_mul(size_of::<Val>()))?;
        budget::spend(more.len().saturating_mul(2))?;
        let list = left.list_mut()?;
        more.into_iter().try_for_each(|item| list.push(item))?;
        return Ok(left);
    }
    match (left.object_text(), right.object_text()) {
        (Some(text), _) => return concat(text?, right),
        (_, Some(text)) => return concat(left, &text?),
        _ => {}
    }
    if left.is_own() || right.is_own() {
        return concat(left.printed()?, &right.printed()?);
    }
    let joins = |value: &Val<'_>| value.is_text() || value.is_scalar();
    if !(joins(&left) && joins(right) && (left.is_text() || right.is_text())) {
        let message = format!("cannot join {} and {} with `++`", left.describe(), right.describe());
        return Err(value_error(message).hint(if left.is_list() || right.is_list() {
            "to add one item to a list, write `list ++ [item]`"
        } else {
            "`++` joins text or lists; `str(x)` makes text of a number"
        }));
    }
    let left = if left.is_text() { left } else { left.to_data()? };
    if right.is_text() { concat_text(left, right) } else { concat_text(left, &right.to_data()?) }
}

fn concat_text<'a>(mut left: Val<'a>, right: &Val<'a>) -> Outcome<Val<'a>> {
    if right.prints_nothing() {
        return Ok(left);
    }
    if left.prints_nothing() {
        return Ok(right.clone());
    }
    if let Some((origin, more)) = right.as_str() {
        budget::spend_on_text(more.len())?;
        if let Val::Text(own_origin, text) = &mut left
            && *own_origin == origin
            && text.try_append(more)?
        {
            return Ok(left);
        }
        if let Some((own_origin, text)) = left.as_str()
            && own_origin == origin
        {
            budget::spend(8 + text.len() / 16)?;
            budget::check_memory(text.len() + more.len())?;
            return Val::text(origin, [text, more].concat());
        }
    }
    budget::spend(16)?;
    Val::from_pieces(vec![left, right.clone()])
}

impl<'a> Val<'a> {
    #[inline]
    pub fn is_number(&self) -> bool {
        matches!(self, Val::Int(_) | Val::Wide { .. } | Val::Float(_) | Val::Float32(_))
    }

    /// Whether this is none, a boolean or a number.
    #[inline]
    pub fn is_scalar(&self) -> bool {
        self.is_number() || matches!(self, Val::None | Val::Bool(_))
    }

    /// The nearest `f64` to a number.
    #[inline]
    pub fn as_float(&self) -> Option<f64> {
        match *self {
            Val::Float(number) => Some(number),
            Val::Float32(number) => Some(number.into()),
            Val::Int(number) => Some(number as f64),
            _ => self
                .as_integer()
                .map(|(negative, size)| if negative { -(size as f64) } else { size as f64 }),
        }
    }

    /// The integer of this sign and magnitude, unless it is below `i128::MIN`.
    pub fn from_magnitude(negative: bool, magnitude: u128) -> Option<Val<'a>> {
        match negative {
            true => 0_i128.checked_sub_unsigned(magnitude).map(Val::from_i128),
            false => Some(Val::from_u128(magnitude)),
        }
    }

    /// The integer that a float equals, if there is one in 128 bits.
    pub fn from_whole_float(number: f64) -> Option<Val<'a>> {
        let fits = number.fract() == 0.0 && number.abs() < u128::MAX as f64;
        fits.then(|| Val::from_magnitude(number < 0.0, number.abs() as u128))?
    }

    /// The number that text spells in decimal, with blanks around it or not. An integer too large
    /// to hold exactly is no number.
    pub fn parse_number(text: &str) -> Option<Val<'a>> {
        let text = text.trim();
        let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
        if digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Val::from_magnitude(text.starts_with('-'), digits.parse().ok()?);
        }
        text.parse().ok().filter(|number: &f64| number.is_finite()).map(Val::Float)
    }

    /// What this prints as, as text in one piece from this origin. Such text is not copied.
    #[inline]
    pub fn with_origin(&self, origin: Origin) -> Outcome<Val<'a>> {
        match self {
            Val::Str(_, text) => Ok(Val::Str(origin, text)),
            Val::Text(_, text) => Ok(Val::Text(origin, text.clone())),
            other => {
                budget::spend(if matches!(other, Val::Float(_) | Val::Float32(_)) {
                    64
                } else {
                    16
                })?;
                Val::text(origin, other.to_text()?.into_owned())
            }
        }
    }

    /// What this prints as, as data in one piece.
    #[inline]
    pub fn to_data(&self) -> Outcome<Val<'a>> {
        self.with_origin(Origin::Data)
    }
}
