//! Expressions and patterns, for every notation.
//!
//! In code the reader always rests at the start of a token: whatever takes a token also takes the
//! space after it (see `layout`). A closing bracket is the exception, since text may follow it.

mod brackets;
mod expression;
mod layout;
mod literal;
mod mistakes;
mod operand;
mod pattern;
mod rust;

use std::ops::Range;

pub(super) use brackets::Bracket;
pub(super) use layout::Layout;
pub(super) use pattern::{Binding, Condition};

use super::reader::{Read, Reader};

#[derive(Default)]
pub(super) struct CodeState {
    pub layout: Layout,
    /// Where the last token ended.
    pub token_end: usize,
    /// A line break that no `...` undoes, or the end of the source, follows the last token.
    pub broke: bool,
    /// The width of the indentation of the last line that a token began.
    pub line_indent: usize,
    /// What that line is indented with, or zero.
    indent_byte: u8,
    /// Where the innermost statement starts.
    pub statement_start: usize,
    /// The token before which an indented block ended last.
    pub dedent_at: usize,
    /// Where the last bracket opens that a mend has closed.
    abandoned: Option<usize>,
}

impl<'r> Reader<'r> {
    /// The first byte of the next token, or a line break if that ends the statement.
    #[inline]
    pub(super) fn peek(&self) -> u8 {
        if self.line_is_over() { b'\n' } else { self.byte() }
    }

    pub(super) fn peek_word(&self) -> &'r str {
        if self.line_is_over() { "" } else { self.name_at(self.at) }
    }

    #[inline]
    fn line_is_over(&self) -> bool {
        self.code.broke && !self.code.layout.bracketed
    }

    /// Takes a token of this length.
    #[inline]
    pub(super) fn advance(&mut self, length: usize) {
        self.at += length;
        self.skip_space();
    }

    #[inline]
    pub(super) fn eat(&mut self, token: &str) -> bool {
        let found = !self.line_is_over() && self.has(token);
        if found {
            self.advance(token.len());
        }
        found
    }

    pub(super) fn eat_word(&mut self, word: &str) -> bool {
        self.has(word) && self.peek_word() == word && self.eat(word)
    }

    pub(super) fn expect_name(&mut self, what: &str) -> Read<Range<usize>> {
        if self.peek_word().is_empty() {
            return Err(self.expected(what));
        }
        let name = self.take_name();
        self.skip_space();
        Ok(name)
    }
}
