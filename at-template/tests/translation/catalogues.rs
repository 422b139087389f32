//! Reading `.po` files, as tools write them and as they get broken.

use at_template::context;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{HEADER, engine};

fn with_rule(rule: &str) -> String {
    format!(
        "{HEADER}\"Plural-Forms: {rule}\\n\"\n\nmsgid \"one\"\nmsgid_plural \"many\"\n\
         msgstr[0] \"0\"\nmsgstr[1] \"1\"\nmsgstr[2] \"2\"\n"
    )
}

#[test]
fn every_spelling_of_an_entry_is_read() {
    let latin = b"msgid \"\"\nmsgstr \"Content-Type: text/plain; char\"\n\"set=ISO-8859-1\\n\"\n";
    let japanese = b"msgid \"\"\nmsgstr \"Content-Type: text/plain; charset=CP932\\n\"\n";
    let wide = "\u{feff}msgid \"a\"\r\nmsgstr \"é\"".encode_utf16().flat_map(u16::to_le_bytes);
    let cases: [(Vec<u8>, &str); 9] = [
        ("\u{feff}msgid \"a\"\r\nmsgstr \"\"\r\n  \"b\" \"c\"\r\n".into(), "bc"),
        (r#"msgid "\141" msgstr "\303\xa9\t\\""#.into(), "é\t\\"),
        ("#, fuzzy\n#~ msgid \"old\"\n#~ msgstr \"x\"\n\nmsgid \"a\"\nmsgstr \"b\"".into(), "b"),
        ("#, no-wrap, fuzzy\n#| msgid \"c\"\nmsgid \"a\"\nmsgstr \"b\"".into(), "a"),
        ("msgid \"\\n  a\\n\"\nmsgstr \"b\"".into(), "b"),
        ("".into(), "a"),
        ([&latin[..], b"msgid \"a\"\nmsgstr \"\xe9\\351\""].concat(), "éé"),
        // The second byte of this character is a backslash.
        ([&japanese[..], b"msgid \"a\"\nmsgstr \"\x95\x5c\""].concat(), "表"),
        (wide.collect(), "é"),
    ];
    for (catalogue, expected) in cases {
        let engine = engine("@tr{a}", &catalogue).unwrap();
        assert_eq!(engine.job("page.html").locale("xx").render(()).unwrap(), expected);
    }
}

#[test]
fn a_plural_tells_that_braces_are_plain() {
    let catalogue = "msgid \"one\"\nmsgid_plural \"${n}\"\nmsgstr[0] \"\"\nmsgstr[1] \"${n}!\"";
    let engine = engine("@tr(count: 2){one}{${n}}", catalogue).unwrap();
    assert_eq!(engine.job("page.html").locale("xx").render(()).unwrap(), "${n}!");
}

#[test]
fn a_broken_catalogue_is_an_error_at_its_line() {
    let entry = |text: &[u8]| [HEADER.as_bytes(), text].concat();
    let rule = |rule: &str| with_rule(rule).into_bytes();
    let cases = [
        (entry(b"msgid \"a\nmsgstr \"\""), 3, "not closed"),
        (entry(b"msgid \"a\"\n"), 3, "`msgstr`"),
        (entry(b"msgid \"a\"\nmsgstr \"say \"b\"\""), 4, "`msgid`"),
        (entry(b"msgid \"a\"\nmsgstr \"\\q\""), 4, "escape"),
        (entry(b"msgid \"a\"\nmsgstr \"\\xff\""), 4, "not valid UTF-8"),
        (entry(b"msgid \"a\"\nmsgstr \"\xff\""), 4, "UTF-8"),
        (entry(b"msgid \"a\"\nmsgid_plural \"b\"\nmsgstr[1] \"\""), 5, "`msgstr[0]`"),
        (entry(b"msgid \"a\"\nmsgstr \"\"\nmsgid \"a\"\nmsgstr \"\""), 5, "twice"),
        (entry(b"<<<<<<< HEAD"), 3, "`msgid`"),
        (HEADER.replace("UTF-8", "runes").into_bytes(), 2, "`runes`"),
        (rule("nplurals=2; plural=n;"), 3, "gives form 2"),
        (rule("nplurals=2; plural=1/n;"), 3, "divides by zero"),
        (rule("nplurals=0; plural=0;"), 3, "`nplurals`"),
        (rule("nplurals=2;"), 3, "no `plural=`"),
        (rule("nplurals=2; plural=(n != 1;"), 3, "`)`"),
        (rule("nplurals=2; plural=n = 1;"), 3, "at `= 1`"),
        (rule(&format!("nplurals=2; plural={}n;", "!(".repeat(1000))), 3, "too deeply"),
    ];
    for (catalogue, line, words) in cases {
        let error = engine("", catalogue).expect_err(words);
        let place = error.first().location().expect(words);
        assert!(error.first().message().contains(words), "{error}");
        assert!(place.file().ends_with("xx.po") && place.line() == line, "{error}");
    }
}

#[test]
fn a_rule_means_what_it_does_in_c() {
    type Form = fn(u64) -> u64;
    let rules: [(&str, Form); 4] = [
        ("n%10==1 && n%100!=11 ? 0 : n != 0 ? 1 : 2", |n| match n {
            _ if n % 10 == 1 && n % 100 != 11 => 0,
            _ => 2 - u64::from(n != 0),
        }),
        ("n == 1 ? 0 : n != 0 && n % 1000000 == 0 ? 1 : 2", |n| match n {
            1 => 0,
            _ => 2 - u64::from(n != 0 && n % 1_000_000 == 0),
        }),
        ("!n || 6 / n >= 2 + 1 * 1", |n| u64::from(n <= 2)),
        ("(n - 1 - 1 < 5) + (n > 300)", |n| u64::from((2..7).contains(&n)) + u64::from(n > 300)),
    ];
    let counts: Vec<u64> = (0..420).chain([1_000_000, 2_000_001, u64::MAX]).collect();
    for (rule, form) in rules {
        let catalogue = with_rule(&format!("nplurals=3; plural={rule};"));
        let engine = engine("@for (n in counts) {@tr(count: n){one}{many}}", catalogue).unwrap();
        let page = engine.job("page.html").locale("xx").render(context! { counts }).unwrap();
        assert_eq!(page, counts.iter().map(|&n| form(n).to_string()).collect::<String>(), "{rule}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 400,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_catalogue_loads_or_is_refused_with_a_place(
        edits in prop::collection::vec((0..200_usize, "(\"|\\\\|\n|#|é|\\(|%\\(|\\{|<|[ -~])?", 0..3_usize), 1..4),
    ) {
        let mut catalogue = with_rule("nplurals=3; plural=(n==1 ? 0 : n%10 < 5 ? 1 : 2);").into_bytes();
        for (at, new, cut) in edits {
            let at = at % catalogue.len();
            catalogue.splice(at..catalogue.len().min(at + cut), new.bytes());
        }
        match engine("@tr(count: 999){one}{many}", catalogue) {
            Ok(engine) => prop_assert!(!engine.job("page.html").locale("xx").render(())?.is_empty()),
            Err(error) => prop_assert!(error.first().location().is_some(), "{error}"),
        }
    }
}
