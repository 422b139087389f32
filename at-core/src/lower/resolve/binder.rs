//! The forms that bring names into scope: `define`, `let` and `import`.

use super::call::{Call, Callee, Operand};
use super::deferred::DeferredKind;
use super::function::Written;
use super::scope::Role;
use super::special::Special;
use super::{Resolver, misuse};
use crate::lower::splice::push_print;
use crate::program::{ExprKind, Given, Pattern, PatternKind, Stmt};
use crate::source::Span;
use crate::tree::{Kind, NodeId};
use crate::value::Val;

/// A form that binds names.
pub(super) enum Binder<'b> {
    /// [`Kind::Define`] or [`Kind::Let`].
    Keyword(NodeId),
    Called(Special, Call<'b>),
}

impl<'r> Resolver<'r> {
    pub(super) fn binder(&self, node: NodeId) -> Option<Binder<'r>> {
        let name = match self.tree[node].kind {
            Kind::Define { .. } | Kind::Let { .. } => return Some(Binder::Keyword(node)),
            Kind::Command { name, ref args } if !args.is_empty() => name,
            Kind::Call { callee, .. } if let Kind::Name(name) = self.tree[callee].kind => name,
            _ => return None,
        };
        let name = self.tree.word(name);
        if !matches!(name, "define" | "let" | "import") {
            return None;
        }
        let call = self.named_call(node)?;
        let shadowed = call.lazy && self.state.scopes.meaning(name).is_some();
        match self.callee(name).0 {
            Callee::Special(special) if !shadowed => Some(Binder::Called(special, call)),
            _ => None,
        }
    }

    /// Brings a binder's names into scope, and returns the body they are for, if it has one.
    pub(super) fn bind(&mut self, binder: &Binder<'_>, out: &mut Vec<Stmt>) -> Option<NodeId> {
        match binder {
            Binder::Keyword(node) => {
                self.bind_keyword(*node, out);
                None
            }
            Binder::Called(special, call) => self.bind_called(*special, call, out),
        }
    }

    fn bind_keyword(&mut self, node: NodeId, out: &mut Vec<Stmt>) {
        let tree = self.tree;
        match &tree[node].kind {
            Kind::Define { name, params, body } => {
                let params = self.written_params(params);
                self.define(tree.word(*name), tree[node].span, &params, *body);
            }
            Kind::Let { pattern, value, mutable } => {
                let role = match (mutable, self.is_text(*value)) {
                    (true, true) if !self.context.in_script => Role::MutableText,
                    (true, _) => Role::Mutable,
                    (false, true) => Role::Text,
                    (false, false) => Role::Value,
                };
                let value = self.expr(*value);
                let may_be_function = *mutable || self.state.functions.expr(&value);
                let pattern = self.pattern(pattern, role, may_be_function);
                if let (PatternKind::Bind(var), ExprKind::Const(Val::Float(number)), false) =
                    (&pattern.kind, &value.kind, mutable)
                {
                    self.state.floats.insert(*var, *number);
                }
                out.push(Stmt::Let(pattern, value));
            }
            _ => {}
        }
    }

    fn bind_called(
        &mut self,
        special: Special,
        call: &Call<'_>,
        out: &mut Vec<Stmt>,
    ) -> Option<NodeId> {
        if special == Special::Import
            && let Some((file, alias, with)) = import_with_options(call)
        {
            self.import(call.span, file, alias, with, out);
            return None;
        }
        if let (Special::Import, &[(Given::Named("optional"), Operand::Node(names))]) =
            (special, &*call.args)
        {
            self.declare_optional(names);
            return None;
        }
        let args = special.arguments(call).map_err(|error| self.mistake(call, error));
        let args = args.map_err(|failure| push_print(out, failure)).ok()?;
        if special == Special::Import {
            self.import(call.span, args[0], None, None, out);
            return args.get(1).copied();
        }

        let files = self.files;
        let (kind, name_count) = if special == Special::Define {
            (DeferredKind::Define, 2)
        } else {
            (DeferredKind::Let, 1)
        };
        let (names, rest) = args.split_at(name_count);
        if let Some(names) =
            names.iter().map(|&name| files.literal(name)).collect::<Option<Vec<_>>>()
        {
            self.bind_named(
                &names[0],
                names.get(1).map(|params| &**params),
                rest[0],
                call.span,
                out,
            );
            return rest.get(1).copied();
        }
        let value = match rest.len() {
            2 => self.deferred(kind, call.span, names, rest),
            _ => {
                let error =
                    misuse("a definition with a computed name needs its body as a last argument");
                self.report(call.span, error.hint(format!("write `{}`", special.usage())))
            }
        };
        push_print(out, value);
        None
    }

    /// `@define[name][params][definition]`, or without `params` `@let[name][definition]`.
    pub(super) fn bind_named(
        &mut self,
        name: &str,
        params: Option<&str>,
        definition: NodeId,
        span: Span,
        out: &mut Vec<Stmt>,
    ) {
        if let Some(params) = params {
            let params: Vec<_> = params
                .split_ascii_whitespace()
                .map(|name| Written { name, span, default: None })
                .collect();
            return self.define(name, span, &params, definition);
        }
        let (value, var) = (self.expr(definition), self.fresh_var());
        let may_be_function = self.state.functions.expr(&value);
        self.bind_var(name, var, Role::Text, may_be_function);
        out.push(Stmt::Let(Pattern::bind(self.site(span), var), value));
    }
}

/// The file, `as:` and `with:` of an import that has no other argument, and one of the last two.
fn import_with_options(call: &Call<'_>) -> Option<(NodeId, Option<NodeId>, Option<NodeId>)> {
    let [(_, Operand::Node(file)), options @ ..] = &*call.args else { return None };
    let option = |name| {
        options.iter().find_map(|option| match *option {
            (Given::Named(given), Operand::Node(node)) if given == name => Some(node),
            _ => None,
        })
    };
    let (alias, with) = (option("as"), option("with"));
    let found = alias.iter().chain(&with).count();
    (found > 0 && found == options.len()).then_some((*file, alias, with))
}
