//! Calls of Rust's functions, methods and macros. `at_template::compiled::calls` explains the steps.

mod argument;
mod choice;
mod macros;
mod method;
mod own;
mod reload;
mod results;
mod usage;

use at_core::lower::replay::Step;
use at_core::program::{CallForm, Expr, Site};
pub(super) use own::OwnCall;
pub use reload::Command;
pub(super) use results::looks_at_results;
pub(super) use usage::Usage;

use super::Emitter;
use super::value::{Purpose, Value};
use crate::names;

impl Emitter<'_> {
    pub(super) fn host(&mut self, site: Site, name: &str, args: &[Expr], form: &CallForm) -> Value {
        if let CallForm::Macro(names) = form {
            return self.rust_macro(site, name, names, args);
        }
        if let Some(step) = Step::named(name) {
            return self.trace(site, step, args);
        }
        let Some(callee) = names::path(name) else {
            self.refuse(site, format!("`{name}` is not defined"), "define it with `@define`");
            return Value::Never;
        };
        if let (CallForm::Named, [args @ .., names]) = (form, args) {
            return self.call_with_names(site, (name, &callee), args, names);
        }
        let method = *form == CallForm::Method;
        if let ([receiver, rest @ ..], true) = (args, method) {
            return self.method(site, (name, &callee), receiver, rest);
        }
        let args = self.rust_arguments(args);
        let params = self.parameters(&args);
        let result = self.call_rust(site, (name, &callee), 1, &args, &params);
        self.offer_function(name, &callee, &params);
        result
    }

    fn call_with_names(
        &mut self,
        site: Site,
        (name, callee): (&str, &str),
        args: &[Expr],
        names: &Expr,
    ) -> Value {
        let args = self.rust_arguments(args);
        let names = self.expr(names);
        let params = self.parameters(&args);
        let args = self.passed(site, (name, 1), &args, &params);
        let names = self.dynamic(site, &names, Purpose::Either).code;
        let names = self.checked(site, &format!("__at::Parameter::NEW.named({name:?}, &{names})"));
        self.invoke(site, name, format!("{callee}({args} {names})"))
    }

    /// Runs the user's code, unless the page has failed.
    fn invoke(&mut self, site: Site, name: &str, call: String) -> Value {
        self.hear_closures();
        self.writer.block.push(None, "__out.check()?;".to_owned());
        let result = self.returned(site, name, call);
        self.hear_closures();
        result
    }
}
