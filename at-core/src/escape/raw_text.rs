//! Finding the end of `<script>`, `<style>`, `<title>` and the like.

use super::Escaper;
use super::attribute::Content;
use super::css::Part;
use super::element::{ELEMENTS, Element};
use super::markup::State;
use super::place::{Code, Pending, Place};
use super::refusal::Refusal;
use super::words::{START, UNKNOWN, Word};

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
        if self.decodes_references() && self.takes_as_reference(byte) {
            return;
        }
        if self.level == Level::Cdata && self.look_for_end_of_cdata(byte) {
            return;
        }
        if self.level != Level::Cdata
            && (byte == b'<' || self.pending != Pending::None || self.is_escaped())
        {
            self.look_for_end(byte);
        }
        let opens_cdata = (self.level, self.pending) == (Level::Cdata, Pending::LessThanBang);
        if self.state == State::RawText && !opens_cdata {
            self.step_content(byte);
        }
    }

    fn decodes_references(&self) -> bool {
        self.is_foreign() && self.level == Level::Plain
    }

    /// Takes the rest of `<![CDATA[`, and `]]>`, and says whether the byte is no part of the text.
    fn look_for_end_of_cdata(&mut self, byte: u8) -> bool {
        use Pending::*;
        let pending = self.pending;
        self.pending = match (pending, byte) {
            (LessThanBang, b'[') => None,
            (LessThanBang, _) => LessThanBang,
            (DashDash, b'>') => {
                (self.pending, self.level) = (None, Level::Plain);
                return true;
            }
            (None, b']') => Dash,
            (_, b']') => DashDash,
            _ => None,
        };
        pending == LessThanBang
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
            (LessThanBang, b'[') if foreign => {
                (self.level, self.pending) = (Level::Cdata, LessThanBang);
                return self.forget_less_than();
            }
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

    /// The scanner has had the `<!` of `<![CDATA[`, which is no part of the text.
    fn forget_less_than(&mut self) {
        match self.code {
            Code::LessThanBang => self.code = Code::Plain,
            _ if self.content == Content::Css && self.part == Part::Name => self.part = Part::Start,
            _ => {}
        }
    }

    fn continue_name(&mut self, pending: Pending, word: Word, doubt: bool) {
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
        if self.element.is_script() { Element::Script } else { self.element }
    }

    pub(super) fn data_in_raw_text(&mut self) -> Result<Escaper, Refusal> {
        let foreign = self.is_foreign();
        match self.pending {
            Pending::None | Pending::Dash | Pending::DashDash => {
                (self.pending, self.doubt) = (Pending::None, self.is_escaped());
            }
            // Script data never starts with `/` or `!`, but it may be empty.
            Pending::LessThan
                if self.content == Content::Script && !foreign && self.level == Level::Plain =>
            {
                self.doubt = true;
            }
            _ => return Err(Refusal::EndTag),
        }
        match self.content {
            Content::Script if self.level == Level::Cdata => {
                self.data_in_script(Escaper::ScriptValueCdata)
            }
            Content::Script if foreign => self.data_in_script(Escaper::ScriptValueForeign),
            Content::Script => self.data_in_script(Escaper::ScriptValue),
            Content::Css => self.data_in_css(self.decodes_references()),
            _ if self.drops_line_break => Ok(Escaper::FirstQuoted),
            _ => Ok(Escaper::Quoted),
        }
    }
}
