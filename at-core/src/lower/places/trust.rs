//! Which values may hold trusted text: template text, or the result of `raw`.
//!
//! Any other value is data from end to end, so one escaper can write it.

use crate::program::{
    Arm, Body, Child, Expr, ExprKind, FunctionId, Pattern, PatternKind, Program, Stmt, Test, Var,
};
use crate::value::{BinaryOp, Origin, Val};

/// After this many passes over the program, every variable is taken to hold trusted text.
const MOST_PASSES: usize = 8;

pub(super) struct Trust<'p> {
    program: &'p Program,
    vars: Vec<Variable<'p>>,
    /// For each function: whether it is reached, and whether its result may hold trusted text.
    functions: Vec<(bool, bool)>,
    reached: Vec<FunctionId>,
    /// Something has become trusted that an earlier part of the pass may have read.
    stale: bool,
    returns_trusted: bool,
    pub prints_from_scripts: bool,
    pub lowers_late: bool,
}

#[derive(Clone, Copy, Default)]
struct Variable<'p> {
    trusted: bool,
    assigned: bool,
    value: Option<&'p Expr>,
}

impl<'p> Trust<'p> {
    pub fn of(program: &'p Program) -> Trust<'p> {
        let mut trust = Trust {
            program,
            vars: vec![Variable::default(); program.var_count as usize],
            functions: vec![(false, false); program.functions.len()],
            reached: Vec::new(),
            stale: false,
            returns_trusted: false,
            prints_from_scripts: false,
            lowers_late: false,
        };
        for _ in 0..MOST_PASSES {
            trust.pass();
            if !std::mem::take(&mut trust.stale) {
                return trust;
            }
        }
        trust.vars.iter_mut().for_each(|var| var.trusted = true);
        trust.functions.iter_mut().for_each(|(_, trusted)| *trusted = true);
        trust
    }

    /// The one expression that a variable is ever bound to.
    pub fn value_of(&self, var: Var) -> Option<&'p Expr> {
        let var = self.vars[var.0 as usize];
        var.value.filter(|_| !var.assigned)
    }

    pub fn may_hold_trusted(&self, expr: &Expr) -> bool {
        use ExprKind as E;
        let any = |all: &[Expr]| all.iter().any(|expr| self.may_hold_trusted(expr));
        match &expr.kind {
            E::Const(constant) => holds_trusted(constant),
            E::Var(var) => self.vars[var.0 as usize].trusted,
            E::Field { of, .. } | E::Index { of, .. } | E::Indented(of, _) | E::Quiet(of) => {
                self.may_hold_trusted(of)
            }
            E::Chain(first, rest) => {
                rest.iter().fold(self.may_hold_trusted(first), |left, (op, _, right)| {
                    matches!(op, BinaryOp::Fallback | BinaryOp::Concat)
                        && (left || self.may_hold_trusted(right))
                })
            }
            E::List(all) | E::Tuple(all) => any(all),
            E::Map(entries) => entries
                .iter()
                .any(|(key, value)| self.may_hold_trusted(key) || self.may_hold_trusted(value)),
            E::If(arms, otherwise) => {
                let bodies = arms.iter().map(|arm| &arm.body);
                bodies.chain([&**otherwise]).any(|body| self.may_hold_trusted(body))
            }
            E::Block(steps) => steps.last().is_some_and(|last| self.may_hold_trusted(last)),
            E::Builtin(builtin, args) => {
                builtin.name == "raw" || builtin.aligns || (builtin.keeps_origins && any(args))
            }
            E::Each { items, body, .. } => {
                self.may_hold_trusted(items) || self.may_hold_trusted(body)
            }
            E::Call(function, _) => match self.program.function(*function).body {
                Body::Text(_) => true,
                Body::Value(_) => self.functions[function.0 as usize].1,
            },
            E::Capture(_)
            | E::CallValue(..)
            | E::Unevaluated { .. }
            | E::Late { .. }
            | E::For(_) => true,
            E::Data { .. } | E::Host { .. } | E::Unary(..) | E::SameText(..) | E::Let(..) => false,
            E::PrintedSince(_) | E::Function(_) | E::IsFunction(_) | E::Fail(_) => false,
            E::NoMatch(_) | E::Assign { .. } | E::Repeat(_) | E::Break | E::Continue => false,
            E::Return(_) | E::PrintLine(_) => false,
        }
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
                    self.trust_afterwards(param.var, self.may_hold_trusted(default));
                }
            }
            self.returns_trusted = false;
            function.body.children(&mut |child| self.child(child));
            if let Body::Value(value) = &function.body
                && (self.returns_trusted || self.may_hold_trusted(value))
            {
                self.stale |= !std::mem::replace(&mut self.functions[id.0 as usize].1, true);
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
            E::Late { functions, .. } => {
                self.lowers_late = true;
                functions.iter().for_each(|&function| self.escape(function));
            }
            E::Assign { var, path, value, .. } => {
                self.vars[var.0 as usize].assigned = true;
                let trusted = path.iter().chain([&**value]).any(|part| self.may_hold_trusted(part));
                self.trust_afterwards(*var, trusted);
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
            pattern.vars(&mut |var| self.vars[var.0 as usize].trusted = true);
        }
    }

    fn trust_afterwards(&mut self, var: Var, trusted: bool) {
        self.stale |= trusted && !std::mem::replace(&mut self.vars[var.0 as usize].trusted, true);
    }

    fn call(&mut self, function: FunctionId, args: &'p [Option<Expr>]) {
        self.reach(function);
        for (param, arg) in self.program.function(function).params.iter().zip(args) {
            if let Some(arg) = arg {
                self.expr(arg);
                self.trust_afterwards(param.var, self.may_hold_trusted(arg));
            }
        }
    }

    /// The function can be called with anything.
    fn escape(&mut self, function: FunctionId) {
        self.reach(function);
        let params = &self.program.function(function).params;
        params.iter().for_each(|param| self.trust_afterwards(param.var, true));
    }

    fn reach(&mut self, function: FunctionId) {
        if !std::mem::replace(&mut self.functions[function.0 as usize].0, true) {
            self.reached.push(function);
        }
    }
}

fn holds_trusted(value: &Val<'_>) -> bool {
    match value {
        Val::Rope(_) | Val::Command(_) => true,
        Val::Slice(items) => items.iter().any(holds_trusted),
        Val::List(list) => list.as_slice().iter().any(holds_trusted),
        Val::Record(_) | Val::Map(_) => {
            value.as_map().is_some_and(|map| map.entries().iter().flatten().any(holds_trusted))
        }
        _ => matches!(value.as_str(), Some((Origin::Template | Origin::Indent | Origin::Raw, _))),
    }
}
