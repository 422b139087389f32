//! The builtins for lists and maps, on values. A map's items are its pairs.

pub mod generic;
mod identity;
mod order;
mod reshape;

pub use reshape::{flatten, items, merge, to_map};

use unicode_segmentation::UnicodeSegmentation;

use super::arguments::{Builder, count, data, needs, scanned};
use super::layout::GRAPHEME_STEPS;
use crate::limits::budget;
use crate::value::view::Kind;
use crate::value::{Items, List, Map, Outcome, Val, ops};

fn collection<'a>(builtin: &str, value: &Val<'a>) -> Outcome<Val<'a>> {
    match value {
        _ if value.is_text() => Err(needs(builtin, "a list or a map", value)
            .hint("make a list of it with `.split(...)` or `.lines()`, or slice it with `[a..b]`")),
        Val::None | Val::Object(_) => value.clone().into_items(),
        _ if value.item_count().is_some() => Ok(value.clone()),
        _ if value.is_view() => collection(builtin, &value.opened()?),
        _ => Err(needs(builtin, "a list or a map", value)),
    }
}

fn items_of<'a>(builtin: &str, value: &Val<'a>) -> Outcome<Items<'a>> {
    collection(builtin, value)?.items()
}

fn list<'a>(items: impl IntoIterator<Item = Val<'a>>) -> Outcome<Val<'a>> {
    try_list(items.into_iter().map(Ok))
}

fn try_list<'a>(items: impl Iterator<Item = Outcome<Val<'a>>>) -> Outcome<Val<'a>> {
    budget::spend(24)?;
    List::try_collect(items).map(Val::from)
}

fn lists<'a, I: IntoIterator<Item = Val<'a>>>(
    lists: impl IntoIterator<Item = I>,
) -> Outcome<Val<'a>> {
    List::try_collect(lists.into_iter().map(list)).map(Val::from)
}

fn itself<'v>(item: &'v Val<'_>) -> Outcome<Val<'v>> {
    Ok(item.borrowed())
}

#[inline]
pub fn len<'a>(items: &Val<'a>) -> Outcome<Val<'a>> {
    let len = match items.item_count() {
        Some(len) => len,
        None => other_len("len", items)?,
    };
    Ok(Val::from_u128(len as u128))
}

fn other_len(builtin: &str, value: &Val<'_>) -> Outcome<usize> {
    match value {
        Val::None => Ok(0),
        _ if let Some(items) = value.object_items() => Ok(items?.item_count().unwrap_or(0)),
        Val::Object(object) => {
            let len = object.keys()?.len();
            budget::spend(len * 8).map(|()| len)
        }
        _ if value.is_text() => {
            let text = value.to_text()?;
            budget::spend(text.len() / 32).map(|()| text.chars().count())
        }
        _ if value.is_view() => {
            let inside = value.opened()?;
            inside.item_count().map_or_else(|| other_len(builtin, &inside), Ok)
        }
        _ => Err(needs(builtin, "text, a list or a map", value)),
    }
}

pub fn is_empty<'a>(items: &Val<'a>) -> Outcome<Val<'a>> {
    match items.is_text() || items.item_count().is_some() {
        true => Ok(Val::Bool(!items.is_true())),
        false => Ok(Val::Bool(other_len("is_empty", items)? == 0)),
    }
}

pub fn first<'a>(items: &Val<'a>) -> Outcome<Val<'a>> {
    if items.is_text() {
        return if items.is_true() { items.head()?.to_data() } else { Ok(Val::None) };
    }
    Ok(items_of("first", items)?.next().unwrap_or_default())
}

pub fn last<'a>(items: &Val<'a>) -> Outcome<Val<'a>> {
    if items.is_text() {
        let whole = data("last", items)?;
        let text = whole.to_text()?;
        let last = text.char_indices().next_back();
        return Ok(last.map_or(Val::None, |(at, _)| whole.slice_text(at..text.len())));
    }
    Ok(items_of("last", items)?.next_back().unwrap_or_default())
}

pub fn join<'a>(items: &Val<'a>, sep: &Val<'a>) -> Outcome<Val<'a>> {
    generic::join(items_of("join", &items.borrowed())?, sep, itself)
}

pub fn reverse<'a>(items: &Val<'a>) -> Outcome<Val<'a>> {
    if items.is_text() {
        let text = scanned("reverse", items, 2 * GRAPHEME_STEPS)?;
        let mut out = Builder::with_capacity(text.len())?;
        text.graphemes(true).rev().try_for_each(|grapheme| out.push(grapheme))?;
        return out.finish();
    }
    list(generic::reverse(items_of("reverse", items)?)?)
}

pub fn sort<'a>(items: &Val<'a>) -> Outcome<Val<'a>> {
    list(generic::sort(items_of("sort", items)?, itself)?)
}

