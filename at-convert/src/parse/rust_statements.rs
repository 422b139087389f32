//! The tags that only askama has, or that mean something else there.

use super::cursor::{Cursor, Parsed};
use super::tags::Tag;
use super::tokens::TokenKind;
use super::{Failure, Parser};
use crate::tree::{Case, Expr, Node, NodeKind, Pattern};

impl<'p> Parser<'p> {
    pub(super) fn rust_statement(&mut self, tag: &'p Tag) -> Result<Option<NodeKind>, Failure> {
        let has_value = tag.tokens.iter().any(|token| token.kind == TokenKind::Sign("="));
        let keyword = tag.keyword();
        let is_declaration = match keyword {
            "let" | "set" if has_value => self.cursor(tag).at("mut"),
            "let" | "set" => !self.is_closed_by(keyword, &format!("end{keyword}")),
            _ => matches!(keyword, "decl" | "declare"),
        };
        Ok(Some(match keyword {
            _ if is_declaration => self.simple(tag, |code| {
                code.eat("mut");
                let name = code.word()?;
                Ok(NodeKind::Declare(
                    name,
                    if code.eat("=") { Some(code.expression()?) } else { None },
                ))
            }),
            "mut" => self.simple(tag, |code| {
                let target = code.expression()?;
                let operator = code.eat_any(&["=", "+=", "-=", "*=", "/="]);
                let operator = operator.ok_or_else(|| code.expected("one of `= += -= *= /=`"))?;
                Ok(NodeKind::Update(target, operator, code.expression()?))
            }),
            // Before 0.15 a call had no body, and no end.
            "call" if self.tags.iter().all(|other| other.keyword() != "endcall") => {
                NodeKind::Print(self.cursor(tag).rest(Cursor::expression))
            }
            "match" => self.matching(tag)?,
            _ => return Ok(None),
        }))
    }

    fn matching(&mut self, opener: &'p Tag) -> Result<NodeKind, Failure> {
        const ENDS: [&str; 4] = ["when", "else", "endwhen", "endmatch"];
        let subject = self.cursor(opener).rest(Cursor::expression);
        let (mut between, mut tag) = self.enclosed(opener, &ENDS)?;
        let (mut cases, mut unreadable) = (Vec::new(), None);
        while tag.keyword() != "endmatch" {
            let (body, next) = self.enclosed(opener, &ENDS)?;
            if tag.keyword() == "endwhen" {
                between = body;
            } else {
                let (pattern, guard) = case_head(&mut self.cursor(tag)).unwrap_or_else(|reason| {
                    unreadable = Some(reason);
                    (Pattern::of("_"), None)
                });
                let is_comment = |node: &Node| matches!(node.kind, NodeKind::Comment(_));
                let body = between.drain(..).filter(is_comment).chain(body).collect();
                cases.push(Case { pattern, guard, body });
            }
            tag = next;
        }
        Ok(match unreadable {
            Some(reason) => {
                NodeKind::Unreadable(reason, cases.into_iter().flat_map(|case| case.body).collect())
            }
            None => NodeKind::Match(subject, cases),
        })
    }
}

fn case_head(code: &mut Cursor<'_>) -> Parsed<(Pattern, Option<Expr>)> {
    if code.at_end() {
        return Ok((Pattern::of("_"), None));
    }
    let pattern = code.rust_pattern()?;
    let guard = if code.eat("if") { Some(code.expression()?) } else { None };
    code.finish().map(|()| (pattern, guard))
}
