//! What the tree leaves out, kept on request: comments, blanks, and where each part starts and ends.
//!
//! The reader only marks ranges as it passes them. The tokens are what those ranges cut the source
//! into, so they cover every byte once, whatever errors there are.

use std::cmp::Reverse;
use std::ops::Range;

use super::reader::Reader;
use crate::source::Span;
use crate::tree::NodeId;

/// The details of one source. Each list is in the order of the source.
#[derive(Clone, Debug, Default)]
pub struct Syntax {
    pub tokens: Vec<Token>,
    pub forms: Vec<Form>,
    pub enclosed: Vec<Enclosed>,
    /// Each place between two tokens of code where blanks may stand, with its comments and line
    /// breaks. It may be empty.
    pub gaps: Vec<Span>,
    /// In the order of the nodes. Of two for one node, the later has its parentheses.
    extents: Vec<(u32, Span)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// Template text, as it is written.
    Text,
    /// The `@` of a form, with its fence.
    Sigil,
    /// The opener or closer of a text.
    Delimiter,
    /// Without its line break.
    Comment,
    /// Blanks and line breaks in code.
    Space,
    /// A name or a keyword.
    Word,
    Number,
    String,
    /// One character of an operator, a bracket or the like.
    Punctuation,
}

/// From an `@` to the end of what it starts.
#[derive(Clone, Copy, Debug)]
pub struct Form {
    pub node: NodeId,
    pub span: Span,
    /// It stands in code, and not among the pieces of a text.
    pub in_code: bool,
}

/// A text in braces or brackets, or the cases of a `@match`.
#[derive(Clone, Copy, Debug)]
pub struct Enclosed {
    pub node: NodeId,
    pub opener: Span,
    /// Empty if the source ends first.
    pub closer: Span,
}

impl Syntax {
    /// All of a form (less its `@`), an operand or a statement, with any parentheses around it.
    /// The span of another node is all of it, but for a step in a path such as `a.b.c`.
    pub fn extent(&self, node: NodeId) -> Option<Span> {
        let until = self.extents.partition_point(|(other, _)| *other <= node.0);
        self.extents[..until].last().filter(|(other, _)| *other == node.0).map(|&(_, span)| span)
    }

    /// The tokens from the one that holds the byte at an offset.
    pub fn tokens_from(&self, at: u32) -> &[Token] {
        &self.tokens[self.tokens.partition_point(|token| token.span.end <= at)..]
    }

    /// The parts of a span that are template text.
    pub fn text_in(&self, span: Span) -> impl Iterator<Item = Span> {
        let tokens = self.tokens_from(span.start).iter();
        let inside = tokens.take_while(move |token| token.span.start < span.end);
        inside.filter(|token| token.kind == TokenKind::Text).map(move |token| Span {
            start: token.span.start.max(span.start),
            end: token.span.end.min(span.end),
        })
    }
}

/// What a range of the source is, but for the ranges inside it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    Code,
    Token(TokenKind),
}

#[derive(Default)]
pub(super) struct Recorder {
    syntax: Syntax,
    marks: Vec<(Range<usize>, Mark)>,
    /// How often reading has gone on where it would otherwise have given up.
    pub mends: usize,
}

