//! `if`, `match` and `for`, as forms and as expressions.

mod jumps;
mod loops;
mod silent;

use super::Resolver;
use super::scope::Role;
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::lower::splice::printing;
use crate::program::{Arm, Expr, ExprKind, Pattern, Test};
use crate::source::Span;
use crate::tree::{self, NodeId};
use crate::value::{BinaryOp, Val};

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
        guards: &[NodeId],
        body: NodeId,
    ) -> Arm<Expr> {
        let scope = self.state.scopes.current();
        let pattern = pattern.map(|pattern| {
            let may_be_function = self.state.functions.expr(&value);
            let pattern = self.pattern(pattern, Role::Value, may_be_function);
            Box::new((pattern, self.all_of(guards)))
        });
        let body = self.branch(body);
        self.state.scopes.enter(scope);
        Arm { test: Test { value, pattern }, body }
    }

    fn all_of(&mut self, tests: &[NodeId]) -> Option<Expr> {
        let (first, rest) = tests.split_first()?;
        let first = self.expr(*first);
        if rest.is_empty() {
            return Some(first);
        }
        let rest = rest.iter().map(|test| self.expr(*test));
        let rest = rest.map(|test| (BinaryOp::And, test.site, test)).collect();
        Some(Expr::new(first.site, ExprKind::Chain(Box::new(first), rest)))
    }

    /// As in Rust, `let Some(x) = a && b` matches `a` and then tests `b`. Only a name or a literal
    /// can be meant for the boolean that `&&` and `||` give.
    fn subject_and_guards(&mut self, arm: &tree::Arm) -> (NodeId, Vec<NodeId>) {
        let tree::Kind::Chain { first, rest } = &self.tree[arm.condition].kind else {
            return (arm.condition, Vec::new());
        };
        match rest
            .first()
            .filter(|_| arm.pattern.as_ref().is_some_and(|pattern| !fits_boolean(pattern)))
        {
            Some((BinaryOp::And, ..)) => (*first, rest.iter().map(|&(.., test)| test).collect()),
            Some(&(BinaryOp::Or, span, _)) => {
                let message = "`||` gives a boolean, which this pattern cannot be meant for";
                let error = Diagnostic::new(ErrorKind::Syntax, message)
                    .hint("for the first value that is there, write `a ?? b`")
                    .hint("after `&&`, put the alternatives in parentheses");
                self.report(span, error);
                (arm.condition, Vec::new())
            }
            _ => (arm.condition, Vec::new()),
        }
    }

    pub(super) fn conditional(
        &mut self,
        span: Span,
        arms: &[tree::Arm],
        otherwise: Option<NodeId>,
    ) -> Expr {
        let mut lowered = Vec::with_capacity(arms.len());
        for arm in arms {
            let (subject, guards) = self.subject_and_guards(arm);
            let value = self.expr(subject);
            lowered.push(self.arm(value, arm.pattern.as_ref(), &guards, arm.body));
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
            arms.push(self.arm(
                value.clone(),
                Some(&case.pattern),
                case.guard.as_slice(),
                case.body,
            ));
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

fn fits_boolean(pattern: &tree::Pattern) -> bool {
    use tree::PatternKind as Kind;
    match &pattern.kind {
        Kind::Or(options) => options.iter().any(fits_boolean),
        kind => matches!(kind, Kind::Any | Kind::Bind(_) | Kind::Literal(Val::Bool(_))),
    }
}
