//! `trans` and the `gettext` functions, as `@tr`.

use super::Translator;
use super::code::Code;
use crate::facts::Kind;
use crate::options::Dialect;
use crate::tree::{Arguments, Edges, Expr, ExprKind, Message, MessagePart, Node};
use crate::write::{self, Arm, Form, Piece, Role, Shape, is_name, push_text, quoted, shape_of};

impl Translator<'_> {
    pub(super) fn message_block(&mut self, node: &Node, message: &Message, out: &mut Vec<Piece>) {
        let form = self.message_form(Some(node), message, false);
        out.push(Piece::Form(form));
    }

    /// Prints `value` if it is a call of `gettext` or its kin.
    pub(super) fn message_call(&mut self, node: &Node, value: &Expr, out: &mut Vec<Piece>) -> bool {
        let message = match &value.kind {
            ExprKind::Filter(format, name, arguments) if name == "format" => {
                self.message_of(format, Some(arguments))
            }
            _ => self.message_of(value, None),
        };
        message.map(|message| self.message_block(node, &message, out)).is_some()
    }

    pub(super) fn gettext(&mut self, call: &Expr) -> Option<Code> {
        let message = self.message_of(call, None)?;
        Some(self.message_code(&message))
    }

    pub(super) fn is_message(&self, expr: &Expr) -> bool {
        self.message_of(expr, None).is_some()
    }

    /// `_("Hello, %(name)s")|format(name=x)`, and the same with `%` and a map.
    pub(super) fn formatted_message(
        &mut self,
        format: &Expr,
        arguments: &Arguments,
    ) -> Option<Code> {
        let mut arguments = arguments.clone();
        if let [Expr { kind: ExprKind::Map(entries), .. }] = arguments.positional.as_slice() {
            let named =
                entries.iter().map(|(key, value)| Some((key.as_text()?.to_owned(), value.clone())));
            arguments = Arguments { named: named.collect::<Option<_>>()?, ..Arguments::default() };
        }
        let message = self.message_of(format, Some(&arguments))?;
        Some(self.message_code(&message))
    }

    fn message_code(&mut self, message: &Message) -> Code {
        let form = self.message_form(None, message, true);
        let shape = form.shape();
        Code::template_text(format!("@{}", write::in_code(form, self.style())), shape)
    }

    /// The message of a call whose texts are written out. `later` are values that are put in afterwards.
    fn message_of(&self, call: &Expr, later: Option<&Arguments>) -> Option<Message> {
        let ExprKind::Call(callee, arguments) = &call.kind else { return None };
        let name = callee
            .as_name()
            .filter(|name| self.dialect == Dialect::Jinja && self.peek(name).is_none())?;
        let (context, texts, count) = match (name, arguments.positional.as_slice()) {
            _ if arguments.has_spread()
                || later.is_some_and(|later| later.all().count() > later.named.len()) =>
            {
                return None;
            }
            ("_" | "gettext", [text]) => (None, vec![text], None),
            ("pgettext", [context, text]) => (Some(context), vec![text], None),
            ("ngettext", [one, many, count]) => (None, vec![one, many], Some(count)),
            ("npgettext", [context, one, many, count]) => {
                (Some(context), vec![one, many], Some(count))
            }
            _ => return None,
        };
        let mut values: Vec<_> = arguments
            .named
            .iter()
            .chain(later.iter().flat_map(|later| &later.named))
            .cloned()
            .collect();
        if let Some(count) = count {
            let name = if values.iter().any(|(name, _)| name == "num") { "count" } else { "num" };
            values.retain(|(given, _)| given != name);
            values.insert(0, (name.to_owned(), count.clone()));
        }
        Some(Message {
            context: context.map_or(Some(None), |context| {
                context.as_text().map(|text| Some(text.to_owned()))
            })?,
            count: count.and(values.first()).map(|(name, _)| name.clone()),
            forms: texts
                .into_iter()
                .map(|text| Some(parts(text.as_text()?, &values)))
                .collect::<Option<_>>()?,
            values,
        })
    }

    fn message_form(&mut self, node: Option<&Node>, message: &Message, is_in_code: bool) -> Form {
        let mut given: Vec<_> =
            message.context.iter().map(|context| format!("context: {}", quoted(context))).collect();
        let is_used = |name: &str| {
            message
                .forms
                .iter()
                .flatten()
                .any(|part| matches!(part, MessagePart::Name(used) if used == name))
        };
        for (name, value) in &message.values {
            let counts = message.count.as_ref() == Some(name);
            let code = if counts { self.value(value) } else { self.placeholder(value) };
            given.extend(counts.then(|| format!("count: {}", code.text)));
            if is_used(name) && code.text != *name && !(counts && name == "count") {
                given.push(format!("{name}: {}", code.text));
            }
        }
        let data = |this: &Self, text: String| {
            Piece::Form(Form {
                edges: Edges::default(),
                ..this.form(
                    node,
                    Role::Value { shape: Shape::default(), takes_line: false },
                    Vec::new(),
                    text,
                )
            })
        };
        let mut head =
            if given.is_empty() { "tr".to_owned() } else { format!("tr({})", given.join(", ")) };
        let (mut arms, mut shapes, start) = (Vec::new(), Vec::new(), self.page.place);
        for parts in &message.forms {
            let mut body = Vec::new();
            self.page.place = start;
            for part in parts {
                match part {
                    MessagePart::Name(name) => body.push(data(self, name.clone())),
                    MessagePart::Text(text) if is_in_code => {
                        for (index, line) in text.split('\n').enumerate() {
                            body.extend((index > 0).then(|| data(self, quoted("\n"))));
                            push_text(&mut body, line);
                        }
                    }
                    MessagePart::Text(text) => self.text(text, &mut body),
                }
            }
            shapes.push(shape_of(&body));
            arms.push(Arm::new(std::mem::take(&mut head), body));
        }
        self.form(
            node,
            Role::Call(shapes.into_iter().reduce(Shape::or).unwrap_or_default()),
            arms,
            String::new(),
        )
    }

    /// A message escapes its values, so `escape` is needless there.
    fn placeholder(&mut self, value: &Expr) -> Code {
        let is_markup = self.page.escaping.is_markup();
        match &value.kind {
            ExprKind::Filter(subject, name, _)
                if matches!(&**name, "e" | "escape") && is_markup =>
            {
                self.operand(subject)
            }
            _ => match self.operand(value) {
                code if is_markup
                    && !self.page.autoescapes
                    && !code.is_markup
                    && code.kind != Kind::Count =>
                {
                    code.raw()
                }
                code => code,
            },
        }
    }
}

/// Text with `%(name)s` for the names that have values. Any other is for a later `format` to fill.
fn parts(mut text: &str, values: &[(String, Expr)]) -> Vec<MessagePart> {
    let placeholder = |after: &str| {
        let (name, rest) = after.strip_prefix('(')?.split_once(')')?;
        (is_name(name)
            && rest.starts_with(['s', 'd'])
            && values.iter().any(|(given, _)| given == name))
        .then(|| name.to_owned())
    };
    let is_complete =
        text.replace("%%", "").split('%').skip(1).all(|after| placeholder(after).is_some());
    let (mut parts, mut plain) = (Vec::new(), String::new());
    while let Some((before, after)) = text.split_once('%').filter(|_| is_complete) {
        plain.push_str(before);
        text = match placeholder(after) {
            Some(name) => {
                parts.push(MessagePart::Text(std::mem::take(&mut plain)));
                let rest = &after[name.len() + 3..];
                parts.push(MessagePart::Name(name));
                rest
            }
            None => {
                plain.push('%');
                after.strip_prefix('%').unwrap_or(after)
            }
        };
    }
    parts.push(MessagePart::Text(plain + text));
    parts
}
