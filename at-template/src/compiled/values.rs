//! Operations on `Val`s, which take them by value.
//!
//! Where the compiler can see that a value owns nothing, these let it leave out the drop, and with
//! it the value's place in memory.

use at_core::escape::Escaper;
use at_core::output::Buffer;
use at_core::sink::Sink;
use at_core::value::{BinaryOp, List, Map, Outcome, UnaryOp, Val, ops};

/// Evaluates an expression on references to some values, and then drops those that own something.
/// A closure would not be inlined where it is called from many places.
macro_rules! consuming {
    ($($value:ident),* => $read:expr) => {{
        $(let $value = std::mem::ManuallyDrop::new($value);)*
        let result = {
            $(let $value = &*$value;)*
            $read
        };
        $(if $value.is_shared() {
            drop(std::mem::ManuallyDrop::into_inner($value));
        })*
        result
    }};
}
pub(super) use consuming;

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn copy<'a>(value: &Val<'a>) -> Val<'a> {
    match *value {
        Val::Int(number) => Val::Int(number),
        Val::Str(origin, text) => Val::Str(origin, text),
        _ => value.clone(),
    }
}

#[inline]
pub fn is_some(value: &Val<'_>) -> bool {
    !matches!(value, Val::None)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn print(value: Val<'_>, out: &mut Buffer, escaper: Escaper) -> Outcome<()> {
    consuming!(value => escaper.write(value, out))
}

/// Prints a value that may not live as long as an open capture.
#[inline]
pub fn print_tracked(value: Val<'_>, sink: &mut Sink<'static>) -> Outcome<()> {
    if sink.is_capturing() { sink.print(value.to_static()?) } else { sink.write(&value) }
}

/// A comparison.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn holds(op: BinaryOp, left: Val<'_>, right: Val<'_>) -> Outcome<bool> {
    let truth = consuming!(left, right => ops::binary(op, left, right))?;
    Ok(consuming!(truth => matches!(truth, Val::Bool(true))))
}

/// An operator whose result is a number or a range.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn number(op: BinaryOp, left: Val<'_>, right: Val<'_>) -> Outcome<Val<'static>> {
    let result = consuming!(left, right => ops::binary(op, left, right))?;
    consuming!(result => match *result {
            Val::Int(number) => Ok(Val::Int(number)),
    Val::Range(start, end) => Ok(Val::Range(start, end)),
            _ => result.to_static(),
        })
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn negate(value: Val<'_>) -> Outcome<Val<'static>> {
    consuming!(value => ops::unary(UnaryOp::Negate, value))
}

#[inline]
pub fn concat<'a>(left: Val<'a>, right: Val<'a>) -> Outcome<Val<'a>> {
    ops::concat(left, &right)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn same_text(left: Val<'_>, right: Val<'_>) -> Outcome<bool> {
    consuming!(left, right => left.same_text(right))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn matches(value: Val<'_>, constant: Val<'_>) -> bool {
    consuming!(value, constant => ops::matches_constant(value, constant))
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

/// For use in a constant, so that the other builtins are not linked.
pub const fn builtin(name: &str) -> for<'a> fn(&[Val<'a>]) -> Outcome<Val<'a>> {
    at_core::builtins::find(name).expect("lowering found it").run
}

/// Text of these pieces.
pub fn rope(pieces: &[Val<'static>]) -> Outcome<Val<'static>> {
    Val::from_pieces(pieces.to_vec())
}

/// The first field of a variant. Serde gives one field as it is, and several as a list.
pub fn first_field<'a>(payload: &Val<'a>) -> Val<'a> {
    payload.item(0).filter(|_| has_parts(payload, 2, true)).unwrap_or_else(|| payload.clone())
}
