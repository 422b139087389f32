//! Generated programs, in which Chromium must find each piece of data as a literal with its value.

use at_template::ErrorKind;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};

use crate::generate::hostile;
use crate::judge::{faults, sample};

const PRELUDE: &str = "var w = 4, s = '', x, m, o = {return: 1, if: Number}, of = 2;";
/// What stands for each `~`.
const GAPS: &[&str] = &["", " ", " ", " /* ' */ ", " /*\"/*/ ", " // `\n"];
/// What stands for each `R`.
const REGEXES: &[&str] =
    &["/'/", "/\"/g", "/[`*]/", "/[/']/", "/\\/'/", "/a|b/i", "/^\"+/", "/ '/", "/[(]/", "/(?:})/"];
const OPERANDS: &[&str] = &[
    "w",
    "of",
    "2",
    "2.",
    "w++",
    "--w",
    "o.return",
    "o~.~return",
    "'/\"'",
    "\"//\"",
    "`'/*`",
    "R",
    "R.test(s)",
    "typeof~ R",
    "[...~R.source]",
    "1 <R",
];
/// `%` and `#` are expressions.
const EXPRESSIONS: &[&str] = &[
    "%~/~ #",
    "% /(#)",
    "(%)~/ #",
    "[%]~/ #",
    "o.if(%)~/ #",
    "`a${~%}'`~/ #",
    "`${ {a: %}.a }`",
    "% + #",
    "(s ?~% :~#)",
    "(() => %)()",
    "(function () { return %})()",
];
/// `%` is an expression and `#` is statements, which run once.
const STATEMENTS: &[&str] = &[
    "x =~%;#",
    "if~(%)~R.test(s);#",
    "if (s) x = 0; else~ R.test(s);#",
    "while (s && (%))~R.test(s);#",
    "for (m of~ R.source) x = %;#",
    "do {#} while (s)~R.test(s);",
    "if ((() => {#})())~R.test(s);",
    "{#}~R.test(s);",
    "x = {}~/ %;#",
    "x = `${(() => {#})()}`;",
];
/// `$` is the data. Each gives `got` the data.
const HOLES: &[&str] = &[
    "got(~$);",
    "got(\"$\");",
    "got('$');",
    "got(`$`);",
    "got(`${$}`);",
    "got(\"/u/$\".slice(3));",
    "got([w~/~ $, $][1]);",
];

fn program() -> impl Strategy<Value = String> {
    let fill = |form: &str, first: &str, second: &str| {
        form.replace('#', "\0").replace('%', first).replace('\0', second)
    };
    let expression =
        select(OPERANDS).prop_map(String::from).prop_recursive(2, 4, 2, move |inner| {
            (select(EXPRESSIONS), inner.clone(), inner)
                .prop_map(move |(form, a, b)| fill(form, &a, &b))
        });
    let statements = select(HOLES).prop_map(String::from).prop_recursive(3, 6, 2, move |inner| {
        (select(STATEMENTS), expression.clone(), inner, select(HOLES))
            .prop_map(move |(form, value, inner, hole)| fill(form, &value, &inner) + hole)
    });
    let choices = |all| prop::collection::vec(select(all), 7);
    (statements, choices(GAPS), choices(REGEXES)).prop_map(|(program, gaps, regexes)| {
        let spread = |text: &str, mark, all: Vec<&str>| -> String {
            let marks = [""].into_iter().chain(all.into_iter().cycle());
            marks.zip(text.split(mark)).flat_map(<[&str; 2]>::from).collect()
        };
        spread(&spread(&program, '~', gaps), 'R', regexes)
    })
}

/// The samples, and how many programs were refused.
fn rendered(name: &str) -> (Vec<Value>, usize) {
    let (mut samples, mut refused) = (Vec::new(), 0);
    for (index, (program, data)) in crate::samples((program(), hostile()), 1200).iter().enumerate()
    {
        let code = PRELUDE.to_owned()
            + &program.replace("${", "\0").replace('$', "@(a)").replace('\0', "${");
        let encoded = code.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&#34;");
        let template = match index % 6 {
            0 => format!("<svg><script>{encoded}</script></svg>"),
            1 => format!("<svg><script><![CDATA[{code}]]></script></svg>"),
            2 => format!("<button onclick=\"{encoded}\"></button>"),
            _ => format!("<script>{code}</script>"),
        };
        match crate::render(name, &template, data) {
            Ok(html) => {
                let expected = vec![data; program.matches("got(").count()];
                samples.push(sample("script", &html, json!(expected)));
            }
            Err(error) => {
                let is_unsure = error.first().message().contains("cannot be followed");
                assert!(error.kind() == ErrorKind::Escaping && is_unsure, "{error}");
                assert!(program.contains("x = {}") || program.contains("1 <"), "{error}");
                refused += 1;
            }
        }
    }
    (samples, refused)
}

#[test]
#[ignore = "needs Chromium"]
fn browser_finds_data_as_literals_in_generated_scripts() {
    let (samples, refused) = rendered("right.html");
    assert!(refused < samples.len() / 2, "{refused} programs were refused");
    assert_eq!(faults(&samples), [""; 0]);
}

#[test]
#[ignore = "needs Chromium"]
fn browser_faults_scripts_with_the_wrong_escaper() {
    let (samples, _) = rendered("text.xml");
    assert!(faults(&samples[..100]).len() > 20);
}
