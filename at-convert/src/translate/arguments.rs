//! The arguments of a macro's call, and `call` blocks.

use super::Translator;
use super::calls::NO_SPREAD;
use super::code::{Code, Level, listing};
use super::expr::Leniency;
use super::scope::FrameKind;
use crate::facts::{Absence, Caller, Kind, Lesson, Meaning, Signature, Slot, Variable};
use crate::options::Dialect;
use crate::project::has_word;
use crate::tree::{Arguments, Expr, ExprKind, Node, NodeKind, Parameter};
use crate::write::{Arm, Piece, Role, Shape};

/// The arguments as At writes them, or why it cannot.
type Given = Result<Vec<String>, &'static str>;

impl Translator<'_> {
    pub(super) fn macro_arguments(
        &mut self,
        call: &Expr,
        signature: &Signature,
        arguments: &Arguments,
        has_body: bool,
    ) -> Given {
        let (site, params) = (signature.site, &signature.params);
        self.note_printed(site, "");
        let (fitting, more) =
            arguments.positional.split_at(arguments.positional.len().min(params.len()));
        let mut given: Vec<_> = params
            .iter()
            .zip(fitting)
            .map(|(param, value)| self.argument(call, signature, &param.name, value))
            .collect();
        let mut others = Arguments::default();
        for (name, value) in &arguments.named {
            let is_own = params.iter().any(|param| param.name == *name) || name == "caller";
            if is_own || self.lessons.has(site, Lesson::FromCaller, name) {
                given.push(format!("{name}: {}", self.argument(call, signature, name, value)));
            } else {
                others.named.push((name.clone(), value.clone()));
            }
        }
        let is_given = |name: &str| {
            arguments.named.iter().any(|(given, _)| given == name) || (name == "caller" && has_body)
        };
        let open: Vec<_> =
            params[fitting.len()..].iter().filter(|param| !is_given(&param.name)).collect();
        match &arguments.spread_named {
            _ if arguments.spread.is_some() && !open.is_empty() => return Err(NO_SPREAD),
            Some(map) if !signature.takes_kwargs => given.extend(self.spread_over(&open, map)?),
            Some(_) if !open.is_empty() => return Err(NO_SPREAD),
            Some(map) => others.spread_named = Some(map.clone()),
            None => open.iter().for_each(|param| self.learn(site, Lesson::Omitted, &param.name)),
        }
        if !is_given("caller") {
            self.learn(site, Lesson::Omitted, "caller");
        }
        // Early releases of askama ignore the arguments that are left over.
        if (!more.is_empty() && self.dialect != Dialect::Askama) || arguments.spread.is_some() {
            signature.takes_varargs.then_some(()).ok_or("the macro takes fewer arguments")?;
            let items: Vec<_> = more.iter().map(|value| self.operand(value).text).collect();
            let spread = arguments
                .spread
                .as_ref()
                .map(|spread| format!(" ++ {}", self.value(spread).at(Level::Product)));
            given.push(format!(
                "varargs: {}{}",
                listing("[", &items, "]"),
                spread.unwrap_or_default()
            ));
        }
        if !others.is_empty() {
            signature
                .takes_kwargs
                .then_some(())
                .ok_or("the macro has no parameter of that name")?;
            given.push(format!("kwargs: {}", self.named_map(&others).text));
        }
        for name in self.names_from_caller(signature).into_iter().filter(|name| !is_given(name)) {
            let value =
                self.lenient_from(Leniency::Conditions, &call.with(ExprKind::Name(name.clone())));
            given.push(format!("{name}: {}", value.text));
        }
        Ok(given)
    }

    /// `**map`, as an argument for each parameter that is still open.
    fn spread_over(&mut self, open: &[&Slot], map: &Expr) -> Given {
        let map = self.value(map);
        let argument = |param: &&Slot| {
            let fallback = Code::atom(param.fallback.clone().ok_or(NO_SPREAD)?, Kind::Unknown);
            let value = self.call_helper(
                "get_or",
                &[&map, &Code::string(&param.name), &fallback],
                Kind::Unknown,
            );
            Ok(format!("{}: {}", param.name, value.text))
        };
        open.iter().map(argument).collect()
    }

    /// An askama macro sees all its caller's names, and a component of Tera those that it marks.
    fn names_from_caller(&mut self, signature: &Signature) -> Vec<String> {
        let sees_all = self.dialect == Dialect::Askama;
        for name in signature.free.iter().filter(|_| sees_all) {
            if self.lookup(name).is_some_and(|binding| binding.variable().is_some()) {
                self.learn(signature.site, Lesson::FromCaller, name);
            }
        }
        let names = self.lessons.names(signature.site, Lesson::FromCaller);
        // A component in between hands on what its own caller has.
        let between = self
            .frames
            .iter()
            .rfind(|frame| frame.kind == FrameKind::Macro)
            .map(|frame| frame.start);
        for name in names.iter().filter(|_| !sees_all) {
            if let Some(start) = between.filter(|_| self.peek(name).is_none()) {
                self.learn((self.index, start), Lesson::FromCaller, name);
            }
        }
        names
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

    pub(super) fn may_be_macro(&self, value: &Expr) -> bool {
        let holds_one = |part: &Expr| {
            part.as_name().and_then(|name| self.peek(name)).is_some_and(|(_, binding)| {
                binding.variable().is_none_or(|variable| variable.may_be_macro)
            })
        };
        !matches!(value.kind, ExprKind::Call(..)) && value.any(&holds_one)
    }

    pub(super) fn call_block(
        &mut self,
        node: &Node,
        params: &[Parameter],
        call: &Expr,
        body: &[Node],
        out: &mut Vec<Piece>,
    ) {
        let is_blank =
            |node: &Node| matches!(&node.kind, NodeKind::Text(text) if text.trim().is_empty());
        let no_arguments = Arguments::default();
        let (callee, arguments) = if let ExprKind::Call(callee, arguments) = &call.kind {
            (&**callee, arguments)
        } else {
            (call, &no_arguments)
        };
        let target = self.callee(callee);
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
            // askama wants an end after every call, and a component need not print its body.
            target
                if !self.dialect.is_jinja() && (target.is_some() || body.iter().all(is_blank)) =>
            {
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
