//! Tests, branches and loops.

use super::{Compiler, Exits};
use crate::eval::code::{Catch, ColdOp, Op, Operand, Recovery, Register};
use crate::program::{Arm, Each, Expr, ExprKind, Loop, Pattern, Site};
use crate::value::{BinaryOp, UnaryOp, Val};

type Lower<'l, 'c, B> = &'l mut dyn FnMut(&mut Compiler<'c>, &B);

impl<'c> Compiler<'c> {
    /// Adds to `jumps` those that are taken if the truth of `test` is `is`.
    pub(super) fn jump_if(&mut self, test: &Expr, is: bool, jumps: &mut Vec<usize>) {
        let (top, target) = (self.top, 0);
        let (site, op) = match &test.kind {
            ExprKind::Unary(UnaryOp::Not, negated) => return self.jump_if(negated, !is, jumps),
            ExprKind::Chain(first, rest) if rest.iter().all(|(op, ..)| *op == BinaryOp::And) => {
                return self.jump_if_decided(first, rest, false, is, jumps);
            }
            ExprKind::Chain(first, rest) if rest.iter().all(|(op, ..)| *op == BinaryOp::Or) => {
                return self.jump_if_decided(first, rest, true, is, jumps);
            }
            ExprKind::Chain(left, rest)
                if let [(op, site, right)] = &rest[..]
                    && compares(*op) =>
            {
                let left = (self.operand(left), left.is_float_literal());
                let (left, right) = self.operands(*op, left, right, *site);
                (*site, Op::JumpIfCompared { op: *op, left, right, is, target })
            }
            ExprKind::SameText(left, right) => (
                test.site,
                Op::JumpIfSameText {
                    left: self.operand(left),
                    right: self.operand(right),
                    is,
                    target,
                },
            ),
            _ => (test.site, Op::JumpIf { value: self.operand(test), is, target }),
        };
        jumps.push(self.emit_at(site, op));
        self.top = top;
    }

    /// For operands joined by `&&` or `||`, where one that is `decisive` settles the whole.
    fn jump_if_decided(
        &mut self,
        first: &Expr,
        rest: &[(BinaryOp, Site, Expr)],
        decisive: bool,
        is: bool,
        jumps: &mut Vec<usize>,
    ) {
        let mut past = Vec::new();
        let mut operand = first;
        for (_, _, next) in rest {
            self.jump_if(operand, decisive, if decisive == is { jumps } else { &mut past });
            operand = next;
        }
        self.jump_if(operand, is, jumps);
        self.land_all(past);
    }

    pub(super) fn branches<B>(
        &mut self,
        arms: &[Arm<B>],
        otherwise: Option<&B>,
        lower: Lower<'_, 'c, B>,
    ) {
        let mut ends = Vec::new();
        for (index, Arm { test, body }) in arms.iter().enumerate() {
            if self.never_holds(test) {
                continue;
            }
            let (top, mut fails) = (self.top, Vec::new());
            match test.pattern.as_deref() {
                None => self.jump_if(&test.value, false, &mut fails),
                Some((pattern, guard)) => {
                    let value = self.push_subject(&test.value, &mut fails);
                    self.destructure(pattern, value, &mut fails);
                    guard.iter().for_each(|guard| self.jump_if(guard, false, &mut fails));
                }
            }
            lower(self, body);
            if otherwise.is_some() || index + 1 < arms.len() {
                ends.push(self.emit(Op::Jump(0)));
            }
            self.land_all(fails);
            self.top = top;
        }
        otherwise.into_iter().for_each(|otherwise| lower(self, otherwise));
        self.land_all(ends);
    }

    /// Runs all steps but the last for their effects, and has `last` deal with that one.
    pub(super) fn block(&mut self, steps: &[Expr], last: Lower<'_, 'c, Expr>) {
        let top = self.top;
        if let Some((final_step, before)) = steps.split_last() {
            before.iter().for_each(|step| self.effect(step));
            last(self, final_step);
        }
        self.top = top;
    }

    /// Runs an expression whose value is not needed.
    pub(super) fn effect(&mut self, expr: &Expr) {
        let top = self.top;
        self.site = expr.site;
        match &expr.kind {
            ExprKind::Const(_) => {}
            ExprKind::Let(pattern, value) => return self.bind_value(pattern, value),
            ExprKind::Assign { var, path, op, value } => {
                self.assign(*var, path, *op, value, expr.site)
            }
            ExprKind::Block(steps) => self.block(steps, &mut Self::effect),
            ExprKind::If(arms, otherwise) => {
                let otherwise =
                    (!matches!(otherwise.kind, ExprKind::Const(_))).then_some(&**otherwise);
                self.branches(arms, otherwise, &mut Self::effect);
            }
            ExprKind::For(each) => self.any_loop(each, &mut Self::effect),
            ExprKind::Repeat(body) => self.repeat(body, expr.site),
            ExprKind::Break | ExprKind::Continue => self.exit(matches!(expr.kind, ExprKind::Break)),
            ExprKind::Return(value) => self.return_value(value),
            ExprKind::PrintLine(args) => {
                let first = self.push_all(args);
                self.emit_at(
                    expr.site,
                    Op::Cold(ColdOp::PrintLine { first, count: args.len() as u32 }),
                );
            }
            _ => {
                let operand = self.operand(expr);
                self.release(top, operand, expr);
            }
        }
        self.top = top;
    }

