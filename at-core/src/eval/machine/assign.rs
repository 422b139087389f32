//! Assignment to a variable, or to a part of one, in place where nothing shares it.

use super::Machine;
use super::rare::is_not_given;
use crate::diagnostic::value_error;
use crate::eval::code::{Register, Variable};
use crate::eval::compile::not_set_yet;
use crate::value::{BinaryOp, Outcome, Val, ops};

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
        update(target, &path, op, value)
    }
}

/// If this fails for any reason but a limit, `target` is as it was: a host form may carry on.
fn update<'a>(
    target: &mut Val<'a>,
    path: &[Val<'a>],
    op: Option<BinaryOp>,
    value: Val<'a>,
) -> Outcome<()> {
    let Some((key, rest)) = path.split_first() else {
        *target = match op {
            None => value,
            Some(BinaryOp::Concat) => return super::execute::append(target, &value),
            Some(op) => ops::binary(op, target, &value)?,
        };
        return Ok(());
    };
    // The part is taken out while it changes, so that it is not shared with its own container.
    if let Some(len) = target.item_count().filter(|_| target.is_list()) {
        let index = ops::position(len, key)?;
        let list = target.list_mut()?;
        let mut part = list.replace(index, Val::None)?;
        let updated = update(&mut part, rest, op, value);
        return list.replace(index, part).and(updated);
    }
    let Some(map) = target.as_map() else {
        return Err(value_error(format!("cannot assign to a part of {}", target.describe()))
            .hint("only the items of a list and the fields of a map can be set"));
    };
    if (op.is_some() || !rest.is_empty()) && map.get(key).is_none() {
        return Err(ops::absent_key(key).hint("set it first, as in `m[key] = (m[key] ?? 0) + 1`"));
    }
    let map = target.map_mut()?;
    let mut part = map.insert(key.clone(), Val::None)?.unwrap_or_default();
    let updated = update(&mut part, rest, op, value);
    map.insert(key.clone(), part).and(updated)
}
