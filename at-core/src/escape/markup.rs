//! Tags and comments, as the HTML standard's tokenizer reads them.

use memchr::memchr;

use super::attribute::{ATTRIBUTES, Content};
use super::place::{Pending, Place};
use super::raw_text::Level;
use super::refusal::Refusal;
use super::words::{START, Words};
use super::{Escaper, Escaping};

numbered! {
    pub(super) enum State {
        Text,
        TagOpen,
        EndTagOpen,
        TagName,
        EndTagName,
        BeforeName,
        Name,
        AfterName,
        BeforeValue,
        DoubleQuoted,
        SingleQuoted,
        Unquoted,
        SelfClosing,
        /// After `<!`, `<!-` and `<![`.
        Declaration,
        DeclarationDash,
        DeclarationBracket,
        /// A doctype, `<?...>` or the like, which the next `>` ends.
        BogusComment,
        CommentStart,
        CommentStartDash,
        Comment,
        Cdata,
        /// The content of an element that only its own end tag ends.
        RawText,
        /// A browser's reading cannot be followed from here on, so all data is refused.
        Lost,
        /// Data that is already printed has turned out to be unsafe.
        Broken,
    }
}

numbered! {
    /// The elements that change how the page is read.
    pub(super) enum Element {
        Other,
        Script,
        /// A script whose `type` has been seen, and one that no browser runs.
        TypedScript,
        InertScript,
        Style,
        Title,
        Textarea,
        Iframe,
        Noembed,
        Noframes,
        Xmp,
        Plaintext,
        Pre,
        Foreign,
        ForeignObject,
        Meta,
        MetaWithEquiv,
        MetaWithData,
        EndOfPre,
        EndOfForeign,
        EndOfForeignObject,
    }
}

pub(super) static ELEMENTS: Words<Element, 96> = Words::new(&[
    ("script", Element::Script),
    ("style", Element::Style),
    ("title", Element::Title),
    ("textarea", Element::Textarea),
    ("iframe", Element::Iframe),
    ("noembed", Element::Noembed),
    ("noframes", Element::Noframes),
    ("xmp", Element::Xmp),
    ("plaintext", Element::Plaintext),
    ("pre listing", Element::Pre),
    ("svg math", Element::Foreign),
    ("foreignobject", Element::ForeignObject),
    ("meta", Element::Meta),
]);

impl Place {
    /// The same as [`Place::step`] on each byte, with short cuts through what pages are made of.
    pub(super) fn scan(&mut self, mut text: &[u8]) {
        loop {
            let calm = || self.pending == Pending::None && !self.doubt;
            text = match self.state {
                State::Text => self.skip_plain_tags(text),
                State::Name => {
                    let (word, rest) = ATTRIBUTES.after_letters(self.word, text);
                    self.word = word;
                    rest
                }
                State::DoubleQuoted if self.value_is_settled() => from_first(b'"', text),
                State::SingleQuoted if self.value_is_settled() => from_first(b'\'', text),
                State::Comment if calm() => from_first(b'-', text),
                State::RawText
                    if calm() && (self.content, self.level) == (Content::Text, Level::Plain) =>
                {
                    from_first(b'<', text)
                }
                _ => text,
            };
            let Some((&byte, rest)) = text.split_first() else { return };
            self.step(byte);
            text = rest;
        }
    }

