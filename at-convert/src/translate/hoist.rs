//! Declaring a variable ahead of the branch or loop that sets it, since At's names end with their text.

use super::Translator;
use super::assign::variable_for;
use super::code::Code;
use super::scope::FrameKind;
use crate::facts::{Absence, Binding, Lesson, Meaning, Site, Variable};
use crate::tree::{Expr, ExprKind, Node, NodeKind, Target};
use crate::write::Piece;

impl Translator<'_> {
    /// Binds the names that outlive this `if`, or that this macro reads before they are bound.
    pub(super) fn declare_needed_before(&mut self, node: &Node, out: &mut Vec<Piece>) {
        if !matches!(node.kind, NodeKind::If(..) | NodeKind::Macro(_)) {
            return;
        }
        for name in self.lessons.names(self.site(node), Lesson::NeededBefore) {
            match self.in_scope(&name) {
                _ if self.move_up(node, &name, out) => {}
                Some(binding) if binding.is_mutable() => {}
                Some(binding) if binding.variable().is_some() => self.make_mutable(&name, &binding),
                _ => self.declare_variable(
                    self.site(node),
                    &name,
                    always_assigns(node, &name) && !reads(node, &name),
                    out,
                ),
            }
        }
    }

    /// A parameter or a loop's item is bound again as a variable at the start of its scope.
    pub(super) fn make_mutable(&mut self, name: &str, binding: &Binding) {
        let is_own = self.frames.iter().any(|frame| {
            (self.index, frame.start) == binding.site && frame.kind != FrameKind::Branch
        });
        self.learn(binding.site, if is_own { Lesson::NeededInside } else { Lesson::Changes }, name);
    }

    pub(super) fn declare_needed_inside(&mut self, out: &mut Vec<Piece>) {
        let site = (self.index, self.frame().start);
        for name in self.lessons.names(site, Lesson::NeededInside) {
            self.declare_variable(site, &name, false, out);
        }
    }

    /// A `@var` that starts as what the name means so far, unless that is never read.
    fn declare_variable(&mut self, site: Site, name: &str, is_unread: bool, out: &mut Vec<Piece>) {
        let read = Expr { span: 0..0, kind: ExprKind::Name(name.to_owned()) };
        let (code, absence) = match is_unread {
            true => (Code::none(), Absence::Never),
            false => (
                self.guarded(&read),
                if self.absence(&read) == Absence::Never {
                    Absence::Never
                } else {
                    Absence::AsNone
                },
            ),
        };
        let before = self
            .peek(name)
            .and_then(|(_, binding)| binding.variable())
            .cloned()
            .unwrap_or_default();
        let variable = self.changing(
            site,
            name,
            Variable {
                absence,
                is_parameter: before.is_parameter,
                may_be_macro: before.may_be_macro,
                shared_with: before.shared_with,
                ..variable_for(&code)
            },
        );
        self.bind(name, site, Meaning::Value(variable));
        out.push(self.silent(None, format!("var({name} = {})", code.text)));
    }
}

fn always_assigns(node: &Node, name: &str) -> bool {
    match &node.kind {
        NodeKind::If(_, Some(_)) => {
            node.bodies().iter().all(|body| body.iter().any(|inner| always_assigns(inner, name)))
        }
        NodeKind::Set(Target::Pattern(pattern), _) => pattern.only_name() == Some(name),
        NodeKind::SetBlock(assigned, ..) => assigned == name,
        _ => false,
    }
}

fn reads(node: &Node, name: &str) -> bool {
    node.mentions(name)
        || node
            .find(&|inner| matches!(inner.kind, NodeKind::Include { .. } | NodeKind::Block(..)))
            .is_some()
}
