//! Which values of a whole program may hold trusted text.
//!
//! Any other value is data from end to end, so one escaper can write it.

use super::{MayHold, Sought};
use crate::program::{
    Arm, Body, Child, Expr, ExprKind, Function, FunctionId, Pattern, PatternKind, Program, Stmt,
    Test, Var,
};

/// After this many passes over the program, every variable is taken to hold trusted text.
const MOST_PASSES: usize = 8;

pub(in crate::lower) struct Trust<'p> {
    program: &'p Program,
    trusted: MayHold,
    vars: Vec<Variable<'p>>,
    is_reached: Vec<bool>,
    reached: Vec<FunctionId>,
    /// Something has become trusted that an earlier part of the pass may have read.
    stale: bool,
    returns_trusted: bool,
    pub prints_from_scripts: bool,
    pub defers_lowering: bool,
}

#[derive(Clone, Copy, Default)]
struct Variable<'p> {
    assigned: bool,
    value: Option<&'p Expr>,
}

impl<'p> Trust<'p> {
    pub fn of(program: &'p Program) -> Trust<'p> {
        let gives_value = |function: &Function| matches!(function.body, Body::Value(_));
        let mut trust = Trust {
            program,
            trusted: MayHold {
                lacking_vars: vec![true; program.var_count as usize],
                lacking_results: program.functions.iter().map(gives_value).collect(),
                is_complete: true,
                ..MayHold::new(Sought::Trusted)
            },
            vars: vec![Variable::default(); program.var_count as usize],
            is_reached: vec![false; program.functions.len()],
            reached: Vec::new(),
            stale: false,
            returns_trusted: false,
            prints_from_scripts: false,
            defers_lowering: false,
        };
        for _ in 0..MOST_PASSES {
            trust.pass();
            if !std::mem::take(&mut trust.stale) {
                return trust;
            }
        }
        trust.trusted.lacking_vars.fill(false);
        trust.trusted.lacking_results.fill(false);
        trust
    }

    /// The one expression that a variable is ever bound to.
    pub fn value_of(&self, var: Var) -> Option<&'p Expr> {
        let var = self.vars[var.0 as usize];
        var.value.filter(|_| !var.assigned)
    }

    pub fn may_hold_trusted(&mut self, expr: &Expr) -> bool {
        self.trusted.expr(expr)
    }

    fn pass(&mut self) {
        let program = self.program;
        program.main.children(&mut |child| self.child(child));
        let mut next = 0;
        while let Some(&id) = self.reached.get(next) {
            next += 1;
            let function = program.function(id);
            for param in &function.params {
                if let Some(default) = &param.default {
                    self.expr(default);
                    self.assign(param.var, default);
                }
            }
            self.returns_trusted = false;
            function.body.children(&mut |child| self.child(child));
            if let Body::Value(value) = &function.body
                && (self.returns_trusted || self.may_hold_trusted(value))
            {
                self.stale |= std::mem::take(&mut self.trusted.lacking_results[id.0 as usize]);
            }
        }
    }

    fn child(&mut self, child: Child<'p>) {
        match child {
            Child::Expr(expr) => self.expr(expr),
            Child::Stmts(stmts) => self.stmts(stmts),
            Child::Binds(_) => {}
        }
    }

    fn stmts(&mut self, stmts: &'p [Stmt]) {
        for stmt in stmts {
            match stmt {
                Stmt::Text(..) => {}
                Stmt::Let(pattern, value) => self.define(pattern, value),
                Stmt::If(arms, otherwise) => {
                    self.arms(arms, |trust, body| trust.stmts(body));
                    self.stmts(otherwise);
                }
                Stmt::For(each) => {
                    self.bind(&each.pattern, &each.items);
                    [&each.body]
                        .into_iter()
                        .chain(&each.otherwise)
                        .for_each(|body| self.stmts(body));
                }
                Stmt::Call { function, args, .. } => self.call(*function, args),
                _ => stmt.children(&mut |child| self.child(child)),
            }
        }
    }

    fn expr(&mut self, expr: &'p Expr) {
        use ExprKind as E;
        match &expr.kind {
            E::Let(pattern, value) => return self.define(pattern, value),
            E::If(arms, otherwise) => {
                self.arms(arms, Trust::expr);
                return self.expr(otherwise);
            }
            E::For(each) => {
                self.bind(&each.pattern, &each.items);
                return [&each.body]
                    .into_iter()
                    .chain(&each.otherwise)
                    .for_each(|body| self.expr(body));
            }
            E::Each { items, item, body, .. } => {
                self.bind(item, items);
                return self.expr(body);
            }
            E::Call(function, args) => return self.call(*function, args),
            _ => expr.children(&mut |child| self.child(child)),
        }
        match &expr.kind {
            E::Function(function) => self.escape(*function),
            E::Deferred { functions, .. } => {
                self.defers_lowering = true;
                functions.iter().for_each(|&function| self.escape(function));
            }
            E::Assign { var, path, value, .. } => {
                self.vars[var.0 as usize].assigned = true;
                path.iter().chain([&**value]).for_each(|part| self.assign(*var, part));
            }
            E::Return(value) => self.returns_trusted |= self.may_hold_trusted(value),
            E::PrintLine(_) => self.prints_from_scripts = true,
            _ => {}
        }
    }

    fn arms<B>(&mut self, arms: &'p [Arm<B>], visit: fn(&mut Self, &'p B)) {
        for Arm { test: Test { value, pattern }, body } in arms {
            match pattern.as_deref() {
                Some((pattern, guard)) => {
                    self.bind(pattern, value);
                    guard.iter().for_each(|guard| self.expr(guard));
                }
                None => self.expr(value),
            }
            visit(self, body);
        }
    }

    fn define(&mut self, pattern: &'p Pattern, value: &'p Expr) {
        self.bind(pattern, value);
        if let PatternKind::Bind(var) = pattern.kind {
            self.vars[var.0 as usize].value = Some(value);
        }
    }

    /// A pass binds a variable before it meets any use of it.
    fn bind(&mut self, pattern: &Pattern, value: &'p Expr) {
        self.expr(value);
        if self.may_hold_trusted(value) {
            pattern.vars(&mut |&var| self.trusted.set(var, true));
        }
    }

    fn assign(&mut self, var: Var, value: &Expr) {
        if self.may_hold_trusted(value) {
            self.trust_afterwards(var);
        }
    }

    fn trust_afterwards(&mut self, var: Var) {
        self.stale |= std::mem::take(&mut self.trusted.lacking_vars[var.0 as usize]);
    }

    fn call(&mut self, function: FunctionId, args: &'p [Option<Expr>]) {
        self.reach(function);
        for (param, arg) in self.program.function(function).params.iter().zip(args) {
            if let Some(arg) = arg {
                self.expr(arg);
                self.assign(param.var, arg);
            }
        }
    }

    /// The function can be called with anything.
    fn escape(&mut self, function: FunctionId) {
        self.reach(function);
        let params = &self.program.function(function).params;
        params.iter().for_each(|param| self.trust_afterwards(param.var));
    }

    fn reach(&mut self, function: FunctionId) {
        if !std::mem::replace(&mut self.is_reached[function.0 as usize], true) {
            self.reached.push(function);
        }
    }
}
