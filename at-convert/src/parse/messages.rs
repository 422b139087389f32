//! Jinja's `trans` block.

use super::cursor::{Cursor, Parsed};
use super::tags::Tag;
use super::tokens::TokenKind;
use super::{Failure, Parser};
use crate::tree::{Body, ExprKind, Message, MessagePart, NodeKind};

impl<'p> Parser<'p> {
    pub(super) fn message(&mut self, tag: &'p Tag) -> Result<NodeKind, Failure> {
        let (singular, closer) = self.enclosed(tag, &["pluralize", "endtrans"])?;
        let (mut bodies, mut count) = (vec![singular], None);
        if closer.keyword() == "pluralize" {
            count = self.cursor(closer).word().ok();
            bodies.push(self.enclosed(tag, &["endtrans"])?.0);
        }
        Ok(match read_message(&mut self.cursor(tag), &bodies, count) {
            Ok(message) => NodeKind::Message(Box::new(message)),
            Err(reason) => NodeKind::Unreadable(reason, bodies.concat()),
        })
    }
}

fn read_message(code: &mut Cursor<'_>, bodies: &[Body], count: Option<String>) -> Parsed<Message> {
    let (mut message, mut is_trimmed) = (Message::default(), false);
    if let Some(TokenKind::Text(context)) = code.peek(0) {
        message.context = Some(context.clone());
        code.advance();
    }
    while !code.at_end() && !code.eat(":") {
        let (start, name) = (code.start(), code.word()?);
        if code.eat("=") {
            message.values.push((name, code.expression()?));
        } else if name == "trimmed" || name == "notrimmed" {
            is_trimmed = name == "trimmed";
        } else {
            message.values.push((name.clone(), code.node(start, ExprKind::Name(name))?));
        }
        code.eat(",");
    }
    for body in bodies {
        let mut parts = Vec::new();
        for node in body {
            match (&node.kind, parts.last_mut()) {
                (NodeKind::Text(text), Some(MessagePart::Text(before))) => before.push_str(text),
                (NodeKind::Text(text), _) => parts.push(MessagePart::Text(text.clone())),
                (NodeKind::Comment(_), _) => {}
                (NodeKind::Print(value), _) if let Some(name) = value.as_name() => {
                    if message.values.iter().all(|(given, _)| given != name) {
                        message.values.push((name.to_owned(), value.clone()));
                    }
                    parts.push(MessagePart::Name(name.to_owned()));
                }
                _ => return Err("a message holds only text and names".to_owned()),
            }
        }
        if is_trimmed {
            trim(&mut parts);
        }
        message.forms.push(parts);
    }
    if bodies.len() > 1 {
        let first = message.values.first().map(|(name, _)| name.clone());
        message.count = Some(count.or(first).ok_or("`pluralize` has nothing to count")?);
    }
    Ok(message)
}

/// Drops the whitespace at both ends, and makes one space of any that holds a line break.
fn trim(parts: &mut [MessagePart]) {
    let last = parts.len().saturating_sub(1);
    for (index, part) in parts.iter_mut().enumerate() {
        let MessagePart::Text(text) = part else { continue };
        let mut rest = if index == 0 { text.trim_start() } else { text.as_str() };
        rest = if index == last { rest.trim_end() } else { rest };
        let mut joined = String::new();
        while let Some((line, after)) = rest.split_once('\n') {
            joined.extend([line.trim_end(), " "]);
            rest = after.trim_start();
        }
        *text = joined + rest;
    }
}
