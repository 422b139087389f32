//! Expressions: what gives a value.

use std::mem;
use std::rc::Rc;

use at_core::diagnostic::{Diagnostic, Error, ErrorKind};
use at_core::program::{CallForm, Expr, ExprKind, Site};
use at_core::value::{BinaryOp, UnaryOp, Val};
use quote::quote;

use super::rep::{Dynamic, Rep, Rust};

use super::{Emitter, MOST_STEPS, SCRIPT_HINT};
use crate::fold::Folded;
use crate::names::{self, Found};

impl Emitter<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) -> Rep {
        self.expr_at(expr, false)
    }

    pub(super) fn exprs(&mut self, exprs: &[Expr]) -> Vec<Rep> {
        exprs.iter().map(|expr| self.expr(expr)).collect()
    }

    /// With `tail`, its value is that of the recursive function it is in.
    pub(super) fn expr_at(&mut self, expr: &Expr, tail: bool) -> Rep {
        let site = expr.site;
        if !self.step(site) {
            return Rep::Never;
        }
        let folded = self.folder.expr(expr, &|var| Self::known(&self.bindings, var));
        match self.settle(site, folded) {
            Some(Folded::Value(value)) => return Rep::Const(value),
            Some(_) => return Rep::Never,
            None => {}
        }
        match &expr.kind {
            ExprKind::Const(value) => Rep::Const(value.clone()),
            ExprKind::Var(var) => self.lookup(*var),
            ExprKind::Data { name, lenient } => self.data(site, name, *lenient),
            ExprKind::Unevaluated { name, has_args: false, .. } => self.data(site, name, false),
            ExprKind::Field { of, name, lenient } => {
                let of = self.expr(of);
                self.field(site, &of, name, *lenient)
            }
            ExprKind::Index { of, index, lenient } => {
                let (of, index) = (self.expr(of), self.expr(index));
                self.index(site, &of, &index, *lenient)
            }
            ExprKind::Chain(first, rest) => {
                let first = self.expr(first);
                rest.iter()
                    .fold(first, |left, (op, site, right)| self.binary(*site, *op, left, right))
            }
            ExprKind::If(arms, otherwise) => self.if_expr(site, arms, otherwise, tail),
            ExprKind::Block(steps) => self.scope(|this| {
                let Some((last, before)) = steps.split_last() else { return Rep::Const(Val::None) };
                this.exprs(before);
                this.expr_at(last, tail)
            }),
            ExprKind::Capture(stmts) => self.capture(site, |this| this.stmts(stmts, false)),
            ExprKind::Builtin(builtin, args) => {
                let args = self.exprs(args);
                self.builtin(site, builtin, &args)
            }
            ExprKind::Each { each, items, item, body } => self.each(site, *each, items, item, body),
            ExprKind::Host { name, args, form } => {
                let result = self.host(site, name, args, *form == CallForm::Method);
                Rep::Rust(self.hold(quote!(__at::probe(&#result).settle(#result))))
            }
            ExprKind::Call(function, args) => {
                let (args, closure) = (self.arguments(args), self.closure(*function));
                self.call(site, &closure, args, tail)
            }
            ExprKind::CallValue(callee, args) => self.call_value(site, callee, args, tail),
            _ => self.simple_expr(expr),
        }
    }

    /// Apart from [`Emitter::expr_at`], whose frame is on the stack for each level of nesting.
    fn simple_expr(&mut self, expr: &Expr) -> Rep {
        let site = expr.site;
        match &expr.kind {
            ExprKind::Unary(UnaryOp::Not, operand) => {
                let operand = self.expr(operand);
                self.not(site, &operand)
            }
            ExprKind::Unary(UnaryOp::Negate, operand) => {
                let operand = self.expr(operand);
                let operand = self.dynamic(site, &operand).code;
                Rep::val(self.attempt(site, quote!(__at::negate(#operand))), true)
            }
            ExprKind::List(items) => {
                let items = self.exprs(items);
                self.list(site, &items)
            }
            ExprKind::Tuple(parts) => Rep::Tuple(self.exprs(parts)),
            ExprKind::Map(entries) => {
                let all = entries.iter().flat_map(|(key, value)| [key, value]);
                let all: Vec<_> = all.map(|part| self.expr(part)).collect();
                let (all, lasting) = self.dynamics(site, &all);
                let entries = all.chunks(2).map(|entry| quote!([#(#entry),*]));
                Rep::val(self.attempt(site, quote!(__at::map([#(#entries),*]))), lasting)
            }
            ExprKind::Let(pattern, value) => {
                let value = self.expr(value);
                self.destructure(pattern, value);
                Rep::Const(Val::None)
            }
            ExprKind::Indented(value, indent) => {
                let value = self.expr(value);
                let Dynamic { code, lasting } = self.dynamic(site, &value);
                Rep::val(self.attempt(site, quote!(__at::indented(#code, #indent))), lasting)
            }
            ExprKind::PrintedSince(var) => {
                let Rep::Int(mark) = self.lookup(*var) else { return Rep::Never };
                let name = self.fresh();
                self.tracked(quote!(let #name = __out.printed() != #mark;));
                Rep::Bool(name)
            }
            ExprKind::SameText(left, right) => {
                let both = [self.expr(left), self.expr(right)];
                let both = both.map(|side| self.lent(site, &side));
                Rep::Bool(self.attempt(site, quote!(__at::same_text(#(#both),*))))
            }
            ExprKind::Function(function) => Rep::Function(Rc::new(self.closure(*function))),
            ExprKind::IsFunction(var) => {
                Rep::Const(Val::Bool(matches!(self.lookup(*var), Rep::Function(_))))
            }
            ExprKind::Fail(error) => self.fail(site, error),
            ExprKind::NoMatch(subject) => {
                let subject = self.expr(subject);
                let subject = self.shown(site, &subject);
                self.attempt(site, quote!(__at::fail(__at::ops::no_match(&#subject))));
                Rep::Never
            }
            ExprKind::Unevaluated { name, .. } => {
                self.refuse(site, format!("`{name}` is not defined"), "define it with `@define`");
                Rep::Never
            }
            ExprKind::Late { .. } => {
                let message = "`@eval`, `@plain` and computed names cannot be compiled when they \
                               depend on run-time data";
                let mut error = Diagnostic::new(ErrorKind::Syntax, message);
                if let Some(place) = self.wanted {
                    let name = &place.source_line()[place.marked()];
                    error = error.hint(format!(
                        "the template does not define `{name}` at {place}, so that counts as data"
                    ));
                }
                self.report(
                    site,
                    error.hint("give it constant text, or render the template with `Engine`"),
                );
                Rep::Never
            }
            _ => {
                self.refuse(site, "script code cannot be compiled for run-time data", SCRIPT_HINT);
                Rep::Never
            }
        }
    }

    /// Takes what folding gave. An error that may not be reached is left to happen while rendering.
    pub(super) fn settle(
        &mut self,
        site: Site,
        folded: Option<Result<Folded, Error>>,
    ) -> Option<Folded> {
        match folded? {
            Ok(folded) => Some(folded),
            Err(error) if error.kind() == ErrorKind::Limit => {
                self.report(site, error.first().clone());
                self.steps = MOST_STEPS;
                Some(Folded::Failed)
            }
            Err(error) if self.certain => {
                self.report(site, error.first().clone());
                Some(Folded::Failed)
            }
            Err(_) => None,
        }
    }

    fn data(&mut self, site: Site, name: &str, lenient: bool) -> Rep {
        if let Some(known) = self.data.get(name) {
            return known.clone();
        }
        let reference = match self.names.find(name) {
            Found::Field(reference) => reference,
            Found::InScope(name) => self.blamed(site, quote!(&#name)),
            Found::Nothing(_) if lenient => return Rep::Const(Val::None),
            Found::Nothing(error) => {
                self.report(site, error);
                self.data.insert(name.to_owned(), Rep::Never);
                return Rep::Never;
            }
        };
        mem::swap(&mut self.code, &mut self.prelude);
        let rep = Rep::Rust(self.borrowed(reference));
        mem::swap(&mut self.code, &mut self.prelude);
        self.data.insert(name.to_owned(), rep.clone());
        rep
    }

    pub(super) fn field(&mut self, site: Site, of: &Rep, name: &str, lenient: bool) -> Rep {
        let position = name.parse::<usize>().ok();
        match (of, names::member(name, self.names.span)) {
            (Rep::Never, _) => Rep::Never,
            (Rep::Tuple(parts), _) if position.is_some_and(|position| position < parts.len()) => {
                parts[position.unwrap_or(0)].clone()
            }
            (Rep::Rust(Rust { core, .. }), Some(member)) => {
                // What the closure is given instead of a map, which has no fields in Rust.
                let stand_in = match position {
                    Some(last) => {
                        let units = (0..=last.min(64)).map(|_| quote!(()));
                        quote!((#(#units,)*))
                    }
                    None => {
                        self.keys.insert(name.to_owned());
                        quote!(__Keys)
                    }
                };
                let key = quote!(__at::Key::<#stand_in>::new(#name, #lenient));
                let field = quote!(#core.probe().field(#core, #key, |__of| &__of.#member));
                let field = self.blamed(site, field);
                let field = self.checked(site, field);
                Rep::Rust(self.hold(field))
            }
            _ => {
                let Dynamic { code, lasting } = self.dynamic(site, of);
                let field = quote!(__at::ops::field(&#code, #name, #lenient));
                Rep::val(self.attempt(site, field), lasting)
            }
        }
    }

    fn index(&mut self, site: Site, of: &Rep, index: &Rep, lenient: bool) -> Rep {
        if let (Rep::Tuple(parts), Rep::Const(Val::Int(position))) = (of, index)
            && let Some(part) = usize::try_from(*position).ok().and_then(|at| parts.get(at))
        {
            return part.clone();
        }
        if let Rep::Rust(Rust { core, .. }) = of {
            return self.rust_index(site, core, index, lenient);
        }
        let (Dynamic { code, lasting }, index) =
            (self.dynamic(site, of), self.dynamic(site, index).code);
        Rep::val(self.attempt(site, quote!(__at::ops::index(&#code, &#index, #lenient))), lasting)
    }

    pub(super) fn not(&mut self, site: Site, operand: &Rep) -> Rep {
        match self.truth(site, operand) {
            Rep::Bool(name) => Rep::Bool(self.define(quote!(!#name))),
            known => Rep::Const(Val::Bool(matches!(known, Rep::Const(Val::Bool(false))))),
        }
    }

    fn binary(&mut self, site: Site, op: BinaryOp, left: Rep, right: &Expr) -> Rep {
        match op {
            BinaryOp::Fallback => self.fallback(site, left, &mut |this| this.expr(right)),
            BinaryOp::And | BinaryOp::Or => self.logic(site, op == BinaryOp::Or, &left, right),
            _ => {
                let right = self.expr(right);
                self.operate(site, op, left, right)
            }
        }
    }

    /// `||` if `decisive` is true, else `&&`.
    fn logic(&mut self, site: Site, decisive: bool, left: &Rep, right: &Expr) -> Rep {
        let left = match self.truth(site, left) {
            Rep::Bool(name) => name,
            Rep::Const(Val::Bool(known)) if known == decisive => {
                return Rep::Const(Val::Bool(known));
            }
            _ => {
                let value = self.expr(right);
                return self.truth(right.site, &value);
            }
        };
        let (code, right) = self.block(|this| {
            this.contained(|this| {
                let value = this.expr(right);
                this.condition(right.site, &value)
            })
        });
        let op = if decisive { quote!(||) } else { quote!(&&) };
        Rep::Bool(self.define(quote!(#left #op { #code #right })))
    }

    fn operate(&mut self, site: Site, op: BinaryOp, left: Rep, right: Rep) -> Rep {
        use BinaryOp::{Equal, Greater, GreaterOrEqual, In, Less, LessOrEqual, NotEqual};
        if matches!(op, Equal | NotEqual) && (left.is_none() || right.is_none()) {
            let is_some = self.is_some(if left.is_none() { &right } else { &left });
            return if op == Equal { self.not(site, &is_some) } else { is_some };
        }
        if let (In, Rep::Rust(whole)) = (op, &right) {
            return self.contains(site, &whole.core, &left);
        }
        if op == BinaryOp::Concat {
            let (both, lasting) = self.dynamics(site, &[left, right]);
            return Rep::val(self.attempt(site, quote!(__at::concat(#(#both),*))), lasting);
        }
        let both = [left, right].map(|side| self.lent(site, &side));
        let name = super::literal::variant(op);
        let arguments = quote!(__at::BinaryOp::#name, #(#both),*);
        if matches!(op, Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual | In) {
            return Rep::Bool(self.attempt(site, quote!(__at::holds(#arguments))));
        }
        let name = self.attempt(site, quote!(__at::number(#arguments)));
        if matches!(op, BinaryOp::Range | BinaryOp::RangeInclusive) {
            self.ranges.insert(name.clone());
        }
        Rep::val(name, true)
    }
}
