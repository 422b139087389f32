//! What a YAML scalar means, by its tag or by its look.

use at_template::Diagnostic;
use saphyr_parser::Tag;

use super::yaml::invalid;
use super::{Data, Key, finite_float, integer};

/// Those of the core schema, and those of version 1.1 that plain data can hold.
const TAGS: [&str; 12] = [
    "str",
    "null",
    "bool",
    "int",
    "float",
    "seq",
    "map",
    "timestamp",
    "merge",
    "set",
    "omap",
    "pairs",
];

/// The name of one of YAML's own tags, however it is written, or `!` for the tag that has none.
pub(super) fn core_tag(tag: Option<&Tag>) -> Result<Option<&'static str>, Diagnostic> {
    let Some(tag) = tag else { return Ok(None) };
    let whole = format!("{}{}", tag.handle, tag.suffix);
    let own = whole.strip_prefix("tag:yaml.org,2002:");
    let known = TAGS.into_iter().find(|&name| own == Some(name));
    known.or((whole == "!").then_some("!")).map(Some).ok_or_else(|| {
        invalid(format!("the YAML tag `{}` has no meaning here", tag.suffix))
            .hint("remove the tag, or put the value in quotes if its `!` is text")
    })
}

/// What a scalar without quotes is.
pub(super) fn resolve(text: &str) -> Result<Data, Diagnostic> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_digits =
        |digits: &str, radix| !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix));
    Ok(match (text, text.split_at_checked(2).unwrap_or_default()) {
        ("" | "~" | "null" | "Null" | "NULL", _) => Data::None,
        ("true" | "True" | "TRUE", _) => Data::Key(Key::Bool(true)),
        ("false" | "False" | "FALSE", _) => Data::Key(Key::Bool(false)),
        (".nan" | ".NaN" | ".NAN", _) => Data::Float(f64::NAN),
        _ if matches!(unsigned, ".inf" | ".Inf" | ".INF") => {
            Data::Float(if text.starts_with('-') { f64::NEG_INFINITY } else { f64::INFINITY })
        }
        (_, ("0x", digits)) if is_digits(digits, 16) => integer(digits, 16)?,
        (_, ("0o", digits)) if is_digits(digits, 8) => integer(digits, 8)?,
        // Octal to YAML 1.1, decimal to 1.2, and a postcode or a file mode to whoever wrote it.
        _ if unsigned.len() > 1 && unsigned.starts_with('0') && is_digits(unsigned, 10) => {
            Data::text(text)
        }
        _ if is_digits(unsigned, 10) => integer(text, 10)?,
        _ if !unsigned.starts_with(char::is_alphabetic) && text.parse::<f64>().is_ok() => {
            finite_float(text)?
        }
        _ => Data::text(text),
    })
}

pub(super) fn resolve_as(kind: &str, text: &str) -> Result<Data, Diagnostic> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let is_decimal = !unsigned.is_empty() && unsigned.bytes().all(|byte| byte.is_ascii_digit());
    match kind {
        "int" if is_decimal => integer(text, 10),
        "float" if is_decimal => finite_float(text),
        "merge" if text == "<<" => Ok(Data::text(text)),
        _ => match (kind, resolve(text)?) {
            ("null", data @ Data::None)
            | ("bool", data @ Data::Key(Key::Bool(_)))
            | ("int", data @ Data::Key(Key::Integer(_) | Key::Wide(_) | Key::Large(_)))
            | ("float", data @ Data::Float(_)) => Ok(data),
            _ => Err(wrong_tag(kind)),
        },
    }
}

pub(super) fn wrong_tag(kind: &str) -> Diagnostic {
    invalid(format!("this value is no `!!{kind}`")).hint("remove the tag")
}
