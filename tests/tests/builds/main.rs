//! What only a real build shows: compile errors, rebuilding, and reloading.

mod project;

use project::Project;

/// Run with `TRYBUILD=overwrite` to write the expected messages anew.
#[test]
fn each_mistake_gives_one_error_that_names_its_line() {
    trybuild::TestCases::new().compile_fail("tests/builds/errors/*.rs");
}

const FIRST: &str = "<h1>A&amp;B!</h1><b>inner</b><i>one</i>";

#[test]
fn cargo_rebuilds_when_any_file_of_a_template_changes() {
    let project = Project::new("rebuilds");
    let render = || project.build(false).start().render();
    assert_eq!(render(), FIRST);
    project.write("part.html.at", "<i>two</i>");
    assert_eq!(render(), FIRST.replace("one", "two"));
    project.write("base.html.at", "@block(body){}.");
    assert_eq!(render(), "<b>inner</b><i>two</i>.");
}

#[test]
#[cfg(unix)]
fn the_settings_choose_line_ends_and_follow_links() {
    let project = Project::new("line-ends");
    project.configure("newline = \"crlf\"\nfollow-links = true");
    project.write("../stored.at", "@let(t = @{a\n@title})\n@t.trim()\n@(\"b\\nc\")");
    let part = format!("{}/part.html.at", project.templates());
    std::fs::remove_file(&part).unwrap();
    std::os::unix::fs::symlink("../stored.at", part).unwrap();
    // The program prints a space for each LF.
    assert_eq!(
        project.build(false).start().render(),
        FIRST.replace("<i>one</i>", "a\r A&amp;B\r b c")
    );
}

#[test]
fn the_settings_choose_the_folder_and_the_types() {
    let project = Project::new("settings");
    project.write("part.html.at", "@(titel ?? \"none\")");
    assert_eq!(project.build(false).start().render(), FIRST.replace("<i>one</i>", "none"));
    let moved = format!("{}/../pages", project.templates());
    std::fs::rename(project.templates(), moved).unwrap();
    project.configure("root = \"pages\"\ntypes = \"rust\"");
    let errors = project.try_build(false).err().unwrap();
    assert!(errors.contains("pages/part.html.at:1:3") && errors.contains("`title`"), "{errors}");
}

#[test]
fn a_release_build_has_no_interpreter_and_reads_no_file() {
    let project = Project::new("release");
    let program = project.build(false);
    project.write("part.html.at", "edited");
    assert_eq!(program.start().render(), FIRST);
    let (mark_of_lowering, path) = ("is outside the template root", project.templates());
    assert!(!program.holds(mark_of_lowering) && !program.holds(&path));
    let debug = project.build(true);
    assert!(debug.holds(mark_of_lowering) && debug.holds(&path));
}

#[test]
fn a_debug_build_follows_edits() {
    let project = Project::new("reloads");
    let mut app = project.build(true).start();
    assert_eq!(app.render(), FIRST);
    let mut after = |file, text: &str| {
        project.write(file, text);
        app.render()
    };
    assert_eq!(after("part.html.at", "<i>two</i>"), FIRST.replace("one", "two"));
    assert_eq!(after("base.html.at", "[@block(body){}]"), "[<b>inner</b><i>two</i>]");
    let looped = "@for(n in numbers){@half(n * 2, 2).@n.exclaim() }@bracket(title)";
    assert_eq!(after("part.html.at", looped), "[<b>inner</b>1.1! 2.2! [A&amp;B]]");
    assert_eq!(after("part.html.at", "@old_name@reveal(secret)"), "[<b>inner</b>false]");
    project.write("new.html.at", "new");
    assert_eq!(after("part.html.at", "@include(\"new.html.at\")"), "[<b>inner</b>new]");

    for (edit, parts) in [
        ("\n@if(title){", &["templates/part.html.at:2:"][..]),
        ("@secret", &["Secret", "rebuild"]),
        ("@title.is_ascii()", &["is_ascii", "rebuild"]),
        ("@title.to_uppercase()", &["to_uppercase", "rebuild"]),
        ("@half(1)", &["`half` takes 2 arguments"]),
        ("@half(-1, 1)", &["argument 1 of `half`"]),
    ] {
        let error = after("part.html.at", edit);
        assert!(parts.iter().all(|part| error.contains(part)), "{edit}: {error}");
    }
    assert_eq!(after("part.html.at", "mended"), "[<b>inner</b>mended]");
}
