//! Running one block without the rest of its page.

use std::collections::HashSet;
use std::sync::Arc;

use super::binder::Binder;
use super::inherit::{BlockFrame, Level, Version, list_blocks};
use super::{Context, Resolver};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::program::{Child, Expr, ExprKind, FunctionId, Stmt, Uses};
use crate::tree::{Kind, NodeId};

impl Resolver<'_> {
    /// One block of the first file, after the values that it uses.
    pub(super) fn only_block(&mut self, name: &str) -> Vec<Stmt> {
        let mut lets = Vec::new();
        let Some(levels) = self.levels(0, &mut lets) else { return lets };
        let levels = self.with_included_level(levels, name);
        let mut versions = Vec::new();
        for (index, level) in levels.iter().enumerate() {
            let Some(node) = self.find_block(level.file, name) else { continue };
            let scope = self.within(level.context.clone(), |this| {
                this.state.scopes.enter(level.scope);
                this.bind_on_way(
                    this.files.files[level.file].root,
                    node,
                    index + 1 < levels.len(),
                    &mut lets,
                );
                this.state.scopes.current()
            });
            versions.push(Version { level: index, node, scope, in_place: true });
        }
        let Some(&first) = versions.first() else {
            let blocks = levels.iter().flat_map(|level| &self.files.files[level.file].blocks);
            let known: Vec<_> = blocks.map(|&(name, _)| self.tree.word(name)).collect();
            let error = Diagnostic::new(
                ErrorKind::NotFound,
                format!("`{}` has no block `{name}`", self.files.files[0].name),
            );
            self.errors.push(list_blocks(error, name, &known));
            return lets;
        };
        let base_scope = versions
            .last()
            .filter(|last| last.level + 1 == levels.len())
            .and_then(|base| base.scope);
        self.context =
            Context { levels: Some(Arc::clone(&levels)), ..levels[first.level].context.clone() };
        let frame =
            BlockFrame { versions: versions.into(), current: 0, base_scope, level: first.level };
        let block = self.version(frame, self.tree[first.node].span);
        self.finish_outlined();
        self.keep_used(lets, block)
    }

    /// Adds the included file whose block a child replaces, so that `super` finds it.
    fn with_included_level(&self, levels: Arc<[Level]>, name: &str) -> Arc<[Level]> {
        let has_it = |file: &usize| self.find_block(*file, name).is_some();
        let Some(last) = levels.iter().rposition(|level| has_it(&level.file)) else {
            return levels;
        };
        let (children, layouts) = levels.split_at(last + 1);
        let Some(file) = self.included_files(layouts).into_iter().find(has_it) else {
            return levels;
        };
        let included = Level { file, included_by: Some(Vec::new()), ..layouts[0].clone() };
        children.iter().cloned().chain([included]).collect()
    }

    /// Binds the names that are bound on the way from `node` down to `block`, but for those of loops.
    fn bind_on_way(
        &mut self,
        mut node: NodeId,
        block: NodeId,
        mut already_bound: bool,
        out: &mut Vec<Stmt>,
    ) {
        // From the first `@set` on, any form may reach it, as by calling a definition.
        let mut may_set = false;
        while node != block {
            let children = self.printed_children(node);
            let Some(next) = children.iter().position(|&child| self.holds(child, block)) else {
                return;
            };
            if self.is_text(node) && !std::mem::take(&mut already_bound) {
                for &piece in &children[..next] {
                    let form = self.without_alone(piece);
                    may_set = may_set || self.holds_a_set(form);
                    if let Some(binder) = self.binder(form) {
                        self.bind_silently(&binder, false, out);
                    } else if may_set {
                        self.run_silently(form, out);
                    }
                }
            } else if let Some(binder @ Binder::Called(..)) = self.binder(node) {
                self.bind_silently(&binder, true, out);
            }
            node = children[next];
        }
    }

    fn holds(&self, node: NodeId, block: NodeId) -> bool {
        let mut pending = vec![node];
        while let Some(node) = pending.pop() {
            if node == block {
                return true;
            }
            pending.extend(self.printed_children(node));
        }
        false
    }

    pub(super) fn printed_children(&self, node: NodeId) -> Vec<NodeId> {
        match &self.tree[node].kind {
            Kind::Text(pieces) => pieces.clone(),
            Kind::Alone { form: only, .. }
            | Kind::Block { body: only, .. }
            | Kind::Define { body: only, .. } => vec![*only],
            Kind::If { arms, otherwise } => {
                arms.iter().map(|arm| arm.body).chain(*otherwise).collect()
            }
            Kind::Match { cases, .. } => cases.iter().map(|case| case.body).collect(),
            Kind::For(each) => std::iter::once(each.body).chain(each.otherwise).collect(),
            Kind::Call { args, .. } | Kind::Method { args, .. } => {
                args.iter().map(|arg| arg.value).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Visits the uses of a value, and of each function that it reaches and that is not `visited`.
    fn each_use(
        &self,
        value: &Expr,
        visited: &mut HashSet<FunctionId>,
        mut visit: impl FnMut(Uses),
    ) {
        let mut pending = vec![Uses::of(Child::Expr(value))];
        while let Some(uses) = pending.pop() {
            let fresh = uses.functions.iter().filter(|&&id| visited.insert(id));
            pending.extend(fresh.map(|id| Uses::of_function(&self.functions[id.0 as usize])));
            visit(uses);
        }
    }

    /// The block, after those of `lets` that it needs. The others may need data that is not given.
    fn keep_used(&self, lets: Vec<Stmt>, block: Expr) -> Vec<Stmt> {
        let mut used = HashSet::new();
        let mut visited = HashSet::new();
        let mut add_uses = |value: &Expr, used: &mut HashSet<_>| {
            self.each_use(value, &mut visited, |uses| used.extend(uses.vars));
        };
        add_uses(&block, &mut used);
        let mut kept = crate::lower::splice::printing(block);
        kept.reverse();
        for stmt in lets.into_iter().rev() {
            let Stmt::Let(pattern, value) = &stmt else { continue };
            let mut is_used = matches!(value.kind, ExprKind::Quiet(_));
            pattern.vars(&mut |var| is_used |= used.contains(var));
            if matches!(value.kind, ExprKind::Capture(_)) {
                self.each_use(value, &mut HashSet::new(), |uses| {
                    is_used |= uses.assigned.iter().any(|var| used.contains(var));
                });
            }
            if is_used {
                add_uses(value, &mut used);
                kept.push(stmt);
            }
        }
        kept.reverse();
        kept
    }
}
