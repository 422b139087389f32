//! The pieces of Rust that code can hold: paths, generic arguments and macros.

use std::ops::Range;

use crate::read::reader::{Read, Reader};
use crate::read::syntax::TokenKind;
use crate::tree::{Kind, NodeId};

impl Reader<'_> {
    /// A name or constant, a path, or a macro with its tokens.
    pub(super) fn name_in_code(&mut self) -> Read<NodeId> {
        let start = self.at;
        let name = self.name_or_constant();
        if !matches!(self.byte(), b':' | b'!') || !matches!(self.tree[name].kind, Kind::Name(_)) {
            return Ok(name);
        }
        let end = self.at;
        while self.has("::<") || (self.has("::") && self.starts_name(self.at + 2)) {
            if !self.take_generic_arguments()? {
                self.at += 2;
                self.take_name();
            }
        }
        let path = start..self.at;
        if self.byte() == b'!' && matches!(self.byte_at(self.at + 1), b'(' | b'[' | b'{') {
            self.at += 1;
            self.take_token_tree()?;
            self.tree[name].kind = Kind::RustMacro(self.word(start..self.at));
        } else if self.at > end {
            self.tree[name].kind = Kind::Name(self.word(path.clone()));
        } else {
            return Ok(name);
        }
        self.tree[name].span = self.span(path);
        Ok(name)
    }

    /// Takes `::<...>`, and says whether it was here.
    pub(super) fn take_generic_arguments(&mut self) -> Read<bool> {
        if !self.has("::<") {
            return Ok(false);
        }
        let opener = self.at + 2;
        let mut open = 0_usize;
        for at in opener..self.line_end(opener) {
            match self.byte_at(at) {
                b'<' => open += 1,
                b'>' if self.byte_at(at - 1) != b'-' => open -= 1,
                _ => {}
            }
            if open == 0 {
                self.at = at + 1;
                self.mark(opener..self.at, TokenKind::String);
                return Ok(true);
            }
        }
        Err(self.fail(opener..opener + 1, "this `<` is never closed", "add `>`"))
    }

    /// Takes the bracket here and all up to its partner.
    fn take_token_tree(&mut self) -> Read<()> {
        let (opener, mut at, mut open) = (self.at, self.at, 0_usize);
        while at < self.text.len() {
            match self.byte_at(at) {
                b'(' | b'[' | b'{' => open += 1,
                b')' | b']' | b'}' => open -= 1,
                _ => {}
            }
            at = self.rust_token(at).end;
            if open == 0 {
                self.at = at;
                self.mark(opener..at, TokenKind::String);
                return Ok(());
            }
        }
        let message = format!("this `{}` is never closed", char::from(self.byte_at(opener)));
        Err(self.fail(opener..opener + 1, &message, "close the macro's brackets and quotes"))
    }

    /// A literal, a comment or a name, in which brackets do not count; else one character.
    fn rust_token(&self, start: usize) -> Range<usize> {
        let rest = &self.text[start..];
        let through = |from: usize, closer: &str| {
            rest[from..].find(closer).map_or(rest.len(), |length| from + length + closer.len())
        };
        let name = self.name_at(start);
        let hashes = self.skip_while(start + name.len(), |byte| byte == b'#') - start - name.len();
        let quote = name.len() + hashes;
        let length = match rest.as_bytes() {
            _ if matches!(name, "r" | "br" | "cr") && self.byte_at(start + quote) == b'"' => {
                through(quote + 1, &format!("\"{}", "#".repeat(hashes)))
            }
            _ if !name.is_empty() => name.len(),
            [b'"', ..] => {
                let mut escaped = false;
                let closer = rest.bytes().skip(1).position(|byte| {
                    let closes = byte == b'"' && !escaped;
                    escaped = byte == b'\\' && !escaped;
                    closes
                });
                closer.map_or(rest.len(), |length| length + 2)
            }
            [b'\'', b'\\', 0..0x80, ..] => through(3, "'"),
            [b'\'', 0..0x80, b'\'', ..] => 3,
            [b'/', b'/', ..] => through(2, "\n"),
            [b'/', b'*', ..] => through(2, "*/"),
            _ => rest.chars().next().map_or(1, char::len_utf8),
        };
        start..start + length
    }
}