    pub(super) fn return_value(&mut self, value: &Expr) {
        let top = self.top;
        match &value.kind {
            ExprKind::Return(value) => self.return_value(value),
            ExprKind::Block(steps) if !steps.is_empty() => {
                self.block(steps, &mut Self::return_value)
            }
            ExprKind::If(arms, otherwise) => {
                self.branches(arms, Some(otherwise), &mut Self::return_value)
            }
            _ => {
                let operand = self.operand(value);
                self.emit(Op::Return(operand));
            }
        }
        self.top = top;
    }

    pub(super) fn catching(
        &mut self,
        body: &Expr,
        pattern: &Pattern,
        handler: &Expr,
        to: Register,
    ) {
        let error = self.allocate();
        self.cold(ColdOp::Try(error));
        let start = self.label();
        self.expr_into(body, to);
        let done = self.emit(Op::Jump(0));
        let end = self.label();
        let recovery = Recovery { start, end, resume: end, open: self.open };
        self.code.tables.catches.push(Catch { recovery, error });
        self.bind_register(pattern, error);
        self.expr_into(handler, to);
        self.land(done);
    }

    fn exit(&mut self, for_good: bool) {
        let jump = self.emit(Op::Jump(0));
        if let Some(exits) = self.loops.last_mut() {
            if for_good { &mut exits.breaks } else { &mut exits.continues }.push(jump);
        }
    }

    fn repeat(&mut self, body: &Expr, site: Site) {
        self.loops.push(Exits::default());
        let start = self.label();
        let mut ends = Vec::new();
        match &body.kind {
            // A `while`.
            ExprKind::If(arms, otherwise)
                if let ([arm], ExprKind::Break) = (&arms[..], &otherwise.kind)
                    && arm.test.pattern.is_none() =>
            {
                self.jump_if(&arm.test.value, false, &mut ends);
                self.effect(&arm.body);
            }
            _ => self.effect(body),
        }
        let exits = self.loops.pop().unwrap_or_default();
        self.land_all(exits.continues);
        self.emit_at(site, Op::Repeat(start));
        self.land_all(exits.breaks.into_iter().chain(ends));
    }

    /// Runs `body` for each item of the collection in `state`, the top register. It gets the item's.
    pub(super) fn passes(
        &mut self,
        state: Register,
        site: Site,
        body: impl FnOnce(&mut Self, Register),
    ) {
        self.passes_of(state, false, site, body);
    }

    fn passes_of(
        &mut self,
        state: Register,
        may_be_stream: bool,
        site: Site,
        body: impl FnOnce(&mut Self, Register),
    ) {
        let (_index, item) = (self.allocate(), self.allocate());
        let stream = may_be_stream
            .then(|| self.emit_at(site, Op::Cold(ColdOp::BeginStream { state, pull: 0 })));
        let iterate = self.emit_at(site, Op::Iterate { state, next: 0 });
        let start = self.label();
        body(self, item);
        if let Some(stream) = stream {
            self.land(stream);
            self.emit_at(site, Op::Cold(ColdOp::Pull { state, body: start }));
        }
        let before = self.take_text_before();
        self.land(iterate);
        self.emit_at(site, Op::Next { before, state, body: start });
    }

    pub(super) fn any_loop<B>(&mut self, each: &Loop<B>, lower: Lower<'_, 'c, B>) {
        let state = self.push(&each.items);
        let mut breaks = Vec::new();
        self.passes_of(state, self.linkage.mode.waits, each.items.site, |this, item| {
            each.facts.index.into_iter().for_each(|index| this.locals.insert(index, state + 1));
            if let Some(last) = each.facts.last {
                let to = this.allocate();
                this.cold(ColdOp::IsLast { to, state });
                this.locals.insert(last, to);
            }
            this.bind_register(&each.pattern, item);
            this.loops.push(Exits::default());
            lower(this, &each.body);
            let exits = this.loops.pop().unwrap_or_default();
            this.land_all(exits.continues);
            breaks = exits.breaks;
            each.until.iter().for_each(|until| this.jump_if(until, true, &mut breaks));
        });
        if let Some(otherwise) = &each.otherwise {
            breaks.push(self.emit(Op::JumpIf {
                value: Operand::register(state),
                is: true,
                target: 0,
            }));
            lower(self, otherwise);
        }
        self.land_all(breaks);
        // In a script, the list may be about to change, and should not be copied for that.
        if !self.code.signature.prints {
            self.emit(Op::Clear(state));
        }
        self.top = state;
    }

    pub(super) fn each(
        &mut self,
        each: Each,
        items: &Expr,
        item: &Pattern,
        body: &Expr,
        site: Site,
        to: Register,
    ) {
        let decisive = match each {
            Each::Any => Some(true),
            Each::All => Some(false),
            _ => None,
        };
        let state = self.push(items);
        match decisive {
            Some(decisive) => self.set(to, &Val::Bool(decisive)),
            None => _ = self.cold(ColdOp::List { to, first: state, count: 0 }),
        }
        let mut decided = Vec::new();
        self.passes(state, site, |this, register| {
            this.bind_register(item, register);
            if let Some(decisive) = decisive {
                return this.jump_if(body, decisive, &mut decided);
            }
            let value = this.push(body);
            this.emit_at(site, Op::Cold(ColdOp::Push { list: to, value }));
        });
        match decisive {
            Some(decisive) => self.set(to, &Val::Bool(!decisive)),
            None => _ = self.cold(ColdOp::FinishEach { to, each, state }),
        }
        self.land_all(decided);
        self.emit(Op::Clear(state));
    }
}

pub(super) fn compares(op: BinaryOp) -> bool {
    use BinaryOp::{Equal, Greater, GreaterOrEqual, Less, LessOrEqual, NotEqual};
    matches!(op, Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual)
}
