//! Fitting a translation to its message, so that it can use only what the message has.

use super::catalogue::Found;
use super::message::{Message, Piece, Style};
use super::tags::{Tag, check_balance, starts_tag, tags_of};
use crate::diagnostic::{Diagnostic, warning};
use crate::escape::Escaping;

#[derive(Clone, Debug)]
pub enum Part<'t> {
    /// The translator's own.
    Words(String),
    /// A placeholder, or a part of a tag.
    Source(Piece<'t>),
    /// A named argument that no text of the source prints.
    Given(&'t str),
}

/// What the translations of a message may be made of.
pub struct Pattern<'m, 't> {
    message: &'m Message<'t>,
    escaping: Escaping,
    /// Of each of its texts.
    tags: Vec<Vec<Tag<'t>>>,
}

/// A translation with its placeholders read.
#[derive(Clone, Copy, PartialEq)]
enum Token<'s> {
    Character(char),
    Placeholder(&'s str),
}

impl<'m, 't> Pattern<'m, 't> {
    pub fn new(message: &'m Message<'t>, escaping: Escaping) -> Pattern<'m, 't> {
        let tags = message.texts.iter().map(|(_, pieces)| tags_of(pieces, escaping)).collect();
        Pattern { message, escaping, tags }
    }

    /// The parts of one form, or the warning that says why the source is used instead.
    pub fn fit(&self, found: Found<'_>, form: usize) -> Result<Vec<Part<'t>>, Diagnostic> {
        self.parts(found.text(form), found.style).map_err(|fault| {
            let id = self.message.id(0, Style::Braces);
            warning("bad-translation", format!("this translation {fault}, so the source is used"))
                .at(found.location(form))
                .hint(format!("the source is `{}`", &id[..id.floor_char_boundary(200)]))
        })
    }

    /// The warnings about an entry.
    pub fn faults(&self, found: Found<'_>) -> Vec<Diagnostic> {
        let is_used = |form| !self.message.has_plural() || found.rule().uses(form);
        let fault = |form| self.fit(found, form).err().filter(|_| is_used(form));
        found.forms(self.message).filter_map(fault).collect()
    }

    fn parts(&self, text: &str, style: Style) -> Result<Vec<Part<'t>>, String> {
        if text.is_empty() {
            return Err("lacks a plural form".to_owned());
        }
        let tokens = tokens(text, style)?;
        let (mut parts, mut used, mut rest) = (Vec::new(), Vec::new(), &tokens[..]);
        while let Some((&first, after)) = rest.split_first() {
            if let Some((tag, after)) = self.tag_at(rest)? {
                parts.extend(tag.pieces.iter().cloned().map(Part::Source));
                used.push(tag);
                rest = after;
                continue;
            }
            match (first, parts.last_mut()) {
                (Token::Placeholder(name), _) => parts.push(self.placeholder(name)?),
                (Token::Character(next), Some(Part::Words(words))) => words.push(next),
                (Token::Character(next), _) => parts.push(Part::Words(next.into())),
            }
            rest = after;
        }
        let balanced =
            |tags: &Vec<Tag<'t>>| check_balance(&used, &Vec::from_iter(tags), self.escaping);
        self.tags.iter().map(balanced).reduce(Result::or).unwrap_or(Ok(())).map(|()| parts)
    }

    fn placeholder(&self, name: &str) -> Result<Part<'t>, String> {
        let is_named =
            |piece: &&Piece<'t>| matches!(piece, Piece::Placeholder(known, _) if known == name);
        let given = self.message.given.iter().find(|(known, _)| *known == name);
        (self.message.pieces().find(is_named).cloned().map(Part::Source))
            .or(given.map(|&(name, _)| Part::Given(name)))
            .ok_or_else(|| format!("has the placeholder `{name}`, which the source lacks"))
    }

    /// The source's tag that the tokens start with, and what follows it.
    fn tag_at<'k, 's>(
        &self,
        tokens: &'k [Token<'s>],
    ) -> Result<Option<(&Tag<'t>, &'k [Token<'s>])>, String> {
        if tokens[0] != Token::Character('<') || !self.escaping.is_markup() {
            return Ok(None);
        }
        let shown = |token: &Token<'_>| match token {
            Token::Character(character) => character.to_string(),
            Token::Placeholder(name) => format!("{{{name}}}"),
        };
        let start: String = tokens.iter().take(80).map(shown).collect();
        if !starts_tag(&start) {
            return Ok(None);
        }
        let known = self.tags.iter().flatten().find_map(|tag| Some((tag, after_tag(tag, tokens)?)));
        let shows_tags =
            |piece: &Piece<'_>| matches!(piece, Piece::Literal(text) if text.contains('<'));
        if known.is_some()
            || self.message.pieces().any(shows_tags)
            || !tokens.contains(&Token::Character('>'))
        {
            return Ok(known);
        }
        let tag = start.split_inclusive('>').next().unwrap_or_default();
        Err(format!("has the tag `{tag}`, which the source lacks"))
    }
}

/// Blanks, the kind of quotes, the case of letters and a `/` before the `>` may differ, since the
/// source's own spelling is what is printed.
fn after_tag<'k, 's>(tag: &Tag<'_>, mut tokens: &'k [Token<'s>]) -> Option<&'k [Token<'s>]> {
    fn take<'s>(tokens: &mut &[Token<'s>]) -> Option<Token<'s>> {
        loop {
            let (&first, rest) = tokens.split_first()?;
            *tokens = rest;
            let next = rest.iter().find(|token| !matches!(token, Token::Character(' ')));
            match first {
                Token::Character(blank) if blank.is_ascii_whitespace() => {}
                Token::Character('/') if next == Some(&Token::Character('>')) => {}
                Token::Character('\'') => return Some(Token::Character('"')),
                Token::Character(other) => {
                    return Some(Token::Character(other.to_ascii_lowercase()));
                }
                placeholder => return Some(placeholder),
            }
        }
    }
    let mut own = Vec::new();
    for piece in &tag.pieces {
        match piece {
            Piece::Text(text) | Piece::Literal(text) => {
                own.extend(text.chars().map(Token::Character))
            }
            Piece::Placeholder(name, _) => own.push(Token::Placeholder(name)),
        }
    }
    let mut own = &own[..];
    while let Some(wanted) = take(&mut own) {
        take(&mut tokens).filter(|&found| found == wanted)?;
    }
    Some(tokens)
}

fn is_name(text: &str) -> bool {
    !text.is_empty()
        && text.chars().all(|part| part.is_alphanumeric() || part == '_' || part == '.')
}

fn tokens(mut text: &str, style: Style) -> Result<Vec<Token<'_>>, String> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let after = &text[first.len_utf8()..];
        let (token, rest) = match (style, first) {
            (Style::Braces, '{' | '}') | (Style::Percent, '%') if after.starts_with(first) => {
                (Token::Character(first), &after[1..])
            }
            (Style::Braces, '{') => match after.split_once('}') {
                Some((name, rest)) if is_name(name.trim()) => {
                    (Token::Placeholder(name.trim()), rest)
                }
                _ => (Token::Character(first), after),
            },
            (Style::Percent, '%') if after.starts_with('(') => match after[1..].split_once(')') {
                Some((name, rest)) if rest.starts_with(['s', 'd', 'i']) => {
                    (Token::Placeholder(name), &rest[1..])
                }
                _ => return Err("has a placeholder that is not written as `%(name)s`".to_owned()),
            },
            _ => (Token::Character(first), after),
        };
        tokens.push(token);
        text = rest;
    }
    Ok(tokens)
}
