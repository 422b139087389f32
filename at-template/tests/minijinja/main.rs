//! At and minijinja using each other's templates.
#![cfg(feature = "minijinja")]

use at_template::minijinja::Bridge;
use at_template::{Engine, Error, ErrorKind, Html, Object, Value, context};
use minijinja::Environment;

/// Names that end in `.at` are At's.
fn bridge(templates: &[(&'static str, &'static str)]) -> Bridge {
    let (mut engine, mut environment) = (Engine::new(), Environment::new());
    for &(name, text) in templates {
        match name.ends_with(".at") {
            true => engine.add_template(name, text).unwrap(),
            false => environment.add_template(name, text).unwrap(),
        }
    }
    environment.add_global("site", "S");
    environment.add_filter("money", |cents: i64, sign: &str| {
        format!("{sign}{}.{:02}", cents / 100, cents % 100)
    });
    environment.add_filter("jinja_join", minijinja::filters::join);
    Bridge::new(engine, environment, &["money", "escape", "jinja_join", "absent"])
}

/// Renders the first template.
fn render(templates: &[(&'static str, &'static str)]) -> Result<String, Error> {
    let data = context! { text => "<&>", html => Html::trusted("<hr>"), title => "T" };
    bridge(templates).engine().render(templates[0].0, data)
}

