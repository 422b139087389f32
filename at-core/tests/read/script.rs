use crate::{assert_errors, assert_trees, error_lines};

#[test]
fn layout() {
    assert_trees(
        "s.ats",
        &[
            ("", ""),
            ("#!run\n// a\n\n  # b\n", ""),
            ("a; b;\nc // d\n", "a b c"),
            ("a\n(b)\n-c\n[d]", "a b (negate c) (list d)"),
            ("a + ... // on\n\n  b", "(chain a + b)"),
            ("a\n  ... + b ...\n  ... .c", "(chain a + (field c b))"),
            ("f(a +\nb\n  c\n)", "(call f (chain a + b) c)"),
            (
                "if a:\n  b\n\n# c\n  if c:\n    d\nelse:\n e\nf",
                "(if a [b (if c [d])] (else [e])) f",
            ),
            (
                "loop:\n\tif a:\n\t\tbreak\nend\nwhile b:\n  continue\n",
                "(loop [(if a [(break)])]) (while b [(continue)])",
            ),
            ("if a: b; if c: d\nelse: e", "(if a [b (if c [d])] (else [e]))"),
            ("if a: if b: c end; d end; e", "(if a [(if b [c]) d]) e"),
            ("if a && ...\n      b:\n  c", "(if (chain a && b) [c])"),
            (
                "f(1, if a:\n       b\n       c\n     else:\n       d\n     end, 2,\n  3)",
                "(call f 1 (if a [b c] (else [d])) 2 3)",
            ),
            (
                "let x = if a:\n          1\n        else:\n          2\ny",
                "(let (bind x) (if a [1] (else [2]))) y",
            ),
            ("f(|x|:\n  g(x)\n  x\n)", "(call f (function (parameter x) [(call g x) x]))"),
            ("if a:\n  f(@{\nb\n\t@g(\n1)}, 2)\n  c", "(if a [(call f {'b\n\t' (call g 1)} 2) c])"),
        ],
    );
}

#[test]
fn statements() {
    assert_trees(
        "s.ats",
        &[
            (
                "var (a, B) = c; a.b[0] ++= 1",
                "(var (tuple (bind a) (bind B)) c) (assign ++ (index (field b a) 0) 1)",
            ),
            ("a = 1; a -= 1; a == 1", "(assign a 1) (assign - a 1) (chain a == 1)"),
            (
                "define f(a, b = 2): return\ndefine g():\n  return end",
                "(define f (parameter a) (parameter b 2) [(return)]) (define g [(return end)])",
            ),
            (
                "for x in {a: 1}: loop.index\nelse: b",
                "(for (bind x) (map \"a\" 1) [(field index loop)] (else [b]))",
            ),
            (
                "match a:\n  case B(c) if c: d\n  _:\n    e\nf",
                "(match a (case (variant B (bind c)) (guard c) [d]) (case (any) [e])) f",
            ),
            ("if let Some(a) = b: a else if c: d", "(if (some (bind a)) b [a] c [d])"),
            (
                "if a: b\nend = match; for.x; let = 1",
                "(if a [b]) (assign end match) (field x for) (assign let 1)",
            ),
        ],
    );
}

#[test]
fn errors_name_the_cause() {
    assert_errors(
        "s.ats",
        &[
            ("  a", "1:3", "no block starts here"),
            ("a\n  b", "2:3", "no block starts here"),
            ("if a:\n    b\n  c", "3:3", "matches no open block"),
            ("if a:\n    b\n  else:\n    c", "3:3", "this `else` matches no"),
            ("if a:\nb", "2:1", "indented block"),
            ("if a:\n", "1:5", "indented block"),
            ("if a\n  b", "1:5", "colon"),
            ("if a {\n}", "1:6", "no braces"),
            ("if a:\n  b\n  else: c", "3:3", "line it up"),
            ("if a:\n  \tb", "2:1", "a tab after spaces"),
            ("if a:\n\tb\n  c", "3:1", "with tabs"),
            ("if a:\n  f(b,\n c)", "3:2", "indented less"),
            ("if a:\n  b + ...\n c", "3:2", "indented less"),
            ("a +\nb", "1:4", "`...`"),
            ("a ...\n", "1:3", "no line follows"),
            ("... a", "1:1", "no line to continue"),
            ("f(a,\nb", "1:2", "never closed"),
            ("a)", "1:2", "closes no bracket"),
            ("end", "1:1", "closes no block"),
            ("f(a) = 1", "1:1", "cannot be assigned"),
            ("let mut a = 1", "1:5", "`var`"),
            ("if a: b\nelif c: d", "2:6", "`else if`"),
            ("def f(): 1", "1:5", "define name"),
            ("a # b", "1:3", "`//`"),
            ("f(1,\u{a0}2)", "1:5", "U+00A0"),
            ("a\u{200d}b", "1:2", "U+200D"),
            ("a \u{202e}", "1:3", "U+202E"),
            ("\u{c}a", "1:1", "U+000C"),
        ],
    );
}

#[test]
fn independent_errors_come_together() {
    assert_eq!(error_lines("s.ats", "define f():\n  a b\n  c\nlet x = 1\nlet y = +\n"), [2, 5]);
}
