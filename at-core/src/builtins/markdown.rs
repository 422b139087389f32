//! Markdown as HTML that is safe whoever wrote it.

use std::fmt;

use pulldown_cmark::{CowStr, Event, Options, Parser, Tag, TagEnd, html};

use super::arguments::{Builder, scanned};
use crate::diagnostic::Diagnostic;
use crate::escape::Escaper;
use crate::limits::budget::{self, Held};
use crate::output::Buffer;
use crate::value::{Origin, Outcome, Val};

/// At worst, the parser's tree has a node for each byte.
const TREE_BYTES_PER_BYTE: usize = 64;

pub fn markdown<'a>(text: &Val<'a>) -> Outcome<Val<'a>> {
    let text = scanned("markdown", text, 16)?;
    let _tree = Held::take(text.len().saturating_mul(TREE_BYTES_PER_BYTE))?;
    let mut page = Page::default();
    let mut failure = None;
    let events = Parser::new_ext(text.trim_start_matches('\u{feff}'), Options::ENABLE_TABLES)
        .map_while(|event| made_safe(event).map_err(|error| failure = Some(error)).ok());
    // Only `Page` can fail, and it keeps the reason.
    _ = html::write_html_fmt(&mut page, events);
    match failure.or(page.failure) {
        Some(error) => Err(error),
        None => page.html.finish()?.with_origin(Origin::Html),
    }
}

fn made_safe(mut event: Event<'_>) -> Outcome<Event<'_>> {
    budget::spend(8)?;
    if let Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) = &mut event {
        *dest_url = checked_url(dest_url)?;
    }
    Ok(match event {
        Event::Html(markup) | Event::InlineHtml(markup) => Event::Text(markup),
        Event::Start(Tag::HtmlBlock) => Event::Start(Tag::Paragraph),
        Event::End(TagEnd::HtmlBlock) => Event::End(TagEnd::Paragraph),
        other => other,
    })
}

/// What a page would have in `href`, less the character references, which the writer adds again.
fn checked_url(url: &str) -> Outcome<CowStr<'static>> {
    budget::spend(url.len())?;
    let mut attribute = Buffer::default();
    Escaper::Url.write_str(url, &mut attribute)?;
    Ok(attribute.as_str().replace("&amp;", "&").into())
}

#[derive(Default)]
struct Page {
    html: Builder,
    failure: Option<Diagnostic>,
}

impl fmt::Write for Page {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.failure = self.failure.take().or_else(|| self.html.push(text).err());
        if self.failure.is_some() { Err(fmt::Error) } else { Ok(()) }
    }
}
