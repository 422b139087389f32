//! Expressions.

use super::Compiler;
use crate::builtins::translation::PLURAL;
use crate::eval::code::{ColdOp, Op, Operand, Register, Variable};
use crate::program::{CallForm, Child, Expr, ExprKind, Site, Uses, Var};
use crate::value::{BinaryOp, Origin, UnaryOp, Val};

type Rest = [(BinaryOp, Site, Expr)];

impl Compiler<'_> {
    /// Where the value is: a constant, a variable's register, or a new register.
    pub(super) fn operand(&mut self, expr: &Expr) -> Operand {
        self.ready(expr).unwrap_or_else(|| Operand::register(self.push(expr)))
    }

    /// The same, but using `spare` instead of a new register.
    fn operand_in(&mut self, expr: &Expr, spare: Register) -> Operand {
        self.ready(expr).unwrap_or_else(|| {
            self.expr_into(expr, spare);
            Operand::register(spare)
        })
    }

    fn ready(&mut self, expr: &Expr) -> Option<Operand> {
        match &expr.kind {
            ExprKind::Const(value) => Some(self.constant(value.clone())),
            ExprKind::Var(var) if let Some(Variable::Local(register)) = self.variable(*var) => {
                Some(Operand::register(register))
            }
            _ => None,
        }
    }

    /// Evaluates into a new register.
    pub(super) fn push(&mut self, expr: &Expr) -> Register {
        let register = self.allocate();
        self.expr_into(expr, register);
        register
    }

    /// Evaluates into new registers, and returns the first.
    pub(super) fn push_all(&mut self, exprs: &[Expr]) -> Register {
        let first = self.top;
        for expr in exprs {
            self.push(expr);
        }
        first
    }

    /// Frees the registers from `top`. One that still shared a list would make the next change to
    /// that list copy it, so `operand` is emptied if it is among them.
    pub(super) fn release(&mut self, top: Register, operand: Operand, expr: &Expr) {
        let may_share = !matches!(&expr.kind, ExprKind::Unary(..) | ExprKind::SameText(..))
            && !matches!(&expr.kind, ExprKind::Chain(_, rest) if !rest.iter().any(|(op, ..)| matches!(op, BinaryOp::Fallback)));
        if let Some(register) = self.temporary(operand, top).filter(|_| may_share) {
            self.emit(Op::Clear(register));
        }
        self.top = top;
    }

    /// `to` must not be a variable that the expression reads.
    pub(super) fn expr_into(&mut self, expr: &Expr, to: Register) {
        let top = self.top;
        self.site = expr.site;
        self.dispatch(expr, to);
        self.top = top;
    }

    /// Each arm is one call, to keep this frame small: it is on the stack once for each level.
    fn dispatch(&mut self, expr: &Expr, to: Register) {
        let site = expr.site;
        match &expr.kind {
            ExprKind::Var(var) => self.load(*var, to),
            ExprKind::Field { of, name, lenient } => self.field(of, name, *lenient, site, to),
            ExprKind::Index { of, index, lenient } => self.index(of, index, *lenient, site, to),
            ExprKind::Unary(op, value) => self.unary(*op, value, site, to),
            ExprKind::Chain(first, rest) => self.chain(first, rest, to),
            ExprKind::List(items) | ExprKind::Tuple(items) => self.list(items, site, to),
            ExprKind::Map(entries) => self.map(entries, site, to),
            ExprKind::If(arms, otherwise) => {
                self.branches(arms, Some(otherwise), &mut |this, body| this.expr_into(body, to))
            }
            ExprKind::Block(steps) => self.block(steps, &mut |this, last| this.expr_into(last, to)),
            ExprKind::Try { body, error, handler } => self.catching(body, error, handler, to),
            ExprKind::Capture(stmts) => self.capture(to, |this| this.stmts(stmts, false)),
            ExprKind::Deferred { .. } => self.capture(to, |this| this.deferred(expr)),
            ExprKind::SameText(..) => self.truth(expr, to),
            ExprKind::Builtin(builtin, args) => self.builtin(builtin, args, site, to),
            ExprKind::Each { each, items, item, body } => {
                self.each(*each, items, item, body, site, to)
            }
            ExprKind::Host { name, args, form: CallForm::Variant } => {
                self.variant(name, args, site, to)
            }
            ExprKind::Host { name, args, .. } => self.host(name, args, site, to),
            ExprKind::Call(function, args) => self.call(*function, args, site, Some(to), false),
            ExprKind::Function(function) => self.closure(*function, to),
            ExprKind::CallValue(callee, args) => self.call_value(callee, args, site, to, false),
            ExprKind::Indented(value, _) | ExprKind::NoMatch(value) | ExprKind::Quiet(value) => {
                self.around(expr, value, to)
            }
            ExprKind::Let(..)
            | ExprKind::Assign { .. }
            | ExprKind::For(_)
            | ExprKind::Repeat(_)
            | ExprKind::Break
            | ExprKind::Continue
            | ExprKind::Return(_)
            | ExprKind::PrintLine(_) => {
                self.effect(expr);
                self.set(to, &Val::None);
            }
            _ => self.leaf(expr, to),
        }
    }

    pub(super) fn set(&mut self, to: Register, value: &Val<'static>) {
        let from = self.constant(value.clone());
        self.emit(Op::Copy { to, from });
    }

    fn leaf(&mut self, expr: &Expr, to: Register) {
        let op = match &expr.kind {
            ExprKind::Const(value) => return self.set(to, value),
            ExprKind::Fail(error) => return self.fail(error.clone()),
            ExprKind::Data { name, lenient } => {
                Op::Data { to, name: self.name(name), lenient: *lenient }
            }
            ExprKind::Unevaluated { node, name, has_args } => Op::Cold(ColdOp::Unevaluated {
                to,
                node: *node,
                name: self.name(name),
                has_args: *has_args,
            }),
            ExprKind::PrintedSince(mark) if let Some(mark) = self.locals.get(*mark) => {
                Op::Cold(ColdOp::PrintedSince { to, mark })
            }
            ExprKind::Defined(path) => return self.defined(path, to),
            ExprKind::IsFunction(var) => {
                self.load(*var, to);
                Op::Cold(ColdOp::IsFunction { to, value: Operand::register(to) })
            }
            _ => return self.fail(super::not_set_yet()),
        };
        self.emit(op);
    }

    fn around(&mut self, expr: &Expr, value: &Expr, to: Register) {
        if matches!(expr.kind, ExprKind::Quiet(_)) {
            self.cold(ColdOp::Quiet(true));
        }
        self.expr_into(value, to);
        let op = match &expr.kind {
            ExprKind::Indented(_, indent) => {
                ColdOp::Indented { value: to, text: self.text(indent) }
            }
            ExprKind::Quiet(_) => ColdOp::Quiet(false),
            _ => ColdOp::NoMatch(Operand::register(to)),
        };
        self.emit_at(expr.site, Op::Cold(op));
    }

    fn field(&mut self, of: &Expr, name: &str, lenient: bool, site: Site, to: Register) {
        let (of, name) = (self.operand_in(of, to), self.name(name));
        self.emit_at(site, Op::Field { to, of, name, lenient });
    }

    fn index(&mut self, of: &Expr, index: &Expr, lenient: bool, site: Site, to: Register) {
        let (of, index) = (self.operand_in(of, to), self.operand(index));
        self.emit_at(site, Op::Index { to, of, index, lenient });
    }

    fn unary(&mut self, op: UnaryOp, value: &Expr, site: Site, to: Register) {
        let value = self.operand_in(value, to);
        self.emit_at(site, Op::Unary { op, to, value });
    }

    fn list(&mut self, items: &[Expr], site: Site, to: Register) {
        let first = self.push_all(items);
        self.emit_at(site, Op::Cold(ColdOp::List { to, first, count: items.len() as u32 }));
    }

    fn map(&mut self, entries: &[(Expr, Expr)], site: Site, to: Register) {
        let first = self.top;
        for (key, value) in entries {
            self.push(key);
            self.push(value);
        }
        self.emit_at(site, Op::Cold(ColdOp::Map { to, first, count: self.top - first }));
    }

    fn defined(&mut self, path: &Expr, to: Register) {
        let op = match &path.kind {
            ExprKind::Data { name, .. } => ColdOp::HasData { to, name: self.name(name) },
            ExprKind::Index { of, index, .. } => {
                let of = self.push(of);
                self.push(index);
                ColdOp::Has { to, of }
            }
            ExprKind::Field { of, name, .. } => {
                let (of, key) = (self.push(of), self.allocate());
                match Val::copied_text(Origin::Data, name) {
                    Ok(name) => self.set(key, &name),
                    Err(error) => self.fail(error),
                }
                ColdOp::Has { to, of }
            }
            _ => return self.set(to, &Val::Bool(true)),
        };
        self.emit_at(path.site, Op::Cold(op));
    }

    fn builtin(
        &mut self,
        builtin: &'static crate::builtins::Builtin,
        args: &[Expr],
        site: Site,
        to: Register,
    ) {
        let op = match (builtin.name, args) {
            ("head", [of]) => Op::Head { to, of: self.operand_in(of, to) },
            ("tail", [of]) => Op::Tail { to, of: self.operand_in(of, to) },
            (name, [rule @ Expr { kind: ExprKind::Const(_), .. }, count])
                if name == PLURAL.name =>
            {
                Op::Plural { to, rule: self.operand(rule), count: self.operand_in(count, to) }
            }
            _ if self.linkage.mode.has_views => {
                self.code.tables.builtins.push(builtin);
                let builtin = self.code.tables.builtins.len() as u32 - 1;
                Op::Cold(ColdOp::BuiltinOnViews { to, builtin, first: self.push_all(args) })
            }
            _ => Op::Builtin { to, builtin, first: self.push_all(args) },
        };
        self.emit_at(site, op);
    }

    fn chain(&mut self, first: &Expr, rest: &Rest, to: Register) {
        let here = Operand::register(to);
        let mut left = self.operand_in(first, to);
        let mut is_literal = first.is_float_literal();
        for (op, site, right) in rest {
            let top = self.top;
            if matches!(op, BinaryOp::Fallback | BinaryOp::And | BinaryOp::Or | BinaryOp::Concat)
                && left != here
            {
                self.emit(Op::Copy { to, from: left });
            }
            if matches!(op, BinaryOp::Fallback | BinaryOp::And | BinaryOp::Or) {
                self.short_circuit(*op, right, to);
            } else {
                let (fitted, operand) = self.operands(*op, (left, is_literal), right, *site);
                self.emit_at(*site, operation(*op, to, fitted, operand));
                if matches!(op, BinaryOp::In | BinaryOp::Concat) {
                    self.release(top, operand, right);
                }
            }
            (left, is_literal, self.top) = (here, false, top);
        }
        if left != here {
            self.emit(Op::Copy { to, from: left });
        }
    }

    fn short_circuit(&mut self, op: BinaryOp, right: &Expr, to: Register) {
        let value = Operand::register(to);
        let decided = self.emit(match op {
            BinaryOp::Fallback => Op::JumpIfNone { value, is: false, target: 0 },
            _ => Op::JumpIf { value, is: op == BinaryOp::Or, target: 0 },
        });
        self.expr_into(right, to);
        self.land(decided);
        if op != BinaryOp::Fallback {
            self.emit(Op::Binary { op, to, left: value, right: value });
        }
    }

    /// A test as a boolean.
    fn truth(&mut self, test: &Expr, to: Register) {
        let mut fails = Vec::new();
        self.set(to, &Val::Bool(false));
        self.jump_if(test, false, &mut fails);
        self.set(to, &Val::Bool(true));
        self.land_all(fails);
    }

    pub(super) fn assign(
        &mut self,
        var: Var,
        path: &[Expr],
        op: Option<BinaryOp>,
        value: &Expr,
        site: Site,
    ) {
        let Some(variable) = self.variable(var) else { return self.fail(super::not_set_yet()) };
        // `x = x + y` is `x += y`, which can change `x` in place.
        if let (ExprKind::Chain(first, rest), None, []) = (&value.kind, op, path)
            && matches!(first.kind, ExprKind::Var(read) if read == var)
            && let [(op, site, right)] = &rest[..]
            && !matches!(op, BinaryOp::Fallback | BinaryOp::And | BinaryOp::Or)
            && (*op == BinaryOp::Concat || !right.is_float_literal())
            && !Uses::of(Child::Expr(right)).may_call_host()
        {
            return self.assign(var, path, Some(*op), right, *site);
        }
        let top = self.top;
        let op = match (variable, path, op) {
            (Variable::Local(to), [], None) => Op::Move { to, from: self.push(value) },
            (Variable::Local(to), [], Some(op)) => {
                let right = self.operand(value);
                self.emit_at(site, operation(op, to, Operand::register(to), right));
                return if op == BinaryOp::Concat {
                    self.release(top, right, value)
                } else {
                    self.top = top
                };
            }
            _ => {
                let first = self.allocate();
                self.push_all(path);
                self.expr_into(value, first);
                Op::Cold(ColdOp::Assign { variable, op, first, path: path.len() as u16 })
            }
        };
        self.emit_at(site, op);
        self.top = top;
    }
}

/// For `++`, the left side must be in `to` already.
fn operation(op: BinaryOp, to: Register, left: Operand, right: Operand) -> Op {
    if op == BinaryOp::Concat {
        Op::Append { to, right }
    } else {
        Op::Binary { op, to, left, right }
    }
}
