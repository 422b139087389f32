//! Lowering and compiling more of the program while it runs.

use std::collections::HashMap;
use std::sync::OnceLock;

use super::Machine;
use crate::diagnostic::value_error;
use crate::eval::code::{Code, LatePlace, Register};
use crate::eval::compile::{Linkage, compile_more};
use crate::limits::budget::{self, Held};
use crate::lower::{LateKind, LateLowering, LateRequest};
use crate::program::{Link, Site};
use crate::tree::NodeId;
use crate::value::{Outcome, Val};

/// Commands from here up are not nodes of the tree, but calls that `@plain` made.
const FIRST_MADE_COMMAND: u32 = 1 << 31;

/// About what one instruction costs to lower and compile.
const STEPS_PER_OP: usize = 100;
const BYTES_PER_OP: usize = 160;

/// Code that stays in place until the run ends, since values borrow its text.
#[derive(Default)]
pub struct Kept(OnceLock<Box<(Vec<Code>, Kept)>>);

impl Drop for Kept {
    fn drop(&mut self) {
        while let Some(mut next) = self.0.take() {
            self.0 = std::mem::take(&mut next.1.0);
        }
    }
}

pub(super) struct Late<'a> {
    lowering: LateLowering<'a>,
    linkage: Linkage,
    pub codes: Vec<&'a Code>,
    /// `None` where the command is not defined.
    known: HashMap<(u32, LateRequest), Option<&'a Code>>,
    made: Vec<MadeCommand<'a>>,
    size: usize,
    held: Held,
}

/// A call by `@plain` of a command that was not defined there.
#[derive(Clone)]
struct MadeCommand<'a> {
    name: String,
    argument: Val<'a>,
    site: Site,
}

impl<'a> Late<'a> {
    pub fn links(&self) -> &[Link] {
        self.lowering.links()
    }

    /// The name and place of a command that `@plain` made.
    pub fn made(&self, command: u32) -> Option<(&str, Site)> {
        let made = self.made.get(command.checked_sub(FIRST_MADE_COMMAND)? as usize)?;
        Some((&made.name, made.site))
    }

    fn charge(&mut self, ops: usize) -> Outcome<()> {
        budget::spend(ops * STEPS_PER_OP)?;
        self.size += ops * BYTES_PER_OP;
        self.held.resize(self.size)
    }
}

impl<'a> Machine<'a, '_> {
    #[cold]
    pub(super) fn late_code(&self, index: usize) -> &'a Code {
        self.late.as_ref().map_or(&self.image.main, |late| late.codes[index])
    }

    fn late_state(&mut self) -> Outcome<&mut Late<'a>> {
        let (program, image) = (self.program, self.image);
        let resumable = program
            .late
            .as_deref()
            .and_then(|kept| kept.downcast_ref())
            .ok_or_else(|| value_error("the program has nothing left to lower"))?;
        Ok(self.late.get_or_insert_with(|| {
            let (lowering, linkage) =
                (LateLowering::new(program, resumable), image.linkage.clone());
            Box::new(Late {
                lowering,
                linkage,
                codes: Vec::new(),
                known: HashMap::new(),
                made: Vec::new(),
                size: 0,
                held: Held::default(),
            })
        }))
    }

    /// Does what a place asks for, with one piece of its text or with its computed names.
    pub(super) fn late(
        &mut self,
        place: &LatePlace,
        name: Register,
        value: Register,
        first: Register,
    ) -> Outcome<()> {
        let text_of =
            |this: &mut Self, register| this.register(register).to_text().map(String::from);
        let (request, argument) =
            match (self.late_state()?.lowering.kind(place.site), self.register(value).clone()) {
                (LateKind::Let, _) => (LateRequest::Named(text_of(self, name)?, None), None),
                (LateKind::Define, _) => {
                    (LateRequest::Named(text_of(self, name)?, Some(text_of(self, value)?)), None)
                }
                (_, Val::Command(node)) => match node.checked_sub(FIRST_MADE_COMMAND) {
                    None => (LateRequest::Command(NodeId(node)), None),
                    Some(index) => {
                        let made = self.late_state()?.made.get(index as usize).cloned();
                        let made =
                            made.ok_or_else(|| value_error("this command belongs to another run"))?;
                        (LateRequest::Apply(made.name), Some(made.argument))
                    }
                },
                (LateKind::Plain, piece) if !piece.prints_nothing() => {
                    (LateRequest::Apply(text_of(self, name)?), Some(piece))
                }
                (_, piece) => return self.sink.print(piece),
            };
        self.fuel -= 32;
        match (self.lowered(place.site, &request)?, request, argument) {
            (Some(code), _, argument) => {
                let register = |var| {
                    place
                        .scope
                        .binary_search_by_key(var, |&(var, _)| var)
                        .ok()
                        .map(|at| place.scope[at].1)
                };
                let captured = code
                    .signature
                    .captures
                    .iter()
                    .map(|var| register(var).map(|register| self.register(register).clone()));
                let values: Vec<_> =
                    argument.into_iter().chain(captured.map(Option::unwrap_or_default)).collect();
                self.enter_with(code, values, first, first, false)
            }
            (None, LateRequest::Apply(name), Some(argument)) => {
                let site = self.frame.code.sites[self.frame.next as usize - 1];
                let late = self.late_state()?;
                late.charge(1)?;
                late.made.push(MadeCommand { name, argument, site });
                let command = FIRST_MADE_COMMAND + late.made.len() as u32 - 1;
                self.sink.print(Val::Command(command))
            }
            (None, ..) => Ok(()),
        }
    }

    fn lowered(&mut self, site: u32, request: &LateRequest) -> Outcome<Option<&'a Code>> {
        let (host, kept) = (self.run.host.commands(), self.kept);
        let late = self.late_state()?;
        let key = (site, request.clone());
        if let Some(&known) = late.known.get(&key) {
            return Ok(known);
        }
        let functions = late.lowering.lower(site, request, host)?.unwrap_or_default();
        let compiled = compile_more(&functions, &mut late.linkage);
        let (codes, rest): &'a (Vec<Code>, Kept) =
            kept.0.get_or_init(|| Box::new((compiled, Kept::default())));
        late.codes.extend(codes);
        let name_len = match request {
            LateRequest::Command(_) => 0,
            LateRequest::Apply(name) => name.len(),
            LateRequest::Named(name, params) => {
                name.len() + params.as_ref().map_or(0, |params| 64 * params.len())
            }
        };
        late.known.insert(key, codes.first());
        let size = codes
            .iter()
            .map(|code| 8 + code.ops.len() + code.text_len() / BYTES_PER_OP)
            .sum::<usize>();
        let charged = late.charge(1 + size + name_len / 32);
        self.kept = rest;
        charged.map(|()| codes.first())
    }
}
