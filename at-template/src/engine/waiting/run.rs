//! Driving a run from one pause to the next.

use std::cell::Cell;
use std::future::poll_fn;
use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::task::{Context, Poll};

use at_core::eval::{DeferredCode, Mode, Paused, Run, Task};
use at_core::limits::budget::Ledger;
use at_core::locale::{self, Tag};
use at_core::lower::{EntryPoint, content_type};
use at_core::value::{Outcome, Record, RecordBuilder};
use serde_core::Serialize;

use super::stream::Outbox;
use crate::command::{Sendable, States};
use crate::engine::Job;
use crate::engine::host::JobHost;
use crate::engine::job::check_data;
use crate::engine::library::Library;
use crate::{Error, Limits, Value};

/// A job and its data, borrowing nothing.
pub(super) struct Prepared {
    library: Arc<Library>,
    name: String,
    block: Option<String>,
    locale: Tag,
    limits: Limits,
    states: Vec<Sendable>,
    /// Its one field is the data.
    data: Arc<Record>,
}

pub(super) enum Output<'o> {
    Returned,
    Written(&'o mut (dyn io::Write + Send)),
    Sent(&'o Outbox),
}

/// What a blocking run keeps in its thread.
struct Surroundings {
    ledger: Ledger,
    locale: Tag,
}

impl Surroundings {
    fn enter<T>(&mut self, work: impl FnOnce() -> T) -> Outcome<T> {
        let _locale = locale::enter(self.locale);
        self.ledger.within(work)
    }

    /// Waits, and sends the output so far if that takes any time.
    async fn wait<T>(
        &mut self,
        task: &mut Task<'_>,
        outbox: Option<&Outbox>,
        mut poll: impl FnMut(&mut Context<'_>) -> Poll<T>,
    ) -> Outcome<T> {
        poll_fn(|context| {
            let polled = self.enter(|| poll(context))?;
            if let (Poll::Pending, Some(outbox)) = (&polled, outbox) {
                outbox.put(task.take_part());
            }
            polled.map(Ok)
        })
        .await
    }
}

impl Prepared {
    pub fn new(job: Job<'_>, data: &impl Serialize) -> Result<Prepared, Error> {
        let _locale = job.enter_locale();
        let mut record = RecordBuilder::new(1);
        record.add("", data)?;
        Ok(Prepared {
            library: Arc::clone(job.library),
            name: job.name.to_owned(),
            block: if let EntryPoint::Block(block) = job.entry {
                Some(block.to_owned())
            } else {
                None
            },
            locale: locale::current(),
            limits: job.limits,
            states: job.states.into_sendable()?,
            data: record.finish(),
        })
    }

    /// Gives a script's value, and the output that was not written or sent.
    pub async fn run(
        self,
        cancel: Option<&AtomicBool>,
        mut output: Output<'_>,
    ) -> Result<(Value, String), Error> {
        let Prepared { library, name, block, locale, limits, mut states, data } = self;
        let mode = Mode { waits: true, ..library.mode };
        let lowered = {
            let _locale = locale::enter(locale);
            library.lowered(
                &name,
                (block.as_deref().map_or(EntryPoint::Whole, EntryPoint::Block), mode),
            )?
        };
        let outbox = if let Output::Sent(outbox) = output { Some(outbox) } else { None };
        if let Some(outbox) = outbox {
            outbox.content_type.get_or_init(|| content_type(&name, lowered.executable.escaping()));
        }
        let (data, deferred_code) =
            (&data.lend().field("")?.unwrap_or_default(), DeferredCode::default());
        check_data(data)?;
        let escaper = lowered.escaper.as_deref();
        let mut around = Surroundings { ledger: Ledger::new(limits), locale };
        let mut task = around.enter(|| {
            let run = Run { data, host: &(), limits, cancel, escaper };
            Task::new(&lowered.executable, &run, &deferred_code, outbox.is_some())
        })?;

        let mut result = None;
        loop {
            let paused = around.enter(|| -> Result<Paused, Error> {
                let lent = Cell::new(States::from_sendable(std::mem::take(&mut states)));
                let host = JobHost { known: library.known(mode), states: lent, limits, cancel };
                let out = if let Output::Written(out) = &mut output {
                    Some(out as &mut dyn io::Write)
                } else {
                    None
                };
                let paused = task.resume(
                    &Run { data, host: &host, limits, cancel, escaper },
                    out,
                    result.take(),
                )?;
                states = host.states.into_inner().into_sendable()?;
                Ok(paused)
            })??;
            match paused {
                Paused::Done(value) => return Ok((Value::from_val(value), task.take_rest())),
                Paused::Command(mut command) => {
                    result = Some(
                        around
                            .wait(&mut task, outbox, |context| command.as_mut().poll(context))
                            .await?,
                    );
                }
                Paused::Feed(feed) => {
                    around.wait(&mut task, outbox, |context| feed.poll_next(context)).await?
                }
                Paused::Break { has_part, is_turn } => {
                    if let Some(outbox) = outbox.filter(|_| has_part)
                        && outbox.put(task.take_part())
                    {
                        suspend(false).await;
                    }
                    if is_turn {
                        suspend(true).await;
                    }
                }
            }
        }
    }
}

/// Is not ready the first time. With `wake` the executor comes back by itself; else the reader of
/// the part in the outbox does.
async fn suspend(wake: bool) {
    let mut is_first = true;
    poll_fn(|context| {
        if !std::mem::take(&mut is_first) {
            return Poll::Ready(());
        }
        if wake {
            context.waker().wake_by_ref();
        }
        Poll::Pending
    })
    .await
}
