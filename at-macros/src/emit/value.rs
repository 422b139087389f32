//! What is known of a value while its code is written, and the conversions between these forms.

use std::rc::Rc;

use at_core::program::{FunctionId, Site, Var};
use at_core::value::{Origin, Val};
use at_settings::Types;

use super::state::{Binding, Name};
use super::{Emitter, literal};

#[derive(Clone)]
pub enum Value {
    /// The code does not get this far.
    Never,
    Const(Val<'static>),
    /// A variable of type `bool`.
    Bool(String),
    /// A variable of type `i64` that holds a length or a position.
    Int(String),
    Val(Local),
    Rust(Rust),
    /// The result of a Rust call, which may be a `Result`. Only [`Emitter::unused`] gives one.
    Returned(Returned),
    Tuple(Vec<Value>),
    /// A map with literal keys, whose values keep their types until it is used as a whole.
    Record(Vec<(Val<'static>, Value)>),
    Function(Rc<Closure>),
}

/// A variable of type `Val`.
#[derive(Clone, Copy)]
pub struct Local {
    pub name: Name,
    /// It borrows nothing.
    pub is_lasting: bool,
    /// It may be used again, so it cannot be moved.
    pub is_shared: bool,
    /// As an index it takes a slice.
    pub is_range: bool,
}

/// A value of a type that only rustc knows.
#[derive(Clone)]
pub struct Rust {
    /// An expression for a `Maybe` of it, which does no work and may be repeated.
    pub maybe: String,
    pub source: Source,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    User,
    /// The language made it, unless an own type's operator or method did.
    Computed,
    /// A builtin made it of references to the user's items, unless an own type's method did.
    MadeList,
}

#[derive(Clone)]
pub struct Returned {
    pub function: Rc<str>,
    pub site: Site,
    pub place: Place,
}

#[derive(Clone)]
pub enum Place {
    /// A variable that may be moved.
    Owned(Name),
    Borrowed(Rust),
}

/// A function, with what it uses from around its definition.
pub struct Closure {
    pub function: FunctionId,
    pub captured: Vec<(Var, Binding)>,
}

/// An expression that gives a `Val`, to be used once.
pub struct Dynamic {
    pub code: String,
    pub is_lasting: bool,
}

/// What a value is converted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// Its text may be printed, so that it matters whether `Display` or serde gives it.
    Text,
    Shape,
    Either,
}

impl Rust {
    pub fn new(maybe: String) -> Rust {
        Rust { maybe, source: Source::User }
    }

    /// Borrows what a reference points at.
    pub fn at(reference: &str) -> Rust {
        Rust::new(format!("__of({reference})"))
    }

    pub fn from(self, source: Source) -> Rust {
        Rust { source, ..self }
    }

    /// What is under all its pointers and options.
    pub fn core(&self) -> String {
        format!("{}.core()", self.maybe)
    }

    /// The `Maybe` itself, to pass on. A variable that holds a field may only answer as one does.
    pub fn by_value(&self) -> String {
        if self.maybe.ends_with(')') {
            self.maybe.clone()
        } else {
            format!("{}.by_value()", self.maybe)
        }
    }

    /// With the type that the user's code gave it.
    pub fn declared(&self) -> String {
        format!("{}.declared()", self.maybe)
    }
}

impl Value {
    pub fn val(name: Name, is_lasting: bool) -> Value {
        Value::Val(Local { name, is_lasting, is_shared: false, is_range: false })
    }

    pub fn truth(known: bool) -> Value {
        Value::Const(Val::Bool(known))
    }

    pub fn is_none(&self) -> bool {
        matches!(self, Value::Never | Value::Const(Val::None))
    }

    pub fn is_empty_list(&self) -> bool {
        matches!(self, Value::Const(value) if value.is_list() && !value.is_true())
    }

    /// The text of a string literal.
    pub fn as_literal(&self) -> Option<&str> {
        let Value::Const(value) = self else { return None };
        value.as_str().filter(|(origin, _)| *origin == Origin::Data).map(|(_, text)| text)
    }

    /// What a record has under a key. Of two, the last counts.
    pub fn entry(&self, name: &str) -> Option<&Value> {
        let Value::Record(entries) = self else { return None };
        let is_named = |key: &Val<'_>| key.as_str().is_some_and(|(_, key)| key == name);
        entries.iter().rfind(|(key, _)| is_named(key)).map(|(_, value)| value)
    }

    /// Whether it is, or holds, a value of a type that only rustc knows.
    pub fn is_rust(&self) -> bool {
        match self {
            Value::Rust(_) | Value::Returned(_) => true,
            Value::Tuple(parts) => parts.iter().any(Value::is_rust),
            _ => false,
        }
    }

    pub fn source(&self) -> Source {
        match self {
            Value::Rust(rust) | Value::Returned(Returned { place: Place::Borrowed(rust), .. }) => {
                rust.source
            }
            _ if self.is_rust() => Source::User,
            _ => Source::Computed,
        }
    }
}

impl Emitter<'_> {
    /// The same value, to be used any number of times.
    pub(super) fn shared(&mut self, value: Value) -> Value {
        match value {
            Value::Val(local) => Value::Val(Local { is_shared: true, ..local }),
            Value::Tuple(parts) => {
                Value::Tuple(parts.into_iter().map(|part| self.shared(part)).collect())
            }
            Value::Record(entries) => Value::Record(
                entries.into_iter().map(|(key, value)| (key, self.shared(value))).collect(),
            ),
            Value::Returned(returned) => Value::Returned(self.deferred(returned)),
            other => other,
        }
    }

    pub(super) fn bind(&mut self, var: Var, value: Value) {
        let value = self.shared(value);
        self.scope.bind(var, value);
    }

    pub(super) fn dynamic(&mut self, site: Site, value: &Value, purpose: Purpose) -> Dynamic {
        let (code, is_lasting) = match value {
            Value::Never => ("__at::Val::None".to_owned(), true),
            Value::Const(value) => (self.constant(site, value), true),
            Value::Bool(name) => (format!("__at::Val::Bool({name})"), true),
            Value::Int(name) => (format!("__at::Val::Int({name})"), true),
            Value::Val(Local { name, is_lasting, is_shared: true, .. }) => {
                (format!("__at::copy(&{name})"), *is_lasting)
            }
            Value::Val(Local { name, is_lasting, .. }) => (name.to_string(), *is_lasting),
            Value::Rust(_) | Value::Returned(_) => {
                let core = self.rust(site, value).core();
                let converted = format!("{core}.{}()", self.conversion(purpose));
                (self.checked(site, &converted), false)
            }
            Value::Tuple(parts) => {
                let Dynamic { code, is_lasting } = self.dynamics(site, parts, purpose);
                (self.checked(site, &format!("__at::list([{code}])")), is_lasting)
            }
            Value::Record(entries) => {
                let entries =
                    entries.iter().map(|(key, value)| (Value::Const(key.clone()), value.clone()));
                return self.plain_map(site, entries.collect());
            }
            Value::Function(_) => {
                self.refuse(
                    site,
                    "a compiled template cannot keep a function in a value, or choose it by data",
                    "call it here, or pass it straight to a definition",
                );
                ("__at::Val::None".to_owned(), true)
            }
        };
        Dynamic { code, is_lasting }
    }

    /// The values as `Val`s with commas between them, and whether all are lasting.
    pub(super) fn dynamics(&mut self, site: Site, values: &[Value], purpose: Purpose) -> Dynamic {
        let all: Vec<_> = values.iter().map(|value| self.dynamic(site, value, purpose)).collect();
        let is_lasting = all.iter().all(|value| value.is_lasting);
        let all: Vec<_> = all.into_iter().map(|value| value.code).collect();
        Dynamic { code: all.join(", "), is_lasting }
    }

    pub(super) fn plain_map(&mut self, site: Site, entries: Vec<(Value, Value)>) -> Dynamic {
        let (mut code, mut is_lasting) = (String::new(), true);
        for (key, value) in entries {
            let key = self.dynamic(site, &key, Purpose::Shape);
            let value = self.dynamic(site, &value, Purpose::Either);
            is_lasting &= key.is_lasting && value.is_lasting;
            code += &format!("[{}, {}],", key.code, value.code);
        }
        Dynamic { code: self.checked(site, &format!("__at::map([{code}])")), is_lasting }
    }

    /// The probe's method that gives a `Val`.
    pub(super) fn conversion(&self, purpose: Purpose) -> &'static str {
        match (self.given.types, purpose) {
            (Some(Types::Rust), Purpose::Text | Purpose::Either) => "value",
            (None, Purpose::Text) => "shape_by_default",
            _ => "shape",
        }
    }

