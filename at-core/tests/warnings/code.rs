//! The warnings about code.

use crate::assert_warns;

#[test]
fn what_changes_nothing() {
    assert_warns(
        "unused",
        &[
            ("a.at", "@let(c = 1)@if (a) {@let(‸c = 2)}@c"),
            ("a.at", "@if (a) {\n  @let(‸c = 1)\n} else {\n  @let(‸c = 2)\n}\n@c"),
            ("a.at", "@let(n = 0)@for (a in b) {@let(‸n = n + a)}@n"),
            ("a.ats", "let n = 0\nwhile a:\n    let ‸n = 1\nn"),
            (
                "a.at",
                "@let(c = 1)@if (a) {@let(c = 2)@c}@if (a) {@let(c = 3)@include(\"reads.at\")}",
            ),
            ("a.at", "@if (a) {@let(spare = 1)}@let(_c = 1)@if (a) {@let(_c = 2)}"),
            (
                "a.ats",
                "var xs = [1]\nxs.‸sort()\nfor x in xs:\n    if x: x.‸trim()\n‸xs == 1\nxs.‸sort_by(|x| x)\nxs.reverse()",
            ),
            (
                "a.ats",
                "define f(a):\n    if !a: error(\"no\")\n    a.map(|x| print(x))\n    save(a)\n    a.sort()\nf(1)\n1",
            ),
        ],
    );
}

#[test]
fn a_default_that_takes_too_much() {
    assert_warns(
        "precedence",
        &[
            (
                "a.at",
                "@if (‸n ?? 0 > 5) {}@(‸a.b ?? \"\" == c && d)@(‸n ?? 0 + 1)@(‸a ?? false || b)@(‸!a in b)",
            ),
            (
                "a.at",
                "@((n ?? 0) > 5) @(n ?? (0 > 5)) @(n ?? 60 * 60) @(a ?? b ++ \"s\") @(n ?? -1) @(!(a in b))",
            ),
        ],
    );
}

#[test]
fn a_test_that_is_taken_for_a_value() {
    assert_warns(
        "boolean-or",
        &[
            (
                "a.at",
                "@(‸nick || \"anon\") @(‸a || b || 0) @for (x in ‸xs || []) {} @(‸on && \"active\") @if (‸a == 1 || 2) {}",
            ),
            ("a.at", "@(a || b) @(a || true) @if (a == 1 || b == \"x\") {} @(a && b > 1)"),
        ],
    );
}

#[test]
fn a_comment_that_is_a_divisor() {
    assert_warns(
        "other-syntax",
        &[
            (
                "a.ats",
                "let a = 7 ‸// 2\nlet b = (a + 1)‸//2\nlet c = b ‸// a\nlet d = c ‸// (a - 1)",
            ),
            (
                "a.ats",
                "let a = 7 // seconds\nlet b = a  // 7\nprint(a + b) // 14\nlet c = 1 // 2 more\n// 2\nlet d = 4 //",
            ),
        ],
    );
}
