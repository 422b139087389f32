//! From a program to instructions.
//!
//! Registers are handed out like a stack, so a call's registers begin where its arguments are and
//! nothing is copied to make a call.

mod call;
mod captures;
mod control;
mod expr;
mod own;
mod pattern;
mod stmt;

use std::collections::HashMap;

pub(super) use captures::Linkage;

use super::Mode;
use super::code::{
    Code, ColdOp, NameId, Op, Operand, Register, Signature, Target, TextId, Variable,
};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::output::Literal;
use crate::program::{Body, Function, FunctionId, Site, Uses, Var};
use crate::value::Val;

/// The code of `main`, and of each function that it reaches.
pub(super) fn compile(
    main: &Body,
    functions: &[Function],
    mode: Mode,
) -> (Code, Vec<Code>, Linkage) {
    let (mut linkage, reached) = Linkage::new(main, functions);
    linkage.mode = mode;
    let mut compiler = Compiler::new(&linkage, None);
    compiler.code.signature.prints = matches!(main, Body::Text(_));
    let main = compiler.finish(main);
    let code = |(id, (function, reached))| match reached {
        true => compile_function(FunctionId(id as u32), function, &linkage),
        false => Code::default(),
    };
    let functions = functions.iter().zip(reached).enumerate().map(code).collect();
    (main, functions, linkage)
}

/// The code of functions that were lowered while running.
pub(super) fn compile_more(functions: &[Function], linkage: &mut Linkage) -> Vec<Code> {
    let first = linkage.captures.len() as u32;
    linkage.add(functions.iter().map(Uses::of_function).collect());
    (first..)
        .zip(functions)
        .map(|(id, function)| compile_function(FunctionId(id), function, linkage))
        .collect()
}

fn compile_function(id: FunctionId, function: &Function, linkage: &Linkage) -> Code {
    let mut compiler = Compiler::new(linkage, Some(id));
    compiler.site.span = function.span;
    let captures = linkage.captures[id.0 as usize].clone();
    for var in function.params.iter().map(|param| param.var).chain(captures.iter().copied()) {
        let register = compiler.allocate();
        compiler.locals.insert(var, register);
    }
    for (register, param) in (0..).zip(&function.params) {
        let Some(default) = &param.default else { continue };
        let given = compiler.cold(ColdOp::JumpIfGiven { param: register, target: 0 });
        compiler.expr_into(default, register);
        compiler.land(given);
    }
    let params =
        function.params.iter().map(|param| (param.name.clone(), param.default.is_some())).collect();
    let prints = matches!(function.body, Body::Text(_));
    compiler.code.signature = Signature { name: function.name.clone(), params, captures, prints };
    compiler.finish(&function.body)
}

/// Where each variable is. Most functions have few, and searching those is quicker than hashing.
#[derive(Default)]
struct Locals {
    few: Vec<(Var, Register)>,
    more: Option<HashMap<Var, Register>>,
}

impl Locals {
    fn insert(&mut self, var: Var, register: Register) {
        if self.few.len() < 32 {
            self.few.push((var, register));
        } else {
            self.more.get_or_insert_default().insert(var, register);
        }
    }

    fn get(&self, var: Var) -> Option<Register> {
        let in_few =
            || self.few.iter().rfind(|(other, _)| *other == var).map(|&(_, register)| register);
        self.more.as_ref().and_then(|more| more.get(&var).copied()).or_else(in_few)
    }
}

/// The jumps out of a script's loop, to be given their targets when it ends.
#[derive(Default)]
struct Exits {
    breaks: Vec<usize>,
    continues: Vec<usize>,
}

struct Compiler<'c> {
    linkage: &'c Linkage,
    function: Option<FunctionId>,
    code: Code,
    locals: Locals,
    /// The first free register.
    top: Register,
    /// Of the instructions being added.
    site: Site,
    /// How many captures and tentative prefixes are open.
    open: u32,
    loops: Vec<Exits>,
    /// Instructions before this one are not merged with later ones, since a jump may land between.
    barrier: usize,
}

impl<'c> Compiler<'c> {
    fn new(linkage: &'c Linkage, function: Option<FunctionId>) -> Self {
        let mut code = Code {
            ops: Vec::with_capacity(16),
            sites: Vec::with_capacity(16),
            texts: Vec::with_capacity(8),
            ..Code::default()
        };
        code.texts.push(Literal::new(""));
        Compiler {
            linkage,
            function,
            code,
            locals: Locals::default(),
            top: 0,
            site: Site::default(),
            open: 0,
            loops: Vec::new(),
            barrier: 0,
        }
    }

