//! Streamed pages from a real server with two threads, on loopback.

use std::io::{Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::task::{Context, Poll};
use std::time::{Duration, Instant};

use at_template::{Engine, Limits, Value, context};
use axum::extract::{Path, State};
use axum::routing::get;
use futures_core::Stream;
use tokio::runtime::Runtime;
use tokio::sync::Semaphore;

const PATIENCE: Duration = Duration::from_secs(60);
const LAST_CHUNK: &str = "\r\n0\r\n\r\n";

struct Site {
    runtime: Runtime,
    engine: Engine,
    address: SocketAddr,
    /// `query()` waits for a permit, and `waiting` counts its calls.
    answers: Arc<Semaphore>,
    waiting: Arc<AtomicUsize>,
    /// How many rows have been taken. Each stream of rows holds a share of it.
    rows: Arc<AtomicUsize>,
}

struct EndlessRows(Arc<AtomicUsize>);

impl Stream for EndlessRows {
    type Item = usize;

    fn poll_next(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<Option<usize>> {
        Poll::Ready(Some(self.0.fetch_add(1, Ordering::Relaxed)))
    }
}

impl Site {
    fn new(template: &str) -> Site {
        let (answers, waiting, rows) =
            (Arc::new(Semaphore::new(0)), Arc::<AtomicUsize>::default(), Arc::default());
        let mut engine = Engine::new();
        engine.set_limits(Limits::default().memory(1 << 20).steps(u64::MAX));
        engine.add_template("page.html", template).unwrap();
        let (permits, calls, counter) =
            (Arc::clone(&answers), Arc::clone(&waiting), Arc::downgrade(&rows));
        engine.add_async_command("query", move |id: u32| {
            calls.fetch_add(1, Ordering::Relaxed);
            let permit = Arc::clone(&permits).acquire_owned();
            async move { permit.await.map(|permit| permit.forget()).map(|()| id * 2) }
        });
        engine.add_command("rows", move || {
            counter.upgrade().map(EndlessRows).map(Value::from_stream)
        });

        let page = async |State(engine): State<Engine>, Path(id): Path<u32>| {
            engine.stream("page.html", context! { id })
        };
        let started = async |State(engine): State<Engine>| {
            engine.stream("page.html", context! { id => 0 }).started().await
        };
        let app = axum::Router::new().route("/{id}", get(page)).route("/started", get(started));
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .worker_threads(2)
            .enable_all()
            .build()
            .unwrap();
        let listener = runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
        let address = listener.local_addr().unwrap();
        runtime.spawn(axum::serve(listener, app.with_state(engine.clone())).into_future());
        Site { runtime, engine, address, answers, waiting, rows }
    }

    fn request(&self, path: &str) -> TcpStream {
        let mut socket = TcpStream::connect(self.address).unwrap();
        socket.set_read_timeout(Some(PATIENCE)).unwrap();
        write!(socket, "GET /{path} HTTP/1.1\r\nHost: a\r\nConnection: close\r\n\r\n").unwrap();
        socket
    }
}

fn read_until(socket: &mut TcpStream, end: &str) -> String {
    let (mut read, mut byte) = (Vec::new(), [0]);
    while !read.ends_with(end.as_bytes()) {
        socket.read_exact(&mut byte).unwrap();
        read.extend(byte);
    }
    String::from_utf8(read).unwrap()
}

fn read_rest(mut socket: TcpStream) -> String {
    let mut rest = String::new();
    // A broken connection may be reset.
    _ = socket.read_to_string(&mut rest);
    rest
}

#[track_caller]
fn wait_until(mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < PATIENCE, "it never came to hold");
        std::thread::sleep(Duration::from_millis(200));
    }
}

#[test]
fn the_head_arrives_before_the_query_ends() {
    let site = Site::new("<head><title>@id</title></head><p>@query(id)</p>");
    let mut socket = site.request("4");
    let head = read_until(&mut socket, "<title>4</title></head><p>");
    assert!(head.starts_with("HTTP/1.1 200") && head.contains("text/html; charset=utf-8"));
    site.answers.add_permits(1);
    assert!(read_rest(socket).ends_with(&format!("8</p>{LAST_CHUNK}")));
}

#[test]
fn an_early_error_is_a_500_and_a_late_one_breaks_the_connection() {
    let site = Site::new("@if(id == 1){<p>@missing}@if(id == 2){<p>}@query(id)@missing");
    assert!(read_rest(site.request("1")).starts_with("HTTP/1.1 500"));

    let mut late = site.request("2");
    assert!(read_until(&mut late, "<p>").starts_with("HTTP/1.1 200"));
    site.answers.add_permits(1);
    assert!(!read_rest(late).contains(LAST_CHUNK));

    let after_a_wait = site.request("started");
    wait_until(|| site.waiting.load(Ordering::Relaxed) == 2);
    site.answers.add_permits(1);
    assert!(read_rest(after_a_wait).starts_with("HTTP/1.1 500"));
}

#[test]
fn a_slow_reader_holds_the_rows_back_and_one_who_leaves_stops_them() {
    let site = Site::new("@for(n in rows()){<tr><td>@n</td><td>@pad_start(n, 200)</td></tr>}");
    let mut socket = site.request("0");
    read_until(&mut socket, "<td>100</td>");
    let mut taken = 0;
    wait_until(|| std::mem::replace(&mut taken, site.rows.load(Ordering::Relaxed)) == taken);
    // That is what the sockets' buffers hold.
    assert!(taken < 200_000, "{taken}");
    assert_eq!(Arc::strong_count(&site.rows), 2);

    std::io::copy(&mut (&socket).take(taken as u64 * 200), &mut std::io::sink()).unwrap();
    wait_until(|| site.rows.load(Ordering::Relaxed) > taken);
    drop(socket);
    wait_until(|| Arc::strong_count(&site.rows) == 1);
}

#[test]
fn a_thousand_waiting_renders_share_two_threads() {
    let site = Site::new("<p>@query(id)</p>");
    let start = |id: u32| {
        let engine = site.engine.clone();
        site.runtime.spawn(async move { engine.render_async("page.html", context! { id }).await })
    };
    // A socket for each would pass the usual limit of open files.
    let (renders, sockets): (Vec<_>, Vec<_>) = (
        (0..1000).map(start).collect(),
        (0..100).map(|id| site.request(&id.to_string())).collect(),
    );
    wait_until(|| site.waiting.load(Ordering::Relaxed) == 1100);
    site.answers.add_permits(1100);
    for (id, render) in renders.into_iter().enumerate() {
        assert_eq!(site.runtime.block_on(render).unwrap().unwrap(), format!("<p>{}</p>", id * 2));
    }
    for (id, socket) in sockets.into_iter().enumerate() {
        assert!(read_rest(socket).ends_with(&format!("\n{}</p>{LAST_CHUNK}", id * 2)));
    }
}
