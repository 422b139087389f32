//! Warnings: what renders without an error, and not as its author meant.
//!
//! They are worked out from a [`Survey`], on request, so loading a template does not pay for them.
//! Each looks for signs of the mistake and not only for its shape, since a warning that is often
//! wrong is soon ignored.

mod blanks;
mod braces;
mod escaping;
mod html;
mod indent;
mod operators;
mod other_syntax;
mod page;
mod plain_at;
mod quotes;
mod unused;

use std::collections::HashSet;

use page::Page;

use crate::diagnostic::Diagnostic;
use crate::lower::{Options, Survey, survey};
use crate::read::{Notation, TokenKind};
use crate::source::Span;

/// Nobody reads more, and each takes time to draw.
const MOST_WARNINGS: usize = 200;

/// The warnings about the template with this name and the files that it names, in the order of
/// their places. A file with a syntax error gives only those that may explain the error.
pub fn warnings(name: &str, options: &Options<'_>) -> Vec<Diagnostic> {
    survey(name, options).map(|survey| warnings_of(&survey)).unwrap_or_default()
}

/// The same, for a template that has been surveyed.
pub fn warnings_of(survey: &Survey) -> Vec<Diagnostic> {
    let mut found = Found::new();
    for file in &survey.files {
        let page = Page::new(survey, file);
        if file.notation == Notation::Template {
            quotes::check(&page, &mut found);
            plain_at::check(&page, &mut found);
            other_syntax::check_template(&page, &mut found);
        }
        if file.is_sound {
            braces::check(&page, &mut found);
            blanks::check(&page, &mut found);
            indent::check(&page, &mut found);
            operators::check(&page, &mut found);
            other_syntax::check_comments(&page, &mut found);
            unused::check_lets(&page, &mut found);
        }
    }
    if survey.errors.is_empty() {
        unused::check_statements(survey, &mut found);
        escaping::check(survey, &mut found);
        html::check(survey, &mut found);
    }
    found.sort_by_key(|(span, _)| span.start);
    let mut seen = HashSet::new();
    found.retain(|(span, warning)| {
        let name = warning.warning().unwrap_or_default();
        seen.insert((span.start, name.to_owned())) && !is_allowed(survey, span.start, name)
    });
    let place =
        |(span, warning): (Span, Diagnostic)| warning.at(survey.program.sources.locate(span));
    found.into_iter().take(MOST_WARNINGS).map(place).chain(bad_translations(survey)).collect()
}

/// Each once, though several messages or locales may use one entry.
fn bad_translations(survey: &Survey) -> impl Iterator<Item = Diagnostic> {
    let mut seen = HashSet::new();
    let is_shown = move |(span, fault): &&(Span, Diagnostic)| {
        !is_allowed(survey, span.start, "bad-translation")
            && seen.insert(fault.location().map(ToString::to_string))
    };
    survey.bad_translations.iter().filter(is_shown).map(|(_, fault)| fault.clone())
}

type Found = Vec<(Span, Diagnostic)>;

/// Whether a comment `allow(NAME, ...)` is on the line above an offset, or among the lines of
/// comments that end there.
pub fn is_allowed(survey: &Survey, at: u32, name: &str) -> bool {
    let page = Page::new(survey, survey.file_at(at));
    let mut line_start = page.line_start((at - page.file.base) as usize);
    while line_start > 0 {
        let last = page.file.base + (line_start as u32).saturating_sub(2);
        let token = page.file.syntax.tokens_from(last).first();
        let Some(comment) = token.filter(|token| token.kind == TokenKind::Comment) else { break };
        let words = survey.text(comment.span).trim_start_matches(|c: char| !c.is_alphabetic());
        let names = words.strip_prefix("allow(").and_then(|rest| rest.split_once(')'));
        if names.is_some_and(|(names, _)| names.split(',').any(|allowed| allowed.trim() == name)) {
            return true;
        }
        let start = page.file.bytes(comment.span).start;
        if !page.before(start).trim().is_empty() {
            break;
        }
        line_start = page.line_start(start);
    }
    false
}
