//! Following the shape of the data through every branch of a program.

use std::collections::{HashMap, HashSet};

use at_core::program::{
    Arm, Body, Child, Expr, ExprKind, FunctionId, Loop, Pattern, PatternKind, Program, Stmt, Test,
    Var, VariantFields,
};
use at_core::source::Span;
use at_core::value::{BinaryOp, Val};

use super::Shape;
use super::lacking::Lookups;
use crate::rust::Rust;

/// A definition is followed anew for each call, until there have been so many or they go so deep.
const MOST_CALLS: usize = 5000;
const MOST_DEPTH: usize = 12;

#[derive(Default)]
pub struct Shapes {
    /// By the span of a name of the data, a field or a call, what it is looked for in; by that of a
    /// pattern, what it is matched against.
    pub(crate) owners: HashMap<Span, Shape>,
    pub(crate) variables: HashMap<Var, Shape>,
    pub(super) lookups: Lookups,
}

pub(super) struct Flow<'f> {
    program: &'f Program,
    pub rust: &'f Rust,
    pub data: &'f Shape,
    pub shapes: Shapes,
    calling: Vec<FunctionId>,
    followed: HashSet<FunctionId>,
    calls: usize,
    /// In a definition that the page does not use, and that may be meant for other data.
    is_idle: bool,
    /// The functions that are taken as values.
    taken: HashSet<FunctionId>,
}

impl Shapes {
    pub fn of(program: &Program, data: &Shape, rust: &Rust) -> Shapes {
        let (shapes, calling, followed) = Default::default();
        let mut flow = Flow {
            program,
            rust,
            data,
            shapes,
            calling,
            followed,
            calls: 0,
            is_idle: false,
            taken: HashSet::new(),
        };
        flow.body(&program.main);
        for id in (0..program.functions.len() as u32).map(FunctionId) {
            if !flow.followed.contains(&id) {
                flow.is_idle = !flow.taken.contains(&id);
                flow.call(id, Vec::new());
            }
        }
        flow.shapes
    }
}

