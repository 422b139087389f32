//! Calls of Rust functions and methods. `at_template::compiled::host` explains the steps.

use at_core::program::{CallForm, Expr, ExprKind, Site};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::ext::IdentExt;

use super::Emitter;
use super::rep::{Rep, Rust};
use crate::names;

/// A Rust function or method that a template calls.
#[derive(Clone, PartialEq, Eq)]
pub struct Command {
    pub name: String,
    pub arity: usize,
    /// It was written `x.name()`, so there may be no function.
    pub method: bool,
}

impl Emitter<'_> {
    /// Names the result, which the caller may move.
    pub(super) fn host(&mut self, site: Site, name: &str, args: &[Expr], method: bool) -> Ident {
        let Some(function) = names::ident(name, self.names.span) else {
            self.refuse(site, format!("`{name}` is not defined"), "define it with `@define`");
            return self.define(quote!(()));
        };
        let command = Command { name: name.to_owned(), arity: args.len(), method };
        if !self.commands.contains(&command) {
            self.commands.push(command);
        }
        let result = match args {
            [receiver, rest @ ..] if method => self.method(site, &function, receiver, rest),
            _ => {
                let args = self.passed(args);
                let call = self.invocation(site, name, &quote!(#function), &args);
                self.define(call)
            }
        };
        self.attempt(site, quote!(__at::probe(&#result).outcome(#result, #name)))
    }

    fn passed(&mut self, args: &[Expr]) -> Vec<Rust> {
        let pass = |arg: &Expr| {
            let rep = self.expr(arg);
            self.rust(arg.site, &rep)
        };
        args.iter().map(pass).collect()
    }

    /// Converts the arguments for `callee`, and gives the expression that calls it.
    fn invocation(
        &mut self,
        site: Site,
        name: &str,
        callee: &TokenStream,
        args: &[Rust],
    ) -> TokenStream {
        if args.is_empty() {
            return self.blamed(site, quote!(#callee()));
        }
        let params: Vec<_> =
            args.iter().map(|_| self.define(quote!(__at::Parameter::NEW))).collect();
        let names: Vec<_> = args.iter().map(|_| self.fresh()).collect();
        let call = self.blamed(site, quote!(#callee(#(#params.typed(#names)),*)));
        let closure = self.fresh();
        self.push(quote!(let mut #closure = |#(#names),*| #call;));
        let convert = |(index, (param, Rust { raw, core })): (usize, (&Ident, &Rust))| {
            let way = self.define(quote!(#param.given(#core).way()));
            let subject = self.define(quote!(#way.subject(#core)));
            let value = self.convert(site, &subject);
            let numbered = |outcome| quote!(__at::argument(#outcome, #name, #index + 1));
            let prepared = self.checked(site, numbered(quote!(#way.prepare(#value))));
            let prepared = self.keep(prepared);
            let declared = quote!(__at::probe(#raw).declared(#raw));
            self.attempt(site, numbered(quote!(#way.pass(#core, #declared, #prepared))))
        };
        let args: Vec<_> = params.iter().zip(args).enumerate().map(convert).collect();
        self.blamed(site, quote!(#closure(#(#args),*)))
    }

    /// `receiver.name(rest)`: the module's function of that name if it has one, else a method.
    fn method(&mut self, site: Site, name: &Ident, receiver: &Expr, rest: &[Expr]) -> Ident {
        let unused = rest.iter().map(|_| quote!(_: __at::Unused));
        let unused = quote!(#(#unused),*);
        let found = self.define(find_function(name));
        let way = self.define(quote!(__at::probe(&#found).called()));
        let function = self.define(quote!(#way.choose(#found, |_: __at::Unused, #unused| ())));
        let stand_in = quote!({
            struct __StandIn;
            impl __StandIn {
                fn #name(&self, #unused) {}
            }
            __StandIn
        });

        let (first, this) = match &receiver.kind {
            // A method may take the result of another by value.
            ExprKind::Host { name, args, form } => {
                let owned = self.host(receiver.site, name, args, *form == CallForm::Method);
                let (first, this) = (self.fresh(), self.fresh());
                self.push(quote!(let (#first, #this) = #way.split(#owned, #stand_in);));
                (self.hold(quote!(#first)), self.own(quote!(#this)))
            }
            _ => {
                let rep = self.expr(receiver).shared();
                let first = self.rust(receiver.site, &rep);
                let this = self.receiver(receiver.site, &rep, &first);
                (
                    first,
                    self.attempt(site, quote!(#way.choose(__at::Outcome::Ok(#stand_in), #this))),
                )
            }
        };
        let mut args = vec![first];
        args.extend(self.passed(rest));
        let shown = name.unraw().to_string();
        let as_function = self.invocation(site, &shown, &quote!(#function), &args);
        let as_method = self.invocation(site, &shown, &quote!(#this.#name), &args[1..]);
        self.define(quote!(#way.call(|| #as_function, || #as_method)))
    }

    /// An `Outcome` of the reference that a method is called on.
    fn receiver(&mut self, site: Site, rep: &Rep, Rust { raw, .. }: &Rust) -> TokenStream {
        if matches!(rep, Rep::Val { .. } | Rep::Const(_)) {
            let value = self.dynamic(site, rep).code;
            let text = self.keep(quote!(#value.to_data()));
            return quote!(__at::receiver(#text));
        }
        quote!(__at::probe(#raw).declared(#raw).present())
    }
}

/// The function of this name in the module, or `NoFunction`.
///
/// An import in an inner block hides the constant only if the module has the name.
pub fn find_function(name: &Ident) -> TokenStream {
    quote!({
        const #name: __at::NoFunction = __at::NoFunction;
        {
            use self::*;
            #name
        }
    })
}
