//! What a command can ask of the run that called it.

use std::any::Any;
use std::cell::Cell;
use std::fmt;

use at_core::eval::{Callable, Caller};
use at_core::value::{Outcome, Val, owned_from_serialize};
use serde_core::Serialize;

use super::{FromValue, Lazy, States};
use crate::{Diagnostic, Error, ErrorKind, Value};

/// The run that called a command. A command that wants it takes `&mut Call` first.
///
/// ```
/// use at_template::{Call, Engine, Error, Html, Lazy, context};
///
/// let mut engine = Engine::new();
/// engine.add_command("times", |call: &mut Call, count: u8, body: Lazy| -> Result<Html, Error> {
///     (1..=count).map(|n| call.eval_with(body, context! { n })).collect()
/// });
/// engine.add_template("list.html", "@times(2){<li>@n @item</li>}")?;
/// assert_eq!(engine.render("list.html", context! { item => "<" })?, "<li>1 &lt;</li><li>2 &lt;</li>");
/// # Ok::<(), Error>(())
/// ```
pub struct Call<'c, 'j> {
    name: &'c str,
    pub(super) caller: &'c mut dyn Caller,
    /// Held here while this command runs, and put back for the commands that it causes to run.
    states: States<'j>,
    home: &'c Cell<States<'j>>,
}

impl<'c, 'j> Call<'c, 'j> {
    pub(super) fn new(
        name: &'c str,
        caller: &'c mut dyn Caller,
        home: &'c Cell<States<'j>>,
    ) -> Self {
        Call { name, caller, states: home.take(), home }
    }

    /// The name that the command was called by.
    pub fn name(&self) -> &'c str {
        self.name
    }

    /// This run's state of a type: what [`Job::state`](crate::Job::state) lent, else a default that
    /// lasts until the run ends.
    pub fn state<T: Any + Default>(&mut self) -> &mut T {
        self.states.find_or_make()
    }

    /// The same for a run that may be async, whose state moves between threads.
    #[cfg(feature = "async")]
    pub fn send_state<T: Any + Default + Send>(&mut self) -> &mut T {
        self.states.find_or_make_sendable()
    }

    /// This run's state of a type, if there is one.
    pub fn try_state<T: Any>(&mut self) -> Option<&mut T> {
        self.states.find()
    }

    /// Evaluates an argument, in the scope where it was written.
    ///
    /// # Errors
    /// If it fails, or its value is no `T`. The command may go on, unless a limit was reached or the run
    /// was cancelled: then the run ends when the command does.
    pub fn eval<T: FromValue<Marker>, Marker>(&mut self, argument: Lazy) -> Result<T, Error> {
        Ok(self.evaluate(argument, Val::Record(&[]), T::from_val)?)
    }

    /// Evaluates an argument with extra names, given as a struct or a map.
    ///
    /// # Errors
    /// As for [`Call::eval`].
    pub fn eval_with<T: FromValue<Marker>, Marker>(
        &mut self,
        argument: Lazy,
        names: impl Serialize,
    ) -> Result<T, Error> {
        let names = owned_from_serialize(&names)?;
        if names.as_map().is_none() {
            let message = format!(
                "the extra names must be a struct or a map, but they are {}",
                names.describe()
            );
            return Err(Diagnostic::new(ErrorKind::Command, message).into());
        }
        Ok(self.evaluate(argument, names, T::from_val)?)
    }

    /// Calls a function that the template or script gave as a value.
    ///
    /// # Errors
    /// As for [`Call::eval`].
    pub fn invoke<T: FromValue<Marker>, Marker>(
        &mut self,
        function: &Value,
        args: &[Value],
    ) -> Result<T, Error> {
        let args = args.iter().cloned().map(Value::into_val).collect::<Outcome<_>>()?;
        Ok(self.call(Callable::Value(function.clone().into_val()?), args, T::from_val)?)
    }

    /// Prints a line, as a script's `print` does.
    ///
    /// # Errors
    /// If a template is being rendered, or writing fails.
    pub fn print(&mut self, line: impl fmt::Display) -> Result<(), Error> {
        Ok(self.caller.print(&format!("{line}\n"))?)
    }

    /// Lets a command that takes long stop early.
    ///
    /// # Errors
    /// If the run was cancelled or has reached a limit.
    pub fn check(&mut self) -> Result<(), Error> {
        Ok(self.caller.check()?)
    }

    #[cfg(feature = "minijinja")]
    pub(crate) fn data(&self) -> Val<'_> {
        self.caller.data()
    }

    pub(super) fn evaluate<T>(
        &mut self,
        argument: Lazy,
        names: Val<'static>,
        convert: impl Fn(&Val<'_>) -> Outcome<T>,
    ) -> Outcome<T> {
        self.call(Callable::Argument(argument.0), vec![names], convert)
    }

    fn call<T>(
        &mut self,
        function: Callable,
        args: Vec<Val<'static>>,
        convert: impl Fn(&Val<'_>) -> Outcome<T>,
    ) -> Outcome<T> {
        self.home.set(std::mem::take(&mut self.states));
        let mut converted = None;
        let called = self
            .caller
            .call(function, args, &mut |value| convert(value).map(|value| converted = Some(value)));
        self.states = self.home.take();
        called?;
        converted.ok_or_else(|| Diagnostic::new(ErrorKind::Command, "the call gave no value"))
    }
}

impl Drop for Call<'_, '_> {
    fn drop(&mut self) {
        self.home.set(std::mem::take(&mut self.states));
    }
}

impl fmt::Debug for Call<'_, '_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Call").field("name", &self.name).finish_non_exhaustive()
    }
}
