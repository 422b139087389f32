//! Equality, order and membership.
//!
//! Shared lists can be exponentially larger than their memory, and objects can nest without end, so
//! every item costs steps and every level counts.

use std::cmp::Ordering;
use std::sync::Arc;

use crate::diagnostic::{Diagnostic, value_error};
use crate::limits::{MOST_NESTING, budget, too_nested};
use crate::value::view::{self, Compared};
use crate::value::{List, Outcome, Val};

/// `left == right`. Text against a number is an error; other kinds that differ are just unequal.
#[inline]
pub fn equal(left: &Val<'_>, right: &Val<'_>) -> Outcome<bool> {
    match (left, right) {
        (Val::Int(left), Val::Int(right)) => Ok(left == right),
        (Val::Bool(left), Val::Bool(right)) => Ok(left == right),
        (Val::Str(_, left), Val::Str(_, right)) if left.len() < 64 => Ok(left == right),
        _ => equal_at(left, right, 0),
    }
}

/// A float literal, or a list of literals, as an operand with `other`. Beside an `f32` it is
/// one, as in Rust.
#[inline]
pub fn fit_literal<'a>(literal: Val<'a>, other: &Val<'_>) -> Outcome<Val<'a>> {
    let is_single = |value: &Val<'_>| matches!(value, Val::Float32(_));
    let narrowed = |literal| match literal {
        Val::Float(number) => Val::Float32(number as f32),
        other => other,
    };
    match literal {
        Val::Float(_) if is_single(other) => Ok(narrowed(literal)),
        // As in `4.1 in sizes`.
        Val::Float(_) if other.is_list() && other.item(0).is_some_and(|item| is_single(&item)) => {
            Ok(narrowed(literal))
        }
        Val::List(_) | Val::Slice(_) if is_single(other) => {
            List::collect(literal.items()?.map(narrowed)).map(Val::from)
        }
        _ => Ok(literal),
    }
}

/// Whether a value matches a literal in a pattern. A value of another kind does not.
#[inline]
pub fn matches_constant(value: &Val<'_>, constant: &Val<'_>) -> bool {
    value.is_text() == constant.is_text() && equal(value, constant).unwrap_or(false)
}

fn equal_at(left: &Val<'_>, right: &Val<'_>, depth: usize) -> Outcome<bool> {
    match (left, right) {
        _ if left.is_number() && right.is_number() => {
            Ok(numbers(left, right) == Some(Ordering::Equal))
        }
        _ if left.is_text() && right.is_text() => left.same_text(right),
        _ if (left.is_text() && right.is_number()) || (left.is_number() && right.is_text()) => {
            Err(incomparable(left, right))
        }
        _ if left.is_opaque() || right.is_opaque() => match view::equal(left, right)? {
            Compared::Settled(is_equal) => Ok(is_equal),
            Compared::Instead(left, right) => equal_at(&left, &right, deeper(depth)?),
        },
        (Val::None, Val::None) => Ok(true),
        (Val::Bool(left), Val::Bool(right)) => Ok(left == right),
        (Val::Function(left), Val::Function(right)) => Ok(std::ptr::addr_eq(&**left, &**right)),
        (Val::Object(left), Val::Object(right)) if Arc::ptr_eq(left, right) => Ok(true),
        _ if let Some(data) = left.object_as_data() => equal_at(&data?, right, deeper(depth)?),
        _ if let Some(data) = right.object_as_data() => equal_at(left, &data?, deeper(depth)?),
        (&Val::Range(start, end), &Val::Range(other_start, other_end)) => {
            Ok((start, end) == (other_start, other_end) || !(left.is_true() || right.is_true()))
        }
        _ if left.is_list() && right.is_list() => equal_lists(left, right, deeper(depth)?),
        (
            Val::Record(_) | Val::Map(_) | Val::Object(_),
            Val::Record(_) | Val::Map(_) | Val::Object(_),
        ) => equal_maps(left, right, deeper(depth)?),
        _ => Ok(false),
    }
}

fn deeper(depth: usize) -> Outcome<usize> {
    if depth < MOST_NESTING { Ok(depth + 1) } else { Err(too_nested("a value")) }
}

