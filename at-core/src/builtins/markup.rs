//! Ways to say what text means in a page, without `raw`.

use super::arguments::{self, Builder, needs, printable};
use crate::escape::check_attribute_name;
use crate::limits::{MOST_NESTING, budget, too_nested};
use crate::value::{List, Origin, Outcome, Val};

pub fn as_url<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    printable("as_url", text)?.with_origin(Origin::Url)
}

pub fn as_css<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    printable("as_css", text)?.with_origin(Origin::Css)
}

pub fn as_script<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    printable("as_script", text)?.with_origin(Origin::Script)
}

/// The names and quotes are template text, so the sink finds the place of each value.
pub fn attrs<'a>(map: &Val<'a>) -> Outcome<Val<'a>> {
    if matches!(map, Val::None) {
        return Ok(Val::EMPTY);
    }
    let collection = map.clone().into_collection()?;
    let entries = collection.as_map().ok_or_else(|| {
        needs("attrs", "a map", map).hint("write it as `attrs({id: id, hidden: true})`")
    })?;
    let mut pieces = List::default();
    for [key, value] in entries.entries() {
        budget::spend(24)?;
        let name = arguments::text("attrs", key)?;
        check_attribute_name(&name)?;
        match value {
            Val::None | Val::Bool(false) => {}
            Val::Bool(true) => pieces.push(Val::text(Origin::Attribute, format!(" {name}"))?)?,
            _ if value.is_text() || value.is_scalar() => {
                pieces.push(Val::text(Origin::Attribute, format!(" {name}=\""))?)?;
                value.pieces().try_for_each(|piece| pieces.push(within_quotes(piece)?))?;
                pieces.push(Val::Str(Origin::Joined, "\""))?;
            }
            _ => {
                return Err(needs("attrs", &format!("text for `{name}`"), value)
                    .hint("make text of it with `classes(...)`, `.join(...)` or `json(...)`"));
            }
        }
    }
    Val::from_pieces(pieces.into_vec())?.to_static()
}

/// Trusted text must not end quotes that its author did not write.
fn within_quotes(piece: Val<'_>) -> Outcome<Val<'_>> {
    budget::spend(4)?;
    match piece.as_str() {
        Some((origin, text)) if origin.is_trusted() && text.contains('"') => {
            budget::check_memory(text.len().saturating_mul(6))?;
            Val::text(origin, text.replace('"', "&quot;"))
        }
        _ => Ok(piece),
    }
}

pub fn classes<'a>(items: &Val<'a>) -> Outcome<Val<'a>> {
    let mut out = Builder::default();
    push_classes(&mut out, items, 0)?;
    out.finish()
}

fn push_classes(out: &mut Builder, value: &Val<'_>, depth: usize) -> Outcome<()> {
    budget::spend(6)?;
    if depth > MOST_NESTING {
        return Err(too_nested("a value"));
    }
    // A boolean is what is left of `wide && "wide"`.
    if matches!(value, Val::None | Val::Bool(_)) {
        return Ok(());
    }
    if value.is_text() || value.is_scalar() {
        let name = arguments::scanned("classes", value, 1)?;
        let name = name.trim_ascii();
        out.push(if out.is_empty() || name.is_empty() { "" } else { " " })?;
        return out.push(name);
    }
    let collection = value.clone().into_collection()?;
    match collection.as_map() {
        Some(map) => map.entries().iter().try_for_each(|[name, chosen]| {
            if chosen.truth()? { push_classes(out, name, depth + 1) } else { Ok(()) }
        }),
        None if collection.is_list() => {
            collection.items()?.try_for_each(|item| push_classes(out, &item, depth + 1))
        }
        None => Err(needs("classes", "texts, lists and maps", value)),
    }
}
