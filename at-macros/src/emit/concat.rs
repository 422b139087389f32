//! `++`, which keeps the type of the items of two lists.

use at_core::program::Site;

use super::Emitter;
use super::value::{Dynamic, Purpose, Source, Value};

impl Emitter<'_> {
    pub(super) fn concat(&mut self, site: Site, sides: [Value; 2]) -> Value {
        let ([Value::Rust(left), Value::Rust(right)], true) = (&sides, self.is_strict()) else {
            let Dynamic { code, is_lasting } = self.dynamics(site, &sides, Purpose::Text);
            return Value::val(self.attempt(site, &format!("__at::concat({code})")), is_lasting);
        };
        let [left, right] = [left, right].map(|side| self.define(site, side.core()));
        let how = format!("{left}.sample().core().with({right}.sample().core()).joining()");
        let how = self.define(site, how);
        let [left, right] = [left, right].map(|side| {
            let value = self.checked(site, &format!("{how}.subject({side}).value()"));
            format!("{how}.side(|| {side}.joined(), |__item| __of(__item).core(), {value})")
        });
        self.held(site, &format!("{how}.join({left}, {right})"), Source::Computed)
    }
}
