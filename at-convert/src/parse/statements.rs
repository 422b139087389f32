//! The `{% tags %}` that the dialects share, and Jinja's and Tera's own.

use super::cursor::{Cursor, Parsed};
use super::tags::Tag;
use super::tokens::TokenKind;
use super::{Failure, Parser};
use crate::options::Dialect;
use crate::tree::{BODY, Body, Expr, ExprKind, For, Import, Macro, Node, NodeKind, Target};

impl<'p> Parser<'p> {
    pub(super) fn statement(&mut self, tag: &'p Tag) -> Result<NodeKind, Failure> {
        if self.dialect == Dialect::Askama
            && let Some(kind) = self.rust_statement(tag)?
        {
            return Ok(kind);
        }
        match tag.keyword() {
            "if" => self.conditional(tag),
            "for" => self.repetition(tag),
            "trans" if self.dialect.is_jinja() => self.message(tag),
            "set" | "let" if tag.tokens.iter().all(|token| token.kind != TokenKind::Sign("=")) => {
                self.set_block(tag)
            }
            "set" | "let" => Ok(self.simple(tag, assignment)),
            "component" if self.dialect == Dialect::Tera2 => self.component(tag),
            "<" if self.dialect == Dialect::Tera2 => self.component_with_body(tag),
            "set_global" => Ok(self.simple(tag, |code| {
                let name = code.word()?;
                code.expect("=")?;
                Ok(NodeKind::SetGlobal(name, code.rest(Cursor::expression)))
            })),
            "macro" => self.with_body(tag, |code, body| {
                let (name, params) = (code.word()?, code.parameters()?);
                Ok(NodeKind::Macro(Macro { name, params, body: std::mem::take(body) }))
            }),
            "call" => self.with_body(tag, |code, body| {
                let (params, call) = (code.parameters()?, code.expression()?);
                Ok(NodeKind::CallBlock(params, call, std::mem::take(body)))
            }),
            "filter" => self.with_body(tag, |code, body| {
                let start = code.start();
                let subject = code.node(start, ExprKind::Name(BODY.to_owned()))?;
                let first = code.filter(start, subject)?;
                Ok(NodeKind::FilterBlock(code.filters(start, first)?, std::mem::take(body)))
            }),
            "block" => self.with_body(tag, |code, body| {
                let name = code.word()?;
                while code.eat_any(&["scoped", "required"]).is_some() {}
                Ok(NodeKind::Block(name, std::mem::take(body)))
            }),
            "with" => self.with_body(tag, |code, body| scope(tag, code, body)),
            "autoescape" => self.with_body(tag, |code, body| {
                let is_on = code.expression()?.truth().ok_or("its setting is not written out")?;
                Ok(NodeKind::Autoescape(is_on, std::mem::take(body)))
            }),
            "generation" if self.dialect == Dialect::Chat => {
                self.with_body(tag, |_, body| Ok(NodeKind::Transparent(std::mem::take(body))))
            }
            "extends" => Ok(NodeKind::Extends(self.cursor(tag).rest(Cursor::expression))),
            "include" => Ok(self.simple(tag, |code| {
                let name = code.expression()?;
                let ignore_missing = code.eat("ignore") && code.eat("missing");
                Ok(NodeKind::Include { name, ignore_missing, with_context: context(code, true)? })
            })),
            "import" | "from" => Ok(self.simple(tag, import)),
            "do" => Ok(NodeKind::Do(self.cursor(tag).rest(Cursor::expressions))),
            "print" => Ok(NodeKind::Print(self.cursor(tag).rest(Cursor::expression))),
            "break" => Ok(self.simple(tag, |_| Ok(NodeKind::Break))),
            "continue" => Ok(self.simple(tag, |_| Ok(NodeKind::Continue))),
            keyword => self.unknown(tag, keyword),
        }
    }

    /// A tag of the application's own, with its body if it has an end.
    fn unknown(&mut self, tag: &'p Tag, keyword: &str) -> Result<NodeKind, Failure> {
        let end = format!("end{keyword}");
        let has_body = self.is_closed_by(keyword, &end);
        let body = if has_body { self.enclosed(tag, &[&end])?.0 } else { Vec::new() };
        let reason = match keyword {
            "" => "the tag has no name".to_owned(),
            _ if keyword.starts_with("end") || keyword.starts_with("el") => {
                format!("this `{keyword}` belongs to no open tag")
            }
            _ => format!("the tag `{keyword}` is not part of the language"),
        };
        Ok(NodeKind::Unreadable(reason, body))
    }

