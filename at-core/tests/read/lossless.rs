//! The lossless reading: every byte is in one token, and broken text still has a tree.

use at_core::read::outline::{Event, outline};
use at_core::read::{Notation, Reading, TokenKind, read_losslessly};
use at_core::source::{Source, Span};
use at_core::tree::{NodeId, Tree};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::{BASE, read_tree};

fn reading(name: &str, text: &str) -> (Tree, Reading) {
    let mut tree = Tree::default();
    let source = Source::new(name, text);
    let reading = read_losslessly(Notation::of(name), &source, BASE, false, &mut tree);
    (tree, reading)
}

fn written(text: &str, span: Span) -> &str {
    &text[(span.start - BASE) as usize..(span.end - BASE) as usize]
}

fn labels(tree: &Tree, root: NodeId) -> Vec<String> {
    let label = |event| match event {
        Event::Open { kind, text, .. } => format!("{kind} {}", text.unwrap_or_default()),
        Event::Close => String::new(),
    };
    outline(tree, root).map(label).collect()
}

#[test]
fn tokens_keep_comments_and_blanks() {
    let text = "a @// one\n@if (x>1.5 // two\n) {@\"s\"} @// three\nelse |{|@//{4}}|";
    let tokens = reading("a.at", text).1.syntax.tokens;
    let of_kind = |kind| {
        let tokens = tokens.iter().filter(|token| token.kind == kind);
        tokens.map(|token| written(text, token.span)).collect::<Vec<_>>()
    };
    assert_eq!(of_kind(TokenKind::Comment), ["@// one", "// two", "@// three", "|@//{4}"]);
    assert_eq!(of_kind(TokenKind::Text), ["a ", "\n"]);
    assert_eq!(of_kind(TokenKind::Word), ["if", "x", "else"]);
    assert_eq!(of_kind(TokenKind::Delimiter), ["{", "}", "|{", "}|"]);
    assert_eq!(of_kind(TokenKind::Number), ["1.5"]);
    assert_eq!(of_kind(TokenKind::String), ["\"s\""]);
}

#[test]
fn a_call_has_its_whole_extent() {
    let text = "a @card(1, b.c){x} z";
    let (tree, Reading { syntax, .. }) = reading("a.at", text);
    let call = syntax.forms[0].node;
    assert_eq!(written(text, tree[call].span), "card");
    assert_eq!(written(text, syntax.extent(call).unwrap()), "card(1, b.c){x}");
}

#[test]
fn half_typed_text_keeps_what_is_around_it() {
    for (name, text, kept) in [
        ("a.at", "@for (x in xs) { @(x. } @after", ["name xs", "name x", "name after"]),
        ("a.at", "@if (a) { @f(b, \n@c", ["name a", "name b", "name c"]),
        ("a.at", "@if (a.b)\n@let(= 1) @c", ["name a", "field b", "name c"]),
        ("a.at", "@match (a) { @case(_) {@b} oops } @c", ["name a", "name b", "name c"]),
        ("a.ats", "define f(p):\n  let = 1\n  a.\n  b\nif c", ["name a", "name b", "name c"]),
    ] {
        let (tree, Reading { root, errors, .. }) = reading(name, text);
        let labels = labels(&tree, root);
        assert!(!errors.is_empty(), "{text:?}");
        assert!(
            kept.iter().all(|label| labels.contains(&label.to_string())),
            "{text:?}: {labels:?}"
        );
    }
}

const PARTS: &[&str] = &[
    "@",
    "@if (",
    "@for (x in ",
    "@match (a) {",
    "@case(",
    "@define f(",
    "@let(",
    "@//",
    "(",
    ")",
    "{",
    "}",
    "|{",
    "}|",
    "[",
    "]",
    "\"",
    "r#\"",
    "a",
    ".",
    ",",
    " ",
    "\n",
    "\n  ",
    "else",
    ":",
    "|",
    "if ",
    "match ",
    "let ",
    "for ",
    " in ",
    "=",
    "+",
    "1",
    "🙂",
    "«",
    "...",
    "\\",
    "#",
    "end",
    "@a",
];

proptest! {
    #![proptest_config(Config { cases: 4000, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn any_text_is_kept_whole_and_read_as_ever(
        parts in prop::collection::vec(prop::sample::select(PARTS), 0..24),
        name in prop::sample::select(&["a.at", "a.at", "a.ats", "a.ats", "a.vex", "a.fbld"][..]),
    ) {
        let text = parts.concat();
        let (tree, Reading { root, syntax, errors }) = reading(name, &text);
        let joined: String = syntax.tokens.iter().map(|token| written(&text, token.span)).collect();
        prop_assert_eq!(joined, &*text);
        match read_tree(name, &text) {
            Ok((plain, plain_root)) => {
                prop_assert!(errors.is_empty());
                prop_assert_eq!(labels(&tree, root), labels(&plain, plain_root));
            }
            Err(plain) => prop_assert_eq!(errors[0].to_string(), plain[0].to_string()),
        }
    }
}
