//! What the names of a template are in Rust.

use at_core::diagnostic::{Diagnostic, ErrorKind, nearest};
use at_core::program::without_generics;

#[derive(Clone, Default)]
pub struct Names {
    /// Each name, and an expression for a reference to its value.
    pub given: Vec<(String, String)>,
    /// The type that derives `Template`. Without one, every variable in scope is data.
    pub owner: Option<String>,
    /// The literal of a macro that stands among the user's local variables.
    pub literal: Option<proc_macro2::Span>,
    /// For the tests that compare the engines: what rustc would be made to reject fails while rendering.
    pub defers_errors: bool,
    /// The program is the tracer of a template that reloads.
    pub traces: bool,
}

pub enum Found<'n> {
    Field(&'n str),
    /// A variable, constant or static, for rustc to look up.
    InScope(String),
    /// A variant or function, which each use makes anew.
    Made(String),
    Nothing(Diagnostic),
}

impl Names {
    pub fn find(&self, name: &str) -> Found<'_> {
        if let Some((_, reference)) = self.given.iter().find(|(own, _)| own == name) {
            return Found::Field(reference);
        }
        let last = without_generics(name).rsplit("::").next().unwrap_or(name);
        let is_constant = !last.contains(char::is_lowercase);
        match path(name).filter(|_| !matches!(name, "Self" | "super" | "crate")) {
            Some(path) if name.contains("::") && !is_constant => Found::Made(path),
            Some(path) if is_constant || self.owner.is_none() => Found::InScope(path),
            _ => Found::Nothing(self.undefined(name)),
        }
    }

    pub fn is_given(&self, name: &str) -> bool {
        self.given.iter().any(|(own, _)| own == name)
    }

    /// Whether the user's code has a local variable of this name where the macro stands.
    pub fn is_local(&self, name: &str) -> bool {
        self.literal.is_some_and(|literal| crate::locals::is_bound(name, literal))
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
pub fn ident(name: &str) -> Option<String> {
    let mut letters = name.chars();
    let is_word =
        letters.next().is_some_and(|first| first == '_' || unicode_ident::is_xid_start(first))
            && letters.all(unicode_ident::is_xid_continue);
    match name {
        _ if !is_word => None,
        "_" | "self" | "Self" | "super" | "crate" => None,
        _ if at_core::read::is_rust_keyword(name) => Some(format!("r#{name}")),
        _ => Some(name.to_owned()),
    }
}

/// The name of a field, or its number in a tuple.
pub fn member(name: &str) -> Option<String> {
    name.parse::<u8>().map(|index| index.to_string()).ok().or_else(|| ident(name))
}

/// A name or path. Generic arguments are Rust already.
pub fn path(path: &str) -> Option<String> {
    let (plain, generics) = path.split_at(path.find("::<").unwrap_or(path.len()));
    let segment = |name| match name {
        "self" | "Self" | "super" | "crate" => Some(name.to_owned()),
        _ => ident(name),
    };
    let is_lexed = generics.is_empty() || generics.parse::<proc_macro2::TokenStream>().is_ok();
    let segments = plain.split("::").map(segment).collect::<Option<Vec<_>>>();
    Some(segments.filter(|_| is_lexed)?.join("::") + generics)
}
