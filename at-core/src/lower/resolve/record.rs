//! What each name turned out to mean, noted only for a [`Survey`].

use std::collections::HashMap;
use std::sync::Arc;

use super::call::Callee;
use super::scope::{Meaning, Members, Scope, Scopes};
use super::{Resolved, Resolver, resolve_all};
use crate::diagnostic::Diagnostic;
use crate::escape::Escaping;
use crate::lower::load::Files;
use crate::lower::{Declaration, Options, Survey, Target, Use};
use crate::program::{ExprKind, Stmt, Var};
use crate::source::Span;
use crate::translate::{Locale, Message, Pattern};
use crate::tree::{Kind, NodeId};
use crate::value::{Origin, Val};

#[derive(Default)]
pub(super) struct Record {
    uses: Vec<Use>,
    variables: HashMap<Var, Declaration>,
    in_scope: InScope,
    bad_translations: Vec<(Span, Diagnostic)>,
}

/// The scopes that there were, to tell afterwards which names a place could see.
#[derive(Default)]
pub(in crate::lower) struct InScope {
    scopes: Scopes,
    modules: Vec<(Members, Target)>,
}

pub(in crate::lower) fn survey(files: Files, escaping: Escaping, options: &Options<'_>) -> Survey {
    let Resolved { program, state, errors: later_errors, record } =
        resolve_all(&files, escaping, options, Some(Box::default()));
    let Record { mut uses, variables, mut in_scope, bad_translations } =
        *record.unwrap_or_default();
    let Files { tree, named, surveyed, .. } = files;
    let (files, mut errors) = surveyed.unwrap_or_default();
    errors.extend(later_errors);
    for (node, found) in named {
        uses.extend(found.map(|file| Use {
            span: tree[node].span,
            target: Target::File(file),
            scope: None,
        }));
    }
    uses.sort_by_key(|found| found.span.start);
    let is_partial = !state.deferred_sites.is_empty();
    in_scope.scopes = state.scopes;
    Survey { tree, files, program, uses, variables, is_partial, errors, bad_translations, in_scope }
}

impl InScope {
    pub fn names(&self, scope: Scope) -> Vec<(&str, Target)> {
        let bindings = self.scopes.all(scope);
        bindings.filter_map(|bound| Some((&*bound.name, self.target(&bound.meaning)?))).collect()
    }

    pub fn members(&self, module: Target) -> Vec<(&str, Target)> {
        let found = self.modules.iter().find(|(_, target)| *target == module);
        let members = found.into_iter().flat_map(|(members, _)| members.iter().rev());
        members.filter_map(|(name, meaning)| Some((&**name, self.target(meaning)?))).collect()
    }

    fn target(&self, meaning: &Meaning) -> Option<Target> {
        match meaning {
            Meaning::Value(variable) => Some(Target::Variable(variable.var)),
            Meaning::Function(id) => Some(Target::Function(*id)),
            Meaning::Loop { .. } => Some(Target::Loop),
            Meaning::Module(members) => {
                let found = self.modules.iter().rfind(|(known, _)| Arc::ptr_eq(known, members));
                found.map(|&(_, target)| target)
            }
            Meaning::Extras(_) => None,
        }
    }
}

impl Resolver<'_> {
    #[inline]
    pub(super) fn record_use(&mut self, span: Span, target: Target) {
        if let Some(record) = &mut self.record {
            record.uses.push(Use { span, target, scope: self.state.scopes.current() });
        }
    }

    #[inline]
    pub(super) fn record_meaning(&mut self, span: Span, meaning: &Meaning) {
        if let Some(target) =
            self.record.as_ref().and_then(|record| record.in_scope.target(meaning))
        {
            self.record_use(span, target);
        }
    }

    /// A definition is recorded where it is called, which a member of an import is too.
    #[inline]
    pub(super) fn record_callee(&mut self, span: Span, callee: Callee) {
        match callee {
            Callee::Function(_) => {}
            Callee::Host(_) | Callee::Unknown => self.record_use(span, Target::Command),
            _ => self.record_use(span, Target::Builtin),
        }
    }

    /// Notes what stands before a dot, if it is `loop` or an import, since those are no values.
    #[inline]
    pub(super) fn record_owner(&mut self, node: NodeId) {
        if self.record.is_none() {
            return;
        }
        let meaning = match self.tree[node].kind {
            Kind::Name(name) => self.state.scopes.meaning(self.tree.word(name)).cloned(),
            Kind::Field { of, name, .. } => {
                self.record_owner(of);
                self.member(of, name)
            }
            _ => None,
        };
        if let Some(meaning @ (Meaning::Module(_) | Meaning::Loop { .. })) = meaning {
            self.record_meaning(self.tree[node].span, &meaning);
        }
    }

    /// Comes before the name is bound. Each alternative of a pattern declares the same variable.
    #[inline]
    pub(super) fn record_variable(&mut self, var: Var, name: &str, span: Span) {
        let Some(record) = &mut self.record else { return };
        if record.variables.contains_key(&var) {
            return self.record_use(span, Target::Variable(var));
        }
        let hides = self.state.scopes.meaning(name).is_some();
        record.variables.insert(var, Declaration { span, hides });
    }

    pub(super) fn record_module(&mut self, members: &Members, alias: NodeId, file: usize) {
        if let Some(record) = &mut self.record {
            let target = Target::Module(self.tree[alias].span, file);
            record.in_scope.modules.push((Arc::clone(members), target));
        }
    }

    /// Notes that `tr` is the language's own here, and what is wrong with the translations.
    pub(super) fn record_message(&mut self, message: &Message<'_>, locales: &[Locale]) {
        let Some(record) = &mut self.record else { return };
        record.uses.retain(|found| found.span != message.span);
        let pattern = Pattern::new(message, self.state.escaping);
        let entries = locales.iter().filter_map(|locale| locale.find(message));
        let faults = entries.flat_map(|entry| pattern.faults(entry));
        record.bad_translations.extend(faults.map(|fault| (message.span, fault)));
        self.record_use(message.span, Target::Builtin);
    }

    /// A piece of text that keeps its place in the source.
    #[cold]
    pub(super) fn placed_text(&mut self, text: &str, span: Span) -> Stmt {
        let text = Val::copied_text(Origin::Template, text).unwrap_or_default();
        Stmt::Print(self.at(span, ExprKind::Const(text)), None)
    }
}
