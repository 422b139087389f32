//! The text of a piece of HTML, and the HTML of a piece of text.

use super::arguments::{Builder, printable, scanned};
use crate::value::{Origin, Outcome, Val};

/// The names of U+00A0 to U+00FF, in order.
const LATIN_1: &str = "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg \
    macr deg plusmn sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 \
    iquest Agrave Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave \
    Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc \
    Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc \
    euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave \
    uacute ucirc uuml yacute thorn yuml";

const PUNCTUATION_NAMES: &str = "amp lt gt quot apos ndash mdash lsquo rsquo sbquo ldquo rdquo bdquo \
    bull hellip euro trade larr rarr minus OElig oelig";
const PUNCTUATION: &str = "&<>\"'–—‘’‚“”„•…€™←→−Œœ";

/// What is markup already stays as it is, so template text keeps its tags and has its data escaped.
pub fn escape_html<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    let mut out = Builder::default();
    for piece in printable("escape_html", text)?.pieces() {
        let is_markup =
            piece.as_str().is_some_and(|(origin, _)| origin.is_trusted() || origin == Origin::Html);
        let whole = scanned("escape_html", &piece, 4)?;
        let mut rest = &*whole;
        while let Some(at) = rest.find(['&', '<', '>', '"', '\'']).filter(|_| !is_markup) {
            out.push(&rest[..at])?;
            out.push(match rest.as_bytes()[at] {
                b'&' => "&amp;",
                b'<' => "&lt;",
                b'>' => "&gt;",
                b'"' => "&quot;",
                _ => "&#39;",
            })?;
            rest = &rest[at + 1..];
        }
        out.push(rest)?;
    }
    out.finish()
}

/// The result is data, so nothing that is missed here can become markup.
pub fn strip_tags<'a>(html: &Val<'a>) -> Outcome<Val<'a>> {
    let html = scanned("strip_tags", html, 4)?;
    let (mut out, mut rest) = (Builder::with_capacity(html.len())?, &*html);
    while let Some(at) = rest.find(['<', '&']) {
        out.push(&rest[..at])?;
        rest = &rest[at..];
        if let Some(after) = after_markup(rest) {
            rest = after;
        } else if let Some((character, after)) = reference(rest)? {
            out.extend([character])?;
            rest = after;
        } else {
            out.push(&rest[..1])?;
            rest = &rest[1..];
        }
    }
    out.push(rest)?;
    out.finish()
}

/// What follows the tag, comment, script or style sheet that `html` starts with.
fn after_markup(html: &str) -> Option<&str> {
    let inside = html.strip_prefix('<')?;
    if inside.starts_with("!--") {
        return Some(inside.split_once("-->").map_or("", |(_, after)| after));
    }
    if !inside.starts_with(|first: char| first.is_ascii_alphabetic() || "/!?".contains(first)) {
        return None;
    }
    let after = after_tag(inside);
    let Some(name) = ["script", "style"].into_iter().find(|name| has_name(inside, name)) else {
        return Some(after);
    };
    let mut end_tags = after.match_indices("</").map(|(at, _)| &after[at + 2..]);
    Some(end_tags.find(|tag| has_name(tag, name)).map_or("", after_tag))
}

fn has_name(tag: &str, name: &str) -> bool {
    tag.split_at_checked(name.len()).is_some_and(|(start, after)| {
        start.eq_ignore_ascii_case(name)
            && after.starts_with(|next: char| next.is_ascii_whitespace() || "/>".contains(next))
    })
}

fn after_tag(mut tag: &str) -> &str {
    while let Some(at) = tag.find(['>', '=']) {
        if tag[at..].starts_with('>') {
            return &tag[at + 1..];
        }
        tag = tag[at + 1..].trim_ascii_start();
        if let Some(quote) = tag.chars().next().filter(|first| matches!(first, '"' | '\'')) {
            tag = tag[1..].split_once(quote).map_or("", |(_, after)| after);
        }
    }
    ""
}

/// The character that `html` starts with a reference to, and what follows it.
fn reference(html: &str) -> Outcome<Option<(char, &str)>> {
    let end = html.bytes().take(12).position(|byte| byte == b';');
    let Some(end) = end.filter(|_| html.starts_with('&')) else { return Ok(None) };
    crate::limits::budget::spend(100)?;
    let name = &html[1..end];
    let character = match name.strip_prefix('#') {
        Some(number) => {
            let hex = number.strip_prefix(['x', 'X']);
            let code = u32::from_str_radix(hex.unwrap_or(number), hex.map_or(10, |_| 16)).ok();
            code.map(|code| char::from_u32(code).filter(|_| code > 0).unwrap_or('\u{fffd}'))
        }
        None => {
            let punctuation = PUNCTUATION_NAMES.split(' ').zip(PUNCTUATION.chars());
            let mut known = punctuation.chain(LATIN_1.split(' ').zip('\u{a0}'..));
            known.find(|(known, _)| *known == name).map(|(_, character)| character)
        }
    };
    Ok(character.map(|character| (character, &html[end + 1..])))
}
