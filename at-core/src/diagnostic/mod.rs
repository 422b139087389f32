//! Errors and warnings as plain data. `draw` turns them into text at the edge.

mod draw;
mod location;
mod page;
mod spelling;
mod suggest;
mod warning;
#[cfg(any(feature = "axum", feature = "actix-web"))]
mod web;

use std::sync::Arc;
use std::{fmt, io};

pub use location::Location;
pub use spelling::spelling_of;
pub use suggest::nearest;
pub use warning::{Fix, WARNINGS, warning};

/// How many independent errors are worth showing at once.
pub const MOST_ERRORS: usize = 25;

/// What went wrong, broadly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A source is malformed, or uses a form wrongly.
    Syntax,
    /// No template or block has that name.
    NotFound,
    /// No value, field, index or command has that name.
    Undefined,
    /// An operation cannot take this value: a wrong type, an overflow, a division by zero.
    Value,
    /// Data is printed in a place in the page where it cannot be made safe.
    Escaping,
    /// The template called `error`.
    Raised,
    /// A host command failed.
    Command,
    /// The step, depth or memory limit was reached.
    Limit,
    /// The host cancelled the run.
    Cancelled,
    /// Reading or writing failed.
    Io,
}

/// One error or warning: a message, its place, hints, and the calls and includes that led there.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    kind: ErrorKind,
    message: String,
    location: Option<Location>,
    hints: Vec<String>,
    trace: Vec<(String, Location)>,
    cause: Option<Arc<dyn std::error::Error + Send + Sync>>,
    unevaluated: Option<u32>,
    warning: Option<&'static str>,
    fixes: Vec<Fix>,
}

impl Diagnostic {
    /// An error with no place yet.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Diagnostic {
        Diagnostic(Box::new(Details {
            kind,
            message: message.into(),
            location: None,
            hints: Vec::new(),
            trace: Vec::new(),
            cause: None,
            unevaluated: None,
            warning: None,
            fixes: Vec::new(),
        }))
    }

    /// Sets the place, unless there is one already.
    #[must_use]
    pub fn at(mut self, location: Location) -> Diagnostic {
        self.0.location.get_or_insert(location);
        self
    }

    /// Adds a way out.
    #[must_use]
    pub fn hint(mut self, hint: impl Into<String>) -> Diagnostic {
        self.0.hints.push(hint.into());
        self
    }

    /// Adds "did you mean" with the candidate nearest to `name`, if one is near enough.
    #[must_use]
    pub fn suggesting<'c>(self, name: &str, candidates: impl IntoIterator<Item = &'c str>) -> Self {
        match nearest(name, candidates) {
            Some(near) => self.hint(format!("did you mean `{near}`?")).with_fix(name, near),
            None => self,
        }
    }

    /// Adds a step to the chain that led here, innermost first, such as "included from".
    #[must_use]
    pub fn via(mut self, step: impl Into<String>, location: Location) -> Diagnostic {
        self.0.trace.push((step.into(), location));
        self
    }

    /// Keeps the error behind this one, for [`std::error::Error::source`].
    #[must_use]
    pub fn caused_by(mut self, cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        self.0.cause = Some(Arc::from(cause.into()));
        self
    }

    /// What went wrong, broadly.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The message, without place or hints.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The place, if the error is in a source.
    pub fn location(&self) -> Option<&Location> {
        self.0.location.as_ref()
    }

    /// The ways out.
    pub fn hints(&self) -> impl Iterator<Item = &str> {
        self.0.hints.iter().map(String::as_str)
    }

    /// The calls and includes that led here, innermost first.
    pub fn trace(&self) -> impl Iterator<Item = (&str, &Location)> {
        self.0.trace.iter().map(|(step, location)| (step.as_str(), location))
    }
}

/// An error about a value. The engine that meets it adds the place.
#[cold]
pub fn value_error(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(ErrorKind::Value, message)
}

/// For a name that is not defined: the way out, if it was meant to start a path.
pub fn path_hint(name: &Location) -> Option<String> {
    let (line, marked) = (name.source_line(), name.marked());
    let is_in_path = |letter: char| letter.is_alphanumeric() || matches!(letter, '_' | ':');
    let rest = line[marked.end..].strip_prefix("::")?;
    let end = marked.end + 2 + rest.find(|letter| !is_in_path(letter)).unwrap_or(rest.len());
    let arguments = if line[end..].starts_with('(') { "(...)" } else { "" };
    Some(format!("a path needs parentheses: write `@({}{arguments})`", &line[marked.start..end]))
}

/// An unevaluated command was reached. Only the evaluator can turn its node into a name and place.
#[cold]
pub fn unevaluated(node: u32) -> Diagnostic {
    let mut diagnostic = Diagnostic::new(ErrorKind::Undefined, "a command is not defined");
    diagnostic.0.unevaluated = Some(node);
    diagnostic
}

/// The node behind an error from [`unevaluated`].
pub fn unevaluated_node(diagnostic: &Diagnostic) -> Option<u32> {
    diagnostic.0.unevaluated
}

/// One or more independent [`Diagnostic`]s. It displays as rustc draws its errors.
#[derive(Clone)]
pub struct Error {
    first: Diagnostic,
    more: Vec<Diagnostic>,
}

impl Error {
    /// Gathers diagnostics into one error, or `None` if there are none.
    pub fn from_diagnostics(diagnostics: impl IntoIterator<Item = Diagnostic>) -> Option<Error> {
        let mut diagnostics = diagnostics.into_iter();
        Some(Error { first: diagnostics.next()?, more: diagnostics.collect() })
    }

    /// Every diagnostic, in the order found. There is at least one.
    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        std::iter::once(&self.first).chain(&self.more)
    }

    /// The first diagnostic.
    pub fn first(&self) -> &Diagnostic {
        &self.first
    }

    /// The kind of the first diagnostic.
    pub fn kind(&self) -> ErrorKind {
        self.first.kind()
    }

    /// `FILE:LINE:COLUMN: error: MESSAGE`, with each hint and each step on a line of its own.
    pub fn to_short_string(&self) -> String {
        self.diagnostics().map(draw::short).collect::<Vec<_>>().join("\n")
    }

    /// What `Display` shows, in terminal colours.
    pub fn to_colored_string(&self) -> String {
        self.drawn(true)
    }

    fn drawn(&self, colored: bool) -> String {
        let drawn = self.diagnostics().map(|diagnostic| draw::human(diagnostic, colored));
        drawn.collect::<Vec<_>>().join("\n\n")
    }
}

impl From<Diagnostic> for Error {
    fn from(first: Diagnostic) -> Error {
        Error { first, more: Vec::new() }
    }
}

impl From<io::Error> for Diagnostic {
    fn from(error: io::Error) -> Diagnostic {
        Diagnostic::new(ErrorKind::Io, error.to_string()).caused_by(error)
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Error {
        Diagnostic::from(error).into()
    }
}

impl From<fmt::Error> for Error {
    fn from(error: fmt::Error) -> Error {
        Diagnostic::new(ErrorKind::Io, "the output refused the text").caused_by(error).into()
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&draw::human(self, false))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.drawn(false))
    }
}

// `unwrap` and `fn main() -> Result` show this, and people need to read both.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "\n{self}")
    }
}

impl std::error::Error for Diagnostic {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.cause.as_deref().map(|cause| cause as _)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.first.source()
    }
}
