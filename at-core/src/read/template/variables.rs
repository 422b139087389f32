//! `@var` and `@set`. No call has a `=` where they do, so they take nothing from a definition,
//! command or function of their name.

use crate::read::code::Binding;
use crate::read::reader::{Read, Reader};
use crate::tree::{Kind, NodeId};

impl Reader<'_> {
    /// Whether the parentheses here start with a name, a path or a tuple, and then `=` or the like.
    pub(super) fn has_assignment(&self, opener: usize) -> bool {
        let start = self.after_blanks_and_breaks(opener + 1);
        let mut at = start;
        loop {
            let end = match self.byte_at(at) {
                b'(' if at == start => self.after_brackets(at, *b"()"),
                b'[' if at > start => self.after_brackets(at, *b"[]"),
                b'.' if at > start && self.byte_at(at + 1) != b'.' => Some(at + 1),
                b'0'..=b'9' if at > start => Some(at + 1),
                _ if self.starts_name(at) => Some(at + self.name_at(at).len()),
                _ => return at > start && self.assignment_at(self.after_blanks(at)).is_some(),
            };
            let Some(end) = end else { return false };
            at = end;
        }
    }

    pub(super) fn let_form(&mut self) -> Read<NodeId> {
        let mutable = self.has("var");
        let keyword = self.take_keyword();
        match self.recovering(|reader| reader.in_parentheses(Self::binding))? {
            Some(Binding { pattern, value }) => {
                Ok(self.add(keyword, Kind::Let { pattern, value, mutable }))
            }
            None => Ok(self.placeholder()),
        }
    }

    pub(super) fn set_form(&mut self) -> Read<NodeId> {
        self.take_keyword();
        let assignment =
            self.recovering(|reader| reader.in_parentheses(Self::expression_or_assignment))?;
        Ok(assignment.unwrap_or_else(|| self.placeholder()))
    }
}
