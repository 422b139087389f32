//! Makes statements direct, from the last to the first.
//!
//! A tracked statement needs the sink to know the place. That need goes back through the program,
//! keeping tracked whatever it passes, until it meets a point where the place is certain.

use super::plan::{Decision, Plan, Step};
use crate::escape::{Escaper, Escaping, Place};
use crate::output::Buffer;
use crate::program::{Body, Expr, ExprKind, FunctionId, Route, Stmt};
use crate::value::Origin;

pub(super) struct Rewriter<'r> {
    pub escaping: Escaping,
    /// The line breaks of data must stay apart from those of text, which will be changed.
    pub crlf: bool,
    pub copies: &'r [(FunctionId, Place)],
    /// The index that the first of the copies has among the functions.
    pub first_copy: usize,
}

impl Rewriter<'_> {
    pub fn body(&self, body: &mut Body, plan: &Plan) {
        if let Body::Text(stmts) = body {
            self.list(stmts, plan, false);
        }
    }

    /// Takes whether the sink must know the place after the list, and gives the same for before it.
    fn list(&self, stmts: &mut Vec<Stmt>, plan: &Plan, mut needed: bool) -> bool {
        let place_moves = self.escaping.is_markup();
        let (mut additions, mut emptied) = (Vec::new(), false);
        for index in (0..=stmts.len()).rev() {
            let before = plan.before(index);
            if let Some(stmt) = stmts.get_mut(index) {
                let step = &plan.steps[index];
                needed = self.statement(stmt, step, needed);
                emptied |= matches!(stmt, Stmt::Text(text, _) if text.is_empty());
                // The sink does this of itself for tracked text.
                let is_break =
                    matches!(stmt, Stmt::Text(text, Route::Direct) if text.starts_with('\n'));
                if is_break && before.indented && step.decision == Decision::Direct {
                    additions.push((index, Stmt::TrimIndent));
                }
            }
            if needed && let Some(place) = before.certain() {
                additions.extend(place_moves.then_some((index, Stmt::SetPlace(place))));
                needed = false;
            }
        }
        if !additions.is_empty() {
            let old = std::mem::replace(stmts, Vec::with_capacity(stmts.len() + additions.len()));
            for (index, stmt) in old.into_iter().map(Some).chain([None]).enumerate() {
                while let Some((_, addition)) = additions.pop_if(|(at, _)| *at == index) {
                    stmts.push(addition);
                }
                stmts.extend(stmt);
            }
        }
        if emptied {
            stmts.retain(|stmt| !matches!(stmt, Stmt::Text(text, _) if text.is_empty()));
        }
        needed
    }

    fn statement(&self, stmt: &mut Stmt, step: &Step, needed: bool) -> bool {
        match stmt {
            Stmt::If(arms, otherwise) => {
                let bodies = arms.iter_mut().map(|arm| &mut arm.body).chain([otherwise]);
                let needs =
                    bodies.zip(&step.inner).map(|(body, plan)| self.list(body, plan, needed));
                needs.fold(false, |any, needs| any | needs)
            }
            Stmt::For(each) => {
                let body = &step.inner[0];
                let next_pass_needs = body.start.certain().is_none() && self.has_tracked(body);
                let first_pass_needs = self.list(&mut each.body, body, needed || next_pass_needs);
                let otherwise = each.otherwise.as_mut();
                first_pass_needs
                    | otherwise.map_or(needed, |list| self.list(list, &step.inner[1], needed))
            }
            Stmt::Tentative { prefix, body } => {
                let body_needs = self.list(body, &step.inner[1], needed);
                // Taking the prefix back restores the place that the sink had before it.
                self.list(prefix, &step.inner[0], body_needs) | needed
            }
            _ => self.leaf(stmt, step.decision, needed),
        }
    }

    #[inline(never)]
    fn leaf(&self, stmt: &mut Stmt, decision: Decision, needed: bool) -> bool {
        match (&mut *stmt, decision) {
            (_, Decision::Tracked) => return true,
            (Stmt::Indent(..), Decision::Drop) => *stmt = Stmt::Text(String::new(), Route::Direct),
            (Stmt::Indent(_, route), _) => *route = Route::Direct,
            (Stmt::Call { function, .. }, _) => match self.copy_for(decision) {
                Some(copy) => *function = copy,
                None => return true,
            },
            _ if needed => {}
            (Stmt::Text(_, route), _) => *route = Route::Direct,
            (Stmt::Print(value, chosen), _) => {
                let escaper =
                    if let Decision::Escape(escaper) = decision { escaper } else { Escaper::None };
                let is_template_text = matches!(&value.kind, ExprKind::Const(constant) if matches!(constant.as_str(), Some((Origin::Template, _))));
                let may_join =
                    |text: &String| is_template_text || !(self.crlf && text.contains('\n'));
                match escaped_constant(value, escaper).filter(may_join) {
                    Some(text) => *stmt = Stmt::Text(text, Route::Direct),
                    None => *chosen = Some(escaper),
                }
            }
            _ => {}
        }
        needed
    }

    fn copy_for(&self, decision: Decision) -> Option<FunctionId> {
        let Decision::CallCopy(function, place) = decision else { return None };
        let index = self.copies.iter().position(|&copy| copy == (function, place))?;
        Some(FunctionId((self.first_copy + index) as u32))
    }

    fn has_tracked(&self, plan: &Plan) -> bool {
        let mut any = false;
        plan.each_step(&mut |step| {
            any |= match step.decision {
                Decision::CallCopy(..) => self.copy_for(step.decision).is_none(),
                decision => decision == Decision::Tracked,
            };
        });
        any
    }
}

fn escaped_constant(value: &Expr, escaper: Escaper) -> Option<String> {
    let ExprKind::Const(constant) = &value.kind else { return None };
    if constant.to_text().is_ok_and(|text| escaper.looks_back_for(&text)) {
        return None;
    }
    let mut text = Buffer::default();
    escaper.write(constant, &mut text).ok()?;
    Some(text.into_string())
}
