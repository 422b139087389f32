use at_core::diagnostic::MOST_ERRORS;
use at_core::tree::Kind;

use crate::{assert_errors, assert_trees, error_lines, read_tree};

#[test]
fn forms() {
    assert_trees(
        "t.at",
        &[
            ("", ""),
            ("a@@b @ 2@2 @[x] \\ } {", "'a@b @ 2@2 @[x] \\ } {'"),
            ("@a.b. @a.5 @a-@é", "(field b a) '. ' a '.5 ' a '-' é"),
            ("@(f)[0]@(f){x}@\"s\"(1)", "f '[0]' f '{x}' \"s\" '(1)'"),
            ("<@«f»(1)@«a».b@(« a »)", "'<' (call f 1) a '.b' a"),
            ("<@a.f(1).g().h", "'<' (field h (method g (method f a 1)))"),
            ("<@f(1, k: 2\n 3){a}{b}[c]", "'<' (call f 1 (named k 2) 3 {'a'} {'b'}) '[c]'"),
            ("@f[a{][\\[\\]\\@\\n\\\\]{c}.d", "(call f {'a{'} {'[]@\n\\'} {'c'}) '.d'"),
            ("@f(1)[x] @f(1)(2)", "(call f 1) '[x] ' (call f 1) '(2)'"),
            ("<@ui.star{b}", "'<' (method star ui {'b'})"),
            ("<@|<{ } @x |<@y |<{}>| |<@@}>|", "'<' {' } @x ' y ' |<{}>| @'}"),
            ("|@a|@{b}|", "'|' a '|' {'b'} '|'"),
            (
                "@if @for @block (see) @match(1) @else @end",
                "if ' ' for ' ' block ' (see) ' (call match 1) ' ' else ' ' end",
            ),
            ("@r#type @r#top @loop.index", "type ' ' r '#top ' (field index loop)"),
            (
                "<@f(@g{in}, |n| @{#@n})",
                "'<' (call f (call g {'in'}) (function (parameter n) {'#' n}))",
            ),
        ],
    );
}

#[test]
fn braces_trim_their_lines() {
    assert_trees(
        "t.at",
        &[
            ("<@{ a }@{ }@{\n}", "'<' {' a '} {' '} {}"),
            ("<@{ \n    a \n\n  \n      b\t\n  }", "'<' {'a\n\n\n  b'}"),
            ("<@{ a\n  b }", "'<' {' a\n  b '}"),
            ("<@{\n  a\n  b }", "'<' {'a\nb '}"),
            ("<@{\n\n\n}", "'<' {'\n'}"),
            ("<@{\n\t a\n\t\tb\n}", "'<' {' a\n\tb'}"),
            ("<@f[\n  a \n]", "'<' (call f {'\n  a \n'})"),
        ],
    );
}

#[test]
fn comments() {
    assert_trees(
        "t.at",
        &[
            ("a @// b\n   c@//{ {@(} }d", "'a cd'"),
            ("@// a\n  b\n  @// c\n  @// d\n e\n@// f", "'  b\n e\n'"),
            ("<@{ @// a\n    b\n  @// c\n    d\n}", "'<' {'b\nd'}"),
            ("<@f[ @// a]\n b]", "'<' (call f {' b'})"),
            ("a @// b\n  @// c\n d", "'a  d'"),
            ("a@// b\n  @c\n", "'a' c '\n'"),
            ("<@f(a, // b\n c @// d\n)", "'<' (call f a c)"),
        ],
    );
}

#[test]
fn forms_that_stand_alone() {
    assert_trees(
        "t.at",
        &[
            ("@a", "(alone '' a)"),
            ("x\n  @a \n@b\n@c @d\n", "'x\n' (alone '  ' a) '\n' (alone '' b) '\n' c ' ' d '\n'"),
            ("<@{\n  @a\n    @b  \n}", "'<' {(alone '' a) '\n' (alone '  ' b)}"),
            ("<@{@a\n@b}", "'<' {a '\n' b}"),
            ("<@f[\\n@a\\n][\n @a\n]", "'<' (call f {'\n' a '\n'} {'\n' (alone ' ' a) '\n'})"),
        ],
    );
}

