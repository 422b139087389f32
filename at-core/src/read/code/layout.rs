//! The space between tokens: blanks, comments, line breaks, indentation and `...`.
//!
//! This is the layout pass of scripts. It runs one token ahead of the parser and not over the whole
//! file, because only the parser knows where text starts and code resumes.

use crate::read::TokenKind;
use crate::read::reader::{Reader, is_blank};

const ELLIPSIS: &str = "...";

/// What a line break means here.
#[derive(Clone, Copy, Default)]
pub(in crate::read) struct Layout {
    /// This is the code of a script, and not of a form, so its indentation is checked.
    pub script: bool,
    /// A bracket is open, so a line break does not end the statement.
    pub bracketed: bool,
    /// A line break may stand for a comma.
    pub listing: bool,
    /// The innermost block began on the line of its colon, and ends with that line.
    pub inline: bool,
    /// The indentation of the statement's first line.
    pub indent: usize,
}

impl Reader<'_> {
    /// Goes from the end of a token to the start of the next.
    #[inline]
    pub(in crate::read) fn skip_space(&mut self) {
        self.code.token_end = self.at;
        self.code.broke = false;
        self.at = self.after_blanks(self.at);
        if matches!(self.byte(), b'\n' | b'/' | b'@' | b'.' | 0) {
            self.skip_lines(None);
        }
        self.mark_gap();
    }

    /// Goes to the first token of a script.
    pub(in crate::read) fn skip_to_first_token(&mut self) {
        self.skip_lines(Some(0));
        self.mark_gap();
        if !self.code.broke {
            let at = self.text[..self.at].rfind(ELLIPSIS).unwrap_or(0);
            self.report(at..at + ELLIPSIS.len(), "this `...` has no line to continue", "remove it");
        }
    }

    fn skip_lines(&mut self, mut line_start: Option<usize>) {
        let script = self.code.layout.script;
        let mut ellipsis = None;
        loop {
            self.at = self.after_blanks(self.at);
            if self.byte() == b'\n' {
                self.at += 1;
                line_start = Some(self.at);
            } else if self.has_comment(self.at)
                || (script && line_start.is_some() && self.byte() == b'#')
            {
                let end = self.line_end(self.at);
                self.mark(self.at..end, TokenKind::Comment);
                self.at = end;
            } else if script && self.has(ELLIPSIS) && (line_start.is_some() || self.ends_line()) {
                if let Some(start) = line_start.take() {
                    self.begin_line(start, true);
                }
                ellipsis = Some(self.at);
                self.at += ELLIPSIS.len();
            } else {
                break;
            }
        }
        if self.at_end() {
            (self.code.broke, self.code.line_indent) = (true, 0);
            if let Some(at) = ellipsis {
                self.stop(at..at + ELLIPSIS.len(), "no line follows this `...`", "remove it");
            }
        } else if let Some(start) = line_start {
            self.code.broke = ellipsis.is_none();
            self.begin_line(start, ellipsis.is_some() || self.code.layout.bracketed);
        }
    }

    fn has_comment(&self, at: usize) -> bool {
        self.has_at(at, "//") || self.has_at(at, "@//")
    }

    /// Whether the `...` here is the last token of its line.
    fn ends_line(&self) -> bool {
        let next = self.after_blanks(self.at + ELLIPSIS.len());
        self.is_line_end(next) || self.has_comment(next)
    }

    /// Notes and checks the indentation, from `start`, of the token here.
    fn begin_line(&mut self, start: usize, continues: bool) {
        self.code.line_indent = self.at - start;
        if !self.code.layout.script {
            return;
        }
        let first = if is_blank(self.byte_at(start)) { self.byte_at(start) } else { 0 };
        let above = std::mem::replace(&mut self.code.indent_byte, first);
        let uniform = self.skip_while(start, |byte| byte == first) >= self.at;
        let message = match (above, first) {
            (_, b' ') if !uniform => "this indentation has a tab after spaces",
            (_, b'\t') if !uniform => "this indentation has spaces after a tab",
            (b'\t', b' ') => "this line is indented with spaces, but the one before with tabs",
            (b' ', b'\t') => "this line is indented with a tab, but the one before with spaces",
            _ if continues => return self.check_continuation(),
            _ => return,
        };
        self.stop(start..self.at, message, "indent with only spaces or only tabs");
    }

    /// The token here starts a line that continues a statement.
    pub(in crate::read) fn check_continuation(&mut self) {
        let Layout { script, indent, .. } = self.code.layout;
        if script && self.code.line_indent < indent && !self.at_end() {
            self.stop(
                self.at..self.at + 1,
                "this line is indented less than the statement that it continues",
                "indent it at least as far as that statement, or close the bracket above it",
            );
        }
    }
}
