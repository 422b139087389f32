//! Broken and extreme sources give warnings, never a panic.

use at_convert::Options;
use fastrand::Rng;

use crate::generate::Generator;
use crate::{convert, dialect, engine_of};

const DIALECTS: [&str; 6] = ["jinja", "ansible", "chat", "tera", "tera2", "askama"];
const PARTS: &str = "{% %} {{ }} {# #} ( ) [ ] { } ' \" ` \\ | . .. , : :: = - ~ é 1 1e if else for in is not set let \
    endif endfor macro call block extends import from as include raw endraw trans pluralize match when with < > / ? ! & @ \
    self super loop caller format! .append( |map( |default( .format( |tojson \n \u{a0}";

#[test]
fn damaged_sources_are_converted_or_warned_of() {
    let parts: Vec<_> = PARTS.split(' ').collect();
    let lines: Vec<_> = include_str!("expressions.txt")
        .lines()
        .filter_map(|line| Some(line.rsplit_once(" => ")?.0))
        .collect();
    for seed in 0..crate::generated::seeds() * 5 {
        let mut chance = Rng::with_seed(seed);
        let mut files = match seed % 4 {
            0 => Generator::new(seed).project("html"),
            1 => vec![("t.html".to_owned(), include_str!("post.html").to_owned())],
            _ => vec![(
                "t".to_owned(),
                format!("{{{{ {} }}}}", lines[chance.usize(..lines.len())]).replace("{{ {%", "{%"),
            )],
        };
        for _ in 0..chance.usize(1..4) {
            let text = &mut files[0].1;
            let start = text.floor_char_boundary(chance.usize(..=text.len()));
            let end = text.floor_char_boundary(start + chance.usize(..4));
            text.replace_range(start..end, parts[chance.usize(..parts.len())]);
        }
        let conversion =
            convert(&files, &Options::new(dialect(DIALECTS[chance.usize(..DIALECTS.len())])));
        if let Err(error) = engine_of(&conversion).check(&conversion.files[0].name) {
            let is_announced = conversion.files.iter().any(|file| !file.is_whole);
            assert!(
                is_announced || error.kind() != at_template::ErrorKind::Syntax,
                "{}\n{error}",
                files[0].1
            );
        }
    }
}

#[test]
fn deep_and_long_sources_are_refused() {
    let sources = [
        "{% if a %}".repeat(5000) + &"{% endif %}".repeat(5000),
        format!("{{{{ {}1{} }}}}", "(".repeat(5000), ")".repeat(5000)),
        format!("{{{{ a{} }}}}", " + a".repeat(50_000)),
        format!("{{{{ a{} }}}}", "|upper".repeat(50_000)),
        format!("{{{{ {}a }}}}", "- ".repeat(5000)),
    ];
    for (source, name) in sources.iter().flat_map(|source| DIALECTS.map(|name| (source, name))) {
        let conversion = convert(&[("t".to_owned(), source.clone())], &Options::new(dialect(name)));
        assert_eq!(conversion.warnings[0].warning(), Some("not-converted"));
    }
}

/// Each of these is translated more than once, which must not add up from level to level.
#[test]
fn nested_expressions_take_no_exponential_time() {
    let wrappers = [
        "(X or a.b())",
        "(X).b",
        "(X|default(1))",
        "(1 if X is none else 2)",
        "(X + a)",
        "a[X]",
        "(X is defined)",
        "(X and a or b)",
        "(a in X)",
        "(X|length)",
    ];
    for (wrapper, name) in
        wrappers.iter().flat_map(|wrapper| ["jinja", "chat"].map(|name| (wrapper, name)))
    {
        let value = (0..40).fold("a".to_owned(), |inner, _| wrapper.replace('X', &inner));
        let source =
            format!("{{{{ {value} }}}}{{% set v = {value} %}}{{% if {value} %}}{{% endif %}}");
        let conversion = convert(&[("t".to_owned(), source)], &Options::new(dialect(name)));
        assert!(conversion.files[0].text.len() < 100_000, "{wrapper}");
    }
}
