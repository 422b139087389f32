//! Builtins. Those on lists walk the user's own collections, and convert only what they look at.

use at_core::builtins::{Builtin, feature_is_off};
use at_core::program::Site;
use at_core::value::{Origin, Val};

use super::Emitter;
use super::value::{Dynamic, Local, Purpose, Rust, Source, Value};

/// A closure that asks the core of an item.
fn of_item(method: &str) -> String {
    format!("|__item| __of(__item).core().{method}()")
}

impl Emitter<'_> {
    pub(super) fn builtin(&mut self, site: Site, builtin: &Builtin, args: &[Value]) -> Value {
        let name = builtin.name;
        if let Some(feature) = builtin.missing_feature {
            return self.fail(site, &feature_is_off(name, feature));
        }
        if let Some(result) = self.translating(site, builtin, args) {
            return result;
        }
        if let [Value::Rust(first), rest @ ..] = args
            && let Some(result) = self.on_own_items(site, name, first, rest)
        {
            return result;
        }
        match (name, args) {
            ("zip", [left, right]) if left.is_rust() || right.is_rust() => {
                let (left, right) = (self.walk(site, left).items, self.walk(site, right).items);
                let pairs = format!("__at::generic::collect(__at::Iterator::zip({left}, {right}))");
                self.held(site, &pairs, Source::User)
            }
            ("kind", [Value::Function(_)]) => Value::Const(Val::Str(Origin::Data, "function")),
            ("contains", [whole, item]) if item.is_rust() => self.contains(site, whole, item),
            ("min" | "max", [left, right])
                if !right.is_none() && (left.is_rust() || right.is_rust()) =>
            {
                let [left, right] = [left, right].map(|side| self.rust(site, side).core());
                let wanted = if name == "min" { "Less" } else { "Greater" };
                let strictly = if self.is_strict() { ".strictly()" } else { "" };
                self.held(
                    site,
                    &format!("{left}.with({right}){strictly}.extreme(__at::Ordering::{wanted})"),
                    Source::Computed,
                )
            }
            // A walk over text does little else, so these neither copy their argument nor are looked up.
            ("head" | "tail", [Value::Val(Local { name: text, is_lasting, .. })]) => Value::val(
                self.attempt(site, &format!("__at::builtins::text::{name}(&{text})")),
                *is_lasting,
            ),
            _ => {
                let is_of_text = builtin.params.first().is_some_and(|first| first.name == "text");
                let purpose = if is_of_text { Purpose::Text } else { Purpose::Either };
                let Dynamic { code, is_lasting } = self.dynamics(site, args, purpose);
                let call =
                    format!("(const {{ __at::builtin({name:?}) }}).run_on_views(&mut [{code}])");
                Value::val(self.attempt(site, &call), is_lasting)
            }
        }
    }

    /// An expression for the `Listing` of a value.
    pub(super) fn listing(&mut self, site: Site, list: &Rust) -> String {
        self.checked(site, &format!("{}.listing()", list.core()))
    }

    /// The builtins that keep the types of the user's values.
    fn on_own_items(
        &mut self,
        site: Site,
        name: &str,
        first: &Rust,
        rest: &[Value],
    ) -> Option<Value> {
        let call = |this: &mut Self, args: &[Value], closure: Option<&str>| {
            let listing = this.listing(site, first);
            let args = args
                .iter()
                .map(|arg| format!("&{}", this.dynamic(site, arg, Purpose::Either).code));
            let args: Vec<_> =
                [listing].into_iter().chain(args).chain(closure.map(of_item)).collect();
            format!("__at::Listing::{name}({})", args.join(", "))
        };
        let (outcome, source) = match (name, rest) {
            ("len" | "is_empty", _) => {
                let call = call(self, &[], None);
                let result = self.attempt(site, &call).to_string();
                return Some(if name == "len" { Value::Int(result) } else { Value::Bool(result) });
            }
            ("join", _) => {
                let call = call(self, rest, Some(self.conversion(Purpose::Text)));
                return Some(Value::val(self.attempt(site, &call), true));
            }
            ("contains", [item]) => {
                return Some(self.contains(site, &Value::Rust(first.clone()), item));
            }
            ("get", [key, default]) => {
                let found = self.rust_index(site, first, key, "NoneForGet");
                let found = Value::Rust(self.hold(site, format!("__at::Found::some({found})")));
                if default.is_none() {
                    return Some(found);
                }
                return Some(self.fallback(site, found, &mut |_| default.clone()));
            }
            ("otherwise", [other]) => {
                let first = Value::Rust(first.clone());
                let truth = self.truth(site, &first);
                return Some(self.either_value(site, (truth, first), &mut |_| other.clone()));
            }
            ("sum", _) => (call(self, &[], Some("addend")), Source::Computed),
            ("first" | "last", _) => (call(self, &[], None), Source::User),
            ("min" | "max", [Value::Const(Val::None)]) => {
                (call(self, &[], Some("sort_key")), Source::User)
            }
            ("sort", _) => (call(self, &[], Some("sort_key")), Source::MadeList),
            ("unique", _) => (call(self, &[], Some("same_key")), Source::MadeList),
            ("reverse" | "enumerate" | "take" | "skip" | "chunks", _) => {
                (call(self, rest, None), Source::MadeList)
            }
            ("keys" | "values" | "items", _) => {
                let entries = self.checked(site, &format!("{}.entries()", first.core()));
                (format!("__at::Entries::{name}({entries})"), Source::MadeList)
            }
            _ => return None,
        };
        Some(self.held(site, &outcome, source))
    }
}