#[test]
fn data_is_escaped_exactly_once() {
    const ESCAPED: &str = "&lt;&amp;&gt;";
    let pairs = [
        (
            ("a.html.at", r#"@include("b.html")"#),
            ("b.html", "<b>{{ text }}{{ html }}"),
            format!("<b>{ESCAPED}<hr>"),
        ),
        (
            ("a.html.at", r#"@include("b.txt")"#),
            ("b.txt", "<b>{{ text }}"),
            format!("&lt;b&gt;{ESCAPED}"),
        ),
        (("a.txt.at", r#"@include("b.txt")"#), ("b.txt", "{{ text }}"), "<&>".to_owned()),
        (
            ("a.html", "{{ at('b.html.at') }}"),
            ("b.html.at", "<b>@text@html\n"),
            format!("<b>{ESCAPED}<hr>"),
        ),
        (
            ("a.html", "{{ at('b.txt.at') }}"),
            ("b.txt.at", "<b>@text"),
            format!("&lt;b&gt;{ESCAPED}"),
        ),
        (
            ("a.html", "{{ at('b.html.at', x=['<i>'|safe, text]) }}"),
            ("b.html.at", "@(x.0)@(x.1)"),
            format!("<i>{ESCAPED}"),
        ),
    ];
    for (outer, inner, wanted) in pairs {
        assert_eq!(render(&[outer, inner]).unwrap(), wanted, "{outer:?}");
    }
}

#[test]
fn filters_are_commands() {
    let page = r#"@money(1250, "<") @text.escape() @jinja_join([html, text], "|")"#;
    assert_eq!(
        render(&[("a.html.at", page)]).unwrap(),
        "&lt;12.50 &lt;&amp;&gt; <hr>|&lt;&amp;&gt;"
    );
}

#[test]
fn each_side_sees_the_names_in_scope() {
    let templates = [
        ("a.at", r#"@for (n in 1..3) {@include("b")}@jinja("b", {n: 9})"#),
        (
            "b",
            "{% include 'c' %}{{ n }}{{ site }}{{ end|default('') }}{{ first|default('?') }}{% for m in range(1) %}{{ at('d.at') }}{% endfor %} ",
        ),
        ("c", "{{ title }}"),
        ("d.at", "(@n@m@title)"),
    ];
    assert_eq!(render(&templates).unwrap(), "T1S?(10T) T2S?(20T) T9S?(90T) ");
}

#[test]
fn values_keep_their_kind_and_order() {
    let templates = [
        (
            "a.at",
            r#"@jinja("b", {v: {z: 340282366920938463463374607431768211455, a: [none, 0.5, true], 3: -1}})"#,
        ),
        (
            "b",
            "{{ v|list|join }} {{ v[3] }} {{ v.a[-2] }} {{ at('c.at', x=[v.z, v.a|list, v, {'k': nothing}]) }}",
        ),
        ("c.at", "@json(x)"),
    ];
    let (wide, list) = (u128::MAX, "[null,0.5,true]");
    let wanted =
        format!(r#"za3 -1 0.5 [{wide},{list},{{"z":{wide},"a":{list},"3":-1}},{{"k":null}}]"#);
    assert_eq!(render(&templates).unwrap(), wanted);
}

#[test]
fn objects_stay_lazy() {
    struct Echo;
    impl Object for Echo {
        fn get(
            &self,
            key: &str,
        ) -> Result<Option<Value>, Box<dyn std::error::Error + Send + Sync>> {
            if key == "bad" { Err("no such luck".into()) } else { Ok(Some(key.into())) }
        }
    }
    let bridge = bridge(&[("a", "{{ echo.hello }}"), ("b", "{{ echo.bad }}")]);
    let data = context! { echo => Value::from_object(Echo) };
    assert_eq!(bridge.engine().render("a", &data).unwrap(), "hello");
    assert!(bridge.engine().render("b", &data).unwrap_err().to_string().contains("no such luck"));
}

#[test]
fn minijinja_can_start() {
    let bridge = bridge(&[("a.at", "@(n + 1)")]);
    assert_eq!(
        bridge
            .environment()
            .render_str("{{ at('a.at') }}", minijinja::context! { n => 1 })
            .unwrap(),
        "2"
    );
    let error = bridge.environment().render_str("{{ at('a.at') }}", ()).unwrap_err();
    assert!(error.to_string().contains("a.at:1:3"), "{error}");
}

#[test]
fn errors_name_their_place_on_either_side() {
    let refusal = |templates: &[_]| render(templates).unwrap_err().to_short_string();
    for (error, parts) in [
        (refusal(&[("a.at", r#"@jinja("b")"#), ("b", "\n{{ 1 + [] }}")]), ["a.at:1:2", "b:2"]),
        (
            refusal(&[("a", "{{ at('b.at') }}"), ("b.at", "\n@titel")]),
            ["b.at:2:2", "did you mean `title`"],
        ),
        (refusal(&[("a.at", r#"@include("b")"#)]), ["a.at:1:", "no template `b`"]),
        (refusal(&[("a.at", r#"@jinja("b", 1)"#), ("b", "")]), ["a.at:1:2", "must be a map"]),
        (refusal(&[("a.at", "@absent(1)")]), ["a.at:1:2", "unknown filter"]),
    ] {
        assert!(parts.iter().all(|part| error.contains(part)), "{error}");
    }
}

#[test]
fn a_cycle_through_both_is_refused() {
    let error = render(&[("a.at", r#"@include("b")"#), ("b", "{{ at('a.at') }}")]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
}

#[test]
fn a_side_that_outlives_the_bridge_says_so() {
    let engine = bridge(&[("a", "")]).engine().clone();
    assert!(engine.render("a", ()).unwrap_err().to_string().contains("bridge was dropped"));
}

#[test]
fn an_object_keeps_its_items_and_text() {
    struct Page(Option<u8>);
    impl Object for Page {
        fn get(
            &self,
            key: &str,
        ) -> Result<Option<Value>, Box<dyn std::error::Error + Send + Sync>> {
            Ok((key == "number").then(|| 7.into()))
        }

        fn text(&self) -> Option<String> {
            Some("<page>".into())
        }

        fn items(&self) -> Option<Box<dyn Iterator<Item = Value> + '_>> {
            Some(Box::new((0..self.0?).map(Value::from)))
        }
    }
    let jinja = "{{ p }} {{ p.number }} {% if p %}[{% for n in p %}{{ n }}{% endfor %}]{% endif %}";
    let bridge = bridge(&[("a.html", jinja)]);
    for (count, items) in [(Some(2), "[01]"), (Some(0), ""), (None, "[]")] {
        let page =
            bridge.engine().render("a.html", context! { p => Value::from_object(Page(count)) });
        assert_eq!(page.unwrap(), format!("&lt;page&gt; 7 {items}"));
    }
}

#[test]
#[cfg(feature = "async")]
fn a_stream_is_no_empty_map() {
    use std::pin::Pin;
    use std::task::{Context, Poll};

    struct Rows;
    impl futures_core::Stream for Rows {
        type Item = u8;

        fn poll_next(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Option<u8>> {
            Poll::Ready(Some(1))
        }
    }
    let bridge = bridge(&[("a.html", "{% for row in rows %}{{ row }}{% endfor %}")]);
    let page = bridge.engine().render("a.html", context! { rows => Value::from_stream(Rows) });
    let error = page.unwrap_err().to_string();
    assert!(error.contains("a stream can only be looped over"), "{error}");
}
