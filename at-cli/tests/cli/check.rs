//! `atx check` on links, in JSON, and on the project's own templates.

use crate::Scratch;

#[test]
#[cfg(unix)]
fn a_linked_folder_is_checked_once_and_a_circle_ends() {
    let folder = Scratch::with(&[("site/real/a.at", "@("), ("theme/b.at", "@(")]);
    for (target, link) in
        [("../theme", "site/linked"), ("real", "site/again"), ("..", "site/real/up")]
    {
        std::os::unix::fs::symlink(target, folder.path(link)).unwrap();
    }
    let outcome = folder.atx(&["check", "site", "--message-format", "short"]);
    let errors = outcome.errors.lines().filter(|line| line.contains(": error: "));
    let files: Vec<_> = errors.filter_map(|line| line.split(':').next()).collect();
    assert_eq!(files, ["site/linked/b.at", "site/real/a.at"]);
}

#[test]
fn a_warning_has_its_name_in_json() {
    let outcome = Scratch::with(&[("a.at", "\n@(a || 1)")]).atx(&[
        "check",
        "a.at",
        "--message-format",
        "json",
    ]);
    let warning: serde_json::Value = serde_json::from_str(&outcome.errors).unwrap();
    assert_eq!(
        (outcome.status, &warning["warning"], &warning["line"]),
        (Some(0), &"boolean-or".into(), &2.into())
    );
}

#[test]
fn no_template_of_the_project_gives_a_warning() {
    let folders = [
        "at-cli/src",
        "at-template/templates",
        "examples/scripts",
        "examples/templates/generate",
        "examples/templates/league",
        "examples/templates/site",
        "tests/templates",
    ];
    for folder in folders.map(|folder| format!("{}/../{folder}", env!("CARGO_MANIFEST_DIR"))) {
        let outcome = Scratch::with(&[]).atx(&["check", &folder]);
        assert!(
            !outcome.errors.contains("warning[") && !outcome.errors.contains("cannot read"),
            "{}",
            outcome.errors
        );
    }
}