    /// An expression for a `Val<'static>`.
    pub(super) fn lasting(&mut self, site: Site, value: &Value) -> String {
        match self.dynamic(site, value, Purpose::Either) {
            Dynamic { code, is_lasting: true } => code,
            Dynamic { code, .. } => self.checked(site, &format!("{code}.to_static()")),
        }
    }

    fn constant(&mut self, site: Site, value: &Val<'_>) -> String {
        let at = self.at(site);
        literal::value(value, &at).unwrap_or_else(|| {
            self.refuse(
                site,
                "this holds a command that is not defined, and is used with run-time data",
                "define the command before this, or render the template with `Engine`",
            );
            "__at::Val::None".to_owned()
        })
    }

    pub(super) fn rust(&mut self, site: Site, value: &Value) -> Rust {
        let owned = match value {
            Value::Rust(rust) => return rust.clone(),
            Value::Returned(returned) => return self.unwrapped(returned),
            Value::Const(constant) if let Some(reference) = literal::native(constant) => {
                return Rust::at(&reference).from(Source::Computed);
            }
            // Elsewhere it stays an `i64`, for which a program may have traits.
            Value::Int(name) if self.is_strict() || self.given.usage.minds_signs => {
                format!("{name} as ::core::primitive::usize")
            }
            Value::Bool(name) | Value::Int(name) => name.clone(),
            Value::Tuple(parts) if value.is_rust() => {
                let parts: String =
                    parts.iter().map(|part| self.rust(site, part).core() + ",").collect();
                format!("({parts})")
            }
            other => self.dynamic(site, other, Purpose::Either).code,
        };
        self.hold(site, owned).from(value.source())
    }

