//! Running a compiled tracer, and the edited skeleton on its record. See `at_core::lower::replay`.

use std::cell::{Cell, RefCell};
use std::collections::{HashMap, VecDeque};
use std::fmt::Display;
use std::rc::Rc;

use at_core::diagnostic::Error;
use at_core::escape::Escaping;
use at_core::eval::{Caller, Executable, Host, Mode, Run};
use at_core::limits::Limits;
use at_core::lower::Commands;
use at_core::lower::replay::{Split, Step};
use at_core::value::{Origin, Outcome, Val, owned_from_serialize, view};
use serde_core::Serialize;

use super::with_hint;
use crate::Template;
use crate::compiled::probe::*;
use crate::compiled::values::{Collection, Document, serialized_or_displayed};
use crate::compiled::{About, Page, Plain, StandsFor, conversions, displayed, rendered};

/// A template's forms, compiled.
pub struct Tracer<'t> {
    pub forms: u64,
    pub about: &'static About,
    pub run: &'t mut dyn FnMut(&mut Page<'_>) -> Option<()>,
}

#[derive(Default)]
struct Record {
    entries: VecDeque<Val<'static>>,
    /// For each loop that is running, the entry that counts its passes.
    loops: Vec<usize>,
}

struct Trace {
    split: Split,
    /// Of the page, then of each unit that is open.
    records: RefCell<Vec<Record>>,
    units: RefCell<HashMap<usize, Executable>>,
}

thread_local! {
    /// Closures and recursive definitions print to pages of their own, so it cannot be kept in one.
    static TRACE: RefCell<Option<Rc<Trace>>> = const { RefCell::new(None) };
}

/// Puts back the trace of the template that this one is nested in.
struct Outer(Option<Rc<Trace>>);

impl Drop for Outer {
    fn drop(&mut self) {
        TRACE.set(self.0.take());
    }
}

pub(super) fn render(tracer: Tracer<'_>, split: Split) -> Result<String, Error> {
    let records = RefCell::new(vec![Record::default()]);
    let trace = Rc::new(Trace { split, records, units: RefCell::default() });
    let _outer = Outer(TRACE.replace(Some(Rc::clone(&trace))));
    crate::compiled::render(tracer.about, tracer.run).map_err(|error| {
        with_hint(&error, "this is the place before the file was edited; rebuild for the new one")
    })?;
    let page = Executable::in_mode(trace.split.skeleton(None), Mode::IN_PLACE);
    Replay::of(&trace).run(|run| page.render(run))
}

fn with_record(change: impl FnOnce(&mut Record)) {
    TRACE.with_borrow(|trace| {
        trace.as_ref().and_then(|trace| trace.records.borrow_mut().last_mut().map(change))
    });
}

pub fn record(value: &Val<'_>) -> Outcome<()> {
    let value = value.to_static()?;
    with_record(|record| record.entries.push_back(value));
    Ok(())
}

pub fn start_loop() {
    with_record(|record| {
        record.loops.push(record.entries.len());
        record.entries.push_back(Val::Int(0));
    });
}

pub fn pass() {
    with_record(|record| {
        if let Some(Val::Int(passes)) = record.loops.last().map(|&at| &mut record.entries[at]) {
            *passes += 1;
        }
    });
}

pub fn end_loop() {
    with_record(|record| _ = record.loops.pop());
}

pub fn open() {
    TRACE.with_borrow(|trace| {
        trace.iter().for_each(|trace| trace.records.borrow_mut().push(Record::default()))
    });
}

pub fn close(unit: usize) -> Outcome<Val<'static>> {
    let Some(trace) = TRACE.with_borrow(Clone::clone) else { return Ok(Val::None) };
    let (replay, mut units) = (Replay::of(&trace), trace.units.borrow_mut());
    let unit = units
        .entry(unit)
        .or_insert_with(|| Executable::in_mode(trace.split.skeleton(Some(unit)), Mode::IN_PLACE));
    replay.run(|run| unit.render(run)).map_err(|error| error.first().clone())?;
    Ok(replay.given.take())
}