impl Flow<'_> {
    fn body(&mut self, body: &Body) -> Shape {
        match body {
            Body::Text(stmts) => self.stmts(stmts),
            Body::Value(value) => self.value(value),
        }
    }

    fn child(&mut self, child: Child<'_>) {
        match child {
            Child::Expr(value) => _ = self.value(value),
            Child::Stmts(stmts) => _ = self.stmts(stmts),
            Child::Binds(_) => {}
        }
    }

    fn stmts(&mut self, stmts: &[Stmt]) -> Shape {
        for stmt in stmts {
            match stmt {
                Stmt::Let(pattern, value) => self.define(pattern, value),
                Stmt::If(arms, otherwise) => {
                    _ = self.choice(arms, otherwise, |flow, body| flow.stmts(body))
                }
                Stmt::For(each) => self.repetition(each, |flow, body| flow.stmts(body)),
                Stmt::Call { function, args, .. } => _ = self.call_with(*function, args),
                _ => stmt.children(&mut |child| self.child(child)),
            }
        }
        // Text that is one form has that form's value, so it need not be text.
        Shape::Unknown
    }

    pub(super) fn value(&mut self, value: &Expr) -> Shape {
        let span = value.site.span;
        match &value.kind {
            ExprKind::Const(constant) => Shape::of_sample(constant),
            ExprKind::Var(var) => self.shapes.variables.get(var).cloned().unwrap_or_default(),
            ExprKind::Data { name, .. }
                if &**name == "self" && matches!(self.data, Shape::Rust(..)) =>
            {
                self.data.clone()
            }
            ExprKind::Data { name, lenient } => {
                self.field(self.data.clone(), name, *lenient, span, true)
            }
            ExprKind::Field { of, name, lenient } => {
                let owner = self.value(of);
                self.field(owner, name, *lenient, span, false)
            }
            ExprKind::Index { of, index, lenient } => {
                let (owner, shape) = (self.value(of), self.value(index));
                match &index.kind {
                    ExprKind::Const(key)
                        if let (Some((_, name)), Shape::Record(_)) = (key.as_str(), &owner) =>
                    {
                        self.field(owner, name, *lenient, index.site.span, false)
                    }
                    ExprKind::Const(Val::Int(at))
                        if let Some(item) = owner.member(self.rust, &at.to_string(), false) =>
                    {
                        item.shape
                    }
                    _ if matches!(shape, Shape::List(_)) => owner,
                    _ => owner.element(self.rust),
                }
            }
            ExprKind::Chain(first, rest) => self.chain(first, rest),
            ExprKind::List(items) => Shape::of_items(self.values(items).into_iter()),
            ExprKind::Tuple(items) => Shape::Tuple(self.values(items).into()),
            ExprKind::Map(entries) => self.map(entries),
            ExprKind::If(arms, otherwise) => self.choice(arms, otherwise, Self::value),
            ExprKind::Block(steps) => self.values(steps).pop().unwrap_or_default(),
            ExprKind::Call(function, args) => self.call_with(*function, args),
            ExprKind::Builtin(builtin, args) => self.builtin(builtin.name, args, span),
            ExprKind::Each { each, items, item, body } => {
                self.each(*each, (items, item, body), span)
            }
            ExprKind::Host { name, args, form } => self.host(name, args, form, span),
            _ => {
                match &value.kind {
                    ExprKind::Let(pattern, value) => self.define(pattern, value),
                    ExprKind::Function(id) if !self.is_idle => _ = self.taken.insert(*id),
                    ExprKind::For(each) => self.repetition(each, Self::value),
                    _ => value.children(&mut |child| self.child(child)),
                }
                // What is assigned to may gain keys, so it is no longer known.
                if let ExprKind::Assign { var, .. } = value.kind {
                    self.shapes.variables.remove(&var);
                }
                Shape::Unknown
            }
        }
    }

    pub(super) fn values(&mut self, values: &[Expr]) -> Vec<Shape> {
        values.iter().map(|value| self.value(value)).collect()
    }

    pub(super) fn note_owner(&mut self, span: Span, owner: &Shape) {
        let known = self.shapes.owners.entry(span).or_default();
        *known = std::mem::take(known).or(owner.clone());
    }

    fn field(
        &mut self,
        owner: Shape,
        name: &str,
        is_lenient: bool,
        span: Span,
        is_data: bool,
    ) -> Shape {
        self.note_owner(span, &owner);
        let found = owner.member(self.rust, name, false).map(|member| member.shape);
        let inner = owner.innermost(self.rust);
        if !self.is_idle {
            self.shapes.lookups.note(span, name, &inner, found.is_some(), (is_lenient, is_data));
        }
        match inner {
            Shape::Map(entry) => found.unwrap_or_else(|| entry[1].clone()),
            Shape::List(item) if name.parse::<usize>().is_ok() => {
                found.unwrap_or_else(|| Shape::clone(&item))
            }
            _ => found.unwrap_or_default(),
        }
    }

    fn map(&mut self, entries: &[(Expr, Expr)]) -> Shape {
        let mut entry = |(key, value): &(Expr, Expr)| {
            let (_, shape) = (self.value(key), self.value(value));
            let ExprKind::Const(key) = &key.kind else { return None };
            Some((key.as_str()?.1.into(), shape))
        };
        let fields: Vec<_> = entries.iter().map(&mut entry).collect();
        fields
            .into_iter()
            .collect::<Option<Vec<_>>>()
            .filter(|fields| !fields.is_empty())
            .map_or(Shape::Unknown, Shape::record)
    }

    fn chain(&mut self, first: &Expr, rest: &[(BinaryOp, at_core::program::Site, Expr)]) -> Shape {
        let first_shape = self.value(first);
        rest.iter().fold(first_shape, |left, (op, _, operand)| match (op, self.value(operand)) {
            // A default says nothing of the fields of a value that is not known.
            (BinaryOp::Fallback, _) if matches!(left, Shape::Unknown) => left,
            (BinaryOp::Fallback | BinaryOp::Concat, right) => left.or(right),
            (BinaryOp::Range | BinaryOp::RangeInclusive, _) => Shape::list(Shape::Number),
            (BinaryOp::In, right) => {
                if let ExprKind::Const(key) = &first.kind {
                    key.as_str()
                        .into_iter()
                        .for_each(|(_, name)| self.shapes.lookups.excuse(name, &right));
                }
                Shape::Boolean
            }
            _ => Shape::Unknown,
        })
    }

    fn choice<B>(
        &mut self,
        arms: &[Arm<B>],
        otherwise: &B,
        body: fn(&mut Self, &B) -> Shape,
    ) -> Shape {
        let mut shape = Shape::Unknown;
        for Arm { test: Test { value, pattern }, body: taken } in arms {
            let subject = self.value(value);
            if let Some((pattern, guard)) = pattern.as_deref() {
                self.bind(pattern, subject);
                guard.iter().for_each(|guard| _ = self.value(guard));
            }
            shape = shape.or(body(self, taken));
        }
        shape.or(body(self, otherwise))
    }

    fn repetition<B>(&mut self, each: &Loop<B>, body: fn(&mut Self, &B) -> Shape) {
        let item = self.value(&each.items).item(self.rust);
        self.bind(&each.pattern, item);
        each.until.iter().for_each(|test| _ = self.value(test));
        each.own_lines.iter().for_each(|separator| _ = self.stmts(separator));
        std::iter::once(&each.body).chain(&each.otherwise).for_each(|part| _ = body(self, part));
    }

    fn define(&mut self, pattern: &Pattern, value: &Expr) {
        let shape = self.value(value);
        self.bind(pattern, shape);
    }

    pub(super) fn bind(&mut self, pattern: &Pattern, shape: Shape) {
        match &pattern.kind {
            PatternKind::Bind(var) => {
                self.shapes.owners.entry(pattern.site.span).or_insert_with(|| shape.clone());
                self.shapes.variables.insert(*var, shape);
            }
            PatternKind::Some(inner) => self.bind(inner, shape),
            PatternKind::Or(sides) => sides.iter().for_each(|side| self.bind(side, shape.clone())),
            PatternKind::Tuple(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    let found = shape.member(self.rust, &index.to_string(), false);
                    self.bind(
                        part,
                        found.map_or_else(|| shape.item(self.rust), |member| member.shape),
                    );
                }
            }
            PatternKind::Variant { path, fields } => {
                self.note_owner(pattern.site.span, &shape);
                self.bind_variant(path.rsplit("::").next().unwrap_or_default(), fields, &shape);
            }
            _ => {}
        }
    }

    fn bind_variant(&mut self, variant: &str, fields: &VariantFields, shape: &Shape) {
        let rust = self.rust;
        let field = |name: &str| match shape {
            _ if variant == "Ok" => Some(shape.clone()),
            Shape::Rust(id, arguments) => match rust
                .variants(id, arguments)
                .into_iter()
                .find(|(found, _)| found.name == variant)
            {
                Some((_, fields)) => {
                    fields.into_iter().find(|field| field.name == name).map(|field| field.shape)
                }
                None => Some(shape.member(rust, name, false)?.shape),
            },
            _ => {
                let content = shape.member(rust, variant, false)?.shape;
                let is_only =
                    matches!(fields, VariantFields::Tuple { fields, .. } if fields.len() == 1);
                if is_only { Some(content) } else { Some(content.member(rust, name, false)?.shape) }
            }
        };
        let parts: Vec<_> = match fields {
            VariantFields::Unit => Vec::new(),
            VariantFields::Tuple { fields, .. } => fields
                .iter()
                .enumerate()
                .map(|(index, part)| (part, field(&index.to_string())))
                .collect(),
            VariantFields::Named(named) => {
                named.iter().map(|(name, part)| (part, field(name))).collect()
            }
        };
        parts.into_iter().for_each(|(part, shape)| self.bind(part, shape.unwrap_or_default()));
    }

    fn call_with(&mut self, id: FunctionId, args: &[Option<Expr>]) -> Shape {
        let given = args.iter().map(|arg| arg.as_ref().map(|arg| self.value(arg))).collect();
        self.call(id, given)
    }

    pub(super) fn call(&mut self, id: FunctionId, given: Vec<Option<Shape>>) -> Shape {
        self.calls += 1;
        let is_spent = self.calls > MOST_CALLS && self.followed.contains(&id);
        if is_spent || self.calling.len() >= MOST_DEPTH || self.calling.contains(&id) {
            return Shape::Unknown;
        }
        self.followed.insert(id);
        self.calling.push(id);
        let (function, mut given) = (self.program.function(id), given.into_iter());
        for param in &function.params {
            let default = param.default.as_ref().map(|default| self.value(default));
            // Where no call is in sight, a default does not tell what the callers give.
            let shape = given.next().and_then(|shape| shape.or(default));
            self.shapes.variables.insert(param.var, shape.unwrap_or_default());
        }
        let shape = self.body(&function.body);
        self.calling.pop();
        shape
    }
}
