//! Asking what a value is.

use super::arguments::{needs, scanned};
use crate::value::{Origin, Outcome, Val};

pub fn kind<'a>(value: &Val<'a>) -> Outcome<Val<'a>> {
    let name = match value {
        Val::None => "none",
        Val::Bool(_) => "bool",
        Val::Int(_) | Val::Wide { .. } => "int",
        Val::Float(_) | Val::Float32(_) => "float",
        Val::Function(_) => "function",
        _ if value.is_text() => "text",
        _ if value.is_list() => "list",
        _ if value.as_feed().is_some() => "stream",
        _ => "map",
    };
    Ok(Val::Str(Origin::Data, name))
}

pub fn otherwise<'a>(value: &Val<'a>, other: &Val<'a>) -> Outcome<Val<'a>> {
    Ok(if value.truth()? { value } else { other }.clone())
}

/// A switch as people write it in configuration.
pub fn bool<'a>(value: &Val<'a>) -> Outcome<Val<'a>> {
    let text = scanned("bool", value, 1)?;
    let is_among = |words: &[&str]| words.iter().any(|word| text.trim().eq_ignore_ascii_case(word));
    let is_true = is_among(&["true", "yes", "on", "1"]);
    if is_true || is_among(&["false", "no", "off", "0", ""]) {
        return Ok(Val::Bool(is_true));
    }
    Err(needs("bool", "`true`, `yes`, `on`, `1`, `false`, `no`, `off` or `0`", value)
        .hint("to ask whether a value is there and not empty, write `!!value`"))
}
