//! Patterns.

use super::Compiler;

use crate::eval::code::{ColdOp, Op, Operand, Register};
use crate::program::{Expr, Pattern, PatternKind, VariantFields};
use crate::value::ops;

impl Compiler<'_> {
    /// A `let`. Its registers stay allocated.
    pub(super) fn bind_value(&mut self, pattern: &Pattern, value: &Expr) {
        let register = self.push(value);
        self.bind_register(pattern, register);
    }

    /// Binds a pattern that must match.
    pub(super) fn bind_register(&mut self, pattern: &Pattern, value: Register) {
        let mut fails = Vec::new();
        self.destructure(pattern, value, &mut fails);
        if !fails.is_empty() {
            let matched = self.emit(Op::Jump(0));
            self.land_all(fails);
            self.site = pattern.site;
            self.fail(ops::misfit());
            self.land(matched);
        }
    }

    /// Binds a pattern to the register `value`, which it may change. Adds the jumps taken if it fails.
    pub(super) fn destructure(
        &mut self,
        pattern: &Pattern,
        value: Register,
        fails: &mut Vec<usize>,
    ) {
        let (operand, target) = (Operand::register(value), 0);
        match &pattern.kind {
            PatternKind::Any => {}
            PatternKind::Bind(var) => self.bind(*var, value),
            PatternKind::Const(constant) => {
                let constant = self.constant(constant.clone());
                fails.push(self.cold(ColdOp::JumpUnlessConstant {
                    value: operand,
                    constant,
                    target,
                }));
            }
            PatternKind::Some(inner) => {
                fails.push(self.emit(Op::JumpIfNone { value: operand, is: true, target }));
                self.destructure(inner, value, fails);
            }
            PatternKind::Tuple(items) => self.items(items, false, value, fails),
            PatternKind::Or(sides) => self.alternatives(sides, value, fails),
            PatternKind::Variant { path, fields } => {
                let name = self.name(path.rsplit("::").next().unwrap_or(path));
                let is_open = matches!(fields, VariantFields::Tuple { open: true, .. });
                fails.push(self.cold(ColdOp::JumpUnlessVariant { value, name, is_open, target }));
                self.payload(fields, value, fails);
            }
        }
    }

    fn items(&mut self, items: &[Pattern], open: bool, list: Register, fails: &mut Vec<usize>) {
        let of = Operand::register(list);
        fails.push(self.cold(ColdOp::JumpUnlessLength {
            value: list,
            length: items.len() as u32,
            open,
            target: 0,
        }));
        for (index, item) in (0..).zip(items) {
            let to = self.allocate();
            self.emit(Op::Item { to, of, index });
            self.destructure(item, to, fails);
        }
    }

    fn payload(&mut self, fields: &VariantFields, value: Register, fails: &mut Vec<usize>) {
        let of = Operand::register(value);
        match fields {
            VariantFields::Unit => {}
            // Serde gives the one field of a variant as it is, and several as a list.
            VariantFields::Tuple { fields, open } => match (fields.as_slice(), open) {
                ([], _) => {}
                ([only], false) => self.destructure(only, value, fails),
                ([first], true) => {
                    let single = self.cold(ColdOp::JumpUnlessLength {
                        value,
                        length: 2,
                        open: true,
                        target: 0,
                    });
                    self.emit(Op::Item { to: value, of, index: 0 });
                    self.land(single);
                    self.destructure(first, value, fails);
                }
                _ => self.items(fields, *open, value, fails),
            },
            VariantFields::Named(named) => {
                for (name, field) in named {
                    let (to, name) = (self.allocate(), self.name(name));
                    self.emit_at(field.site, Op::Field { to, of, name, lenient: false });
                    self.destructure(field, to, fails);
                }
            }
        }
    }

    /// Each side binds in registers of its own, and then moves its variables to common ones.
    fn alternatives(&mut self, sides: &[Pattern], value: Register, fails: &mut Vec<usize>) {
        let mut common = Vec::new();
        if let Some(first) = sides.first() {
            first.vars(&mut |&var| common.push((var, 0)));
        }
        common.iter_mut().for_each(|(_, register)| *register = self.allocate());
        let mut matched = Vec::new();
        for side in sides {
            let (copy, mut next) = (self.allocate(), Vec::new());
            self.emit(Op::Copy { to: copy, from: Operand::register(value) });
            self.destructure(side, copy, &mut next);
            common.iter().for_each(|&(var, to)| self.load(var, to));
            matched.push(self.emit(Op::Jump(0)));
            self.land_all(next);
            self.top = copy;
        }
        fails.push(self.emit(Op::Jump(0)));
        self.land_all(matched);
        common.into_iter().for_each(|(var, register)| self.bind(var, register));
    }
}
