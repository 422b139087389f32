//! askama's expressions and patterns. `&`, `*` and `?` are dropped here, since At needs none.

use super::cursor::{Cursor, Parsed};
use super::jinja::tuple_pattern;
use super::tokens::TokenKind;
use crate::tree::{Arguments, Expr, ExprKind, Pattern};
use crate::write::quoted;

impl Cursor<'_> {
    pub fn rust_expression(&mut self) -> Parsed<Expr> {
        let start = self.start();
        let from = if self.at("..") || self.at("..=") { None } else { Some(self.rust_logic()?) };
        let Some(operator) = self.eat_any(&["..", "..="]) else {
            return from.ok_or_else(|| self.expected("a value"));
        };
        let is_open = self.at_end() || matches!(self.spelling(0), "]" | ")" | ",");
        let to = if is_open { None } else { Some(self.rust_logic()?) };
        let nothing = self.node(start, ExprKind::None)?;
        let [from, to] = [from, to].map(|bound| Box::new(bound.unwrap_or(nothing.clone())));
        self.node(start, ExprKind::Binary(from, operator, to))
    }

    fn rust_logic(&mut self) -> Parsed<Expr> {
        self.chain(&["||"], |this| this.chain(&["&&"], Self::rust_comparison))
    }

    fn rust_comparison(&mut self) -> Parsed<Expr> {
        let start = self.start();
        if self.eat("let") || (matches!(self.peek(1), Some(TokenKind::Word(_))) && self.eat("set"))
        {
            let pattern = self.rust_pattern()?;
            self.expect("=")?;
            let value = self.nested(Self::rust_comparison)?;
            return self.node(start, ExprKind::Let(pattern, value.into()));
        }
        self.chain(&["==", "!=", "<=", ">=", "<", ">"], |this| {
            this.chain(&["bitor", "xor", "bitand"], |this| {
                this.chain(&["+", "-"], |this| {
                    this.chain(&["~"], |this| this.chain(&["*", "/", "%"], Self::rust_filtered))
                })
            })
        })
    }

    fn rust_filtered(&mut self) -> Parsed<Expr> {
        let start = self.start();
        let value = self.rust_prefixed()?;
        let value = self.filters(start, value)?;
        if self.eat("as") {
            let target = self.word()?;
            return self.node(start, ExprKind::Cast(value.into(), target));
        } else if !self.eat("is") {
            return Ok(value);
        }
        let (is_negated, name) = (self.eat("not"), self.word()?);
        let test = self.node(start, ExprKind::Test(value.into(), name, Arguments::default()))?;
        if is_negated { self.node(start, ExprKind::Not(test.into())) } else { Ok(test) }
    }

    fn rust_prefixed(&mut self) -> Parsed<Expr> {
        let start = self.start();
        let Some(sign) = self.eat_any(&["!", "-", "&", "&&", "*", "**"]) else {
            return self.rust_postfix();
        };
        let operand = self.nested(Self::rust_prefixed)?;
        match sign {
            "!" => self.node(start, ExprKind::Not(operand.into())),
            "-" => self.node(start, ExprKind::Negate(operand.into())),
            _ => Ok(operand),
        }
    }

    pub fn rust_postfix(&mut self) -> Parsed<Expr> {
        let start = self.start();
        let mut value = self.rust_primary()?;
        loop {
            let kind = if self.eat("?") {
                continue;
            } else if self.at("(") {
                ExprKind::Call(value.into(), self.arguments()?)
            } else if self.eat("[") {
                let index = self.expression()?;
                self.expect("]")?;
                ExprKind::Index(value.into(), index.into())
            } else if !self.eat(".") {
                return Ok(value);
            } else if let Some(TokenKind::Number(digits)) = self.peek(0) {
                self.advance();
                ExprKind::Field(value.into(), digits.clone())
            } else {
                ExprKind::Field(value.into(), self.rust_path()?.join("::"))
            };
            value = self.node(start, kind)?;
        }
    }

    fn rust_primary(&mut self) -> Parsed<Expr> {
        let (start, missing) = (self.start(), self.expected("a value"));
        if matches!(self.peek(0), Some(TokenKind::Word(_) | TokenKind::Sign("::"))) {
            return self.rust_named(start);
        }
        let Some(first) = self.peek(0) else { return Err(missing) };
        self.advance();
        let kind = match first {
            TokenKind::Number(digits) => ExprKind::Number(digits.clone()),
            TokenKind::Text(text) => ExprKind::Text(text.clone()),
            TokenKind::Sign("(") => return self.group(start),
            TokenKind::Sign("[") => ExprKind::List(self.separated("]", Self::expression)?),
            TokenKind::Sign("||") => ExprKind::Closure(Vec::new(), self.expression()?.into()),
            TokenKind::Sign("|") => {
                let params = self.separated("|", Self::rust_single_pattern)?;
                ExprKind::Closure(params, self.expression()?.into())
            }
            _ => return Err(missing),
        };
        self.node(start, kind)
    }

    fn rust_named(&mut self, start: usize) -> Parsed<Expr> {
        self.eat("::");
        let path = self.rust_path()?;
        let kind = if self.at("!") && matches!(self.spelling(1), "(" | "[" | "{") {
            self.advance();
            if path == ["format"]
                && let Some(joined) = self.plain_format(start)
            {
                return Ok(joined);
            }
            let mut ahead = self.clone();
            if path == ["vec"]
                && ahead.eat("[")
                && let Ok(items) = ahead.separated("]", Self::expression)
            {
                *self = ahead;
                return self.node(start, ExprKind::List(items));
            }
            let names = self.balanced(&["(", "[", "{"], &[")", "]", "}"])?;
            ExprKind::RustMacro(self.source[self.since(start)].to_owned(), names)
        } else {
            match path.as_slice() {
                [name] if name == "true" || name == "false" => ExprKind::Bool(name == "true"),
                [name] if name == "None" => ExprKind::None,
                [name] => ExprKind::Name(name.clone()),
                _ => ExprKind::Path(path),
            }
        };
        self.node(start, kind)
    }

    /// A `format!` whose fields are all `{}` joins texts, which At can do without Rust.
    fn plain_format(&mut self, start: usize) -> Option<Expr> {
        let mut ahead = self.clone();
        let arguments = ahead.arguments().ok().filter(|arguments| arguments.named.is_empty())?;
        let (format, values) = arguments.positional.split_first()?;
        let joined = format.filled_with(values)?;
        *self = ahead;
        self.node(start, joined.kind).ok()
    }

    /// Generic arguments are a segment of their own.
    fn rust_path(&mut self) -> Parsed<Vec<String>> {
        let mut path = vec![self.word()?];
        while self.eat("::") {
            let start = self.start();
            if self.at("<") {
                self.balanced(&["<"], &[">"])?;
                path.push(self.source[self.since(start)].to_owned());
            } else {
                path.push(self.word()?);
            }
        }
        Ok(path)
    }

    /// Skips the brackets here, and gives the words in them that are no fields.
    fn balanced(&mut self, openers: &[&str], closers: &[&str]) -> Parsed<Vec<String>> {
        let (mut names, mut open, mut after_dot) = (Vec::new(), 0_usize, false);
        loop {
            match self.peek(0) {
                None => return Err(self.expected("a closing bracket")),
                Some(TokenKind::Word(word)) if !after_dot => names.push(word.clone()),
                Some(TokenKind::Sign(sign)) if openers.contains(sign) => open += 1,
                Some(TokenKind::Sign(sign)) if closers.contains(sign) => open -= 1,
                _ => {}
            }
            after_dot = self.at(".");
            self.advance();
            if open == 0 {
                return Ok(names);
            }
        }
    }

    /// Skips a type: At's parameters have none.
    pub fn rust_type(&mut self) -> Parsed<()> {
        while !self.at_end() && !matches!(self.spelling(0), "," | ")" | "=") {
            self.balanced(
                &["<", "(", "["],
                &[">", ")", "]"][..if self.at(">") || self.at("]") { 0 } else { 3 }],
            )?;
        }
        Ok(())
    }

    pub fn rust_pattern(&mut self) -> Parsed<Pattern> {
        let mut pattern = self.rust_single_pattern()?;
        while self.eat("|") || self.eat("or") {
            pattern.text = format!("{} | {}", pattern.text, self.rust_single_pattern()?.text);
        }
        Ok(pattern)
    }

    fn rust_single_pattern(&mut self) -> Parsed<Pattern> {
        let literal = |text: String| Pattern { text, names: Vec::new() };
        while self.eat_any(&["&", "ref", "mut"]).is_some() {}
        let sign = if self.eat("-") { "-" } else { "" };
        let pattern = match self.peek(0) {
            Some(TokenKind::Number(digits)) => literal(format!("{sign}{digits}")),
            Some(TokenKind::Text(text)) => literal(quoted(text)),
            Some(TokenKind::Sign("..")) => literal("..".to_owned()),
            Some(TokenKind::Sign(opener @ ("(" | "["))) => {
                self.advance();
                let closer = if *opener == "(" { ")" } else { "]" };
                let mut parts = self.nested(|this| this.separated(closer, Self::rust_pattern))?;
                if parts.iter().any(|part| part.text == "..") {
                    return Err("At has no `..` in the pattern of a tuple or a slice".to_owned());
                }
                return Ok(if parts.len() == 1 && closer == ")" {
                    parts.remove(0)
                } else {
                    tuple_pattern(parts)
                });
            }
            _ => return self.nested(Self::rust_named_pattern),
        };
        self.advance();
        Ok(pattern)
    }

    fn rust_named_pattern(&mut self) -> Parsed<Pattern> {
        let path = self.rust_path()?.join("::");
        self.eat("with");
        let (parts, opener, closer) = if self.eat("(") {
            (self.separated(")", Self::rust_pattern)?, "(", ")")
        } else if self.eat("{") {
            (self.separated("}", Self::rust_field_pattern)?, " { ", " }")
        } else {
            let is_name = !path.starts_with(char::is_uppercase) && !path.contains(':');
            let binds = is_name && !matches!(&*path, "_" | "true" | "false");
            return Ok(Pattern {
                names: binds.then(|| path.clone()).into_iter().collect(),
                text: path,
            });
        };
        let texts: Vec<_> = parts.iter().map(|part| part.text.as_str()).collect();
        let text = format!("{path}{opener}{}{closer}", texts.join(", "));
        Ok(Pattern { text, names: parts.into_iter().flat_map(|part| part.names).collect() })
    }

    fn rust_field_pattern(&mut self) -> Parsed<Pattern> {
        if self.spelling(1) != ":" {
            return self.rust_single_pattern();
        }
        let field = self.word()?;
        self.advance();
        let inner = self.rust_pattern()?;
        Ok(Pattern { text: format!("{field}: {}", inner.text), ..inner })
    }
}
