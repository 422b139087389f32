//! Markup that a browser may read as plain text up to a closer: `<noscript>` with scripts on, a
//! template in a `<script>`, and a conditional comment.
//!
//! The place follows the markup inside, and a second reading looks for the closer, which ends
//! whatever is open. Only the outermost enclosure is followed.

use super::Escaper;
use super::element::Element;
use super::markup::State;
use super::place::{Pending, Place};
use super::raw_text::Level;
use super::refusal::Refusal;
use super::words::{START, UNKNOWN, Word, Words};

numbered! {
    pub(super) enum Within {
        Nothing,
        Noscript,
        Script,
        Comment,
    }
}

/// The fields of a [`Place`] that the second reading uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Enclosure {
    pub within: Within,
    pub pending: Pending,
    pub word: Word,
    pub doubt: bool,
    pub level: Level,
}

impl Enclosure {
    pub const NONE: Enclosure = Enclosure {
        within: Within::Nothing,
        pending: Pending::None,
        word: START,
        doubt: false,
        level: Level::Plain,
    };

    #[inline]
    pub fn is_open(self) -> bool {
        self.within != Within::Nothing
    }
}

static CONDITION: Words<(), 4> = Words::new(&[("if", ())]);

impl Place {
    /// Says whether it could.
    pub(super) fn enclose(&mut self, within: Within) -> bool {
        let is_outermost = !self.enclosure.is_open();
        if is_outermost {
            self.enclosure.within = within;
        }
        is_outermost
    }

    /// After `<!--[`.
    pub(super) fn step_condition(&mut self, byte: u8) {
        if CONDITION.meaning(self.word).is_some() && !byte.is_ascii_alphanumeric() {
            self.enter(State::BogusComment);
            self.enclose(Within::Comment);
            return self.step(byte);
        }
        self.word = CONDITION.after(self.word, byte);
        if self.word == UNKNOWN {
            self.enter(State::Comment);
            self.step(byte);
        }
    }

    fn second_reading(&self) -> Place {
        let Enclosure { within, pending, word, doubt, level } = self.enclosure;
        let (state, element) = match within {
            Within::Noscript => (State::RawText, Element::Noscript),
            Within::Script => (State::RawText, Element::Script),
            Within::Comment | Within::Nothing => (State::Comment, Element::Other),
        };
        Place { state, element, pending, word, doubt, level, ..Place::start(self.escaping) }
    }

    fn keep_second_reading(&mut self, reading: Place) {
        let Place { pending, word, doubt, level, .. } = reading;
        self.enclosure = Enclosure { pending, word, doubt, level, ..self.enclosure };
    }

    pub(super) fn step_enclosed(&mut self, byte: u8) {
        let mut reading = self.second_reading();
        let enclosed = reading.state;
        reading.step_markup(byte);
        if reading.state == enclosed {
            self.keep_second_reading(reading);
            return self.step_markup(byte);
        }
        // With scripts off the tag goes on, and no escaping suits both readings of what follows.
        let is_in_tag = !matches!(
            self.state,
            State::EndTagName | State::RawText | State::Comment | State::BogusComment
        );
        if self.enclosure.within == Within::Noscript && is_in_tag {
            return self.give_up(State::Lost, Refusal::EndOfNoscript);
        }
        self.leave_foreign();
        *self = Place { pre: self.pre, foreign: self.foreign, revision: self.revision, ..reading };
    }

    /// The escaper for data, which must suit the second reading too, if there is one.
    pub(super) fn data_in_enclosure(&mut self) -> Result<Escaper, Refusal> {
        let escaper = self.data_in_markup()?;
        if !self.enclosure.is_open() {
            return Ok(escaper);
        }
        let mut reading = self.second_reading();
        reading.data_in_markup()?;
        self.keep_second_reading(reading);
        Ok(match (escaper, self.enclosure.within) {
            (Escaper::Text, Within::Script) => Escaper::TextInScript,
            (Escaper::Text, Within::Comment) => Escaper::TextInComment,
            _ => escaper,
        })
    }
}
