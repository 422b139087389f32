//! `other-syntax`: the syntax of Jinja or Python, which At takes for text or a comment.

use super::Found;
use super::page::{Page, first_word, is_among};
use crate::diagnostic::{spelling_of, warning};
use crate::lower::Target;
use crate::read::TokenKind;
use crate::tree::Kind;

/// Each tag's keywords, and its form here.
const TAGS: [(&str, &str); 9] = [
    ("if elif else endif", "@if (condition) {...} else {...}"),
    ("for endfor", "@for (item in items) {...}"),
    ("block endblock", "@block(name) {...}"),
    ("extends", "@extends(\"file\")"),
    ("include", "@include(\"file\")"),
    ("import from", "@import(\"file\")"),
    ("macro endmacro", "@define name(parameters) {...}"),
    ("set let with", "@let(name = value)"),
    ("match when endmatch", "@match (value) { @case(pattern) {...} }"),
];

/// Filters that are no programs of a shell and no likely words, so that they count without a `(`.
const FILTERS: &str = "abs capitalize e escape filesizeformat length lower safe slugify striptags \
    title to_json to_yaml tojson trim upper urlencode";
/// Those that also count after a space, where a table or a title may have a bar.
const PLAINEST_FILTERS: &str = "capitalize lower safe tojson to_json upper urlencode";

pub(super) fn check_template(page: &Page<'_>, found: &mut Found) {
    first_tag(page, found);
    filters(page, found);
}

/// One is enough to say that the file is in another language.
fn first_tag(page: &Page<'_>, found: &mut Found) {
    for (at, _) in page.text.match_indices("{%").take(100) {
        let rest = page.after(at);
        let keyword = first_word(rest[2..].trim_start_matches(['-', '+', ' ']));
        let form = TAGS.iter().find(|(keywords, _)| is_among(keyword, keywords));
        let (Some((_, form)), Some(length)) = (form, rest.find("%}")) else { continue };
        if page.text_in(at..at + 1).next().is_some() && !is_quoted(page, at) {
            let warning =
                warning("other-syntax", "this is a tag of Jinja, which At prints as it is").hint(
                    format!("write `{form}`; to print such tags, put them in `@|{{` and `}}|`"),
                );
            return found.push((page.file.span(at..at + length + 2), warning));
        }
    }
}

/// Whether a place is where a page shows code, or in text with a fence.
fn is_quoted(page: &Page<'_>, at: usize) -> bool {
    let offset = page.file.base + at as u32;
    let mut texts = page.file.syntax.enclosed.iter();
    let is_fenced = texts.any(|text| {
        page.tree[text.node].span.touches(offset) && page.survey.text(text.opener) != "{"
    });
    is_fenced
        || ["pre", "code", "script", "textarea", "template"]
            .iter()
            .any(|name| page.is_in_element(name, at))
        || page.before(at).matches('`').count() % 2 == 1
        || page.text[..at].matches("```").count() % 2 == 1
}

fn filters(page: &Page<'_>, found: &mut Found) {
    for (form, bytes) in page.printed_forms() {
        let after = page.after(bytes.end);
        let Some(filter) = after.trim_start_matches(' ').strip_prefix('|') else { continue };
        let name = first_word(filter.trim_start_matches(' '));
        let rest = &filter.trim_start_matches(' ')[name.len()..];
        let has_arguments = rest.starts_with('(');
        let is_spaced = after.len() - rest.len() > name.len() + 1;
        let is_known = crate::builtins::find(name).is_some() || spelling_of(name).is_some();
        let is_filter = (has_arguments && is_known)
            || is_among(name, if is_spaced { PLAINEST_FILTERS } else { FILTERS });
        let is_value =
            !matches!(page.tree[form.node].kind, Kind::If { .. } | Kind::For(_) | Kind::Text(_));
        if !is_filter || !is_value || page.before(bytes.start).trim_start().starts_with('|') {
            continue;
        }
        let written = &after[..after.len() - rest.len()];
        let mut warning = warning(
            "other-syntax",
            format!("`{}` is plain text, since At has no filters", written.trim_start()),
        );
        if crate::builtins::find(name).is_some() {
            let method = format!(".{name}{}", if has_arguments { "" } else { "()" });
            let value = &page.text[bytes.clone()];
            let inner = value.strip_prefix("@(").and_then(|inner| inner.strip_suffix(')'));
            warning = match inner {
                Some(_) => warning.hint(format!("call `{name}` inside the parentheses")),
                None => warning
                    .hint(format!(
                        "write `{value}.{name}({})`",
                        if has_arguments { "..." } else { "" }
                    ))
                    .with_fix(written, method),
            };
        } else if let Some(spelling) = spelling_of(name) {
            warning = warning.hint(spelling);
        }
        found.push((page.file.span(bytes.end..bytes.end + written.len()), warning));
    }
}

/// `7 // 2`, where the comment is an operand and nothing more.
pub(super) fn check_comments(page: &Page<'_>, found: &mut Found) {
    let tokens = &page.file.syntax.tokens;
    for comment in tokens.iter().filter(|token| token.kind == TokenKind::Comment) {
        let bytes = page.file.bytes(comment.span);
        let Some(divisor) = page.text[bytes.clone()].strip_prefix("//") else { continue };
        let line = page.before(bytes.start);
        let code = line.strip_suffix(' ').unwrap_or(line);
        let follows_operand = code.ends_with(|c: char| c.is_alphanumeric() || "_)]".contains(c));
        // The comment of a `print` is often its output.
        if !follows_operand || code.contains("print(") {
            continue;
        }
        let is_operand =
            |word: &str| word.parse::<f64>().is_ok() || is_declared_above(page, word, bytes.start);
        let mut words = divisor.split(|c| " +-*%()".contains(c)).filter(|word| !word.is_empty());
        let has_operator = divisor.contains(['+', '-', '*', '%']);
        let is_code = words.clone().all(is_operand)
            && words.next().is_some()
            && (has_operator || words.next().is_none());
        if is_code {
            let warning = warning("other-syntax", "`//` starts a comment, and does not divide")
                .hint("`/` of two integers gives an integer; before a comment, put two spaces")
                .with_fix("//", "/");
            found.push((comment.span, warning));
        }
    }
}

fn is_declared_above(page: &Page<'_>, name: &str, at: usize) -> bool {
    let (survey, line) = (page.survey, page.file.span(page.line_start(at)..at));
    let from = survey.uses.partition_point(|found| found.span.start < line.start);
    let on_line = survey.uses.get(from).filter(|found| found.span.end <= line.end);
    on_line.is_some_and(|found| {
        survey
            .visible(found)
            .iter()
            .any(|(known, target)| *known == name && matches!(target, Target::Variable(_)))
    })
}
