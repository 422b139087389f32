//! How far into a page the template text has come, and what that means for data.

use super::attribute::Content;
use super::css::Part;
use super::element::{Element, Fact};
use super::enclosure::Enclosure;
use super::markup::State;
use super::raw_text::Level;
use super::refusal::Refusal;
use super::revision::Revision;
use super::script::Expects;
use super::url::{Load, Url};
use super::words::{START, UNKNOWN, Word};
use super::{Escaper, Escaping};
use crate::diagnostic::Diagnostic;
use crate::value::Outcome;

/// How far into a page the template text has come.
///
/// A field that does not apply has its starting value, so that places which behave alike are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub(super) escaping: Escaping,
    pub(super) state: State,
    /// The element whose tag or raw text this is.
    pub(super) element: Element,
    pub(super) fact: Fact,
    /// The language of the attribute or raw text.
    pub(super) content: Content,
    pub(super) pending: Pending,
    /// The name of a tag, attribute or character reference so far; the value of a numeric
    /// reference; or, once the place is lost, the [`Refusal`].
    pub(super) word: Word,
    /// The data just before could complete what is pending, or stand in its way.
    pub(super) doubt: bool,
    pub(super) level: Level,
    /// How many `<pre>` are open.
    pub(super) pre: u8,
    /// Only data has come since `<pre>` or `<textarea>`, where a browser drops a line break.
    pub(super) drops_line_break: bool,
    /// A stack of bits under a leading 1: set for `<svg>` or `<math>`, clear for HTML inside them.
    pub(super) foreign: u8,
    pub(super) enclosure: Enclosure,
    pub(super) revision: Revision,

    pub(super) code: Code,
    pub(super) expects: Expects,
    pub(super) part: Part,
    pub(super) url: Url,
    pub(super) load: Load,
    /// A keyword, scheme or type so far.
    pub(super) inner_word: Word,
    pub(super) after_backslash: bool,
    /// A stack of bits under a leading 1. In a script they are set for `${` and for the `(` of a
    /// condition, and clear for the brackets inside those. In a style sheet each is a `{`.
    pub(super) brackets: u32,
}

/// The height of the stack of brackets, with its leading 1.
pub(super) const BRACKET_BITS: u32 = 25;

numbered! {
    /// A sequence that has begun, and means something if it is completed.
    pub(super) enum Pending {
        None,
        Dash,
        DashDash,
        DashDashBang,
        LessThan,
        LessThanBang,
        LessThanBangDash,
        StartTag,
        EndTag,
        Reference,
        Decimal,
        Hexadecimal,
    }
}

numbered! {
    /// The token that a script, a style sheet or the `content` of a `<meta>` is in.
    pub(super) enum Code {
        /// Between tokens.
        Plain,
        Name,
        Slash,
        Plus,
        Minus,
        Dot,
        DotDot,
        LessThan,
        LessThanBang,
        LessThanBangDash,
        DoubleQuoted,
        SingleQuoted,
        Backticks,
        BackticksDollar,
        LineComment,
        BlockComment,
        BlockCommentStar,
        Regex,
        RegexClass,
        /// What is a regex unless its first `/` divides; a class in it; and after its second `/`.
        MaybeRegex,
        MaybeRegexClass,
        MaybeFlags,
        /// The script cannot be followed.
        Lost,
        AfterImport,
        AfterUrlParenthesis,
        UnquotedUrl,
        /// In a refresh: after the `;`, and after `url=`.
        AfterDelay,
        BeforeAddress,
    }
}

impl Place {
    /// The top of a page.
    pub const fn start(escaping: Escaping) -> Place {
        Place {
            escaping,
            state: State::Text,
            element: Element::Other,
            fact: Fact::None,
            content: Content::Text,
            pending: Pending::None,
            word: START,
            doubt: false,
            level: Level::Plain,
            pre: 0,
            drops_line_break: false,
            foreign: 1,
            enclosure: Enclosure::NONE,
            revision: Revision::None,
            code: Code::Plain,
            expects: Expects::Operand,
            part: Part::Start,
            url: Url::None,
            load: Load::Link,
            inner_word: START,
            after_backslash: false,
            brackets: 1,
        }
    }

    /// The place after some template text.
    #[must_use]
    #[inline]
    pub fn after_text(mut self, text: &str) -> Place {
        if self.escaping.is_markup() {
            self.scan(text.as_bytes());
        }
        self
    }

    /// The escaper for data here, or why data is refused here; and the place after the data.
    #[inline]
    pub fn for_data(self) -> Outcome<(Escaper, Place)> {
        let is_plain = !self.drops_line_break && !self.enclosure.is_open();
        match (self.escaping, self.state) {
            (Escaping::None | Escaping::Custom, _) => Ok((Escaper::None, self)),
            (Escaping::Html, State::Text) if is_plain => Ok((Escaper::Text, self)),
            _ => self.for_data_in_markup(),
        }
    }

