//! Reading the files that the command line names.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use at_template::{Diagnostic, Error, ErrorKind, Source};

/// A bound for what never ends, such as `/dev/zero`.
const LARGEST_FILE: u64 = 512 << 20;

pub fn is_standard(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The name that errors show.
pub fn name(path: &Path) -> String {
    if is_standard(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// Reads a file, or standard input for `-`, and decodes it.
pub fn read(path: &Path) -> Result<Source, Error> {
    Source::decode(name(path), read_bytes(path)?)
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    let mut bytes = Vec::new();
    let read = match is_standard(path) {
        true => io::stdin().take(LARGEST_FILE).read_to_end(&mut bytes),
        false => File::open(path).and_then(|file| {
            bytes.reserve_exact(file.metadata()?.len().min(LARGEST_FILE) as usize);
            file.take(LARGEST_FILE).read_to_end(&mut bytes)
        }),
    };
    if read.map_err(|error| unreadable(path, &error))? as u64 == LARGEST_FILE {
        let message = format!("`{}` is over the memory limit of 512 MiB for a file", name(path));
        return Err(Diagnostic::new(ErrorKind::Limit, message));
    }
    Ok(bytes)
}

pub fn unreadable(path: &Path, error: &io::Error) -> Diagnostic {
    let diagnostic =
        Diagnostic::new(ErrorKind::Io, format!("cannot read `{}`: {error}", name(path)));
    match nearest_file(path).filter(|_| error.kind() == io::ErrorKind::NotFound) {
        Some(near) => {
            diagnostic.hint(format!("did you mean `{}`?", path.with_file_name(near).display()))
        }
        None => diagnostic,
    }
}

fn nearest_file(path: &Path) -> Option<String> {
    let entries = folder_of(path).read_dir().ok()?.flatten();
    let names: Vec<_> = entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
    let wanted = path.file_name()?.to_str()?;
    at_core::diagnostic::nearest(wanted, names.iter().map(String::as_str)).map(str::to_owned)
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Every value, or every error.
pub fn all<T>(results: impl IntoIterator<Item = Result<T, Error>>) -> Result<Vec<T>, Error> {
    let (mut values, mut diagnostics) = (Vec::new(), Vec::new());
    for result in results {
        match result {
            Ok(value) => values.push(value),
            Err(error) => diagnostics.extend(error.diagnostics().cloned()),
        }
    }
    Error::from_diagnostics(diagnostics).map_or(Ok(values), Err)
}

/// Both values, or the errors of both.
pub fn both<A, B>(first: Result<A, Error>, second: Result<B, Error>) -> Result<(A, B), Error> {
    if let (Err(first), Err(second)) = (&first, &second) {
        all::<()>([Err(first.clone()), Err(second.clone())])?;
    }
    Ok((first?, second?))
}
