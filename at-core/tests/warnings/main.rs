//! Each warning: the sources that give it, and those like them that must not.
//!
//! A case is a file's name and its text, in which `‸` marks the place of each warning.

mod code;
mod html;
mod text;

use at_core::diagnostic::{Diagnostic, ErrorKind};
use at_core::lower::{Commands, Options, Unknown, lower};
use at_core::source::Source;

const MARK: &str = "‸";

/// The files that a case can name.
const PARTS: [(&str, &str); 6] = [
    ("top.html", "<!doctype html><html><body><div>"),
    ("bottom.html", "</div></body></html>"),
    ("base.html", "<!doctype html><main>@block(body) {}</main>"),
    ("data.html", "@define f(a) {<b>@a</b>}<p>@x</p>"),
    ("still.html", "<p>a</p>"),
    ("reads.at", "@c"),
];

struct AsInAMacro;

impl Commands for AsInAMacro {
    fn has_own_methods(&self) -> bool {
        true
    }
}

fn with_options<T>(name: &str, text: &str, run: impl FnOnce(&Options<'_>) -> T) -> T {
    let loader = |wanted: &str| {
        let found = [(name, text)].into_iter().chain(PARTS).find(|(known, _)| *known == wanted);
        found
            .map(|(name, text)| Source::new(name, text))
            .ok_or(Diagnostic::new(ErrorKind::NotFound, wanted))
    };
    run(&Options { unknown: Unknown::Host, commands: &AsInAMacro, ..Options::new(&loader) })
}

/// The text with a mark at each warning of one name, and the name of any other at its place.
fn marked(warning: &str, name: &str, text: &str) -> String {
    let mut lines: Vec<_> = text.split('\n').map(str::to_owned).collect();
    for found in
        with_options(name, text, |options| at_core::warn::warnings(name, options)).iter().rev()
    {
        let location = found.location().unwrap();
        assert!(found.hints().next().is_some() && location.file() == name, "{found}");
        let line = &mut lines[location.line() - 1];
        let at = line.chars().take(location.column() - 1).map(char::len_utf8).sum();
        line.insert_str(at, found.warning().filter(|other| *other != warning).unwrap_or(MARK));
    }
    lines.join("\n")
}

#[track_caller]
fn assert_warns(warning: &str, cases: &[(&str, &str)]) {
    let faults = cases.iter().filter_map(|(name, expected)| {
        let text = expected.replace(MARK, "");
        let found = marked(warning, name, &text);
        // A case with no warning proves nothing if it does not even load.
        let error = with_options(name, &text, |options| lower(name, options).err())
            .filter(|_| text == *expected);
        (found != *expected || error.is_some())
            .then(|| format!("want {expected:?}\n got {found:?} {error:?}"))
    });
    let faults: Vec<_> = faults.collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_comment_allows_a_warning_on_the_next_line_only() {
    assert_warns(
        "boolean-or",
        &[
            ("a.at", "@// allow(boolean-or)\n@(a || 1)\n@(‸a || 1)"),
            (
                "a.at",
                "@if (a) {\n  @// allow(unused, boolean-or): it is meant\n  @// More.\n  @(a || 1)\n}",
            ),
            ("a.at", "@// allow(unused)\n@(‸a || 1)"),
            ("a.at", "allow(boolean-or)\n@(‸a || 1)"),
            ("a.ats", "// allow(boolean-or)\nprint(a || 1)\n# allow(boolean-or)\nprint(a || 1)"),
        ],
    );
}

#[test]
fn an_html_file_in_a_template_that_is_not_escaped() {
    assert_warns(
        "unescaped",
        &[
            ("a.at", "@include(‸\"data.html\")"),
            ("a.txt.at", "@import(‸\"data.html\")"),
            ("a.at", "@include(\"still.html\")"),
            ("a.html.at", "@include(\"data.html\")"),
            ("a.at", "@extends(\"base.html\")\n@block(body) {@include(\"data.html\")}"),
        ],
    );
}

#[test]
fn a_source_that_is_all_mistakes_gives_a_bounded_number() {
    for unit in [
        "<a>",
        "</a>",
        " b=c",
        "@if (a) {<b>}",
        "@if (a) {\n}\"}\"\n",
        "a@//b\n",
        "@page {",
        "\"@\" \"",
        "{% if %}`",
        "@let(a = a ++ a)@if (a) {<i>}",
    ] {
        let text = format!("<!doctype html><i {}", unit.repeat(1000));
        assert!(
            with_options("a.html", &text, |options| at_core::warn::warnings("a.html", options))
                .len()
                <= 200
        );
    }
}
