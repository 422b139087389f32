//! `extends`, `block` and `super`.
//!
//! Scope stays lexical: a block sees its own file's names. Of the place where it lands it sees only
//! the loops, since a block inside a loop would be of no use to a child without them.

mod included;

use std::collections::HashSet;
use std::sync::Arc;

use super::call::Callee;
use super::scope::{Meaning, Role, Scope};
use super::special::Special;
use super::text::Ending;
use super::{Context, Resolver, misuse};
use crate::diagnostic::Diagnostic;
use crate::lower::Target;
use crate::program::{Expr, ExprKind, Stmt};
use crate::source::Span;
use crate::tree::{ArgumentStyle, Kind, NodeId};

/// One file of an inheritance.
#[derive(Clone, Debug)]
pub(super) struct Level {
    pub file: usize,
    /// After its top-level definitions; for the last level, before them.
    pub scope: Scope,
    pub context: Context,
    /// For an included file, the layouts around it.
    pub included_by: Option<Vec<usize>>,
}

/// The block that is being lowered.
#[derive(Debug)]
pub(super) struct BlockFrame {
    /// Its versions, the child's first.
    pub versions: Arc<[Version]>,
    pub current: usize,
    /// The scope at the outermost block in the last level.
    pub base_scope: Scope,
    pub level: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Version {
    pub level: usize,
    pub node: NodeId,
    pub scope: Scope,
    /// This is the version that stands at the place where the block lands.
    pub in_place: bool,
}

impl Resolver<'_> {
    /// The statements of a template, or of the layout that it extends.
    pub(super) fn file(&mut self, file: usize, ending: Ending) -> Vec<Stmt> {
        if self.extends(file).is_none() {
            return self.text_ending(self.files.files[file].root, ending);
        }
        let mut out = Vec::new();
        let Some(levels) = self.levels(file, &mut out) else { return out };
        let Some(base) = levels.last().cloned() else { return out };
        let context = Context { levels: Some(levels), ..base.context };
        let stmts = self.within(context, |this| {
            this.state.scopes.enter(base.scope);
            this.text_ending(this.files.files[base.file].root, ending)
        });
        if out.is_empty() { stmts } else { out.into_iter().chain(stmts).collect() }
    }

    /// Follows `extends` from a file, lowering the definitions of each child on the way.
    pub(super) fn levels(&mut self, mut file: usize, out: &mut Vec<Stmt>) -> Option<Arc<[Level]>> {
        let mut context = self.context.clone();
        let mut levels = Vec::new();
        while let Some((extends, parent_name, with)) = self.extends(file) {
            let span = self.tree[extends].span;
            let (scope, given, parent) = self.within(context.clone(), |this| {
                this.child_top_level(file, extends, out);
                let (scope, given) = (this.state.scopes.current(), this.given_names(with, out));
                (scope, given, this.enter_file(span, parent_name, "extended from"))
            });
            given.into_iter().for_each(|(name, meaning)| self.state.scopes.bind(name, meaning));
            levels.push(Level { file, scope, context, included_by: None });
            (file, context) = parent?;
        }
        levels.push(Level { file, scope: self.state.scopes.current(), context, included_by: None });
        for (index, child) in levels[..levels.len() - 1].iter().enumerate() {
            self.within(child.context.clone(), |this| {
                this.check_blocks(child.file, &levels[index + 1..])
            });
        }
        Some(levels.into())
    }

    /// A file's `extends`, the name in it, and its `with:`.
    fn extends(&self, file: usize) -> Option<(NodeId, NodeId, Option<NodeId>)> {
        if self.files.named.is_empty() {
            return None;
        }
        self.pieces(&self.files.files[file].root).iter().find_map(|&piece| {
            let form = self.without_alone(piece);
            let Kind::Call { callee, args } = &self.tree[form].kind else { return None };
            let is_extends = matches!(self.tree[*callee].kind, Kind::Name(name) if self.tree.word(name) == "extends")
                && matches!(self.callee("extends").0, Callee::Special(Special::Extends));
            let is_with = |style| matches!(style, ArgumentStyle::Named(name) if self.tree.word(name) == "with");
            match args.as_slice() {
                [name] if is_extends => Some((form, name.value, None)),
                [name, with] if is_extends && is_with(with.style) => {
                    Some((form, name.value, Some(with.value)))
                }
                _ => None,
            }
        })
    }

    fn child_top_level(&mut self, file: usize, extends: NodeId, out: &mut Vec<Stmt>) {
        let (tree, files) = (self.tree, self.files);
        for &piece in self.pieces(&files.files[file].root) {
            let form = self.without_alone(piece);
            let mut span = tree[form].span;
            let is_allowed = match tree[form].kind {
                Kind::Plain(text) => {
                    let written = files.sources.text(span);
                    span.start += (written.len() - written.trim_start().len()) as u32;
                    tree.word(text).trim().is_empty()
                }
                Kind::Block { .. } => true,
                _ if self.binder(form).is_none() && self.holds_a_set(form) => {
                    !self.run_silently(form, out)
                }
                _ => {
                    form == extends
                        || self
                            .binder(form)
                            .is_some_and(|binder| self.bind_silently(&binder, false, out).is_none())
                }
            };
            if !is_allowed {
                let error = misuse(
                    "this would never be printed: a template that extends another prints only its blocks",
                );
                self.report(span, error.hint("move it into a `@block`; outside them only `@define`, `@let`, `@var`, `@set` and `@import` can stand"));
            }
        }
    }

