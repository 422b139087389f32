//! Rust's paths, macros, closures and results in a template.

use std::collections::HashMap;
use std::num::ParseIntError;
use std::ops::Deref;

use at_template::{Template, at, context, render};

use crate::operators::rendered;

mod util {
    pub const VERSION: &str = "1.0";
    pub static NAMES: [&str; 2] = ["a", "b"];

    pub fn word(key: &'static str) -> &'static str {
        key
    }
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    Open,
    Paid,
}

struct Item {
    n: u32,
    name: String,
    note: Option<String>,
}

fn items() -> Vec<Item> {
    let item = |n, name: &str| Item { n, name: name.into(), note: (n > 1).then(|| "new".into()) };
    vec![item(1, "a"), item(2, "bb"), item(3, "c")]
}

fn port(text: &str) -> Result<u16, ParseIntError> {
    text.parse()
}

#[test]
fn paths_and_constants() {
    #[derive(Template)]
    #[template(
        name = "t",
        source = r#"@(crate::rust::util::word("hi")) @(util::VERSION) @(util::NAMES[1]) @(Self::LIMIT) @N @(state == State::Paid) @self.is(State::Open) @(u8::MAX)"#
    )]
    struct Page<const N: usize> {
        state: State,
    }
    impl<const N: usize> Page<N> {
        const LIMIT: u8 = 9;
        fn is(&self, state: State) -> bool {
            self.state == state
        }
    }
    assert_eq!(Page::<3> { state: State::Paid }.render().unwrap(), "hi 1.0 b 9 3 true false 255");
    let (text, words, ns) = ("12", ["a", "bc"], "a");
    assert_eq!(
        at!("@(text.parse::<u8>() + 1) @(Vec::<u8>::new().len()) @words.map(str::len).join()"),
        "13 0 12"
    );
    assert_eq!(at!("@ns::name"), "a::name");
}

