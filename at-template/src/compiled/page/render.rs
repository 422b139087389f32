//! Running a compiled template into a string, a formatter, a stream or another page.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::{fmt, io, mem};

use at_core::diagnostic::Error;
use at_core::escape::{Escaper, Escaping};
use at_core::output::Buffer;
use at_core::value::Outcome;

use super::{About, CHUNK, Page};
use crate::Template;
use crate::compiled::Call;
use crate::compiled::values::{print_value, rendered};

/// A template's statements. They give `None` if they stop early, when the page has the error.
type Body<'b> = &'b mut dyn FnMut(&mut Page<'_>) -> Option<()>;

/// The error of a closure that had no value to give back, on its way out through the caller's code.
pub(crate) struct Abandoned(pub Option<Error>);

impl Page<'_> {
    #[inline(always)]
    fn run(&mut self, body: impl FnOnce(&mut Page<'_>) -> Option<()>) {
        if let Err(panic) = catch_unwind(AssertUnwindSafe(|| body(self))) {
            self.after_panic(panic);
        }
    }

    #[cold]
    fn after_panic(&mut self, panic: Box<dyn Any + Send>) {
        let abandoned = panic.downcast::<Abandoned>().unwrap_or_else(|other| resume_unwind(other));
        abandoned.0.into_iter().for_each(|error| self.abort(error));
    }
}

#[inline]
fn run(
    about: &'static About,
    buffer: &mut Buffer,
    stream: Option<&mut dyn io::Write>,
    body: impl FnOnce(&mut Page<'_>) -> Option<()>,
) -> Result<(), Error> {
    let mut page = Page::new(about, mem::take(buffer), stream.map(|stream| stream as _));
    page.run(body);
    mem::swap(buffer, &mut page.sink.buffer);
    page.failure.map_or(Ok(()), Err)
}

/// One copy of this serves all large templates.
#[inline(never)]
pub fn render(about: &'static About, body: Body<'_>) -> Result<String, Error> {
    render_inline(about, body)
}

/// For a small template, whose calls would take as long as its text.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn render_inline(
    about: &'static About,
    body: impl FnOnce(&mut Page<'_>) -> Option<()>,
) -> Result<String, Error> {
    let mut page = Page::new(about, Buffer::with_capacity(about.size_hint.get()), None);
    page.run(body);
    if let Some(error) = page.failure {
        return Err(error);
    }
    about.size_hint.learn(page.sink.buffer.len());
    Ok(mem::take(&mut page.sink.buffer).into_string())
}

/// Runs some statements of a large template, which so stay a function of their own.
#[inline(never)]
pub fn part(statements: impl FnOnce() -> Option<()>) -> Option<()> {
    statements()
}

/// The result of a macro that has no way to return an error.
#[inline]
#[track_caller]
pub fn string(about: &'static About, body: impl FnOnce(&mut Page<'_>) -> Option<()>) -> String {
    match render_inline(about, body) {
        Ok(text) => text,
        Err(error) => panic!("{error}"),
    }
}

/// What the string has already stays with the caller, so that not even a panic can lose it.
pub(crate) fn render_into(
    about: &'static About,
    out: &mut String,
    body: Body<'_>,
) -> Result<(), Error> {
    if !out.is_empty() {
        return render(about, body).map(|text| out.push_str(&text));
    }
    out.reserve(about.size_hint.get());
    let mut buffer = Buffer::from_string(mem::take(out));
    let outcome = run(about, &mut buffer, None, body);
    match outcome {
        Ok(()) => about.size_hint.learn(buffer.len()),
        Err(_) => buffer.truncate(0),
    }
    *out = buffer.into_string();
    outcome
}

pub(crate) fn write_to(
    about: &'static About,
    out: &mut dyn io::Write,
    body: Body<'_>,
) -> Result<(), Error> {
    let mut buffer = Buffer::with_capacity(about.size_hint.get().min(2 * CHUNK));
    run(about, &mut buffer, Some(out), body)?;
    out.write_all(buffer.as_str().as_bytes())?;
    Ok(out.flush()?)
}

#[inline]
pub fn display(template: &impl Template, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
    formatter.pad(&template.render().map_err(|_| fmt::Error)?)
}

/// Prints a template that is a value in another.
pub(crate) fn print_nested<T: Template + ?Sized>(
    template: &T,
    out: &mut Buffer,
    escaper: Escaper,
) -> Outcome<()> {
    let about = template.__about();
    match (about.escaping, escaper) {
        (_, Escaper::None)
        | (Escaping::Html, Escaper::Text)
        | (Escaping::Xml | Escaping::Xhtml, Escaper::XmlText) => {
            let _call = Call::enter()?;
            run(about, out, None, |page| template.__print(page))
                .map_err(|error| error.first().clone())
        }
        _ => print_value(rendered(template)?, out, escaper),
    }
}
