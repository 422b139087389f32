//! Character references, which are decoded before a URL, script or style sheet is read.

use super::Escaper;
use super::markup::State;
use super::place::{Pending, Place};
use super::refusal::Refusal;
use super::url::Url;
use super::words::{START, UNKNOWN, Word, Words};

/// The named references for characters that a scanner cares about.
static REFERENCES: Words<u8, 80> = Words::new(&[
    ("amp", b'&'),
    ("lt", b'<'),
    ("gt", b'>'),
    ("quot", b'"'),
    ("apos", b'\''),
    ("grave", b'`'),
    ("colon", b':'),
    ("sol", b'/'),
    ("bsol", b'\\'),
    ("num", b'#'),
    ("quest", b'?'),
    ("ast", b'*'),
    ("dollar", b'$'),
    ("lpar", b'('),
    ("rpar", b')'),
    ("lbrace", b'{'),
    ("rbrace", b'}'),
    ("tab", b'\t'),
    ("newline", b'\n'),
]);

impl Place {
    #[inline]
    fn is_in_reference(&self) -> bool {
        matches!(self.pending, Pending::Reference | Pending::Decimal | Pending::Hexadecimal)
    }

    /// Says whether the byte is part of a reference. If one ends, the scanner gets its character.
    #[inline]
    pub(super) fn takes_as_reference(&mut self, byte: u8) -> bool {
        if self.is_in_reference() && self.step_reference(byte) {
            return true;
        }
        let starts = byte == b'&' && !self.value_is_settled() && self.state != State::Broken;
        if starts {
            (self.pending, self.word, self.doubt) = (Pending::Reference, START, false);
        }
        starts
    }

    /// Says whether the byte is part of the reference.
    fn step_reference(&mut self, byte: u8) -> bool {
        let radix = if self.pending == Pending::Hexadecimal { 16 } else { 10 };
        let (pending, word) = (self.pending, self.word);
        match (pending, byte, char::from(byte).to_digit(radix)) {
            (Pending::Reference, b'#', _) if word == START => self.pending = Pending::Decimal,
            (Pending::Reference, ..) if REFERENCES.after(word, byte) != UNKNOWN => {
                self.word = REFERENCES.after(word, byte);
            }
            (Pending::Reference, ..) => {
                // Four old names work without their `;`.
                let may_end = |meant: &u8| {
                    let old = matches!(meant, b'&' | b'<' | b'>' | b'"');
                    let goes_on = byte == b'=' || byte.is_ascii_alphanumeric();
                    byte == b';' || (old && (self.state == State::RawText || !goes_on))
                };
                let meant = REFERENCES.meaning(word).filter(may_end);
                self.end_reference(meant.unwrap_or(b'&'));
                if meant.is_none() && word != START {
                    self.step_content(b'x');
                }
                return meant.is_some() && byte == b';';
            }
            (Pending::Decimal, b'x' | b'X', _) if word == 0 => self.pending = Pending::Hexadecimal,
            (_, _, Some(digit)) => {
                self.word = (word * radix as Word + digit as Word).min(u8::MAX.into());
            }
            _ => {
                self.end_reference(if word == 0 { u8::MAX } else { word as u8 });
                return byte == b';';
            }
        }
        true
    }

    fn end_reference(&mut self, meant: u8) {
        (self.pending, self.word) = (Pending::None, START);
        self.step_content(meant);
    }

    /// What `choose` gives, unless letters of the data could finish a reference, and so write any
    /// character.
    pub(super) fn data_after_reference(
        &mut self,
        choose: fn(&mut Place) -> Result<Escaper, Refusal>,
    ) -> Result<Escaper, Refusal> {
        if !self.is_in_reference() {
            return choose(self);
        }
        let after_ampersand = self.pending == Pending::Reference && self.word == START;
        let in_path = self.url == Url::Path && self.content.is_one_url();
        self.end_reference(b'&');
        match choose(self)? {
            value @ (Escaper::ScriptValueQuoted | Escaper::ScriptValueForeign)
                if after_ampersand =>
            {
                Ok(value)
            }
            text @ Escaper::Quoted => Ok(text),
            escaper if in_path => Ok(escaper),
            _ => Err(Refusal::Reference),
        }
    }
}
