//! Copying the runs of text that need no escaping.

use crate::output::Buffer;

/// The bytes that an escaper leaves as they are.
pub(super) struct Unescaped([bool; 256]);

impl Unescaped {
    /// ASCII letters and digits, and `others`.
    pub const fn new(others: &[u8]) -> Unescaped {
        let (mut kept, mut index) = ([false; 256], 0);
        while index < kept.len() {
            kept[index] = (index as u8).is_ascii_alphanumeric();
            index += 1;
        }
        index = 0;
        while index < others.len() {
            kept[others[index] as usize] = true;
            index += 1;
        }
        Unescaped(kept)
    }

    /// Looks at eight bytes for each branch, since runs in URLs are long.
    #[inline(always)]
    pub fn first_other(&self, text: &[u8]) -> Option<usize> {
        let keeps = |&byte: &u8| self.0[usize::from(byte)];
        let keeps_all = |eight: &&[u8; 8]| eight.iter().fold(true, |all, byte| all & keeps(byte));
        let kept = text.as_chunks().0.iter().take_while(keeps_all).count() * 8;
        text[kept..].iter().position(|byte| !keeps(byte)).map(|at| kept + at)
    }

    /// Copies the runs of kept bytes. `other` gets the text from any other character on, and says
    /// how many bytes of it have been dealt with.
    #[inline(always)]
    pub fn encode(
        &self,
        mut text: &str,
        out: &mut Buffer,
        other: impl Fn(&str, &mut Buffer) -> usize,
    ) {
        while let Some(at) = self.first_other(text.as_bytes()) {
            let (run, rest) = text.split_at(at);
            out.push_str(run);
            text = &rest[other(rest, out)..];
        }
        out.push_str(text);
    }
}
