//! Giving errors their place and chain of calls, and going on after them.

use super::{Frame, Machine};
use crate::builtins;
use crate::diagnostic::{Diagnostic, ErrorKind, MOST_ERRORS, unevaluated_node};
use crate::eval::code::{Catch, ColdOp, Op};
use crate::program::{Link, Site};
use crate::read::Notation;
use crate::value::view::Kind;
use crate::value::{Origin, Val};

/// The same error in every pass of a loop is shown once, and not looked for without end.
const MOST_FAILURES: usize = 200;

/// How many of the innermost calls, and of the outermost, an error shows.
const CALLS_SHOWN: usize = 6;

/// About what it costs to word an error, with its suggestions.
const STEPS_PER_CATCH: i64 = 2000;

/// Whether nothing may go on after this error.
fn is_final(error: &Diagnostic) -> bool {
    matches!(error.kind(), ErrorKind::Limit | ErrorKind::Cancelled | ErrorKind::Io)
}

impl Frame<'_> {
    fn site(&self) -> Site {
        self.code.sites.get((self.next as usize).saturating_sub(1)).copied().unwrap_or_default()
    }
}

impl Machine<'_, '_> {
    /// Records an error, and says whether the machine is ready to look for more.
    #[cold]
    pub(super) fn recover(&mut self, error: Option<Diagnostic>) -> bool {
        if let Some(error) = error {
            let is_final = is_final(&error);
            self.failures += 1;
            self.record(error);
            // A script has effects, so it stops at once.
            if is_final
                || !self.image.main.signature.prints
                || self.failures >= MOST_FAILURES
                || self.errors.len() >= MOST_ERRORS
            {
                return false;
            }
        }
        loop {
            let (Frame { code, open, .. }, at) = (self.frame, self.frame.next.saturating_sub(1));
            if let Some(recovery) =
                code.recoveries.iter().find(|recovery| (recovery.start..recovery.end).contains(&at))
            {
                self.close_to((open + recovery.open) as usize);
                self.frame.next = recovery.resume;
                return true;
            }
            let Some(caller) = self.callers.pop() else { return false };
            self.frame = caller;
        }
    }

    /// Goes to the innermost `catch` in the calls that have `floor` callers or more, or else gives
    /// the error back.
    #[cold]
    pub(super) fn catch(&mut self, error: Diagnostic, floor: usize) -> Result<(), Diagnostic> {
        // While folding, what is undefined may be there when the program runs.
        let is_unknown = self.refuses_data && error.kind() == ErrorKind::Undefined;
        if is_final(&error) || is_unknown || self.refusal.is_some() {
            return Err(error);
        }
        let found = (floor..=self.callers.len()).rev().find_map(|callers| {
            let frame = *self.callers.get(callers).unwrap_or(&self.frame);
            let mut catches = frame.code.tables.catches.iter();
            let covers = |catch: &&Catch| {
                (catch.recovery.start..catch.recovery.end).contains(&frame.next.wrapping_sub(1))
            };
            Some((callers, frame, *catches.find(covers)?))
        });
        let Some((callers, frame, catch)) = found else { return Err(error) };
        let message = Val::copied_text(Origin::Data, self.at_end(error).message())?;
        self.fuel -= STEPS_PER_CATCH + (self.callers.len() - callers) as i64;
        // What the abandoned calls hold would count against the memory limit.
        let in_use = (self.frame.base + self.frame.code.registers) as usize;
        self.registers[(frame.base + catch.error + 1) as usize
            ..in_use.max((frame.base + frame.code.registers) as usize)]
            .fill(Val::None);
        self.callers.truncate(callers);
        self.frame = Frame { next: catch.recovery.resume, ..frame };
        self.close_to((frame.open + catch.recovery.open) as usize);
        if let Val::Int(quiet) = std::mem::replace(self.register(catch.error), message) {
            self.quiet = quiet as u32;
        }
        Ok(())
    }

    fn record(&mut self, error: Diagnostic) {
        let error = self.locate(error, 0);
        if !self.errors.iter().any(|known| known.location() == error.location()) {
            self.errors.push(error);
        }
    }

    /// Abandons all captures and prefixes but the first `count`.
    pub(super) fn close_to(&mut self, count: usize) {
        if let Some(outermost) = self.open.get(count) {
            self.sink.rewind(outermost.begun);
            self.open.truncate(count);
        }
    }

    /// Places an error that no instruction caused.
    #[cold]
    pub fn at_end(&self, error: Diagnostic) -> Diagnostic {
        self.locate(error, self.callers.len())
    }

    fn links(&self) -> &[Link] {
        self.deferred.as_ref().map_or(&self.program.links, |deferred| deferred.links())
    }

