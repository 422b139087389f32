//! The parameters of the call that a place is in.

use std::path::Path;

use at_core::lower::Target;
use at_core::program::FunctionId;
use at_core::read::{Token, TokenKind};
use at_core::source::{Source, Span};
use at_core::tree::Kind;

use super::view::View;
use super::{Workspace, builtins};

#[derive(Clone, Debug)]
pub struct Signature {
    /// It has each of the parameters in it.
    pub label: String,
    pub parameters: Vec<String>,
    pub active: usize,
    /// In Markdown.
    pub docs: String,
}

impl Signature {
    fn new(name: &str, parameters: Vec<String>, docs: String) -> Signature {
        Signature {
            label: format!("{name}({})", parameters.join(", ")),
            parameters,
            active: 0,
            docs,
        }
    }
}

impl Workspace {
    pub fn signature(&self, path: &Path, at: usize) -> Option<Signature> {
        let mut document = self.document(path)?;
        let (before, after) = document.source.text().split_at_checked(at)?;
        // A call that ends with its `(` or `,` has no node, and one with an argument has.
        if before.trim_end().ends_with(['(', ',', ':']) && after.trim().is_empty() {
            document.source = Source::new(document.source.name(), format!("{before}x{after}"));
        }
        document.views().find_map(|view| view.signature_at(view.file().base + at as u32))
    }
}

impl View<'_> {
    pub(super) fn signature_at(&self, at: u32) -> Option<Signature> {
        let (callee, position, label) = self.call_around(at)?;
        let name = self.survey.text(callee);
        let before = &self.file().source.text()[..self.file().bytes(callee).start];
        let owner =
            before.trim_end().strip_suffix('.').map(|owner| self.file().base + owner.len() as u32);
        let is_import = |end| {
            self.survey
                .uses
                .iter()
                .any(|found| found.span.end == end && matches!(found.target, Target::Module(..)))
        };
        let mut takes_owner = owner.is_some_and(|end| !is_import(end));
        let mut signature = match (
            self.member_at(callee).and_then(|member| member.about),
            self.target_at(callee.start)?.1,
        ) {
            (Some(about), _) => {
                takes_owner &= !about.declaration.contains("self");
                Signature::new(name, about.parameters?, about.docs)
            }
            (_, Target::Function(id)) => self.signature_of(id),
            (_, Target::Builtin) => builtins::describe(name).map(|builtin| {
                Signature::new(name, builtin.parameters(), builtin.docs.to_owned())
            })?,
            _ => return None,
        };
        let is_labelled = |written: &String| written.split([' ', ':']).next() == label;
        signature.active = signature
            .parameters
            .iter()
            .position(is_labelled)
            .unwrap_or(position + usize::from(takes_owner));
        Some(signature)
    }

    /// The name before the innermost open `(`, the number of arguments before the one at the offset,
    /// and the name of that one.
    fn call_around(&self, at: u32) -> Option<(Span, usize, Option<&str>)> {
        let tokens = &self.file().syntax.tokens;
        let before = tokens[..tokens.partition_point(|token| token.span.start < at)].iter().rev();
        let mut before = before
            .filter(|token| !matches!(token.kind, TokenKind::Space | TokenKind::Comment))
            .peekable();
        let (mut depth, mut position, mut label) = (0usize, 0, None);
        while let Some(token) = before.next() {
            let word =
                before.peek().filter(|word| word.kind == TokenKind::Word).map(|word| word.span);
            match (token.kind, self.survey.text(token.span)) {
                (TokenKind::Text, _) if depth == 0 => return None,
                (TokenKind::Punctuation, "(") if depth == 0 && word.is_some() => {
                    return Some((word?, position, label));
                }
                (TokenKind::Punctuation, "(" | "[" | "{") if depth == 0 => {
                    (position, label) = (0, None)
                }
                (TokenKind::Punctuation, ",") if depth == 0 => position += 1,
                (TokenKind::Punctuation, ":") if depth == 0 && position == 0 => {
                    label = word.map(|word| self.survey.text(word))
                }
                (TokenKind::Punctuation | TokenKind::Delimiter, _) => {
                    depth = depth.saturating_add_signed(self.nesting(token))
                }
                _ => {}
            }
        }
        None
    }

    /// How much deeper it is before a token than after it.
    fn nesting(&self, token: &Token) -> isize {
        let written = self.survey.text(token.span);
        isize::from(written.starts_with([')', ']', '}']))
            - isize::from(written.ends_with(['(', '[', '{']))
    }

    /// That of a definition, with its defaults as they are written.
    pub(super) fn signature_of(&self, id: FunctionId) -> Signature {
        let (survey, function) = (&self.survey, self.survey.program.function(id));
        let file = survey.file_at(function.span.start);
        let written = file.node_ids().find_map(|node| match &survey.tree[node].kind {
            Kind::Define { params, .. } if survey.tree[node].span == function.span => Some(params),
            _ => None,
        });
        let parameter = |(index, param): (usize, &at_core::program::Parameter)| match written
            .and_then(|params| params.get(index)?.default)
        {
            Some(default) => format!(
                "{} = {}",
                param.name,
                survey.text(file.syntax.extent(default).unwrap_or(survey.tree[default].span))
            ),
            None => param.name.to_string(),
        };
        Signature::new(
            &function.name,
            function.params.iter().enumerate().map(parameter).collect(),
            self.comment_above(function.span),
        )
    }

    /// The lines of comments that end on the line above a place.
    pub(super) fn comment_above(&self, span: Span) -> String {
        let file = self.survey.file_at(span.start);
        let above = file.source.text()[..file.bytes(span).start].rsplit('\n').skip(1);
        let comments =
            above.map_while(|line| line.trim_start().trim_start_matches('@').strip_prefix("//"));
        let mut lines: Vec<_> = comments
            .map(|line| line.trim_start_matches('/').trim())
            .filter(|line| !line.starts_with("allow("))
            .collect();
        lines.reverse();
        lines.join("\n")
    }
}
