//! How far into a page the template text has come, and what that means for data.

use std::hash::{Hash, Hasher};

use super::attribute::Content;
use super::markup::{Element, State};
use super::raw_text::Level;
use super::refusal::Refusal;
use super::url::Url;
use super::words::{START, UNKNOWN, Word};
use super::{Escaper, Escaping};
use crate::diagnostic::Diagnostic;
use crate::value::Outcome;

/// How far into a page the template text has come.
///
/// A field that does not apply has its starting value, so that places which behave alike are equal.
#[derive(Clone, Copy, Debug)]
// In the order of `to_bits`, so that comparing two takes an instruction or two.
#[repr(C)]
pub struct Place {
    pub(super) escaping: Escaping,
    pub(super) state: State,
    /// The element whose tag or raw text this is.
    pub(super) element: Element,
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
    /// A stack of bits under a leading 1: set for `<svg>` or `<math>`, clear for HTML inside them.
    pub(super) foreign: u8,

    pub(super) code: Code,
    pub(super) url: Url,
    /// A keyword, scheme or script type so far.
    pub(super) inner_word: Word,
    pub(super) after_backslash: bool,
    /// A stack of bits under a leading 1: set for `${`, clear for a `{` inside one.
    pub(super) braces: u16,
}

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
    /// The token that a script or style sheet is in.
    pub(super) enum Code {
        /// Between tokens. In a script an operand comes next, so `/` starts a regex.
        Plain,
        AfterOperand,
        Name,
        /// A `/` in `Plain`, and one after an operand.
        Slash,
        Divide,
        Plus,
        Minus,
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
        /// Braces nest too deeply to follow.
        TooDeep,
        AfterImport,
        AfterUrlParenthesis,
        UnquotedUrl,
    }
}

impl PartialEq for Place {
    #[inline]
    fn eq(&self, other: &Place) -> bool {
        self.to_bits() == other.to_bits()
    }
}

impl Eq for Place {}

impl Hash for Place {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.to_bits().hash(hasher);
    }
}

impl Place {
    /// The top of a page.
    pub const fn start(escaping: Escaping) -> Place {
        Place {
            escaping,
            state: State::Text,
            element: Element::Other,
            content: Content::Text,
            pending: Pending::None,
            word: START,
            doubt: false,
            level: Level::Plain,
            pre: 0,
            foreign: 1,
            code: Code::Plain,
            url: Url::None,
            inner_word: START,
            after_backslash: false,
            braces: 1,
        }
    }

    /// The place after some template text.
    #[must_use]
    #[inline]
    pub fn after_text(mut self, text: &str) -> Place {
        if matches!(self.escaping, Escaping::Html | Escaping::Xml) {
            self.scan(text.as_bytes());
        }
        self
    }

    /// The escaper for data here, or why data is refused here; and the place after the data.
    #[inline]
    pub fn for_data(self) -> Outcome<(Escaper, Place)> {
        let mut after = self;
        let escaper = match (self.escaping, self.state) {
            (Escaping::None | Escaping::Custom, _) => Escaper::None,
            (Escaping::Html, State::Text) => Escaper::Text,
            (Escaping::Html, _) => after.take_data()?,
            (Escaping::Xml, State::Text) => Escaper::XmlText,
            (Escaping::Xml, _) => Escaper::XmlQuoted,
        };
        Ok((escaper, after))
    }

    /// The place after `raw(...)`: this one, but that a name or value which was due has begun.
    #[must_use]
    pub fn after_raw(self) -> Place {
        match self.state {
            State::TagOpen => Place { state: State::TagName, word: UNKNOWN, ..self },
            State::EndTagOpen => Place { state: State::EndTagName, word: UNKNOWN, ..self },
            State::BeforeValue => Place { state: State::Unquoted, ..self },
            _ => self,
        }
    }

    /// Fails if the text since the last data has made that data unsafe, as the `:` of
    /// `href="@scheme://"` does.
    #[inline]
    pub fn check(self) -> Outcome<()> {
        if self.state == State::Broken { Err(self.refusal()) } else { Ok(()) }
    }

    /// Whether text that follows can still make [`Place::check`] fail because of earlier data.
    pub fn data_is_unsettled(self) -> bool {
        self.doubt || self.url == Url::Open || self.element == Element::MetaWithData
    }

    /// Inside `<pre>` or `<textarea>`, where no indentation is added.
    #[inline]
    pub fn keeps_whitespace(self) -> bool {
        self.pre > 0 || (self.state == State::RawText && self.element == Element::Textarea)
    }

    /// The place as a number, for generated code.
    #[inline]
    pub const fn to_bits(self) -> u128 {
        let [braces_low, braces_high] = self.braces.to_le_bytes();
        u128::from_le_bytes([
            self.escaping as u8,
            self.state as u8,
            self.element as u8,
            self.content as u8,
            self.pending as u8,
            self.word,
            self.doubt as u8,
            self.level as u8,
            self.pre,
            self.foreign,
            self.code as u8,
            self.url as u8,
            self.inner_word,
            self.after_backslash as u8,
            braces_low,
            braces_high,
        ])
    }

    /// The place that [`Place::to_bits`] gave this number for.
    #[inline]
    pub const fn from_bits(bits: u128) -> Place {
        let bytes = bits.to_le_bytes();
        Place {
            escaping: Escaping::from_bits(bytes[0]),
            state: State::from_bits(bytes[1]),
            element: Element::from_bits(bytes[2]),
            content: Content::from_bits(bytes[3]),
            pending: Pending::from_bits(bytes[4]),
            word: bytes[5],
            doubt: bytes[6] != 0,
            level: Level::from_bits(bytes[7]),
            pre: bytes[8],
            foreign: bytes[9],
            code: Code::from_bits(bytes[10]),
            url: Url::from_bits(bytes[11]),
            inner_word: bytes[12],
            after_backslash: bytes[13] != 0,
            braces: u16::from_le_bytes([bytes[14], bytes[15]]),
        }
    }

    fn take_data(&mut self) -> Outcome<Escaper> {
        self.data_in_markup().map_err(Refusal::diagnostic)
    }

    #[cold]
    fn refusal(self) -> Diagnostic {
        Refusal::from_bits(self.word).diagnostic()
    }

    /// Goes to a state of the tokenizer, keeping only the elements that are open.
    #[inline]
    pub(super) fn enter(&mut self, state: State) {
        *self =
            Place { state, pre: self.pre, foreign: self.foreign, ..Place::start(self.escaping) };
    }

    /// Goes to [`State::Broken`] or [`State::Lost`], for good.
    pub(super) fn give_up(&mut self, state: State, why: Refusal) {
        *self = Place { state, word: why as u8, ..Place::start(self.escaping) };
    }

    /// Moves the scanner of the attribute or raw text over one character of it.
    #[inline]
    pub(super) fn step_content(&mut self, byte: u8) {
        match self.content {
            Content::Url => self.step_url(byte),
            Content::Srcset => self.step_srcset(byte),
            Content::Script => self.step_script(byte),
            Content::Css => self.step_css(byte),
            Content::ScriptType => self.step_script_type(byte),
            Content::Text | Content::Srcdoc | Content::Meta => {}
        }
    }
}
