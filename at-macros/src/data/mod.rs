//! `#[derive(Data)]`: `input` reads the type, and `lens` writes the questions about each field's.

mod input;
mod lens;

use proc_macro2::TokenStream;
use quote::{format_ident, quote, quote_spanned};
use syn::DeriveInput;
use syn::ext::IdentExt;

use self::input::{Input, Variant};
use crate::expansion::{ALLOWED_LINTS, tokens};

pub fn expand(item: &DeriveInput) -> TokenStream {
    // After a mistake the trait is still implemented, so that it gives one error.
    let mut errors = Vec::new();
    let input = Input::read(item, &mut errors);
    let errors = errors.iter().map(syn::Error::to_compile_error);

    let (name, lints, library) = (&item.ident, tokens(ALLOWED_LINTS), &input.library);
    let (parameters, arguments, _) = item.generics.split_for_impl();
    let (bounds, traits) = (input.bounds(), lens::traits(&quote!(__ask), input.is_generic()));
    let fields = fields(&input);
    quote! {
        #(#errors)*
        #lints
        const _: () = {
            use #library::data as __data;

            #[automatically_derived]
            impl #parameters __data::Data for #name #arguments where #bounds {
                #[inline]
                fn __view(&self) -> __data::Val<'_> {
                    __data::view(self, |__ask| __data::Derived(#traits))
                }
            }

            #[automatically_derived]
            impl #parameters __data::Fields for #name #arguments where #bounds {
                #fields
            }
        };
    }
}

fn fields(input: &Input<'_>) -> TokenStream {
    let Input { variants, methods, is_enum, .. } = input;
    let layouts: Vec<_> = variants.iter().map(layout).collect();
    let listed = if *is_enum { &layouts[..] } else { &[] };
    let paths: Vec<_> = variants.iter().map(|variant| &variant.path).collect();
    let reads = variants.iter().map(|variant| read_field(input, variant));
    let units = variants.iter().filter(|variant| *is_enum && variant.fields.is_empty());
    let units =
        units.map(|Variant { name, path, .. }| quote!(#name => __data::Some(const { &#path {} })));
    let method_names = methods.iter().map(|method| method.unraw().to_string());
    let calls = methods.iter().map(|method| call(input, method));
    quote! {
        const VARIANTS: &'static [__data::Layout] = &[#(#listed),*];
        const METHODS: &'static [&'static __data::str] = &[#(#method_names),*];

        fn __layout(&self) -> &'static __data::Layout {
            match *self { #(#paths { .. } => const { &#layouts },)* }
        }

        #[inline]
        fn __field(&self, __name: &__data::str) -> __data::Option<__data::Val<'_>> {
            match *self { #(#reads)* }
        }

        fn __unit_variant<'__v>(__name: &__data::str) -> __data::Option<&'__v Self> {
            match __name { #(#units,)* _ => __data::None }
        }

        fn __call<'__v>(
            &'__v self,
            __method: &__data::str,
            __args: &'__v [__data::Val<'__v>],
        ) -> __data::Outcome<__data::Val<'__v>> {
            match __method { #(#calls)* _ => __data::no_method(__method) }
        }
    }
}

fn layout(variant: &Variant<'_>) -> TokenStream {
    let Variant { name, fields, .. } = variant;
    let shown = fields.iter().filter(|field| !field.is_skipped).map(|field| &field.name);
    let positions =
        fields.iter().filter(|field| matches!(field.member, syn::Member::Unnamed(_))).count();
    let secret = match fields.iter().find(|field| field.is_skipped && field.is_serialized) {
        Some(input::Field { name, .. }) => quote!(__data::Some(#name)),
        None => quote!(__data::None),
    };
    quote!(__data::Layout { name: #name, fields: &[#(#shown),*], positions: #positions, secret: #secret })
}

/// The arm that finds a field of this variant by `__name`.
fn read_field(input: &Input<'_>, Variant { path, fields, .. }: &Variant<'_>) -> TokenStream {
    let (mut bindings, mut arms) = (Vec::new(), Vec::new());
    for (number, field) in fields.iter().enumerate() {
        let (name, member, binding) =
            (&field.name, &field.member, format_ident!("__field{number}"));
        let value = if field.is_skipped {
            quote!(__data::Val::viewing(&__data::Skipped(#name)))
        } else {
            bindings.push(quote!(#member: ref #binding));
            view(&quote!(#binding), field.ty, input.generics)
        };
        arms.push(quote!(#name => __data::Some(#value)));
    }
    quote!(#path { #(#bindings,)* .. } => match __name { #(#arms,)* _ => __data::None },)
}

/// The `Val` that views `reference`, which points to a `ty`. It needs `__data` in scope.
pub fn view(reference: &TokenStream, ty: &syn::Type, generics: &syn::Generics) -> TokenStream {
    let lens = lens::of_type(ty, generics);
    quote!(__data::view(#reference, |__ask| #lens))
}

fn call(input: &Input<'_>, method: &syn::Ident) -> TokenStream {
    let (name, lens) = (method.unraw().to_string(), lens::of_result(input.is_generic()));
    let function = quote_spanned!(method.span()=> Self::#method);
    let parameters =
        quote_spanned!(method.span()=> __data::parameters(self, &__function, #name, __args));
    quote!(#name => {
        let __function = #function;
        let (__given, (__a, __b, __c, __d)) = #parameters?;
        let __passed = (
            __a.argument(__given, 0)?,
            __b.argument(__given, 1)?,
            __c.argument(__given, 2)?,
            __d.argument(__given, 3)?,
        );
        let __result = __data::Method::call(__function, self, __passed);
        let __result = __data::result(&__result).unwrapped(__result, #name)?;
        let __result = __data::result(&__result).collected(__result)?;
        __data::Outcome::Ok(__data::view_owned(__result, |__ask| #lens))
    })
}
