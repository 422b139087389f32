//! Jinja's expressions that change something, as the statements that do the same.
//!
//! In At only a statement changes a value. A `joiner` or a `cycler` becomes a namespace.

use crate::tree::{Arguments, Body, Expr, ExprKind, Node, NodeKind, Pattern, Target};

#[derive(Clone, Copy, PartialEq)]
enum Stateful {
    Joiner,
    Cycler,
}

#[derive(Default)]
pub(super) struct Unfolder {
    /// The names that were last set to one.
    stateful: Vec<(String, Stateful)>,
}

impl Unfolder {
    pub fn body(&mut self, body: &mut Body) {
        for mut node in std::mem::take(body) {
            node.bodies_mut().into_iter().for_each(|inner| self.body(inner));
            match self.unfolded(&node) {
                Some(steps) => body.extend(steps),
                None => body.push(node),
            }
        }
    }

    fn unfolded(&mut self, node: &Node) -> Option<Body> {
        match &node.kind {
            NodeKind::Do(Expr { kind: ExprKind::Tuple(calls), .. }) => Some(
                calls.iter().map(|call| step(node, call, NodeKind::Do(call.clone()))).collect(),
            ),
            NodeKind::Set(Target::Pattern(pattern), value) => {
                self.assignment(node, pattern.only_name()?, value)
            }
            NodeKind::Print(call) | NodeKind::Do(call) => self.call(node, call),
            _ => None,
        }
    }

    fn assignment(&mut self, node: &Node, name: &str, value: &Expr) -> Option<Body> {
        let set = |value: &Expr| NodeKind::Set(Target::Pattern(Pattern::of(name)), value.clone());
        self.stateful.retain(|(own, _)| own != name);
        match &value.kind {
            ExprKind::Binary(first, "or", second) if pops(value) && !second.mentions(name) => {
                let lacks =
                    first.with(ExprKind::Not(first.with(ExprKind::Name(name.to_owned())).into()));
                let otherwise = vec![step(node, second, set(second))];
                let mut steps = self
                    .assignment(node, name, first)
                    .unwrap_or_else(|| vec![node.with(set(first))]);
                // Each needs an offset of its own, by which what is learnt of it is kept.
                let span = first.span.end..value.span.end;
                steps
                    .push(Node { span, ..node.with(NodeKind::If(vec![(lacks, otherwise)], None)) });
                Some(steps)
            }
            ExprKind::Call(callee, arguments) if !arguments.has_spread() => {
                let literal = |kind| value.with(kind);
                let (kind, fields) = match callee.as_name()? {
                    "joiner" => {
                        let default = literal(ExprKind::Text(", ".to_owned()));
                        let separator = arguments.get(0, "sep").cloned().unwrap_or(default);
                        (
                            Stateful::Joiner,
                            vec![("sep", separator), ("used", literal(ExprKind::Bool(false)))],
                        )
                    }
                    "cycler" => {
                        let first = arguments.positional.first()?.clone();
                        let items = literal(ExprKind::List(arguments.positional.clone()));
                        (
                            Stateful::Cycler,
                            vec![("all", items), ("pos", number(value, 0)), ("current", first)],
                        )
                    }
                    _ => return None,
                };
                self.stateful.push((name.to_owned(), kind));
                let named =
                    fields.into_iter().map(|(field, first)| (field.to_owned(), first)).collect();
                let namespace = literal(ExprKind::Name("namespace".to_owned()));
                let made =
                    ExprKind::Call(namespace.into(), Arguments { named, ..Arguments::default() });
                Some(vec![node.with(set(&literal(made)))])
            }
            _ => None,
        }
    }

    fn call(&self, node: &Node, call: &Expr) -> Option<Body> {
        let ExprKind::Call(callee, arguments) = &call.kind else { return None };
        let (owner, method) = call.as_method().map_or((&**callee, ""), |(of, name, _)| (of, name));
        let name = owner.as_name().filter(|_| arguments.is_empty())?;
        let (_, kind) = self.stateful.iter().find(|(own, _)| own == name)?;
        let field =
            |field: &str| call.with(ExprKind::Field(owner.clone().into(), field.to_owned()));
        let set = |field: &str, value| {
            node.with(NodeKind::Set(Target::Field(name.to_owned(), field.to_owned()), value))
        };
        let print = |name| {
            matches!(node.kind, NodeKind::Print(_)).then(|| node.with(NodeKind::Print(field(name))))
        };
        let moved_to = |position| {
            let current = call.with(ExprKind::Index(field("all").into(), field("pos").into()));
            [set("pos", position), set("current", current)]
        };
        Some(match (kind, method) {
            (Stateful::Joiner, "") => {
                let later =
                    NodeKind::If(vec![(field("used"), print("sep").into_iter().collect())], None);
                vec![node.with(later), set("used", call.with(ExprKind::Bool(true)))]
            }
            (Stateful::Cycler, "next") => {
                let count = call.with(ExprKind::Filter(
                    field("all").into(),
                    "length".to_owned(),
                    Arguments::default(),
                ));
                let next = field("pos").joined("+", number(call, 1)).joined("%", count);
                print("current").into_iter().chain(moved_to(next)).collect()
            }
            (Stateful::Cycler, "reset") => moved_to(number(call, 0)).into(),
            _ => return None,
        })
    }
}

/// Whether it is a call of `pop`, or alternatives among which is one.
fn pops(value: &Expr) -> bool {
    match &value.kind {
        ExprKind::Binary(first, "or", second) => pops(first) || pops(second),
        _ => value.as_method().is_some_and(|(_, name, _)| name == "pop"),
    }
}

/// A statement at the place of one part of `node`.
fn step(node: &Node, part: &Expr, kind: NodeKind) -> Node {
    Node { span: part.span.clone(), ..node.with(kind) }
}

fn number(at: &Expr, number: u8) -> Expr {
    at.with(ExprKind::Number(number.to_string()))
}
