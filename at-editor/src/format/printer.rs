//! Writes the tokens out again, with new blanks in code and new indentation where that is free.

use std::iter::Peekable;
use std::slice::Iter;

use at_core::read::{Enclosed, Form, Notation, Token, TokenKind};
use at_core::source::Span;
use at_core::tree::Kind;

use super::Parsed;
use super::bodies::{Bodies, indent_of};
use super::spacing::Roles;

/// Something that has started and not ended.
struct Frame<'p> {
    kind: FrameKind<'p>,
    /// The new indentation of the line that it started on.
    anchor: String,
}

#[derive(Clone, Copy, PartialEq)]
enum FrameKind<'p> {
    /// With the indentation that its lines shared, if that can be changed.
    Text {
        closer: Span,
        shared: Option<&'p str>,
    },
    Cases {
        closer: Span,
    },
    Form {
        end: u32,
    },
    Bracket {
        is_padded: bool,
    },
    /// The lines after a colon, with the width of the indentation that they had.
    Block {
        width: usize,
    },
    Script,
}

struct Printer<'p> {
    parsed: &'p Parsed<'p>,
    roles: Roles,
    bodies: Bodies<'p>,
    forms: Peekable<Iter<'p, Form>>,
    enclosed: Peekable<Iter<'p, Enclosed>>,
    frames: Vec<Frame<'p>>,
    /// The new indentation of the line that the current construct started on.
    anchor: String,
    out: String,
}

pub(super) fn print<'p>(parsed: &'p Parsed<'p>) -> String {
    let end = Span { start: u32::MAX, end: u32::MAX };
    let is_script = parsed.notation == Notation::Script;
    let kind =
        if is_script { FrameKind::Script } else { FrameKind::Text { closer: end, shared: None } };
    let mut printer = Printer {
        parsed,
        roles: Roles::of(parsed),
        bodies: Bodies::of(parsed),
        forms: parsed.syntax.forms.iter().peekable(),
        enclosed: parsed.syntax.enclosed.iter().peekable(),
        frames: vec![Frame { kind, anchor: String::new() }],
        anchor: if is_script { String::new() } else { indent_of(parsed.text).to_owned() },
        out: String::with_capacity(parsed.text.len()),
    };
    let (mut rest, mut before) = (&parsed.syntax.tokens[..], None);
    loop {
        if !matches!(printer.innermost(), FrameKind::Text { .. }) {
            let between;
            (between, rest) = rest.split_at(printer.space_length(rest));
            printer.space(before, between, rest.first());
        }
        let Some((token, later)) = rest.split_first() else { return printer.out };
        printer.token(before, token);
        (before, rest) = (Some(token), later);
    }
}

