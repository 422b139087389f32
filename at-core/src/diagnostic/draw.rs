//! Diagnostics as text.

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use super::Diagnostic;

pub(super) fn short(diagnostic: &Diagnostic) -> String {
    let place = diagnostic.location().map(|location| format!("{location}: ")).unwrap_or_default();
    let level = diagnostic.warning().map_or("error".to_owned(), |name| format!("warning[{name}]"));
    let mut lines = vec![format!("{place}{level}: {}", diagnostic.message())];
    lines.extend(diagnostic.trace().map(|(step, location)| format!("  note: {step} {location}")));
    lines.extend(diagnostic.hints().map(|hint| format!("  help: {hint}")));
    lines.join("\n")
}

pub(super) fn human(diagnostic: &Diagnostic, colored: bool) -> String {
    let mut group = Group::with_title(match diagnostic.warning() {
        Some(name) => Level::WARNING.primary_title(diagnostic.message()).id(name),
        None => Level::ERROR.primary_title(diagnostic.message()),
    });
    if let Some(location) = diagnostic.location() {
        let (line, marked) = (location.source_line(), location.marked());
        let mut snippet = Snippet::source(line)
            .line_start(location.line())
            .annotation(AnnotationKind::Primary.span(marked.clone()));
        // A snippet works its column out from its text, which is wrong for a line that was cut.
        if line[..marked.start].chars().count() + 1 == location.column() && !line.is_empty() {
            snippet = snippet.path(location.file());
        } else {
            let origin = Origin::path(location.file()).line(location.line());
            group = group.element(origin.char_column(location.column()));
        }
        if !line.is_empty() {
            group = group.element(snippet);
        }
    }
    for (step, location) in diagnostic.trace() {
        group = group.element(Level::NOTE.message(format!("{step} {location}")));
    }
    for hint in diagnostic.hints() {
        group = group.element(Level::HELP.message(hint));
    }
    let renderer = if colored { Renderer::styled() } else { Renderer::plain() };
    renderer.render(&[group])
}
