//! `for`, and what `loop` knows.

use super::Translator;
use super::calls::split_callee;
use super::code::{Code, Level};
use super::expr::{Leniency, path_key};
use super::scope::FrameKind;
use crate::facts::{Absence, Kind, Meaning, Variable};
use crate::options::Dialect;
use crate::tree::{Arguments, Expr, ExprKind, For, Node, NodeKind, Pattern};
use crate::write::{Arm, Piece, Role, Shape};

impl Translator<'_> {
    pub(super) fn repetition(&mut self, node: &Node, each: &For, out: &mut Vec<Piece>) {
        let items = self.items(each);
        if !each.recursive {
            return out.push(self.passes(node, each, &items, None));
        }
        let (function, list) = (self.fresh_name("walk"), self.fresh_name("items"));
        let passes =
            self.passes(node, each, &Code::atom(&list, Kind::Unknown), Some(function.clone()));
        let definition = Arm::new(format!("define {function}({list}, loop_depth) "), vec![passes]);
        out.push(Piece::Form(self.form(None, Role::Silent, vec![definition], String::new())));
        out.push(Piece::Form(self.form(
            Some(node),
            Role::Call(Shape::UNKNOWN),
            Vec::new(),
            format!("{function}({}, 1)", items.text),
        )));
    }

    fn passes(
        &mut self,
        node: &Node,
        each: &For,
        items: &Code,
        recursion: Option<String>,
    ) -> Piece {
        // What is known of a variable before the loop may not hold in its second pass.
        let changing: Vec<_> = self
            .frames
            .iter()
            .flat_map(|frame| &frame.bindings)
            .filter(|(_, binding)| binding.is_mutable())
            .map(|(name, _)| name.clone())
            .collect();
        changing.iter().for_each(|name| self.forget(name));
        let mut arms = self.start_arms();
        let (head, body) = self.within(FrameKind::Scope, node.span.start, |this| {
            let source = each.items.as_method().map_or(&each.items, |(of, ..)| of);
            let is_range = items.level == Level::Range;
            let item = Variable {
                kind: if !is_range {
                    Kind::Unknown
                } else if items.text.starts_with("0..") {
                    Kind::Count
                } else {
                    Kind::Number
                },
                shape: Shape { is_filled: is_range, ..items.shape },
                may_be_macro: this.may_be_macro(source),
                shared_with: source.root().map(String::from),
                ..Variable::default()
            };
            this.bind_pattern(node, &each.pattern, &item);
            let filter = each
                .filter
                .as_ref()
                .map(|test| format!(" if {}", this.condition(test).at(Level::Fallback)));
            each.filter.iter().for_each(|test| this.assume(test, true));
            this.bind("loop", this.site(node), Meaning::Loop(recursion));
            let mut body = Vec::new();
            this.declare_needed_inside(&mut body);
            this.nodes(&each.body, &mut body);
            let items =
                if filter.is_some() { items.at(Level::Fallback) } else { items.text.clone() };
            (format!("for ({} in {items}{}", each.pattern.text, filter.unwrap_or_default()), body)
        });
        self.add_arm(&mut arms, head, body);
        if let Some(otherwise) = &each.otherwise {
            let body =
                self.within(FrameKind::Scope, node.span.start + 1, |this| this.body(otherwise));
            self.add_arm(&mut arms, " else ".to_owned(), body);
        }
        self.finish_arms(node, Role::Loop, arms)
    }

    /// Python walks a map's keys and At its pairs, so it matters whether the items may be a map.
    fn items(&mut self, each: &For) -> Code {
        let mut source = &each.items;
        let gives_pairs = each.pattern.names.len() > 1 && self.dialect != Dialect::Askama;
        match (&source.kind, source.as_method()) {
            (_, Some((of, "items" | "iteritems", arguments)))
                if gives_pairs && arguments.is_empty() =>
            {
                return self.value(of);
            }
            (ExprKind::Filter(of, name, _), _) if gives_pairs && name == "items" => source = of,
            _ => {}
        }
        let mut items = self.value(source);
        if self.leniency() >= Leniency::Operands {
            items = match self.absence(source) {
                Absence::Missing | Absence::Either => {
                    items.binary("??", &Code::atom("[]", Kind::List), items.kind)
                }
                _ if matches!(source.kind, ExprKind::Choice(..)) => self.guarded(source),
                _ => items,
            };
        }
        let Some(name) = each.pattern.only_name().filter(|_| self.dialect.is_jinja()) else {
            return items;
        };
        let is_item = |expr: &Expr| expr.as_name() == Some(name);
        let in_body =
            |test: &dyn Fn(&Expr) -> bool| each.body.iter().any(|inner| inner.has_expr(&test));
        let indexes_source = in_body(&|part| match &part.kind {
            ExprKind::Index(of, index) => {
                is_item(index) && path_key(of).is_some() && path_key(of) == path_key(source)
            }
            _ => false,
        });
        let may_be_keys = indexes_source
            || name == "k"
            || name.ends_with("key")
            || (in_body(&is_item) && !self.rejects_pair(&each.body, name));
        let names_parts = in_body(&|part| match &part.kind {
            ExprKind::Field(of, field) => is_item(of) && matches!(&**field, "grouper" | "list"),
            _ => false,
        });
        match items.kind {
            _ if names_parts
                && source.any(
                    &|part| matches!(&part.kind, ExprKind::Filter(_, name, _) if name == "groupby"),
                ) =>
            {
                items.method("map", "|grouper, list| {grouper: grouper, list: list}", Kind::List)
            }
            Kind::Map => items.method("keys", "", Kind::List).made_of([&items]),
            Kind::Text => self.call_helper("iterate", &[&items], Kind::List),
            Kind::Unknown if may_be_keys || self.may_be_text(source) => {
                self.call_helper("iterate", &[&items], Kind::List)
            }
            _ => items,
        }
    }

    /// Whether the nodes print a name, or read a part of it. With a pair for a key that is an error, so
    /// a map cannot pass for a list unnoticed.
    pub(super) fn rejects_pair(&self, nodes: &[Node], name: &str) -> bool {
        let is_item = |expr: &Expr| expr.as_name() == Some(name);
        let rejects = |part: &Expr| match &part.kind {
            ExprKind::Field(of, _) | ExprKind::Index(of, _) => is_item(of),
            ExprKind::Binary(left, "~", right) => is_item(left) || is_item(right),
            ExprKind::Call(callee, arguments) => {
                let found = split_callee(callee).and_then(|(owner, member)| {
                    let found = self.peek(owner)?.1;
                    member.map_or(Some(found.clone()), |name| self.imported(found, name))
                });
                let Some(Meaning::Macro(signature)) = found.map(|found| found.meaning) else {
                    return false;
                };
                let mut params = signature.params.iter().enumerate();
                params.any(|(position, param)| {
                    param.rejects_pairs && arguments.get(position, &param.name).is_some_and(is_item)
                })
            }
            _ => false,
        };
        let prints = |node: &Node| matches!(&node.kind, NodeKind::Print(value) if is_item(value));
        nodes.iter().any(|node| node.has_expr(&rejects) || node.find(&prints).is_some())
    }

    /// A chat message's content is a text or a list of parts, and templates walk both alike.
    pub(super) fn may_be_text(&self, items: &Expr) -> bool {
        self.dialect == Dialect::Chat
            && path_key(items).is_some_and(|path| path.ends_with("content."))
    }

    /// `[result for pattern in items if test]`.
    pub(super) fn comprehension(&mut self, expr: &Expr, pattern: &Pattern, parts: &[Expr]) -> Code {
        let mut items = self.value(&parts[1]);
        self.within(FrameKind::Scope, expr.span.start, |this| {
            pattern.names.iter().for_each(|name| {
                this.bind(name, (this.index, expr.span.start), Meaning::Value(Variable::default()))
            });
            let function = |body: &Code| format!("|{}| {}", pattern.text, body.text);
            if let Some(test) = parts.get(2) {
                items = items.method("filter", &function(&this.condition(test)), Kind::List);
            }
            let result = this.value(&parts[0]);
            if result.text == pattern.text {
                items
            } else {
                items.method("map", &function(&result), Kind::List).made_of([&result])
            }
        })
    }

    pub(super) fn loop_fact(&mut self, expr: &Expr, name: &str, is_recursive: bool) -> Code {
        let fact = |name: &str, kind| Code::atom(format!("loop.{name}"), kind);
        let one = Code::atom("1", Kind::Count);
        let depth = if is_recursive { Code::atom("loop_depth", Kind::Count) } else { one.clone() };
        match name {
            "index" | "index0" | "length" => fact(name, Kind::Count),
            "first" | "last" => fact(name, Kind::Bool),
            "revindex0" => fact("remaining", Kind::Count),
            "revindex" => fact("remaining", Kind::Count).binary("+", &one, Kind::Count),
            "previtem" => fact("previous", Kind::Unknown),
            "nextitem" => fact("next", Kind::Unknown),
            "depth" => depth,
            "depth0" => depth.binary("-", &one, Kind::Count),
            _ => self.not_converted(&expr.span, &format!("At's `loop` has nothing like `{name}`")),
        }
    }

    pub(super) fn loop_method(&mut self, expr: &Expr, name: &str, arguments: &Arguments) -> Code {
        match (name, arguments.positional.len()) {
            ("cycle", count @ 1..) if !arguments.has_spread() => {
                let choices = self.value(&expr.with(ExprKind::List(arguments.positional.clone())));
                Code::atom(format!("{}[loop.index0 % {count}]", choices.text), Kind::Unknown)
                    .made_of([&choices])
            }
            _ => self.not_converted(
                &expr.span,
                &format!("At's `loop` has nothing like `{name}`; compare with `loop.previous`"),
            ),
        }
    }

    pub(super) fn jump(&mut self, node: &Node, text: &str, out: &mut Vec<Piece>) {
        out.push(Piece::Form(self.form(Some(node), Role::Jump, Vec::new(), text.to_owned())));
    }
}
