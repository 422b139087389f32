//! Text in one piece, and any value as text.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;
use std::sync::Arc;

use super::{Outcome, Val, align};
use crate::diagnostic::{Diagnostic, unevaluated, value_error};
use crate::limits::budget::{self, Held};

/// Stands for the `Arc` and the allocator's headers.
const OVERHEAD: usize = 64;

/// Where text came from, which decides whether it is escaped and indented.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// Escaped for its place; its line breaks are never touched.
    Data,
    /// Written in a template: trusted, and it moves the place in the page.
    Template,
    /// Indentation that At added. It is left out inside `<pre>` and on an empty line.
    Indent,
    /// Finished HTML: unchanged in element text, data anywhere else.
    Html,
    /// From `raw`: unchanged everywhere.
    Raw,
    /// From `json`: data, but in a script it is the value that it stands for.
    Json,
    /// From `urlencode`: data, but in a query it is not encoded again.
    Encoded,
    /// From `as_url`, `as_css` and `as_script`: trusted in such a place, and data anywhere else.
    Url,
    Css,
    Script,
    /// A translator's words: data, but their character references stay where those are decoded.
    Translation,
    /// A loop's literal separator: template text between a script's values and the like, else data.
    Separator,
    /// Template text that `join` or `replace` has used. Its line breaks are never touched.
    Joined,
    /// From `attrs`: the template text that starts an attribute, which only a tag takes.
    Attribute,
    /// The empty marks of [`align`]: where the text starts, each later line, and where it ends.
    AlignStart,
    AlignLine,
    AlignEnd,
}

impl Origin {
    /// Whether some places take it without an escaper.
    #[inline]
    pub fn is_trusted(self) -> bool {
        use Origin::*;
        matches!(self, Template | Indent | Raw | Separator | Joined | Attribute)
    }

    #[inline]
    pub fn is_alignment(self) -> bool {
        matches!(self, Origin::AlignStart | Origin::AlignLine | Origin::AlignEnd)
    }
}

/// A slice of a shared string.
#[derive(Clone)]
pub struct SharedText {
    whole: Arc<(String, Held)>,
    start: u32,
    end: u32,
}

impl SharedText {
    #[inline]
    pub fn as_str(&self) -> &str {
        &self.whole.0[self.start as usize..self.end as usize]
    }

    #[inline(never)]
    pub(super) fn is(&self, text: &str) -> bool {
        (self.end - self.start) as usize == text.len() && self.as_str() == text
    }

    /// Appends in place if nothing else shares the string, and says whether it did.
    pub fn try_append(&mut self, more: &str) -> Outcome<bool> {
        let Some((text, held)) = Arc::get_mut(&mut self.whole) else { return Ok(false) };
        text.truncate(self.end as usize);
        let needed = text.len() + more.len();
        let end = u32::try_from(needed).map_err(|_| budget::out_of_memory())?;
        if needed > text.capacity() {
            let capacity = needed.max(text.capacity() * 2);
            held.resize(capacity + OVERHEAD)?;
            text.reserve_exact(capacity - text.len());
        }
        text.push_str(more);
        self.end = end;
        Ok(true)
    }
}

impl std::fmt::Debug for SharedText {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.as_str().fmt(formatter)
    }
}

