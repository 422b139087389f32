//! An engine as lowering and the evaluator see it.

use std::cell::Cell;
use std::sync::atomic::AtomicBool;

use at_core::eval::{Caller, Host, Mode};
use at_core::lower::{CommandShape, Commands};
use at_core::translate::Translations;
use at_core::value::{Outcome, Val};

use super::library::Library;
use super::nested;
use crate::Limits;
use crate::command::{Registered, States};

/// `@flush()` sends what has been printed so far.
const FLUSH: &str = "flush";

/// The engine's commands, for templates that are run in one mode.
#[derive(Clone, Copy)]
pub(super) struct Known<'l> {
    pub library: &'l Library,
    pub mode: Mode,
    pub translations: Option<Translations<'l>>,
}

impl Commands for Known<'_> {
    fn shape(&self, name: &str) -> Option<CommandShape> {
        self.library.commands.get(name).map(Registered::shape)
    }

    fn names(&self) -> Vec<&str> {
        self.library.commands.keys().map(String::as_str).collect()
    }

    fn has_own_methods(&self) -> bool {
        self.mode.has_methods
    }

    fn fallback(&self, name: &str) -> Option<CommandShape> {
        match name {
            nested::NAME => Some(nested::SHAPE),
            FLUSH => Some(CommandShape::plain(0, Some(0))),
            _ => None,
        }
    }

    fn may_take_names(&self) -> bool {
        true
    }

    fn translations(&self) -> Option<Translations<'_>> {
        self.translations
    }
}

pub(super) struct JobHost<'j> {
    pub known: Known<'j>,
    pub states: Cell<States<'j>>,
    pub limits: Limits,
    pub cancel: Option<&'j AtomicBool>,
}

impl Host for JobHost<'_> {
    fn commands(&self) -> &dyn Commands {
        &self.known
    }

    fn global(&self, name: &str) -> Option<Val<'static>> {
        self.known.library.globals.get(name).cloned()
    }

    fn global_names(&self) -> Vec<&str> {
        self.known.library.globals.keys().map(String::as_str).collect()
    }

    fn call(
        &self,
        name: &str,
        args: &[Val<'_>],
        caller: &mut dyn Caller,
    ) -> Option<Outcome<Val<'static>>> {
        match self.known.library.commands.get(name) {
            Some(command) => Some(command.invoke(name, args, caller, &self.states)),
            None if name == FLUSH => Some(caller.flush().map(|()| Val::None)),
            None => (name == nested::NAME).then(|| self.render(args, &caller.data())),
        }
    }
}
