//! Calls of definitions and function values, which are expanded where they stand.

use at_core::diagnostic::value_error;
use at_core::program::{Argument, Body, Expr, Function, FunctionId, Site, Slot, fill_parameters};
use at_core::value::Val;

use super::rep::{Closure, Rep};
use super::{Emitter, SCRIPT_HINT};

impl Emitter<'_> {
    pub(super) fn arguments(&mut self, args: &[Option<Expr>]) -> Vec<Option<Rep>> {
        args.iter().map(|arg| arg.as_ref().map(|arg| self.expr(arg))).collect()
    }

    pub(super) fn closure(&self, function: FunctionId) -> Closure {
        let bound = |var: &_| Some((*var, self.bindings.get(var)?.clone()));
        Closure { function, captured: self.folder.free_vars(function).filter_map(bound).collect() }
    }

    /// Prints if the function's body is text, else gives its value.
    pub(super) fn call(
        &mut self,
        site: Site,
        closure: &Closure,
        args: Vec<Option<Rep>>,
        tail: bool,
    ) -> Rep {
        let function = self.program.function(closure.function);
        if function.script {
            let name = &function.name;
            let message =
                format!("the script function `{name}` cannot be compiled for run-time data");
            self.refuse(site, message, SCRIPT_HINT);
            return Rep::Never;
        }
        self.scope(|this| {
            for (var, binding) in &closure.captured {
                this.rebind(*var, binding.clone());
            }
            let mut given = Vec::new();
            for (param, arg) in function.params.iter().zip(args) {
                let default = || param.default.as_ref().map(|default| this.expr(default));
                let arg = arg.or_else(default).unwrap_or(Rep::Const(Val::None)).shared();
                this.bind(param.var, arg.clone());
                given.push(arg);
            }
            if function.recursive {
                return this.recursive_call(site, closure, &given, tail);
            }
            this.body(site, function, tail)
        })
    }

    /// Expands a function that is called at `site`.
    pub(super) fn body(&mut self, site: Site, function: &Function, tail: bool) -> Rep {
        let outer = self.spots.caller;
        if !function.name.is_empty() {
            self.spots.caller = Some(self.spots.index(self.program, site));
        }
        let result = match &function.body {
            Body::Text(stmts) => {
                self.stmts(stmts, tail);
                Rep::Const(Val::None)
            }
            Body::Value(value) => self.expr_at(value, tail),
        };
        self.spots.caller = outer;
        result
    }

    pub(super) fn call_value(
        &mut self,
        site: Site,
        callee: &Expr,
        args: &[Argument],
        tail: bool,
    ) -> Rep {
        let closure = match self.expr(callee) {
            Rep::Function(closure) => closure,
            Rep::Never => return Rep::Never,
            // An earlier refusal may have left a value in the place of a function.
            _ if !self.errors.is_empty() => return Rep::Never,
            _ => {
                let error = value_error("this is called, but it is not a function").hint(
                    "a compiled template has to know each function while it is built, \
                     so data cannot hold or choose one",
                );
                return self.fail(site, &error);
            }
        };
        let function = self.program.function(closure.function);
        let args = args.iter().map(|arg| (arg.given.as_deref(), self.expr(&arg.value))).collect();
        let slots: Vec<_> = function.params.iter().map(Slot::from).collect();
        let args = match fill_parameters(&function.name, &slots, args) {
            Ok(args) => args,
            Err(error) => return self.fail(site, &error),
        };
        match function.body {
            Body::Text(_) => self.capture(site, |this| _ = this.call(site, &closure, args, false)),
            Body::Value(_) => self.call(site, &closure, args, tail),
        }
    }
}
