//! `atx render DIR -o OUT`.

use crate::{ATX, Outcome, Scratch};

const SITE: [(&str, &str); 6] = [
    ("site/a.html.at", "@include(\"_parts/p.html.at\")"),
    ("site/_parts/p.html.at", "<p>@x</p>"),
    ("site/deep/b.txt.at", "@x@include(\"_c\")"),
    ("site/_c", "!"),
    ("site/deep/s.css", "@media a {}\r\n"),
    ("site/.hidden", ""),
];
const RENDER: [&str; 6] = ["render", "site", "--set", "x=<", "-o", "build/out"];

fn names(folder: &Scratch, name: &str) -> Vec<String> {
    let entries = folder.path(name).read_dir().unwrap();
    let mut names: Vec<_> =
        entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn templates_are_rendered_and_the_rest_is_copied() {
    let folder = Scratch::with(&SITE);
    assert!(folder.atx(&RENDER).prints(""));
    assert_eq!(names(&folder, "build/out"), ["a.html", "deep"]);
    let written = ["a.html", "deep/b.txt", "deep/s.css"]
        .map(|name| folder.read(&format!("build/out/{name}")));
    assert_eq!(written, ["<p>&lt;</p>", "<!", "@media a {}\r\n"]);
}

#[test]
fn a_failure_writes_nothing() {
    let folder = Scratch::with(&SITE);
    folder.write("site/y.at", "@why");
    folder.write("site/z.at", "@zed");
    let outcome = folder.atx(&RENDER);
    assert!(outcome.fails_with("`why`") && outcome.fails_with("`zed`"), "{outcome:?}");
    assert_eq!(names(&folder, ""), ["site"]);

    // Nor does one that shows only while writing.
    let folder = Scratch::with(&SITE);
    folder.write("site/z", "");
    folder.write("build/out/a.html", "old");
    folder.write("build/out/z/in-the-way", "");
    assert!(folder.atx(&RENDER).fails_with("cannot write"));
    assert_eq!(names(&folder, "build/out"), ["a.html", "z"]);
    assert_eq!(folder.read("build/out/a.html"), "old");
}

#[test]
fn nothing_is_written_twice_or_over_an_input() {
    let folder =
        Scratch::with(&[("site/a", ""), ("site/a.at", ""), ("up/b", "1"), ("up/up/b", "2")]);
    assert!(folder.atx(&RENDER).fails_with("both"));
    assert!(folder.atx(&["render", "up", "-o", "."]).fails_with("would replace the input"));
    for args in
        [&["render", "up"][..], &["render", "up", "-o", "up"], &["render", "up", "up/b", "-o", "x"]]
    {
        assert_eq!(folder.atx(args).status, Some(2), "{args:?}");
    }
}

#[test]
fn an_output_inside_the_folder_is_not_rendered_again() {
    let folder = Scratch::with(&[("a.at", "@(1)")]);
    for _ in 0..2 {
        assert!(folder.atx(&["render", ".", "-o", "out"]).prints(""));
    }
    assert_eq!(names(&folder, "out"), ["a"]);
}

#[test]
fn the_folder_of_one_output_is_made() {
    let folder = Scratch::with(&[]);
    assert!(folder.atx(&["render", "-e", "x", "-o", "a/b/c.txt"]).prints(""));
    assert_eq!(folder.read("a/b/c.txt"), "x");
}

#[test]
#[cfg(unix)]
fn scripts_stay_executable_and_links_out_are_followed_only_on_request() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Scratch::with(&[("site/run.sh.at", "@say(\"hi\")"), ("store/b.at", "@x")]);
    std::fs::set_permissions(folder.path("site/run.sh.at"), PermissionsExt::from_mode(0o750))
        .unwrap();
    symlink("../store", folder.path("site/linked")).unwrap();
    assert!(folder.atx(&RENDER).fails_with("--follow-links"));
    let following = [&RENDER[..], &["--follow-links", "--command", "say=echo"]].concat();
    assert!(folder.atx(&following).prints(""));
    assert_eq!([folder.read("build/out/linked/b"), folder.read("build/out/run.sh")], ["<", "hi"]);
    assert_eq!(
        folder.path("build/out/run.sh").metadata().unwrap().permissions().mode() & 0o777,
        0o750
    );
    symlink("../site", folder.path("store/back")).unwrap();
    assert!(folder.atx(&following).fails_with("a folder that holds it"));
}

#[test]
fn the_deployment_example_renders() {
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/templates/deploy");
    let (config, values) = (format!("{example}/config"), format!("{example}/values.yaml"));
    let folder = Scratch::with(&[]);
    let mut command =
        folder.command(ATX, &["render", &config, "--data", &values, "--env", "-o", "out"]);
    command.envs([("TAG", "1.10"), ("DB_PASSWORD", "secret"), ("DEBUG", "On")]);
    let outcome = Outcome::of(&mut command, "");
    assert!(outcome.prints(""), "{outcome:?}");
    assert_eq!(names(&folder, "out"), ["bin", "k8s"]);

    let read = "@d.spec.template.metadata.labels.version @json(d.spec.template.spec.containers)";
    let outcome = folder.atx(&["render", "-e", read, "--data-as", "d", "out/k8s/deployment.yaml"]);
    let containers = r#"[{"name":"shop","image":"shop:1.10","ports":[{"containerPort":8080}],"resources":{"limits":{"cpu":"500m","memory":"256Mi"}}}]"#;
    assert!(outcome.prints(&format!("1.10 {containers}")), "{outcome:?}");
    let data = "data:\n  COUNTRY: \"NO\"\n  OPENS: \"09:30\"\n  DEBUG: \"true\"\n  banner.txt: |\n    Welcome.\n\n    Orders";
    assert!(folder.read("out/k8s/config.yaml").contains(data));
}
