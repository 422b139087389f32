//! Branches, and bringing their values together.
//!
//! Each arm is a labelled block that its tests leave when they fail, so a chain of any length is
//! flat.

use at_core::program::{Arm, Expr, Site, Stmt, Test};
use at_core::value::Val;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::Lifetime;

use super::Emitter;
use super::rep::Rep;

/// What is known of a test, or of the tests of one arm.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Holds {
    Always,
    Maybe,
    Never,
}

pub(super) struct Branch {
    label: Lifetime,
    code: TokenStream,
    holds: Holds,
    /// Its results, unless it is never taken.
    results: Option<Vec<Rep>>,
}

impl Emitter<'_> {
    /// Runs `miss` unless `truth` holds.
    pub(super) fn require(&mut self, truth: &Rep, miss: &TokenStream) -> Holds {
        match truth {
            Rep::Bool(name) => {
                self.push(quote!(if !#name { #miss }));
                Holds::Maybe
            }
            Rep::Const(Val::Bool(true)) => Holds::Always,
            _ => {
                self.push(quote!(if true { #miss }));
                Holds::Never
            }
        }
    }

    fn test(&mut self, test: &Test, miss: &TokenStream) -> Holds {
        let value = self.expr(&test.value);
        let Some((pattern, guard)) = test.pattern.as_deref() else {
            let truth = self.truth(test.value.site, &value);
            return self.require(&truth, miss);
        };
        let holds = self.pattern(pattern, value, miss);
        match guard {
            Some(guard) if holds != Holds::Never => {
                self.certain &= holds == Holds::Always;
                let value = self.expr(guard);
                let truth = self.truth(guard.site, &value);
                holds.max(self.require(&truth, miss))
            }
            _ => holds,
        }
    }

    /// Writes arms until one always holds. `test` gets an arm's number and the code that skips it.
    pub(super) fn branches(
        &mut self,
        count: usize,
        test: &mut dyn FnMut(&mut Self, usize, &TokenStream) -> Holds,
        body: &mut dyn FnMut(&mut Self, usize) -> Vec<Rep>,
    ) -> Vec<Branch> {
        let (certain, mut branches) = (self.certain, Vec::new());
        for index in 0..count {
            let label = self.label();
            let (code, (holds, results)) = self.collect(|this| {
                let holds = test(this, index, &quote!(break #label;));
                this.certain &= holds != Holds::Maybe;
                (holds, (holds != Holds::Never).then(|| body(this, index)))
            });
            branches.push(Branch { label, code, holds, results });
            if holds == Holds::Always {
                break;
            }
        }
        self.certain = certain;
        branches
    }

    /// The code for the branches, which ends in `unmatched` if none is taken.
    pub(super) fn chain(&mut self, branches: Vec<Branch>, unmatched: &TokenStream) -> TokenStream {
        let done = self.label();
        let last = branches.last().is_none_or(|last| last.holds != Holds::Always);
        let unmatched = last.then_some(unmatched);
        let arms = branches.into_iter().map(|Branch { label, code, results, .. }| match results {
            Some(_) => quote!(#label: { #code break #done; }),
            None => quote!(#label: { #code }),
        });
        quote!(#done: { #(#arms)* #unmatched })
    }

    pub(super) fn if_stmt(&mut self, arms: &[Arm<Vec<Stmt>>], otherwise: &[Stmt], tail: bool) {
        let branches = self.branches(
            arms.len() + 1,
            &mut |this, index, miss| {
                arms.get(index).map_or(Holds::Always, |arm| this.test(&arm.test, miss))
            },
            &mut |this, index| {
                this.stmts(arms.get(index).map_or(otherwise, |arm| &arm.body), tail);
                Vec::new()
            },
        );
        let code = self.chain(branches, &quote!());
        self.output(code);
    }

    pub(super) fn if_expr(
        &mut self,
        site: Site,
        arms: &[Arm<Expr>],
        last: &Expr,
        tail: bool,
    ) -> Rep {
        self.choice(site, &quote!(), |this| {
            this.branches(
                arms.len() + 1,
                &mut |this, index, miss| {
                    arms.get(index).map_or(Holds::Always, |arm| this.test(&arm.test, miss))
                },
                &mut |this, index| {
                    vec![this.expr_at(arms.get(index).map_or(last, |arm| &arm.body), tail)]
                },
            )
        })
        .pop()
        .unwrap_or(Rep::Never)
    }

    /// `left ?? right`.
    pub(super) fn fallback(
        &mut self,
        site: Site,
        left: Rep,
        right: &mut dyn FnMut(&mut Self) -> Rep,
    ) -> Rep {
        let is_some = self.is_some(&left);
        // What is there is no longer optional, for a Rust method or function.
        let left = match left {
            Rep::Rust(rust) => Rep::Rust(self.hold_core(&rust.core)),
            other => other,
        };
        self.choice(site, &quote!(), |this| {
            this.branches(
                2,
                &mut |this, index, miss| match index {
                    0 => this.require(&is_some, miss),
                    _ => Holds::Always,
                },
                &mut |this, index| vec![if index == 0 { left.clone() } else { right(this) }],
            )
        })
        .pop()
        .unwrap_or(Rep::Never)
    }

    /// Runs branches that give the same number of results each, and gives those of the one taken.
    pub(super) fn choice(
        &mut self,
        site: Site,
        unmatched: &TokenStream,
        write: impl FnOnce(&mut Self) -> Vec<Branch>,
    ) -> Vec<Rep> {
        self.flush_text();
        let mut branches = self.hoisting(false, write);
        if branches.iter().all(|branch| branch.holds != Holds::Maybe)
            && let Some(taken) = branches.pop_if(|last| last.holds == Holds::Always)
        {
            branches
                .iter()
                .for_each(|Branch { label, code, .. }| self.push(quote!(#label: { #code })));
            self.push(taken.code);
            return taken.results.unwrap_or_default();
        }
        let count = branches.iter().find_map(|branch| branch.results.as_ref()).map_or(0, Vec::len);
        let mut slots = TokenStream::new();
        let joined: Vec<_> = self.hoisting(false, |this| {
            (0..count).map(|index| this.join(site, &mut branches, index, &mut slots)).collect()
        });
        let code = self.chain(branches, unmatched);
        self.push(quote!(#slots #code));
        joined
            .into_iter()
            .map(|joined| match joined {
                Joined::Rep(rep) => rep,
                Joined::Cores(cores) => {
                    let (kind, alike) = self.alike(site, &cores);
                    Rep::Rust(self.hold(quote!(#kind.taken([#(#alike),*]))))
                }
            })
            .collect()
    }

    /// Makes each branch put one of its results where the code after them finds it.
    fn join(
        &mut self,
        site: Site,
        branches: &mut [Branch],
        index: usize,
        slots: &mut TokenStream,
    ) -> Joined {
        let mut taken: Vec<_> = branches
            .iter_mut()
            .filter_map(|branch| Some((branch.results.as_ref()?[index].clone(), &mut branch.code)))
            .collect();
        let all = |test: fn(&Rep) -> bool| taken.iter().all(|(rep, _)| test(rep));
        if all(|rep| rep.is_rust() || rep.is_none() || rep.is_empty_list())
            && !all(|rep| !rep.is_rust())
        {
            // `[]` takes the type of what comes before it.
            taken.sort_by_key(|(rep, _)| rep.is_empty_list());
            let mut cores = Vec::new();
            for (rep, code) in taken.iter_mut().filter(|(rep, _)| !rep.is_none()) {
                let (name, (more, rust)) = (
                    self.fresh(),
                    self.collect(|this| {
                        if rep.is_rust() {
                            this.rust(site, rep)
                        } else {
                            this.borrowed(quote!(&__at::Empty))
                        }
                    }),
                );
                let core = rust.core;
                slots.extend(quote!(let mut #name = __at::Maybe::NONE;));
                code.extend(quote!(#more #name = #core;));
                cores.push(name);
            }
            return Joined::Cores(cores);
        }
        let is_bool =
            all(|rep| matches!(rep, Rep::Bool(_) | Rep::Const(Val::Bool(_)) | Rep::Never));
        let (name, mut lasting) = (self.fresh(), true);
        slots.extend(quote!(let #name;));
        for (rep, code) in taken {
            let (more, value) = self.collect(|this| {
                if is_bool {
                    return this.condition(site, &rep);
                }
                let value = this.dynamic(site, &rep);
                lasting &= value.lasting;
                value.code
            });
            code.extend(quote!(#more #name = #value;));
        }
        Joined::Rep(if is_bool { Rep::Bool(name) } else { Rep::val(name, lasting) })
    }

    /// Expressions of one type for some `Maybe`s: themselves if their types agree, else their `Val`s.
    fn alike(&mut self, site: Site, cores: &[Ident]) -> (Ident, Vec<TokenStream>) {
        let first = &cores[0];
        let mut kind = self.define(quote!(#first.kind()));
        for core in &cores[1..] {
            kind = self.define(quote!(#kind.with(#core).common()));
        }
        let alike = cores.iter().map(|core| {
            let subject = self.define(quote!(#kind.subject(#core)));
            let value = self.convert(site, &subject);
            quote!(#kind.pick(#core, #value))
        });
        let alike = alike.collect();
        (kind, alike)
    }

    /// A list of these items.
    pub(super) fn list(&mut self, site: Site, items: &[Rep]) -> Rep {
        if items.is_empty() || !items.iter().all(Rep::is_rust) {
            let (items, lasting) = self.dynamics(site, items);
            return Rep::val(self.attempt(site, quote!(__at::list([#(#items),*]))), lasting);
        }
        let cores: Vec<_> = items.iter().map(|item| self.rust(site, item).core).collect();
        let (_, alike) = self.alike(site, &cores);
        self.made_list(quote!([#(#alike),*]))
    }
}

enum Joined {
    Rep(Rep),
    /// A `Maybe` for each branch, all of them none but that of the branch taken.
    Cores(Vec<Ident>),
}
