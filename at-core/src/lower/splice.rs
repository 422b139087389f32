//! Printing a value and taking the value of statements, without a detour through a capture.

use crate::program::{Arm, Expr, ExprKind, Route, Site, Stmt};
use crate::value::{Origin, Val};

pub(super) fn push_text(out: &mut Vec<Stmt>, text: &str) {
    match out.last_mut() {
        Some(Stmt::Text(before, Route::Tracked)) => before.push_str(text),
        _ if text.is_empty() => {}
        _ => out.push(Stmt::Text(text.to_owned(), Route::Tracked)),
    }
}

/// Appends statements that print `value`.
pub(super) fn push_print(out: &mut Vec<Stmt>, value: Expr) {
    let is_let = |step: &Expr| matches!(step.kind, ExprKind::Let(..));
    match value.kind {
        ExprKind::Capture(stmts) => out.extend(stmts),
        ExprKind::Const(ref constant) if let Some((Origin::Template, text)) = constant.as_str() => {
            // Not joined to the text before it: `@plain` can tell pieces apart.
            out.extend((!text.is_empty()).then(|| Stmt::Text(text.to_owned(), Route::Tracked)));
        }
        ExprKind::Block(steps)
            if steps.split_last().is_some_and(|(_, rest)| rest.iter().all(is_let)) =>
        {
            for step in steps {
                match step.kind {
                    ExprKind::Let(pattern, value) => out.push(Stmt::Let(pattern, *value)),
                    _ => push_print(out, step),
                }
            }
        }
        ExprKind::If(arms, otherwise) => {
            let arms = arms.into_iter().map(|arm| Arm { test: arm.test, body: printing(arm.body) });
            out.push(Stmt::If(arms.collect(), printing(*otherwise)));
        }
        _ => out.push(Stmt::Print(value, None)),
    }
}

pub(super) fn printing(value: Expr) -> Vec<Stmt> {
    if let ExprKind::Capture(stmts) = value.kind {
        return stmts;
    }
    let mut out = Vec::new();
    push_print(&mut out, value);
    out
}

/// The text that `stmts` print, as a value.
pub(super) fn captured(site: Site, stmts: Vec<Stmt>) -> Expr {
    let constant = match stmts.as_slice() {
        [] => Some(Val::EMPTY),
        [Stmt::Text(text, _)] => Val::copied_text(Origin::Template, text).ok(),
        _ => None,
    };
    Expr::new(site, constant.map_or(ExprKind::Capture(stmts), ExprKind::Const))
}
