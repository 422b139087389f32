//! Splices definitions into their callers, and text arguments into definitions.
//!
//! Afterwards a component's text, and the text it was given, stand where they are printed, so their
//! indentation and escaping can be worked out like any other's. What cannot be spliced stays a call,
//! which is slower but means the same.

mod copy;
mod effects;

use std::mem::take;

use self::copy::{Copier, Replacement};
use self::effects::Effects;
use super::origins::{MayHold, Sought};
use super::splice::push_print;
use crate::program::{
    Argument, Body, Child, ChildMut, Expr, ExprKind, Function, FunctionId, Link, Pattern, Program,
    Site, Slot, Stmt, Uses, Var, fill_parameters,
};
use crate::value::Val;

/// In statements and expressions: the largest definition that is spliced, and all copies together.
const LARGEST: usize = 2_000;
const BUDGET: usize = 12_000;
/// Keeps the program's nesting bounded.
const DEEPEST: usize = 48;

struct Inliner<'p> {
    program: &'p mut Program,
    /// The functions that are still called, and those of them that are still to be visited.
    reached: Vec<bool>,
    pending: Vec<FunctionId>,
    functions: MayHold,
    effects: Effects,
    budget: usize,
    depth: usize,
}

pub(super) fn inline_definitions(program: &mut Program) {
    if program.functions.is_empty() || matches!(program.main, Body::Value(_)) {
        return;
    }
    let reached = vec![false; program.functions.len()];
    let (mut functions, effects) = (MayHold::new(Sought::Function), Effects::of(program));
    functions.note_assigned(effects.assigned.iter().copied());
    let mut main = std::mem::replace(&mut program.main, Body::Text(Vec::new()));

    let mut inliner = Inliner {
        program,
        reached,
        pending: Vec::new(),
        functions,
        effects,
        budget: BUDGET,
        depth: 0,
    };
    main.children_mut(&mut |child| inliner.visit(child));
    inliner.reach(Uses::of_body(&main).functions);

    while let Some(id) = inliner.pending.pop() {
        let function = &mut inliner.program.functions[id.0 as usize];
        if !function.script {
            // While its body is out, it must not be spliced into itself through a function value.
            let recursive = std::mem::replace(&mut function.recursive, true);
            let mut body = std::mem::replace(&mut function.body, Body::Text(Vec::new()));
            if matches!(body, Body::Value(_)) {
                function.body = Body::Value(Expr::new(Site::default(), ExprKind::Const(Val::None)));
            }
            body.children_mut(&mut |child| inliner.visit(child));
            let function = &mut inliner.program.functions[id.0 as usize];
            (function.body, function.recursive) = (body, recursive);
        }
        inliner.reach(Uses::of_function(inliner.program.function(id)).functions);
    }

    let Inliner { reached, .. } = inliner;
    for (function, _) in program.functions.iter_mut().zip(reached).filter(|(_, reached)| !reached) {
        (function.params, function.body) = (Vec::new(), Body::Text(Vec::new()));
    }
    program.main = main;
}

