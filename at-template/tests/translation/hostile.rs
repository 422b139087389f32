//! html5ever must find nothing in a translated page that the source lacks.

use std::collections::BTreeSet;

use at_core::eval::{Executable, Run};
use at_core::lower::{Commands, Options, lower};
use at_core::translate::{Locales, Translations};
use at_core::value::owned_from_serialize;
use at_template::{Engine, Limits, Source, context, with_locale};
use html5ever::tendril::TendrilSink;
use html5ever::{ParseOpts, parse_document};
use markup5ever_rcdom::{Handle, NodeData, RcDom};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed, TestCaseResult, TestRunner};

use crate::folder;

/// Each message with its msgid.
const WITH_TAGS: (&str, &str) = (
    "@tr{See <a href=\"@u\">@a</a><br><b>this</b>}",
    r#"See <a href=\"{u}\">{a}</a><br><b>this</b>"#,
);
const WITHOUT: (&str, &str) = ("@tr{x@a@u}", "x{a}{u}");

/// `%` is the message.
const IN_TEXT: &[&str] = &[
    "<p>%</p>",
    "<pre>%</pre>",
    "<div>\n  %\n</div>",
    "<textarea>%</textarea>",
    "<title>%</title>",
    "<noscript>%</noscript>",
    "<!-- % -->",
    "<!--[if mso]><p>%</p><![endif]-->",
    "<script type=\"text/template\">%</script>",
    "@define twice(text){<i>@text@text</i>}@twice(%)",
    "@let(kept = %)<p>@kept</p>@([kept, @{}][zero])",
];
const ELSEWHERE: &[&str] = &[
    "<p title=\"%\" lang='%'></p>",
    "<a href=\"%\"></a><img src=\"/%?%\" srcset=\"%\">",
    "<a href=\"https://%.example.com\"></a>",
    "<b onclick=\"f('%')\" x-model=\"f['%']\"></b>",
    "<script>f(\"%\", `%`)</script><svg><script>f('%')</script></svg>",
    "<b style=\"content: '%'; top: %\"></b><style>a { top: % }</style>",
    "@let(kept = %)<p title=\"@kept\">@kept</p>",
];
const PIECES: &[&str] = &[
    "word",
    " ",
    "\\n",
    "{a}",
    "{a}",
    "{u}",
    "{secret}",
    "{{",
    "<a href=\\\"{u}\\\">",
    "</a>",
    "<a href='{u}'>{a}</a>",
    "<b>",
    "</b>",
    "<b>é</b>",
    "<BR />",
    "<b onclick=hit()>",
    "<a href=\\\"{a}\\\">",
    "<script>hit()</script>",
    "<img src=x onerror=hit()",
    "<",
    ">",
    "\\\"",
    "'",
    "`",
    "\\\\",
    "${hit()}",
    "\\\" onclick=\\\"hit()",
    "' onclick='hit()",
    "</script>",
    "</textarea>",
    "</p>",
    "<!--",
    "-->",
    "--",
    "&",
    "&quot;",
    "&#39;",
    "&lt;",
    "&colon;",
    "java",
    "script:hit()",
    "javascript:hit()",
    "/",
];

fn translation() -> impl Strategy<Value = String> {
    prop::collection::vec(select(PIECES), 1..6).prop_map(|pieces| pieces.concat())
}

/// A page, with its message's msgid.
fn page() -> impl Strategy<Value = (String, &'static str)> {
    let filled = |(place, (message, id)): (&str, (&str, &'static str))| {
        (format!("{}<hr id=end>", place.replace('%', message)), id)
    };
    prop_oneof![(select(IN_TEXT), Just(WITH_TAGS)), (select(ELSEWHERE), Just(WITHOUT))]
        .prop_map(filled)
}

/// The elements and attributes, what stands around the last element, and anything that could run.
fn markup(page: &str) -> BTreeSet<String> {
    fn add(node: &Handle, path: &str, found: &mut BTreeSet<String>) {
        for child in node.children.borrow().iter() {
            match &child.data {
                NodeData::Element { name, attrs, .. } => {
                    found.insert(name.local.to_string());
                    for attribute in attrs.borrow().iter() {
                        let (own, value) = (&*attribute.name.local, &*attribute.value);
                        found.insert(format!("{} {own}", name.local));
                        found.extend((own == "id").then(|| format!("the end is in {path}")));
                        let runs = (own == "href" && value.trim().starts_with("javascript:"))
                            || (own == "onclick" && value.contains("hit("));
                        found.extend(runs.then(|| format!("{own} runs")));
                    }
                    add(child, &format!("{path} {}", name.local), found);
                }
                NodeData::Text { contents } if path.ends_with(" script") => {
                    let code = contents.borrow();
                    found.extend(
                        (code.starts_with("f(") && code.contains("hit(")).then(|| "runs".into()),
                    );
                }
                _ => {}
            }
        }
    }
    let mut found = BTreeSet::new();
    for scripting in [true, false] {
        let mut options = ParseOpts::default();
        options.tree_builder.scripting_enabled = scripting;
        add(&parse_document(RcDom::default(), options).one(page).document, "", &mut found);
    }
    found
}

fn seeded<S: Strategy>(cases: u32, inputs: S, test: impl Fn(S::Value) -> TestCaseResult) -> bool {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(9),
        failure_persistence: None,
        ..Config::default()
    };
    TestRunner::new(config).run(&inputs, test).inspect_err(|error| println!("{error}")).is_ok()
}

