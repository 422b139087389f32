//! The template notation: text, in which `@` escapes to a form.

mod control;
mod fence;
mod form;
mod lines;
mod variables;

use std::ops::Range;

use fence::Fence;

use super::TokenKind;
use super::reader::{BRACKET_ESCAPES, Failed, Read, Reader, bracket_escape, is_blank};
use crate::tree::NodeId;

/// Stands for a form in pending text. Only a macro's literal holds others, since CR is read as LF.
const FORM_MARK: char = '\r';

/// The texts that are open, outermost first.
#[derive(Default)]
pub(super) struct TextState<'r> {
    /// Their characters so far, without comments, and with a mark for each form.
    pending: String,
    forms: Vec<PendingForm>,
    /// What the innermost text is fenced with.
    fence: Fence<'r>,
    /// The text that ended last had nothing on its opener's line.
    began_on_next_line: bool,
}

#[derive(Clone)]
struct PendingForm {
    node: NodeId,
    /// From its escape to its end.
    bytes: Range<usize>,
    /// How many characters like its mark are plain text, since the form before it.
    lookalikes: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Enclosure {
    File,
    Braces,
    Brackets,
}

/// A text that is being read.
struct OpenText<'r> {
    enclosure: Enclosure,
    opener: usize,
    start: usize,
    /// Where its part of [`TextState`] starts.
    first_pending: usize,
    first_form: usize,
    /// Openers inside it that wait for their closers.
    unbalanced: usize,
    outer_fence: Fence<'r>,
}

impl<'r> Reader<'r> {
    pub(super) fn template(&mut self) -> Read<NodeId> {
        self.texts.pending.reserve(self.text.len().min(1 << 16));
        self.text_in(Enclosure::File, Fence::default())
    }

    /// Reads `{text}` or `|{text}|`, whose opener is here.
    fn braced_text(&mut self, fence: Fence<'r>) -> Read<NodeId> {
        self.text_in(Enclosure::Braces, fence)
    }

    fn bracketed_text(&mut self) -> Read<NodeId> {
        self.text_in(Enclosure::Brackets, Fence::default())
    }

    fn text_in(&mut self, enclosure: Enclosure, fence: Fence<'r>) -> Read<NodeId> {
        if enclosure != Enclosure::File {
            self.enter()?;
        }
        let mut open = self.open_text(enclosure, fence);
        let depth = self.depth;
        let mut plain_start = open.first_pending;
        loop {
            let escape = match self.scan_to_form(&mut open) {
                Ok(Some(escape)) => escape,
                Ok(None) => break,
                Err(failed) if self.at_end() => break self.mend(failed)?,
                Err(failed) => {
                    self.mend(failed)?;
                    continue;
                }
            };
            let node = self.form().or_else(|failed| self.broken_form(failed, depth))?;
            self.mark_form(node, escape..escape + fence.width(), false);
            let plain = self.texts.pending.as_bytes().get(plain_start..).unwrap_or_default();
            let lookalikes = plain.iter().filter(|&&byte| byte == FORM_MARK as u8).count();
            self.texts.pending.push(FORM_MARK);
            plain_start = self.texts.pending.len();
            self.texts.forms.push(PendingForm { node, bytes: escape..self.at, lookalikes });
        }
        Ok(self.close_text(&open))
    }

