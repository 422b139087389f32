//! The definition of a macro.

use std::rc::Rc;

use super::scope::FrameKind;
use super::{MACRO_MARK, Translator};
use crate::facts::{Absence, Binding, Caller, Kind, Lesson, Meaning, Signature, Slot, Variable};
use crate::options::Dialect;
use crate::tree::{Expr, ExprKind, Macro, Node, NodeKind, Parameter, Target};
use crate::write::{Arm, Piece, Role, Shape, quoted, shape_of};

impl Translator<'_> {
    pub(super) fn define(&mut self, node: &Node, definition: &Macro, out: &mut Vec<Piece>) {
        self.note_late_binding(&definition.name);
        self.waiting.push(node.span.start);
        self.declare_needed_before(node, out);
        self.waiting.pop();
        // What was moved up for this macro may call it in turn.
        self.note_late_binding(&definition.name);
        let mut signature = self.signature(node, definition);
        let name = &definition.name;
        let written = format!("{name}{MACRO_MARK}");
        let binding = |signature: &Signature| Binding {
            written: written.clone(),
            site: signature.site,
            meaning: Meaning::Macro(Rc::new(signature.clone())),
        };
        self.bind_as(name, binding(&signature));
        let known = std::mem::take(&mut self.known);
        let (params, body) = self.apart(self.site(node), "", |this| {
            this.within(FrameKind::Macro, node.span.start, |this| {
                let mut body = Vec::new();
                let params = this.bind_parameters(&signature, definition);
                this.copy_waiting_macros(node, &mut body);
                this.declare_needed_inside(&mut body);
                this.nodes(&definition.body, &mut body);
                signature.free = std::mem::take(&mut this.frame().free);
                (params, body)
            })
        });
        self.known = known;
        (signature.shape, signature.passes_value) = (shape_of(&body), passes_value(&body));
        self.bind_as(name, binding(&signature));
        let arm = Arm::new(format!("define {written}({}) ", params.join(", ")), body);
        out.push(Piece::Form(self.form(Some(node), Role::Silent, vec![arm], String::new())));
    }

    fn signature(&self, node: &Node, definition: &Macro) -> Signature {
        let site = self.site(node);
        let has = |lesson, name: &str| self.lessons.has(site, lesson, name);
        let is_param = |name: &str| definition.params.iter().any(|param| param.name == name);
        let is_implicit =
            |name: &str| self.dialect != Dialect::Tera1 && !is_param(name) && node.mentions(name);
        let is_assigned = |name: &str| node.find(&|inner| replaces(inner, name)).is_some();
        let is_collected =
            |name: &str| self.dialect != Dialect::Askama && is_implicit(name) && !is_assigned(name);
        let caller = match is_implicit("caller") {
            true if has(Lesson::UsedAsValue, "caller") || has(Lesson::Omitted, "caller") => {
                Caller::Function
            }
            true => Caller::Text,
            false if is_param("caller") => Caller::Function,
            false => Caller::Unused,
        };
        // A parameter that is tested, in a macro that no source calls, is meant to be optional.
        let is_optional = |name: &str| {
            has(Lesson::Omitted, name)
                || (self.dialect.is_jinja()
                    && has(Lesson::Tested, name)
                    && !has(Lesson::Given, name)
                    && is_asked_about(node, name))
        };
        let explicit = definition.params.iter().filter(|param| !param.is_implicit);
        let params = explicit.map(|Parameter { name, default, .. }| Slot {
            name: name.clone(),
            has_default: default.is_some() || is_optional(name),
            fallback: default.as_ref().map_or(Some("none".to_owned()), literal),
            rejects_pairs: self.rejects_pair(&definition.body, name),
        });
        let (takes_varargs, takes_kwargs) = (is_collected("varargs"), is_collected("kwargs"));
        Signature {
            site,
            params: params.collect(),
            takes_varargs,
            takes_kwargs,
            caller,
            free: Default::default(),
            shape: Shape::UNKNOWN,
            passes_value: true,
        }
    }

    /// Binds the parameters, and gives them as the definition lists them.
    fn bind_parameters(&mut self, signature: &Signature, definition: &Macro) -> Vec<String> {
        let site = signature.site;
        let mut listed = Vec::new();
        let (implicit, explicit): (Vec<_>, Vec<_>) =
            definition.params.iter().partition(|param| param.is_implicit);
        implicit.iter().for_each(|param| self.learn(site, Lesson::FromCaller, &param.name));
        for (Parameter { name, default, .. }, slot) in explicit.into_iter().zip(&signature.params) {
            let has = |lesson| self.lessons.has(site, lesson, name);
            let may_be_absent =
                self.dialect.is_jinja() && (default.is_none() || has(Lesson::MayBeAbsent));
            let variable = Variable {
                absence: if may_be_absent { Absence::AsNone } else { Absence::Never },
                shape: Shape { is_filled: false, has_breaks: has(Lesson::HasBreaks) },
                is_parameter: true,
                may_be_macro: has(Lesson::HoldsMacro)
                    || name == "caller"
                    || default.as_ref().is_some_and(|default| self.may_be_macro(default)),
                ..Variable::default()
            };
            let default = default
                .as_ref()
                .map(|default| self.operand(default).text)
                .or(slot.has_default.then(|| "none".to_owned()));
            listed.push(default.map_or(name.clone(), |default| format!("{name} = {default}")));
            self.bind(name, site, Meaning::Value(variable));
        }
        for name in self.lessons.names(site, Lesson::FromCaller) {
            self.bind(
                &name,
                site,
                Meaning::Value(Variable {
                    is_parameter: true,
                    absence: if self.dialect == Dialect::Tera2 {
                        Absence::AsNone
                    } else {
                        Absence::Never
                    },
                    ..Variable::default()
                }),
            );
            listed.push(name);
        }
        let is_implicit_caller = definition.params.iter().all(|param| param.name != "caller");
        let extras = [
            ("varargs", signature.takes_varargs, " = []", Kind::List),
            ("kwargs", signature.takes_kwargs, " = {}", Kind::Map),
            (
                "caller",
                signature.caller == Caller::Function && is_implicit_caller,
                " = none",
                Kind::Unknown,
            ),
            ("caller", signature.caller == Caller::Text, "", Kind::Text),
        ];
        for (name, _, default, kind) in extras.into_iter().filter(|(_, is_taken, ..)| *is_taken) {
            let absence = if name == "caller" { Absence::AsNone } else { Absence::Never };
            self.bind(
                name,
                site,
                Meaning::Value(Variable {
                    kind,
                    absence,
                    is_parameter: true,
                    may_be_macro: name == "caller",
                    ..Variable::default()
                }),
            );
            listed.push(format!("{name}{default}"));
        }
        listed
    }
}

