//! The questions that rustc answers about a field's type, as an expression on `__ask`.
//!
//! Containers are opened one at a time, and the traits are asked of what is left. How a type is
//! written only bounds how many questions are worth asking: the answers come from the type itself.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Generics, Type};

use super::input::words;

/// How many containers are opened in a method's result, whose type is not written down here.
const LAYERS_OF_RESULTS: usize = 3;

/// Types written with only these are `Data`, unless the names have been given another meaning.
const BASIC: &str = "String str bool char f32 f64 i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize \
                     Vec Option < > & (";

pub fn of_type(ty: &Type, generics: &Generics) -> TokenStream {
    let words = words(ty);
    let is_generic =
        generics.type_params().any(|param| words.iter().any(|word| param.ident == word));
    let is_basic = |at: usize| {
        let is_lifetime = words[at] == "'" || (at > 0 && words[at - 1] == "'");
        is_lifetime || BASIC.split_whitespace().any(|basic| basic == words[at])
    };
    if (0..words.len()).all(is_basic) {
        return leaf(&quote!(__ask), is_generic);
    }
    // One more, for an alias.
    let layers = 1 + words.iter().filter(|word| matches!(word.as_str(), "<" | "&" | "(")).count();
    opened(layers, is_generic)
}

pub fn of_result(is_generic: bool) -> TokenStream {
    opened(LAYERS_OF_RESULTS, is_generic)
}

fn opened(layers: usize, is_generic: bool) -> TokenStream {
    let keys = leaf(&quote!(__keys), is_generic);
    (0..layers).fold(leaf(&quote!(__ask), is_generic), |items, _| {
        quote!({
            let (__container, __keys, __ask) = __ask.container();
            __data::Of(__container, #keys, #items)
        })
    })
}

fn leaf(ask: &TokenStream, is_generic: bool) -> TokenStream {
    let traits = traits(ask, is_generic);
    quote!(#ask.lens(#traits))
}

pub fn traits(ask: &TokenStream, is_generic: bool) -> TokenStream {
    let is_generic = if is_generic { quote!(Yes) } else { quote!(No) };
    quote!(__data::Traits(
        #ask.prints(),
        #ask.serializes(),
        #ask.equates(),
        #ask.orders(),
        #ask.iterates(),
        #ask.compares_with_basic(),
        #ask.stands_for_basic(),
        __data::#is_generic,
    ))
}
