//! `#[derive(Template)]`.

use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::ext::IdentExt;
use syn::{Data, DeriveInput, LitStr};

use crate::emit::{self, Emitted};
use crate::names::Names;
use crate::source::Request;
use crate::{allowed_lints, compile_errors, reload};

const USAGE: &str = "write `#[template(path = \"page.html.at\")]` for a file under `templates`, \
                     or `#[template(source = \"...\", name = \"page.html\")]`";

#[derive(Default)]
struct Settings {
    path: Option<LitStr>,
    source: Option<LitStr>,
    name: Option<LitStr>,
    block: Option<LitStr>,
    reload: Option<Span>,
    library: Option<syn::Path>,
    /// For the tests that compare both engines: the templates are in this folder, and an error of ours
    /// is returned by `render` instead of stopping the build.
    test_root: Option<LitStr>,
}

impl Settings {
    fn read(&mut self, input: &DeriveInput) -> syn::Result<()> {
        for attribute in
            input.attrs.iter().filter(|attribute| attribute.path().is_ident("template"))
        {
            attribute.parse_nested_meta(|meta| {
                let Some(key) = meta.path.get_ident() else { return Err(meta.error(USAGE)) };
                let text =
                    |slot: &mut Option<LitStr>| Ok(slot.replace(meta.value()?.parse()?).is_some());
                let repeated: syn::Result<bool> = match key.to_string().as_str() {
                    "path" => text(&mut self.path),
                    "source" => text(&mut self.source),
                    "name" => text(&mut self.name),
                    "block" => text(&mut self.block),
                    "__test_root" => text(&mut self.test_root),
                    "reload" => Ok(self.reload.replace(key.span()).is_some()),
                    "crate" => Ok(self.library.replace(meta.value()?.parse()?).is_some()),
                    "ext" | "escape" => Err(meta.error(
                        "the extension of `path` or `name` picks the escaping, as in \
                         `name = \"page.html\"`",
                    )),
                    _ => Err(meta
                        .error("expected `path`, `source`, `name`, `block`, `reload` or `crate`")),
                };
                if repeated? { Err(meta.error(format!("`{key}` is given twice"))) } else { Ok(()) }
            })?;
        }
        Ok(())
    }

    /// What to lower, and the span for its errors.
    fn request(&self, input: &DeriveInput) -> syn::Result<(Request, Span)> {
        let block = self.block.as_ref().map(LitStr::value);
        let fail = |span, message| Err(syn::Error::new(span, message));
        match (&self.path, &self.source, &self.name) {
            (Some(path), None, None) => Ok((Request::new(path.value(), None, block), path.span())),
            (None, Some(source), Some(name)) => {
                Ok((Request::new(name.value(), Some(source.value()), block), source.span()))
            }
            (None, Some(source), None) => fail(
                source.span(),
                "`source` needs a `name`, whose extension picks the escaping: \
                 `name = \"page.html\"` or `name = \"mail.txt\"`",
            ),
            (Some(_), Some(extra), _) => fail(extra.span(), "give `path` or `source`, not both"),
            (Some(_), None, Some(extra)) => {
                fail(extra.span(), "`name` goes with `source`, not `path`")
            }
            (None, None, _) => fail(input.ident.span(), USAGE),
        }
    }
}

