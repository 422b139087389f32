//! Calls: into functions, out to the host, and from the host back in.

use super::{Fault, Frame, Machine, Open, copy, set};
use crate::diagnostic::{ErrorKind, value_error};
use crate::eval::code::{Code, NOT_GIVEN, Operand, Register};
use crate::eval::{Callable, Caller, Pending};
use crate::limits::{budget, too_deep};
use crate::program::{FunctionId, Given, Slot, fill_parameters};
use crate::value::{Outcome, Val, grow};

impl<'a> Machine<'a, '_> {
    #[inline(always)]
    pub(super) fn code(&self, function: FunctionId) -> &'a Code {
        let index = function.0 as usize;
        let functions: &'a [Code] = &self.image.functions;
        functions.get(index).unwrap_or_else(|| self.deferred_code(index - functions.len()))
    }

    /// Starts a call whose registers begin at `first`.
    #[inline(always)]
    pub(super) fn enter(
        &mut self,
        code: &'a Code,
        first: Register,
        result: Register,
        captures: bool,
    ) -> Outcome<()> {
        if self.frame.depth >= self.most_depth {
            return Err(too_deep(self.most_depth as usize));
        }
        if self.fuel < 0 {
            self.checkpoint()?;
        }
        self.make_room(first as usize + code.registers as usize)?;
        grow(&mut self.callers, 1, &mut self.held[1])?;
        if captures {
            grow(&mut self.open, 1, &mut self.held[2])?;
            self.open.push(Open::capture(self.sink.begin_capture(), self.failures));
        }
        let Frame { base, depth, .. } = self.frame;
        let callee = Frame {
            code,
            next: 0,
            base: base + first,
            open: self.open.len() as u32,
            depth: depth + 1,
            result,
            captures,
        };
        self.callers.push(std::mem::replace(&mut self.frame, callee));
        Ok(())
    }

    /// Makes sure that the current call has so many registers.
    #[inline(always)]
    fn make_room(&mut self, registers: usize) -> Outcome<()> {
        let needed = self.frame.base as usize + registers;
        if needed > self.registers.len() { self.add_registers(needed) } else { Ok(()) }
    }

    #[inline(never)]
    fn add_registers(&mut self, needed: usize) -> Outcome<()> {
        u32::try_from(needed).map_err(|_| budget::out_of_memory())?;
        let more = needed - self.registers.len() + 32;
        grow(&mut self.registers, more, &mut self.held[0])?;
        self.registers.resize(needed + 32, Val::None);
        Ok(())
    }

    /// Ends the current call, but for its frame, and gives its result.
    #[inline(always)]
    pub(super) fn leave(&mut self, value: Operand) -> Result<Val<'a>, Fault> {
        let Frame { code, base, captures, .. } = self.frame;
        let registers = &mut self.registers[base as usize..][..code.registers as usize];
        let value = match value.decode() {
            Ok(register) => std::mem::take(&mut registers[register]),
            Err(_) => copy(registers, code, value),
        };
        for register in registers.iter_mut().filter(|register| register.is_shared()) {
            *register = Val::None;
        }
        if captures { self.captured_result() } else { Ok(value) }
    }

    fn captured_result(&mut self) -> Result<Val<'a>, Fault> {
        let open = self.open.pop().ok_or(Fault(None))?;
        self.frame.open -= 1;
        let text = self.sink.end_capture(open.begun)?;
        if open.count == self.failures { Ok(text) } else { Err(Fault(None)) }
    }

    #[inline(always)]
    pub(super) fn resume_caller(&mut self, value: Val<'a>) {
        let result = self.frame.result;
        if let Some(caller) = self.callers.pop() {
            self.frame = caller;
            set(self.register(result), value);
        }
    }

    /// Starts a call with these values for its parameters and captures.
    pub(super) fn enter_with(
        &mut self,
        code: &'a Code,
        values: impl IntoIterator<Item = Val<'a>>,
        first: Register,
        result: Register,
        captures: bool,
    ) -> Outcome<()> {
        self.make_room(first as usize + code.registers as usize + 1)?;
        for (register, value) in (first..).zip(values) {
            set(self.register(register), value);
        }
        self.enter(code, first, result, captures)
    }

    /// Starts a call of a function value. With `print`, what it prints is not captured.
    pub(super) fn enter_value(
        &mut self,
        function: &Val<'a>,
        args: Vec<(Given<&str>, Val<'a>)>,
        first: Register,
        result: Register,
        print: bool,
    ) -> Outcome<()> {
        let Val::Function(closure) = function else {
            return Err(value_error(format!("{} cannot be called", function.describe()))
                .hint("only a definition or a function such as `|x| x + 1` takes arguments"));
        };
        if closure.program != self.image.id {
            return Err(value_error("this function belongs to another template or script")
                .hint("import its file, or call it with `Engine::call`"));
        }
        let code = self.code(FunctionId(closure.function));
        let signature = &code.signature;
        let is_in_order = args.len() == signature.params.len()
            && args.iter().all(|(given, _)| *given == Given::Positional);
        let captured = closure.captured.as_slice().iter().cloned();
        let captures = signature.prints && !print;
        self.fuel -= 8;
        if is_in_order {
            return self.enter_with(
                code,
                args.into_iter().map(|(_, value)| value).chain(captured),
                first,
                result,
                captures,
            );
        }
        let slots: Vec<_> = signature
            .params
            .iter()
            .map(|(name, has_default)| Slot { name, has_default: *has_default })
            .collect();
        let args = fill_parameters(&signature.name, &slots, args)?
            .into_iter()
            .map(|arg| arg.unwrap_or(NOT_GIVEN));
        self.enter_with(code, args.chain(captured), first, result, captures)
    }

    /// Calls a function value to its end, for the host.
    pub fn call_back(&mut self, function: &Val<'a>, args: Vec<Val<'static>>) -> Outcome<Val<'a>> {
        let floor = self.callers.len() + 1;
        budget::check_native_stack()?;
        let (frame, open, quiet) = (self.frame, self.open.len(), self.quiet);
        let args = args.into_iter().map(|arg| (Given::Positional, arg)).collect();
        self.fuel -= 32;
        self.enter_value(function, args, frame.code.registers, 0, false)?;
        self.callbacks += 1;
        let result = self.execute(floor);
        self.callbacks -= 1;
        let result = result.map_err(|Fault(error)| {
            self.locate(
                error.unwrap_or_else(|| value_error("an earlier error stopped this")),
                floor,
            )
        });
        if result.is_err() {
            self.registers[(frame.base + frame.code.registers) as usize..].fill(Val::None);
        }
        self.callers.truncate(floor - 1);
        self.close_to(open);
        (self.frame, self.quiet) = (frame, quiet);
        result
    }

    /// Calls a host command, or gives `None` if there is none with this name.
    pub(super) fn call_host(
        &mut self,
        name: &str,
        args: &[Val<'a>],
    ) -> Option<Result<Val<'a>, Fault>> {
        // Once the render has failed, nothing more should happen in the world.
        if self.failures > 0 {
            return self.run.host.commands().shape(name).map(|_| Err(Fault(None)));
        }
        let host = self.run.host;
        self.note_in_use();
        let result = host.call(name, args, &mut Callback { machine: self, args })?;
        self.fuel -= 16;
        if self.is_pausing() {
            return Some(Err(Fault(None)));
        }
        // A command may take long, so a cancellation should not wait for many more.
        Some(result.and_then(|value| self.checkpoint().map(|()| value)).map_err(Fault::from))
    }

    pub(super) fn note_in_use(&self) {
        budget::note_in_use(self.frame.depth as usize, self.sink.buffer.len());
    }

    /// Prints a script's output, at once.
    pub(super) fn print_to_console(&mut self, text: &str) -> Outcome<()> {
        if self.quiet > 0 {
            return Ok(());
        }
        if self.image.main.signature.prints {
            return Err(value_error("`print` was reached while a template is rendered")
                .hint("return the text instead, and let the template print it"));
        }
        crate::escape::Escaper::None.write_str(text, &mut self.sink.buffer)?;
        self.flush()
    }
}

