//! Statements in which tables of direct text can still be joined.
//!
//! Short text beside a table is joined to each of its rows, so that a translated page is written in
//! about as few pieces as one with plain text.

use super::call;
use crate::builtins::translation::PICK;
use crate::escape::Escaper;
use crate::program::{Arm, Expr, ExprKind, Route, Site, Stmt, Var};
use crate::value::{List, Val};

/// Longer text is kept once, since copying it takes longer than starting another piece.
const LONGEST_JOINED: usize = 128;

#[derive(Clone)]
pub(super) enum Item {
    Table {
        rows: Vec<String>,
        selector: Var,
        site: Site,
    },
    /// Each value of the selector takes one branch.
    Choice {
        branches: Vec<Branch>,
        selector: Var,
        site: Site,
    },
    Other(Stmt),
}

#[derive(Clone)]
pub(super) struct Branch {
    pub is_taken: Vec<bool>,
    pub items: Vec<Item>,
}

pub(super) fn pick(options: Vec<Val<'static>>, selector: Var, site: Site) -> Expr {
    match List::collect(options) {
        Ok(options) => {
            call(PICK, site, vec![ExprKind::Const(options.into()), ExprKind::Var(selector)])
        }
        Err(error) => Expr::new(site, ExprKind::Fail(error)),
    }
}

impl Item {
    pub fn into_stmt(self) -> Stmt {
        match self {
            Item::Other(stmt) => stmt,
            Item::Table { rows, selector, site } => {
                let rows = rows.into_iter().map(|row| Val::data(row).unwrap_or_default());
                Stmt::Print(pick(rows.collect(), selector, site), Some(Escaper::None))
            }
            Item::Choice { branches, selector, site } => {
                let arm = |branch: Branch| {
                    let is_taken = branch.is_taken.iter().copied().map(Val::Bool).collect();
                    Arm { test: pick(is_taken, selector, site).into(), body: branch.into_stmts() }
                };
                let mut arms: Vec<_> = branches.into_iter().rev().map(arm).collect();
                let otherwise = arms.pop().map(|arm| arm.body).unwrap_or_default();
                Stmt::If(arms, otherwise)
            }
        }
    }

    /// Whether it is text that can be joined to the rows of a table with this selector.
    fn joins(&self, other: Var) -> bool {
        match self {
            Item::Table { selector, .. } => *selector == other,
            Item::Other(Stmt::Text(text, Route::Direct)) => text.len() <= LONGEST_JOINED,
            _ => false,
        }
    }

    /// Its text in a row.
    fn row(&self, index: usize) -> &str {
        match self {
            Item::Table { rows, .. } => &rows[index],
            Item::Other(Stmt::Text(text, _)) => text,
            _ => "",
        }
    }
}

impl Branch {
    fn into_stmts(self) -> Vec<Stmt> {
        let without_unread_rows = |mut item: Item| {
            if let Item::Table { rows, .. } = &mut item {
                let unread =
                    rows.iter_mut().zip(&self.is_taken).filter(|(_, is_taken)| !**is_taken);
                unread.for_each(|(row, _)| row.clear());
            }
            item.into_stmt()
        };
        self.items.into_iter().map(without_unread_rows).collect()
    }
}

pub(super) fn push(out: &mut Vec<Item>, item: Item) {
    match (out.last_mut(), item) {
        (_, Item::Table { mut rows, .. }) if rows.iter().all(|row| *row == rows[0]) => {
            push(out, Item::Other(Stmt::Text(rows.swap_remove(0), Route::Direct)));
        }
        (_, Item::Other(Stmt::Text(text, _))) if text.is_empty() => {}
        (
            Some(Item::Other(Stmt::Text(text, Route::Direct))),
            Item::Other(Stmt::Text(more, Route::Direct)),
        ) => {
            text.push_str(&more);
        }
        (Some(Item::Table { rows, selector, .. }), more) if more.joins(*selector) => {
            rows.iter_mut().enumerate().for_each(|(index, row)| row.push_str(more.row(index)));
        }
        (Some(Item::Choice { branches, selector, .. }), more) if more.joins(*selector) => {
            branches.iter_mut().for_each(|branch| push(&mut branch.items, more.clone()));
        }
        (Some(before), Item::Table { mut rows, selector, site }) if before.joins(selector) => {
            rows.iter_mut()
                .enumerate()
                .for_each(|(index, row)| row.insert_str(0, before.row(index)));
            out.pop();
            push(out, Item::Table { rows, selector, site });
        }
        (Some(before), Item::Choice { mut branches, selector, site }) if before.joins(selector) => {
            for branch in &mut branches {
                let own = std::mem::replace(&mut branch.items, vec![before.clone()]);
                own.into_iter().for_each(|item| push(&mut branch.items, item));
            }
            *before = Item::Choice { branches, selector, site };
        }
        (_, item) => out.push(item),
    }
}
