//! Errors and warnings on standard error, in the format that was asked for.

use std::io::{self, Write};

use at_template::{Diagnostic, Error, ErrorKind, Location};
use serde_json::{Value, json};

use crate::args::{Common, MessageFormat};

pub fn error(error: &Error, common: &Common) {
    let text = match common.message_format {
        MessageFormat::Human if common.color.is_on_for(&io::stderr()) => error.to_colored_string(),
        MessageFormat::Human => error.to_string(),
        MessageFormat::Short => without_controls(&error.to_short_string()),
        MessageFormat::Json => {
            error.diagnostics().map(|one| as_json(one).to_string()).collect::<Vec<_>>().join("\n")
        }
    };
    line(&text);
}

/// Shows the warnings that are not allowed. If there are any and they are denied, that is an error.
pub fn warnings(found: impl IntoIterator<Item = Diagnostic>, common: &Common) -> Result<(), Error> {
    let Some(all) = Error::from_diagnostics(found.into_iter().filter(|one| !common.allows(one)))
    else {
        return Ok(());
    };
    error(&all, common);
    if common.message_format == MessageFormat::Human {
        line("");
    }
    if !common.deny_warnings {
        return Ok(());
    }
    let hint = "mend them, or allow one with `@// allow(NAME)` on the line above it";
    Err(Diagnostic::new(ErrorKind::Syntax, "there are warnings, and they are denied")
        .hint(hint)
        .into())
}

/// Tells a person what is going on. Formats for programs hold only errors and warnings.
pub fn progress(text: &str, common: &Common) {
    if common.message_format == MessageFormat::Human {
        line(text);
    }
}

fn line(text: &str) {
    // There is nowhere left to report a failure to.
    let _ = writeln!(io::stderr(), "{text}");
}

/// A message may quote data, which must not steer the terminal.
fn without_controls(text: &str) -> String {
    text.replace(|c: char| c.is_control() && !matches!(c, '\n' | '\t'), "\u{fffd}")
}

fn as_json(diagnostic: &Diagnostic) -> Value {
    let trace = diagnostic.trace().map(|(step, location)| placed(step, Some(location)));
    let mut object = placed(diagnostic.message(), diagnostic.location());
    object["kind"] = format!("{:?}", diagnostic.kind()).to_lowercase().into();
    if let Some(name) = diagnostic.warning() {
        object["warning"] = name.into();
    }
    object["hints"] = diagnostic.hints().collect();
    object["trace"] = trace.collect();
    object
}

fn placed(message: &str, location: Option<&Location>) -> Value {
    json!({
        "message": message,
        "file": location.map(Location::file),
        "line": location.map(Location::line),
        "column": location.map(Location::column),
    })
}
