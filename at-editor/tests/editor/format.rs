//! The formatter: what it lays out, and that it changes no output.

use std::collections::BTreeMap;

use at_editor::format;
use at_template::{Engine, Source};

#[track_caller]
fn assert_formats(name: &str, cases: &[(&str, &str)]) {
    let faults = cases.iter().filter_map(|(before, after)| {
        let [once, twice] =
            [before, after].map(|text| format(name, text).map_err(|error| error.to_short_string()));
        (once.as_deref() != Ok(after) || twice != once)
            .then(|| format!("{before:?}\n want {after:?}\n  got {once:?}\n then {twice:?}"))
    });
    let faults: Vec<_> = faults.collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn code_is_spaced() {
    assert_formats(
        "a.at",
        &[
            (
                "@if(a&&!b){x}else if( c>-1 ){y}else{z}",
                "@if (a && !b) {x} else if (c > -1) {y} else {z}",
            ),
            ("@if(one){cat}{cats} @f{a}{b} @g(1){c}", "@if (one) {cat}{cats} @f{a}{b} @g(1){c}"),
            ("@for((k,v)in m if v,sep:\", \"){@k}", "@for ((k, v) in m if v, sep: \", \") {@k}"),
            ("@let (x=[1 ,2]) @( x [ 0 ]+1 .. 3 )", "@let(x = [1, 2]) @(x[0] + 1..3)"),
            ("@(xs . map( | a,b |a*b )?. len( ))", "@(xs.map(|a, b| a * b)?.len())"),
            (
                "@define f ( a,b=2 ){@a} @f(1,b :{ k:1 })",
                "@define f(a, b = 2) {@a} @f(1, b: {k: 1})",
            ),
            (
                "@match(s){@case(A::B{x,..}if x){1}@case(1|-2){2}}",
                "@match (s) { @case(A::B { x, .. } if x) {1} @case(1 | -2) {2} }",
            ),
            (
                "@block( t ){x} @(if a:1 else:2 end) @set(n+=1)",
                "@block(t) {x} @(if a: 1 else: 2 end) @set(n += 1)",
            ),
            ("@(format!(\"{}\" ,a)+s.parse::<u8>())", "@(format!(\"{}\" ,a) + s.parse::<u8>())"),
            ("@(xs.map(|(a,b)|a)) @(xs[ 1 .. ])", "@(xs.map(|(a,b)| a)) @(xs[1..])"),
        ],
    );
}

#[test]
fn bodies_are_indented_where_that_is_free() {
    assert_formats(
        "a.at",
        &[
            (
                "@if (a)\n{\nx\n@for (b in c) {\n      y\n\n  }\n    } else {\nz\n}\n",
                "@if (a) {\n  x\n  @for (b in c) {\n    y\n\n  }\n} else {\n  z\n}\n",
            ),
            (
                "<ul>\n    @if (a) {\n<li>\n    b\n</li>\n}\n</ul>",
                "<ul>\n    @if (a) {\n        <li>\n            b\n        </li>\n    }\n</ul>",
            ),
            ("@if (a) {\n     @// why\n}", "@if (a) {\n  @// why\n}"),
            ("all:\n\t@for (c in cs) {\necho\n}\n", "all:\n\t@for (c in cs) {\n\t\techo\n\t}\n"),
            (
                "@match (a) {\n@case(1) {\nx\n}\n      @// why\n@case(_) {y}\n  }",
                "@match (a) {\n  @case(1) {\n    x\n  }\n  @// why\n  @case(_) {y}\n}",
            ),
            (
                "@f(\na, // one\n\n\n      b: [\n1\n]\n   ){\nx\n}",
                "@f(\n  a, // one\n\n  b: [\n    1\n  ]\n){\n  x\n}",
            ),
            (
                "@if (a) { @// why\n@// and\nx @//{ a\nb }\n}",
                "@if (a) { @// why\n  @// and\n  x @//{ a\nb }\n}",
            ),
            // Text on the opener's line, in brackets and in strings keeps every blank.
            (
                "@if (a) {\n@f{b\n c} @g[\nd\n] @(\"\ne\")\n}",
                "@if (a) {\n  @f{b\n c} @g[\nd\n] @(\"\ne\")\n}",
            ),
            ("  a  \n\n\n\tb", "  a  \n\n\n\tb"),
        ],
    );
}

#[test]
fn scripts_are_indented_by_their_blocks() {
    assert_formats(
        "a.ats",
        &[
            (
                "\n\n#!x\ndefine f(a):\n  // why\n  if a>1 :\n   return(a)\n  else:\n       0\n\n\n\nvar n=f( 1 );n+=1  // two",
                "#!x\ndefine f(a):\n    // why\n    if a > 1:\n        return (a)\n    else:\n        0\n\nvar n = f(1); n += 1  // two\n",
            ),
            (
                "let a = 1 ...\n + 2\n         ... + 3\nprint([\na,\n      ])\n",
                "let a = 1 ...\n    + 2\n    ... + 3\nprint([\n    a,\n])\n",
            ),
            (
                "match a:\n\tcase 1: 2\n\tcase _:\n\t\txs.map(|x|:\n\t\t\tx\n\t\t)\nend\n",
                "match a:\n    case 1: 2\n    case _:\n        xs.map(|x|:\n            x\n        )\nend\n",
            ),
            ("if a:\n print(@{\n x\n })\n", "if a:\n    print(@{\n        x\n    })\n"),
            ("", ""),
        ],
    );
}

#[test]
fn a_file_keeps_its_line_ends_and_mark() {
    assert_formats(
        "a.at",
        &[("\u{feff}@if(a){\r\nb\r\n}\r\n", "\u{feff}@if (a) {\r\n  b\r\n}\r\n")],
    );
    assert_formats("a.fbld", &[("@f[ a ]", "@f[ a ]")]);
    assert!(format("a.at", "@if(a){\r\nb\n}").unwrap_err().to_string().contains("left as it is"));
    assert!(format("a.at", "@if(a){").unwrap_err().to_string().contains("never closed"));
}

fn render(
    files: &BTreeMap<String, String>,
    name: &str,
    data: &serde_json::Value,
) -> Result<String, String> {
    let (mut engine, files) = (Engine::new(), files.clone());
    engine.set_loader(move |name| Ok(files.get(name).map(|text| Source::new(name, text))));
    engine.render(name, data).map_err(|error| error.first().message().to_owned())
}

/// Formats a text, and checks that the guard had no need to step in and that a second time changes nothing.
#[track_caller]
fn formatted(name: &str, text: &str) -> String {
    match format(name, text) {
        Ok(once) => {
            assert_eq!(format(name, &once).ok().as_ref(), Some(&once), "{text:?}");
            let marks = |text: &str| text.split_whitespace().collect::<String>();
            assert_eq!(marks(&once), marks(text), "{text:?}");
            once
        }
        Err(error) => {
            assert!(!error.to_string().contains("could change"), "{text:?}");
            text.to_owned()
        }
    }
}

#[test]
fn every_case_prints_the_same_when_it_is_formatted() {
    let folders = ["../tests/cases", "../at-cli/tests/cases"]
        .map(|folder| format!("{}/{folder}", env!("CARGO_MANIFEST_DIR")));
    let mut changed = 0;
    for entry in folders.iter().flat_map(|folder| std::fs::read_dir(folder).unwrap()) {
        let group: serde_json::Value =
            toml::from_str(&std::fs::read_to_string(entry.unwrap().path()).unwrap()).unwrap();
        for case in group["case"].as_array().unwrap() {
            let (Some(template), Some(name)) =
                (case["template"].as_str(), case["file"].as_str().or(group["file"].as_str()))
            else {
                continue;
            };
            let mut files: BTreeMap<String, String> =
                serde_json::from_value(case["files"].clone()).unwrap_or_default();
            files.insert(name.to_owned(), template.to_owned());
            let after: BTreeMap<_, _> =
                files.iter().map(|(name, text)| (name.clone(), formatted(name, text))).collect();
            // Those that run into a limit take long to.
            if after != files && case["error"].is_null() {
                let data = case["data"]
                    .as_str()
                    .and_then(|data| serde_json::from_str(data).ok())
                    .unwrap_or(serde_json::json!({}));
                assert_eq!(
                    render(&files, name, &data),
                    render(&after, name, &data),
                    "{}",
                    case["name"]
                );
                changed += 1;
            }
        }
    }
    assert!(changed > 50, "only {changed} cases were changed");
}

#[test]
fn any_blanks_are_laid_out_once_and_for_all() {
    const SOURCES: [(&str, &str); 2] = [
        (
            "a.at",
            "a¶@if~(~x~>~-~1~&&~!~y~)~{¶b @// c¶@for~(~(~k~,~v~)~in~m~,~sep~:~\"\"~)~|{¶|@k¶}|¶}~else~{¶@match~(~x~)~{~@case(~A~{~b~}~|~1~)~{¶d¶}~}¶}¶@f(~[~1~,~{~k:~|~z~|~z~.~w~}~]~,~@{¶e¶}~){¶g¶}@h[¶]¶",
        ),
        (
            "a.ats",
            "define f(~a~,~b~=~1~)~:\n  let c~=~[~a~,~b~]~// d\n  if c~[~0~]~:~1~else:~2\n  for x in 1~..~3~:\n   print(~@{¶y¶}~,~|~z~|~:\n      z\n   )\nf(~1~)~;~f(~2~)",
        ),
    ];
    let mut random = fastrand::Rng::with_seed(5);
    let mut changed = 0;
    for (name, source) in SOURCES.iter().cycle().take(3000) {
        let blanks = |character| match character {
            '~' if random.u8(..16) == 0 => {
                ["\n", "\n\n\n      ", " // n\n   ", "\n   "][random.usize(..4)].to_owned()
            }
            '~' => " ".repeat(random.usize(..3)),
            '¶' => ["", " ", "\n", "\n  ", "\n\t", " \n\n    ", "\n @// n\n  "][random.usize(..7)]
                .to_owned(),
            other => other.to_string(),
        };
        let text: String = source.chars().map(blanks).collect();
        changed += usize::from(formatted(name, &text) != text);
    }
    assert!(changed > 1000, "only {changed} were changed");
}
