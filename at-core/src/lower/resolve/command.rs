//! Commands that stay in the value, unevaluated, where their name is not defined.

use super::call::{Call, Callee};
use super::scope::Meaning;
use super::{Resolver, misuse};
use crate::lower::Unknown;
use crate::program::{Expr, ExprKind};
use crate::tree::NodeId;
use crate::value::BinaryOp;

/// Whether a command that may stay unevaluated can see this builtin.
fn is_core(callee: Callee) -> bool {
    match callee {
        Callee::Builtin(builtin) => matches!(builtin.name, "head" | "tail" | "error"),
        Callee::Special(special) => special.is_core(),
        _ => false,
    }
}

impl Resolver<'_> {
    pub(super) fn command(&mut self, node: NodeId, name: &str, args: &[NodeId]) -> Expr {
        let span = self.tree[node].span;
        if let Some(words) = self.plain_paragraph(node) {
            return self.capture(words);
        }
        let found = self.named_call(node).and_then(|call| self.call_if_defined(&call));
        found.unwrap_or_else(|| {
            self.at(
                span,
                ExprKind::Unevaluated { node, name: name.into(), has_args: !args.is_empty() },
            )
        })
    }

    /// Calls what a command's one namespace has under its name.
    pub(super) fn call_if_defined(&mut self, call: &Call<'_>) -> Option<Expr> {
        let (name, count) = (call.name, call.args.len());
        Some(match self.state.scopes.meaning(name) {
            Some(&Meaning::Function(id)) => self.call_definition(id, call),
            Some(_) if count == 0 => self.name(name, call.span),
            Some(_) => self.mistake(
                call,
                misuse(format!("`{name}` is a value: it takes 0 arguments, but got {count}")),
            ),
            None => match self.callee(name).0 {
                Callee::Host(_) if count == 0 => self.name(name, call.span),
                // The data may have a value called `head` or `error`, and then that is meant.
                callee if count == 0 && is_core(callee) => {
                    let data = Box::new(
                        self.at(call.span, ExprKind::Data { name: name.into(), lenient: true }),
                    );
                    let mistake = self.call_callee(callee, call);
                    self.at(
                        call.span,
                        ExprKind::Chain(data, vec![(BinaryOp::Fallback, mistake.site, mistake)]),
                    )
                }
                callee @ Callee::Host(_) => self.call_callee(callee, call),
                callee if is_core(callee) => self.call_callee(callee, call),
                _ if self.unknown == Unknown::HostEverywhere
                    && count > 0
                    && !self.files.defines(name) =>
                {
                    self.call_unknown(call)
                }
                _ => return None,
            },
        })
    }
}
