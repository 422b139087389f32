//! `atx extract`, and `--locales`.

use crate::{Outcome, Scratch};

const PAGE: &str = r#"@// Translators: a greeting,
@// at the top
<h1>@tr{Hello,
  <b class="a">@user.name</b> {\o/}}</h1>
@// Not for them.
@tr(count: n){One file}{@count files} @tr(context: "menu"){Open} @tr{Open} @tr{}
@day.date("%-d %a")
"#;
const CODE: &str = r##"// html!("@tr{In a comment}")
fn main() {
    println!("@tr{No template} {}", at_template::html!("<p>\n\n@tr{Open}"));
}

#[derive(Template)]
#[template(name = "a.html", source = r#"
    @tr{Say "@what"}"#)]
struct Page;
"##;
const MESSAGES: &str = r#"
#: src/main.rs:3
#: site/a b.html:6
msgid "Open"
msgstr ""

#: src/main.rs:8
#, python-brace-format
msgid "Say \"{what}\""
msgstr ""

#. Translators: a greeting,
#. at the top
#: site/a b.html:3
#, python-brace-format
msgid "Hello, <b class=\"a\">{user.name}</b> {{\\o/}}"
msgstr ""

#: site/a b.html:6
#, python-brace-format
msgid "One file"
msgid_plural "{count} files"
msgstr[0] ""
msgstr[1] ""

#: site/a b.html:6
msgctxt "menu"
msgid "Open"
msgstr ""

#. A name in dates, as %a prints it.
#: site/a b.html:7
msgid "Mon"
"#;

fn project() -> Scratch {
    Scratch::with(&[("site/a b.html", PAGE), ("site/plain.svg", "@media {"), ("src/main.rs", CODE)])
}

#[test]
fn extract_finds_messages_with_their_places_and_comments() {
    let outcome = project().atx(&["extract", "src", "site"]);
    assert!(outcome.output.replace(['\u{2068}', '\u{2069}'], "").contains(MESSAGES), "{outcome:?}");
    assert!(!outcome.output.contains("January"), "{outcome:?}");
}

#[test]
fn extract_refuses_what_it_could_only_lose() {
    let folder = Scratch::with(&[
        ("sum.at", "\n@tr{@(a + 1)}"),
        ("two.at", "@tr(count: n){a}{b}\n@tr(count: n){a}{c}"),
        ("open.at", "@tr{a"),
        ("out.pot", "kept"),
    ]);
    for (file, words) in
        [("sum.at", "sum.at:2"), ("two.at", "plural `b`"), ("open.at", "open.at:1")]
    {
        assert!(folder.atx(&["extract", file, "-o", "out.pot"]).fails_with(words), "{file}");
    }
    assert!(folder.atx(&["extract", ".", "-o", "sum.at"]).fails_with("would replace"));
    assert_eq!(folder.read("out.pot"), "kept");
}

#[test]
fn check_counts_what_each_locale_lacks() {
    let folder = Scratch::with(&[
        ("site/page.html", "@tr{a} @tr{b} @tr{a} @tr{c}"),
        ("po/de.po", "msgid \"a\"\nmsgstr \"A\"\n#, fuzzy\nmsgid \"c\"\nmsgstr \"C\""),
        ("po/de_AT/LC_MESSAGES/x.po", "msgid \"b\"\nmsgstr \"B\""),
    ]);
    let outcome = folder.atx(&["check", "site", "--locales", "po"]);
    assert!(
        outcome.prints("de lacks 2 of 3 messages\nde_AT lacks 1 of 3 messages\n"),
        "{outcome:?}"
    );
    folder.write("po/fr.po", "msgid \"a\"\nmsgstr \"A");
    assert!(folder.atx(&["check", "site", "--locales", "po"]).fails_with("fr.po:2"));
}

#[test]
fn check_warns_of_every_locale_and_render_of_its_own() {
    let folder = Scratch::with(&[
        ("page.html", "@tr{a}@tr{a}"),
        ("po/de.po", "msgid \"a\"\nmsgstr \"<b>a</b>\""),
        ("po/fr.po", "\nmsgid \"a\"\nmsgstr \"{x}\""),
    ]);
    let warned = |args: &[&str]| {
        let common = ["page.html", "--locales", "po", "--message-format", "short"];
        let errors = folder.atx(&[args, &common].concat()).errors;
        ["de.po:2", "fr.po:3"].map(|place| errors.matches(place).count())
    };
    assert_eq!(warned(&["check"]), [1, 1]);
    assert_eq!(warned(&["render", "--locale", "fr"]), [0, 1]);
}

#[test]
#[ignore = "needs GNU gettext"]
fn gettext_takes_what_extract_writes_and_atx_what_gettext_writes() {
    let folder = project();
    let run = |program: &str, args: &[&str]| {
        let outcome = Outcome::of(&mut folder.command(program, args), "");
        assert_eq!(outcome.status, Some(0), "{program}: {outcome:?}");
    };
    assert!(folder.atx(&["extract", "src", "site", "-o", "all.pot"]).prints(""));
    run("msgfmt", &["--check", "-o", "all.mo", "all.pot"]);
    folder.write("po/pl.po", "");
    run("msginit", &["--no-translator", "-l", "pl_PL.UTF-8", "-i", "all.pot", "-o", "new.po"]);
    let plural = folder.read("new.po").replace("msgstr[2] \"\"", "msgstr[2] \"{count} plików\"");
    folder.write("new.po", plural.replace("] \"\"", "] \"{count} file\""));
    // Each other translation is its msgid, with one word changed.
    run("msgen", &["new.po", "-o", "new.po"]);
    run("msgfilter", &["--keep-header", "-i", "new.po", "-o", "po/pl.po", "sed", "s/Hello/Cześć/"]);
    run("msgmerge", &["--update", "--width=20", "po/pl.po", "all.pot"]);
    run("msgfmt", &["--check", "-o", "pl.mo", "po/pl.po"]);
    assert!(folder.read("new.po").contains("nplurals=3"));

    let data = ["--set", "user.name=Jo", "--set", "n:=5", "--set", "day=2026-01-05"];
    let args =
        [&["render", "site/a b.html", "--locales", "po", "--locale", "pl"][..], &data].concat();
    let page = "<h1>Cześć, <b class=\"a\">Jo</b> {\\o/}</h1>\n5 plików Open Open \n5 Mon\n";
    let outcome = folder.atx(&args);
    assert!(outcome.prints(page), "{outcome:?}");
}