    fn finish(mut self, body: &Body) -> Code {
        match body {
            Body::Text(stmts) => {
                self.stmts(stmts, true);
                let none = self.constant(Val::None);
                self.emit(Op::Return(none));
            }
            Body::Value(value) => self.return_value(value),
        }
        self.code
    }

    fn emit(&mut self, op: Op) -> usize {
        self.code.ops.push(op);
        self.code.sites.push(self.site);
        self.code.ops.len() - 1
    }

    fn emit_at(&mut self, site: Site, op: Op) -> usize {
        self.site = site;
        self.emit(op)
    }

    fn cold(&mut self, op: ColdOp) -> usize {
        self.emit(Op::Cold(op))
    }

    /// The next instruction, as a place to jump to.
    fn label(&mut self) -> Target {
        self.barrier = self.code.ops.len();
        self.barrier as Target
    }

    /// Makes a jump go to the next instruction.
    fn land(&mut self, jump: usize) {
        let here = self.label();
        match &mut self.code.ops[jump] {
            Op::Jump(target)
            | Op::JumpIf { target, .. }
            | Op::JumpIfCompared { target, .. }
            | Op::JumpIfSameText { target, .. }
            | Op::JumpIfNone { target, .. }
            | Op::Iterate { next: target, .. }
            | Op::Cold(
                ColdOp::JumpIfGiven { target, .. }
                | ColdOp::BeginStream { pull: target, .. }
                | ColdOp::JumpUnlessConstant { target, .. }
                | ColdOp::JumpUnlessLength { target, .. }
                | ColdOp::JumpUnlessVariant { target, .. },
            ) => *target = here,
            _ => {}
        }
    }

    fn land_all(&mut self, jumps: impl IntoIterator<Item = usize>) {
        jumps.into_iter().for_each(|jump| self.land(jump));
    }

    /// Takes back the last instruction if it writes direct text, for the next one to write it.
    fn take_text_before(&mut self) -> TextId {
        match self.code.ops.last() {
            Some(&Op::Write(text)) if self.code.ops.len() > self.barrier => {
                self.code.ops.pop();
                self.code.sites.pop();
                text
            }
            _ => 0,
        }
    }

    fn allocate(&mut self) -> Register {
        self.top += 1;
        self.code.registers = self.code.registers.max(self.top);
        self.top - 1
    }

    fn constant(&mut self, value: Val<'static>) -> Operand {
        self.code.constants.push(value);
        Operand::constant(self.code.constants.len() - 1)
    }

    fn text(&mut self, text: &str) -> TextId {
        self.code.texts.push(Literal::new(text));
        self.code.texts.len() as TextId - 1
    }

    fn name(&mut self, name: &str) -> NameId {
        self.code.names.push(name.into());
        self.code.names.len() as NameId - 1
    }

    fn fail(&mut self, error: Diagnostic) {
        self.code.tables.failures.push(error);
        self.cold(ColdOp::Fail(self.code.tables.failures.len() as u32 - 1));
    }

    fn global(&self, var: Var) -> Option<u32> {
        if self.linkage.globals.is_empty() { None } else { self.linkage.globals.get(&var).copied() }
    }

    fn variable(&self, var: Var) -> Option<Variable> {
        self.global(var).map(Variable::Global).or_else(|| self.locals.get(var).map(Variable::Local))
    }

    /// Notes that a variable's value is now in this register.
    fn bind(&mut self, var: Var, register: Register) {
        match self.global(var) {
            Some(global) => _ = self.cold(ColdOp::SetGlobal { global, from: register }),
            None => self.locals.insert(var, register),
        }
    }

    fn load(&mut self, var: Var, to: Register) {
        match self.variable(var) {
            Some(Variable::Local(from)) => {
                _ = self.emit(Op::Copy { to, from: Operand::register(from) })
            }
            Some(Variable::Global(global)) => _ = self.emit(Op::Global { to, global }),
            None => self.fail(not_set_yet()),
        }
    }
}

/// A script's function can be called before a `let` that it uses has run.
pub(super) fn not_set_yet() -> Diagnostic {
    Diagnostic::new(ErrorKind::Undefined, "a variable is used before it has a value")
        .hint("move its `let` or `var` above the first call of the function that uses it")
}