#[test]
fn control() {
    assert_trees(
        "t.at",
        &[
            (
                "<@if (a) {1} else if (b) {2}\n  @else {3} x",
                "'<' (if a {'1'} b {'2'} (else {'3'})) ' x'",
            ),
            ("@if(a){1}{2}{3}", "(if a {'1'} (else {'2'})) '{3}'"),
            ("@if(a){1} {2} ", "(if a {'1'}) ' {2} '"),
            ("@if(a){1} else if (so) no", "(if a {'1'}) ' else if (so) no'"),
            ("<@if(a){1}\n\nelse {2}", "'<' (if a {'1'}) '\n\nelse {2}'"),
            ("<@if(a){1}\n@// or\nelse {2}", "'<' (if a {'1'} (else {'2'}))"),
            ("<@if(let Some(x) = y){}", "'<' (if (some (bind x)) y {})"),
            (
                "<@for ((k, _) in m, sep: \",\") {a} else {b}",
                "'<' (for (tuple (bind k) (any)) m (sep \",\") {'a'} (else {'b'}))",
            ),
            (
                "<@define f(a, b = 1) {x}@define g {y}",
                "'<' (define f (parameter a) (parameter b 1) {'x'}) (define g {'y'})",
            ),
            ("@let(MAX = 1)@let[a][b]", "(let (bind MAX) 1) (call let {'a'} {'b'})"),
            ("@block (a) {}@block(\"b-c\"){}", "(block a {}) (block b-c {})"),
            (
                "<@match (s) {\n @// c\n @case(A::B { d, e: -1, .. } if d) {x} @case(C(_, ..) | None | \"s\"){}\n}",
                "'<' (match s (case (variant A::B (named d (bind d)) (named e -1)) (guard d) {'x'}) (case (or (variant C (any) (rest)) (none) \"s\") {}))",
            ),
        ],
    );
}

#[test]
fn a_loop_knows_where_its_body_starts() {
    for (body, on_next_line) in
        [("{a\n}", false), ("{ \na}", true), ("{ @// c\na}", true), ("{@{\n}}", false)]
    {
        let (tree, root) = read_tree("t.at", &format!("@for(x in y){body} else {{\n}}.")).unwrap();
        let Kind::Text(pieces) = &tree[root].kind else { panic!("no text") };
        let Kind::For(form) = &tree[pieces[0]].kind else { panic!("no loop") };
        assert_eq!(form.body_on_next_line, on_next_line, "{body:?}");
    }
}

#[test]
fn expressions() {
    let cases = [
        (
            "a ?? b || c && d == e .. f + g * h",
            "(chain a ?? (chain b || (chain c && (chain d == (chain e .. (chain f + (chain g * h)))))))",
        ),
        ("a * b - c ++ d % e in f", "(chain (chain (chain a * b) - c ++ (chain d % e)) in f)"),
        ("!a.b[0]?.c(1)", "(not (optional-method c (index (field b a) 0) 1))"),
        ("-1.abs() - -2.5e1", "(chain (negate (method abs 1)) - -25f)"),
        ("-170141183460469231731687303715884105728", "-170141183460469231731687303715884105728"),
        ("340282366920938463463374607431768211455", "340282366920938463463374607431768211455"),
        (
            "[1_000, 0xff, 0b11, 1..=2, x.0.1]",
            "(list 1000 255 3 (chain 1 ..= 2) (field 1 (field 0 x)))",
        ),
        ("[\"\\n\\x41\\u{e9}\\\"\\\n  b\", r#\"\\\"\"#]", "(list \"\\nAé\\\"b\" \"\\\\\\\"\")"),
        (
            "[(), (a), (a,), {k: none, \"l m\": true\n (k): 1}]",
            "(list (tuple) a (tuple a) (map \"k\" (none) \"l m\" true k 1))",
        ),
        ("[a\n -1\n (b)\n - 2\n .c\n [d]]", "(list a -1 (chain b - (field c 2)) (list d))"),
        ("a\n -1", "(chain a - 1)"),
        ("if a: 1 else if b: 2\n else: 3 end + 4", "(chain (if a [1] b [2] (else [3])) + 4)"),
        ("if a:\n  1\nelse:\n  2\n", "(if a [1] (else [2]))"),
        ("f(match, if, end: end, loop: not)", "(call f match if (named end end) (named loop not))"),
        (
            "f(|| 1, |a, b|{k: a})",
            "(call f (function 1) (function (parameter a) (parameter b) (map \"k\" a)))",
        ),
        (
            "|(a, b)| a",
            "(function (parameter (a, b)) (match (a, b) (case (tuple (bind a) (bind b)) [a])))",
        ),
    ];
    for (source, tree) in cases {
        assert_trees("t.at", &[(&format!("@({source})."), &format!("{tree} '.'"))]);
    }
}

