//! Whether a local variable is in scope where a macro stands.
//!
//! A closure called `date` has to come before the builtin, and generated code can find any item but
//! no variable without failing where there is none. So the macro looks in its own source file.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};

/// Whether a `let` or a function's parameter binds `name` for the string literal at `span`.
pub fn is_bound(name: &str, span: Span) -> bool {
    let search = || {
        let span = span.unwrap();
        let (source, literal) =
            (std::fs::read_to_string(span.local_file()?).ok()?, span.source_text()?);
        let source = source.replace("\r\n", "\n");
        let line_start: usize =
            source.split_inclusive('\n').take(span.line() - 1).map(str::len).sum();
        let (column, _) = source[line_start..].char_indices().nth(span.column() - 1)?;
        let earlier = source[..line_start + column].matches(&literal).count();
        Search { name, literal, earlier }.within(source.parse().ok()?, false)
    };
    search().unwrap_or(false)
}

struct Search<'s> {
    name: &'s str,
    literal: String,
    /// How many literals like it are still to be passed.
    earlier: usize,
}

impl Search<'_> {
    /// Whether the name is bound at the literal, if that is among these tokens.
    fn within(&mut self, tokens: TokenStream, mut is_bound: bool) -> Option<bool> {
        let tokens: Vec<_> = tokens.into_iter().collect();
        // What the statement's `let`, and the parameters of the function being declared, will bind.
        let (mut by_let, mut by_parameter) = (false, None);
        for (index, token) in tokens.iter().enumerate() {
            let (before, after) = (tokens[..index].last(), &tokens[index + 1..]);
            match token {
                TokenTree::Ident(word)
                    if word == "let" && !before.is_some_and(starts_condition) =>
                {
                    by_let |= self
                        .binds(after.iter().take_while(|token| !is_one_of(token, "=:;")).cloned());
                }
                TokenTree::Ident(word)
                    if word == "fn" && matches!(after, [TokenTree::Ident(_), ..]) =>
                {
                    by_parameter = Some(self.is_parameter(after));
                }
                TokenTree::Punct(_) if is_one_of(token, ";") => {
                    (is_bound, by_let, by_parameter) = (is_bound || by_let, false, None);
                }
                TokenTree::Literal(literal) if literal.to_string() == self.literal => {
                    let Some(earlier) = self.earlier.checked_sub(1) else { return Some(is_bound) };
                    self.earlier = earlier;
                }
                TokenTree::Group(group) => {
                    let own = by_parameter.take_if(|_| group.delimiter() == Delimiter::Brace);
                    if let Some(found) = self.within(group.stream(), own.unwrap_or(is_bound)) {
                        return Some(found);
                    }
                }
                _ => {}
            }
        }
        None
    }

    fn binds(&self, mut pattern: impl Iterator<Item = TokenTree>) -> bool {
        pattern.any(|token| match token {
            TokenTree::Ident(word) => word == self.name,
            TokenTree::Group(group) if group.delimiter() != Delimiter::Brace => {
                self.binds(group.stream().into_iter())
            }
            _ => false,
        })
    }

    /// `signature` is what follows `fn`.
    fn is_parameter(&self, signature: &[TokenTree]) -> bool {
        let lists = signature.iter().map_while(|token| match token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => None,
            TokenTree::Group(group) => Some(group.stream().into_iter().collect()),
            _ => (!is_one_of(token, ";")).then(Vec::new),
        });
        lists.into_iter().any(|list| {
            list.windows(3).any(|words| {
                matches!(&words[0], TokenTree::Ident(word) if word == self.name)
                    && is_one_of(&words[1], ":")
                    && !is_one_of(&words[2], ":")
            })
        })
    }
}

fn is_one_of(token: &TokenTree, marks: &str) -> bool {
    matches!(token, TokenTree::Punct(mark) if marks.contains(mark.as_char()))
}

fn starts_condition(token: &TokenTree) -> bool {
    is_one_of(token, "&")
        || matches!(token, TokenTree::Ident(word) if word == "if" || word == "while")
}
