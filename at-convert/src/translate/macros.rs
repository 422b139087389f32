//! Macros, their arguments, and `call` blocks.

use std::rc::Rc;

use super::calls::{NO_SPREAD, split_callee};
use super::code::{Level, listing};
use super::scope::FrameKind;
use super::{MACRO_MARK, Translator};
use crate::facts::{Absence, Binding, Caller, Kind, Lesson, Meaning, Signature, Variable};
use crate::options::Dialect;
use crate::project::has_word;
use crate::tree::{Arguments, Expr, ExprKind, Macro, Node, NodeKind, Parameter, Target};
use crate::write::{Arm, Piece, Role, Shape, shape_of};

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
            |name: &str| self.dialect != Dialect::Tera && !is_param(name) && node.mentions(name);
        let is_assigned = |name: &str| {
            node.find(&|inner| matches!(&inner.kind, NodeKind::Set(Target::Pattern(pattern), value) if pattern.text == name && !value.mentions(name))).is_some()
        };
        let is_collected =
            |name: &str| self.dialect.is_jinja() && is_implicit(name) && !is_assigned(name);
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
        let params = definition
            .params
            .iter()
            .map(|param| (param.name.clone(), param.default.is_some() || is_optional(&param.name)));
        let (takes_varargs, takes_kwargs) = (is_collected("varargs"), is_collected("kwargs"));
        Signature {
            site,
            params: params.collect(),
            rejects_pairs: definition
                .params
                .iter()
                .map(|param| self.rejects_pair(&definition.body, &param.name))
                .collect(),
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
        for (Parameter { name, default }, (_, has_default)) in
            definition.params.iter().zip(&signature.params)
        {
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
                .or(has_default.then(|| "none".to_owned()));
            listed.push(default.map_or(name.clone(), |default| format!("{name} = {default}")));
            self.bind(name, site, Meaning::Value(variable));
        }
        for name in self.lessons.names(site, Lesson::FromCaller) {
            self.bind(
                &name,
                site,
                Meaning::Value(Variable { is_parameter: true, ..Variable::default() }),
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

    pub(super) fn may_be_macro(&self, value: &Expr) -> bool {
        let holds_one = |part: &Expr| {
            part.as_name().and_then(|name| self.peek(name)).is_some_and(|(_, binding)| {
                binding.variable().is_none_or(|variable| variable.may_be_macro)
            })
        };
        !matches!(value.kind, ExprKind::Call(..)) && value.any(&holds_one)
    }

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
        let is_other = |other: &Node| {
            is_definition(other)
                && self.source[other.span.clone()] != self.source[definition.span.clone()]
                || (is_definition(other)
                    && matches!(other.kind, NodeKind::Macro(_))
                    && other.span != definition.span)
        };
        if is_in_branch && user.find(&is_other).is_some() {
            self.unreadable(user, &format!("`{name}` is defined in two branches, and in At a definition ends with its branch"), &[], out);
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
    fn copy_waiting_macros(&mut self, node: &Node, out: &mut Vec<Piece>) {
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

    pub(super) fn macro_arguments(
        &mut self,
        call: &Expr,
        signature: &Signature,
        arguments: &Arguments,
        has_body: bool,
    ) -> Result<Vec<String>, &'static str> {
        let (site, params) = (signature.site, &signature.params);
        self.note_printed(site, "");
        let (fitting, more) =
            arguments.positional.split_at(arguments.positional.len().min(params.len()));
        let mut given: Vec<_> = params
            .iter()
            .zip(fitting)
            .map(|((name, _), value)| self.argument(call, signature, name, value))
            .collect();
        let mut others =
            Arguments { spread_named: arguments.spread_named.clone(), ..Arguments::default() };
        for (name, value) in &arguments.named {
            match params.iter().any(|(param, _)| param == name) || name == "caller" {
                true => {
                    given.push(format!("{name}: {}", self.argument(call, signature, name, value)))
                }
                false => others.named.push((name.clone(), value.clone())),
            }
        }
        let is_given = |name: &str| {
            arguments.named.iter().any(|(given, _)| given == name) || (name == "caller" && has_body)
        };
        let open: Vec<_> = params[fitting.len()..]
            .iter()
            .map(|(name, _)| name.as_str())
            .filter(|name| !is_given(name))
            .collect();
        if arguments.has_spread() && !open.is_empty() {
            return Err(NO_SPREAD);
        }
        open.into_iter()
            .chain((!is_given("caller")).then_some("caller"))
            .for_each(|name| self.learn(site, Lesson::Omitted, name));
        // Early releases of askama ignore the arguments that are left over.
        if (!more.is_empty() && self.dialect != Dialect::Askama) || arguments.spread.is_some() {
            signature.takes_varargs.then_some(()).ok_or("the macro takes fewer arguments")?;
            let items = listing(
                "[",
                &more.iter().map(|value| self.operand(value).text).collect::<Vec<_>>(),
                "]",
            );
            let spread = arguments
                .spread
                .as_ref()
                .map(|spread| format!(" ++ {}", self.value(spread).at(Level::Product)));
            given.push(format!("varargs: {items}{}", spread.unwrap_or_default()));
        }
        if !others.is_empty() {
            signature
                .takes_kwargs
                .then_some(())
                .ok_or("the macro has no parameter of that name")?;
            given.push(format!("kwargs: {}", self.named_map(&others).text));
        }
        if self.dialect == Dialect::Askama {
            for name in &signature.free {
                if self.lookup(name).is_some_and(|binding| binding.variable().is_some()) {
                    self.learn(site, Lesson::FromCaller, name);
                }
            }
            for name in self.lessons.names(site, Lesson::FromCaller) {
                given.push(format!(
                    "{name}: {}",
                    self.value(&call.with(ExprKind::Name(name.clone()))).text
                ));
            }
        }
        Ok(given)
    }

    fn argument(
        &mut self,
        call: &Expr,
        signature: &Signature,
        param: &str,
        value: &Expr,
    ) -> String {
        let site = signature.site;
        let is_tested = self.lessons.has(site, Lesson::Tested, param);
        let mut code = self.stored(value, is_tested);
        let is_read_later =
            value.root().is_some_and(|root| has_word(&self.source[call.span.end..], root));
        let may_be_absent = is_tested && self.absence(value) != Absence::Never;
        let lessons = [
            (Lesson::HasBreaks, code.shape.has_breaks),
            (Lesson::Given, true),
            (Lesson::HoldsMacro, self.may_be_macro(value)),
            (Lesson::Shared, is_read_later),
            (Lesson::MayBeAbsent, may_be_absent),
        ];
        lessons
            .into_iter()
            .filter(|(_, holds)| *holds)
            .for_each(|(lesson, _)| self.learn(site, lesson, param));
        // `raw` would trust the data inside template text, which Jinja had escaped by then.
        if self.lessons.has(site, Lesson::MadeRaw, param) {
            if code.is_markup && !code.text.starts_with("raw(") {
                code = code.escaped().raw();
            } else if let Some(binding) = value.as_name().and_then(|name| self.lookup(name)) {
                self.learn(binding.site, Lesson::MadeRaw, &binding.written);
            }
        }
        code.text
    }

    pub(super) fn call_block(
        &mut self,
        node: &Node,
        params: &[Parameter],
        call: &Expr,
        body: &[Node],
        out: &mut Vec<Piece>,
    ) {
        let no_arguments = Arguments::default();
        let (callee, arguments) = if let ExprKind::Call(callee, arguments) = &call.kind {
            (&**callee, arguments)
        } else {
            (call, &no_arguments)
        };
        let target = split_callee(callee).and_then(|(owner, member)| {
            let found = self.lookup(owner)?;
            member.map_or(Some(found.clone()), |name| self.imported(&found, name))
        });
        let (written, given, caller, shape) = match target
            .map(|binding| (binding.written, binding.meaning))
        {
            Some((written, Meaning::Macro(signature))) if signature.caller != Caller::Unused => (
                written,
                self.macro_arguments(call, &signature, arguments, true),
                signature.caller,
                signature.shape,
            ),
            Some((written, Meaning::Foreign)) if !arguments.has_spread() && !body.is_empty() => (
                written,
                Ok(self.argument_list(arguments)),
                if params.is_empty() { Caller::Text } else { Caller::Function },
                Shape::UNKNOWN,
            ),
            // askama wants an end after every call.
            _ if self.dialect == Dialect::Askama => {
                return self.print(
                    node,
                    &call.with(ExprKind::Call(callee.clone().into(), arguments.clone())),
                    out,
                );
            }
            _ => {
                return self.unreadable(
                    node,
                    "a `call` block needs a macro that uses `caller`",
                    body,
                    out,
                );
            }
        };
        let mut given = match given {
            Ok(given) if params.iter().all(|param| param.default.is_none()) => given,
            Ok(_) => {
                return self.unreadable(
                    node,
                    "the parameters of a function value have no defaults in At",
                    body,
                    out,
                );
            }
            Err(reason) => return self.unreadable(node, reason, body, out),
        };
        let body = self.apart(self.site(node), "", |this| {
            this.within(FrameKind::Scope, node.span.start, |this| {
                let variable =
                    Variable { is_parameter: true, shape: Shape::UNKNOWN, ..Variable::default() };
                params.iter().for_each(|param| {
                    this.bind(&param.name, this.site(node), Meaning::Value(variable.clone()))
                });
                let mut pieces = Vec::new();
                this.declare_needed_inside(&mut pieces);
                this.nodes(body, &mut pieces);
                pieces
            })
        });
        let (head, tail) = match caller {
            Caller::Function => {
                let names: Vec<_> = params.iter().map(|param| param.name.as_str()).collect();
                given.push(format!("caller: |{}| @", names.join(", ")));
                (format!("{written}({}", given.join(", ")), ")")
            }
            _ if given.is_empty() => (written, ""),
            _ => (format!("{written}({})", given.join(", ")), ""),
        };
        out.push(Piece::Form(self.form(
            Some(node),
            Role::Call(shape),
            vec![Arm::new(head, body)],
            tail.to_owned(),
        )));
    }
}

/// Whether a macro has `name is defined` or `name|default`.
fn is_asked_about(node: &Node, name: &str) -> bool {
    node.has_expr(&|part| matches!(&part.kind, ExprKind::Test(subject, what, _) | ExprKind::Filter(subject, what, _) if subject.as_name() == Some(name) && matches!(&**what, "defined" | "undefined" | "default" | "d")))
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
