//! Interpreting a compiled template's files once they have changed.

use std::fs;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use at_core::diagnostic::{Diagnostic, Error, ErrorKind};
use at_core::lower::{Folder, Loader};
use at_core::source::Source;
use at_core::value::{Origin, Outcome, Val, owned_from_serialize, to_deserialize};
use serde_core::Serialize;
use serde_core::de::DeserializeOwned;

use super::probe::*;
use super::{FromArgument, Unused, displayed, rendered};
use crate::{Engine, Rest, Template, Value};

/// A Rust function that the template called when it was compiled.
pub type Function = fn(&[Val<'static>]) -> Outcome<Val<'static>>;

pub struct Reload {
    pub root: &'static str,
    pub name: &'static str,
    /// The template, if it is not the file of that name.
    pub text: Option<&'static str>,
    pub block: Option<&'static str>,
    /// Each file's path, and its bytes when it was compiled.
    pub files: &'static [(&'static str, &'static [u8])],
    pub fields: &'static [&'static str],
    pub functions: &'static [(&'static str, Function)],
}

#[diagnostic::on_unimplemented(
    message = "`reload` needs `{Self}` to be `Serialize`",
    label = "an edited template is interpreted, and gets its data through serde",
    note = "add `#[derive(serde::Serialize)]`"
)]
pub trait Reloadable: Serialize {}

#[diagnostic::do_not_recommend]
impl<T: Serialize> Reloadable for T {}

/// What a field that is itself a template renders as.
type Nested = Option<Outcome<Val<'static>>>;

impl Reload {
    /// Contents are compared, since times can be too coarse. A program that was moved away from its
    /// templates runs as it was compiled.
    pub fn has_changed(&self) -> bool {
        let differs =
            |(path, compiled): &(&str, &[u8])| !fs::read(path).is_ok_and(|now| now == *compiled);
        self.files.iter().any(differs) && Path::new(self.root).is_dir()
    }

    /// `nested` has an entry for each field.
    pub fn render(
        &'static self,
        data: &impl Reloadable,
        nested: &[Nested],
    ) -> Result<String, Error> {
        let serialized = owned_from_serialize(data)?;
        let mut data = serialized.clone();
        for (field, rendered) in self.fields.iter().zip(nested) {
            if let Some(rendered) = rendered {
                data.map_mut()?.insert(Val::Str(Origin::Data, field), rendered.clone()?)?;
            }
        }
        let engine = self.engine()?;
        let render = |data: &Val<'static>| {
            let data = Value::from_val(data.clone());
            match self.block {
                Some(block) => engine.render_block(self.name, block, data),
                None => engine.render(self.name, data),
            }
        };
        render(&data).or_else(|error| {
            // The template may read a nested template's fields instead of printing it.
            let again = nested.iter().any(Option::is_some).then(|| render(&serialized).ok());
            again.flatten().ok_or_else(|| self.explain(&error, &data))
        })
    }

    fn engine(&'static self) -> Result<Engine, Error> {
        let folder = Folder::open(Path::new(self.root))?.shown_as("templates");
        let mut engine = Engine::new();
        engine.set_loader(move |name| match self.text {
            Some(text) if name == self.name => Ok(Some(Source::new(name, text))),
            _ => Ok(Some(folder.load(name)?)),
        });
        for &(name, function) in self.functions {
            engine.add_command(name, move |args: Rest<Value>| {
                let args = args.into_iter().map(Value::into_val).collect::<Outcome<Vec<_>>>()?;
                function(&args).map(Value::from_val)
            });
        }
        Ok(engine)
    }

    /// Adds why something that the compiler could reach may be missing.
    fn explain(&self, error: &Error, data: &Val<'_>) -> Error {
        let explain = |error: &Diagnostic| {
            let message = error.message();
            let is_lost = |field: &&&str| {
                message.starts_with(&format!("`{field}`")) && matches!(data.field(field), Ok(None))
            };
            let hint = match self.fields.iter().find(is_lost) {
                Some(field) => format!(
                    "serde skips or renames the field `{field}`, so only the compiled template \
                     sees it; rebuild"
                ),
                None if error.kind() != ErrorKind::Undefined => return error.clone(),
                None if message.contains("command") => "an edited template has only the Rust \
                    functions that it called when it was compiled; rebuild to use another, or a method"
                    .to_owned(),
                None => "an edited template has only what serde gives; rebuild to use `self`, a \
                    constant, or a field that serde skips or renames"
                    .to_owned(),
            };
            error.clone().hint(hint)
        };
        Error::from_diagnostics(error.diagnostics().map(explain)).unwrap_or_else(|| error.clone())
    }
}

