//! The `content` of a `<meta>`, whose `http-equiv` may come before or after it.

use super::Escaper;
use super::attribute::Content;
use super::element::{Element, Fact};
use super::markup::State;
use super::place::{Code, Place};
use super::refusal::Refusal;
use super::revision::Revision;
use super::url::Url;
use super::words::{START, Words};

static HEADERS: Words<Element, 64> = Words::new(&[
    ("refresh", Element::RefreshMeta),
    ("content-language", Element::LanguageMeta),
    ("content-security-policy*", Element::PolicyMeta),
]);

#[derive(Clone, Copy, PartialEq)]
enum Keyword {
    Url,
    Nonce,
}

static KEYWORDS: Words<Keyword, 16> =
    Words::new(&[("url", Keyword::Url), ("nonce-", Keyword::Nonce)]);

impl Place {
    pub(super) fn step_http_equiv(&mut self, byte: u8) {
        self.inner_word = HEADERS.after(self.inner_word, byte);
    }

    pub(super) fn end_http_equiv(&mut self) {
        use Element::*;
        self.element = HEADERS.meaning(self.inner_word).unwrap_or(HeaderMeta);
        match (self.element, std::mem::replace(&mut self.fact, Fact::None)) {
            (RefreshMeta, Fact::Delay) => self.revision = Revision::Delay,
            (_, Fact::None) | (LanguageMeta, _) => {}
            (RefreshMeta, Fact::Address) | (PolicyMeta, Fact::Nonce) => {}
            (RefreshMeta, _) => self.give_up(State::Broken, Refusal::RefreshPart),
            _ => self.give_up(State::Broken, Refusal::Meta),
        }
    }

    /// Reads a refresh as far as it is one, and then looks for a nonce.
    pub(super) fn step_meta(&mut self, byte: u8) {
        let (word, blank) = (self.inner_word, byte.is_ascii_whitespace());
        let after_url = KEYWORDS.meaning(word) == Some(Keyword::Url);
        (self.code, self.inner_word) = match (self.code, byte) {
            (Code::Plain, b'0'..=b'9' | b'.') => return,
            (Code::Plain | Code::AfterDelay | Code::BeforeAddress, _) if blank => return,
            (Code::Plain, b';' | b',') => (Code::AfterDelay, START),
            (Code::AfterDelay, b'=') if after_url => (Code::BeforeAddress, START),
            (Code::AfterDelay, b'a'..=b'z' | b'A'..=b'Z') => {
                (Code::AfterDelay, KEYWORDS.after(word, byte))
            }
            (Code::BeforeAddress, b'"' | b'\'') => return self.start_address(),
            (Code::BeforeAddress, _) => {
                self.start_address();
                return self.step_url(byte);
            }
            (_, b'\'' | b' ') => (Code::Name, START),
            _ => (Code::Name, KEYWORDS.after(word, byte)),
        };
    }

    fn start_address(&mut self) {
        (self.content, self.code, self.url) = (Content::RefreshUrl, Code::Plain, Url::Start);
    }

    pub(super) fn data_in_meta(&mut self) -> Result<Escaper, Refusal> {
        if self.code == Code::BeforeAddress {
            self.start_address();
        }
        let found = match self.code {
            _ if self.content == Content::RefreshUrl => Fact::Address,
            Code::Plain if self.element != Element::NamedMeta => Fact::Delay,
            _ if KEYWORDS.meaning(self.inner_word) == Some(Keyword::Nonce) => Fact::Nonce,
            _ => Fact::Data,
        };
        match (self.element, found) {
            (Element::RefreshMeta, Fact::Delay) => return Ok(Escaper::Delay),
            (Element::RefreshMeta, Fact::Address) | (Element::PolicyMeta, Fact::Nonce) => {}
            (Element::RefreshMeta, _) => return Err(Refusal::RefreshPart),
            (Element::PolicyMeta | Element::HeaderMeta, _) => return Err(Refusal::Meta),
            (Element::LanguageMeta, _) => {}
            _ => {
                self.fact = match (self.fact, found) {
                    (Fact::None, _) => found,
                    (Fact::Delay, Fact::Address) => Fact::Delay,
                    (earlier, _) if earlier == found => found,
                    _ => Fact::Data,
                };
            }
        }
        match found {
            Fact::Address => self.data_in_url(Escaper::RefreshUrl),
            Fact::Nonce => Ok(Escaper::Base64),
            _ => Ok(Escaper::Quoted),
        }
    }

    /// Whether data here is a refresh's delay, should the `<meta>` turn out to be one.
    pub(super) fn may_be_delay(&self) -> bool {
        (self.element, self.content, self.code) == (Element::Meta, Content::Meta, Code::Plain)
    }
}
