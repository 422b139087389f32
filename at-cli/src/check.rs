//! `atx check`: every error that needs no data, in every template under some paths.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use at_template::{Diagnostic, Error, ErrorKind, Rest, Value};

use crate::args::{CheckArgs, Common};
use crate::changes::Used;
use crate::templates::{self, Main, Templates};
use crate::{input, locales, output};

pub const EXTENSIONS: [&str; 11] =
    ["at", "ats", "fbld", "vex", "html", "htm", "xhtml", "xml", "svg", "rss", "atom"];

pub fn check(args: &CheckArgs, common: &Common) -> Result<(), Error> {
    // Each error, with the file that was being checked.
    let mut found: Vec<(PathBuf, Error)> = Vec::new();
    let (named, mut checked_files) = (Used::default(), Vec::new());
    for path in &args.paths {
        let (mut files, mut root) = (Vec::new(), templates::root(args.root.as_ref(), Some(path)));
        if path.is_dir() {
            root = args.root.as_ref().unwrap_or(path).clone();
            found.extend(
                search(path, &EXTENSIONS, &mut files)
                    .err()
                    .map(|error| (path.clone(), error.into())),
            );
        } else {
            files.push(path.clone());
        }
        if files.is_empty() {
            let message = format!("there are no templates in `{}`", path.display());
            let hint = format!(
                "their names end in .{}; name any other file itself",
                EXTENSIONS.join(", .")
            );
            found.push((
                path.clone(),
                Diagnostic::new(ErrorKind::NotFound, message).hint(hint).into(),
            ));
        }
        checked_files.extend(files.iter().filter(|file| !input::is_standard(file)).cloned());
        for file in files {
            let checked = Templates::open(&root, common, Some(&named))
                .and_then(|templates| check_file(&file, templates, &args.commands));
            found.extend(checked.err().map(|error| (file, error)));
        }
    }
    if let Some(folder) = &args.locales {
        output::print(locales::summary(folder, &checked_files)?.as_bytes())?;
    }
    Error::from_diagnostics(worth_showing(&found, &named)).map_or(Ok(()), Err)
}

pub fn search(
    folder: &Path,
    extensions: &[&str],
    files: &mut Vec<PathBuf>,
) -> Result<(), Diagnostic> {
    let entries = fs::read_dir(folder).and_then(Iterator::collect::<Result<Vec<_>, _>>);
    let mut entries = entries.map_err(|error| input::unreadable(folder, &error))?;
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.sort_by_key(fs::DirEntry::file_name);
    for entry in entries {
        let path = entry.path();
        let extension = path.extension().unwrap_or_default();
        // A link to a folder is not followed, since it may lead in a circle.
        if entry.file_type()?.is_dir() {
            search(&path, extensions, files)?;
        } else if extensions.iter().any(|known| extension.eq_ignore_ascii_case(known))
            && path.is_file()
        {
            files.push(path.strip_prefix(".").unwrap_or(&path).to_owned());
        }
    }
    Ok(())
}

fn check_file(file: &Path, templates: Templates, commands: &[String]) -> Result<(), Error> {
    let path = Some(file).filter(|path| !input::is_standard(path));
    let main = Main { source: input::read(file)?, path, notation: None, escaping: None };
    let (mut engine, name) = templates.with_main(main);
    for command in commands {
        // `NAME=PROGRAM` works too, so that the options of `atx run` can be used as they are.
        engine.add_command(command.split('=').next().unwrap_or_default(), |_: Rest<Value>| ());
    }
    engine.check(&name)
}

/// Each error once, though several files include it. A file that another names has been checked
/// there, with the names and in the place that it really has, so it may lack those on its own.
fn worth_showing(found: &[(PathBuf, Error)], named: &Used) -> Vec<Diagnostic> {
    let named: HashSet<_> = named.paths().iter().flat_map(|path| path.canonicalize()).collect();
    let (mut seen, mut shown) = (HashSet::new(), Vec::new());
    for (file, error) in found {
        let is_part = file.canonicalize().is_ok_and(|real| named.contains(&real));
        for diagnostic in error.diagnostics() {
            let place = diagnostic.location().map(ToString::to_string);
            let needs_context =
                matches!(diagnostic.kind(), ErrorKind::Undefined | ErrorKind::Escaping);
            if !(is_part && needs_context) && seen.insert((place, diagnostic.message())) {
                shown.push(diagnostic.clone());
            }
        }
    }
    shown
}
