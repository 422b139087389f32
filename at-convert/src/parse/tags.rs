//! A source as a flat list of texts and tags.

use super::tokens::{Token, TokenKind, token};
use super::{Failure, whitespace};
use crate::options::{Dialect, Options};
use crate::tree::Span;

#[derive(Debug)]
pub enum TagKind {
    Text(String),
    Comment(String),
    Print,
    Statement,
}

#[derive(Debug)]
pub struct Tag {
    pub span: Span,
    pub kind: TagKind,
    pub tokens: Vec<Token>,
    /// The `-`, `+` or `~` just inside each delimiter.
    pub marks: [Option<char>; 2],
}

impl Tag {
    /// A statement's first word, or the bracket of a component.
    pub fn keyword(&self) -> &str {
        match (&self.kind, self.tokens.first().map(|first| &first.kind)) {
            (TagKind::Statement, Some(TokenKind::Word(word))) => word,
            (TagKind::Statement, Some(TokenKind::Sign("<"))) => {
                let closes =
                    self.tokens.get(1).is_some_and(|second| second.kind == TokenKind::Sign("/"));
                if closes { "</" } else { "<" }
            }
            _ => "",
        }
    }
}

/// The opener and the closer of a statement, of a value and of a comment.
type Delimiters = [[String; 2]; 3];

pub fn scan(source: &str, options: &Options, tidy: bool) -> Result<Vec<Tag>, Failure> {
    let mut options = options.clone();
    let mut delimiters = options.delimiters.clone();
    let mut at = read_header(source, &mut options, &mut delimiters)?;
    let source = match source.strip_suffix('\n') {
        Some(shorter) if !options.keep_trailing_newline && !tidy => shorter,
        _ => source,
    };
    let scanner = Scanner { source, dialect: options.dialect, delimiters };
    let mut tags: Vec<Tag> = Vec::new();
    while at < source.len() {
        let next = match tags.last().filter(|last| last.keyword() == "raw") {
            Some(raw) => Some((scanner.end_of_raw(raw)?, 0)),
            None => scanner.next_opener(at),
        };
        let end = next.map_or(source.len(), |(start, _)| start);
        if end > at {
            let kind = TagKind::Text(source[at..end].to_owned());
            tags.push(Tag { span: at..end, kind, tokens: Vec::new(), marks: [None; 2] });
        }
        let Some((start, pair)) = next else { break };
        let tag = scanner.tag(start, pair)?;
        at = tag.span.end;
        tags.push(tag);
    }
    whitespace::apply(source, &mut tags, &options, tidy);
    tags.retain(|tag| match &tag.kind {
        TagKind::Text(text) => !text.is_empty(),
        _ => !matches!(tag.keyword(), "raw" | "endraw"),
    });
    Ok(tags)
}

/// Ansible's `#jinja2: key: value, ...` line. Gives where the template starts.
fn read_header(
    source: &str,
    options: &mut Options,
    delimiters: &mut Delimiters,
) -> Result<usize, Failure> {
    let line = source.split_inclusive('\n').next().unwrap_or_default();
    let settings = line.strip_prefix("#jinja2:").filter(|_| options.dialect == Dialect::Ansible);
    let Some(settings) = settings else { return Ok(0) };
    for setting in settings.split(',').filter(|setting| !setting.trim().is_empty()) {
        let (key, value) = setting.split_once(':').unwrap_or((setting, ""));
        let (key, value) = (key.trim(), value.trim());
        let (is_on, text) = (!matches!(value, "False" | "0"), value.trim_matches(['"', '\'']));
        let pair = ["block", "variable", "comment"].iter().position(|kind| key.starts_with(kind));
        match (key, pair) {
            ("trim_blocks", _) => options.trim_blocks = is_on,
            ("lstrip_blocks", _) => options.lstrip_blocks = is_on,
            ("keep_trailing_newline", _) => options.keep_trailing_newline = is_on,
            (_, Some(pair)) if !text.is_empty() => {
                delimiters[pair][usize::from(key.ends_with("_end_string"))] = text.to_owned();
            }
            _ => {
                let reason = format!("the setting `{key}` is not known");
                return Err(Failure { span: 0..line.len(), reason });
            }
        }
    }
    Ok(line.len())
}

struct Scanner<'s> {
    source: &'s str,
    dialect: Dialect,
    delimiters: Delimiters,
}

