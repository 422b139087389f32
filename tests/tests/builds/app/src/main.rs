//! Renders a page for each line of its input.
#![forbid(unsafe_code)]
#![deny(warnings)]
#![allow(dead_code)]

use renamed::Template;
use serde::Serialize;

struct Secret;

#[derive(Template)]
#[template(crate = renamed, source = "<b>inner</b>", name = "inner.html")]
struct Inner;

#[derive(Template, Serialize)]
#[template(crate = renamed, path = "page.html.at", reload)]
struct Page<'a> {
    title: &'a str,
    numbers: Vec<u8>,
    #[serde(skip)]
    inner: Inner,
    #[serde(skip)]
    secret: Secret,
    #[serde(rename = "new_name")]
    old_name: bool,
}

fn exclaim(text: &str) -> String {
    renamed::at!("@text!")
}

fn half(number: u8, by: u8) -> Option<u8> {
    number.checked_div(by)
}

fn bracket(value: impl std::fmt::Display) -> String {
    format!("[{value}]")
}

fn reveal(_: &Secret) {}

fn main() {
    let page =
        Page { title: "A&B", numbers: vec![1, 2], inner: Inner, secret: Secret, old_name: false };
    for _ in std::io::stdin().lines() {
        let text = page.render().unwrap_or_else(|error| error.to_short_string());
        println!("{}", text.replace('\n', " "));
    }
}
