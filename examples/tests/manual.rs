//! Runs the templates and scripts in the README and `docs/`. Their Rust runs as doctests.
//!
//! An example is one or more ```` ```at NAME ```` blocks, of which the last is run; then perhaps
//! ```` ```json data ````; then ```` ```text output ````, or ```` ```text error ```` with lines that the error
//! must contain, or ```` ```text warning ```` with all of its warnings. An example with an output has none.

use std::fs;
use std::path::{Path, PathBuf};

use at_template::{Engine, Error, Source};

#[derive(Default)]
struct Example {
    files: Vec<(String, String)>,
    data: serde_json::Value,
}

impl Example {
    /// What it prints, and its warnings.
    fn run(self) -> (Result<String, Error>, String) {
        let main = self.files.last().expect("an output follows no template").0.clone();
        let mut engine = Engine::new();
        at_typeset::install(&mut engine);
        engine.set_loader(move |name| {
            Ok(self
                .files
                .iter()
                .rfind(|file| file.0 == name)
                .map(|(_, text)| Source::new(name, text)))
        });
        let warnings = Error::from_diagnostics(engine.warnings(&main).unwrap());
        (
            engine.render(&main, &self.data),
            warnings.map(|all| all.to_short_string() + "\n").unwrap_or_default(),
        )
    }
}

fn project() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(project().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"))
        .chain([project().join("README.md")])
        .collect()
}

/// Each fenced block's line, the words after its fence, and its text.
fn blocks(page: &str) -> Vec<(usize, Vec<&str>, String)> {
    let mut lines = page.lines().enumerate();
    let mut blocks = Vec::new();
    while let Some((index, info)) =
        lines.find_map(|(index, line)| Some((index, line.strip_prefix("```")?)))
    {
        let body = lines.by_ref().take_while(|(_, line)| *line != "```");
        blocks.push((
            index + 1,
            info.split_whitespace().collect(),
            body.flat_map(|(_, line)| [line, "\n"]).collect(),
        ));
    }
    blocks
}

#[test]
fn every_example_does_what_its_page_says() {
    let (mut ran, mut faults) = (0, Vec::new());
    for path in pages() {
        let (page, mut example) = (fs::read_to_string(&path).unwrap(), Example::default());
        for (line, info, text) in blocks(&page) {
            match info[..] {
                ["at"] => example.files.push(("main.at".into(), text)),
                ["at", name] => example.files.push((name.into(), text)),
                ["json", "data"] => example.data = serde_json::from_str(&text).unwrap(),
                ["text", kind @ ("output" | "error" | "warning")] => {
                    ran += 1;
                    let (outcome, warnings) = std::mem::take(&mut example).run();
                    match (kind, outcome) {
                        ("warning", _) if warnings == text => {}
                        ("output" | "warning", _) if kind == "warning" || !warnings.is_empty() => {
                            faults.push(format!("{}:{line}:\n{warnings}", path.display()));
                        }
                        // A fenced block cannot show whether its last line ends.
                        ("output", Ok(output))
                            if output == text || output.clone() + "\n" == text => {}
                        ("error", Err(error))
                            if text.lines().all(|part| {
                                format!("{error}{}", error.to_short_string()).contains(part)
                            }) => {}
                        (_, outcome) => faults.push(format!(
                            "{}:{line}:\n{}",
                            path.display(),
                            outcome.unwrap_or_else(|error| error.to_string())
                        )),
                    }
                }
                _ => {}
            }
        }
        assert!(example.files.is_empty(), "{}: the last example shows no output", path.display());
    }
    assert!(faults.is_empty(), "{}", faults.join("\n\n"));
    let shown = |path| fs::read_to_string(path).unwrap().matches("```text output").count();
    assert!(ran >= pages().into_iter().map(shown).sum::<usize>().max(1), "only {ran} examples ran");
}

#[test]
fn every_link_to_a_file_leads_to_one() {
    for path in pages() {
        let page = fs::read_to_string(&path).unwrap();
        let prose = page.split('`').step_by(2).collect::<String>();
        let targets = prose.split("](").skip(1).filter_map(|rest| rest.split([')', '#']).next());
        for target in targets.filter(|target| !target.contains("://")) {
            assert!(path.with_file_name(target).exists(), "{}: {target}", path.display());
        }
    }
}

#[test]
fn the_readmes_page_renders() {
    let folder = project().join("examples/templates/league");
    let data: serde_json::Value =
        serde_json::from_slice(&fs::read(folder.join("data.json")).unwrap()).unwrap();
    let page = Engine::from_dir(folder).unwrap().render("page.html.at", data).unwrap();
    let winner = "      <li>\n        <a href=\"/teams/north-pier?from=news%20%26%20results\">North Pier</a>\n        \
        44 points\n        <span class=\"badge gold\">Champion</span>\n      </li>\n";
    assert!(
        page.contains(winner)
            && page.contains("&lt;Gulls&gt;")
            && page.contains("\\u003cGulls\\u003e"),
        "{page}"
    );
}
