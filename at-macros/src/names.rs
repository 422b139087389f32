//! What the names of a template's data are in Rust.

use at_core::diagnostic::{Diagnostic, ErrorKind, nearest};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote};

pub struct Names {
    /// Of the literal that names or holds the template, so that its names mean what they do there.
    pub span: Span,
    /// Each name, and an expression for a reference to its value.
    pub given: Vec<(String, TokenStream)>,
    /// The type that derives `Template`. Without one, every variable in scope is data.
    pub owner: Option<String>,
}

pub enum Found {
    Field(TokenStream),
    /// For rustc to look up.
    InScope(Ident),
    Nothing(Diagnostic),
}

impl Names {
    pub fn find(&self, name: &str) -> Found {
        if let Some((_, reference)) = self.given.iter().find(|(own, _)| own == name) {
            return Found::Field(reference.clone());
        }
        let is_constant = name.len() > 1 && !name.contains(char::is_lowercase);
        let in_scope = match name {
            "self" => Some(Ident::new(name, self.span)),
            _ => ident(name, self.span),
        };
        match in_scope {
            Some(name) if self.owner.is_none() || is_constant => Found::InScope(name),
            _ => Found::Nothing(self.undefined(name)),
        }
    }

    pub fn is_given(&self, name: &str) -> bool {
        self.given.iter().any(|(own, _)| own == name)
    }

    fn undefined(&self, name: &str) -> Diagnostic {
        let error = Diagnostic::new(ErrorKind::Undefined, format!("`{name}` is not defined"));
        let fields = self.given.iter().map(|(field, _)| field.as_str());
        let fields: Vec<_> = fields.filter(|field| *field != "self").collect();
        if let Some(near) = nearest(name, fields.iter().copied()) {
            return error.hint(format!("did you mean `{near}`?"));
        }
        let error = match (&self.owner, fields.len()) {
            (Some(owner), 0) => error.hint(format!("`{owner}` has no named fields; it is `self`")),
            (Some(owner), 1..=12) => {
                error.hint(format!("the fields of `{owner}` are `{}`", fields.join("`, `")))
            }
            _ => error,
        };
        error
            .hint(format!("to call a Rust function, write `{name}()`"))
            .hint("for a plain `@`, write `@@`")
    }
}

/// The identifier, raw if it is a keyword, or `None` if Rust cannot spell it.
pub fn ident(name: &str, span: Span) -> Option<Ident> {
    let mut letters = name.chars();
    let is_word =
        letters.next().is_some_and(|first| first == '_' || unicode_ident::is_xid_start(first))
            && letters.all(unicode_ident::is_xid_continue);
    if !is_word || matches!(name, "_" | "self" | "Self" | "super" | "crate") {
        return None;
    }
    let plain = Ident::new(name, span);
    let is_keyword = name == "gen" || syn::parse2::<Ident>(plain.to_token_stream()).is_err();
    Some(if is_keyword { Ident::new_raw(name, span) } else { plain })
}

/// The name of a field, or its number in a tuple.
pub fn member(name: &str, span: Span) -> Option<TokenStream> {
    match name.parse::<u8>() {
        Ok(index) => Some(syn::Index { index: index.into(), span }.into_token_stream()),
        Err(_) => ident(name, span).map(Ident::into_token_stream),
    }
}

pub fn path(path: &str, span: Span) -> Option<TokenStream> {
    let segment = |name| match name {
        "self" | "Self" | "super" | "crate" => Some(Ident::new(name, span)),
        _ => ident(name, span),
    };
    let segments = path.split("::").map(segment).collect::<Option<Vec<_>>>()?;
    Some(quote!(#(#segments)::*))
}
