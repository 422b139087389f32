//! Calls of functions, function values and host commands, and what is lowered while running.

use super::Compiler;
use crate::eval::code::{ColdOp, DeferredPlace, NOT_GIVEN, Op, Register};
use crate::program::{Argument, Expr, ExprKind, FunctionId, Site};
use crate::value::{Origin, Val};

impl Compiler<'_> {
    fn push_captures(&mut self, function: FunctionId) {
        let linkage = self.linkage;
        for &var in &linkage.captures[function.0 as usize] {
            let to = self.allocate();
            self.load(var, to);
        }
    }

    /// Without `to`, the function prints.
    pub(super) fn call(
        &mut self,
        function: FunctionId,
        args: &[Option<Expr>],
        site: Site,
        to: Option<Register>,
        is_last: bool,
    ) {
        let top = self.top;
        // The result can wait in the first argument's register, if that is on top.
        if to.is_some_and(|to| to + 1 == top) && !args.is_empty() {
            self.top -= 1;
        }
        let first = self.top;
        for arg in args {
            let register = self.allocate();
            match arg {
                Some(arg) => self.expr_into(arg, register),
                None => self.set(register, &NOT_GIVEN),
            }
        }
        self.site = site;
        if is_last && self.function == Some(function) {
            self.emit(Op::Restart { first });
        } else {
            self.push_captures(function);
            self.allocate();
            self.emit(Op::Call { to: to.unwrap_or(first), function, first });
        }
        self.top = top;
    }

    pub(super) fn closure(&mut self, function: FunctionId, to: Register) {
        let first = self.top;
        self.push_captures(function);
        self.cold(ColdOp::Closure { to, function, first });
    }

    pub(super) fn call_value(
        &mut self,
        callee: &Expr,
        args: &[Argument],
        site: Site,
        to: Register,
        print: bool,
    ) {
        let first = self.push(callee);
        for arg in args {
            self.push(&arg.value);
        }
        self.code.tables.arguments.push(args.iter().map(|arg| arg.given.clone()).collect());
        let arguments = self.code.tables.arguments.len() as u32 - 1;
        self.emit_at(site, Op::Cold(ColdOp::CallValue { to, first, arguments, print }));
    }

    pub(super) fn host(&mut self, name: &str, args: &[Expr], site: Site, to: Register) {
        let (first, name) = (self.push_all(args), self.name(name));
        self.emit_at(site, Op::Cold(ColdOp::Host { to, name, first, count: args.len() as u32 }));
    }

    /// A variant, in serde's default shape.
    pub(super) fn variant(&mut self, path: &str, fields: &[Expr], site: Site, to: Register) {
        self.unmarked_variant(path, fields, site, to);
        if self.linkage.mode.has_views {
            self.emit_at(site, Op::Cold(ColdOp::MarkPath(to)));
        }
    }

    fn unmarked_variant(&mut self, path: &str, fields: &[Expr], site: Site, to: Register) {
        let name = match Val::copied_text(Origin::Data, path.rsplit("::").next().unwrap_or(path)) {
            Ok(name) => Expr::new(site, ExprKind::Const(name)),
            Err(error) => return self.fail(error),
        };
        let payload = match fields {
            [] => return self.expr_into(&name, to),
            [only] => only.clone(),
            _ => Expr::new(site, ExprKind::Tuple(fields.to_vec())),
        };
        self.expr_into(&Expr::new(site, ExprKind::Map(vec![(name, payload)])), to);
    }

    /// Prints an [`ExprKind::Deferred`].
    pub(super) fn deferred(&mut self, expr: &Expr) {
        let ExprKind::Deferred { index, args, vars, functions, walks } = &expr.kind else { return };
        let captured =
            functions.iter().flat_map(|function| &self.linkage.captures[function.0 as usize]);
        let mut scope: Vec<_> = vars
            .iter()
            .chain(captured)
            .filter_map(|&var| Some((var, self.locals.get(var)?)))
            .collect();
        scope.sort_unstable();
        scope.dedup();
        self.code.tables.deferred.push(DeferredPlace { site: *index, scope });
        let place = self.code.tables.deferred.len() as u32 - 1;

        let name = self.push_all(args);
        let last = self.top - 1;
        let run = |this: &mut Self, value| {
            let first = this.allocate();
            this.emit_at(expr.site, Op::Cold(ColdOp::Deferred { place, name, value, first }));
        };
        if !walks {
            return run(self, last);
        }
        self.emit_at(expr.site, Op::Cold(ColdOp::Pieces(last)));
        self.passes(last, expr.site, |this, piece| {
            let start = this.label();
            run(this, piece);
            // Each piece is a command of its own, whose error does not spoil the next.
            let end = this.label();
            this.code.recoveries.push(crate::eval::code::Recovery {
                start,
                end,
                resume: end,
                open: this.open,
            });
        });
        self.emit(Op::Clear(last));
    }
}