    fn for_data_in_markup(mut self) -> Outcome<(Escaper, Place)> {
        if self.escaping == Escaping::Xml {
            return Ok((self.xml_escaper().unwrap_or(Escaper::XmlQuoted), self.after_raw()));
        }
        let in_xhtml = self.xml_escaper().filter(|_| self.escaping == Escaping::Xhtml);
        let escaper = self.data_in_enclosure().map_err(Refusal::diagnostic)?;
        let escaper = match escaper {
            Escaper::Quoted if self.escaping == Escaping::Xhtml => Escaper::XmlQuoted,
            other => other,
        };
        Ok((in_xhtml.unwrap_or(escaper), self))
    }

    /// For the places outside tags.
    fn xml_escaper(self) -> Option<Escaper> {
        match self.state {
            State::Text => Some(Escaper::XmlText),
            State::Cdata => Some(Escaper::XmlCdata),
            State::CommentStart | State::CommentStartDash | State::Comment => {
                Some(Escaper::XmlComment)
            }
            _ => None,
        }
    }

    /// The place after `raw(...)`: this one, but that a name, value or path which was due has begun.
    #[must_use]
    pub fn after_raw(mut self) -> Place {
        match self.state {
            State::TagOpen => (self.state, self.word) = (State::TagName, UNKNOWN),
            State::EndTagOpen => (self.state, self.word) = (State::EndTagName, UNKNOWN),
            State::BeforeValue => self.state = State::Unquoted,
            _ => self.raw_in_host(),
        }
        self
    }

    /// Fails if the text since the last data has made that data unsafe, as the `:` of
    /// `href="@scheme://"` does.
    #[inline]
    pub fn check(self) -> Outcome<()> {
        if self.state == State::Broken { Err(self.refusal()) } else { Ok(()) }
    }

    /// Whether text that follows can still make [`Place::check`] fail because of earlier data.
    pub fn data_is_unsettled(self) -> bool {
        self.doubt || self.enclosure.doubt || self.url == Url::Open || self.fact.is_of_data()
    }

    /// Whether indentation would change a value here, so that none is added.
    #[inline]
    pub fn keeps_whitespace(self) -> bool {
        self.pre > 0
            || (self.state == State::RawText && self.element == Element::Textarea)
            || self.is_in_literal()
    }

    /// In an attribute's value, or a string of a script or style sheet.
    #[inline]
    pub fn is_in_literal(self) -> bool {
        use Code::*;
        matches!(self.state, State::DoubleQuoted | State::SingleQuoted)
            || matches!(self.code, DoubleQuoted | SingleQuoted | UnquotedUrl)
            || matches!(self.code, Backticks | BackticksDollar)
    }

    #[cold]
    fn refusal(self) -> Diagnostic {
        Refusal::from_bits(self.word as u8).diagnostic()
    }

    /// Goes to a state of the tokenizer, keeping only what outlasts a tag.
    #[inline]
    pub(super) fn enter(&mut self, state: State) {
        let Place { pre, foreign, enclosure, revision, .. } = *self;
        *self = Place { state, pre, foreign, enclosure, revision, ..Place::start(self.escaping) };
    }

    /// Goes to [`State::Broken`] or [`State::Lost`], for good.
    pub(super) fn give_up(&mut self, state: State, why: Refusal) {
        *self = Place { state, word: why as Word, ..Place::start(self.escaping) };
    }

    /// Moves the scanner of the attribute or raw text over one character of it.
    #[inline]
    pub(super) fn step_content(&mut self, byte: u8) {
        match self.content {
            Content::Url | Content::RefreshUrl => self.step_url(byte),
            Content::Srcset => self.step_srcset(byte),
            Content::Script | Content::Directive => self.step_script(byte),
            Content::Css => self.step_css(byte),
            Content::ScriptType => self.step_script_type(byte),
            Content::Meta => self.step_meta(byte),
            Content::HttpEquiv => self.step_http_equiv(byte),
            Content::Text | Content::Srcdoc => {}
        }
    }

    /// Says whether there was room.
    pub(super) fn push_bracket(&mut self, bit: bool) -> bool {
        let has_room = self.brackets < 1 << (BRACKET_BITS - 1);
        if has_room {
            self.brackets = self.brackets << 1 | u32::from(bit);
        }
        has_room
    }

    /// Says whether there was one whose bit is set.
    pub(super) fn pop_bracket(&mut self) -> bool {
        let is_set = self.brackets > 1 && self.brackets & 1 == 1;
        self.brackets = (self.brackets >> 1).max(1);
        is_set
    }
}
