//! `plain-at`: an `@` of the output's own language that is read as a form.

use std::ops::Range;

use super::Found;
use super::page::{Page, first_word, is_among};
use crate::diagnostic::warning;
use crate::read::TokenKind;
use crate::tree::{Kind, NodeId};

const JSON_KEYWORDS: &str = "base container context direction graph id import included index json \
    language list nest odata prefix propagate protected reverse set timestamp type value version vocab";
const HYPHENED_RULES: &str = "color-profile counter-style custom-media font-face font-feature-values \
    font-palette-values position-try starting-style view-transition";
const RULES: &str = "apply charset container extend forward import include keyframes layer media mixin \
    namespace page property scope supports tailwind use viewport";
/// Those that nothing but a style sheet starts a block with.
const PLAINEST_RULES: &str = "keyframes media page supports";
const EVENTS: &str = "blur cancel change click close contextmenu dblclick dragend dragover dragstart drop \
    focus focusin focusout input keydown keypress keyup load mousedown mouseenter mouseleave mousemove \
    mouseout mouseover mouseup paste reset resize scroll select submit toggle touchend touchstart update";
const DOC_TAGS: &str = "deprecated param return returns throws typedef";
/// Without those that are likely names of fields, such as `id`, `name`, `info` and `no`.
const DOMAINS: &str = "au biz br ca ch cn co com de dev edu es eu example fr gov internal invalid io \
    jp lan local localdomain localhost mil net nl org pl ru se test uk us";

pub(super) fn check(page: &Page<'_>, found: &mut Found) {
    for (form, bytes) in page.printed_forms() {
        let is_bare = page.text[bytes.clone()].starts_with('@')
            && page.text[bytes.start + 1..].starts_with(char::is_alphabetic);
        let Some(root) = root_name(page, form.node).filter(|_| is_bare) else { continue };
        if page.is_unbound(root)
            && let Some(meant) = meant_as(page, bytes.clone())
        {
            let path = &page.text[bytes.start + 1..bytes.end];
            let warning = warning(
                "plain-at",
                format!("this prints the data `{path}`, but it looks like {meant}"),
            )
            .hint(format!("for a plain `@` write `@@{path}`; for the data, `@({path})`"))
            .with_fix("@", "@@")
            .with_fix(format!("@{path}"), format!("@({path})"));
            found.push((form.span, warning));
        }
    }
    for comment in page.file.syntax.tokens.iter().filter(|token| token.kind == TokenKind::Comment) {
        let bytes = page.file.bytes(comment.span);
        let Some(rest) = page.text[bytes.clone()].strip_prefix("@//") else { continue };
        if is_in_address(page.before(bytes.start), rest) {
            let warning = warning(
                "plain-at",
                "`@//` starts a comment, so the rest of this line is lost",
            )
            .hint("for a plain `@` write `@@//`; start a comment with a space, as in `@// note`")
            .with_fix("@", "@@");
            found.push((comment.span, warning));
        }
    }
}

/// The name that a path of fields starts from.
fn root_name(page: &Page<'_>, mut node: NodeId) -> Option<NodeId> {
    while let Kind::Field { of, .. } = page.tree[node].kind {
        node = of;
    }
    matches!(page.tree[node].kind, Kind::Name(_)).then_some(node)
}

fn meant_as(page: &Page<'_>, form: Range<usize>) -> Option<&'static str> {
    let path = &page.text[form.start + 1..form.end];
    let (name, before, after) = (first_word(path), page.before(form.start), page.after(form.end));
    let is_key = after.strip_prefix('"').is_some_and(|rest| rest.trim_start().starts_with(':'));
    let is_keyword = is_among(path, JSON_KEYWORDS) || name == "odata";
    let follows_a_word = before.ends_with(|c: char| c.is_alphanumeric());
    let is_domain = path == "localhost"
        || path.rsplit_once('.').is_some_and(|(_, last)| is_among(last, DOMAINS));
    let is_version = path.strip_prefix('v').is_some_and(|rest| rest.parse::<u32>().is_ok());
    Some(match () {
        () if before.ends_with('"') && is_key && is_keyword => "a key of JSON",
        () if is_css_rule(page, form.start, path) => "a rule of CSS",
        () if is_among(name, EVENTS) && is_attribute(page, form.clone()) => "an attribute",
        () if follows_a_word && is_domain => "an address",
        () if follows_a_word && (is_version || (path == "sha256" && after.starts_with(':'))) => {
            "a version"
        }
        () if matches!(before.trim(), "*" | "/**") && is_among(path, DOC_TAGS) => {
            "a tag of a comment"
        }
        () => return None,
    })
}

fn is_css_rule(page: &Page<'_>, at: usize, name: &str) -> bool {
    let written = page.after(at + 1);
    let hyphened = written.split(|c: char| !c.is_ascii_lowercase() && c != '-').next();
    if is_among(hyphened.unwrap_or_default(), HYPHENED_RULES) {
        return true;
    }
    let (before, after) = (page.before(at).trim(), written.get(name.len()..).unwrap_or_default());
    let starts_statement = before.is_empty() || before.ends_with(['{', '}', ';', '>']);
    if !is_among(name, RULES) || !starts_statement || !after.starts_with(' ') {
        return false;
    }
    page.is_named(&["css", "scss", "less"])
        || page.is_in_element("style", at)
        || (is_among(name, PLAINEST_RULES) && after.contains('{'))
}

/// `@click="`, with any modifiers, somewhere after a `<`.
fn is_attribute(page: &Page<'_>, form: Range<usize>) -> bool {
    let rest =
        page.after(form.end).trim_start_matches(|c: char| c.is_alphanumeric() || ".:-".contains(c));
    let before = &page.text[..form.start];
    (rest.starts_with("=\"") || rest.starts_with("='"))
        && before.ends_with(char::is_whitespace)
        && before.contains('<')
}

fn is_in_address(before: &str, comment: &str) -> bool {
    let word = comment.split(char::is_whitespace).next().unwrap_or_default();
    let has_parts = word.trim_end_matches([':', '.']).contains([':', '/', '.']);
    word.starts_with(|c: char| c.is_alphanumeric() || c == '@')
        && (before.ends_with(char::is_alphanumeric)
            || (has_parts && before.ends_with(|c: char| !c.is_whitespace())))
}
