//! How the evaluator and the host's commands call each other.

use std::pin::Pin;

use crate::lower::Commands;
use crate::value::{Outcome, Val};

/// The result of an async command.
pub type Pending = Pin<Box<dyn Future<Output = Outcome<Val<'static>>> + Send>>;

pub trait Host {
    fn commands(&self) -> &dyn Commands;

    /// The value of a name that the data lacks.
    fn global(&self, _name: &str) -> Option<Val<'static>> {
        None
    }

    fn global_names(&self) -> Vec<&str> {
        Vec::new()
    }

    /// Runs a command, or gives `None` if there is none with this name.
    fn call(
        &self,
        name: &str,
        args: &[Val<'_>],
        caller: &mut dyn Caller,
    ) -> Option<Outcome<Val<'static>>>;
}

impl Host for () {
    fn commands(&self) -> &dyn Commands {
        self
    }

    fn call(&self, _: &str, _: &[Val<'_>], _: &mut dyn Caller) -> Option<Outcome<Val<'static>>> {
        None
    }
}

/// The run that a command was called from.
pub trait Caller {
    /// Calls a function value of this run, and shows its result to `take`.
    fn call(
        &mut self,
        function: Callable,
        args: Vec<Val<'static>>,
        take: &mut dyn FnMut(&Val<'_>) -> Outcome<()>,
    ) -> Outcome<()>;

    /// Prints text as a script's `print` does, without ending the line.
    fn print(&mut self, text: &str) -> Outcome<()>;

    /// Sends what has been printed so far, if the run streams.
    fn flush(&mut self) -> Outcome<()>;

    /// Fails unless the run can wait for this command.
    fn check_waiting(&self, command: &str) -> Outcome<()>;

    /// Has the run wait, once the command returns, and take this result instead.
    fn wait_for(&mut self, result: Pending);

    /// Fails if the run was cancelled or is out of steps.
    fn check(&mut self) -> Outcome<()>;

    /// The data of the run.
    fn data(&self) -> Val<'_>;
}

pub enum Callable {
    /// One of the command's own arguments, which need not be copied.
    Argument(usize),
    Value(Val<'static>),
}
