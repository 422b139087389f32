//! The page that a compiled template prints to.
//!
//! Printing, testing and reading a field do not return their errors: the page keeps the first, and
//! they go on with none. That leaves most statements without a path for errors. Whatever calls Rust
//! or repeats asks first whether the page has failed, so nothing after an error can be observed.

mod about;
mod render;

use std::io;

use at_core::diagnostic::{Diagnostic, Error};
use at_core::output::Buffer;
use at_core::sink::Sink;
use at_core::value::{Outcome, Val};

pub use about::{About, diagnostic, located};
pub(crate) use render::{Abandoned, print_nested, render_into, write_to};
pub use render::{display, part, render, render_inline, string};

/// How much output a stream lets gather before it is written.
const CHUNK: usize = 32 << 10;

pub struct Page<'p> {
    pub sink: Sink<'static>,
    about: &'static About,
    failure: Option<Error>,
    stream: Option<&'p mut dyn io::Write>,
    /// It has a failure or a stream, so the end of each pass has something to do.
    interrupts: bool,
}

impl<'p> Page<'p> {
    #[inline]
    pub(crate) fn new(
        about: &'static About,
        buffer: Buffer,
        stream: Option<&'p mut dyn io::Write>,
    ) -> Page<'p> {
        let (mut sink, interrupts) = (Sink::new(buffer, about.escaping), stream.is_some());
        sink.set_crlf(about.crlf);
        Page { sink, about, failure: None, stream, interrupts }
    }

    pub(crate) fn take_failure(&mut self) -> Option<Error> {
        self.failure.take()
    }

    /// Keeps an error, unless there is an earlier one.
    #[cold]
    #[inline(never)]
    pub fn fail(&mut self, error: Diagnostic, site: u32) {
        if self.failure.is_none() {
            self.abort(self.about.locate(error, site).into());
        }
    }

    /// The same, for an error that has its place.
    #[cold]
    pub fn abort(&mut self, error: Error) {
        self.failure.get_or_insert(error);
        self.interrupts = true;
    }

    #[inline]
    pub(crate) fn or_default<T: Default>(&mut self, outcome: Outcome<T>, site: u32) -> T {
        ok(outcome, self, site).unwrap_or_default()
    }

    /// `None` if the page has failed.
    #[inline]
    pub fn check(&self) -> Option<()> {
        self.failure.is_none().then_some(())
    }

    /// Ends a pass of a loop, where a stream takes what has been printed.
    #[inline]
    pub fn pass(&mut self) -> Option<()> {
        if self.interrupts { self.interrupt() } else { Some(()) }
    }

    #[cold]
    #[inline(never)]
    fn interrupt(&mut self) -> Option<()> {
        self.check()?;
        if let Some(stream) = self.stream.as_mut().filter(|_| self.sink.buffer.len() >= CHUNK)
            && let Err(error) = self.sink.flush_settled(stream)
        {
            self.abort(error.into());
        }
        self.check()
    }

    #[inline(never)]
    pub fn text(&mut self, text: &str) {
        self.sink.buffer.push_str(text);
    }

    /// Prints the first `len` bytes of `padded`, in place.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn padded_text(&mut self, padded: &str, len: usize) {
        let buffer = &mut self.sink.buffer;
        if len == padded.len() { buffer.push_str(padded) } else { buffer.push_padded(padded, len) }
    }

    #[inline(never)]
    pub fn tracked_text(&mut self, text: &'static str) {
        self.sink.text(text).unwrap_or_else(|error| self.abort(error.into()));
    }

    #[inline(never)]
    pub fn tracked_indent(&mut self, indent: &'static str) {
        self.sink.indent(indent).unwrap_or_else(|error| self.abort(error.into()));
    }
}

/// The value, or `None` once the page has the error.
#[inline]
pub fn ok<T>(outcome: Outcome<T>, page: &mut Page<'_>, site: u32) -> Option<T> {
    match outcome {
        Ok(value) => Some(value),
        Err(error) => {
            page.fail(error, site);
            None
        }
    }
}

/// Prints through the sink a value that may not live as long as an open capture.
#[inline(never)]
pub fn track(value: Val<'_>, page: &mut Page<'_>, site: u32) {
    let printed = match page.sink.is_capturing() {
        true => value.to_static().and_then(|value| page.sink.print(value)),
        false => page.sink.write(&value),
    };
    page.or_default(printed, site);
}

/// Prints through the sink a value that borrows nothing.
#[inline(never)]
pub fn track_lasting(value: Val<'static>, page: &mut Page<'_>, site: u32) {
    let printed = page.sink.print(value);
    page.or_default(printed, site);
}
