//! Lowering and compiling more of the program while it runs.

use std::collections::HashMap;
use std::sync::OnceLock;

use super::Machine;
use crate::diagnostic::value_error;
use crate::eval::code::{Code, DeferredPlace, Register};
use crate::eval::compile::{Linkage, compile_more};
use crate::limits::budget::{self, Held};
use crate::lower::{DeferredKind, DeferredLowering, DeferredRequest};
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
pub struct DeferredCode(OnceLock<Box<(Vec<Code>, DeferredCode)>>);

impl Drop for DeferredCode {
    fn drop(&mut self) {
        while let Some(mut next) = self.0.take() {
            self.0 = std::mem::take(&mut next.1.0);
        }
    }
}

pub(super) struct DeferredState<'a> {
    lowering: DeferredLowering<'a>,
    linkage: Linkage,
    pub codes: Vec<&'a Code>,
    /// `None` where the command is not defined.
    known: HashMap<(u32, DeferredRequest), Option<&'a Code>>,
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

impl<'a> DeferredState<'a> {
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
    pub(super) fn deferred_code(&self, index: usize) -> &'a Code {
        self.deferred.as_ref().map_or(&self.image.main, |deferred| deferred.codes[index])
    }

    fn deferred_state(&mut self) -> Outcome<&mut DeferredState<'a>> {
        let (program, image) = (self.program, self.image);
        let resumable = program
            .deferred
            .as_deref()
            .and_then(|lowering| lowering.downcast_ref())
            .ok_or_else(|| value_error("the program has nothing left to lower"))?;
        Ok(self.deferred.get_or_insert_with(|| {
            let (lowering, linkage) =
                (DeferredLowering::new(program, resumable), image.linkage.clone());
            Box::new(DeferredState {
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
    pub(super) fn deferred(
        &mut self,
        place: &DeferredPlace,
        name: Register,
        value: Register,
        first: Register,
    ) -> Outcome<()> {
        let text_of =
            |this: &mut Self, register| this.register(register).to_text().map(String::from);
        let (request, argument) = match (
            self.deferred_state()?.lowering.kind(place.site),
            self.register(value).clone(),
        ) {
            (DeferredKind::Let, _) => (DeferredRequest::Named(text_of(self, name)?, None), None),
            (DeferredKind::Define, _) => {
                (DeferredRequest::Named(text_of(self, name)?, Some(text_of(self, value)?)), None)
            }
            (_, Val::Command(node)) => match node.checked_sub(FIRST_MADE_COMMAND) {
                None => (DeferredRequest::Command(NodeId(node)), None),
                Some(index) => {
                    let made = self.deferred_state()?.made.get(index as usize).cloned();
                    let made =
                        made.ok_or_else(|| value_error("this command belongs to another run"))?;
                    (DeferredRequest::Apply(made.name), Some(made.argument))
                }
            },
            (DeferredKind::Plain, piece) if !piece.prints_nothing() => {
                (DeferredRequest::Apply(text_of(self, name)?), Some(piece))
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
            (None, DeferredRequest::Apply(name), Some(argument)) => {
                let site = self.frame.code.sites[self.frame.next as usize - 1];
                let deferred = self.deferred_state()?;
                deferred.charge(1)?;
                deferred.made.push(MadeCommand { name, argument, site });
                let command = FIRST_MADE_COMMAND + deferred.made.len() as u32 - 1;
                self.sink.print(Val::Command(command))
            }
            (None, ..) => Ok(()),
        }
    }

    fn lowered(&mut self, site: u32, request: &DeferredRequest) -> Outcome<Option<&'a Code>> {
        let (host, deferred_code) = (self.run.host.commands(), self.deferred_code);
        let deferred = self.deferred_state()?;
        let key = (site, request.clone());
        if let Some(&known) = deferred.known.get(&key) {
            return Ok(known);
        }
        let functions = deferred.lowering.lower(site, request, host)?.unwrap_or_default();
        let compiled = compile_more(&functions, &mut deferred.linkage);
        let (codes, rest): &'a (Vec<Code>, DeferredCode) =
            deferred_code.0.get_or_init(|| Box::new((compiled, DeferredCode::default())));
        deferred.codes.extend(codes);
        let name_len = match request {
            DeferredRequest::Command(_) => 0,
            DeferredRequest::Apply(name) => name.len(),
            DeferredRequest::Named(name, params) => {
                name.len() + params.as_ref().map_or(0, |params| 64 * params.len())
            }
        };
        deferred.known.insert(key, codes.first());
        let size = codes
            .iter()
            .map(|code| 8 + code.ops.len() + code.text_len() / BYTES_PER_OP)
            .sum::<usize>();
        let charged = deferred.charge(1 + size + name_len / 32);
        self.deferred_code = rest;
        charged.map(|()| codes.first())
    }
}