#[test]
fn mistakes_get_a_way_out() {
    assert_errors(
        "t.at",
        &[
            ("a\n@if(x){\nb", "2:7", "never closed"),
            ("@f|<{a}|", "1:3", "`}>|`"),
            ("@f[a", "1:3", "`]`"),
            ("@f[\\q]", "1:4", "escape"),
            ("@//{ a", "1:4", "never closed"),
            ("@f(a\nb", "1:3", "never closed"),
            ("@(7 // 2)", "1:2", "starts a comment"),
            ("@if(", "1:4", "never closed"),
            ("s.split(\"@\")", "1:11", "`@@`"),
            ("@()", "1:2", "empty"),
            ("@if (a and b) {x} @else {y}", "1:8", "`&&`"),
            ("@if (a or b) {}", "1:8", "`||`"),
            ("@if (not a) {}", "1:6", "`!`"),
            ("@if (a not in b) {}", "1:8", "!(item in list)"),
            ("@if (a = 1) {}", "1:8", "`==`"),
            ("@if (a === 1) {}", "1:8", "`==`"),
            ("@if (1 < a < 3) {}", "1:12", "`&&`"),
            ("@if a {}", "1:2", "parentheses"),
            ("@if (a) b", "1:9", "`{`"),
            ("@if (a) {} elif (b) {} @else {}", "1:12", "`else if`"),
            ("@for (k, v in m) {}", "1:8", "(key, value)"),
            ("@for (x in &xs) {}", "1:12", "leave it out"),
            ("@for (x in xs, by: 1) {}", "1:16", "`sep:`"),
            ("@let x = 1", "1:2", "@let(name = value)"),
            ("@f('a')", "1:4", "double quotes"),
            ("@f(k = 1)", "1:6", "`k: value`"),
            ("@(a | upper)", "1:5", "value.upper()"),
            ("@(a ? b : c)", "1:5", "if condition: a else: b end"),
            ("@([1..])", "1:7", "slice"),
            ("@(2px)", "1:3", "not a number"),
            ("@(1e999)", "1:3", "too large"),
            ("@(340282366920938463463374607431768211456)", "1:3", "too large"),
            ("@(\"\\u{d800}\")", "1:4", "escape"),
            ("é@(a\u{200b})", "1:5", "U+200B"),
            ("a @else {b}", "1:4", "no `@if`"),
            ("@case(1) {b}", "1:2", "outside"),
            ("@match (a) { b }", "1:14", "only `@case`"),
            ("@match (a) { @case(1..3) {} }", "1:21", "guard"),
            ("@define f(a: int) {}", "1:12", "no type"),
        ],
    );
}

#[test]
fn independent_errors_come_together() {
    assert_eq!(error_lines("t.at", "@if (a b) {\n@f(1 +)\n} else {\n@g[\\q]}\n@(x"), [1, 2, 4, 5]);
    assert_eq!(error_lines("t.at", &"@(a b)\n".repeat(1000)).len(), MOST_ERRORS);
}
