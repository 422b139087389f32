//! What a place is, in the broad terms that tools and the sink need.

use super::attribute::Content;
use super::element::{Element, Fact};
use super::markup::State;
use super::place::{Code, Place};
use super::url::Url;
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::value::Outcome;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PlaceKind {
    /// Element text, or anywhere in what is not markup.
    Text,
    /// Text in which tags mean nothing: `<title>`, `<textarea>`, CDATA.
    RawText,
    Comment,
    /// In a tag, but in no quoted value.
    Tag,
    /// A quoted value that has no language of its own.
    Attribute,
    Url,
    Script,
    ScriptString,
    Css,
    /// The page cannot be followed.
    Lost,
}

impl Place {
    pub fn kind(self) -> PlaceKind {
        use State::*;
        match (self.state, self.content) {
            (Text, _) => PlaceKind::Text,
            (Lost | Broken, _) => PlaceKind::Lost,
            (BogusComment | CommentStart | CommentStartDash | Comment | Condition, _) => {
                PlaceKind::Comment
            }
            (Cdata, _) | (RawText, Content::Text) => PlaceKind::RawText,
            (DoubleQuoted | SingleQuoted | RawText, content) => match content {
                _ if self.url != Url::None => PlaceKind::Url,
                Content::Script | Content::Directive if self.is_in_string() => {
                    PlaceKind::ScriptString
                }
                Content::Script | Content::Directive => PlaceKind::Script,
                Content::Css => PlaceKind::Css,
                _ => PlaceKind::Attribute,
            },
            _ => PlaceKind::Tag,
        }
    }

    fn is_in_string(self) -> bool {
        use Code::*;
        matches!(self.code, DoubleQuoted | SingleQuoted | Backticks | BackticksDollar)
    }

    /// Whether a loop's literal separator is template text here, where as data it could only be
    /// mangled or refused.
    pub fn takes_separators(self) -> bool {
        match self.kind() {
            PlaceKind::Script => true,
            PlaceKind::Css => !self.is_in_string(),
            PlaceKind::Url => self.content == Content::Srcset,
            PlaceKind::Tag => self.escaping.is_html() && self.is_between_attributes(),
            _ => false,
        }
    }

    /// Whether a blank and a name would start an attribute.
    fn is_between_attributes(self) -> bool {
        use State::*;
        matches!(self.state, TagName | BeforeName | Name | AfterName | Unquoted | SelfClosing)
    }

    /// Fails unless the result of `attrs` can stand here.
    pub fn check_attributes(self) -> Outcome<()> {
        if self.is_between_attributes() || !self.escaping.is_markup() {
            return Ok(());
        }
        Err(Diagnostic::new(ErrorKind::Escaping, "`attrs` can only be printed inside a start tag")
            .hint("put it after the element's name or an attribute, as in `<a@attrs(map)>`"))
    }

    /// The place after any attributes, unless they can change how the rest of the page is read.
    pub fn after_attributes(self) -> Option<Place> {
        let after = self.after_text(" ");
        let is_open = matches!(after.element, Element::Script | Element::PlainScript)
            || after.element.is_meta()
            || after.fact != Fact::None;
        (!is_open).then(|| after.after_text("a=''"))
    }
}
