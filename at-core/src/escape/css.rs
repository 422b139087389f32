//! Enough of CSS to find its URLs, its values and the starts of its declarations.

use super::Escaper;
use super::markup::State;
use super::place::{Code, Place};
use super::refusal::Refusal;
use super::url::{Load, Url};
use super::words::{START, UNKNOWN, Words};

numbered! {
    /// The part of a declaration.
    pub(super) enum Part {
        Start,
        /// A property, or else a selector.
        Name,
        Value,
        /// A value in which a string may be taken as a URL.
        Addresses,
    }
}

#[derive(Clone, Copy)]
enum Keyword {
    Url,
    Import,
    TakesAddresses,
}

static KEYWORDS: Words<Keyword, 48> = Words::new(&[
    ("url", Keyword::Url),
    ("@import", Keyword::Import),
    ("src image image-set -webkit-image-set", Keyword::TakesAddresses),
]);

impl Place {
    pub(super) fn step_css(&mut self, byte: u8) {
        use Code::*;
        if std::mem::take(&mut self.after_backslash) {
            return;
        }
        match (self.code, byte) {
            (BlockComment | BlockCommentStar, b'*') | (Slash, b'*') => {
                self.code = if self.code == Slash { BlockComment } else { BlockCommentStar };
            }
            (BlockCommentStar, b'/') => self.code = Plain,
            (BlockComment | BlockCommentStar, _) => self.code = BlockComment,
            (DoubleQuoted, b'"' | b'\n') | (SingleQuoted, b'\'' | b'\n') | (UnquotedUrl, b')') => {
                self.end_host();
                (self.code, self.url, self.load) = (Plain, Url::None, Load::Link);
                self.inner_word = START;
            }
            (DoubleQuoted | SingleQuoted | UnquotedUrl, _) => {
                self.after_backslash = byte == b'\\';
                self.step_url(byte);
            }
            (AfterImport | AfterUrlParenthesis, _) if byte.is_ascii_whitespace() => {}
            (AfterImport | AfterUrlParenthesis, b'"') => self.start_css_url(DoubleQuoted),
            (AfterImport | AfterUrlParenthesis, b'\'') => self.start_css_url(SingleQuoted),
            (AfterUrlParenthesis, _) => {
                self.start_css_url(UnquotedUrl);
                self.step_css(byte);
            }
            _ => self.step_plain_css(byte),
        }
    }

    fn step_plain_css(&mut self, byte: u8) {
        self.code = Code::Plain;
        self.step_part(byte);
        if byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_' | b'@') || !byte.is_ascii() {
            return self.inner_word = KEYWORDS.after(self.inner_word, byte);
        }
        match (KEYWORDS.meaning(std::mem::replace(&mut self.inner_word, START)), byte) {
            (Some(Keyword::Url), b'(') => self.code = Code::AfterUrlParenthesis,
            (Some(Keyword::TakesAddresses), b'(') => self.part = Part::Addresses,
            (Some(Keyword::Import), _) => {
                (self.code, self.part) = (Code::AfterImport, Part::Addresses);
                self.step_css(byte);
            }
            (_, b'"') => self.code = Code::DoubleQuoted,
            (_, b'\'') => self.code = Code::SingleQuoted,
            (_, b'/') => self.code = Code::Slash,
            (_, b'\\') => self.after_backslash = true,
            _ => {}
        }
    }

    fn step_part(&mut self, byte: u8) {
        match byte {
            b'{' => _ = self.push_bracket(false),
            b'}' => _ = self.pop_bracket(),
            _ => {}
        }
        self.part = match (self.part, byte) {
            (_, b';' | b'{' | b'}') => Part::Start,
            (Part::Start | Part::Name, b':') => Part::Value,
            (Part::Start, _) if byte != b'/' && !byte.is_ascii_whitespace() => Part::Name,
            (part, _) => part,
        };
    }

    fn start_css_url(&mut self, code: Code) {
        let load = if self.part == Part::Addresses { Load::Page } else { Load::Medium };
        (self.code, self.url, self.load) = (code, Url::Start, load);
    }

    /// With `quoted`, character references are decoded here.
    pub(super) fn data_in_css(&mut self, quoted: bool) -> Result<Escaper, Refusal> {
        let either = |plain, in_quotes| if quoted { in_quotes } else { plain };
        match self.code {
            _ if self.after_backslash => return Err(Refusal::Backslash),
            Code::AfterUrlParenthesis => self.start_css_url(Code::UnquotedUrl),
            Code::BlockCommentStar => self.code = Code::BlockComment,
            Code::Plain | Code::Slash | Code::AfterImport => {
                (self.code, self.inner_word) = (Code::Plain, UNKNOWN);
                let is_in_rule = self.state != State::RawText || self.brackets > 1;
                return Ok(match self.part {
                    Part::Start if is_in_rule => {
                        either(Escaper::CssDeclarations, Escaper::CssDeclarationsQuoted)
                    }
                    Part::Value => either(Escaper::CssValue, Escaper::CssValueQuoted),
                    _ => either(Escaper::CssName, Escaper::CssNameQuoted),
                });
            }
            _ => {}
        }
        if self.url == Url::None {
            return Ok(Escaper::CssString);
        }
        Ok(match self.data_in_url(either(Escaper::CssUrl, Escaper::CssUrlQuoted))? {
            Escaper::UrlQuery => either(Escaper::CssUrlQuery, Escaper::UrlQuery),
            other => other,
        })
    }
}
