//! What goes between two tokens of code on one line.

use std::collections::HashSet;

use at_core::read::{Token, TokenKind};
use at_core::source::Span;
use at_core::tree::{Kind, NodeId};
use at_core::value::BinaryOp;

use super::Parsed;

/// Those that stand apart from a bracket after them, as in `if (a)`.
const KEYWORDS: [&str; 12] =
    ["if", "for", "match", "else", "in", "let", "var", "return", "while", "case", "catch", "try"];

/// What the tree says of the tokens that can be several things.
#[derive(Default)]
pub(super) struct Roles {
    /// The offsets at the edges of operators, and whether a space goes there.
    spaced: HashSet<u32>,
    tight: HashSet<u32>,
    /// Where a name starts, which is then no keyword.
    names: HashSet<u32>,
    /// Where the opener of a control form's body ends.
    bodies: HashSet<u32>,
    /// The parameters that are named by their own text, and the `{...}` of variants.
    fixed: Vec<Span>,
}

impl Roles {
    pub fn of(parsed: &Parsed<'_>) -> Roles {
        let mut roles = Roles::default();
        for id in (0..parsed.tree.node_count()).map(NodeId) {
            roles.note(parsed, id);
        }
        let is_match = |node: NodeId| matches!(parsed.tree[node].kind, Kind::Match { .. });
        let cases = parsed.syntax.enclosed.iter().filter(|found| is_match(found.node));
        roles.bodies.extend(cases.map(|found| found.opener.end));
        roles
    }

    fn note(&mut self, parsed: &Parsed<'_>, id: NodeId) {
        let (tree, span) = (parsed.tree, parsed.tree[id].span);
        let mut bodies = |bodies: &mut dyn Iterator<Item = NodeId>| {
            self.bodies.extend(bodies.map(|body| tree[body].span.start))
        };
        match &tree[id].kind {
            Kind::If { arms, otherwise } => {
                bodies(&mut arms.iter().map(|arm| arm.body).chain(*otherwise))
            }
            Kind::Match { cases, .. } => bodies(&mut cases.iter().map(|case| case.body)),
            Kind::For(each) => bodies(&mut std::iter::once(each.body).chain(each.otherwise)),
            Kind::Block { body, .. } | Kind::Define { body, .. } => {
                bodies(&mut std::iter::once(*body));
                self.names.insert(span.start);
            }
            Kind::Name(_) | Kind::Field { .. } | Kind::Method { .. } => {
                _ = self.names.insert(span.start)
            }
            Kind::Unary { .. } => _ = self.tight.insert(span.start + 1),
            Kind::Literal(_) if parsed.written(span).starts_with('-') => {
                _ = self.tight.insert(span.start + 1)
            }
            Kind::Chain { rest, .. } => {
                for (op, span, _) in rest {
                    let is_range = matches!(op, BinaryOp::Range | BinaryOp::RangeInclusive);
                    if is_range { &mut self.tight } else { &mut self.spaced }
                        .extend([span.start, span.end]);
                }
            }
            Kind::Lambda { params, .. } => {
                let last = params.last().map_or(span.start + 1, |param| param.span.end);
                let mut after = parsed.syntax.tokens_from(last).iter();
                let closer = after
                    .find(|token| parsed.written(token.span) == "|")
                    .map_or(span, |token| token.span);
                self.tight.extend([span.start + 1, closer.start]);
                let tuples =
                    params.iter().filter(|param| parsed.written(param.span).starts_with('('));
                self.fixed.extend(tuples.map(|param| param.span));
            }
            _ => {}
        }
    }

    /// Whether the blanks at an offset are part of a name.
    pub fn is_fixed(&self, at: u32) -> bool {
        self.fixed.iter().any(|span| span.start < at && at < span.end)
    }

    pub fn is_body(&self, opener: &Token) -> bool {
        opener.kind == TokenKind::Delimiter && self.bodies.contains(&opener.span.end)
    }

    /// Whether a space goes between the parts of a form that are outside its parentheses.
    pub fn in_form(&self, parsed: &Parsed<'_>, before: &Token, after: &Token) -> Option<bool> {
        let (left, right) = (parsed.written(before.span), parsed.written(after.span));
        let is_spaced = before.span.end < after.span.start;
        match (before.kind, right) {
            // The short `else`, and a second text argument.
            (TokenKind::Delimiter, _) if after.kind == TokenKind::Delimiter => None,
            _ if self.is_body(after) => Some(true),
            (TokenKind::Delimiter, "else" | "@") => Some(true),
            (TokenKind::Word, "(") => Some(
                matches!(left, "if" | "for" | "match") && !self.names.contains(&before.span.start),
            ),
            _ => is_spaced.then_some(true),
        }
    }

    /// Whether a space goes where code may have one. `is_padded` is for the braces of a variant.
    pub fn in_code(
        &self,
        parsed: &Parsed<'_>,
        before: &Token,
        after: &Token,
        is_padded: bool,
    ) -> bool {
        let (left, right) = (parsed.written(before.span), parsed.written(after.span));
        let (ahead, behind) =
            (&parsed.text[after.span.start as usize..], &parsed.text[..before.span.end as usize]);
        let is_at = |edges: &HashSet<u32>| {
            edges.contains(&before.span.end) || edges.contains(&after.span.start)
        };
        let is_keyword = KEYWORDS.contains(&left) && !self.names.contains(&before.span.start);
        let is_assignment = ["=", "+=", "-=", "*=", "/=", "%=", "++="]
            .iter()
            .any(|symbol| ahead.starts_with(symbol));
        let is_spaced = before.span.end < after.span.start;
        let is_punctuation = |token: &Token| token.kind == TokenKind::Punctuation;
        match (
            if is_punctuation(before) { left } else { "" },
            if is_punctuation(after) { right } else { "" },
        ) {
            _ if is_at(&self.spaced) => true,
            // `1 .0` is not `1.0`, and `a. ..b` is not `a...b`.
            (_, ".") if before.kind == TokenKind::Number && !ahead.starts_with("..") => is_spaced,
            ("{", "}") => false,
            ("{", _) | (_, "}") => is_padded,
            ("(" | "[" | "«", _) | (_, ")" | "]" | "»" | "," | ";" | ":") => false,
            _ if behind.ends_with("::") => false,
            ("," | ";" | ":", _) => true,
            _ if is_keyword => true,
            _ if is_at(&self.tight) => false,
            _ if is_assignment || left == "=" => true,
            (".", _) | (_, "." | "?") => false,
            ("|", _) | (_, "|" | "{") => true,
            ("-", _) => false,
            (_, "(" | "[") => false,
            _ => {
                is_spaced
                    || (after.kind == TokenKind::Word && !is_punctuation(before))
                    || matches!(left, ")" | "]" | "}")
            }
        }
    }
}
