//! Operations on values of the language.

use at_core::value::view::Reading;
use at_core::value::{BinaryOp, List, Map, Outcome, Val, ops};

/// Evaluates an expression on a reference to a value, and then drops it if it owns something. Where
/// the compiler can see that it does not, the value needs no place in memory.
macro_rules! consuming {
    ($value:ident => $read:expr) => {{
        let $value = std::mem::ManuallyDrop::new($value);
        let result = {
            let $value = &*$value;
            $read
        };
        if $value.is_shared() {
            drop(std::mem::ManuallyDrop::into_inner($value));
        }
        result
    }};
}
pub(crate) use consuming;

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

/// An operator whose result borrows nothing: a number or a range.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn compute(op: BinaryOp, left: &Val<'_>, right: &Val<'_>) -> Outcome<Val<'static>> {
    #[inline(never)]
    fn any(op: BinaryOp, left: &Val<'_>, right: &Val<'_>) -> Outcome<Val<'static>> {
        let [left, right] = [left, right].map(|side| side.read_own(Reading::Serialize));
        ops::binary(op, &left?, &right?)?.to_static()
    }
    match (left, right) {
        (&Val::Int(left), &Val::Int(right)) => ops::binary(op, &Val::Int(left), &Val::Int(right)),
        _ => any(op, left, right),
    }
}

#[inline]
pub fn concat<'a>(left: Val<'a>, right: Val<'a>) -> Outcome<Val<'a>> {
    ops::concat(left, &right)
}

/// Whether this is a list of so many items; with `open`, of at least so many.
#[inline]
pub fn has_parts(value: &Val<'_>, count: usize, open: bool) -> bool {
    value.is_list() && value.item_count().is_some_and(|len| len == count || (open && len > count))
}

/// The test of a pattern that has to match.
#[inline]
pub fn fits(does: bool) -> Outcome<()> {
    if does { Ok(()) } else { Err(ops::misfit()) }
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
pub const fn builtin(name: &str) -> &'static at_core::builtins::Builtin {
    at_core::builtins::find(name).expect("lowering found it")
}

/// Text of these pieces.
pub fn rope(pieces: &[Val<'static>]) -> Outcome<Val<'static>> {
    Val::from_pieces(pieces.to_vec())
}

/// The first field of a variant. Serde gives one field as it is, and several as a list.
pub fn first_field<'a>(payload: &Val<'a>) -> Val<'a> {
    payload.item(0).filter(|_| has_parts(payload, 2, true)).unwrap_or_else(|| payload.clone())
}
