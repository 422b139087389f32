//! Rust's macros, which rustc is given as they are written.

use std::fmt::Write;

use at_core::program::{Expr, Site};
use proc_macro2::{Group, Ident, TokenStream, TokenTree};

use crate::emit::Emitter;
use crate::emit::value::Value;
use crate::names;

impl Emitter<'_> {
    /// `names` are the template's names in the text, and `args` their values.
    pub(super) fn rust_macro(
        &mut self,
        site: Site,
        text: &str,
        names: &[Box<str>],
        args: &[Expr],
    ) -> Value {
        let name = text.split('!').next().unwrap_or(text);
        let Ok(tokens) = text.parse() else {
            self.refuse(
                site,
                format!("the text of `{name}!` is not Rust"),
                "check its brackets and literals",
            );
            return Value::Never;
        };
        let mut bindings = String::new();
        for (own, arg) in names.iter().zip(args) {
            let Some(local) = names::ident(&own.replace("loop.", "__loop_")) else { continue };
            let value = match self.unused(arg, false) {
                Value::Function(_) | Value::Never => continue,
                Value::Returned(returned) => self.as_it_is(returned),
                other => self.rust(site, &other),
            };
            let native = self.checked(site, &format!("{}.native()", value.declared()));
            _ = write!(bindings, "let {local} = {native};");
        }
        self.invoke(site, name, format!("{{ {bindings} {} }}", with_loop_facts(tokens)))
    }
}

/// `loop` is a keyword, so `loop.index` has to become one name.
fn with_loop_facts(tokens: TokenStream) -> TokenStream {
    let mut done: Vec<TokenTree> = Vec::new();
    for token in tokens {
        let token = match (&done[..], token) {
            ([.., TokenTree::Ident(owner), TokenTree::Punct(dot)], TokenTree::Ident(fact))
                if owner == "loop" && dot.as_char() == '.' =>
            {
                done.truncate(done.len() - 2);
                Ident::new(&format!("__loop_{fact}"), fact.span()).into()
            }
            (_, TokenTree::Group(group)) => {
                Group::new(group.delimiter(), with_loop_facts(group.stream())).into()
            }
            (_, other) => other,
        };
        done.push(token);
    }
    done.into_iter().collect()
}