impl Reader<'_> {
    #[inline]
    pub(super) fn mark(&mut self, bytes: Range<usize>, kind: TokenKind) {
        if let Some(recorder) = &mut self.recorder {
            recorder.mark(bytes, Mark::Token(kind));
        }
    }

    #[inline]
    pub(super) fn mark_extent(&mut self, node: NodeId, bytes: Range<usize>) {
        if self.recorder.is_some() {
            let span = self.span(bytes.start..bytes.end.max(bytes.start));
            self.with_syntax(|syntax| syntax.extents.push((node.0, span)));
        }
    }

    /// Marks the space that has just been skipped.
    #[inline]
    pub(super) fn mark_gap(&mut self) {
        if self.recorder.is_some() {
            let span = self.span(self.code.token_end..self.at);
            self.with_syntax(|syntax| syntax.gaps.push(span));
        }
    }

    /// Marks the form that ends here, given its escape.
    #[inline]
    pub(super) fn mark_form(&mut self, node: NodeId, sigil: Range<usize>, in_code: bool) {
        if let Some(recorder) = &mut self.recorder {
            recorder.mark(sigil.start..self.at, Mark::Code);
            recorder.mark(sigil.clone(), Mark::Token(TokenKind::Sigil));
            let span = self.span(sigil.start..self.at);
            self.with_syntax(|syntax| syntax.forms.push(Form { node, span, in_code }));
            self.mark_extent(node, sigil.end..self.at);
        }
    }

    #[inline]
    pub(super) fn mark_enclosed(
        &mut self,
        node: NodeId,
        opener: Range<usize>,
        closer: Range<usize>,
    ) {
        if self.recorder.is_some() {
            self.mark(opener.clone(), TokenKind::Delimiter);
            self.mark(closer.clone(), TokenKind::Delimiter);
            let (opener, closer) = (self.span(opener), self.span(closer));
            self.with_syntax(|syntax| syntax.enclosed.push(Enclosed { node, opener, closer }));
        }
    }

    #[cold]
    fn with_syntax(&mut self, note: impl FnOnce(&mut Syntax)) {
        if let Some(recorder) = &mut self.recorder {
            note(&mut recorder.syntax);
        }
    }

    /// What was marked, in a source that is `whole` where it is nothing else.
    pub(super) fn take_syntax(&mut self, whole: Mark) -> Syntax {
        let Recorder { mut syntax, mut marks, .. } = *self.recorder.take().unwrap_or_default();
        let text = self.source.text();
        self.text = text;
        // Of two marks of one range, the later is that of the construct around the other.
        marks.reverse();
        marks.sort_by_key(|(bytes, _)| (bytes.start, Reverse(bytes.end)));
        marks.push((text.len()..text.len(), whole));
        let (mut open, mut at) = (vec![(text.len(), whole)], 0);
        for (bytes, mark) in marks {
            while let Some(&(end, outer)) = open.last() {
                let until = end.min(bytes.start).max(at);
                self.push_tokens(at..until, outer, &mut syntax.tokens);
                at = until;
                if end > bytes.start {
                    break;
                }
                open.pop();
            }
            open.push((bytes.end.min(text.len()), mark));
        }
        syntax.extents.sort_by_key(|(node, _)| *node);
        syntax.forms.sort_by_key(|form| form.span.start);
        syntax.enclosed.sort_by_key(|enclosed| enclosed.opener.start);
        syntax.gaps.sort_by_key(|gap| (gap.start, Reverse(gap.end)));
        syntax.gaps.dedup_by(|later, earlier| later.start <= earlier.end);
        syntax
    }

    fn push_tokens(&self, mut bytes: Range<usize>, mark: Mark, tokens: &mut Vec<Token>) {
        while !bytes.is_empty() {
            let (kind, end) = match mark {
                Mark::Token(kind) => (kind, bytes.end),
                Mark::Code => self.unmarked_token(bytes.start),
            };
            let end = end.min(bytes.end);
            tokens.push(Token { kind, span: self.span(bytes.start..end) });
            bytes.start = end;
        }
    }

    fn unmarked_token(&self, at: usize) -> (TokenKind, usize) {
        match self.byte_at(at) {
            b' ' | b'\t' | b'\n' => (TokenKind::Space, self.after_blanks_and_breaks(at)),
            b'0'..=b'9' => (TokenKind::Number, self.skip_while(at, |byte| byte.is_ascii_digit())),
            b'@' => (TokenKind::Sigil, at + 1),
            _ if self.starts_name(at) => (TokenKind::Word, at + self.name_at(at).len()),
            _ => (TokenKind::Punctuation, self.text.ceil_char_boundary(at + 1)),
        }
    }
}

impl Recorder {
    #[cold]
    fn mark(&mut self, bytes: Range<usize>, mark: Mark) {
        if !bytes.is_empty() {
            self.marks.push((bytes, mark));
        }
    }
}
