//! A stream as a response of actix-web, on loopback. The `examples` crate tests axum.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};

use actix_web::{App, HttpServer, rt, web};

#[test]
fn a_stream_is_a_response() {
    let mut engine = super::engine("whole.html", "<p>@(1)");
    engine.add_template("parts.csv", "a@slow(1)").unwrap();
    engine.add_template("early.html", "<p>@missing").unwrap();
    engine.add_template("late.html", "<p>@slow(1)@slow(1)@missing").unwrap();
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap();
    let app = move || {
        let engine = engine.clone();
        let page = move |name: web::Path<String>| std::future::ready(engine.stream(&name, ()));
        App::new().route("/{name}", web::get().to(page))
    };
    let server = HttpServer::new(app).workers(1).disable_signals().listen(listener).unwrap().run();
    std::thread::spawn(move || rt::System::new().block_on(server));

    let get = |name: &str| {
        let mut socket = TcpStream::connect(address).unwrap();
        write!(socket, "GET /{name} HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n").unwrap();
        let mut response = String::new();
        // A broken connection may be reset.
        _ = socket.read_to_string(&mut response);
        response
    };
    let (whole, parts) = (get("whole.html"), get("parts.csv"));
    assert!(
        whole.contains("content-length: 4")
            && whole.contains("text/html")
            && whole.ends_with("<p>1")
    );
    assert!(
        parts.contains("text/csv") && parts.ends_with("1\r\na\r\n1\r\n1\r\n0\r\n\r\n"),
        "{parts}"
    );
    assert!(get("early.html").starts_with("HTTP/1.1 500"));
    assert!(!get("late.html").ends_with("0\r\n\r\n"));
}
