//! What `types = "rust"` and `types = "serde"` choose.

use std::collections::BTreeMap;
use std::fmt;

use at_template::Template;
use serde::Serialize;

use crate::operators::rendered;

#[derive(Clone, Serialize)]
struct Token(&'static str);

impl fmt::Display for Token {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("[hidden]")
    }
}

#[derive(Serialize)]
struct Cents(u32);

impl fmt::Display for Cents {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "${}.{:02}", self.0 / 100, self.0 % 100)
    }
}

fn echo(text: &str) -> String {
    text.to_owned()
}

#[test]
fn serde_shows_what_it_serializes() {
    #[derive(Template)]
    #[template(name = "t", source = "@token @token.upper() @(twice ?? 1)", types = "serde")]
    struct Page {
        token: Token,
        twice: Option<Option<u8>>,
    }
    assert_eq!(Page { token: Token("t"), twice: Some(None) }.render().unwrap(), "t T 1");
}

#[test]
fn no_way_of_printing_shows_what_display_hides() {
    let said = rendered!(
        r#"@define twice(text) {@text@text}
@token @token.lower() @(token ++ "") @str(token) @echo(token) @(maybe ?? "-") @twice{@token } @urlencode(token)
@all.join() @([token, "x"][0]) @({key: token}.key) @otherwise(token, 1) @((all ++ all).last()) @by_name.values().first()
@for ((key, some) in all.group_by(|it| it)) {@key} @for ((_, it) in items(by_name)) {@it} @merge(by_name, {}).a"#,
        token: Token = Token("secret"), maybe: Option<Token> = Some(Token("secret")), all: Vec<Token> = vec![Token("secret")],
        by_name: BTreeMap<&'static str, Token> = [("a", Token("secret"))].into()
    );
    assert!(!said.contains("secret"), "{said}");
    assert_eq!(said.matches("hidden").count(), 18, "{said}");
}

#[test]
fn plain_data_never_prints_what_it_has_lost_the_type_of() {
    #[derive(Serialize)]
    struct Account {
        name: &'static str,
        token: Token,
    }
    let account = || Account { name: "Ada", token: Token("secret") };
    let said = [
        rendered!("@var(kept = 0)@set(kept = one)@kept.token", one: Account = account()),
        rendered!("@for (it in all ++ [1]) {@it.token}", all: Vec<Account> = vec![account()]),
        rendered!("@([{key: one}][0].key.token ++ 1)", one: Account = account()),
    ];
    assert!(said.iter().all(|said| said.contains("has lost its type")), "{said:?}");
    let said =
        rendered!("@var(kept = 0)@set(kept = one)@kept.name @json(kept)", one: Account = account());
    assert_eq!(said, r#"Ada {"name":"Ada","token":"secret"}"#);
}

#[test]
fn numbers_and_json_still_come_from_serde() {
    let said = rendered!(
        "@price @json(price) @(price > 1000) @(price + 1) @thousands(price) @json(maybe ?? 0) @((maybe ?? 0) * 2)",
        price: Cents = Cents(1999), maybe: Option<Cents> = Some(Cents(5))
    );
    assert_eq!(said, "$19.99 1999 true 2000 1,999 5 10");

    #[derive(Template)]
    #[template(
        name = "t.html",
        source = "<b>@price</b><script>f(@price)</script>@json.a",
        types = "rust"
    )]
    struct Page {
        price: Cents,
        json: serde_json::Value,
    }
    let page = Page { price: Cents(100), json: serde_json::json!({"a": "b"}) };
    assert_eq!(page.render().unwrap(), "<b>$1.00</b><script>f(100)</script>b");
}

#[test]
fn some_none_is_some() {
    let said = rendered!(
        "@match (twice) { @case(Some(Some(n))) {@n} @case(Some(None)) {cleared} @case(None) {unset} } @(twice == none)",
        twice: Option<Option<u8>> = Some(None)
    );
    assert_eq!(said, "cleared false");
}

#[test]
fn a_match_that_covers_all_compiles() {
    #[expect(dead_code)]
    enum Shape {
        Dot,
        Line(u8, Option<Box<Shape>>),
        Box { wide: bool },
    }
    let said = rendered!(
        "@match (shape) { @case(Shape::Dot | Shape::Box { wide: true }) {a} @case(Shape::Box { .. }) {b} \
           @case(Shape::Line(n, _) if n > 1) {c} @case(Shape::Line(_, None)) {d} @case(Shape::Line(_, Some(_))) {e} @case(None) {f} }\
         @match ((shape ?? Shape::Dot, 1)) { @case((Shape::Dot, 1)) {g} @case((_, _)) {h} }",
        shape: Option<Shape> = Some(Shape::Line(0, None))
    );
    assert_eq!(said, "dh");
}