/// The host of a skeleton.
struct Replay {
    entries: RefCell<VecDeque<Val<'static>>>,
    given: Cell<Val<'static>>,
}

impl Replay {
    /// Of the innermost record, which it ends.
    fn of(trace: &Trace) -> Replay {
        let record = trace.records.borrow_mut().pop().unwrap_or_default();
        Replay { entries: RefCell::new(record.entries), given: Cell::default() }
    }

    fn run<T>(&self, work: impl FnOnce(&Run<'_>) -> T) -> T {
        // The tracer has ended, so this will.
        let limits = Limits::default().steps(u64::MAX).memory(usize::MAX);
        work(&Run { data: &Val::None, host: self, limits, cancel: None, escaper: None })
    }
}

impl Host for Replay {
    fn commands(&self) -> &dyn Commands {
        &()
    }

    fn call(
        &self,
        name: &str,
        args: &[Val<'_>],
        _: &mut dyn Caller,
    ) -> Option<Outcome<Val<'static>>> {
        let mut entries = self.entries.borrow_mut();
        Some(Ok(match (Step::named(name)?, args, entries.front()) {
            (Step::Next, ..) => entries.pop_front()?,
            (Step::Passes, _, Some(&Val::Int(passes))) => {
                entries.pop_front().map(|_| Val::Range(0, passes))?
            }
            (Step::IsNext, [Val::Int(way), is_last], Some(&Val::Int(taken))) => {
                if *way == taken || is_last.is_true() {
                    entries.pop_front();
                }
                Val::Bool(*way == taken)
            }
            (Step::Give, [text], _) => {
                return Some(text.to_static().map(|text| self.given.replace(text)));
            }
            _ => return None,
        }))
    }
}

/// XML is trusted in XML, and is data elsewhere.
fn nested<T: Template + ?Sized>(template: &T) -> Outcome<Val<'static>> {
    let is_xml = |escaping: Escaping| escaping.has_xml_syntax();
    let in_xml = TRACE.with_borrow(|trace| {
        trace.as_ref().is_some_and(|trace| is_xml(trace.split.tracer.escaping))
    });
    match rendered(template)? {
        text if in_xml && is_xml(template.__about().escaping) => text.with_origin(Origin::Html),
        text => Ok(text),
    }
}

fn with_shape<T: Serialize + ?Sized>(
    value: &T,
    text: Outcome<Val<'static>>,
) -> Outcome<Val<'static>> {
    let shape = owned_from_serialize(value).unwrap_or_else(view::refused);
    Ok(view::with_text(shape, text.unwrap_or_else(view::refused)))
}

// A value as it would be printed in any place, with `types = "rust"` and without.
conversions! {
    Maybe [Plain] [] traced | traced_shape => |of| of.val();
    Maybe1 [Template] [] traced | traced_shape => |of| nested(of);
    Maybe2 [Collection + Serialize] [] traced | traced_shape => |of| owned_from_serialize(of);
    Maybe3 [Document] [] traced | traced_shape => |of| owned_from_serialize(of);
    Maybe4 [Display + Serialize] [] traced => |of| with_shape(of, displayed(&of));
    Maybe4 [Display + Serialize] [] traced_shape => |of| with_shape(of, serialized_or_displayed(of));
    Maybe5 [Serialize] [] traced | traced_shape => |of| owned_from_serialize(of);
    Maybe6 [Display] [] traced | traced_shape => |of| displayed(&of);
    Maybe7 [std::ops::Deref<Target: AsRef<str>>] [] traced | traced_shape =>
        |of| Ok(Val::Str(Origin::Data, (**of).as_ref()));
    Maybe8 [StandsFor<'a, Basic: Plain>] [] traced | traced_shape => |of| of.stood_for().shape();
    // Printing it is refused, once, in the template's own code.
    Maybe9 [] [] traced | traced_shape => |_of| Ok(Val::None);
}