impl Scanner<'_> {
    /// Where the next tag starts, and which pair of delimiters it has.
    fn next_opener(&self, from: usize) -> Option<(usize, usize)> {
        self.source[from..].char_indices().find_map(|(offset, _)| {
            let rest = &self.source[from + offset..];
            let fitting = (0..3).filter(|pair| rest.starts_with(&self.delimiters[*pair][0]));
            let pair = fitting.max_by_key(|pair| self.delimiters[*pair][0].len())?;
            Some((from + offset, pair))
        })
    }

    fn end_of_raw(&self, raw: &Tag) -> Result<usize, Failure> {
        let [opener, closer] = &self.delimiters[0];
        let is_space = |next: char| next.is_whitespace() || self.is_mark(next);
        let mut starts =
            self.source[raw.span.end..].match_indices(opener).map(|(at, _)| raw.span.end + at);
        let found = starts.find(|start| {
            let word = self.source[start + opener.len()..].trim_start_matches(is_space);
            word.strip_prefix("endraw")
                .is_some_and(|rest| rest.trim_start_matches(is_space).starts_with(closer))
        });
        found.ok_or_else(|| Failure {
            span: raw.span.clone(),
            reason: "this tag has no `endraw`".into(),
        })
    }

    fn is_mark(&self, character: char) -> bool {
        character == '-'
            || character == '+'
            || (character == '~' && self.dialect == Dialect::Askama)
    }

    fn tag(&self, start: usize, pair: usize) -> Result<Tag, Failure> {
        let [opener, closer] = &self.delimiters[pair];
        let unclosed = || Failure {
            span: start..start + opener.len(),
            reason: format!("this `{opener}` has no `{closer}`"),
        };
        let mut at = start + opener.len();
        let left = self.source[at..].chars().next().filter(|first| self.is_mark(*first));
        at += usize::from(left.is_some());
        let (kind, tokens, end, right) = if pair == 2 {
            let end = self.end_of_comment(at).ok_or_else(unclosed)?;
            let right = self.source[at..end].chars().next_back().filter(|last| self.is_mark(*last));
            let text = &self.source[at..end - usize::from(right.is_some())];
            (TagKind::Comment(text.to_owned()), Vec::new(), end, right)
        } else {
            let (tokens, end, right) = self.code(at, closer).ok_or_else(unclosed)?;
            (if pair == 0 { TagKind::Statement } else { TagKind::Print }, tokens, end, right)
        };
        Ok(Tag { span: start..end + closer.len(), kind, tokens, marks: [left, right] })
    }

    /// askama's comments nest.
    fn end_of_comment(&self, start: usize) -> Option<usize> {
        let [opener, closer] = &self.delimiters[2];
        let (mut from, mut open) = (start, 0);
        self.source[start..].match_indices(closer).map(|(at, _)| start + at).find(|&end| {
            open += self.source[from..end].matches(opener).count();
            from = end;
            let is_closed = open == 0 || self.dialect != Dialect::Askama;
            open = open.saturating_sub(1);
            is_closed
        })
    }

    /// The tokens before a closer, where that is, and its mark.
    fn code(&self, mut at: usize, closer: &str) -> Option<(Vec<Token>, usize, Option<char>)> {
        let (mut tokens, mut brackets) = (Vec::<Token>::new(), 0_usize);
        loop {
            let rest = self.source[at..].trim_start();
            at = self.source.len() - rest.len();
            let mark = rest.chars().next().filter(|first| self.is_mark(*first));
            let end = at + usize::from(mark.is_some());
            // Only a closer that starts as a bracket does can be part of the code.
            let may_close = brackets == 0 || !closer.starts_with(['}', ']', ')']);
            if may_close && self.source[end..].starts_with(closer) {
                return Some((tokens, end, mark));
            }
            let after_dot = tokens.last().is_some_and(|last| last.kind == TokenKind::Sign("."));
            let next = token(self.source, at, self.dialect, after_dot)?;
            match next.kind {
                TokenKind::Sign(sign @ ("{" | "[" | "(")) if pairs_with(sign, closer) => {
                    brackets += 1
                }
                TokenKind::Sign(sign) if closer.starts_with(sign) => {
                    brackets = brackets.saturating_sub(1)
                }
                _ => {}
            }
            at = next.span.end;
            tokens.push(next);
        }
    }
}

fn pairs_with(bracket: &str, closer: &str) -> bool {
    matches!(
        (bracket, closer.chars().next()),
        ("{", Some('}')) | ("[", Some(']')) | ("(", Some(')'))
    )
}
