//! Plain Rust functions as commands.

mod argument;
#[cfg(feature = "async")]
mod asynchronous;
mod call;
mod result;
mod states;

use std::cell::Cell;
use std::sync::Arc;

use at_core::eval::Caller;
use at_core::lower::CommandShape;
use at_core::value::{Outcome, Val};

use self::argument::{Argument, Arguments, Takes};
pub use self::argument::{FromValue, Lazy, Rest};
#[cfg(feature = "async")]
pub use self::asynchronous::AsyncCommand;
pub use self::call::Call;
pub(crate) use self::result::Returned;
#[cfg(feature = "async")]
pub(crate) use self::states::Sendable;
pub(crate) use self::states::States;

/// A function that templates and scripts can call. `Shape` is inferred; nobody writes it.
///
/// It takes up to eight parameters, after an optional `&mut` [`Call`]:
///
/// | Parameter | Gets |
/// |---|---|
/// | `&str`, `String` | The argument's text, unescaped |
/// | [`Html`](crate::Html) | The argument rendered, with its data escaped |
/// | Numbers, `bool`, `Vec`, maps, tuples | A checked conversion |
/// | `&T` or `Box<T>` | Any `Deserialize` type |
/// | [`Value`](crate::Value) | The argument as it is, which may be a function |
/// | `Option<T>` | `None` for none, or for a last argument that is left out |
/// | [`Rest<T>`] | All remaining arguments |
/// | [`Named`](crate::Named), last | The named arguments |
/// | [`Lazy`] | The argument unevaluated, which makes the command a *form* |
///
/// It returns anything `Serialize`, which is data unless it is `Html`, or a `Result` of that. The error
/// may be text, any `std::error::Error`, a boxed one or `anyhow`'s. An error that is itself `Serialize`
/// must be boxed.
#[diagnostic::on_unimplemented(
    message = "this function cannot be a command",
    note = "write out each parameter's type: `&str`, `Html`, `Value`, `Lazy`, `Rest<T>`, a number or a collection",
    note = "take a `Deserialize` type of your own by reference, as `&T`",
    note = "return a `Serialize` type, or a `Result` of one"
)]
pub trait Command<Shape>: Send + Sync + 'static {
    #[doc(hidden)]
    fn takes() -> Vec<Takes>;

    #[doc(hidden)]
    fn invoke(&self, call: &mut Call<'_, '_>, args: &mut Arguments<'_>) -> Outcome<Val<'static>>;
}

/// A function, seen with the lifetimes of one call, so that its result may borrow from its arguments.
pub trait Invoke<Args, Marker> {
    fn invoke_with(&self, args: Args, name: &str) -> Outcome<Val<'static>>;
}

/// Marks the functions that take a [`Call`].
pub struct WithCall;

macro_rules! functions {
    ($($A:ident $a:ident $M:ident),*) => {
        impl<F: Fn($($A),*) -> R, R: Returned<RM>, RM, $($A),*> Invoke<($($A,)*), RM> for F {
            fn invoke_with(&self, ($($a,)*): ($($A,)*), name: &str) -> Outcome<Val<'static>> {
                self($($a),*).into_val(name)
            }
        }
    };
}

macro_rules! commands {
    ($($A:ident $a:ident $M:ident),*) => {
        functions!($($A $a $M),*);

        impl<F, R: Returned<RM>, RM, $($A: Argument<$M>, $M),*> Command<(R, RM, $(($A, $M),)*)> for F
        where
            F: Send + Sync + 'static + Fn($($A),*) -> R + for<'x> Invoke<($($A::Lent<'x>,)*), RM>,
        {
            fn takes() -> Vec<Takes> {
                vec![$($A::takes()),*]
            }

            fn invoke(&self, call: &mut Call<'_, '_>, _args: &mut Arguments<'_>) -> Outcome<Val<'static>> {
                $(let mut $a = Some($A::hold(_args, call)?);)*
                self.invoke_with(($($A::lend(&mut $a)?,)*), call.name())
            }
        }

        impl<F, R: Returned<RM>, RM, $($A: Argument<$M>, $M),*> Command<(WithCall, (R, RM, $(($A, $M),)*), ())> for F
        where
            F: Send + Sync + 'static + Fn(&mut Call<'_, '_>, $($A),*) -> R,
            F: for<'x> Fn(&mut Call<'_, '_>, $($A::Lent<'x>),*) -> R,
        {
            fn takes() -> Vec<Takes> {
                vec![$($A::takes()),*]
            }

            fn invoke(&self, call: &mut Call<'_, '_>, _args: &mut Arguments<'_>) -> Outcome<Val<'static>> {
                fn apply<R, $($A),*>(command: &impl Fn(&mut Call<'_, '_>, $($A),*) -> R, call: &mut Call<'_, '_>, ($($a,)*): ($($A,)*)) -> R {
                    command(call, $($a),*)
                }
                $(let mut $a = Some($A::hold(_args, call)?);)*
                apply::<R, $($A::Lent<'_>),*>(self, call, ($($A::lend(&mut $a)?,)*)).into_val(call.name())
            }
        }
    };
}

commands!();
commands!(A a AM);
commands!(A a AM, B b BM);
commands!(A a AM, B b BM, C c CM);
commands!(A a AM, B b BM, C c CM, D d DM);
commands!(A a AM, B b BM, C c CM, D d DM, E e EM);
commands!(A a AM, B b BM, C c CM, D d DM, E e EM, G g GM);
commands!(A a AM, B b BM, C c CM, D d DM, E e EM, G g GM, H h HM);
commands!(A a AM, B b BM, C c CM, D d DM, E e EM, G g GM, H h HM, I i IM);

type Erased = dyn Fn(&mut Call<'_, '_>, &mut Arguments<'_>) -> Outcome<Val<'static>> + Send + Sync;

/// A command as an engine keeps it.
#[derive(Clone)]
pub(crate) struct Registered {
    shape: CommandShape,
    invoke: Arc<Erased>,
}

impl Registered {
    pub fn new<Shape, C: Command<Shape>>(command: C) -> Registered {
        Registered::taking(C::takes(), Arc::new(move |call, args| command.invoke(call, args)))
    }

    fn taking(takes: Vec<Takes>, invoke: Arc<Erased>) -> Registered {
        let (named, takes): (Vec<_>, Vec<_>) = takes.into_iter().partition(|takes| takes.named);
        let shape = CommandShape {
            least: takes.iter().rposition(|takes| !takes.optional).map_or(0, |last| last + 1),
            most: takes.iter().all(|takes| !takes.many).then_some(takes.len()),
            form: takes.iter().any(|takes| takes.lazy),
            named: !named.is_empty(),
        };
        Registered { shape, invoke }
    }

    pub fn shape(&self) -> CommandShape {
        self.shape
    }

    pub fn invoke<'j>(
        &self,
        name: &str,
        args: &[Val<'_>],
        caller: &mut dyn Caller,
        states: &Cell<States<'j>>,
    ) -> Outcome<Val<'static>> {
        (self.invoke)(&mut Call::new(name, caller, states), &mut Arguments::new(args, self.shape))
    }
}
