//! What a call of `tr` says.

use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::source::Span;
use crate::tree::{ArgumentStyle, Kind, NodeId, Tree};

#[derive(Clone, Debug)]
pub struct Message<'t> {
    pub span: Span,
    pub context: Option<&'t str>,
    /// The named arguments but `context`.
    pub given: Vec<(&'t str, NodeId)>,
    /// The text, and then any plural.
    pub texts: Vec<(NodeId, Vec<Piece<'t>>)>,
}

#[derive(Clone, Debug)]
pub enum Piece<'t> {
    Text(&'t str),
    /// A string, which is data and so holds no tags.
    Literal(&'t str),
    /// A dotted name, and the node that spells it.
    Placeholder(String, NodeId),
}

/// How a catalogue writes placeholders.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// `{name}`, with plain braces doubled.
    Braces,
    /// `%(name)s`, with plain percent signs doubled.
    Percent,
}

type Mistake = (Span, Diagnostic);

fn mistake(span: Span, message: impl Into<String>, hint: &str) -> Mistake {
    (span, Diagnostic::new(ErrorKind::Syntax, message).hint(hint))
}

impl<'t> Message<'t> {
    /// `None` unless the node calls `tr` with a text argument.
    pub fn of(tree: &'t Tree, node: NodeId) -> Option<Result<Message<'t>, Mistake>> {
        let Kind::Call { callee, args } = &tree[node].kind else { return None };
        let is_text = |style, value: NodeId| {
            matches!(style, ArgumentStyle::Braces | ArgumentStyle::Positional)
                && matches!(tree[value].kind, Kind::Text(_))
        };
        if !matches!(tree[*callee].kind, Kind::Name(name) if tree.word(name) == "tr")
            || !args.iter().any(|arg| is_text(arg.style, arg.value))
        {
            return None;
        }
        let span = tree[node].span;
        let mut message = Message { span, context: None, given: Vec::new(), texts: Vec::new() };
        let taken = args.iter().try_for_each(|arg| match arg.style {
            ArgumentStyle::Named(name) => message.take_named(tree, tree.word(name), arg.value),
            style if is_text(style, arg.value) => {
                let mut pieces = Vec::new();
                add_pieces(tree, arg.value, &mut pieces)?;
                message.texts.push((arg.value, pieces));
                Ok(())
            }
            _ => Err(mistake(
                tree[arg.value].span,
                "`tr` takes its text in braces, and values by name",
                "write `@tr(who: name.title()){Hello, @who}`; for plain brackets after it, `@(tr(..))[`",
            )),
        });
        Some(taken.and_then(|()| message.check_texts()).map(|()| message))
    }

    fn take_named(&mut self, tree: &'t Tree, name: &'t str, value: NodeId) -> Result<(), Mistake> {
        let span = tree[value].span;
        if self.given(name).is_some() || (name == "context" && self.context.is_some()) {
            return Err(mistake(span, format!("`{name}` is given twice"), "remove one"));
        }
        match &tree[value].kind {
            _ if name != "context" => self.given.push((name, value)),
            Kind::Literal(literal) if let Some((_, text)) = literal.as_str() => {
                self.context = Some(text);
            }
            _ => {
                let hint = "write it in quotes, as in `@tr(context: \"menu\"){Open}`";
                return Err(mistake(span, "the `context` of a message must be a string", hint));
            }
        }
        Ok(())
    }

    fn check_texts(&self) -> Result<(), Mistake> {
        let message = match self.texts.len() {
            1 => return Ok(()),
            2 if self.given("count").is_some() => return Ok(()),
            2 => "a message with a plural needs a `count`",
            _ => "a message has one text, or with its plural two",
        };
        Err(mistake(self.span, message, "write `@tr(count: n){One file}{@count files}`"))
    }

    pub fn given(&self, name: &str) -> Option<NodeId> {
        self.given.iter().find(|(known, _)| *known == name).map(|&(_, value)| value)
    }

    pub fn has_plural(&self) -> bool {
        self.texts.len() > 1
    }

    pub fn pieces(&self) -> impl Iterator<Item = &Piece<'t>> {
        self.texts.iter().flat_map(|(_, pieces)| pieces)
    }

    /// The msgid, or with 1 that of the plural.
    pub fn id(&self, text: usize, style: Style) -> String {
        let written = |piece: &Piece<'_>| match (piece, style) {
            (Piece::Text(text) | Piece::Literal(text), Style::Braces) => {
                text.replace('{', "{{").replace('}', "}}")
            }
            (Piece::Text(text) | Piece::Literal(text), Style::Percent) => text.replace('%', "%%"),
            (Piece::Placeholder(name, _), Style::Braces) => format!("{{{name}}}"),
            (Piece::Placeholder(name, _), Style::Percent) => format!("%({name})s"),
        };
        folded(&self.texts[text].1.iter().map(written).collect::<String>())
    }
}

fn add_pieces<'t>(tree: &'t Tree, node: NodeId, out: &mut Vec<Piece<'t>>) -> Result<(), Mistake> {
    match &tree[node].kind {
        Kind::Plain(text) => out.push(Piece::Text(tree.word(*text))),
        Kind::Text(pieces) => pieces.iter().try_for_each(|&piece| add_pieces(tree, piece, out))?,
        Kind::Alone { indent, trailing, form } => {
            out.push(Piece::Text(tree.word(*indent)));
            add_pieces(tree, *form, out)?;
            out.push(Piece::Text(tree.word(*trailing)));
        }
        Kind::Literal(literal) if let Some((_, text)) = literal.as_str() => {
            out.push(Piece::Literal(text));
        }
        _ => out.push(Piece::Placeholder(dotted_name(tree, node)?, node)),
    }
    Ok(())
}

fn dotted_name(tree: &Tree, whole: NodeId) -> Result<String, Mistake> {
    let (mut node, mut names) = (whole, Vec::new());
    loop {
        match tree[node].kind {
            Kind::Field { of, name, .. } => {
                names.push(tree.word(name));
                node = of;
            }
            Kind::Name(name) if !tree.word(name).contains(':') => {
                names.push(tree.word(name));
                names.reverse();
                return Ok(names.join("."));
            }
            _ => {
                let message =
                    "only a dotted name can be printed in a message, since translators see it";
                let hint = "give this a name, as in `@tr(sum: a + b){Total: @sum}`; \
                            put `@if` and `@for` around whole messages";
                return Err(mistake(tree[whole].span, message, hint));
            }
        }
    }
}

/// Blanks that hold a line break are one space, or at either end nothing.
pub(super) fn folded(text: &str) -> String {
    let (mut out, mut lines) =
        (String::with_capacity(text.len()), text.split('\n').enumerate().peekable());
    while let Some((index, mut line)) = lines.next() {
        if index > 0 {
            line = line.trim_ascii_start();
        }
        if lines.peek().is_some() {
            line = line.trim_ascii_end();
        }
        out.push_str(if out.is_empty() || line.is_empty() { "" } else { " " });
        out.push_str(line);
    }
    out
}
