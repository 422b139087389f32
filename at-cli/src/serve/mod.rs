//! `atx serve`: a preview of a folder on loopback.

mod pages;
mod site;

use std::io;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;

use at_template::{Diagnostic, Error, ErrorKind};
use axum::Router;
use axum::extract::State;
use axum::http::{HeaderMap, HeaderValue, StatusCode, Uri, header};
use axum::response::{IntoResponse, Response};
use site::{Reply, Site};

use crate::args::{Common, ServeArgs};
use crate::output;

const USUAL_PORT: u16 = 8000;

pub fn serve(args: &ServeArgs, common: &Common) -> Result<(), Error> {
    let site = Arc::new(Site::open(args, common)?);
    let listener = listen(args.port)?;
    let folder = args.folder.display();
    output::print(format!("Serving {folder} at http://{}/\n", listener.local_addr()?).as_bytes())?;
    let router = Router::new().fallback(axum::routing::get(respond)).with_state(site);
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    listener.set_nonblocking(true)?;
    Ok(runtime.block_on(async {
        axum::serve(tokio::net::TcpListener::from_std(listener)?, router).await
    })?)
}

fn listen(port: Option<u16>) -> Result<TcpListener, Diagnostic> {
    let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    port.map_or_else(|| bind(USUAL_PORT).or_else(|_| bind(0)), bind).map_err(|error: io::Error| {
        let message = format!("cannot listen on port {}: {error}", port.unwrap_or(USUAL_PORT));
        Diagnostic::new(ErrorKind::Io, message).hint("choose another with `--port`")
    })
}

async fn respond(State(site): State<Arc<Site>>, uri: Uri, headers: HeaderMap) -> Response {
    let header = |name: &str| headers.get(name).and_then(|value| value.to_str().ok()).unwrap_or("");
    if !is_local(header("host")) {
        return (StatusCode::FORBIDDEN, "Open this preview at 127.0.0.1 or localhost.")
            .into_response();
    }
    let is_shown = header("accept").contains("text/html");
    // What a script fetches becomes part of a page that already reloads.
    let reloads = header("sec-fetch-dest") != "empty";
    let query = uri.query().map(|query| format!("?{query}")).unwrap_or_default();
    let reply = tokio::task::spawn_blocking(move || site.reply(uri.path(), is_shown, reloads));
    let mut response = match reply.await {
        Ok(Reply::Content { status, media_type, body }) => {
            (status, [(header::CONTENT_TYPE, media_type)], body).into_response()
        }
        Ok(Reply::Redirect(to)) => {
            (StatusCode::FOUND, [(header::LOCATION, to + &query)]).into_response()
        }
        Err(_) => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
    };
    response.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    response
}

/// Any other name may be a web site's own, pointed at loopback so that its pages can read ours.
fn is_local(host: &str) -> bool {
    let name = host.split_once(':').map_or(host, |(name, _)| name).to_ascii_lowercase();
    host.is_empty() || name == "127.0.0.1" || name == "localhost" || name.ends_with(".localhost")
}
