//! What is known while building, as Rust source.

use at_core::diagnostic::{Diagnostic, Location};
use at_core::escape::{Escaper, Escaping, Place};
use at_core::value::Val;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

/// The variant of an enum without fields.
pub(super) fn variant(value: impl std::fmt::Debug) -> Ident {
    Ident::new(&format!("{value:?}"), Span::call_site())
}

pub fn escaping(escaping: Escaping) -> TokenStream {
    let name = variant(escaping);
    quote!(__at::Escaping::#name)
}

pub(super) fn escaper(escaper: Escaper) -> TokenStream {
    let name = variant(escaper);
    quote!(__at::Escaper::#name)
}

pub(super) fn place(place: Place) -> TokenStream {
    let bits = place.to_bits();
    quote!(const { __at::Place::from_bits(#bits) })
}

/// A statement that writes text straight to the page. Short text is padded, to be copied in one move.
pub(super) fn write_text(text: &str) -> TokenStream {
    let (len, size) = (text.len(), text.len().next_power_of_two());
    if len == 0 {
        return quote!();
    }
    let padded = text.to_owned() + &" ".repeat(if size <= 32 { size - len } else { 0 });
    quote!(__at::text(&mut __out.buffer, #padded, #len);)
}

pub(super) fn spot(place: &Location, via: &TokenStream) -> TokenStream {
    let (file, source_line) = (place.file(), place.source_line());
    let (line, column) = (place.line() as u32, place.column() as u32);
    let (start, end) = (place.marked().start as u16, place.marked().end as u16);
    quote!(__at::Spot {
        file: #file,
        line: #line,
        column: #column,
        source_line: #source_line,
        marked: (#start, #end),
        via: #via,
    })
}

pub fn diagnostic(error: &Diagnostic) -> TokenStream {
    let (kind, message, hints) = (variant(error.kind()), error.message(), error.hints());
    let plain = quote!(__at::diagnostic(__at::ErrorKind::#kind, #message, &[#(#hints),*]));
    let Some(place) = error.location() else { return plain };
    let steps: Vec<_> = error.trace().collect();
    let via = steps.iter().rev().fold(quote!(__at::None), |via, (step, place)| {
        let spot = spot(place, &via);
        quote!(__at::Some((#step, &#spot)))
    });
    let spot = spot(place, &via);
    quote!(__at::Spot::attach(&#spot, #plain))
}

/// An expression for a `Val<'static>`, which may use `?`. Functions and commands have none.
pub(super) fn value(of: &Val<'_>) -> Option<TokenStream> {
    if let Some(constant) = constant(of) {
        return Some(quote!(const { #constant }));
    }
    let all = |items: &mut dyn Iterator<Item = Val<'_>>| -> Option<Vec<_>> {
        items.map(|item| value(&item)).collect()
    };
    match of {
        Val::Rope(_) => all(&mut of.pieces()).map(|all| quote!(__at::rope(&[#(#all),*])?)),
        Val::Slice(_) | Val::List(_) => {
            all(&mut of.items().ok()?).map(|all| quote!(__at::list([#(#all),*])?))
        }
        _ => {
            let all = all(&mut of.as_map()?.entries().iter().flatten().cloned())?;
            let entries = all.chunks(2).map(|entry| quote!([#(#entry),*]));
            Some(quote!(__at::map([#(#entries),*])?))
        }
    }
}

/// A constant expression, for a value that needs no allocation.
fn constant(value: &Val<'_>) -> Option<TokenStream> {
    let all = |items: &[Val<'_>]| items.iter().map(constant).collect::<Option<Vec<_>>>();
    let rest = match *value {
        Val::None => quote!(None),
        Val::Bool(truth) => quote!(Bool(#truth)),
        Val::Int(number) => quote!(Int(#number)),
        Val::Wide { negative, high, low } => {
            quote!(Wide { negative: #negative, high: #high, low: #low })
        }
        Val::Float(number) => {
            let bits = number.to_bits();
            quote!(Float(::core::primitive::f64::from_bits(#bits)))
        }
        Val::Float32(number) => {
            let bits = number.to_bits();
            quote!(Float32(::core::primitive::f32::from_bits(#bits)))
        }
        Val::Range(start, end) => quote!(Range(#start, #end)),
        Val::Str(..) | Val::Text(..) => {
            let (origin, text) = value.as_str()?;
            let origin = variant(origin);
            quote!(Str(__at::Origin::#origin, #text))
        }
        Val::Slice(_) | Val::List(_) => {
            let items = all(value.as_slice()?)?;
            quote!(Slice(const { &[#(#items),*] }))
        }
        _ => {
            let entries = value.as_map()?.entries().iter().map(|entry| all(entry));
            let entries = entries.collect::<Option<Vec<_>>>()?;
            quote!(Record(const { &[#([#(#entries),*]),*] }))
        }
    };
    Some(quote!(__at::Val::#rest))
}
