//! Going on where a reader would give up, so that half-typed text still has a tree.
//!
//! Only a lossless reading does this. What follows the first mend is a guess, so the errors in it
//! are not reported.

use super::code::Layout;
use super::reader::{Failed, Read, Reader};
use crate::tree::{Kind, NodeId};

/// A mend may scan the rest of the source, so their number bounds the time.
const MOST_MENDS: usize = 1000;

impl Reader<'_> {
    /// Passes the failure on, unless reading is to go on from it.
    #[cold]
    pub(super) fn mend(&mut self, failed: Failed) -> Read<()> {
        let recorder = self.recorder.as_mut().filter(|recorder| recorder.mends < MOST_MENDS);
        recorder.ok_or(failed)?.mends += 1;
        self.stopped = false;
        self.at = self.text.ceil_char_boundary(self.at);
        Ok(())
    }

    /// A stand-in for a part that is not there.
    #[cold]
    pub(super) fn missing(&mut self, failed: Failed) -> Read<NodeId> {
        self.mend(failed)?;
        Ok(self.placeholder())
    }

    #[cold]
    pub(super) fn missing_block(&mut self, failed: Failed) -> Read<NodeId> {
        self.mend(failed)?;
        Ok(self.add(self.at..self.at, Kind::Code(Vec::new())))
    }

    /// Goes back to text, after a form that failed.
    #[cold]
    pub(super) fn broken_form(&mut self, failed: Failed, depth: usize) -> Read<NodeId> {
        (self.depth, self.deepest, self.code.layout) = (depth, depth, Layout::default());
        self.missing(failed)
    }

    /// Goes past the statement that began at `start` and failed, and says whether its block goes on.
    #[cold]
    pub(super) fn after_broken_statement(&mut self, start: usize, layout: Layout) -> bool {
        self.code.layout = layout;
        if layout.inline || !layout.script {
            return false;
        }
        let mut is_new_line = self.code.broke && self.at > start;
        while !self.at_end() && (!is_new_line || self.code.line_indent > layout.indent) {
            self.at = self.line_end(self.at);
            self.skip_space();
            (is_new_line, self.stopped) = (true, false);
        }
        !self.at_end() && self.code.line_indent == layout.indent
    }
}
