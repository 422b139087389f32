//! What the Rust methods that a template calls say about the values that they are called on.

use std::collections::HashSet;

use at_core::program::{CallForm, Child, Each, Expr, ExprKind, Program, Site};

use super::method::Receiver;

#[derive(Default)]
pub(in crate::emit) struct Usage {
    /// Some method's result depends on whether its integer can be negative.
    pub minds_signs: bool,
    /// The calls of `map` and `filter` whose result is taken for an `Option`.
    pub of_options: HashSet<Site>,
}

impl Usage {
    pub fn of(program: &Program) -> Usage {
        let mut usage = Usage::default();
        for body in program.functions.iter().map(|function| &function.body).chain([&program.main]) {
            body.children(&mut |child| usage.visit(child));
        }
        usage
    }

    fn visit(&mut self, child: Child<'_>) {
        match child {
            Child::Stmts(stmts) => {
                stmts.iter().for_each(|stmt| stmt.children(&mut |child| self.visit(child)))
            }
            Child::Expr(expr) => {
                if let ExprKind::Host { name, args, form: CallForm::Method } = &expr.kind {
                    let starts =
                        ["saturating_", "checked_", "wrapping_", "div_ceil", "is_multiple_of"];
                    self.minds_signs |= starts.iter().any(|start| name.starts_with(start));
                    if let Some(receiver) = args.first().filter(|_| Receiver::takes_option(name)) {
                        self.note_option(receiver);
                    }
                }
                expr.children(&mut |child| self.visit(child));
            }
            Child::Binds(_) => {}
        }
    }

    /// `x.map(f)` is a block that names `x`, and asks for its own method before the builtin.
    fn note_option(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Block(steps) => steps.iter().for_each(|step| self.note_option(step)),
            ExprKind::Let(_, inner) | ExprKind::If(_, inner) => self.note_option(inner),
            ExprKind::Each { each: Each::Map | Each::Filter, .. } => {
                _ = self.of_options.insert(expr.site)
            }
            _ => {}
        }
    }
}
