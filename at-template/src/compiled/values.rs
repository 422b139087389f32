//! Operations on `Val`s, which take them by value.
//!
//! Where the compiler can see that a value owns nothing, these let it leave out the drop, and with
//! it the value's place in memory.

use at_core::escape::Escaper;
use at_core::output::{Buffer, Sink};
use at_core::value::{BinaryOp, List, Map, Outcome, UnaryOp, Val, ops};

#[inline(always)]
pub(super) fn consume<'a, R>(value: Val<'a>, read: impl FnOnce(&Val<'a>) -> R) -> R {
    let result = read(&value);
    if !value.is_shared() {
        std::mem::forget(value);
    }
    result
}

#[inline(always)]
pub fn copy<'a>(value: &Val<'a>) -> Val<'a> {
    match *value {
        Val::Int(number) => Val::Int(number),
        Val::Str(origin, text) => Val::Str(origin, text),
        _ => value.clone(),
    }
}

#[inline(always)]
pub fn is_some(value: &Val<'_>) -> bool {
    !matches!(value, Val::None)
}

#[inline(always)]
pub fn print(value: Val<'_>, out: &mut Buffer, escaper: Escaper) -> Outcome<()> {
    consume(value, |value| escaper.write(value, out))
}

/// Prints a value that may not live as long as an open capture.
#[inline]
pub fn print_tracked(value: Val<'_>, sink: &mut Sink<'static>) -> Outcome<()> {
    if sink.is_capturing() { sink.print(value.to_static()?) } else { sink.write(&value) }
}

/// A comparison.
#[inline(always)]
pub fn holds(op: BinaryOp, left: Val<'_>, right: Val<'_>) -> Outcome<bool> {
    number(op, left, right).map(|truth| consume(truth, Val::is_true))
}

/// An operator whose result is a number, a boolean or a range.
#[inline(always)]
pub fn number<'a>(op: BinaryOp, left: Val<'a>, right: Val<'a>) -> Outcome<Val<'static>> {
    // Without closures, which the compiler would not inline at this size.
    let result = ops::binary(op, &left, &right);
    consume(left, |_| ());
    consume(right, |_| ());
    let result = result?;
    consume(result, |result| match *result {
        Val::Int(number) => Ok(Val::Int(number)),
        Val::Bool(truth) => Ok(Val::Bool(truth)),
        Val::Range(start, end) => Ok(Val::Range(start, end)),
        _ => result.to_static(),
    })
}

#[inline(always)]
pub fn negate(value: Val<'_>) -> Outcome<Val<'static>> {
    consume(value, |value| ops::unary(UnaryOp::Negate, value))
}

#[inline]
pub fn concat<'a>(left: Val<'a>, right: Val<'a>) -> Outcome<Val<'a>> {
    ops::concat(left, &right)
}

#[inline(always)]
pub fn same_text(left: Val<'_>, right: Val<'_>) -> Outcome<bool> {
    consume(left, |left| consume(right, |right| left.same_text(right)))
}

#[inline(always)]
pub fn matches(value: Val<'_>, constant: Val<'_>) -> bool {
    consume(value, |value| consume(constant, |constant| ops::matches_constant(value, constant)))
}

/// Whether this is a list of so many items; with `open`, of at least so many.
#[inline]
pub fn has_parts(value: &Val<'_>, count: usize, open: bool) -> bool {
    value.is_list() && value.item_count().is_some_and(|len| len == count || (open && len > count))
}

pub fn list<const N: usize>(items: [Val<'_>; N]) -> Outcome<Val<'_>> {
    List::collect(items).map(Val::from)
}

pub fn collect(items: Vec<Val<'_>>) -> Outcome<Val<'_>> {
    List::collect(items).map(Val::from)
}

pub fn map<const N: usize>(entries: [[Val<'_>; 2]; N]) -> Outcome<Val<'_>> {
    let mut map = Map::default();
    for [key, value] in entries {
        map.insert(key, value)?;
    }
    Ok(map.into())
}

/// Text of these pieces.
pub fn rope(pieces: &[Val<'static>]) -> Outcome<Val<'static>> {
    Val::from_pieces(pieces.to_vec())
}

/// The first field of a variant. Serde gives one field as it is, and several as a list.
pub fn first_field<'a>(payload: &Val<'a>) -> Val<'a> {
    payload.item(0).filter(|_| has_parts(payload, 2, true)).unwrap_or_else(|| payload.clone())
}
