//! Sending the part of a page that can no longer change.

use std::io;
use std::ops::Range;

use super::Sink;
use crate::output::Buffer;

impl Sink<'_> {
    /// Writes all but the last few bytes out, unless its end may still be taken back.
    pub fn flush_settled(&mut self, out: &mut dyn io::Write) -> io::Result<()> {
        if self.unsealed > 0 || self.capture_start.is_some() || self.sealed_at == self.printed() {
            return Ok(());
        }
        let len = self.passed(self.unsent(self.settled()).end);
        out.write_all(&self.buffer.as_str().as_bytes()[self.sent.min(len)..len])?;
        self.forget(len, self.sent.max(len));
        Ok(())
    }

    /// Writes out what is not sent yet of the page's first `settled` bytes.
    pub fn flush_up_to(&mut self, settled: usize, out: &mut dyn io::Write) -> io::Result<()> {
        out.write_all(self.buffer.as_str()[self.unsent(settled)].as_bytes())?;
        self.forget_up_to(settled);
        Ok(())
    }

    /// The same as a string.
    pub fn take_up_to(&mut self, settled: usize) -> String {
        let part = self.buffer.as_str()[self.unsent(settled)].to_owned();
        self.forget_up_to(settled);
        part
    }

    /// Writes the whole buffer out.
    pub fn flush(&mut self, out: &mut dyn io::Write) -> io::Result<()> {
        self.flush_up_to(self.page_len(), out)
    }

    pub fn into_rest(mut self) -> String {
        self.buffer.remove_start(self.sent.min(self.buffer.len()));
        self.buffer.into_string()
    }

    fn unsent(&self, settled: usize) -> Range<usize> {
        let start = self.sent.min(self.buffer.len());
        start..settled.saturating_sub(self.flushed).max(start)
    }

    fn forget_up_to(&mut self, settled: usize) {
        let end = self.unsent(settled).end;
        self.forget(self.passed(end), end);
    }

    /// How much of the buffer no escaper looks at, if it ends at `end` or later.
    fn passed(&self, end: usize) -> usize {
        self.buffer.as_str().floor_char_boundary(end.saturating_sub(Buffer::LOOKBACK))
    }

    /// Drops the first `len` bytes of the buffer, of which the first `sent` have been sent.
    fn forget(&mut self, len: usize, sent: usize) {
        self.tracking.get_or_insert_default().flushed_column.advance(&self.buffer.as_str()[..len]);
        (self.flushed, self.sent) = (self.flushed + len, sent - len);
        self.buffer.remove_start(len);
    }
}
