//! The order of definitions. Jinja looks a macro up when it is called, and At where it is named.

use super::Translator;
use crate::facts::Lesson;
use crate::tree::{Node, NodeKind};
use crate::write::Piece;

impl Translator<'_> {
    /// An earlier macro may have read the name that is bound here.
    pub(super) fn note_late_binding(&mut self, name: &str) {
        let scope = self.scope_start();
        if let Some(&reader) = self.frames[scope].captured.get(name)
            && self.in_scope(name).is_none()
        {
            self.learn((self.index, reader), Lesson::NeededBefore, name);
        }
    }

    /// Translates the macro or import that gives a name before `user`. Says whether there is one.
    pub(super) fn move_up(&mut self, user: &Node, name: &str, out: &mut Vec<Piece>) -> bool {
        let is_definition = |node: &Node| node.defines(name) && node.span != user.span;
        let is_in_branch = matches!(user.kind, NodeKind::If(..));
        let tree = self.tree;
        let found = if is_in_branch {
            user.find(&is_definition)
        } else {
            tree.iter()
                .find(|node| is_definition(node))
                .or_else(|| tree.iter().find_map(|node| node.find(&is_definition)))
        };
        let Some(definition) = found else { return false };
        // The same import in two branches is one.
        let is_same_import = |other: &Node| {
            matches!(other.kind, NodeKind::Import(_))
                && self.source[other.span.clone()] == self.source[definition.span.clone()]
        };
        let is_other = |other: &Node| {
            is_definition(other) && other.span != definition.span && !is_same_import(other)
        };
        if is_in_branch && user.find(&is_other).is_some() {
            let reason = format!("`{name}` is defined in two branches, with which it ends in At");
            self.unreadable(user, &reason, &[], out);
        }
        if !self.waiting.contains(&definition.span.start)
            && self.peek(name).is_none_or(|(_, bound)| bound.site != self.site(definition))
        {
            self.moved.remove(&definition.span.start);
            self.node(definition, out);
            self.moved.insert(definition.span.start);
        }
        true
    }

    /// Two definitions cannot call each other, so the one that comes first holds a copy of the other.
    pub(super) fn copy_waiting_macros(&mut self, node: &Node, out: &mut Vec<Piece>) {
        for name in self.lessons.names(self.site(node), Lesson::NeededBefore) {
            let tree = self.tree;
            let is_waiting =
                |other: &Node| other.defines(&name) && self.waiting.contains(&other.span.start);
            if let Some(other) = tree.iter().find_map(|top| top.find(&is_waiting))
                && self.peek(&name).is_none()
                && let NodeKind::Macro(definition) = &other.kind
            {
                self.define(other, definition, out);
            }
        }
    }
}
