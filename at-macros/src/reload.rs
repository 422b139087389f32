//! The code that hands a template to the interpreter once its files have changed.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::ext::IdentExt;

use crate::emit::{Command, find_function, located_at};
use crate::names;
use crate::source::{Request, root};

/// A statement for the start of `Compiled::run`. `flag` is the span of the word `reload`.
pub fn statement(
    request: &Request,
    fields: &[&Ident],
    commands: &[Command],
    (flag, span): (Span, Span),
) -> TokenStream {
    if !cfg!(feature = "runtime") {
        let message = "`reload` needs the `runtime` feature of `at-template`";
        return quote_spanned!(flag=> #[cfg(debug_assertions)] ::core::compile_error!(#message););
    }
    let optional = |text: &Option<String>| match text {
        Some(text) => quote!(__at::Some(#text)),
        None => quote!(__at::None),
    };
    let (root, name, files) = (root().display().to_string(), &request.name, request.files());
    let (text, block) = (optional(&request.text), optional(&request.block));
    let field_names = fields.iter().map(|field| field.unraw().to_string());
    // A later entry replaces an earlier one, and a plain call is sure to be of a function.
    let (methods, plain): (Vec<_>, Vec<_>) = commands.iter().partition(|command| command.method);
    let functions = methods.into_iter().chain(plain).filter_map(|command| function(command, span));
    let data = located_at(quote!(self), flag);
    quote! {
        #[cfg(debug_assertions)]
        {
            static __RELOAD: __at::reload::Reload = __at::reload::Reload {
                root: #root,
                name: #name,
                text: #text,
                block: #block,
                files: &[#((#files, ::core::include_bytes!(#files))),*],
                fields: &[#(#field_names),*],
                functions: &[#(#functions),*],
            };
            if __RELOAD.has_changed() {
                let __nested = [#({
                    let __field = __at::probe(&self.#fields).peel(&self.#fields);
                    __field.probe().nested(__field)
                }),*];
                __buffer.push_str(&__RELOAD.render(#data, &__nested)?);
                return __at::Ok(());
            }
        }
    }
}

/// A command's name, and a closure that calls its Rust function on values.
fn function(Command { name, arity, method }: &Command, span: Span) -> Option<TokenStream> {
    let function = names::ident(name, span)?;
    let numbered =
        |prefix| (0..*arity).map(|index| format_ident!("{prefix}{index}")).collect::<Vec<_>>();
    let (params, args, numbers) =
        (numbered("__param"), numbered("__arg"), (1..=*arity).collect::<Vec<_>>());
    let (find, callee) = if *method {
        let (found, unused) =
            (find_function(&function), args.iter().map(|_| quote!(_: __at::Unused)));
        let refusal = format!("this calls the Rust method `{name}`");
        let find = quote! {
            let __found = #found;
            let __way = __at::probe(&__found).called();
            if __way.choose(false, true) {
                return __at::Err(__at::reload::compiled_only(#refusal));
            }
            let __function = __way.choose(__found, |#(#unused),*| ());
        };
        (find, quote!(__function))
    } else {
        (quote!(), quote!(#function))
    };
    Some(quote!((#name, |__args| {
        #find
        let [#(#args),*] = __at::reload::counted(__args, #name)?;
        #(let #params = __at::Parameter::NEW;)*
        let __call = |#(#args),*| #callee(#(#params.typed(#args)),*);
        #(let #args = __at::argument(#params.probe().load(#args), #name, #numbers)?;)*
        let __result = __call(#(__at::argument(#args.pass(), #name, #numbers)?),*);
        let __result = __at::probe(&__result).outcome(__result, #name)?;
        let __core = __at::probe(&__result).peel(&__result);
        __core.probe().returned(__core)
    })))
}
