//! Chromium's CSS parser must read ordinary values back, and find no more than one in any data.

use at_template::{Engine, context};
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};

use crate::judge::{faults, sample};

const ORDINARY: &[(&str, &str)] = &[
    ("color", "#f80"),
    ("color", "rgb(1, 2, 3)"),
    ("color", "hsl(120deg 50% 40% / 0.5)"),
    ("color", "color-mix(in srgb, red 30%, var(--other, blue))"),
    ("width", "calc((100px - 2em) * 2 / 3)"),
    ("width", "clamp(1rem, 2vw + 10px, 50px)"),
    ("aspect-ratio", "16/9"),
    ("font-family", "\"Helvetica Neue\", 'Noto Sans', 微软雅黑, sans-serif"),
    ("font", "italic 12px/1.5 \"A & B\""),
    ("transform", "translateX(-2px) rotate(3deg)"),
    ("background-image", "linear-gradient(to right, rgba(0, 0, 0, .5), red 20%)"),
    ("grid-template-columns", "[start] repeat(2, minmax(0, 1fr))"),
    ("transition", "top 1s cubic-bezier(0, 1, 1, 0)"),
];
const PIECES: &[&str] = &[
    "red",
    " ",
    ";",
    ":",
    "right: 0",
    "{",
    "}",
    "(",
    ")",
    "[",
    "]",
    "\"",
    "'",
    "\\",
    "\\22",
    "/",
    "*",
    "/*",
    "\n",
    "\u{c}",
    "calc(",
    "rgb(",
    "url(",
    "URL(a)",
    "u",
    "rl(a)",
    "image-set(\"a\")",
    "<",
    "</style>",
    "&quot;",
    "&",
    "-->",
    "@import",
];
/// The `a` keeps the declaration from being empty.
const HOLDERS: &[&str] = &[
    "<p style=\"top: 0; --data: a @a; left: 0\">",
    "<p style='top: 0; --data: a @a@a/@a; left: 0'>",
    "<style>p { top: 0; --data: a calc(@a*2) \"@a\"; left: 0 }</style>",
];
/// One pixel.
const IMAGE: &str = "R0lGODlhAQABAIAAAAAAAP///yH5BAEAAAAALAAAAAABAAEAAAIBRAA7";

fn hostile(name: &str) -> Vec<Value> {
    let data = prop::collection::vec(select(PIECES), 1..5).prop_map(|pieces| pieces.concat());
    let judged = |(holder, data): (&str, String)| {
        sample("declarations", &crate::render(name, holder, &data).unwrap(), Value::Null)
    };
    crate::samples((select(HOLDERS), data), 3000).into_iter().map(judged).collect()
}

fn ordinary(engine: &Engine) -> Vec<Value> {
    let mut samples = Vec::new();
    let mut add = |check, template: &str, data: &str, expected: Value| {
        let mut engine = engine.clone();
        engine.add_template("page.html", template).unwrap();
        let html = engine.render("page.html", context! { a => data }).unwrap();
        samples.push(sample(check, &html, expected));
    };
    for &(property, value) in ORDINARY {
        let (effect, whole) = (json!([property, value]), format!("left: 0; {property}: {value};"));
        add("declarations", "<p style=\"top: 0; --data: @a; left: 0\">", value, json!(value));
        add("effect", &format!("<p style='{property}: @a'></p>"), value, effect.clone());
        add("effect", "<p style=\"@a\"></p>", &whole, effect.clone());
        add("effect", "<style>p { @a }</style><p></p>", &whole, effect);
    }
    let address = format!("data:image/gif;base64,{IMAGE}");
    let background = json!(["background-image", format!("url({address})")]);
    add("effect", "<p style=\"background-image: url(@a)\"></p>", &address, background);
    add("image", "<img src=\"@a\">", &address, json!(1));
    add("image", "<img srcset=\"@a 1x\">", &address, json!(1));
    add("image", "<img src=\"data:image/gif;base64,@a\">", IMAGE, json!(1));
    let drawing = "%3Csvg xmlns='http://www.w3.org/2000/svg' width='2' height='2'/%3E";
    let typed = format!("<img src=\"data:@(a),{drawing}\">");
    add("image", &typed, "image/svg+xml", json!(2));
    samples
}

#[test]
#[ignore = "needs Chromium"]
fn browser_reads_css_values_back_and_no_more() {
    assert_eq!(faults(&[hostile("right.html"), ordinary(&Engine::new())].concat()), [""; 0]);
}

#[test]
#[ignore = "needs Chromium"]
fn browser_faults_css_with_the_wrong_escaper() {
    assert!(faults(&hostile("text.xml")).len() > 300);
    let mut too_careful = Engine::new();
    too_careful.add_escaper("html", |text, out| {
        text.chars().for_each(|character| match character {
            '(' | '/' | ':' | '"' => out.push_str(&format!("\\{:x} ", u32::from(character))),
            _ => out.push(character),
        });
    });
    let mangled = ordinary(&too_careful);
    assert!(faults(&mangled).len() > mangled.len() / 2);
}
