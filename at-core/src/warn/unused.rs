//! `unused`: what looks like a change to a value, and changes nothing.

use std::collections::HashSet;

use super::Found;
use super::page::Page;
use crate::diagnostic::warning;
use crate::lower::{Survey, Target};
use crate::program::{Child, Each, Expr, ExprKind};
use crate::source::Span;
use crate::tree::{Kind, NodeId, PatternKind};
use crate::value::BinaryOp;

/// A `let` in a branch that was meant to set the name outside it.
pub(super) fn check_lets(page: &Page<'_>, found: &mut Found) {
    let survey = page.survey;
    let lets = lets_in_branches(page);
    if lets.is_empty() || survey.is_partial {
        return;
    }
    let (mut read, mut data) = (HashSet::new(), HashSet::new());
    for found in &survey.uses {
        match found.target {
            Target::Data => _ = data.insert(survey.text(found.span)),
            target => read.extend(survey.declaration(target)),
        }
    }
    let declared = survey.variables.values();
    let hiding = declared.filter(|name| name.hides || data.contains(survey.text(name.span)));
    let hiding: HashSet<_> = hiding.map(|name| name.span).collect();
    for span in lets.into_iter().filter(|span| hiding.contains(span) && !read.contains(span)) {
        let name = survey.text(span);
        let hint = match page.file.notation {
            crate::read::Notation::Script => {
                format!("declare it outside with `var {name} = ...`, and write `{name} = ...` here")
            }
            _ => format!(
                "declare it outside with `@var({name} = ...)`, and write `@set({name} = ...)` here"
            ),
        };
        let message = format!(
            "this `{name}` is never read: it ends with its branch, and the outer one keeps its value"
        );
        found.push((span, warning("unused", message).hint(hint)));
    }
}

/// The names that a `let` binds directly in the body of a choice or loop.
fn lets_in_branches(page: &Page<'_>) -> Vec<Span> {
    let tree = page.tree;
    let mut bodies: Vec<NodeId> = Vec::new();
    for node in page.file.node_ids() {
        match &tree[node].kind {
            Kind::If { arms, otherwise } => {
                bodies.extend(arms.iter().map(|arm| arm.body).chain(*otherwise))
            }
            Kind::Match { cases, .. } => bodies.extend(cases.iter().map(|case| case.body)),
            Kind::For(each) => bodies.extend(std::iter::once(each.body).chain(each.otherwise)),
            Kind::Try { body, handler, .. } => bodies.extend([*body, *handler]),
            Kind::While { body, .. } => bodies.push(*body),
            _ => {}
        }
    }
    let parts = bodies.into_iter().flat_map(|body| match &tree[body].kind {
        Kind::Text(parts) | Kind::Code(parts) => &parts[..],
        _ => &[],
    });
    let bound = parts.filter_map(|&part| {
        let part = if let Kind::Alone { form, .. } = tree[part].kind { form } else { part };
        let Kind::Let { pattern, .. } = &tree[part].kind else { return None };
        matches!(pattern.kind, PatternKind::Bind(name) if !tree.word(name).starts_with('_'))
            .then_some(pattern.span)
    });
    bound.collect()
}

/// Statements of a script whose only work is a value that is dropped.
pub(super) fn check_statements(survey: &Survey, found: &mut Found) {
    let mut walk = Walk { survey, found };
    let functions = survey.program.functions.iter().map(|function| &function.body);
    for body in functions.chain([&survey.program.main]) {
        body.children(&mut |child| walk.child(child));
    }
}

struct Walk<'w> {
    survey: &'w Survey,
    found: &'w mut Found,
}

impl Walk<'_> {
    fn child(&mut self, child: Child<'_>) {
        match child {
            Child::Stmts(stmts) => {
                stmts.iter().for_each(|stmt| stmt.children(&mut |child| self.child(child)))
            }
            Child::Expr(value) => {
                match &value.kind {
                    ExprKind::Block(steps) => {
                        steps.iter().rev().skip(1).for_each(|step| self.dropped(step))
                    }
                    ExprKind::For(each) => self.dropped(&each.body),
                    ExprKind::Repeat(body) => self.dropped(body),
                    _ => {}
                }
                value.children(&mut |child| self.child(child));
            }
            Child::Binds(_) => {}
        }
    }

    fn dropped(&mut self, value: &Expr) {
        let name = self.survey.text(value.site.span);
        let (message, hint) = match &value.kind {
            ExprKind::Block(steps) => {
                return steps.last().into_iter().for_each(|last| self.dropped(last));
            }
            ExprKind::If(arms, otherwise) => {
                return arms
                    .iter()
                    .map(|arm| &arm.body)
                    .chain([&**otherwise])
                    .for_each(|body| self.dropped(body));
            }
            // These are also called to see whether they fail.
            ExprKind::Builtin(..)
                if matches!(name, "error" | "int" | "float" | "bool" | "from_json") =>
            {
                return;
            }
            ExprKind::Builtin(_, args) if let Some(subject) = args.first() => {
                self.lost_result(name, subject)
            }
            ExprKind::Each { each: Each::Filter | Each::SortBy | Each::GroupBy, items, .. } => {
                self.lost_result(name, items)
            }
            ExprKind::Chain(_, rest) if matches!(rest[..], [(BinaryOp::Equal, ..)]) => {
                ("the result of this comparison is dropped".to_owned(), "`=` assigns".to_owned())
            }
            _ => return,
        };
        self.found.push((value.site.span, warning("unused", message).hint(hint)));
    }

    fn lost_result(&self, name: &str, subject: &Expr) -> (String, String) {
        let is_variable = matches!(subject.kind, ExprKind::Var(_));
        let kept = if is_variable { self.survey.text(subject.site.span) } else { "value" };
        let message =
            format!("`{name}` gives a new value and changes nothing, and its result is dropped");
        (message, format!("assign it to a `var`, as in `{kept} = {kept}.{name}(...)`"))
    }
}
