//! What Tera 2 added: components, spreads and comprehensions. And how to tell it from Tera 1.

use super::cursor::{Cursor, Parsed};
use super::tags::{Tag, TagKind, scan};
use super::tokens::TokenKind;
use super::{Failure, Parser};
use crate::options::{Dialect, Options};
use crate::tree::{
    Arguments, COMPONENT, Edges, Expr, ExprKind, Macro, Node, NodeKind, Parameter, Pattern, Target,
};

/// Whether a source has something that only Tera 2 reads.
pub fn needs_tera2(source: &str) -> bool {
    let is_new = |tag: &Tag| {
        let code = Cursor::new(source, Dialect::Tera2, &tag.tokens, tag.span.clone());
        let words: Vec<_> = (0..tag.tokens.len())
            .map(|ahead| code.spelling(ahead))
            .filter(|word| *word != "not")
            .collect();
        let keyword = usize::from(matches!(tag.kind, TagKind::Statement));
        let has_sign = words
            .iter()
            .skip(keyword)
            .any(|word| matches!(*word, "?" | "{" | ":" | "if" | "for" | "//" | "**"));
        let has_name = words.windows(2).any(|pair| {
            matches!(
                pair,
                ["|", "newlines_to_br" | "escape_html" | "str" | "pairs" | "keys" | "values"]
                    | ["is", "map" | "array" | "bool" | "integer" | "float" | "none"]
            )
        });
        let names_argument = words.windows(5).any(|call| matches!(call, ["is", _, "(", _, "="]));
        tag.keyword() == "component"
            || words.first() == Some(&"<")
            || has_sign
            || has_name
            || names_argument
    };
    scan(source, &Options::new(Dialect::Tera1), false).is_ok_and(|tags| tags.iter().any(is_new))
}

impl<'p> Parser<'p> {
    /// A component is a macro whose `body` is its caller.
    pub(super) fn component(&mut self, tag: &'p Tag) -> Result<NodeKind, Failure> {
        let outer = std::mem::replace(&mut self.is_in_component, true);
        let kind = self.with_body(tag, |code, body| {
            let (name, mut params, mut first) = (code.dotted_name()?, Vec::new(), Vec::new());
            let assign = |name: &str, value| Node {
                span: tag.span.clone(),
                edges: Edges::default(),
                kind: NodeKind::Set(Target::Pattern(Pattern::of(name)), value),
            };
            code.expect("(")?;
            code.separated(")", |code| {
                let (start, is_rest, is_implicit) =
                    (code.start(), code.eat_spread(), code.eat("@"));
                let name = code.word()?;
                if code.eat(":") {
                    code.word()?;
                }
                let default = if code.eat("=") { Some(code.expression()?) } else { None };
                if is_rest {
                    first.push(assign(
                        &name,
                        code.node(start, ExprKind::Name("kwargs".to_owned()))?,
                    ));
                    return Ok(());
                } else if let Some(default) = default.clone().filter(|_| is_implicit) {
                    let (given, positional) =
                        (default.with(ExprKind::Name(name.clone())), vec![default]);
                    let kind = ExprKind::Filter(
                        given.into(),
                        "default".to_owned(),
                        Arguments { positional, ..Arguments::default() },
                    );
                    first.push(assign(&name, code.node(start, kind)?));
                }
                params.push(Parameter { name, default, is_implicit });
                Ok(())
            })?;
            // What follows is for tools.
            if code.at("{") {
                code.expression()?;
            }
            first.append(body);
            Ok(NodeKind::Macro(Macro { name, params, body: first }))
        });
        self.is_in_component = outer;
        kind
    }

    /// `{% <name> %}`, its body, and `{% </name> %}`.
    pub(super) fn component_with_body(&mut self, tag: &'p Tag) -> Result<NodeKind, Failure> {
        let (body, _) = self.enclosed(tag, &["</"])?;
        Ok(NodeKind::CallBlock(Vec::new(), self.cursor(tag).rest(Cursor::component_call), body))
    }
}

