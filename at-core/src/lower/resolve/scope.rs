//! Which names mean what, where.
//!
//! Bindings form a tree that only grows, so a [`Scope`] can be kept and entered again later. A table
//! holds the innermost binding of each name in the current scope, so a lookup never walks the tree.

use std::collections::HashMap;
use std::sync::Arc;

use crate::program::{FunctionId, Var};

/// The newest binding of a scope; `None` is the empty scope.
pub(super) type Scope = Option<u32>;

/// What a file defines, sorted by name. Of two with one name, the later shadows the earlier.
pub(super) type Members = Arc<[(Arc<str>, Meaning)]>;

#[derive(Clone, Debug)]
pub(super) enum Meaning {
    Value(Variable),
    Function(FunctionId),
    /// An import with `as:`.
    Module(Members),
    Loop(LoopVars),
    /// The map of names that a host form gives to its argument.
    Extras(Var),
}

/// The variables that a loop binds if they are used.
#[derive(Clone, Copy, Debug)]
pub(super) struct LoopVars {
    pub index: Var,
    pub last: Var,
    /// The list of its items.
    pub all: Var,
    /// Whether this pass has met `@continue()` or `@break()`, and whether the latter.
    pub skips: Var,
    pub stops: Var,
    pub owner: Option<FunctionId>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Variable {
    pub var: Var,
    pub role: Role,
    pub may_be_function: bool,
    /// The function it is bound in, if any.
    pub owner: Option<FunctionId>,
    /// It is bound once in a run, so every function sees the same variable and not a copy.
    pub single: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Value,
    /// A parameter or `@let[...]`, whose line vanishes if it stands alone and is empty.
    Text,
    LoopItem,
    Mutable,
    /// A `@var` that starts as template text, and so stands alone as `Text` does.
    MutableText,
}

#[derive(Clone, Debug)]
pub(super) struct Binding {
    pub name: Arc<str>,
    pub meaning: Meaning,
    pub depth: u32,
    /// Of this and the bindings it shadows: the nearest definition, and the nearest variable before
    /// that which may hold a function.
    pub callable: (Option<FunctionId>, Option<Var>),
    parent: Scope,
    shadows: Scope,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Scopes {
    bindings: Vec<Binding>,
    current: Scope,
    /// Not kept while there are few bindings, when walking them is quicker than hashing.
    innermost: Option<HashMap<Arc<str>, Scope>>,
}

const MOST_UNINDEXED: usize = 16;

impl Scopes {
    pub fn current(&self) -> Scope {
        self.current
    }

    pub fn bind(&mut self, name: impl Into<Arc<str>>, meaning: Meaning) {
        let name = name.into();
        let (parent, shadows) = (self.current, self.innermost(&name));
        let outer = self.get(shadows).map_or((None, None), |shadowed| shadowed.callable);
        let callable = match meaning {
            Meaning::Function(id) => (Some(id), None),
            Meaning::Value(variable) if variable.may_be_function => (outer.0, Some(variable.var)),
            _ => outer,
        };
        self.bindings.push(Binding {
            callable,
            name,
            meaning,
            depth: self.depth(parent) + 1,
            parent,
            shadows,
        });
        let added = Some(self.bindings.len() as u32 - 1);
        if self.bindings.len() == MOST_UNINDEXED {
            (self.innermost, self.current) = (Some(HashMap::new()), None);
        }
        self.enter(added);
    }

    /// Makes `target` current, in time proportional to its distance from the current scope.
    pub fn enter(&mut self, target: Scope) {
        let (mut leaving, mut entering) = (std::mem::replace(&mut self.current, target), target);
        let Some(mut innermost) = self.innermost.take() else { return };
        let mut entered = Vec::new();
        while leaving != entering {
            if let Some(binding) =
                self.get(leaving).filter(|left| left.depth >= self.depth(entering))
            {
                innermost.insert(Arc::clone(&binding.name), binding.shadows);
                leaving = binding.parent;
            } else if let Some(binding) = self.get(entering) {
                entered.push((Arc::clone(&binding.name), entering));
                entering = binding.parent;
            }
        }
        innermost.extend(entered.into_iter().rev());
        self.innermost = Some(innermost);
    }

    /// The bindings of a name, innermost first.
    pub fn lookup(&self, name: &str) -> impl Iterator<Item = &Binding> + use<'_> {
        std::iter::successors(self.get(self.innermost(name)), |binding| self.get(binding.shadows))
    }

    pub fn meaning(&self, name: &str) -> Option<&Meaning> {
        self.lookup(name).next().map(|binding| &binding.meaning)
    }

    /// Every binding of a scope, innermost first.
    pub fn all(&self, scope: Scope) -> impl Iterator<Item = &Binding> {
        std::iter::successors(self.get(scope), |binding| self.get(binding.parent))
    }

    /// The names of all bindings, in any scope.
    pub fn names(&self) -> Vec<Arc<str>> {
        self.bindings.iter().map(|binding| Arc::clone(&binding.name)).collect()
    }

    fn innermost(&self, name: &str) -> Scope {
        if let Some(innermost) = &self.innermost {
            return innermost.get(name).copied().flatten();
        }
        let mut scope = self.current;
        while let Some(binding) = self.get(scope).filter(|binding| &*binding.name != name) {
            scope = binding.parent;
        }
        scope
    }

    fn get(&self, scope: Scope) -> Option<&Binding> {
        scope.map(|index| &self.bindings[index as usize])
    }

    fn depth(&self, scope: Scope) -> u32 {
        self.get(scope).map_or(0, |binding| binding.depth)
    }
}
