//! Calls of Rust's functions, methods and macros. `at_template::compiled::calls` explains the steps.

mod argument;
mod choice;
mod macros;
mod method;
mod own;
mod results;

use at_core::program::{CallForm, Expr, Site};
pub(super) use own::OwnCall;
pub(super) use results::looks_at_results;

use super::value::Value;
use super::{Command, Emitter};
use crate::names;

impl Emitter<'_> {
    pub(super) fn host(&mut self, site: Site, name: &str, args: &[Expr], form: &CallForm) -> Value {
        if let CallForm::Macro(names) = form {
            return self.rust_macro(site, name, names, args);
        }
        let Some(callee) = names::path(name) else {
            self.refuse(site, format!("`{name}` is not defined"), "define it with `@define`");
            return Value::Never;
        };
        let method = *form == CallForm::Method;
        self.note_command(name, args.len(), method);
        if let ([receiver, rest @ ..], true) = (args, method) {
            return self.method(site, (name, &callee), receiver, rest);
        }
        let args: Vec<_> = args.iter().map(|arg| self.unused(arg, false)).collect();
        let params = self.parameters(&args);
        self.call_rust(site, (name, &callee), 1, &args, &params)
    }

    fn note_command(&mut self, name: &str, arity: usize, method: bool) {
        let command = Command { name: name.to_owned(), arity, method };
        if !self.prelude.commands.contains(&command) {
            self.prelude.commands.push(command);
        }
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
