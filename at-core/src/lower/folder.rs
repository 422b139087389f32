//! Templates from a folder, and nothing from outside it.

use std::path::{Path, PathBuf};
use std::{fs, io};

use super::load::Loader;
use crate::diagnostic::{Diagnostic, ErrorKind, nearest};
use crate::source::Source;

#[derive(Clone, Debug)]
pub struct Folder {
    /// Without links, so that a file's real path can be compared with it.
    root: PathBuf,
    /// With its links, which a deployment may swap.
    given: PathBuf,
    shown: PathBuf,
    follows_links: bool,
}

impl Folder {
    /// Errors show a file as `root` joined with its name.
    pub fn open(root: &Path) -> Result<Folder, Diagnostic> {
        let shown = root.strip_prefix(".").unwrap_or(root).to_owned();
        let root = if root.as_os_str().is_empty() { Path::new(".") } else { root };
        let real = root.canonicalize().and_then(|real| match real.is_dir() {
            true => Ok((real, std::path::absolute(root)?)),
            false => Err(io::ErrorKind::NotADirectory.into()),
        });
        real.map(|(root, given)| Folder { root, given, shown, follows_links: false }).map_err(
            |error| {
                let message =
                    format!("cannot open the template folder `{}`: {error}", root.display());
                Diagnostic::new(ErrorKind::Io, message).caused_by(error)
            },
        )
    }

    /// Shows files in errors as if the root were at `shown`.
    #[must_use]
    pub fn shown_as(self, shown: impl Into<PathBuf>) -> Folder {
        Folder { shown: shown.into(), ..self }
    }

    /// Whether a link may lead out of the folder. A name still may not.
    #[must_use]
    pub fn following_links(self, follows_links: bool) -> Folder {
        Folder { follows_links, ..self }
    }

    fn may_read(&self, real: &Path) -> bool {
        self.follows_links || real.starts_with(&self.root)
    }

    /// Where the template with this name is, if it exists.
    pub fn path(&self, name: &str) -> PathBuf {
        self.root.join(name)
    }

    /// `within` has the real path of the folder `prefix` and of those above it, since a link may
    /// lead back to one.
    fn list(
        &self,
        prefix: &str,
        within: &mut Vec<PathBuf>,
        names: &mut Vec<String>,
    ) -> Result<(), Diagnostic> {
        let unreadable = |error: io::Error| {
            let message = format!("cannot read `{}`: {error}", self.shown.join(prefix).display());
            Diagnostic::new(ErrorKind::Io, message).caused_by(error)
        };
        for entry in fs::read_dir(self.path(prefix)).map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            let name = entry.file_name().into_string().ok().filter(|name| !name.starts_with('.'));
            let real = entry.path().canonicalize().ok().filter(|real| self.may_read(real));
            let (Some(name), Some(real)) = (name, real) else { continue };
            if real.is_file() {
                names.push(format!("{prefix}{name}"));
            } else if real.is_dir() && !within.contains(&real) {
                within.push(real);
                self.list(&format!("{prefix}{name}/"), within, names)?;
                within.pop();
            }
        }
        Ok(())
    }

    fn not_found(&self, name: &str) -> Diagnostic {
        let error = Diagnostic::new(ErrorKind::NotFound, format!("there is no template `{name}`"));
        let (folder, file) = name.split_at(name.rfind('/').map_or(0, |slash| slash + 1));
        let inside = self.path(folder).canonicalize().ok().filter(|real| self.may_read(real));
        let entries =
            inside.and_then(|real| fs::read_dir(real).ok()).into_iter().flatten().flatten();
        let neighbours: Vec<_> =
            entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
        match nearest(file, neighbours.iter().map(String::as_str)) {
            Some(near) => error.hint(format!("did you mean `{folder}{near}`?")),
            None => error.hint(format!(
                "names start from `{}`; start one with `./` for a file beside this one",
                if self.shown.as_os_str().is_empty() { Path::new(".") } else { &self.shown }
                    .display()
            )),
        }
    }
}

impl Loader for Folder {
    fn as_folder(&self) -> Option<&Folder> {
        Some(self)
    }

    /// Hidden files are left out, and so are links that could not be read.
    fn names(&self) -> Result<Vec<String>, Diagnostic> {
        let mut names = Vec::new();
        self.list("", &mut vec![self.root.clone()], &mut names)?;
        Ok(names)
    }

    fn load_current(&self, name: &str) -> Result<Source, Diagnostic> {
        Folder { root: Folder::open(&self.given)?.root, ..self.clone() }.load(name)
    }

    fn load(&self, name: &str) -> Result<Source, Diagnostic> {
        let shown = self.shown.join(name).display().to_string();
        let unreadable = |error: io::Error| match error.kind() {
            io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => self.not_found(name),
            _ => Diagnostic::new(ErrorKind::Io, format!("cannot read `{shown}`: {error}"))
                .caused_by(error),
        };
        let path = self.path(name).canonicalize().map_err(unreadable)?;
        if !self.may_read(&path) {
            let message = format!("a link leads from `{name}` to a file outside the template root");
            return Err(Diagnostic::new(ErrorKind::Io, message).hint(
                "to read such links, use `--follow-links`, `set_follow_links` or the setting `follow-links`",
            ));
        }
        // A pipe or device would never end.
        if !path.is_file() {
            return Err(Diagnostic::new(ErrorKind::NotFound, format!("`{shown}` is not a file")));
        }
        let bytes = fs::read(path).map_err(unreadable)?;
        Source::decode(shown.as_str(), bytes).map_err(|error| error.first().clone())
    }
}
