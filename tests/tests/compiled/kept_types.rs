//! Under `types = "rust"`, own values stay what they are in variables, joined lists, maps and groups.

use at_template::Template;
use rust_decimal::Decimal;
use serde::Serialize;

use crate::operators::rendered;

/// Serde shows another field under the name of one.
#[derive(Clone, Serialize)]
struct Item {
    #[serde(rename = "title")]
    name: &'static str,
    #[serde(rename = "name")]
    code: &'static str,
    price: Decimal,
}

impl Item {
    fn initial(&self) -> &str {
        &self.name[..1]
    }
}

fn items() -> Vec<Item> {
    let item = |name, price| Item { name, code: "?", price: Decimal::new(price, 2) };
    vec![item("rope", 950), item("lamp", 1000), item("tea", 950)]
}

#[test]
fn joined_lists() {
    let said = rendered!(
        "@for (it in all[..1] ++ all.filter(|it| it.price > 9) ++ [all[1]]) {@it.initial()} \
         @((all ++ all).map(|it| it.price).max()) @((all[0].name ++ all[1].price).upper())",
        all: Vec<Item> = items()
    );
    assert_eq!(said, "rrltl 10.00 ROPE10.00");
    let said =
        rendered!("@len(all ++ more)", all: Vec<Item> = items(), more: Option<Vec<Item>> = None);
    assert_eq!(said, "cannot join a list and none with `++`");
}

#[test]
fn variables() {
    let said = rendered!(
        "@var(best = all[0])@var(total = Decimal::ZERO)\
         @for (it in all) {@set(total += it.price)@if (it.price > best.price) {@set(best = it)}}\
         @best.name @total.round_dp(1)@set(best = none)@set(total = 0) @(best?.name ?? total)",
        all: Vec<Item> = items()
    );
    assert_eq!(said, "lamp 29.0 0");
    let said = rendered!("@var(x = n)@set(x += 1)@x@set(x = \"a\")@x", n: u8 = 255);
    assert_eq!(said, "256a");
}

#[test]
fn variables_that_start_as_none_or_hold_lists() {
    let said = rendered!(
        "@var(last = none)@var(unused = none)@if (false) {@set(unused = 1)}@for (it in all) {@set(last = it)}@last.name \
         @var(shown = all)@set(shown = shown.filter(|it| it.price < 10))@shown.last().name \
         @set(shown = all.sort_by(|it| it.name))@shown.first().initial() @set(shown = [])@shown.len()",
        all: Vec<Item> = items()
    );
    assert_eq!(said, "tea tea l 0");
}

#[test]
fn maps_with_written_keys() {
    let said = rendered!(
        r#"@define card(of) {@of.item.name @(of["item"].initial()) @(of.size ?? 1) @of.keys().join()}@card({item: all[0]})"#,
        all: Vec<Item> = items()
    );
    assert_eq!(said, "rope r 1 item");
}

#[test]
fn the_keys_of_groups() {
    let said = rendered!(
        "@for ((price, some) in all.group_by(|it| it.price).sort_by(|(price, _)| price)) \
         {@price.round_dp(1)=@some.len();}",
        all: Vec<Item> = items()
    );
    assert_eq!(said, "9.5=2;10.0=1;");
}

#[test]
fn what_has_lost_its_type_is_never_ordered_by_its_text() {
    macro_rules! refused {
        ($($source:literal),*) => {$(
            let said = rendered!($source, all: Vec<Item> = items());
            assert!(said.contains("has lost the order"), "{}: {said}", $source);
        )*};
    }
    refused!(
        "@all.map(|it| {k: it.price}).sort_by(|it| it.k).len()",
        "@all.map(|it| {k: it.price}).sort_by(|it| (it.k, 1)).len()",
        "@all.map(|it| {k: it.price}).map(|it| it.k).max()",
        "@let(rows = all.map(|it| {k: it.price}))@(rows[0].k < rows[1].k)",
        "@let(rows = all.map(|it| {k: it.price}))@max(rows[0].k, rows[1].k)"
    );
}
