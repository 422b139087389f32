//! Renders that wait for async commands and streams.

mod run;
mod stream;
#[cfg(any(feature = "http-body", feature = "actix-web"))]
mod web;

use std::any::Any;
use std::io;

use serde_core::Serialize;

use self::run::{Output, Prepared};
pub use self::stream::RenderStream;
use super::{Engine, Job};
use crate::command::{AsyncCommand, Registered};
use crate::{Error, Value};

impl Engine {
    /// Adds or replaces a command that the render waits for. Only [`Engine::render_async`],
    /// [`Engine::run_async`] and [`Engine::stream`] can call it.
    ///
    /// ```
    /// use at_template::{Engine, Error, context};
    ///
    /// async fn page(id: u32) -> Result<String, Error> {
    ///     let mut engine = Engine::new();
    ///     engine.add_async_command("name", |id: u32| async move { format!("user {id}") });
    ///     engine.add_template("hi.html", "<p>@name(id)</p>")?;
    ///     engine.render_async("hi.html", context! { id }).await
    /// }
    /// ```
    pub fn add_async_command<Shape>(
        &mut self,
        name: impl Into<String>,
        command: impl AsyncCommand<Shape>,
    ) {
        self.change().commands.insert(name.into(), Registered::asynchronous(command));
    }

    /// As [`Engine::render`], on any executor. The data is converted at once. Dropping the future
    /// cancels the render.
    ///
    /// # Errors
    /// As for [`Engine::render`].
    pub fn render_async<'e, D: Serialize>(
        &'e self,
        name: &'e str,
        data: D,
    ) -> impl Future<Output = Result<String, Error>> + Send + use<'e, D> {
        self.job(name).render_async(data)
    }

    /// As [`Engine::run`], on any executor. Writing to `out` blocks.
    ///
    /// # Errors
    /// As for [`Engine::run`].
    pub fn run_async<'e, D: Serialize, W: io::Write + Send>(
        &'e self,
        name: &'e str,
        data: D,
        out: W,
    ) -> impl Future<Output = Result<Value, Error>> + Send + use<'e, D, W> {
        self.job(name).run_async(data, out)
    }

    /// Renders in parts, as they are asked for. A part ends where the render waits, at `@flush()`,
    /// or at about 16 KiB.
    pub fn stream(&self, name: &str, data: impl Serialize) -> RenderStream {
        self.job(name).stream(data)
    }
}

impl<'j> Job<'j> {
    /// Gives the commands state that an async run can take from thread to thread. They find it as
    /// they find what [`Job::state`] lends, which an async run cannot have.
    pub fn send_state(mut self, state: impl Any + Send) -> Job<'j> {
        self.states.add_sendable(Box::new(state));
        self
    }

    /// See [`Engine::render_async`].
    ///
    /// # Errors
    /// As for [`Engine::render`].
    pub fn render_async<D: Serialize>(
        self,
        data: D,
    ) -> impl Future<Output = Result<String, Error>> + Send + use<'j, D> {
        let (cancel, prepared) = (self.cancel, Prepared::new(self, &data));
        async move { Ok(prepared?.run(cancel, Output::Returned).await?.1) }
    }

    /// See [`Engine::run_async`].
    ///
    /// # Errors
    /// As for [`Engine::run`].
    pub fn run_async<D: Serialize, W: io::Write + Send>(
        self,
        data: D,
        mut out: W,
    ) -> impl Future<Output = Result<Value, Error>> + Send + use<'j, D, W> {
        let (cancel, prepared) = (self.cancel, Prepared::new(self, &data));
        async move {
            let outcome = prepared?.run(cancel, Output::Written(&mut out)).await;
            let flushed = out.flush();
            let (value, _) = outcome?;
            Ok(flushed.map(|()| value)?)
        }
    }

    /// See [`Engine::stream`]. The stream outlives the job, so it can have no
    /// [`Job::cancel_flag`]: drop it instead.
    pub fn stream(self, data: impl Serialize) -> RenderStream {
        RenderStream::new(match self.cancel {
            None => Prepared::new(self, &data),
            Some(_) => {
                let error = crate::Diagnostic::new(
                    crate::ErrorKind::Cancelled,
                    "a stream cannot watch a cancel flag",
                );
                Err(error.hint("leave the flag out, and drop the stream to cancel it").into())
            }
        })
    }
}
