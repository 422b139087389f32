//! Places in a template as static data, for errors while rendering.

use at_core::diagnostic::{Diagnostic, ErrorKind, Location};
use at_core::value::Outcome;

pub struct Spot {
    pub file: &'static str,
    pub line: u32,
    pub column: u32,
    pub source_line: &'static str,
    pub marked: (u16, u16),
    /// The include or call that leads here.
    pub via: Option<(&'static str, &'static Spot)>,
}

impl Spot {
    fn location(&self) -> Location {
        let marked = self.marked.0.into()..self.marked.1.into();
        Location::new(self.file, self.line as usize, self.source_line, marked)
            .with_column(self.column as usize)
    }

    /// Gives an error this place, unless it has one.
    #[cold]
    #[inline(never)]
    pub fn attach(&self, error: Diagnostic) -> Diagnostic {
        if error.location().is_some() {
            return error;
        }
        let steps = std::iter::successors(self.via, |(_, spot)| spot.via);
        steps
            .fold(error.at(self.location()), |error, (step, spot)| error.via(step, spot.location()))
    }
}

#[inline]
pub fn fail(error: Diagnostic) -> Outcome<()> {
    Err(error)
}

#[cold]
pub fn diagnostic(kind: ErrorKind, message: &str, hints: &[&str]) -> Diagnostic {
    hints.iter().fold(Diagnostic::new(kind, message), |error, hint| error.hint(*hint))
}
