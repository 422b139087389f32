//! The instructions of one function.

mod cold;
mod op;

use std::sync::OnceLock;

pub(super) use cold::{ColdOp, Variable};
pub(super) use op::Op;

use super::machine::shortcut::Step;
use crate::builtins::Builtin;
use crate::diagnostic::Diagnostic;
use crate::escape::Place;
use crate::output::Literal;
use crate::program::{Given, Site, Var};
use crate::value::Val;

/// A register of the current call.
pub(super) type Register = u32;
/// An index in [`Code::ops`].
pub(super) type Target = u32;
/// An index in [`Code::texts`].
pub(super) type TextId = u32;
/// An index in [`Code::names`].
pub(super) type NameId = u32;

/// Text up to this long is not counted against the limits each time it is written.
pub(super) const LONGEST_UNCHECKED: usize = 2048;

/// A register, or with the top bit a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Operand(u32);

impl Operand {
    const CONSTANT: u32 = 1 << 31;

    pub fn register(register: Register) -> Operand {
        Operand(register)
    }

    pub fn constant(index: usize) -> Operand {
        Operand(index as u32 | Operand::CONSTANT)
    }

    /// The register's number, or else the constant's index.
    #[inline(always)]
    pub fn decode(self) -> Result<usize, usize> {
        if self.0 & Operand::CONSTANT == 0 {
            Ok(self.0 as usize)
        } else {
            Err((self.0 ^ Operand::CONSTANT) as usize)
        }
    }
}

/// Stands in a parameter that is to take its default. No tree has so many nodes.
pub(super) const NOT_GIVEN: Val<'static> = Val::Command(u32::MAX);

#[derive(Debug, Default)]
pub(super) struct Code {
    pub ops: Vec<Op>,
    /// One for each instruction.
    pub sites: Vec<Site>,
    pub registers: u32,
    /// The first is empty.
    pub texts: Vec<Literal>,
    pub names: Vec<Box<str>>,
    pub constants: Vec<Val<'static>>,
    /// Inner ones first.
    pub recoveries: Vec<Recovery>,
    pub signature: Signature,
    pub tables: Tables,
    /// Made when it is first needed, so that loading does not pay for it.
    pub shortcut: OnceLock<Box<[Step]>>,
}

#[derive(Debug, Default)]
pub(super) struct Signature {
    pub name: Box<str>,
    /// Each parameter's name, and whether it has a default.
    pub params: Vec<(Box<str>, bool)>,
    pub captures: Vec<Var>,
    pub prints: bool,
}

/// What [`ColdOp`] instructions refer to.
#[derive(Debug, Default)]
pub(super) struct Tables {
    pub places: Vec<Place>,
    pub failures: Vec<Diagnostic>,
    pub arguments: Vec<Vec<Given<Box<str>>>>,
    pub deferred: Vec<DeferredPlace>,
    /// Inner ones first.
    pub catches: Vec<Catch>,
    pub builtins: Vec<&'static Builtin>,
}

/// Where to go on after an error, to find others that do not depend on it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Recovery {
    pub start: Target,
    pub end: Target,
    pub resume: Target,
    /// How many captures and tentative prefixes of this function are open there.
    pub open: u32,
}

/// Where to go on after an error in a `try`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Catch {
    pub recovery: Recovery,
    /// It gets the message. Until then it holds how quiet the run was.
    pub error: Register,
}

#[derive(Debug)]
pub(super) struct DeferredPlace {
    pub site: u32,
    /// Sorted.
    pub scope: Vec<(Var, Register)>,
}

impl Code {
    pub fn text_len(&self) -> usize {
        self.texts.iter().map(|text| text.as_str().len()).sum()
    }

    /// The names that it looks for in the data.
    pub fn data_names(&self) -> impl Iterator<Item = &str> {
        self.ops.iter().filter_map(|op| match op {
            Op::Data { name, .. }
            | Op::Cold(
                ColdOp::HasData { name, .. } | ColdOp::Unevaluated { name, has_args: false, .. },
            ) => Some(&*self.names[*name as usize]),
            _ => None,
        })
    }

    pub fn commands(&self) -> impl Iterator<Item = &str> {
        self.ops.iter().filter_map(|op| match op {
            Op::Cold(ColdOp::Host { name, .. }) => Some(&*self.names[*name as usize]),
            _ => None,
        })
    }
}
