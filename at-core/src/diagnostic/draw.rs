//! Diagnostics as text, in the layout of rustc's.
//!
//! Every program that can print an error holds this code. A general library for snippets would add
//! a fifth of a megabyte to each, to mark one place in one line.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::{Diagnostic, Location};

/// The most columns of a line that are shown, and the most blanks at its start.
const WIDEST: usize = 136;
const DEEPEST: usize = 26;
const CUT: &str = "...";

const BOLD: &str = "1";
const MARGIN: &str = "1;94";
const ERROR: &str = "1;91";
const WARNING: &str = "1;33";

pub(super) fn short(diagnostic: &Diagnostic) -> String {
    let place = diagnostic.location().map(|location| format!("{location}: ")).unwrap_or_default();
    let level = diagnostic.warning().map_or("error".to_owned(), |name| format!("warning[{name}]"));
    let mut lines = vec![format!("{place}{level}: {}", diagnostic.message())];
    lines.extend(diagnostic.trace().map(|(step, location)| format!("  note: {step} {location}")));
    lines.extend(diagnostic.hints().map(|hint| format!("  help: {hint}")));
    lines.join("\n")
}

pub(super) fn human(diagnostic: &Diagnostic, colored: bool) -> String {
    let paint = |style: &str, text: &str| match colored {
        true => format!("\x1b[{style}m{text}\x1b[0m"),
        false => text.to_owned(),
    };
    let (style, level) = match diagnostic.warning() {
        Some(name) => (WARNING, format!("warning[{name}]")),
        None => (ERROR, "error".to_owned()),
    };
    let title = format!(": {}", hanging(diagnostic.message(), level.len() + 2));
    let mut drawn = paint(style, &level) + &paint(BOLD, &title);

    let number = diagnostic.location().map(|place| place.line().to_string()).unwrap_or_default();
    let indent = " ".repeat(number.len());
    let bar = format!("\n{indent} {}", paint(MARGIN, "|"));
    if let Some(place) = diagnostic.location() {
        _ = write!(drawn, "\n{indent}{} {}", paint(MARGIN, "-->"), visible(&place.to_string()));
        if !place.source_line().is_empty() {
            let [before, marked, after] = excerpt(place);
            let (margin, blanks) = (paint(MARGIN, &(number + " |")), " ".repeat(before.width()));
            let marks = paint(style, &"^".repeat(marked.width().max(1)));
            _ = write!(drawn, "{bar}\n{margin} {before}{marked}{after}{bar} {blanks}{marks}");
        }
    }

    let notes = diagnostic.trace().map(|(step, place)| ("note", format!("{step} {place}")));
    let hints = diagnostic.hints().map(|hint| ("help", hint.to_owned()));
    for (index, (kind, text)) in notes.chain(hints).enumerate() {
        let (bar, sign) = (if index == 0 { &*bar } else { "" }, paint(MARGIN, "="));
        let text = hanging(&text, indent.len() + " = help: ".len());
        _ = write!(drawn, "{bar}\n{indent} {sign} {}: {text}", paint(BOLD, kind));
    }
    drawn
}

/// What is shown of a line: before, in and after its marked part.
fn excerpt(place: &Location) -> [String; 3] {
    let (line, marked) = (place.source_line(), place.marked());
    let starts_late = line[..marked.start].chars().count() + 1 != place.column();
    let [mut before, marked, mut after] =
        [&line[..marked.start], &line[marked.clone()], &line[marked.end..]].map(visible);
    let is_deep = before.len() - before.trim_start_matches(' ').len() > DEEPEST;
    if is_deep {
        before = " ".repeat(DEEPEST - 7) + before.trim_start_matches(' ');
    }
    let room = WIDEST.saturating_sub(marked.width() + 2 * CUT.len());
    let room_before = room - after.width().min(room / 8);
    if starts_late || is_deep || before.width() > room_before {
        while before.width() > room_before {
            before.remove(0);
        }
        before.insert_str(0, CUT);
    }
    let room_after = WIDEST.saturating_sub(before.width() + marked.width());
    if after.width() > room_after {
        while after.width() > room_after.saturating_sub(CUT.len()) {
            after.pop();
        }
        after += CUT;
    }
    [before, marked, after]
}

/// Text whose later lines stand under its first.
fn hanging(text: &str, indent: usize) -> String {
    visible(text).replace('\n', &format!("\n{:indent$}", ""))
}

/// Text that cannot command a terminal, or reorder the line.
fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '\n' => shown.push(letter),
            '\t' => shown += "    ",
            '\0'..' ' => shown.extend(char::from_u32('␀' as u32 + letter as u32)),
            '\x7f' => shown.push('␡'),
            '\u{200d}' => {}
            '\u{80}'..'\u{a0}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                shown.push('\u{fffd}')
            }
            _ => shown.push(letter),
        }
    }
    shown
}

#[cfg(test)]
mod tests {
    use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::human;
    use crate::diagnostic::{Diagnostic, ErrorKind, Location};

    fn at(line: &str, start: usize) -> String {
        let place = Location::new("a.at", 1, line, start..start + 2);
        human(&Diagnostic::new(ErrorKind::Syntax, "no").at(place), false)
    }

    #[test]
    fn a_long_or_deep_line_is_cut_around_its_place() {
        let long = "word ".repeat(60);
        let lines = [format!("{long}@x {long}"), format!("{long}@x"), format!("{:40}@x", "")];
        for line in lines {
            let drawn = at(&line, line.find('@').unwrap());
            let [.., shown, marks] = drawn.lines().collect::<Vec<_>>()[..] else { panic!() };
            assert!(shown.starts_with("1 | ...") && shown.len() <= 140, "{drawn}");
            assert_eq!(shown.find("@x"), marks.find("^^"), "{drawn}");
        }
    }

    proptest! {
        #![proptest_config(Config {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..Config::default()
        })]

        #[test]
        fn the_layout_is_that_of_rustc(
            before in "([a日\x1b][a 日\t\x7f\u{202e}]{0,12})?",
            marked in "[a日\x01]{0,5}",
            after in "[a 日\t]{0,12}z",
            number in 1..200_usize,
            message in "[a\x1b]{1,4}(\n[a-z]{1,4})?",
            hints in prop::collection::vec("[a-z]{1,4}(\n[a-z]{1,4})?", 0..3),
        ) {
            let (line, span) = (format!("{before}{marked}{after}"), before.len()..before.len() + marked.len());
            let mut ours = Diagnostic::new(ErrorKind::Syntax, &*message).at(Location::new("a.at", number, &line, span.clone()));
            let snippet = Snippet::source(&*line).line_start(number).path("a.at");
            let mut theirs = Level::ERROR.primary_title(&*message).element(snippet.annotation(AnnotationKind::Primary.span(span)));
            for hint in &hints {
                (ours, theirs) = (ours.hint(&**hint), theirs.element(Level::HELP.message(&**hint)));
            }
            prop_assert_eq!(human(&ours, false), Renderer::plain().render(&[theirs]));
        }
    }
}
