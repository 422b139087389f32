//! rustc's errors about compiled templates, at the templates' own lines and columns.
//!
//! An error that the macros find has its place in its message. For one that rustc finds, the
//! generated code is inside a macro that is named after the place.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use at_core::diagnostic::{Diagnostic, ErrorKind, Location};
use at_core::source::Source;
use at_settings::Settings;
use serde_json::Value;

use crate::analysis::Place;
use crate::folders::{files_in, without_dots};

/// Makes the macros name each column, and not only each line, which would slow every build.
const EXACT_PLACES: &str = "AT_EXACT_PLACES";

/// A file, a line and a column.
type Position = (PathBuf, usize, usize);

#[derive(Default)]
pub struct Checked {
    pub in_templates: Vec<Diagnostic>,
    /// The errors that are in no template file.
    pub elsewhere: Vec<Diagnostic>,
}

/// Runs `cargo check` on all targets of the package in a folder, whose path is absolute.
/// `shown` gives the name that errors show for a template's path.
///
/// # Errors
/// If cargo cannot be run, or fails before rustc says anything.
pub fn check(package: &Path, shown: &dyn Fn(&Path) -> String) -> Result<Checked, Diagnostic> {
    let settings = Settings::of(package)?;
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.args(["check", "--quiet", "--all-targets", "--message-format=json"]).current_dir(package);
    let failure = |reason: &str| {
        Diagnostic::new(ErrorKind::Io, format!("`cargo check` failed: {}", reason.trim()))
    };
    let output = cargo
        .env(EXACT_PLACES, "1")
        .stdin(Stdio::null())
        .output()
        .map_err(|error| failure(&error.to_string()))?;
    let checked = read_messages(&String::from_utf8_lossy(&output.stdout), &settings, shown);
    if !output.status.success() && checked.in_templates.is_empty() && checked.elsewhere.is_empty() {
        return Err(failure(&String::from_utf8_lossy(&output.stderr)));
    }
    Ok(checked)
}

fn read_messages(lines: &str, settings: &Settings, shown: &dyn Fn(&Path) -> String) -> Checked {
    let (mut checked, mut seen) = (Checked::default(), HashSet::new());
    let files = files_in(&settings.root_folder(), crate::is_template);
    for line in lines.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok()) {
        let message = &line["message"];
        // A library and its tests are compiled apart, and have the same errors.
        if message["level"] != "error"
            || message["spans"][0].is_null()
            || !seen.insert(message["rendered"].to_string())
        {
            continue;
        }
        let is_own = line["manifest_path"]
            .as_str()
            .and_then(|path| Path::new(path).parent()?.canonicalize().ok())
            == settings.folder.canonicalize().ok();
        let text = message["message"].as_str().unwrap_or_default();
        let error = Diagnostic::new(ErrorKind::Value, text.lines().next().unwrap_or_default());
        let error = hints(message).into_iter().fold(error, Diagnostic::hint);
        let place = drawn_place(text, settings)
            .or_else(|| expansion_place(message, &files))
            .filter(|_| is_own);
        match place.and_then(|place| locate(place, shown)) {
            Some(location) => checked.in_templates.push(error.at(location)),
            None => {
                checked.elsewhere.push(rust_place(message).into_iter().fold(error, Diagnostic::at))
            }
        }
    }
    checked
}

fn primary(message: &Value) -> Option<&Value> {
    message["spans"].as_array()?.iter().find(|span| span["is_primary"] == true)
}

/// Those that speak of the template, and not of the code that was made of it.
fn hints(message: &Value) -> Vec<String> {
    let drawn = message["message"]
        .as_str()
        .into_iter()
        .flat_map(str::lines)
        .filter_map(|line| line.trim().strip_prefix("= help: "));
    let label = primary(message)
        .and_then(|span| span["label"].as_str())
        .filter(|label| label.starts_with("expected"));
    let children = message["children"]
        .as_array()
        .into_iter()
        .flatten()
        .filter(|child| child["spans"][0].is_null());
    let notes = children.filter_map(|child| child["message"].as_str()).filter(|note| {
        !note.contains('\n') && !note.contains("at_template::") && !note.contains("__")
    });
    drawn.chain(label).chain(notes).map(str::to_owned).collect()
}

/// The place in a message that the macros drew.
fn drawn_place(message: &str, settings: &Settings) -> Option<Position> {
    let mut parts =
        message.lines().find_map(|line| line.trim().strip_prefix("--> "))?.rsplitn(3, ':');
    let (column, line) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
    Some((without_dots(&settings.folder.join(parts.next()?)), line, column))
}

/// The place that the innermost macro of that kind around an error is named after.
fn expansion_place(message: &Value, files: &[PathBuf]) -> Option<Position> {
    let spans = primary(message).into_iter().chain(message["spans"].as_array()?);
    let mut expansions = spans.flat_map(|span| {
        std::iter::successors(Some(&span["expansion"]), |inner| {
            Some(&inner["span"]["expansion"]).filter(|outer| !outer.is_null())
        })
    });
    expansions.find_map(|expansion| {
        let (file, place) = expansion["macro_decl_name"]
            .as_str()?
            .trim_end_matches('!')
            .rsplit_once("_at_line_")?;
        let (line, column) = place.split_once("_column_").unwrap_or((place, "1"));
        let plain = |text: &str| text.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let wanted = format!("_{}", plain(file).trim_start_matches('_'));
        let fitting = files.iter().filter(|path| plain(&path.to_string_lossy()).ends_with(&wanted));
        Some((
            fitting.min_by_key(|path| path.as_os_str().len())?.clone(),
            line.parse().ok()?,
            column.parse().ok()?,
        ))
    })
}

/// The name that starts at a line and column of a file.
fn locate((path, line, column): Position, shown: &dyn Fn(&Path) -> String) -> Option<Location> {
    let source = Source::decode(shown(&path), std::fs::read(path).ok()?).ok()?;
    let start =
        Place::of(&source, &Location::new("", line, "", 0..0).with_column(column)).bytes.start;
    let rest = &source.text()[start..];
    let length = rest.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(rest.len());
    Some(source.locate(start..start + length.max(1)))
}

fn rust_place(message: &Value) -> Option<Location> {
    let span = primary(message)?;
    let (line, number) = (span["text"][0]["text"].as_str()?, |value: &Value| {
        value.as_u64().map(|number| number as usize)
    });
    let offset = |key| {
        Some(
            line.chars()
                .take(number(&span["text"][0][key])?.saturating_sub(1))
                .map(char::len_utf8)
                .sum(),
        )
    };
    Some(Location::new(
        span["file_name"].as_str()?,
        number(&span["line_start"])?,
        line,
        offset("highlight_start")?..offset("highlight_end")?,
    ))
}
