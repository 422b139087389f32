//! Work and memory are refused before they are taken.

use std::sync::Arc;

use at_core::diagnostic::ErrorKind;
use at_core::limits::{Limits, budget};
use at_core::value::{List, Object, Origin, Outcome, Val, ops, to_deserialize};

use crate::call;

const HUGE: Val = Val::Int(1 << 60);
const ENDLESS: Val = Val::Range(0, i64::MAX);

fn text(text: &str) -> Val<'_> {
    Val::Str(Origin::Data, text)
}

/// 2^100 items, in 100 small lists.
fn doubled() -> Val<'static> {
    (0..100).fold(Val::Int(1), |half, _| List::collect([half.clone(), half]).unwrap().into())
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(limit: &str, outcome: Outcome<T>) {
    let error = outcome.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    assert!(error.message().contains(limit), "{error}");
}

#[test]
fn large_results_meet_the_memory_limit() {
    let (line, lines) = ("x".repeat(10_000), "x\n".repeat(50_000));
    let calls: &[(&str, &[Val])] = &[
        ("repeat", &[text("ab"), HUGE]),
        ("pad_start", &[text("a"), HUGE]),
        ("pad_end", &[text("a"), HUGE]),
        ("indent", &[text("a\nb"), HUGE]),
        ("fixed", &[Val::Float(0.5), HUGE]),
        ("json", &[Val::Range(0, 1), HUGE]),
        ("json", &[doubled()]),
        ("yaml", &[doubled()]),
        ("flatten", &[doubled(), Val::None]),
        ("fixed", &[text("0.5"), HUGE]),
        ("printf", &[text("%99999999999999999999d"), Val::Range(0, 1)]),
        ("printf", &[text("%.99999999999f"), Val::Range(0, 1)]),
        ("aligned", &[text(&lines)]),
        ("replace", &[text(&line), text("x"), text(&line)]),
        ("split", &[text(&lines)]),
        ("lines", &[text(&lines)]),
        ("join", &[ENDLESS, text(&line)]),
        ("shell_quote", &[ENDLESS]),
        ("zip", &[ENDLESS, ENDLESS]),
        ("chunks", &[ENDLESS, Val::Int(2)]),
        ("enumerate", &[ENDLESS]),
        ("reverse", &[ENDLESS]),
        ("sort", &[ENDLESS]),
        ("unique", &[ENDLESS]),
    ];
    for (name, args) in calls {
        let _budget = budget::enter(Limits::default().memory(1 << 20));
        assert_refused("memory", call(name, args));
        assert_eq!(budget::memory_left(), 1 << 20, "{name} kept memory");
    }
    let _budget = budget::enter(Limits::default().memory(1 << 20));
    assert_refused("memory", ops::concat(Val::Range(0, 1), &ENDLESS));
    assert_refused("memory", to_deserialize::<Vec<i64>>(&ENDLESS));
    assert_refused("memory", to_deserialize::<serde_json::Value>(&doubled()));
}

#[test]
fn long_work_meets_the_step_limit() {
    let long = "éa ".repeat(100_000);
    let fresh = || budget::enter(Limits::default().steps(10_000));
    let on_text = "upper lower capitalize title split lines slugify snake_case reverse len json urlencode shell_quote csv_field yaml aligned base64 from_base64 from_json strip_tags escape_html";
    let calls = on_text.split(' ').map(|name| (name, text(&long))).chain([
        ("sum", ENDLESS),
        ("max", ENDLESS),
        ("sort", Val::Range(0, 1000)),
        ("unique", doubled()),
        ("sort", doubled()),
    ]);
    for (name, argument) in calls {
        let _budget = fresh();
        assert_refused("step", call(name, &[argument]));
    }
    let (left, right) = (doubled(), doubled());
    let _budget = fresh();
    assert_refused("step", ops::equal(&left, &right));
    let _budget = fresh();
    assert!(serde_json::to_string(&left).unwrap_err().to_string().contains("step limit"));
}

#[test]
#[cfg(all(feature = "regex", feature = "markdown"))]
fn libraries_are_held_to_the_limits() {
    let capitals = "A".repeat(200_000);
    let _budget = budget::enter(Limits::default().steps(20_000_000).memory(1 << 23));
    assert_refused("memory", call("markdown", &[text(&capitals)]));
    assert_refused("memory", call("regex_replace", &[text(&capitals), text("A"), text(&capitals)]));
    // Every search reads to the end, though it matches one letter.
    assert_refused("step", call("regex_all", &[text(&capitals), text(".*[^A-Z]|[A-Z]")]));
}

#[test]
fn a_huge_range_is_never_walked_for_one_item() {
    let _budget = budget::enter(Limits::default().steps(100));
    let rest = call("skip", &[ENDLESS, HUGE]).unwrap();
    assert!(ops::contains(&rest, &call("last", &[ENDLESS]).unwrap()).unwrap());
}

#[test]
fn appending_takes_steps_for_what_is_added() {
    for piece in [text("abcdefgh"), Val::Range(0, 1)] {
        let _budget = budget::enter(Limits::default().steps(100_000));
        let whole =
            (1..20_000).try_fold(piece.clone(), |whole, _| ops::concat(whole, &piece)).unwrap();
        assert!(matches!(call("len", &[whole]), Ok(Val::Int(20_000 | 160_000))));
    }
}

#[test]
fn an_object_that_holds_itself_meets_the_depth_limit() {
    struct Mirror;
    impl Object for Mirror {
        fn get(&self, _: &str) -> Outcome<Option<Val<'static>>> {
            Ok(Some(Val::Object(Arc::new(Mirror))))
        }
        fn keys(&self) -> Outcome<Vec<String>> {
            Ok(vec!["again".to_owned()])
        }
    }
    let mirror = || Val::Object(Arc::new(Mirror));
    assert_refused("depth", call("json", &[mirror()]));
    assert_refused("depth", call("unique", &[mirror()]));
    assert_refused("depth", ops::equal(&mirror(), &mirror()));
    assert_refused("depth", to_deserialize::<serde_json::Value>(&mirror()));
    assert!(serde_json::to_string(&mirror()).unwrap_err().to_string().contains("depth limit"));
}
