//! Hostile text in every place, in headless Chromium. Run with `cargo test browser_ -- --ignored`;
//! `CHROMIUM` names the browser if it is not `chromium` on the path.

use std::io::{BufRead, BufReader, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::path::Path;
use std::process::Command;
use std::{env, fs, thread};

use at_template::{Engine, context};
use serde::Deserialize;

use crate::HOSTILE;

/// In how many places of a frame the text is read back.
const PLACES: usize = 19;

#[derive(Debug, Deserialize)]
pub struct Findings {
    pub checked: usize,
    pub faults: Vec<String>,
}

/// Serves `/`, which shows `/frame/N` for each text. The name of the frame picks its escaping.
fn serve_frames(frame_name: &'static str) -> SocketAddr {
    let mut engine = Engine::new();
    engine.add_template("top.html", include_str!("top.html.at")).unwrap();
    engine.add_template(frame_name, include_str!("frame.html.at")).unwrap();
    let page = move |path: &str| {
        let code_points: Vec<Vec<u32>> =
            HOSTILE.iter().map(|text| text.chars().map(u32::from).collect()).collect();
        match path
            .strip_prefix("/frame/")
            .and_then(|index| HOSTILE.get(index.parse::<usize>().ok()?))
        {
            Some(text) => engine.render(frame_name, context! { text }).unwrap(),
            None if path == "/" => engine.render("top.html", context! { code_points }).unwrap(),
            None => String::new(),
        }
    };
    serve(page)
}

/// Serves the page for each path, on this machine alone.
pub fn serve(page: impl Fn(&str) -> String + Clone + Send + 'static) -> SocketAddr {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    thread::spawn(move || {
        for stream in listener.incoming().flatten() {
            let page = page.clone();
            // A browser opens connections that it never uses.
            thread::spawn(move || answer(&stream, page));
        }
    });
    address
}

fn answer(mut stream: &TcpStream, page: impl Fn(&str) -> String) -> Option<()> {
    let lines = BufReader::new(stream).lines().map_while(Result::ok);
    let head: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
    let body = page(head.first()?.split(' ').nth(1)?);
    write!(stream, "HTTP/1.0 200 OK\r\nContent-Type: text/html\r\n\r\n{body}").ok()
}

#[cfg(unix)]
fn is_root(own_file: &Path) -> bool {
    std::os::unix::fs::MetadataExt::uid(&fs::metadata(own_file).unwrap()) == 0
}

#[cfg(not(unix))]
fn is_root(_: &Path) -> bool {
    false
}

pub fn visit(address: SocketAddr) -> Findings {
    let profile =
        Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("chromium-{}", address.port()));
    fs::create_dir_all(&profile).unwrap();
    let output = Command::new(env::var_os("CHROMIUM").unwrap_or_else(|| "chromium".into()))
        .args(["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"])
        .args(["--disable-background-networking", "--disable-component-update"])
        .arg("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
        // Chromium does not start as root with its sandbox.
        .args(is_root(&profile).then_some("--no-sandbox"))
        .arg(format!("--user-data-dir={}", profile.display()))
        .args(["--virtual-time-budget=20000", "--dump-dom", &format!("http://{address}/")])
        .output()
        .expect("Chromium should be on the path, or named by CHROMIUM");
    _ = fs::remove_dir_all(profile);
    let dump = String::from_utf8_lossy(&output.stdout);
    let findings = dump.trim().strip_suffix("</html>").and_then(|dump| dump.split_once("<html>"));
    serde_json::from_str(findings.map_or("", |(_, json)| json)).unwrap_or_else(|_| {
        panic!("no findings in {dump}\n{}", String::from_utf8_lossy(&output.stderr))
    })
}

#[test]
#[ignore = "needs Chromium"]
fn browser_runs_no_data_and_gets_all_of_it() {
    let findings = visit(serve_frames("frame.html"));
    assert_eq!(findings.faults, [""; 0]);
    assert_eq!(findings.checked, HOSTILE.len() * PLACES);
}

#[test]
#[ignore = "needs Chromium"]
fn browser_runs_data_that_is_escaped_as_text_everywhere() {
    let faults = visit(serve_frames("frame.xml")).faults;
    for attack in ["hit()", "javascript:hit()", "${hit()}"] {
        let index = HOSTILE.iter().position(|&text| text == attack).unwrap();
        assert!(faults.contains(&format!("/frame/{index} ran a script")), "{attack}: {faults:?}");
    }
}
