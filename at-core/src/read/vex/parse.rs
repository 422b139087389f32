//! The Vex grammar: from text to a flat list of nodes, in one pass and without recursion.

use std::ops::Range;

use memchr::memmem::Finder;

use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::limits::{MOST_NESTING, too_nested};

/// A node. The list holds each node before its descendants.
#[derive(Clone, Debug)]
pub(super) struct FlatNode {
    pub span: Range<usize>,
    pub tag: Range<usize>,
    pub body: Range<usize>,
    pub shape: Shape,
    /// The index of the first node that is not this one or inside it.
    pub next: usize,
}

/// How a body is written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    /// `@tag`.
    Bare,
    /// `@tag{body}`, with so many braces on each side.
    Braces(usize),
    /// `@tag=word`.
    Word,
    /// `@tag: line`.
    Line,
    /// `@tag(a=b c)`.
    List,
    /// `c` in such a list.
    Item,
}

/// An error, and the bytes it is about.
pub(super) type Fault = (Range<usize>, Diagnostic);

pub(super) fn parse(text: &str, root_sigil: &str) -> Result<Vec<FlatNode>, Fault> {
    if root_sigil.is_empty() {
        let error = Diagnostic::new(ErrorKind::Syntax, "the root sigil is empty");
        return Err((0..0, error.hint("give all that stands before a tag, such as `// @`")));
    }
    let sigil = Finder::new(root_sigil);
    let mut parser = Parser { text, at: 0, entries: Vec::new(), open: Vec::new() };
    while let Some(length) = sigil.find(&text.as_bytes()[parser.at..]) {
        let start = parser.at + length;
        parser.at = start + root_sigil.len();
        parser.node(start)?;
        while let Some(open) = parser.open.last().copied() {
            match parser.entries[open.index].shape {
                Shape::List => parser.list_step()?,
                shape => parser.text_step(open, shape == Shape::Line)?,
            }
        }
    }
    Ok(parser.entries)
}

struct Parser<'s> {
    text: &'s str,
    at: usize,
    entries: Vec<FlatNode>,
    open: Vec<Open>,
}

/// A body that has not ended.
#[derive(Clone, Copy)]
struct Open {
    index: usize,
    /// The braces that delimit it. A line has those of the body around it, or none.
    braces: usize,
    /// Delimiters that were opened in its text and are not closed yet.
    unbalanced: usize,
}

