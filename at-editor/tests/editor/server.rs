//! The server, over a connection in memory.

use std::thread::JoinHandle;

use at_editor::server::{Connection, serve};
use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::Project;

struct Client {
    connection: Connection,
    server: JoinHandle<()>,
    uri: String,
    published: Vec<Value>,
}

impl Client {
    fn open(project: &Project, name: &str, text: &str) -> Client {
        let (connection, other) = Connection::memory();
        let server = std::thread::spawn(move || serve(&other, crate::host()).unwrap());
        let path = project.path(name).display().to_string().replace('\\', "/");
        let uri = format!(
            "file:///{}",
            path.trim_start_matches('/').replace(' ', "%20").replace('é', "%c3%a9")
        );
        let mut client = Client { connection, server, uri, published: Vec::new() };
        client.ask("initialize", json!({ "capabilities": {} })).unwrap();
        client.tell("initialized", json!({}));
        client.tell("textDocument/didOpen", json!({ "textDocument": { "uri": client.uri, "languageId": "at", "version": 0, "text": text } }));
        client
    }

    fn tell(&self, method: &str, params: Value) {
        self.connection.sender.send(Notification::new(method.into(), params).into()).unwrap();
    }

    fn ask(&mut self, method: &str, params: Value) -> Result<Value, i32> {
        self.connection.sender.send(Request::new(1.into(), method.into(), params).into()).unwrap();
        loop {
            match self.connection.receiver.recv().expect("the server has panicked") {
                Message::Response(response) => {
                    return response.response_result.map_err(|error| error.code);
                }
                Message::Notification(notice) => self.published.push(notice.params),
                Message::Request(_) => {}
            }
        }
    }

    fn at(&mut self, method: &str, line: usize, character: usize) -> Result<Value, i32> {
        let position = json!({ "line": line, "character": character });
        let params = json!({
            "textDocument": { "uri": self.uri },
            "position": position,
            "range": { "start": position, "end": position },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false },
            "options": { "tabSize": 2, "insertSpaces": true },
            "newName": "renamed",
        });
        self.ask(&format!("textDocument/{method}"), params)
    }

    fn change(&self, text: &str) {
        self.tell("textDocument/didChange", json!({ "textDocument": { "uri": self.uri, "version": 1 }, "contentChanges": [{ "text": text }] }));
    }

    fn stop(mut self) {
        self.ask("shutdown", Value::Null).unwrap();
        self.tell("exit", Value::Null);
        self.server.join().unwrap();
    }
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

#[test]
fn columns_count_utf16_whatever_the_line_ends() {
    let project = Project::with(&[("templates/b.at", "")]);
    let mut client = Client::open(&project, "templates/a.at", "@let(é = 1)\r\n🙂 @(é||2)\r\n");
    let Ok(Message::Notification(published)) = client.connection.receiver.recv() else { panic!() };
    assert_eq!(published.params["uri"], client.uri);
    assert_eq!(published.params["diagnostics"][0]["range"], range(1, 5, 9));
    assert_eq!(published.params["diagnostics"][0]["code"], "boolean-or");
    assert_eq!(client.at("definition", 1, 5).unwrap()["range"], range(0, 5, 6));
    assert_eq!(
        client.at("rename", 1, 5).unwrap()["changes"][&client.uri][1]["range"],
        range(1, 5, 6)
    );
    assert_eq!(
        client.at("codeAction", 1, 6).unwrap()[0]["edit"]["changes"][&client.uri][0]["newText"],
        "otherwise(é, 2)"
    );
    assert_eq!(client.at("formatting", 0, 0).unwrap()[0]["newText"], "🙂 @(é || 2)\r\n");
    assert_eq!(
        client.at("semanticTokens/full", 0, 0).unwrap()["data"].as_array().unwrap()[25..30],
        [1, 3, 1, 0, 0]
    );
    assert_eq!(client.at("nothing", 0, 0), Err(-32601));
    assert_eq!(client.ask("textDocument/hover", json!({})), Err(-32602));
    client.stop();
}

#[test]
fn no_request_at_any_place_of_a_mangled_text_panics() {
    const TEMPLATE: &str = "@import(\"ui.at\", as: ui)\r\n@// 🙂\r\n@define f(a, b = 1) {<a href=\"@a\">é</a>}\r\n\
        @for ((i, u) in us.enumerate(), sep: \"🙂\") {\r\n @ui.g(u.n, k: |x| x?.y){@loop.index}\r\n}\r\n\
        @match (s) { @case(S::A { n }) |{|@f(n)}| }@block(z) {@(\"}\" || 1)@h[x]}";
    const SCRIPT: &str = "define f(a):\r\n  var n = {k: [a]} // 🙂\r\n  for x in n.k:\r\n    n.k[0] += é ...\r\n  + 1\r\nprint(@{é @f(1)})";
    const SPLINTERS: [&str; 14] =
        ["@", "(", ")", "{", "}", "\"", ".", "🙂", "\r\n", "\r", "::", "|", "@//", "\u{feff}"];
    const AT_A_PLACE: [&str; 8] = [
        "completion",
        "hover",
        "signatureHelp",
        "definition",
        "references",
        "prepareRename",
        "rename",
        "codeAction",
    ];
    const OF_A_FILE: [&str; 4] =
        ["documentSymbol", "foldingRange", "semanticTokens/full", "formatting"];
    let project = Project::with(&[
        ("Cargo.toml", "[package]\nname = \"a\""),
        (
            "src/lib.rs",
            "#[template(path = \"a.html.at\")] struct P { us: Vec<U>, s: S } struct U { n: u8 } enum S { A { n: U } }",
        ),
        ("templates/ui.at", "@define g(a, k = 1, t) {@a@t}"),
    ]);
    let rounds = std::env::var("AT_ROUNDS").map_or(6, |rounds| rounds.parse().unwrap());
    let mut random = fastrand::Rng::with_seed(21);
    for (name, whole) in [("templates/a.html.at", TEMPLATE), ("templates/a.ats", SCRIPT)] {
        let mut client = Client::open(&project, name, whole);
        // Each way to cut it short is asked about at its end, where the typing is.
        let cut = whole.char_indices().map(|(at, _)| (whole[..at].to_owned(), false));
        let mangled = (0..rounds).map(|_| {
            let mut characters: Vec<_> = whole.chars().map(String::from).collect();
            characters.truncate(random.usize(characters.len() / 2..=characters.len()));
            for _ in 0..4 {
                let at = random.usize(..characters.len());
                characters[at] = if random.bool() {
                    String::new()
                } else {
                    random.choice(SPLINTERS).unwrap().to_owned()
                };
            }
            (characters.concat(), true)
        });
        for (text, everywhere) in cut.chain(mangled) {
            client.change(&text);
            let lines = text.split('\n').enumerate();
            let places: Vec<_> = lines
                .flat_map(|(number, line)| {
                    (0..=line.encode_utf16().count()).map(move |column| (number, column))
                })
                .collect();
            for &(line, column) in &places[if everywhere { 0 } else { places.len() - 1 }..] {
                for method in AT_A_PLACE {
                    let answer = client.at(method, line, column);
                    assert!(
                        answer.is_ok() || (method.ends_with("ename") && answer == Err(-32803)),
                        "{method} in {text:?}: {answer:?}"
                    );
                }
            }
            OF_A_FILE.iter().for_each(|method| {
                assert!(client.at(method, 99, 99).is_ok(), "{method} in {text:?}")
            });
        }
        assert!(client.published.len() > 10);
        client.stop();
    }
}
