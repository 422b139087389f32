//! Blocks in a file that a layout includes.
//!
//! The file becomes the last level of an inheritance of its own, with the layout's children.

use std::sync::Arc;

use super::Level;
use crate::lower::resolve::{Context, Resolver};
use crate::tree::{Kind, NodeId};

impl Resolver<'_> {
    /// The levels in force in a file that is included here, if a child may replace its blocks.
    pub(in crate::lower::resolve) fn levels_in_include(
        &self,
        file: usize,
        context: &Context,
    ) -> Option<Arc<[Level]>> {
        let levels = self.context.levels.as_deref()?;
        let own = self.context.block.as_ref().map_or(levels.len() - 1, |block| block.level);
        let (children, layouts) = levels.split_at(own);
        let layouts =
            layouts.iter().flat_map(|level| level.included_by.clone().unwrap_or(vec![level.file]));
        let included = Level {
            file,
            scope: None,
            context: context.clone(),
            included_by: Some(layouts.collect()),
        };
        (own > 0).then(|| children.iter().cloned().chain([included]).collect())
    }

    /// A child's block is for a layout's own if there is one, and is new if it stands in another.
    pub(super) fn may_be_replaced(&self, levels: &[Level], name: &str) -> bool {
        let Some((Level { included_by: Some(layouts), .. }, children)) = levels.split_last() else {
            return true;
        };
        let is_at_top = |child: &Level| {
            let block = self.find_block(child.file, name)?;
            let pieces = self.pieces(&self.files.files[child.file].root);
            Some(pieces.iter().any(|&piece| self.without_alone(piece) == block))
        };
        layouts.iter().all(|&layout| self.find_block(layout, name).is_none())
            && children.iter().rev().find_map(is_at_top) == Some(true)
    }

    /// The files that these levels include, at any depth, but for those with a layout of their own.
    pub(in crate::lower::resolve) fn included_files(&self, levels: &[Level]) -> Vec<usize> {
        let mut found: Vec<_> = levels.iter().map(|level| level.file).collect();
        let mut is_found = vec![false; self.files.files.len()];
        let mut next = 0;
        while let Some(&file) = found.get(next) {
            next += 1;
            // The nodes of a file follow those of the one before, and end in its root.
            let first = file.checked_sub(1).map_or(0, |before| self.files.files[before].root.0 + 1);
            let nodes = (first..self.files.files[file].root.0).map(NodeId);
            let fresh = nodes.filter_map(|node| self.file_included_by(node)).filter(|&included| {
                !std::mem::replace(&mut is_found[included], true)
                    && self.extends(included).is_none()
            });
            found.extend(fresh);
        }
        found.split_off(levels.len())
    }

    fn file_included_by(&self, node: NodeId) -> Option<usize> {
        let Kind::Call { callee, args } = &self.tree[node].kind else { return None };
        let Kind::Name(name) = self.tree[*callee].kind else { return None };
        let file = self.files.named.get(&args.first()?.value)?.as_ref().ok().copied();
        file.filter(|_| self.tree.word(name) == "include")
    }
}
