//! What a Rust programmer writes without thinking gives what it gives in Rust.

use std::collections::HashMap;
use std::time::Duration;

use at_template::{Template, at, context};
use serde::Serialize;
use serde_json::json;

use crate::operators::rendered;

#[test]
fn a_float_literal_beside_an_f32_is_one() {
    macro_rules! both {
        ($source:literal, $want:expr) => {
            assert_eq!(at!($source, f = 4.1_f32), $want);
            assert_eq!(at_template::render($source, context! { f => 4.1_f32 }).unwrap(), $want);
        };
    }
    let f = 4.1_f32;
    both!("@(f * 100.0) @(1.5 * f) @(f / 3.0 * 2.0)", format!("410 {} {}", 1.5 * f, f / 3.0 * 2.0));
    both!(
        "@(f * 2.0 >= 8.2) @(f * (1.0 / 4.0)) @(f + -0.1)",
        format!("true {} {}", f * 0.25, f - 0.1)
    );
    both!("@let(least = 4.1)@(f >= least) @(least * 3)", format!("true {}", 4.1_f64 * 3.0));
    both!("@var(x = f)@set(x *= 100.0)@x", "410");
    both!("@define over(least) {@(f >= least)}@over(4.1) @over(4.2)", "true false");
}

#[test]
fn a_length_is_unsigned() {
    let (empty, two) = (Vec::<u8>::new(), [1, 2]);
    assert_eq!(
        at!("@empty.len().saturating_sub(1) @empty.len().checked_sub(1).is_none()"),
        "0 true"
    );
    assert_eq!(
        at!("@for (_ in two) {@loop.index0.saturating_sub(1)} @two.len().div_ceil(3)"),
        "00 1"
    );
    let said = rendered!(
        "@(xs.len() - 3) @((wait * xs.len()).as_secs()) @((wait * small).as_secs())",
        xs: [u8; 2] = two, wait: Duration = Duration::from_secs(2), small: u8 = 4
    );
    assert_eq!(said, "-1 4 8");
}

#[test]
fn computed_numbers_have_the_methods_that_need_no_type() {
    let (n, x) = (7_usize, 2.5);
    assert_eq!(at!("@((n * 20).clamp(0, 100)) @((x * 10).clamp(0.0, 100.0))"), "100 25");
    assert_eq!(
        at!("@((n + 1).div_ceil(3)) @((0 - n).div_ceil(2)) @((n + 2).div_ceil(3))"),
        "3 -3 3"
    );
    assert_eq!(
        at!("@((0 - n).rem_euclid(3)) @((n - 9).signum()) @((n + 1).abs_diff(10))"),
        "2 -1 2"
    );
    assert_eq!(rendered!("@((n + 1).div_ceil(0))", n: u8 = 1), "division by zero");
}

