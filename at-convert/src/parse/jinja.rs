//! Jinja's expressions, and Tera's. In Tera 1 a filter takes a whole sum, and in Tera 2 a test does.

use super::cursor::{Cursor, Parsed};
use super::tokens::TokenKind;
use crate::options::Dialect;
use crate::tree::{Arguments, Expr, ExprKind, Pattern};

impl Cursor<'_> {
    pub fn choice(&mut self) -> Parsed<Expr> {
        let start = self.start();
        let mut value = self.disjunction()?;
        while self.eat("if") {
            let test = self.disjunction()?;
            let otherwise = if self.eat("else") { Some(self.expression()?.into()) } else { None };
            value = self.node(start, ExprKind::Choice(test.into(), value.into(), otherwise))?;
        }
        Ok(value)
    }

    pub fn disjunction(&mut self) -> Parsed<Expr> {
        self.chain(&["or"], |this| this.chain(&["and"], Self::negation))
    }

    fn negation(&mut self) -> Parsed<Expr> {
        let start = self.start();
        if !self.eat("not") {
            return self.comparison();
        }
        let operand = self.nested(Self::negation)?;
        self.node(start, ExprKind::Not(operand.into()))
    }

    /// `a < b < c` is `a < b and b < c`.
    fn comparison(&mut self) -> Parsed<Expr> {
        let start = self.start();
        let (mut left, mut whole) = (self.sum()?, None::<Expr>);
        loop {
            if self.dialect == Dialect::Tera2 && self.eat("is") {
                return self.test(start, whole.unwrap_or(left));
            }
            let is_negated = self.spelling(1) == "in" && self.eat("not");
            let Some(operator) = self.eat_any(&["==", "!=", "<=", ">=", "<", ">", "in"]) else {
                return Ok(whole.unwrap_or(left));
            };
            let right = self.sum()?;
            let mut link =
                self.node(start, ExprKind::Binary(left.into(), operator, right.clone().into()))?;
            if is_negated {
                link = self.node(start, ExprKind::Not(link.into()))?;
            }
            whole = Some(whole.map_or(link.clone(), |before| before.joined("and", link)));
            left = right;
        }
    }

    fn sum(&mut self) -> Parsed<Expr> {
        let start = self.start();
        let mut value = self.chain(&["+", "-"], |this| this.chain(&["~"], Self::product))?;
        if self.dialect != Dialect::Tera1 {
            return Ok(value);
        }
        while self.at("|") {
            value = self.filters(start, value)?;
            while let Some(operator) = self.eat_any(&["+", "-", "*", "/", "%"]) {
                let right_start = self.start();
                let right = self.product()?;
                value = value.joined(operator, self.filters(right_start, right)?);
            }
        }
        Ok(value)
    }

    fn product(&mut self) -> Parsed<Expr> {
        self.chain(&["*", "/", "//", "%"], Self::power)
    }

    /// Jinja groups it from the left, and Tera from the right.
    fn power(&mut self) -> Parsed<Expr> {
        if self.dialect != Dialect::Tera2 {
            return self.chain(&["**"], Self::filtered);
        }
        let base = self.filtered()?;
        Ok(if self.eat("**") { base.joined("**", self.nested(Self::power)?) } else { base })
    }

    fn filtered(&mut self) -> Parsed<Expr> {
        let start = self.start();
        let mut value = self.signed()?;
        loop {
            value = if self.dialect != Dialect::Tera1 && self.eat("|") {
                self.filter(start, value)?
            } else if self.dialect != Dialect::Tera2 && self.eat("is") {
                self.test(start, value)?
            } else {
                return Ok(value);
            };
        }
    }

    fn signed(&mut self) -> Parsed<Expr> {
        let start = self.start();
        match self.eat_any(&["-", "+"]) {
            Some("-") => {
                let operand = self.nested(Self::signed)?;
                self.node(start, ExprKind::Negate(operand.into()))
            }
            Some(_) => self.nested(Self::signed),
            None => self.postfix(),
        }
    }

    /// One argument needs no parentheses: `x is divisibleby 3`.
    fn test(&mut self, start: usize, subject: Expr) -> Parsed<Expr> {
        let is_negated = self.eat("not");
        let mut name = self.word()?;
        while self.eat(".") {
            name = format!("{name}.{}", self.word()?);
        }
        let has_bare_argument = match self.peek(0) {
            _ if self.dialect.is_tera() => false,
            Some(TokenKind::Word(word)) => {
                !matches!(&**word, "else" | "or" | "and" | "if" | "is" | "in" | "not")
            }
            Some(TokenKind::Sign(sign)) => matches!(*sign, "[" | "{"),
            next => next.is_some(),
        };
        let arguments = match has_bare_argument {
            true => Arguments { positional: vec![self.postfix()?], ..Arguments::default() },
            false => self.arguments()?,
        };
        let test = self.node(start, ExprKind::Test(subject.into(), name, arguments))?;
        if is_negated { self.node(start, ExprKind::Not(test.into())) } else { Ok(test) }
    }

    fn postfix(&mut self) -> Parsed<Expr> {
        let start = self.start();
        let (mut value, mut is_optional) = (self.primary()?, false);
        loop {
            is_optional |= self.dialect == Dialect::Tera2 && self.eat("?");
            let kind = if self.at("(") {
                ExprKind::Call(value.into(), self.arguments()?)
            } else if self.eat("[") {
                self.subscript(value)?
            } else if !self.eat(".") {
                return if is_optional {
                    self.node(start, ExprKind::Optional(value.into()))
                } else {
                    Ok(value)
                };
            } else if let Some(TokenKind::Number(_)) = self.peek(0) {
                ExprKind::Index(value.into(), self.primary()?.into())
            } else {
                ExprKind::Field(value.into(), self.word()?)
            };
            value = self.node(start, kind)?;
        }
    }

    fn subscript(&mut self, of: Expr) -> Parsed<ExprKind> {
        let (mut bounds, mut colons) = ([None, None, None], 0);
        loop {
            if !self.at(":") && !self.at("]") {
                bounds[colons] = Some(Box::new(self.expression()?));
            }
            if colons == 2 || !self.eat(":") {
                break;
            }
            colons += 1;
        }
        self.expect("]")?;
        match bounds {
            [Some(index), ..] if colons == 0 => Ok(ExprKind::Index(of.into(), index)),
            _ if colons == 0 => Err("expected an index between `[` and `]`".to_owned()),
            _ => Ok(ExprKind::Slice(of.into(), bounds)),
        }
    }

    fn primary(&mut self) -> Parsed<Expr> {
        let (start, missing) = (self.start(), self.expected("a value"));
        let Some(first) = self.peek(0) else { return Err(missing) };
        self.advance();
        let kind = match first {
            TokenKind::Word(word) => match &**word {
                "true" | "True" => ExprKind::Bool(true),
                "false" | "False" => ExprKind::Bool(false),
                "none" | "None" => ExprKind::None,
                "null" if self.dialect == Dialect::Tera2 => ExprKind::None,
                "body" if self.is_in_component => ExprKind::Call(
                    self.node(start, ExprKind::Name("caller".to_owned()))?.into(),
                    Arguments::default(),
                ),
                _ if self.eat("::") => ExprKind::Path(vec![word.clone(), self.word()?]),
                _ => ExprKind::Name(word.clone()),
            },
            TokenKind::Number(digits) => ExprKind::Number(digits.clone()),
            TokenKind::Text(text) => {
                let mut text = text.clone();
                while let Some(TokenKind::Text(more)) = self.peek(0) {
                    text.push_str(more);
                    self.advance();
                }
                ExprKind::Text(text)
            }
            TokenKind::Sign("(") => return self.group(start),
            TokenKind::Sign("<") if self.dialect == Dialect::Tera2 => return self.component_call(),
            TokenKind::Sign("[") if self.dialect == Dialect::Tera2 => return self.tera_list(start),
            TokenKind::Sign("{") if self.dialect == Dialect::Tera2 => return self.tera_map(start),
            TokenKind::Sign("[") => ExprKind::List(self.separated("]", Self::expression)?),
            TokenKind::Sign("{") => ExprKind::Map(self.separated("}", |this| {
                let key = this.expression()?;
                this.expect(":")?;
                Ok((key, this.expression()?))
            })?),
            _ => return Err(missing),
        };
        self.node(start, kind)
    }

    /// `a`, `a, b` or `(a, (b, c))`.
    pub fn targets(&mut self) -> Parsed<Pattern> {
        let (mut parts, mut is_tuple) = (Vec::new(), false);
        loop {
            parts.push(if self.eat("(") {
                let inner = self.nested(Self::targets)?;
                self.expect(")")?;
                inner
            } else {
                Pattern::of(&self.word()?)
            });
            let has_comma = self.eat(",");
            is_tuple |= has_comma;
            if !has_comma || matches!(self.spelling(0), ")" | "in" | "=") {
                break;
            }
        }
        Ok(if is_tuple { tuple_pattern(parts) } else { parts.remove(0) })
    }
}

pub fn tuple_pattern(parts: Vec<Pattern>) -> Pattern {
    let texts: Vec<_> = parts.iter().map(|part| part.text.as_str()).collect();
    let text = format!("({}{})", texts.join(", "), if parts.len() == 1 { "," } else { "" });
    Pattern { text, names: parts.into_iter().flat_map(|part| part.names).collect() }
}
