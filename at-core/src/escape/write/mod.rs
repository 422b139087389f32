//! Writing a value for its place.

mod css;
mod kept;
mod markup;
mod scheme;
mod script;
mod srcset;
pub(super) mod url;

use scheme::Schemes;

use super::Escaper;
use crate::limits::budget;
use crate::output::Buffer;
use crate::value::{Origin, Outcome, Val};

/// Text this long is checked against the limits, and escaped in parts of this size.
const LARGE: usize = 4096;
/// No escaper makes more of one byte.
const MOST_GROWTH: usize = 17;

/// Whether the result stands where character references are decoded, as in an attribute.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Quotes {
    Inside,
    Outside,
}

impl Quotes {
    fn push(self, text: &str, out: &mut Buffer) {
        match self {
            Quotes::Inside => out.push_html(text),
            Quotes::Outside => out.push_str(text),
        }
    }
}

impl Escaper {
    /// Writes a value that holds no template text.
    #[inline(always)]
    pub fn write(self, value: &Val<'_>, out: &mut Buffer) -> Outcome<()> {
        match *value {
            Val::Str(Origin::Data, text) => self.write_str(text, out),
            Val::Int(number) if self.keeps_integers() => {
                out.push_int(number);
                Ok(())
            }
            _ => self.write_other(value, out),
        }
    }

    /// Writes text that is data.
    #[inline(always)]
    pub fn write_str(self, text: &str, out: &mut Buffer) -> Outcome<()> {
        match self {
            _ if text.len() >= LARGE => return self.write_any_str(text, out),
            Escaper::Text | Escaper::Quoted => out.push_html(text),
            Escaper::None => out.push_str(text),
            Escaper::Url => url::whole(text, Schemes::OfLinks, out),
            Escaper::MediumUrl => url::whole(text, Schemes::OfMedia, out),
            Escaper::UrlPath => url::path(text, out),
            Escaper::UrlQuery => url::query(text, out),
            _ => return self.write_any_str(text, out),
        }
        Ok(())
    }

    fn quotes(self) -> Quotes {
        use Escaper::*;
        match self {
            CssUrl | CssUrlQuery | CssName | CssValue | CssDeclarations => Quotes::Outside,
            ScriptValue | ScriptValueForeign | ScriptValueCdata => Quotes::Outside,
            _ => Quotes::Inside,
        }
    }

    /// Whether text of this origin is already in the language of the place.
    fn trusts(self, origin: Origin) -> bool {
        use Escaper::*;
        let is_among = |first, last| (first as u8..=last as u8).contains(&(self as u8));
        match origin {
            Origin::Html => {
                matches!(self, Text | FirstText | TextInScript | TextInComment | XmlText)
            }
            Origin::Translation => is_among(Text, XmlQuoted),
            Origin::Url => is_among(Url, Base64) || self == AfterDomain,
            Origin::Encoded => matches!(self, UrlQuery | CssUrlQuery),
            Origin::Css => is_among(CssName, CssDeclarationsQuoted),
            Origin::Script => self.writes_json(),
            _ => false,
        }
    }

    #[inline(never)]
    fn write_other(self, value: &Val<'_>, out: &mut Buffer) -> Outcome<()> {
        match value.as_str() {
            Some((Origin::Raw, text)) => Escaper::None.write_str(text, out),
            Some((origin, text)) if self.trusts(origin) => self.write_trusted(origin, text, out),
            Some((Origin::Json, json)) if self.writes_json() => {
                script::write_json(json, self.quotes(), out)
            }
            Some((_, text)) => self.write_str(text, out),
            None if matches!(value, Val::Rope(_)) => self.write_joined(value, out),
            None if let (&Val::Int(number @ 0..), true) = (value, self.writes_json()) => {
                out.push_int(number);
                Ok(())
            }
            None if self.writes_json() => script::write(value, self.quotes(), out),
            None => match value {
                Val::Bool(truth) => self.write_str(if *truth { "true" } else { "false" }, out),
                _ => self.write_str(&value.to_text()?, out),
            },
        }
    }

    /// What `++` has joined is one value, unless the place trusts some of it.
    fn write_joined(self, rope: &Val<'_>, out: &mut Buffer) -> Outcome<()> {
        let is_trusted =
            |piece: Val<'_>| piece.as_str().is_some_and(|(origin, _)| self.trusts(origin));
        let starts_url = (Escaper::Url as u8..=Escaper::UrlPort as u8).contains(&(self as u8))
            || matches!(self, Escaper::AfterDomain | Escaper::InertMediaType);
        budget::spend_on_text(rope.size())?;
        // Data before a trusted piece could make another scheme or host with it.
        if !rope.pieces().take(if starts_url { 1 } else { usize::MAX }).any(is_trusted) {
            return self.write_str(&rope.to_text()?, out);
        }
        let mut escaper = self;
        rope.pieces().try_for_each(|piece| {
            budget::spend(4)?;
            budget::check_memory(out.len())?;
            let start = out.len();
            escaper.write_other(&piece, out)?;
            if self.trusts(Origin::Url) && out.as_str()[start..].contains(['?', '#']) {
                let in_css = self.quotes() == Quotes::Outside;
                escaper = if in_css { Escaper::CssUrlQuery } else { Escaper::UrlQuery };
            } else if starts_url && escaper == self {
                escaper = Escaper::UrlPath;
            }
            Ok(())
        })
    }

