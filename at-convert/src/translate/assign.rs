//! `set`, which is `@let` where that means the same, and otherwise `@var` and `@set`.

use super::Translator;
use super::code::{Code, Level};
use super::expr::{Leniency, path_key};
use super::macros::passes_value;
use super::scope::FrameKind;
use crate::facts::{Absence, Binding, Kind, Lesson, Meaning, Site, Variable};
use crate::options::Dialect;
use crate::tree::{BODY, Expr, ExprKind, Node, Pattern, Target};
use crate::write::{Arm, Piece, Role, Shape, shape_of};

impl Translator<'_> {
    pub(super) fn set(&mut self, node: &Node, target: &Target, value: &Expr, out: &mut Vec<Piece>) {
        let pattern = match target {
            Target::Pattern(pattern) => pattern,
            Target::Field(namespace, field) => {
                let name = value.with(ExprKind::Name(namespace.clone()));
                return self.update(
                    node,
                    &value.with(ExprKind::Field(name.into(), field.clone())),
                    "=",
                    value,
                    out,
                );
            }
        };
        let Some(name) = pattern.only_name() else {
            return self.destructure(node, pattern, value, out);
        };
        if self.mutation(node, value, Some(name), out)
            || (self.assigned_variable(name).is_none() && self.bind_alias(node, name, value))
        {
            return;
        }
        let owner = self.assigned_variable(name).map_or(self.site(node), |binding| binding.site);
        let is_guarded = self.lessons.has(owner, Lesson::Tested, name)
            || self.leniency() == Leniency::Everywhere;
        let is_absent = is_guarded
            && self.leniency() > Leniency::Nowhere
            && self.absence(value) != Absence::Never;
        let code = self.stored(value, is_guarded);
        let source = value.root().filter(|root| *root != name);
        let variable = Variable {
            absence: if is_absent { Absence::AsNone } else { Absence::Never },
            shared_with: source.map(String::from),
            may_be_macro: self.may_be_macro(value),
            ..variable_for(&code)
        };
        if let Some(source) = source
            .filter(|_| value.as_name().is_some())
            .and_then(|source| self.variable_mut(source))
        {
            source.shared_with = Some(name.to_owned());
        }
        let head = self.assignment(node, name, variable);
        self.note_fields(name, value);
        out.push(self.silent(Some(node), shortened(&head, &code)));
    }

    /// The `@var` that an assignment to this name changes.
    fn assigned_variable(&self, name: &str) -> Option<Binding> {
        match self.dialect {
            Dialect::Askama => self
                .peek(name)
                .map(|(_, binding)| binding.clone())
                .filter(|binding| binding.variable().is_some_and(|variable| variable.awaits_value)),
            _ => self.in_scope(name).filter(Binding::is_mutable),
        }
    }

    /// Binds or changes a name, and gives the form that does it up to its `=`: `let(name`.
    pub(super) fn assignment(&mut self, node: &Node, name: &str, value: Variable) -> String {
        if let Some(binding) = self.assigned_variable(name) {
            self.note_change(binding.site, name, &value);
            if let Some(variable) = self.variable_mut(name) {
                variable.shared_with = value.shared_with;
            }
            return format!("set({}", binding.written);
        }
        let scope = self.scope_start();
        if let Some(&reader) =
            self.frames[scope].captured.get(name).filter(|_| self.dialect.is_jinja())
        {
            self.learn((self.index, reader), Lesson::NeededBefore, name);
        }
        let is_mutable = self.lessons.has(self.site(node), Lesson::Changes, name);
        // In At `_` binds nothing.
        let has_parts = |node: &Node| {
            node.has_expr(&|part| part.root() == Some("_") && part.as_name().is_none())
        };
        let written = if name == "_" && self.tree.iter().any(has_parts) {
            self.fresh_name("it")
        } else {
            name.to_owned()
        };
        let variable = if is_mutable { self.changing(self.site(node), name, value) } else { value };
        if written != "_" {
            self.bind_as(
                name,
                Binding {
                    written: written.clone(),
                    site: self.site(node),
                    meaning: Meaning::Value(variable),
                },
            );
        }
        format!("{}({written}", if is_mutable { "var" } else { "let" })
    }

    /// What holds of a variable whatever is assigned to it later.
    pub(super) fn changing(&self, site: Site, name: &str, first: Variable) -> Variable {
        let has = |lesson| self.lessons.has(site, lesson, name);
        Variable {
            kind: if has(Lesson::MixedKinds) { Kind::Unknown } else { signed(first.kind) },
            shape: Shape {
                is_filled: false,
                has_breaks: first.shape.has_breaks || has(Lesson::HasBreaks),
            },
            is_markup: first.is_markup && !has(Lesson::HoldsData),
            absence: if has(Lesson::MayBeAbsent) { Absence::AsNone } else { first.absence },
            may_be_macro: first.may_be_macro || has(Lesson::HoldsMacro),
            is_mutable: true,
            ..first
        }
    }

    /// Notes what a variable must be declared as, to hold this value too.
    pub(super) fn note_change(&mut self, site: Site, name: &str, value: &Variable) {
        let kind = self
            .peek(name)
            .and_then(|(_, binding)| binding.variable())
            .map_or(Kind::Unknown, |variable| variable.kind);
        let lessons = [
            (Lesson::MixedKinds, kind != signed(value.kind)),
            (Lesson::HasBreaks, value.shape.has_breaks),
            (Lesson::HoldsMacro, value.may_be_macro),
            (Lesson::HoldsData, !value.is_markup),
            (Lesson::MayBeAbsent, value.absence != Absence::Never),
        ];
        lessons
            .into_iter()
            .filter(|(_, holds)| *holds)
            .for_each(|(lesson, _)| self.learn(site, lesson, name));
        self.assignments += 1;
        self.forget(name);
    }

    /// The fields of a namespace are bound as `name.field.`, for what is known of them.
    fn note_fields(&mut self, name: &str, value: &Expr) {
        let ExprKind::Call(callee, arguments) = &value.kind else { return };
        let Some(site) = self
            .peek(name)
            .map(|(_, binding)| binding.site)
            .filter(|_| callee.as_name() == Some("namespace"))
        else {
            return;
        };
        for (field, first) in &arguments.named {
            let (key, code) = (format!("{name}.{field}."), self.operand(first));
            let variable = self.changing(site, &key, variable_for(&code));
            self.bind(&key, site, Meaning::Value(variable));
        }
    }

    fn namespace_field(&self, path: &Expr) -> Option<&Binding> {
        let (field, owner) = (self.peek(&path_key(path)?)?.1, self.peek(path.root()?)?.1);
        (field.site == owner.site).then_some(field)
    }

    pub(super) fn field_kind(&self, path: &Expr) -> Option<Kind> {
        Some(self.namespace_field(path)?.variable()?.kind)
    }

    fn destructure(&mut self, node: &Node, pattern: &Pattern, value: &Expr, out: &mut Vec<Piece>) {
        let code = self.value(value);
        let variable =
            Variable { shape: Shape { is_filled: false, ..code.shape }, ..Variable::default() };
        let changes = |name: &String| {
            self.assigned_variable(name).is_some()
                || self.lessons.has(self.site(node), Lesson::Changes, name)
        };
        if !pattern.names.iter().any(changes) {
            self.bind_pattern(node, pattern, &variable);
            return out
                .push(self.silent(Some(node), format!("let({} = {})", pattern.text, code.text)));
        }
        let parts: Vec<_> = pattern
            .names
            .iter()
            .map(|name| (name, self.fresh_name(&format!("new_{name}"))))
            .collect();
        let renamed = pattern.text.split_inclusive(['(', ')', ',', ' ']).map(|word| {
            let bare = word.trim_end_matches(['(', ')', ',', ' ']);
            parts
                .iter()
                .find(|(name, _)| *name == bare)
                .map_or(word.to_owned(), |(_, part)| word.replacen(bare, part, 1))
        });
        out.push(
            self.silent(
                Some(node),
                format!("let({} = {})", renamed.collect::<String>(), code.text),
            ),
        );
        for (name, part) in parts {
            let head = self.assignment(node, name, variable.clone());
            out.push(self.silent(Some(node), format!("{head} = {part})")));
        }
    }

    pub(super) fn set_block(
        &mut self,
        node: &Node,
        name: &str,
        filters: &Expr,
        body: &[Node],
        out: &mut Vec<Piece>,
    ) {
        let body = self.apart(self.site(node), name, |this| {
            this.within(FrameKind::Scope, node.span.start, |this| this.body(body))
        });
        let code = self.value(filters);
        let Some((before, after)) = self.around_body(&code, &body) else {
            return self.unreadable_text(node, body, out);
        };
        let shape =
            Shape { is_filled: code.text == BODY && shape_of(&body).is_filled, ..shape_of(&body) };
        let head = self.assignment(node, name, Variable { shape, ..variable_for(&code) });
        let joint = if passes_value(&body) && code.text == BODY { "\"\" ++ " } else { "" };
        let arm = Arm::new(format!("{head} = {joint}{before}@"), body);
        out.push(Piece::Form(self.form(Some(node), Role::Silent, vec![arm], format!("{after})"))));
    }

    pub(super) fn set_global(
        &mut self,
        node: &Node,
        name: &str,
        value: &Expr,
        out: &mut Vec<Piece>,
    ) {
        let home = self
            .frames
            .iter()
            .rposition(|frame| {
                matches!(frame.kind, FrameKind::File | FrameKind::Macro | FrameKind::Block)
            })
            .unwrap_or(0);
        if self.scope_start() == home {
            return self.set(node, &Target::Pattern(Pattern::of(name)), value, out);
        } else if self.peek(name).is_none_or(|(depth, _)| depth < home) {
            return self.learn((self.index, self.frames[home].start), Lesson::NeededInside, name);
        }
        self.update(node, &value.with(ExprKind::Name(name.to_owned())), "=", value, out);
    }

    pub(super) fn declare(
        &mut self,
        node: &Node,
        name: &str,
        value: Option<&Expr>,
        out: &mut Vec<Piece>,
    ) {
        let code = value.map_or_else(Code::none, |value| self.value(value));
        let variable = self.changing(
            self.site(node),
            name,
            Variable { awaits_value: value.is_none(), ..variable_for(&code) },
        );
        self.bind(name, self.site(node), Meaning::Value(variable));
        out.push(self.silent(Some(node), format!("var({name} = {})", code.text)));
    }

    /// Assigns to a variable that may be in an outer scope, or to a part of one.
    pub(super) fn update(
        &mut self,
        node: &Node,
        target: &Expr,
        operator: &str,
        value: &Expr,
        out: &mut Vec<Piece>,
    ) {
        let code = self.stored(value, self.leniency() >= Leniency::Operands);
        let text = match self.assignable(target, node.span.end, &code) {
            Ok(place) if operator == "=" => shortened(&format!("set({place}"), &code),
            Ok(place) => format!("set({place} {operator} {})", code.text),
            Err(reason) => return self.unreadable(node, reason, &[], out),
        };
        if let Some((key, field)) = path_key(target).zip(self.namespace_field(target).cloned()) {
            self.note_change(field.site, &key, &variable_for(&code));
        }
        out.push(self.silent(Some(node), text));
    }
}

pub fn variable_for(code: &Code) -> Variable {
    Variable {
        kind: code.kind,
        shape: code.shape,
        is_markup: code.is_markup,
        ..Variable::default()
    }
}

/// A count that changes may fall below zero.
fn signed(kind: Kind) -> Kind {
    if kind == Kind::Count { Kind::Number } else { kind }
}

/// `set(n = n + 1)` as `set(n += 1)`, where there is one operand after the operator.
fn shortened(head: &str, value: &Code) -> String {
    let shorter = head.strip_prefix("set(").and_then(|name| {
        let (operator, rest) = value.text.strip_prefix(name)?.strip_prefix(' ')?.split_once(' ')?;
        let is_whole = value.level == Level::Sum
            && [" + ", " - ", " ++ "].iter().all(|more| !rest.contains(more));
        is_whole.then(|| format!("{head} {operator}= {rest})"))
    });
    shorter.unwrap_or_else(|| format!("{head} = {})", value.text))
}
