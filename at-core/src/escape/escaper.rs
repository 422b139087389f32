//! Writing a value for its place.

use super::encode::{self, Quotes};
use super::script_value;
use crate::limits::budget;
use crate::output::Buffer;
use crate::value::{Origin, Outcome, Val};

/// Text this long is checked against the limits, and escaped in parts of this size.
const LARGE: usize = 4096;
/// No escaper makes more of one byte.
const MOST_GROWTH: usize = 6;

numbered! {
    /// How data is written in one place.
    pub enum Escaper {
        None,
        /// Element text, where `Html` passes unchanged.
        Text,
        /// A quoted attribute, a comment, `<title>` or `<textarea>`.
        Quoted,
        XmlText,
        XmlQuoted,
        /// The start of a URL in an attribute.
        Url,
        /// The start of a candidate in `srcset`.
        Srcset,
        /// The start of a URL in `<style>`.
        CssUrl,
        /// The same where character references are decoded, as in `style="..."`.
        CssUrlQuoted,
        UrlPath,
        UrlQuery,
        ScriptValue,
        /// A value in a script in an attribute.
        ScriptValueQuoted,
        ScriptString,
        Css,
    }
}

impl Escaper {
    /// Writes a value that holds no template text.
    #[inline(always)]
    pub fn write(self, value: &Val<'_>, out: &mut Buffer) -> Outcome<()> {
        match *value {
            Val::Str(Origin::Data, text) => self.write_str(text, out),
            // Every escaper keeps digits and `-`.
            Val::Int(number) => {
                out.push_int(number);
                Ok(())
            }
            _ => out.lend(|out| self.write_other(value, out)),
        }
    }

    /// Writes text that is data.
    #[inline(always)]
    pub fn write_str(self, text: &str, out: &mut Buffer) -> Outcome<()> {
        match self {
            Escaper::Text | Escaper::Quoted if text.len() < LARGE => out.push_html(text),
            Escaper::None if text.len() < LARGE => out.push_str(text),
            Escaper::Url if text.len() < LARGE => out.lend(|out| encode::url(text, out)),
            Escaper::UrlPath if text.len() < LARGE => out.lend(|out| encode::url_path(text, out)),
            Escaper::UrlQuery if text.len() < LARGE => out.lend(|out| encode::url_query(text, out)),
            _ => return out.lend(|out| self.write_any_str(text, out)),
        }
        Ok(())
    }

    /// Whether text that comes in parts, as from `Display`, can be written a part at a time.
    pub const fn takes_parts(self) -> bool {
        use Escaper::*;
        matches!(self, None | Text | Quoted | XmlText | XmlQuoted | UrlQuery | ScriptString | Css)
    }

    /// Whether values are written as JSON, so that lists and maps print too.
    pub const fn writes_json(self) -> bool {
        matches!(self, Escaper::ScriptValue | Escaper::ScriptValueQuoted)
    }

    fn quotes(self) -> Quotes {
        match self {
            Escaper::CssUrl | Escaper::ScriptValue => Quotes::Outside,
            _ => Quotes::Inside,
        }
    }

    #[inline(never)]
    fn write_other(self, value: &Val<'_>, out: &mut Buffer) -> Outcome<()> {
        match (value.as_str(), self) {
            (Some((Origin::Raw, text)), _)
            | (Some((Origin::Html, text)), Escaper::Text | Escaper::XmlText) => {
                Escaper::None.write_str(text, out)
            }
            (Some((Origin::Json, json)), _) if self.writes_json() => {
                script_value::write_json(json, self.quotes(), out)
            }
            (Some((_, text)), _) => self.write_str(text, out),
            (None, _) if self.writes_json() => script_value::write(value, self.quotes(), out),
            (None, _) => match value {
                // `++` can join `Html` and data.
                Val::Rope(_) if matches!(self, Escaper::Text | Escaper::XmlText) => {
                    value.pieces().try_for_each(|piece| {
                        budget::spend(4)?;
                        budget::check_memory(out.len())?;
                        self.write_other(&piece, out)
                    })
                }
                Val::Bool(truth) => self.write_str(if *truth { "true" } else { "false" }, out),
                _ => self.write_str(&value.to_text()?, out),
            },
        }
    }

    #[inline(never)]
    fn write_any_str(self, text: &str, out: &mut Buffer) -> Outcome<()> {
        if self.writes_json() {
            return script_value::write(&Val::Str(Origin::Data, text), self.quotes(), out);
        }
        if text.len() < LARGE {
            self.encode(text, out);
            return Ok(());
        }
        budget::spend_on_text(text.len())?;
        if !self.takes_parts() {
            budget::check_memory(text.len().saturating_mul(MOST_GROWTH).saturating_add(out.len()))?;
            self.encode(text, out);
            return Ok(());
        }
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
        match self {
            Escaper::None => out.push_str(text),
            Escaper::Text | Escaper::Quoted => out.push_html(text),
            Escaper::XmlText | Escaper::XmlQuoted => encode::xml(text, out),
            Escaper::Url => encode::url(text, out),
            Escaper::Srcset => encode::srcset(text, out),
            Escaper::CssUrl | Escaper::CssUrlQuoted => encode::css_url(text, self.quotes(), out),
            Escaper::UrlPath => encode::url_path(text, out),
            Escaper::UrlQuery => encode::url_query(text, out),
            Escaper::ScriptString | Escaper::ScriptValue | Escaper::ScriptValueQuoted => {
                encode::script_string(text, out);
            }
            Escaper::Css => encode::css(text, out),
        }
    }
}
