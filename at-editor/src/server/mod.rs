//! The language server: it keeps the [`Workspace`] up to date, and translates to the protocol.

mod diagnostics;
mod outlines;
mod positions;
mod requests;

use std::collections::HashMap;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use diagnostics::Builds;
use gen_lsp_types::{self as lsp, Notification};
pub use lsp_server::Connection;
use lsp_server::Message;

use crate::analysis::{Host, Workspace};

/// Not every editor reports changes on disk, so they are looked for after a pause of this length.
const PAUSE: Duration = Duration::from_secs(2);
/// How often a running `cargo check` is looked at.
const POLL: Duration = Duration::from_millis(100);

type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;

struct Server<'s> {
    connection: &'s Connection,
    workspace: Workspace,
    /// Each open file as the editor spells it, with its version and whether its lines end in CRLF.
    open: HashMap<PathBuf, OpenFile>,
    /// The files whose diagnostics are to be sent, once no edit is waiting.
    stale: Vec<PathBuf>,
    builds: Builds,
}

struct OpenFile {
    uri: lsp::Uri,
    version: i32,
    has_crlf: bool,
}

/// Serves on standard input and output until the editor says to exit.
///
/// # Errors
/// If the editor breaks the protocol, or goes away without a word.
pub fn serve_stdio(host: Host) -> Outcome<()> {
    let (connection, threads) = Connection::stdio();
    serve(&connection, host)?;
    drop(connection);
    Ok(threads.join()?)
}

/// # Errors
/// As for [`serve_stdio`].
pub fn serve(connection: &Connection, host: Host) -> Outcome<()> {
    let (id, params) = connection.initialize_start()?;
    let about = serde_json::json!({ "name": "atx", "version": env!("CARGO_PKG_VERSION") });
    connection.initialize_finish(
        id,
        serde_json::json!({ "capabilities": requests::capabilities(), "serverInfo": about }),
    )?;
    let builds = Builds::new(params["initializationOptions"]["checkOnSave"] != false);
    let mut server = Server {
        connection,
        workspace: Workspace::new(host),
        open: HashMap::new(),
        stale: Vec::new(),
        builds,
    };
    let mut last_message = Instant::now();
    loop {
        let message = match server.builds.is_running() {
            true => connection
                .receiver
                .recv_timeout(POLL)
                .map(Some)
                .or_else(|error| if error.is_timeout() { Ok(None) } else { Err(()) }),
            false => connection.receiver.recv().map(Some).map_err(drop),
        };
        let message =
            message.map_err(|()| "the editor closed the connection without asking to shut down")?;
        if message.is_some()
            && std::mem::replace(&mut last_message, Instant::now()).elapsed() > PAUSE
        {
            server.workspace.refresh();
        }
        match message {
            Some(Message::Request(request)) if connection.handle_shutdown(&request)? => {
                return Ok(());
            }
            Some(Message::Request(request)) => {
                connection.sender.send(server.answer(request).into())?
            }
            Some(Message::Notification(notice)) if notice.method == "exit" => {
                return Err("the editor said to exit without asking to shut down".into());
            }
            Some(Message::Notification(notice)) => _ = server.take_notice(&notice),
            _ => {}
        }
        server.stale.extend(server.builds.take_finished());
        if connection.receiver.is_empty() {
            server.publish()?;
        }
    }
}

/// A fault in one answer should not cost the editor its server. Answers change nothing, so all is
/// as it was.
fn unless_it_panics<T>(answer: impl FnOnce() -> T) -> Option<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(answer)).ok()
}

fn params<N: Notification>(notice: &lsp_server::Notification) -> Option<N::Params> {
    (notice.method == N::METHOD.as_str())
        .then(|| serde_json::from_value(notice.params.clone()).ok())?
}

impl Server<'_> {
    fn take_notice(&mut self, notice: &lsp_server::Notification) -> Option<()> {
        if let Some(opened) = params::<lsp::DidOpenTextDocumentNotification>(notice) {
            let lsp::TextDocumentItem { uri, version, text, .. } = opened.text_document;
            self.workspace.refresh();
            self.edit(uri, version, &text)?;
        } else if let Some(mut changed) = params::<lsp::DidChangeTextDocumentNotification>(notice) {
            let lsp::TextDocumentContentChangeEvent::TextDocumentContentChangeWholeDocument(whole) =
                changed.content_changes.pop()?
            else {
                return None;
            };
            self.edit(
                changed.text_document.text_document_identifier.uri,
                changed.text_document.version,
                &whole.text,
            )?;
        } else if let Some(closed) = params::<lsp::DidCloseTextDocumentNotification>(notice) {
            let path = positions::path(&closed.text_document.uri)?;
            self.note_stale(&path);
            self.workspace.close(&path);
            self.open.remove(&path);
        } else if let Some(saved) = params::<lsp::DidSaveTextDocumentNotification>(notice) {
            self.refresh();
            self.builds
                .start(self.workspace.package_of(&positions::path(&saved.text_document.uri)?)?);
        } else if params::<lsp::DidChangeWatchedFilesNotification>(notice).is_some() {
            self.refresh();
        }
        Some(())
    }

    fn edit(&mut self, uri: lsp::Uri, version: i32, text: &str) -> Option<()> {
        let path = positions::path(&uri)?;
        // What the file named before the edit is affected too.
        if self
            .open
            .insert(path.clone(), OpenFile { uri, version, has_crlf: text.contains("\r\n") })
            .is_some()
        {
            self.note_stale(&path);
            self.builds.forget(&path);
        }
        self.workspace.edit(&path, text);
        self.note_stale(&path);
        Some(())
    }

    fn refresh(&mut self) {
        self.workspace.refresh();
        self.stale.extend(self.open.keys().cloned());
    }

    fn note_stale(&mut self, edited: &Path) {
        self.stale.extend(self.workspace.affected_by(edited).into_iter().map(Path::to_owned));
    }

    fn uri_of(&self, path: &Path) -> lsp::Uri {
        self.open.get(path).map_or_else(|| positions::uri(path), |file| file.uri.clone())
    }
}
