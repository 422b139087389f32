//! A place among the tokens of one tag.

use super::MOST_NESTING;
use super::tokens::{Token, TokenKind};
use crate::options::Dialect;
use crate::tree::{Arguments, Expr, ExprKind, Parameter, Pattern, Span};

/// A chain of operators is as deep a tree as it is long, and later passes recurse into it.
const MOST_NODES: usize = 10_000;

/// The error says why a tag cannot be read.
pub type Parsed<T> = Result<T, String>;

#[derive(Clone)]
pub struct Cursor<'c> {
    pub source: &'c str,
    pub dialect: Dialect,
    pub is_in_component: bool,
    tokens: &'c [Token],
    next: usize,
    tag: Span,
    depth: usize,
    nodes: usize,
}

impl<'c> Cursor<'c> {
    pub fn new(source: &'c str, dialect: Dialect, tokens: &'c [Token], tag: Span) -> Self {
        Cursor { source, dialect, is_in_component: false, tokens, next: 0, tag, depth: 0, nodes: 0 }
    }

    pub fn peek(&self, ahead: usize) -> Option<&'c TokenKind> {
        self.tokens.get(self.next + ahead).map(|token| &token.kind)
    }

    /// A word or sign as it is written; nothing for any other token.
    pub fn spelling(&self, ahead: usize) -> &'c str {
        match self.peek(ahead) {
            Some(TokenKind::Word(word)) => word,
            Some(TokenKind::Sign(sign)) => sign,
            _ => "",
        }
    }

    pub fn at(&self, spelling: &str) -> bool {
        self.spelling(0) == spelling
    }

    pub fn at_end(&self) -> bool {
        self.next >= self.tokens.len()
    }

    pub fn advance(&mut self) {
        self.next += 1;
    }

    pub fn eat(&mut self, spelling: &str) -> bool {
        let found = self.at(spelling);
        self.next += usize::from(found);
        found
    }

    pub fn eat_any(&mut self, spellings: &[&'static str]) -> Option<&'static str> {
        spellings.iter().copied().find(|spelling| self.eat(spelling))
    }

    pub fn expect(&mut self, spelling: &str) -> Parsed<()> {
        if self.eat(spelling) { Ok(()) } else { Err(self.expected(&format!("`{spelling}`"))) }
    }

    pub fn expected(&self, what: &str) -> String {
        match self.tokens.get(self.next) {
            Some(token) => format!("expected {what}, found `{}`", &self.source[token.span.clone()]),
            None => format!("expected {what} before the tag ends"),
        }
    }

    pub fn word(&mut self) -> Parsed<String> {
        let Some(TokenKind::Word(word)) = self.peek(0) else { return Err(self.expected("a name")) };
        self.advance();
        Ok(word.clone())
    }

    pub fn finish(&self) -> Parsed<()> {
        if self.at_end() { Ok(()) } else { Err(self.expected("the end of the tag")) }
    }

    /// Where the next token starts.
    pub fn start(&self) -> usize {
        self.tokens.get(self.next).map_or(self.tag.end, |token| token.span.start)
    }

    /// From an offset to the end of the last token taken.
    pub fn since(&self, start: usize) -> Span {
        let last = self.tokens[..self.next.min(self.tokens.len())].last();
        start..last.map_or(start, |token| token.span.end.max(start))
    }

    pub fn node(&mut self, start: usize, kind: ExprKind) -> Parsed<Expr> {
        self.nodes += 1;
        if self.nodes > MOST_NODES {
            return Err(format!("the tag has more than {MOST_NODES} parts"));
        }
        Ok(Expr { span: self.since(start), kind })
    }

    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == MOST_NESTING {
            return Err(format!("the expression is nested more than {MOST_NESTING} deep"));
        }
        self.depth += 1;
        let value = read(self)?;
        self.depth -= 1;
        Ok(value)
    }

    /// All that is left of the tag as one expression, which may be an unreadable one.
    pub fn rest(&mut self, read: impl FnOnce(&mut Self) -> Parsed<Expr>) -> Expr {
        let value = read(self).and_then(|value| self.finish().map(|()| value));
        value.unwrap_or_else(|reason| Expr {
            span: self.tag.clone(),
            kind: ExprKind::Unreadable(reason),
        })
    }

    /// Items with commas between them, and then the closer.
    pub fn separated<T>(
        &mut self,
        closer: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(closer) {
            items.push(item(self)?);
            if !self.eat(",") && !self.at(closer) {
                return Err(self.expected(&format!("`,` or `{closer}`")));
            }
        }
        Ok(items)
    }

    /// Operands joined from the left by operators of one precedence.
    pub fn chain(
        &mut self,
        operators: &[&'static str],
        operand: fn(&mut Self) -> Parsed<Expr>,
    ) -> Parsed<Expr> {
        let start = self.start();
        let mut left = operand(self)?;
        while let Some(operator) = self.eat_any(operators) {
            let right = operand(self)?;
            left = self.node(start, ExprKind::Binary(left.into(), operator, right.into()))?;
        }
        Ok(left)
    }

    pub fn expression(&mut self) -> Parsed<Expr> {
        self.nested(if self.dialect == Dialect::Askama {
            Self::rust_expression
        } else {
            Self::choice
        })
    }

    /// One expression, or a tuple without its parentheses.
    pub fn expressions(&mut self) -> Parsed<Expr> {
        self.bare_tuple(Self::expression)
    }

    pub fn bare_tuple(&mut self, item: fn(&mut Self) -> Parsed<Expr>) -> Parsed<Expr> {
        let start = self.start();
        let first = item(self)?;
        if !self.at(",") {
            return Ok(first);
        }
        let mut items = vec![first];
        while self.eat(",") && !self.at_end() && !self.at(")") {
            items.push(item(self)?);
        }
        self.node(start, ExprKind::Tuple(items))
    }

    /// What follows a `(`: a tuple, or one expression.
    pub fn group(&mut self, start: usize) -> Parsed<Expr> {
        if self.eat(")") {
            return self.node(start, ExprKind::Tuple(Vec::new()));
        }
        let inner = self.expressions()?;
        self.expect(")")?;
        Ok(inner)
    }

    /// The arguments in the parentheses here, if there are any.
    pub fn arguments(&mut self) -> Parsed<Arguments> {
        let mut arguments = Arguments::default();
        if self.eat("(") {
            self.separated(")", |this| {
                if this.dialect.is_jinja() && this.eat("*") {
                    arguments.spread = Some(this.expression()?.into());
                } else if this.dialect.is_jinja() && this.eat("**") {
                    arguments.spread_named = Some(this.expression()?.into());
                } else if this.spelling(1) == "=" {
                    let name = this.word()?;
                    this.advance();
                    arguments.named.push((name, this.expression()?));
                } else {
                    arguments.positional.push(this.expression()?);
                }
                Ok(())
            })?;
        }
        Ok(arguments)
    }

    /// The parameters in the parentheses here, if there are any.
    pub fn parameters(&mut self) -> Parsed<Vec<Parameter>> {
        if !self.eat("(") {
            return Ok(Vec::new());
        }
        self.separated(")", |this| {
            let name = this.word()?;
            if this.eat(":") {
                this.rust_type()?;
            }
            let default = if this.eat("=") { Some(this.expression()?) } else { None };
            Ok(Parameter { name, default, is_implicit: false })
        })
    }

    pub fn pattern(&mut self) -> Parsed<Pattern> {
        if self.dialect == Dialect::Askama { self.rust_pattern() } else { self.targets() }
    }

    /// `|name(arguments)`, after its bar. A filter of an Ansible collection has dots in its name.
    pub fn filter(&mut self, start: usize, subject: Expr) -> Parsed<Expr> {
        let mut name = self.word()?;
        while let Some(joint) = self.eat_any(if self.dialect.is_jinja() { &["."] } else { &["::"] })
        {
            name = format!("{name}{joint}{}", self.word()?);
        }
        let arguments = self.arguments()?;
        self.node(start, ExprKind::Filter(subject.into(), name, arguments))
    }

    pub fn filters(&mut self, start: usize, mut subject: Expr) -> Parsed<Expr> {
        while self.eat("|") {
            subject = self.filter(start, subject)?;
        }
        Ok(subject)
    }
}
