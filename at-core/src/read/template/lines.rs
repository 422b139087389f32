//! From the pending characters of a text to its pieces: what braces trim, and what stands alone.

use std::ops::Range;

use super::{Enclosure, FORM_MARK, OpenText, PendingForm};
use crate::read::reader::Reader;
use crate::tree::{Kind, NodeId};

const BLANKS: [char; 2] = [' ', '\t'];

impl<'r> Reader<'r> {
    /// Makes the `Text` that ends here, and takes its part of what is pending away.
    pub(super) fn lay_out(&mut self, open: &OpenText<'r>) -> NodeId {
        let mut pending = std::mem::take(&mut self.texts.pending);
        let end = pending.len();
        let mut start = open.first_pending;
        self.texts.began_on_next_line = false;
        if open.enclosure == Enclosure::Braces
            && memchr::memchr(b'\n', &pending.as_bytes()[start..]).is_some()
        {
            self.texts.began_on_next_line = append_trimmed(&mut pending, start);
            start = end;
        }
        let pieces = self.pieces(&pending[start..], open);
        pending.truncate(open.first_pending);
        self.texts.pending = pending;
        self.texts.forms.truncate(open.first_form);
        self.add(open.start..self.at, Kind::Text(pieces))
    }

    fn pieces(&mut self, mut text: &str, open: &OpenText<'r>) -> Vec<NodeId> {
        let forms = open.first_form..self.texts.forms.len();
        let mut pieces = Vec::with_capacity(forms.len() * 2 + usize::from(!text.is_empty()));
        let mut plain_start = open.start;
        for index in forms {
            let PendingForm { mut node, bytes, lookalikes } = self.texts.forms[index].clone();
            let mark = memchr::memchr_iter(FORM_MARK as u8, text.as_bytes())
                .nth(lookalikes)
                .unwrap_or(text.len());
            let (mut before, mut after) = (&text[..mark], text.get(mark + 1..).unwrap_or(""));
            if self.is_alone_in_source(&bytes) {
                let (above, below) =
                    (before.trim_end_matches(BLANKS), after.trim_start_matches(BLANKS));
                // A line comment may have joined this line to the one above.
                if above.ends_with('\n') || (above.is_empty() && index == open.first_form) {
                    let indent = self.tree.add_word(&before[above.len()..]);
                    let trailing = self.tree.add_word(&after[..after.len() - below.len()]);
                    let span = self.tree[node].span;
                    node = self.tree.add(span, Kind::Alone { indent, trailing, form: node });
                    (before, after) = (above, below);
                }
            }
            self.push_plain(&mut pieces, before, plain_start..bytes.start);
            pieces.push(node);
            (text, plain_start) = (after, bytes.end);
        }
        self.push_plain(&mut pieces, text, plain_start..self.at);
        pieces
    }

    fn is_alone_in_source(&self, form: &Range<usize>) -> bool {
        self.is_line_end(self.after_blanks(form.end))
            && self.is_line_start(self.before_blanks(form.start))
    }

    fn push_plain(&mut self, pieces: &mut Vec<NodeId>, text: &str, bytes: Range<usize>) {
        if !text.is_empty() {
            let word = self.tree.add_word(text);
            pieces.push(self.add(bytes, Kind::Plain(word)));
        }
    }
}

/// Appends a copy of the several lines from `start` on, without a blank first and last line, blanks
/// before line breaks, and the indentation that all lines share. Says if the first line was blank.
fn append_trimmed(pending: &mut String, start: usize) -> bool {
    let text = &pending[start..];
    let after_first = text.trim_start_matches(BLANKS).strip_prefix('\n');
    let first_is_blank = after_first.is_some();
    let mut at = pending.len() - after_first.unwrap_or(text).len();
    let before_last = text.trim_end_matches(BLANKS).strip_suffix('\n');
    let end = start + before_last.unwrap_or(text).len();
    let last_is_blank = before_last.is_some();
    // Text on the opener's line has no indentation, so then none is shared.
    let shared = if first_is_blank && at < end { shared_indent(&pending[at..end]) } else { 0 };
    while at < end {
        let line_break = memchr::memchr(b'\n', &pending.as_bytes()[at..end]);
        let line_end = line_break.map_or(end, |length| at + length);
        let mut line = &pending[at..line_end];
        if line_break.is_some() || last_is_blank {
            line = line.trim_end_matches(BLANKS);
        }
        pending.extend_from_within(at + shared.min(line.len())..at + line.len());
        if line_break.is_some() {
            pending.push('\n');
        }
        at = line_end + 1;
    }
    first_is_blank
}

fn shared_indent(text: &str) -> usize {
    let indents = text.split('\n').filter_map(|line| {
        let content = line.trim_start_matches(BLANKS);
        (!content.is_empty()).then(|| &line.as_bytes()[..line.len() - content.len()])
    });
    let common = indents.reduce(|a, b| &a[..a.iter().zip(b).take_while(|(a, b)| a == b).count()]);
    common.map_or(0, <[u8]>::len)
}