    /// Skips text and tags such as `<b>` and `</p>`, and goes on through the name of any other tag.
    #[inline]
    fn skip_plain_tags<'t>(&mut self, mut text: &'t [u8]) -> &'t [u8] {
        loop {
            text = from_first(b'<', text);
            let (state, name) = match text {
                [_, b'/', name @ ..] => (State::EndTagName, name),
                [_, name @ ..] => (State::TagName, name),
                [] => return text,
            };
            if !name.first().is_some_and(u8::is_ascii_alphabetic) {
                return text;
            }
            match ELEMENTS.after_letters(START, name) {
                (word, [b'>', rest @ ..]) if ELEMENTS.meaning(word).is_none() => text = rest,
                (word, rest) => {
                    (self.state, self.word) = (state, word);
                    return rest;
                }
            }
        }
    }

    #[inline]
    pub(super) fn step(&mut self, byte: u8) {
        use State::*;
        let blank = byte.is_ascii_whitespace();
        let starts_name = byte.is_ascii_alphabetic()
            || (self.escaping == Escaping::Xml && (byte == b'_' || !byte.is_ascii()));
        match (self.state, byte) {
            (Text | TagOpen, b'<') => self.state = TagOpen,
            (Text | Lost | Broken, _) => {}
            (TagOpen, b'!') => self.state = Declaration,
            (TagOpen, b'/') => self.state = EndTagOpen,
            (TagOpen, b'?') => self.state = BogusComment,
            (TagOpen | EndTagOpen, _) if starts_name => {
                self.state = if self.state == TagOpen { TagName } else { EndTagName };
                self.word = ELEMENTS.after(START, byte);
            }
            (TagOpen, _) => self.state = Text,

            (TagName | EndTagName, _) if blank || byte == b'/' || byte == b'>' => {
                self.end_tag_name();
                self.step_between_attributes(byte);
            }
            (TagName | EndTagName, _) => self.word = ELEMENTS.after(self.word, byte),
            (SelfClosing, b'>') => self.end_tag(true),
            (BeforeName | SelfClosing, _) => self.step_between_attributes(byte),
            (Name, _) if blank || matches!(byte, b'/' | b'>' | b'=') => {
                self.end_attribute_name();
                self.step(byte);
            }
            (Name, _) => self.word = ATTRIBUTES.after(self.word, byte),
            (AfterName | BeforeValue, _) if blank => {}
            (AfterName, b'=') => self.state = BeforeValue,
            (BeforeValue, b'"') => self.state = DoubleQuoted,
            (BeforeValue, b'\'') => self.state = SingleQuoted,
            (DoubleQuoted, b'"') | (SingleQuoted, b'\'') => self.end_attribute(),
            (AfterName, _) | (BeforeValue | Unquoted, b'>') => {
                self.end_attribute();
                self.step_between_attributes(byte);
            }
            (Unquoted, _) if blank => self.end_attribute(),
            (BeforeValue, _) => {
                self.state = Unquoted;
                self.step_value(byte);
            }
            (DoubleQuoted | SingleQuoted | Unquoted, _) => self.step_value(byte),

            (Declaration, b'-') => self.state = DeclarationDash,
            (Declaration, b'[') if self.is_foreign() => self.state = DeclarationBracket,
            (DeclarationDash, b'-') => self.state = CommentStart,
            (DeclarationBracket, b'C') => self.state = Cdata,
            (EndTagOpen | Declaration | DeclarationDash | DeclarationBracket | BogusComment, _) => {
                self.state = if byte == b'>' { Text } else { BogusComment };
            }
            (CommentStart | CommentStartDash, b'>') => self.state = Text,
            (CommentStart, b'-') => self.state = CommentStartDash,
            (CommentStartDash, b'-') => (self.state, self.pending) = (Comment, Pending::DashDash),
            (CommentStart | CommentStartDash, _) => self.state = Comment,
            (Comment, _) => self.step_to_closer(b'-', byte),
            (Cdata, _) => self.step_to_closer(b']', byte),
            (RawText, _) => self.step_raw_text(byte),
        }
    }

    #[inline]
    pub(super) fn step_between_attributes(&mut self, byte: u8) {
        match byte {
            b'>' => self.end_tag(false),
            b'/' => self.state = State::SelfClosing,
            _ if byte.is_ascii_whitespace() => self.state = State::BeforeName,
            _ => (self.state, self.word) = (State::Name, ATTRIBUTES.after(START, byte)),
        }
    }

    /// Looks for `mark` twice and then `>`.
    fn step_to_closer(&mut self, mark: u8, byte: u8) {
        let doubt = std::mem::take(&mut self.doubt);
        (self.pending, self.doubt) = match (self.pending, byte) {
            (_, b'>') if doubt => return self.give_up(State::Broken, Refusal::EndOfComment),
            (Pending::DashDash | Pending::DashDashBang, b'>') => return self.enter(State::Text),
            (Pending::Dash | Pending::DashDash, _) if byte == mark => (Pending::DashDash, false),
            (Pending::None, _) if byte == mark => (Pending::Dash, doubt),
            (_, _) if byte == mark => (Pending::Dash, false),
            (Pending::DashDash, b'!') if mark == b'-' => (Pending::DashDashBang, false),
            (Pending::None | Pending::Dash, b'!') if doubt => (Pending::DashDashBang, true),
            _ => (Pending::None, false),
        };
    }

    #[inline]
    fn end_tag_name(&mut self) {
        let named = ELEMENTS.meaning(self.word).filter(|_| self.escaping == Escaping::Html);
        self.element = match (self.state, named) {
            (State::TagName, Some(element)) => element,
            (_, Some(Element::Pre)) => Element::EndOfPre,
            (_, Some(Element::Foreign)) => Element::EndOfForeign,
            (_, Some(Element::ForeignObject)) => Element::EndOfForeignObject,
            _ => Element::Other,
        };
        self.word = START;
    }

    #[inline]
    fn end_tag(&mut self, self_closing: bool) {
        use Element::*;
        let (element, foreign) = (self.element, self.is_foreign());
        self.enter(State::Text);
        let mut raw_text = |content| {
            (self.state, self.element, self.content) = (State::RawText, element, content);
        };
        match element {
            Other | Meta | MetaWithEquiv | MetaWithData => {}
            Pre => self.pre = self.pre.saturating_add(1),
            EndOfPre => self.pre = self.pre.saturating_sub(1),
            EndOfForeign if foreign => self.foreign >>= 1,
            EndOfForeignObject if !foreign && self.foreign > 1 => self.foreign >>= 1,
            EndOfForeign | EndOfForeignObject => {}
            // `/>` means nothing on an HTML element.
            _ if self_closing && (foreign || element == Foreign) => {}
            ForeignObject if !foreign => {}
            Foreign | ForeignObject if self.foreign.leading_zeros() == 0 => {
                self.give_up(State::Lost, Refusal::ForeignTooDeep);
            }
            Foreign | ForeignObject => {
                self.foreign = self.foreign << 1 | u8::from(element == Foreign)
            }
            Script | TypedScript => raw_text(Content::Script),
            Style => raw_text(Content::Css),
            _ if foreign => {}
            InertScript | Title | Textarea | Iframe | Noembed | Noframes | Xmp | Plaintext => {
                raw_text(Content::Text);
            }
        }
    }

    /// In SVG, MathML or XML, where no element has raw text and `<![CDATA[` has a meaning.
    #[inline]
    pub(super) fn is_foreign(&self) -> bool {
        self.escaping == Escaping::Xml || (self.foreign > 1 && self.foreign & 1 == 1)
    }

    pub(super) fn data_in_markup(&mut self) -> Result<Escaper, Refusal> {
        use State::*;
        match self.state {
            Text => Ok(Escaper::Text),
            DoubleQuoted | SingleQuoted => self.data_in_value(),
            RawText => self.data_in_raw_text(),
            BogusComment => Ok(Escaper::Quoted),
            CommentStart | CommentStartDash | Comment | Cdata => {
                self.state = if self.state == Cdata { Cdata } else { Comment };
                (self.pending, self.doubt) = (Pending::None, true);
                Ok(Escaper::Quoted)
            }
            TagOpen | EndTagOpen | TagName | EndTagName => Err(Refusal::ElementName),
            Declaration | DeclarationDash | DeclarationBracket => Err(Refusal::ElementName),
            BeforeName | Name | AfterName | SelfClosing => Err(Refusal::AttributeName),
            BeforeValue | Unquoted => Err(Refusal::Unquoted),
            Lost | Broken => Err(Refusal::from_bits(self.word)),
        }
    }
}

/// The text from the first such byte on. It is often the very first, and then `memchr` is slow.
#[inline]
fn from_first(wanted: u8, text: &[u8]) -> &[u8] {
    match text.first() {
        Some(&first) if first != wanted => memchr(wanted, text).map_or(&[], |at| &text[at..]),
        _ => text,
    }
}
