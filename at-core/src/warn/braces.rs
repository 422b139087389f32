//! `stray-brace` and `silent-else`: a brace of the output that is read as one of At's.

use std::ops::Range;

use super::Found;
use super::page::{BLANKS, Page, indent_of};
use crate::diagnostic::warning;
use crate::tree::Kind;

/// How many lines of a body are searched for the closer that was meant.
const LONGEST_BODY: usize = 500;

pub(super) fn check(page: &Page<'_>, found: &mut Found) {
    let plain = |(_, inside): &(_, Range<usize>)| page.text[inside.end..].starts_with('}');
    let bodies = page.braced_texts().filter(|(text, _)| text.opener.end - text.opener.start == 1);
    let bodies: Vec<_> = bodies.filter(plain).map(|(_, inside)| inside).collect();
    if !bodies.is_empty() {
        let (surplus, unclosed) = unmatched_braces(page);
        early_ends(page, &bodies, &surplus, found);
        late_ends(page, &bodies, &unclosed, found);
    }
    silent_elses(page, found);
}

/// The `}` and the `{` that have no partner in the text outside all forms.
fn unmatched_braces(page: &Page<'_>) -> (Vec<usize>, Vec<usize>) {
    let (mut surplus, mut open) = (Vec::new(), Vec::new());
    let Kind::Text(pieces) = &page.tree[page.file.root].kind else { return (surplus, open) };
    let plain = pieces.iter().filter(|piece| matches!(page.tree[**piece].kind, Kind::Plain(_)));
    for part in plain.flat_map(|piece| page.text_in(page.file.bytes(page.tree[*piece].span))) {
        for at in memchr::memchr2_iter(b'{', b'}', page.text[part.clone()].as_bytes()) {
            match page.text.as_bytes()[part.start + at] {
                b'{' => open.push(part.start + at),
                _ if open.pop().is_some() => {}
                _ => surplus.push(part.start + at),
            }
        }
    }
    (surplus, open)
}

/// A body that ends too early leaves its true closer over, as text.
fn early_ends(page: &Page<'_>, bodies: &[Range<usize>], surplus: &[usize], found: &mut Found) {
    let mut early: Vec<_> = bodies.iter().filter(|body| ends_early(page, body, surplus)).collect();
    // Once one body has ended early, each around it ends at the closer of the one inside it.
    early.sort_by_key(|body| body.end);
    let mut explained_until = 0;
    for body in early {
        if body.end < explained_until {
            continue;
        }
        explained_until = next_after(surplus, body.end).unwrap_or(body.end);
        let line = page.file.source.locate(body.start..body.start).line();
        let message = format!("this `}}` ends the body that starts on line {line}");
        let hint = "for a plain brace write `@(\"}\")`, or put the body in `|{` and `}|`";
        let warning = warning("stray-brace", message).hint(hint).with_fix("}", "@(\"}\")");
        found.push((page.file.span(body.end..body.end + 1), warning));
    }
}

fn ends_early(page: &Page<'_>, body: &Range<usize>, surplus: &[usize]) -> bool {
    let left_over = next_after(surplus, body.end);
    let is_quoted = || is_quoted(page, body.start, body.end);
    if !page.text[body.start..].trim_start_matches(BLANKS).starts_with('\n') {
        let is_on_its_line = |at| at <= body.end + page.after(body.end).len();
        // The `}` of `{:-}` or `{"}` cannot be told from a closer but by what is left over.
        return left_over.is_some_and(|at| is_on_its_line(at) || is_quoted());
    }
    let (indent, before) = (page.indent(body.start), page.before(body.end));
    if before.trim().is_empty() && before.len() <= indent.len() {
        return false;
    }
    let is_quoted = is_quoted();
    let mut later = page.text[body.end..].lines().skip(1).take(LONGEST_BODY);
    let outer = later.find(|line| !line.trim().is_empty() && indent_of(line).len() <= indent.len());
    let closes_there =
        outer.and_then(|line| line.strip_prefix(indent)).is_some_and(|line| line.starts_with('}'));
    (left_over.is_some() && (closes_there || is_quoted || !before.trim().is_empty()))
        || (closes_there && is_quoted)
}

/// A `{` in a string takes the body's closer, and the body takes one of the text around it.
fn late_ends(page: &Page<'_>, bodies: &[Range<usize>], unclosed: &[usize], found: &mut Found) {
    let Some(&first_unclosed) = unclosed.first() else { return };
    for body in bodies.iter().filter(|body| first_unclosed < body.start) {
        let indent = page.indent(body.start);
        let meant = page.text[body.clone()].find(&format!("\n{indent}}}\n"));
        let Some(meant) = meant.filter(|_| page.after(body.start).trim().is_empty()) else {
            continue;
        };
        let parts = page.text_in(body.start..body.start + meant);
        let mut openers = parts.flat_map(|part| {
            page.text[part.clone()].match_indices('{').map(move |(at, _)| part.start + at)
        });
        let is_lone =
            |at: &usize| is_quoted(page, body.start, *at) && !page.after(*at).contains('}');
        if let Some(at) = openers.find(is_lone) {
            let line = page.file.source.locate(body.end..body.end).line();
            let message =
                format!("this `{{` takes the body's closer, so the body goes on to line {line}");
            let hint = "for a plain brace write `@(\"{\")`, or put the body in `|{` and `}|`";
            let warning = warning("stray-brace", message).hint(hint).with_fix("{", "@(\"{\")");
            found.push((page.file.span(at..at + 1), warning));
        }
    }
}

fn next_after(sorted: &[usize], at: usize) -> Option<usize> {
    sorted.get(sorted.partition_point(|&other| other <= at)).copied()
}

fn is_quoted(page: &Page<'_>, body_start: usize, at: usize) -> bool {
    let before = page.line_start(at).max(body_start)..at;
    let quotes = |quote| page.leaves_open(quote, before.clone()) && page.after(at).contains(quote);
    ['"', '\'', '`'].into_iter().any(quotes)
}

fn silent_elses(page: &Page<'_>, found: &mut Found) {
    for node in page.file.node_ids() {
        let Kind::If { arms, otherwise: Some(otherwise) } = &page.tree[node].kind else { continue };
        let last = arms.last().and_then(|arm| page.enclosure(arm.body));
        let (Some(last), Some(second)) = (last, page.enclosure(*otherwise)) else { continue };
        let written = |text| page.survey.text(page.tree[text].span);
        let starts_a_block = written(*otherwise).trim_end_matches(BLANKS).contains('\n');
        if last.closer.end == second.opener.start
            && starts_a_block
            && !written(last.node).contains('\n')
        {
            let opener = page.survey.text(second.opener);
            let warning = warning("silent-else", "this block is the `else` of the `@if` before it")
                .hint(format!(
                    "for a plain brace write `@\"\"{opener}`; if it is the `else`, write that"
                ))
                .with_fix(opener, format!("@\"\"{opener}"))
                .with_fix(opener, format!(" else {opener}"));
            found.push((second.opener, warning));
        }
    }
}
