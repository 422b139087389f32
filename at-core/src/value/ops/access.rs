//! Fields, indexes, slices and enum variants.

use std::ops::Range;

use super::compare::spend_on_key;
use crate::diagnostic::{Diagnostic, ErrorKind, nearest, spelling_of, value_error};
use crate::limits::budget;
use crate::value::{List, Origin, Outcome, Val, json, view};

/// How many fields a hint lists, and how many a suggestion is chosen from.
const MOST_LISTED: usize = 12;
const MOST_SEARCHED: usize = 1000;

/// `of.name`. A `lenient` lookup gives none for what is absent.
#[inline]
pub fn field<'a>(of: &Val<'a>, name: &str, lenient: bool) -> Outcome<Val<'a>> {
    match of.field(name)? {
        Some(value) => Ok(value),
        None => numbered_field(of, name, lenient),
    }
}

#[inline(never)]
fn numbered_field<'a>(of: &Val<'a>, name: &str, lenient: bool) -> Outcome<Val<'a>> {
    if of.is_opaque() {
        return view::field(of, name, lenient);
    }
    let item = name.parse().ok().filter(|_| of.is_list()).and_then(|number| of.item(number));
    item.or(lenient.then_some(Val::None)).ok_or_else(|| no_field(of, name))
}

/// The error for a field that this value does not have.
#[cold]
pub fn no_field(of: &Val<'_>, name: &str) -> Diagnostic {
    if let Some(map) = of.as_map() {
        let keys = map.entries().iter().filter_map(|[key, _]| key.as_str());
        return absent_field(name, keys.map(|(_, key)| key));
    }
    let message = format!("{} has no field `{name}`", of.describe());
    let error = Diagnostic::new(ErrorKind::Undefined, message);
    match of {
        Val::Object(object) => {
            absent_field(name, object.keys().unwrap_or_default().iter().map(String::as_str))
        }
        Val::None => {
            error.hint(format!("write `?.{name}` to get none, or test the value with `if`"))
        }
        _ if let Some(spelling) = spelling_of(name) => error.hint(spelling),
        _ => error.hint(format!(
            "to call a builtin, write `.{name}()`; \
             if `.{name}` is meant as text, put the value before it in `@(...)`"
        )),
    }
}

/// The error for a field that is not among `fields`.
#[cold]
pub fn absent_field<'f>(name: &str, fields: impl IntoIterator<Item = &'f str>) -> Diagnostic {
    let error =
        Diagnostic::new(ErrorKind::Undefined, format!("there is no field `{}`", short(name)));
    let fields: Vec<_> = fields.into_iter().take(MOST_SEARCHED).collect();
    if let Some(near) = nearest(name, fields.iter().copied()) {
        return error.hint(format!("did you mean `{near}`?"));
    }
    let listed: Vec<_> =
        fields.iter().take(MOST_LISTED).map(|field| format!("`{}`", short(field))).collect();
    let error = match fields.len() {
        0 => error,
        1..=MOST_LISTED => error.hint(format!("the fields are {}", listed.join(", "))),
        _ => error.hint(format!("the fields are {} and more", listed.join(", "))),
    };
    error.hint("if it may be absent, give a default with `??`")
}

/// The error for a key that a map does not have.
#[cold]
pub fn absent_key(key: &Val<'_>) -> Diagnostic {
    Diagnostic::new(ErrorKind::Undefined, format!("the map has no key {}", show(key)))
        .hint("if it may be absent, give a default with `??`")
}

/// The error for an index past either end.
#[cold]
pub fn absent_index(len: usize, index: &Val<'_>) -> Diagnostic {
    let message = format!("index {} is out of range for a length of {len}", show(index));
    Diagnostic::new(ErrorKind::Undefined, message)
        .hint("indexes start at 0; if it may be absent, give a default with `??`")
}

/// `of[index]`. A `lenient` lookup gives none for what is absent.
#[inline]
pub fn index<'a>(of: &Val<'a>, index: &Val<'_>, lenient: bool) -> Outcome<Val<'a>> {
    if let &Val::Int(at @ 0..) = index
        && of.is_list()
        && let Some(item) = usize::try_from(at).ok().and_then(|at| of.item(at))
    {
        return Ok(item);
    }
    any_index(of, index, lenient)
}

#[inline(never)]
fn any_index<'a>(of: &Val<'a>, index: &Val<'_>, lenient: bool) -> Outcome<Val<'a>> {
    match of {
        _ if of.is_opaque() || (index.is_view() && !of.is_list()) => {
            view::index(of, index, lenient)
        }
        _ if !index.is_text()
            && let Some(items) = of.object_items() =>
        {
            any_index(&items?, index, lenient)
        }
        Val::Record(_) | Val::Map(_) | Val::Object(_) => {
            spend_on_key(index)?;
            if index.is_text() {
                return field(of, &index.to_text()?, lenient);
            }
            let value = of.as_map().and_then(|map| map.get(index).cloned());
            value.or(lenient.then_some(Val::None)).ok_or_else(|| absent_key(index))
        }
        _ if of.is_list() => {
            let len = of.item_count().unwrap_or(0);
            match select(len, index, lenient)? {
                Some(range) if index.is_list() => sublist(of, range),
                one => Ok(one.and_then(|range| of.item(range.start)).unwrap_or_default()),
            }
        }
        Val::None if lenient => Ok(Val::None),
        _ if of.is_text() => characters(&of.to_data()?, index, lenient),
        _ => Err(value_error(format!("cannot index {}", of.describe()))
            .hint("`[...]` takes an item of a list, a value of a map, or characters of a text")),
    }
}

