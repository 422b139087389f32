//! What is static about a compiled template, and the places of its errors.

use at_core::diagnostic::{Diagnostic, ErrorKind, Location};
use at_core::escape::Escaping;
use at_core::output::SizeHint;
use at_core::source::Source;

pub struct About {
    pub(crate) size_hint: SizeHint,
    pub(crate) escaping: Escaping,
    pub(crate) crlf: bool,
    /// A line for each site: the number of its file, its line, column and length, and perhaps the
    /// site and the step that lead to it. It is read only to draw an error.
    sites: &'static str,
    /// Each file's name and bytes.
    files: &'static [(&'static str, &'static [u8])],
}

impl About {
    pub const fn new(
        text_len: usize,
        escaping: Escaping,
        sites: &'static str,
        files: &'static [(&'static str, &'static [u8])],
    ) -> About {
        About { size_hint: SizeHint::new(text_len), escaping, crlf: false, sites, files }
    }

    /// Lines of template text end in CRLF.
    pub const fn with_crlf(self) -> About {
        About { crlf: true, ..self }
    }

    /// Gives an error the place of a site, unless it has one.
    pub(crate) fn locate(&self, error: Diagnostic, site: u32) -> Diagnostic {
        let Some((place, mut via)) =
            self.site(site as usize).filter(|_| error.location().is_none())
        else {
            return error;
        };
        let mut error = error.at(place);
        while let Some((site, step)) = via
            && let Some((place, next)) = self.site(site)
        {
            (error, via) = (error.via(step, place), next);
        }
        error
    }

    fn site(&self, site: usize) -> Option<(Location, Option<(usize, &'static str)>)> {
        let mut fields = self.sites.lines().nth(site)?.splitn(6, ' ');
        let mut number = || fields.next()?.parse::<usize>().ok();
        let (name, bytes) = self.files.get(number()?)?;
        let (line, column, len) = (number()?, number()?, number()?);
        let source = Source::decode(*name, bytes.to_vec()).ok()?;
        let text = source.text().split('\n').nth(line - 1)?;
        let start = text.char_indices().nth(column - 1).map_or(text.len(), |(start, _)| start);
        let via = number().map(|site| (site, fields.next().unwrap_or("called from")));
        Some((Location::new(name, line, text, start..start + len), via))
    }
}

#[cold]
pub fn diagnostic(kind: ErrorKind, message: &str, hints: &[&str]) -> Diagnostic {
    hints.iter().fold(Diagnostic::new(kind, message), |error, hint| error.hint(*hint))
}

/// A place that was worked out in the build.
#[cold]
pub fn located(
    file: &str,
    (line, column): (usize, usize),
    text: &str,
    marked: [usize; 2],
) -> Location {
    Location::new(file, line, text, marked[0]..marked[1]).with_column(column)
}
