use std::process::Command;

use fastrand::Rng;
use saphyr::{LoadableYamlNode, Scalar, Yaml};
use serde_json::{Value, json};

use crate::{output_of, render, seeded, text_of};

#[rustfmt::skip]
const FRAGMENTS: &[&str] = &[
    "", " ", "\t", "\n", "\r", "-", "?", ":", ",", "[", "]", "{", "}", "#", "&", "*", "!", "|", ">", "'", "\"", "%",
    "@", "`", "\\", "~", "=", "<<", "---", "...", ".", "_", "+", "0", "1", "7", "09", "59", "e", "E", "0x", "0o", "0b",
    "f", "no", "Yes", "ON", "y", "null", "True", ".inf", ".NaN", "inf", "2026-01-02", "T", "10:00:00", "Z", "é", "日",
    "😀", "\u{85}", "\u{a0}", "\u{2028}", "\u{feff}", "\u{ffff}", "\u{7f}", "\u{1b}", "a",
];

fn value(rng: &mut Rng, depth: usize) -> Value {
    let size = rng.usize(..4);
    match rng.usize(..if depth == 0 { 8 } else { 14 }) {
        0 => [json!(null), json!(true), json!(rng.i64(..))][size % 3].clone(),
        1 => json!([1.0, -2.5e-7, 1e21, 0.1][size]),
        2..8 => json!(text_of(rng, FRAGMENTS, 4)),
        8..11 => (0..size).map(|_| value(rng, depth - 1)).collect(),
        _ => (0..size).map(|_| (text_of(rng, FRAGMENTS, 3), value(rng, depth - 1))).collect(),
    }
}

/// A document that has values at several indentations, and what it should be read as.
fn document() -> (String, Value) {
    let mut rng = seeded();
    let mut values: Vec<_> = (0..2000).map(|_| value(&mut rng, 3)).collect();
    values.push(json!({"k".repeat(1100): [1], "l".repeat(1100): {"a": 1}}));
    let template = "\
@define entry(v) {
  under:
    @yaml(v)
  in:
    - - @yaml(v)
}
@for (v in values) {
  - @yaml(v)
  -
       @entry(v)
}
";
    let expected = values.iter().flat_map(|v| [v.clone(), json!({"under": v, "in": [[v]]})]);
    (render("t", template, json!({"values": values})), expected.collect())
}

fn assert_same_items(read: &Value, expected: &Value) {
    let [read, expected] = [read, expected].map(|list| list.as_array().unwrap());
    read.iter().zip(expected).for_each(|(read, expected)| assert_eq!(read, expected));
    assert_eq!(read.len(), expected.len());
}

fn as_json(node: &Yaml<'_>) -> Value {
    match node {
        Yaml::Value(Scalar::Null) => Value::Null,
        Yaml::Value(Scalar::Boolean(truth)) => json!(truth),
        Yaml::Value(Scalar::Integer(number)) => json!(number),
        Yaml::Value(Scalar::FloatingPoint(number)) => json!(number.0),
        Yaml::Value(Scalar::String(text)) => json!(text),
        Yaml::Sequence(items) => items.iter().map(as_json).collect(),
        Yaml::Mapping(map) => {
            map.iter().map(|(key, value)| (key.as_str().unwrap(), as_json(value))).collect()
        }
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_reader_of_version_1_2_reads_the_value_back() {
    let (text, expected) = document();
    assert_same_items(&as_json(&Yaml::load_from_str(&text).unwrap()[0]), &expected);
}

#[test]
#[ignore = "needs PyYAML"]
fn a_reader_of_version_1_1_reads_the_value_back() {
    let (text, expected) = document();
    let script = "import json, sys, yaml; json.dump(yaml.safe_load(sys.stdin), sys.stdout)";
    let read = output_of(Command::new("python3").args(["-c", script]), &text);
    assert_same_items(&serde_json::from_str(&read).unwrap(), &expected);
}
