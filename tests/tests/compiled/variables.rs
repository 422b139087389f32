//! `@var`, jumps and `defined` beside the user's own Rust.

use std::collections::HashMap;
use std::fmt;

use at_template::{Template, at};
use serde::{Serialize, Serializer};

#[derive(PartialEq, PartialOrd)]
struct Version(u32, u32);

impl fmt::Display for Version {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}.{}", self.0, self.1)
    }
}

impl Serialize for Version {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[test]
fn rust_functions_keep_the_names_of_the_new_forms() {
    fn defined(text: &str) -> String {
        format!("<{text}>")
    }
    fn r#break() -> &'static str {
        "|"
    }
    fn set(truth: bool) -> u8 {
        truth.into()
    }
    fn var(n: i64) -> i64 {
        n + 1
    }
    let (word, n) = (String::from("w"), 1);
    assert_eq!(
        at!(
            "@defined(word) @defined(\"x\") @for (i in 0..2) {@i@break()} @break() @set(n == 1) @var(n)"
        ),
        "<w> <x> 0|1| | 1 2"
    );
}

#[test]
fn defined_asks_rusts_own_maps_and_options() {
    struct User {
        nick: Option<String>,
    }
    #[derive(Template)]
    #[template(
        name = "t.txt",
        types = "rust",
        source = "@defined(user.nick) @defined(guest.nick) @defined(absent.a) @defined(m.a) @defined(m.b) \
                  @defined(m[\"a\"]) @defined(xs[0]) @defined(xs[1]) @defined(xs)"
    )]
    struct Page {
        user: User,
        guest: Option<User>,
        m: HashMap<&'static str, Option<u8>>,
        xs: Vec<Option<u8>>,
    }
    let page =
        Page { user: User { nick: None }, guest: None, m: [("a", None)].into(), xs: vec![None] };
    assert_eq!(page.render().unwrap(), "true false false true false true true false true");
}

#[test]
fn facts_and_jumps_work_on_an_iterator() {
    let word = "abcd";
    let page =
        at!("@for (c in word.chars() if c != \"b\") {@c@loop.remaining@(loop.next ?? \".\")}");
    assert_eq!(page, "a2cc1dd0.");
    assert_eq!(at!("@for (c in word.chars().cycle()) {@if (c == \"c\") {@break()}@c}"), "ab");
}

#[test]
fn a_variable_never_orders_an_own_type_by_its_text() {
    #[derive(Template)]
    #[template(
        name = "t.txt",
        types = "rust",
        source = "@var(best = none)@for (v in all) {@if (!best || v > best) {@set(best = v)}}@best"
    )]
    struct Page {
        all: Vec<Version>,
    }
    assert_eq!(Page { all: vec![Version(1, 9)] }.render().unwrap(), "1.9");
    let error = Page { all: vec![Version(1, 9), Version(1, 10)] }.render().unwrap_err();
    assert!(error.to_string().contains("does not keep the order"), "{error}");
}
