//! html5ever must read the same page with hostile data as with harmless data.

use at_template::{Engine, context};
use html5ever::tendril::TendrilSink;
use html5ever::{ParseOpts, parse_document};
use markup5ever_rcdom::{Handle, NodeData, RcDom};
use proptest::prelude::*;
use proptest::test_runner::{TestCaseResult, TestError};

use crate::generate::{ENCLOSED, SCRIPTS, STYLES, TEXT, URLS, hostile, page};

const SCHEMES: [&str; 6] = ["http", "https", "mailto", "tel", "sms", "ftp"];
const HARMLESS: [&str; 2] = ["harmlessA", "harmlessB"];

/// Every element, attribute and comment in order, and the text before each and at each end tag.
fn parts(page: &str, scripting: bool) -> Vec<(String, String)> {
    fn add(node: &Handle, parent: &str, parts: &mut Vec<(String, String)>) {
        let mut text = String::new();
        for child in node.children.borrow().iter() {
            if let NodeData::Text { contents } = &child.data {
                text.push_str(&contents.borrow());
                continue;
            }
            parts.push((format!("text in {parent}"), std::mem::take(&mut text)));
            match &child.data {
                NodeData::Element { name, attrs, .. } => {
                    for attribute in attrs.borrow().iter() {
                        parts.push((attribute.name.local.to_string(), attribute.value.to_string()));
                    }
                    add(child, &name.local, parts);
                }
                NodeData::Comment { contents } if contents.starts_with("[if") => {
                    parts.extend(self::parts(contents, false));
                }
                _ => {}
            }
        }
        // Markup that this reading takes as text is read again, as whoever uses it would.
        if ["script", "noscript", "iframe"].contains(&parent) && text.starts_with('<') {
            return parts.extend(self::parts(&text, false));
        }
        parts.push((format!("last text in {parent}"), text));
    }
    let mut options = ParseOpts::default();
    options.tree_builder.scripting_enabled = scripting;
    let mut parts = Vec::new();
    add(&parse_document(RcDom::default(), options).one(page).document, "document", &mut parts);
    parts
}

/// As the URL standard finds it.
fn scheme(url: &str) -> Option<String> {
    let url = url.trim_start_matches(|first| first <= ' ').replace(['\t', '\n', '\r'], "");
    let (scheme, _) = url.split_once(':')?;
    let is_scheme = scheme.starts_with(|first: char| first.is_ascii_alphabetic())
        && scheme.chars().all(|part| part.is_ascii_alphanumeric() || "+-.".contains(part));
    is_scheme.then(|| scheme.to_ascii_lowercase())
}

fn is_safe(url: &str) -> bool {
    url.trim().starts_with("about:invalid#unsafe-url")
        || scheme(url).is_none_or(|scheme| SCHEMES.contains(&&*scheme))
}

fn check_part(name: &str, harmless: &str, found: &str, data: [&str; 2]) -> TestCaseResult {
    let with = |[a, b]: [&str; 2]| harmless.replace(HARMLESS[0], a).replace(HARMLESS[1], b);
    match name.trim_start_matches("last ").trim_start_matches("text in ") {
        "href" | "src" | "action" | "hx-get" => prop_assert!(is_safe(found), "{found}"),
        "srcset" => prop_assert!(found.split(", ").all(is_safe), "{found}"),
        "cite" => {
            prop_assert!(!found.contains(['&', '#', '+']), "{found}");
            prop_assert_eq!(percent_encoding::percent_decode_str(found).decode_utf8()?, with(data));
        }
        "script" | "onclick" | "x-data" | "@click" if !harmless.is_empty() => {
            let quoted = data.map(|text| serde_json::to_string(text).unwrap());
            let expected = with(quoted.each_ref().map(|text| &text[1..text.len() - 1]));
            let parse = serde_json::from_str::<serde_json::Value>;
            prop_assert_eq!(parse(found)?, parse(&expected)?);
        }
        "style" => {
            let structure =
                |css: &str| (css.matches(['{', '}']).count(), css.matches("url(").count());
            prop_assert_eq!(structure(found), structure(harmless));
            let declarations = |css: &str| css.split("url(").next().unwrap().matches(';').count();
            prop_assert_eq!(declarations(found), declarations(harmless));
            let url = found.split_once("url(").map_or("", |(_, url)| url.trim_start_matches('\''));
            prop_assert!(is_safe(url), "{found}");
        }
        _ => prop_assert_eq!(found, with(data)),
    }
    Ok(())
}

/// The name of the template picks its escaping.
fn check(
    name: &str,
    pages: impl Strategy<Value = String>,
    cases: u32,
) -> Result<(), TestError<String>> {
    let inputs = (pages, hostile(), hostile(), any::<bool>());
    let result = crate::seeded(cases).run(&inputs, |(template, a, b, scripting)| {
        // XML replaces control characters, which must not be what gives a wrong escaper away.
        let a = if name == "text.xml" { a.replace('\u{1}', "") } else { a };
        let mut engine = Engine::new();
        engine.add_template("right.html", &template).unwrap();
        engine.add_template(name, &template).unwrap();
        let render = |name, [a, b]: [&str; 2]| {
            parts(
                &engine.render(name, context! { a, b, yes => true, zero => 0 }).unwrap(),
                scripting,
            )
        };
        let (harmless, found) = (render("right.html", HARMLESS), render(name, [&a, &b]));
        let names = |parts: &[(String, String)]| {
            parts.iter().map(|part| part.0.clone()).collect::<Vec<_>>()
        };
        prop_assert_eq!(names(&found), names(&harmless));
        let mut pairs = harmless.iter().zip(&found);
        pairs.try_for_each(|((name, harmless), (_, found))| {
            check_part(name, harmless, found, [&a, &b])
        })
    });
    result.map_err(|error| match error {
        TestError::Fail(why, case) => TestError::Fail(why, format!("{case:?}")),
        TestError::Abort(why) => TestError::Abort(why),
    })
}

#[test]
fn hostile_data_changes_nothing_but_values() {
    check("right.html", page(&[TEXT, TEXT, SCRIPTS, STYLES], URLS), 1500).unwrap();
}

#[test]
fn hostile_data_changes_nothing_in_markup_that_is_read_twice() {
    check("right.html", page(&[TEXT, ENCLOSED], URLS), 500).unwrap();
}

#[test]
fn the_check_fails_with_the_wrong_escaper() {
    // XML has the escaper for text in every place, as most engines have in HTML.
    let wrong = [
        ("none.txt", "<p>@a</p>"),
        ("text.xml", "<a href=\"@a\"></a>"),
        ("text.xml", "<q cite=\"?q=@a\"></q>"),
        ("text.xml", "<script>[\"@a\"]</script>"),
        ("text.xml", "<b onclick='[\"@a\"]'></b>"),
        ("text.xml", "<noscript><a href=\"@a\"></a></noscript>"),
        ("text.xml", "<script type=\"text/html\"><a href=\"@a\"></a></script>"),
        ("text.xml", "<!--[if mso]><a href=\"@a\"></a><![endif]-->"),
        ("text.xml", "<svg><script>[&quot;@a&quot;]</script></svg>"),
        ("text.xml", "<b style=\"top: @a\"></b>"),
    ];
    for (name, template) in wrong {
        let pages = || Just(template.to_owned());
        check("right.html", pages(), 200).unwrap();
        assert!(matches!(check(name, pages(), 200), Err(TestError::Fail(..))), "{template}");
    }
}
