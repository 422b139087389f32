//! What stands between an instruction's braces.

use std::num::IntErrorKind;

use at_template::{Diagnostic, ErrorKind};

use super::syntax;
use crate::document::harmless;
use crate::style::Color;

/// The largest count of spaces, lines or levels.
const MOST: i64 = 10_000;
const COLORS: [&str; 8] = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];

/// The start of some text, fit to stand in a message.
pub fn shown(text: &str) -> String {
    harmless(&text[..text.floor_char_boundary(80)], false)
}

pub fn integer(text: &str) -> Result<i64, Diagnostic> {
    match text.trim().parse::<i64>().map_err(|error| *error.kind()) {
        Ok(number) if (-MOST..=MOST).contains(&number) => Ok(number),
        Ok(_) | Err(IntErrorKind::PosOverflow | IntErrorKind::NegOverflow) => {
            let message = format!("{} is too large: the limit is {MOST}", shown(text));
            Err(Diagnostic::new(ErrorKind::Value, message))
        }
        Err(_) => Err(syntax(format!("`{}` is not a whole number", shown(text)))
            .hint("write it in digits, such as `2`")),
    }
}

pub fn size(text: &str) -> Result<usize, Diagnostic> {
    usize::try_from(integer(text)?)
        .map_err(|_| syntax(format!("`{}` is negative", shown(text))).hint("this takes 0 or more"))
}

pub fn color_word(text: &str) -> Result<Color, Diagnostic> {
    let word = text.trim().to_ascii_lowercase();
    let (first, plain) = word.strip_prefix("bright-").map_or((0, &*word), |plain| (8, plain));
    match COLORS.iter().position(|name| *name == plain) {
        Some(position) => Ok(Color::Named(first + position as u8)),
        None if word == "default" => Ok(Color::Default),
        None => Err(syntax(format!("there is no colour `{}`", shown(text))).hint(format!(
            "the colours are {}, each also with `bright-`, and default",
            COLORS.join(", ")
        ))),
    }
}

pub fn rgb(text: &str) -> Result<Color, Diagnostic> {
    let parts: Option<Vec<u8>> = text.splitn(4, ';').map(|part| part.trim().parse().ok()).collect();
    parts.and_then(|parts| parts.try_into().ok()).map(Color::Rgb).ok_or_else(|| {
        syntax(format!("`{}` is not a colour", shown(text)))
            .hint("write three numbers from 0 to 255, such as `255;128;0`")
    })
}

pub fn hex(text: &str) -> Result<Color, Diagnostic> {
    let digits = text.trim().strip_prefix('#').unwrap_or(text.trim());
    match u32::from_str_radix(digits, 16).map(u32::to_be_bytes) {
        Ok([_, color @ ..]) if digits.len() == 6 && !digits.starts_with('+') => {
            Ok(Color::Rgb(color))
        }
        _ => Err(syntax(format!("`{}` is not a colour", shown(text)))
            .hint("write six hex digits, such as `#ff8000`")),
    }
}

/// The footnote for `url;description`.
pub fn image(text: &str) -> String {
    match text.split_once(';').map(|(url, description)| (url.trim(), description.trim())) {
        Some((url, "")) => url.to_owned(),
        Some((url, description)) => format!("{description}: {url}"),
        None => text.trim().to_owned(),
    }
}

pub fn marks(text: &str) -> Result<Vec<&str>, Diagnostic> {
    let marks: Vec<_> = text.split_terminator(';').map(str::trim).collect();
    if marks.contains(&"") {
        return Err(
            syntax("a footnote mark is empty").hint("part the marks with one `;`, as in `*;+;#`")
        );
    }
    Ok(marks)
}

pub fn variable(text: &str) -> Result<(&str, &str), Diagnostic> {
    let parts = text.split_once(';').map(|(name, value)| (name.trim(), value));
    parts
        .filter(|(name, _)| !name.is_empty())
        .ok_or_else(|| syntax("`@set` needs a name and a value").hint("write `@set{name;value}`"))
}

pub fn meta(text: &str) -> Result<Vec<(&str, &str)>, Diagnostic> {
    let pairs = text.split(';').filter(|pair| !pair.trim().is_empty()).map(|pair| {
        match pair.split_once(':') {
            Some((key, value)) if !key.trim().is_empty() => Ok((key.trim(), value.trim())),
            _ => Err(syntax(format!("`{}` is not a key and a value", shown(pair)))
                .hint("write `@meta{key:value;key:value}`")),
        }
    });
    pairs.collect()
}
