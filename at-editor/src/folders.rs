//! Looking through a project's folders.

use std::fs;
use std::path::{Path, PathBuf};

/// A lone script may be in a folder that holds a whole home.
const MOST_ENTRIES: usize = 20_000;

/// The files under a folder that pass a test, but for hidden and built ones.
pub fn files_in(root: &Path, is_wanted: fn(&Path) -> bool) -> Vec<PathBuf> {
    let (mut found, mut folders, mut entries) = (Vec::new(), vec![without_dots(root)], 0);
    while let Some(folder) = folders.pop().filter(|_| entries < MOST_ENTRIES) {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let (path, name) = (entry.path(), entry.file_name());
            entries += 1;
            if name.as_encoded_bytes().starts_with(b".")
                || name == "target"
                || name == "node_modules"
            {
                continue;
            } else if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(path);
            } else if is_wanted(&path) {
                found.push(path);
            }
        }
    }
    found
}

pub fn without_dots(path: &Path) -> PathBuf {
    path.components().fold(PathBuf::new(), |mut plain, part| {
        if part == std::path::Component::ParentDir {
            _ = plain.pop()
        } else {
            plain.push(part)
        }
        plain
    })
}
