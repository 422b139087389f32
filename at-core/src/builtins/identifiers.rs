//! Text as an identifier or a part of a URL.

use unicode_width::UnicodeWidthChar;

use super::arguments::{Builder, scanned};
use super::text::push_capitalized;
use crate::value::{Outcome, Val};

/// Several table lookups for each character.
const STEPS: usize = 8;

/// The accented letters of the Latin alphabets, in lower case, by their plain spelling.
const PLAIN_LETTERS: [(&str, &str); 23] = [
    ("a", "àáâãäåāăąạảấầẩẫậắằẳẵặ"),
    ("ae", "æ"),
    ("c", "çćĉċč"),
    ("d", "ďđð"),
    ("e", "èéêëēĕėęěẹẻẽếềểễệ"),
    ("g", "ĝğġģ"),
    ("h", "ĥħ"),
    ("i", "ìíîïĩīĭįıỉị"),
    ("j", "ĵ"),
    ("k", "ķ"),
    ("l", "ĺļľŀł"),
    ("n", "ñńņň"),
    ("o", "òóôõöøōŏőơọỏốồổỗộớờởỡợ"),
    ("oe", "œ"),
    ("r", "ŕŗř"),
    ("s", "śŝşšș"),
    ("ss", "ß"),
    ("t", "ţťŧț"),
    ("th", "þ"),
    ("u", "ùúûüũūŭůűųưụủứừửữự"),
    ("w", "ŵ"),
    ("y", "ýÿŷỳỵỷỹ"),
    ("z", "źżž"),
];

pub fn slugify<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    let text = scanned("slugify", text, STEPS)?;
    let mut out = Builder::with_capacity(text.len())?;
    let mut is_in_word = false;
    for next in text.chars().flat_map(char::to_lowercase) {
        if matches!(next, '\'' | '’' | '\u{300}'..='\u{36f}') {
            continue;
        }
        let is_letter = next.is_alphanumeric() || (is_in_word && is_mark(next));
        if is_letter {
            out.push(if is_in_word || out.is_empty() { "" } else { "-" })?;
            match plain_spelling(next)? {
                Some(plain) => out.push(plain)?,
                None => out.extend([next])?,
            }
        }
        is_in_word = is_letter;
    }
    out.finish()
}

fn plain_spelling(letter: char) -> Outcome<Option<&'static str>> {
    if !matches!(letter, 'ß'..='ț' | 'ạ'..='ỹ') {
        return Ok(None);
    }
    crate::limits::budget::spend(64)?;
    Ok(PLAIN_LETTERS
        .iter()
        .find(|(_, accented)| accented.contains(letter))
        .map(|(plain, _)| *plain))
}

/// Whether a character only changes the letter before it.
fn is_mark(character: char) -> bool {
    character.width() == Some(0) && !matches!(character, '\u{ad}' | '\u{2000}'..)
}

pub fn snake_case<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    joined("snake_case", text, "_", usize::MAX)
}

pub fn kebab_case<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    joined("kebab_case", text, "-", usize::MAX)
}

pub fn camel_case<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    joined("camel_case", text, "", 1)
}

pub fn pascal_case<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    joined("pascal_case", text, "", 0)
}

/// The words in lower case, each with a capital from word `first_capital` on.
fn joined<'a>(builtin: &str, text: &Val<'_>, sep: &str, first_capital: usize) -> Outcome<Val<'a>> {
    let text = scanned(builtin, text, STEPS)?;
    let mut out = Builder::with_capacity(text.len())?;
    for (position, word) in words(&text).enumerate() {
        out.push(if position > 0 { sep } else { "" })?;
        match position >= first_capital {
            true => push_capitalized(&mut out, word)?,
            false => out.extend(word.chars().flat_map(char::to_lowercase))?,
        }
    }
    out.finish()
}

/// Runs of letters and digits, cut again before a capital: `parse`, `HTTP`, `Header2`.
fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|next: char| !next.is_alphanumeric() && !is_mark(next)).flat_map(|mut rest| {
        std::iter::from_fn(move || {
            let word;
            (word, rest) = rest.split_at(end_of_word(rest));
            (!word.is_empty()).then_some(word)
        })
    })
}

fn end_of_word(run: &str) -> usize {
    let mut is_after_lower = false;
    for (at, letter) in run.char_indices() {
        let starts_lower_run = || run[at..].chars().nth(1).is_some_and(char::is_lowercase);
        if at > 0 && letter.is_uppercase() && (is_after_lower || starts_lower_run()) {
            return at;
        }
        is_after_lower |= letter.is_lowercase();
    }
    run.len()
}
