//! The variables and functions that a part of a program names.

use super::{Body, Child, ExprKind, Function, FunctionId, Stmt, Var};

/// With repeats, in the order met.
#[derive(Debug, Default)]
pub struct Uses {
    pub vars: Vec<Var>,
    pub bound: Vec<Var>,
    /// These are in `vars` too.
    pub assigned: Vec<Var>,
    pub functions: Vec<FunctionId>,
    /// How many statements and expressions there are.
    pub size: usize,
    /// It calls a function value.
    pub calls: bool,
    pub calls_host: bool,
}

impl Uses {
    pub fn of(child: Child<'_>) -> Uses {
        let mut uses = Uses::default();
        uses.add(child);
        uses
    }

    pub fn of_body(body: &Body) -> Uses {
        let mut uses = Uses::default();
        body.children(&mut |child| uses.add(child));
        uses
    }

    pub fn of_function(function: &Function) -> Uses {
        let mut uses = Uses::default();
        for param in &function.params {
            uses.bound.push(param.var);
            param.default.iter().for_each(|default| uses.add(Child::Expr(default)));
        }
        function.body.children(&mut |child| uses.add(child));
        uses
    }

    pub fn add(&mut self, child: Child<'_>) {
        match child {
            Child::Binds(var) => self.bound.push(*var),
            Child::Stmts(stmts) => {
                for stmt in stmts {
                    self.size += 1;
                    match stmt {
                        Stmt::Call { function, .. } => self.functions.push(*function),
                        Stmt::Text(text, _) => self.size += text.len() / 256,
                        _ => {}
                    }
                    stmt.children(&mut |child| self.add(child));
                }
            }
            Child::Expr(expr) => {
                self.size += 1;
                match &expr.kind {
                    ExprKind::Var(var)
                    | ExprKind::IsFunction(var)
                    | ExprKind::PrintedSince(var) => self.vars.push(*var),
                    ExprKind::Assign { var, .. } => {
                        self.vars.push(*var);
                        self.assigned.push(*var);
                    }
                    ExprKind::Call(function, _) | ExprKind::Function(function) => {
                        self.functions.push(*function)
                    }
                    ExprKind::Deferred { vars, functions, .. } => {
                        self.vars.extend(vars);
                        self.functions.extend(functions);
                    }
                    ExprKind::Host { .. } => self.calls_host = true,
                    ExprKind::CallValue(..) => self.calls = true,
                    _ => {}
                }
                expr.children(&mut |child| self.add(child));
            }
        }
    }

    /// Whether running it might reach the host.
    pub fn may_call_host(&self) -> bool {
        self.calls_host || self.calls || !self.functions.is_empty()
    }
}
