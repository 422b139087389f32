//! Objects with a text, items and methods, and what a host can ask of a `Value`.

use std::error::Error;

use at_template::{Engine, Escaping, Html, Limits, Object, Value, ValueKind, context};

use crate::assert_says;

type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;

/// The numbers below this.
struct Below(u64);

impl Object for Below {
    fn get(&self, key: &str) -> Outcome<Option<Value>> {
        Ok((key == "limit").then(|| self.0.into()))
    }

    fn text(&self) -> Option<String> {
        Some(format!("<{}", self.0))
    }

    fn items(&self) -> Option<Box<dyn Iterator<Item = Value> + '_>> {
        Some(Box::new((0..self.0).map(Value::from)))
    }

    fn methods(&self) -> &[&str] {
        &["plus", "max"]
    }

    fn call(&self, method: &str, args: &[Value]) -> Outcome<Value> {
        match (method, args) {
            ("plus", [more]) => Ok(Value::from_object(Below(self.0 + more.deserialize::<u64>()?))),
            _ => Ok("own".into()),
        }
    }
}

#[test]
fn an_object_has_a_text_items_and_methods() {
    let mut engine = Engine::new();
    engine.add_global("three", Value::from_object(Below(3)));
    engine.add_global("zero", Value::from_object(Below(0)));
    engine.add_global("endless", Value::from_object(Below(u64::MAX)));
    engine.set_limits(Limits::default().memory(1 << 20));
    let plain = r#"@three @upper(three ++ "a") @three.limit @for(n in three){@n} @three.len() @(three[-1]) @(2 in three) @json(three) @(three == [0, 1, 2]) @if(zero){yes} else {no} @three.max()"#;
    let render = |engine: &Engine, template| engine.render_str(template, Escaping::Html, ());
    assert_eq!(render(&engine, plain).unwrap(), "&lt;3 &lt;3A 3 012 3 2 true [0,1,2] true no 2");
    let patterns =
        "@let(o = three)@if(let (a, b) = o){@a@b} else if (let (a, b, c) = o){@c@b@a} @o.limit";
    assert_eq!(render(&engine, patterns).unwrap(), "210 3");
    assert_says(&render(&engine, "@endless.len()").unwrap_err(), &["memory limit"]);
    assert_says(&render(&engine, "@three.plus(1)").unwrap_err(), &["no command `plus`"]);

    engine.allow_methods(true);
    let calls = "@three.plus(1).plus(1).sum() @three.max() @max(three) @([1, 2].max())";
    assert_eq!(render(&engine, calls).unwrap(), "10 own 2 2");
    assert_says(&render(&engine, "@three.plus(-1)").unwrap_err(), &["cannot call `plus`"]);
    assert_says(&render(&engine, "@three.minus(1)").unwrap_err(), &["no command `minus`"]);
}

#[test]
fn a_value_says_what_it_is_and_holds() {
    let value = context! { list => [1.5, 2.0], text => "né", nothing => (), by_id => Value::from_iter([(7, true)]) };
    let kinds: Vec<_> = (&value)
        .into_iter()
        .map(|pair| pair.item(1).unwrap())
        .map(|value| (value.kind(), value.len()))
        .collect();
    use ValueKind::{List, Map, Text};
    assert_eq!(kinds, [(List, Some(2)), (Text, Some(2)), (ValueKind::None, None), (Map, Some(1))]);
    let list = value.item("list").unwrap();
    assert_eq!((list.item(-1), list.item(2), list.item("x")), (Some(2.0.into()), None, None));
    assert_eq!(value.get("by_id").unwrap().item(7), Some(true.into()));
    assert_eq!(list.into_iter().len(), 2);
}

#[test]
fn a_value_deserializes_from_any_format_and_whole_from_ours() {
    let json = r#"{"a":[1,-2,18446744073709551615,0.5,null],"b":{"c":"d"}}"#;
    assert_eq!(serde_json::from_str::<Value>(json).unwrap().to_string(), json);
    assert_eq!(
        toml::from_str::<Value>("day = 2024-02-29").unwrap().to_string(),
        r#"{"day":"2024-02-29"}"#
    );

    #[derive(serde::Deserialize)]
    struct Card {
        body: Value,
        each: Value,
    }
    let mut engine = Engine::new();
    engine.add_command("card", |card: &Card| vec![card.body.clone(), card.each.clone()]);
    engine.add_command("count", |items: Vec<Value>| items.len());
    engine.add_command("same", |value: Value| value);
    let template = "@let((body, each) = card({body: rule, each: |n| n + 1}))@body@each(1) @count(none)@count({a: 1})";
    let data = context! { rule => Html::trusted("<hr>") };
    assert_eq!(engine.render_str(template, Escaping::Html, data).unwrap(), "<hr>2 01");
    assert_says(&engine.eval("same()", ()).unwrap_err(), &["takes 1 argument"]);
}
