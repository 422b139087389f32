//! The preview server. The test that needs Chromium runs with `cargo test browser_ -- --ignored`;
//! `CHROMIUM` names the browser if it is not `chromium` on the path.

use std::io::{BufRead, BufReader, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Stdio;
use std::sync::{Arc, Mutex};

use percent_encoding::percent_decode_str;

use crate::{ATX, Running, Scratch, wait_until};

struct Preview {
    address: String,
    _atx: Running,
    folder: Scratch,
}

impl Preview {
    fn of(files: &[(&str, &str)]) -> Preview {
        let folder = Scratch::with(files);
        folder.write("data.yaml", "name: <Ada>");
        let mut command =
            folder.command(ATX, &["serve", "site", "--data", "data.yaml", "--port", "0"]);
        let mut atx = Running(command.stderr(Stdio::null()).spawn().unwrap());
        let line = BufReader::new(atx.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let address = line.split('/').nth(2).unwrap().to_owned();
        assert!(address.starts_with("127.0.0.1:"), "{line}");
        Preview { address, _atx: atx, folder }
    }

    /// The whole reply, with its status line and headers.
    fn get_as(&self, path: &str, host: &str) -> String {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        write!(stream, "GET {path} HTTP/1.0\r\nHost: {host}\r\n\r\n").unwrap();
        std::io::read_to_string(stream).unwrap()
    }

    fn get(&self, path: &str) -> String {
        self.get_as(path, &self.address)
    }

    fn version(&self) -> String {
        self.get("/.atx/version").lines().last().unwrap().to_owned()
    }
}

#[test]
fn it_renders_templates_and_passes_other_files_on() {
    let preview = Preview::of(&[
        ("site/index.html.at", "<p>@name"),
        ("site/a b/é.html.vex", "@b{@=name}"),
        ("site/style.css", "@media {}"),
        ("site/feed.xml.at", "<a>@name</a>"),
        ("site/note.at", "@name"),
        ("site/broken.html", "\n<b>@nmae"),
    ]);
    for (path, expected) in [
        ("/?q=1", ["200 OK", "text/html", "<p>&lt;Ada&gt;<script>"]),
        ("/a%20b/%C3%A9.html", ["200 OK", "no-store", "<b>&lt;Ada&gt;</b>"]),
        ("//a%20b", ["302 Found", "location: /a%20b/\r", ""]),
        ("/a%20b?q=1&r", ["302 Found", "location: /a%20b/?q=1&r\r", ""]),
        ("/a%20b/", ["200 OK", "href=\"%C3%A9.html.vex\"", ">é.html.vex<"]),
        ("/style.css", ["200 OK", "text/css", "\n@media {}"]),
        ("/feed.xml", ["200 OK", "application/xml", "<a>&lt;Ada&gt;</a>"]),
        ("/note", ["200 OK", "text/plain", "\n<Ada>"]),
        ("/broken", ["500 Internal", "site/broken.html:2:5", "&lt;b&gt;@nmae"]),
        ("/<b>/gone", ["404 Not", "&lt;b&gt;", "<script>"]),
    ] {
        let reply = preview.get(&path.replace("<b>", "%3Cb%3E"));
        assert!(expected.iter().all(|part| reply.contains(part)), "{path}: {reply}");
    }
}

#[test]
#[cfg(unix)]
fn it_serves_nothing_outside_its_folder_or_hidden() {
    let preview = Preview::of(&[
        ("outside.txt", "private"),
        ("site/.env", "private"),
        ("site/sub/open.txt", "public"),
        ("site/leak.at", "@include(\"link.txt\")"),
    ]);
    for (target, link) in [("../outside.txt", "link.txt"), ("..", "up"), (".env", "env")] {
        std::os::unix::fs::symlink(target, preview.folder.path(&format!("site/{link}"))).unwrap();
    }
    let absolute = format!("/{}", preview.folder.path("outside.txt").display());
    for path in [
        "/../outside.txt",
        "/sub/../../outside.txt",
        "/%2e%2e%2foutside.txt",
        "/..%5coutside.txt",
        "/link.txt",
        "/up/outside.txt",
        "/up/",
        "/.env",
        "/env",
        "/%00",
        &absolute,
    ] {
        assert!(preview.get(path).contains(" 404 "), "{path}");
    }
    assert!(preview.get("/leak").contains("outside the template root"));
    assert!(preview.get_as("/sub/open.txt", "localhost").ends_with("public"));
    assert!(preview.get_as("/sub/open.txt", "localhost.example").contains(" 403 "));
}

#[test]
fn the_version_follows_what_was_served() {
    let preview =
        Preview::of(&[("site/a.at", "@include(\"b.at\")"), ("site/b.at", ""), ("site/c.css", "")]);
    for path in ["/a", "/c.css", "/new"] {
        preview.get(path);
    }
    for file in ["site/a.at", "site/b.at", "site/c.css", "data.yaml", "site/new.at"] {
        let before = preview.version();
        assert_eq!(preview.version(), before);
        preview.folder.write(file, "a: changed");
        assert_ne!(preview.version(), before, "{file}");
    }
}

/// Shows `/page` in a frame and keeps reporting its text. The open comment takes in the script that
/// would reload this page, so only the frame's own script can change the frame.
const WITNESS: &str = "<iframe src=/page></iframe><script>setInterval(() => fetch(\
    'http://ADDRESS/' + encodeURIComponent(frames[0].document.body.innerText), {mode: 'no-cors'}), 100)\
    </script><!--";

#[test]
#[cfg(unix)]
#[ignore = "needs Chromium"]
fn browser_reloads_on_save_and_shows_errors() {
    let reports = TcpListener::bind("127.0.0.1:0").unwrap();
    let witness = WITNESS.replace("ADDRESS", &reports.local_addr().unwrap().to_string());
    let shown = Arc::new(Mutex::new(String::new()));
    let latest = Arc::clone(&shown);
    std::thread::spawn(move || {
        for stream in reports.incoming().flatten() {
            let latest = Arc::clone(&latest);
            // A browser opens connections that it never uses.
            std::thread::spawn(move || {
                let request = BufReader::new(&stream).lines().next()?.ok()?;
                *latest.lock().unwrap() = percent_decode_str(&request).decode_utf8_lossy().into();
                write!(&stream, "HTTP/1.0 204 No Content\r\n\r\n").ok()
            });
        }
    });

    let preview =
        Preview::of(&[("site/index.html", &witness), ("site/page.html.at", "<p>One @name")]);
    let folder = &preview.folder;
    let is_root = std::os::unix::fs::MetadataExt::uid(&folder.path("").metadata().unwrap()) == 0;
    let browser = folder
        .command(&std::env::var("CHROMIUM").unwrap_or_else(|_| "chromium".to_owned()), &[])
        .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"])
        .args(["--disable-background-networking", "--disable-component-update"])
        .arg("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
        // Chromium does not start as root with its sandbox.
        .args(is_root.then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", folder.path("profile").display()))
        .arg(format!("http://{}/", preview.address))
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn();
    let _browser = Running(browser.expect("Chromium should be on the path, or named by CHROMIUM"));

    let wait_for = |text| wait_until(text, || shown.lock().unwrap().contains(text));
    wait_for("One <Ada>");
    folder.write("data.yaml", "name: Bo");
    wait_for("One Bo");
    folder.write("site/page.html.at", "<p>Two @nmae");
    wait_for("page.html.at:1:9");
    folder.write("site/page.html.at", "<p>Three @name");
    wait_for("Three Bo");
}
