//! `defined(a.b)`.

use at_core::program::{Expr, ExprKind};
use at_core::value::Val;

use super::Emitter;
use super::value::{Purpose, Value};
use crate::names::Found;

impl Emitter<'_> {
    pub(super) fn defined(&mut self, path: &Expr) -> Value {
        let site = path.site;
        if self.lacks_root(path) {
            return Value::truth(false);
        }
        let (of, key) = match &path.kind {
            ExprKind::Field { of, name, .. } => {
                let of = self.expr(of);
                if let Value::Rust(rust) = &of
                    && let Some((fields, member)) = self.fields_with(rust, name)
                {
                    let has = format!("__fields.has(&__fields.of.{member}, {name:?})");
                    return self.boolean(site, format!("{fields}.is_some_and(|__fields| {has})"));
                }
                (of, Value::Const(Val::data(name.to_string()).unwrap_or_default()))
            }
            ExprKind::Index { of, index, .. } => (self.expr(of), self.expr(index)),
            // Rustc checks that a local variable is there.
            _ => {
                let value = self.expr(path);
                if let Value::Rust(rust) = value {
                    self.push(site, format!("_ = {};", rust.maybe));
                }
                return Value::truth(true);
            }
        };
        if let (Value::Rust(of), ExprKind::Index { .. }) = (&of, &path.kind) {
            let pair = format!("{}.with({})", of.core(), self.rust(site, &key).core());
            let found = format!("{pair}.index(__at::Absent::Fails).is_ok()");
            return self.boolean(site, format!("{pair}.has_key().unwrap_or_else(|| {found})"));
        }
        let [of, key] = [of, key].map(|value| self.dynamic(site, &value, Purpose::Shape).code);
        Value::Bool(self.attempt(site, &format!("__at::ops::has(&{of}, &{key})")).to_string())
    }

    /// Whether a path starts with a name that the data does not have.
    pub(super) fn lacks_root(&self, mut path: &Expr) -> bool {
        while let ExprKind::Field { of, .. } | ExprKind::Index { of, .. } = &path.kind {
            path = of;
        }
        matches!(&path.kind, ExprKind::Data { name, .. } if matches!(self.given.names.find(name), Found::Nothing(_)))
    }
}
