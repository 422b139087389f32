//! A type's own method comes first, and a builtin captures no call.

use std::ops::Deref;

use at_template::{Template, at, html};
use serde::Serialize;

use crate::operators::rendered;

#[derive(Serialize)]
struct Cart {
    items: Vec<u8>,
    owner: u8,
}

impl Cart {
    fn len(&self) -> usize {
        self.items.len()
    }

    fn is_empty(&self) -> bool {
        self.items.is_empty()
    }

    fn get(&self, key: &str) -> String {
        format!("<{key}>")
    }

    fn error(&self, field: &str) -> Option<&str> {
        (field == "email").then_some("missing")
    }

    fn index(&self) -> u8 {
        self.owner
    }

    fn first(&self, n: usize, then: &str) -> String {
        format!("{n}{then}")
    }

    fn describe(&self) -> &str {
        "own"
    }

    fn reverse(&mut self) {
        self.items.reverse();
    }
}

async fn index() {}

fn describe(_: impl Sized) -> &'static str {
    "free"
}

fn truncate(text: &str, _: usize) -> String {
    format!("[{text}]")
}

fn cart() -> Cart {
    Cart { items: vec![], owner: 7 }
}

#[test]
fn before_builtins_definitions_and_functions() {
    let (cart, word) = (cart(), "élan");
    let said = at!(
        r#"@cart.len() @cart.is_empty() @cart.get("k") @cart.error("email") @cart.index() @cart.first(1, "x")"#
    );
    assert_eq!(said, "0 true <k> missing 7 1x");
    assert_eq!(
        at!("@cart.describe() @word.describe() @describe(cart) @len(cart)"),
        "own free free 2"
    );
    assert_eq!(at!("@define index(text) {<@text.upper()>}@cart.index() @word.index()"), "7 <ÉLAN>");
    assert_eq!(at!("@define describe(it) {<@it.describe()>}@describe(cart)"), "<own>");
    assert_eq!(
        at!("@(cart.len() + 1) @cart.get(word).upper() @(cart.error(word) ?? 0)"),
        "1 <ÉLAN> 0"
    );
    assert_eq!(
        at!("@(self::truncate(word, 1)) @truncate(word, 1) @(at::len(cart))"),
        "[élan] é… 2"
    );
}

#[test]
fn through_pointers_options_and_deref() {
    struct Session(Cart);
    impl Deref for Session {
        type Target = Cart;
        fn deref(&self) -> &Cart {
            &self.0
        }
    }
    let (boxed, session, all) = (Some(std::sync::Arc::new(cart())), Session(cart()), [cart()]);
    assert_eq!(
        at!("@boxed.len() @boxed?.index() @session.len() @session.index() @all.first().len()"),
        "0 7 0 7 0"
    );
}

#[test]
fn of_the_template_itself() {
    #[derive(Template)]
    #[template(
        name = "page.html",
        source = "@self.title() @if (self.is_empty()) {-} @self.filter(kind)"
    )]
    struct Page {
        kind: &'static str,
    }
    impl Page {
        fn title(&self) -> &str {
            "A & B"
        }
        fn is_empty(&self) -> bool {
            true
        }
        fn filter(&self, kind: &str) -> usize {
            kind.len()
        }
    }
    assert_eq!(Page { kind: "abc" }.render().unwrap(), "A &amp; B - 3");
}

#[test]
fn what_stands_for_a_basic_type_keeps_the_builtins() {
    #[derive(Serialize)]
    struct Name(String);
    impl Deref for Name {
        type Target = str;
        fn deref(&self) -> &str {
            &self.0
        }
    }
    impl Name {
        fn upper(&self) -> &str {
            "own"
        }
    }
    let (name, mut cart, title) = (Name("Zoë".into()), cart(), "a b");
    let (stock, json) =
        (indexmap::IndexMap::from([("b", 1), ("a", 2)]), serde_json::json!({"xs": [1, 2]}));
    assert_eq!(
        at!("@name.len() @name.upper() @name.lower() @title(title) @max([1, 3])"),
        "3 own zoë A B 3"
    );
    assert_eq!(
        at!(r#"@stock.get("c", 0) @stock.keys().join() @json.get("ys", 5) @json.xs.len()"#),
        "0 ba 5 2"
    );
    let seen = indexmap::IndexSet::from([3_u32, 1]);
    assert_eq!(at!("@seen.contains(3) @seen.sort().join() @seen.get(0)"), "true 13 3");
    // A method that changes its value is not the one that a template can mean.
    cart.reverse();
    assert_eq!(at!("@cart.reverse().len()"), "2");
    let said = rendered!("@price.round() @price.round(1) @price.abs()", price: rust_decimal::Decimal = "-1.26".parse().unwrap());
    assert_eq!(said, "-1 -1.3 1.26");
}

#[test]
fn a_result_that_cannot_stand_in_a_tag_matters_only_if_it_is_called() {
    let more = "hidden";
    assert_eq!(html!("<p @more.raw()></p>").as_str(), "<p hidden></p>");
}

#[test]
fn later_builtins_give_way() {
    trait Marked {
        fn markdown(&self) -> &'static str {
            "trait"
        }
    }
    impl Marked for str {}
    fn kind(text: &str) -> usize {
        text.len()
    }
    let (day, n, text) = (chrono::NaiveDate::default(), 3_u32, "a".to_owned());
    assert_eq!(
        at!(r#"@kind("ab") @(at::kind(n)) @text.markdown() @day.format("%Y") @n.pow(30)"#),
        "2 int trait 1970 205891132094649"
    );
    let base64 = |n: u8| n + 1;
    let items = [("a", 1)];
    assert_eq!(at!("@base64(1) @items(to_map(items)).len()"), "2 1");
    fn given(flatten: impl Fn(u8) -> u8) -> String {
        at!("@flatten(1)")
    }
    assert_eq!(given(|n| n + 2), "3");
    assert_eq!(at!("@flatten([[1], [2]]).join()"), "12");
    let nested = [Some(1), None];
    assert_eq!(at!("@nested.iter().flatten().count()"), "1");
}

#[test]
#[allow(clippy::wrong_self_convention, reason = "the methods have the builtins' names")]
fn no_builtin_captures_a_call() {
    let calls: &[(&str, String)] = &include!(concat!(env!("OUT_DIR"), "/every_builtin.rs"));
    assert!(calls.len() > 80);
    for (name, said) in calls {
        assert!(said.split(' ').all(|word| word == "own"), "`{name}` gives `{said}`");
    }
}
