//! Calls of names that nothing defines.

use super::call::Call;
use super::each::EACH;
use super::scope::Meaning;
use super::special::Special;
use super::{Resolver, misuse};
use crate::builtins;
use crate::diagnostic::{Diagnostic, ErrorKind, spelling_of};
use crate::lower::{CommandShape, Unknown};
use crate::program::Expr;
use crate::read::Notation;
use crate::tree::{ArgumentStyle, Kind, NodeId};

/// The name under which a command is in scope as optional. No source can spell it, or come near it.
fn optional_mark(command: &str) -> String {
    format!(" optional command {command}")
}

impl Resolver<'_> {
    pub(super) fn call_unknown(&mut self, call: &Call<'_>) -> Expr {
        if let Some(message) = self.message(call) {
            return message;
        }
        let name = call.name;
        let is_value = self.state.scopes.meaning(name).is_some() && !call.method;
        let indexing = self.is_indexing(call);
        let slip = indexing.is_some() && self.commands.is_data(name);
        if self.unknown != Unknown::Error && !is_value && !slip {
            let named = call.has_names() && self.commands.may_take_names();
            return self.call_host(CommandShape { named, ..CommandShape::plain(0, None) }, call);
        }
        if let Some(shape) = self.commands.fallback(name).filter(|_| !is_value && !call.method) {
            return self.call_host(shape, call);
        }
        let is_unknown = indexing.is_none() && !is_value;
        let error = indexing.unwrap_or_else(|| match is_value {
            true => misuse(format!("`{name}` is a value, and takes no arguments"))
                .hint(format!("write `@({name})` to follow it with plain text")),
            false => Diagnostic::new(ErrorKind::Undefined, format!("there is no command `{name}`")),
        });
        let scopes = &self.state.scopes;
        let in_scope = scopes.all(scopes.current()).take(1000).map(|binding| &*binding.name);
        let mut known: Vec<&str> = in_scope.chain(self.commands.names()).collect();
        builtins::names()
            .chain(EACH.map(|(name, _)| name))
            .chain(Special::names())
            .for_each(|name| known.push(name));
        let spelling = spelling_of(name).filter(|_| is_unknown);
        let mut error = match spelling {
            Some(spelling) => error.hint(spelling),
            None => error.suggesting(name, known),
        };
        let in_template =
            Notation::of(self.files.sources.locate(call.span).file()) == Notation::Template;
        if is_unknown && name == "tr" {
            error = error.hint("a message to translate is in braces: `@tr{Hello, @name}`");
        }
        if is_unknown && spelling.is_none() && !call.method && in_template {
            error = error.hint(format!(
                "for a plain `@` write `@@{name}`; for a value before plain text, `@({name})`"
            ));
        }
        let is_optional = self.state.scopes.meaning(&optional_mark(name)).is_some();
        self.mistake(&Call { lazy: call.lazy || is_optional, ..call.clone() }, error)
    }

    /// `@import(optional: ["a", "b"])`: a host may lack these commands, as long as none is reached.
    pub(super) fn declare_optional(&mut self, list: NodeId) {
        let (tree, files) = (self.tree, self.files);
        let names: Option<Vec<_>> = match &tree[list].kind {
            Kind::List(items) => items.iter().map(|&item| files.literal(item)).collect(),
            _ => None,
        };
        let Some(names) = names else {
            let error = misuse("the names after `optional:` must be written out");
            self.report(tree[list].span, error.hint("write `optional: [\"name\", \"other\"]`"));
            return;
        };
        for name in names {
            self.state.scopes.bind(optional_mark(&name), Meaning::Module([].into()));
        }
    }

    /// The error for `@items[0]`, if that is how the call is written.
    pub(super) fn is_indexing(&self, call: &Call<'_>) -> Option<Diagnostic> {
        let Kind::Call { args, .. } = &self.tree[call.node?].kind else { return None };
        let first = args.first().filter(|arg| matches!(arg.style, ArgumentStyle::Brackets))?;
        let (name, index) = (call.name, self.files.literal(first.value).unwrap_or("i".into()));
        let error = Diagnostic::new(
            ErrorKind::Undefined,
            format!("`{name}` is not a command, so it takes no `[...]` argument"),
        );
        Some(error.hint(format!("to index a value, write `@({name}[{index}])`; before plain brackets, `@({name})[{index}]`")))
    }
}
