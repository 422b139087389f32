//! Running a compiled template into a string, a formatter or a stream.

use std::cell::RefCell;
use std::{fmt, io, mem};

use at_core::diagnostic::Error;
use at_core::escape::Escaping;
use at_core::output::{Buffer, SizeHint};
use at_core::sink::Sink;
use at_core::value::Outcome;

/// How much output a stream lets gather before it is written.
const CHUNK: usize = 32 << 10;

/// The page of a template whose every statement is direct.
pub struct Bare {
    pub buffer: Buffer,
}

pub trait Page {
    fn open(buffer: Buffer, escaping: Escaping) -> Self;
    fn buffer(&mut self) -> &mut Buffer;
    fn flush(&mut self, out: &mut dyn io::Write) -> io::Result<()>;
}

impl Page for Bare {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open(buffer: Buffer, _: Escaping) -> Bare {
        Bare { buffer }
    }

    #[inline]
    fn buffer(&mut self) -> &mut Buffer {
        &mut self.buffer
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn flush(&mut self, out: &mut dyn io::Write) -> io::Result<()> {
        self.buffer.lend(|buffer| {
            let mut sink = Sink::new(mem::take(buffer), Escaping::None);
            let flushed = sink.flush_settled(out);
            *buffer = sink.buffer;
            flushed
        })
    }
}

impl Page for Sink<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn open(buffer: Buffer, escaping: Escaping) -> Self {
        Sink::new(buffer, escaping)
    }

    #[inline]
    fn buffer(&mut self) -> &mut Buffer {
        &mut self.buffer
    }

    fn flush(&mut self, out: &mut dyn io::Write) -> io::Result<()> {
        self.flush_settled(out)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub fn run<P: Page>(
    buffer: &mut Buffer,
    escaping: Escaping,
    body: impl FnOnce(&mut P) -> Outcome<()>,
) -> Outcome<()> {
    let mut page = P::open(mem::take(buffer), escaping);
    let outcome = body(&mut page);
    mem::swap(buffer, page.buffer());
    outcome
}

/// Where output goes before the template has finished.
pub trait Stream {
    fn offer(&self, page: &mut impl Page) -> Outcome<()>;
}

/// Nowhere.
impl Stream for () {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn offer(&self, _: &mut impl Page) -> Outcome<()> {
        Ok(())
    }
}

impl Stream for RefCell<&mut dyn io::Write> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn offer(&self, page: &mut impl Page) -> Outcome<()> {
        if page.buffer().len() >= CHUNK {
            page.flush(*self.borrow_mut())?;
        }
        Ok(())
    }
}

/// What `#[derive(Template)]` implements beside `Template`.
pub trait Compiled {
    fn size_hint() -> &'static SizeHint;
    fn run<S: Stream>(&self, buffer: &mut Buffer, stream: &S) -> Result<(), Error>;
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn sized<E>(hint: &SizeHint, fill: impl FnOnce(&mut Buffer) -> Result<(), E>) -> Result<String, E> {
    let mut buffer = Buffer::with_capacity(hint.get());
    fill(&mut buffer)?;
    hint.learn(buffer.len());
    Ok(buffer.into_string())
}

/// The result of a macro that has no way to return an error.
#[inline]
#[track_caller]
pub fn string(hint: &SizeHint, fill: impl FnOnce(&mut Buffer) -> Outcome<()>) -> String {
    match sized(hint, fill) {
        Ok(text) => text,
        Err(error) => panic!("{error}"),
    }
}

#[inline]
pub fn append_to<T: Compiled>(template: &T, buffer: &mut Buffer) -> Result<(), Error> {
    template.run(buffer, &())
}

#[inline]
pub fn render<T: Compiled>(template: &T) -> Result<String, Error> {
    sized(T::size_hint(), |buffer| append_to(template, buffer))
}

#[inline]
pub fn render_into<T: Compiled>(template: &T, out: &mut String) -> Result<(), Error> {
    let start = out.len();
    out.reserve(T::size_hint().get());
    let mut buffer = Buffer::from_string(mem::take(out));
    let outcome = append_to(template, &mut buffer);
    match outcome {
        Ok(()) => T::size_hint().learn(buffer.len() - start),
        Err(_) => buffer.truncate(start),
    }
    *out = buffer.into_string();
    outcome
}

pub fn write_to<T: Compiled>(template: &T, out: &mut dyn io::Write) -> Result<(), Error> {
    let mut buffer = Buffer::with_capacity(T::size_hint().get().min(2 * CHUNK));
    let stream = RefCell::new(out);
    template.run(&mut buffer, &stream)?;
    Ok(stream.into_inner().write_all(buffer.as_str().as_bytes())?)
}

pub fn display<T: Compiled>(template: &T, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
    formatter.pad(&render(template).map_err(|_| fmt::Error)?)
}

/// Template text, which is the first `len` bytes of `padded`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn text(out: &mut Buffer, padded: &str, len: usize) {
    if len == padded.len() { out.push_str(padded) } else { out.push_padded(padded, len) }
}