#[test]
fn rust_sees_a_computed_value_as_what_it_is() {
    fn to_json(value: impl Serialize) -> String {
        serde_json::to_string(&value).unwrap()
    }
    let said = rendered!(
        r#"@to_json(n + 1) @let(k = n * 1.0)@let(s = upper(n ++ "a"))@(format!("{k:?} {s:?}"))"#,
        n: u8 = 7
    );
    assert_eq!(said, r#"8 7.0 "7A""#);
}

#[test]
fn a_part_of_a_json_value_has_its_methods() {
    let doc = json!({"n": 1, "s": "x", "all": [1, 2], "null": null});
    assert_eq!(at!(r#"@(doc["s"].as_str().unwrap()) @doc.n.as_str().unwrap_or("-")"#), "x -");
    assert_eq!(
        at!("@(doc.n.as_i64().unwrap_or(0) + 1) @doc.null.is_null() @doc.s.is_null()"),
        "2 true false"
    );
    assert_eq!(at!("@for (n in doc.all.as_array().unwrap()) {@n}"), "12");
}

#[test]
fn an_optional_list_is_an_option_among_rusts_methods() {
    let said = rendered!(
        r#"@by_name.get("k").map(|all| all.len()).unwrap_or(0) @by_name.get("z").filter(|all| all).is_some() @if (let Some(all) = tags.as_ref().filter(|all| !all.is_empty())) {@all.len()} @tags.filter(|tag| tag).join()"#,
        by_name: HashMap<&'static str, Vec<u8>> = [("k", vec![7, 8])].into(),
        tags: Option<Vec<&'static str>> = Some(vec!["abc", ""])
    );
    assert_eq!(said, "2 false 2 abc");
}

#[test]
fn a_type_that_can_be_collected_keeps_its_methods() {
    #[derive(Serialize)]
    struct Cart(Vec<u32>);
    impl Cart {
        fn len(&self) -> u32 {
            self.0.iter().sum()
        }
    }
    impl FromIterator<u32> for Cart {
        fn from_iter<I: IntoIterator<Item = u32>>(counts: I) -> Cart {
            Cart(counts.into_iter().collect())
        }
    }
    impl IntoIterator for Cart {
        type Item = u32;
        type IntoIter = std::vec::IntoIter<u32>;

        fn into_iter(self) -> Self::IntoIter {
            self.0.into_iter()
        }
    }
    let (cart, set) = (Cart::from_iter([2, 3]), indexmap::IndexSet::from([1, 2]));
    assert_eq!(at!("@cart.len() @set.contains(cart.len() - 3)"), "5 true");
}

#[test]
fn a_list_that_a_builtin_made_fits_a_slice() {
    fn listed(names: &[String]) -> String {
        names.join("+")
    }
    fn spaced(names: Vec<std::borrow::Cow<'_, str>>) -> String {
        names.join(" ")
    }
    let names = ["b", "aa", "c"].map(String::from);
    assert_eq!(at!("@spaced(names.map(|name| name))"), "b aa c");
    assert_eq!(at!("@listed(names.sort()) @listed(names[1..])"), "aa+b+c aa+c");
    assert_eq!(at!("@listed(names.sort_by(|name| name.len()))"), "b+c+aa");
}

#[test]
fn a_function_is_never_looked_for_as_text() {
    let said = rendered!("@text.contains(char::is_whitespace)", text: &'static str = "a b");
    assert!(said.starts_with("cannot look for a `"), "{said}");
    assert_eq!(at!("@(str::contains(text, char::is_whitespace))", text = "a b"), "true");
}

#[test]
fn into_makes_what_the_parameter_takes() {
    struct Label(String);
    impl From<&str> for Label {
        fn from(text: &str) -> Label {
            Label(format!("<{text}>"))
        }
    }
    fn show(label: Label, times: u64) -> String {
        label.0.repeat(times as usize)
    }
    assert_eq!(
        rendered!("@show(name.into(), n.into())", name: String = "a".into(), n: u8 = 2),
        "<a><a>"
    );
}

/// Its code is long enough to be cut into parts, which share its names, variables and errors.
#[test]
fn a_long_template_is_still_one() {
    #[derive(Template)]
    #[template(
        name = "t",
        types = "rust",
        source = "@var(n = 0)@define one(x) {@set(n += 1)@x.to_uppercase()}\
            @define four(x) {@one(x)@one(x)@one(x)@one(x)}@define many(x) {@four(x)@four(x)@four(x)@four(x)}\
            @for (x in all) {@many(x)@if (x == \"b\") {@break()}@many(x)@many(x)}@n @(n / divisor)"
    )]
    struct Page {
        all: [&'static str; 3],
        divisor: u8,
    }
    let page = |divisor| Page { all: ["a", "b", "c"], divisor }.render();
    assert_eq!(page(2).unwrap(), format!("{}{}64 32", "A".repeat(48), "B".repeat(16)));
    assert_eq!(page(0).unwrap_err().first().message(), "division by zero");
}
