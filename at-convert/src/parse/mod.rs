//! From a source to its tree.
//!
//! The dialects' own parsers will not do. minijinja's drops comments and has no `trans`, and no one
//! release of askama's reads the templates of all the others. None goes on after a tag that it does
//! not know.

mod cursor;
mod jinja;
mod messages;
mod rust;
mod rust_statements;
mod statements;
mod tags;
mod tera;
mod tokens;
mod unfold;
mod whitespace;

use self::cursor::Cursor;
use self::tags::{Tag, TagKind};
pub use self::tera::needs_tera2;
use crate::options::{Dialect, Options};
use crate::tree::{Body, Edges, Node, NodeKind, Span};

/// At refuses deeper nesting than 256, and one level here may be two there.
const MOST_NESTING: usize = 100;

/// Why a whole source cannot be read.
#[derive(Debug)]
pub struct Failure {
    pub span: Span,
    pub reason: String,
}

pub fn parse(source: &str, options: &Options, tidy: bool) -> Result<Body, Failure> {
    let tags = tags::scan(source, options, tidy)?;
    let mut parser = Parser {
        source,
        dialect: options.dialect,
        tags: &tags,
        next: 0,
        depth: 0,
        is_in_component: false,
    };
    let (mut body, _) = parser.body(&[])?;
    if options.dialect.is_jinja() {
        unfold::Unfolder::default().body(&mut body);
    }
    Ok(body)
}

struct Parser<'p> {
    source: &'p str,
    dialect: Dialect,
    tags: &'p [Tag],
    next: usize,
    depth: usize,
    is_in_component: bool,
}

impl<'p> Parser<'p> {
    /// The nodes up to one of the tags `ends`, which is taken too, or up to the end of the source.
    fn body(&mut self, ends: &[&str]) -> Result<(Body, Option<&'p Tag>), Failure> {
        let mut body = Vec::new();
        while let Some(tag) = self.tags.get(self.next) {
            self.next += 1;
            let kind = match &tag.kind {
                TagKind::Text(text) => NodeKind::Text(text.clone()),
                TagKind::Comment(text) => NodeKind::Comment(text.clone()),
                TagKind::Print => NodeKind::Print(self.cursor(tag).rest(Cursor::expressions)),
                TagKind::Statement if ends.contains(&tag.keyword()) => {
                    return Ok((body, Some(tag)));
                }
                TagKind::Statement => self.statement(tag)?,
            };
            let edges = self.edges(tag.span.start..self.tags[self.next - 1].span.end);
            body.push(Node { span: tag.span.clone(), edges, kind });
        }
        Ok((body, None))
    }

    /// The body of `opener`, and the one of `ends` that closes it. The last of those is its end tag.
    fn enclosed(&mut self, opener: &Tag, ends: &[&str]) -> Result<(Body, &'p Tag), Failure> {
        let fail = |reason| Failure { span: opener.span.clone(), reason };
        if self.depth == MOST_NESTING {
            return Err(fail(format!("tags are nested more than {MOST_NESTING} deep")));
        }
        self.depth += 1;
        let (body, closer) = self.body(ends)?;
        self.depth -= 1;
        let end = ends.last().copied().unwrap_or_default();
        Ok((body, closer.ok_or_else(|| fail(format!("this tag has no `{end}`")))?))
    }

    /// Whether the next tag that is called `opener` or `end` is an `end`.
    fn is_closed_by(&self, opener: &str, end: &str) -> bool {
        let mut keywords = self.tags[self.next..].iter().map(Tag::keyword);
        keywords.find(|keyword| [opener, end].contains(keyword)) == Some(end)
    }

    /// A cursor at a tag's code, after its keyword if it has one.
    fn cursor(&self, tag: &'p Tag) -> Cursor<'p> {
        let skipped = usize::from(!tag.keyword().is_empty());
        let mut cursor =
            Cursor::new(self.source, self.dialect, &tag.tokens[skipped..], tag.span.clone());
        cursor.is_in_component = self.is_in_component;
        cursor
    }

    fn edges(&self, span: Span) -> Edges {
        let before = &self.source[..span.start];
        let above = before.trim_end_matches([' ', '\t']);
        let starts_line = above.is_empty() || above.ends_with('\n');
        Edges {
            indent: starts_line.then(|| before[above.len()..].to_owned()),
            ends_line: self.source[span.end..].trim_start_matches([' ', '\t']).starts_with('\n'),
        }
    }
}