fn literal(value: &Expr) -> Option<String> {
    match &value.kind {
        ExprKind::Text(text) => Some(quoted(text)),
        ExprKind::Number(digits) => Some(digits.clone()),
        ExprKind::Bool(value) => Some(value.to_string()),
        ExprKind::None => Some("none".to_owned()),
        _ => None,
    }
}

/// Whether a node binds a name to something that is not made of its old value.
fn replaces(node: &Node, name: &str) -> bool {
    let NodeKind::Set(Target::Pattern(pattern), value) = &node.kind else { return false };
    pattern.text == name && !value.mentions(name)
}

/// Whether a macro has `name is defined` or `name|default`.
fn is_asked_about(node: &Node, name: &str) -> bool {
    node.has_expr(&|part| match &part.kind {
        ExprKind::Test(subject, what, _) | ExprKind::Filter(subject, what, _) => {
            subject.as_name() == Some(name)
                && matches!(&**what, "defined" | "undefined" | "default" | "d")
        }
        _ => false,
    })
}

/// Whether a text may be one form with a value that is not text.
pub fn passes_value(body: &[Piece]) -> bool {
    let mut forms = body
        .iter()
        .filter(|piece| !matches!(piece, Piece::Form(form) if form.role == Role::Comment));
    match (forms.next(), forms.next()) {
        (Some(Piece::Form(form)), None) if matches!(form.role, Role::Choice { .. }) => {
            !form.is_exhaustive() || form.arms.iter().any(|arm| passes_value(&arm.body.0))
        }
        (Some(Piece::Form(form)), None) => matches!(form.role, Role::Value { .. }),
        _ => false,
    }
}
