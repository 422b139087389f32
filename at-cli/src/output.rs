//! Writing results: to standard output, or to files that are replaced whole or not at all.

use std::fs::{self, Permissions};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use at_template::{Diagnostic, Error, ErrorKind};
use tempfile::TempPath;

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
    // A device or a pipe cannot be replaced, and has nothing to keep.
    if fs::metadata(path).is_ok_and(|metadata| !metadata.is_file()) {
        return Ok(fs::write(path, bytes).map_err(|error| unwritable_file(path, &error))?);
    }
    let mut batch = Batch::default();
    batch.add(path, &mut &*bytes, None)?;
    Ok(batch.finish()?)
}

fn unwritable(what: &str, error: &io::Error) -> Diagnostic {
    Diagnostic::new(ErrorKind::Io, format!("cannot write {what}: {error}"))
}

fn unwritable_file(path: &Path, error: &io::Error) -> Diagnostic {
    unwritable(&format!("`{}`", path.display()), error)
}

/// Files that are written beside their places, and moved there once all are written. Dropped
/// before that, it leaves nothing behind.
#[derive(Default)]
pub struct Batch {
    written: Vec<(TempPath, PathBuf)>,
    made_folders: Vec<PathBuf>,
}

impl Batch {
    pub fn make_folder(&mut self, folder: &Path) -> Result<(), Diagnostic> {
        let is_missing = |folder: &&Path| !folder.as_os_str().is_empty() && !folder.is_dir();
        for folder in
            folder.ancestors().take_while(is_missing).collect::<Vec<_>>().into_iter().rev()
        {
            match fs::create_dir(folder) {
                Ok(()) => self.made_folders.push(folder.to_owned()),
                // Another process has just made it, or it ends in `..`.
                Err(_) if folder.is_dir() => {}
                Err(error) => return Err(unwritable_file(folder, &error)),
            }
        }
        Ok(())
    }

    /// A file that exists keeps its permissions; a new one gets `like`, or else the usual ones.
    pub fn add(
        &mut self,
        path: &Path,
        contents: &mut dyn Read,
        like: Option<Permissions>,
    ) -> Result<(), Diagnostic> {
        self.make_folder(input::folder_of(path))?;
        let written = write_beside(path, contents, like);
        self.written.push(written.map_err(|error| unwritable_file(path, &error))?);
        Ok(())
    }

    pub fn finish(mut self) -> Result<(), Diagnostic> {
        for (written, path) in std::mem::take(&mut self.written) {
            written.persist(&path).map_err(|failure| unwritable_file(&path, &failure.error))?;
        }
        self.made_folders.clear();
        Ok(())
    }
}

impl Drop for Batch {
    fn drop(&mut self) {
        self.written.clear();
        // One that is not empty holds what someone else has put there.
        self.made_folders.iter().rev().for_each(|folder| _ = fs::remove_dir(folder));
    }
}

fn write_beside(
    path: &Path,
    contents: &mut dyn Read,
    like: Option<Permissions>,
) -> io::Result<(TempPath, PathBuf)> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return Err(io::Error::other("something that is not a file has that name"));
    }
    let path = behind_links(path)?;
    // Made as any file is, so that a new one gets the usual permissions.
    let mut new = tempfile::Builder::new()
        .prefix(".atx-")
        .make_in(input::folder_of(&path), |path| fs::File::create_new(path))?;
    if let Some(permissions) = existing.map(|metadata| metadata.permissions()).or(like) {
        new.as_file().set_permissions(permissions)?;
    }
    io::copy(contents, new.as_file_mut())?;
    // Some file systems tell of a full disk only now.
    new.as_file().sync_data()?;
    Ok((new.into_temp_path(), path))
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
