//! askama's expressions, which are Rust, as are those of a compiled template.

use super::Translator;
use super::code::{Code, Level};
use super::operators::concatenation;
use super::scope::FrameKind;
use crate::Command;
use crate::facts::{Kind, Meaning, Variable};
use crate::tree::{Arguments, Expr, ExprKind};

/// Methods that only borrow or copy, which At does by itself.
const NEEDLESS: [&str; 7] =
    ["as_ref", "as_str", "as_deref", "as_slice", "borrow", "clone", "to_owned"];

impl Translator<'_> {
    pub(super) fn rust_value(&mut self, expr: &Expr) -> Code {
        match &expr.kind {
            ExprKind::Path(path) => Code::atom(path.join("::"), Kind::Unknown),
            ExprKind::RustMacro(text, names) => {
                let inline =
                    text.split('{').skip(1).filter_map(|after| after.split(['}', ':']).next());
                names
                    .iter()
                    .map(String::as_str)
                    .chain(inline)
                    .for_each(|name| drop(self.lookup(name)));
                Code::atom(text, Kind::Unknown)
            }
            ExprKind::Closure(params, body) => {
                let body = self.within(FrameKind::Scope, expr.span.start, |this| {
                    for name in params.iter().flat_map(|param| &param.names) {
                        this.bind(
                            name,
                            (this.index, expr.span.start),
                            Meaning::Value(Variable::default()),
                        );
                    }
                    this.value(body)
                });
                let params: Vec<_> = params.iter().map(|param| param.text.as_str()).collect();
                Code::new(
                    format!("|{}| {}", params.join(", "), body.text),
                    Level::Loosest,
                    Kind::Unknown,
                )
            }
            ExprKind::Cast(value, target) if target.starts_with('f') => {
                Code::atom(format!("float({})", self.value(value).text), Kind::Number)
            }
            // A cast to a narrow integer is there to wrap, which `int` does not.
            ExprKind::Cast(value, target)
                if ["32", "64", "128", "size"].iter().any(|width| target.ends_with(width)) =>
            {
                Code::atom(format!("int({})", self.value(value).text), Kind::Number)
            }
            ExprKind::Cast(..) => self.not_converted(
                &expr.span,
                "At has no cast that wraps; call a function that makes it",
            ),
            _ => self.not_converted(&expr.span, "in At a `let` must start its condition"),
        }
    }

    pub(super) fn rust_operation(
        &mut self,
        expr: &Expr,
        left: &Expr,
        operator: &str,
        right: &Expr,
    ) -> Code {
        if matches!(operator, "bitand" | "bitor" | "xor") {
            return self.not_converted(
                &expr.span,
                "At has no operators on bits; call a function that applies it",
            );
        }
        let (first, second) = (self.value(left), self.value(right));
        if !operator.starts_with("..") {
            let is_text =
                operator == "+" && (first.kind == Kind::Text || second.kind == Kind::Text);
            return if is_text {
                concatenation(&first, &second)
            } else {
                first.binary(operator, &second, Kind::Number)
            };
        }
        let [start, end] = [first, second]
            .map(|bound| if bound.text == "none" { String::new() } else { bound.at(Level::Sum) });
        Code::new(format!("{start}{operator}{end}"), Level::Range, Kind::List)
    }

    pub(super) fn rust_call(&mut self, expr: &Expr, callee: &Expr, arguments: &Arguments) -> Code {
        let given = self.argument_list(arguments).join(", ");
        match &callee.kind {
            // At's slices are cut to what there is.
            ExprKind::Field(of, name)
                if matches!(&**name, "unwrap" | "unwrap_or_default")
                    && let Some((whole, "get", Arguments { positional, .. })) = of.as_method()
                    && let [range @ Expr { kind: ExprKind::Binary(_, ".." | "..=", _), .. }] =
                        positional.as_slice() =>
            {
                self.value(&expr.with(ExprKind::Index(whole.clone().into(), range.clone().into())))
            }
            // The items may be texts or lists, and `++` joins either.
            ExprKind::Field(of, name)
                if let ("concat", ExprKind::List(items), true) =
                    (&**name, &of.kind, given.is_empty())
                    && let Some((first, rest)) = items.split_first() =>
            {
                let first = self.value(first);
                rest.iter().fold(first, |joined, item| {
                    joined.binary("++", &self.value(item), Kind::Unknown)
                })
            }
            ExprKind::Field(of, name) => {
                let mut subject = self.value(of);
                // It shows that an optional list is meant as an `Option`.
                if let ("map" | "filter", Some((_, lender @ ("as_ref" | "as_deref"), _))) =
                    (&**name, of.as_method())
                {
                    subject = subject.method(lender, "", Kind::Unknown);
                    self.result
                        .commands
                        .insert(Command { kind: "method", name: lender.to_owned() });
                }
                match &**name {
                    _ if given.is_empty() && NEEDLESS.contains(&&**name) => subject,
                    "to_string" if subject.kind == Kind::Text => subject,
                    _ => {
                        if !matches!(&**name, "all" | "any" | "filter" | "map")
                            && at_core::builtins::find(name).is_none_or(|builtin| {
                                builtin.params.len() <= arguments.all().count()
                            })
                        {
                            self.result
                                .commands
                                .insert(Command { kind: "method", name: name.clone() });
                        }
                        subject.method(name, &given, Kind::Unknown)
                    }
                }
            }
            ExprKind::Name(name) if name == "Some" => {
                arguments.positional.first().map_or_else(Code::none, |inner| self.value(inner))
            }
            // To askama a function has a path, and a bare name is a method of the template.
            ExprKind::Name(name)
                if name.starts_with(char::is_lowercase) && self.lookup(name).is_none() =>
            {
                self.result.commands.insert(Command { kind: "method", name: name.clone() });
                Code::atom(format!("self.{name}({given})"), Kind::Unknown)
            }
            ExprKind::Name(name) => self.call_application("function", expr, None, name, arguments),
            ExprKind::Path(path) => {
                self.result.commands.insert(Command { kind: "function", name: path.join("::") });
                Code::atom(format!("{}({given})", path.join("::")), Kind::Unknown)
            }
            _ => self.not_converted(&expr.span, "At can call only what has a name"),
        }
    }

    /// `"{}"|format(x)` and `x|fmt("{}")`.
    pub(super) fn rust_format(
        &mut self,
        expr: &Expr,
        subject: &Expr,
        name: &str,
        arguments: &Arguments,
    ) -> Code {
        let mut parts: Vec<_> = [subject].into_iter().chain(&arguments.positional).collect();
        if name == "fmt" {
            parts.reverse();
        }
        if parts[0].as_text().is_none() || !arguments.named.is_empty() {
            return self.not_converted(&expr.span, "the format is not written out");
        }
        if let Some(joined) =
            parts[0].filled_with(&parts[1..].iter().map(|part| (*part).clone()).collect::<Vec<_>>())
        {
            return self.value(&joined);
        }
        let (mut texts, mut params, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for part in parts {
            let code = self.value(part).text;
            // What a Rust macro is given goes to rustc as it is, so a value that only At can
            // work out gets a name.
            if part.any(&|inner| {
                matches!(
                    inner.kind,
                    ExprKind::Filter(..) | ExprKind::Binary(_, "~", _) | ExprKind::Cast(..)
                )
            }) || code.contains("loop.")
            {
                params.push(format!("value{}", texts.len()));
                texts.push(format!("value{}", texts.len()));
                values.push(code);
            } else {
                texts.push(code);
            }
        }
        let call = format!("format!({})", texts.join(", "));
        Code::atom(
            if params.is_empty() {
                call
            } else {
                format!("(|{}| {call})({})", params.join(", "), values.join(", "))
            },
            Kind::Text,
        )
    }
}
