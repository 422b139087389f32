//! Assignment to a variable, or to a part of one, in place where nothing shares it.

use super::Machine;
use super::cold::is_not_given;
use crate::eval::code::{Register, Variable};
use crate::eval::compile::not_set_yet;
use crate::value::{BinaryOp, Outcome, ops};

impl Machine<'_, '_> {
    pub(super) fn assign(
        &mut self,
        variable: Variable,
        op: Option<BinaryOp>,
        first: Register,
        steps: u32,
    ) -> Outcome<()> {
        let value = self.take(first);
        let path: Vec<_> = self.take_all(first + 1, steps).collect();
        let target = match variable {
            Variable::Local(register) => self.register(register),
            Variable::Global(global) => &mut self.globals[global as usize],
        };
        if is_not_given(target) {
            return Err(not_set_yet());
        }
        ops::assign(target, &path, op, value)
    }
}
