//! Each kind of statement, and the `if` and `match` expressions.

use crate::read::code::Binding;
use crate::read::reader::{Read, Reader};
use crate::tree::{Case, For, Kind, NodeId};
use crate::value::BinaryOp;

const ASSIGNMENTS: [(&str, Option<BinaryOp>); 7] = [
    ("=", None),
    ("+=", Some(BinaryOp::Add)),
    ("-=", Some(BinaryOp::Subtract)),
    ("*=", Some(BinaryOp::Multiply)),
    ("/=", Some(BinaryOp::Divide)),
    ("%=", Some(BinaryOp::Remainder)),
    ("++=", Some(BinaryOp::Concat)),
];

impl<'r> Reader<'r> {
    pub(super) fn statement(&mut self) -> Read<NodeId> {
        self.code.broke = false;
        self.code.statement_start = self.at;
        self.choose_statement()(self)
    }

    fn choose_statement(&self) -> fn(&mut Reader<'r>) -> Read<NodeId> {
        let word = self.name_at(self.at);
        match word {
            "let" | "var" if self.is_keyword(word) => Self::let_statement,
            "define" if self.is_keyword(word) => Self::define_statement,
            "for" if self.is_keyword(word) => Self::for_statement,
            "while" if self.is_keyword(word) => Self::while_statement,
            "loop" if self.byte_at(self.after_blanks(self.at + word.len())) == b':' => {
                Self::while_statement
            }
            "try" if self.is_try() => Self::try_statement,
            "return" | "break" | "continue" => Self::jump,
            _ => Self::expression_or_assignment,
        }
    }

    fn let_statement(&mut self) -> Read<NodeId> {
        let mutable = self.has("var");
        let keyword = self.expect_name("`let`")?;
        let Binding { pattern, value } = self.binding()?;
        Ok(self.add(keyword, Kind::Let { pattern, value, mutable }))
    }

    fn define_statement(&mut self) -> Read<NodeId> {
        self.eat("define");
        let bytes = self.expect_name("the name of the function")?;
        if self.peek() != b'(' {
            return Err(self.expected("`(` and the parameters"));
        }
        let params = self.parameters()?;
        self.skip_space();
        let body = self.closed_block(true)?;
        let name = self.word(bytes.clone());
        Ok(self.add(bytes, Kind::Define { name, params, body }))
    }

    fn for_statement(&mut self) -> Read<NodeId> {
        let keyword = self.expect_name("`for`")?;
        let pattern = self.loop_pattern()?;
        let items = self.expression()?;
        let filter = self.loop_filter()?;
        let body = self.block()?;
        let otherwise = if self.eat_aligned("else", true) { Some(self.block()?) } else { None };
        self.eat_aligned("end", true);
        let statement = For {
            pattern,
            items,
            filter,
            separator: None,
            body,
            body_on_next_line: false,
            otherwise,
        };
        Ok(self.add(keyword, Kind::For(Box::new(statement))))
    }

    pub(in crate::read) fn loop_filter(&mut self) -> Read<Option<NodeId>> {
        self.eat_word("if").then(|| self.expression()).transpose()
    }

    fn while_statement(&mut self) -> Read<NodeId> {
        let endless = self.has("loop");
        let keyword = self.expect_name("`while`")?;
        let condition = if endless { None } else { Some(self.head(Self::expression)?) };
        let body = self.closed_block(true)?;
        Ok(self.add(keyword, Kind::While { condition, body }))
    }

    /// Reads what stands between a keyword and its colon, which may hold the same keyword again.
    fn head<T>(&mut self, read: fn(&mut Self) -> Read<T>) -> Read<T> {
        self.enter()?;
        let head = read(self);
        self.depth -= 1;
        head
    }

    fn jump(&mut self) -> Read<NodeId> {
        let keyword = self.expect_name("`return`")?;
        let kind = match &self.text[keyword.clone()] {
            "break" => Kind::Break,
            "continue" => Kind::Continue,
            _ if self.returns_nothing() => Kind::Return(None),
            _ => Kind::Return(Some(self.expression()?)),
        };
        Ok(self.add(keyword, kind))
    }

    /// In `return end`, the word closes a block only if that is on this line.
    fn returns_nothing(&self) -> bool {
        let is_name = self.has("end") && !self.code.layout.inline;
        self.code.broke || self.byte() == b';' || (self.ends_block() && !is_name)
    }

    pub(in crate::read) fn expression_or_assignment(&mut self) -> Read<NodeId> {
        let start = self.at;
        let target = self.expression()?;
        let Some((symbol, op)) = self.assignment_at(self.at).filter(|_| !self.code.broke) else {
            return Ok(target);
        };
        self.check_target(target, start);
        self.advance(symbol.len());
        let value = self.expression()?;
        Ok(self.tree.add(self.tree[target].span, Kind::Assign { target, op, value }))
    }

    pub(in crate::read) fn assignment_at(
        &self,
        at: usize,
    ) -> Option<(&'static str, Option<BinaryOp>)> {
        let found = ASSIGNMENTS.into_iter().find(|(symbol, _)| self.has_at(at, symbol));
        found.filter(|_| !self.has_at(at, "==") && !self.has_at(at, "=>"))
    }

    fn check_target(&mut self, mut target: NodeId, start: usize) {
        while let Kind::Field { of, optional: false, .. } | Kind::Index { of, .. } =
            self.tree[target].kind
        {
            target = of;
        }
        if !matches!(self.tree[target].kind, Kind::Name(_)) {
            let hint = "assign to a `var`, or to a field or index of one; `==` compares";
            self.report(start..self.code.token_end, "this cannot be assigned to", hint);
        }
    }

    pub(in crate::read) fn if_code(&mut self) -> Read<NodeId> {
        let leads_line = self.at == self.code.statement_start;
        let keyword = self.expect_name("`if`")?;
        let mut arms = Vec::new();
        let otherwise = loop {
            let head = self.head(Self::condition)?;
            let body = self.block()?;
            arms.push(head.with_body(body));
            if !self.eat_aligned("else", leads_line) {
                break None;
            } else if !self.eat_word("if") {
                break Some(self.block()?);
            }
        };
        self.eat_aligned("end", leads_line);
        Ok(self.add(keyword, Kind::If { arms, otherwise }))
    }

    pub(in crate::read) fn match_code(&mut self) -> Read<NodeId> {
        let (leads_line, outer) = (self.at == self.code.statement_start, self.code.layout);
        let keyword = self.expect_name("`match`")?;
        let subject = self.head(Self::expression)?;
        self.open_block()?;
        // The cases and their bodies are one level, as in `@match`.
        self.depth -= 1;
        let mut cases = Vec::new();
        loop {
            self.case(&mut cases)?;
            if !self.block_goes_on()? {
                break;
            }
        }
        self.depth += 1;
        self.close_block(outer);
        self.eat_aligned("end", leads_line);
        Ok(self.add(keyword, Kind::Match { subject, cases }))
    }

    fn case(&mut self, cases: &mut Vec<Case>) -> Read<()> {
        self.code.broke = false;
        if self.is_keyword("case") {
            self.eat_word("case");
        }
        let (pattern, guard) = self.head(Self::case_head)?;
        let body = self.closed_block(true)?;
        cases.push(Case { pattern, guard, body });
        Ok(())
    }
}
