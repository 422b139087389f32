//! The shapes of what builtins and Rust functions give.

use at_core::program::{CallForm, Each, Expr, ExprKind, Pattern, without_generics};
use at_core::source::Span;

use super::Shape;
use super::flow::Flow;

impl Flow<'_> {
    pub(super) fn builtin(&mut self, name: &str, args: &[Expr], span: Span) -> Shape {
        let shapes = self.values(args);
        let [first, second] = [0, 1].map(|index| shapes.get(index).cloned().unwrap_or_default());
        self.note_owner(span, &first);
        let (item, pair) =
            (first.item(self.rust), |left, right| Shape::Tuple([left, right].into()));
        match (name, args.get(1).map(|key| &key.kind)) {
            ("get" | "contains", Some(ExprKind::Const(key)))
                if let Some((_, key)) = key.as_str() =>
            {
                self.shapes.lookups.excuse(key, &first);
                match first.member(self.rust, key, false) {
                    _ if name == "contains" => Shape::Boolean,
                    None if !matches!(first, Shape::Record(_)) => first.element(self.rust),
                    found => found.map(|member| member.shape).unwrap_or_default(),
                }
            }
            ("get", _) => first.element(self.rust),
            ("reverse" | "sort" | "unique" | "take" | "skip" | "items", _) => Shape::list(item),
            ("first" | "last" | "min" | "max", _) => item,
            ("enumerate", _) => Shape::list(pair(Shape::Number, item)),
            ("zip", _) => Shape::list(pair(item, second.item(self.rust))),
            ("chunks", _) => Shape::list(Shape::list(item)),
            ("keys", _) => Shape::list(
                item.member(self.rust, "0", false).map(|key| key.shape).unwrap_or_default(),
            ),
            ("values", _) => Shape::list(first.element(self.rust)),
            ("split" | "lines", _) => Shape::list(Shape::Text),
            ("len", _) => Shape::Number,
            _ => Shape::Unknown,
        }
    }

    pub(super) fn each(
        &mut self,
        each: Each,
        (items, pattern, body): (&Expr, &Pattern, &Expr),
        span: Span,
    ) -> Shape {
        let items = self.value(items);
        self.note_owner(span, &items);
        let item = items.item(self.rust);
        self.bind(pattern, item.clone());
        let result = self.value(body);
        match each {
            Each::Map => Shape::list(result),
            Each::Filter | Each::SortBy => Shape::list(item),
            Each::GroupBy => Shape::Map([result, Shape::list(item)].into()),
            Each::Any | Each::All => Shape::Boolean,
        }
    }

    pub(super) fn host(&mut self, name: &str, args: &[Expr], form: &CallForm, span: Span) -> Shape {
        let (name, subject) =
            (without_generics(name), self.values(args).into_iter().next().unwrap_or_default());
        let is_method = matches!(form, CallForm::Method | CallForm::IfOwn { method: true, .. });
        let mut found = None;
        if is_method {
            self.note_owner(span, &subject);
            found = subject.member(self.rust, name, true);
        }
        if let (None, Shape::Rust(id, _), CallForm::Function | CallForm::Method | CallForm::Named) =
            (&found, self.data, form)
        {
            found = self.rust.function(id, name);
        }
        match found {
            Some(member) => member.shape,
            None if *form == CallForm::Method => self.standard_method(name, subject, args),
            None => Shape::Unknown,
        }
    }

    /// A method of `Option`, of a list or of an iterator.
    fn standard_method(&mut self, name: &str, subject: Shape, args: &[Expr]) -> Shape {
        let item = subject.item(self.rust);
        if let Some(&ExprKind::Function(id)) = args.last().map(|last| &last.kind) {
            let is_list = matches!(subject, Shape::List(_) | Shape::Map(_));
            self.call(id, vec![Some(if is_list { item.clone() } else { subject.clone() })]);
        }
        match name {
            "iter" | "into_iter" | "rev" | "to_vec" | "as_slice" | "step_by" | "take_while"
            | "skip_while" => Shape::list(item),
            "find" | "next" | "nth" | "front" | "back" | "max_by_key" | "min_by_key" => item,
            "as_ref" | "as_deref" | "borrow" | "clone" | "cloned" | "copied" | "expect" | "ok"
            | "unwrap" | "unwrap_or" | "unwrap_or_default" => subject,
            _ => Shape::Unknown,
        }
    }
}