impl Inliner<'_> {
    fn reach(&mut self, functions: Vec<FunctionId>) {
        let fresh = functions
            .into_iter()
            .filter(|id| !std::mem::replace(&mut self.reached[id.0 as usize], true));
        self.pending.extend(fresh);
    }

    fn visit(&mut self, child: ChildMut<'_>) {
        self.depth += 1;
        match child {
            ChildMut::Stmts(stmts) => {
                let mut out = Vec::with_capacity(stmts.len());
                take(stmts).into_iter().for_each(|stmt| self.stmt(stmt, &mut out));
                *stmts = out;
            }
            ChildMut::Expr(expr) => self.expr(expr),
            ChildMut::Binds(_) => {}
        }
        self.depth -= 1;
    }

    fn stmt(&mut self, mut stmt: Stmt, out: &mut Vec<Stmt>) {
        match &mut stmt {
            Stmt::Call { function, args, site } => {
                if let Some((lets, Body::Text(body))) = self.splice(*function, args, *site) {
                    let lets = lets.into_iter().map(|(pattern, value)| Stmt::Let(pattern, value));
                    self.depth += 1;
                    lets.chain(body).for_each(|stmt| self.stmt(stmt, out));
                    self.depth -= 1;
                    return;
                }
            }
            Stmt::Let(pattern, value) => self.functions.bind(pattern, value),
            Stmt::For(each) => self.functions.bind(&each.pattern, &each.items),
            _ => {}
        }
        stmt.children_mut(&mut |child| self.visit(child));
        match stmt {
            Stmt::Print(value, _) => push_print(out, value),
            Stmt::If(mut arms, otherwise)
                if let [arm] = &arms[..]
                    && let Some(holds) = known_test(&arm.test) =>
            {
                out.extend(if holds { arms.remove(0).body } else { otherwise });
            }
            other => out.push(other),
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        while self.rewrite(expr) {}
        expr.children_mut(&mut |child| self.visit(child));
    }

    /// Makes one step of an expression simpler, and says whether it did.
    fn rewrite(&mut self, expr: &mut Expr) -> bool {
        let site = expr.site;
        expr.kind = match &mut expr.kind {
            ExprKind::IsFunction(var) if !self.functions.var(*var) => {
                ExprKind::Const(Val::Bool(false))
            }
            ExprKind::If(arms, otherwise) => {
                let [arm] = &mut arms[..] else { return false };
                if matches!(arm.test.value.kind, ExprKind::IsFunction(_)) {
                    self.rewrite(&mut arm.test.value);
                }
                let Some(holds) = known_test(&arm.test) else { return false };
                let taken = if holds { &mut arm.body } else { &mut **otherwise };
                *expr = std::mem::replace(taken, Expr::new(site, ExprKind::Break));
                return true;
            }
            ExprKind::CallValue(callee, args) if let ExprKind::Function(id) = callee.kind => {
                direct_call(self.program.function(id), id, take(args), site)
            }
            ExprKind::Call(function, args) => {
                let Some((lets, Body::Value(value))) = self.splice(*function, args, site) else {
                    return false;
                };
                let lets = lets.into_iter().map(|(pattern, value)| {
                    Expr::new(site, ExprKind::Let(pattern, Box::new(value)))
                });
                ExprKind::Block(lets.chain([value]).collect())
            }
            ExprKind::Let(pattern, value) => {
                self.functions.bind(pattern, value);
                return false;
            }
            _ => return false,
        };
        true
    }

    /// A copy of a function's body for this call, and the arguments that must be bound before it.
    fn splice(
        &mut self,
        id: FunctionId,
        args: &mut Vec<Option<Expr>>,
        site: Site,
    ) -> Option<(Vec<(Pattern, Expr)>, Body)> {
        let Program { functions, links, var_count, .. } = &mut *self.program;
        let function = &functions[id.0 as usize];
        if function.recursive
            || function.encloses
            || function.script
            || self.depth > DEEPEST
            || self.budget == 0
        {
            return None;
        }
        let uses = Uses::of_function(function);
        if uses.size > LARGEST {
            // Measuring it took time too.
            self.budget = self.budget.saturating_sub(LARGEST / 10);
            return None;
        }
        self.budget = self.budget.saturating_sub(uses.size);

        links.push(Link { step: "called from", site });
        let mut copier = Copier::new(links, var_count, &uses.bound);
        let assigned = uses.assigned.iter().map(|&var| copier.renamed(var));
        self.effects.assigned.extend(assigned.clone());
        self.functions.note_assigned(assigned);
        let has_effects = |arg: &Expr| self.effects.has_any(&Uses::of(Child::Expr(arg)));
        let arg_calls: Vec<_> =
            args.iter().map(|arg| arg.as_ref().is_some_and(has_effects)).collect();
        let callers = arg_calls.iter().filter(|&&calls| calls).count()
            + usize::from(self.effects.has_any(&uses));
        let mut lets = Vec::new();
        for ((param, arg), arg_calls) in function.params.iter().zip(take(args)).zip(arg_calls) {
            let Some(value) =
                arg.or_else(|| param.default.as_ref().map(|default| copier.expr(default)))
            else {
                continue;
            };
            // Moving an argument to where it is printed must not change what runs, or what the host sees first.
            let keeps_order = callers <= 1 || !arg_calls;
            let use_count = uses.vars.iter().filter(|&&var| var == param.var).count();
            match &value.kind {
                ExprKind::Var(var) if self.effects.assigned.contains(var) => {
                    lets.push((Pattern::bind(site, copier.renamed(param.var)), value))
                }
                ExprKind::Const(_) | ExprKind::Var(_) | ExprKind::Function(_) => {
                    copier.replace(param.var, Replacement::Copy(value))
                }
                ExprKind::Capture(stmts) if use_count <= 8 && is_plain(stmts) => {
                    copier.replace(param.var, Replacement::Copy(value))
                }
                ExprKind::Capture(_)
                    if use_count == 1
                        && keeps_order
                        && always_evaluates(&function.body, param.var) =>
                {
                    copier.replace(param.var, Replacement::Move(Some(value)));
                }
                _ => lets.push((Pattern::bind(site, copier.renamed(param.var)), value)),
            }
        }
        Some((lets, copier.body(&function.body)))
    }
}

fn known_test(test: &crate::program::Test) -> Option<bool> {
    match test.value.kind {
        ExprKind::Const(Val::Bool(holds)) if test.pattern.is_none() => Some(holds),
        _ => None,
    }
}

fn direct_call(function: &Function, id: FunctionId, args: Vec<Argument>, site: Site) -> ExprKind {
    let slots: Vec<_> = function.params.iter().map(Slot::from).collect();
    let (given, values): (Vec<_>, Vec<_>) =
        args.into_iter().map(|arg| (arg.given, arg.value)).unzip();
    let args = given.iter().map(|given| given.as_deref()).zip(values).collect();
    match (fill_parameters(&function.name, &slots, args), &function.body) {
        (Err(error), _) => ExprKind::Fail(error),
        (Ok(args), Body::Value(_)) => ExprKind::Call(id, args),
        (Ok(args), Body::Text(_)) => {
            ExprKind::Capture(vec![Stmt::Call { function: id, args, site }])
        }
    }
}

fn is_plain(stmts: &[Stmt]) -> bool {
    stmts.iter().all(|stmt| matches!(stmt, Stmt::Text(..)))
}

/// Whether every run of the body reads the variable, outside any loop.
fn always_evaluates(body: &Body, var: Var) -> bool {
    fn reads(child: Child<'_>, var: Var) -> bool {
        let mut found = false;
        match child {
            Child::Stmts(stmts) => {
                for stmt in stmts.iter().filter(|stmt| !matches!(stmt, Stmt::If(..) | Stmt::For(_)))
                {
                    stmt.children(&mut |child| found = found || reads(child, var));
                }
            }
            Child::Expr(expr) => match expr.kind {
                ExprKind::Var(read) => found = read == var,
                ExprKind::If(..)
                | ExprKind::Chain(..)
                | ExprKind::Each { .. }
                | ExprKind::For(_)
                | ExprKind::Try { .. }
                | ExprKind::Repeat(_) => {}
                _ => expr.children(&mut |child| found = found || reads(child, var)),
            },
            Child::Binds(_) => {}
        }
        found
    }
    let mut found = false;
    body.children(&mut |child| found = reads(child, var));
    found
}
