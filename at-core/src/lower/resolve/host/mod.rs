//! Calls of the host's commands.

mod own;
mod paths;

use super::call::{Call, Operand};
use super::expr::EXTRAS;
use super::function::Written;
use super::scope::Meaning;
use super::{Resolver, misuse};
use crate::diagnostic::Diagnostic;
use crate::lower::CommandShape;
use crate::program::{Body, CallForm, Expr, ExprKind, Given};

impl Resolver<'_> {
    pub(super) fn call_host(&mut self, shape: CommandShape, call: &Call<'_>) -> Expr {
        if let Some(error) = refusal(shape, call) {
            return self.mistake(call, error);
        }
        let (mut args, mut named) = (Vec::with_capacity(call.args.len()), Vec::new());
        for &(given, operand) in &call.args {
            match given {
                Given::Named(name) => {
                    named.push((self.string(call.span, name), self.operand(operand, call.span)))
                }
                _ if shape.form => args.push(self.unevaluated_argument(operand, call)),
                _ => args.push(self.operand(operand, call.span)),
            }
        }
        let mut form = if call.method { CallForm::Method } else { CallForm::Function };
        if shape.named {
            args.push(self.at(call.span, ExprKind::Map(named)));
            form = CallForm::Named;
        }
        self.at(call.span, ExprKind::Host { name: call.name.into(), args, form })
    }

    /// An argument of a host form: a function of the map of extra names.
    fn unevaluated_argument(&mut self, operand: Operand, call: &Call<'_>) -> Expr {
        let params = [Written { name: "", span: call.span, default: None }];
        let id = self.declare(call.name, call.span, &params, false);
        self.function_with(id, &params, |this| {
            if let Some(&Meaning::Value(map)) = this.state.scopes.meaning("") {
                this.state.scopes.bind(EXTRAS, Meaning::Extras(map.var));
            }
            this.context.in_form = true;
            Body::Value(this.operand(operand, call.span))
        });
        self.at(call.span, ExprKind::Function(id))
    }
}

/// The error for arguments that the command does not take.
fn refusal(shape: CommandShape, call: &Call<'_>) -> Option<Diagnostic> {
    let name_of = |(given, _): &(Given<_>, _)| match *given {
        Given::Named(name) => Some(name),
        _ => None,
    };
    let mut names: Vec<&str> = call.args.iter().filter_map(name_of).collect();
    if !shape.named && !names.is_empty() {
        let error = misuse(format!("the command `{}` takes its arguments by position", call.name));
        return Some(
            error.hint("leave out the names, or give the function a last parameter `Named`"),
        );
    }
    names.sort_unstable();
    match names.array_windows().find(|[first, second]| first == second) {
        Some([name, _]) => Some(misuse(format!("`{name}` of `{}` is given twice", call.name))),
        None => shape.refuse(call.name, call.args.len() - names.len()),
    }
}
