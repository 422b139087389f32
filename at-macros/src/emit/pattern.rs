//! Patterns.

use at_core::program::{Pattern, PatternKind, Site, VariantFields};
use at_core::value::Val;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::branch::Holds;
use super::rep::{Dynamic, Rep, Rust};
use crate::names;

impl Emitter<'_> {
    /// Binds a pattern that has to match.
    pub(super) fn destructure(&mut self, pattern: &Pattern, value: Rep) {
        if let PatternKind::Bind(var) = pattern.kind {
            return self.bind(var, value);
        }
        let spot = self.spots.of(self.program, pattern.site);
        self.pattern(
            pattern,
            value,
            &quote!(return __at::Err(__at::Spot::attach(#spot, __at::ops::misfit()));),
        );
    }

    /// An expression for a `Val` to show in an error, whatever the type of the value.
    pub(super) fn shown(&mut self, site: Site, value: &Rep) -> TokenStream {
        match value {
            Rep::Rust(Rust { core, .. }) => quote!(#core.probe().shown(#core)),
            Rep::Function(_) => quote!(__at::Val::Str(__at::Origin::Data, "a function")),
            Rep::Tuple(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.shown(site, part)).collect();
                quote!(__at::list([#(#parts),*])?)
            }
            other => self.dynamic(site, other).code,
        }
    }

    /// Binds a pattern, or runs `miss`, which leaves the block.
    pub(super) fn pattern(&mut self, pattern: &Pattern, value: Rep, miss: &TokenStream) -> Holds {
        let (site, value) = (pattern.site, value.shared());
        match &pattern.kind {
            PatternKind::Any => Holds::Always,
            PatternKind::Bind(var) => {
                self.bind(*var, value);
                Holds::Always
            }
            PatternKind::Const(constant) => {
                let same = self.is_constant(site, &value, constant);
                self.require(&same, miss)
            }
            PatternKind::Some(inner) => {
                let is_some = self.is_some(&value);
                let holds = self.require(&is_some, miss);
                let value = match value {
                    Rep::Rust(rust) => Rep::Rust(self.hold_core(&rust.core)),
                    other => other,
                };
                holds.max(self.pattern(inner, value, miss))
            }
            PatternKind::Tuple(parts) => self.parts(site, parts, false, &value, miss),
            PatternKind::Or(options) => self.either(pattern, options, &value, miss),
            PatternKind::Variant { path, fields } => {
                match &value {
                    Rep::Rust(rust) => self.rust_variant(site, path, fields, &rust.core, miss),
                    other => self.serde_variant(site, path, fields, other, miss),
                }
                Holds::Maybe
            }
        }
    }

    /// A value without the pointers and options around it.
    pub(super) fn hold_core(&mut self, core: &Ident) -> Rust {
        let reference = self.keep(quote!(#core));
        Rust { raw: self.define(reference), core: core.clone() }
    }

    fn is_constant(&mut self, site: Site, value: &Rep, constant: &Val<'static>) -> Rep {
        let known = |truth| Rep::Const(Val::Bool(truth));
        match (value, constant) {
            (Rep::Const(value), _) => known(at_core::value::ops::matches_constant(value, constant)),
            (Rep::Function(_) | Rep::Tuple(_), _) => known(false),
            (_, Val::None) => {
                let is_some = self.is_some(value);
                self.not(site, &is_some)
            }
            _ => {
                let (both, _) = self.dynamics(site, &[value.clone(), Rep::Const(constant.clone())]);
                Rep::Bool(self.define(quote!(__at::matches(#(#both),*))))
            }
        }
    }

    /// Matches the items of a list; with `open`, its first items.
    fn parts(
        &mut self,
        site: Site,
        patterns: &[Pattern],
        open: bool,
        value: &Rep,
        miss: &TokenStream,
    ) -> Holds {
        let count = patterns.len();
        let constant = match value {
            Rep::Const(list) if list.is_list() && list.item_count() == Some(count) => {
                list.items().ok().map(|items| Rep::Tuple(items.map(Rep::Const).collect()))
            }
            _ => None,
        };
        let value = constant.as_ref().unwrap_or(value);
        let fits = match value {
            Rep::Tuple(parts) => {
                Rep::Const(Val::Bool(parts.len() == count || (open && parts.len() > count)))
            }
            Rep::Rust(Rust { core, .. }) => {
                Rep::Bool(self.define(quote!(#core.probe().has_parts(#core, #count))))
            }
            other => {
                let value = self.dynamic(site, other).code;
                Rep::Bool(self.define(quote!(__at::has_parts(&#value, #count, #open))))
            }
        };
        let mut holds = self.require(&fits, miss);
        for (index, pattern) in patterns.iter().enumerate() {
            let part = match holds {
                Holds::Never => Rep::Never,
                _ => self.field(pattern.site, value, &index.to_string(), false),
            };
            holds = holds.max(self.pattern(pattern, part, miss));
        }
        holds
    }

    fn either(
        &mut self,
        whole: &Pattern,
        options: &[Pattern],
        value: &Rep,
        miss: &TokenStream,
    ) -> Holds {
        let mut vars = Vec::new();
        whole.vars(&mut |var| vars.push(*var));
        vars.sort_unstable();
        vars.dedup();
        let mut best = Holds::Never;
        let bound = self.choice(whole.site, miss, |this| {
            this.branches(
                options.len(),
                &mut |this, index, miss| {
                    let holds = this.pattern(&options[index], value.clone(), miss);
                    best = best.min(holds);
                    holds
                },
                &mut |this, _| vars.iter().map(|var| this.lookup(*var)).collect(),
            )
        });
        vars.into_iter().zip(bound).for_each(|(var, rep)| self.bind(var, rep));
        best
    }

    /// Matches a variant of the user's own enum, which the path has to name in Rust.
    fn rust_variant(
        &mut self,
        site: Site,
        path: &str,
        fields: &VariantFields,
        core: &Ident,
        miss: &TokenStream,
    ) {
        let patterns: Vec<&Pattern> = match fields {
            VariantFields::Unit => Vec::new(),
            VariantFields::Tuple { fields, .. } => fields.iter().collect(),
            VariantFields::Named(named) => named.iter().map(|(_, pattern)| pattern).collect(),
        };
        let locals: Vec<_> = patterns.iter().map(|_| self.fresh()).collect();
        let span = self.names.span;
        let shape = match fields {
            // With braces, a name that is not in scope is an error instead of a new variable.
            VariantFields::Unit => quote!({}),
            VariantFields::Tuple { open: false, .. } => quote!((#(#locals),*)),
            VariantFields::Tuple { .. } => quote!((#(#locals,)* ..)),
            VariantFields::Named(named) => {
                let names = named.iter().map(|(name, _)| names::member(name, span));
                quote!({ #(#names: #locals,)* .. })
            }
        };
        let Some(path) = names::path(path, span) else {
            return self.refuse(site, format!("`{path}` is not a path in Rust"), "rename it");
        };
        let matched = self.blamed(
            site,
            quote!(match #core.get() {
                __at::Some(#path #shape) => __at::Some((#(#locals,)*)),
                _ => __at::None,
            }),
        );
        self.push(quote!(let __at::Some((#(#locals,)*)) = (#matched) else { #miss };));
        for (pattern, local) in patterns.into_iter().zip(locals) {
            let field = self.borrowed(quote!(#local));
            self.pattern(pattern, Rep::Rust(field), miss);
        }
    }

    /// Matches a value of the language against a variant in serde's default shape.
    fn serde_variant(
        &mut self,
        site: Site,
        path: &str,
        fields: &VariantFields,
        value: &Rep,
        miss: &TokenStream,
    ) {
        let name = path.rsplit("::").next().unwrap_or(path);
        let Dynamic { code, lasting } = self.dynamic(site, value);
        let found = self.fresh();
        self.push(
            quote!(let __at::Some(#found) = __at::ops::variant(&#code, #name) else { #miss };),
        );
        let payload = Rep::val(found.clone(), lasting).shared();
        match fields {
            VariantFields::Unit => {}
            VariantFields::Tuple { fields, open: false } if fields.len() == 1 => {
                self.pattern(&fields[0], payload, miss);
            }
            VariantFields::Tuple { fields, .. } if fields.is_empty() => {}
            VariantFields::Tuple { fields, open: true } if fields.len() == 1 => {
                let first = self.define(quote!(__at::first_field(&#found)));
                self.pattern(&fields[0], Rep::val(first, lasting), miss);
            }
            VariantFields::Tuple { fields, open } => {
                _ = self.parts(site, fields, *open, &payload, miss)
            }
            VariantFields::Named(named) => {
                for (name, pattern) in named {
                    let field = self.field(pattern.site, &payload, name, false);
                    self.pattern(pattern, field, miss);
                }
            }
        }
    }
}
