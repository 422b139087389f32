//! `if`, `match` and `for`, as forms and as expressions.

mod jumps;
mod loops;
mod silent;

use super::Resolver;
use super::scope::Role;
use crate::lower::splice::printing;
use crate::program::{Arm, Expr, ExprKind, Pattern, Test};
use crate::source::Span;
use crate::tree::{self, NodeId};

impl Resolver<'_> {
    /// A body of text always gives text, even if it is a single form.
    fn branch(&mut self, body: NodeId) -> Expr {
        if !self.is_text(body) {
            return self.expr(body);
        }
        let stmts = self.text(body);
        self.at(self.tree[body].span, ExprKind::Capture(stmts))
    }

    fn arm(
        &mut self,
        value: Expr,
        pattern: Option<&tree::Pattern>,
        guard: Option<NodeId>,
        body: NodeId,
    ) -> Arm<Expr> {
        let scope = self.state.scopes.current();
        let pattern = pattern.map(|pattern| {
            let may_be_function = self.state.functions.expr(&value);
            let pattern = self.pattern(pattern, Role::Value, may_be_function);
            Box::new((pattern, guard.map(|guard| self.expr(guard))))
        });
        let body = self.branch(body);
        self.state.scopes.enter(scope);
        Arm { test: Test { value, pattern }, body }
    }

    pub(super) fn conditional(
        &mut self,
        span: Span,
        arms: &[tree::Arm],
        otherwise: Option<NodeId>,
    ) -> Expr {
        let mut lowered = Vec::with_capacity(arms.len());
        for arm in arms {
            let value = self.expr(arm.condition);
            lowered.push(self.arm(value, arm.pattern.as_ref(), None, arm.body));
        }
        let is_form = arms.iter().any(|arm| self.is_text(arm.body));
        let otherwise = match otherwise {
            Some(body) => self.branch(body),
            None if is_form => self.at(span, ExprKind::Capture(Vec::new())),
            None => self.none(span),
        };
        self.text_if(is_form, self.at(span, ExprKind::If(lowered, Box::new(otherwise))))
    }

    pub(super) fn matching(&mut self, span: Span, subject: NodeId, cases: &[tree::Case]) -> Expr {
        let (subject, var) = (self.expr(subject), self.fresh_var());
        let may_be_function = self.state.functions.expr(&subject);
        self.state.functions.set(var, may_be_function);
        let value = Expr::new(subject.site, ExprKind::Var(var));
        let mut arms = Vec::with_capacity(cases.len());
        for case in cases {
            arms.push(self.arm(value.clone(), Some(&case.pattern), case.guard, case.body));
        }
        let steps = vec![
            self.at(span, ExprKind::Let(Pattern::bind(self.site(span), var), Box::new(subject))),
            self.at(
                span,
                ExprKind::If(arms, Box::new(self.at(span, ExprKind::NoMatch(Box::new(value))))),
            ),
        ];
        self.text_if(
            cases.iter().any(|case| self.is_text(case.body)),
            self.at(span, ExprKind::Block(steps)),
        )
    }

    fn text_if(&self, is_form: bool, value: Expr) -> Expr {
        if is_form { Expr::new(value.site, ExprKind::Capture(printing(value))) } else { value }
    }
}
