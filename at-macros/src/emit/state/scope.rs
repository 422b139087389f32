//! What each variable of the template stands for.

use at_core::program::Var;
use at_core::value::Val;

use super::block::Name;
use crate::emit::value::Value;

#[derive(Clone)]
pub struct Binding {
    pub value: Value,
    /// For a `@var`, what has its value instead.
    cell: Option<Cell>,
    /// Tells this binding from others of the same variable.
    pub serial: usize,
}

#[derive(Clone, Copy)]
pub enum Cell {
    /// A `Variable`.
    Plain(Name),
    /// That or an `OwnVariable`, by the type of its first value.
    Asked(Name),
    /// One of those, as its first use decides.
    Open(Name),
}

#[derive(Default)]
pub struct Scope {
    /// By `Var`.
    bindings: Vec<Option<Binding>>,
    /// What each binding replaced, to put back at the end of its scope.
    shadowed: Vec<(Var, Option<Binding>)>,
    serial: usize,
}

impl Scope {
    pub fn bind(&mut self, var: Var, value: Value) {
        self.serial += 1;
        self.rebind(var, Binding { value, cell: None, serial: self.serial });
    }

    pub fn bind_cell(&mut self, var: Var, cell: Cell) {
        self.serial += 1;
        self.rebind(var, Binding { value: Value::Never, cell: Some(cell), serial: self.serial });
    }

    pub fn cell(&self, var: Var) -> Option<Cell> {
        self.binding(var)?.cell
    }

    pub fn rebind(&mut self, var: Var, binding: Binding) {
        let index = var.0 as usize;
        if index >= self.bindings.len() {
            self.bindings.resize(index + 1, None);
        }
        self.shadowed.push((var, self.bindings[index].replace(binding)));
    }

    pub fn binding(&self, var: Var) -> Option<&Binding> {
        self.bindings.get(var.0 as usize)?.as_ref()
    }

    pub fn value(&self, var: Var) -> Value {
        self.binding(var).map_or(Value::Never, |binding| binding.value.clone())
    }

    /// The value, if it is known while building.
    pub fn constant(&self, var: Var) -> Option<Val<'static>> {
        match &self.binding(var)?.value {
            Value::Const(value) => Some(value.clone()),
            _ => None,
        }
    }

    pub fn depth(&self) -> usize {
        self.shadowed.len()
    }

    /// Ends the bindings made since [`Scope::depth`] was this.
    pub fn unwind(&mut self, depth: usize) {
        for (var, binding) in self.shadowed.drain(depth..).rev() {
            self.bindings[var.0 as usize] = binding;
        }
    }
}
