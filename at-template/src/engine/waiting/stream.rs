//! A render as a stream of parts.

use std::fmt;
use std::future::poll_fn;
use std::pin::Pin;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::task::{Context, Poll, ready};

use futures_core::{FusedStream, Stream};

use super::run::{Output, Prepared};
use crate::Error;

type Part = Result<String, Error>;

/// The parts of a page, none of them empty. An error is the last item. Nothing is rendered until a
/// part is asked for, and dropping the stream cancels the render.
///
/// With the feature `axum` or `actix-web` it is a response, and with `http-body` a body.
#[must_use = "a stream does nothing until it is polled"]
pub struct RenderStream {
    /// It gives the last part. `None` once it has.
    render: Option<Pin<Box<dyn Future<Output = Part> + Send>>>,
    outbox: Arc<Outbox>,
    /// A part that was rendered before it was asked for.
    ahead: Option<Part>,
}

/// Where a render leaves a part before it returns `Pending`.
#[derive(Default)]
pub(super) struct Outbox {
    part: Mutex<String>,
    pub content_type: OnceLock<String>,
}

impl Outbox {
    /// Says whether there is anything to take.
    pub fn put(&self, part: String) -> bool {
        let has_text = !part.is_empty();
        self.swap(part);
        has_text
    }

    fn swap(&self, part: String) -> String {
        std::mem::replace(&mut self.part.lock().unwrap_or_else(PoisonError::into_inner), part)
    }
}

impl RenderStream {
    pub(super) fn new(prepared: Result<Prepared, Error>) -> RenderStream {
        let outbox = Arc::<Outbox>::default();
        let shared = Arc::clone(&outbox);
        let render = async move { Ok(prepared?.run(None, Output::Sent(&shared)).await?.1) };
        RenderStream { render: Some(Box::pin(render)), outbox, ahead: None }
    }

    /// Waits for the first part, and keeps it in the stream.
    ///
    /// A response sends its status when the render first waits. If that may be before any output,
    /// await this in the handler, so that an error there is still a 500.
    ///
    /// # Errors
    /// If the render fails before its first part.
    pub async fn started(mut self) -> Result<RenderStream, Error> {
        poll_fn(|context| self.poll_start(context)).await.map(|()| self)
    }

    /// Such as `text/html; charset=utf-8`, by the template's name and escaping. It is known once the
    /// stream has been polled.
    pub fn content_type(&self) -> Option<&str> {
        self.outbox.content_type.get().map(String::as_str)
    }

    pub(super) fn poll_start(&mut self, context: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.ahead = ready!(self.poll_part(context)).transpose()?.map(Ok);
        Poll::Ready(Ok(()))
    }

    /// The whole page, if it was ready in one part.
    #[cfg(any(feature = "axum", feature = "actix-web"))]
    pub(super) fn take_whole(&mut self) -> Option<String> {
        self.render.is_none().then(|| self.ahead.take().and_then(Result::ok).unwrap_or_default())
    }

    pub(super) fn poll_part(&mut self, context: &mut Context<'_>) -> Poll<Option<Part>> {
        let Some(render) = self.render.as_mut().filter(|_| self.ahead.is_none()) else {
            return Poll::Ready(self.ahead.take());
        };
        let Poll::Ready(last) = render.as_mut().poll(context) else {
            let part = self.outbox.swap(String::new());
            return if part.is_empty() { Poll::Pending } else { Poll::Ready(Some(Ok(part))) };
        };
        self.render = None;
        Poll::Ready(Some(last).filter(|last| !last.as_ref().is_ok_and(String::is_empty)))
    }
}

impl Stream for RenderStream {
    type Item = Part;

    fn poll_next(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Part>> {
        self.get_mut().poll_part(context)
    }
}

impl FusedStream for RenderStream {
    fn is_terminated(&self) -> bool {
        self.render.is_none() && self.ahead.is_none()
    }
}

impl fmt::Debug for RenderStream {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("RenderStream").finish_non_exhaustive()
    }
}
