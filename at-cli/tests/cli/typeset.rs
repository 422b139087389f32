//! The flags of `atx typeset`.

use crate::{ATX, Outcome, Scratch};

#[test]
fn flags_choose_width_mode_meta_and_data() {
    let folder =
        Scratch::with(&[("a.ptts", "@meta{k:v};b;val{name}\n"), ("d.json", r#"{"name": "Ada"}"#)]);
    let (page, meta) = ("Ada\n--------\n", "--META--\nk : v\n");
    for (flags, wanted) in [
        ("", format!("Ada\n{}\n", "-".repeat(80))),
        ("-w 8 --color always", "\x1b[1mAda\x1b[0m\n--------\n".to_owned()),
        ("-w 8 --color always -p", page.to_owned()),
        ("-w 8 -m", format!("{meta}CONTENTS\n{page}")),
        ("-w 8 -M", format!("{page}{meta}")),
    ] {
        let line = format!("typeset a.ptts --data d.json {flags}");
        let outcome = folder.atx(&line.split_whitespace().collect::<Vec<_>>());
        assert!(outcome.prints(&wanted), "{flags}: {outcome:?}");
    }
    assert_eq!(folder.atx(&["typeset", "a.ptts", "-w", "0"]).status, Some(2));
    assert!(folder.atx(&["typeset", "a.ptts"]).fails_with("a.ptts:1:14"));
    assert!(folder.atx(&["typeset", "absent.ptts"]).fails_with("absent.ptts"));
}

#[test]
fn the_root_confines_what_is_sourced() {
    let folder = Scratch::with(&[("d/a.ptts", "@source{../b.ptts}"), ("b.ptts", "b")]);
    assert!(folder.atx(&["typeset", "d/a.ptts"]).fails_with("outside"));
    assert!(folder.atx(&["typeset", "d/a.ptts", "-w1", "--root", "."]).prints("b\n-\n"));
    assert!(
        Outcome::of(&mut folder.command(ATX, &["typeset", "-", "-w1"]), "@source{b.ptts}")
            .prints("b\n-\n")
    );
}

#[test]
fn templates_can_typeset() {
    let outcome = Scratch::with(&[]).atx(&["render", "-e", r#"@typeset(3, "@cnt a")"#]);
    assert!(outcome.prints(" a\n---"), "{outcome:?}");
}
