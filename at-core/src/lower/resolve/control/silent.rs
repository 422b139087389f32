//! `@set` in text that is not printed: an import, a child outside its blocks, or the rest of a page
//! of which one block is rendered.

use std::collections::HashSet;

use crate::lower::resolve::Resolver;
use crate::program::{Child, Expr, ExprKind, Pattern, PatternKind, Stmt};
use crate::tree::{self, Kind, NodeId};

impl Resolver<'_> {
    /// Whether a form may set a variable from outside it. What it declares itself ends with it.
    pub(in crate::lower::resolve) fn holds_a_set(&self, form: NodeId) -> bool {
        let (mut pending, mut targets, mut declared) = (vec![form], Vec::new(), HashSet::new());
        while let Some(node) = pending.pop() {
            match &self.tree[node].kind {
                Kind::Assign { target, .. } => targets.push(self.root_name(*target)),
                Kind::Let { pattern, mutable: true, .. }
                    if let tree::PatternKind::Bind(name) = pattern.kind =>
                {
                    declared.insert(self.tree.word(name));
                }
                _ => {}
            }
            pending.extend(self.printed_children(node));
        }
        let is_inner = |name| declared.contains(&name) && self.state.scopes.meaning(name).is_none();
        !targets.into_iter().all(|target| target.is_some_and(is_inner))
    }

    fn root_name(&self, mut path: NodeId) -> Option<&str> {
        while let Kind::Field { of, .. } | Kind::Index { of, .. } = self.tree[path].kind {
            path = of;
        }
        if let Kind::Name(name) = self.tree[path].kind { Some(self.tree.word(name)) } else { None }
    }

    /// Runs a form for what it sets, and says whether it would have printed more than blanks.
    pub(in crate::lower::resolve) fn run_silently(
        &mut self,
        form: NodeId,
        out: &mut Vec<Stmt>,
    ) -> bool {
        let (stmts, site) = (self.text(form), self.site(self.tree[form].span));
        let prints = prints(&stmts);
        out.push(Stmt::Let(
            Pattern { site, kind: PatternKind::Any },
            Expr::new(site, ExprKind::Capture(stmts)),
        ));
        prints
    }
}

fn prints(stmts: &[Stmt]) -> bool {
    stmts.iter().any(|stmt| {
        let mut found = match stmt {
            Stmt::Text(text, _) => !text.trim().is_empty(),
            Stmt::Print(value, _) => {
                !matches!(value.kind, ExprKind::NoMatch(_) | ExprKind::Fail(_))
            }
            other => matches!(other, Stmt::Call { .. }),
        };
        stmt.children(&mut |child| found |= matches!(child, Child::Stmts(inner) if prints(inner)));
        found
    })
}