    /// A block at a child's top level must replace one of a parent's.
    fn check_blocks(&mut self, child: usize, parents: &[Level]) {
        let (tree, files) = (self.tree, self.files);
        let blocks = parents.iter().flat_map(|parent| &files.files[parent.file].blocks);
        let mut known: Vec<_> = blocks.map(|&(name, _)| tree.word(name)).collect();
        let mut included = None;
        let mut seen = HashSet::new();
        for &piece in self.pieces(&files.files[child].root) {
            let node = &tree[self.without_alone(piece)];
            let Kind::Block { name, .. } = node.kind else { continue };
            let name = tree.word(name);
            if !self.afford(node.span, 1) {
                return;
            } else if !seen.insert(name) {
                self.report(
                    node.span,
                    misuse(format!("the block `{name}` is given twice")).hint("join the two"),
                );
            } else if parents.iter().all(|parent| self.find_block(parent.file, name).is_none()) {
                let included = included.get_or_insert_with(|| {
                    let included = self.included_files(parents);
                    let blocks = included.iter().flat_map(|&file| &files.files[file].blocks);
                    known.extend(blocks.map(|&(name, _)| tree.word(name)));
                    included
                });
                if included.iter().any(|&file| self.find_block(file, name).is_some()) {
                    continue;
                }
                let names: Vec<_> = parents
                    .iter()
                    .map(|parent| format!("`{}`", files.files[parent.file].name))
                    .collect();
                let error = misuse(format!("there is no block `{name}` in {}", names.join(" or ")));
                self.report(node.span, list_blocks(error, name, &known));
            }
        }
    }

    pub(super) fn find_block(&self, file: usize, name: &str) -> Option<NodeId> {
        let blocks = &self.files.files[file].blocks;
        let first = blocks.partition_point(|&(word, _)| self.tree.word(word) < name);
        blocks.get(first).filter(|(word, _)| self.tree.word(*word) == name).map(|&(_, node)| node)
    }

    pub(super) fn block(&mut self, node: NodeId, name: &str) -> Expr {
        let span = self.tree[node].span;
        let here = self.state.scopes.current();
        let levels = self.context.levels.clone().unwrap_or_default();
        let last = levels.len().saturating_sub(1);
        let outer = self.context.block.as_deref();
        let (own_level, base_scope) =
            outer.map_or((last, here), |outer| (outer.level, outer.base_scope));
        let version = |level: usize| {
            if level == own_level {
                return Some(Version { level, node, scope: here, in_place: true });
            }
            let scope = if level == last { base_scope } else { levels[level].scope };
            Some(Version {
                level,
                node: self.find_block(levels[level].file, name)?,
                scope,
                in_place: false,
            })
        };
        let first = if own_level < last || self.may_be_replaced(&levels, name) { 0 } else { last };
        let versions: Arc<[Version]> = (first..=last).filter_map(version).collect();
        let first_given = Target::Block(self.tree[versions[versions.len() - 1].node].span);
        versions
            .iter()
            .for_each(|version| self.record_use(self.tree[version.node].span, first_given));
        self.version(
            BlockFrame { level: versions[0].level, versions, current: 0, base_scope },
            span,
        )
    }

    pub(super) fn super_block(&mut self, span: Span) -> Expr {
        let Some(frame) = self.context.block.clone() else {
            return self.report(
                span,
                misuse("`super` is outside a block")
                    .hint("it prints the parent's version of a `@block`"),
            );
        };
        let Some(next) = frame.versions.get(frame.current + 1) else {
            let error =
                misuse("no parent has this block, so there is nothing for `super` to print");
            return self.report(
                span,
                error.hint("remove it, or add the block to the template that this one extends"),
            );
        };
        let versions = Arc::clone(&frame.versions);
        self.version(
            BlockFrame { versions, current: frame.current + 1, level: next.level, ..*frame },
            span,
        )
    }

    pub(super) fn version(&mut self, frame: BlockFrame, span: Span) -> Expr {
        let version = frame.versions[frame.current];
        let Kind::Block { body, .. } = self.tree[version.node].kind else { return self.none(span) };
        let mut context = self.context.clone();
        let moves = frame.current > 0 || !version.in_place;
        if let Some(level) =
            context.levels.as_deref().and_then(|levels| levels.get(version.level)).filter(|_| moves)
        {
            context.chain.clone_from(&level.context.chain);
            let Some(via) = self.link("in the block at", span) else { return self.none(span) };
            context.via = Some(via);
        }
        context.block = Some(Arc::new(frame));
        let stmts = self.within(context, |this| {
            let loops = if version.in_place { Vec::new() } else { this.enclosing_loops() };
            this.state.scopes.enter(version.scope);
            loops
                .into_iter()
                .rev()
                .for_each(|(name, meaning)| this.state.scopes.bind(name, meaning));
            this.text(body)
        });
        self.at(span, ExprKind::Capture(stmts))
    }

    fn enclosing_loops(&self) -> Vec<(Arc<str>, Meaning)> {
        let scopes = &self.state.scopes;
        let of_loop = |meaning: &Meaning| match meaning {
            Meaning::Value(variable) => variable.role == Role::LoopItem,
            other => matches!(other, Meaning::Loop(_)),
        };
        let bindings = scopes.all(scopes.current()).filter(|bound| of_loop(&bound.meaning));
        bindings.map(|bound| (Arc::clone(&bound.name), bound.meaning.clone())).collect()
    }
}

pub(super) fn list_blocks(error: Diagnostic, name: &str, known: &[&str]) -> Diagnostic {
    let error = error.suggesting(name, known.iter().copied());
    match known {
        [] => error.hint(format!("mark its place with `@block({name}){{...}}`")),
        _ => error.hint(format!("the blocks are: {}", known[..known.len().min(20)].join(", "))),
    }
}
