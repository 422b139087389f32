//! What a value may hold, as far as that is known before running.
//!
//! [`MayHold`] answers for one expression from what it knows of variables and functions. A pass that
//! builds the program tells it of each binding on the way; [`Trust`] finds them in a finished one.

mod program;

use std::collections::HashSet;

pub(super) use program::Trust;

use crate::builtins::Builtin;
use crate::program::{Child, Expr, ExprKind, Pattern, Var};
use crate::value::{BinaryOp, Origin, Val};

/// Data holds none of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sought {
    /// Text whose lines are indented.
    TemplateText,
    /// Text that no one escaper can write: template text, or the result of `raw` or the like.
    Trusted,
    Function,
}

/// Follows one kind of thing from values to the variables bound to them.
#[derive(Clone, Debug)]
pub(super) struct MayHold {
    sought: Sought,
    /// The variables, and the results of functions, that are known to lack it.
    lacking_vars: Vec<bool>,
    lacking_results: Vec<bool>,
    /// These may get it at any time, whatever they are bound to first.
    assigned: HashSet<Var>,
    /// Every binding is set beforehand, so none is learnt from an expression.
    is_complete: bool,
}

impl MayHold {
    pub fn new(sought: Sought) -> MayHold {
        MayHold {
            sought,
            lacking_vars: Vec::new(),
            lacking_results: Vec::new(),
            assigned: HashSet::new(),
            is_complete: false,
        }
    }

    pub fn note_assigned(&mut self, vars: impl IntoIterator<Item = Var>) {
        self.assigned.extend(vars);
    }

    pub fn set(&mut self, var: Var, may_hold: bool) {
        let index = var.0 as usize;
        if index >= self.lacking_vars.len() {
            self.lacking_vars.resize(index + 16, false);
        }
        self.lacking_vars[index] = !may_hold && !self.assigned.contains(&var);
    }

    /// Notes that a pattern is bound to `value`, or to a part of it.
    pub fn bind(&mut self, pattern: &Pattern, value: &Expr) {
        if !self.is_complete {
            let may_hold = self.expr(value);
            pattern.vars(&mut |&var| self.set(var, may_hold));
        }
    }

    pub fn var(&self, var: Var) -> bool {
        !self.lacking_vars.get(var.0 as usize).is_some_and(|&lacks| lacks)
    }

    pub fn expr(&mut self, value: &Expr) -> bool {
        use ExprKind as E;
        let of_text = self.sought != Sought::Function;
        match &value.kind {
            E::Var(var) => self.var(*var),
            E::Const(constant) => self.constant(constant),
            E::Capture(_) | E::Deferred { .. } | E::Unevaluated { .. } => of_text,
            E::Function(_) => !of_text,
            E::Call(function, _) => {
                !self.lacking_results.get(function.0 as usize).is_some_and(|&lacks| lacks)
            }
            E::CallValue(..) | E::For(_) => true,
            // A host command can hand back what it was given, but only as data.
            E::Host { .. } => !of_text && self.any_part(value),
            E::Field { of, .. } | E::Index { of, .. } | E::Indented(of, _) | E::Quiet(of) => {
                self.expr(of)
            }
            E::Builtin(builtin, _) => {
                (self.sought == Sought::Trusted && gives_trusted(builtin))
                    || (builtin.keeps_origins && self.any_part(value))
            }
            E::Chain(first, rest) => rest.iter().fold(self.expr(first), |left, (op, _, right)| {
                matches!(op, BinaryOp::Fallback | BinaryOp::Concat) && (left | self.expr(right))
            }),
            E::List(_) | E::Tuple(_) | E::Map(_) => self.any_part(value),
            E::If(arms, otherwise) => {
                let mut any = false;
                for arm in arms {
                    if let Some(matching) = &arm.test.pattern {
                        self.bind(&matching.0, &arm.test.value);
                    }
                    any |= self.expr(&arm.body);
                }
                any | self.expr(otherwise)
            }
            E::Each { items, item, body, .. } => {
                let in_items = self.expr(items);
                if !self.is_complete {
                    item.vars(&mut |&var| self.set(var, in_items));
                }
                in_items | self.expr(body)
            }
            E::Try { body, handler, .. } => self.expr(body) | self.expr(handler),
            E::Block(steps) => steps.iter().fold(false, |_, step| self.expr(step)),
            E::Let(pattern, value) => {
                self.bind(pattern, value);
                false
            }
            // What is assigned to a `var` is followed only in a whole program.
            E::Assign { var, .. } if !self.is_complete => {
                self.set(*var, true);
                false
            }
            E::Data { .. } | E::Unary(..) | E::PrintedSince(_) | E::SameText(..) => false,
            E::Defined(_) | E::IsFunction(_) | E::Fail(_) | E::NoMatch(_) | E::Assign { .. } => {
                false
            }
            E::Repeat(_) | E::Break | E::Continue | E::Return(_) | E::PrintLine(_) => false,
        }
    }

    fn any_part(&mut self, value: &Expr) -> bool {
        let mut any = false;
        value.children(&mut |child| any |= matches!(child, Child::Expr(part) if self.expr(part)));
        any
    }

    fn constant(&self, value: &Val<'_>) -> bool {
        match (value.as_str(), value.as_slice(), value.as_map()) {
            _ if self.sought == Sought::Function => false,
            (Some((origin, _)), ..) if self.sought == Sought::Trusted => origin.is_trusted(),
            (Some((origin, _)), ..) => matches!(origin, Origin::Template | Origin::Indent),
            (_, Some(items), _) => items.iter().any(|item| self.constant(item)),
            (.., Some(map)) => map.entries().iter().flatten().any(|part| self.constant(part)),
            _ => matches!(value, Val::Rope(_) | Val::Command(_)),
        }
    }
}

fn gives_trusted(builtin: &Builtin) -> bool {
    builtin.aligns || matches!(builtin.name, "raw" | "attrs")
}
