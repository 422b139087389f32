//! Async Rust functions as commands.

use std::sync::Arc;

use at_core::eval::Pending;
use at_core::value::{Outcome, Val};

use super::argument::{Argument, Arguments, Takes};
use super::result::Returned;
use super::{Call, Registered, WithCall};

/// A function that gives a future, and that templates and scripts call like any other command.
/// `Shape` is inferred; nobody writes it.
///
/// Its parameters are those of a [`Command`](super::Command), and its future gives what a command
/// returns. The future is `Send` and borrows nothing, so an `async fn` takes `String`, not `&str`.
#[diagnostic::on_unimplemented(
    message = "this function cannot be an async command",
    note = "write out each parameter's type, and take owned ones: `String`, `Html`, `Value`, `Box<T>` or a number",
    note = "give a future that is `Send`, with a `Serialize` output or a `Result` of one"
)]
pub trait AsyncCommand<Shape>: Send + Sync + 'static {
    #[doc(hidden)]
    fn takes() -> Vec<Takes>;

    #[doc(hidden)]
    fn start(&self, call: &mut Call<'_, '_>, args: &mut Arguments<'_>) -> Outcome<Pending>;
}

fn pending<M>(future: impl Future<Output: Returned<M>> + Send + 'static, name: &str) -> Pending {
    let name = name.to_owned();
    Box::pin(async move { future.await.into_val(&name) })
}

macro_rules! commands {
    ($($A:ident $a:ident $M:ident),*) => {
        commands!(@one [] (R, RM, $(($A, $M),)*); $($A $a $M),*);
        commands!(@one [call: &mut Call<'_, '_>] (WithCall, (R, RM, $(($A, $M),)*), ()); $($A $a $M),*);
    };
    (@one [$($call:ident: $Call:ty)?] $shape:ty; $($A:ident $a:ident $M:ident),*) => {
        impl<F, R, RM, $($A: Argument<$M>, $M),*> AsyncCommand<$shape> for F
        where
            F: Send + Sync + 'static + Fn($($Call,)? $($A),*) -> R + for<'x> Fn($($Call,)? $($A::Lent<'x>),*) -> R,
            R: Future<Output: Returned<RM>> + Send + 'static,
        {
            fn takes() -> Vec<Takes> {
                vec![$($A::takes()),*]
            }

            fn start(&self, run: &mut Call<'_, '_>, _args: &mut Arguments<'_>) -> Outcome<Pending> {
                fn apply<R, $($A),*>(command: &impl Fn($($Call,)? $($A),*) -> R, _run: &mut Call<'_, '_>, ($($a,)*): ($($A,)*)) -> R {
                    $(let $call = _run;)?
                    command($($call,)? $($a),*)
                }
                $(let mut $a = Some($A::hold(_args, run)?);)*
                let future = apply::<R, $($A::Lent<'_>),*>(self, run, ($($A::lend(&mut $a)?,)*));
                Ok(pending(future, run.name()))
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

impl Registered {
    pub fn asynchronous<Shape, C: AsyncCommand<Shape>>(command: C) -> Registered {
        let invoke = move |call: &mut Call<'_, '_>, args: &mut Arguments<'_>| {
            call.caller.check_waiting(call.name())?;
            let result = command.start(call, args)?;
            call.caller.wait_for(result);
            Ok(Val::None)
        };
        Registered::taking(C::takes(), Arc::new(invoke))
    }
}