fn equal_lists(left: &Val<'_>, right: &Val<'_>, depth: usize) -> Outcome<bool> {
    if left.item_count() != right.item_count() {
        return Ok(false);
    }
    for (left, right) in left.borrowed().items()?.zip(right.borrowed().items()?) {
        budget::spend(12)?;
        if !equal_at(&left, &right, depth)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The order of the entries does not count.
fn equal_maps(left: &Val<'_>, right: &Val<'_>, depth: usize) -> Outcome<bool> {
    let (left, right) = (left.clone().into_collection()?, right.clone().into_collection()?);
    let (Some(left), Some(right)) = (left.as_map(), right.as_map()) else { return Ok(false) };
    if left.entries().len() != right.entries().len() {
        return Ok(false);
    }
    for [key, value] in left.entries() {
        spend_on_key(key)?;
        match right.get(key) {
            Some(other) if equal_at(value, other, depth)? => {}
            _ => return Ok(false),
        }
    }
    Ok(true)
}

/// Takes the steps for looking a key up.
pub fn spend_on_key(key: &Val<'_>) -> Outcome<()> {
    let entries = key.as_map().map(|map| map.entries().as_flattened());
    let parts = entries.or(key.as_slice()).unwrap_or_default();
    budget::spend(16 * parts.len())?;
    budget::spend(10 + parts.iter().chain([key]).map(|part| part.size() / 8).sum::<usize>())
}

/// The order of two numbers, texts, booleans or lists. NaN comes after every other number.
pub fn compare(left: &Val<'_>, right: &Val<'_>) -> Outcome<Ordering> {
    if matches!(left, Val::None) || matches!(right, Val::None) {
        return Err(incomparable(left, right));
    }
    order_at(left, right, 0)
}

/// As [`compare`], but none comes before everything, as it does for Rust's `Option`.
#[inline]
pub fn sort_order(left: &Val<'_>, right: &Val<'_>) -> Outcome<Ordering> {
    match (left, right) {
        (Val::Int(left), Val::Int(right)) => Ok(left.cmp(right)),
        _ => order_at(left, right, 0),
    }
}

/// The order for `<` and its kin, which are all false for NaN.
pub(super) fn partial_order(left: &Val<'_>, right: &Val<'_>) -> Outcome<Option<Ordering>> {
    if left.is_number() && right.is_number() {
        return Ok(numbers(left, right));
    }
    let has_none = matches!(left, Val::None) || matches!(right, Val::None);
    if (left.is_opaque() || right.is_opaque()) && !has_none {
        return match view::order(left, right)? {
            Compared::Settled(order) => Ok(order),
            Compared::Instead(left, right) => partial_order(&left, &right),
        };
    }
    compare(left, right).map(Some)
}

fn order_at(left: &Val<'_>, right: &Val<'_>, depth: usize) -> Outcome<Ordering> {
    match (left, right) {
        _ if left.is_number() && right.is_number() => {
            let is_nan = |value: &Val<'_>| value.as_float().is_some_and(f64::is_nan);
            Ok(numbers(left, right).unwrap_or_else(|| is_nan(left).cmp(&is_nan(right))))
        }
        _ if left.is_text() && right.is_text() => {
            let (left, right) = (left.to_text()?, right.to_text()?);
            budget::spend(left.len().min(right.len()) / 32)?;
            Ok(left.cmp(&right))
        }
        (Val::Bool(left), Val::Bool(right)) => Ok(left.cmp(right)),
        (Val::None, Val::None) => Ok(Ordering::Equal),
        (Val::None, _) => Ok(Ordering::Less),
        (_, Val::None) => Ok(Ordering::Greater),
        _ if left.is_opaque() || right.is_opaque() => match view::order(left, right)? {
            Compared::Settled(order) => order.ok_or_else(|| incomparable(left, right)),
            Compared::Instead(left, right) => order_at(&left, &right, deeper(depth)?),
        },
        _ if left.is_list() && right.is_list() => order_lists(left, right, deeper(depth)?),
        _ => Err(incomparable(left, right)),
    }
}

fn order_lists(left: &Val<'_>, right: &Val<'_>, depth: usize) -> Outcome<Ordering> {
    for (left, right) in left.borrowed().items()?.zip(right.borrowed().items()?) {
        budget::spend(12)?;
        let order = order_at(&left, &right, depth)?;
        if order.is_ne() {
            return Ok(order);
        }
    }
    Ok(left.item_count().cmp(&right.item_count()))
}

/// Exact, even between an integer and a float. `None` for NaN.
fn numbers(left: &Val<'_>, right: &Val<'_>) -> Option<Ordering> {
    match (left.as_integer(), right.as_integer()) {
        (Some((false, left)), Some((false, right))) => Some(left.cmp(&right)),
        (Some((true, left)), Some((true, right))) => Some(right.cmp(&left)),
        (Some((left_negative, _)), Some((right_negative, _))) => {
            Some(right_negative.cmp(&left_negative))
        }
        (None, None) => left.as_float()?.partial_cmp(&right.as_float()?),
        (None, Some(_)) => numbers(right, left).map(Ordering::reverse),
        (Some(_), None) => {
            // Rounding keeps order, so only a tie needs a closer look.
            let float = right.as_float()?;
            match left.as_float()?.partial_cmp(&float)? {
                Ordering::Equal => Val::from_whole_float(float)
                    .map_or(Some(Ordering::Less), |whole| numbers(left, &whole)),
                order => Some(order),
            }
        }
    }
}

/// `item in whole`: an item of a list, a key of a map, or a part of a text.
pub fn contains(whole: &Val<'_>, item: &Val<'_>) -> Outcome<bool> {
    match whole {
        Val::None => Ok(false),
        _ if whole.is_view() && whole.is_list() => {
            let mut found =
                whole.items()?.map(|candidate| budget::spend(4).and(equal(item, &candidate)));
            found.find(|found| !matches!(found, Ok(false))).unwrap_or(Ok(false))
        }
        _ if whole.is_view() || (item.is_view() && whole.as_slice().is_none()) => {
            view::contains(whole, item)
        }
        &Val::Range(start, end) => match item {
            &Val::Int(number) => Ok((start..end).contains(&number)),
            _ if item.is_text() && start < end => Err(incomparable(item, &Val::Int(start))),
            _ => Ok(matches!(
                item.as_float().and_then(Val::from_whole_float),
                Some(Val::Int(number)) if (start..end).contains(&number) && !matches!(item, Val::Wide { .. })
            )),
        },
        Val::Slice(_) | Val::List(_) => {
            for candidate in whole.as_slice().unwrap_or_default() {
                budget::spend(2)?;
                if equal(item, candidate)? {
                    return Ok(true);
                }
            }
            Ok(false)
        }
        Val::Record(_) | Val::Map(_) => {
            spend_on_key(item)?;
            Ok(whole.as_map().is_some_and(|map| map.get(item).is_some()))
        }
        _ if let Some(items) = whole.object_items() => contains(&items?, item),
        Val::Object(object) => Ok(item.is_text() && object.get(&item.to_text()?)?.is_some()),
        _ if whole.is_text() && item.is_text() => {
            let (text, part) = (whole.to_text()?, item.to_text()?);
            budget::spend_on_text(text.len())?;
            Ok(text.contains(&*part))
        }
        _ => {
            let message = format!("cannot look for {} in {}", item.describe(), whole.describe());
            Err(value_error(message)
                .hint("`in` finds an item of a list, a key of a map, or text in text"))
        }
    }
}

#[cold]
fn incomparable(left: &Val<'_>, right: &Val<'_>) -> Diagnostic {
    let error =
        value_error(format!("cannot compare {} with {}", left.describe(), right.describe()));
    let either = |test: fn(&Val<'_>) -> bool| test(left) || test(right);
    if either(|value| matches!(value, Val::None)) {
        error.hint("give a default with `??`")
    } else if either(|value| value.is_text()) && either(|value| value.is_number()) {
        error.hint("convert one side with `int(...)`, `float(...)` or `str(...)`")
    } else {
        error.hint(
            "only numbers, texts, booleans and lists have an order; `sort_by` sorts by a field",
        )
    }
}
