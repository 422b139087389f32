//! The templates that are written inside a Rust file.

use std::ops::RangeInclusive;

use at_template::{Diagnostic, Source};
use proc_macro2::{TokenStream, TokenTree};

pub struct Literal {
    pub text: String,
    pub lines: RangeInclusive<usize>,
}

/// Those of `at!`, `html!` and `#[template(source = ...)]`.
pub fn templates(source: &Source) -> Result<Vec<Literal>, Diagnostic> {
    if !source.text().contains('@') {
        return Ok(Vec::new());
    }
    let tokens: TokenStream = source.text().parse().map_err(|error: proc_macro2::LexError| {
        let at = error.span().byte_range().start;
        source.error(at..at + 1, "this is not valid Rust").hint("`cargo check` says more")
    })?;
    let (mut found, mut pending) = (Vec::new(), vec![tokens]);
    while let Some(stream) = pending.pop() {
        let tokens: Vec<_> = stream.into_iter().collect();
        for (index, token) in tokens.iter().enumerate() {
            if let TokenTree::Group(group) = token {
                let inner: Vec<_> = group.stream().into_iter().collect();
                found.extend(template(&tokens[..index], &inner).and_then(literal));
                pending.push(group.stream());
            }
        }
    }
    found.sort_by_key(|literal| *literal.lines.start());
    Ok(found)
}

/// The token of a group that is a template, by what stands before the group.
fn template<'t>(before: &[TokenTree], inner: &'t [TokenTree]) -> Option<&'t TokenTree> {
    let is =
        |token: &TokenTree, word: &str| matches!(token, TokenTree::Ident(name) if name == word);
    match before {
        [.., name, TokenTree::Punct(bang)]
            if bang.as_char() == '!' && (is(name, "at") || is(name, "html")) =>
        {
            inner.iter().find(|token| !is(token, "at"))
        }
        [.., name] if is(name, "template") => {
            inner.windows(3).find(|setting| is(&setting[0], "source")).map(|setting| &setting[2])
        }
        _ => None,
    }
}

fn literal(token: &TokenTree) -> Option<Literal> {
    let TokenTree::Literal(literal) = token else { return None };
    let text = litrs::StringLit::parse(literal.to_string()).ok()?.value().to_owned();
    Some(Literal { text, lines: literal.span().start().line..=literal.span().end().line })
}