impl<'a> Val<'a> {
    /// Takes a string. Whoever builds a long one checks the memory limit first.
    pub fn text(origin: Origin, text: String) -> Outcome<Val<'a>> {
        let end = u32::try_from(text.len()).map_err(|_| budget::out_of_memory())?;
        let held = Held::take(text.capacity() + OVERHEAD)?;
        Ok(Val::Text(origin, SharedText { whole: Arc::new((text, held)), start: 0, end }))
    }

    /// Takes a string as data.
    pub fn data(text: String) -> Outcome<Val<'a>> {
        Val::text(Origin::Data, text)
    }

    pub fn copied_text(origin: Origin, text: &str) -> Outcome<Val<'a>> {
        if let Some(constant) = constant_text(text) {
            return Ok(Val::Str(origin, constant));
        }
        budget::check_memory(text.len())?;
        budget::spend_on_text(text.len())?;
        Val::text(origin, text.to_owned())
    }

    /// The origin and text, if this is text in one piece.
    #[inline]
    pub fn as_str(&self) -> Option<(Origin, &str)> {
        match self {
            Val::Str(origin, text) => Some((*origin, text)),
            Val::Text(origin, text) => Some((*origin, text.as_str())),
            _ => None,
        }
    }

    #[inline]
    pub fn is_text(&self) -> bool {
        matches!(self, Val::Str(..) | Val::Text(..) | Val::Rope(_) | Val::Command(_))
    }

    /// Some bytes of text in one piece, in constant time. Any other value comes back whole.
    #[inline]
    pub fn slice_text(&self, bytes: Range<usize>) -> Val<'a> {
        match self {
            Val::Str(origin, text) => Val::Str(*origin, &text[bytes]),
            Val::Text(origin, text) => match constant_text(&text.as_str()[bytes.clone()]) {
                Some(constant) => Val::Str(*origin, constant),
                None => {
                    let (start, end) =
                        (text.start + bytes.start as u32, text.start + bytes.end as u32);
                    Val::Text(*origin, SharedText { whole: Arc::clone(&text.whole), start, end })
                }
            },
            other => other.clone(),
        }
    }

    /// What this prints as, unescaped. Lists, maps, functions and unevaluated commands have no text.
    #[inline]
    pub fn to_text(&self) -> Outcome<Cow<'_, str>> {
        if let Some((_, text)) = self.as_str() {
            return Ok(Cow::Borrowed(text));
        }
        let mut text = String::new();
        self.append_text(&mut text)?;
        Ok(Cow::Owned(text))
    }

    fn append_text(&self, out: &mut String) -> Outcome<()> {
        // Writing to a `String` cannot fail.
        match self {
            Val::None => {}
            Val::Str(_, text) => out.push_str(text),
            Val::Text(_, text) => out.push_str(text.as_str()),
            Val::Bool(truth) => out.push_str(if *truth { "true" } else { "false" }),
            Val::Int(number) => out.push_str(itoa::Buffer::new().format(*number)),
            Val::Wide { .. } => {
                let (negative, magnitude) = self.as_integer().unwrap_or_default();
                out.push_str(if negative { "-" } else { "" });
                out.push_str(itoa::Buffer::new().format(magnitude));
            }
            Val::Float(number) => _ = write!(out, "{number}"),
            Val::Float32(number) => _ = write!(out, "{number}"),
            Val::Rope(rope) => {
                budget::check_memory(rope.size())?;
                budget::spend(rope.size())?;
                out.reserve(rope.size());
                let start = out.len();
                for piece in self.pieces() {
                    if align::is_mark(&piece) {
                        out.truncate(start);
                        return align::settled(self)?.append_text(out);
                    }
                    piece.append_text(out)?;
                }
            }
            _ if let Some(text) = self.object_text() => return text?.append_text(out),
            _ if self.is_own() => return self.printed()?.append_text(out),
            _ => return Err(self.unprintable()),
        }
        Ok(())
    }

    /// The error for printing a value that has no text.
    #[cold]
    pub fn unprintable(&self) -> Diagnostic {
        let error = value_error(format!("cannot print {}", self.describe()));
        match self {
            Val::Command(node) => unevaluated(*node),
            Val::Function(_) => error.hint("call it with its arguments"),
            _ if self.as_feed().is_some() => error.hint("loop over it with `@for`"),
            _ if self.is_list() => {
                error.hint("use `.join(\", \")` or `json(...)`, or loop over it with `@for`")
            }
            _ => error.hint(
                "print a field, use `json(...)` or `.values().join(\", \")`, or loop with `@for`",
            ),
        }
    }
}

/// Empty text and single ASCII characters need no allocation, which keeps `@head` free.
#[inline]
fn constant_text(text: &str) -> Option<&'static str> {
    const BYTES: [u8; 128] = {
        let mut bytes = [0; 128];
        let mut index = 0;
        while index < bytes.len() {
            bytes[index] = index as u8;
            index += 1;
        }
        bytes
    };
    const ASCII: &str = match std::str::from_utf8(&BYTES) {
        Ok(ascii) => ascii,
        Err(_) => unreachable!(),
    };
    match *text.as_bytes() {
        [] => Some(""),
        [byte] => ASCII.get(usize::from(byte)..usize::from(byte) + 1),
        _ => None,
    }
}
