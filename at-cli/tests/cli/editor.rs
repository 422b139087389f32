//! `atx fmt` and `atx lsp`.

use crate::{ATX, Folder, Outcome};

#[test]
fn fmt_rewrites_what_it_can_and_leaves_the_rest() {
    let folder = Folder::with(&[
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
    let folder = Folder::with(&[]);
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
    let folder = Folder::with(&[]);
    let run =
        |messages| Outcome::of(&mut folder.command(ATX, &["lsp", "--stdio"]), &framed(messages));
    let outcome = run(&messages);
    assert!(
        outcome.status == Some(0) && outcome.output.contains("completionProvider"),
        "{outcome:?}"
    );
    assert_eq!(run(&messages[..2]).status, Some(1));
}