    /// Keeps a value for as long as anything may borrow from it.
    pub(super) fn hold(&mut self, site: Site, value: String) -> Rust {
        let line = self.line(site);
        Rust::at(&self.writer.keep(line, value))
    }

    /// Keeps the value of an `Outcome`.
    pub(super) fn held(&mut self, site: Site, outcome: &str, source: Source) -> Value {
        let value = self.checked(site, outcome);
        Value::Rust(self.hold(site, value).from(source))
    }

    pub(super) fn boolean(&mut self, site: Site, test: String) -> Value {
        Value::Bool(self.define(site, test).to_string())
    }

    /// A `Const` or a `Bool`.
    pub(super) fn truth(&mut self, site: Site, value: &Value) -> Value {
        let test = match value {
            Value::Never => return Value::truth(false),
            Value::Const(value) => return Value::truth(value.is_true()),
            Value::Tuple(parts) => return Value::truth(!parts.is_empty()),
            Value::Function(_) | Value::Record(_) => return Value::truth(true),
            Value::Bool(_) => return value.clone(),
            Value::Int(name) => format!("{name} != 0"),
            Value::Val(Local { name, .. }) => format!("__of(&{name}).truth({})", self.at(site)),
            _ => format!("{}.truth({})", self.rust(site, value).core(), self.at(site)),
        };
        self.boolean(site, test)
    }

    /// A `bool` expression.
    pub(super) fn condition(&mut self, site: Site, value: &Value) -> String {
        match self.truth(site, value) {
            Value::Bool(name) => name,
            known => matches!(known, Value::Const(Val::Bool(true))).to_string(),
        }
    }

    pub(super) fn not(&mut self, site: Site, value: &Value) -> Value {
        match self.truth(site, value) {
            Value::Bool(name) => Value::Bool(format!("(!{name})")),
            known => Value::truth(matches!(known, Value::Const(Val::Bool(false)))),
        }
    }

    /// Whether it is anything but none: a `Const` or a `Bool`.
    pub(super) fn is_some(&mut self, site: Site, value: &Value) -> Value {
        let test = match value {
            Value::Val(Local { name, .. }) => format!("__at::is_some(&{name})"),
            Value::Rust(Rust { maybe, .. }) if self.is_strict() => {
                format!("{maybe}.core().is_some({maybe}.first_option())")
            }
            Value::Rust(rust) => format!("{}.is_some(__at::None)", rust.core()),
            known => return Value::truth(!known.is_none()),
        };
        self.boolean(site, test)
    }

    /// A value that is there, as no longer optional. Serde makes one `Option` of two.
    pub(super) fn inside(&self, value: Value) -> Value {
        let Value::Rust(Rust { maybe, source }) = value else { return value };
        let again = if self.is_strict() { "" } else { ".some()" };
        Value::Rust(Rust { maybe: format!("{maybe}.some(){again}"), source })
    }
}
