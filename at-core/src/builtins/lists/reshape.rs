//! Lists from maps, maps from lists, and both with fewer levels.

use super::{items_of, list};
use crate::builtins::arguments::{count, needs};
use crate::limits::{MOST_NESTING, budget, too_nested};
use crate::value::{List, Map, Outcome, Val, ops};

pub fn items<'a>(map: &Val<'a>) -> Outcome<Val<'a>> {
    list(map_of("items", map)?.items()?)
}

/// Of two pairs with one key, the later gives the value.
pub fn to_map<'a>(pairs: &Val<'a>) -> Outcome<Val<'a>> {
    let mut map = Map::default();
    for pair in items_of("to_map", pairs)? {
        match (pair.is_list(), pair.item_count(), pair.item(0), pair.item(1)) {
            (true, Some(2), Some(key), Some(value)) => map.insert(key, value)?,
            _ => return Err(needs("to_map", "each item to be a `(key, value)` pair", &pair)),
        };
    }
    Ok(map.into())
}

pub fn merge<'a>(map: &Val<'a>, other: &Val<'a>, deep: &Val<'a>) -> Outcome<Val<'a>> {
    merged(map, other, deep.truth()?, 0)
}

fn merged<'a>(base: &Val<'a>, other: &Val<'a>, deep: bool, depth: usize) -> Outcome<Val<'a>> {
    if depth >= MOST_NESTING {
        return Err(too_nested("a value"));
    }
    let (mut base, other) = (map_of("merge", base)?, map_of("merge", other)?);
    let map = base.map_mut()?;
    for [key, value] in other.as_map().map_or(&[][..], |map| map.entries()) {
        ops::spend_on_key(key)?;
        let value = match map.view().get(key) {
            Some(old) if deep && is_map(old) && is_map(value) => {
                merged(old, value, deep, depth + 1)?
            }
            _ => value.clone(),
        };
        map.insert(key.clone(), value)?;
    }
    Ok(base)
}

fn is_map(value: &Val<'_>) -> bool {
    matches!(value, Val::Record(_) | Val::Map(_) | Val::Object(_))
}

fn map_of<'a>(builtin: &str, value: &Val<'a>) -> Outcome<Val<'a>> {
    match value {
        Val::None => Ok(Val::Record(&[])),
        _ if is_map(value) => value.clone().into_collection(),
        _ => Err(needs(builtin, "a map", value)),
    }
}

/// None is dropped, as a list of no items. With no `depth`, every level goes.
pub fn flatten<'a>(items: &Val<'a>, depth: &Val<'a>) -> Outcome<Val<'a>> {
    let depth = if matches!(depth, Val::None) { MOST_NESTING } else { count("flatten", depth)? };
    let mut out = List::default();
    items_of("flatten", items)?.try_for_each(|item| push_flattened(&mut out, item, depth))?;
    Ok(out.into())
}

fn push_flattened<'a>(out: &mut List<'a>, item: Val<'a>, depth: usize) -> Outcome<()> {
    budget::spend(4)?;
    if depth > 0 && (item.is_list() || matches!(item, Val::None)) {
        return item.items()?.try_for_each(|inner| push_flattened(out, inner, depth - 1));
    }
    out.push(item)
}
