//! Patterns, and the heads of the forms and statements that hold one.

use std::borrow::Cow;

use super::Bracket;
use super::literal::{constant, negated};
use crate::read::reader::{Read, Reader};
use crate::tree::{Arm, NodeId, Pattern, PatternKind, VariantFields};
use crate::value::Val;

/// `pattern = value`.
pub(in crate::read) struct Binding {
    pub pattern: Pattern,
    pub value: NodeId,
}

/// `value`, or `let pattern = value`.
pub(in crate::read) struct Condition {
    pattern: Option<Box<Pattern>>,
    value: NodeId,
}

impl Condition {
    pub fn with_body(self, body: NodeId) -> Arm {
        Arm { pattern: self.pattern.map(|pattern| *pattern), condition: self.value, body }
    }
}

/// What a lone name with a capital is.
#[derive(Clone, Copy, PartialEq)]
enum Capitals {
    Variants,
    /// Where a pattern cannot fail, as in `let MAX = 9`.
    Names,
}

impl<'r> Reader<'r> {
    pub(in crate::read) fn binding(&mut self) -> Read<Binding> {
        let pattern = self.pattern_and_equals(Capitals::Names)?;
        Ok(Binding { pattern, value: self.expression()? })
    }

    pub(in crate::read) fn condition(&mut self) -> Read<Condition> {
        let mut pattern = None;
        if self.has("let") && self.is_keyword("let") && self.eat_word("let") {
            pattern = Some(Box::new(self.pattern_and_equals(Capitals::Variants)?));
        }
        Ok(Condition { pattern, value: self.expression()? })
    }

    fn pattern_and_equals(&mut self, capitals: Capitals) -> Read<Pattern> {
        let pattern = self.pattern(capitals)?;
        if self.has("==") || !self.eat("=") {
            return Err(self.expected("`=` and a value"));
        }
        Ok(pattern)
    }

    /// `pattern in`.
    pub(in crate::read) fn loop_pattern(&mut self) -> Read<Pattern> {
        let pattern = self.pattern(Capitals::Names)?;
        if self.peek() == b',' {
            let hint = "put several names in parentheses: `(key, value) in map`";
            return Err(self.fail(self.at..self.at + 1, "expected `in`, found `,`", hint));
        }
        if self.eat_word("in") { Ok(pattern) } else { Err(self.expected("`in`")) }
    }

    /// `pattern`, or `pattern if guard`.
    pub(in crate::read) fn case_head(&mut self) -> Read<(Pattern, Option<NodeId>)> {
        let pattern = self.pattern(Capitals::Variants)?;
        let guard = if self.eat_word("if") { Some(self.expression()?) } else { None };
        Ok((pattern, guard))
    }

    pub(in crate::read) fn parameter_pattern(&mut self) -> Read<Pattern> {
        self.single_pattern(Capitals::Names)
    }

    fn pattern(&mut self, capitals: Capitals) -> Read<Pattern> {
        let start = self.at;
        let first = self.single_pattern(capitals)?;
        if self.peek() != b'|' {
            return Ok(first);
        }
        let mut choices = vec![first];
        while self.eat("|") {
            choices.push(self.single_pattern(capitals)?);
        }
        Ok(self.pattern_from(start, PatternKind::Or(choices)))
    }

    fn pattern_from(&self, start: usize, kind: PatternKind) -> Pattern {
        Pattern { span: self.span(start..self.code.token_end), kind }
    }

    fn single_pattern(&mut self, capitals: Capitals) -> Read<Pattern> {
        let start = self.at;
        let kind = match self.peek() {
            b'(' | b'[' => self.tuple_pattern(capitals),
            b'"' | b'-' | b'0'..=b'9' => self.literal_pattern(),
            _ => self.named_pattern(capitals),
        };
        Ok(self.pattern_from(start, kind?))
    }

    fn literal_pattern(&mut self) -> Read<PatternKind> {
        let start = self.at;
        let negative = self.eat("-");
        let value = match self.peek() {
            b'"' if !negative => Some(self.string()?),
            b'0'..=b'9' if negative => negated(&self.number()?),
            b'0'..=b'9' => Some(self.number()?),
            _ => return Err(self.expected("a number")),
        };
        let Some(value) = value else {
            return Err(self.fail(start..self.at, "this number overflows 128 bits", ""));
        };
        self.skip_space();
        if self.peek() == b'.' && self.has("..") {
            let hint = "use a guard, as in `n if n in 1..=9`";
            return Err(self.fail(self.at..self.at + 2, "a range is not a pattern", hint));
        }
        Ok(PatternKind::Literal(value))
    }

