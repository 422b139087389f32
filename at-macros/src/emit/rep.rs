//! What is known of a value while its code is written, and the conversions between these forms.

use std::rc::Rc;

use at_core::program::{FunctionId, Site, Var};
use at_core::value::Val;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::{Emitter, literal};

#[derive(Clone)]
pub(super) enum Rep {
    /// The code does not get this far.
    Never,
    Const(Val<'static>),
    /// A local `bool`.
    Bool(Ident),
    /// A local `i64`.
    Int(Ident),
    /// A local `Val`. It is `lasting` if it borrows nothing, and is moved unless it is `shared`.
    Val {
        name: Ident,
        lasting: bool,
        shared: bool,
    },
    Rust(Rust),
    Tuple(Vec<Rep>),
    Function(Rc<Closure>),
}

/// A value of a type that only rustc knows.
#[derive(Clone)]
pub(super) struct Rust {
    /// A reference to it as it was declared, for Rust methods and functions.
    pub raw: Ident,
    /// A `Maybe` of what is under all its pointers and options.
    pub core: Ident,
}

#[derive(Clone)]
pub(super) struct Binding {
    pub rep: Rep,
    /// Tells this binding from others of the same variable.
    pub serial: usize,
}

/// A function, with what it uses from around its definition.
pub(super) struct Closure {
    pub function: FunctionId,
    pub captured: Vec<(Var, Binding)>,
}

/// Declarations that go before a branch or loop, so that its result can borrow from them.
pub(super) struct Hoisted {
    declarations: TokenStream,
    /// The code is in a loop, so each declaration keeps many values.
    repeated: bool,
}

/// An expression that gives a `Val`, to be used once.
pub(super) struct Dynamic {
    pub code: TokenStream,
    pub lasting: bool,
}

impl Rep {
    pub fn val(name: Ident, lasting: bool) -> Rep {
        Rep::Val { name, lasting, shared: false }
    }

    /// The same value, to be used any number of times.
    pub fn shared(self) -> Rep {
        match self {
            Rep::Val { name, lasting, .. } => Rep::Val { name, lasting, shared: true },
            Rep::Tuple(parts) => Rep::Tuple(parts.into_iter().map(Rep::shared).collect()),
            other => other,
        }
    }

    pub fn is_none(&self) -> bool {
        matches!(self, Rep::Never | Rep::Const(Val::None))
    }

    pub fn is_empty_list(&self) -> bool {
        matches!(self, Rep::Const(value) if value.is_list() && !value.is_true())
    }