    fn open_text(&mut self, enclosure: Enclosure, fence: Fence<'r>) -> OpenText<'r> {
        let opener = self.at;
        if enclosure != Enclosure::File {
            self.at += fence.width();
        }
        OpenText {
            enclosure,
            opener,
            start: self.at,
            first_pending: self.texts.pending.len(),
            first_form: self.texts.forms.len(),
            unbalanced: 0,
            outer_fence: std::mem::replace(&mut self.texts.fence, fence),
        }
    }

    fn close_text(&mut self, open: &OpenText<'r>) -> NodeId {
        let node = self.lay_out(open);
        if open.enclosure != Enclosure::File {
            let closer = self.at..(self.at + self.texts.fence.width()).min(self.text.len());
            self.mark(open.start..closer.start, TokenKind::Text);
            self.at = closer.end;
            self.mark_enclosed(node, open.opener..open.start, closer);
            self.depth -= 1;
        }
        self.texts.fence = open.outer_fence;
        node
    }

    /// Takes plain text and comments. It stops after the escape of a form, and returns where that
    /// escape starts, or else at the closer.
    fn scan_to_form(&mut self, open: &mut OpenText<'r>) -> Read<Option<usize>> {
        let fence = self.texts.fence;
        while !self.stopped {
            let rest = self.bytes_from(self.at);
            let found = match open.enclosure {
                Enclosure::File => memchr::memchr(b'@', rest),
                Enclosure::Brackets => memchr::memchr3(b'@', b'\\', b']', rest),
                Enclosure::Braces if fence.is_plain() => memchr::memchr3(b'@', b'{', b'}', rest),
                Enclosure::Braces => memchr::memchr2(b'|', b'}', rest),
            };
            self.keep(found.unwrap_or(rest.len()));
            let rest = self.bytes_from(self.at);
            if found.is_none() {
                return if open.enclosure == Enclosure::File {
                    Ok(None)
                } else {
                    Err(self.unclosed_text(open.opener, fence))
                };
            } else if fence.escapes(rest) {
                let escape = self.at;
                if self.take_escape(open)? {
                    return Ok(Some(escape));
                }
            } else if rest[0] == b'\\' {
                self.take_backslash();
            } else if fence.opens(rest) {
                open.unbalanced += 1;
                self.keep(fence.width());
            } else if rest[0] == b']' || fence.closes(rest) {
                if open.unbalanced == 0 {
                    return Ok(None);
                }
                open.unbalanced -= 1;
                self.keep(fence.width());
            } else {
                self.keep(1);
            }
        }
        Err(Failed)
    }

    fn keep(&mut self, length: usize) {
        self.texts.pending.push_str(&self.text[self.at..self.at + length]);
        self.at += length;
    }

    /// Takes an escape, and says whether a form follows it.
    fn take_escape(&mut self, open: &OpenText<'r>) -> Read<bool> {
        let after = self.at + self.texts.fence.width();
        if self.starts_form(after) {
            self.at = after;
            return Ok(true);
        }
        if self.byte_at(after) == b'@' {
            self.texts.pending.push('@');
            self.at = after + 1;
        } else if !self.has_at(after, "//") {
            self.keep(after - self.at);
        } else if let Some(fence) = self.fence_at(after + 2) {
            self.skip_block_comment(after + 2, fence)?;
        } else {
            self.skip_line_comment(open);
        }
        Ok(false)
    }

    fn take_backslash(&mut self) {
        if let Some(text) = bracket_escape(self.byte_at(self.at + 1)) {
            self.texts.pending.push_str(text);
            self.at += 2;
        } else {
            let bytes = self.at..self.at + 2;
            self.report(bytes, "unknown escape in a bracket argument", BRACKET_ESCAPES);
            self.at += 1;
        }
    }

    /// What a block comment holds is not read, so it may be broken. Only its braces must balance.
    fn skip_block_comment(&mut self, opener: usize, fence: Fence<'r>) -> Read<()> {
        let (mut at, mut unbalanced) = (opener, 0);
        while let Some(length) = memchr::memchr3(b'{', b'}', b'|', self.bytes_from(at)) {
            at += length;
            if fence.opens(self.bytes_from(at)) {
                unbalanced += 1;
                at += fence.width();
            } else if fence.closes(self.bytes_from(at)) {
                unbalanced -= 1;
                at += fence.width();
                if unbalanced == 0 {
                    self.mark(self.at..at, TokenKind::Comment);
                    self.at = at;
                    return Ok(());
                }
            } else {
                at += 1;
            }
        }
        self.mark(self.at..self.text.len(), TokenKind::Comment);
        self.at = self.text.len();
        Err(self.unclosed_text(opener, fence))
    }

    fn skip_line_comment(&mut self, open: &OpenText<'r>) {
        let line_end = self.line_end(self.at);
        self.mark(self.at..line_end, TokenKind::Comment);
        let next_line = (line_end + 1).min(self.text.len());
        let before = self.before_blanks(self.at);
        if before != open.start && !self.is_line_start(before) {
            self.at = self.after_blanks(next_line);
            return;
        }
        let pending = &mut self.texts.pending;
        let own = &pending[open.first_pending..];
        let kept = own.strip_suffix(&self.text[before..self.at]).unwrap_or(own);
        // After a comment that joined two lines, the blanks before this one are gone already.
        if kept.is_empty() || kept.ends_with('\n') {
            pending.truncate(open.first_pending + kept.len());
        }
        // The opener's line is left blank, and goes as any blank first line does.
        let on_opener_line = before == open.start && open.enclosure == Enclosure::Braces;
        self.at = if on_opener_line { line_end } else { next_line };
    }

    fn before_blanks(&self, at: usize) -> usize {
        at - self.text.as_bytes()[..at].iter().rev().take_while(|byte| is_blank(**byte)).count()
    }

    fn is_line_start(&self, at: usize) -> bool {
        at == 0 || self.byte_at(at - 1) == b'\n'
    }

    #[cold]
    fn unclosed_text(&mut self, opener: usize, fence: Fence<'r>) -> Failed {
        let bytes = opener..opener + fence.width();
        let hint = if self.byte_at(opener) == b'[' {
            "end the argument with `]`; for a plain `[` after a name, write `@(name)[`".to_owned()
        } else if fence.is_plain() {
            "end it with `}`; braces in text must balance, but not between `|{` and `}|`".to_owned()
        } else {
            format!("end it with `{}`", fence.closer())
        };
        let message = format!("this `{}` is never closed", &self.text[bytes.clone()]);
        self.stop(bytes, &message, &hint)
    }
}
