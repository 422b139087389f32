//! `lost-blanks`: blanks at the end of a line in braces, where they mean something.

use super::Found;
use super::page::{BLANKS, Page};
use crate::diagnostic::warning;
use crate::tree::Kind;

pub(super) fn check(page: &Page<'_>, found: &mut Found) {
    if page.is_markup() {
        return;
    }
    let is_markdown = page.is_named(&["md", "markdown"]);
    for (text, inside) in page.braced_texts() {
        let Kind::Text(pieces) = &page.tree[text.node].kind else { continue };
        for (index, &piece) in pieces.iter().enumerate() {
            if !matches!(page.tree[piece].kind, Kind::Plain(_)) && index + 1 < pieces.len() {
                continue;
            }
            // What follows a last form is in no piece, if all of it is dropped.
            let start = match page.tree[piece].kind {
                Kind::Plain(_) => page.file.bytes(page.tree[piece].span).start,
                Kind::Alone { form, .. } => page.file.bytes(page.extent(form)).end,
                _ => page.file.bytes(page.extent(piece)).end,
            };
            let end = if index + 1 < pieces.len() {
                page.file.bytes(page.tree[piece].span).end
            } else {
                inside.end
            };
            for part in page.text_in(start..end) {
                for (at, _) in page.text[part.clone()].match_indices('\n') {
                    check_line(page, inside.start, part.start + at, is_markdown, found);
                }
            }
        }
    }
}

fn check_line(
    page: &Page<'_>,
    text_start: usize,
    end: usize,
    is_markdown: bool,
    found: &mut Found,
) {
    let line = &page.text[page.line_start(end).max(text_start)..end];
    let blanks = &line[line.trim_end_matches(BLANKS).len()..];
    let content = line.trim_matches(BLANKS);
    let what = match content {
        "" | "}" => return,
        _ if blanks.contains('\t') => "the tab at the end of this line is",
        "--" if blanks == " " => "the space of this signature line is",
        _ if is_markdown && blanks.len() >= 2 && !page.after(end + 1).trim().is_empty() => {
            "the spaces of this line break are"
        }
        _ => return,
    };
    let kept = format!("@{blanks:?}");
    let warning = warning(
        "lost-blanks",
        format!("{what} dropped, as all blanks at a line's end in braces are"),
    )
    .hint(format!("to keep them, write `{kept}`"))
    .with_fix(blanks, kept);
    found.push((page.file.span(end - blanks.len()..end), warning));
}
