//! Errors and warnings of open files, and their fixes.

use crate::{Project, applied};

impl Project {
    fn findings(&self, name: &str) -> Vec<String> {
        let findings = self.workspace.findings(&self.path(name));
        let show = |found: &at_editor::analysis::Finding| {
            format!("{} {}", self.show(&found.place), found.diagnostic.warning().unwrap_or("error"))
        };
        findings.iter().map(show).collect()
    }
}

#[test]
fn an_unsaved_edit_shows_in_the_files_that_use_it() {
    let mut project = Project::with(&[("templates/ui.at", "@define card(a) {}")]);
    let (page, _) = project.open("templates/page.at", "@import(\"ui.at\")\n@card(1)");
    project.open("templates/apart.at", "");
    assert!(project.findings("templates/page.at").is_empty());

    let (ui, _) = project.open("templates/ui.at", "@define card(a, b) {}");
    assert_eq!(project.findings("templates/page.at"), ["templates/page.at:2:2 card error"]);
    let mut affected = project.workspace.affected_by(&ui);
    affected.sort();
    assert_eq!(affected, [&page, &ui]);

    project.open("templates/ui.at", "@define card(a) {");
    assert_eq!(project.findings("templates/ui.at"), ["templates/ui.at:1:17 { error"]);
    assert_eq!(project.findings("templates/page.at")[0], "templates/page.at:1:2 import error");
    project.workspace.close(&ui);
    assert!(project.findings("templates/page.at").is_empty());
}

#[test]
fn a_part_is_judged_where_it_is_included() {
    let mut project = Project::with(&[(
        "templates/page.html.at",
        "@define f() {}<a @include(\"part.html.at\")>",
    )]);
    project.open("templates/part.html.at", "id=\"@f()\"");
    assert!(project.findings("templates/part.html.at").is_empty());
    project.open("templates/part.html.at", "id=@x");
    assert_eq!(project.findings("templates/part.html.at"), ["templates/part.html.at:1:5 x error"]);
}

#[test]
fn the_settings_hold() {
    let mut project = Project::with(&[
        ("at.toml", "data = \"d.json\"\ncommands = [\"url\"]\nallow = [\"precedence\"]"),
        ("d.json", "{\"n\": 1}"),
    ]);
    project.open("a.at", "@url(n ?? 0 > 1) @m @(n || 2)");
    assert_eq!(project.findings("a.at"), ["a.at:1:19 m error", "a.at:1:23 n || 2 boolean-or"]);
    project.write("d.json", "{\"n\": 1, \"m\": 2}");
    project.write(
        "at.toml",
        "data = \"d.json\"\ncommands = [\"url\"]\nallow = [\"precedence\", \"boolean-or\"]",
    );
    project.workspace.refresh();
    assert!(project.findings("a.at").is_empty());
}

#[test]
fn every_fix_settles_what_it_is_for() {
    let mut project = Project::with(&[]);
    for (name, text, mended) in [
        ("a.at", "@uper(a)", "@upper(a)"),
        ("a.at", "@if (n ?? 0 > 5) {}", "@if ((n ?? 0) > 5) {}"),
        ("a.at", "@if (!a in b) {}", "@if (!(a in b)) {}"),
        ("a.at", "@(nick || \"anon\")", "@(otherwise(nick, \"anon\"))"),
        ("a.at", "@if (a == 1 || 2) {}", "@if (a in [1, 2]) {}"),
        ("a.at", "@(on && \"active\")", "@(if on: \"active\" end)"),
        ("a.at", "run \"$@\" -t \"a\"", "run \"$@@\" -t \"a\""),
        ("a.at", "me@host.com", "me@@host.com"),
        ("a.at", "@name|upper", "@name.upper()"),
        ("a.at", "@if (a) {x}{\n  y\n}", "@if (a) {x}@\"\"{\n  y\n}"),
        ("a.at", "@if (a) {\n  s = \"}\";\n}\n", "@if (a) {\n  s = \"@(\"}\")\";\n}\n"),
        ("a.at", "@if (a) {\n  b\t\n}", "@if (a) {\n  b@\"\\t\"\n}"),
        ("a.yml.at", "db:\n@if (a) {\n  b: 1\n}", "db:\n  @if (a) {\n  b: 1\n}"),
        ("a.ats", "let a = 7 // 2", "let a = 7 / 2"),
        ("a.html", "<a @tap=\"go()\"></a>", "<a @@tap=\"go()\"></a>"),
    ] {
        let (path, _) = project.open(name, text);
        let finding = project.workspace.findings(&path).pop().expect(text);
        let texts: Vec<_> = finding.fixes().iter().map(|(_, edit)| applied(&[edit])).collect();
        assert_eq!(texts[0], mended);
        for text in texts {
            project.open(name, &text);
            assert_eq!(project.findings(name), [""; 0], "{text}");
        }
    }
}
