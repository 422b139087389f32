use at_core::builtins::{self, lists};
use at_core::value::{List, Origin, Val};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{as_json, call, check_table, rows, value};

const TABLE: &str = include_str!("builtins.txt");

fn parse(input: &str) -> (&str, Val<'static>) {
    let (name, args) = input.strip_suffix(')').unwrap().split_once('(').unwrap();
    (name, value(&format!("[{args}]")))
}

#[test]
fn each_row_of_the_table_holds() {
    let is_built = |row: &&str| {
        let builtin = row.split_once('(').and_then(|(name, _)| builtins::find(name));
        builtin.is_none_or(|builtin| builtin.missing_feature.is_none())
    };
    check_table(&TABLE.lines().filter(is_built).collect::<Vec<_>>().join("\n"), |input| {
        let (name, args) = parse(input);
        call(name, args.as_slice().unwrap())
    });
}

#[test]
fn every_builtin_is_found_and_has_a_row() {
    for name in builtins::names() {
        assert_eq!(builtins::find(name).unwrap().name, name);
        let varies = builtins::find(name).unwrap().varies;
        assert!(varies || rows(TABLE).any(|(input, _)| parse(input).0 == name), "{name}");
    }
    const { assert!(builtins::find("upper").is_some() && builtins::find("uppe").is_none()) };
}

#[test]
fn a_builtin_whose_feature_is_off_names_it() {
    let features = [("now", cfg!(feature = "date")), ("sha256", cfg!(feature = "sha256"))];
    for ((name, is_on), feature) in features.into_iter().zip(["date", "sha256"]) {
        let builtin = builtins::find(name).unwrap();
        let error = (builtin.run)(&vec![Val::None; builtin.params.len()]).err();
        let names_it =
            error.is_some_and(|error| error.message().contains(&format!("feature `{feature}`")));
        assert_eq!((names_it, builtin.missing_feature.is_some()), (!is_on, !is_on), "{name}");
    }
}

fn holds_template_text(value: &Val<'_>) -> bool {
    match value.item_count() {
        Some(_) => value.items().unwrap().any(|item| holds_template_text(&item)),
        None => value.pieces().any(
            |piece| matches!(piece.as_str(), Some((Origin::Template | Origin::Joined, text)) if !text.is_empty()),
        ),
    }
}

/// Also shows that no arguments make a builtin panic.
#[test]
fn only_builtins_that_say_so_give_template_text() {
    let trusted = |text| Val::Str(Origin::Template, text);
    let mut map = value("{}");
    map.map_mut().unwrap().insert(trusted("<k>"), trusted("<v>")).unwrap();
    let samples = [
        value(r#"{"id": 1}"#),
        trusted("<é>\n b"),
        trusted("2"),
        Val::from_pieces(vec![trusted(" <p>"), Val::Int(1), trusted("\n")]).unwrap(),
        List::collect([trusted("<i>"), trusted("<b>")]).unwrap().into(),
        List::collect([List::collect([trusted("<k>"), trusted("<v>")]).unwrap().into()])
            .unwrap()
            .into(),
        map,
        Val::None,
        Val::Int(1),
        Val::Int(i64::MIN),
        Val::from_u128(u128::MAX),
        Val::Float(f64::NAN),
        Val::Float(f64::MIN_POSITIVE),
        Val::Float32(f32::MAX),
        Val::Range(3, -1),
        Val::Command(0),
    ];
    for builtin in builtins::names().filter_map(builtins::find) {
        let (choices, arity) = (samples.len(), builtin.params.len() as u32);
        let gave_template_text = (0..choices.pow(arity)).fold(false, |seen, choice| {
            let args: Vec<_> =
                (0..arity).map(|at| samples[choice / choices.pow(at) % choices].clone()).collect();
            seen | (builtin.run)(&args).is_ok_and(|result| holds_template_text(&result))
        });
        assert_eq!(gave_template_text, builtin.keeps_origins, "{}", builtin.name);
    }
}

#[test]
fn trim_and_indent_keep_the_origin_of_each_piece() {
    use Origin::{Data, Template};
    let pieces =
        [(Data, " "), (Template, " <p>\n"), (Data, "<\n>"), (Template, "</p> "), (Data, "\n")];
    let rope =
        Val::from_pieces(pieces.map(|(origin, text)| Val::Str(origin, text)).into()).unwrap();
    let result = call("indent", &[call("trim", &[rope]).unwrap(), Val::Int(1)]).unwrap();
    let pieces: Vec<_> = result.pieces().collect();
    assert_eq!(
        pieces.iter().filter_map(Val::as_str).collect::<Vec<_>>(),
        [(Template, "<p>\n"), (Template, " "), (Data, "<\n >"), (Template, "</p>")]
    );
    assert_eq!(call("raw", &[value("1")]).unwrap().as_str(), Some((Origin::Raw, "1")));
}

#[test]
fn builtins_that_take_a_function_use_its_results() {
    let (items, keys) = (value(r#"{"a": 1, "b": 2, "c": 3}"#), value("[1, 0, 1]"));
    let keys = keys.as_slice().unwrap();
    assert_eq!(as_json(&lists::filter(&items, keys).unwrap()), r#"[["a",1],["c",3]]"#);
    assert_eq!(as_json(&lists::sort_by(&items, keys).unwrap()), r#"[["b",2],["a",1],["c",3]]"#);
    assert_eq!(
        as_json(&lists::group_by(&Val::Range(5, 8), keys).unwrap()),
        r#"{"1":[5,7],"0":[6]}"#
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

    #[test]
    fn sorting_is_stable_and_puts_nan_last(keys in prop::collection::vec(0_u8..6, 0..70)) {
        let float = |&key: &u8| Val::Float(if key == 5 { f64::NAN } else { key.into() });
        let sorted = lists::generic::sort_by(0..keys.len(), &keys.iter().map(float).collect::<Vec<_>>());
        let mut wanted: Vec<_> = (0..keys.len()).collect();
        wanted.sort_by_key(|&at| keys[at]);
        prop_assert_eq!(sorted.unwrap(), wanted);
    }

    #[test]
    fn json_escapes_as_serde_json_does(text in "[\\x00-\\x7f\\PC]{0,40}") {
        prop_assert_eq!(as_json(&Val::Str(Origin::Data, &text)), serde_json::to_string(&text).unwrap());
    }
}
