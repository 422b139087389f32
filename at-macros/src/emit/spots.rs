//! Places in the template: as data for run-time errors, and as names in rustc's own errors.

use std::collections::HashMap;

use at_core::program::{Program, Site};
use proc_macro2::{Group, Literal, Span, TokenStream, TokenTree};
use quote::{format_ident, quote};

use super::{Emitter, literal};

/// The table of places that can fail.
#[derive(Default)]
pub(super) struct Spots {
    rows: Vec<TokenStream>,
    known: HashMap<(Site, Option<usize>), usize>,
    /// The call whose function is being expanded.
    pub caller: Option<usize>,
}

impl Spots {
    /// An expression for a `&'static Spot`.
    pub fn of(&mut self, program: &Program, site: Site) -> TokenStream {
        row(self.index(program, site))
    }

    pub fn index(&mut self, program: &Program, site: Site) -> usize {
        if let Some(&index) = self.known.get(&(site, self.caller)) {
            return index;
        }
        let via = match site.via.and_then(|index| program.links.get(index as usize)) {
            Some(link) => Some((link.step, self.index(program, link.site))),
            None => self.caller.map(|caller| ("called from", caller)),
        };
        let via = match via.map(|(step, index)| (step, row(index))) {
            Some((step, spot)) => quote!(__at::Some((#step, #spot))),
            None => quote!(__at::None),
        };
        self.rows.push(literal::spot(&program.sources.locate(site.span), &via));
        self.known.insert((site, self.caller), self.rows.len() - 1);
        self.rows.len() - 1
    }

    pub fn table(&self) -> TokenStream {
        let (rows, count) = (&self.rows, self.rows.len());
        quote!(static __SPOTS: [__at::Spot; #count] = [#(#rows),*];)
    }
}

fn row(index: usize) -> TokenStream {
    let index = Literal::usize_unsuffixed(index);
    quote!(&__SPOTS[#index])
}

impl Emitter<'_> {
    /// Wraps an expression that rustc may reject in a macro named after its place.
    ///
    /// A span cannot point into a template, but rustc says which macro an error comes from.
    pub(super) fn blamed(&self, site: Site, code: TokenStream) -> TokenStream {
        let place = self.program.sources.locate(site.span);
        let file = place.file().replace(|letter: char| !letter.is_ascii_alphanumeric(), "_");
        let start = if file.starts_with(|letter: char| letter.is_ascii_digit()) { "_" } else { "" };
        let name = format_ident!("{start}{file}_line_{}_column_{}", place.line(), place.column());
        let code = located_at(code, self.names.span);
        quote!({
            macro_rules! #name { () => { #code } }
            #name!()
        })
    }
}

/// The same tokens, for errors to point at `span`.
pub fn located_at(code: TokenStream, span: Span) -> TokenStream {
    let locate = |mut token: TokenTree| {
        let located = token.span().located_at(span);
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), located_at(group.stream(), span)).into();
        }
        token.set_span(located);
        token
    };
    code.into_iter().map(locate).collect()
}
