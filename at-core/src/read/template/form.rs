//! What follows an `@`: values, expressions and calls.

use std::ops::Range;

use crate::read::code::{Bracket, Layout};
use crate::read::reader::{Failed, Read, Reader};
use crate::tree::{Argument, ArgumentStyle, Kind, NodeId};

/// How far to look for a `)` without reading what is before it.
const LOOKAHEAD: usize = 1024;

impl Reader<'_> {
    pub(in crate::read) fn starts_form(&self, at: usize) -> bool {
        match self.byte_at(at) {
            b'(' | b'"' | b'{' => true,
            b'|' => self.fence_at(at).is_some(),
            _ => self.starts_name(at) || self.has_at(at, "«"),
        }
    }

    /// Reads a form inside code. Its `@` is here.
    pub(in crate::read) fn form_in_code(&mut self) -> Read<NodeId> {
        let sigil = self.at..self.at + 1;
        self.at += 1;
        let layout = std::mem::take(&mut self.code.layout);
        let fence = std::mem::take(&mut self.texts.fence);
        let form = self.form();
        (self.code.layout, self.texts.fence) = (layout, fence);
        let form = form?;
        self.mark_form(form, sigil, true);
        Ok(self.as_value(form))
    }

    /// A keyword form has a value only as a piece of text.
    fn as_value(&mut self, form: NodeId) -> NodeId {
        use Kind::{Block, Define, For, Let};
        match self.tree[form].kind {
            For(_) | Define { .. } | Let { .. } | Block { .. } => {
                self.tree.add(self.tree[form].span, Kind::Text(vec![form]))
            }
            _ => form,
        }
    }

    /// Reads the form whose escape has just been taken.
    pub(super) fn form(&mut self) -> Read<NodeId> {
        match self.byte() {
            b'(' => self.parenthesized_form(),
            b'"' => self.string_literal(),
            _ => match self.fence_at(self.at) {
                Some(fence) => self.braced_text(fence),
                None => match self.keyword_form() {
                    Some(read) => read(self),
                    None => self.command(),
                },
            },
        }
    }

    fn parenthesized_form(&mut self) -> Read<NodeId> {
        if self.has("()") {
            let hint = "write an expression in it, or `@@` for a plain `@`";
            self.report(self.at..self.at + 2, "`@()` is empty", hint);
        }
        match self.recovering(Self::group)? {
            Some(node) => Ok(node),
            None => Ok(self.placeholder()),
        }
    }

    /// `name.field.method(a){text}`, or `«expression»(a){text}`.
    fn command(&mut self) -> Read<NodeId> {
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        let mut is_name = !self.has("«");
        let mut node = if is_name { self.name_or_constant() } else { self.enclosed()? };
        loop {
            let mut args = Vec::new();
            let has_parentheses = self.byte() == b'(';
            if has_parentheses {
                self.reach(self.deepest + 1)?;
                args = self.recovering(Self::arguments)?.unwrap_or_default();
            }
            let has_texts = self.text_arguments(&mut args, is_name && !has_parentheses)?;
            if has_parentheses || has_texts {
                node = self.call(node, args);
            }
            let optional = self.byte() == b'?';
            let dot = self.at + usize::from(optional);
            let has_field = self.byte_at(dot) == b'.' && self.starts_name(dot + 1);
            if has_texts || !(is_name || has_parentheses) || !has_field {
                break;
            }
            self.at = dot + 1;
            let name = self.take_name();
            node = self.field(node, name, optional)?;
            is_name = true;
        }
        self.deepest = self.deepest.max(outer);
        Ok(node)
    }

    /// Reads the text arguments here, and says whether there were any.
    fn text_arguments(&mut self, args: &mut Vec<Argument>, mut brackets: bool) -> Read<bool> {
        let before = args.len();
        loop {
            brackets &= self.byte() == b'[';
            args.push(if brackets {
                Argument { style: ArgumentStyle::Brackets, value: self.bracketed_text()? }
            } else if let Some(fence) = self.fence_at(self.at) {
                Argument { style: ArgumentStyle::Braces, value: self.braced_text(fence)? }
            } else {
                return Ok(args.len() > before);
            });
        }
    }

    /// Reads the code in the parentheses here. After an error it goes on from their end, so that
    /// the errors in the rest of the source are found too.
    pub(super) fn recovering<T>(&mut self, read: fn(&mut Self) -> Read<T>) -> Read<Option<T>> {
        let (opener, depth, layout) = (self.at, self.depth, self.code.layout);
        match read(self) {
            Ok(code) => Ok(Some(code)),
            Err(Failed) => self.resume_after(opener, depth, layout).map(|()| None),
        }
    }

    #[cold]
    fn resume_after(&mut self, opener: usize, depth: usize, layout: Layout) -> Read<()> {
        match self.after_parentheses(opener) {
            Some(end) if end > self.at && !self.stopped => {
                (self.at, self.depth, self.deepest, self.code.layout) = (end, depth, depth, layout);
                Ok(())
            }
            _ => {
                self.stopped = true;
                Err(Failed)
            }
        }
    }

    /// Where the parentheses that open at an offset end, if that is near.
    pub(super) fn after_parentheses(&self, opener: usize) -> Option<usize> {
        self.after_brackets(opener, *b"()")
    }

    pub(super) fn after_brackets(&self, opener: usize, [left, right]: [u8; 2]) -> Option<usize> {
        let mut bytes = self.bytes_from(opener).iter().take(LOOKAHEAD).enumerate();
        let (mut open, mut in_string) = (0, false);
        while let Some((length, byte)) = bytes.next() {
            match byte {
                b'"' => in_string = !in_string,
                b'\\' if in_string => drop(bytes.next()),
                _ if in_string => {}
                _ if *byte == left => open += 1,
                _ if *byte == right && open == 1 => return Some(opener + length + 1),
                _ if *byte == right => open -= 1,
                _ => {}
            }
        }
        None
    }

    /// Takes a keyword and the blanks after it.
    pub(super) fn take_keyword(&mut self) -> Range<usize> {
        let keyword = self.take_name();
        self.at = self.after_blanks(self.at);
        keyword
    }

    /// Reads `(`, then something, then `)`.
    pub(super) fn in_parentheses<T>(&mut self, read: fn(&mut Self) -> Read<T>) -> Read<T> {
        let open = self.open(Bracket::Group)?;
        let code = read(self)?;
        self.close(&open)?;
        Ok(code)
    }
}