impl<'p> Printer<'p> {
    fn innermost(&self) -> FrameKind<'p> {
        self.frames.last().map_or(FrameKind::Script, |frame| frame.kind)
    }

    fn open(&mut self, kind: FrameKind<'p>) {
        self.frames.push(Frame { kind, anchor: self.anchor.clone() });
    }

    fn close(&mut self) {
        while self.frames.pop_if(|frame| matches!(frame.kind, FrameKind::Block { .. })).is_some() {}
        if let Some(frame) = self.frames.pop() {
            self.anchor = frame.anchor;
        }
    }

    fn token(&mut self, before: Option<&Token>, token: &Token) {
        let written = self.parsed.written(token.span);
        if let Some(form) = self.forms.next_if(|form| form.span.start == token.span.start) {
            self.open(FrameKind::Form { end: form.span.end });
        }
        match (token.kind, written) {
            (TokenKind::Text, _) => self.text(token.span),
            _ => self.out.push_str(written),
        }
        match (token.kind, written) {
            (TokenKind::Delimiter, _) => {
                match self.enclosed.next_if(|found| found.opener == token.span) {
                    Some(&Enclosed { node, opener, closer }) => {
                        self.open(match self.parsed.tree[node].kind {
                            Kind::Text(_) => FrameKind::Text {
                                closer,
                                shared: self.bodies.shared.get(&opener.start).copied(),
                            },
                            _ => FrameKind::Cases { closer },
                        })
                    }
                    None => self.close(),
                }
            }
            (TokenKind::Punctuation, "(" | "[" | "{" | "«") if !self.is_fence(token) => {
                let is_capital =
                    |name: &Token| self.parsed.written(name.span).starts_with(char::is_uppercase);
                self.open(FrameKind::Bracket {
                    is_padded: written == "{" && before.is_some_and(is_capital),
                });
            }
            (TokenKind::Punctuation, ")" | "]" | "}" | "»") if !self.is_fence(token) => {
                self.close()
            }
            _ => {}
        }
        while self.innermost() == (FrameKind::Form { end: token.span.end }) {
            self.close();
        }
    }

    /// Whether a bracket is only part of the escape of a `@case` or an `@else`.
    fn is_fence(&self, token: &Token) -> bool {
        let rest = self.parsed.text[token.span.start as usize..]
            .trim_start_matches(|c: char| c != '@' && c.is_ascii_punctuation());
        let escapes = rest.starts_with("@case") || rest.starts_with("@else");
        escapes && matches!(self.innermost(), FrameKind::Cases { .. } | FrameKind::Form { .. })
    }

    fn text(&mut self, span: Span) {
        let Some(Frame { kind: FrameKind::Text { closer, shared }, anchor }) = self.frames.last()
        else {
            return;
        };
        let mut lines = self.parsed.written(span).split('\n').peekable();
        self.out.push_str(lines.next().unwrap_or_default());
        while let Some(line) = lines.next() {
            let (indent, is_last) = (indent_of(line), lines.peek().is_none());
            let is_blank = indent.len() == line.len();
            self.anchor = match shared {
                None => indent.to_owned(),
                Some(_) if is_blank && !is_last => String::new(),
                Some(_) if is_blank && span.end == closer.start => anchor.clone(),
                Some(shared) => format!(
                    "{anchor}{}{}",
                    self.bodies.step,
                    indent.strip_prefix(shared).unwrap_or_default()
                ),
            };
            self.out.extend(["\n", &self.anchor, &line[indent.len()..]]);
        }
    }

    /// How many tokens here are blanks, comments, or the `...` that joins lines.
    fn space_length(&self, tokens: &[Token]) -> usize {
        let gaps = &self.parsed.syntax.gaps;
        let is_in_gap = |token: &Token| {
            gaps[..gaps.partition_point(|gap| gap.start <= token.span.start)]
                .last()
                .is_some_and(|gap| token.span.end <= gap.end)
        };
        let is_space = |token: &&Token| {
            matches!(token.kind, TokenKind::Space | TokenKind::Comment) || is_in_gap(token)
        };
        tokens.iter().take_while(is_space).count()
    }

    fn space(&mut self, before: Option<&Token>, between: &[Token], after: Option<&Token>) {
        let parsed = self.parsed;
        let start = before.map_or(0, |before| before.span.end);
        let written =
            parsed.written(Span { start, end: between.last().map_or(start, |last| last.span.end) });
        if self.roles.is_fixed(start) {
            return self.out.push_str(written);
        }
        let (Some(before), Some(after), false) = (before, after, written.contains(['\n', '/']))
        else {
            return self.lines(before, between, after);
        };
        let is_gap = parsed.syntax.gaps.binary_search_by_key(&start, |gap| gap.start).is_ok();
        let is_spaced = match self.innermost() {
            FrameKind::Cases { .. } if before.kind == TokenKind::Delimiter => Some(true),
            FrameKind::Form { .. } | FrameKind::Cases { .. } => {
                self.roles.in_form(parsed, before, after)
            }
            kind if is_gap || !written.is_empty() => Some(self.roles.in_code(
                parsed,
                before,
                after,
                kind == FrameKind::Bracket { is_padded: true },
            )),
            _ => None,
        };
        self.out.push_str(is_spaced.map_or(written, |is_spaced| if is_spaced { " " } else { "" }));
    }

    /// Writes a space that has comments or line breaks in it, or is at an end of a script.
    fn lines(&mut self, before: Option<&Token>, between: &[Token], after: Option<&Token>) {
        let parsed = self.parsed;
        let is_plain = between.iter().all(|token| token.kind == TokenKind::Space);
        if is_plain && after.is_some_and(|after| self.roles.is_body(after)) {
            return self.out.push(' ');
        }
        let width = |token: &Token| {
            indent_of(
                parsed.text[..token.span.start as usize].rsplit('\n').next().unwrap_or_default(),
            )
            .len()
        };
        let continues = between.iter().any(|token| token.kind == TokenKind::Punctuation);
        if let (Some(before), Some(after)) = (before, after)
            && parsed.written(before.span) == ":"
            && !continues
        {
            self.open(FrameKind::Block { width: width(after) });
        }
        let mut space = if before.is_none() { "\n" } else { "" };
        for token in between {
            if token.kind == TokenKind::Space {
                space = if before.is_none() && self.out.is_empty() {
                    "\n"
                } else {
                    parsed.written(token.span)
                };
                continue;
            }
            if space.contains('\n') {
                let is_comment = token.kind == TokenKind::Comment;
                let indent = if continues {
                    self.continued_indent()
                } else {
                    self.indent_at(width(token).max(after.filter(|_| is_comment).map_or(0, width)))
                };
                self.new_line(space, &indent);
            } else if !space.is_empty()
                || (token.kind == TokenKind::Comment && !self.out.ends_with('{'))
            {
                // A comment keeps its column, which may line up with others.
                self.out.push_str(if token.kind == TokenKind::Comment && !space.is_empty() {
                    space
                } else {
                    " "
                });
            }
            self.out.push_str(parsed.written(token.span));
            space = "";
        }
        match after {
            None if self.out.is_empty() => {}
            None => self.out.push('\n'),
            Some(after) if space.contains('\n') => {
                let indent = if continues {
                    self.continued_indent()
                } else {
                    self.start_line(after, width(after))
                };
                self.new_line(space, &indent);
                if !continues {
                    self.anchor = indent;
                }
            }
            Some(_) => self.out.push(' '),
        }
    }

    /// At most one blank line is kept.
    fn new_line(&mut self, space: &str, indent: &str) {
        if !self.out.is_empty() {
            self.out.push_str(if space.matches('\n').count() > 1 { "\n\n" } else { "\n" });
            self.out.push_str(indent);
        }
    }

    fn continued_indent(&self) -> String {
        format!("{}{}", self.anchor, self.bodies.step)
    }

    /// Ends the blocks that a line of code is outside of, and gives its indentation.
    fn start_line(&mut self, first: &Token, width: usize) -> String {
        let is_closer = match first.kind {
            TokenKind::Punctuation => {
                matches!(self.parsed.written(first.span), ")" | "]" | "}" | "»")
            }
            _ => self.innermost() == FrameKind::Cases { closer: first.span },
        };
        let mut ended = None;
        while let Some(block) = self.frames.pop_if(|frame| matches!(frame.kind, FrameKind::Block { width: own } if is_closer || own > width)) {
            ended = Some(block.anchor);
        }
        match (self.frames.last(), ended) {
            (Some(frame), _) if is_closer => frame.anchor.clone(),
            (Some(Frame { kind: FrameKind::Bracket { .. }, .. }), Some(anchor))
                if matches!(self.parsed.written(first.span), "else" | "end") =>
            {
                anchor
            }
            _ => self.indent_at(width),
        }
    }

    /// The new indentation of a line of code whose old one had this width.
    fn indent_at(&self, width: usize) -> String {
        let mut frames = self.frames.iter().rev();
        match frames
            .find(|frame| !matches!(frame.kind, FrameKind::Block { width: own } if own > width))
        {
            Some(Frame { kind: FrameKind::Form { .. } | FrameKind::Script, anchor }) => {
                anchor.clone()
            }
            Some(Frame { anchor, .. }) => format!("{anchor}{}", self.bodies.step),
            None => String::new(),
        }
    }
}
