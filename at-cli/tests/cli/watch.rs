use std::fs::{self, File};

use crate::{ATX, Running, Scratch, wait_until};

#[test]
fn it_renders_again_when_anything_used_changes_and_survives_errors() {
    let folder =
        Scratch::with(&[("a.at", "@include(\"b.at\") @n"), ("b.at", "one"), ("d.yaml", "n: 1")]);
    let mut command =
        folder.command(ATX, &["render", "a.at", "--data", "d.yaml", "-o", "out", "--watch"]);
    let _atx = Running(command.stderr(File::create(folder.path("log")).unwrap()).spawn().unwrap());
    let wait_for = |text| wait_until(text, || folder.read("out") == text);
    wait_for("one 1");
    folder.write("d.yaml", "n: 2");
    wait_for("one 2");

    folder.write("saved", "two");
    fs::rename(folder.path("saved"), folder.path("b.at")).unwrap();
    wait_for("two 2");

    folder.write("saved", "@include(\"new/c.at\")");
    fs::rename(folder.path("saved"), folder.path("a.at")).unwrap();
    wait_until("the error", || folder.read("log").contains("new/c.at"));
    assert_eq!(folder.read("out"), "two 2");
    folder.write("new/c.at", "three");
    wait_for("three");
}
