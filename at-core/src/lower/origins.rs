//! What a value may hold, as far as that is known before running.

use crate::program::{Child, Expr, ExprKind, Pattern, Var};
use crate::value::{BinaryOp, Origin, Val};

/// Follows one property, such as holding template text, from values to the variables bound to them.
/// Data has neither property, and a variable that was never seen may have it.
#[derive(Clone, Debug)]
pub(super) struct MayHold {
    what: Held,
    lacking: Vec<bool>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Held {
    TemplateText,
    Function,
}

impl MayHold {
    pub fn new(what: Held) -> MayHold {
        MayHold { what, lacking: Vec::new() }
    }

    pub fn set(&mut self, var: Var, may_hold: bool) {
        let index = var.0 as usize;
        if index >= self.lacking.len() {
            self.lacking.resize(index + 16, false);
        }
        self.lacking[index] = !may_hold;
    }

    /// Notes that a pattern is bound to `value`, or to a part of it.
    pub fn bind(&mut self, pattern: &Pattern, value: &Expr) {
        let may_hold = self.expr(value);
        pattern.vars(&mut |&var| self.set(var, may_hold));
    }

    pub fn var(&self, var: Var) -> bool {
        !self.lacking.get(var.0 as usize).is_some_and(|&lacks| lacks)
    }

    pub fn expr(&mut self, value: &Expr) -> bool {
        use ExprKind as E;
        let of_text = self.what == Held::TemplateText;
        match &value.kind {
            E::Var(var) => self.var(*var),
            E::Const(constant) => of_text && holds_template_text(constant),
            E::Capture(_) | E::Indented(..) | E::Late { .. } | E::Unevaluated { .. } => of_text,
            E::Function(_) | E::Call(..) | E::CallValue(..) | E::Quiet(_) => true,
            // A host command can hand back what it was given, but only as data.
            E::Host { args, .. } => !of_text && args.iter().any(|arg| self.expr(arg)),
            E::Field { of, .. } | E::Index { of, .. } => self.expr(of),
            E::Builtin(builtin, _) if !builtin.keeps_origins => false,
            E::Chain(_, rest)
                if !rest
                    .iter()
                    .any(|(op, ..)| matches!(op, BinaryOp::Fallback | BinaryOp::Concat)) =>
            {
                false
            }
            E::Builtin(..) | E::Chain(..) | E::List(_) | E::Tuple(_) | E::Map(_) => {
                let mut any = false;
                value.children(&mut |child| {
                    any |= matches!(child, Child::Expr(part) if self.expr(part))
                });
                any
            }
            E::If(arms, otherwise) => {
                let mut any = false;
                for arm in arms {
                    arm.test
                        .pattern
                        .iter()
                        .for_each(|matching| self.bind(&matching.0, &arm.test.value));
                    any |= self.expr(&arm.body);
                }
                any | self.expr(otherwise)
            }
            E::Each { items, item, body, .. } => {
                let in_items = self.expr(items);
                item.vars(&mut |&var| self.set(var, in_items));
                in_items | self.expr(body)
            }
            E::Block(steps) => steps.iter().fold(false, |_, step| self.expr(step)),
            E::Let(pattern, value) => {
                self.bind(pattern, value);
                false
            }
            // What is assigned to a `var` is not followed.
            E::Assign { var, .. } => {
                self.set(*var, true);
                false
            }
            E::Data { .. }
            | E::Unary(..)
            | E::PrintedSince(_)
            | E::SameText(..)
            | E::IsFunction(_)
            | E::Fail(_)
            | E::NoMatch(_)
            | E::Break
            | E::Continue
            | E::Return(_)
            | E::PrintLine(_) => false,
            E::For(_) | E::Repeat(_) => true,
        }
    }
}

fn holds_template_text(constant: &Val<'_>) -> bool {
    match constant.as_str() {
        Some((origin, _)) => matches!(origin, Origin::Template | Origin::Indent),
        None => constant.is_shared(),
    }
}
