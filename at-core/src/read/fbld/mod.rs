//! fbld documents: blocks, shaped by blank lines and by indentation of one space a level.

mod inline;

use std::ops::Range;

use inline::Until;

use super::reader::{Read, Reader};
use crate::tree::{Kind, NodeId, Word};

/// The command that a paragraph calls.
const PARAGRAPH: &str = ".block";

pub(super) fn document(reader: &mut Reader<'_>) -> Read<NodeId> {
    let paragraph = reader.tree.add_word(PARAGRAPH);
    Fbld { reader, indent: 0, paragraph }.blocks()
}

struct Fbld<'a, 'r> {
    /// Between blocks and arguments, it rests at the start of a line, before any indentation.
    reader: &'a mut Reader<'r>,
    /// The spaces that start each line of the present block, and are no part of it.
    indent: usize,
    paragraph: Word,
}

/// What a line is to the present block.
enum Line {
    Blank {
        next: usize,
    },
    Text {
        start: usize,
    },
    /// It is indented less, or the source has ended.
    Outside,
}

/// A block command, without the final argument that it may have.
struct Command {
    name: Range<usize>,
    args: Vec<NodeId>,
}

impl Fbld<'_, '_> {
    fn line(&self) -> Line {
        let reader = &self.reader;
        let spaces = reader.bytes_from(reader.at).iter().take(self.indent);
        let start = reader.at + spaces.take_while(|byte| **byte == b' ').count();
        if start >= reader.text.len() {
            Line::Outside
        } else if reader.byte_at(start) == b'\n' {
            Line::Blank { next: start + 1 }
        } else if start - reader.at == self.indent {
            Line::Text { start }
        } else {
            Line::Outside
        }
    }

    /// Takes `ending` and the line break after it, if they are at an offset.
    fn take_line_ending(&mut self, at: usize, ending: &str) -> bool {
        let found = self.has_line_ending(at, ending);
        if found {
            self.reader.at = (at + ending.len() + 1).min(self.reader.text.len());
        }
        found
    }

    fn has_line_ending(&self, at: usize, ending: &str) -> bool {
        self.reader.has_at(at, ending) && self.reader.is_line_end(at + ending.len())
    }

    /// Reads all the blocks at the present indentation.
    fn blocks(&mut self) -> Read<NodeId> {
        // The commands that wait for their final argument, and what stood before each.
        let mut waiting = Vec::new();
        let (mut start, mut pieces) = (self.reader.at, Vec::new());
        loop {
            match self.line() {
                Line::Outside => break,
                Line::Blank { next } => self.reader.at = next,
                Line::Text { start: at } if self.starts_paragraph(at) => {
                    pieces.push(self.paragraph(at)?);
                }
                Line::Text { start: at } => {
                    self.reader.at = at + 1;
                    let mut command = Command { name: self.name()?, args: Vec::new() };
                    if self.block_arguments(&mut command.args)? {
                        waiting.push((start, std::mem::take(&mut pieces), command));
                        start = self.reader.at;
                    } else {
                        pieces.push(self.add_command(command));
                    }
                }
            }
        }
        Ok(self.close_blocks(start, pieces, waiting))
    }

    fn close_blocks(
        &mut self,
        start: usize,
        pieces: Vec<NodeId>,
        waiting: Vec<(usize, Vec<NodeId>, Command)>,
    ) -> NodeId {
        let end = self.reader.at;
        let mut text = self.reader.add(start..end, Kind::Text(pieces));
        for (start, mut pieces, mut command) in waiting.into_iter().rev() {
            command.args.push(text);
            pieces.push(self.add_command(command));
            text = self.reader.add(start..end, Kind::Text(pieces));
        }
        text
    }

    fn add_command(&mut self, Command { name: bytes, args }: Command) -> NodeId {
        let name = self.reader.word(bytes.clone());
        self.reader.add(bytes, Kind::Command { name, args })
    }

