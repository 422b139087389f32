//! Choosing between a type's own method, a function, and what the name means in the language.
//!
//! Only method lookup can say whether a type has a method. So in code that never runs, the method is
//! called with a trait of that name in scope which every `&mut T` has, and which lookup therefore
//! finds last. If the result is [`NoMethod`], the type has none. The code for each choice is then
//! written, and those that are not taken get stand-ins.

use std::fmt::Display;
use std::marker::PhantomData;
use std::ops::{Deref, Index};
use std::path::Path;
use std::str::FromStr;

use at_core::value::Val;
use serde_core::Serialize;

use crate::compiled::collections::Once;
use crate::compiled::probe::*;
use crate::compiled::values::{Basic, Document, NumberLike, StandsFor};

/// What a name means where there is no function of that name.
#[derive(Clone, Copy)]
pub struct NoFunction;

/// Stands in for a value that is not asked.
pub struct Nobody;

/// Whose methods come before what a name means otherwise.
pub mod asking {
    /// Nobody's: there is nothing else that it could mean.
    #[derive(Clone, Copy)]
    pub struct Never;
    /// Every type's.
    #[derive(Clone, Copy)]
    pub struct Always;
    /// Those of own types.
    #[derive(Clone, Copy)]
    pub struct Own;
    /// Nor those of what stands for a basic type, which has the name with another meaning.
    #[derive(Clone, Copy)]
    pub struct Unlike;
    /// As that, but a path has its own, which go by components and not by characters.
    #[derive(Clone, Copy)]
    pub struct UnlikeOrPath;
    /// Nor `Ord`'s `min` and `max`, which take their values. The builtin has the same order.
    #[derive(Clone, Copy)]
    pub struct Unordered;
    /// As that, where `Ord`'s does not fit and the builtin may find a list.
    #[derive(Clone, Copy)]
    pub struct UnorderedShape;
    /// Nor a decimal's `round`, which takes no digits.
    #[derive(Clone, Copy)]
    pub struct NoNumber;
    /// Every type's but a date and time's, whose `date` takes no format.
    #[derive(Clone, Copy)]
    pub struct NoMoment;

    pub trait SparesBasic: Copy {}
    pub trait SparesLike: SparesBasic {}

    impl SparesBasic for Own {}
    impl<A: SparesLike> SparesBasic for A {}
    impl SparesLike for Unlike {}
    impl SparesLike for UnlikeOrPath {}
    impl SparesLike for Unordered {}
    impl SparesLike for UnorderedShape {}
    impl SparesLike for NoNumber {}
}
use asking::*;

macro_rules! asked {
    ($($level:ident [$($generics:tt)*] $type:ty, $rule:ty [$($bounds:tt)*] => $asked:ty;)*) => {$(
        impl<'a, $($generics)*> $level<Maybe<'a, $type>, $rule>
        where
            $($bounds)*
        {
            pub fn asked(&self) -> &'a mut $asked {
                any()
            }
        }
    )*};
}

asked! {
    Pair [T: ?Sized] T, Never [] => Nobody;
    Pair1 [] Path, UnlikeOrPath [] => Path;
    Pair2 [T: ?Sized, A: SparesBasic] T, A [Maybe<'a, T>: Basic] => Nobody;
    Pair3 [T: Iterator, A: SparesBasic] T, A [] => Nobody;
    Pair4 [I: Iterator, A: SparesBasic] Once<I>, A [] => Nobody;
    Pair5 [T: StandsFor<'a> + ?Sized, A: SparesLike] T, A [] => Nobody;
    Pair6 [T: Document + ?Sized, A: SparesLike] T, A [] => Nobody;
    // Flags and a cart can be collected too, so that alone does not make a type a collection.
    Pair7 [T: FromIterator<(K, V)>, K: 'a, V: 'a, A: SparesLike] T, A [&'a T: IntoIterator<Item = (&'a K, &'a V)>] => Nobody;
    Pair8 [T: IntoIterator + FromIterator<T::Item> + From<[T::Item; 1]>, A: SparesLike] T, A [] => Nobody;
    Pair9 [T: IntoIterator + FromIterator<T::Item> + Index<usize>, A: SparesLike] T, A [] => Nobody;
    Pair10 [T: Ord] T, Unordered [] => Nobody;
    Pair10 [T: Ord + Serialize] T, UnorderedShape [] => Nobody;
    Pair10 [T: NumberLike + Serialize] T, NoNumber [] => Nobody;
    Pair10 [T: PartialOrd + FromStr + Display + Serialize] T, NoMoment [] => Nobody;
    Pair11 [A: Copy] Val<'_>, A [] => str;
    Pair12 [I: Iterator, A: Copy] Once<I>, A [] => I;
    Pair13 [T: ?Sized, A: Copy] T, A [] => T;
}

/// `target` is what lookup goes on to.
impl<'a, T: StandsFor<'a> + ?Sized> Maybe<'a, T> {
    pub fn target(&self) -> Maybe<'a, T::Basic> {
        any()
    }
}

impl<'a, T: Deref + ?Sized> Maybe1<'a, T> {
    pub fn target(&self) -> Maybe<'a, T::Target> {
        any()
    }
}

