//! The list builtins over items of any type, so that compiled templates keep the user's types.
//!
//! `value` gives an item as a value, where the builtin must look at it. Builtins that only count
//! items (`len first last take skip enumerate zip filter`) are the iterator methods of those
//! meanings, with [`count`] for a numeric argument.

use std::cmp::Ordering;

pub use super::identity::first_positions;
pub use super::order::sorted_positions;
use crate::builtins::arguments::{self, count, needs};
use crate::builtins::pieces::{Joiner, has_marked_piece};
use crate::limits::budget::{self, Held};
use crate::value::{BinaryOp, Map, Outcome, Val, grow, ops};

/// Collects items, taking steps and checking memory first.
pub fn collect<T>(items: impl IntoIterator<Item = T>) -> Outcome<Vec<T>> {
    try_collect(items.into_iter().map(Ok))
}

/// As [`collect`], stopping at the first error.
pub fn try_collect<T>(items: impl IntoIterator<Item = Outcome<T>>) -> Outcome<Vec<T>> {
    let items = items.into_iter();
    let (mut collected, mut held) = (Vec::new(), Held::default());
    grow(&mut collected, items.size_hint().0, &mut held)?;
    for item in items {
        budget::spend(4)?;
        grow(&mut collected, 1, &mut held)?;
        collected.push(item?);
    }
    Ok(collected)
}

/// Counts a working vector against the memory limit.
pub(super) fn hold<T>(elements: &[T]) -> Held {
    Held::unchecked(size_of_val(elements))
}

pub fn join<'a, T>(
    items: impl IntoIterator<Item = T>,
    sep: &Val<'_>,
    value: impl Fn(&T) -> Outcome<Val<'_>>,
) -> Outcome<Val<'a>> {
    let (sep, mut out) = (arguments::printable("join", sep)?, Joiner::default());
    let plain_sep = (!has_marked_piece(sep)?).then(|| sep.to_text()).transpose()?;
    for (position, item) in items.into_iter().enumerate() {
        budget::spend(6)?;
        match &plain_sep {
            _ if position == 0 => {}
            Some(sep) => out.data.push(sep)?,
            None => out.push(sep)?,
        }
        match value(&item)? {
            Val::Int(number) => out.data.push(itoa::Buffer::new().format(number))?,
            item if item.is_text() => out.push(&item)?,
            item if item.is_scalar() => budget::spend(32).and_then(|()| out.push(&item))?,
            item => {
                return Err(needs("join", "items that can be printed", &item)
                    .hint("pick what to print first, as in `.map(|item| item.name)`"));
            }
        }
    }
    out.finish()
}

pub fn sum<'a, T>(
    items: impl IntoIterator<Item = T>,
    value: impl Fn(&T) -> Outcome<Val<'_>>,
) -> Outcome<Val<'a>> {
    items.into_iter().try_fold(Val::Int(0), |total, item| add(&total, &value(&item)?))
}

/// One step of `sum`.
pub fn add<'a>(total: &Val<'a>, item: &Val<'_>) -> Outcome<Val<'a>> {
    budget::spend(7)?;
    ops::binary(BinaryOp::Add, total, &arguments::number("sum", item)?)
}

/// The first of the least items. Items that are none are passed over.
pub fn min<T>(
    items: impl IntoIterator<Item = T>,
    value: impl Fn(&T) -> Outcome<Val<'_>>,
) -> Outcome<Option<T>> {
    extreme(items, value, Ordering::Less)
}

/// The first of the greatest items. Items that are none are passed over.
pub fn max<T>(
    items: impl IntoIterator<Item = T>,
    value: impl Fn(&T) -> Outcome<Val<'_>>,
) -> Outcome<Option<T>> {
    extreme(items, value, Ordering::Greater)
}

fn extreme<T>(
    items: impl IntoIterator<Item = T>,
    value: impl Fn(&T) -> Outcome<Val<'_>>,
    wanted: Ordering,
) -> Outcome<Option<T>> {
    let mut best = None;
    for item in items {
        budget::spend(8)?;
        let is_better = match (value(&item)?, &best) {
            (Val::None, _) => false,
            (_, None) => true,
            (candidate, Some(best)) => ops::sort_order(&candidate, &value(best)?)? == wanted,
        };
        if is_better {
            best = Some(item);
        }
    }
    Ok(best)
}

