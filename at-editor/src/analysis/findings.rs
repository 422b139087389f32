//! The errors and warnings of an open file, with their fixes.

use std::collections::HashSet;
use std::path::Path;

use at_core::diagnostic::{Diagnostic, ErrorKind};
use at_core::lower::{Commands, Options, Unknown, lower};
use at_core::source::Source;
use at_core::warn::warnings_of;

use super::view::Document;
use super::{Place, Workspace};

/// A layout may be in thousands of pages, and an edit must stay quick.
const MOST_PAGES: usize = 2;

#[derive(Clone, Debug)]
pub struct Finding {
    /// In the file that was asked about. The diagnostic's own place may be in one that it names.
    pub place: Place,
    pub diagnostic: Diagnostic,
    pub is_error: bool,
}

#[derive(Clone, Debug)]
pub struct Edit {
    pub place: Place,
    pub text: String,
}

/// Whether something that is found in a file on its own may not hold where another file names it.
pub fn needs_context(found: &Diagnostic) -> bool {
    matches!(found.kind(), ErrorKind::Undefined | ErrorKind::Escaping)
        || matches!(found.warning(), Some("plain-at" | "unbalanced-html" | "unescaped" | "unused"))
}

impl Edit {
    /// The edit that gives a source a new text, and leaves the lines at both ends that are the same.
    pub fn between(source: &Source, new: &str) -> Edit {
        let same = |(old, new): (&str, &str)| (old == new).then_some(old.len());
        let start: usize = source
            .text()
            .split_inclusive('\n')
            .zip(new.split_inclusive('\n'))
            .map_while(same)
            .sum();
        let (old, new) = (&source.text()[start..], &new[start..]);
        let end: usize = old
            .split_inclusive('\n')
            .rev()
            .zip(new.split_inclusive('\n').rev())
            .map_while(same)
            .sum();
        let place = Place { source: source.clone(), bytes: start..start + old.len() - end };
        Edit { place, text: new[..new.len() - end].to_owned() }
    }
}

impl Workspace {
    /// What `atx check` says of an open file: on its own, and in the first pages that have it in them.
    pub fn findings(&self, path: &Path) -> Vec<Finding> {
        let Some(document) = self.document(path) else { return Vec::new() };
        let (project, name) = (document.project, &*document.name);
        let pages = project.pages_with(name, MOST_PAGES);
        let mut found = document.diagnostics(name, pages.first().unwrap_or(&name));
        if !pages.contains(&name) && !pages.is_empty() {
            found.retain(|one| !needs_context(one));
        }
        for page in pages.iter().filter(|page| **page != name) {
            let is_here = |one: &Diagnostic| {
                one.location().is_some_and(|place| place.file() == document.source.name())
            };
            found.extend(document.diagnostics(page, page).into_iter().filter(is_here));
        }
        found.extend(project.trouble.clone());
        let mut seen = HashSet::new();
        found.retain(|one| {
            let is_allowed =
                project.settings.allow.iter().any(|allowed| one.warning() == Some(allowed));
            !is_allowed
                && seen.insert((one.location().map(ToString::to_string), one.message().to_owned()))
        });
        found.into_iter().filter_map(|diagnostic| document.finding(diagnostic)).collect()
    }
}

impl Document<'_> {
    /// Those of the template `entry`, if it is rendered as `page` is.
    fn diagnostics(&self, entry: &str, page: &str) -> Vec<Diagnostic> {
        let deriving = self.project.rust.deriving(page);
        let unknown = if deriving.is_some() { Unknown::Host } else { Unknown::Error };
        let lowered = lower(entry, &Options { unknown, ..self.options() });
        let mut found: Vec<_> =
            lowered.err().iter().flat_map(|error| error.diagnostics().cloned()).collect();
        let Some(view) = self.view_from(entry, page) else { return found };
        if found.is_empty() && !deriving.is_some_and(|deriving| deriving.is_partial) {
            let is_command = |name: &str| self.shape(name).is_some();
            found.extend(view.shapes.lacking(&view.survey, view.rust, &is_command));
        }
        found.extend(warnings_of(&view.survey));
        found
    }

    /// An error in another file shows where this one names that; a warning shows only in its own.
    fn finding(&self, diagnostic: Diagnostic) -> Option<Finding> {
        let steps = diagnostic.trace().map(|(_, location)| location);
        let here = diagnostic
            .location()
            .into_iter()
            .chain(steps)
            .find(|location| location.file() == self.source.name());
        let place = match here {
            Some(location) => Place::of(&self.source, location),
            None if diagnostic.warning().is_some() => return None,
            None => self.place(0..0),
        };
        let is_error = diagnostic.warning().is_none() || self.project.settings.deny_warnings;
        Some(Finding { place, diagnostic, is_error })
    }
}

impl Finding {
    /// Each edit that would settle it, with its title.
    pub fn fixes(&self) -> Vec<(String, Edit)> {
        let (Place { source, bytes }, mut fixes) = (&self.place, Vec::new());
        let edit = |bytes, text| Edit { place: Place { source: source.clone(), bytes }, text };
        for fix in self.diagnostic.fixes() {
            if source.text()[bytes.start..].starts_with(&fix.old) {
                let title = format!("Change `{}` to `{}`", fix.old, fix.new);
                fixes
                    .push((title, edit(bytes.start..bytes.start + fix.old.len(), fix.new.clone())));
            }
        }
        if let Some(name) = self.diagnostic.warning() {
            let start = source.text()[..bytes.start].rfind('\n').map_or(0, |at| at + 1);
            let line = &source.text()[start..];
            let indent = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
            // With its `@`, it is a comment in code too.
            let comment = format!("{indent}@// allow({name})\n");
            fixes.push((format!("Allow `{name}` on this line"), edit(start..start, comment)));
        }
        fixes
    }
}
