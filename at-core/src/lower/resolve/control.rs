//! `if`, `match` and `for`, as forms and as expressions.

use super::scope::{Meaning, Role};
use super::{Resolver, misuse};
use crate::lower::splice::printing;
use crate::program::{Arm, Expr, ExprKind, Loop, LoopFacts, Pattern, Stmt, Test};
use crate::source::Span;
use crate::tree::{self, NodeId};
use crate::value::Origin;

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

    pub(super) fn text_loop(&mut self, each: &tree::For, span: Span, alone: bool) -> Stmt {
        let separator = each.separator.map(|separator| self.separator(separator));
        let (own_lines, inline) = match alone && each.body_on_next_line {
            true => (Some(separator.unwrap_or_default()), None),
            false => (None, separator),
        };
        let mut lowered = self.any_loop(each, Self::text, |this, index, body| {
            if let Some(separator) = inline {
                let test = this.use_fact(index, span).into();
                body.insert(0, Stmt::If(vec![Arm { test, body: separator }], Vec::new()));
            }
        });
        lowered.own_lines = own_lines;
        Stmt::For(lowered)
    }

    fn separator(&mut self, separator: NodeId) -> Vec<Stmt> {
        let mut stmts = self.text(separator);
        if let [Stmt::Print(Expr { kind: ExprKind::Const(literal), .. }, _)] = &mut stmts[..]
            && matches!(literal.as_str(), Some((Origin::Data, _)))
            && let Ok(marked) = literal.with_origin(Origin::Separator)
        {
            *literal = marked;
        }
        stmts
    }

    pub(super) fn script_loop(&mut self, each: &tree::For, span: Span) -> Expr {
        if let Some(separator) = each.separator {
            let error = misuse("only a loop that prints text has a `sep`")
                .hint("collect the items and `join` them");
            self.report(self.tree[separator].span, error);
        }
        let lowered = self.any_loop(each, Self::expr, |_, _, _| {});
        self.at(span, ExprKind::For(lowered))
    }

    fn any_loop<B>(
        &mut self,
        each: &tree::For,
        lower: fn(&mut Self, NodeId) -> B,
        finish: impl FnOnce(&mut Self, crate::program::Var, &mut B),
    ) -> Box<Loop<B>> {
        let items = self.expr(each.items);
        let (index, last) = (self.fresh_var(), self.fresh_var());
        let postponed = |this: &Self| (this.outlined.len(), this.state.late_sites.len());
        let (before, scope) = (postponed(self), self.state.scopes.current());
        let outer = (self.context.in_loop, self.context.may_break);

        (self.context.in_loop, self.context.may_break) = (true, true);
        self.state.scopes.bind("loop", Meaning::Loop { index, last });
        let may_be_function = self.state.functions.expr(&items);
        let pattern = self.pattern(&each.pattern, Role::LoopItem, may_be_function);
        let mut body = lower(self, each.body);
        finish(self, index, &mut body);
        (self.context.in_loop, self.context.may_break) = outer;
        self.state.scopes.enter(scope);

        let if_used =
            |fact| (postponed(self) != before || self.used_facts.contains(&fact)).then_some(fact);
        let facts = LoopFacts { index: if_used(index), last: if_used(last) };
        self.used_facts.retain(|&fact| fact != index && fact != last);
        let otherwise = each.otherwise.map(|otherwise| lower(self, otherwise));
        Box::new(Loop { pattern, items, facts, body, otherwise, own_lines: None })
    }
}
