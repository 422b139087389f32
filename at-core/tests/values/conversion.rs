//! Rust data to values and back.

use std::collections::BTreeMap;
use std::sync::Arc;

use at_core::diagnostic::ErrorKind;
use at_core::value::{
    Arena, HTML_TOKEN, Origin, Val, from_serialize, owned_from_serialize, serialize_static,
    to_deserialize,
};
use serde::{Deserialize, Serialize, Serializer};

use crate::{as_json, value};

#[derive(Serialize, Deserialize, Debug, PartialEq)]
enum Status {
    Paid,
    Part(u8),
    Split(i8, char),
    Late { days: Option<u64> },
}

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Id(u128);

#[derive(Serialize, Deserialize, Debug, PartialEq)]
struct Order {
    id: Id,
    debt: i128,
    weight: f32,
    states: Vec<Status>,
    by_number: BTreeMap<u8, (bool, ())>,
}

/// The value's JSON, which must be the same from the arena as on its own.
fn converted(data: &impl Serialize) -> String {
    let borrowed = as_json(&from_serialize(data, &Arena::new()).unwrap());
    assert_eq!(borrowed, as_json(&owned_from_serialize(data).unwrap()));
    borrowed
}

#[test]
fn data_has_the_shape_that_serde_json_gives_it_and_comes_back() {
    for entries in [3, 40] {
        let order = Order {
            id: Id(u128::MAX),
            debt: i128::MIN,
            weight: 0.1,
            states: vec![
                Status::Paid,
                Status::Part(1),
                Status::Split(-1, 'é'),
                Status::Late { days: Some(u64::MAX) },
            ],
            by_number: (0..entries).map(|key| (key, (true, ()))).collect(),
        };
        let (wanted, arena) = (serde_json::to_string(&order).unwrap(), Arena::new());
        assert_eq!(converted(&order), wanted);
        let value = from_serialize(&order, &arena).unwrap();
        assert_eq!(serde_json::to_string(&value).unwrap(), wanted);
        assert_eq!(to_deserialize::<Order>(&value).unwrap(), order);
    }
}

#[test]
fn a_repeated_key_keeps_its_place_and_takes_the_later_value() {
    struct Repeats;
    impl Serialize for Repeats {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_map([("a", 1), ("b", 2), ("a", 3)])
        }
    }
    assert_eq!(converted(&Repeats), r#"{"a":3,"b":2}"#);
}

#[test]
fn a_collection_need_not_know_its_length() {
    struct Odd;
    impl Serialize for Odd {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq((0..20).filter(|number| number % 2 == 1))
        }
    }
    assert_eq!(converted(&Odd), "[1,3,5,7,9,11,13,15,17,19]");
}

#[test]
fn marked_types_are_understood() {
    #[derive(Serialize)]
    #[serde(rename = "$serde_json::private::Number")]
    struct Number {
        digits: String,
    }
    assert_eq!(converted(&Number { digits: "1".repeat(30) }), "1".repeat(30));
    assert!(
        owned_from_serialize(&Number { digits: "1".repeat(50) })
            .unwrap_err()
            .message()
            .contains("too large")
    );

    #[derive(Serialize)]
    #[serde(rename = "$at::Html")]
    struct Html(&'static str);
    assert_eq!(HTML_TOKEN, "$at::Html");
    assert_eq!(
        from_serialize(&Html("<b>"), &Arena::new()).unwrap().as_str(),
        Some((Origin::Html, "<b>"))
    );
}

#[test]
fn a_value_passes_through_whole_and_is_not_leaked_by_the_arena() {
    #[derive(Serialize)]
    struct Holder(#[serde(serialize_with = "serialize_static")] Val<'static>);
    let Val::List(list) = value("[1, 2]") else { panic!() };
    let (data, arena) = ([[Holder(Val::List(Arc::clone(&list)))]], Arena::new());
    assert_eq!(serde_json::to_string(&data).unwrap(), "[[[1,2]]]");
    let outer = from_serialize(&data, &arena).unwrap();
    assert!(
        matches!(outer.item(0).unwrap().item(0), Some(Val::List(same)) if Arc::ptr_eq(&same, &list))
    );
    drop((outer, data));
    assert_eq!(Arc::strong_count(&list), 1);
}

#[test]
fn endless_data_is_refused() {
    struct Lists;
    impl Serialize for Lists {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            [Lists].serialize(serializer)
        }
    }
    struct Options;
    impl Serialize for Options {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.serialize_some(&Options)
        }
    }
    assert_eq!(from_serialize(&Lists, &Arena::new()).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(owned_from_serialize(&Options).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn arguments_are_checked() {
    fn refusal<T: serde::de::DeserializeOwned + std::fmt::Debug>(source: &str) -> String {
        to_deserialize::<T>(&value(source)).unwrap_err().to_string()
    }
    let read: (u8, i32, bool, String) = to_deserialize(&value(r#"["7", 2.0, "true", 5]"#)).unwrap();
    assert_eq!(read, (7, 2, true, "5".to_owned()));
    assert!(refusal::<u8>("300").contains("expected u8, but got integer `300`"));
    assert!(refusal::<i64>("1.5").contains("expected i64"));
    assert!(refusal::<(u8, u8)>("[1, 2, 3]").contains("expected 2 items, but got 3"));
    assert!(refusal::<Status>(r#""Piad""#).contains("did you mean `Paid`?"));
    assert!(refusal::<Status>(r#"{"Late": {"days": []}}"#).contains(r#"the value of "days""#));
}
