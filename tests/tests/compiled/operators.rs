//! Own types compare and add by their own traits.

use std::collections::{BTreeMap, HashMap};
use std::time::Duration;

use at_template::{Template, at};
use chrono::NaiveDate;
use rust_decimal::Decimal;
use serde::Serialize;

fn decimal(text: &str) -> Decimal {
    text.parse().unwrap()
}

#[derive(Clone, Copy, Serialize, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Role {
    Guest,
    Editor,
    Admin,
}

/// Its text is ordered otherwise, and it is not `Serialize`.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Version(u8, u8);

impl std::fmt::Display for Version {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(out, "{}.{}", self.0, self.1)
    }
}

macro_rules! rendered {
    ($source:literal, $($field:ident: $type:ty = $value:expr),*) => {{
        #[derive(Template)]
        #[template(name = "t", source = $source, types = "rust")]
        struct Page { $($field: $type),* }
        Page { $($field: $value),* }.render().unwrap_or_else(|error| error.first().message().to_owned())
    }};
}
pub(crate) use rendered;

#[test]
fn comparisons() {
    #[derive(PartialEq)]
    enum Side {
        Left,
        Right,
    }
    let [a, b, c] = ["9.50", "10.00", "10.0"].map(decimal);
    assert_eq!(at!("@(a < b) @(a >= b) @(b == c) @(b != c)"), "true false true false");
    let (guest, admin, left, right) =
        (Role::Guest, Some(Box::new(Role::Admin)), Side::Left, Side::Right);
    assert_eq!(at!("@(guest >= admin) @(left == right) @(left == Side::Left)"), "false false true");
    let (old, new, nobody) = (Version(1, 9), Version(1, 10), None::<Role>);
    assert_eq!(at!("@(old < new) @(nobody == guest) @(nobody != Role::Admin)"), "true false true");
    let (low, high) = (vec![a, b], [b, a]);
    assert_eq!(at!("@(low < high) @((a, 2) < (b, 1)) @([a] < [b])"), "true true true");
}

#[test]
fn a_pair_without_a_trait_is_compared_as_serde_shows_it() {
    #[derive(Serialize)]
    struct Id(u32);
    let (role, id, json) = (Role::Editor, Id(7), serde_json::json!({"n": 1.0}));
    assert_eq!(
        at!(r#"@(role == "Editor") @(id > 5) @(id + 1) @(json.n == 1)"#),
        "true true 8 true"
    );
}

#[test]
fn literals_take_the_other_type() {
    struct Status(u16);
    impl PartialEq<u16> for Status {
        fn eq(&self, other: &u16) -> bool {
            self.0 == *other
        }
    }
    let (status, small, sizes) = (Status(404), 4.1_f32, [4.1_f32]);
    assert_eq!(
        at!("@(status == 404) @(404 == status) @(status == 70000) @(status in [200, 404])"),
        "true true false true"
    );
    assert_eq!(at!("@match (status) { @case(404) {gone} @case(_) {here} }"), "gone");
    assert_eq!(
        at!("@(small >= 4.1) @(4.1 == small) @(small in [4.1]) @(4.1 in sizes)"),
        "true true true true"
    );
    let (price, unset, wait) = (decimal("9.50"), None::<Decimal>, Duration::from_secs(2));
    assert_eq!(
        at!("@(price > 10) @(price == 9.5) @(9 < price) @((wait * 3).as_secs())"),
        "false true true 6"
    );
    assert_eq!(at!("@((unset ?? 10) > price) @((price ?? 0) < (unset ?? 10))"), "true true");
}

#[test]
fn arithmetic() {
    let said = rendered!(
        "@(a + b) @(-a) @(a * count) @(2 * a - 1) @(a + b > b + b) @(day - day == day - day)",
        a: Decimal = decimal("9.50"), b: Decimal = decimal("10.00"), count: u32 = 3,
        day: NaiveDate = NaiveDate::default()
    );
    assert_eq!(said, "19.50 -9.50 28.50 18.00 false true");
    assert_eq!(rendered!("@(a / 0)", a: Decimal = decimal("1")), "division by zero");
    assert_eq!(rendered!("@(a + a)", a: Option<Decimal> = None), "`+` needs a value, but got none");
}

#[test]
fn list_builtins() {
    let said = rendered!(
        "@prices.sort().join(\" \"); @prices.min() @prices.max() @prices.sum(); @prices.unique().len() \
         @(ten in prices) @prices.contains(ten + ten) @max(ten, prices[1]) @ten.min(0) @prices.take(0).sum()",
        prices: Vec<Decimal> = ["10.00", "9.50", "10.0"].map(decimal).into(), ten: Decimal = decimal("10")
    );
    assert_eq!(said, "9.50 10.00 10.0; 9.50 10.00 29.50; 2 true false 10 0 0");
    let versions = [Some(Version(1, 10)), None, Some(Version(1, 9))];
    assert_eq!(at!(r#"@versions.sort().join("/") @versions.max()"#), "/1.9/1.10 1.10");
}

#[test]
fn sorting_by_own_keys() {
    struct Member(&'static str, Role);
    let all = [Member("c", Role::Admin), Member("B", Role::Guest), Member("a", Role::Guest)];
    assert_eq!(at!("@for (m in all.sort_by(|m| m.1)) {@(m.0)}"), "Bac");
    assert_eq!(at!("@for (m in all.sort_by(|m| (m.1, m.0.lower()))) {@(m.0)}"), "aBc");
    assert_eq!(at!("@(all[0].1 in [Role::Editor, Role::Admin])"), "true");
}

#[test]
fn what_has_no_order_is_an_error() {
    #[derive(PartialEq, PartialOrd)]
    struct Share(f64);
    let said = rendered!("@all.sort().len()", all: Vec<Share> = vec![Share(f64::NAN), Share(1.0)]);
    assert!(said.contains("have no order"), "{said}");
}

#[test]
fn maps_keep_their_own_keys_and_values() {
    let names = HashMap::from([(Role::Admin, "all")]);
    let since = BTreeMap::from([(Version(1, 9), 2020)]);
    let prices = indexmap::IndexMap::from([
        ("a".to_owned(), decimal("9.5")),
        ("b".to_owned(), decimal("10")),
    ]);
    assert_eq!(
        at!(r#"@(names[Role::Admin]) @names.get(Role::Guest, "-") @(Role::Guest in names)"#),
        "all - false"
    );
    assert_eq!(
        at!(r#"@(since[Version(1, 9)]) @(prices.a < prices["b"]) @(prices.values().max() > 9)"#),
        "2020 true true"
    );
}
