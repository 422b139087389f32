use at_template::Data;
use serde::Serialize;

use super::{Cents, assert_prints, assert_refuses};

#[derive(Data, Serialize, PartialEq, PartialOrd)]
#[serde(tag = "kind", content = "with", rename_all = "snake_case")]
enum State {
    New,
    InTransit { days: u8 },
    Held(Vec<u8>),
    Split(u8, u8),
    Done,
}

#[test]
fn enums_match_and_compare_by_their_variants() {
    #[derive(Data)]
    struct Page {
        states: [State; 5],
        absent: Option<State>,
    }
    let states = [
        State::Done,
        State::InTransit { days: 2 },
        State::Held(vec![7, 8]),
        State::Split(1, 2),
        State::New,
    ];
    let page = Page { states, absent: None };
    let cases = "@case(State::InTransit { days }){t@days} @case(State::Held(all, ..)){h@all.len()} \
                 @case(State::Split(a, b)){s@a@b} @case(State::New | State::Done){-}";
    assert_prints(
        &page,
        &[
            (&format!("@for(s in states){{@match(s){{{cases}}}}}"), "-t2h2s12-"),
            ("@states.map(|s| s == State::Done).join(\" \")", "true false false false false"),
            (
                "@states.filter(|s| State::New < s).len() @(State::Split(1, 2) in states) @(states[3] != State::Split(1, 3))",
                "4 true true",
            ),
            (
                "@json(states.sort().take(2))",
                r#"[{"kind":"new"},{"kind":"in_transit","with":{"days":2}}]"#,
            ),
            ("@if(let State::New = absent){new} else {@(absent == none)}", "true"),
        ],
    );
    assert_refuses(
        &page,
        &[
            ("@(states[0] == State::Don)", "did you mean `Done`"),
            ("@if(let State::Old = states[0]){}", "has no variant `Old`"),
            ("@(states[0] == State::Held)", "has fields"),
            ("@(State::New < State::Done)", "only a compiled template"),
            ("@(State::New)", "only a compiled template"),
            ("@if(let LIMIT::MAX = 3){}", "only a compiled template"),
        ],
    );
}

#[test]
fn other_types_show_their_display_and_order_or_else_their_serde_shape() {
    #[derive(Serialize)]
    struct User {
        name: &'static str,
        #[serde(skip_serializing_if = "Option::is_none")]
        nick: Option<&'static str>,
        #[serde(rename = "mail")]
        email: Option<&'static str>,
    }
    #[derive(Serialize)]
    enum Plain {
        Paid,
    }
    #[derive(Serialize)]
    #[serde(rename_all = "snake_case")]
    enum Renamed {
        PaidLate,
    }
    #[derive(Serialize)]
    struct Count(u8);
    #[derive(Serialize)]
    struct Name(String);
    impl std::ops::Deref for Name {
        type Target = str;
        fn deref(&self) -> &str {
            &self.0
        }
    }
    #[derive(Serialize)]
    struct Method(&'static str);
    impl PartialEq<str> for Method {
        fn eq(&self, other: &str) -> bool {
            self.0.eq_ignore_ascii_case(other)
        }
    }
    #[derive(Data)]
    struct Page {
        low: Cents,
        high: Cents,
        user: User,
        plain: Plain,
        renamed: Renamed,
        zero: Count,
        name: Name,
        method: Method,
    }
    let page = Page {
        low: Cents(950),
        high: Cents(1000),
        user: User { name: "ada", nick: None, email: Some("a@b") },
        plain: Plain::Paid,
        renamed: Renamed::PaidLate,
        zero: Count(0),
        name: Name("Zoë".into()),
        method: Method("GET"),
    };
    assert_prints(
        &page,
        &[
            (
                r#"@low @(low < high) @max(low, high) @("=" ++ low) @pad_start(low, 6) @fixed(low, 1) @json(low)"#,
                r#"$9.50 true $10.00 =$9.50  $9.50 950.0 "950""#,
            ),
            (
                r#"@user.name @(user.nick ?? "-") @(plain == "Paid") @(plain == Plain::Paid) @(plain == Plain::Due)"#,
                "ada - true true false",
            ),
            (
                "@renamed @if(zero){yes} else {no} @(zero < 1) @name.len() @name.upper()",
                "paid_late no true 3 ZOË",
            ),
        ],
    );
    assert_refuses(
        &page,
        &[
            ("@(low + high)", "can use `+`"),
            ("@(-zero)", "can use `-`"),
            ("@(low == zero)", "only a compiled template can compare"),
            (r#"@(method == "get")"#, "only a compiled template can compare"),
            (r#"@(user.email ?? "-")"#, "only the fields that serde shows"),
            ("@if(let Renamed::PaidLate = renamed){}", "cannot tell whether"),
            ("@low.fixed(2)", "write `fixed(value, ...)`"),
        ],
    );
}
