//! Finding the files of some kinds under a folder.

use std::collections::{HashSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use at_template::{Diagnostic, ErrorKind};

use crate::input;

/// The files that have one of these extensions, but for hidden ones, sorted. A link to a folder is
/// followed unless that folder has been searched, so none is found twice and a circle ends.
pub fn files(root: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>, Diagnostic> {
    let (mut files, mut seen) = (Vec::new(), HashSet::new());
    let mut folders = VecDeque::from([root.to_owned()]);
    while let Some(folder) = folders.pop_front() {
        let unreadable = |error| input::unreadable(&folder, &error);
        if !seen.insert(folder.canonicalize().map_err(unreadable)?) {
            continue;
        }
        let entries = fs::read_dir(&folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
        let mut entries = entries.map_err(unreadable)?;
        entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
        entries.sort_by_key(fs::DirEntry::file_name);
        for entry in entries {
            let path = entry.path();
            let extension = path.extension().unwrap_or_default();
            if entry.file_type()?.is_dir() {
                folders.push_front(path);
            } else if path.is_dir() {
                // Links come last, so that a folder is known by its own name if it has one here.
                folders.push_back(path);
            } else if extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
                && path.is_file()
            {
                files.push(path.strip_prefix(".").unwrap_or(&path).to_owned());
            }
        }
    }
    files.sort();
    Ok(files)
}

/// The templates under a folder, of which there must be some, or else the one file.
pub fn templates(path: &Path) -> Result<Vec<PathBuf>, Diagnostic> {
    let extensions = at_editor::EXTENSIONS;
    let found = if path.is_dir() { files(path, &extensions)? } else { vec![path.to_owned()] };
    if found.is_empty() {
        let message = format!("there are no templates in `{}`", path.display());
        let hint =
            format!("their names end in .{}; name any other file itself", extensions.join(", ."));
        return Err(Diagnostic::new(ErrorKind::NotFound, message).hint(hint));
    }
    Ok(found)
}
