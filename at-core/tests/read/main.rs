//! The readers: each case is a source and its tree, or its error.
//!
//! A tree is written with text in `{}`, code in `[]`, plain text in `''`, and anything else as
//! `(kind name children...)`.

mod fbld;
mod hostile;
mod lossless;
mod script;
mod template;
mod vex;

use at_core::diagnostic::{Diagnostic, Error};
use at_core::read::outline::{Event, outline};
use at_core::read::{Notation, read};
use at_core::source::Source;
use at_core::tree::{NodeId, Tree};

/// Not zero, so that a span that forgets it shows.
const BASE: u32 = 100;

fn read_tree(name: &str, text: &str) -> Result<(Tree, NodeId), Vec<Diagnostic>> {
    let (source, mut tree) = (Source::new(name, text), Tree::default());
    let root = read(Notation::of(name), &source, BASE, name.contains(".html"), &mut tree)?;
    Ok((tree, root))
}

/// The children of the root, or the errors in short form.
fn show(name: &str, text: &str) -> Result<String, String> {
    let (tree, root) = read_tree(name, text)
        .map_err(|errors| Error::from_diagnostics(errors).expect("an error").to_short_string())?;
    let (mut shown, mut closers) = (String::new(), Vec::new());
    for event in outline(&tree, root) {
        let Event::Open { kind, text: label, span } = event else {
            shown.push_str(closers.pop().expect("an open node"));
            continue;
        };
        assert!(BASE <= span.start && span.start <= span.end, "{kind} at {span:?} in {text:?}");
        if !shown.ends_with(['{', '[']) {
            shown.push(' ');
        }
        let (opener, closer) = match (kind, label) {
            ("text", _) => ("{".to_owned(), "}"),
            ("code", _) => ("[".to_owned(), "]"),
            ("plain", Some(text)) => (format!("'{text}'"), ""),
            ("string", Some(text)) => (format!("{text:?}"), ""),
            ("float", Some(text)) => (format!("{text}f"), ""),
            ("name" | "integer" | "boolean" | "operator", Some(text)) => (text.into_owned(), ""),
            ("alone", Some(indent)) => (format!("(alone '{indent}'"), ")"),
            (_, Some(name)) => (format!("({kind} {name}"), ")"),
            (_, None) => (format!("({kind}"), ")"),
        };
        shown.push_str(&opener);
        closers.push(closer);
    }
    Ok(shown[2..shown.len() - 1].to_owned())
}

#[track_caller]
fn assert_trees(name: &str, cases: &[(&str, &str)]) {
    let faults = cases.iter().filter_map(|(source, tree)| {
        let shown = show(name, source);
        (shown.as_deref() != Ok(tree))
            .then(|| format!("{source:?}\n want {tree:?}\n  got {shown:?}"))
    });
    assert_none(faults);
}

/// Each source has one error, at `LINE:COLUMN`, whose message or hint holds the words.
#[track_caller]
fn assert_errors(name: &str, cases: &[(&str, &str, &str)]) {
    let faults = cases.iter().filter_map(|(source, place, words)| {
        let shown = show(name, source);
        let fits = shown.as_ref().is_err_and(|error| {
            error.starts_with(&format!("{name}:{place}: error"))
                && error.contains(words)
                && error.matches(": error: ").count() == 1
        });
        (!fits).then(|| format!("{source:?}\n want {place} {words:?}\n  got {shown:?}"))
    });
    assert_none(faults);
}

#[track_caller]
fn assert_none(faults: impl Iterator<Item = String>) {
    let faults: Vec<_> = faults.collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn error_lines(name: &str, text: &str) -> Vec<usize> {
    let errors = read_tree(name, text).expect_err("errors");
    errors.iter().map(|error| error.location().expect("a place").line()).collect()
}
