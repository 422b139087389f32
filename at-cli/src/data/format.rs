//! Which format a file is in.

use at_template::{Diagnostic, ErrorKind, Source};

use super::{Data, Key, dotenv, json, table, toml, yaml};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Json,
    Yaml,
    Toml,
    Env,
    Csv,
    Tsv,
    JsonLines,
}

impl Format {
    pub const NAMES: [&str; 7] = ["json", "yaml", "toml", "env", "csv", "tsv", "jsonl"];

    /// Takes an extension too.
    pub fn named(name: &str) -> Option<Format> {
        Some(match &*name.to_ascii_lowercase() {
            "json" => Format::Json,
            "yaml" | "yml" => Format::Yaml,
            "toml" => Format::Toml,
            "env" => Format::Env,
            "csv" => Format::Csv,
            "tsv" => Format::Tsv,
            "jsonl" | "ndjson" => Format::JsonLines,
            _ => return None,
        })
    }

    fn read(self, source: &Source) -> Result<Data, Diagnostic> {
        match self {
            Format::Json => json::read(source),
            Format::Yaml => yaml::read(source),
            Format::Toml => toml::read(source),
            Format::Env => dotenv::read(source),
            Format::Csv => table::read(source, &table::SEPARATORS),
            Format::Tsv => table::read(source, b"\t"),
            Format::JsonLines => json::read_lines(source),
        }
    }
}

/// Goes by the source's name, then by `unnamed`, then by how the text starts.
pub(super) fn read(source: &Source, unnamed: Option<Format>) -> Result<Data, Diagnostic> {
    let (file, extension) = file_and_extension(source);
    let by_name = extension.and_then(Format::named);
    if let Some(format) = by_name.or(unnamed).or(file.starts_with(".env.").then_some(Format::Env)) {
        return format.read(source);
    }
    // Broken JSON is often valid YAML, with another meaning.
    let guessed = match source.text().trim_start().chars().next() {
        Some('{') => json::read(source),
        _ if extension.is_some() => return Err(unknown(source)),
        Some('[' | '"') => json::read(source),
        Some(_) => yaml::read(source),
        None => return Err(unknown(source).hint("it is empty")),
    };
    match guessed {
        // Any prose is, to YAML.
        Ok(Data::Key(Key::Text(_))) if !source.text().trim_start().starts_with('"') => {
            Err(unknown(source))
        }
        Err(error) if error.kind() == ErrorKind::Syntax => {
            Err(error.hint("if the data is in another format, name it with `--data-format`"))
        }
        other => other,
    }
}

pub(super) fn is_misnamed_json(source: &Source) -> bool {
    let (file, extension) = file_and_extension(source);
    let named =
        extension.and_then(Format::named).or(file.starts_with(".env.").then_some(Format::Env));
    matches!(named, Some(Format::Env | Format::Csv | Format::Tsv | Format::JsonLines))
        && source.text().trim_start().starts_with('{')
        && json::read(source).is_ok()
}

fn file_and_extension(source: &Source) -> (&str, Option<&str>) {
    let file = source.name().rsplit(['/', '\\']).next().unwrap_or_default();
    (file, file.rsplit_once('.').map(|(_, extension)| extension))
}

fn unknown(source: &Source) -> Diagnostic {
    let message = format!("cannot tell the format of `{}`", source.name());
    let endings = Format::NAMES.join("`, `.");
    Diagnostic::new(ErrorKind::Syntax, message)
        .hint(format!("give `--data-format`, or end its name with one of `.{endings}`"))
}
