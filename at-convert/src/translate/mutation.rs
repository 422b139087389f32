//! Python's methods that change a list or a map.
//!
//! At's values are never shared, so a change is converted only where no other name would see it.

use super::assign::variable_for;
use super::code::{Code, Level};
use super::{Translator, WHOLE_FILE};
use crate::facts::{Kind, Lesson, Variable};
use crate::project::has_word;
use crate::tree::{Arguments, Expr, ExprKind, Node, NodeKind, Target};
use crate::write::Piece;

pub const MUTATORS: [&str; 9] =
    ["append", "extend", "insert", "update", "pop", "setdefault", "remove", "clear", "__setitem__"];

pub fn is_mutation(expr: &Expr) -> bool {
    expr.as_method().is_some_and(|(_, name, _)| MUTATORS.contains(&name))
}

/// What follows the target in `@set`, and the method's own result.
struct Change {
    assignment: String,
    result: Option<Code>,
}

impl Translator<'_> {
    /// `do`.
    pub(super) fn evaluate(&mut self, node: &Node, value: &Expr, out: &mut Vec<Piece>) {
        if !self.mutation(node, value, Some("_"), out) {
            let code = self.value(value);
            out.push(self.silent(Some(node), format!("let(_ = {})", code.text)));
        }
    }

    /// Translates `value` if it is such a call. Its result is bound to `name`; with none it is
    /// printed or tested.
    pub(super) fn mutation(
        &mut self,
        node: &Node,
        value: &Expr,
        name: Option<&str>,
        out: &mut Vec<Piece>,
    ) -> bool {
        let call = match &value.kind {
            ExprKind::Binary(call, "or", nothing) if nothing.as_text() == Some("") => call,
            ExprKind::Filter(call, ..)
                if self.plain_default(value).is_some_and(|(fallback, _)| {
                    fallback.is_none_or(|text| text.as_text() == Some(""))
                }) =>
            {
                call
            }
            _ => value,
        };
        let Some((target, method, arguments)) = call
            .as_method()
            .filter(|(target, ..)| self.dialect.is_jinja() && target.root().is_some())
        else {
            return false;
        };
        let is_sorting = matches!(method, "sort" | "reverse") && arguments.is_empty();
        if !(MUTATORS.contains(&method) || is_sorting)
            || (name.is_none() && matches!(method, "pop" | "setdefault"))
        {
            return false;
        }
        let current = self.value(target);
        let Some(change) = self.change(&current, method, arguments) else { return false };
        if let Some(name) =
            name.filter(|name| *name != "_" && self.tree.iter().any(|node| node.mentions(name)))
        {
            let result = change.result.unwrap_or_else(Code::none);
            let head = self.assignment(node, name, variable_for(&result));
            out.push(self.silent(Some(node), format!("{head} = {})", result.text)));
        }
        let parts: Vec<_> = arguments.all().map(|argument| self.operand(argument)).collect();
        match self.assignable(
            target,
            value.span.end,
            &Code { kind: current.kind, ..Code::none() }.made_of(&parts),
        ) {
            Ok(place) => {
                out.push(self.silent(Some(node), format!("set({place}{})", change.assignment)))
            }
            Err(reason) => self.unreadable(node, reason, &[], out),
        }
        if !matches!(method, "extend" | "pop" | "remove") {
            self.note_sharing(target, method, arguments);
        }
        true
    }

    fn change(&mut self, current: &Code, method: &str, arguments: &Arguments) -> Option<Change> {
        let given: Vec<_> =
            arguments.positional.iter().map(|argument| self.operand(argument)).collect();
        let whole = current.at(Level::Postfix);
        let (assignment, result) = match (method, given.as_slice()) {
            _ if arguments.spread.is_some()
                || (method != "update" && arguments.all().count() > given.len()) =>
            {
                return None;
            }
            ("append", [item]) => (format!(" ++= [{}]", item.text), None),
            ("extend", [items]) if items.kind == Kind::List => {
                (format!(" ++= {}", items.text), None)
            }
            ("extend", [items]) => {
                (format!(" ++= {}", self.call_helper("iterate", &[items], Kind::List).text), None)
            }
            ("insert", [at, item]) if at.text == "0" => {
                (format!(" = [{}] ++ {whole}", item.text), None)
            }
            ("insert", [at, item]) => (
                format!(
                    " = {whole}[..{0}] ++ [{1}] ++ {whole}[{0}..]",
                    at.at(Level::Sum),
                    item.text
                ),
                None,
            ),
            ("update", [_])
                if arguments.all().count() == 1
                    && let ExprKind::Map(entries) = &arguments.positional[0].kind
                    && let [(key, value)] = entries.as_slice() =>
            {
                (format!("[{}] = {}", self.value(key).text, self.operand(value).text), None)
            }
            ("update", [] | [_]) => {
                let named = Some(self.named_map(arguments)).filter(|named| named.text != "{}");
                let merges: String = given
                    .iter()
                    .chain(&named)
                    .map(|other| format!(".merge({})", other.text))
                    .collect();
                (format!(" = {whole}{merges}"), None)
            }
            ("__setitem__", [key, value]) => (format!("[{}] = {}", key.text, value.text), None),
            ("setdefault", [key, value]) => {
                let kept = self.call_helper("get_or", &[current, key, value], Kind::Unknown);
                (format!("[{}] = {}", key.text, kept.text), Some(kept))
            }
            ("pop", []) => (
                format!(" = {whole}[..-1]"),
                Some(Code::atom(format!("{whole}[-1]"), Kind::Unknown)),
            ),
            ("pop", [key, fallback @ ..]) if fallback.len() < 2 => {
                let result = match fallback {
                    [fallback] => {
                        self.call_helper("get_or", &[current, key, fallback], Kind::Unknown)
                    }
                    _ => Code::atom(format!("{whole}[{}]", key.text), Kind::Unknown),
                };
                (
                    format!(
                        " = {}",
                        self.call_helper("without", &[current, key], Kind::Unknown).text
                    ),
                    Some(result),
                )
            }
            ("remove", [item]) => {
                let position = self.call_helper("index_of", &[current, item], Kind::Count);
                (
                    format!(
                        " = {}",
                        self.call_helper("without", &[current, &position], Kind::List).text
                    ),
                    None,
                )
            }
            ("clear", []) => (format!(" = if kind({whole}) == \"map\": {{}} else: [] end"), None),
            ("sort" | "reverse", []) => (format!(" = {whole}.{method}()"), None),
            _ => return None,
        };
        Some(Change { assignment, result })
    }

    /// Makes `name` another spelling of the variable that `value` names, if the list or map in that is
    /// changed later, and neither name is bound again.
    pub(super) fn bind_alias(&mut self, node: &Node, name: &str, value: &Expr) -> bool {
        let Some(other) = value.as_name().filter(|other| self.dialect.is_jinja() && *other != name)
        else {
            return false;
        };
        let is_either = |own: &str| own == name || own == other;
        let is_change = |part: &Expr| {
            part.span.start > node.span.end
                && is_mutation(part)
                && part.as_method().and_then(|(target, ..)| target.root()).is_some_and(is_either)
        };
        let rebinds = |later: &Node| {
            later.span.start > node.span.start
                && matches!(&later.kind, NodeKind::Set(Target::Pattern(pattern), _)
                    if pattern.names.iter().any(|own| is_either(own)))
        };
        let Some(top) = self.tree.iter().rposition(|top| top.span.start <= node.span.start) else {
            return false;
        };
        let region = if matches!(self.tree[top].kind, NodeKind::Macro(_)) {
            &self.tree[top..=top]
        } else {
            &self.tree[top..]
        };
        if !region.iter().any(|top| top.has_expr(&is_change))
            || region.iter().any(|top| top.find(&rebinds).is_some())
        {
            return false;
        }
        match self.lookup(other) {
            Some(binding) if binding.variable().is_some() => self.bind_as(name, binding),
            Some(_) => return false,
            None => self.learn((self.index, WHOLE_FILE), Lesson::NeededInside, other),
        }
        true
    }

    /// The lists and maps that were put into the target are now seen through it too.
    fn note_sharing(&mut self, target: &Expr, method: &str, arguments: &Arguments) {
        for argument in arguments.all() {
            let parts = match &argument.kind {
                ExprKind::Map(_) | ExprKind::List(_) => argument.children(),
                _ if method == "update" => Vec::new(),
                _ => vec![argument],
            };
            for name in parts.into_iter().filter_map(Expr::as_name) {
                if let Some(variable) = self.variable_mut(name) {
                    variable.shared_with = target.root().map(String::from);
                }
            }
        }
    }

    /// How `@set` names a target that gets this value at an offset of the source.
    pub(super) fn assignable(
        &mut self,
        target: &Expr,
        at: usize,
        value: &Code,
    ) -> Result<String, &'static str> {
        let name = target.root().ok_or("only a variable or a part of one can be assigned to")?;
        let Some(binding) = self.lookup(name) else {
            self.learn((self.index, WHOLE_FILE), Lesson::NeededInside, name);
            return Err("the data cannot be changed");
        };
        let variable = binding
            .variable()
            .filter(|_| !binding.written.contains('.'))
            .ok_or("a value of another file cannot be changed")?;
        if self.frames[0].get(name).is_some()
            && (binding.site.0 != self.index || binding.site.1 == WHOLE_FILE)
        {
            return Err(
                "the value is that of a file which includes this one, and only that file can change it",
            );
        }
        // An alias is changed under the name that it stands for.
        let name = if self.peek(&binding.written).is_some() { &binding.written } else { name };
        let is_seen =
            variable.shared_with.as_ref().is_some_and(|other| has_word(&self.source[at..], other));
        if self.dialect.is_jinja()
            && (is_seen
                || (variable.is_parameter && self.lessons.has(binding.site, Lesson::Shared, name)))
        {
            return Err(
                "Python would change this value under its other name too, and At never shares one",
            );
        }
        if !variable.is_mutable {
            self.make_mutable(name, &binding);
        }
        let whole = if target.as_name().is_some() {
            variable_for(value)
        } else {
            Variable { shape: value.shape, ..variable.clone() }
        };
        self.note_change(binding.site, name, &whole);
        Ok(self.value(target).text)
    }
}
