//! A tree as a flat series of events, for `atx parse` and for tests. Nothing here recurses.

use std::borrow::Cow;

use crate::source::Span;
use crate::tree::{
    Argument, ArgumentStyle, Kind, NodeId, Parameter, Pattern, PatternKind, Tree, VariantFields,
    Word,
};
use crate::value::{UnaryOp, Val};

pub enum Event<'t> {
    /// Something starts. `text` is its name, operator or content, if it has one.
    Open {
        kind: &'static str,
        text: Option<Cow<'t, str>>,
        span: Span,
    },
    Close,
}

pub fn outline(tree: &Tree, root: NodeId) -> impl Iterator<Item = Event<'_>> {
    let mut steps = Steps { tree, stack: vec![Step::Node(root)] };
    std::iter::from_fn(move || steps.next_event())
}

enum Step<'t> {
    Event(Event<'t>),
    Node(NodeId),
    Pattern(&'t Pattern),
}

struct Steps<'t> {
    tree: &'t Tree,
    stack: Vec<Step<'t>>,
}

type Label<'t> = (&'static str, Option<Cow<'t, str>>);

impl<'t> Steps<'t> {
    fn next_event(&mut self) -> Option<Event<'t>> {
        let step = self.stack.pop()?;
        let first = self.stack.len();
        let ((kind, text), span) = match step {
            Step::Event(event) => return Some(event),
            Step::Node(id) => (self.expand(id), self.tree[id].span),
            Step::Pattern(pattern) => (self.expand_pattern(pattern), pattern.span),
        };
        self.stack.push(Step::Event(Event::Close));
        self.stack[first..].reverse();
        Some(Event::Open { kind, text, span })
    }

    fn named(&self, kind: &'static str, word: Word) -> Label<'t> {
        (kind, Some(self.tree.word(word).into()))
    }

    fn nodes(&mut self, nodes: impl IntoIterator<Item = NodeId>) {
        self.stack.extend(nodes.into_iter().map(Step::Node));
    }

    fn group(&mut self, (kind, text): Label<'t>, span: Span, fill: impl FnOnce(&mut Self)) {
        self.stack.push(Step::Event(Event::Open { kind, text, span }));
        fill(self);
        self.stack.push(Step::Event(Event::Close));
    }

    fn wrapped(&mut self, label: Label<'t>, node: impl Into<Option<NodeId>>) {
        if let Some(node) = node.into() {
            self.group(label, self.tree[node].span, |steps| steps.nodes([node]));
        }
    }

    fn arguments(&mut self, args: &[Argument]) {
        for argument in args {
            match argument.style {
                ArgumentStyle::Named(name) => {
                    self.wrapped(self.named("named", name), argument.value)
                }
                _ => self.nodes([argument.value]),
            }
        }
    }

    fn function(&mut self, params: &[Parameter], body: NodeId) {
        for param in params {
            let label = self.named("parameter", param.name);
            self.group(label, param.span, |steps| steps.nodes(param.default));
        }
        self.nodes([body]);
    }

    /// Pushes a node's children, in order.
    fn expand(&mut self, id: NodeId) -> Label<'t> {
        let tree = self.tree;
        let kind = &tree[id].kind;
        match kind {
            Kind::Plain(_) | Kind::Name(_) | Kind::RustMacro(_) | Kind::Literal(_) => {}
            Kind::Break | Kind::Continue => {}
            Kind::Text(nodes)
            | Kind::List(nodes)
            | Kind::Tuple(nodes)
            | Kind::Code(nodes)
            | Kind::Command { args: nodes, .. } => {
                self.nodes(nodes.iter().copied());
            }
            Kind::Alone { form: node, .. }
            | Kind::Field { of: node, .. }
            | Kind::Unary { operand: node, .. }
            | Kind::Block { body: node, .. } => self.nodes([*node]),
            Kind::IfDefined { defined: first, otherwise: second, .. }
            | Kind::Index { of: first, index: second }
            | Kind::Assign { target: first, value: second, .. } => self.nodes([*first, *second]),
            Kind::Map(entries) => {
                self.nodes(entries.iter().flat_map(|entry| <[_; 2]>::from(*entry)))
            }
            Kind::Call { callee: first, args } | Kind::Method { of: first, args, .. } => {
                self.nodes([*first]);
                self.arguments(args);
            }
            Kind::Chain { first, rest } => {
                self.nodes([*first]);
                for (op, span, operand) in rest {
                    self.group(("operator", Some(op.symbol().into())), *span, |_| {});
                    self.nodes([*operand]);
                }
            }
            Kind::Lambda { params, body } | Kind::Define { params, body, .. } => {
                self.function(params, *body);
            }
            Kind::If { arms, otherwise } => {
                for arm in arms {
                    self.stack.extend(arm.pattern.iter().map(Step::Pattern));
                    self.nodes([arm.condition, arm.body]);
                }
                self.wrapped(("else", None), *otherwise);
            }
            Kind::Match { subject, cases } => {
                self.nodes([*subject]);
                for case in cases {
                    self.group(("case", None), case.pattern.span, |steps| {
                        steps.stack.push(Step::Pattern(&case.pattern));
                        steps.wrapped(("guard", None), case.guard);
                        steps.nodes([case.body]);
                    });
                }
            }
            Kind::For(form) => {
                self.stack.push(Step::Pattern(&form.pattern));
                self.nodes([form.items]);
                self.wrapped(("filter", None), form.filter);
                self.wrapped(("sep", None), form.separator);
                self.nodes([form.body]);
                self.wrapped(("else", None), form.otherwise);
            }
            Kind::Let { pattern, value, .. } => {
                self.stack.extend([Step::Pattern(pattern), Step::Node(*value)]);
            }
            Kind::Try { body, error, handler } => {
                self.stack.extend([Step::Node(*body), Step::Pattern(error), Step::Node(*handler)]);
            }
            Kind::While { condition, body } => self.nodes(condition.iter().copied().chain([*body])),
            Kind::Return(value) => self.nodes(*value),
        }
        self.label(kind)
    }

    fn label(&self, kind: &'t Kind) -> Label<'t> {
        let name = match kind {
            Kind::Plain(text) => return self.named("plain", *text),
            Kind::Alone { indent, .. } => return self.named("alone", *indent),
            Kind::Command { name, .. } => return self.named("command", *name),
            Kind::IfDefined { name, .. } => return self.named("if-defined", *name),
            Kind::Name(name) => return self.named("name", *name),
            Kind::RustMacro(text) => return self.named("macro", *text),
            Kind::Field { name, optional: false, .. } => return self.named("field", *name),
            Kind::Field { name, .. } => return self.named("optional-field", *name),
            Kind::Method { name, optional: false, .. } => return self.named("method", *name),
            Kind::Method { name, .. } => return self.named("optional-method", *name),
            Kind::Define { name, .. } => return self.named("define", *name),
            Kind::Block { name, .. } => return self.named("block", *name),
            Kind::Literal(value) => return literal(value),
            Kind::Assign { op, .. } => return ("assign", op.map(|op| op.symbol().into())),
            Kind::Text(_) => "text",
            Kind::List(_) => "list",
            Kind::Tuple(_) => "tuple",
            Kind::Map(_) => "map",
            Kind::Index { .. } => "index",
            Kind::Call { .. } => "call",
            Kind::Unary { op: UnaryOp::Not, .. } => "not",
            Kind::Unary { op: UnaryOp::Negate, .. } => "negate",
            Kind::Chain { .. } => "chain",
            Kind::Lambda { .. } => "function",
            Kind::If { .. } => "if",
            Kind::Match { .. } => "match",
            Kind::For(_) => "for",
            Kind::Let { mutable: false, .. } => "let",
            Kind::Let { .. } => "var",
            Kind::Code(_) => "code",
            Kind::Try { .. } => "try",
            Kind::While { condition: None, .. } => "loop",
            Kind::While { .. } => "while",
            Kind::Break => "break",
            Kind::Continue => "continue",
            Kind::Return(_) => "return",
        };
        (name, None)
    }

    fn expand_pattern(&mut self, pattern: &'t Pattern) -> Label<'t> {
        let (label, inner) = match &pattern.kind {
            PatternKind::Any => (("any", None), &[][..]),
            PatternKind::Bind(name) => (self.named("bind", *name), &[][..]),
            PatternKind::Literal(value) => (literal(value), &[][..]),
            PatternKind::Some(inner) => (("some", None), std::slice::from_ref(&**inner)),
            PatternKind::Tuple(fields) => (("tuple", None), &fields[..]),
            PatternKind::Or(choices) => (("or", None), &choices[..]),
            PatternKind::Variant { path, fields } => {
                self.variant_fields(fields, pattern.span);
                (self.named("variant", *path), &[][..])
            }
        };
        self.stack.extend(inner.iter().map(Step::Pattern));
        label
    }

    fn variant_fields(&mut self, fields: &'t VariantFields, span: Span) {
        match fields {
            VariantFields::Unit => {}
            VariantFields::Tuple { fields, open } => {
                self.stack.extend(fields.iter().map(Step::Pattern));
                if *open {
                    self.group(("rest", None), span, |_| {});
                }
            }
            VariantFields::Named(fields) => {
                for (name, field) in fields {
                    let push = |steps: &mut Self| steps.stack.push(Step::Pattern(field));
                    self.group(self.named("named", *name), field.span, push);
                }
            }
        }
    }
}

fn literal<'t>(value: &'t Val<'static>) -> Label<'t> {
    let kind = match value {
        Val::None => return ("none", None),
        Val::Bool(_) => "boolean",
        Val::Float(_) => "float",
        _ if value.is_text() => "string",
        _ => "integer",
    };
    (kind, value.to_text().ok())
}
