//! `atx fmt`, `atx lsp` and `atx check --cargo`. `.ci/editors` runs the tests that are ignored.

use std::path::Path;

use crate::{ATX, Outcome, Scratch};

#[test]
fn fmt_rewrites_what_it_can_and_leaves_the_rest() {
    let folder = Scratch::with(&[
        ("t/a.at", "@if(a){b}"),
        ("t/broken.at", "@if(a){"),
        ("t/s/c.ats", "print( 1 )"),
        ("t/d.txt", "@if(a){b}"),
    ]);
    assert!(folder.atx(&["fmt", "--check", "t/a.at"]).fails_with("makes this line `@if (a) {b}`"));
    assert_eq!(folder.read("t/a.at"), "@if(a){b}");
    assert!(folder.atx(&["fmt", "t"]).fails_with("t/broken.at:1:7"));
    let texts = ["t/a.at", "t/broken.at", "t/s/c.ats", "t/d.txt"].map(|name| folder.read(name));
    assert_eq!(texts, ["@if (a) {b}", "@if(a){", "print(1)\n", "@if(a){b}"]);
    assert!(folder.atx(&["fmt", "--check", "t/a.at", "t/s"]).prints(""));
}

#[test]
fn fmt_takes_standard_input_and_keeps_an_encoding() {
    let folder = Scratch::with(&[]);
    assert!(Outcome::of(&mut folder.command(ATX, &["fmt", "-"]), "a @( b )").prints("a @(b)"));
    assert!(
        Outcome::of(&mut folder.command(ATX, &["fmt", "-", "--name", "a.ats"]), "a+1")
            .prints("a + 1\n")
    );
    let wide = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>();
    folder.write("a.at", wide("\u{feff}é@( b )\r\n"));
    assert!(folder.atx(&["fmt", "a.at"]).prints(""));
    assert_eq!(std::fs::read(folder.path("a.at")).unwrap(), wide("\u{feff}é@(b)\r\n"));
}

#[test]
fn lsp_speaks_on_standard_streams_and_ends_when_told() {
    let framed = |messages: &[&str]| {
        let whole = messages.iter().map(|message| format!("{{\"jsonrpc\": \"2.0\", {message}}}"));
        whole
            .map(|message| format!("Content-Length: {}\r\n\r\n{message}", message.len()))
            .collect::<String>()
    };
    let messages = [
        r#""id": 1, "method": "initialize", "params": {"capabilities": {}}"#,
        r#""method": "initialized", "params": {}"#,
        r#""id": 2, "method": "shutdown""#,
        r#""method": "exit""#,
    ];
    let folder = Scratch::with(&[]);
    let run =
        |messages| Outcome::of(&mut folder.command(ATX, &["lsp", "--stdio"]), &framed(messages));
    let outcome = run(&messages);
    assert!(
        outcome.status == Some(0) && outcome.output.contains("completionProvider"),
        "{outcome:?}"
    );
    assert_eq!(run(&messages[..2]).status, Some(1));
}

/// A crate with a derive, and the way to run a program in it that may run cargo.
fn in_a_crate(page: &str) -> (Scratch, impl Fn(&Scratch, &str, &[&str]) -> Outcome) {
    let project = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let manifest = format!(
        "[package]\nname = 'site'\nedition = '2024'\n[workspace]\n[dependencies]\n\
         at-template = {{ path = '{}/at-template', default-features = false, features = ['macros'] }}",
        project.display()
    );
    let code = "pub struct User { pub name: String }\n\
        pub fn greet(user: &User) -> &str { &user.name }\n\
        #[derive(at_template::Template)]\n#[template(path = \"page.html.at\")]\n\
        pub struct Page {\n/// In the tab.\npub title: String, pub users: Vec<User> }";
    let folder = Scratch::with(&[
        ("Cargo.toml", &manifest),
        ("src/lib.rs", code),
        ("templates/page.html.at", page),
    ]);
    std::fs::copy(project.join("Cargo.lock"), folder.path("Cargo.lock")).unwrap();
    let run = move |folder: &Scratch, program: &str, args: &[&str]| {
        let path = std::env::var_os("PATH").unwrap_or_default();
        let path = std::env::join_paths(
            [Path::new(ATX).parent().unwrap().to_owned()]
                .into_iter()
                .chain(std::env::split_paths(&path)),
        );
        let mut command = folder.command(program, args);
        command.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("editor"));
        Outcome::of(
            command.env("PATH", path.unwrap()).env("MANUAL", project.join("docs/editors.md")),
            "",
        )
    };
    (folder, run)
}

#[test]
#[ignore = "builds a crate"]
fn editor_check_shows_the_errors_of_rustc_in_the_templates() {
    let (folder, run) = in_a_crate(
        "<h1>@title</h1>\n@for (user in users) {@include(\"parts/row.html.at\")}\n@title @greet(title)",
    );
    folder.write("templates/parts/row.html.at", "\n<li>é @user.name @user.nmae");
    let check = || run(&folder, ATX, &["check", "--cargo", "--message-format", "short"]);
    let outcome = check();
    let places = [
        "templates/parts/row.html.at:2:24: error: no field `nmae`",
        "templates/page.html.at:3:9: error: ",
        "expected `&User`, found `&String`",
    ];
    assert!(places.iter().all(|place| outcome.fails_with(place)), "{}", outcome.errors);

    folder.write("templates/page.html.at", "@titel");
    let outcome = check();
    assert!(outcome.fails_with("templates/page.html.at:1:2: error: `titel`"), "{}", outcome.errors);
    folder.write("templates/page.html.at", "@title");
    assert!(check().prints(""));
    folder.write("src/lib.rs", "pub const A: u8 = \"\";");
    assert!(check().fails_with("src/lib.rs:1:19: error: mismatched types"));
}

#[test]
#[ignore = "needs Neovim 0.11, as `nvim` or where `NEOVIM` says"]
fn editor_neovim_is_served() {
    let (folder, run) = in_a_crate("");
    let neovim = std::env::var("NEOVIM").unwrap_or("nvim".to_owned());
    let outcome = run(
        &folder,
        &neovim,
        &["--clean", "-n", "-l", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/neovim.lua")],
    );
    assert!(
        outcome.status == Some(0) && outcome.errors.contains("all is well"),
        "{}",
        outcome.errors
    );
}
