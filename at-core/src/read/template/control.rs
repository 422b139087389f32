//! The keyword forms: `@if`, `@for`, `@match`, `@define`, `@let` and `@block`.

use std::ops::Range;

use super::fence::Fence;
use crate::read::TokenKind;
use crate::read::code::Condition;
use crate::read::reader::{Failed, Read, Reader};
use crate::tree::{Arm, Case, For, Kind, NodeId, Pattern};

type ReadForm<'r> = fn(&mut Reader<'r>) -> Read<NodeId>;

/// What follows a body.
enum Else {
    Nothing,
    Body,
    If,
}

struct LoopHead {
    pattern: Pattern,
    items: NodeId,
    filter: Option<NodeId>,
    separator: Option<NodeId>,
}

impl<'r> Reader<'r> {
    /// How to read the form here, if it has the shape of a keyword form. Otherwise the keyword is
    /// a name like any other.
    pub(super) fn keyword_form(&mut self) -> Option<ReadForm<'r>> {
        let keyword = self.name_at(self.at);
        let end = self.at + keyword.len();
        let next = self.after_blanks(end);
        let has_parenthesis = self.byte_at(next) == b'(';
        Some(match keyword {
            "if" if has_parenthesis => Self::if_form,
            "for" if has_parenthesis => Self::for_form,
            "match" if self.has_head_and_body(next) => Self::match_form,
            "block" if self.has_head_and_body(next) => Self::block_form,
            "case" if self.has_head_and_body(next) => Self::stray_case,
            "else" if !matches!(self.else_at(next), Else::Nothing) => Self::stray_else,
            "let" if has_parenthesis && (next == end || self.has_binding(next + 1)) => {
                Self::let_form
            }
            "var" if self.byte_at(end) == b'(' && self.has_assignment(end) => Self::let_form,
            "set" if self.byte_at(end) == b'(' && self.has_assignment(end) => Self::set_form,
            "define" if next > end && self.has_signature(next) => Self::define_form,
            "if" | "for" | "match" if next > end && self.has_bare_head(next) => {
                let message = format!("`@{keyword}` needs parentheses");
                let hint = format!("write `@{keyword} (...) {{...}}`, or `@@` for a plain `@`");
                self.stop(self.at..end, &message, &hint);
                return None;
            }
            "let" if next > end && self.has_binding(next) => {
                self.report(self.at..end, "`@let` needs parentheses", "write `@let(name = value)`");
                return None;
            }
            _ => return None,
        })
    }

    /// `(...) {`. Parentheses whose end is not in sight count, and give their own error.
    fn has_head_and_body(&self, at: usize) -> bool {
        let has_body = |end| self.fence_at(self.after_blanks_and_breaks(end)).is_some();
        self.byte_at(at) == b'(' && self.after_parentheses(at).is_none_or(has_body)
    }

    /// `name =`.
    fn has_binding(&self, at: usize) -> bool {
        let name = self.name_at(at);
        !name.is_empty() && self.byte_at(self.after_blanks(at + name.len())) == b'='
    }

    /// `name(` or `name {`.
    fn has_signature(&self, at: usize) -> bool {
        let name = self.name_at(at);
        let next = self.after_blanks(at + name.len());
        !name.is_empty() && (self.byte_at(next) == b'(' || self.fence_at(next).is_some())
    }

    /// `condition {`, as Rust has it.
    fn has_bare_head(&self, at: usize) -> bool {
        let end = self.skip_while(at, |byte| !matches!(byte, b'{' | b'}' | b'@' | b'\n'));
        (self.byte_at(at) == b'!' || self.starts_name(at)) && self.byte_at(end) == b'{'
    }

    fn body(&mut self) -> Read<NodeId> {
        match self.find_body() {
            Ok(fence) => self.braced_text(fence),
            Err(failed) => self.missing(failed),
        }
    }

    fn find_body(&mut self) -> Read<Fence<'r>> {
        let opener = self.after_blanks_and_breaks(self.at);
        let Some(fence) = self.fence_at(opener) else {
            let at = self.after_blanks(self.at);
            let hint = "the body goes in braces, as in `@if (ready) {text}`";
            return Err(self.stop(at..at + 1, "expected `{` and a body", hint));
        };
        self.at = opener;
        Ok(fence)
    }

    fn if_form(&mut self) -> Read<NodeId> {
        let keyword = self.take_keyword();
        let mut arms = Vec::new();
        let otherwise = loop {
            let head = self.recovering(|reader| reader.in_parentheses(Self::condition))?;
            let body = self.body()?;
            push_arm(&mut arms, head, body);
            if self.fence_at(self.at).is_some() {
                break Some(self.body()?);
            }
            match self.take_else(true) {
                Else::Nothing => break None,
                Else::Body => break Some(self.body()?),
                Else::If => {}
            }
        };
        Ok(self.add(keyword, Kind::If { arms, otherwise }))
    }

    /// Goes to the body of an `else`, or to the `(` of an `else if`, if one follows.
    fn take_else(&mut self, may_chain: bool) -> Else {
        let fence = self.texts.fence;
        let (mut at, mut breaks) = (self.after_blanks(self.at), 0);
        loop {
            let comment = at + fence.width();
            if self.byte_at(at) == b'\n' {
                breaks += 1;
                at = self.after_blanks(at + 1);
            } else if fence.escapes(self.bytes_from(at))
                && self.has_at(comment, "//")
                && self.fence_at(comment + 2).is_none()
            {
                at = self.after_blanks(self.line_end(at) + 1);
            } else {
                break;
            }
        }
        let escaped = fence.escapes(self.bytes_from(at));
        let at = if escaped { at + fence.width() } else { at };
        if self.byte_at(at) != b'e' || (breaks > 1 && !escaped) {
            return Else::Nothing;
        }
        let word = self.name_at(at);
        let next = self.after_blanks(at + word.len());
        let found = if word == "else" { self.else_at(next) } else { Else::Nothing };
        if self.recorder.is_some() && !matches!(found, Else::Nothing) {
            self.mark_comment_lines(self.at..at);
        }
        match found {
            Else::Body => self.at = next,
            Else::If if may_chain => self.at = self.after_blanks(next + "if".len()),
            _ if matches!(word, "elif" | "elsif" | "elseif") && self.has_head_and_body(next) => {
                let message = format!("there is no `{word}`");
                self.report(at..at + word.len(), &message, "write `else if`");
                if may_chain {
                    self.at = next;
                    return Else::If;
                }
            }
            _ => return Else::Nothing,
        }
        found
    }

    /// Marks the comments in a range that has nothing else but blanks, and at most an escape.
    fn mark_comment_lines(&mut self, bytes: Range<usize>) {
        let mut start = self.after_blanks_and_breaks(bytes.start);
        while let Some(length) = self.text.get(start..bytes.end).and_then(|rest| rest.find('\n')) {
            let end = start + length;
            self.mark(start..end, TokenKind::Comment);
            start = self.after_blanks_and_breaks(end);
        }
    }

    /// What an `else` leads to, given the place after it and its blanks.
    fn else_at(&self, at: usize) -> Else {
        if self.fence_at(at).is_some() {
            Else::Body
        } else if self.name_at(at) == "if" && self.has_head_and_body(self.after_blanks(at + 2)) {
            Else::If
        } else {
            Else::Nothing
        }
    }

    fn stray_else(&mut self) -> Read<NodeId> {
        let keyword = self.take_name();
        let hint =
            "put it right after the `}` of an `@if` or `@for`, or write `@@` for a plain `@`";
        self.report(keyword, "this `@else` has no `@if`", hint);
        Ok(self.placeholder())
    }

    fn stray_case(&mut self) -> Read<NodeId> {
        let keyword = self.take_name();
        let hint = "write `@match (value) { @case(pattern) {text} }`";
        self.report(keyword, "this `@case` is outside a `@match`", hint);
        Ok(self.placeholder())
    }

    fn for_form(&mut self) -> Read<NodeId> {
        let keyword = self.take_keyword();
        let head = self.recovering(|reader| reader.in_parentheses(Self::loop_head))?;
        let body = self.body()?;
        let body_on_next_line = self.texts.began_on_next_line;
        let otherwise = match self.take_else(false) {
            Else::Body => Some(self.body()?),
            _ => None,
        };
        let Some(LoopHead { pattern, items, filter, separator }) = head else { return Ok(body) };
        let form =
            Box::new(For { pattern, items, filter, separator, body, body_on_next_line, otherwise });
        Ok(self.add(keyword, Kind::For(form)))
    }

    fn loop_head(&mut self) -> Read<LoopHead> {
        let pattern = self.loop_pattern()?;
        let items = self.expression()?;
        let filter = self.loop_filter()?;
        let mut separator = None;
        if (self.eat(",") || self.code.broke) && self.peek() != b')' {
            if !(self.eat_word("sep") && self.eat(":")) {
                return Err(self.expected("`sep:` and a separator"));
            }
            separator = Some(self.expression()?);
            self.eat(",");
        }
        Ok(LoopHead { pattern, items, filter, separator })
    }

    fn match_form(&mut self) -> Read<NodeId> {
        let keyword = self.take_keyword();
        let subject = self.recovering(Self::group)?;
        let fence = self.find_body()?;
        let opener = self.at;
        self.at += fence.width();
        let mut cases = Vec::new();
        let mut closer_width = fence.width();
        while self.find_case(opener, fence).or_else(|failed| {
            closer_width = 0;
            self.mend(failed).map(|()| false)
        })? {
            let head = self.recovering(|reader| reader.in_parentheses(Self::case_head))?;
            let body = self.body()?;
            push_case(&mut cases, head, body);
        }
        let Some(subject) = subject else { return Ok(self.placeholder()) };
        let node = self.add(keyword, Kind::Match { subject, cases });
        self.mark_enclosed(node, opener..opener + fence.width(), self.at - closer_width..self.at);
        Ok(node)
    }

    /// Goes to the `(` of the next `@case`, or else past the closer of the `@match`.
    fn find_case(&mut self, opener: usize, fence: Fence<'r>) -> Read<bool> {
        loop {
            self.at = self.after_blanks_and_breaks(self.at);
            let (rest, after) = (self.bytes_from(self.at), self.at + fence.width());
            if rest.is_empty() {
                return Err(self.unclosed_text(opener, fence));
            } else if fence.closes(rest) {
                self.at = after;
                return Ok(false);
            } else if !fence.escapes(rest) {
                return Err(self.not_a_case());
            } else if self.has_at(after, "//") {
                match self.fence_at(after + 2) {
                    Some(comment) => self.skip_block_comment(after + 2, comment)?,
                    None => {
                        self.mark(self.at..self.line_end(after), TokenKind::Comment);
                        self.at = self.line_end(after);
                    }
                }
            } else {
                self.at = after;
                let head = self.after_blanks(after + "case".len());
                if self.name_at(after) != "case" || self.byte_at(head) != b'(' {
                    return Err(self.not_a_case());
                }
                self.at = head;
                return Ok(true);
            }
        }
    }

    #[cold]
    fn not_a_case(&mut self) -> Failed {
        let hint = "write `@case(pattern) {text}`; `@case(_)` takes all other values";
        self.stop(self.at..self.at + 1, "a `@match` holds only `@case` forms", hint)
    }

    fn define_form(&mut self) -> Read<NodeId> {
        self.take_keyword();
        let bytes = self.take_keyword();
        let mut params = Vec::new();
        if self.byte() == b'(' {
            params = self.recovering(Self::parameters)?.unwrap_or_default();
        }
        let body = self.body()?;
        let name = self.word(bytes.clone());
        Ok(self.add(bytes, Kind::Define { name, params, body }))
    }

    fn block_form(&mut self) -> Read<NodeId> {
        self.take_keyword();
        let bytes = self.recovering(|reader| reader.in_parentheses(Self::block_name))?;
        let body = self.body()?;
        let bytes = bytes.unwrap_or_default();
        let name = self.word(bytes.clone());
        Ok(self.add(bytes, Kind::Block { name, body }))
    }

    /// A name, or one in quotes, which may hold what a name cannot: `"side-bar"`.
    fn block_name(&mut self) -> Read<Range<usize>> {
        let end = self.skip_while(self.at + 1, |byte| !matches!(byte, b'"' | b'\\' | b'\n'));
        if self.byte() == b'"' && self.byte_at(end) == b'"' {
            let name = self.at + 1..end;
            self.advance(end + 1 - self.at);
            return Ok(name);
        }
        self.expect_name("the name of a block")
    }
}

fn push_arm(arms: &mut Vec<Arm>, head: Option<Condition>, body: NodeId) {
    arms.extend(head.map(|head| head.with_body(body)));
}

fn push_case(cases: &mut Vec<Case>, head: Option<(Pattern, Option<NodeId>)>, body: NodeId) {
    cases.extend(head.map(|(pattern, guard)| Case { pattern, guard, body }));
}
