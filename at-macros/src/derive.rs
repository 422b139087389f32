//! `#[derive(Template)]`.

use std::path::Path;

use at_core::diagnostic::{Error, WARNINGS};
use at_settings::{Settings, Types};
use proc_macro2::{Span, TokenStream};
use quote::quote;
use syn::ext::IdentExt;
use syn::{Data, DeriveInput, LitStr};

use crate::expansion::{ALLOWED_LINTS, Expansion, tokens};
use crate::names::{self, Names};
use crate::project::Project;
use crate::source::Request;
use crate::{compile_errors, emit, reload};

const USAGE: &str = "write `#[template(path = \"page.html.at\")]` for a file under `templates`, \
                     or `#[template(source = \"...\", name = \"page.html\")]`";

const RENDER_INLINE: &str = "#[inline] fn render(&self) -> __at::Result<__at::String, __at::Error> { \
    __at::render_inline(&__ABOUT, |__out| __at::Template::__print(self, __out)) }";

#[derive(Default)]
struct Attributes {
    path: Option<LitStr>,
    source: Option<LitStr>,
    name: Option<LitStr>,
    block: Option<LitStr>,
    types: Option<Types>,
    reload: bool,
    response: bool,
    library: Option<syn::Path>,
    /// For the tests that compare both engines: the templates are in this folder, and an error of ours
    /// is returned by `render` instead of stopping the build.
    test_root: Option<LitStr>,
}

impl Attributes {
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
                    "reload" => Ok(std::mem::replace(&mut self.reload, true)),
                    "response" => Ok(std::mem::replace(&mut self.response, true)),
                    "types" => {
                        let name: LitStr = meta.value()?.parse()?;
                        let types = Types::named(&name.value())
                            .ok_or_else(|| syn::Error::new(name.span(), "expected `\"rust\"` or `\"serde\"`"))?;
                        Ok(self.types.replace(types).is_some())
                    }
                    "crate" => Ok(self.library.replace(meta.value()?.parse()?).is_some()),
                    "ext" | "escape" => Err(meta.error(
                        "the extension of `path` or `name` picks the escaping, as in \
                         `name = \"page.html\"`",
                    )),
                    _ => Err(meta
                        .error("expected `path`, `source`, `name`, `block`, `types`, `reload`, `response` or `crate`")),
                };
                if repeated? { Err(meta.error(format!("`{key}` is given twice"))) } else { Ok(()) }
            })?;
        }
        Ok(())
    }

    /// What to lower, and the span for its errors.
    fn request(&self, input: &DeriveInput) -> syn::Result<(Request, Span)> {
        let project = match &self.test_root {
            Some(root) => Project::with(Settings {
                folder: root.value().into(),
                root: Some("".into()),
                locales: Path::new(&root.value())
                    .join("locales")
                    .is_dir()
                    .then(|| "locales".into()),
                allow: WARNINGS.iter().map(|&name| name.into()).collect(),
                ..Settings::default()
            }),
            None => Project::current()
                .map_err(|error| syn::Error::new(input.ident.span(), crate::drawn(&error)))?,
        };
        let request = |name: &LitStr, text| {
            Request::new(project, name.value(), text, self.block.as_ref().map(LitStr::value))
        };
        let fail = |span, message| Err(syn::Error::new(span, message));
        match (&self.path, &self.source, &self.name) {
            (Some(path), None, None) => Ok((request(path, None), path.span())),
            (None, Some(source), Some(name)) => {
                Ok((request(name, Some(source.value())), source.span()))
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
    let mut attributes = Attributes::default();
    let request = attributes.read(input).and_then(|()| attributes.request(input));
    // On an error the traits are still implemented, so that one mistake gives one error.
    let stub = |errors| (Expansion::stub(String::new()), errors);
    let (expansion, errors) = match &request {
        Ok((request, span)) => match compile(input, &attributes, request) {
            Ok(expansion) => (expansion, TokenStream::new()),
            Err(error) if attributes.test_root.is_none() => stub(compile_errors(&error, *span)),
            Err(error) => {
                let all: String =
                    error.diagnostics().map(|one| emit::diagnostic(one) + ",").collect();
                (
                    Expansion::stub(format!(
                        "__out.abort(__at::Error::from_diagnostics([{all}])?);"
                    )),
                    quote!(),
                )
            }
        },
        Err(error) => stub(error.to_compile_error()),
    };
    let request = request.as_ref().ok().map(|(request, _)| request);
    implement(input, &attributes, &expansion, request, &errors)
}

fn compile(
    input: &DeriveInput,
    attributes: &Attributes,
    request: &Request,
) -> Result<Expansion, Error> {
    let fields: Vec<_> = match &input.data {
        Data::Struct(data) => data.fields.iter().filter_map(|field| field.ident.as_ref()).collect(),
        _ => Vec::new(),
    };
    let field = |field: &&syn::Ident| {
        let name = field.unraw().to_string();
        let reference = format!("&self.{}", names::ident(&name).unwrap_or_default());
        (name, reference)
    };
    let given =
        [("self".to_owned(), "self".to_owned())].into_iter().chain(fields.iter().map(field));
    let names = Names {
        given: given.collect(),
        owner: Some(input.ident.to_string()),
        defers_errors: attributes.test_root.is_some(),
        ..Names::default()
    };
    let mut expansion = Expansion::of(request, &names, attributes.types)?;
    if attributes.reload {
        expansion.reload = reload::statement(input, request, &names, attributes.types);
    }
    Ok(expansion)
}

fn implement(
    input: &DeriveInput,
    attributes: &Attributes,
    expansion: &Expansion,
    request: Option<&Request>,
    errors: &TokenStream,
) -> TokenStream {
    let library =
        attributes.library.as_ref().map_or_else(|| quote!(::at_template), |path| quote!(#path));
    let (name, lints, items) =
        (&input.ident, tokens(ALLOWED_LINTS), tokens(&expansion.items(request)));
    let (parameters, arguments, bounds) = input.generics.split_for_impl();
    let emit::Emitted { items: declarations, statements, is_small, .. } = &expansion.emitted;
    let (render, reload) = (if *is_small { RENDER_INLINE } else { "" }, &expansion.reload);
    let methods = tokens(&format!(
        "{render} #[inline] fn __about(&self) -> &'static __at::About {{ &__ABOUT }} \
         fn __print(&self, __out: &mut __at::Page<'_>) -> __at::Option<()> {{ \
             {reload} {{ {declarations} {{ {statements} }} }} __at::Some(()) \
         }}"
    ));
    let display = tokens(
        "#[inline] fn fmt(&self, __to: &mut __at::fmt::Formatter<'_>) -> __at::fmt::Result { \
             __at::display(self, __to) \
         }",
    );
    let response = attributes.response.then(|| {
        let content_type = at_core::lower::content_type(
            request.map_or("", |request| &request.name),
            expansion.escaping,
        );
        quote!(__at::response!([#parameters] [#name #arguments #bounds] #content_type);)
    });
    quote! {
        #errors
        #lints
        const _: () = {
            use #library::compiled as __at;
            #items
            impl #parameters __at::Template for #name #arguments #bounds { #methods }
            impl #parameters __at::fmt::Display for #name #arguments #bounds { #display }
            #response
        };
    }
}
