//! `try` and `catch`. Both are names wherever no `:` makes them keywords.

use crate::read::reader::{Read, Reader};
use crate::tree::{Kind, NodeId, Pattern, PatternKind};

impl Reader<'_> {
    pub(super) fn is_try(&self) -> bool {
        self.name_at(self.at) == "try" && self.opens_block(self.at + "try".len())
    }

    pub(super) fn is_catch(&self) -> bool {
        let name = || self.after_blanks(self.at + "catch".len());
        self.has("catch")
            && self.name_at(self.at) == "catch"
            && self.opens_block(name() + self.name_at(name()).len())
    }

    fn opens_block(&self, at: usize) -> bool {
        let colon = self.after_blanks(at);
        self.has_at(colon, ":") && !self.has_at(colon, "::")
    }

    pub(super) fn try_statement(&mut self) -> Read<NodeId> {
        let keyword = self.expect_name("`try`")?;
        let body = self.block()?;
        if !(self.is_catch() && self.eat_aligned("catch", true)) {
            let hint = "follow its block with `catch error:` or `catch:`, lined up with the `try`";
            return Err(self.fail(keyword, "this `try` has no `catch`", hint));
        }
        let error = match self.peek() {
            b':' => Pattern { span: self.span(keyword.clone()), kind: PatternKind::Any },
            _ => self.parameter_pattern()?,
        };
        let handler = self.closed_block(true)?;
        Ok(self.add(keyword, Kind::Try { body, error, handler }))
    }
}
