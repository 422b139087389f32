//! Changing a value, or a part of one, in place where nothing shares it.

use crate::diagnostic::value_error;
use crate::value::{BinaryOp, Outcome, Val};

/// If this fails for any reason but a limit, `target` is as it was: a host form may carry on.
pub fn assign<'a>(
    target: &mut Val<'a>,
    path: &[Val<'a>],
    op: Option<BinaryOp>,
    value: Val<'a>,
) -> Outcome<()> {
    let Some((key, rest)) = path.split_first() else {
        *target = match op {
            None => value,
            Some(BinaryOp::Concat) => return append(target, &value),
            Some(op) => super::binary(op, target, &value)?,
        };
        return Ok(());
    };
    // The part is taken out while it changes, so that it is not shared with its own container.
    if let Some(len) = target.item_count().filter(|_| target.is_list()) {
        let index = super::position(len, key)?;
        let list = target.list_mut()?;
        let mut part = list.replace(index, Val::None)?;
        let updated = assign(&mut part, rest, op, value);
        return list.replace(index, part).and(updated);
    }
    let Some(map) = target.as_map() else {
        return Err(value_error(format!("cannot assign to a part of {}", target.describe()))
            .hint("only the items of a list and the fields of a map can be set"));
    };
    if (op.is_some() || !rest.is_empty()) && map.get(key).is_none() {
        return Err(super::absent_key(key).hint("set it first, as in `m[key] = (m[key] ?? 0) + 1`"));
    }
    let map = target.map_mut()?;
    let mut part = map.insert(key.clone(), Val::None)?.unwrap_or_default();
    let updated = assign(&mut part, rest, op, value);
    map.insert(key.clone(), part).and(updated)
}

/// `target ++= more`.
pub fn append<'a>(target: &mut Val<'a>, more: &Val<'a>) -> Outcome<()> {
    let joins = (target.is_text() && (more.is_text() || more.is_scalar()))
        || (target.is_list() && more.is_list());
    if !joins && more.is_own() {
        return append(target, &more.printed()?);
    }
    let left = if joins { std::mem::take(target) } else { target.clone() };
    *target = super::concat(left, more)?;
    Ok(())
}
