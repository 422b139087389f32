//! The cases in `tests/cases`: files and a command line, with the output or the words of the error.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::{ATX, Outcome, Scratch};

#[derive(Deserialize)]
struct Group {
    file: String,
    command: Vec<String>,
    case: Vec<Case>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Case {
    name: String,
    file: Option<String>,
    template: Option<String>,
    files: BTreeMap<String, String>,
    data: Option<String>,
    encodings: BTreeMap<String, String>,
    args: Option<Vec<String>>,
    stdin: String,
    env: BTreeMap<String, String>,
    output: Option<String>,
    error: Vec<String>,
    /// The names of the warnings, in order. With these, the output need not be given.
    warnings: Vec<String>,
}

fn encode(text: &str, encoding: Option<&str>) -> Vec<u8> {
    match encoding {
        None => text.into(),
        Some("utf-16") => {
            format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
        }
        Some("cp1252") => text.chars().map(|character| u8::try_from(character).unwrap()).collect(),
        Some(other) => panic!("unknown encoding {other}"),
    }
}

fn fault(group: &Group, case: &Case) -> Option<String> {
    let (folder, file) = (Scratch::with(&[]), case.file.as_ref().unwrap_or(&group.file));
    for (name, text) in case.files.iter().chain(case.template.iter().map(|text| (file, text))) {
        folder.write(name, encode(text, case.encodings.get(name).map(String::as_str)));
    }
    let mut command = folder.command(ATX, &["--message-format", "short"]);
    match &case.args {
        Some(args) => command.args(args),
        None => command.args(&group.command).arg(file),
    };
    command.envs(&case.env);
    if let Some(data) = &case.data {
        folder.write("data.json", data);
        command.args(["--data", "data.json"]);
    }
    let outcome = Outcome::of(&mut command, &case.stdin);
    let warnings =
        outcome.errors.split("warning[").skip(1).filter_map(|rest| rest.split(']').next());
    let passed = match &case.output {
        output if !case.warnings.is_empty() => {
            let is_printed = output.as_ref().is_none_or(|output| *output == outcome.output);
            outcome.status == Some(0) && is_printed && warnings.eq(&case.warnings)
        }
        Some(output) => outcome.prints(output),
        None => !case.error.is_empty() && case.error.iter().all(|words| outcome.fails_with(words)),
    };
    (!passed).then(|| format!("{}: {outcome:?}", case.name))
}

fn run(cases: &str) {
    let group: Group = toml::from_str(cases).unwrap();
    let faults: Vec<_> = group.case.iter().filter_map(|case| fault(&group, case)).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
#[cfg(unix)]
fn commands() {
    run(include_str!("../cases/commands.toml"));
}

#[test]
fn configuration() {
    run(include_str!("../cases/config.toml"));
}

#[test]
fn data() {
    run(include_str!("../cases/data.toml"));
}

#[test]
fn input() {
    run(include_str!("../cases/input.toml"));
}

#[test]
fn scripts() {
    run(include_str!("../cases/scripts.toml"));
}

#[test]
fn warnings() {
    run(include_str!("../cases/warnings.toml"));
}
