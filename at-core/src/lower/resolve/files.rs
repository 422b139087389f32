//! `include` and `import`.

use std::sync::Arc;

use super::binder::Binder;
use super::scope::{Meaning, Role};
use super::text::Ending;
use super::{Context, Resolver, misuse};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::program::{Expr, ExprKind, Link, Pattern, PatternKind, Stmt};
use crate::source::Span;
use crate::tree::{Kind, NodeId};

/// How many includes, imports, parents and blocks may be open at once. Imports recurse natively.
const MOST_LINKS: usize = 100;

pub(in crate::lower) const IMPORTED_FROM: &str = "imported from";

type Named = (Arc<str>, Meaning);

/// The files that lead to the current one, to find cycles.
#[derive(Debug)]
pub(super) struct Chain {
    file: usize,
    outer: Option<Arc<Chain>>,
}

impl Resolver<'_> {
    /// The file that `name` spells, and the context to lower it in.
    pub(super) fn enter_file(
        &mut self,
        span: Span,
        name: NodeId,
        step: &'static str,
    ) -> Option<(usize, Context)> {
        if !self.afford(span, 4) {
            return None;
        }
        let files = self.files;
        let file = match files.named.get(&name) {
            Some(Ok(file)) => *file,
            Some(Err(errors)) => {
                for error in errors {
                    let in_other_file = error.location().is_some();
                    let error = error.clone();
                    self.report(
                        span,
                        if in_other_file {
                            error.via(step, files.sources.locate(span))
                        } else {
                            error
                        },
                    );
                }
                return None;
            }
            None => {
                let error = misuse(
                    "the name of a file must be written out, so that it can be checked when loading",
                );
                self.report(span, error.hint("choose between files with `@if` or `@match`"));
                return None;
            }
        };

        let chain =
            std::iter::successors(self.context.chain.as_deref(), |chain| chain.outer.as_deref());
        let open: Vec<_> = chain.map(|chain| chain.file).chain([0]).collect();
        if let Some(start) = open.iter().position(|&other| other == file) {
            let names: Vec<_> = open[..=start]
                .iter()
                .rev()
                .chain([&file])
                .map(|&file| &*files.files[file].name)
                .collect();
            let error = misuse(format!("these files form a cycle: {}", names.join(" -> ")));
            self.report(span, error.hint("for recursion, use a `@define` that calls itself"));
            return None;
        }
        let chain = Some(Arc::new(Chain { file, outer: self.context.chain.clone() }));
        let via = Some(self.link(step, span)?);
        Some((
            file,
            Context {
                via,
                chain,
                levels: None,
                block: None,
                in_script: false,
                ..self.context.clone()
            },
        ))
    }

    pub(super) fn link(&mut self, step: &'static str, span: Span) -> Option<u32> {
        let links = &self.state.links;
        if std::iter::successors(self.context.via, |&via| links[via as usize].site.via).count()
            >= MOST_LINKS
        {
            let message =
                format!("files and blocks are nested past the depth limit of {MOST_LINKS} levels");
            self.report(
                span,
                Diagnostic::new(ErrorKind::Limit, message)
                    .hint("check for blocks that hold each other"),
            );
            return None;
        }
        self.state.links.push(Link { step, site: self.site(span) });
        Some(self.state.links.len() as u32 - 1)
    }

    pub(super) fn include(&mut self, span: Span, name: NodeId) -> Expr {
        let Some((file, context)) = self.enter_file(span, name, "included from") else {
            return self.none(span);
        };
        if !self.is_text(self.files.files[file].root) {
            return self.report(
                span,
                misuse("a script cannot be included").hint("`@import` it, and call its functions"),
            );
        }
        let context = Context { levels: self.levels_in_include(file, &context), ..context };
        let stmts = self.within(context, |this| this.file(file, Ending::Included));
        self.at(span, ExprKind::Capture(stmts))
    }

    pub(super) fn import(
        &mut self,
        span: Span,
        name: NodeId,
        alias: Option<NodeId>,
        with: Option<NodeId>,
        out: &mut Vec<Stmt>,
    ) {
        let given = self.given_names(with, out);
        let Some((file, context)) = self.enter_file(span, name, IMPORTED_FROM) else { return };
        let context = Context { in_form: false, ..context };
        let mut members = self.within(context, |this| this.top_level(file, given, out));
        let Some(alias) = alias else {
            return members
                .into_iter()
                .for_each(|(name, meaning)| self.state.scopes.bind(name, meaning));
        };
        members.sort_by(|a, b| a.0.cmp(&b.0));
        let written = match self.tree[alias].kind {
            Kind::Name(name) => Some(self.tree.word(name).into()),
            _ => self.files.literal(alias),
        };
        match written {
            Some(name) => {
                let members = members.into();
                self.record_module(&members, alias, file);
                self.state.scopes.bind(&*name, Meaning::Module(members));
            }
            None => {
                _ = self.report(
                    self.tree[alias].span,
                    misuse("`as:` takes a name").hint("write `as: ui`"),
                )
            }
        }
    }

    /// Evaluates the `with: {name: value}` of an import or an `extends`. A definition or an import
    /// is handed over as it is.
    pub(super) fn given_names(&mut self, with: Option<NodeId>, out: &mut Vec<Stmt>) -> Vec<Named> {
        let (tree, files) = (self.tree, self.files);
        let Some(with) = with else { return Vec::new() };
        let entries: Option<Vec<_>> = match &tree[with].kind {
            Kind::Map(entries) => {
                entries.iter().map(|&(key, value)| Some((files.literal(key)?, value))).collect()
            }
            _ => None,
        };
        let Some(entries) = entries else {
            let error = misuse("the names after `with:` must be written out");
            self.report(tree[with].span, error.hint("write `with: {name: value}`"));
            return Vec::new();
        };
        let given = entries.into_iter().filter_map(|(name, node)| {
            if let Kind::Name(word) = tree[node].kind
                && let Some(meaning @ (Meaning::Function(_) | Meaning::Module(_))) =
                    self.state.scopes.meaning(tree.word(word))
            {
                let meaning = meaning.clone();
                self.record_meaning(tree[node].span, &meaning);
                return Some((name.into(), meaning));
            }
            let (value, var) = (self.expr(node), self.fresh_var());
            let may_be_function = self.state.functions.expr(&value);
            out.push(Stmt::Let(Pattern::bind(value.site, var), value));
            let meaning = self.scoped(|this| {
                this.bind_var(&name, var, Role::Value, may_be_function);
                this.state.scopes.meaning(&name).cloned()
            });
            Some((name.into(), meaning?))
        });
        given.collect()
    }

    /// Lowers a file's top-level definitions and values with only the `given` names in scope, and
    /// lists them in order.
    fn top_level(&mut self, file: usize, given: Vec<Named>, out: &mut Vec<Stmt>) -> Vec<Named> {
        self.state.scopes.enter(None);
        let given_count = given.len();
        given.into_iter().for_each(|(name, meaning)| self.state.scopes.bind(name, meaning));
        (self.context.may_break, self.context.may_return) = (false, false);
        let root = self.files.files[file].root;
        match &self.tree[root].kind {
            Kind::Code(statements) => self.script_top_level(statements, out),
            _ => self.text_top_level(root, out),
        }
        let scopes = &self.state.scopes;
        let mut members: Vec<_> = scopes
            .all(scopes.current())
            .map(|bound| (Arc::clone(&bound.name), bound.meaning.clone()))
            .collect();
        self.afford(self.tree[root].span, members.len());
        members.truncate(members.len() - given_count);
        members.reverse();
        members
    }

    fn text_top_level(&mut self, root: NodeId, out: &mut Vec<Stmt>) {
        let mut rest = Some(root);
        while let Some(text) = rest.take() {
            let pieces = self.pieces(&text);
            for (index, &piece) in pieces.iter().enumerate() {
                let form = self.without_alone(piece);
                let Some(binder) = self.binder(form) else {
                    if !matches!(self.tree[form].kind, Kind::Block { .. }) && self.holds_a_set(form)
                    {
                        self.run_silently(form, out);
                    }
                    continue;
                };
                // In a block document, the rest of the file is the body of its last definition.
                let goes_on = index + 1 == pieces.len()
                    && matches!(&binder, Binder::Called(_, call) if call.lazy);
                let body = self.bind_silently(&binder, goes_on, out);
                rest = body.filter(|_| goes_on);
            }
        }
    }

    /// Binds without printing. Names that are only for a body are kept if `keep_for_body`.
    pub(super) fn bind_silently(
        &mut self,
        binder: &Binder<'_>,
        keep_for_body: bool,
        out: &mut Vec<Stmt>,
    ) -> Option<NodeId> {
        let (scope, mut stmts) = (self.state.scopes.current(), Vec::new());
        let body = self.bind(binder, &mut stmts);
        if body.is_some() && !keep_for_body {
            self.state.scopes.enter(scope);
            return body;
        }
        for stmt in stmts {
            match stmt {
                Stmt::Print(Expr { site, kind: ExprKind::Fail(error) }, _) => {
                    _ = self.report(site.span, error)
                }
                Stmt::Print(Expr { site, kind: ExprKind::Deferred { .. } }, _) if keep_for_body => {
                    let error = misuse("a definition with a computed name cannot be imported");
                    self.report(
                        site.span,
                        error.hint("write the name out, or render the files as one"),
                    );
                }
                Stmt::Let(..) => out.push(stmt),
                _ => {}
            }
        }
        body
    }

    fn script_top_level(&mut self, statements: &[NodeId], out: &mut Vec<Stmt>) {
        self.context.in_script = true;
        for step in self.statements(statements) {
            let site = step.site;
            let (pattern, value) = match step.kind {
                ExprKind::Const(_) => continue,
                ExprKind::Let(pattern, value) => (pattern, value),
                _ => (Pattern { site, kind: PatternKind::Any }, Box::new(step)),
            };
            let is_constant = matches!(value.kind, ExprKind::Const(_));
            out.push(Stmt::Let(
                pattern,
                if is_constant { *value } else { Expr::new(site, ExprKind::Quiet(value)) },
            ));
        }
    }

    /// The first file's top level, and then the function it has under this name.
    pub(super) fn only_definition(&mut self, name: &str) -> Expr {
        let span = self.tree[self.files.files[0].root].span;
        let mut stmts = Vec::new();
        let members = self.top_level(0, Vec::new(), &mut stmts);
        let value = match self.state.scopes.meaning(name) {
            Some(&Meaning::Function(id)) => ExprKind::Function(id),
            Some(Meaning::Value(variable)) => ExprKind::Var(variable.var),
            _ => {
                let message = format!("`{}` does not define `{name}`", self.files.files[0].name);
                let error = Diagnostic::new(ErrorKind::NotFound, message);
                self.errors
                    .push(error.suggesting(name, members.iter().map(|(member, _)| &**member)));
                return self.none(span);
            }
        };
        let steps =
            stmts.into_iter().map(|stmt| self.as_step(span, stmt)).chain([self.at(span, value)]);
        self.at(span, ExprKind::Block(steps.collect()))
    }
}
