//! A copy of a function's body, with its own variables, for one call.

use crate::program::{Body, ChildMut, Expr, ExprKind, Link, Site, Stmt, Var};
use crate::value::Val;

/// What stands in the copy for a parameter.
pub(super) enum Replacement {
    Copy(Expr),
    /// The parameter is used once.
    Move(Option<Expr>),
}

pub(super) struct Copier<'c> {
    links: &'c mut Vec<Link>,
    /// The link of this call, and the copies of the body's own links that lead to it.
    call: u32,
    relinked: Vec<(u32, u32)>,
    /// The variables that the body binds, sorted; the copy's follow `first_var` in the same order.
    bound: Vec<Var>,
    first_var: u32,
    replacements: Vec<(Var, Replacement)>,
}

impl<'c> Copier<'c> {
    /// The last of `links` is the call.
    pub fn new(links: &'c mut Vec<Link>, var_count: &mut u32, bound: &[Var]) -> Copier<'c> {
        let mut bound = bound.to_vec();
        bound.sort_unstable();
        bound.dedup();
        let first_var = *var_count;
        *var_count += bound.len() as u32;
        Copier {
            call: links.len() as u32 - 1,
            links,
            relinked: Vec::new(),
            bound,
            first_var,
            replacements: Vec::new(),
        }
    }

    pub fn replace(&mut self, param: Var, replacement: Replacement) {
        self.replacements.push((param, replacement));
    }

    pub fn renamed(&self, var: Var) -> Var {
        self.bound.binary_search(&var).map_or(var, |index| Var(self.first_var + index as u32))
    }

    pub fn body(&mut self, body: &Body) -> Body {
        let mut copy = body.clone();
        copy.children_mut(&mut |child| self.adapt(child));
        copy
    }

    pub fn expr(&mut self, expr: &Expr) -> Expr {
        let mut copy = expr.clone();
        self.adapt(ChildMut::Expr(&mut copy));
        copy
    }

    fn adapt(&mut self, child: ChildMut<'_>) {
        match child {
            ChildMut::Binds(var) => *var = self.renamed(*var),
            ChildMut::Stmts(stmts) => {
                for stmt in stmts {
                    match stmt {
                        Stmt::Call { site, .. } => self.relink(site),
                        Stmt::Let(pattern, _) => self.relink(&mut pattern.site),
                        Stmt::For(each) => self.relink(&mut each.pattern.site),
                        _ => {}
                    }
                    stmt.children_mut(&mut |child| self.adapt(child));
                }
            }
            ChildMut::Expr(expr) => {
                if !self.substitute(expr) {
                    self.relink(&mut expr.site);
                    expr.children_mut(&mut |child| self.adapt(child));
                }
            }
        }
    }

    /// Adapts the variable that an expression reads, and says whether an argument took its place.
    fn substitute(&mut self, expr: &mut Expr) -> bool {
        let var = match &mut expr.kind {
            ExprKind::Var(var)
            | ExprKind::IsFunction(var)
            | ExprKind::PrintedSince(var)
            | ExprKind::Assign { var, .. } => var,
            ExprKind::Chain(_, rest) => {
                rest.iter_mut().for_each(|(_, site, _)| self.relink(site));
                return false;
            }
            _ => return false,
        };
        let value = match self.replacements.iter_mut().find(|(param, _)| param == var) {
            Some((_, Replacement::Copy(value))) => Some(value.clone()),
            Some((_, Replacement::Move(value))) => value.take(),
            None => None,
        };
        let Some(value) = value else {
            *var = self.renamed(*var);
            return false;
        };
        expr.kind = match (&expr.kind, value.kind) {
            (ExprKind::IsFunction(_), ExprKind::Var(var)) => ExprKind::IsFunction(var),
            (ExprKind::IsFunction(_), other) => {
                ExprKind::Const(Val::Bool(matches!(other, ExprKind::Function(_))))
            }
            (_, other) => other,
        };
        // An error in printing it is still at the parameter's use.
        self.relink(&mut expr.site);
        true
    }

    fn relink(&mut self, site: &mut Site) {
        let Some(via) = site.via else { return site.via = Some(self.call) };
        if let Some(&(_, copy)) = self.relinked.iter().find(|(original, _)| *original == via) {
            return site.via = Some(copy);
        }
        let mut link = self.links[via as usize];
        // The import that brought the definition in is not part of the way to this call.
        if link.step == crate::lower::resolve::IMPORTED_FROM {
            return site.via = Some(self.call);
        }
        self.relink(&mut link.site);
        self.links.push(link);
        site.via = Some(self.links.len() as u32 - 1);
        self.relinked.push((via, self.links.len() as u32 - 1));
    }
}
