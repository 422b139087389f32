//! What binary operators join: a value, with its prefixes, fields, indexes and calls.

use std::ops::Range;

use super::literal::{constant, negated};
use crate::read::reader::{Read, Reader};
use crate::tree::{Argument, Case, Kind, NodeId, Parameter, Pattern};
use crate::value::UnaryOp;

impl<'r> Reader<'r> {
    pub(super) fn operand(&mut self) -> Read<NodeId> {
        if matches!(self.peek(), b'!' | b'-') {
            return self.unary();
        }
        let outer = std::mem::replace(&mut self.deepest, self.depth);
        let start = self.at;
        let (read, ends_at_token) = self.choose_primary()?;
        let mut node = read(self)?;
        if !ends_at_token {
            self.skip_space();
        }
        while let Some(longer) = self.suffix(node, start)? {
            node = longer;
            self.skip_space();
        }
        self.mark_extent(node, start..self.code.token_end);
        self.deepest = self.deepest.max(outer);
        Ok(node)
    }

    #[cold]
    fn missing_operand(&mut self) -> Read<NodeId> {
        let failed = self.expected("a value");
        let node = self.missing(failed)?;
        // Else the line break would part one missing item from the next without end.
        self.code.broke &= !self.code.layout.bracketed;
        Ok(node)
    }