    /// Whether it is, or holds, a value of a type that only rustc knows.
    pub fn is_rust(&self) -> bool {
        match self {
            Rep::Rust(_) => true,
            Rep::Tuple(parts) => parts.iter().any(Rep::is_rust),
            _ => false,
        }
    }
}

impl Emitter<'_> {
    pub(super) fn dynamic(&mut self, site: Site, rep: &Rep) -> Dynamic {
        let (code, lasting) = match rep {
            Rep::Never => (quote!(__at::Val::None), true),
            Rep::Const(value) => (self.constant(site, value), true),
            Rep::Bool(name) => (quote!(__at::Val::Bool(#name)), true),
            Rep::Int(name) => (quote!(__at::Val::Int(#name)), true),
            Rep::Val { name, lasting, shared: true } => (quote!(__at::copy(&#name)), *lasting),
            Rep::Val { name, lasting, .. } => (quote!(#name), *lasting),
            Rep::Rust(Rust { core, .. }) => (self.convert(site, core), false),
            Rep::Tuple(parts) => {
                let (parts, lasting) = self.dynamics(site, parts);
                (self.checked(site, quote!(__at::list([#(#parts),*]))), lasting)
            }
            Rep::Function(_) => {
                self.refuse(
                    site,
                    "a compiled template cannot keep a function in a value, or choose it by data",
                    "call it here, or pass it straight to a definition",
                );
                (quote!(__at::Val::None), true)
            }
        };
        Dynamic { code, lasting }
    }

    /// An expression for a `Val` that is only looked at, and so need not count references.
    pub(super) fn lent(&mut self, site: Site, rep: &Rep) -> TokenStream {
        match rep {
            Rep::Val { name, shared: true, .. } => quote!(#name.borrowed()),
            other => self.dynamic(site, other).code,
        }
    }

    /// The values as `Val`s, and whether all are lasting.
    pub(super) fn dynamics(&mut self, site: Site, reps: &[Rep]) -> (Vec<TokenStream>, bool) {
        let all: Vec<_> = reps.iter().map(|rep| self.dynamic(site, rep)).collect();
        let lasting = all.iter().all(|value| value.lasting);
        (all.into_iter().map(|value| value.code).collect(), lasting)
    }

    /// An expression for the `Val` of a `Maybe`.
    pub(super) fn convert(&mut self, site: Site, core: &Ident) -> TokenStream {
        let converted = self.blamed(site, quote!(#core.probe().val(#core)));
        self.checked(site, converted)
    }

    /// An expression for a `Val<'static>`.
    pub(super) fn lasting(&mut self, site: Site, rep: &Rep) -> TokenStream {
        match self.dynamic(site, rep) {
            Dynamic { code, lasting: true } => code,
            Dynamic { code, .. } => self.checked(site, quote!(__at::Val::to_static(&#code))),
        }
    }

    fn constant(&mut self, site: Site, value: &Val<'_>) -> TokenStream {
        literal::value(value).unwrap_or_else(|| {
            self.refuse(
                site,
                "this holds a command that is not defined, and is used with run-time data",
                "define the command before this, or render the template with `Engine`",
            );
            quote!(__at::Val::None)
        })
    }

    pub(super) fn rust(&mut self, site: Site, rep: &Rep) -> Rust {
        let value = match rep {
            Rep::Rust(rust) => return rust.clone(),
            Rep::Bool(name) | Rep::Int(name) => quote!(#name),
            Rep::Const(Val::Bool(truth)) => quote!(#truth),
            Rep::Const(Val::Int(number)) => quote!(#number),
            Rep::Tuple(parts) if rep.is_rust() => {
                let parts: Vec<_> = parts.iter().map(|part| self.rust(site, part).core).collect();
                quote!((#(#parts,)*))
            }
            other => self.dynamic(site, other).code,
        };
        self.hold(value)
    }

    /// Takes a reference.
    pub(super) fn borrowed(&mut self, reference: TokenStream) -> Rust {
        let raw = self.define(reference);
        let core = self.define(quote!(__at::probe(#raw).peel(#raw)));
        Rust { raw, core }
    }

    /// Keeps a value for as long as anything may borrow from it.
    pub(super) fn hold(&mut self, value: TokenStream) -> Rust {
        let reference = self.keep(value);
        self.borrowed(reference)
    }

    /// As [`Emitter::hold`], giving only an expression for the reference.
    pub(super) fn keep(&mut self, value: TokenStream) -> TokenStream {
        let name = self.fresh();
        match &mut self.hoisted {
            None => self.push(quote!(let #name = #value;)),
            Some(Hoisted { declarations, repeated: false }) => {
                declarations.extend(quote!(let #name;));
                self.push(quote!(#name = #value;));
            }
            Some(Hoisted { declarations, repeated: true }) => {
                declarations.extend(quote!(let #name = __at::Store::new();));
                let kept = self.define(quote!(#name.keep(#value)));
                return quote!(#kept);
            }
        }
        quote!(&#name)
    }

    /// Names a value that a method may take or change, and its result borrow from.
    pub(super) fn own(&mut self, value: TokenStream) -> Ident {
        let name = self.fresh();
        match &mut self.hoisted {
            Some(Hoisted { declarations, repeated: false }) => {
                declarations.extend(quote!(let mut #name;));
                self.push(quote!(#name = #value;));
            }
            _ => self.push(quote!(let mut #name = #value;)),
        }
        name
    }

    /// Lets what `fill` holds outlive the blocks it writes. `fill` adds no code to this block.
    pub(super) fn hoisting<T>(&mut self, repeated: bool, fill: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.hoisted.take();
        let repeated = repeated || outer.as_ref().is_some_and(|outer| outer.repeated);
        self.hoisted = Some(Hoisted { declarations: TokenStream::new(), repeated });
        let result = fill(self);
        let inner = std::mem::replace(&mut self.hoisted, outer);
        let target = self.hoisted.as_mut().map_or(&mut self.code, |outer| &mut outer.declarations);
        target.extend(inner.map(|inner| inner.declarations));
        result
    }

    /// For code whose result borrows nothing that it holds.
    pub(super) fn contained<T>(&mut self, fill: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.hoisted.take();
        let result = fill(self);
        self.hoisted = outer;
        result
    }

    /// A `Const` or a `Bool`.
    pub(super) fn truth(&mut self, site: Site, rep: &Rep) -> Rep {
        let test = match rep {
            Rep::Never => return Rep::Const(Val::Bool(false)),
            Rep::Const(value) => return Rep::Const(Val::Bool(value.is_true())),
            Rep::Tuple(parts) => return Rep::Const(Val::Bool(!parts.is_empty())),
            Rep::Function(_) => return Rep::Const(Val::Bool(true)),
            Rep::Bool(_) => return rep.clone(),
            Rep::Int(name) => quote!(#name != 0),
            Rep::Val { name, .. } => quote!(#name.is_true()),
            Rep::Rust(Rust { core, .. }) => self.checked(site, quote!(#core.probe().truth(#core))),
        };
        Rep::Bool(self.define(test))
    }

    /// A `bool` expression.
    pub(super) fn condition(&mut self, site: Site, rep: &Rep) -> TokenStream {
        match self.truth(site, rep) {
            Rep::Bool(name) => quote!(#name),
            Rep::Const(Val::Bool(true)) => quote!(true),
            _ => quote!(false),
        }
    }

    /// Whether it is anything but none: a `Const` or a `Bool`.
    pub(super) fn is_some(&mut self, rep: &Rep) -> Rep {
        match rep {
            Rep::Val { name, .. } => Rep::Bool(self.define(quote!(__at::is_some(&#name)))),
            Rep::Rust(Rust { core, .. }) => {
                Rep::Bool(self.define(quote!(#core.probe().is_some(#core))))
            }
            known => Rep::Const(Val::Bool(!known.is_none())),
        }
    }
}
