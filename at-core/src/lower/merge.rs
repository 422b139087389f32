//! Joins text that has become adjacent, and settles the indentation that no run can take back.

use std::mem::take;

use crate::program::{Body, ChildMut, Program, Route, Stmt};

pub(super) fn merge_text(program: &mut Program) {
    let merger = Merger {
        is_markup: program.escaping.is_markup(),
        keeps_pieces: program.deferred.is_some(),
    };
    let bodies = program.functions.iter_mut().map(|function| &mut function.body);
    for body in bodies.chain([&mut program.main]) {
        body.children_mut(&mut |child| merger.visit(child));
    }
    // Only here is it known that nothing was indented before.
    if let (Body::Text(stmts), true) = (&mut program.main, program.has_lines) {
        drop_needless_trims(stmts, false);
        merger.join(stmts);
    }
}

#[derive(Clone, Copy)]
struct Merger {
    is_markup: bool,
    /// `@plain` can tell the pieces of a capture apart.
    keeps_pieces: bool,
}

impl Merger {
    fn visit(self, child: ChildMut<'_>) {
        match child {
            ChildMut::Expr(expr) => expr.children_mut(&mut |child| self.visit(child)),
            ChildMut::Stmts(stmts) => {
                stmts.iter_mut().for_each(|stmt| stmt.children_mut(&mut |child| self.visit(child)));
                self.settle_indents(stmts);
                self.join_here(stmts);
            }
            ChildMut::Binds(_) => {}
        }
    }

    /// Indentation right before text on its line is text too, unless it may land in a `<pre>` or the like.
    fn settle_indents(self, stmts: &mut [Stmt]) {
        let mut before_text = false;
        for stmt in stmts.iter_mut().rev() {
            match stmt {
                Stmt::Indent(indent, route)
                    if before_text && (*route == Route::Direct || !self.is_markup) =>
                {
                    *stmt = Stmt::Text(take(indent), *route);
                }
                Stmt::Text(text, _) => before_text = !text.starts_with('\n'),
                Stmt::Let(..) => {}
                _ => before_text = false,
            }
        }
    }

    fn join(self, stmts: &mut Vec<Stmt>) {
        for stmt in stmts.iter_mut() {
            stmt.children_mut(&mut |child| {
                if let ChildMut::Stmts(inner) = child {
                    self.join(inner);
                }
            });
        }
        self.join_here(stmts);
    }

    fn join_here(self, stmts: &mut Vec<Stmt>) {
        stmts.dedup_by(|next, kept| match (kept, next) {
            (Stmt::Text(text, route), Stmt::Text(more, next_route))
                if route == next_route && (*route == Route::Direct || !self.keeps_pieces) =>
            {
                text.push_str(more);
                true
            }
            (Stmt::Text(..) | Stmt::TrimIndent, Stmt::TrimIndent) => true,
            _ => false,
        });
    }
}

/// Drops each `TrimIndent` that no indentation can reach, and says whether some may be left at the end.
fn drop_needless_trims(stmts: &mut Vec<Stmt>, mut indented: bool) -> bool {
    stmts.retain_mut(|stmt| {
        let is_needed = indented || !matches!(stmt, Stmt::TrimIndent);
        indented = match stmt {
            Stmt::Text(..) | Stmt::TrimIndent => false,
            Stmt::Indent(..) | Stmt::Print(_, None) | Stmt::Call { .. } => true,
            Stmt::If(arms, otherwise) => {
                let bodies = arms.iter_mut().map(|arm| &mut arm.body).chain([otherwise]);
                bodies.fold(false, |any, body| drop_needless_trims(body, indented) | any)
            }
            Stmt::For(each) => {
                let in_pass = indented || may_indent(&each.body);
                let after_passes = drop_needless_trims(&mut each.body, in_pass);
                let otherwise = each
                    .otherwise
                    .as_mut()
                    .is_some_and(|otherwise| drop_needless_trims(otherwise, indented));
                indented | after_passes | otherwise
            }
            Stmt::Tentative { prefix, body } => {
                let after_prefix = drop_needless_trims(prefix, indented);
                drop_needless_trims(body, after_prefix) | indented
            }
            _ => indented,
        };
        is_needed
    });
    indented
}

/// Whether the statements may end in indentation of their own.
fn may_indent(stmts: &[Stmt]) -> bool {
    let mut last =
        stmts.iter().rev().take_while(|stmt| !matches!(stmt, Stmt::Text(..) | Stmt::TrimIndent));
    last.any(|stmt| match stmt {
        Stmt::Indent(..) | Stmt::Print(_, None) | Stmt::Call { .. } => true,
        Stmt::If(arms, otherwise) => {
            may_indent(otherwise) || arms.iter().any(|arm| may_indent(&arm.body))
        }
        Stmt::For(each) => {
            may_indent(&each.body) || each.otherwise.as_deref().is_some_and(may_indent)
        }
        Stmt::Tentative { prefix, body } => may_indent(prefix) || may_indent(body),
        _ => false,
    })
}