    fn starts_paragraph(&self, at: usize) -> bool {
        self.reader.byte_at(at) != b'@' || self.reader.has_at(at, "@@")
    }

    fn paragraph(&mut self, at: usize) -> Read<NodeId> {
        // The first `@` of `@@name` only says that this is a paragraph.
        let start = at + usize::from(self.reader.byte_at(at) == b'@');
        self.reader.at = start;
        let args = vec![self.inline(Until::BlankLine)?];
        let first_line = start..self.reader.line_end(start);
        Ok(self.reader.add(first_line, Kind::Command { name: self.paragraph, args }))
    }

    /// Reads what follows the name of a block command, and says whether a final argument is next.
    fn block_arguments(&mut self, args: &mut Vec<NodeId>) -> Read<bool> {
        loop {
            self.inline_arguments(args)?;
            if self.reader.byte() == b' ' && !self.has_line_mark(self.reader.at) {
                self.reader.at += 1;
                args.push(self.inline(Until::LineEnd)?);
            }
            let at = self.reader.at;
            if self.take_line_ending(at, " @@") {
                return Ok(true);
            } else if self.take_line_ending(at, " @") {
                args.push(self.literal_block());
            } else if !self.take_line_ending(at, "") {
                let hint = "put a space before a further argument; \
                    a paragraph that starts with a command starts with `@@`";
                return Err(self.reader.stop(at..at + 1, "text follows a block command", hint));
            } else if matches!(self.line(), Line::Text { start } if self.reader.byte_at(start) == b' ')
            {
                args.push(self.indented_blocks()?);
            }
            let Line::Text { start } = self.line() else { return Ok(false) };
            if self.take_line_ending(start, "@@") {
                return Ok(true);
            } else if !self.is_continuation(start) {
                return Ok(false);
            }
            self.reader.at = start + 1;
        }
    }

    /// Whether ` @` or ` @@` ends the line at an offset.
    fn has_line_mark(&self, at: usize) -> bool {
        self.has_line_ending(at, " @") || self.has_line_ending(at, " @@")
    }

    fn is_continuation(&self, at: usize) -> bool {
        self.reader.byte_at(at) == b'@'
            && (matches!(self.reader.byte_at(at + 1), b' ' | b'[' | b'{')
                || self.reader.is_line_end(at + 1))
    }

    fn indented_blocks(&mut self) -> Read<NodeId> {
        self.reader.enter()?;
        self.indent += 1;
        let blocks = self.blocks()?;
        self.indent -= 1;
        self.reader.depth -= 1;
        Ok(blocks)
    }

    /// The indented lines here as they are, less the blank ones at their end.
    fn literal_block(&mut self) -> NodeId {
        self.indent += 1;
        let (first, mut blank_lines) = (self.reader.at, 0);
        let mut word = self.reader.tree.add_word("");
        loop {
            match self.line() {
                Line::Outside => break,
                Line::Blank { next } => (self.reader.at, blank_lines) = (next, blank_lines + 1),
                Line::Text { start } => {
                    let end = self.reader.line_end(start);
                    for _ in 0..std::mem::take(&mut blank_lines) {
                        self.reader.tree.extend_word(&mut word, "\n");
                    }
                    self.reader.tree.extend_word(&mut word, &self.reader.text[start..end]);
                    self.reader.tree.extend_word(&mut word, "\n");
                    self.take_line_ending(end, "");
                }
            }
        }
        self.indent -= 1;
        self.literal(first, word)
    }

    fn literal(&mut self, start: usize, word: Word) -> NodeId {
        let mut pieces = Vec::new();
        self.push_plain(&mut pieces, start, word);
        self.reader.add(start..self.reader.at, Kind::Text(pieces))
    }

    fn push_plain(&mut self, pieces: &mut Vec<NodeId>, start: usize, word: Word) {
        if !self.reader.tree.word(word).is_empty() {
            pieces.push(self.reader.add(start..self.reader.at, Kind::Plain(word)));
        }
    }
}
