//! A script's blocks of statements and its jumps, and assignment.

use std::collections::HashMap;

use super::scope::{Meaning, Role};
use super::{Context, Resolver, misuse};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::lower::Target;
use crate::program::{Arm, Expr, ExprKind, FunctionId, Stmt, Var};
use crate::source::Span;
use crate::tree::{Kind, NodeId};
use crate::value::{BinaryOp, Val};

impl Resolver<'_> {
    pub(super) fn script(&mut self, root: NodeId) -> Expr {
        self.within(Context { in_script: true, may_return: true, ..self.context.clone() }, |this| {
            this.expr(root)
        })
    }

    pub(super) fn code(&mut self, span: Span, statements: &[NodeId]) -> Expr {
        let scope = self.state.scopes.current();
        let mut steps = self.statements(statements);
        self.state.scopes.enter(scope);
        if steps.last().is_none_or(|last| matches!(last.kind, ExprKind::Let(..))) {
            steps.push(self.none(span));
        }
        if steps.len() == 1 { steps.remove(0) } else { self.at(span, ExprKind::Block(steps)) }
    }

    /// Lowers statements, leaving what they bind in scope.
    pub(super) fn statements(&mut self, statements: &[NodeId]) -> Vec<Expr> {
        let declared = self.declare_all(statements);
        let mut steps = Vec::with_capacity(statements.len());
        for &statement in statements {
            match self.binder(statement) {
                None => steps.push(self.expr(statement)),
                Some(binder) => self.binding_statement(
                    statement,
                    &binder,
                    declared.get(&statement).copied(),
                    &mut steps,
                ),
            }
        }
        steps
    }

    /// Declares the functions of a block first, so that they can call each other in any order.
    fn declare_all(&mut self, statements: &[NodeId]) -> HashMap<NodeId, FunctionId> {
        let tree = self.tree;
        let first = self.state.signatures.len() as u32;
        let mut declared = HashMap::new();
        for &statement in statements {
            let Kind::Define { name, params, body } = &tree[statement].kind else { continue };
            if self.is_text(*body) {
                continue;
            }
            let (name, span) = (tree.word(*name), tree[statement].span);
            if matches!(self.state.scopes.meaning(name), Some(Meaning::Function(id)) if id.0 >= first)
            {
                self.report(
                    span,
                    misuse(format!("`{name}` is defined twice in this block")).hint("rename one"),
                );
            }
            let params = self.written_params(params);
            let id = self.declare(name, span, &params, false);
            self.function_mut(id).recursive = true;
            self.state.scopes.bind(name, Meaning::Function(id));
            declared.insert(statement, id);
        }
        declared
    }

    fn binding_statement(
        &mut self,
        node: NodeId,
        binder: &super::binder::Binder<'_>,
        declared: Option<FunctionId>,
        steps: &mut Vec<Expr>,
    ) {
        let span = self.tree[node].span;
        if let (Some(id), Kind::Define { params, body, .. }) = (declared, &self.tree[node].kind) {
            let params = self.written_params(params);
            self.lower_function(id, &params, *body);
            return steps.push(self.none(span));
        }
        let mut stmts = Vec::new();
        let scope = self.state.scopes.current();
        let body = self.bind(binder, &mut stmts);
        steps.extend(stmts.into_iter().map(|stmt| self.as_step(span, stmt)));
        if let Some(body) = body {
            steps.push(self.expr(body));
            self.state.scopes.enter(scope);
        }
    }

    pub(super) fn as_step(&self, span: Span, stmt: Stmt) -> Expr {
        match stmt {
            Stmt::Let(pattern, value) => self.at(span, ExprKind::Let(pattern, Box::new(value))),
            other => self.at(span, ExprKind::Capture(vec![other])),
        }
    }

    pub(super) fn assign(
        &mut self,
        span: Span,
        mut target: NodeId,
        op: Option<BinaryOp>,
        value: NodeId,
    ) -> Expr {
        let tree = self.tree;
        let mut path = Vec::new();
        let var = loop {
            let place = tree[target].span;
            match tree[target].kind {
                Kind::Field { of, name, .. } => {
                    let position = tree
                        .word(name)
                        .parse()
                        .ok()
                        .map(|index| self.constant(place, &Val::Int(index)));
                    path.push(position.unwrap_or_else(|| self.string(place, tree.word(name))));
                    target = of;
                }
                Kind::Index { of, index } => {
                    path.push(self.expr(index));
                    target = of;
                }
                Kind::Name(name) => {
                    let var = self.assignable(tree.word(name));
                    var.iter().for_each(|&var| self.record_use(place, Target::Variable(var)));
                    break var.map_err(|error| (place, error));
                }
                _ => {
                    break Err((
                        place,
                        misuse("only a `var`, or a part of one, can be assigned to"),
                    ));
                }
            }
        };
        path.reverse();
        let value = Box::new(self.expr(value));
        match var {
            // As an operand, the literal takes the precision of the variable.
            Ok(var)
                if let Some(op) = op.filter(|op| *op != BinaryOp::Concat)
                    && path.is_empty()
                    && value.is_float_literal() =>
            {
                let before = Box::new(self.at(span, ExprKind::Var(var)));
                let result = ExprKind::Chain(before, vec![(op, self.site(span), *value)]);
                let value = Box::new(self.at(span, result));
                self.at(span, ExprKind::Assign { var, path, op: None, value })
            }
            Ok(var) => self.at(span, ExprKind::Assign { var, path, op, value }),
            Err((place, error)) => self.report(place, error),
        }
    }

    fn assignable(&self, name: &str) -> Result<Var, Diagnostic> {
        let scopes = &self.state.scopes;
        let declare = match self.context.in_script {
            true => format!("declare it with `var {name} = ...`"),
            false => format!("declare it with `@var({name} = ...)`"),
        };
        match scopes.meaning(name) {
            Some(Meaning::Value(variable))
                if matches!(variable.role, Role::Mutable | Role::MutableText) =>
            {
                if variable.single || variable.owner == self.context.function {
                    return Ok(variable.var);
                }
                Err(misuse(format!(
                    "this function has its own copy of `{name}`, so it cannot assign to it"
                ))
                .hint(
                    "return the new value, or declare the `var` at the top level, outside any loop",
                ))
            }
            Some(_) => Err(misuse(format!("`{name}` cannot be assigned to")).hint(declare)),
            None => {
                let error = Diagnostic::new(
                    ErrorKind::Syntax,
                    format!("`{name}` is not declared, so it cannot be assigned to"),
                );
                let known = scopes.all(scopes.current()).take(1000).map(|binding| &*binding.name);
                Err(error.suggesting(name, known).hint(declare))
            }
        }
    }

    pub(super) fn repeat(&mut self, span: Span, condition: Option<NodeId>, body: NodeId) -> Expr {
        let outer = (self.context.in_loop, self.context.may_break);
        (self.context.in_loop, self.context.may_break) = (true, true);
        let test = condition.map(|condition| self.expr(condition));
        let mut body = self.expr(body);
        (self.context.in_loop, self.context.may_break) = outer;
        if let Some(test) = test {
            body = self.at(
                span,
                ExprKind::If(
                    vec![Arm { test: test.into(), body }],
                    Box::new(self.at(span, ExprKind::Break)),
                ),
            );
        }
        self.at(span, ExprKind::Repeat(Box::new(body)))
    }

    pub(super) fn catching(
        &mut self,
        span: Span,
        body: NodeId,
        error: &crate::tree::Pattern,
        handler: NodeId,
    ) -> Expr {
        let (body, scope) = (Box::new(self.expr(body)), self.state.scopes.current());
        let error = self.pattern(error, Role::Value, false);
        let handler = Box::new(self.expr(handler));
        self.state.scopes.enter(scope);
        self.at(span, ExprKind::Try { body, error, handler })
    }

    pub(super) fn leave_loop(&mut self, span: Span, for_good: bool) -> Expr {
        let (keyword, kind) =
            if for_good { ("break", ExprKind::Break) } else { ("continue", ExprKind::Continue) };
        if self.context.may_break {
            return self.at(span, kind);
        }
        let error = misuse(format!("`{keyword}` is outside a loop"));
        self.report(
            span,
            error.hint("it belongs in a script's `for`, `while` or `loop`, in the same function"),
        )
    }

    pub(super) fn leave_function(&mut self, span: Span, value: Option<NodeId>) -> Expr {
        if !self.context.may_return {
            let error = misuse("`return` cannot leave from here");
            return self.report(
                span,
                error.hint("end with the value instead, or move this into a `define`"),
            );
        }
        let value = value.map(|value| self.expr(value)).unwrap_or_else(|| self.none(span));
        self.at(span, ExprKind::Return(Box::new(value)))
    }
}
