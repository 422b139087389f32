//! The warnings that only the command line of `atx render` can give.

use std::path::Path;

use at_core::diagnostic::warning;
use at_core::escape::Escaping;
use at_core::lower::{Target, escaping_of};
use at_template::{Diagnostic, Engine, Source};

use crate::data;

/// A data file among the templates. One that is alone is a template with nothing to fill in.
pub fn data_as_templates(files: &[Source]) -> Vec<Diagnostic> {
    let extension = |file: &Source| {
        Path::new(file.name()).extension().map(|extension| extension.to_ascii_lowercase())
    };
    let is_data = |file: &&Source| {
        extension(file).is_some_and(|extension| {
            ["json", "yaml", "yml", "toml"].iter().any(|known| extension == *known)
        }) && files.iter().any(|other| extension(other) != extension(file))
            && data::read(file, None).is_ok()
    };
    let warn = |file: &Source| {
        let message = format!("`{}` is read as a template here, and not as data", file.name());
        warning("other-syntax", message)
            .hint(format!("write `--data {}`", file.name()))
            .at(file.locate(0..0))
    };
    files.iter().filter(is_data).map(warn).collect()
}

/// A page that is made by a template that prints data and does not escape it.
pub fn unescaped_page(engine: &Engine, name: &str, output: &Path) -> Option<Diagnostic> {
    let page = output.file_name()?.to_string_lossy();
    let survey = escaping_of(&page).is_markup().then(|| engine.survey(name).ok())??;
    let first = survey
        .uses
        .iter()
        .find(|found| found.target == Target::Data)
        .filter(|_| survey.program.escaping == Escaping::None)?;
    let warning =
        warning("unescaped", format!("this data is not escaped, and is written to `{page}`"))
            .hint("the template's name decides: put `.html` or `.xml` in it, or give `--escape`");
    let is_allowed = at_core::warn::is_allowed(&survey, first.span.start, "unescaped");
    (!is_allowed).then(|| warning.at(survey.program.sources.locate(first.span)))
}
