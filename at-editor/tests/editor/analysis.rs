//! Questions about the names that templates give each other.

use at_editor::analysis::{Highlight, Symbol};

use crate::{Project, applied};

const UI: &str = "@// A framed box.\n@define card(title, kind = \"info\", body) {@title @kind @body}\n@let(gap = 2)\n";
const PAGE: &str = "templates/page.html.at";

fn project() -> Project {
    Project::with(&[
        ("at.toml", "data = \"sample.json\"\ncommands = [\"url_for\"]"),
        ("sample.json", r#"{"site": {"name": "a"}, "posts": [{"id": 1}, {"id": 2, "tag": "t"}]}"#),
        ("templates/base.html.at", "<title>@block(title) {}</title>@block(body) {}"),
        ("templates/parts/ui.html.at", UI),
        (
            "templates/other.html.at",
            "@extends(\"base.html.at\")\n@import(\"parts/ui.html.at\")\n@block(body) {@card(\"o\", kind: \"k\"){}}",
        ),
    ])
}

fn page(rest: &str) -> String {
    format!("@import(\"parts/ui.html.at\", as: ui)\n{rest}")
}

#[test]
fn names_of_every_kind_are_completed() {
    let mut project = project();
    let labels = project.labels(PAGE, &page("@define own() {}@for (post in posts) {@‸"));
    assert_eq!(labels[..7], ["post", "loop", "own", "ui", "posts", "site", "url_for"]);
    assert!(
        ["if", "include", "upper", "map"].iter().all(|name| labels.contains(&name.to_string()))
    );
    assert_eq!(project.labels(PAGE, &page("@ui.‸")), ["gap", "card"]);
    assert_eq!(project.labels(PAGE, &page("@ui.card(1, ‸"))[0], "kind:");
    assert_eq!(project.labels(PAGE, "@for (post in posts) {@post.‸}")[..2], ["id", "tag"]);
    assert_eq!(project.labels(PAGE, "@for (post in posts) {@loop.‸}")[..2], ["index", "index0"]);
    assert_eq!(project.labels(PAGE, "@extends(\"base.html.at\")\n@block(‸"), ["title", "body"]);
    assert_eq!(
        project.labels(PAGE, "@include(\"p‸"),
        ["base.html.at", "other.html.at", "parts/ui.html.at"]
    );
    assert_eq!(project.labels("templates/parts/new.at", "@import(\"./‸\")"), ["./ui.html.at"]);
    assert_eq!(
        project.labels("templates/a.ats", "let n = 1\ndefine f(p):\n    print(‸\n")[..3],
        ["p", "n", "f"]
    );
    for text in ["plain ‸", "a.‸", "@// @‸", "@(\"‸\")", "@@‸"] {
        assert_eq!(project.labels(PAGE, text), [""; 0], "{text}");
    }
}

#[test]
fn hover_has_the_documentation_and_the_escaping() {
    let mut project = project();
    assert_eq!(
        project.hover(PAGE, &page("@ui.ca‸rd(1){}")),
        "```text\ncard(title, kind = \"info\", body)\n```\n\nA framed box."
    );
    assert!(project.hover(PAGE, "@site.name.trun‸cate(3)").contains("graphemes"));
    assert!(project.hover(PAGE, "<p>@site.na‸me").contains("name: text"));
    assert!(project.hover(PAGE, "<p>@site.na‸me").contains("prints as `a &lt;b&gt;"));
    assert!(
        project
            .hover(PAGE, "<a href=\"/?q=@si‸te.name\">")
            .contains("URL query: `a <b> & \"c\"` prints as `a%20%3Cb")
    );
    assert!(project.hover(PAGE, "@raw(si‸te.name)").contains("Not escaped"));
    assert!(project.hover("templates/a.txt.at", "@si‸te.name").contains("Not escaped"));
    assert!(!project.hover(PAGE, "@if (si‸te) {}").contains("scaped"));
}

#[test]
fn definitions_are_found_across_files() {
    let mut project = project();
    for (text, place) in [
        (page("@ui.ca‸rd(1){}"), "templates/parts/ui.html.at:2:9 card"),
        (page("@ui.card(1, ki‸nd: 2){}"), "templates/parts/ui.html.at:2:21 kind"),
        (page("@u‸i.gap"), "templates/parts/ui.html.at:1:1 "),
        ("@include(\"ba‸se.html.at\")".into(), "templates/base.html.at:1:1 "),
        ("@extends(\"base.html.at\")\n@block(bo‸dy) {}".into(), "templates/base.html.at:1:39 body"),
        ("@let(a = 1)@for (a in [a]) {@‸a}".into(), "templates/page.html.at:1:18 a"),
        ("@let(a = 1)@for (a in [‸a]) {@a".into(), "templates/page.html.at:1:6 a"),
    ] {
        assert_eq!(project.definition(PAGE, &text), place, "{text}");
    }
}

#[test]
fn signatures_follow_the_argument() {
    let mut project = project();
    for (text, label, active) in [
        ("@ui.card(‸", "card(title, kind = \"info\", body)", 0),
        ("@ui.card([1, 2], ‸)", "card(title, kind = \"info\", body)", 1),
        ("@ui.card(body: (1‸))", "card(title, kind = \"info\", body)", 2),
        ("@site.name.truncate(‸)", "truncate(text, n, end = \"…\")", 1),
    ] {
        let (path, at) = project.open(PAGE, &page(text));
        let signature = project.workspace.signature(&path, at).expect(text);
        assert_eq!((&*signature.label, signature.active), (label, active), "{text}");
    }
}

#[test]
fn a_rename_reaches_every_file_and_no_other_name() {
    let mut project = project();
    let mut rename = |text: &str, new: &str| {
        let (path, at) = project.open(PAGE, text);
        let edits = project.workspace.rename(&path, at, new)?;
        let files = edits.chunk_by(|a, b| a.place.path() == b.place.path());
        Ok::<_, String>(
            files.map(|edits| applied(&edits.iter().collect::<Vec<_>>())).collect::<Vec<_>>(),
        )
    };
    let files = rename(&page("@ui.ca‸rd(1){card} @card"), "panel").unwrap();
    assert!(files[0].contains("@panel(\"o\""));
    assert_eq!(files[1..], [page("@ui.panel(1){card} @card"), UI.replace("card", "panel")]);
    let files = rename(&page("@ui.card(1, ki‸nd: kind){}"), "tone").unwrap();
    assert!(
        files[0].contains("tone: \"k\"")
            && files[1].ends_with("tone: kind){}")
            && files[2] == UI.replace("kind", "tone")
    );
    assert_eq!(rename("@extends(\"base.html.at\")\n@block(bo‸dy) {}", "main").unwrap().len(), 3);
    assert_eq!(
        rename(&page("@u‸i.gap"), "w").unwrap(),
        [page("@w.gap").replace("as: ui", "as: w")]
    );
    assert_eq!(
        rename("@if (let A { d } = a) {@‸d}", "e").unwrap(),
        ["@if (let A { d: e } = a) {@e}"]
    );
    assert_eq!(
        rename("@var(n = 1)@set(n += 1)@(format!(\"{n}\"))@‸n", "m").unwrap(),
        ["@var(m = 1)@set(m += 1)@(format!(\"{m}\"))@m"]
    );

    for (text, new, reason) in [
        ("@let(a = 1)@‸a @site", "site", "already means"),
        ("@let(a = 1)@let(b = 2)@‸a", "b", "already means"),
        ("@let(a = 1)@‸a", "b c", "not a name"),
        ("@let(a = 1)@‸a @(", "b", "syntax error"),
        ("@si‸te", "b", "can be renamed"),
    ] {
        assert!(rename(text, new).is_err_and(|error| error.contains(reason)), "{text}");
    }
}

#[test]
fn references_include_files_that_are_not_open() {
    let mut project = project();
    let (path, at) = project.open("templates/parts/ui.html.at", &UI.replace("card", "ca‸rd"));
    let places = project.workspace.references(&path, at, false).unwrap();
    assert_eq!(
        places.iter().map(|place| project.show(place)).collect::<Vec<_>>(),
        ["templates/other.html.at:3:16 card"]
    );
}

#[test]
fn symbols_folds_and_colours_survive_an_error() {
    let mut project = project();
    let text = "@block(body) {\n  @define row(a) {\n    @let(b = a.c)\n  }\n}\n@upper(d) @(";
    let (path, _) = project.open(PAGE, text);
    fn shown(symbol: &Symbol) -> String {
        format!("{}({})", symbol.text(), symbol.children.iter().map(shown).collect::<String>())
    }
    assert_eq!(
        project.workspace.symbols(&path).unwrap().iter().map(shown).collect::<String>(),
        "body(row(b()))"
    );
    assert_eq!(
        project.workspace.search("crd").iter().map(Symbol::text).collect::<Vec<_>>(),
        ["card"]
    );
    let lines = |at: usize| text[..at].matches('\n').count();
    let folds = project.workspace.folds(&path).unwrap();
    assert_eq!(
        folds.iter().map(|fold| (lines(fold.start), lines(fold.end))).collect::<Vec<_>>(),
        [(0, 3), (1, 2)]
    );

    let highlights = project.workspace.highlights(&path).unwrap();
    let of = |word| highlights.iter().rfind(|(bytes, _)| &text[bytes.clone()] == word).unwrap().1;
    use Highlight::{Builtin, Field, Function, Keyword, Parameter, Variable};
    assert_eq!(
        ["define", "row", "a", "b", "c", "upper", "d"].map(of),
        [Keyword, Function, Parameter, Variable, Field, Builtin, Field]
    );
}
