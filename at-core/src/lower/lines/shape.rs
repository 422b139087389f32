//! What can be said of the lines that statements print, without running them.

use crate::program::{Expr, ExprKind, Line, Stmt};
use crate::value::Origin;

pub(super) fn surely_prints(stmts: &[Stmt]) -> bool {
    stmts.iter().any(|stmt| match stmt {
        Stmt::Text(text, _) => !text.is_empty(),
        Stmt::Print(value, _) => is_translation(value),
        Stmt::Lines(lines) => lines_surely_print(lines),
        Stmt::If(arms, otherwise) => {
            surely_prints(otherwise) && arms.iter().all(|arm| surely_prints(&arm.body))
        }
        _ => false,
    })
}

/// A translator's words, which are never empty.
fn is_translation(value: &Expr) -> bool {
    matches!(&value.kind, ExprKind::Const(text) if matches!(text.as_str(), Some((Origin::Translation, _))))
}

/// The lines in runs, after each of which the rest may be skipped.
fn runs(lines: &[Line]) -> impl Iterator<Item = &[Line]> {
    lines.split_inclusive(|line| line.rest_if.is_some())
}

/// Whether the lines either all vanish or print something, so that they need not be tried first.
pub(super) fn never_one_empty_line(lines: &[Line]) -> bool {
    runs(lines)
        .find(|run| run.iter().any(|line| line.alone.is_none()))
        .is_none_or(lines_surely_print)
}

fn lines_surely_print(lines: &[Line]) -> bool {
    let lines = runs(lines).next().unwrap_or_default();
    lines.iter().filter(|line| line.alone.is_none()).nth(1).is_some()
        || lines.iter().any(|line| surely_prints(&line.body))
}

/// Whether the last `pre` or `textarea` tag in some text is a start tag.
pub(super) fn opens_pre(text: &str) -> Option<bool> {
    let bytes = text.as_bytes();
    memchr::memrchr_iter(b'<', bytes).find_map(|at| {
        let is_start = bytes.get(at + 1) != Some(&b'/');
        let tag = &bytes[at + if is_start { 1 } else { 2 }..];
        let name = &tag[..tag
            .iter()
            .take(9)
            .take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'-')
            .count()];
        (name.eq_ignore_ascii_case(b"pre") || name.eq_ignore_ascii_case(b"textarea"))
            .then_some(is_start)
    })
}

/// Whether the last line may be an empty one of an indented form. That gets none of the form's
/// indentation, even if other text then goes on in it.
pub(super) fn may_end_in_empty_line(lines: &[Line]) -> bool {
    let mut found = false;
    lines_end_in_text(lines, false, &mut found);
    found
}

fn lines_end_in_text(lines: &[Line], indented: bool, found: &mut bool) -> bool {
    let mut start = 0;
    let ends = runs(lines).map(|run| {
        start += run.len();
        // What follows a run may vanish, and then takes its indentation back.
        run_ends_in_text(run, indented || start < lines.len(), found)
    });
    ends.reduce(|first, _| first).unwrap_or(false)
}

fn run_ends_in_text(lines: &[Line], indented: bool, found: &mut bool) -> bool {
    lines.iter().rev().enumerate().any(|(lines_after, line)| {
        // A form after a line takes its indentation back, even if the form then vanishes.
        let indented =
            indented || lines_after > 0 || line.alone.as_ref().is_some_and(|own| !own.is_empty());
        let in_text = ends_in_text(&line.body, indented, found);
        *found |= indented && !in_text && line.alone.is_none();
        in_text || line.alone.is_none()
    })
}

/// Looks back from the end, and says whether nothing before the statements can be the end.
fn ends_in_text(stmts: &[Stmt], indented: bool, found: &mut bool) -> bool {
    stmts.iter().rev().any(|stmt| match stmt {
        Stmt::Text(text, _) => {
            *found |= indented && text.ends_with('\n');
            true
        }
        Stmt::Print(value, _) if is_translation(value) => true,
        Stmt::Lines(lines) => lines_end_in_text(lines, indented, found),
        Stmt::If(arms, otherwise) => {
            let bodies = arms.iter().map(|arm| &arm.body).chain([otherwise]);
            bodies.filter(|body| !ends_in_text(body, indented, found)).count() == 0
        }
        Stmt::For(each) => {
            for body in [&each.body].into_iter().chain(&each.otherwise) {
                ends_in_text(body, indented, found);
            }
            false
        }
        Stmt::Tentative { body, .. } => {
            ends_in_text(body, indented, found);
            false
        }
        Stmt::Print(value, _)
            if matches!(value.kind, ExprKind::Data { .. } | ExprKind::Field { .. }) =>
        {
            false
        }
        other => {
            *found |= indented && matches!(other, Stmt::Print(..) | Stmt::Call { .. });
            false
        }
    })
}
