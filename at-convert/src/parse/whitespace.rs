//! Takes from the texts what the whitespace marks and the settings take.

use super::tags::{Tag, TagKind};
use super::tokens::TokenKind;
use crate::options::Options;

const BLANKS: [char; 2] = [' ', '\t'];

/// What goes from the side of a text that touches a tag.
#[derive(Clone, Copy, PartialEq)]
enum Cut {
    Nothing,
    Blanks,
    Break,
    BlanksAndBreak,
    All,
    /// askama's `~`.
    AllButOne,
}

pub fn apply(source: &str, tags: &mut [Tag], options: &Options, tidy: bool) {
    let mut cuts: Vec<_> = tags.iter().map(|tag| usual_cuts(source, tag, options)).collect();
    if tidy {
        cut_lines_of_tags(source, tags, &mut cuts);
    }
    for (index, tag) in tags.iter_mut().enumerate() {
        let TagKind::Text(text) = &mut tag.kind else { continue };
        let at_start = index.checked_sub(1).map_or(Cut::Nothing, |before| cuts[before][1]);
        let at_end = cuts.get(index + 1).map_or(Cut::Nothing, |after| after[0]);
        *text = cut_end(&cut_start(text, at_start), at_end);
    }
}

/// Before the tag, and after it.
fn usual_cuts(source: &str, tag: &Tag, options: &Options) -> [Cut; 2] {
    let is_block = !matches!(tag.kind, TagKind::Print);
    let cut = |mark, unmarked: Option<Cut>| match mark {
        Some('-') => Cut::All,
        Some('~') => Cut::AllButOne,
        Some(_) => Cut::Nothing,
        None if options.suppress_whitespace => Cut::All,
        None => unmarked.filter(|_| is_block).unwrap_or(Cut::Nothing),
    };
    let strips = options.lstrip_blocks && starts_line(source, tag);
    let trims = options.trim_blocks && tag.keyword() != "raw";
    [
        cut(tag.marks[0], strips.then_some(Cut::Blanks)),
        cut(tag.marks[1], trims.then_some(Cut::Break)),
    ]
}

fn starts_line(source: &str, tag: &Tag) -> bool {
    let above = source[..tag.span.start].trim_end_matches(BLANKS);
    above.is_empty() || above.ends_with('\n')
}

fn ends_line(source: &str, tag: &Tag) -> bool {
    let below = source[tag.span.end..].trim_start_matches(BLANKS);
    below.is_empty() || below.starts_with('\n')
}

/// As in At, a line of nothing but tags prints nothing, and a body has no first or last line break.
fn cut_lines_of_tags(source: &str, tags: &[Tag], cuts: &mut [[Cut; 2]]) {
    let is_silent = |tag: &Tag| {
        let prints = matches!(tag.keyword(), "include" | "call" | "block" | "filter" | "trans");
        let ends_value = matches!(tag.keyword(), "endcall" | "endblock" | "endfilter" | "endtrans");
        matches!(tag.kind, TagKind::Statement | TagKind::Comment(_)) && !prints && !ends_value
    };
    let mut start = 0;
    for run in tags.chunk_by(|left, right| is_silent(left) && is_silent(right)) {
        let (first, last, end) = (&run[0], &run[run.len() - 1], start + run.len() - 1);
        let (starts, ends) = (starts_line(source, first), ends_line(source, last));
        let has_own_line = is_silent(first)
            && starts
            && ends
            && cuts[start][0] != Cut::All
            && cuts[end][1] != Cut::All;
        let ends_body =
            matches!(first.keyword(), "endcall" | "endblock" | "endfilter" | "endmacro" | "endset");
        let starts_body = matches!(last.keyword(), "block" | "filter" | "macro")
            || (last.keyword() == "call" && is_call_block(&tags[end + 1..]))
            || (last.keyword() == "set"
                && last.tokens.iter().all(|token| token.kind != TokenKind::Sign("=")));
        if cuts[start][0] != Cut::All && starts && (has_own_line || ends_body) {
            cuts[start][0] = if ends_body { Cut::BlanksAndBreak } else { Cut::Blanks };
        }
        if cuts[end][1] != Cut::All && ends && (has_own_line || starts_body) {
            cuts[end][1] = Cut::BlanksAndBreak;
        }
        start = end + 1;
    }
}

/// Older askama's `call` has no body.
fn is_call_block(after: &[Tag]) -> bool {
    after.iter().any(|tag| tag.keyword() == "endcall")
}

fn cut_start(text: &str, cut: Cut) -> String {
    let kept = match cut {
        Cut::Nothing | Cut::Blanks => text,
        Cut::Break => text.strip_prefix('\n').unwrap_or(text),
        Cut::BlanksAndBreak => {
            let rest = text.trim_start_matches(BLANKS);
            rest.strip_prefix('\n').unwrap_or(rest)
        }
        Cut::All | Cut::AllButOne => text.trim_start(),
    };
    format!("{}{kept}", remainder(&text[..text.len() - kept.len()], cut))
}

fn cut_end(text: &str, cut: Cut) -> String {
    let kept = match cut {
        Cut::Nothing | Cut::Break => text,
        Cut::Blanks => text.trim_end_matches(BLANKS),
        Cut::BlanksAndBreak => {
            let rest = text.trim_end_matches(BLANKS);
            rest.strip_suffix('\n').unwrap_or(rest)
        }
        Cut::All | Cut::AllButOne => text.trim_end(),
    };
    format!("{kept}{}", remainder(&text[kept.len()..], cut))
}

fn remainder(taken: &str, cut: Cut) -> &'static str {
    match cut {
        Cut::AllButOne if taken.contains('\n') => "\n",
        Cut::AllButOne if !taken.is_empty() => " ",
        _ => "",
    }
}
