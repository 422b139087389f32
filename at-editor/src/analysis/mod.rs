//! The answers to an editor's questions, in paths and bytes. Nothing here knows the protocol.
//!
//! Only the names that each file names and the Rust items are kept. All else is worked out for each
//! question from the few files that bear on it, so its cost does not grow with the project.

mod builtins;
mod completion;
mod findings;
mod highlight;
mod hover;
mod navigation;
mod outline;
mod project;
mod rename;
mod signature;
mod view;

use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};

use at_core::diagnostic::{Diagnostic, Location};
use at_core::source::Source;
pub use completion::{Completion, CompletionKind};
pub use findings::{Edit, Finding, needs_context};
pub use highlight::Highlight;
pub use outline::{Symbol, SymbolKind};
use project::Project;
pub use signature::Signature;
use view::Document;

use crate::shapes::Shape;

/// What the program around the analysis brings.
pub struct Host {
    /// The commands that every template has.
    pub commands: Vec<String>,
    /// Reads the file of the `data` setting.
    pub read_sample: fn(&Path) -> Result<Shape, Diagnostic>,
}

/// Some bytes of a file. The source's name is the file's path.
#[derive(Clone, Debug)]
pub struct Place {
    pub source: Source,
    pub bytes: Range<usize>,
}

/// The files that are open, and the projects that they are in.
pub struct Workspace {
    host: Host,
    open: HashMap<PathBuf, Source>,
    projects: Vec<Project>,
}

impl Workspace {
    pub fn new(host: Host) -> Workspace {
        Workspace { host, open: HashMap::new(), projects: Vec::new() }
    }

    /// Gives a file the text that it has in the editor. The path is absolute.
    pub fn edit(&mut self, path: &Path, text: &str) {
        let is_new = self
            .open
            .insert(path.to_owned(), Source::new(path.display().to_string(), text))
            .is_none();
        if is_new {
            let (settings, root) = project::around(path);
            if self.projects.iter().all(|project| project.root != root) {
                self.projects.push(Project::new(settings, root, &self.host, &self.open));
            }
        }
        self.projects.iter_mut().for_each(|project| project.note_edit(path, &self.open));
    }

    /// Goes back to the file's text on disk.
    pub fn close(&mut self, path: &Path) {
        self.open.remove(path);
        self.projects.iter_mut().for_each(|project| project.note_edit(path, &self.open));
    }

    /// Takes in what has changed on disk: templates, Rust, settings and sample data.
    pub fn refresh(&mut self) {
        self.projects.iter_mut().for_each(|project| project.refresh(&self.host, &self.open));
    }

    /// The text of an open file, whose lines end in `\n`. Offsets count its bytes.
    pub fn source(&self, path: &Path) -> Option<&Source> {
        self.open.get(path)
    }

    pub fn open_paths(&self) -> impl Iterator<Item = &Path> {
        self.open.keys().map(PathBuf::as_path)
    }

    /// The open files whose findings may differ after an edit of this one.
    pub fn affected_by(&self, path: &Path) -> Vec<&Path> {
        let Some(edited) = self.document(path) else { return self.open_paths().collect() };
        let project = edited.project;
        let named = project.named_from(&edited.name);
        let is_related = |other: &&Path| {
            project.name_of(other).is_some_and(|other| {
                named.contains(&other) || project.named_from(&other).contains(&edited.name)
            })
        };
        self.open_paths().filter(is_related).collect()
    }

    /// The package that compiles templates of the project that a file is in, if there is one.
    pub fn package_of(&self, path: &Path) -> Option<&Path> {
        let project = self.document(path)?.project;
        project.package.as_deref().filter(|_| project.rust.has_templates())
    }

    fn document(&self, path: &Path) -> Option<Document<'_>> {
        let source = self.open.get(path)?.clone();
        let named =
            self.projects.iter().filter_map(|project| Some((project, project.name_of(path)?)));
        let (project, name) = named.min_by_key(|(_, name)| name.len())?;
        Some(Document::new(self, project, name, source))
    }
}

impl Place {
    pub fn path(&self) -> &Path {
        Path::new(self.source.name())
    }

    /// The bytes that a location marks in the source that it was made from.
    pub fn of(source: &Source, location: &Location) -> Place {
        let mut lines = source.text().split_inclusive('\n');
        let line_start: usize =
            lines.by_ref().take(location.line().saturating_sub(1)).map(str::len).sum();
        let before = lines
            .next()
            .unwrap_or_default()
            .trim_end_matches('\n')
            .chars()
            .take(location.column().saturating_sub(1));
        let start = line_start + before.map(char::len_utf8).sum::<usize>();
        Place {
            source: source.clone(),
            bytes: start..source.text().floor_char_boundary(start + location.marked().len()),
        }
    }
}
