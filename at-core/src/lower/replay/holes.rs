//! Gives one shape to text that lowering spells in several ways.
//!
//! `{words}` is a constant, `{@name}` the value itself, and `{<b>@name</b>}` a capture. An edit turns
//! one into another, so wherever it makes no difference all become captures.

use std::collections::{BTreeMap, BTreeSet};
use std::mem::{replace, take};

use crate::lower::splice::{printing, push_print};
use crate::program::{
    Body, Child, ChildMut, Expr, ExprKind, FunctionId, PatternKind, Program, Site, Stmt, Var,
};
use crate::value::{Origin, Val};

/// How each variable and function is used.
#[derive(Default)]
struct Survey {
    /// By `FunctionId`.
    params: Vec<Vec<Var>>,
    /// For each that is used, whether it is only ever printed.
    vars: BTreeMap<Var, bool>,
    functions: BTreeMap<u32, bool>,
    taken_as_value: BTreeSet<u32>,
    /// These may reach Rust, whose `&'static str` takes only a constant.
    reach_rust: BTreeSet<Var>,
}

pub(super) fn open(program: &mut Program) {
    let params =
        program.functions.iter().map(|function| function.params.iter().map(|param| param.var));
    let mut survey = Survey { params: params.map(Vec::from_iter).collect(), ..Survey::default() };
    let mut known = None;
    while known.replace(survey.reach_rust.len()) != Some(survey.reach_rust.len()) {
        for function in &program.functions {
            let defaults = function.params.iter().filter_map(|param| param.default.as_ref());
            defaults.for_each(|default| survey.note(Child::Expr(default), false));
            function.body.children(&mut |child| survey.note(child, false));
        }
        program.main.children(&mut |child| survey.note(child, false));
    }

    let mut prints = Vec::new();
    for (id, function) in (0..).zip(&mut program.functions) {
        let is_value = survey.taken_as_value.contains(&id);
        let is_printed = survey.functions.get(&id) != Some(&false) && !is_value && !function.script;
        function.body = match replace(&mut function.body, Body::Text(Vec::new())) {
            // Whoever calls the value captures it, which the tracer could not see.
            Body::Text(stmts) if is_value => Body::Value(capture(Site::default(), stmts)),
            Body::Value(value) if is_printed => Body::Text(printing(value)),
            body => body,
        };
        prints.push(matches!(function.body, Body::Text(_)));
    }

    let opener = Opener { survey, prints };
    for function in program.functions.iter_mut().filter(|function| !function.script) {
        for param in &mut function.params {
            param.default.iter_mut().for_each(|default| opener.bound(param.var, default));
        }
        function.body.children_mut(&mut |child| opener.visit(child));
    }
    program.main.children_mut(&mut |child| opener.visit(child));
}

fn capture(site: Site, stmts: Vec<Stmt>) -> Expr {
    Expr::new(site, ExprKind::Capture(stmts))
}

impl Survey {
    fn note(&mut self, child: Child<'_>, is_for_rust: bool) {
        match child {
            Child::Stmts(stmts) => stmts.iter().for_each(|stmt| self.stmt(stmt)),
            Child::Expr(expr) => self.expr(expr, false, is_for_rust),
            Child::Binds(_) => {}
        }
    }

    fn stmt(&mut self, stmt: &Stmt) {
        match stmt {
            Stmt::Print(value, _) => self.expr(value, true, false),
            Stmt::Call { function, args, .. } => self.arguments(*function, args),
            _ => {
                let mut binds_for_rust = false;
                stmt.children(&mut |child| {
                    binds_for_rust |=
                        matches!(child, Child::Binds(var) if self.reach_rust.contains(var));
                });
                stmt.children(&mut |child| self.note(child, binds_for_rust));
            }
        }
    }

