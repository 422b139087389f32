//! The parts of a URL.

use super::Escaper;
use super::markup::State;
use super::place::Place;
use super::refusal::Refusal;
use super::words::{START, Words};

numbered! {
    pub(super) enum Url {
        /// Not in a URL.
        None,
        Start,
        /// Template text that a `:` would make a scheme.
        Scheme,
        /// The same, with data in it.
        Open,
        Path,
        /// After `?` or `#`.
        Query,
        /// After `javascript:`.
        Script,
        /// In `srcset`, where a comma ends a URL only if a blank follows.
        PathComma,
        QueryComma,
        Descriptor,
    }
}

static SCRIPT_SCHEMES: Words<(), 20> = Words::new(&[("javascript vbscript", ())]);

pub(super) fn is_scheme_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.')
}

/// A browser drops these wherever they are in a URL.
pub(super) fn is_dropped(byte: u8) -> bool {
    matches!(byte, b'\t' | b'\n' | b'\r')
}

impl Place {
    pub(super) fn step_url(&mut self, byte: u8) {
        let url = match (self.url, byte) {
            (Url::None | Url::Query | Url::Script, _) | (Url::Start | Url::Open, ..=b' ') => return,
            _ if is_dropped(byte) => return,
            (_, b'?' | b'#') => Url::Query,
            (Url::Start | Url::Scheme, _) if is_scheme_byte(byte) => {
                self.url = Url::Scheme;
                return self.inner_word = SCRIPT_SCHEMES.after(self.inner_word, byte);
            }
            (Url::Scheme, b':') if SCRIPT_SCHEMES.meaning(self.inner_word).is_some() => Url::Script,
            (Url::Open, b':') => return self.give_up(State::Broken, Refusal::Scheme),
            (Url::Open, _) if is_scheme_byte(byte) => return,
            _ => Url::Path,
        };
        (self.url, self.inner_word) = (url, START);
    }

    pub(super) fn step_srcset(&mut self, byte: u8) {
        let blank = byte.is_ascii_whitespace();
        let url = match (self.url, byte) {
            (Url::Start | Url::Descriptor, b',') => Url::Start,
            (Url::Start | Url::PathComma | Url::QueryComma, _) if blank => Url::Start,
            (Url::Descriptor, _) => return,
            _ if blank => Url::Descriptor,
            (Url::Query | Url::QueryComma, b',') => Url::QueryComma,
            (Url::QueryComma, _) => Url::Query,
            (_, b',') => Url::PathComma,
            _ => return self.step_url(byte),
        };
        (self.url, self.inner_word) = (url, START);
    }

    pub(super) fn data_in_url(&mut self, whole: Escaper) -> Result<Escaper, Refusal> {
        let (escaper, url) = match self.url {
            Url::Script => return Err(Refusal::ScriptUrl),
            Url::None | Url::Start => (whole, Url::Open),
            Url::Scheme | Url::Open => (Escaper::UrlPath, Url::Open),
            Url::Path | Url::PathComma => (Escaper::UrlPath, Url::Path),
            Url::Query | Url::QueryComma => (Escaper::UrlQuery, Url::Query),
            Url::Descriptor => (Escaper::UrlQuery, Url::Descriptor),
        };
        (self.url, self.inner_word) = (url, START);
        Ok(escaper)
    }
}
