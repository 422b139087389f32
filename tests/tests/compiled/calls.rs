//! Rust functions and methods, whose parameter types say what they get.

use std::error::Error as _;
use std::fmt::Display;
use std::num::ParseIntError;

use at_template::{Engine, ErrorKind, Html, Named, Template, at, html};

use crate::error_of;

struct Account {
    owner: String,
    nick: Option<String>,
}

impl Account {
    fn greeting(&self, start: &str, marks: usize) -> String {
        format!("{start} {}{}", self.owner, "!".repeat(marks))
    }
}

fn account() -> Account {
    Account { owner: "Al".into(), nick: None }
}

fn shout(text: &str) -> String {
    text.to_uppercase()
}

fn boxed(title: String, body: Html) -> Html {
    html!("<div title=\"@title\">@body</div>")
}

fn half(number: u8) -> Option<u8> {
    number.is_multiple_of(2).then_some(number / 2)
}

fn number(text: &str) -> Result<i32, ParseIntError> {
    text.parse()
}

fn owner(account: &Account) -> &str {
    &account.owner
}

fn or_dash(text: Option<&str>, _: &Option<String>) -> String {
    text.unwrap_or("-").to_owned()
}

fn bracket(value: impl Display) -> String {
    format!("[{value}]")
}

fn total(numbers: &[u32], shown: &dyn Display) -> String {
    format!("{}{shown}", numbers.iter().sum::<u32>())
}

#[test]
fn parameters_get_what_their_types_ask_for() {
    let (name, count, me, numbers) = (String::from("a&b"), 8_i64, account(), vec![1_u32, 2]);
    assert_eq!(
        at!("@shout(name) @shout(count) @shout{x@name} @half(count) @(half(3) ?? \"odd\")"),
        "A&B 8 XA&B 4 odd"
    );
    assert_eq!(at!("@owner(me) @or_dash(me.nick, me.nick) @total(numbers, name)"), "Al - 3a&b");
    assert_eq!(
        at!("@bracket(name)@bracket(count)@bracket(count + 1)@bracket(\"x\")"),
        "[a&b][8][9][x]"
    );
    let page = html!("@boxed(name){<i>@name</i>}@shout{<i>}");
    assert_eq!(page.as_str(), "<div title=\"a&amp;b\"><i>a&amp;b</i></div>&lt;I&gt;");
    assert_eq!(at!(fbld "@shout[@name]\n@half[6]"), "A&B3");
}

#[test]
fn values_of_the_language_are_deserialized() {
    #[derive(serde::Deserialize, Debug)]
    enum Size {
        Large,
    }
    let show = |size: Size, list: &[u8], body: &Html| format!("{size:?} {list:?} {body}");
    let name = "&";
    assert_eq!(at!("@show(\"Large\", [1, name.len()]){<b>@name}"), "Large [1, 1] <b>&amp;");
    fn stem<'t>(path: &std::path::Path, or: &'t str) -> Result<String, &'t str> {
        path.file_stem().map(|stem| stem.display().to_string()).ok_or(or)
    }
    assert_eq!(at!("@stem(name ++ \".txt\", name.upper())"), "&");
}

#[test]
fn local_functions_and_closures() {
    let factor = 3;
    let scale = |number: i32| number * factor;
    assert_eq!(at!("@scale(factor)"), "9");
}

#[test]
fn a_dot_calls_a_function_or_else_a_method() {
    let (name, me) = ("Ünal", account());
    assert_eq!(
        at!("@name.shout() @me.owner().shout().lower() @me.greeting(\"Hi\", 1 + 1)"),
        "ÜNAL al Hi Al!!"
    );
    assert_eq!(
        at!("@name.chars().rev().count() @me.nick.is_none() @name.upper().is_ascii()"),
        "4 true false"
    );
    assert_eq!(
        at!("@for(c in name.chars(), sep: \".\"){@c} @(me.nick?.shout() ?? \"-\")"),
        "Ü.n.a.l -"
    );
}

#[test]
fn a_derived_template_reaches_its_methods_and_constants() {
    const UNIT: &str = "kg";
    #[derive(Template)]
    #[template(name = "t", source = "@self.doubled()@UNIT")]
    struct Weight(u8);
    impl Weight {
        fn doubled(&self) -> u8 {
            self.0 * 2
        }
    }
    assert_eq!(Weight(2).to_string(), "4kg");
}

#[test]
fn failures_have_their_place_and_cause() {
    #[derive(Template)]
    #[template(name = "t", source = "@half(number(text))")]
    struct Half {
        text: &'static str,
    }
    let error = Half { text: "x" }.render().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Command);
    assert!(error.to_short_string().starts_with("t:1:7: error: "));
    assert!(error.source().is_some_and(|cause| cause.is::<ParseIntError>()));
    let error = error_of(&Half { text: "256" });
    assert!(error.contains("argument 1 of `half`") && error.contains("256"), "{error}");
}

#[test]
fn a_value_parameter_gets_the_same_in_both_engines() {
    fn seen(value: at_template::Value) -> String {
        value.as_str().unwrap_or("not text").to_owned()
    }
    let mut engine = at_template::Engine::new();
    engine.add_command("seen", seen);
    let s = "a";
    let data = at_template::context! { s };
    let interpreted = engine.render_str("@seen{<@s>}", at_template::Escaping::None, data).unwrap();
    assert_eq!((at_template::at!("@seen{<@s>}").as_str(), interpreted.as_str()), ("<a>", "<a>"));
}

#[test]
fn named_arguments_go_to_a_last_parameter() {
    #[derive(serde::Deserialize)]
    struct Look {
        size: Option<u8>,
        title: Option<String>,
    }

    fn icon(name: &str, look: Named<Look>) -> String {
        format!("{name}/{}/{}", look.size.unwrap_or(16), look.title.as_deref().unwrap_or("-"))
    }

    fn names(all: Named) -> String {
        serde_json::to_string(&*all).unwrap()
    }

    #[derive(Template)]
    #[template(name = "t.txt", source = "@icon(\"bin\", sise: size)")]
    struct Misspelt {
        size: u8,
    }

    let (size, name) = (32, "bin");
    let page =
        at!("@icon(name, size: size) @name.icon(title: name ++ size) @names(b: size, a: [name])");
    assert_eq!(page, r#"bin/32/- bin/16/bin32 {"b":32,"a":["bin"]}"#);

    let mut engine = Engine::new();
    engine.add_command("icon", icon);
    let interpreted = engine.eval("icon(\"bin\", sise: 1)", ()).unwrap_err();
    let compiled = Misspelt { size: 1 }.render().unwrap_err();
    assert_eq!(compiled.first().message(), interpreted.first().message());
}