impl<T: ?Sized> Maybe2<'_, T> {
    pub fn target(&self) -> Maybe<'static, Nobody> {
        any()
    }
}

/// `rule` is for a name that means nothing in the language.
impl Probe<NoFunction, 0> {
    pub fn rule(&self) -> Never {
        Never
    }
}

impl<F> Probe<F, 1> {
    pub fn rule(&self) -> Own {
        Own
    }
}

/// The choices.
#[derive(Clone, Copy, Default)]
pub struct NoMethod;
/// The method of the value as it was declared.
#[derive(Clone, Copy, Default)]
pub struct Declared;
/// The method of its core.
#[derive(Clone, Copy, Default)]
pub struct Core;
#[derive(Clone, Copy, Default)]
pub struct Function;

/// A choice that calls Rust.
pub trait CallsRust {}

impl CallsRust for Declared {}
impl CallsRust for Core {}
impl CallsRust for Function {}

#[diagnostic::on_unimplemented(
    message = "this value has its own method of this builtin's or definition's name",
    label = "the template gives it a function",
    note = "to call that method, write `Type::name(value, |x| ...)`",
    note = "for the builtin or definition, write `name(value, |x| ...)`"
)]
pub trait HasNoMethod {}

impl HasNoMethod for NoMethod {}

pub fn expect_no_method(_: impl HasNoMethod) {}

/// `answer` says what the result of asking means. A method that gives nothing changes its value,
/// which a template cannot do.
macro_rules! answers {
    ($($level:literal [$($generics:tt)*] $result:ty => $answer:ty;)*) => {$(
        impl<$($generics)*> Probe<$result, $level> {
            pub fn answer<S>(&self, _: S) -> $answer {
                any()
            }
        }
    )*};
}

answers!(0 [] NoMethod => NoMethod; 1 [] () => NoMethod; 2 [R] R => S;);

/// A function that takes these arguments.
pub trait Takes<Arguments> {}

macro_rules! arities {
    ($($($argument:ident)*;)*) => {$(
        impl<F: FnOnce($($argument),*) -> R, R, $($argument),*> Takes<($($argument,)*)> for F {}
    )*};
}

arities!(; A; A B; A B C; A B C D; A B C D E; A B C D E G; A B C D E G H; A B C D E G H I;);

/// `callable` is `Function` if the name's value can be called with these arguments. That also settles
/// the parameters of a generic function, which rustc insists on even if it is not called.
impl<F: Takes<A>, A> Probe<(F, A), 0> {
    pub fn callable(&self) -> Function {
        Function
    }
}

impl<F: Takes<A>, A> Probe<(&F, A), 1> {
    pub fn callable(&self) -> Function {
        Function
    }
}

impl<T> Probe<T, 2> {
    pub fn callable(&self) -> NoMethod {
        NoMethod
    }
}

/// `exists` and `defined` are `Function` if there is one. Else the first leaves the call to rustc.
impl Probe<NoFunction, 0> {
    pub fn exists(&self) -> Declared {
        Declared
    }

