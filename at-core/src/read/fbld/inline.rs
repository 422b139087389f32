//! Inline text: plain runs, escapes, and commands with their `[...]` and `{...}` arguments.

use std::ops::Range;

use super::{Command, Fbld, Line};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::read::reader::{BRACKET_ESCAPES, Failed, Read, bracket_escape, is_in_ascii_name};
use crate::tree::{Kind, NodeId, Word};

/// What ends inline text.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Until {
    /// The first `]` after the `[` at this offset.
    Bracket(usize),
    LineEnd,
    BlankLine,
}

impl Fbld<'_, '_> {
    pub(super) fn name(&mut self) -> Read<Range<usize>> {
        let start = self.reader.at;
        let end = self.reader.skip_while(start, is_in_ascii_name);
        if end == start {
            let after_mark = start + usize::from(self.reader.byte() == b'@');
            let hint = match self.reader.after_blanks(after_mark) {
                next if !self.reader.is_line_end(next) => r"write `\@` for a plain `@`",
                next if next > after_mark => {
                    "remove the blanks after it: `@` and `@@` end their line"
                }
                _ => r"`@` and `@@` come right after a block command; write `\@` for a plain `@`",
            };
            return Err(self.reader.stop(start..start + 1, "expected a command's name", hint));
        }
        self.reader.at = end;
        Ok(start..end)
    }

    pub(super) fn inline(&mut self, until: Until) -> Read<NodeId> {
        let start = self.reader.at;
        let mut pieces = Vec::new();
        while self.plain(until, &mut pieces)? {
            self.reader.at += 1;
            let mut command = Command { name: self.name()?, args: Vec::new() };
            self.inline_arguments(&mut command.args)?;
            pieces.push(self.add_command(command));
        }
        Ok(self.reader.add(start..self.reader.at, Kind::Text(pieces)))
    }

    pub(super) fn inline_arguments(&mut self, args: &mut Vec<NodeId>) -> Read<()> {
        loop {
            let opener = self.reader.at;
            match self.reader.byte() {
                b'[' => {
                    self.reader.enter()?;
                    self.reader.at += 1;
                    args.push(self.inline(Until::Bracket(opener))?);
                    self.reader.depth -= 1;
                }
                b'{' => args.push(self.inline_literal()?),
                _ => return Ok(()),
            }
            self.reader.at += 1;
        }
    }

    /// Reads a run of plain text, and says whether a command ended it.
    fn plain(&mut self, until: Until, pieces: &mut Vec<NodeId>) -> Read<bool> {
        let start = self.reader.at;
        let mut word = self.reader.tree.add_word("");
        let closer = if matches!(until, Until::Bracket(_)) { b']' } else { b'\n' };
        let has_command = loop {
            let is_plain = |byte| !matches!(byte, b'@' | b'\\' | b'\n') && byte != closer;
            let (run, mut end) = (self.reader.at, self.reader.skip_while(self.reader.at, is_plain));
            let marked = until == Until::LineEnd && end > run && self.has_line_mark(end - 1);
            end -= usize::from(marked);
            self.keep(&mut word, end);
            match (self.reader.byte(), until) {
                (b'@', _) => break true,
                (b'\\', _) => self.escape(&mut word),
                (b']', _) | (_, Until::LineEnd) => break false,
                (_, Until::Bracket(opener)) => self.next_line_of_argument(&mut word, opener)?,
                (_, Until::BlankLine) => {
                    // A last line without its break reads as if it had one.
                    self.reader.tree.extend_word(&mut word, "\n");
                    self.take_line_ending(end, "");
                    let Line::Text { start } = self.line() else { break false };
                    self.reader.at = start;
                }
            }
        };
        self.push_plain(pieces, start, word);
        Ok(has_command)
    }

    fn keep(&mut self, word: &mut Word, end: usize) {
        self.reader.tree.extend_word(word, &self.reader.text[self.reader.at..end]);
        self.reader.at = end;
    }

    fn escape(&mut self, word: &mut Word) {
        self.reader.at += 1;
        let at = self.reader.at;
        match bracket_escape(self.reader.byte()) {
            Some(text) => {
                self.reader.tree.extend_word(word, text);
                self.reader.at += 1;
            }
            None => self.reader.report(at..at + 1, "unknown escape sequence", BRACKET_ESCAPES),
        }
    }

    /// Takes a line break inside an argument, and the indentation after it.
    fn next_line_of_argument(&mut self, word: &mut Word, opener: usize) -> Read<()> {
        self.reader.tree.extend_word(word, "\n");
        self.take_line_ending(self.reader.at, "");
        self.reader.at = match self.line() {
            Line::Text { start } => start,
            Line::Blank { next } => next - 1,
            Line::Outside => return Err(self.unclosed(opener)),
        };
        Ok(())
    }

    /// Reads from a `{` to its `}`, and rests there.
    fn inline_literal(&mut self) -> Read<NodeId> {
        let opener = self.reader.at;
        self.reader.at += 1;
        let (mut word, mut unbalanced) = (self.reader.tree.add_word(""), 0);
        loop {
            let rest = self.reader.bytes_from(self.reader.at);
            let length = memchr::memchr3(b'{', b'}', b'\n', rest).unwrap_or(rest.len());
            self.keep(&mut word, self.reader.at + length);
            match self.reader.byte() {
                b'}' if unbalanced == 0 => return Ok(self.literal(opener + 1, word)),
                brace @ (b'{' | b'}') => {
                    unbalanced += if brace == b'{' { 1 } else { -1 };
                    self.keep(&mut word, self.reader.at + 1);
                }
                _ => self.next_line_of_argument(&mut word, opener)?,
            }
        }
    }

    /// fbld reports this where the text ends, so the opener is a note.
    #[cold]
    fn unclosed(&mut self, opener: usize) -> Failed {
        let reader = &mut *self.reader;
        let (open, close) = if reader.byte_at(opener) == b'[' { ('[', ']') } else { ('{', '}') };
        let what = if reader.at_end() { "input" } else { "the indented block" };
        let message = format!("unexpected end of {what}: a `{open}` is never closed");
        let error = Diagnostic::new(ErrorKind::Syntax, message)
            .via("the argument starts at", reader.source.locate(opener..opener + 1))
            .hint(format!("end the argument with `{close}`"));
        reader.record(reader.at..reader.at, error);
        Failed
    }
}
