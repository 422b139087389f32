//! A `data:` URL whose start the template wrote.

use super::Escaper;
use super::place::Place;
use super::refusal::Refusal;
use super::url::{Load, Url};
use super::words::{START, Words};

#[derive(Clone, Copy)]
enum Runs {
    Anywhere,
    /// Not as an image, nor as a download.
    InPages,
}

/// The parts of a media type, between `/`, `+` and `-`, that say that it can run.
static ACTIVE_TYPES: Words<Runs, 48> = Words::new(&[
    ("html xhtml", Runs::Anywhere),
    ("svg xml xsl css javascript ecmascript", Runs::InPages),
]);

impl Place {
    pub(super) fn step_data_url(&mut self, byte: u8) {
        let in_type = matches!(self.url, Url::MediaType | Url::MediaTypeData);
        if in_type && byte.is_ascii_alphanumeric() {
            return self.inner_word = ACTIVE_TYPES.after(self.inner_word, byte);
        }
        self.url = match byte {
            _ if self.type_can_run() => Url::Page,
            b'#' | b'?' => Url::Query,
            b',' => Url::Payload,
            b';' if in_type => Url::Parameters,
            b'/' if in_type => Url::MediaType,
            _ => self.url,
        };
        self.inner_word = START;
    }

    fn type_can_run(&self) -> bool {
        match ACTIVE_TYPES.meaning(self.inner_word) {
            Some(Runs::Anywhere) => true,
            Some(Runs::InPages) => self.load == Load::Page,
            None => false,
        }
    }

    pub(super) fn data_in_data_url(&self) -> Result<(Escaper, Url), Refusal> {
        match self.url {
            _ if self.url == Url::Page || self.type_can_run() => Err(Refusal::PageUrl),
            Url::Parameters | Url::Payload => Ok((Escaper::Base64, self.url)),
            _ if self.load == Load::Medium => Ok((Escaper::MediaType, Url::MediaTypeData)),
            Url::MediaTypeData => Err(Refusal::MediaType),
            _ => Ok((Escaper::InertMediaType, Url::MediaTypeData)),
        }
    }
}
