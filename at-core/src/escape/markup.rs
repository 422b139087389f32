//! Tags and comments, as the HTML standard's tokenizer reads them.

use memchr::memchr;

use super::attribute::{ATTRIBUTES, Content};
use super::element::{ELEMENTS, Element};
use super::place::{Pending, Place};
use super::raw_text::Level;
use super::refusal::Refusal;
use super::words::START;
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
        /// After `<!--[`, which `if` makes a conditional comment.
        Condition,
        Cdata,
        /// The content of an element that only its own end tag ends.
        RawText,
        /// A browser's reading cannot be followed from here on, so all data is refused.
        Lost,
        /// Data that is already printed has turned out to be unsafe.
        Broken,
    }
}

impl Place {
    /// The same as [`Place::step`] on each byte, with short cuts through what pages are made of.
    pub(super) fn scan(&mut self, mut text: &[u8]) {
        loop {
            let calm = || self.pending == Pending::None && !self.doubt;
            self.drops_line_break &= text.is_empty();
            text = match self.state {
                _ if self.enclosure.is_open() => text,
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
            let is_plain = |word| match ELEMENTS.meaning(word) {
                Some(Element::OnlyHtml) => self.foreign == 1,
                other => other.is_none(),
            };
            match ELEMENTS.after_letters(START, name) {
                (word, [b'>', rest @ ..]) if is_plain(word) => text = rest,
                (word, rest) => {
                    (self.state, self.word) = (state, word);
                    return rest;
                }
            }
        }
    }

    #[inline]
    pub(super) fn step(&mut self, byte: u8) {
        self.drops_line_break = false;
        if self.enclosure.is_open() { self.step_enclosed(byte) } else { self.step_markup(byte) }
    }

    #[inline]
    pub(super) fn step_markup(&mut self, byte: u8) {
        use State::*;
        let blank = byte.is_ascii_whitespace();
        let starts_name = byte.is_ascii_alphabetic()
            || (self.escaping.has_xml_syntax() && (byte == b'_' || !byte.is_ascii()));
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
                self.step_markup(byte);
            }
            (Name, _) => self.step_attribute_name(byte),
            (AfterName | BeforeValue, _) if blank => {}
            (AfterName, b'=') => self.state = BeforeValue,
            (BeforeValue, b'"') => self.state = DoubleQuoted,
            (BeforeValue, b'\'') => self.state = SingleQuoted,
            (DoubleQuoted, b'"') | (SingleQuoted, b'\'') => self.end_attribute(),
            (AfterName, _) | (BeforeValue | Unquoted, b'>') => {
                self.end_attribute();
                self.step_markup(byte);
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
            (CommentStart, b'[') if self.may_be_conditional() => self.state = Condition,
            (Condition, _) => self.step_condition(byte),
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

    fn may_be_conditional(&self) -> bool {
        !self.enclosure.is_open() && (self.escaping == Escaping::Xhtml || !self.is_foreign())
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

    pub(super) fn data_in_markup(&mut self) -> Result<Escaper, Refusal> {
        use State::*;
        match self.state {
            Text if self.drops_line_break => Ok(Escaper::FirstText),
            Text => Ok(Escaper::Text),
            DoubleQuoted | SingleQuoted => self.data_after_reference(Place::data_in_value),
            RawText => self.data_after_reference(Place::data_in_raw_text),
            Cdata if self.escaping == Escaping::Xhtml => Ok(Escaper::XmlCdata),
            BogusComment => Ok(Escaper::Quoted),
            CommentStart | CommentStartDash | Comment | Condition | Cdata => {
                self.state = if self.state == Cdata { Cdata } else { Comment };
                (self.pending, self.word, self.doubt) = (Pending::None, START, true);
                Ok(Escaper::Quoted)
            }
            TagOpen | EndTagOpen | TagName | EndTagName => Err(Refusal::ElementName),
            Declaration | DeclarationDash | DeclarationBracket => Err(Refusal::ElementName),
            BeforeName | Name | AfterName | SelfClosing => Err(Refusal::AttributeName),
            BeforeValue | Unquoted => Err(Refusal::Unquoted),
            Lost | Broken => Err(Refusal::from_bits(self.word as u8)),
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