fn characters<'a>(of: &Val<'a>, index: &Val<'_>, lenient: bool) -> Outcome<Val<'a>> {
    let text = of.to_text()?;
    budget::spend(text.len() / 64)?;
    let len = text.chars().count();
    let Some(range) = select(len, index, lenient)? else { return Ok(Val::None) };
    if len == text.len() {
        return Ok(of.slice_text(range));
    }
    budget::spend_on_text(range.end)?;
    let byte = |at| text.char_indices().nth(at).map_or(text.len(), |(byte, _)| byte);
    Ok(of.slice_text(byte(range.start)..byte(range.end)))
}

/// The positions that an index or a range picks. A range is cut to what exists.
fn select(len: usize, index: &Val<'_>, lenient: bool) -> Outcome<Option<Range<usize>>> {
    let &Val::Range(start, end) = index else {
        return match resolve(len, index)? {
            None if !lenient => Err(absent_index(len, index)),
            found => Ok(found.map(|at| at..at + 1)),
        };
    };
    if start > 0 && end == 0 && len > 0 {
        return Err(value_error(format!("the slice `{start}..0` ends before it starts"))
            .hint(format!("for all from there to the end, write `[{start}..x.len()]`")));
    }
    let bound = |at: i64| match usize::try_from(at.unsigned_abs()).unwrap_or(usize::MAX) {
        distance if at < 0 => len.saturating_sub(distance),
        distance => distance.min(len),
    };
    // `-2..=-1` is `-2..0`.
    let end = if start < 0 && end == 0 { len } else { bound(end) };
    Ok(Some(bound(start).min(end)..end))
}

fn resolve(len: usize, index: &Val<'_>) -> Outcome<Option<usize>> {
    let Some((negative, distance)) = index.as_integer() else {
        return Err(value_error(format!(
            "an index must be an integer, but this is {}",
            index.describe()
        ))
        .hint("convert it with `int(...)`"));
    };
    let distance = usize::try_from(distance).ok();
    Ok(distance
        .and_then(|at| if negative { len.checked_sub(at) } else { (at < len).then_some(at) }))
}

/// Whether a value has this field, key or index, though it be none.
pub fn has(of: &Val<'_>, key: &Val<'_>) -> Outcome<bool> {
    spend_on_key(key)?;
    if of.is_opaque() || key.is_view() {
        return view::has(of, key)
            .unwrap_or_else(|| has(&of.opened()?, &key.to_plain(view::Reading::Serialize)?));
    }
    let is_numbered = of.is_list() || of.is_text();
    if key.is_text() && !is_numbered {
        return Ok(of.field(&key.to_text()?)?.is_some());
    }
    // The name of `pair.0` is text.
    let spelled =
        key.as_str().and_then(|(_, name)| Val::parse_number(name)).filter(|_| of.is_list());
    let key = spelled.as_ref().unwrap_or(key);
    Ok(match of.item_count() {
        Some(count) if of.is_list() => key
            .as_integer()
            .is_some_and(|(negative, size)| size < count as u128 + u128::from(negative)),
        _ if of.is_text() => key.as_integer().is_some() && index(of, key, true)?.is_text(),
        _ => of.as_map().is_some_and(|map| map.get(key).is_some()),
    })
}

/// Where an index points in a list of this length.
pub fn position(len: usize, index: &Val<'_>) -> Outcome<usize> {
    resolve(len, index)?.ok_or_else(|| absent_index(len, index))
}

/// Items of a collection, at positions that exist. Borrowed lists and ranges are not copied.
pub fn sublist<'a>(of: &Val<'a>, range: Range<usize>) -> Outcome<Val<'a>> {
    match of {
        Val::Slice(items) => Ok(Val::Slice(&items[range])),
        Val::Range(start, _) => {
            let at = |offset: usize| start.saturating_add_unsigned(offset as u64);
            Ok(Val::Range(at(range.start), at(range.end)))
        }
        _ => {
            budget::spend(12 + range.len() * 4)?;
            Ok(List::collect(of.items()?.skip(range.start).take(range.len()))?.into())
        }
    }
}

/// The payload, if the value is this variant in serde's default shape. A unit variant's is none.
pub fn variant<'a>(value: &Val<'a>, name: &str) -> Option<Val<'a>> {
    if value.is_text() {
        return value.same_text(&Val::Str(Origin::Data, name)).ok()?.then_some(Val::None);
    }
    value.as_map().filter(|map| map.entries().len() == 1)?;
    value.field(name).ok()?
}

/// The error for a `match` that has no case for this value.
#[cold]
pub fn no_match(value: &Val<'_>) -> Diagnostic {
    value_error(format!("no case matches {}", show(value)))
        .hint("add a case for it, or one with the pattern `_` for everything else")
}

/// The error for a value that the pattern of a `let` or `for` does not match.
#[cold]
pub fn misfit() -> Diagnostic {
    value_error("the value does not fit this pattern").hint(
        "`(a, b)` takes a list of two, or an entry of a map; \
         where a value may not fit, use `if let` or `match`",
    )
}

/// The start of a value, for a message.
#[cold]
pub fn show(value: &Val<'_>) -> String {
    match value {
        Val::None => "`none`".to_owned(),
        _ if value.is_scalar() => short(&value.to_text().unwrap_or_default()),
        _ => json::start_of(value).map_or_else(|| value.describe().to_owned(), |text| short(&text)),
    }
}

fn short(text: &str) -> String {
    const MOST_CHARACTERS: usize = 60;
    match text.char_indices().nth(MOST_CHARACTERS) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
