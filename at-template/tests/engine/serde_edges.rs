//! Data that serde shows in unusual ways.

use std::collections::BTreeMap;

use at_template::{Budget, Engine, Limits, Value, context, render, render_html};
use serde::ser::{Error as _, SerializeSeq};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use crate::assert_says;

fn within_two_megabytes(data: &impl Serialize) -> Value {
    Budget::within(Limits::default().memory(2 << 20), |_| Value::from_serialize(data)).unwrap()
}

#[test]
fn bytes_take_a_byte_each_and_are_a_list() {
    struct Blob<'a>(&'a [u8]);
    impl Serialize for Blob<'_> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_bytes(self.0)
        }
    }
    let bytes: Vec<u8> = (0..=255).cycle().take(1 << 20).collect();
    within_two_megabytes(&bytes);
    within_two_megabytes(&Blob(&bytes));

    let mut engine = Engine::new();
    engine.add_command("size", |bytes: Vec<u8>| bytes.len());
    let (short, numbers) = (&bytes[..300], (0..300).map(|n| n % 256).collect::<Vec<u32>>());
    for expression in [
        "[b.len(), b[1], b[-1], b.0, b[2..4], b.sum(), b.max(), b.last(), size(b)]",
        "[255 in b, 256 in b, b == b, b == 1, b < b ++ [0], !b, kind(b)]",
        "[b, b.reverse(), b.unique(), b.map(|n| n + 1), b.join(), b.chunks(7), json(b)]",
    ] {
        let expected = engine.eval(expression, context! { b => numbers }).unwrap();
        assert_eq!(engine.eval(expression, context! { b => short }).unwrap(), expected);
        assert_eq!(engine.eval(expression, context! { b => Blob(short) }).unwrap(), expected);
    }
    let value = Value::from_serialize(short).unwrap();
    assert_eq!(serde_json::to_value(value).unwrap(), serde_json::json!(numbers));
}

#[test]
fn a_length_is_only_a_hint() {
    struct Claims(usize, usize);
    impl Serialize for Claims {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut list = serializer.serialize_seq(Some(self.0))?;
            (0..self.1).try_for_each(|number| list.serialize_element(&number))?;
            list.end()
        }
    }
    for (claimed, real) in [(usize::MAX, 3), (usize::MAX, 300), (0, 300), (5000, 5000), (300, 301)]
    {
        let xs = Claims(claimed, real);
        assert_eq!(within_two_megabytes(&xs).items().count(), real);
        let sum = (0..real).sum::<usize>().to_string();
        assert_eq!(render("@xs.sum()", context! { xs }).unwrap(), sum);
    }
}

#[test]
fn structs_and_variants_can_be_keys() {
    #[derive(Serialize, PartialEq, Eq, PartialOrd, Ord)]
    enum Slot {
        Free,
        Row(u8),
        Seat { row: u8, side: char },
    }
    let seat = Slot::Seat { row: 2, side: 'L' };
    let taken = BTreeMap::from([(Slot::Free, 1), (Slot::Row(4), 2), (seat, 3)]);
    let template =
        "@for((slot, n) in taken){@json(slot)=@n,@(taken[slot]) }@(taken[{Row: 5}] ?? 0)";
    assert_eq!(
        render(template, context! { taken }).unwrap(),
        r#""Free"=1,1 {"Row":4}=2,2 {"Seat":{"row":2,"side":"L"}}=3,3 0"#
    );
}

#[test]
fn data_that_cannot_be_converted_names_its_field() {
    struct Locked;
    impl Serialize for Locked {
        fn serialize<S: Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
            Err(S::Error::custom("locked"))
        }
    }
    #[derive(Serialize)]
    struct Shop {
        safes: BTreeMap<&'static str, Vec<Locked>>,
    }
    let shop = Shop { safes: [("back", vec![Locked])].into() };
    assert_says(&render("", &shop).unwrap_err(), &["locked", "`safes.back`"]);
    assert_says(&render("", context! { shop }).unwrap_err(), &["locked", "`shop.safes.back`"]);
}

#[test]
fn a_toml_date_reaches_a_command_that_takes_one() {
    let data: toml::Table = "day = 2024-02-29\nat = 2024-02-29T07:30:00Z".parse().unwrap();
    let mut engine = Engine::new();
    engine.add_command("year", |day: &toml::value::Date| day.year);
    engine.add_command("hour", |at: &toml::value::Datetime| at.time.map(|time| time.hour));
    assert_eq!(
        engine.eval("[year(day), hour(at), day]", &data).unwrap().to_string(),
        r#"[2024,7,"2024-02-29"]"#
    );
    assert_says(&engine.eval("year(\"soon\")", ()).unwrap_err(), &["argument 1 of `year`"]);
}

#[test]
fn a_raw_value_is_the_json_that_it_holds() {
    let raw = |json: &str| RawValue::from_string(json.to_owned()).unwrap();
    let data =
        context! { map => raw(r#"{"xs": [1, 2]}"#), text => raw(r#""a<b""#), null => raw("null") };
    let template = "@json([map, text]) @map.xs.sum() @map.len() @map.keys().join() @(map.y ?? 0) \
                    @(map == {xs: [1, 2]}) @text @(null ?? 5) @for((key, _) in map){@key} @raw(map)";
    assert_eq!(
        render(template, &data).unwrap(),
        r#"[{"xs":[1,2]},"a<b"] 3 1 xs 0 true a<b 5 xs {"xs": [1, 2]}"#
    );
    assert_eq!(
        render_html("<script>f(@map)</script>", &data).unwrap(),
        r#"<script>f({"xs":[1,2]})</script>"#
    );

    let mut engine = Engine::new();
    engine.add_command("source", |json: Box<RawValue>| json.get().to_owned());
    assert_eq!(engine.eval("source(map)", &data).unwrap(), r#"{"xs":[1,2]}"#.into());
}
