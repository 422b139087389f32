//! Printing: text, and values, whose literal parts become text too.

use at_core::escape::PlaceKind;

use super::Translator;
use super::code::{Code, Level};
use super::format::as_concatenation;
use super::scope::FrameKind;
use crate::facts::{Kind, Lesson};
use crate::tree::{BODY, Edges, Expr, ExprKind, Node, NodeKind};
use crate::write::{Arm, Form, Piece, Role, Shape, is_name, push_text, shape_of};

/// What HTML escapes.
pub const SPECIAL: [char; 5] = ['<', '>', '&', '"', '\''];

impl Translator<'_> {
    pub(super) fn text(&mut self, text: &str, out: &mut Vec<Piece>) {
        for line in text.split_inclusive('\n') {
            self.page.place = self.page.place.after_text(line);
            self.frozen_lines +=
                usize::from(line.ends_with('\n') && self.page.place.keeps_whitespace());
        }
        push_text(out, text);
    }

    /// Whether text prints the same as data as it does written out.
    pub(super) fn is_plain(&self, text: &str) -> bool {
        !(text.contains('\r') || (self.page.autoescapes && text.contains(SPECIAL)))
    }

    pub(super) fn print(&mut self, node: &Node, value: &Expr, out: &mut Vec<Piece>) {
        if self.mutation(node, value, None, out) {
            return;
        }
        let part = |value: &Expr| Node {
            span: value.span.clone(),
            edges: Edges::default(),
            kind: NodeKind::Print(value.clone()),
        };
        let is_markup = self.page.escaping.is_markup();
        match &value.kind {
            ExprKind::Text(text) if self.is_plain(text) => self.text(text, out),
            ExprKind::Binary(left, operator, right)
                if *operator == "~" || (*operator == "+" && self.is_text(value)) =>
            {
                self.nodes(&[part(left), part(right)], out);
            }
            ExprKind::Choice(test, then, otherwise) => {
                let otherwise = otherwise
                    .as_deref()
                    .filter(|otherwise| otherwise.as_text() != Some(""))
                    .map(|otherwise| [part(otherwise)]);
                self.conditional(
                    node,
                    &[((**test).clone(), vec![part(then)])],
                    otherwise.as_ref().map(|body| &body[..]),
                    out,
                );
            }
            ExprKind::Filter(subject, name, _)
                if name == "safe"
                    && let Some(text) = subject.as_text().filter(|text| !text.contains('\r')) =>
            {
                self.text(text, out)
            }
            ExprKind::Filter(subject, name, _) if name == "safe" && !is_markup => {
                self.print(node, subject, out)
            }
            ExprKind::Filter(subject, name, _)
                if name == "safe" && self.is_escaped_by_place(subject) =>
            {
                self.print_escaped(node, subject, out)
            }
            ExprKind::Filter(subject, name, arguments)
                if matches!(&**name, "e" | "escape" | "escape_html")
                    && is_markup
                    && arguments
                        .positional
                        .iter()
                        .all(|escaper| escaper.as_text() == Some("html")) =>
            {
                self.print_escaped(node, subject, out);
            }
            _ if self.dialect.is_jinja()
                && let Some(joined) = as_concatenation(value) =>
            {
                self.print(node, &joined, out)
            }
            _ if self.message_call(node, value, out) => {}
            _ => {
                let call = if let ExprKind::Call(callee, arguments) = &value.kind {
                    self.template_call(value, callee, arguments)
                } else {
                    None
                };
                let code = call.map_or_else(|| self.operand(value), |(call, _)| call);
                self.print_code(node, value, code, out);
            }
        }
    }

    fn print_escaped(&mut self, node: &Node, value: &Expr, out: &mut Vec<Piece>) {
        let outer = std::mem::replace(&mut self.page.autoescapes, true);
        self.print(node, value, out);
        self.page.autoescapes = outer;
    }

    /// Whether At's escaping for this place gives what the source made with a filter and `safe`.
    fn is_escaped_by_place(&self, value: &Expr) -> bool {
        let ExprKind::Filter(_, name, _) = &value.kind else { return false };
        match &**name {
            "tojson" | "json" | "json_encode" | "to_json" => {
                self.page.place.kind() == PlaceKind::Script
            }
            "e" | "escape" | "escape_html" | "xmlattr" => true,
            _ => false,
        }
    }

    /// Whether a sum is surely one of texts.
    fn is_text(&mut self, value: &Expr) -> bool {
        match &value.kind {
            ExprKind::Binary(left, "+", right) => {
                self.dialect.is_jinja() && (self.is_text(right) || self.is_text(left))
            }
            _ => self.value(value).kind == Kind::Text,
        }
    }

    fn print_code(&mut self, node: &Node, value: &Expr, mut code: Code, out: &mut Vec<Piece>) {
        let (origin, mut place) = (value.span.start, self.page.place);
        let is_harmless = code.kind.is_number() || code.kind == Kind::Bool;
        if self.page.escaping.is_markup() {
            let is_refused = self.lessons.has((self.index, origin), Lesson::Refused, "")
                || (!code.is_markup && place.for_data().is_err());
            let was_unescaped = !self.page.autoescapes && !code.is_markup && !is_harmless;
            if was_unescaped || (is_refused && (is_harmless || code.text.starts_with("error("))) {
                code = code.raw();
            } else if is_refused {
                let hint = "the result escapes it as HTML text, as the source did, which is not \
                    safe here; see `Places that refuse data` in the manual";
                self.kept_raw(&value.span, "At refuses data at this place in a page", hint);
                code = code.escaped().raw();
            } else {
                self.result.prints.insert(origin);
            }
            place = if code.is_markup {
                place.after_raw()
            } else {
                place.for_data().map_or(place, |(_, after)| after)
            };
        }
        let role = Role::Value { shape: code.shape, takes_line: code.takes_line };
        out.push(Piece::Form(Form {
            origin,
            ..self.form(Some(node), role, Vec::new(), code.text)
        }));
        self.page.place = place;
    }

    pub(super) fn filter_block(
        &mut self,
        node: &Node,
        filters: &Expr,
        body: &[Node],
        out: &mut Vec<Piece>,
    ) {
        let body = self.within(FrameKind::Scope, node.span.start, |this| this.body(body));
        let code = self.value(filters);
        let Some((before, after)) = self.around_body(&code, &body) else {
            return self.unreadable_text(node, body, out);
        };
        let only_name = after
            .strip_prefix('.')
            .and_then(|call| call.strip_suffix("()"))
            .filter(|name| before.is_empty() && is_name(name));
        let is_call = code.level == Level::Postfix
            && before.ends_with('(')
            && after.ends_with(')')
            && !before.starts_with(['(', '['])
            && !before.contains("::");
        let (head, tail) = match only_name {
            Some(name) => (name.to_owned(), String::new()),
            None if is_call => (format!("{before}@"), after),
            None => (format!("({before}@"), format!("{after})")),
        };
        let role = Role::Call(Shape { is_filled: false, ..shape_of(&body) });
        out.push(Piece::Form(self.form(Some(node), role, vec![Arm::new(head, body)], tail)));
    }

    /// The code before and after the body that a block's filters take.
    pub(super) fn around_body(&self, code: &Code, body: &[Piece]) -> Option<(String, String)> {
        let (before, after) =
            code.text.split_once(BODY).filter(|(_, after)| !after.contains(BODY))?;
        let is_application = self
            .result
            .commands
            .iter()
            .any(|command| code.text.contains(&format!("{}(", command.name)));
        let loses_markup = self.page.escaping.is_markup()
            && code.kind == Kind::Text
            && !code.is_markup
            && !is_application
            && has_markup(body);
        // A builtin's result is data, so the body's own data is escaped first and the whole is trusted.
        Some(match loses_markup {
            true => (format!("raw({before}escape_html("), format!("){after})")),
            false => (before.to_owned(), after.to_owned()),
        })
    }

    /// A block whose filters fail, and after it the body, which is already translated.
    pub(super) fn unreadable_text(&mut self, node: &Node, body: Vec<Piece>, out: &mut Vec<Piece>) {
        self.unreadable(node, "the filter cannot take the block's text", &[], out);
        out.push(Piece::Form(self.form(
            Some(node),
            Role::choice(true),
            vec![Arm::new("", body)],
            String::new(),
        )));
    }
}

/// Whether escaping the text would change it.
fn has_markup(pieces: &[Piece]) -> bool {
    pieces.iter().any(|piece| match piece {
        Piece::Text(text) => text.contains(SPECIAL),
        Piece::Form(form) => {
            matches!(form.role, Role::Call(_) | Role::Lines | Role::Value { takes_line: true, .. })
                || form.arms.iter().any(|arm| has_markup(&arm.body.0))
        }
    })
}
