//! How long the language server takes over an edit and a completion in a project of 1,000
//! templates, beside `atx check` on all of it: `cargo bench -p at-cli --bench editor`.

use std::fmt::Write as _;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::{Value, json};

const ATX: &str = env!("CARGO_BIN_EXE_atx");
const PAGES: usize = 899;
const PARTS: usize = 99;
const ROUNDS: usize = 31;

const LAYOUT: &str = "<!doctype html>\n<html>\n<title>@block(title) {@title}</title>\n<body>\n  <nav>@user.name</nav>\n  @block(body) {}\n</body>\n</html>\n";
const WIDGETS: &str = "@define card(heading, body) {\n  <section>\n    <h2>@heading</h2>\n    @body\n  </section>\n}\n";
const PART: &str = "<li>\n  <a href=\"/orders/@order.id?by=@user.name\">@order.item.upper()</a>\n  @if (order.total > 100) {<b>@order.total</b>} else {@order.total}\n</li>\n";

fn page(number: usize) -> String {
    let section = format!(
        "  @ui.card(\"Orders of \" ++ user.name){{\n    <ul>\n      @for (order in orders) {{\n        @include(\"parts/{}.html.at\")\n      }}\n    </ul>\n  }}\n",
        number % PARTS
    );
    format!(
        "@extends(\"layout.html.at\")\n@import(\"ui.html.at\", as: ui)\n@block(body) {{\n{}}}\n",
        section.repeat(3)
    )
}

fn write_project(folder: &Path) {
    let write = |name: &str, text: &str| {
        fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        fs::write(folder.join(name), text).unwrap();
    };
    let mut code =
        "struct User { name: String }\nstruct Order { id: u32, item: String, total: u32 }\n"
            .to_owned();
    for number in 0..PAGES {
        write(&format!("templates/pages/{number}.html.at"), &page(number));
        let fields = "{ title: String, user: User, orders: Vec<Order> }";
        writeln!(code, "#[derive(Template)]\n#[template(path = \"pages/{number}.html.at\")]\nstruct Page{number} {fields}").unwrap();
    }
    (0..PARTS).for_each(|number| write(&format!("templates/parts/{number}.html.at"), PART));
    write("templates/layout.html.at", LAYOUT);
    write("templates/ui.html.at", WIDGETS);
    write("src/lib.rs", &code);
    write("Cargo.toml", "[package]\nname = \"shop\"\n");
}

struct Server(Child, BufReader<ChildStdout>);

impl Server {
    fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        let text = message.to_string();
        self.0
            .stdin
            .as_ref()
            .unwrap()
            .write_all(format!("Content-Length: {}\r\n\r\n{text}", text.len()).as_bytes())
            .unwrap();
    }

    /// Sends a message, and gives the one that comes back.
    fn exchange(&mut self, message: Value) -> Value {
        self.send(message);
        let headers: Vec<_> = self
            .1
            .by_ref()
            .lines()
            .map(Result::unwrap)
            .take_while(|line| !line.is_empty())
            .collect();
        let mut body = vec![0; headers[0].rsplit(' ').next().unwrap().parse().unwrap()];
        self.1.read_exact(&mut body).unwrap();
        serde_json::from_slice(&body).unwrap()
    }
}

fn median(rounds: usize, mut run: impl FnMut()) -> Duration {
    let timed = (0..rounds).map(|_| {
        let start = Instant::now();
        run();
        start.elapsed()
    });
    let mut times: Vec<_> = timed.collect();
    times.sort();
    times[rounds / 2]
}

fn main() {
    let folder = tempfile::tempdir().unwrap();
    write_project(folder.path());
    let atx = || {
        let mut command = Command::new(ATX);
        command.current_dir(folder.path());
        command
    };
    let check = median(5, || {
        assert!(atx().args(["check", "--deny-warnings", "templates"]).status().unwrap().success())
    });
    println!("atx check: {check:.1?}");

    let mut child = atx().arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let output = BufReader::new(child.stdout.take().unwrap());
    let mut server = Server(child, output);
    server.exchange(json!({ "id": 0, "method": "initialize", "params": { "capabilities": {} } }));
    server.send(json!({ "method": "initialized", "params": {} }));
    for (name, text) in
        [("pages/7.html.at", &*page(7)), ("parts/7.html.at", PART), ("layout.html.at", LAYOUT)]
    {
        let uri = format!("file://{}", folder.path().join("templates").join(name).display());
        let document = json!({ "uri": uri, "languageId": "at", "version": 1, "text": text });
        let open = median(1, || {
            _ = server.exchange(
                json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }),
            )
        });
        let changes = json!({ "textDocument": document, "contentChanges": [{ "text": text.replacen("user.name", "user.nam", 1) }] });
        let edit = median(ROUNDS, || {
            let reply =
                server.exchange(json!({ "method": "textDocument/didChange", "params": changes }));
            assert_eq!(reply["params"]["diagnostics"].as_array().unwrap().len(), 1, "{reply}");
        });
        let (line, character) = text
            .lines()
            .enumerate()
            .find_map(|(line, text)| Some((line, text.find("user.")? + 5)))
            .unwrap();
        let place = json!({ "textDocument": document, "position": { "line": line, "character": character } });
        let mut complete = || {
            let reply = server
                .exchange(json!({ "id": 1, "method": "textDocument/completion", "params": place }));
            assert_eq!(reply["result"][0]["label"], "name");
        };
        let completion = median(ROUNDS, &mut complete);
        // After a pause, the server first looks for changes on disk.
        std::thread::sleep(Duration::from_millis(2500));
        let after_pause = median(1, complete);
        let shown = |time: Duration| format!("{time:.1?} (1/{:.0})", check.div_duration_f64(time));
        println!(
            "{name}: opening {}, edit {}, completion {}, after a pause {}",
            shown(open),
            shown(edit),
            shown(completion),
            shown(after_pause)
        );
        server.exchange(
            json!({ "method": "textDocument/didClose", "params": { "textDocument": document } }),
        );
    }
    server.exchange(json!({ "id": 2, "method": "shutdown" }));
    server.send(json!({ "method": "exit" }));
    server.0.wait().unwrap();
}
