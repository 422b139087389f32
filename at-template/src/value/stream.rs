//! A host's stream as something to loop over.

use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, ready};

use at_core::diagnostic::value_error;
use at_core::value::{Feed, Object, Outcome, Val};
use futures_core::Stream;

use super::Value;
use crate::Diagnostic;
use crate::command::Returned;

type Item = Outcome<Val<'static>>;
type Source = dyn FnMut(&mut Context<'_>) -> Poll<Option<Item>> + Send;

impl Value {
    /// A stream that one `for` can loop over in an async render, taking each item when it gets to
    /// it. An item is anything `Serialize`, or a `Result` of that, whose error stops the render.
    pub fn from_stream<Marker>(
        items: impl Stream<Item: Returned<Marker>> + Send + 'static,
    ) -> Value {
        let mut items = Box::pin(items);
        let source = move |context: &mut Context<'_>| {
            Poll::Ready(
                ready!(Pin::as_mut(&mut items).poll_next(context))
                    .map(|item| item.into_val("the stream")),
            )
        };
        let progress = Progress { source: Some(Box::new(source)), next: None, has_begun: false };
        Value::from_val(Val::Object(Arc::new(HostStream(Arc::new(HostFeed(Mutex::new(progress)))))))
    }
}

struct HostStream(Arc<HostFeed>);

struct HostFeed(Mutex<Progress>);

struct Progress {
    /// Dropped at its end, so that it lets go of its connection.
    source: Option<Box<Source>>,
    next: Option<Item>,
    has_begun: bool,
}

#[cold]
fn only_loops() -> Diagnostic {
    value_error("a stream can only be looped over, in an async render").hint(
        "use `for` in `render_async`, `run_async` or `stream`; a filter, `loop.length` and the \
         list builtins need all items, so test with `if` inside the loop, or collect them in Rust",
    )
}

impl Object for HostStream {
    fn get(&self, _: &str) -> Outcome<Option<Val<'static>>> {
        Err(only_loops())
    }

    fn keys(&self) -> Outcome<Vec<String>> {
        Err(only_loops())
    }

    fn is_true(&self) -> Outcome<bool> {
        Err(value_error("a stream can only be looped over, so it is neither true nor false").hint(
            "give the loop an `else` for no items, and use `loop.first` and `loop.last` for what \
             surrounds them",
        ))
    }

    fn items(&self) -> Option<Item> {
        Some(Err(only_loops()))
    }

    fn feed(&self) -> Option<Arc<dyn Feed>> {
        Some(Arc::clone(&self.0) as _)
    }
}

impl HostFeed {
    fn lock(&self) -> MutexGuard<'_, Progress> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Feed for HostFeed {
    fn begin(&self) -> Outcome<()> {
        match std::mem::replace(&mut self.lock().has_begun, true) {
            false => Ok(()),
            true => Err(value_error("this stream has been looped over already")
                .hint("ask the host for it again, or collect it in Rust")),
        }
    }

    fn poll_next(&self, context: &mut Context<'_>) -> Poll<()> {
        let Progress { source, next, .. } = &mut *self.lock();
        if let (Some(poll), None) = (&mut *source, &next) {
            *next = ready!(poll(context));
            source.take_if(|_| next.is_none());
        }
        Poll::Ready(())
    }

    fn has_ended(&self) -> Option<bool> {
        let Progress { source, next, .. } = &*self.lock();
        (next.is_some() || source.is_none()).then_some(next.is_none())
    }

    fn take(&self) -> Item {
        self.lock().next.take().unwrap_or(Ok(Val::None))
    }
}
