//! What a part of a program needs from outside itself.

use std::collections::BTreeSet;

use at_core::program::{
    CallForm, Child, Expr, ExprKind, Function, FunctionId, Program, Rival, Route, Site, Stmt, Var,
};

#[derive(Clone, Default, PartialEq, Eq)]
pub struct Needs {
    /// Variables that are bound outside it.
    pub vars: BTreeSet<Var>,
    /// Data, a Rust function, or the page as a value.
    pub host: bool,
    /// How its statements print, apart from those in captures.
    pub direct: bool,
    pub tracked: bool,
    /// It moves the place, or leaves or takes back indentation, which a literal would not.
    pub layout: bool,
    /// It has an escaper that looks at what was printed before.
    pub looks_back: bool,
    /// It has parts that only the evaluator can run, so they have to be folded.
    pub evaluator: bool,
}

/// What a walk finds, before calls are followed.
#[derive(Default)]
struct Found {
    own: Needs,
    bound: BTreeSet<Var>,
    /// With whether what they print goes where this part's output does.
    calls: Vec<(FunctionId, bool)>,
    captures: usize,
    bare_commands: Vec<(Box<str>, Site)>,
}

impl Found {
    fn child(&mut self, child: Child<'_>) {
        match child {
            Child::Expr(expr) => self.expr(expr),
            Child::Stmts(stmts) => stmts.iter().for_each(|stmt| self.stmt(stmt)),
            Child::Binds(var) => _ = self.bound.insert(*var),
        }
    }

    fn stmt(&mut self, stmt: &Stmt) {
        let prints = self.captures == 0;
        self.own.looks_back |= matches!(stmt, Stmt::Print(_, Some(how)) if super::looks_back(*how));
        match stmt {
            Stmt::Text(_, Route::Direct) | Stmt::Print(_, Some(_)) => self.own.direct |= prints,
            Stmt::Text(..) | Stmt::Print(..) | Stmt::Indent(_, Route::Tracked) => {
                self.own.tracked |= prints;
            }
            Stmt::SetPlace(_) | Stmt::Indent(..) | Stmt::TrimIndent => self.own.layout |= prints,
            Stmt::Call { function, .. } => self.calls.push((*function, prints)),
            _ => {}
        }
        stmt.children(&mut |child| self.child(child));
    }

    fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Var(var)
            | ExprKind::PrintedSince(var)
            | ExprKind::IsFunction(var)
            | ExprKind::Assign { var, .. } => _ = self.own.vars.insert(*var),
            // A constant has no methods of its own.
            ExprKind::Host { form: CallForm::IfOwn { rival, .. }, .. } => {
                self.own.host |= *rival == Rival::LaterBuiltin;
            }
            ExprKind::Data { .. } | ExprKind::Host { .. } => self.own.host = true,
            ExprKind::Builtin(builtin, _) => self.own.host |= builtin.varies,
            ExprKind::Unevaluated { has_args: false, name, .. } => {
                self.own.host = true;
                self.bare_commands.push((name.clone(), expr.site));
            }
            ExprKind::Call(function, _) | ExprKind::Function(function) => {
                self.calls.push((*function, false));
            }
            ExprKind::Deferred { vars, functions, .. } => {
                self.own.evaluator = true;
                self.own.vars.extend(vars);
                self.calls.extend(functions.iter().map(|function| (*function, false)));
            }
            _ => {}
        }
        let captures = usize::from(matches!(expr.kind, ExprKind::Capture(_)));
        self.captures += captures;
        expr.children(&mut |child| self.child(child));
        self.captures -= captures;
    }

    fn function(function: &Function) -> Found {
        let mut found = Found::default();
        found.own.evaluator = function.script;
        for param in &function.params {
            found.bound.insert(param.var);
            param.default.iter().for_each(|default| found.expr(default));
        }
        function.body.children(&mut |child| found.child(child));
        found
    }

    fn total(&self, functions: &[Needs]) -> Needs {
        let mut needs = self.own.clone();
        for &(function, prints) in &self.calls {
            let called = &functions[function.0 as usize];
            needs.vars.extend(&called.vars);
            needs.host |= called.host;
            needs.evaluator |= called.evaluator;
            needs.looks_back |= called.looks_back;
            needs.direct |= prints && called.direct;
            needs.tracked |= prints && called.tracked;
            needs.layout |= prints && called.layout;
        }
        needs.vars.retain(|var| !self.bound.contains(var));
        needs
    }
}

/// The needs of each function, with those of all that it calls.
pub fn of_functions(program: &Program) -> Vec<Needs> {
    let found: Vec<_> = program.functions.iter().map(Found::function).collect();
    let mut callers = vec![Vec::new(); found.len()];
    for (caller, found) in found.iter().enumerate() {
        found.calls.iter().for_each(|(called, _)| callers[called.0 as usize].push(caller));
    }
    let mut needs = vec![Needs::default(); found.len()];
    let mut stale: BTreeSet<_> = (0..found.len()).collect();
    while let Some(index) = stale.pop_last() {
        let total = found[index].total(&needs);
        if total != needs[index] {
            needs[index] = total;
            stale.extend(&callers[index]);
        }
    }
    needs
}

pub fn of_stmt(stmt: &Stmt, functions: &[Needs]) -> Needs {
    let mut found = Found::default();
    found.stmt(stmt);
    found.total(functions)
}

pub fn of_expr(expr: &Expr, functions: &[Needs]) -> Needs {
    let mut found = Found::default();
    found.expr(expr);
    found.total(functions)
}

/// The commands without arguments that nothing defines, each of which may be data.
pub fn bare_commands(program: &Program) -> Vec<(Box<str>, Site)> {
    let mut main = Found::default();
    program.main.children(&mut |child| main.child(child));
    let all = std::iter::once(main).chain(program.functions.iter().map(Found::function));
    all.flat_map(|found| found.bare_commands).collect()
}