impl Cursor<'_> {
    fn dotted_name(&mut self) -> Parsed<String> {
        let mut name = self.word()?;
        while self.eat(".") {
            name = format!("{name}_{}", self.word()?);
        }
        Ok(name)
    }

    /// Takes `...`.
    fn eat_spread(&mut self) -> bool {
        self.spelling(1) == "." && self.eat("..") && self.eat(".")
    }

    /// What follows the `<` of `<name a b="text" c={value} {...more} />`.
    pub fn component_call(&mut self) -> Parsed<Expr> {
        let (start, name) = (self.start(), self.dotted_name()?);
        let (callee, mut arguments) = (
            self.node(start, ExprKind::Path(vec![COMPONENT.to_owned(), name]))?,
            Arguments::default(),
        );
        while !self.at("/") && !self.at(">") {
            if self.eat("{") && self.eat_spread() {
                if !arguments.is_empty() {
                    return Err(
                        "At has nothing like a spread that replaces earlier arguments".to_owned()
                    );
                }
                arguments.spread_named = Some(self.expression()?.into());
                self.expect("}")?;
                continue;
            }
            let (start, name) = (self.start(), self.word()?);
            let value = match (self.eat("="), self.peek(0)) {
                (false, _) => self.node(start, ExprKind::Name(name.clone()))?,
                (true, Some(TokenKind::Text(text))) => {
                    self.advance();
                    self.node(start, ExprKind::Text(text.clone()))?
                }
                (true, _) => {
                    self.expect("{")?;
                    let value = self.expression()?;
                    self.expect("}").map(|()| value)?
                }
            };
            arguments.named.push((name, value));
        }
        self.eat("/");
        self.expect(">")?;
        self.node(start, ExprKind::Call(callee.into(), arguments))
    }

    /// What follows a `[`: items and spreads, or a comprehension.
    pub fn tera_list(&mut self, start: usize) -> Parsed<Expr> {
        let mut comprehension = None;
        let items = self.separated("]", |code| {
            let (is_spread, item) = (code.eat_spread(), code.expression()?);
            if code.eat("for") {
                let pattern = code.targets()?;
                code.expect("in")?;
                let items = code.disjunction()?;
                comprehension = Some((
                    pattern,
                    items,
                    if code.eat("if") { Some(code.expression()?) } else { None },
                ));
            }
            Ok((is_spread, item))
        })?;
        let whole = self.node(start, ExprKind::None)?;
        if let (Some((pattern, source, test)), [(_, item)]) = (comprehension, items.as_slice()) {
            return Ok(whole.with(ExprKind::Comprehension(
                pattern,
                [item.clone(), source].into_iter().chain(test).collect(),
            )));
        }
        let runs = items.chunk_by(|left, right| !left.0 && !right.0).map(|run| match run {
            [(true, spread)] => spread.clone(),
            _ => whole.with(ExprKind::List(run.iter().map(|(_, item)| item.clone()).collect())),
        });
        Ok(runs
            .reduce(|left, right| left.joined("++", right))
            .unwrap_or(whole.with(ExprKind::List(Vec::new()))))
    }

    /// What follows a `{`: entries and spreads.
    pub fn tera_map(&mut self, start: usize) -> Parsed<Expr> {
        let entries = self.separated("}", |code| {
            if code.eat_spread() {
                return Ok((None, code.expression()?));
            }
            let key = code.expression()?;
            code.expect(":")?;
            Ok((Some(key), code.expression()?))
        })?;
        let whole = self.node(start, ExprKind::None)?;
        let runs =
            entries.chunk_by(|left, right| left.0.is_some() && right.0.is_some()).map(|run| {
                match run {
                    [(None, spread)] => spread.clone(),
                    _ => whole.with(ExprKind::Map(
                        run.iter()
                            .filter_map(|(key, value)| Some((key.clone()?, value.clone())))
                            .collect(),
                    )),
                }
            });
        Ok(runs
            .reduce(|left, right| left.joined("merge", right))
            .unwrap_or(whole.with(ExprKind::Map(Vec::new()))))
    }
}
