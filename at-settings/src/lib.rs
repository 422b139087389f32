//! A project's settings: `[package.metadata.at]` in `Cargo.toml`, or the same keys in `at.toml`.
//!
//! The macros and the tools read them. Nothing here is stable.

mod table;

use std::path::{Path, PathBuf};
use std::{fs, io};

use at_core::diagnostic::{Diagnostic, ErrorKind};
use at_core::source::Source;

const MANIFEST: &str = "Cargo.toml";
const OWN_FILE: &str = "at.toml";

/// What the user's own types mean in a compiled template.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Types {
    Serde,
    Rust,
}

impl Types {
    pub const NAMES: [&str; 2] = ["rust", "serde"];

    pub fn named(name: &str) -> Option<Types> {
        match name {
            "rust" => Some(Types::Rust),
            "serde" => Some(Types::Serde),
            _ => None,
        }
    }
}

/// Paths are as written, and start from [`Settings::folder`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Settings {
    pub folder: PathBuf,
    /// The file that has the settings, or would have them.
    pub file: PathBuf,
    pub root: Option<PathBuf>,
    pub types: Option<Types>,
    /// `lf`, `crlf` or `keep`.
    pub newline: Option<String>,
    pub locales: Option<PathBuf>,
    pub follow_links: bool,
    pub allow: Vec<String>,
    pub deny_warnings: bool,
    pub commands: Vec<String>,
    pub data: Option<PathBuf>,
}

impl Settings {
    /// The settings of the project in `folder`; the defaults if it has none.
    pub fn of(folder: &Path) -> Result<Settings, Diagnostic> {
        let defaults = |file| Settings {
            folder: folder.to_owned(),
            file: folder.join(file),
            ..Settings::default()
        };
        let (mut of_crate, mut of_folder) = (defaults(MANIFEST), defaults(OWN_FILE));
        let in_manifest = match source(&of_crate.file)? {
            // Most manifests need not be parsed.
            Some(manifest) if manifest.text().contains("metadata") => {
                table::read(&manifest, &["package", "metadata", "at"], &mut of_crate)?
            }
            _ => false,
        };
        match source(&of_folder.file)? {
            None => Ok(of_crate),
            Some(own) if in_manifest => {
                let message = format!("`{MANIFEST}` beside this file has settings for At too");
                Err(own.error(0..0, message).hint("keep them in `[package.metadata.at]` alone"))
            }
            Some(own) => table::read(&own, &[], &mut of_folder).map(|_| of_folder),
        }
    }

    /// The settings of the nearest project that holds `path`, a file or folder.
    pub fn around(path: &Path) -> Result<Option<Settings>, Diagnostic> {
        let path = std::path::absolute(path)?;
        let is_project =
            |folder: &&Path| [MANIFEST, OWN_FILE].iter().any(|file| folder.join(file).is_file());
        path.ancestors().find(is_project).map(Settings::of).transpose()
    }

    /// The folder of the templates, as errors show it. Beside `at.toml` it is that file's own.
    pub fn shown_root(&self) -> &Path {
        let is_bare = self.file.ends_with(OWN_FILE) && !self.folder.join("templates").is_dir();
        self.root.as_deref().unwrap_or(Path::new(if is_bare { "" } else { "templates" }))
    }

    pub fn root_folder(&self) -> PathBuf {
        self.folder.join(self.shown_root())
    }
}

fn source(file: &Path) -> Result<Option<Source>, Diagnostic> {
    let shown = file.display().to_string();
    match fs::read(file) {
        Ok(bytes) => Source::decode(shown, bytes).map(Some).map_err(|error| error.first().clone()),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(None),
        Err(error) => {
            Err(Diagnostic::new(ErrorKind::Io, format!("cannot read `{shown}`: {error}")))
        }
    }
}
