use at_core::diagnostic::ErrorKind;
use at_core::value::BinaryOp::{self, *};
use at_core::value::{Origin, UnaryOp, Val, ops};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{as_json, check_table, value};

#[rustfmt::skip]
const OPERATORS: [BinaryOp; 18] = [
    Fallback, Or, And, Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual, In, Range,
    RangeInclusive, Add, Subtract, Concat, Multiply, Divide, Remainder,
];

#[test]
fn each_row_of_the_table_holds() {
    check_table(include_str!("operators.txt"), |input| {
        let [left, symbol, right] = input.split(' ').collect::<Vec<_>>()[..] else {
            panic!("{input}")
        };
        let (left, right, lenient) = (value(left), value(right), symbol.starts_with('?'));
        match symbol {
            "[]" | "?[]" => ops::index(&left, &right, lenient),
            "." | "?." => ops::field(&left, &right.to_text()?, lenient),
            _ => ops::binary(
                *OPERATORS.iter().find(|op| op.symbol() == symbol).unwrap(),
                &left,
                &right,
            ),
        }
    });
}

#[test]
fn ranges_slice_from_either_end() {
    let slice = |of: &Val<'static>, start, end| {
        as_json(&ops::index(of, &Val::Range(start, end), false).unwrap())
    };
    for list in [value("[0, 1, 2, 3]"), Val::Range(0, 4)] {
        let slices = [(1, 3), (1, -1), (-2, 0), (2, 99), (3, 1), (0, 0)]
            .map(|(start, end)| slice(&list, start, end));
        assert_eq!(slices, ["[1,2]", "[1,2]", "[2,3]", "[2,3]", "[]", "[]"]);
    }
    assert_eq!(slice(&value(r#""«é»""#), 1, -1), r#""é""#);
    assert_eq!(ops::position(3, &Val::Int(-1)).unwrap(), 2);
    assert_eq!(ops::position(3, &Val::Int(3)).unwrap_err().kind(), ErrorKind::Undefined);
}

#[test]
fn floats_keep_their_width_and_nan_has_no_order() {
    let product = ops::binary(Multiply, &Val::Float32(0.1), &Val::Int(2)).unwrap();
    assert_eq!(ops::unary(UnaryOp::Negate, &product).unwrap().to_text().unwrap(), "-0.2");
    for op in [Equal, Less, LessOrEqual, Greater, GreaterOrEqual] {
        assert!(!ops::binary(op, &Val::Float(f64::NAN), &Val::Int(1)).unwrap().is_true());
    }
}

#[test]
fn joining_keeps_origins_and_leaves_other_holders_alone() {
    let shared = value(r#""data""#);
    let flat = ops::concat(shared.clone(), &Val::Int(1)).unwrap();
    assert_eq!(
        (flat.as_str(), shared.as_str()),
        (Some((Origin::Data, "data1")), Some((Origin::Data, "data")))
    );
    let mixed = ops::concat(flat, &Val::Str(Origin::Template, "<br>")).unwrap();
    let origins: Vec<_> = mixed.pieces().map(|piece| piece.as_str().unwrap().0).collect();
    assert_eq!(origins, [Origin::Data, Origin::Template]);
}

#[test]
fn patterns_match_without_errors() {
    assert!(!ops::matches_constant(&value(r#""1""#), &Val::Int(1)));
    assert!(ops::matches_constant(&Val::Float(1.0), &Val::Int(1)));
    let payload = |source| ops::variant(&value(source), "Late").map(|payload| as_json(&payload));
    assert_eq!(payload(r#""Late""#).unwrap(), "null");
    assert_eq!(payload(r#"{"Late": [3]}"#).unwrap(), "[3]");
    assert_eq!([payload(r#""Paid""#), payload(r#"{"Late": 3, "x": 1}"#)], [None, None]);
    assert!(
        ops::no_match(&Val::Range(0, i64::MAX)).message().starts_with("no case matches [0,1,2,")
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 2000, ..ProptestConfig::default() })]

    #[test]
    fn integers_behave_as_checked_i128(left: i128, right: i128, shifts in (0..128_u32, 0..128_u32)) {
        let (left, right) = (left >> shifts.0, right >> shifts.1);
        let results = [
            (Add, left.checked_add(right)),
            (Subtract, left.checked_sub(right)),
            (Multiply, left.checked_mul(right)),
            (Divide, left.checked_div(right)),
            (Remainder, left.checked_rem(right)),
        ];
        let values = (Val::from_i128(left), Val::from_i128(right));
        for (op, wanted) in results {
            let got = ops::binary(op, &values.0, &values.1).ok();
            prop_assert_eq!(got.as_ref().map(as_json), wanted.map(|number| number.to_string()));
        }
        prop_assert_eq!(ops::compare(&values.0, &values.1).unwrap(), left.cmp(&right));
    }
}
