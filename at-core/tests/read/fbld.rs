use crate::{assert_errors, assert_trees};

#[test]
fn paragraphs() {
    assert_trees(
        "d.fbld",
        &[
            ("\n\n", ""),
            (
                "a [b] {c}\n@d\\@\\n\n\ne",
                "(command .block {'a [b] {c}\n' (command d) '@\n\n'}) (command .block {'e\n'})",
            ),
            ("@@a[b] c\n", "(command .block {(command a {'b'}) ' c\n'})"),
            ("a\n \nb\n", "(command .block {'a\n \nb\n'})"),
            ("@a\n\n b\n", "(command a) (command .block {' b\n'})"),
            (
                "a @b[c[]] @1{{@}\\}\n",
                "(command .block {'a ' (command b {'c['}) '] ' (command 1 {'{@}\\'}) '\n'})",
            ),
        ],
    );
}

#[test]
fn block_commands() {
    assert_trees(
        "d.fbld",
        &[
            ("@a\n@b[]{} \n", "(command a) (command b {} {} {})"),
            ("@a b] @c", "(command a {'b] ' (command c)})"),
            (
                "@a b\n @c\n\n d\n\n@ e\n@\n@[f]\n@g\n",
                "(command a {'b'} {(command c) (command .block {'d\n'})} {'e'} {'f'}) (command g)",
            ),
            (
                "@a\n@b c @@\n@d  @@\n@e\n@@\n@f @@",
                "(command a) (command b {'c'} {(command d {} {(command e {(command f {})})})})",
            ),
            (
                "@a\n @b @c @@\n d\n@@\ne\n",
                "(command a {(command b {(command c)} {(command .block {'d\n'})})} {(command .block {'e\n'})})",
            ),
            (
                "@a b @\n\n @c\\\n  d\n\n \n@ @\n@e\n",
                "(command a {'b'} {'\n@c\\\n d\n'} {}) (command e)",
            ),
            (
                "@a\n @b\n  c\n \n\n  d\n",
                "(command a {(command b {(command .block {'c\n'}) (command .block {'d\n'})})})",
            ),
            ("@a\n @b[c\n\n  d]{e\n f}\n", "(command a {(command b {'c\n\n d'} {'e\nf'})})"),
        ],
    );
}

#[test]
fn errors() {
    assert_errors(
        "d.fbld",
        &[
            ("@a[b]c\n", "1:6", "text follows"),
            ("a\n@b\n é \\q\n", "3:5", "escape"),
            ("a @b[c\n\n", "3:1", "end of input"),
            ("@a{b{}", "1:7", "`}`"),
            ("@a\n @b[c\nd]\n", "3:1", "indented block"),
            ("a @ b\n", "1:4", "`\\@`"),
            ("@a @@ \n", "1:5", "remove the blanks"),
        ],
    );
}
