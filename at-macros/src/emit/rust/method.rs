//! `receiver.name(args)`, where the name means nothing in the language: the method of an own type,
//! else the module's function of that name, else the method of a basic type.

use at_core::program::{Expr, Site, without_generics};
use at_core::value::{Origin, Val};

use super::choice::Candidate;
use crate::emit::Emitter;
use crate::emit::state::Reach;
use crate::emit::value::{Place, Returned, Rust, Source, Value};

/// How a method of the standard library needs its receiver, which a template only borrows.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Receiver {
    AsItIs,
    Iterator,
    Float,
    /// A number or a part of a document, which the template may hold as a value of the language.
    Datum,
    /// A `Result` to look into.
    OfResult,
    /// An `Option` to look into.
    OfOption,
    /// Either of them, to look into.
    OfEither,
    /// Either of them, to take the value from.
    FromEither,
}

impl Receiver {
    fn of(name: &str, has_closure: bool) -> Receiver {
        match without_generics(name) {
            "find" | "rfind" if has_closure => Receiver::Iterator,
            "chain" | "collect" | "count" | "cycle" | "filter_map" | "find_map" | "flat_map"
            | "fold" | "map_while" | "max_by" | "max_by_key" | "min_by" | "min_by_key" | "next"
            | "next_back" | "nth" | "partition" | "peekable" | "position" | "reduce" | "rev"
            | "rposition" | "skip_while" | "step_by" | "take_while" | "unzip" => Receiver::Iterator,
            "cbrt" | "cos" | "exp" | "fract" | "is_finite" | "is_nan" | "ln" | "log10" | "log2"
            | "powf" | "powi" | "sin" | "sqrt" | "tan" | "to_degrees" | "to_radians" | "trunc" => {
                Receiver::Float
            }
            "abs_diff" | "as_array" | "as_bool" | "as_f64" | "as_i64" | "as_object" | "as_str"
            | "as_u64" | "clamp" | "div_ceil" | "div_euclid" | "is_array" | "is_boolean"
            | "is_multiple_of" | "is_negative" | "is_null" | "is_number" | "is_object"
            | "is_positive" | "is_string" | "rem_euclid" | "signum" => Receiver::Datum,
            "err" | "expect_err" | "is_err" | "is_err_and" | "is_ok" | "is_ok_and" | "map_err"
            | "ok" | "unwrap_err" => Receiver::OfResult,
            "cloned" | "copied" | "is_none" | "is_none_or" | "is_some" | "is_some_and"
            | "ok_or" => Receiver::OfOption,
            "and_then" | "expect" | "map_or" | "map_or_else" | "unwrap" => Receiver::OfEither,
            "or" | "or_else" | "unwrap_or" | "unwrap_or_default" | "unwrap_or_else" => {
                Receiver::FromEither
            }
            _ => Receiver::AsItIs,
        }
    }

    pub fn takes_result(name: &str) -> bool {
        matches!(
            Receiver::of(name, false),
            Receiver::OfResult | Receiver::OfEither | Receiver::FromEither
        )
    }

    pub fn takes_option(name: &str) -> bool {
        matches!(
            Receiver::of(name, false),
            Receiver::OfOption | Receiver::OfEither | Receiver::FromEither
        )
    }

    /// An expression for an `Outcome` of the receiver, given that for the `Maybe` to make it of.
    fn made_of(self, declared: &str, value: &Rust) -> String {
        let optional = format!("{}.optional()", value.maybe);
        match self {
            Receiver::AsItIs => format!("{declared}.receiver()"),
            Receiver::Iterator if value.source == Source::User => format!("{declared}.iterator()"),
            Receiver::Iterator => format!("{declared}.made_list()"),
            Receiver::Float => format!("{declared}.float()"),
            Receiver::Datum => format!("{declared}.datum()"),
            Receiver::OfResult => format!("{declared}.with(()).lent()"),
            Receiver::OfOption | Receiver::OfEither => {
                format!("{declared}.with({optional}).lent()")
            }
            Receiver::FromEither => format!("{declared}.with({optional}).owned()"),
        }
    }
}