    pub(super) fn simple(
        &self,
        tag: &'p Tag,
        read: impl FnOnce(&mut Cursor<'p>) -> Parsed<NodeKind>,
    ) -> NodeKind {
        let mut code = self.cursor(tag);
        let kind = read(&mut code).and_then(|kind| code.finish().map(|()| kind));
        kind.unwrap_or_else(|reason| NodeKind::Unreadable(reason, Vec::new()))
    }

    /// `read` takes the body last, so that an unreadable tag keeps it.
    pub(super) fn with_body(
        &mut self,
        tag: &'p Tag,
        read: impl FnOnce(&mut Cursor<'p>, &mut Body) -> Parsed<NodeKind>,
    ) -> Result<NodeKind, Failure> {
        let (mut body, _) = self.enclosed(tag, &[&format!("end{}", tag.keyword())])?;
        Ok(match self.simple(tag, |code| read(code, &mut body)) {
            NodeKind::Unreadable(reason, _) => NodeKind::Unreadable(reason, body),
            kind => kind,
        })
    }

    fn conditional(&mut self, opener: &'p Tag) -> Result<NodeKind, Failure> {
        let (mut arms, mut tag) = (Vec::new(), opener);
        loop {
            let mut code = self.cursor(tag);
            if tag.keyword() == "else" && !code.eat("if") {
                return Ok(NodeKind::If(arms, Some(self.enclosed(opener, &["endif"])?.0)));
            }
            let (body, closer) = self.enclosed(opener, &["elif", "else", "endif"])?;
            arms.push((code.rest(Cursor::expressions), body));
            if closer.keyword() == "endif" {
                return Ok(NodeKind::If(arms, None));
            }
            tag = closer;
        }
    }

    fn repetition(&mut self, tag: &'p Tag) -> Result<NodeKind, Failure> {
        let (body, closer) = self.enclosed(tag, &["else", "endfor"])?;
        let has_else = closer.keyword() == "else";
        let otherwise = if has_else { Some(self.enclosed(tag, &["endfor"])?.0) } else { None };
        let mut code = self.cursor(tag);
        let head = (|| {
            let pattern = code.pattern()?;
            code.expect("in")?;
            let is_rust = code.dialect == Dialect::Askama;
            let items =
                if is_rust { code.expression()? } else { code.bare_tuple(Cursor::disjunction)? };
            let filter = if code.eat("if") { Some(code.expression()?) } else { None };
            let recursive = code.eat("recursive");
            code.finish().map(|()| (pattern, items, filter, recursive))
        })();
        Ok(match head {
            Ok((pattern, items, filter, recursive)) => {
                NodeKind::For(Box::new(For { pattern, items, filter, recursive, body, otherwise }))
            }
            Err(reason) => NodeKind::Unreadable(
                reason,
                body.into_iter().chain(otherwise.into_iter().flatten()).collect(),
            ),
        })
    }

    fn set_block(&mut self, tag: &'p Tag) -> Result<NodeKind, Failure> {
        self.with_body(tag, |code, body| {
            let (start, name) = (code.start(), code.word()?);
            let field = code.eat(".").then(|| code.word()).transpose()?;
            let subject = code.node(start, ExprKind::Name(BODY.to_owned()))?;
            let (filters, body) = (code.filters(start, subject)?, std::mem::take(body));
            let Some(field) = field else { return Ok(NodeKind::SetBlock(name, filters, body)) };
            // The text gets a name, and then goes to the namespace.
            let own = format!("{name}_{field}_text");
            let text = filters.with(ExprKind::Name(own.clone()));
            let step = |span, kind| Node { span, edges: Default::default(), kind };
            Ok(NodeKind::Transparent(vec![
                step(tag.span.clone(), NodeKind::SetBlock(own, filters, body)),
                step(text.span.clone(), NodeKind::Set(Target::Field(name, field), text)),
            ]))
        })
    }
}

fn assignment(code: &mut Cursor<'_>) -> Parsed<NodeKind> {
    let target = if code.spelling(1) == "." {
        let namespace = code.word()?;
        code.advance();
        Target::Field(namespace, code.word()?)
    } else {
        Target::Pattern(code.pattern()?)
    };
    code.expect("=")?;
    let value = code.rest(Cursor::expressions);
    while !code.at_end() {
        code.advance();
    }
    Ok(NodeKind::Set(target, value))
}

/// A `with` is a scope that starts with assignments, whose values do not see each other.
fn scope(tag: &Tag, code: &mut Cursor<'_>, body: &mut Body) -> Parsed<NodeKind> {
    let (mut patterns, mut values) = (Vec::new(), Vec::<Expr>::new());
    while !code.at_end() {
        patterns.push(code.targets()?);
        code.expect("=")?;
        values.push(code.expression()?);
        code.eat(",");
    }
    let sees_earlier = values.iter().enumerate().any(|(index, value)| {
        patterns[..index].iter().flat_map(|pattern| &pattern.names).any(|name| value.mentions(name))
    });
    if sees_earlier {
        patterns = vec![super::jinja::tuple_pattern(patterns)];
        values = vec![Expr { span: tag.span.clone(), kind: ExprKind::Tuple(values) }];
    }
    let assignments = patterns.into_iter().zip(values).map(|(pattern, value)| Node {
        span: value.span.clone(),
        edges: Default::default(),
        kind: NodeKind::Set(Target::Pattern(pattern), value),
    });
    Ok(NodeKind::Scope(assignments.chain(std::mem::take(body)).collect()))
}

fn import(code: &mut Cursor<'_>) -> Parsed<NodeKind> {
    // In Rust, `as` would be a cast.
    let name =
        if code.dialect == Dialect::Askama { code.rust_postfix()? } else { code.expression()? };
    let (mut alias, mut members) = (None, Vec::new());
    if code.eat("as") {
        alias = Some(code.word()?);
    } else {
        code.expect("import")?;
        while !code.at_end() && code.spelling(1) != "context" {
            let member = code.word()?;
            let as_name = if code.eat("as") { code.word()? } else { member.clone() };
            members.push((member, as_name));
            code.eat(",");
        }
    }
    Ok(NodeKind::Import(Import { name, alias, members, with_context: context(code, false)? }))
}

fn context(code: &mut Cursor<'_>, usual: bool) -> Parsed<bool> {
    match code.eat_any(&["with", "without"]) {
        Some(word) => code.expect("context").map(|()| word == "with"),
        None => Ok(usual),
    }
}
