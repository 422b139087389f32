//! Finding the end of `<script>`, `<style>`, `<title>` and the like.

use super::Escaper;
use super::attribute::Content;
use super::markup::{ELEMENTS, Element, State};
use super::place::{Pending, Place};
use super::refusal::Refusal;
use super::words::{START, UNKNOWN};

numbered! {
    pub(super) enum Level {
        Plain,
        /// In a script, after `<!--`.
        Escaped,
        /// After `<script` in that, where `</script>` does not end the element.
        DoubleEscaped,
        /// In the script or style sheet of an SVG, after `<![CDATA[`.
        Cdata,
    }
}

impl Place {
    pub(super) fn step_raw_text(&mut self, byte: u8) {
        if byte == b'<' || self.pending != Pending::None || self.is_escaped() {
            self.look_for_end(byte);
        }
        if self.state == State::RawText {
            self.step_content(byte);
        }
    }

    fn look_for_end(&mut self, byte: u8) {
        use Pending::*;
        let (pending, word, doubt) = (self.pending, self.word, self.doubt);
        (self.pending, self.word, self.doubt) = (None, START, false);
        let (escaped, foreign) = (self.is_escaped(), self.is_foreign());
        let ends_name = byte.is_ascii_whitespace() || byte == b'/' || byte == b'>';
        let names_this = ends_name && ELEMENTS.meaning(word) == Some(self.raw_element());
        let next = match (pending, byte) {
            _ if self.element == Element::Plaintext => return,
            (_, b'<') => return self.pending = LessThan,
            (LessThan, b'/') => EndTag,
            (LessThan, b'!') if foreign || (self.raw_element() == Element::Script && !escaped) => {
                LessThanBang
            }
            (LessThan, b'a'..=b'z' | b'A'..=b'Z') if foreign && self.level == Level::Plain => {
                return self.give_up(State::Lost, Refusal::ForeignMarkup);
            }
            (LessThan, b'a'..=b'z' | b'A'..=b'Z') if self.level == Level::Escaped => {
                return self.continue_name(StartTag, ELEMENTS.after(START, byte), doubt);
            }
            (LessThanBang, b'[') if foreign => return self.level = Level::Cdata,
            (LessThanBang, b'-') if !foreign => LessThanBangDash,
            (LessThanBangDash, b'-') if doubt => return self.break_at_end(),
            (LessThanBangDash, b'-') => {
                self.level = Level::Escaped;
                DashDash
            }
            (StartTag | EndTag, _) if names_this && doubt => return self.break_at_end(),
            (StartTag, _) if names_this => return self.level = Level::DoubleEscaped,
            (EndTag, _) if names_this && self.level == Level::DoubleEscaped => {
                return self.level = Level::Escaped;
            }
            (EndTag, _) if names_this => {
                self.enter(State::BeforeName);
                return self.step_between_attributes(byte);
            }
            (StartTag | EndTag, b'a'..=b'z' | b'A'..=b'Z') => {
                return self.continue_name(pending, ELEMENTS.after(word, byte), doubt);
            }
            (Dash | DashDash, b'-') => return self.pending = DashDash,
            (_, b'-') if escaped => Dash,
            (DashDash, b'>') => return self.level = Level::Plain,
            (None | Dash, b'>') if doubt => return self.break_at_end(),
            _ => return,
        };
        (self.pending, self.doubt) = (next, doubt);
    }

    fn continue_name(&mut self, pending: Pending, word: u8, doubt: bool) {
        if word != UNKNOWN {
            (self.pending, self.word, self.doubt) = (pending, word, doubt);
        }
    }

    fn break_at_end(&mut self) {
        self.give_up(State::Broken, Refusal::EndTag);
    }

    fn is_escaped(&self) -> bool {
        matches!(self.level, Level::Escaped | Level::DoubleEscaped)
    }

    /// The element that the end tag must name.
    fn raw_element(&self) -> Element {
        match self.element {
            Element::TypedScript | Element::InertScript => Element::Script,
            other => other,
        }
    }

    pub(super) fn data_in_raw_text(&mut self) -> Result<Escaper, Refusal> {
        let foreign = self.is_foreign();
        let no_tag_can_start = self.level == if foreign { Level::Cdata } else { Level::Plain };
        match self.pending {
            Pending::None | Pending::Dash | Pending::DashDash => {
                (self.pending, self.doubt) = (Pending::None, self.is_escaped());
            }
            // Script data never starts with `/` or `!`, but it may be empty.
            Pending::LessThan if self.content == Content::Script && no_tag_can_start => {
                self.doubt = true;
            }
            _ => return Err(Refusal::EndTag),
        }
        match self.content {
            Content::Script => self.data_in_script(Escaper::ScriptValue),
            Content::Css if foreign => self.data_in_css(Escaper::CssUrlQuoted),
            Content::Css => self.data_in_css(Escaper::CssUrl),
            _ => Ok(Escaper::Quoted),
        }
    }
}
