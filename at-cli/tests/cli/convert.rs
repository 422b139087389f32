//! `atx convert`: its files, settings and flags. The translation is tested in `at-convert`.

use crate::{Outcome, Scratch};

fn convert(folder: &Scratch, args: &str) -> Outcome {
    folder.atx(&["convert"].into_iter().chain(args.split(' ')).collect::<Vec<_>>())
}

#[track_caller]
fn converts(folder: &Scratch, args: &str) -> String {
    let done = convert(folder, args);
    assert_eq!((done.status, &*done.output), (Some(0), ""), "{}", done.errors);
    done.errors
}

#[test]
fn a_folder_becomes_one_that_checks_and_renders() {
    let folder = Scratch::with(&[
        ("in/base.html", "<h1>{% block title %}{% endblock %}</h1>\n"),
        ("in/a/page.html.j2", "{% extends 'base.html' %}{% block title %}{{ n }}{% endblock %}"),
        ("in/link.txt", "{{ url_for('home', page=2)|shorten }}"),
    ]);
    folder.write("in/logo.png", b"\x89PNG\0{{\xff");
    let summary = converts(&folder, "in -o out --from jinja");
    for words in ["3 whole, 0 in part", "logo.png", "functions: url_for", "filters: shorten"] {
        assert!(summary.contains(words), "{summary}");
    }
    assert_eq!(folder.atx(&["check", "out", "--deny-warnings"]).status, Some(0));
    let page = folder.atx(&["render", "out/a/page.html.at", "--root", "out", "--set", "n=<"]);
    assert!(page.prints("<h1>&lt;</h1>"), "{page:?}");
}

#[test]
fn nothing_is_replaced_without_force() {
    let folder = Scratch::with(&[("in/a.j2", "{{ a }}"), ("in/b.j2", "b"), ("out/b.at", "mine")]);
    assert!(convert(&folder, "in -o out --from jinja").fails_with("--force"));
    assert_eq!((folder.read("out/a.at"), folder.read("out/b.at")), ("".into(), "mine".into()));
    converts(&folder, "in -o out --from jinja --force");
    assert_eq!((folder.read("out/a.at"), folder.read("out/b.at")), ("@a".into(), "b".into()));
}

#[test]
fn sources_are_never_replaced_and_results_are_no_sources() {
    let folder = Scratch::with(&[("in/a.j2", "{{ a }}"), ("odd.at", "{{ a }}")]);
    assert!(convert(&folder, "odd.at -o odd.at --from jinja --force").fails_with("is a source"));
    for output in ["in/out", "in/out", "in", "in"] {
        let summary = converts(&folder, &format!("in -o {output} --from jinja --force"));
        assert!(summary.contains("Converted 1 template "), "{summary}");
    }
    assert_eq!(folder.read("in/a.j2"), "{{ a }}");
}

#[test]
fn one_file_goes_to_a_file_or_a_folder() {
    let folder = Scratch::with(&[("t.j2", "{{ f(a) }}"), ("out/at.toml", "# mine\n")]);
    converts(&folder, "t.j2 -o out/other.at --from chat");
    converts(&folder, "t.j2 -o out --from chat");
    assert!(folder.read("out/t.at").contains("@f("));
    assert_eq!(folder.read("out/other.at"), folder.read("out/t.at"));
    assert_eq!(folder.read("out/at.toml"), "# mine\n");
}

#[test]
fn flags_say_how_the_source_was_rendered() {
    let lines = "  {% if true %}\n{{ '<' }}{% endif %}.\n";
    for (source, flags, output) in [
        (lines, "jinja", "  \n&lt;."),
        (lines, "jinja --trim-blocks --lstrip-blocks", "&lt;."),
        (lines, "jinja --keep-trailing-newline --autoescape=false", "  \n<.\n"),
        (lines, "ansible --trim-blocks=false", "  \n<.\n"),
        (lines, "askama --suppress-whitespace", "&lt;."),
        ("{{ 1 }}<< 2 >><# 3 #>", "jinja --delimiters=<%\t%>\t<<\t>>\t<#\t#>", "{{ 1 }}2"),
    ] {
        let folder = Scratch::with(&[("t.html", source)]);
        converts(&folder, &format!("t.html -o t.html.at --from {flags}"));
        let rendered = folder.atx(&["render", "t.html.at"]);
        assert_eq!(rendered.output, output, "{flags}: {}", rendered.errors);
    }
}

#[test]
fn askama_results_are_typed_and_keep_their_line_ends() {
    let folder = Scratch::with(&[("in/t.txt", "{{ a.b() }}\r\n.")]);
    converts(&folder, "in -o out --from askama");
    assert!(folder.read("out/at.toml").contains("types = \"rust\"\nnewline = \"crlf\"\n"));
}

#[test]
fn what_is_not_converted_is_a_warning_at_its_source_and_fails_when_reached() {
    let folder = Scratch::with(&[("in/t.j2", "a\n{% if x %}{% cache 5 %}{% endif %}")]);
    let summary = converts(&folder, "in -o out --from jinja");
    for words in ["warning[not-converted]", "t.j2:2:", "finish by hand: t.at"] {
        assert!(summary.contains(words), "{summary}");
    }
    assert!(folder.atx(&["render", "out/t.at", "--set", "x=1"]).fails_with("not converted"));
    assert_eq!(convert(&folder, "in -o out --from jinja --force --deny-warnings").status, Some(1));
}

#[test]
fn bad_input_writes_nothing() {
    let folder = Scratch::with(&[("good/a.j2", ""), ("empty/at.toml", "")]);
    folder.write("latin/t.j2", b"{{ a }} \xe9");
    for (path, words) in [("empty", "no templates"), ("latin", "UTF-8"), ("absent", "absent")] {
        let done = convert(&folder, &format!("{path} -o out --from jinja"));
        assert!(done.fails_with(words), "{done:?}");
    }
    assert_eq!(convert(&folder, "good -o out --from jinja --delimiters <%").status, Some(2));
    assert!(!folder.path("out").exists());
}

#[test]
fn two_sources_with_one_stem_are_both_kept() {
    let folder = Scratch::with(&[("in/a", "plain"), ("in/a.j2", "{{ 1 }}")]);
    let summary = converts(&folder, "in -o out --from jinja");
    assert!(summary.contains("`a` became `a.2.at`"), "{summary}");
    assert_eq!(folder.atx(&["render", "out/a.at"]).output, "1");
    assert_eq!(folder.atx(&["render", "out/a.2.at"]).output, "plain");
}
