//! Calls: of macros, of the dialect's own functions and methods, and of the application's.

use super::Translator;
use super::code::{Code, listing};
use super::format::as_concatenation;
use super::mutation::MUTATORS;
use super::scope::FrameKind;
use super::table::{Section, is_spoken_for};
use crate::Command;
use crate::facts::{Binding, Kind, Lesson, Meaning};
use crate::options::Dialect;
use crate::tree::{Arguments, COMPONENT, Expr, ExprKind};
use crate::write::Shape;

pub const NO_SPREAD: &str = "At has no `*` or `**` in a call";

impl Translator<'_> {
    pub(super) fn call(&mut self, expr: &Expr, callee: &Expr, arguments: &Arguments) -> Code {
        match (self.template_call(expr, callee, arguments), &callee.kind) {
            (Some((call, false)), _) => call,
            (Some((call, true)), _) => Code {
                shape: call.shape,
                is_markup: true,
                ..Code::string("").binary("++", &call, Kind::Text)
            },
            _ if self.dialect == Dialect::Askama => self.rust_call(expr, callee, arguments),
            (None, ExprKind::Name(name)) => self.function(expr, name, arguments),
            (None, ExprKind::Field(of, name)) => self.method(expr, of, name, arguments),
            _ => {
                let object = self.value(callee);
                self.call_application("method", expr, Some(&object), "call", arguments)
            }
        }
    }

    /// The call of a macro, a block or the like, and whether At may give another value than text for it.
    pub(super) fn template_call(
        &mut self,
        expr: &Expr,
        callee: &Expr,
        arguments: &Arguments,
    ) -> Option<(Code, bool)> {
        let (owner, member) = split_callee(callee)?;
        let binding = match (owner, member) {
            ("super", None) => return Some((self.parent_block(expr), false)),
            ("self", Some(name)) if self.dialect.is_jinja() && arguments.is_empty() => {
                return Some((self.block_again(expr, name), false));
            }
            ("self", Some(name)) if matches!(callee.kind, ExprKind::Path(_)) => {
                self.lookup_macro(name)?
            }
            (COMPONENT, Some(name)) => match self.component(name) {
                Some(found) => found,
                None => {
                    return Some((
                        self.not_converted(&expr.span, "no source defines this component"),
                        false,
                    ));
                }
            },
            (_, None) => self.lookup(owner)?,
            (_, Some(name)) => {
                let module = self.lookup(owner)?;
                match &module.meaning {
                    Meaning::OneOf(files) => {
                        return Some((
                            self.call_one_of(expr, &module, files, name, arguments),
                            false,
                        ));
                    }
                    Meaning::Module(_) => self
                        .imported(&module, name)
                        .unwrap_or(Binding { meaning: Meaning::Ended, ..module }),
                    _ => return None,
                }
            }
        };
        let unknown = |text: String| Code::template_text(text, Shape::UNKNOWN);
        let call = match &binding.meaning {
            Meaning::Macro(signature) => {
                match self.macro_arguments(expr, signature, arguments, false) {
                    Ok(given) => {
                        return Some((
                            Code::template_text(
                                format!("{}({})", binding.written, given.join(", ")),
                                signature.shape,
                            ),
                            signature.passes_value,
                        ));
                    }
                    Err(reason) => self.not_converted(&expr.span, reason),
                }
            }
            Meaning::Ended => self.not_converted(&expr.span, "the imported file has no such macro"),
            Meaning::Value(variable)
                if owner == "caller"
                    && self.dialect == Dialect::Tera2
                    && variable.kind != Kind::Text =>
            {
                Code::choice(
                    &Code::atom(owner, Kind::Unknown),
                    &unknown("caller()".to_owned()),
                    &Code { is_markup: true, ..Code::none() },
                )
            }
            Meaning::Value(variable) if !variable.may_be_macro => {
                let object =
                    Some(self.value(callee)).filter(|_| self.dialect != Dialect::Askama)?;
                self.call_application("method", expr, Some(&object), "call", arguments)
            }
            _ if arguments.has_spread() => self.not_converted(&expr.span, NO_SPREAD),
            Meaning::Loop(Some(function)) => unknown(format!(
                "{function}({}, loop_depth + 1)",
                self.argument_list(arguments).join(", ")
            )),
            Meaning::Value(variable)
                if owner == "caller" && arguments.is_empty() && variable.kind == Kind::Text =>
            {
                unknown(binding.written)
            }
            Meaning::Value(_) | Meaning::Foreign => {
                if owner == "caller" {
                    self.learn(binding.site, Lesson::UsedAsValue, owner);
                }
                unknown(format!(
                    "{}({})",
                    binding.written,
                    self.argument_list(arguments).join(", ")
                ))
            }
            _ => return None,
        };
        Some((call, false))
    }

    /// What the name of a macro stands for.
    pub(super) fn callee(&mut self, callee: &Expr) -> Option<Binding> {
        match split_callee(callee)? {
            (COMPONENT, Some(name)) => self.component(name),
            (owner, Some(name)) => {
                self.lookup(owner).and_then(|module| self.imported(&module, name))
            }
            (name, None) => self.lookup(name),
        }
    }

    fn function(&mut self, expr: &Expr, name: &str, arguments: &Arguments) -> Code {
        if matches!(name, "namespace" | "dict")
            && self.dialect.is_jinja()
            && arguments.spread.is_none()
        {
            let named = self.named_map(arguments);
            return match arguments.positional.as_slice() {
                [] => named,
                [pairs] if named.text == "{}" => self.value(pairs).method("to_map", "", Kind::Map),
                [pairs] => self.value(pairs).method("to_map", "", Kind::Map).method(
                    "merge",
                    &named.text,
                    Kind::Map,
                ),
                _ => self.not_converted(&expr.span, "a map is made of one list or map at most"),
            };
        }
        // A template that asks whether there is such a function leaves it to its host.
        let asks = |part: &Expr| match &part.kind {
            ExprKind::Test(subject, ..) => subject.as_name() == Some(name),
            _ => false,
        };
        if name == "strftime_now" && self.tree.iter().any(|node| node.has_expr(&asks)) {
            return self.call_application("function", expr, None, name, arguments);
        }
        let own = self
            .gettext(expr)
            .or_else(|| self.apply(Section::Functions, expr, None, name, arguments));
        own.unwrap_or_else(|| {
            self.call_application(
                "function",
                expr,
                None,
                if name == "_" { "gettext" } else { name },
                arguments,
            )
        })
    }

    fn method(&mut self, expr: &Expr, of: &Expr, name: &str, arguments: &Arguments) -> Code {
        if let Some(joined) = as_concatenation(expr) {
            return self.value(&joined);
        }
        let is_loop = of
            .as_name()
            .and_then(|name| self.lookup(name))
            .is_some_and(|binding| matches!(binding.meaning, Meaning::Loop(_)));
        match (name, arguments.positional.as_slice()) {
            _ if is_loop => return self.loop_method(expr, name, arguments),
            ("format", _) => return self.computed_format(of, arguments),
            ("startswith" | "endswith", [Expr { kind: ExprKind::Tuple(choices), .. }])
                if !choices.is_empty() =>
            {
                let one = |choice: &Expr| {
                    let arguments =
                        Arguments { positional: vec![choice.clone()], ..Arguments::default() };
                    expr.with(ExprKind::Call(
                        expr.with(ExprKind::Field(of.clone().into(), name.to_owned())).into(),
                        arguments,
                    ))
                };
                return self.condition(
                    &choices[1..]
                        .iter()
                        .fold(one(&choices[0]), |all, choice| all.joined("or", one(choice))),
                );
            }
            // Where the default is false, it matters little that At's also stands in for none.
            ("get", [key, fallback]) if fallback.truth() == Some(false) => {
                let (whole, given) =
                    (self.value(of), [key, fallback].map(|argument| self.operand(argument).text));
                return whole.method("get", &given.join(", "), Kind::Unknown).made_of([&whole]);
            }
            _ if MUTATORS.contains(&name) => {
                return self.not_converted(
                    &expr.span,
                    "At changes a value only in a statement of its own, `@set`",
                );
            }
            _ => {}
        }
        let subject = self.value(of);
        let own = self.apply(Section::Methods, expr, Some(&subject), name, arguments);
        own.unwrap_or_else(|| {
            self.call_application("method", expr, Some(&subject), name, arguments)
        })
    }

    /// A call that the application must answer.
    pub(super) fn call_application(
        &mut self,
        kind: &'static str,
        expr: &Expr,
        subject: Option<&Code>,
        name: &str,
        arguments: &Arguments,
    ) -> Code {
        if arguments.has_spread() {
            return self.call_application(
                kind,
                expr,
                subject,
                &format!("{name}_spread"),
                &collected(expr, arguments),
            );
        }
        let is_rust = self.dialect == Dialect::Askama;
        // Under a builtin's name, a command that is forgotten would be missed by no one.
        let is_taken = is_spoken_for(name) || at_core::builtins::find(name).is_some();
        let name = match is_taken {
            _ if is_rust && subject.is_some() && !name.contains("::") => format!("filters::{name}"),
            true if is_rust => format!("self::{name}"),
            true => format!("app_{name}"),
            false => name.to_owned(),
        };
        let mut given = self.argument_list(arguments);
        self.result.commands.insert(Command { kind, name: name.clone() });
        self.always_needs_commands |= self.conditions == 0
            && self
                .frames
                .iter()
                .all(|frame| matches!(frame.kind, FrameKind::Given | FrameKind::File));
        match subject {
            // In a compiled template a method is the type's own.
            Some(subject) if !is_rust => subject.method(&name, &given.join(", "), Kind::Unknown),
            _ => {
                given.splice(..0, subject.map(|subject| subject.text.clone()));
                Code::atom(format!("{name}({})", given.join(", ")), Kind::Unknown)
            }
        }
    }

    pub(super) fn argument_list(&mut self, arguments: &Arguments) -> Vec<String> {
        let mut given: Vec<_> =
            arguments.positional.iter().map(|argument| self.operand(argument).text).collect();
        given.extend(
            arguments
                .named
                .iter()
                .map(|(name, value)| format!("{name}: {}", self.operand(value).text)),
        );
        given
    }

    /// The named arguments of a call, as a map.
    pub(super) fn named_map(&mut self, arguments: &Arguments) -> Code {
        let values: Vec<_> =
            arguments.named.iter().map(|(_, value)| self.stored(value, false)).collect();
        let entries: Vec<_> = arguments
            .named
            .iter()
            .zip(&values)
            .map(|((name, _), value)| format!("{name}: {}", value.text))
            .collect();
        let written = Code::atom(listing("{", &entries, "}"), Kind::Map).made_of(&values);
        match &arguments.spread_named {
            Some(more) if entries.is_empty() => Code { kind: Kind::Map, ..self.value(more) },
            Some(more) => written.method("merge", &self.value(more).text, Kind::Map),
            None => written,
        }
    }
}

/// `f`, or the two names of `a.f` and `a::f`.
pub fn split_callee(callee: &Expr) -> Option<(&str, Option<&str>)> {
    match &callee.kind {
        ExprKind::Name(name) => Some((name, None)),
        ExprKind::Field(of, name) => Some((of.as_name()?, Some(name))),
        ExprKind::Path(path) if let [owner, name] = path.as_slice() => Some((owner, Some(name))),
        _ => None,
    }
}

/// The arguments of a call with `*` or `**`, as one list and one map.
fn collected(call: &Expr, arguments: &Arguments) -> Arguments {
    let listed = call.with(ExprKind::List(arguments.positional.clone()));
    let by_position =
        arguments.spread.iter().fold(listed, |listed, more| listed.joined("+", (**more).clone()));
    let named = Arguments { positional: Vec::new(), spread: None, ..arguments.clone() };
    let by_name =
        call.with(ExprKind::Call(call.with(ExprKind::Name("dict".to_owned())).into(), named));
    Arguments { positional: vec![by_position, by_name], ..Arguments::default() }
}
