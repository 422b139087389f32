//! Keeping data inside a domain that the template wrote.
//!
//! Data in a host may go on to a path, as in `https://@address`, unless the template then writes
//! more of the domain. Data after a whole domain is a path, with the same exception. So both are
//! provisional, and text that goes on with the domain asks for a [`Revision`].

use super::Escaper;
use super::place::Place;
use super::revision::Revision;
use super::url::Url;
use super::words::{START, UNKNOWN, Words};

static WHOLE_LABELS: Words<(), 12> = Words::new(&[("localhost", ())]);

/// Endings of files that end no domain.
const OF_FILES: &str = "html htm php css js json xml rss atom txt csv pdf min.css min.js tar.gz \
    png jpg jpeg gif svg webp avif ico mp4 webm";

static FILE_ENDINGS: Words<(), 96> = Words::new(&[(OF_FILES, ())]);

/// The same and the common endings of domains, by whether it is one of those.
static ENDINGS: Words<bool, 128> = Words::new(&[
    (OF_FILES, false),
    ("com net org edu gov io co eu us uk de fr nl jp cn ru br local", true),
]);

impl Place {
    #[inline]
    pub(super) fn is_in_host(&self) -> bool {
        (Url::Label as u8..=Url::DomainDataEnding as u8).contains(&(self.url as u8))
    }

    #[inline]
    pub(super) fn host_has_data(&self) -> bool {
        (Url::HostData as u8..=Url::DomainDataEnding as u8).contains(&(self.url as u8))
    }

    pub(super) fn step_host(&mut self, byte: u8) {
        use Url::*;
        let word = self.inner_word;
        (self.url, self.inner_word) = match (self.url, byte) {
            (_, ..=b' ') => return,
            (_, b'/' | b'\\' | b'?' | b'#') => {
                self.end_host();
                (if matches!(byte, b'?' | b'#') { Query } else { Path }, START)
            }
            (Label | Dot | Domain | Port, b'@') => (Label, START),
            (Label | Dot | Domain | Port, b':') => (Port, START),
            (Label | Dot | Domain, b'.') | (Dot | Domain, b'-') => (Dot, START),
            (Label, _) => (Label, WHOLE_LABELS.after(word, byte)),
            (Dot | Domain | Port, _) => (Domain, START),

            (HostData, b':') | (PortData, b':' | b'0'..=b'9') => (PortData, START),
            (HostData, b'.') => (HostDataEnding, START),
            (HostDataEnding, _) if FILE_ENDINGS.after(word, byte) != UNKNOWN => {
                (HostDataEnding, FILE_ENDINGS.after(word, byte))
            }
            (HostDataEnding, _) => return self.revise_host(Domain, byte),
            (DomainData, b'.') => (DomainDataEnding, START),
            (DomainDataEnding, b':') if self.has_ending_of_domain() => {
                return self.revise_host(Domain, byte);
            }
            (DomainData | DomainDataEnding, b':') => (Path, START),
            (DomainData, _) => return,
            // Two labels after the data are the rest of a domain, and one only if it is a known ending.
            (DomainDataEnding, b'.') if ENDINGS.after(word, byte) == UNKNOWN => {
                return self.revise_host(Domain, byte);
            }
            (DomainDataEnding, _) => (DomainDataEnding, ENDINGS.after(word, byte)),
            _ => return self.revise_host(Label, byte),
        };
    }

    /// Makes the data part of the host, and goes on as if the template had written it.
    fn revise_host(&mut self, url: Url, byte: u8) {
        self.revision = if self.url == Url::PortData { Revision::User } else { Revision::Host };
        (self.url, self.inner_word) = (url, UNKNOWN);
        self.step_host(byte);
    }

    /// The template's text in the host is over, so a part of a file's ending is a domain's.
    #[inline]
    pub(super) fn end_host(&mut self) {
        if self.url == Url::DomainDataEnding && self.has_ending_of_domain() {
            (self.url, self.revision) = (Url::Domain, Revision::Host);
        }
        if self.url != Url::HostDataEnding {
            return;
        }
        if self.inner_word == START || FILE_ENDINGS.meaning(self.inner_word).is_some() {
            self.url = Url::Path;
        } else {
            (self.url, self.revision) = (Url::Domain, Revision::Host);
        }
    }

    fn has_ending_of_domain(&self) -> bool {
        ENDINGS.meaning(self.inner_word) == Some(true)
    }

    pub(super) fn data_in_host(&self) -> (Escaper, Url) {
        use Url::*;
        match self.url {
            Label if WHOLE_LABELS.meaning(self.inner_word).is_some() => {
                (Escaper::AfterDomain, DomainData)
            }
            Domain | DomainData | DomainDataEnding => (Escaper::AfterDomain, DomainData),
            Port | PortData => (Escaper::UrlPort, PortData),
            _ => (Escaper::UrlHost, HostData),
        }
    }

    /// Trusted text is taken to start the path, unless a label is due.
    pub(super) fn raw_in_host(&mut self) {
        let awaits_label =
            self.url == Url::Dot || (self.url, self.inner_word) == (Url::Label, START);
        if (self.is_in_host() && !awaits_label) || self.url == Url::Slash {
            (self.url, self.inner_word) = (Url::Path, START);
        }
    }
}