    fn write_trusted(self, origin: Origin, text: &str, out: &mut Buffer) -> Outcome<()> {
        match self {
            _ if origin == Origin::Translation => return self.write_with_references(text, out),
            Escaper::TextInScript => {
                markup::check_enclosed(text, &["</script", "<script"], "a `<script>`")?;
            }
            Escaper::TextInComment => {
                markup::check_enclosed(text, &["-->", "--!>"], "a conditional comment")?;
            }
            _ => {}
        }
        if origin == Origin::Html {
            return Escaper::None.write_str(text, out);
        }
        check_room(text, out)?;
        match (origin, self) {
            (Origin::Script, _) => script::trusted(text, self, out),
            (Origin::Css, _) => css::trusted(text, self.quotes(), out),
            (_, Escaper::Url | Escaper::MediumUrl) => url::whole(text, Schemes::All, out),
            (_, Escaper::Srcset) => srcset::srcset(text, Schemes::All, out),
            _ => url::any_parts(text, self.quotes(), out),
        }
        Ok(())
    }

    fn write_with_references(self, text: &str, out: &mut Buffer) -> Outcome<()> {
        let in_xml = matches!(self, Escaper::XmlText | Escaper::XmlQuoted);
        let mut done = 0;
        for (at, _) in text.match_indices('&') {
            if let Some(reference) = markup::reference(&text[at..], in_xml) {
                self.write_str(&text[done..at], out)?;
                out.push_str(reference);
                done = at + reference.len();
            }
        }
        self.write_str(&text[done..], out)
    }

    #[inline(never)]
    fn write_any_str(self, text: &str, out: &mut Buffer) -> Outcome<()> {
        if self == Escaper::Delay && !url::is_delay(text) {
            return Err(url::needs_delay());
        }
        if self.writes_json() && !(self == Escaper::Directive && script::is_name_or_number(text)) {
            return script::write(&Val::Str(Origin::Data, text), self.quotes(), out);
        }
        if text.len() < LARGE || !self.takes_parts() {
            check_room(text, out)?;
            self.encode(text, out);
            return Ok(());
        }
        budget::spend_on_text(text.len())?;
        let mut rest = text;
        while !rest.is_empty() {
            budget::check_memory(out.len().saturating_add(rest.len()))?;
            out.reserve(rest.len());
            let (part, after) = rest.split_at(rest.ceil_char_boundary(LARGE));
            self.encode(part, out);
            rest = after;
        }
        Ok(())
    }

    #[inline]
    fn encode(self, text: &str, out: &mut Buffer) {
        use Escaper::*;
        let quotes = self.quotes();
        match self {
            None | Delay => out.push_str(text),
            Text | Quoted | TextInScript | TextInComment => out.push_html(text),
            FirstText | FirstQuoted => markup::first_text(text, out),
            XmlText => markup::xml(text, &['\r'], out),
            XmlQuoted => markup::xml(text, &['\r', '\n', '\t'], out),
            XmlCdata => markup::cdata(text, out),
            XmlComment => markup::xml_comment(text, out),
            Url => url::whole(text, Schemes::OfLinks, out),
            MediumUrl => url::whole(text, Schemes::OfMedia, out),
            RefreshUrl => url::whole_unquoted(text, Schemes::OfLinks, quotes, out),
            CssUrl | CssUrlQuoted => url::whole_unquoted(text, Schemes::OfMedia, quotes, out),
            Srcset => srcset::srcset(text, Schemes::OfMedia, out),
            UrlHost => url::host(text, out),
            UrlPort => url::port(text, out),
            AfterDomain => url::after_domain(text, out),
            UrlPath => url::path(text, out),
            UrlQuery | CssUrlQuery => url::query(text, out),
            MediaType => url::media_type(text, out),
            InertMediaType => url::inert_media_type(text, out),
            Base64 => url::base64(text, out),
            CssString | CssName | CssNameQuoted => css::escaped(text, out),
            CssValue | CssValueQuoted => css::value(text, quotes, out),
            CssDeclarations | CssDeclarationsQuoted => css::declarations(text, quotes, out),
            ScriptString | ScriptValue | ScriptValueQuoted | ScriptValueForeign
            | ScriptValueCdata => script::string(text, out),
            Directive => {
                script::part_minuses(text, out);
                out.push_str(text);
            }
        }
    }
}

/// For text that is written at once. Few bytes grow, so they are counted before the limit is met.
#[inline]
fn check_room(text: &str, out: &Buffer) -> Outcome<()> {
    if text.len() < LARGE {
        return Ok(());
    }
    budget::spend_on_text(text.len())?;
    let growth = |byte: u8| match byte {
        _ if byte.is_ascii_alphanumeric() => 1,
        b'>' | b'\r' => MOST_GROWTH,
        _ => 6,
    };
    budget::check_memory(text.bytes().map(growth).fold(out.len(), usize::saturating_add))
}
