//! The comments that are meant for translators.

use std::ops::Range;

use at_core::read::{Syntax, TokenKind};
use at_template::Source;

const MARK: &str = "translators:";

/// The lines from a `Translators:` on, of the comments that end on a message's line or the one above.
/// `before` is from the last message to this one.
pub fn for_translators(source: &Source, syntax: &Syntax, before: Range<u32>) -> Vec<String> {
    let text = source.text();
    let tokens =
        syntax.tokens_from(before.start).iter().take_while(|token| token.span.start < before.end);
    let comments: Vec<_> = tokens.filter(|token| token.kind == TokenKind::Comment).collect();
    let (mut next, mut lines) = (before.end as usize, Vec::new());
    for comment in comments.iter().rev() {
        let (start, end) = (comment.span.start as usize, comment.span.end as usize);
        if text[end.min(next)..next].matches('\n').count() > 1 {
            break;
        }
        let own = words(&text[start..end]).lines().map(str::trim).filter(|line| !line.is_empty());
        lines.splice(..0, own.map(str::to_owned));
        if lines.first().is_some_and(|first| first.to_ascii_lowercase().starts_with(MARK)) {
            return lines;
        }
        next = start;
    }
    Vec::new()
}

/// Without the marks that make it a comment.
fn words(comment: &str) -> &str {
    let rest = comment.trim_start_matches(['|', '@']).trim_start_matches(['/', '#']);
    match rest.trim_start_matches('|').strip_prefix('{') {
        Some(inner) => inner.rsplit_once('}').map_or(inner, |(inner, _)| inner),
        None => rest,
    }
}
