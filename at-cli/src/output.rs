//! Writing results: to standard output, or to a file that is replaced whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use at_template::{Diagnostic, Error, ErrorKind};

use crate::input;

/// A reader that has left, as `head` does, is no error.
pub fn print(bytes: &[u8]) -> Result<(), Error> {
    let mut out = io::stdout().lock();
    printed(out.write_all(bytes).and_then(|()| out.flush()))
}

pub fn printed(result: io::Result<()>) -> Result<(), Error> {
    match result {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(unwritable("the standard output", &error).into())
        }
        _ => Ok(()),
    }
}

pub fn write(path: Option<&Path>, bytes: &[u8]) -> Result<(), Error> {
    // `/dev/stdout` may lead to a file that the shell has opened to append to.
    let is_file = |path: &&Path| !input::is_standard(path) && *path != "/dev/stdout";
    let Some(path) = path.filter(is_file) else { return print(bytes) };
    replace(path, bytes)
        .map_err(|error| unwritable(&format!("`{}`", path.display()), &error).into())
}

fn unwritable(what: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::new(ErrorKind::Io, format!("cannot write {what}: {error}"))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    // A device or a pipe cannot be replaced, and has nothing to keep.
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return fs::write(path, bytes);
    }
    let path = behind_links(path)?;
    // Made as any file is, so that a new one gets the usual permissions.
    let mut new = tempfile::Builder::new()
        .prefix(".atx-")
        .make_in(input::folder_of(&path), |path| fs::File::create_new(path))?;
    if let Some(metadata) = existing {
        new.as_file().set_permissions(metadata.permissions())?;
    }
    new.as_file_mut().write_all(bytes)?;
    // Some file systems tell of a full disk only now.
    new.as_file().sync_data()?;
    new.persist(path)?;
    Ok(())
}

/// The file that a link leads to, which need not exist yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path = input::folder_of(&path).join(target);
    }
    Err(io::Error::other("its links form a cycle"))
}
