//! The cases in `cases/`: what a source becomes, what that prints, and what is said of it.

use at_convert::Options;
use at_template::Value;
use serde::Deserialize;

use crate::{convert, dialect, engine_of, results};

#[derive(Deserialize)]
struct Cases {
    case: Vec<Case>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Case {
    name: String,
    from: Option<String>,
    file: Option<String>,
    #[serde(default)]
    flags: Vec<String>,
    source: String,
    #[serde(default)]
    files: toml::Table,
    result: Option<String>,
    data: Option<String>,
    output: Option<String>,
    /// A part of the error that the render fails with.
    error: Option<String>,
    /// The start of each, in the short format.
    #[serde(default)]
    warnings: Vec<String>,
    #[serde(default)]
    commands: Vec<String>,
}

impl Case {
    fn options(&self) -> Options {
        let mut options = Options::new(dialect(self.from.as_deref().unwrap_or("jinja")));
        for flag in &self.flags {
            match flag.as_str() {
                "trim" => {
                    (options.trim_blocks, options.lstrip_blocks, options.keep_trailing_newline) =
                        (true, true, true)
                }
                "tidy" => options.tidy = true,
                "strict" => options.strict_undefined = true,
                "no-autoescape" => options.autoescape = false,
                "suppress" => options.suppress_whitespace = true,
                other => panic!("there is no flag `{other}`"),
            }
        }
        options
    }

    fn mistake(&self) -> Option<String> {
        let mut files =
            vec![(self.file.clone().unwrap_or("main.j2".to_owned()), self.source.clone())];
        files.extend(
            self.files.iter().map(|(name, text)| (name.clone(), text.as_str().unwrap().to_owned())),
        );
        let conversion = convert(&files, &self.options());
        let data: Value = serde_json::from_str(self.data.as_deref().unwrap_or("{}")).unwrap();
        let printed = engine_of(&conversion)
            .render(&conversion.files[0].name, data)
            .map_err(|error| error.to_string());
        let warnings: Vec<_> = (conversion.warnings.iter())
            .map(|found| {
                format!(
                    "{}: {}: {}",
                    found.location().unwrap(),
                    found.warning().unwrap(),
                    found.message()
                )
            })
            .collect();
        let commands: Vec<_> = conversion
            .commands
            .iter()
            .map(|command| format!("{} {}", command.kind, command.name))
            .collect();
        let holds = [
            self.result.is_some() || self.output.is_some() || self.error.is_some(),
            self.result.as_ref().is_none_or(|result| *result == conversion.files[0].text),
            self.output.as_ref().is_none_or(|output| printed.as_ref() == Ok(output)),
            self.error
                .as_ref()
                .is_none_or(|part| printed.as_ref().is_err_and(|error| error.contains(part))),
            warnings.len() == self.warnings.len()
                && warnings
                    .iter()
                    .zip(&self.warnings)
                    .all(|(found, start)| found.starts_with(start)),
            conversion.files.iter().all(|file| file.is_whole)
                != warnings.iter().any(|found| found.contains("not-converted")),
            commands == self.commands,
        ];
        holds.contains(&false).then(|| {
            format!(
                "=== {} {holds:?}\n{}{printed:?}\n{warnings:?}\n{commands:?}",
                self.name,
                results(&conversion)
            )
        })
    }
}

#[test]
fn every_case_holds() {
    let texts = [
        include_str!("cases/layout.toml"),
        include_str!("cases/meaning.toml"),
        include_str!("cases/files.toml"),
        include_str!("cases/pages.toml"),
        include_str!("cases/left.toml"),
        include_str!("cases/rust.toml"),
    ];
    let cases = texts.iter().flat_map(|text| toml::from_str::<Cases>(text).unwrap().case);
    let mistakes: Vec<_> = cases.filter_map(|case| case.mistake()).collect();
    assert!(mistakes.is_empty(), "{}", mistakes.join("\n"));
}