pub fn expand(input: &DeriveInput) -> TokenStream {
    let mut settings = Settings::default();
    let request = settings.read(input).and_then(|()| settings.request(input));
    let request = request.map(|(mut request, span)| {
        request.root = settings.test_root.as_ref().map(|root| root.value().into());
        (request, span)
    });
    // On an error the traits are still implemented, so that one mistake gives one error.
    let stub = |items| Parts { items, body: quote!(__at::Ok(())), text_len: 0 };
    let (parts, escaping) = match &request {
        Ok((request, span)) => {
            let mut parts = compile(input, &settings, request, *span).unwrap_or_else(|error| {
                match settings.test_root {
                    None => stub(compile_errors(&error, *span)),
                    Some(_) => {
                        let all = error.diagnostics().map(emit::diagnostic);
                        Parts { body: quote!(__at::Error::from_diagnostics([#(#all),*]).map_or(__at::Ok(()), __at::Err)), ..stub(quote!()) }
                    }
                }
            });
            parts.items.extend(request.dependencies());
            (parts, request.escaping())
        }
        Err(error) => (stub(error.to_compile_error()), at_core::escape::Escaping::None),
    };
    let library = settings.library.map_or_else(|| quote!(::at_template), |path| quote!(#path));
    implement(input, &library, &parts, &emit::escaping(escaping))
}

struct Parts {
    items: TokenStream,
    /// The body of `Compiled::run`.
    body: TokenStream,
    text_len: usize,
}

fn compile(
    input: &DeriveInput,
    settings: &Settings,
    request: &Request,
    span: Span,
) -> Result<Parts, at_core::diagnostic::Error> {
    let mut given = vec![("self".to_owned(), quote!(self))];
    let fields: Vec<_> = match &input.data {
        Data::Struct(data) => data.fields.iter().filter_map(|field| field.ident.as_ref()).collect(),
        _ => Vec::new(),
    };
    given.extend(fields.iter().map(|field| (field.unraw().to_string(), quote!(&self.#field))));
    let names = Names { span, given, owner: Some(input.ident.to_string()) };
    let lowered = request.lower(&names)?;
    let Emitted { code, text_len, commands } = match &lowered.whole {
        Ok(text) => Emitted {
            code: quote!({ __buffer.push_str(#text); __at::Outcome::Ok(()) }),
            text_len: text.len(),
            commands: Vec::new(),
        },
        Err(_) => emit::emit(&lowered, &names, true)?,
    };
    let reload =
        settings.reload.map(|flag| reload::statement(request, &fields, &commands, (flag, span)));
    let body = quote!({
        #reload
        let __outcome = #code;
        __outcome.map_err(::core::convert::From::from)
    });
    Ok(Parts { items: TokenStream::new(), body, text_len })
}

fn implement(
    input: &DeriveInput,
    library: &TokenStream,
    Parts { items, body, text_len }: &Parts,
    escaping: &TokenStream,
) -> TokenStream {
    let (name, lints) = (&input.ident, allowed_lints());
    let (parameters, arguments, bounds) = input.generics.split_for_impl();
    let done = quote!(__at::Result<(), __at::Error>);
    quote! {
        #lints
        const _: () = {
            use #library::compiled as __at;
            #items

            #[automatically_derived]
            impl #parameters __at::Compiled for #name #arguments #bounds {
                #[inline]
                fn size_hint() -> &'static __at::SizeHint {
                    static HINT: __at::SizeHint = __at::SizeHint::new(#text_len);
                    &HINT
                }

                #[inline]
                fn run<__S: __at::Stream>(&self, __buffer: &mut __at::Buffer, __stream: &__S) -> #done {
                    #body
                }
            }

            #[automatically_derived]
            impl #parameters __at::Template for #name #arguments #bounds {
                #[inline]
                fn render(&self) -> __at::Result<__at::String, __at::Error> {
                    __at::render(self)
                }

                #[inline]
                fn render_into(&self, __out: &mut __at::String) -> #done {
                    __at::render_into(self, __out)
                }

                #[inline]
                fn write_to(&self, __out: &mut dyn ::std::io::Write) -> #done {
                    __at::write_to(self, __out)
                }

                #[inline]
                fn append_to(&self, __out: &mut __at::Buffer) -> #done {
                    __at::append_to(self, __out)
                }

                #[inline]
                fn escaping(&self) -> __at::Escaping {
                    #escaping
                }
            }

            #[automatically_derived]
            impl #parameters __at::fmt::Display for #name #arguments #bounds {
                #[inline]
                fn fmt(&self, __formatter: &mut __at::fmt::Formatter<'_>) -> __at::fmt::Result {
                    __at::display(self, __formatter)
                }
            }
        };
    }
}
