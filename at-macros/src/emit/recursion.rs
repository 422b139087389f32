//! Recursive functions.
//!
//! A Rust `fn` would need the types of its parameters, so the body is a closure that is handed
//! itself. A parameter is a reference to whatever type the first call gives it, unless some call
//! gives it a value of the language: then it is a `Val<'static>`, so that the rest of a text is
//! passed on without a copy.

use std::rc::Rc;

use at_core::program::{Body, Function, FunctionId, Parameter, Site};
use at_core::value::Val;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use syn::Lifetime;

use super::Emitter;
use super::rep::{Closure, Rep, Rust};

/// How many copies of one function may nest, each for other functions as its arguments.
const MOST_COPIES: usize = 4;

/// A recursive function whose body is being written.
pub(super) struct Recursion {
    function: FunctionId,
    /// The serial numbers of the bindings that it captured.
    captured: Vec<usize>,
    params: Vec<Param>,
    handle: Ident,
    /// Where a tail call goes, and the variable that takes its `Val`s there.
    again: (Lifetime, Ident),
}

#[derive(Clone)]
enum Param {
    Val(Ident),
    /// A `Passed`, and the `Maybe` in it. With `list`, a list is passed as references to its items.
    Rust {
        passed: Ident,
        core: Ident,
        list: bool,
    },
    /// The same in every call.
    Function(Rc<Closure>),
}

impl Recursion {
    fn serves(&self, closure: &Closure, args: &[Rep]) -> bool {
        let same = |(param, arg): (&Param, &Rep)| match (param, arg) {
            (Param::Function(param), Rep::Function(arg)) => {
                param.function == arg.function && serials(param) == serials(arg)
            }
            (Param::Function(_), _) | (_, Rep::Function(_)) => false,
            _ => true,
        };
        self.function == closure.function
            && self.captured == serials(closure)
            && self.params.iter().zip(args).all(same)
    }
}

fn serials(closure: &Closure) -> Vec<usize> {
    closure.captured.iter().map(|(_, binding)| binding.serial).collect()
}

