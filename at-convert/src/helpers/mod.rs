//! The script that stands in for the filters and methods that At has no builtin for.

use std::collections::BTreeSet;

use crate::project::has_word;
use crate::write::quoted;

/// Each function is one paragraph.
const SCRIPTS: [&str; 5] = [
    include_str!("python.ats"),
    include_str!("jinja.ats"),
    include_str!("ansible.ats"),
    include_str!("yaml.ats"),
    include_str!("tera.ats"),
];

const TEMPLATE_NAME: &str = "define template_name(name):\n";

const HEADER: &str =
    "// What the converted templates need of the language that they were written in.\n";

/// Each function's name and text.
fn functions() -> impl Iterator<Item = (&'static str, &'static str)> {
    let paragraphs = SCRIPTS.iter().flat_map(|script| script.split("\n\n"));
    paragraphs.filter_map(|text| {
        let head = text.lines().find_map(|line| line.strip_prefix("define "))?;
        Some((head.split_once('(')?.0, text.trim_end()))
    })
}

/// The functions in `used`, and those that they call. `renamed` pairs sources with their results.
pub fn script(mut used: BTreeSet<&str>, renamed: &[(&str, &str)]) -> String {
    let mut open: Vec<_> = used.iter().copied().collect();
    while let Some(caller) = open.pop() {
        let text = functions().find(|(name, _)| *name == caller).map_or("", |(_, text)| text);
        let called =
            functions().map(|(name, _)| name).filter(|name| has_word(text, &format!("{name}(")));
        open.extend(called.filter(|name| used.insert(name)));
    }
    let chosen = functions().filter(|(name, _)| used.contains(name));
    let script = chosen.fold(HEADER.to_owned(), |script, (_, text)| format!("{script}\n{text}\n"));
    let exception = |(source, result): &(&str, &str)| {
        format!("    if name == {}: return {}\n", quoted(source), quoted(result))
    };
    let exceptions: String = renamed.iter().map(exception).collect();
    script.replace(TEMPLATE_NAME, &format!("{TEMPLATE_NAME}{exceptions}"))
}
