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
        /// After `https:` or the like, and after a `/` that another would make the start of a host.
        Colon,
        Slash,
        Path,
        /// After `?` or `#`.
        Query,
        /// After `javascript:`.
        Script,

        /// A host that the template wrote: so far without a dot; ending in a dot or hyphen; a whole
        /// domain; and with a `:`.
        Label,
        Dot,
        Domain,
        Port,
        /// Data has given the host or its end; then a `:`, or what may be the ending of a file.
        HostData,
        PortData,
        HostDataEnding,
        /// Data has followed a whole domain; then a dot.
        DomainData,
        DomainDataEnding,

        /// In a `data:` URL: its media type, the same after data, its parameters and its content.
        MediaType,
        MediaTypeData,
        Parameters,
        Payload,
        /// One that holds a page, a script or a style sheet.
        Page,

        /// In `srcset`, where a comma ends a URL only if a blank follows.
        PathComma,
        QueryComma,
        Descriptor,
    }
}

numbered! {
    /// What the browser makes of what a URL leads to.
    pub(super) enum Load {
        Link,
        /// An image, a sound or the like, which runs nothing.
        Medium,
        Page,
        Script,
    }
}

static SCHEMES: Words<Url, 40> = Words::new(&[
    ("javascript vbscript", Url::Script),
    ("http https ws wss ftp", Url::Colon),
    ("data", Url::MediaType),
]);

pub(super) fn is_scheme_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'+' | b'-' | b'.')
}

/// A browser drops these wherever they are in a URL.
pub(super) fn is_dropped(byte: u8) -> bool {
    matches!(byte, b'\t' | b'\n' | b'\r')
}

impl Place {
    pub(super) fn step_url(&mut self, byte: u8) {
        use Url::*;
        let url = match (self.url, byte) {
            (None | Query | Script | Page, _) | (Start | Open, ..=b' ') => return,
            _ if is_dropped(byte) => return,
            (MediaType | MediaTypeData | Parameters | Payload, _) => {
                return self.step_data_url(byte);
            }
            _ if self.is_in_host() => return self.step_host(byte),
            (_, b'?' | b'#') => Query,
            (Start | Scheme, _) if is_scheme_byte(byte) => {
                self.url = Scheme;
                return self.inner_word = SCHEMES.after(self.inner_word, byte);
            }
            (Scheme, b':') => match SCHEMES.meaning(self.inner_word) {
                Some(MediaType) if self.load == Load::Script => Page,
                known => known.unwrap_or(Path),
            },
            (Open, b':') => return self.give_up(State::Broken, Refusal::Scheme),
            (Open, _) if is_scheme_byte(byte) => return,
            (Start | Colon, b'/' | b'\\') => Slash,
            (Slash, b'/' | b'\\') => Label,
            _ => Path,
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
        self.end_host();
        (self.url, self.inner_word) = (url, START);
    }

    pub(super) fn data_in_url(&mut self, whole: Escaper) -> Result<Escaper, Refusal> {
        use Url::*;
        if matches!(self.url, HostDataEnding | DomainDataEnding) && self.inner_word != START {
            self.end_host();
        }
        let (escaper, url) = match self.url {
            Script => return Err(Refusal::ScriptUrl),
            None | Start => (whole, Open),
            Scheme | Open => (Escaper::UrlPath, Open),
            Colon | Slash | Path | PathComma => (Escaper::UrlPath, Path),
            Query | QueryComma => (Escaper::UrlQuery, Query),
            Descriptor => (Escaper::UrlQuery, Descriptor),
            Label | Dot | Domain | Port | HostData | PortData | HostDataEnding | DomainData
            | DomainDataEnding => self.data_in_host(),
            MediaType | MediaTypeData | Parameters | Payload | Page => self.data_in_data_url()?,
        };
        (self.url, self.inner_word) = (url, START);
        Ok(escaper)
    }
}
