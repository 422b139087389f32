//! Scripts: blocks of statements, shaped by colons and indentation.
//!
//! `code::layout` measures the lines; this module says which block each belongs to. The `if`
//! expression of templates is read here too.

mod catch;
mod statement;

use super::code::Layout;
use super::reader::{Failed, Read, Reader};
use crate::tree::{Kind, NodeId};

impl Reader<'_> {
    pub(super) fn script(&mut self) -> Read<NodeId> {
        self.code.layout = Layout { script: true, ..Layout::default() };
        self.skip_to_first_token();
        if self.code.line_indent > 0 {
            let failed = self.misplaced_line();
            self.mend(failed)?;
        }
        let mut statements = Vec::new();
        while !self.at_end() {
            let has_failed = !self.ends_block() && self.statements(&mut statements).is_err();
            if !has_failed {
                if self.at_end() {
                    break;
                }
                self.stray();
            }
            self.resume_at_statement().or_else(|failed| self.mend(failed))?;
        }
        Ok(self.add(0..self.at, Kind::Code(statements)))
    }

    /// After an error, goes to the next line that surely starts a statement of the top level.
    #[cold]
    fn resume_at_statement(&mut self) -> Read<()> {
        while !self.at_end() && !self.stopped {
            self.at = self.line_end(self.at) + 1;
            if matches!(self.name_at(self.at), "define" | "let" | "var" | "import" | "print") {
                (self.depth, self.deepest) = (0, 0);
                self.code = Default::default();
                self.code.layout.script = true;
                return Ok(());
            }
        }
        Err(Failed)
    }

    /// Reads `:` and the statements after it, on its line or indented below.
    fn block(&mut self) -> Read<NodeId> {
        let (start, outer) = (self.at, self.code.layout);
        let depth = self.depth;
        if let Err(failed) = self.open_block() {
            self.depth = depth;
            return self.missing_block(failed);
        }
        let mut statements = Vec::new();
        self.statements(&mut statements)?;
        self.close_block(outer);
        Ok(self.add(start..self.code.token_end, Kind::Code(statements)))
    }

    /// Reads a block and the `end` that it may have.
    pub(super) fn closed_block(&mut self, leads_line: bool) -> Read<NodeId> {
        let body = self.block()?;
        self.eat_aligned("end", leads_line);
        Ok(body)
    }

    fn open_block(&mut self) -> Read<()> {
        let (colon, outer) = (self.at, self.code.layout);
        if self.has("::") || !self.eat(":") {
            return Err(self.expected("`:` and a block"));
        }
        self.enter()?;
        if !self.code.broke {
            self.code.layout.inline = true;
            return Ok(());
        }
        let indent = self.code.line_indent;
        if self.at_end() || (indent <= outer.indent && (outer.script || !outer.bracketed)) {
            let bytes = if self.at_end() { colon..colon + 1 } else { self.at..self.at + 1 };
            let hint = "indent the lines of a block further than the line with its colon";
            return Err(self.fail(bytes, "expected an indented block after `:`", hint));
        }
        self.code.layout = Layout { script: outer.script, indent, ..Layout::default() };
        Ok(())
    }

    fn close_block(&mut self, outer: Layout) {
        if !self.code.layout.inline {
            self.code.dedent_at = self.at;
        }
        self.code.layout = outer;
        self.depth -= 1;
        if outer.bracketed && self.code.broke {
            self.check_continuation();
        }
    }

    fn statements(&mut self, statements: &mut Vec<NodeId>) -> Read<()> {
        let (depth, layout) = (self.depth, self.code.layout);
        loop {
            let start = self.at;
            let goes_on = self.statement().and_then(|statement| {
                self.mark_extent(statement, start..self.code.token_end);
                statements.push(statement);
                self.block_goes_on()
            });
            let goes_on = goes_on.or_else(|failed| {
                self.mend(failed)?;
                (self.depth, self.deepest) = (depth, depth);
                Ok(self.after_broken_statement(start, layout))
            });
            if !goes_on? {
                return Ok(());
            }
        }
    }

    /// After a statement, says whether another of the same block is here.
    fn block_goes_on(&mut self) -> Read<bool> {
        let mut separated = false;
        while !self.code.broke && self.eat(";") {
            separated = true;
        }
        let Layout { inline, indent, .. } = self.code.layout;
        if self.stopped {
            Err(Failed)
        } else if self.at_end() || (self.code.broke && (inline || self.code.line_indent < indent)) {
            Ok(false)
        } else if self.code.broke && self.code.line_indent > indent {
            Err(self.misplaced_line())
        } else if self.ends_block() {
            Ok(false)
        } else if self.code.broke || separated {
            Ok(true)
        } else {
            Err(self.expected("the end of the statement"))
        }
    }

    fn ends_block(&self) -> bool {
        matches!(self.byte(), b')' | b']' | b'}' | b',')
            || self.has("»")
            || self.has_closing_word("else")
            || self.has_closing_word("end")
            || self.is_catch()
    }

    /// `end = 9` assigns to a name.
    fn has_closing_word(&self, word: &str) -> bool {
        self.has(word)
            && self.name_at(self.at) == word
            && self.assignment_at(self.after_blanks(self.at + word.len())).is_none()
    }

    /// Takes an `else` or `end` that belongs to the construct whose block has just ended. It lines
    /// up with the statement; for a construct that began further on in its line, it may be deeper.
    fn eat_aligned(&mut self, word: &str, leads_line: bool) -> bool {
        let Layout { bracketed, inline, indent, .. } = self.code.layout;
        let aligned =
            self.code.line_indent == indent || (!leads_line && self.code.line_indent > indent);
        let found =
            self.has_closing_word(word) && (!self.code.broke || bracketed || (aligned && !inline));
        if found {
            self.advance(word.len());
        }
        found
    }

    /// The error for a line that is indented further than its block.
    #[cold]
    fn misplaced_line(&mut self) -> Failed {
        let word = self.name_at(self.at);
        let bytes = self.at..self.at + word.len().max(1);
        if matches!(word, "else" | "end") {
            let message = format!("the indentation of this `{word}` matches no open block");
            self.fail(bytes, &message, "line it up with the statement that it belongs to")
        } else if self.code.dedent_at == self.at {
            let hint = "line it up with the block above, or with a statement around that block";
            self.fail(bytes, "the indentation of this line matches no open block", hint)
        } else {
            let hint = "end the line above with `:` to start a block, or with `...` to continue it";
            self.fail(bytes, "this line is indented, but no block starts here", hint)
        }
    }

    /// The error for something that ends a block where none is open.
    #[cold]
    fn stray(&mut self) {
        let word = self.name_at(self.at);
        let length = self.text[self.at..].chars().next().map_or(0, char::len_utf8).max(word.len());
        let bytes = self.at..self.at + length;
        let token = &self.text[bytes.clone()];
        let (message, hint) = match token {
            "else" => ("follows no `if` or `for`", "give it the indentation of its `if`"),
            "catch" => ("follows no `try`", "give it the indentation of its `try`"),
            "end" => {
                ("closes no block", "remove it, or give it the indentation of its block's start")
            }
            "," => ("is outside any brackets", "separate statements with `;`, or write `(a, b)`"),
            _ => ("closes no bracket", "remove it, or add its opening bracket"),
        };
        self.report(bytes, &format!("this `{token}` {message}"), hint);
    }
}