    /// How to read the value here, and whether that also takes the space after it.
    fn choose_primary(&mut self) -> Read<(ReadValue<'r>, bool)> {
        let name: ReadValue<'r> = Self::name_in_code;
        let read: ReadValue<'r> = match self.peek() {
            b'(' => Self::group,
            b'[' => Self::list,
            b'{' => Self::map,
            b'"' => Self::string_literal,
            b'r' if self.has_raw_string() => Self::string_literal,
            b'0'..=b'9' => Self::number_literal,
            b'@' if self.vex.is_some() => Self::vex_in_code,
            b'@' if self.starts_form(self.at + 1) => Self::form_in_code,
            b'|' => return Ok((Self::lambda, true)),
            first @ (b'a'..=b'z' | b'A'..=b'Z') if !matches!(first, b'i' | b'm' | b'n') => name,
            0x80.. if self.has("«") => Self::enclosed,
            _ => match self.peek_word() {
                "" => return Ok((Self::missing_operand, true)),
                "if" if self.is_keyword("if") => return Ok((Self::if_code, true)),
                "match" if self.is_keyword("match") => return Ok((Self::match_code, true)),
                "not" if self.is_keyword("not") && self.byte_at(self.at + 3) != b'(' => {
                    return Err(self.expected("a value"));
                }
                _ => name,
            },
        };
        Ok((read, false))
    }

    /// Whether the word here has an operand after it. Otherwise it is a name like any other.
    pub(in crate::read) fn is_keyword(&self, word: &str) -> bool {
        let next = self.after_blanks(self.at + word.len());
        match self.byte_at(next) {
            b'(' | b'{' | b'"' | b'@' | b'0'..=b'9' | b'\'' => true,
            b'!' => self.byte_at(next + 1) != b'=',
            b'[' => next > self.at + word.len(),
            b'-' | b'&' | b'*' => !matches!(self.byte_at(next + 1), b' ' | b'=' | b'&'),
            b'.' => self.has_at(next, "..."),
            _ => match self.name_at(next) {
                "" | "in" | "else" => false,
                "end" => word != "match",
                _ => true,
            },
        }
    }

    pub(in crate::read) fn name_or_constant(&mut self) -> NodeId {
        let start = self.at;
        let name = self.take_name();
        let kind = match constant(&self.text[start..name.end]) {
            Some(value) => Kind::Literal(value),
            None => Kind::Name(self.word(name.clone())),
        };
        self.add(name, kind)
    }

    fn unary(&mut self) -> Read<NodeId> {
        let start = self.at;
        self.enter()?;
        self.advance(1);
        let operand = self.operand()?;
        self.depth -= 1;
        Ok(self.apply_prefix(start, operand))
    }

    fn apply_prefix(&mut self, start: usize, operand: NodeId) -> NodeId {
        let bytes = start..self.code.token_end;
        if self.byte_at(start) == b'!' {
            return self.add(bytes, Kind::Unary { op: UnaryOp::Not, operand });
        }
        if let Kind::Literal(value) = &self.tree[operand].kind
            && let Some(value) = negated(value)
        {
            return self.add(bytes, Kind::Literal(value));
        }
        self.add(bytes, Kind::Unary { op: UnaryOp::Negate, operand })
    }

    /// Reads one field, call or index of `of`, if one is here.
    fn suffix(&mut self, of: NodeId, start: usize) -> Read<Option<NodeId>> {
        let starts_item = self.code.broke && self.code.layout.listing;
        Ok(Some(match (self.peek(), self.byte_at(self.at + 1)) {
            (b'(', _) if !starts_item => {
                self.reach(self.deepest + 1)?;
                let args = self.arguments()?;
                self.call(of, args)
            }
            (b'[', _) if !starts_item => {
                self.reach(self.deepest + 1)?;
                let index = self.index()?;
                self.add(start..self.at, Kind::Index { of, index })
            }
            (b'.', b'.') => return Ok(None),
            (b'.', _) | (b'?', b'.') => self.dotted(of)?,
            _ => return Ok(None),
        }))
    }

    fn dotted(&mut self, of: NodeId) -> Read<NodeId> {
        let optional = self.byte() == b'?';
        self.advance(1 + usize::from(optional));
        let name = if self.peek().is_ascii_digit() {
            let start = self.at;
            self.at = self.skip_while(start, |byte| byte.is_ascii_digit());
            start..self.at
        } else if self.peek_word().is_empty() {
            let failed = self.expected("the name of a field");
            self.mend(failed)?;
            self.at = self.code.token_end;
            self.at..self.at
        } else {
            let name = self.take_name();
            if self.take_generic_arguments()? && self.byte() != b'(' {
                return Err(self.expected("`(` after the method's generic arguments"));
            }
            name.start..self.at
        };
        self.field(of, name, optional)
    }

    /// The field whose name has just been taken.
    pub(in crate::read) fn field(
        &mut self,
        of: NodeId,
        bytes: Range<usize>,
        optional: bool,
    ) -> Read<NodeId> {
        // A method and its arguments are one level of nesting, not two.
        self.reach(self.deepest + usize::from(self.byte() != b'('))?;
        let name = self.word(bytes.clone());
        Ok(self.add(bytes, Kind::Field { of, name, optional }))
    }

    /// A call of a field is a method.
    pub(in crate::read) fn call(&mut self, callee: NodeId, args: Vec<Argument>) -> NodeId {
        if let Kind::Field { of, name, optional } = self.tree[callee].kind {
            self.tree[callee].kind = Kind::Method { of, name, optional, args };
            return callee;
        }
        self.tree.add(self.tree[callee].span, Kind::Call { callee, args })
    }

    /// `|a, (b, c)| value`, or with a block `|a|: statements`.
    fn lambda(&mut self) -> Read<NodeId> {
        let (start, depth) = (self.at, self.depth);
        let mut tuples = Vec::new();
        let params = self.lambda_parameters(&mut tuples)?;
        let body = if self.peek() == b':' { self.closed_block(false)? } else { self.expression()? };
        self.depth = depth;
        let body = self.unpacking(tuples, body);
        Ok(self.add(start..self.code.token_end, Kind::Lambda { params, body }))
    }

    fn lambda_parameters(&mut self, tuples: &mut Vec<Pattern>) -> Read<Vec<Parameter>> {
        self.enter()?;
        self.advance(1);
        let mut params = Vec::new();
        while !self.eat("|") {
            if self.peek() == b'(' {
                self.enter()?;
                // Its own text names it, which no other name can be.
                let pattern = self.parameter_pattern()?;
                let name = self.word(self.bytes_of(pattern.span));
                params.push(Parameter { name, span: pattern.span, default: None });
                tuples.push(pattern);
            } else {
                params.push(self.parameter()?);
            }
            if !self.eat(",") && self.peek() != b'|' {
                return Err(self.expected("`,` or `|` after a parameter"));
            }
        }
        Ok(params)
    }

    /// Wraps a function's body in a `match` for each parameter that is a tuple.
    fn unpacking(&mut self, tuples: Vec<Pattern>, mut body: NodeId) -> NodeId {
        for pattern in tuples {
            let span = pattern.span;
            let name = self.word(self.bytes_of(span));
            let subject = self.tree.add(span, Kind::Name(name));
            let code = self.tree.add(span, Kind::Code(vec![body]));
            let cases = vec![Case { pattern, guard: None, body: code }];
            body = self.tree.add(span, Kind::Match { subject, cases });
        }
        body
    }
}

type ReadValue<'r> = fn(&mut Reader<'r>) -> Read<NodeId>;
