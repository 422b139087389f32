use std::collections::BTreeMap;

use at_template::{Html, Value, context, render, render_html};

use crate::{assert_says, engine_with};

#[test]
fn context_takes_names_and_expressions_in_three_spellings() {
    let (r#type, items) = ("t", vec![1, 2]);
    let arrows = context! { r#type, items, count => items.len() };
    assert_eq!(arrows, context! { r#type, items, count: items.len() });
    assert_eq!(arrows, context! { r#type, items, count = items.len(), });
    assert_eq!(render("@type @items.join(\"\") @count", &arrows).unwrap(), "t 12 2");
    assert_eq!(render("ok", context! {}).unwrap(), "ok");
}

#[test]
fn a_value_is_converted_once_and_rendered_often() {
    let large: BTreeMap<_, _> = (0..100).map(|n| (format!("k{n}"), vec![n])).collect();
    let value = Value::from_serialize(&large).unwrap();
    let engine = engine_with("t", "@k7.first() @k99.len()");
    assert_eq!(engine.render_value("t", &value).unwrap(), "7 1");
    assert_eq!(engine.render("t", &large).unwrap(), "7 1");
    assert_eq!(value.deserialize::<BTreeMap<String, Vec<i32>>>().unwrap(), large);
}

#[test]
fn values_are_built_and_read() {
    let map: Value = [
        ("a", Value::from(vec![1, 2])),
        ("b", Some(1.5).into()),
        ("c", Html::trusted("<b>").into()),
    ]
    .into_iter()
    .collect();
    assert_eq!(map.to_string(), r#"{"a":[1,2],"b":1.5,"c":"<b>"}"#);
    assert_eq!(map.get("a").unwrap().items().filter_map(|item| item.as_i64()).sum::<i64>(), 3);
    assert_eq!([true.into(), 1.into()].map(|value: Value| value.as_bool()), [Some(true), None]);
    assert_eq!((map.get("b").unwrap().as_f64(), map.get("z")), (Some(1.5), None));
    assert_eq!(
        render_html("@c @d.c", context! { c => map.get("c"), d => map }).unwrap(),
        "<b> <b>"
    );
}

#[test]
fn a_value_that_nests_too_deeply_fails_where_it_is_used() {
    let deep = (0..100_000).fold(Value::NONE, |inner, _| vec![inner].into());
    assert_says(&render("", context! { deep }).unwrap_err(), &["depth limit"]);
}

#[test]
fn a_context_outlives_its_data_and_nests_within_the_limit() {
    let mut stack = vec![1, 2];
    let inner = context! { all => stack, last => stack.pop(), all => String::from("later") };
    let outer = context! { inner, list => [&inner] };
    drop((inner, stack));
    let text = std::thread::spawn(move || {
        assert_eq!(outer.get("inner").and_then(|inner| inner.get("last")), Some(2.into()));
        render("@json(inner) @(list[0].all)", outer)
    });
    assert_eq!(text.join().unwrap().unwrap(), r#"{"all":"later","last":2} later"#);

    let nested = |levels| (0..levels).fold(Value::NONE, |inner, _| context! { inner });
    assert!(render("", nested(250)).is_ok());
    assert_says(&render("", nested(5000)).unwrap_err(), &["depth limit"]);
}
