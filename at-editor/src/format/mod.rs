//! The formatter. It changes only the blanks that the reader drops, and then checks that it did.

mod bodies;
mod printer;
mod spacing;

use at_core::diagnostic::{Diagnostic, Error, ErrorKind};
use at_core::read::{Notation, Reading, Syntax, read, read_losslessly};
use at_core::source::{Source, Span};
use at_core::tree::Tree;

const BYTE_ORDER_MARK: &str = "\u{feff}";
const MOST_PASSES: usize = 4;

/// A source that has been read without errors. Its spans start from zero.
struct Parsed<'p> {
    text: &'p str,
    notation: Notation,
    tree: &'p Tree,
    syntax: &'p Syntax,
}

impl Parsed<'_> {
    fn written(&self, span: Span) -> &str {
        &self.text[span.start as usize..span.end as usize]
    }
}

/// Lays out a template or script, keeping its byte-order mark and its kind of line end. The name
/// picks the notation; fbld and Vex, where every blank counts, come back as they are.
///
/// # Errors
/// For a syntax error, for mixed line ends, and if the result might not print the same.
pub fn format(name: &str, text: &str) -> Result<String, Error> {
    let (notation, source) = (Notation::of(name), Source::new(name, text));
    if !matches!(notation, Notation::Template | Notation::Script) {
        return Ok(text.to_owned());
    }
    let mut formatted = source.text().to_owned();
    // The step of indentation is taken from the file, so a first pass may lead to a second.
    let mut passes = 0;
    while let Some(changed) = pass(&Source::new(name, &formatted), notation)? {
        (formatted, passes) = (changed, passes + 1);
        if passes == MOST_PASSES {
            return Err(own_fault(name, "its layout does not settle"));
        }
    }
    if formatted == source.text() {
        return Ok(text.to_owned());
    }
    let mark = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK } else { "" };
    let saved = |lines: &str, end| format!("{mark}{}", lines.replace('\n', end));
    match ["\n", "\r\n", "\r"].into_iter().find(|end| saved(source.text(), end) == text) {
        Some(end) => Ok(saved(&formatted, end)),
        None => Err(left_alone(name, "its lines end in different ways")
            .hint("save it with one kind of line end")
            .into()),
    }
}

/// The source laid out, if that changes it.
fn pass(source: &Source, notation: Notation) -> Result<Option<String>, Error> {
    let (name, text, mut tree) = (source.name(), source.text(), Tree::default());
    let Reading { syntax, errors, .. } = read_losslessly(notation, source, 0, false, &mut tree);
    if let Some(error) = Error::from_diagnostics(errors) {
        return Err(error);
    }
    let printed = printer::print(&Parsed { text, notation, tree: &tree, syntax: &syntax });
    if printed == text {
        Ok(None)
    } else if has_tree(&Source::new(name, &printed), notation, &tree) {
        Ok(Some(printed))
    } else {
        Err(own_fault(name, "formatting it could change what it prints"))
    }
}

fn own_fault(name: &str, reason: &str) -> Error {
    left_alone(name, reason).hint("this is a fault of the formatter, and not of the file").into()
}

fn left_alone(name: &str, reason: &str) -> Diagnostic {
    Diagnostic::new(ErrorKind::Syntax, format!("`{name}` is left as it is: {reason}"))
}

/// The tree is all that lowering gets of a file. So an equal tree gives an equal program, for every
/// template that includes, imports or extends the file, and with any commands.
fn has_tree(source: &Source, notation: Notation, expected: &Tree) -> bool {
    let mut tree = Tree::default();
    read(notation, source, 0, false, &mut tree).is_ok()
        && without_spans(&tree) == without_spans(expected)
}

/// `Debug` shows every field, so nothing that is added to the tree can be forgotten here.
fn without_spans(tree: &Tree) -> String {
    let shown = format!("{tree:?}");
    let is_in_span = |c: char| c.is_ascii_digit() || ", end:".contains(c);
    shown.split("Span { start: ").map(|rest| rest.trim_start_matches(is_in_span)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_guard_sees_every_blank_that_counts() {
        let is_same = |before: &str, after: &str| {
            let mut tree = Tree::default();
            read(Notation::Template, &Source::new("a", before), 0, false, &mut tree).unwrap();
            has_tree(&Source::new("a", after), Notation::Template, &tree)
        };
        assert!(is_same("@if(a+1){\nb\n}", "@if (a + 1) {\n    b\n}"));
        assert!(!is_same("@if(a){b}", "@if(a){ b}"));
        assert!(!is_same("@if(a){b}\n", " @if(a){b}\n"));
        assert!(!is_same("@for(a in b){c\n}", "@for(a in b){\nc\n}"));
        assert!(!is_same("@(\"a\")", "@(\"a \")"));
    }
}
