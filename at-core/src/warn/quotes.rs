//! `swallowed-quote`: an `@` before a quote of the output, which so starts a string.

use super::Found;
use super::page::Page;
use crate::diagnostic::warning;

pub(super) fn check(page: &Page<'_>, found: &mut Found) {
    for (_, bytes) in page.printed_forms() {
        let Some(string) = page.text[bytes.clone()].strip_prefix("@\"") else { continue };
        let content = string.strip_suffix('"').unwrap_or(string);
        if is_swallowed(page, bytes.start, content) {
            let warning =
                warning("swallowed-quote", "`@\"` starts a string, so its quotes are not printed")
                    .hint(
                        "for a plain `@` before a quote, write `@@\"`; for a string, `@(\"...\")`",
                    )
                    .with_fix("@", "@@");
            found.push((page.file.span(bytes.start..bytes.start + 2), warning));
        }
    }
}

fn is_swallowed(page: &Page<'_>, at: usize, content: &str) -> bool {
    let is_only = |characters: &str| content.chars().all(|c| characters.contains(c));
    // These are what strings in text are for.
    if !content.is_empty() && is_only("{}@") {
        return false;
    }
    let is_in_quotes = page.leaves_open('"', page.line_start(at)..at);
    let before = page.before(at);
    if is_only(" ") {
        return is_in_quotes && !content.is_empty() && before.ends_with(['$', '"']);
    }
    let follows_a_quote = |c: char| c.is_whitespace() || ",;:.)]}>/+|&=".contains(c);
    let has_at_strings = page.is_named(&["cs", "fs", "m", "mm", "ps1"]);
    (is_in_quotes && before.ends_with('$'))
        || (content.starts_with(follows_a_quote) && (is_in_quotes || content.contains('\n')))
        || (has_at_strings && !is_in_quotes && content.starts_with(char::is_alphanumeric))
}
