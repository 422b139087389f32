use at_core::read::vex::{Nodes, Parser, Part, Parts, parse};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{assert_errors, assert_trees};

/// Each node as `tag<body>`, then its children in parentheses.
fn show(nodes: Nodes<'_, '_>) -> String {
    let shown = nodes.map(|node| match show(node.children()) {
        children if children.is_empty() => format!("{}<{}>", node.tag(), node.body()),
        children => format!("{}({children})", node.tag()),
    });
    shown.collect::<Vec<_>>().join(" ")
}

#[test]
fn structure() {
    for (source, nodes) in [
        ("@a @é-1=x_y. @: b\r\nc @", "a<> é-1<x_y> < b> <>"),
        ("@a{ {b} @c{d} }}", "a(c<d>)"),
        ("@a{{ } { {{b}} }} @c{{{}} }}}", "a< } { {{b}} > c<}} >"),
        ("@a{}{ @a{}= @a{}:", "a<> a<> a<>"),
        ("@a: @b: @c{\n} d\ne @f", "a(b(c<\n>)) f<>"),
        ("@a{@b: {c} d} @e: }", "a(b< {c} d>) e< }>"),
        ("@a{@b: {\n} @c}", "a(b< {> c<>)"),
        ("@a(b=c.d/@e f{g @h} i(j) (k\n+:) {l})", "a(b<c.d/@e> f(h<>) i(<j>) (<k> <+:>) <l>)"),
    ] {
        assert_eq!(show(parse(source).unwrap().nodes()), nodes, "{source:?}");
    }
}

#[test]
fn a_root_sigil_finds_nodes_in_a_host_file() {
    let source = "\u{feff}x = 'a@b'\r\ny # @see: @=z\r\n";
    let document = Parser::new().sigil("# @").parse(source).unwrap();
    assert_eq!(show(document.nodes()), "see(<z>)");
    assert_eq!(&source[document.nodes().next().unwrap().span()], "# @see: @=z");
    assert!(Parser::new().sigil("").parse(source).is_err());
}

#[test]
fn an_unclosed_body_is_an_error_at_its_opener() {
    let error = Parser::new().name("a.c").parse("\u{feff}a\r\n\r\né @b{ @c{}").unwrap_err();
    assert!(error.to_short_string().starts_with("a.c:3:5: error"), "{error}");
    assert_errors(
        "v.vex",
        &[
            ("@a{{b}", "1:3", "2 braces"),
            ("@a{@b(c}", "1:6", "`)`"),
            ("a\n@{1 +}", "2:6", "expected a value"),
            ("@{a b}", "1:5", "the end of the expression"),
        ],
    );
}

#[test]
fn templates() {
    assert_trees(
        "v.vex",
        &[
            ("<@=a @{b + 1} @ @{}", "'<' a ' ' (chain b + 1) ' ' '@' ' ' {}"),
            (
                "@a @b=c @d: e\n@f{} @g{}:",
                "a ' ' (call b {'c'}) ' ' (call d {'e'}) '\n' (call f {}) ' ' g ':'",
            ),
            ("@{f(@{a @{@{b}} @c}, \"@d\")}", "(call f {'a ' {'b'} ' ' c} \"@d\")"),
            (
                "@import{a&b}\n@c{@(d=e) f}",
                "(alone '' (call import {'a&b'})) '\n' (call c (named d {'e'}) {'f'})",
            ),
        ],
    );
    assert_trees(
        "v.html.vex",
        &[
            ("<a@2x @br", "'&lt;a' '@2x' ' ' (if-defined br br {'<br' '>' {}})"),
            (
                "@style{a>b}",
                "(if-defined style (call style {'a>b'}) {'<style' '>' {'a>b'} '</style>'})",
            ),
            (
                "@i{ @(id=\" open)\n b}",
                "(if-defined i (call i (named id {'&quot;'}) (named open {}) {'b'}) {'<i' ' id=\"' {'&quot;'} '\"' ' open=\"' {} '\"' '>' {'b'} '</i>'})",
            ),
            (
                "@i: @id=a b",
                "(if-defined i (call i {(call id {'a'}) {'b'}}) {'<i' ' id=\"' {'a'} '\"' '>' {'b'} '</i>'})",
            ),
        ],
    );
}

/// Appends the text of the parts, going down into each node's body.
fn rebuild(source: &str, parts: Parts<'_, '_>, rebuilt: &mut String) {
    for part in parts {
        let Part::Node(node) = part else {
            assert!(!part.text().is_empty());
            rebuilt.push_str(part.text());
            continue;
        };
        let (span, tag, body) = (node.span(), node.tag_span(), node.body_span());
        assert_eq!(span.start, rebuilt.len());
        assert!([span.start, tag.start, tag.end, body.start, body.end, span.end].is_sorted());
        rebuilt.push_str(&source[span.start..body.start]);
        rebuild(source, node.parts(), rebuilt);
        rebuilt.push_str(&source[body.end..span.end]);
    }
}

fn markup() -> impl Strategy<Value = String> {
    "[a é\r\n=:@-]{0,6}".prop_recursive(5, 60, 4, |inner| {
        let opener = prop::sample::select(
            &[("@a{ ", "}"), ("@{{ ", " }}"), ("@b(", ")"), ("@c:", "\n"), ("", "")][..],
        );
        (opener, prop::collection::vec(inner, 0..4))
            .prop_map(|((open, close), inside)| format!("{open}{}{close}", inside.concat()))
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(7), cases: 1000, failure_persistence: None, ..Default::default() })]

    #[test]
    fn nodes_and_the_text_between_them_are_the_source(source in markup(), sigil in "@|a@| @") {
        let document = Parser::new().sigil(&sigil).parse(&source);
        prop_assume!(document.is_ok());
        let mut rebuilt = String::new();
        rebuild(&source, document.unwrap().parts(), &mut rebuilt);
        prop_assert_eq!(rebuilt, source);
    }
}
