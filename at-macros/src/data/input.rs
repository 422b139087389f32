//! A type and its `#[data(...)]` attributes.

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::meta::ParseNestedMeta;
use syn::{Attribute, Data, DeriveInput, Generics, Ident, Member, Type};

pub struct Input<'i> {
    pub library: TokenStream,
    pub generics: &'i Generics,
    pub is_enum: bool,
    /// A struct has one.
    pub variants: Vec<Variant<'i>>,
    pub methods: Vec<Ident>,
}

pub struct Variant<'i> {
    pub name: String,
    /// `Self`, or `Self::Name`.
    pub path: TokenStream,
    pub fields: Vec<Field<'i>>,
}

pub struct Field<'i> {
    pub name: String,
    pub member: Member,
    pub ty: &'i Type,
    pub is_skipped: bool,
    /// Serde is not told to skip it.
    pub is_serialized: bool,
}

impl<'i> Input<'i> {
    pub fn read(item: &'i DeriveInput, errors: &mut Vec<syn::Error>) -> Input<'i> {
        let (mut library, mut methods) = (quote!(::at_template), Vec::new());
        settings(&item.attrs, errors, |meta| {
            if meta.path.is_ident("crate") {
                library = meta.value()?.parse::<syn::Path>()?.into_token_stream();
                return Ok(());
            }
            if !meta.path.is_ident("methods") {
                return Err(meta.error("expected `methods(name, ...)` or `crate = path`"));
            }
            meta.parse_nested_meta(|method| {
                let name = method.path.require_ident()?;
                if methods.contains(name) {
                    return Err(method.error(format!("`{name}` is listed twice")));
                }
                methods.push(name.clone());
                Ok(())
            })
        });
        let variants = match &item.data {
            Data::Struct(data) => vec![variant(&item.ident, quote!(Self), &data.fields, errors)],
            Data::Enum(data) => (data.variants.iter())
                .map(|syn::Variant { attrs, ident, fields, .. }| {
                    settings(attrs, errors, |meta| {
                        Err(meta.error("a variant takes no setting; `skip` goes on its fields"))
                    });
                    variant(ident, quote!(Self::#ident), fields, errors)
                })
                .collect(),
            Data::Union(data) => {
                let message =
                    "a template cannot read a union; derive `Data` for a struct or an enum";
                errors.push(syn::Error::new(data.union_token.span, message));
                vec![Variant { name: String::new(), path: quote!(Self), fields: Vec::new() }]
            }
        };
        let is_enum = matches!(item.data, Data::Enum(_));
        Input { library, generics: &item.generics, is_enum, variants, methods }
    }

    pub fn is_generic(&self) -> bool {
        self.generics.type_params().next().is_some()
    }

    /// The declared bounds, and `Data` for each parameter that a template can reach a value of.
    pub fn bounds(&self) -> TokenStream {
        let declared = self.generics.where_clause.iter().flat_map(|clause| &clause.predicates);
        let fields = self.variants.iter().flat_map(|variant| &variant.fields);
        let read: Vec<_> = (fields.filter(|field| !field.is_skipped))
            .map(|field| words(field.ty))
            .filter(|words| !words.iter().any(|word| word == "PhantomData"))
            .collect();
        let needs_data = |param: &&syn::TypeParam| {
            let name = param.ident.to_string();
            let clauses = declared.clone().map(words).filter(|words| words.first() == Some(&name));
            // With one of these a compiled template can use it, and so can a lens.
            let is_printable = (clauses.chain([words(param)]).flatten())
                .any(|bound| matches!(&*bound, "Display" | "Template" | "Iterator"));
            let is_itself = |words: &Vec<String>| {
                (0..words.len())
                    .any(|at| words[at] == name && words.get(at + 1).is_none_or(|next| next != ":"))
            };
            !is_printable && read.iter().any(is_itself)
        };
        let added = self.generics.type_params().filter(needs_data).map(|param| &param.ident);
        let declared = declared.clone();
        quote!(#(#declared,)* #(#added: __data::Data,)*)
    }
}

fn variant<'i>(
    name: &Ident,
    path: TokenStream,
    fields: &'i syn::Fields,
    errors: &mut Vec<syn::Error>,
) -> Variant<'i> {
    let field = |(field, member): (&'i syn::Field, Member)| {
        let mut is_skipped = false;
        settings(&field.attrs, errors, |meta| {
            is_skipped = true;
            match meta.path.is_ident("skip") {
                true => Ok(()),
                false => {
                    Err(meta.error("expected `skip`; templates know a field by its Rust name"))
                }
            }
        });
        let for_serde = field.attrs.iter().filter(|attribute| attribute.path().is_ident("serde"));
        let is_serialized =
            !for_serde.flat_map(words).any(|word| word == "skip" || word == "skip_serializing");
        let name = match &member {
            Member::Named(name) => name.unraw().to_string(),
            Member::Unnamed(position) => position.index.to_string(),
        };
        Field { name, member, ty: &field.ty, is_skipped, is_serialized }
    };
    let fields = fields.iter().zip(fields.members()).map(field).collect();
    Variant { name: name.unraw().to_string(), path, fields }
}

fn settings(
    attributes: &[Attribute],
    errors: &mut Vec<syn::Error>,
    mut read: impl FnMut(ParseNestedMeta<'_>) -> syn::Result<()>,
) {
    for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("data")) {
        errors.extend(attribute.parse_nested_meta(&mut read).err());
    }
}

/// The identifiers and punctuation of some syntax, and `(` where any group opens.
pub fn words(syntax: impl ToTokens) -> Vec<String> {
    let spell = |token| match token {
        TokenTree::Group(group) => [vec!["(".to_owned()], words(group.stream())].concat(),
        other => vec![other.to_string()],
    };
    syntax.into_token_stream().into_iter().flat_map(spell).collect()
}