impl Emitter<'_> {
    pub(super) fn method(
        &mut self,
        site: Site,
        (name, method): (&str, &str),
        receiver: &Expr,
        rest: &[Expr],
    ) -> Value {
        let receiver = self.unused(receiver, false);
        if let Some(same) =
            rest.is_empty().then(|| self.on_made_value(site, name, &receiver)).flatten()
        {
            return same;
        }
        let rest = self.rust_arguments(rest);
        let kind = Receiver::of(name, rest.iter().any(|arg| matches!(arg, Value::Function(_))));
        let receiver = self.looked_at(receiver, kind);
        let asked = match &receiver {
            Value::Returned(Returned { place: Place::Owned(owned), .. }) => {
                Rust::at(&format!("&{owned}"))
            }
            other => self.rust(site, other),
        };

        // Each asking of it costs rustc much.
        let declared = self.define(site, asked.declared()).to_string();
        let function =
            (without_generics(name) == name).then(|| self.prelude.function(method, Reach::Module));
        let params = [self.parameters(&[Value::Never]), self.parameters(&rest)].concat();
        let call = Candidate { site, name, method, params, function };
        let choice = match &call.function {
            Some(found) => {
                let stages =
                    [(declared.clone(), "Declared"), (format!("{declared}.target()"), "Declared")];
                let asking = call.asking(&format!("__at::probe(&{found}).rule()"), &stages);
                self.choose(
                    &call,
                    &format!(
                        "{asking} let __answer = __answer.or(__at::probe(&{found}).exists());"
                    ),
                )
            }
            None => {
                self.only_checked(|this| this.push(site, call.params[0].unused()));
                "__at::Declared".to_owned()
            }
        };
        let function = self.settle_function(&call, &choice, Some(&declared));

        let (first, this) = match receiver {
            // A method may take the result of another by value.
            Value::Returned(Returned { place: Place::Owned(owned), .. }) => {
                let both = self.define(site, format!("{choice}.split({owned})"));
                (
                    self.returned(site, name, format!("__at::Outcome::Ok({both}.0)")),
                    format!("{both}.1"),
                )
            }
            _ => {
                let this = kind.made_of(&format!("{choice}.for_method({declared})"), &asked);
                (Value::Rust(asked), self.checked(site, &this))
            }
        };
        self.call_chosen(&call, &choice, (&this, function.map(|function| (function, first))), &rest)
    }

    /// The receiver, with its `Result` unwrapped unless the method is for that. An owned one stays so.
    fn looked_at(&mut self, receiver: Value, kind: Receiver) -> Value {
        let Value::Returned(Returned { function, site, place }) = receiver else { return receiver };
        let is_shared = matches!(kind, Receiver::OfEither | Receiver::FromEither);
        match place {
            Place::Owned(mut result) => {
                if is_shared {
                    result = self.define(
                        site,
                        format!("__at::probe(&{result}).for_shared_method({result})"),
                    );
                }
                if kind != Receiver::OfResult {
                    result = self.outcome(site, &function, result);
                }
                Value::Returned(Returned { function, site, place: Place::Owned(result) })
            }
            Place::Borrowed(rust) if kind == Receiver::OfResult => Value::Rust(rust),
            Place::Borrowed(mut rust) => {
                if is_shared {
                    rust.maybe += ".for_shared_method()";
                }
                self.used(Value::Returned(Returned {
                    function,
                    site,
                    place: Place::Borrowed(rust),
                }))
            }
        }
    }

    /// The methods that end a chain of Rust's iterators, where builtins have made a list of it already.
    fn on_made_value(&mut self, site: Site, name: &str, receiver: &Value) -> Option<Value> {
        if receiver.source() == Source::User {
            return None;
        }
        if name == "collect::<String>" {
            let items = Value::Rust(self.rust(site, receiver));
            return Some(self.builtin(
                site,
                at_core::builtins::find("join")?,
                &[items, Value::Const(Val::Str(Origin::Data, ""))],
            ));
        }
        (matches!(name, "cloned" | "copied" | "collect") || name.starts_with("collect::<Vec<"))
            .then(|| receiver.clone())
    }
}
