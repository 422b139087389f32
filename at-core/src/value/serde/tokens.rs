//! Structs with one text field, by which other crates pass what serde has no type for.

use crate::diagnostic::value_error;
use crate::value::{Outcome, Val, json, ops, view};

const JSON_NUMBER: &str = "$serde_json::private::Number";
pub(super) const RAW_JSON: &str = "$serde_json::private::RawValue";
pub(super) const TOML_DATE: &str = "$__toml_private_Datetime";
/// The others' fields are named as they are.
pub(super) const TOML_DATE_FIELD: &str = "$__toml_private_datetime";

#[inline]
pub(super) fn is_token(name: &str) -> bool {
    name.starts_with('$') && [JSON_NUMBER, RAW_JSON, TOML_DATE].contains(&name)
}

/// What such a struct stands for.
pub(super) fn value<'a>(name: &str, record: &Val<'a>) -> Outcome<Val<'a>> {
    let text = record.item(0).and_then(|entry| entry.item(1)).unwrap_or_default();
    match name {
        JSON_NUMBER => Val::parse_number(&text.to_text()?).ok_or_else(|| {
            value_error(format!("the number {} is too large to hold", ops::show(&text)))
                .hint("pass it as text")
        }),
        // A list or a map has no text of its own, so it prints as it was written.
        RAW_JSON => match json::read(&text.to_text()?)? {
            collection if collection.item_count().is_some() => {
                Ok(view::with_text(collection, text.to_static()?))
            }
            scalar => Ok(scalar),
        },
        _ => Ok(text),
    }
}