    /// Gives an error the place of the current instruction, and the calls down to `floor`.
    #[cold]
    pub(super) fn locate(&self, error: Diagnostic, floor: usize) -> Diagnostic {
        let (sources, links) = (&self.program.sources, self.links());
        if let Some((name, site)) = unevaluated_node(&error).and_then(|node| self.command(node)) {
            let error = Diagnostic::new(
                ErrorKind::Undefined,
                format!("the command `@{name}` is not defined"),
            );
            let error = self.suggest(error, name).hint("define it, or write `\\@` for a plain `@`");
            return site.attach(error, sources, links);
        }
        let site = self.frame.site();
        // An error that has a place comes from a function that a host command called.
        let mut error = match error.location() {
            Some(_) if error.trace().count() >= 4 * CALLS_SHOWN => return error,
            Some(_) if matches!(self.op(), Some(Op::Cold(ColdOp::Host { .. }))) => {
                error.via("called from", sources.locate(site.span))
            }
            _ => error,
        };
        error = site.attach(error, sources, links);

        let callers = &self.callers[floor.min(self.callers.len())..];
        let callee = |index: usize| callers.get(index + 1).unwrap_or(&self.frame);
        let mut calls: Vec<Site> = Vec::new();
        let ends = (0..callers.len())
            .rev()
            .filter(|index| *index < CALLS_SHOWN || index + CALLS_SHOWN >= callers.len());
        calls.extend(
            ends.filter(|&index| !callee(index).code.signature.name.is_empty())
                .map(|index| callers[index].site()),
        );
        calls.dedup();
        calls.into_iter().fold(error, |error, call| {
            call.attach(error.via("called from", sources.locate(call.span)), sources, links)
        })
    }

    fn op(&self) -> Option<&Op> {
        self.frame.code.ops.get((self.frame.next as usize).checked_sub(1)?)
    }

    /// The name and place of an unevaluated command.
    fn command(&self, command: u32) -> Option<(&str, Site)> {
        let deferred = self.deferred.as_deref();
        let deferred_codes = deferred.iter().flat_map(|deferred| deferred.codes.iter().copied());
        let mut codes = self.image.functions.iter().chain([&self.image.main]).chain(deferred_codes);
        deferred.and_then(|deferred| deferred.made(command)).or_else(|| {
            codes.find_map(|code| {
                code.ops.iter().zip(&code.sites).find_map(|(op, site)| match op {
                    Op::Cold(ColdOp::Unevaluated { node, name, .. }) if node.0 == command => {
                        Some((&*code.names[*name as usize], *site))
                    }
                    _ => None,
                })
            })
        })
    }

    /// Adds the nearest name that the data, the host or the program has.
    fn suggest(&self, error: Diagnostic, name: &str) -> Diagnostic {
        let entries = self.root.as_map().map_or(&[][..], |data| data.entries());
        let lazy_keys = match self.root {
            Val::Object(object) => object.keys().unwrap_or_default(),
            _ => Vec::new(),
        };
        let fields = match self.root.view_kind() {
            Some(Kind::Own(own)) => own.layout().map_or(&[][..], |layout| layout.fields),
            _ => &[],
        };
        let keys = entries
            .iter()
            .filter_map(|[key, _]| Some(key.as_str()?.1))
            .chain(lazy_keys.iter().map(String::as_str))
            .chain(fields.iter().copied());
        let own = self.program.names.iter().map(|name| &**name);
        let known =
            keys.take(10_000).chain(own.take(10_000)).chain(self.run.host.commands().names());
        error.suggesting(name, known.chain(self.run.host.global_names()))
    }

    #[cold]
    pub(super) fn undefined(&self, name: &str) -> Diagnostic {
        let error = self.suggest(
            Diagnostic::new(ErrorKind::Undefined, format!("`{name}` is not defined")),
            name,
        );
        if matches!(name, "break" | "continue" | "now") {
            return error.hint(format!("the data has no `{name}`; the command is `@{name}()`"));
        }
        // Names such as `items` and `date` are more often data.
        let is_likely = |builtin: &builtins::Builtin| !builtin.gives_way;
        if self.run.host.commands().shape(name).is_some()
            || builtins::find(name).is_some_and(is_likely)
        {
            return error.hint(format!(
                "the data has no `{name}`; call the command as `{name}(...)`, or pass it as `|x| {name}(x)`"
            ));
        }
        if self.root.is_own() {
            let name = self.root.describe();
            return error.hint(format!(
                "the data is a `{name}`; a default cannot stand in for a field that it lacks"
            ));
        }
        let span = self.frame.site().span;
        let location = self.program.sources.locate(span);
        let follows_at = location.source_line()[..location.marked().start].ends_with('@');
        if let Some(hint) = crate::diagnostic::path_hint(&location) {
            return error.hint(hint);
        }
        if follows_at && Notation::of(location.file()) == Notation::Template {
            return error.hint(format!(
                "write `@@{name}` for a plain `@`, or `@({name} ?? \"\")` if it may be absent"
            ));
        }
        error.hint(format!("pass it in the data, or write `{name} ?? ...` if it may be absent"))
    }

    #[cold]
    pub(super) fn no_command(&self, name: &str) -> Diagnostic {
        self.suggest(
            Diagnostic::new(ErrorKind::Undefined, format!("there is no command `{name}`")),
            name,
        )
    }
}
