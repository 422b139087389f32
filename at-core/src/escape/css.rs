//! Enough of CSS to find its URLs.

use super::Escaper;
use super::place::{Code, Place};
use super::refusal::Refusal;
use super::url::Url;
use super::words::{START, UNKNOWN, Words};

#[derive(Clone, Copy)]
enum Keyword {
    Url,
    Import,
}

static KEYWORDS: Words<Keyword, 12> =
    Words::new(&[("url", Keyword::Url), ("@import", Keyword::Import)]);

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
                (self.code, self.url, self.inner_word) = (Plain, Url::None, START);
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
        if byte.is_ascii_alphanumeric() || matches!(byte, b'-' | b'_' | b'@') || !byte.is_ascii() {
            return self.inner_word = KEYWORDS.after(self.inner_word, byte);
        }
        match (KEYWORDS.meaning(std::mem::replace(&mut self.inner_word, START)), byte) {
            (Some(Keyword::Url), b'(') => self.code = Code::AfterUrlParenthesis,
            (Some(Keyword::Import), _) => {
                self.code = Code::AfterImport;
                self.step_css(byte);
            }
            (_, b'"') => self.code = Code::DoubleQuoted,
            (_, b'\'') => self.code = Code::SingleQuoted,
            (_, b'/') => self.code = Code::Slash,
            (_, b'\\') => self.after_backslash = true,
            _ => {}
        }
    }

    fn start_css_url(&mut self, code: Code) {
        (self.code, self.url) = (code, Url::Start);
    }

    pub(super) fn data_in_css(&mut self, whole_url: Escaper) -> Result<Escaper, Refusal> {
        match self.code {
            _ if self.after_backslash => return Err(Refusal::Backslash),
            Code::AfterUrlParenthesis => self.start_css_url(Code::UnquotedUrl),
            Code::BlockCommentStar => self.code = Code::BlockComment,
            Code::Plain | Code::Slash | Code::AfterImport => {
                (self.code, self.inner_word) = (Code::Plain, UNKNOWN);
            }
            _ => {}
        }
        if self.url == Url::None { Ok(Escaper::Css) } else { self.data_in_url(whole_url) }
    }
}
