//! The catalogues in a folder: `de.po`, or `de/LC_MESSAGES/*.po`.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fs, io};

use super::catalogue::{Catalogue, Locale};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::locale::Tag;

#[derive(Debug)]
pub struct Locales {
    folder: PathBuf,
    shown: PathBuf,
    files: Vec<File>,
    locales: Vec<Locale>,
}

#[derive(Debug, PartialEq)]
struct File {
    locale: String,
    /// Under the folder.
    path: PathBuf,
    bytes: Vec<u8>,
}

impl Locales {
    /// Errors show the files as if the folder were at `shown`.
    pub fn read(folder: &Path, shown: &Path) -> Result<Locales, Diagnostic> {
        let folder = std::path::absolute(folder).map_err(|error| unreadable(shown, error))?;
        Locales::of(files_in(&folder, shown)?, folder, shown.to_owned())
    }

    fn of(files: Vec<File>, folder: PathBuf, shown: PathBuf) -> Result<Locales, Diagnostic> {
        let mut own: Vec<Locale> = Vec::new();
        for File { locale: name, path, bytes } in &files {
            let catalogue =
                Arc::new(Catalogue::read(&shown.join(path).display().to_string(), bytes)?);
            let tag = Tag::new(name);
            match own.iter_mut().find(|locale| locale.tag == tag) {
                Some(locale) => locale.catalogues.push(catalogue),
                None => own.push(Locale { tag, name: name.clone(), catalogues: vec![catalogue] }),
            }
        }
        own.sort_by(|left, right| left.tag.as_str().cmp(right.tag.as_str()));
        let with_fallbacks = |locale: &Locale| {
            let chain = own.iter().rev().filter(|wider| locale.tag.falls_back_to(&wider.tag));
            let catalogues = chain.flat_map(|wider| wider.catalogues.iter().cloned()).collect();
            Locale { catalogues, ..locale.clone() }
        };
        Ok(Locales { folder, shown, files, locales: own.iter().map(with_fallbacks).collect() })
    }

    /// What the folder holds now, if a catalogue has been changed, added or removed.
    pub fn changed(&self) -> Result<Option<Locales>, Diagnostic> {
        let files = files_in(&self.folder, &self.shown)?;
        let is_changed = files != self.files;
        is_changed.then(|| Locales::of(files, self.folder.clone(), self.shown.clone())).transpose()
    }

    /// Sorted by their tags.
    pub fn all(&self) -> &[Locale] {
        &self.locales
    }

    /// The index of the narrowest that a tag falls back to.
    #[inline]
    pub fn best_for(&self, tag: Tag) -> Option<usize> {
        self.locales.iter().rposition(|locale| tag.falls_back_to(&locale.tag))
    }

    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        self.files.iter().map(|file| self.folder.join(&file.path))
    }
}

fn files_in(folder: &Path, shown: &Path) -> Result<Vec<File>, Diagnostic> {
    let names_in = |inner: &Path| {
        let entries =
            fs::read_dir(folder.join(inner)).and_then(Iterator::collect::<Result<Vec<_>, _>>);
        let entries = entries.map_err(|error| unreadable(&shown.join(inner), error))?;
        let names = entries.into_iter().filter_map(|entry| entry.file_name().into_string().ok());
        let mut names: Vec<_> = names.filter(|name| !name.starts_with('.')).collect();
        names.sort();
        Ok::<_, Diagnostic>(names)
    };
    let stem = |name: &str| {
        let (stem, extension) = name.rsplit_once('.')?;
        extension.eq_ignore_ascii_case("po").then(|| stem.to_owned())
    };
    let mut found = Vec::new();
    for name in names_in(Path::new(""))? {
        let messages = Path::new(&name).join("LC_MESSAGES");
        if folder.join(&messages).is_dir() {
            let files = names_in(&messages)?.into_iter().filter(|file| stem(file).is_some());
            found.extend(files.map(|file| (name.clone(), messages.join(file))));
        } else {
            found.extend(stem(&name).map(|locale| (locale, PathBuf::from(&name))));
        }
    }
    // A pipe or device would never end.
    found.retain(|(locale, path)| Tag::new(locale) != Tag::SOURCE && folder.join(path).is_file());
    let read = |(locale, path): (String, PathBuf)| match fs::read(folder.join(&path)) {
        Ok(bytes) => Ok(File { locale, path, bytes }),
        Err(error) => Err(unreadable(&shown.join(path), error)),
    };
    found.into_iter().map(read).collect()
}

fn unreadable(path: &Path, error: io::Error) -> Diagnostic {
    let shown = path.display().to_string();
    let message =
        format!("cannot read the catalogues at `{}`: {error}", shown.trim_end_matches('/'));
    Diagnostic::new(ErrorKind::Io, message)
        .hint("they are files such as `de.po` or `de/LC_MESSAGES/messages.po` in one folder")
        .caused_by(error)
}
