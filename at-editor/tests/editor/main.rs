//! The formatter, the analysis and the server, on projects in folders of their own.

mod analysis;
mod findings;
mod format;
mod rust_types;
mod server;

use std::fs;
use std::path::{Path, PathBuf};

use at_core::diagnostic::Diagnostic;
use at_editor::Shape;
use at_editor::analysis::{Edit, Host, Place, Workspace};

/// Marks the place that is asked about.
const CURSOR: char = '‸';

struct Project {
    folder: tempfile::TempDir,
    workspace: Workspace,
}

fn read_sample(path: &Path) -> Result<Shape, Diagnostic> {
    let value: serde_json::Value = serde_json::from_slice(&fs::read(path)?).unwrap();
    Ok(Shape::of_sample(&at_core::value::owned_from_serialize(&value)?))
}

fn host() -> Host {
    Host { commands: Vec::new(), read_sample }
}

impl Project {
    fn with(files: &[(&str, &str)]) -> Project {
        let folder = tempfile::Builder::new().prefix("at é ").tempdir().unwrap();
        let project = Project { folder, workspace: Workspace::new(host()) };
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    /// Gives a file unsaved text, and returns its path and the offset of its cursor.
    fn open(&mut self, name: &str, text: &str) -> (PathBuf, usize) {
        self.workspace.edit(&self.path(name), &text.replace(CURSOR, ""));
        (self.path(name), text.find(CURSOR).unwrap_or(0))
    }

    fn labels(&mut self, name: &str, text: &str) -> Vec<String> {
        let (path, at) = self.open(name, text);
        let found = self.workspace.completions(&path, at).map(|(_, found)| found);
        found.into_iter().flatten().map(|completion| completion.label).collect()
    }

    fn hover(&mut self, name: &str, text: &str) -> String {
        let (path, at) = self.open(name, text);
        self.workspace.hover(&path, at).map(|(_, text)| text).unwrap_or_default()
    }

    fn definition(&mut self, name: &str, text: &str) -> String {
        let (path, at) = self.open(name, text);
        self.workspace.definition(&path, at).map(|place| self.show(&place)).unwrap_or_default()
    }

    /// As `FILE:LINE:COLUMN TEXT`.
    fn show(&self, place: &Place) -> String {
        let location = place.source.locate(place.bytes.clone());
        let name = place
            .path()
            .strip_prefix(self.folder.path())
            .unwrap()
            .display()
            .to_string()
            .replace('\\', "/");
        format!(
            "{name}:{}:{} {}",
            location.line(),
            location.column(),
            &place.source.text()[place.bytes.clone()]
        )
    }
}

/// The text of the first edit's file after all of them.
fn applied(edits: &[&Edit]) -> String {
    let mut text = edits[0].place.source.text().to_owned();
    edits.iter().rev().for_each(|edit| text.replace_range(edit.place.bytes.clone(), &edit.text));
    text
}