fn render(engine: &Engine, locale: &str) -> String {
    let data = context! { a => "<a>", u => "/u", secret => "<s>", zero => 0 };
    engine.job("page.html").locale(locale).render(data).unwrap()
}

fn adds_nothing(translate: impl Fn(&Engine, &str) -> String) -> bool {
    seeded(1500, (page(), translation()), |((template, id), text)| {
        let engine =
            crate::engine(&template, format!("msgid \"{id}\"\nmsgstr \"{text}\"")).unwrap();
        let (source, translated) =
            (markup(&render(&engine, "")), markup(&translate(&engine, &text)));
        prop_assert_eq!(translated.difference(&source).collect::<Vec<_>>(), [""; 0]);
        prop_assert!(translated.contains("hr id"));
        Ok(())
    })
}

#[test]
fn no_translation_adds_markup_or_leaves_its_place() {
    let used = std::cell::Cell::new(0);
    assert!(adds_nothing(|engine, _| {
        let page = render(engine, "xx");
        used.set(used.get() + usize::from(page != render(engine, "")));
        page
    }));
    assert!(used.get() > 500, "only {} translations were used", used.get());
}

#[test]
fn the_check_fails_if_translations_are_trusted() {
    assert!(!adds_nothing(|engine, text| render(engine, "").replace("See", text)));
}

struct AllOf<'l>(&'l Locales);

impl Commands for AllOf<'_> {
    fn translations(&self) -> Option<Translations<'_>> {
        Some(Translations::Any(self.0.all()))
    }
}

/// The macros lower one program for all locales, and `Engine` one for each.
#[test]
fn one_program_for_all_locales_prints_what_each_would() {
    let texts = prop::collection::vec(translation(), 6);
    assert!(seeded(300, (page(), texts), |((page, id), texts)| {
        let template = format!("{page}@for (n in 0..4) {{\n  @tr(count: n){{one}}{{@a many}}\n}}");
        let catalogue = |texts: &[String], rule: &str| {
            format!(
                "msgid \"\"\nmsgstr \"Plural-Forms: nplurals=2; plural={rule};\\n\"\n\
                 msgid \"{id}\"\nmsgstr \"{}\"\n\
                 msgid \"one\"\nmsgid_plural \"{{a}} many\"\nmsgstr[0] \"{}\"\nmsgstr[1] \"{}\"",
                texts[0], texts[1], texts[2]
            )
        };
        let (first, last) = (catalogue(&texts[..3], "n > 1"), catalogue(&texts[3..], "n % 2"));
        let files =
            folder(&[("aa.po", first.as_bytes()), ("bb.po", b""), ("cc.po", last.as_bytes())]);
        let mut engine = Engine::new();
        engine.set_locales(files.path())?;
        engine.add_template("page.html", &template)?;

        let locales = Locales::read(files.path(), files.path())?;
        let loader = |name: &str| Ok(Source::new(name, &template));
        let options = Options { commands: &AllOf(&locales), ..Options::new(&loader) };
        let shared = Executable::new(lower("page.html", &options)?);
        let data = &owned_from_serialize(&context! { a => "<a>", u => "/u", zero => 0 })?;
        let run = Run { data, host: &(), limits: Limits::default(), cancel: None, escaper: None };
        for locale in ["", "aa", "bb", "cc"] {
            prop_assert_eq!(with_locale(locale, || shared.render(&run))?, render(&engine, locale));
        }
        Ok(())
    }));
}