#[test]
fn what_a_call_made_is_moved() {
    enum Kind {
        Plain,
        Named(String),
    }
    fn named(kind: Kind) -> String {
        if let Kind::Named(name) = kind { name } else { "-".into() }
    }
    fn count(items: impl Iterator) -> usize {
        items.count()
    }
    let all = [1, 2];
    assert_eq!(at!(r#"@named(Kind::Plain) @named(Kind::Named("x")) @count(all.iter())"#), "- x 2");
}

#[test]
fn literals_are_static_and_copies_are_passed_by_value() {
    use util::word;
    fn wide(n: impl Into<u64>) -> u64 {
        n.into()
    }
    let (key, keys, n): (&'static str, [&'static str; 1], u8) = ("k", ["l"], 3);
    assert_eq!(at!(r#"@word("a") @word(key) @for (k in keys) {@word(k)} @wide(n)"#), "a k l 3");
    assert_eq!(
        at!(r#"@word(if n > 1: "b" else: "c" end) @for (k in ["d", "e"]) {@word(k)}"#),
        "b de"
    );
    assert_eq!(at!(r#"@define say(k) {(@word(k))}@say("f")"#), "(f)");
}

#[test]
fn macros() {
    let said = rendered!(
        r#"@(format!("{:>6.2}|{name:<3}|{:03}", share, n * 2)) @(matches!(state, State::Open | State::Paid if n > 1)) @(env!("CARGO_PKG_NAME"))"#,
        share: f64 = 0.5, name: String = "a".into(), n: u8 = 4, state: State = State::Open
    );
    assert_eq!(said, "  0.50|a  |008 true at-tests");
    let (all, outer) = (items(), ')');
    assert_eq!(
        at!(
            r#"@for (it in all) {@let(half = it.n / 2.0)@(format!("{:02}:{half:.1}{outer}{}", loop.index, it.name))}"#
        ),
        "01:0.5)a02:1.0)bb03:1.5)c"
    );
    assert_eq!(
        at!(r#"@(vec![1, 2].sum()) @if (cfg!(test)) {yes} @(concat!(")", ')', r"\"))"#),
        r"3 yes ))\"
    );
}

#[test]
fn closures() {
    let (all, some, limit) = (items(), Some(2_u32), 1);
    assert_eq!(
        at!("@some.is_some_and(|x| x > limit) @some.map(|x| x + 1) [@some.filter(|x| x > 2)]"),
        "true 3 []"
    );
    assert_eq!(
        at!(
            "@if (let Some(i) = all.iter().find(|i| i.n > 1)) {@i.name} @all.iter().filter(|i| i.n > 0).count()"
        ),
        "bb 3"
    );
    assert_eq!(
        at!(r#"@all.iter().position(|i| i.name == "c") @all.iter().fold(0, |sum, i| sum + i.n)"#),
        "2 6"
    );
    assert_eq!(
        at!(
            r#"@all.iter().max_by_key(|i| i.name.len())?.name @all.iter().filter_map(|i| i.note).join("+")"#
        ),
        "bb new+new"
    );
    assert_eq!(
        at!(
            r#"@(all.iter().map(|i| i.n).sum::<u32>()) @(all.iter().map(|i| i.name).collect::<Vec<_>>().join("/"))"#
        ),
        "6 a/bb/c"
    );
    assert_eq!(at!("@for (i in all.iter().rev().skip_while(|i| i.n > 2)) {@i.name}"), "bba");
}

#[test]
fn options_are_not_moved() {
    let (all, item, by_name) = (items(), items().pop(), HashMap::from([("a", 1_u8)]));
    let (note, unset) = (Some("x".to_owned()), None::<String>);
    assert_eq!(
        at!(
            r#"@item.is_some_and(|i| i.n == 3) @item.map(|i| i.name) @item.and_then(|i| i.note) @item.unwrap().n"#
        ),
        "true c new 3"
    );
    assert_eq!(
        at!(
            r#"@note.unwrap_or("-") @unset.unwrap_or("-") [@unset.unwrap_or_default()] @note.as_deref().unwrap_or("-")"#
        ),
        "x - [] x"
    );
    assert_eq!(
        at!(
            r#"@item.map_or("-", |i| i.name.upper()) @unset.map(|t| t.len()).unwrap_or(0) @unset.map_or_else(|| 1, |t| t.len())"#
        ),
        "C 0 1"
    );
    assert_eq!(
        at!(
            r#"@all.first().unwrap().name @all.last().map(|i| i.n) @by_name.get("b").is_none() @by_name.get("a").copied().unwrap_or(0)"#
        ),
        "a 3 true 1"
    );
    assert_eq!(at!("@if (let Some(text) = note) {@text.as_str()}"), "x");
}

#[test]
fn methods_of_what_builtins_computed() {
    let (path, n) = ("a/b/c", 16);
    assert_eq!(
        at!(
            r#"@path.split("/").count() @path.split("/").rev().join() @path.split("/").nth(1) @((n + 9).sqrt())"#
        ),
        "3 cba b 5"
    );
    assert_eq!(
        at!(
            r#"@path.split("/").last().unwrap_or("-") @(path.chars().filter(|c| c != "/").collect::<String>())"#
        ),
        "c abc"
    );
}

#[test]
fn an_error_in_a_closure_fails_the_render() {
    struct Token;
    fn make(from: impl Fn(u8) -> Token) -> &'static str {
        let Token = from(0);
        "made"
    }
    fn token(_: u8) -> Token {
        Token
    }
    assert_eq!(
        rendered!("@n.is_some_and(|n| 1 / n > 0)", n: Option<u8> = Some(0)),
        "division by zero"
    );
    assert_eq!(
        rendered!("@for (n in all.iter().take_while(|n| 1 / n > 0)) {@n}", all: [u8; 2] = [1, 0]),
        "division by zero"
    );
    assert_eq!(rendered!("@make(|n| token(m / n))", m: u8 = 1), "division by zero");
}

#[test]
fn results_are_unwrapped_where_they_are_used() {
    assert_eq!(
        at!(
            r#"@if (let Ok(p) = port("x")) {@p} else {bad} @port("x").is_ok() @port("80") @port("x").unwrap_or(1)"#
        ),
        "bad false 80 1"
    );
    assert_eq!(
        at!(r#"@match (port("")) { @case(Ok(p)) {@p} @case(Err(e)) {@e} }"#),
        "cannot parse integer from empty string"
    );
    assert_eq!(at!(r#"@let(p = port("x"))@if (p.is_ok()) {@p} else {@p.ok().is_none()}"#), "true");
    assert_eq!(
        at!(r#"@define show(p) {unused}@show(port("x")) @(port("1").ok().map(|p| p + 1))"#),
        "unused 2"
    );

    #[derive(Template)]
    #[template(
        name = "t",
        source = "@let(file = std::fs::read_to_string(path))@if (wanted) {@file}"
    )]
    struct Page {
        path: &'static str,
        wanted: bool,
    }
    assert_eq!(Page { path: "", wanted: false }.render().unwrap(), "");
    let error = Page { path: "", wanted: true }.render().unwrap_err();
    assert!(std::error::Error::source(&error).unwrap().is::<std::io::Error>());
}

#[test]
fn nothing_is_called_after_an_error() {
    fn launch() -> u8 {
        panic!("called")
    }
    assert_eq!(
        rendered!("@map.b @launch()", map: HashMap<String, u8> = HashMap::new()),
        "there is no field `b`"
    );
}

#[test]
fn loops_go_through_deref() {
    struct Page(Vec<Item>);
    impl Deref for Page {
        type Target = Vec<Item>;
        fn deref(&self) -> &Vec<Item> {
            &self.0
        }
    }
    let (page, empty) = (Page(items()), Page(Vec::new()));
    assert_eq!(
        at!("@for (i in page) {@i.n} @page.len() @(page[1].name) @if (empty) {some} else {none}"),
        "123 3 bb none"
    );
}

#[test]
fn an_iterator_that_is_tested_keeps_its_items() {
    fn upto(n: u8) -> Box<dyn Iterator<Item = u8>> {
        Box::new(0..n)
    }
    struct Once(u8);
    impl Iterator for Once {
        type Item = u8;
        fn next(&mut self) -> Option<u8> {
            self.0 = self.0.checked_sub(1)?;
            Some(self.0)
        }
    }
    assert_eq!(
        at!(
            "@if (Once(0)) {some} else {none} @let(all = Once(2))@if (all) {@all.join()} @upto(2).join()"
        ),
        "none 10 01"
    );
}

#[test]
fn carriage_returns_in_a_literal_are_kept() {
    let (n, lines) = (1, ["a", "b"]);
    assert_eq!(at!("GET /@n HTTP/1.1\r\n\r\n"), "GET /1 HTTP/1.1\r\n\r\n");
    assert_eq!(at!("\r@n%\n\r\n"), "\r1%\n\r\n");
    assert_eq!(at!("@for (line in lines) {\r\n  @line\r\n}\r\n"), "a\r\nb\r\n");
    assert_eq!(at!("@for (line in lines, sep: \"\r\n\") {@line}"), "a\r\nb");
}

#[test]
fn both_engines_read_raw_json_and_optional_fields() {
    let raw = serde_json::value::RawValue::from_string("[1,2]".into()).unwrap();
    assert_eq!([at!("@json(raw)"), render("@json(raw)", context! { raw }).unwrap()], ["[1,2]"; 2]);
    let (item, missing) = (items().pop(), None::<Item>);
    assert_eq!(at!("@item?.name [@missing?.name] @item?.name.upper()? Yes"), "c [] C? Yes");
}