#[cold]
pub fn compiled_only(what: &str) -> Diagnostic {
    Diagnostic::new(ErrorKind::Command, format!("{what}, which only the compiled template can do"))
        .hint("its files have changed, so it is interpreted now; rebuild to compile it again")
}

/// The arguments, if there are so many.
pub fn counted<'v, const N: usize>(
    args: &'v [Val<'static>],
    name: &str,
) -> Outcome<&'v [Val<'static>; N]> {
    args.try_into().map_err(|_| at_core::program::miscounted(name, N, Some(N), args.len()))
}

impl<T: Template + ?Sized> Maybe<'_, T> {
    pub fn nested(&self) -> Nested {
        self.get().map(rendered)
    }
}

impl<T: ?Sized> Maybe1<'_, T> {
    pub fn nested(&self) -> Nested {
        None
    }
}

pub fn argument<T>(outcome: Outcome<T>, command: &str, number: usize) -> Outcome<T> {
    outcome.map_err(|error| crate::host::wrong_argument(command, number, error))
}

/// An argument that its parameter borrows from.
pub struct Prepared<P>(Val<'static>, PhantomData<P>);
pub struct Owned<P>(P);
pub struct Lent<P>(P);

impl<'v, P: FromArgument<'v>> Prepared<P> {
    pub fn pass(&'v self) -> Outcome<P> {
        P::from_argument(&self.0)
    }
}

impl<P> Owned<P> {
    pub fn pass(self) -> Outcome<P> {
        Ok(self.0)
    }
}

impl<P> Lent<P> {
    pub fn pass(&self) -> Outcome<&P> {
        Ok(&self.0)
    }
}

/// `load` gives what a parameter is passed. A generic parameter takes the first.
macro_rules! loads {
    ($($level:literal [$($generics:tt)*] $parameter:ty => $held:ty, |$value:pat_param| $load:expr;)*) => {$(
        impl<$($generics)*> Probe<$parameter, $level> {
            pub fn load(&self, $value: &Val<'static>) -> Outcome<$held> {
                $load
            }
        }
    )*};
}

loads! {
    0 ['v] &'v str => Prepared<&'v str>, |value| Ok(Prepared(value.to_data()?, PhantomData));
    1 ['v, P: FromArgument<'v>] P => Prepared<P>,
        |value| Ok(Prepared(P::prepare(value.clone())?, PhantomData));
    2 [] &Path => Lent<PathBuf>, |value| to_deserialize(value).map(Lent);
    2 [] Unused => Owned<Unused>, |_| Ok(Owned(Unused));
    3 [P: for<'v> FromArgument<'v>] &P => Lent<P>, |value| P::from_argument(value).map(Lent);
    4 [P: DeserializeOwned] &P => Lent<P>, |value| to_deserialize(value).map(Lent);
    5 [P: DeserializeOwned] &[P] => Lent<Vec<P>>, |value| to_deserialize(value).map(Lent);
    6 [P: DeserializeOwned] P => Owned<P>, |value| to_deserialize(value).map(Owned);
    7 [P] P => Owned<P>, |_| Err(compiled_only(&format!(
        "this passes a `{}` that is not `Deserialize`",
        std::any::type_name::<P>()
    )));
}

/// `returned` gives a function's result as a value.
macro_rules! results {
    ($($level:ident [$($bound:path)?] |$of:ident| $convert:expr;)*) => {$(
        impl<T: ?Sized $(+ $bound)?> $level<'_, T> {
            pub fn returned(&self) -> Outcome<Val<'static>> {
                self.get().map_or(Ok(Val::None), |$of| $convert)
            }
        }
    )*};
}

results! {
    Maybe [Template] |of| rendered(of);
    Maybe1 [Serialize] |of| owned_from_serialize(of);
    Maybe2 [std::fmt::Display] |of| displayed(&of);
    Maybe3 [] |_of| Err(compiled_only(&format!(
        "this gets a `{}` that is not `Serialize`",
        std::any::type_name::<T>()
    )));
}