struct Callback<'m, 'a, 'o> {
    machine: &'m mut Machine<'a, 'o>,
    args: &'m [Val<'a>],
}

impl Caller for Callback<'_, '_, '_> {
    fn call(
        &mut self,
        function: Callable,
        args: Vec<Val<'static>>,
        take: &mut dyn FnMut(&Val<'_>) -> Outcome<()>,
    ) -> Outcome<()> {
        let function = match function {
            Callable::Value(function) => function,
            Callable::Argument(index) => self
                .args
                .get(index)
                .cloned()
                .ok_or_else(|| value_error(format!("argument {} is missing", index + 1)))?,
        };
        if let Some(refusal) = &self.machine.refusal {
            return Err(refusal.clone());
        }
        let result = self.machine.call_back(&function, args).and_then(|value| take(&value));
        self.machine.note_in_use();
        self.machine.refusal =
            result.clone().err().filter(|error| error.kind() == ErrorKind::Limit);
        result
    }

    fn print(&mut self, text: &str) -> Outcome<()> {
        self.machine.print_to_console(text)
    }

    fn flush(&mut self) -> Outcome<()> {
        self.machine.waits.iter_mut().for_each(|waits| waits.is_flushing = true);
        self.machine.write_settled()
    }

    fn check_waiting(&self, command: &str) -> Outcome<()> {
        self.machine.check_waiting(format_args!("the async command `{command}`"))
    }

    fn wait_for(&mut self, result: Pending) {
        self.machine.pause(super::Paused::Command(result));
    }

    fn check(&mut self) -> Outcome<()> {
        self.machine.checkpoint()
    }

    fn data(&self) -> Val<'_> {
        self.machine.root.borrowed()
    }
}