    fn expr(&mut self, expr: &Expr, is_printed: bool, is_for_rust: bool) {
        match &expr.kind {
            ExprKind::Var(var) | ExprKind::IsFunction(var) | ExprKind::Assign { var, .. } => {
                *self.vars.entry(*var).or_insert(true) &=
                    is_printed && matches!(expr.kind, ExprKind::Var(_));
                self.reach_rust.extend(is_for_rust.then_some(*var));
            }
            ExprKind::Function(function) => _ = self.taken_as_value.insert(function.0),
            ExprKind::Call(function, args) => {
                *self.functions.entry(function.0).or_insert(true) &= is_printed;
                return self.arguments(*function, args);
            }
            _ => {}
        }
        let is_for_rust = is_for_rust || matches!(expr.kind, ExprKind::Host { .. });
        expr.children(&mut |child| self.note(child, is_for_rust));
    }

    fn arguments(&mut self, function: FunctionId, args: &[Option<Expr>]) {
        for (index, arg) in args.iter().enumerate() {
            let is_for_rust = self.reach_rust.contains(&self.params[function.0 as usize][index]);
            arg.iter().for_each(|arg| self.expr(arg, false, is_for_rust));
        }
    }
}

struct Opener {
    survey: Survey,
    /// By `FunctionId`: its body is now text.
    prints: Vec<bool>,
}

impl Opener {
    fn visit(&self, child: ChildMut<'_>) {
        match child {
            ChildMut::Stmts(stmts) => {
                take(stmts).into_iter().for_each(|stmt| self.stmt(stmt, stmts))
            }
            ChildMut::Expr(expr) => self.expr(expr, false),
            ChildMut::Binds(_) => {}
        }
    }

    fn stmt(&self, mut stmt: Stmt, out: &mut Vec<Stmt>) {
        match stmt {
            Stmt::Print(Expr { site, kind: ExprKind::Call(function, args) }, _)
                if self.prints[function.0 as usize] =>
            {
                return self.stmt(Stmt::Call { function, args, site }, out);
            }
            Stmt::Call { function, args, site } if !self.prints[function.0 as usize] => {
                let mut call = Expr::new(site, ExprKind::Call(function, args));
                self.expr(&mut call, false);
                return push_print(out, call);
            }
            Stmt::Call { function, ref mut args, .. } => self.arguments(function, args),
            // A `Result` that is bound fails only where it is used, so this is not printed early.
            Stmt::Let(ref pattern, ref mut value) if let PatternKind::Bind(var) = pattern.kind => {
                self.expr(value, self.survey.reach_rust.contains(&var));
            }
            _ => stmt.children_mut(&mut |child| self.visit(child)),
        }
        out.push(stmt);
    }

    fn expr(&self, expr: &mut Expr, is_for_rust: bool) {
        match &mut expr.kind {
            ExprKind::Call(function, args) => self.arguments(*function, args),
            ExprKind::Const(text) => {
                if !is_for_rust
                    && matches!(text.as_str(), Some((Origin::Template, text)) if !text.is_empty())
                {
                    *expr = capture(expr.site, printing(expr.clone()));
                }
            }
            kind => {
                let is_for_rust = is_for_rust || matches!(kind, ExprKind::Host { .. });
                expr.children_mut(&mut |child| match child {
                    ChildMut::Expr(inner) => self.expr(inner, is_for_rust),
                    other => self.visit(other),
                });
            }
        }
    }

    fn arguments(&self, function: FunctionId, args: &mut [Option<Expr>]) {
        for (var, arg) in self.survey.params[function.0 as usize].iter().zip(args) {
            arg.iter_mut().for_each(|arg| self.bound(*var, arg));
        }
    }

    /// The value that a variable is given.
    fn bound(&self, var: Var, value: &mut Expr) {
        if self.survey.vars.get(&var) == Some(&true) {
            let printed = replace(value, Expr::new(value.site, ExprKind::Const(Val::None)));
            *value = capture(printed.site, printing(printed));
        }
        self.expr(value, self.survey.reach_rust.contains(&var));
    }
}