/// The items in the order of their keys, of which there is one for each.
pub fn sort_by<'a>(items: &Val<'a>, keys: &[Val<'a>]) -> Outcome<Val<'a>> {
    list(generic::sort_by(items_of("sort_by", items)?, keys)?)
}

/// The items whose flag is true.
pub fn filter<'a>(items: &Val<'a>, flags: &[Val<'a>]) -> Outcome<Val<'a>> {
    budget::spend(flags.len())?;
    let flagged = items_of("filter", items)?.zip(flags);
    let kept = flagged
        .filter_map(|(item, flag)| flag.truth().map(|holds| holds.then_some(item)).transpose());
    try_list(kept)
}

/// A map from each key, in the order of first appearance, to the list of its items.
pub fn group_by<'a>(items: &Val<'a>, keys: &[Val<'a>]) -> Outcome<Val<'a>> {
    let mut groups = Map::default();
    for (first, members) in generic::group_by(items_of("group_by", items)?, keys)? {
        groups.insert(keys[first].clone(), list(members)?)?;
    }
    Ok(groups.into())
}

pub fn unique<'a>(items: &Val<'a>) -> Outcome<Val<'a>> {
    list(generic::unique(items_of("unique", items)?, itself)?)
}

pub fn sum<'a>(items: &Val<'a>) -> Outcome<Val<'a>> {
    generic::sum(items_of("sum", &items.borrowed())?, itself)
}

/// The least item, or the lesser of two values.
pub fn min<'a>(items: &Val<'a>, other: &Val<'a>) -> Outcome<Val<'a>> {
    let least = match other {
        Val::None if !items.is_number() => generic::min(items_of("min", items)?, itself)?,
        _ => generic::min([items.clone(), other.clone()], itself)?,
    };
    Ok(least.unwrap_or_default())
}

/// The greatest item, or the greater of two values.
pub fn max<'a>(items: &Val<'a>, other: &Val<'a>) -> Outcome<Val<'a>> {
    let greatest = match other {
        Val::None if !items.is_number() => generic::max(items_of("max", items)?, itself)?,
        _ => generic::max([items.clone(), other.clone()], itself)?,
    };
    Ok(greatest.unwrap_or_default())
}

pub fn enumerate<'a>(items: &Val<'a>) -> Outcome<Val<'a>> {
    lists((0..).zip(items_of("enumerate", items)?).map(|(at, item)| [Val::Int(at), item]))
}

pub fn zip<'a>(items: &Val<'a>, others: &Val<'a>) -> Outcome<Val<'a>> {
    lists(items_of("zip", items)?.zip(items_of("zip", others)?).map(<[_; 2]>::from))
}

pub fn take<'a>(items: &Val<'a>, n: &Val<'a>) -> Outcome<Val<'a>> {
    let items = collection("take", items)?;
    ops::sublist(&items, 0..count("take", n)?.min(items.item_count().unwrap_or(0)))
}

pub fn skip<'a>(items: &Val<'a>, n: &Val<'a>) -> Outcome<Val<'a>> {
    let items = collection("skip", items)?;
    let len = items.item_count().unwrap_or(0);
    ops::sublist(&items, count("skip", n)?.min(len)..len)
}

pub fn chunks<'a>(items: &Val<'a>, n: &Val<'a>) -> Outcome<Val<'a>> {
    lists(generic::chunks(items_of("chunks", items)?, n)?)
}

pub fn keys<'a>(map: &Val<'a>) -> Outcome<Val<'a>> {
    match map {
        Val::Object(object) => {
            List::try_collect(object.keys()?.into_iter().map(Val::data)).map(Val::from)
        }
        _ => column("keys", map, 0),
    }
}

pub fn values<'a>(map: &Val<'a>) -> Outcome<Val<'a>> {
    column("values", map, 1)
}

fn column<'a>(builtin: &str, map: &Val<'a>, side: usize) -> Outcome<Val<'a>> {
    match map.view_kind() {
        Some(Kind::Map(_)) => return list(map.items()?.filter_map(|pair| pair.item(side))),
        Some(Kind::Own(_)) => return column(builtin, &map.opened()?, side),
        _ => {}
    }
    if !matches!(map, Val::None | Val::Record(_) | Val::Map(_) | Val::Object(_)) {
        return Err(needs(builtin, "a map", map));
    }
    let map = map.clone().into_collection()?;
    list(map.as_map().map_or(&[][..], |map| map.entries()).iter().map(|entry| entry[side].clone()))
}

/// `collection[key] ?? default`.
pub fn get<'a>(collection: &Val<'a>, key: &Val<'a>, default: &Val<'a>) -> Outcome<Val<'a>> {
    let is_numbered = collection.is_list() || collection.is_text();
    let spelled = if is_numbered && key.is_text() {
        Val::parse_number(&scanned("get", key, 1)?)
    } else {
        None
    };
    match ops::index(collection, spelled.as_ref().unwrap_or(key), true)? {
        Val::None => Ok(default.clone()),
        found => Ok(found),
    }
}