    pub fn defined(&self) -> NoMethod {
        NoMethod
    }
}

impl<F> Probe<F, 1> {
    pub fn exists(&self) -> Function {
        Function
    }

    pub fn defined(&self) -> Function {
        Function
    }
}

/// Carries a choice out of the code that never runs.
pub struct Choice<C>(PhantomData<C>);

impl<C: Default> Choice<C> {
    pub const NEW: Self = Choice(PhantomData);

    pub fn is(&self, _: C) {}

    #[inline]
    pub fn get(&self) -> C {
        C::default()
    }
}

/// A method that gives its first argument or its second.
macro_rules! picks {
    ($($name:ident $side:tt),*) => { $(picks!(@one $name $side);)* };
    (@one $name:ident first) => {
        #[inline]
        pub fn $name<A, B>(&self, first: A, _: B) -> A {
            first
        }
    };
    (@one $name:ident second) => {
        #[inline]
        pub fn $name<A, B>(&self, _: A, second: B) -> B {
            second
        }
    };
}

/// A method that passes a value on, or puts a stand-in in its place.
macro_rules! passes {
    ($($name:ident $what:tt),*) => { $(passes!(@one $name $what);)* };
    (@one $name:ident value) => {
        #[inline]
        pub fn $name<T>(&self, value: T) -> T {
            value
        }
    };
    (@one $name:ident nobody) => {
        #[inline]
        pub fn $name<T>(&self, _: T) -> Maybe<'static, Nobody> {
            borrow(&Nobody)
        }
    };
    (@one $name:ident none) => {
        #[inline]
        pub fn $name<T>(&self, _: T) -> Maybe<'static, Val<'static>> {
            Maybe::NONE
        }
    };
    (@one $name:ident never) => {
        pub fn $name<T, Other>(&self, _: T) -> Other {
            any()
        }
    };
}

// `or` is the next answer, if this is none, and `ask_next` whom to ask for it. `function` picks between
// the function and a stand-in, and `receiver` between the value and a stand-in that calls that.
// `own_result` and `rival_result` give both sides of the choice one type.
macro_rules! choices {
    ($($choice:ident $calls_rust:literal: [$($picks:tt)*] [$($passes:tt)*];)*) => {$(
        impl $choice {
            #[inline]
            pub fn calls_rust(&self) -> bool {
                $calls_rust
            }

            picks!($($picks)*);
            passes!($($passes)*);
        }
    )*};
}

choices! {
    NoMethod false: [function second, receiver second, stage first]
        [or value, ask_next value, unless_chosen value, for_method nobody, for_rival value, own_result never, rival_result value];
    Declared true: [function second, receiver first, stage first]
        [ask_next nobody, unless_chosen nobody, for_method value, for_rival none, own_result value, rival_result never];
    Core true: [function second, receiver first, stage second]
        [ask_next nobody, unless_chosen nobody, for_method value, for_rival none, own_result value, rival_result never];
    Function true: [function first, receiver second, stage first]
        [ask_next nobody, unless_chosen nobody, for_method nobody, for_rival none, own_result value, rival_result never];
}

macro_rules! settled {
    ($($choice:ident: |$value:ident| $split:expr => $first:ty, $receiver:ty;)*) => {$(
        impl $choice {
            pub fn or<Next>(self, _: Next) -> Self {
                self
            }

            /// An owned value as the first argument of the function, and as the method's receiver.
            #[inline]
            pub fn split<T>(&self, $value: T) -> ($first, $receiver) {
                $split
            }
        }
    )*};
}

settled! {
    Declared: |value| ((), value) => (), T;
    Core: |value| ((), value) => (), T;
    Function: |value| (value, ()) => T, ();
}

// `settle_first` gives the function's first parameter a type, unless the function is to do so.

impl Function {
    pub fn settle_first<P>(&self, _: P) {}
}

macro_rules! without_function {
    ($($choice:ident)*) => {$(
        impl $choice {
            pub fn settle_first(&self, _: super::Unused) {}
        }
    )*};
}

without_function!(NoMethod Declared Core);
