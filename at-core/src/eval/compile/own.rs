//! What differs for the host's own types: their methods, and the type of a float literal.

use super::Compiler;
use crate::eval::code::{ColdOp, Op, Operand, Register};
use crate::program::{CallForm, Expr, ExprKind, Rival, Site, Test};
use crate::value::BinaryOp;

impl Compiler<'_> {
    /// Whether this test asks for a method that no value of the run can have. A Rust function is
    /// still asked for, which stops folding.
    pub(super) fn never_holds(&self, test: &Test) -> bool {
        matches!(&test.value.kind, ExprKind::Host { form: CallForm::IfOwn { rival, .. }, .. }
            if *rival != Rival::LaterBuiltin && !self.linkage.mode.has_methods)
    }

    /// Evaluates the subject of a pattern into a new register. If that is a call of the receiver's
    /// own method, adds the jump that is taken when there is none.
    pub(super) fn push_subject(&mut self, subject: &Expr, fails: &mut Vec<usize>) -> Register {
        match &subject.kind {
            ExprKind::Host { name, args, form: CallForm::IfOwn { .. } }
                if self.linkage.mode.has_methods
                    && let Some(receiver) = args.first() =>
            {
                let to = self.allocate();
                let (receiver, id) = (self.operand(receiver), self.name(name));
                self.emit_at(
                    subject.site,
                    Op::Cold(ColdOp::HasOwnMethod { to, receiver, name: id }),
                );
                fails.push(self.emit(Op::JumpIf {
                    value: Operand::register(to),
                    is: false,
                    target: 0,
                }));
                let first = self.push_all(args);
                let call = ColdOp::Method { to, name: id, first, count: args.len() as u32 };
                self.emit_at(subject.site, Op::Cold(call));
                self.top = to + 1;
                to
            }
            _ => self.push(subject),
        }
    }

    /// The right side of an operator, given its left. `is_literal` says that the left is a float literal.
    pub(super) fn operands(
        &mut self,
        op: BinaryOp,
        (left, is_literal): (Operand, bool),
        right: &Expr,
        site: Site,
    ) -> (Operand, Operand) {
        if matches!(op, BinaryOp::Concat | BinaryOp::Range | BinaryOp::RangeInclusive) {
            return (left, self.operand(right));
        }
        let fit = |this: &mut Self, literal, other| {
            this.emit_at(site, Op::FitLiteral { literal, other });
            Operand::register(literal)
        };
        match (is_literal, right.is_float_literal()) {
            (false, true) => {
                let literal = self.push(right);
                (left, fit(self, literal, left))
            }
            (true, false) => {
                let (right, to) = (self.operand(right), self.allocate());
                self.emit(Op::Copy { to, from: left });
                (fit(self, to, right), right)
            }
            _ => (left, self.operand(right)),
        }
    }
}
