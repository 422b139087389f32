//! Changing, searching and splitting text.

use super::arguments::{self, Builder, count, data, printable, scanned};
use super::pieces::{has_marked_piece, replaced};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::limits::budget;
use crate::value::{List, Outcome, Val, ops};

#[inline]
pub fn head<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    printable("head", text).map_err(|error| error.hint("`first` gives a list's first item"))?.head()
}

#[inline]
pub fn tail<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    printable("tail", text)
        .map_err(|error| error.hint("`skip(1)` gives the rest of a list"))?
        .tail()
}

pub fn error<'a>(message: &Val<'a>) -> Outcome<Val<'a>> {
    Err(Diagnostic::new(ErrorKind::Raised, arguments::text("error", message)?))
}

pub fn upper<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    recased(&arguments::text("upper", text)?, str::to_uppercase)
}

pub fn lower<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    recased(&arguments::text("lower", text)?, str::to_lowercase)
}

fn recased<'a>(text: &str, recase: fn(&str) -> String) -> Outcome<Val<'a>> {
    // Outside ASCII each character is looked up in a table, and may become three.
    let (steps, growth) = if text.is_ascii() { (text.len() / 8, 1) } else { (text.len() * 4, 3) };
    budget::spend(12 + steps)?;
    budget::check_memory(text.len().saturating_mul(growth))?;
    Val::data(recase(text))
}

pub fn capitalize<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    let text = scanned("capitalize", text, 4)?;
    let mut out = Builder::with_capacity(text.len())?;
    push_capitalized(&mut out, &text)?;
    out.finish()
}

pub fn title<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    let text = scanned("title", text, 6)?;
    let mut out = Builder::with_capacity(text.len())?;
    let ends_word = |next: char| {
        next.is_whitespace()
            || matches!(next, '–' | '—')
            || (next.is_ascii_punctuation() && next != '\'')
    };
    for word in text.split_inclusive(ends_word) {
        let (opening, word) = word.split_at(word.find(char::is_alphanumeric).unwrap_or(word.len()));
        out.push(opening)?;
        push_capitalized(&mut out, word)?;
    }
    out.finish()
}

/// The first character in title case and the rest in lower case.
pub(super) fn push_capitalized(out: &mut Builder, word: &str) -> Outcome<()> {
    let Some(first) = word.chars().next() else { return Ok(()) };
    push_title_case(out, first)?;
    if word.is_ascii() {
        return out.extend(word[1..].chars().map(|next| next.to_ascii_lowercase()));
    }
    // Lowered whole, since a Greek sigma depends on the letters around it.
    budget::check_memory(word.len() * 2)?;
    out.extend(word.to_lowercase().chars().skip(first.to_lowercase().len()))
}

/// Unicode's title case, which for a few letters is not their upper case.
fn push_title_case(out: &mut Builder, letter: char) -> Outcome<()> {
    let single = match letter {
        'Ǆ'..='ǆ' => Some('ǅ'),
        'Ǉ'..='ǉ' => Some('ǈ'),
        'Ǌ'..='ǌ' => Some('ǋ'),
        'Ǳ'..='ǳ' => Some('ǲ'),
        // Georgian has capitals, but does not start words with them.
        '\u{10d0}'..='\u{10ff}' => Some(letter),
        // In Greek, an iota under a letter stays there.
        '\u{1f80}'..='\u{1faf}' => char::from_u32(u32::from(letter) | 8),
        'ᾳ' | 'ῃ' | 'ῳ' | 'ᾼ' | 'ῌ' | 'ῼ' => {
            char::from_u32(u32::from(letter) & !15 | 12)
        }
        'ŉ' => return out.extend(letter.to_uppercase()),
        _ => None,
    };
    if single.is_some() {
        return out.extend(single);
    }
    // `ß` starts a word as `Ss`, not `SS`.
    let mut capitals = letter.to_uppercase();
    out.extend(capitals.next())?;
    let lowered = capitals.flat_map(char::to_lowercase);
    out.extend(lowered.map(|next| if next == 'ι' { '\u{345}' } else { next }))
}

pub fn replace<'a>(text: &Val<'a>, from: &Val<'a>, to: &Val<'a>) -> Outcome<Val<'a>> {
    let (whole, replacement) = (text, to);
    let text = arguments::text("replace", text)?;
    let (from, to) = (scanned("replace", from, 1)?, arguments::text("replace", to)?);
    if has_marked_piece(whole)? || has_marked_piece(replacement)? {
        budget::spend(text.len())?;
        let matches = text.match_indices(&*from).map(|(at, _)| at..at + from.len());
        if let Some(result) = replaced(whole, matches, replacement)? {
            return Ok(result);
        }
    }
    let mut out = Builder::with_capacity(text.len())?;
    let mut done = 0;
    for (at, _) in text.match_indices(&*from) {
        budget::spend(4)?;
        out.push(&text[done..at])?;
        out.push(&to)?;
        done = at + from.len();
    }
    out.push(&text[done..])?;
    out.finish()
}

pub fn split<'a>(text: &Val<'a>, sep: &Val<'a>) -> Outcome<Val<'a>> {
    let whole = data("split", text)?;
    let text = whole.to_text()?;
    match &*scanned("split", sep, 1)? {
        _ if matches!(sep, Val::None) => parts_of(&whole, &text, text.split_whitespace()),
        "" => parts_of(&whole, &text, text.split_inclusive(|_| true)),
        sep => parts_of(&whole, &text, text.split(sep)),
    }
}

pub fn lines<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    let whole = data("lines", text)?;
    let text = whole.to_text()?;
    parts_of(&whole, &text, text.lines())
}

/// A list of slices of `text`, which is the text of `whole`. They share its memory.
fn parts_of<'a, 't>(
    whole: &Val<'a>,
    text: &'t str,
    parts: impl Iterator<Item = &'t str>,
) -> Outcome<Val<'a>> {
    budget::spend(12 + text.len() / 2)?;
    let mut list = List::default();
    for part in parts {
        budget::spend(6)?;
        let start = part.as_ptr().addr() - text.as_ptr().addr();
        list.push(whole.slice_text(start..start + part.len()))?;
    }
    Ok(list.into())
}

pub fn starts_with<'a>(text: &Val<'a>, prefix: &Val<'a>) -> Outcome<Val<'a>> {
    let prefix = arguments::text("starts_with", prefix)?;
    budget::spend(prefix.len() / 32)?;
    Ok(Val::Bool(arguments::text("starts_with", text)?.starts_with(&*prefix)))
}

pub fn ends_with<'a>(text: &Val<'a>, suffix: &Val<'a>) -> Outcome<Val<'a>> {
    let suffix = arguments::text("ends_with", suffix)?;
    budget::spend(suffix.len() / 32)?;
    Ok(Val::Bool(arguments::text("ends_with", text)?.ends_with(&*suffix)))
}

pub fn contains<'a>(whole: &Val<'a>, part: &Val<'a>) -> Outcome<Val<'a>> {
    ops::contains(whole, part).map(Val::Bool)
}

pub fn repeat<'a>(text: &Val<'a>, n: &Val<'a>) -> Outcome<Val<'a>> {
    let mut out = Builder::default();
    out.repeat(&arguments::text("repeat", text)?, count("repeat", n)?)?;
    out.finish()
}
