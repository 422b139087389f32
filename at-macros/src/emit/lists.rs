//! Builtins. Those on lists walk the user's own collections, and convert only what they look at.

use at_core::builtins::Builtin;
use at_core::program::{Each, Expr, Pattern, Site};
use at_core::value::Val;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::Emitter;
use super::rep::{Dynamic, Rep, Rust};

impl Emitter<'_> {
    pub(super) fn builtin(&mut self, site: Site, builtin: &Builtin, args: &[Rep]) -> Rep {
        if let [Rep::Rust(Rust { core, .. }), rest @ ..] = args
            && let Some(result) = self.list_builtin(site, builtin.name, core, rest)
        {
            return result;
        }
        if let ("zip", [left, right]) = (builtin.name, args)
            && (left.is_rust() || right.is_rust())
        {
            let (left, right) = (self.items(site, left).0, self.items(site, right).0);
            return self
                .held(site, quote!(__at::generic::collect(__at::Iterator::zip(#left, #right))));
        }
        // A walk over text does little else, so these neither copy their argument nor are looked up.
        if let ("head" | "tail", [Rep::Val { name, lasting, .. }]) = (builtin.name, args) {
            let function = format_ident!("{}", builtin.name);
            return Rep::val(
                self.attempt(site, quote!(__at::builtins::text::#function(&#name))),
                *lasting,
            );
        }
        let (name, (args, lasting)) = (builtin.name, self.dynamics(site, args));

        let run = quote!(const { __at::builtin(#name) });
        Rep::val(self.attempt(site, quote!((#run)(&[#(#args),*]))), lasting)
    }

    fn list_builtin(&mut self, site: Site, name: &str, core: &Ident, rest: &[Rep]) -> Option<Rep> {
        let method = format_ident!("{name}");
        let call = |this: &mut Self, converts: bool| {
            let listing = this.probed(site, core, "listing");
            let (rest, _) =
                this.dynamics(site, if matches!(name, "min" | "max") { &[] } else { rest });
            let convert = converts.then(|| this.converter(site));
            quote!(__at::Listing::#method(#listing, #(&#rest,)* #convert))
        };
        Some(match (name, rest) {
            ("len" | "is_empty", _) => {
                let call = call(self, false);
                let result = self.attempt(site, call);
                if name == "len" { Rep::Int(result) } else { Rep::Bool(result) }
            }
            ("sum" | "join", _) => {
                let call = call(self, true);
                Rep::val(self.attempt(site, call), true)
            }
            ("first" | "last", _) | ("min" | "max", [Rep::Const(Val::None)]) => {
                let call = call(self, !rest.is_empty());
                self.held(site, call)
            }
            ("reverse" | "enumerate" | "take" | "skip" | "chunks" | "sort" | "unique", _) => {
                let call = call(self, matches!(name, "sort" | "unique"));
                let list = self.checked(site, call);
                self.made_list(list)
            }
            ("keys" | "values", _) => {
                let column = self.probed(site, core, name);
                self.made_list(column)
            }
            ("contains", [item]) => self.contains(site, core, item),
            ("get", [key, default]) => {
                let key = self.dynamic(site, key).code;
                let key = self.attempt(site, quote!(#core.probe().key_of_get(#key)));
                let found = self.rust_index(site, core, &Rep::val(key, false), true);
                self.fallback(site, found, &mut |_| default.clone())
            }
            _ => return None,
        })
    }

    /// An expression for what a probe's method gives for a value.
    fn probed(&mut self, site: Site, core: &Ident, method: &str) -> TokenStream {
        let method = format_ident!("{method}");
        let call = self.blamed(site, quote!(#core.probe().#method(#core)));
        self.checked(site, call)
    }

    fn held(&mut self, site: Site, outcome: TokenStream) -> Rep {
        let value = self.checked(site, outcome);
        Rep::Rust(self.hold(value))
    }

    pub(super) fn made_list(&mut self, list: TokenStream) -> Rep {
        let list = self.hold(list);
        self.made_lists.insert(list.core.clone());
        Rep::Rust(list)
    }

    /// A closure that gives an item as a `Val`.
    fn converter(&self, site: Site) -> TokenStream {
        let convert = self.blamed(site, quote!(__core.probe().val(__core)));
        quote!(|__item| {
            let __core = __at::probe(__item).peel(__item);
            #convert
        })
    }

    pub(super) fn contains(&mut self, site: Site, core: &Ident, item: &Rep) -> Rep {
        let item = self.dynamic(site, item).code;
        let item = self.define(item);
        let (members, convert) = (self.probed(site, core, "members"), self.converter(site));
        let search =
            self.checked(site, quote!(__at::Listing::contains(#members, &#item, #convert)));
        Rep::Bool(self.define(quote! {
            match #core.probe().has_key(#core, &#item) {
                __at::Some(__found) => __found,
                __at::None => #search,
            }
        }))
    }

    pub(super) fn rust_index(
        &mut self,
        site: Site,
        core: &Ident,
        index: &Rep,
        lenient: bool,
    ) -> Rep {
        let is_range = match index {
            Rep::Val { name, .. } => self.ranges.contains(name),
            other => matches!(other, Rep::Const(Val::Range(..))),
        };
        let index = self.dynamic(site, index).code;
        let index = self.define(index);
        if is_range {
            let listing = self.probed(site, core, "listing");
            let list =
                self.checked(site, quote!(__at::Listing::slice(#listing, &#index, #lenient)));
            return self.made_list(list);
        }
        let found = self.blamed(site, quote!(#core.probe().index(#core, &#index, #lenient)));
        self.held(site, found)
    }

    /// The builtins that take a function, as loops.
    pub(super) fn each(
        &mut self,
        site: Site,
        each: Each,
        items: &Expr,
        pattern: &Pattern,
        body: &Expr,
    ) -> Rep {
        let collection = self.expr(items).shared();
        let (items, lasting) = self.items(items.site, &collection);
        let item = self.fresh();
        let pass = |this: &mut Self| {
            let rep = match lasting {
                Some(_) => this.item(&item, lasting),
                None => Rep::Rust(this.borrowed(quote!(#item))),
            };
            this.destructure(pattern, rep);
            this.expr(body)
        };
        if matches!(each, Each::Any | Each::All | Each::Filter) {
            let (code, truth) = self.block(|this| {
                this.contained(|this| {
                    let result = pass(this);
                    this.condition(body.site, &result)
                })
            });
            let take =
                if lasting.is_some() { quote!(__at::copy(&__item)) } else { quote!(&__item) };
            return self.test_each(
                site,
                each,
                &items,
                lasting,
                &quote!({ let #item = #take; #code #truth }),
            );
        }

        // The results may borrow from the items, so those are kept.
        let collected = self.checked(site, quote!(__at::generic::collect(#items)));
        let all = self.keep(collected);
        let all = self.define(all);
        let (code, (result, result_lasting)) = self.hoisting(true, |this| {
            this.block(|this| match pass(this) {
                result if each == Each::Map && result.is_rust() => {
                    let core = this.rust(body.site, &result).core;
                    (quote!(#core), None)
                }
                result => {
                    let Dynamic { code, lasting } = this.dynamic(body.site, &result);
                    (code, Some(lasting))
                }
            })
        });
        let take = if lasting.is_some() { quote!(__at::copy(__item)) } else { quote!(__item) };
        let results = self.fresh();
        self.push(quote! {
            let mut #results = __at::Vec::with_capacity(#all.len());
            for __item in #all {
                let #item = #take;
                #code
                #results.push(#result);
            }
        });
        let function = if each == Each::SortBy { quote!(sort_by) } else { quote!(group_by) };
        match (each, lasting, result_lasting) {
            (Each::Map, _, Some(lasting)) => {
                Rep::val(self.attempt(site, quote!(__at::collect(#results))), lasting)
            }
            (Each::Map, _, None) => self.made_list(quote!(#results)),
            (_, Some(lasting), keys) => {
                let items = self.dynamic(site, &collection).code;
                let result = quote!(__at::builtins::lists::#function(&#items, &#results));
                Rep::val(self.attempt(site, result), lasting && keys == Some(true))
            }
            (_, None, _) => {
                let cores = quote!(#all.iter().map(|__item| __at::probe(__item).peel(__item)));
                let list = self.checked(site, quote!(__at::#function(#cores, &#results)));
                self.made_list(list)
            }
        }
    }

    /// `test` is a `bool` expression of `__item`.
    fn test_each(
        &mut self,
        site: Site,
        each: Each,
        items: &Ident,
        lasting: Option<bool>,
        test: &TokenStream,
    ) -> Rep {
        let result = self.fresh();
        if each != Each::Filter {
            let stop = each == Each::Any;
            self.push(quote! {
                let mut #result = !#stop;
                for __item in #items {
                    let __truth = #test;
                    if __truth == #stop {
                        #result = #stop;
                        break;
                    }
                }
            });
            return Rep::Bool(result);
        }
        self.push(quote! {
            let mut #result = __at::Vec::new();
            for __item in #items {
                let __truth = #test;
                if __truth {
                    #result.push(__item);
                }
            }
        });
        match lasting {
            Some(lasting) => Rep::val(self.attempt(site, quote!(__at::collect(#result))), lasting),
            None => self.made_list(quote!(#result)),
        }
    }
}