impl Emitter<'_> {
    pub(super) fn recursive_call(
        &mut self,
        site: Site,
        closure: &Closure,
        args: &[Rep],
        tail: bool,
    ) -> Rep {
        let function = self.program.function(closure.function);
        if let Some(index) = self.recursions.iter().rposition(|open| open.serves(closure, args)) {
            let innermost = index + 1 == self.recursions.len();
            return self.call_again(site, function, index, args, tail && innermost);
        }
        let copies = self.recursions.iter().filter(|open| open.function == closure.function);
        if copies.count() >= MOST_COPIES {
            self.refuse(
                site,
                format!("`{}` passes itself a new function each time", function.name),
                "a compiled recursion has to pass on the functions that it was given",
            );
            return Rep::Never;
        }
        // The body is written again whenever it shows a parameter to be of another kind.
        loop {
            let (params, handle, body) = self.recursion(site, closure, args);
            let is_stale = |(Parameter { var, .. }, kind): (&Parameter, &Param)| {
                matches!(kind, Param::Rust { list, .. }
                    if self.dynamic_params.contains(var) || *list != self.list_params.contains(var))
            };
            if !function.params.iter().zip(&params).any(is_stale) {
                return self.start(site, function, &params, args, (&handle, &body));
            }
        }
    }

    /// Writes the body of the closure.
    fn recursion(
        &mut self,
        site: Site,
        closure: &Closure,
        args: &[Rep],
    ) -> (Vec<Param>, Ident, TokenStream) {
        let function = self.program.function(closure.function);
        let mut params = Vec::new();
        for (param, arg) in function.params.iter().zip(args) {
            if matches!(arg, Rep::Rust(Rust { core, .. }) if self.made_lists.contains(core)) {
                self.list_params.insert(param.var);
            }
            params.push(match arg {
                Rep::Function(closure) => Param::Function(Rc::clone(closure)),
                _ if arg.is_rust() && !self.dynamic_params.contains(&param.var) => {
                    let list = self.list_params.contains(&param.var);
                    Param::Rust { passed: self.fresh(), core: self.fresh(), list }
                }
                _ => Param::Val(self.fresh()),
            });
        }
        let (handle, again, next) = (self.fresh(), self.label(), self.fresh());
        self.recursions.push(Recursion {
            function: closure.function,
            captured: serials(closure),
            params: params.clone(),
            handle: handle.clone(),
            again: (again.clone(), next.clone()),
        });
        let (body, result) = self.block(|this| {
            this.contained(|this| {
                for (param, kind) in function.params.iter().zip(&params) {
                    let rep = match kind {
                        Param::Val(name) => Rep::val(name.clone(), true),
                        Param::Rust { passed, core, .. } => {
                            this.push(quote!(let #core = #passed.open();));
                            Rep::Rust(this.hold_core(core))
                        }
                        Param::Function(closure) => Rep::Function(Rc::clone(closure)),
                    };
                    this.bind(param.var, rep);
                }
                let result = this.body(site, function, true);
                this.lasting(site, &result)
            })
        });
        self.recursions.pop();

        let values: Vec<_> = params
            .iter()
            .filter_map(|param| if let Param::Val(name) = param { Some(name) } else { None })
            .collect();
        let offer = self.offer_output();
        let enter = self.checked(site, quote!(__at::Call::enter()));
        let pass = self.checked(site, quote!(__call.pass(__out.buffer.len())));
        let body = quote! {
            let mut __call = #enter;
            let mut #next = (#(#values,)*);
            #again: loop {
                let (#(#values,)*) = #next;
                #pass;
                #offer
                #body
                let __result = #result;
                return __at::Ok(__result);
            }
        };
        (params, handle, body)
    }

    /// Makes the closure and calls it.
    fn start(
        &mut self,
        site: Site,
        function: &Function,
        params: &[Param],
        args: &[Rep],
        (handle, body): (&Ident, &TokenStream),
    ) -> Rep {
        let (mut names, mut types) = (Vec::new(), Vec::new());
        let (mut kinds, mut items) = (Vec::new(), Vec::new());
        for param in params {
            match param {
                Param::Val(name) => {
                    names.push(name);
                    types.push(quote!(__at::Val<'static>));
                }
                Param::Rust { passed, .. } => {
                    let (kind, item) =
                        (format_ident!("__K{}", kinds.len()), format_ident!("__T{}", kinds.len()));
                    names.push(passed);
                    types.push(quote!(__at::Passed<'_, #kind, #item>));
                    kinds.push(kind);
                    items.push(item);
                }
                Param::Function(_) => {}
            }
        }
        let args = self.pass(site, params, args);
        let outcome = quote!(__at::Outcome<__at::Val<'static>>);
        let signature = quote!(dyn __at::Fn(&__Again<'_, __P, #(#kinds, #items),*>, &mut __P, #(#types),*) -> #outcome);
        let result = self.fresh();
        self.output(quote! {
            let #result = {
                struct __Again<'f, __P, #(#kinds, #items: ?__at::Sized),*>(&'f #signature);
                fn __start<__P, #(#kinds, #items: ?__at::Sized),*>(
                    __out: &mut __P,
                    #(#names: #types,)*
                    __body: &#signature,
                ) -> #outcome {
                    __body(&__Again(__body), __out, #(#names),*)
                }
                __start(__out, #(#args,)* &|#handle, __out, #(#names),*| { #body })?
            };
        });
        result_of(function, result)
    }

    fn call_again(
        &mut self,
        site: Site,
        function: &Function,
        index: usize,
        args: &[Rep],
        tail: bool,
    ) -> Rep {
        let Recursion { params, handle, again: (again, next), .. } = &self.recursions[index];
        let (params, handle, again, next) =
            (params.clone(), handle.clone(), again.clone(), next.clone());
        let mut keeps_references = true;
        for ((param, kind), arg) in function.params.iter().zip(&params).zip(args) {
            if let Param::Rust { core: name, .. } = kind {
                if matches!(arg, Rep::Rust(Rust { core, .. }) if self.made_lists.contains(core)) {
                    self.list_params.insert(param.var);
                }
                keeps_references &= matches!(arg, Rep::Rust(Rust { core, .. }) if core == name);
                if !arg.is_rust() && !arg.is_none() {
                    self.dynamic_params.insert(param.var);
                }
            }
        }
        let args = self.pass(site, &params, args);
        if tail && keeps_references {
            let kinds = params.iter().filter(|param| !matches!(param, Param::Function(_)));
            let values = kinds.zip(args).filter(|(kind, _)| matches!(kind, Param::Val(_)));
            let values = values.map(|(_, value)| value);
            self.output(quote!(if true { #next = (#(#values,)*); continue #again; }));
            return Rep::Never;
        }
        let result = self.fresh();
        self.output(quote!(let #result = (#handle.0)(#handle, __out, #(#args),*)?;));
        result_of(function, result)
    }

    /// The arguments as the closure takes them.
    fn pass(&mut self, site: Site, params: &[Param], args: &[Rep]) -> Vec<TokenStream> {
        let pass = |(param, arg): (&Param, &Rep)| match param {
            Param::Val(_) => Some(self.lasting(site, arg)),
            Param::Rust { .. } if arg.is_none() => Some(quote!(__at::Passed::NONE)),
            Param::Rust { passed, core: own, list } => {
                let core = self.rust(site, arg).core;
                if core == *own {
                    return Some(quote!(#passed));
                }
                let lender = match list {
                    true => {
                        quote!(#core.probe().to_pass_items(#core, |__item| __at::probe(__item).peel(__item)))
                    }
                    false => quote!(#core.probe().to_pass(#core)),
                };
                let lender = self.attempt(site, lender);
                Some(self.blamed(site, quote!(#lender.passed())))
            }
            Param::Function(_) => None,
        };
        params.iter().zip(args).filter_map(pass).collect()
    }
}

fn result_of(function: &Function, result: Ident) -> Rep {
    match function.body {
        Body::Text(_) => Rep::Const(Val::None),
        Body::Value(_) => Rep::val(result, true),
    }
}
