//! The line end of template text.
//!
//! Text is changed only as it goes to the page, here if it is direct and else by the sink. So a
//! template computes the same with any line end.

use crate::program::{ChildMut, Program, Route, Stmt};
use crate::source::{Source, Sources, with_crlf};

/// How the lines of template text end. Data is never changed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Newline {
    /// `\n`.
    #[default]
    Lf,
    /// `\r\n`.
    Crlf,
    /// As the first line of the template that is rendered ends.
    Keep,
}

impl Newline {
    #[doc(hidden)]
    pub const NAMES: [&str; 3] = ["lf", "crlf", "keep"];

    #[doc(hidden)]
    pub fn named(name: &str) -> Option<Newline> {
        let index = Newline::NAMES.iter().position(|&known| known == name)?;
        Some([Newline::Lf, Newline::Crlf, Newline::Keep][index])
    }

    /// A template of one line leaves it to the files that it names.
    pub(super) fn is_crlf(self, sources: &Sources) -> bool {
        self == Newline::Crlf
            || (self == Newline::Keep && sources.iter().find_map(Source::had_crlf) == Some(true))
    }
}

pub(super) fn end_direct_lines_in_crlf(program: &mut Program) {
    let bodies = program.functions.iter_mut().map(|function| &mut function.body);
    bodies.chain([&mut program.main]).for_each(|body| body.children_mut(&mut convert));
}

/// No value holds direct text.
fn convert(child: ChildMut<'_>) {
    let ChildMut::Stmts(stmts) = child else { return };
    for stmt in stmts {
        match stmt {
            Stmt::Text(text, Route::Direct) => *text = with_crlf(text),
            other => other.children_mut(&mut convert),
        }
    }
}
