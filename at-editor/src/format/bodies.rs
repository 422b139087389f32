//! Which texts can be indented freely, and by what step the file indents.

use std::collections::HashMap;

use at_core::read::{Enclosed, Notation, Token, TokenKind};
use at_core::tree::Kind;

use super::Parsed;

pub(super) struct Bodies<'p> {
    /// By the start of its opener, each text that loses the indentation that its lines share, with
    /// that indentation.
    pub shared: HashMap<u32, &'p str>,
    pub step: &'static str,
}

pub(super) fn indent_of(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
}

/// A text whose lines are being measured.
#[derive(Default)]
struct Measured<'p> {
    text: Option<&'p Enclosed>,
    shared: Option<&'p str>,
    /// The indentation of its first comment, which stands in if it has no other lines.
    comment: Option<&'p str>,
    /// The indentation of the line above.
    above: Option<&'p str>,
    /// A comment has joined a line to one that is a comment, so the next one's blanks are printed.
    is_fixed: bool,
}

impl<'p> Bodies<'p> {
    pub fn of(parsed: &Parsed<'p>) -> Bodies<'p> {
        let is_text = |found: &&Enclosed| matches!(parsed.tree[found.node].kind, Kind::Text(_));
        let mut texts = parsed.syntax.enclosed.iter().filter(is_text).peekable();
        let (mut open, mut shared, mut steps) = (
            vec![Measured { above: Some(indent_of(parsed.text)), ..Measured::default() }],
            HashMap::new(),
            Vec::new(),
        );
        for token in &parsed.syntax.tokens {
            if let Some(text) = texts.next_if(|text| text.opener == token.span) {
                open.push(Measured { text: Some(text), ..Measured::default() });
            } else if let Some(ended) =
                open.pop_if(|last| last.text.is_some_and(|text| text.closer == token.span))
            {
                let free =
                    ended.text.filter(|text| !ended.is_fixed && starts_on_next_line(parsed, text));
                let indent = ended.shared.or(ended.comment).unwrap_or_default();
                shared.extend(free.map(|text| (text.opener.start, indent)));
            } else if let (TokenKind::Text, Some(text)) = (token.kind, open.last_mut()) {
                for (at, _) in parsed.written(token.span).match_indices('\n') {
                    steps.extend(text.measure(parsed, token.span.start + at as u32 + 1));
                }
            }
        }
        let step = match parsed.notation {
            Notation::Script => "    ",
            _ => usual_step(&steps).or_else(|| step_of_first(parsed, &shared)).unwrap_or("  "),
        };
        Bodies { shared, step }
    }
}

impl<'p> Measured<'p> {
    /// Takes in the line at an offset, and gives how much deeper it is than the one above.
    fn measure(&mut self, parsed: &Parsed<'p>, start: u32) -> Option<&'p str> {
        let indent = indent_of(&parsed.text[start as usize..]);
        let first = start + indent.len() as u32;
        let token = parsed.syntax.tokens_from(first).first()?;
        self.is_fixed |= is_line_comment(parsed, token) && self.joins_lines(parsed, start - 1);
        self.comment = self.comment.or(is_line_comment(parsed, token).then_some(indent));
        let is_closer = self.text.is_some_and(|text| text.closer.start == first);
        if is_closer
            || parsed.text[first as usize..].starts_with('\n')
            || is_line_comment(parsed, token)
        {
            return None;
        }
        let shared = self.shared.unwrap_or(indent);
        let length = shared.bytes().zip(indent.bytes()).take_while(|(a, b)| a == b).count();
        self.shared = Some(&shared[..length]);
        indent.strip_prefix(self.above.replace(indent)?)
    }

    /// Whether the line break at an offset ends a comment that follows something on its line.
    fn joins_lines(&self, parsed: &Parsed<'_>, at: u32) -> bool {
        let last = parsed.syntax.tokens_from(at.saturating_sub(1)).first();
        last.filter(|last| last.span.end == at && is_line_comment(parsed, last)).is_some_and(
            |comment| {
                let before =
                    parsed.text[..comment.span.start as usize].trim_end_matches([' ', '\t']);
                !before.ends_with('\n')
                    && self.text.is_some_and(|text| text.opener.end as usize != before.len())
            },
        )
    }
}

fn is_line_comment(parsed: &Parsed<'_>, token: &Token) -> bool {
    let is_block = |rest: &str| {
        rest.trim_start_matches(|c: char| c != '{' && c.is_ascii_punctuation()).starts_with('{')
    };
    token.kind == TokenKind::Comment
        && !parsed.written(token.span).split_once("@//").is_some_and(|(_, rest)| is_block(rest))
}

fn starts_on_next_line(parsed: &Parsed<'_>, text: &Enclosed) -> bool {
    let first = text.opener.end + indent_of(&parsed.text[text.opener.end as usize..]).len() as u32;
    let token = parsed.syntax.tokens_from(first).first();
    parsed.written(text.opener).ends_with('{')
        && (parsed.text[first as usize..].starts_with('\n')
            || token.is_some_and(|token| is_line_comment(parsed, token)))
}

const STEPS: [&str; 3] = ["\t", "    ", "  "];

/// The step that the output's own lines take most often. Formatting cannot change that.
fn usual_step(steps: &[&str]) -> Option<&'static str> {
    let count = |step: &&str| steps.iter().filter(|found| *found == step).count();
    STEPS.into_iter().filter(|step| count(step) > 0).max_by_key(count)
}

/// The step of the first body that has lines.
fn step_of_first(parsed: &Parsed<'_>, shared: &HashMap<u32, &str>) -> Option<&'static str> {
    let (&opener, shared) = shared.iter().filter(|(_, shared)| !shared.is_empty()).min()?;
    let line = parsed.text[..opener as usize].rsplit('\n').next()?;
    STEPS.into_iter().find(|step| shared.strip_prefix(indent_of(line)) == Some(step))
}
