//! Refusing where compiled code makes plain data of own values, which the interpreter would keep.

use std::mem::replace;

use at_core::program::{CallForm, ChildMut, Expr, ExprKind, Pattern, Program, Site, Stmt, Var};
use at_core::value::view::Kind;
use at_core::value::{BinaryOp, Outcome, Val};

use super::compiled_only;

/// The commands that check a value that is kept, and the values that are joined.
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
pub(super) fn check(
    command: &str,
    args: &[Val<'_>],
    keeps_types: bool,
) -> Option<Outcome<Val<'static>>> {
    let is_refused = match (command, args) {
        (KEPT, [value]) => holds_own(value),
        (JOINED, sides) => {
            sides.iter().any(|side| side.is_list() && holds_own(side))
                && !(keeps_types && are_of_one_type(sides))
        }
        _ => return None,
    };
    Some(if is_refused {
        Err(compiled_only("this makes plain data of an own type"))
    } else {
        Ok(Val::None)
    })
}

/// Whether all are lists of one own type. An empty list does not show its type.
fn are_of_one_type(lists: &[Val<'_>]) -> bool {
    let type_of = |item: &Val<'_>| match item.view_kind()? {
        Kind::Own(own) => Some(own.facts().name).filter(|_| !own.facts().is_generic),
        _ => None,
    };
    let Some(wanted) = lists.first().and_then(|list| type_of(&list.item(0)?)) else { return false };
    lists.iter().all(|list| {
        list.is_list()
            && list.is_true()
            && list.items().is_ok_and(|mut items| items.all(|item| type_of(&item) == Some(wanted)))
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
            ExprKind::Assign { value, .. } => self.checked(value),
            ExprKind::Map(entries) => entries.iter_mut().for_each(|(_, value)| self.checked(value)),
            ExprKind::Chain(first, rest) if rest.iter().all(|(op, ..)| *op == BinaryOp::Concat) => {
                let site = first.site;
                let sides =
                    [&mut **first].into_iter().chain(rest.iter_mut().map(|(.., side)| side));
                let mut steps = self.steps_to_check(JOINED, site, sides);
                steps.push(Expr::new(site, replace(expr, ExprKind::Const(Val::None))));
                *expr = ExprKind::Block(steps);
            }
            _ => {}
        }
    }

    fn bound(&mut self, pattern: &Pattern, value: &mut Expr) {
        let mut is_assigned = false;
        pattern.vars(&mut |var| is_assigned |= self.assigned.contains(var));
        if is_assigned {
            self.checked(value);
        }
    }

    fn checked(&mut self, value: &mut Expr) {
        let mut steps = self.steps_to_check(KEPT, value.site, [&mut *value]);
        steps.push(value.clone());
        value.kind = ExprKind::Block(steps);
    }

    /// Steps that name the values and check them. The values become those names.
    fn steps_to_check<'e>(
        &mut self,
        command: &str,
        site: Site,
        values: impl IntoIterator<Item = &'e mut Expr>,
    ) -> Vec<Expr> {
        let (mut steps, mut args) = (Vec::new(), Vec::new());
        for value in values {
            let (site, var) = (value.site, Var(*self.var_count));
            *self.var_count += 1;
            let named = Box::new(replace(value, Expr::new(site, ExprKind::Var(var))));
            steps.push(Expr::new(site, ExprKind::Let(Pattern::bind(site, var), named)));
            args.push(value.clone());
        }
        steps.push(Expr::new(
            site,
            ExprKind::Host { name: command.into(), args, form: CallForm::Function },
        ));
        steps
    }
}