    fn tuple_pattern(&mut self, capitals: Capitals) -> Read<PatternKind> {
        let is_list = self.byte() == b'[';
        let mut fields = Vec::new();
        let ending = self.pattern_list(capitals, &mut fields, false)?;
        if !is_list
            && ending == Ending::Item
            && fields.len() == 1
            && let Some(only) = fields.pop()
        {
            return Ok(only.kind);
        }
        Ok(PatternKind::Tuple(fields))
    }

    fn pattern_list(
        &mut self,
        capitals: Capitals,
        fields: &mut Vec<Pattern>,
        may_be_open: bool,
    ) -> Read<Ending> {
        let open = self.open(Bracket::Listing)?;
        let mut ending = Ending::Item;
        while !self.is_at_closer(&open) {
            if may_be_open && self.eat("..") {
                ending = Ending::Rest;
                break;
            }
            fields.push(self.pattern(capitals)?);
            ending = if self.peek() == b',' { Ending::Comma } else { Ending::Item };
            self.end_item(&open)?;
        }
        self.close(&open)?;
        self.skip_space();
        Ok(ending)
    }

    fn named_pattern(&mut self, capitals: Capitals) -> Read<PatternKind> {
        let start = self.at;
        let path = self.path()?;
        let fields = match self.peek() {
            b'(' => {
                let mut fields = Vec::new();
                let open = self.pattern_list(capitals, &mut fields, true)? == Ending::Rest;
                VariantFields::Tuple { fields, open }
            }
            b'{' => self.named_fields(capitals)?,
            _ => VariantFields::Unit,
        };
        self.classify(start, &path, fields, capitals)
    }

    fn path(&mut self) -> Read<Cow<'r, str>> {
        if matches!(self.peek_word(), "mut" | "ref") && self.is_keyword(self.peek_word()) {
            return Err(self.expected("a name or a pattern"));
        }
        let first = self.expect_name("a name or a pattern")?;
        let mut path = Cow::Borrowed(&self.text[first]);
        while self.eat("::") {
            let name = self.expect_name("the name of a variant")?;
            path.to_mut().extend(["::", &self.text[name]]);
        }
        Ok(path)
    }

    fn classify(
        &mut self,
        start: usize,
        path: &str,
        fields: VariantFields,
        capitals: Capitals,
    ) -> Read<PatternKind> {
        let is_variant = path.contains(':')
            || (capitals == Capitals::Variants && path.starts_with(char::is_uppercase));
        Ok(match (path, fields) {
            ("_", VariantFields::Unit) => PatternKind::Any,
            ("Option::None", VariantFields::Unit) => PatternKind::Literal(Val::None),
            ("Some" | "Option::Some", fields) => {
                let inner = match fields {
                    VariantFields::Tuple { fields, open: true } if fields.is_empty() => {
                        Some(self.pattern_from(start, PatternKind::Any))
                    }
                    VariantFields::Tuple { mut fields, .. } if fields.len() == 1 => fields.pop(),
                    _ => None,
                };
                let (bytes, hint) = (start..self.code.token_end, "write `Some(name)` or `Some(_)`");
                let inner = inner.ok_or_else(|| self.fail(bytes, "`Some` holds one value", hint));
                PatternKind::Some(Box::new(inner?))
            }
            (_, VariantFields::Unit) if let Some(value) = constant(path) => {
                PatternKind::Literal(value)
            }
            (_, VariantFields::Unit) if !is_variant => PatternKind::Bind(self.tree.add_word(path)),
            (_, fields) => PatternKind::Variant { path: self.tree.add_word(path), fields },
        })
    }

    /// `{ days, by: pattern, .. }`.
    fn named_fields(&mut self, capitals: Capitals) -> Read<VariantFields> {
        let open = self.open(Bracket::Listing)?;
        let mut fields = Vec::new();
        while !self.is_at_closer(&open) && !self.eat("..") {
            let bytes = self.expect_name("the name of a field")?;
            let (start, name) = (bytes.start, self.word(bytes));
            let pattern = if self.eat(":") {
                self.pattern(capitals)?
            } else {
                self.pattern_from(start, PatternKind::Bind(name))
            };
            fields.push((name, pattern));
            self.end_item(&open)?;
        }
        self.close(&open)?;
        self.skip_space();
        Ok(VariantFields::Named(fields))
    }
}

/// What stands last in a list of patterns.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Item,
    Comma,
    /// `..`.
    Rest,
}
