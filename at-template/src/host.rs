//! What a host's function is given, and what is made of its errors, in both engines.

use std::error::Error as StdError;
use std::fmt::Display;

use at_core::escape::Escaping;
use at_core::output::Buffer;
use at_core::sink::Sink;
use at_core::value::{Outcome, Val};

use crate::{Diagnostic, Error, ErrorKind, Html};

/// The argument for an `Html` parameter: rendered, with its data escaped.
pub fn html_argument(value: &Val<'_>) -> Outcome<Html> {
    let mut sink = Sink::new(Buffer::default(), Escaping::Html);
    sink.write(value)?;
    Ok(Html::trusted(sink.buffer.into_string()))
}

/// Says which argument, counted from 1, a conversion's error is about.
#[cold]
pub fn wrong_argument(command: &str, number: usize, error: Diagnostic) -> Diagnostic {
    about(format_args!("argument {number} of `{command}`"), error)
}

/// Says that a conversion's error is about the named arguments.
#[cold]
pub fn wrong_names(command: &str, error: Diagnostic) -> Diagnostic {
    about(format_args!("the named arguments of `{command}`"), error)
}

fn about(subject: impl Display, error: Diagnostic) -> Diagnostic {
    if error.kind() != ErrorKind::Value {
        return error;
    }
    let message = format!("{subject}: {}", error.message());
    error.hints().fold(Diagnostic::new(ErrorKind::Value, message), Diagnostic::hint)
}

/// A function's error, kept as the source.
#[cold]
pub fn caused(command: &str, error: Box<dyn StdError + Send + Sync>) -> Diagnostic {
    ours(&*error).unwrap_or_else(|| failure(command, &error).caused_by(error))
}

/// An error of At's own, as from a template that the function renders, keeps its kind and place.
pub fn ours(error: &(dyn StdError + 'static)) -> Option<Diagnostic> {
    error.downcast_ref::<Error>().map(Error::first).or(error.downcast_ref()).cloned()
}

/// A function's error, of which only the message can be kept.
#[cold]
pub fn failure(command: &str, error: &dyn Display) -> Diagnostic {
    Diagnostic::new(ErrorKind::Command, format!("`{command}` failed: {error}"))
}
