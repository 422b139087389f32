//! Calls of definitions and function values, which are expanded where they stand.

use at_core::diagnostic::value_error;
use at_core::program::{Argument, Body, Expr, Function, FunctionId, Site, Slot, fill_parameters};
use at_core::value::Val;

use super::value::{Closure, Value};
use super::{Emitter, SCRIPT_HINT};

impl Emitter<'_> {
    pub(super) fn arguments(&mut self, args: &[Option<Expr>]) -> Vec<Option<Value>> {
        args.iter().map(|arg| arg.as_ref().map(|arg| self.unused(arg, false))).collect()
    }

    pub(super) fn closure(&self, function: FunctionId) -> Closure {
        let bound = |var: &_| Some((*var, self.scope.binding(*var)?.clone()));
        Closure { function, captured: self.folding.free_vars(function).filter_map(bound).collect() }
    }

    /// Prints if the function's body is text, else gives its value.
    pub(super) fn call(
        &mut self,
        site: Site,
        closure: &Closure,
        args: Vec<Option<Value>>,
        tail: bool,
    ) -> Value {
        let function = self.given.program.function(closure.function);
        if function.script {
            let name = &function.name;
            let message =
                format!("the script function `{name}` cannot be compiled for run-time data");
            self.refuse(site, message, SCRIPT_HINT);
            return Value::Never;
        }
        self.scoped(|this| {
            for (var, binding) in &closure.captured {
                this.scope.rebind(*var, binding.clone());
            }
            let mut given = Vec::new();
            for (param, arg) in function.params.iter().zip(args) {
                let default = || param.default.as_ref().map(|default| this.expr(default));
                let arg = arg.or_else(default).unwrap_or(Value::Const(Val::None));
                let arg = if function.recursive { this.used(arg) } else { arg };
                this.bind(param.var, arg);
                given.push(this.scope.value(param.var));
            }
            if function.recursive {
                return this.recursive_call(site, closure, &given, tail);
            }
            this.body(site, function, tail)
        })
    }

    /// The value of a call, which for a body of text is what it prints.
    pub(super) fn call_for_value(
        &mut self,
        site: Site,
        closure: &Closure,
        args: Vec<Option<Value>>,
        tail: bool,
    ) -> Value {
        match self.given.program.function(closure.function).body {
            Body::Text(_) => self.capture(site, |this| _ = this.call(site, closure, args, false)),
            Body::Value(_) => self.call(site, closure, args, tail),
        }
    }

    /// Expands a function that is called at `site`.
    pub(super) fn body(&mut self, site: Site, function: &Function, tail: bool) -> Value {
        let outer = self.sites.caller;
        if !function.name.is_empty() {
            self.sites.caller = Some(self.sites.index(self.given.program, site));
        }
        let result = match &function.body {
            Body::Text(stmts) => {
                self.stmts(stmts, tail);
                Value::Const(Val::None)
            }
            Body::Value(value) => self.unused(value, tail),
        };
        self.sites.caller = outer;
        result
    }

    pub(super) fn call_value(
        &mut self,
        site: Site,
        callee: &Expr,
        args: &[Argument],
        tail: bool,
    ) -> Value {
        let closure = match self.expr(callee) {
            Value::Function(closure) => closure,
            Value::Never => return Value::Never,
            // An earlier refusal may have left a value in the place of a function.
            _ if !self.faults.is_empty() => return Value::Never,
            _ => {
                let error = value_error("this is called, but it is not a function").hint(
                    "a compiled template has to know each function while it is built, \
                     so data cannot hold or choose one",
                );
                return self.fail(site, &error);
            }
        };
        let function = self.given.program.function(closure.function);
        let args =
            args.iter().map(|arg| (arg.given.as_deref(), self.unused(&arg.value, false))).collect();
        let slots: Vec<_> = function.params.iter().map(Slot::from).collect();
        match fill_parameters(&function.name, &slots, args) {
            Ok(args) => self.call_for_value(site, &closure, args, tail),
            Err(error) => self.fail(site, &error),
        }
    }
}
