//! For each builtin, Rust items of its name, and a template that has to call those.

use at_core::builtins;

/// The names that `Resolver` knows beside the table's.
const TAKE_A_FUNCTION: [&str; 6] = ["map", "filter", "any", "all", "sort_by", "group_by"];

/// An array of each name, and what its template printed.
pub fn source() -> String {
    let names = builtins::names().filter(|name| !name.contains(' ')).chain(TAKE_A_FUNCTION);
    format!("[{}]", names.map(row).collect::<String>())
}

fn row(name: &str) -> String {
    let mut calls = format!("@own.{name}() @other.{name}(1) @(self::{name}(text))");
    if builtins::find(name).is_some_and(|builtin| builtin.gives_way) {
        calls += &format!(" @{name}(text) @text.{name}()");
    }
    format!(
        "({name:?}, {{ mod scope {{
            #[derive(serde::Serialize)] struct Own;
            impl Own {{ fn {name}(&self) -> &str {{ \"own\" }} }}
            struct Other;
            impl Other {{ fn {name}(&self, _: u8) -> &str {{ \"own\" }} }}
            fn {name}(_: &str) -> &'static str {{ \"own\" }}
            pub fn said() -> String {{
                let (own, other, text) = (Own, Other, \"\");
                at_template::at!({calls:?})
            }}
        }} scope::said() }}),\n"
    )
}
