//! Finding the files that a document names. An engine reads them, so they are confined to the root
//! as templates are.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use at_template::{Budget, Diagnostic, Engine, Error, ErrorKind, Source};

use crate::read::shown;

/// What asking the file system costs.
const STEPS_PER_LOOKUP: usize = 4000;

#[derive(Clone)]
pub struct File {
    pub source: Source,
    /// Where the paths that it names start, under the root: empty, or ending in `/`.
    pub folder: String,
}

pub struct Files {
    root: Option<PathBuf>,
    read: HashMap<String, Source>,
}

impl File {
    /// Reads the document itself, wherever it is. From outside the root, its paths start at the root.
    pub fn open(path: &Path, root: &Path, budget: &mut Budget) -> Result<File, Error> {
        let name = path.strip_prefix(".").unwrap_or(path).display().to_string();
        let unreadable = |error: std::io::Error| {
            Diagnostic::new(ErrorKind::Io, format!("cannot read `{name}`: {error}"))
                .caused_by(error)
        };
        let size = fs::metadata(path).map_err(unreadable)?.len();
        budget.hold(usize::try_from(size).unwrap_or(usize::MAX))?;
        let source = Source::decode(&name, fs::read(path).map_err(unreadable)?)?;
        Ok(File { source, folder: folder_under(root, path).unwrap_or_default() })
    }
}

fn folder_under(root: &Path, file: &Path) -> Option<String> {
    let real = |path: &Path| Path::new(".").join(path).canonicalize().ok();
    let folder = real(file.parent()?)?;
    folder
        .strip_prefix(real(root)?)
        .ok()?
        .iter()
        .map(|part| Some(format!("{}/", part.to_str()?)))
        .collect()
}

impl Files {
    pub fn new(root: Option<PathBuf>) -> Files {
        Files { root, read: HashMap::new() }
    }

    pub fn find(&mut self, name: &str, from: &File, budget: &mut Budget) -> Result<File, Error> {
        let Some(root) = &self.root else {
            let message =
                format!("cannot read `{}`: this document has no root folder", shown(name));
            let error = Diagnostic::new(ErrorKind::NotFound, message);
            return Err(error.hint("a host allows files with `Typesetter::root`").into());
        };
        let path =
            if name.starts_with('/') { name.to_owned() } else { format!("{}{name}", from.folder) };
        budget.spend(path.len())?;
        let folder = path[..path.rfind('/').map_or(0, |slash| slash + 1)].to_owned();
        if let Some(source) = self.read.get(&path) {
            return Ok(File { source: source.clone(), folder });
        }
        budget.spend(STEPS_PER_LOOKUP)?;
        let source = Engine::from_dir(root)?.source(&path).map_err(|error| match error.kind() {
            ErrorKind::NotFound => {
                Diagnostic::new(ErrorKind::NotFound, format!("there is no file `{}`", shown(name)))
                    .hint("a path starts from the folder of the file that names it")
                    .into()
            }
            _ => error,
        })?;
        budget.hold(path.len() + source.text().len())?;
        self.read.insert(path, source.clone());
        Ok(File { source, folder })
    }
}
