//! The proc-macros of At. Use them through `at-template`, which documents them.
//!
//! `inline` and `derive` read a macro's input, `source` lowers its template, `fold` evaluates what
//! needs no data, and `emit` turns the rest into Rust.

mod data;
mod derive;
mod embed;
mod emit;
mod expansion;
mod fold;
mod inline;
mod locales;
mod locals;
mod names;
mod project;
mod reload;
mod source;

use at_core::diagnostic::{Diagnostic, Error};
use inline::Macro;
use proc_macro::TokenStream;

#[doc(hidden)]
#[proc_macro]
pub fn at(input: TokenStream) -> TokenStream {
    inline::expand(Macro::At, input.into()).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn html(input: TokenStream) -> TokenStream {
    inline::expand(Macro::Html, input.into()).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn at_const(input: TokenStream) -> TokenStream {
    inline::expand(Macro::Const, input.into()).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn include_at(input: TokenStream) -> TokenStream {
    inline::expand(Macro::Include, input.into()).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn embedded_files(input: TokenStream) -> TokenStream {
    embed::expand(&syn::parse_macro_input!(input)).into()
}

/// Compiles a template for a type, whose fields are its data, and implements `Template` and
/// `Display`.
///
/// | In `#[template(...)]` | Means |
/// |---|---|
/// | `path = "page.html.at"` | A file under the crate's `templates` folder |
/// | `source = "...", name = "page.html"` | The template itself; the name picks notation and escaping |
/// | `block = "rows"` | Only that block, so only its fields are needed |
/// | `types = "rust"` | Own types print by `Display`, and more mistakes do not compile |
/// | `response` | The type is a response in axum or actix-web |
/// | `reload` | A debug build follows edits to the files. |
/// | `crate = path` | Where `at_template` is, if the dependency has another name |
#[proc_macro_derive(Template, attributes(template))]
pub fn derive_template(input: TokenStream) -> TokenStream {
    derive::expand(&syn::parse_macro_input!(input)).into()
}

/// Lets `Engine` read a struct or an enum in place, by its Rust names.
///
/// | In `#[data(...)]` | Means |
/// |---|---|
/// | `methods(total, is_empty)`, on the type | Templates can call these, and no others |
/// | `skip`, on a field | Templates cannot read it |
/// | `crate = path`, on the type | Where `at_template` is, if the dependency has another name |
#[proc_macro_derive(Data, attributes(data))]
pub fn derive_data(input: TokenStream) -> TokenStream {
    data::expand(&syn::parse_macro_input!(input)).into()
}

/// One compile error for each diagnostic, showing its place in the template.
fn compile_errors(error: &Error, span: proc_macro2::Span) -> proc_macro2::TokenStream {
    error.diagnostics().map(|one| syn::Error::new(span, drawn(one)).into_compile_error()).collect()
}

/// As rustc should show it, after its own `error: `.
fn drawn(diagnostic: &Diagnostic) -> String {
    let drawn = diagnostic.to_string();
    drawn.strip_prefix("error: ").unwrap_or(&drawn).to_owned()
}