/// `item in items`.
pub fn contains<T>(
    items: impl IntoIterator<Item = T>,
    wanted: &Val<'_>,
    value: impl Fn(&T) -> Outcome<Val<'_>>,
) -> Outcome<bool> {
    for item in items {
        budget::spend(2)?;
        if ops::equal(wanted, &value(&item)?)? {
            return Ok(true);
        }
    }
    Ok(false)
}

pub fn reverse<T>(items: impl IntoIterator<Item = T>) -> Outcome<Vec<T>> {
    let mut items = collect(items)?;
    items.reverse();
    Ok(items)
}

/// Stable, in [`ops::sort_order`].
pub fn sort<T>(
    items: impl IntoIterator<Item = T>,
    value: impl Fn(&T) -> Outcome<Val<'_>>,
) -> Outcome<Vec<T>> {
    let items = collect(items)?;
    let _items = hold(&items);
    let positions =
        sorted_positions(&try_collect(items.iter().map(value))?, |a, b| ops::sort_order(a, b))?;
    picked(items, positions)
}

/// Stable, in the [`ops::sort_order`] of the keys, of which there is one for each item.
pub fn sort_by<T>(items: impl IntoIterator<Item = T>, keys: &[Val<'_>]) -> Outcome<Vec<T>> {
    picked(items, sorted_positions(keys, |a, b| ops::sort_order(a, b))?)
}

/// The first of each set of equal items, in their order.
pub fn unique<T>(
    items: impl IntoIterator<Item = T>,
    value: impl Fn(&T) -> Outcome<Val<'_>>,
) -> Outcome<Vec<T>> {
    let items = collect(items)?;
    let _items = hold(&items);
    let positions = first_positions(&try_collect(items.iter().map(value))?)?;
    picked(items, positions)
}

/// The items at these positions, none of which repeats.
pub fn picked<T>(items: impl IntoIterator<Item = T>, positions: Vec<usize>) -> Outcome<Vec<T>> {
    let _positions = hold(&positions);
    let mut items = collect(items.into_iter().map(Some))?;
    let _items = hold(&items);
    let mut picked = Vec::new();
    grow(&mut picked, positions.len(), &mut Held::default())?;
    picked.extend(positions.into_iter().filter_map(|at| items.get_mut(at)?.take()));
    Ok(picked)
}

/// For each distinct key, in order: the position where it first appears, and its items.
pub fn group_by<T>(
    items: impl IntoIterator<Item = T>,
    keys: &[Val<'_>],
) -> Outcome<Vec<(usize, Vec<T>)>> {
    let (mut groups, mut held) = (Vec::<(usize, Vec<T>, Held)>::new(), Held::default());
    let mut numbers = Map::default();
    for (position, (item, key)) in items.into_iter().zip(keys).enumerate() {
        ops::spend_on_key(key)?;
        let number = match numbers.view().get(key) {
            Some(&Val::Int(number)) => number as usize,
            _ => {
                numbers.insert(key.borrowed(), Val::Int(groups.len() as i64))?;
                grow(&mut groups, 1, &mut held)?;
                groups.push((position, Vec::new(), Held::default()));
                groups.len() - 1
            }
        };
        let (_, members, held) = &mut groups[number];
        grow(members, 1, held)?;
        members.push(item);
    }
    Ok(groups.into_iter().map(|(first, members, _)| (first, members)).collect())
}

/// Lists of `n` items each. The last may have fewer.
pub fn chunks<T>(items: impl IntoIterator<Item = T>, n: &Val<'_>) -> Outcome<Vec<Vec<T>>> {
    let size = count("chunks", n)?;
    if size == 0 {
        return Err(needs("chunks", "a size of 1 or more", n));
    }
    let items = collect(items)?;
    let _copy = Held::take(2 * size_of_val(items.as_slice()))?;
    let chunks = 0..items.len().div_ceil(size);
    let mut items = items.into_iter();
    try_collect(chunks.map(|_| collect(items.by_ref().take(size))))
}
