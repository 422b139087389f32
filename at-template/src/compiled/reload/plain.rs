//! Refusing where compiled code makes plain data of own values, which the interpreter would keep.

use std::mem::replace;

use at_core::program::{CallForm, ChildMut, Expr, ExprKind, Pattern, Program, Stmt, Var};
use at_core::value::view::Kind;
use at_core::value::{BinaryOp, Outcome, Val};

use super::compiled_only;

/// The commands that check a value that is kept, and one that is joined.
const KEPT: &str = "#kept";
const JOINED: &str = "#joined";

struct Guards<'p> {
    var_count: &'p mut u32,
    assigned: Vec<Var>,
}

pub(super) fn guard(program: &mut Program) {
    let mut guards =
        Guards { assigned: program.assigned_vars(), var_count: &mut program.var_count };
    for body in
        program.functions.iter_mut().map(|function| &mut function.body).chain([&mut program.main])
    {
        body.children_mut(&mut |child| guards.visit(child));
    }
}

/// `None` if the command is not one of the checks.
pub(super) fn check(command: &str, args: &[Val<'_>]) -> Option<Outcome<Val<'static>>> {
    let is_refused = match (command, args) {
        (KEPT, [value]) => holds_own(value),
        (JOINED, [value]) => value.is_list() && holds_own(value),
        _ => return None,
    };
    Some(if is_refused {
        Err(compiled_only("this makes plain data of an own type"))
    } else {
        Ok(Val::None)
    })
}

fn holds_own(value: &Val<'_>) -> bool {
    matches!(value.view_kind(), Some(Kind::Own(_)))
        || (value.holds_views()
            && value.items().is_ok_and(|mut items| items.any(|item| holds_own(&item))))
}

impl Guards<'_> {
    fn visit(&mut self, child: ChildMut<'_>) {
        match child {
            ChildMut::Stmts(stmts) => stmts.iter_mut().for_each(|stmt| {
                stmt.children_mut(&mut |child| self.visit(child));
                if let Stmt::Let(pattern, value) = stmt {
                    self.bound(pattern, value);
                }
            }),
            ChildMut::Expr(expr) => {
                expr.children_mut(&mut |child| self.visit(child));
                self.expr(&mut expr.kind);
            }
            ChildMut::Binds(_) => {}
        }
    }

    fn expr(&mut self, expr: &mut ExprKind) {
        match expr {
            ExprKind::Let(pattern, value) => self.bound(pattern, value),
            ExprKind::Assign { value, .. } => self.checked(KEPT, value),
            ExprKind::Map(entries) => {
                entries.iter_mut().for_each(|(_, value)| self.checked(KEPT, value))
            }
            ExprKind::Chain(first, rest) if rest.iter().all(|(op, ..)| *op == BinaryOp::Concat) => {
                self.checked(JOINED, first);
                rest.iter_mut().for_each(|(.., operand)| self.checked(JOINED, operand));
            }
            _ => {}
        }
    }

    fn bound(&mut self, pattern: &Pattern, value: &mut Expr) {
        let mut is_assigned = false;
        pattern.vars(&mut |var| is_assigned |= self.assigned.contains(var));
        if is_assigned {
            self.checked(KEPT, value);
        }
    }

    fn checked(&mut self, command: &str, value: &mut Expr) {
        let (site, var) = (value.site, Var(*self.var_count));
        *self.var_count += 1;
        let at = |kind| Expr::new(site, kind);
        let bind = ExprKind::Let(
            Pattern::bind(site, var),
            Box::new(replace(value, at(ExprKind::Var(var)))),
        );
        let check = ExprKind::Host {
            name: command.into(),
            args: vec![value.clone()],
            form: CallForm::Function,
        };
        *value = at(ExprKind::Block(vec![at(bind), at(check), value.clone()]));
    }
}
