//! `@set` in text that is not printed: an import, a child outside its blocks, or the rest of a page
//! of which one block is rendered.

use crate::lower::resolve::Resolver;
use crate::program::{Child, Expr, ExprKind, Pattern, PatternKind, Stmt};
use crate::tree::{Kind, NodeId};

impl Resolver<'_> {
    pub(in crate::lower::resolve) fn holds_a_set(&self, form: NodeId) -> bool {
        let mut pending = vec![form];
        while let Some(node) = pending.pop() {
            if matches!(self.tree[node].kind, Kind::Assign { .. }) {
                return true;
            }
            pending.extend(self.printed_children(node));
        }
        false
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