impl Parser<'_> {
    fn rest(&self) -> &[u8] {
        &self.text.as_bytes()[self.at..]
    }

    fn take(&mut self, fits: impl Fn(char) -> bool) -> Range<usize> {
        let (start, rest) = (self.at, &self.text[self.at..]);
        self.at += rest.find(|character| !fits(character)).unwrap_or(rest.len());
        start..self.at
    }

    /// Reads a node whose sigil has been taken.
    fn node(&mut self, start: usize) -> Result<(), Fault> {
        let tag = self.take(is_in_word);
        self.body(start, tag, is_in_word)
    }

    fn body(
        &mut self,
        start: usize,
        tag: Range<usize>,
        word: fn(char) -> bool,
    ) -> Result<(), Fault> {
        let (shape, width) = match self.rest().first() {
            Some(b'{') => {
                let braces = self.rest().iter().take_while(|byte| **byte == b'{').count();
                (Shape::Braces(braces), braces)
            }
            Some(b'(') => (Shape::List, 1),
            Some(b':') => (Shape::Line, 1),
            Some(b'=') => (Shape::Word, 1),
            _ => (Shape::Bare, 0),
        };
        self.at += width;
        let body = if shape == Shape::Word { self.take(word) } else { self.at..self.at };
        let index = self.add(start, tag, body, shape);
        let (braces, unbalanced) = match (shape, self.open.last()) {
            (Shape::Bare | Shape::Word, _) => return Ok(()),
            (Shape::Braces(braces), _) => (braces, 0),
            (Shape::Line, Some(outer)) => (outer.braces, outer.unbalanced),
            _ => (0, 0),
        };
        if self.open.len() == MOST_NESTING {
            return Err((start..self.at, too_nested("the source")));
        }
        self.open.push(Open { index, braces, unbalanced });
        Ok(())
    }

    fn add(&mut self, start: usize, tag: Range<usize>, body: Range<usize>, shape: Shape) -> usize {
        let next = self.entries.len() + 1;
        self.entries.push(FlatNode { span: start..self.at, tag, body, shape, next });
        next - 1
    }

    /// Ends the innermost body here, and takes its closer.
    fn close(&mut self, closer: usize) {
        let Some(open) = self.open.pop() else { return };
        let next = self.entries.len();
        let entry = &mut self.entries[open.index];
        (entry.body.end, entry.span.end, entry.next) = (self.at, self.at + closer, next);
        self.at += closer;
        if let (Shape::Line, Some(outer)) = (entry.shape, self.open.last_mut()) {
            outer.unbalanced = open.unbalanced;
        }
    }

    /// Goes to the next thing that matters in a body of text, and takes it.
    fn text_step(&mut self, open: Open, is_line: bool) -> Result<(), Fault> {
        let rest = self.rest();
        let found = if is_line {
            rest.iter().position(|byte| matches!(byte, b'@' | b'{' | b'}' | b'\n' | b'\r'))
        } else {
            memchr::memchr3(b'@', b'{', b'}', rest)
        };
        self.at += found.unwrap_or(rest.len());
        match self.rest().first().copied() {
            Some(b'@') => {
                self.at += 1;
                return self.node(self.at - 1);
            }
            Some(brace @ (b'{' | b'}')) => {
                let same = self.rest().iter().take(open.braces).take_while(|byte| **byte == brace);
                let run = same.count();
                let is_delimiter = run == open.braces && run > 0;
                if is_delimiter && brace == b'}' && open.unbalanced == 0 {
                    self.close(if is_line { 0 } else { run });
                    return Ok(());
                }
                if is_delimiter && let Some(Open { unbalanced, .. }) = self.open.last_mut() {
                    *unbalanced = if brace == b'{' { *unbalanced + 1 } else { *unbalanced - 1 };
                }
                self.at += run.max(1);
            }
            _ if is_line => self.close(0),
            _ => return Err(self.unclosed()),
        }
        Ok(())
    }

    /// Takes the next item of a list, or its end.
    fn list_step(&mut self) -> Result<(), Fault> {
        self.take(|character| character.is_ascii_whitespace());
        let word = self.take(is_in_list_word);
        match self.rest().first() {
            Some(b'{' | b'(' | b'=') => return self.body(word.start, word, is_in_list_word),
            _ if !word.is_empty() => {
                self.add(word.start, word.start..word.start, word, Shape::Item);
            }
            Some(b')') => self.close(1),
            _ => return Err(self.unclosed()),
        }
        Ok(())
    }

    #[cold]
    fn unclosed(&self) -> Fault {
        let entry = &self.entries[self.open.last().map_or(0, |open| open.index)];
        let (opener, hint) = match entry.shape {
            Shape::Braces(1) => (
                "`{`".to_owned(),
                "end it with `}`; for a body whose braces do not balance, use `{{` and `}}`"
                    .to_owned(),
            ),
            Shape::Braces(braces) => (
                format!("opener of {braces} braces"),
                format!("end it with {braces} `}}`, or put a blank after the first `{{`"),
            ),
            _ => ("`(`".to_owned(), "end it with `)`; for a plain `(`, write `@tag{}(`".to_owned()),
        };
        let error = Diagnostic::new(ErrorKind::Syntax, format!("this {opener} is never closed"));
        (entry.tag.end..entry.body.start, error.hint(hint))
    }
}

pub(super) fn is_in_word(character: char) -> bool {
    // The last takes in the accents that follow their letter.
    matches!(character, '_' | '-')
        || character.is_alphanumeric()
        || (!character.is_ascii() && character != '·' && unicode_ident::is_xid_continue(character))
}

fn is_in_list_word(character: char) -> bool {
    !character.is_ascii_whitespace() && !matches!(character, '(' | ')' | '{' | '}' | '=')
}
