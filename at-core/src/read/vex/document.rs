//! The parsed markup as a host sees it.

use std::fmt;
use std::ops::Range;

use super::parse::{self, FlatNode, Shape};
use crate::diagnostic::Error;
use crate::source::Source;

/// Finds the nodes of a text whose root sigil is `@`. [`Parser`] has the options.
///
/// # Errors
/// For a body that is never closed, and for nesting deeper than 256 levels.
pub fn parse(text: &str) -> Result<Document<'_>, Error> {
    Parser::new().parse(text)
}

/// How to parse: the root sigil, and the name that errors show.
#[derive(Clone, Copy, Debug)]
pub struct Parser<'p> {
    sigil: &'p str,
    name: &'p str,
}

impl Default for Parser<'_> {
    fn default() -> Self {
        Parser::new()
    }
}

impl<'p> Parser<'p> {
    /// A parser whose root sigil is `@`.
    pub const fn new() -> Parser<'p> {
        Parser { sigil: "@", name: "<vex>" }
    }

    /// Sets all that stands before the tag of a root node, such as `// @`. Nested nodes use `@`.
    #[must_use]
    pub const fn sigil(self, sigil: &'p str) -> Parser<'p> {
        Parser { sigil, ..self }
    }

    /// Sets the file name that errors show.
    #[must_use]
    pub const fn name(self, name: &'p str) -> Parser<'p> {
        Parser { name, ..self }
    }

    /// Finds the nodes of a text, in linear time and without copying it.
    ///
    /// # Errors
    /// For a body that is never closed, for nesting deeper than 256 levels, and for an empty sigil.
    pub fn parse<'s>(&self, text: &'s str) -> Result<Document<'s>, Error> {
        let entries = parse::parse(text, self.sigil).map_err(|(bytes, error)| {
            // A `Source` reads CRLF as LF, which moves the offsets.
            let start = Source::new("", &text[..bytes.start]).text().len();
            error.at(Source::new(self.name, text).locate(start..start + bytes.len()))
        })?;
        Ok(Document { text, entries })
    }
}

/// A text, and where its nodes are.
#[derive(Clone)]
pub struct Document<'s> {
    pub(super) text: &'s str,
    pub(super) entries: Vec<FlatNode>,
}

impl<'s> Document<'s> {
    /// The text that was parsed.
    pub fn text(&self) -> &'s str {
        self.text
    }

    /// The root nodes, in order.
    pub fn nodes(&self) -> Nodes<'_, 's> {
        Nodes { document: self, indexes: 0..self.entries.len() }
    }

    /// The root nodes and the text between them, which together are the whole text.
    pub fn parts(&self) -> Parts<'_, 's> {
        Parts { nodes: self.nodes(), bytes: 0..self.text.len() }
    }

    pub(super) fn node_at(&self, offset: usize) -> Option<Node<'_, 's>> {
        let index = self.entries.binary_search_by_key(&offset, |entry| entry.span.start).ok()?;
        Some(Node { document: self, index })
    }
}

/// A tag with a body. Every span is a range of bytes in the document's text.
#[derive(Clone, Copy)]
pub struct Node<'d, 's> {
    document: &'d Document<'s>,
    index: usize,
}

impl<'d, 's> Node<'d, 's> {
    /// The whole node as it is written, from its sigil to its closer.
    pub fn text(&self) -> &'s str {
        &self.document.text[self.span()]
    }

    /// The tag, which may be empty.
    pub fn tag(&self) -> &'s str {
        &self.document.text[self.tag_span()]
    }

    /// The body as it is written, children included.
    pub fn body(&self) -> &'s str {
        &self.document.text[self.body_span()]
    }

    /// Where [`Node::text`] is.
    pub fn span(&self) -> Range<usize> {
        self.entry().span.clone()
    }

    /// Where [`Node::tag`] is.
    pub fn tag_span(&self) -> Range<usize> {
        self.entry().tag.clone()
    }

    /// Where [`Node::body`] is.
    pub fn body_span(&self) -> Range<usize> {
        self.entry().body.clone()
    }

    /// The nodes right inside the body, in order.
    pub fn children(&self) -> Nodes<'d, 's> {
        Nodes { document: self.document, indexes: self.index + 1..self.entry().next }
    }

    /// The children and the text between them, which together are the whole body.
    pub fn parts(&self) -> Parts<'d, 's> {
        Parts { nodes: self.children(), bytes: self.body_span() }
    }

    pub(super) fn shape(&self) -> Shape {
        self.entry().shape
    }

    fn entry(&self) -> &'d FlatNode {
        &self.document.entries[self.index]
    }
}

/// Nodes that have the same parent.
#[derive(Clone, Debug)]
pub struct Nodes<'d, 's> {
    document: &'d Document<'s>,
    indexes: Range<usize>,
}

impl<'d, 's> Iterator for Nodes<'d, 's> {
    type Item = Node<'d, 's>;

    fn next(&mut self) -> Option<Node<'d, 's>> {
        let node = Node { document: self.document, index: self.indexes.next()? };
        self.indexes.start = node.entry().next;
        Some(node)
    }
}

/// A node, or the text between two.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Part<'d, 's> {
    /// Text that is in no child, and where it is. It is never empty.
    Text(&'s str, Range<usize>),
    /// A node.
    Node(Node<'d, 's>),
}

impl<'s> Part<'_, 's> {
    /// The part as it is written.
    pub fn text(&self) -> &'s str {
        match self {
            Part::Text(text, _) => text,
            Part::Node(node) => node.text(),
        }
    }
}

/// The nodes that have the same parent, and the text between them.
#[derive(Clone, Debug)]
pub struct Parts<'d, 's> {
    nodes: Nodes<'d, 's>,
    pub(super) bytes: Range<usize>,
}

impl<'d, 's> Iterator for Parts<'d, 's> {
    type Item = Part<'d, 's>;

    fn next(&mut self) -> Option<Part<'d, 's>> {
        let next_node = self.nodes.clone().next();
        let text = self.bytes.start..next_node.map_or(self.bytes.end, |node| node.span().start);
        if text.is_empty() {
            let node = self.nodes.next()?;
            self.bytes.start = node.span().end;
            return Some(Part::Node(node));
        }
        self.bytes.start = text.end;
        Some(Part::Text(&self.nodes.document.text[text.clone()], text))
    }
}

impl fmt::Debug for Document<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_list().entries(self.nodes()).finish()
    }
}

impl fmt::Debug for Node<'_, '_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Node({:?} at {:?})", self.text(), self.span())
    }
}
