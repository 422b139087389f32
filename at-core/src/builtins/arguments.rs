//! Checking arguments, and building results within the limits.

use std::borrow::Cow;

use crate::diagnostic::{Diagnostic, value_error};
use crate::limits::budget;
use crate::value::{Outcome, Val, ops};

/// What a call costs before it has done anything: mostly allocating its result.
const STEPS_PER_CALL: usize = 12;

#[cold]
pub(super) fn needs(builtin: &str, what: &str, got: &Val<'_>) -> Diagnostic {
    let shown = match got {
        Val::None => got.describe().to_owned(),
        _ if got.is_text() => format!("the text {}", ops::show(got)),
        _ if got.is_scalar() => ops::show(got),
        _ => got.describe().to_owned(),
    };
    let error = value_error(format!("`{builtin}` needs {what}, but got {shown}"));
    if matches!(got, Val::None) { error.hint("give a default with `??`") } else { error }
}

/// What the argument prints as, as data in one piece.
#[inline]
pub(super) fn data<'a>(builtin: &str, value: &Val<'a>) -> Outcome<Val<'a>> {
    printable(builtin, value)?.to_data()
}

/// What the argument prints as.
#[inline]
pub(super) fn text<'v>(builtin: &str, value: &'v Val<'_>) -> Outcome<Cow<'v, str>> {
    printable(builtin, value)?.to_text()
}

/// As [`text`], taking the steps for going through it at so many a byte.
#[inline]
pub(super) fn scanned<'v>(
    builtin: &str,
    value: &'v Val<'_>,
    steps: usize,
) -> Outcome<Cow<'v, str>> {
    let text = text(builtin, value)?;
    budget::spend(text.len().saturating_mul(steps))?;
    Ok(text)
}

#[inline]
pub(super) fn printable<'v, 'a>(builtin: &str, value: &'v Val<'a>) -> Outcome<&'v Val<'a>> {
    match value.is_text() || value.is_scalar() || value.is_own() || value.object_text().is_some() {
        true => Ok(value),
        false => Err(needs(builtin, "text", value).hint(
            "make text of it with `.join(...)` or `json(...)`, or use `.map(...)` for each item",
        )),
    }
}

/// A number, or text that spells one: bracket arguments are always text.
#[inline]
pub(super) fn number(builtin: &str, value: &Val<'_>) -> Outcome<Val<'static>> {
    match *value {
        Val::Int(number) => Ok(Val::Int(number)),
        Val::Float(number) => Ok(Val::Float(number)),
        _ if value.is_number() => value.to_static(),
        _ if value.is_text() => Val::parse_number(&scanned(builtin, value, 1)?)
            .ok_or_else(|| needs(builtin, "a number", value)),
        _ => Err(needs(builtin, "a number", value)),
    }
}

/// The sign and magnitude of a number without a fraction.
pub(super) fn integer(builtin: &str, value: &Val<'_>) -> Outcome<(bool, u128)> {
    let number = number(builtin, value)?;
    let whole = || Val::from_whole_float(number.as_float()?)?.as_integer();
    number.as_integer().or_else(whole).ok_or_else(|| {
        needs(builtin, "a whole number", value).hint("round it with `round(...)` or `int(...)`")
    })
}

/// An argument that says how many. One too large for any memory is `usize::MAX`.
pub fn count(builtin: &str, value: &Val<'_>) -> Outcome<usize> {
    match integer(builtin, value)? {
        (false, size) => Ok(usize::try_from(size).unwrap_or(usize::MAX)),
        (true, _) => {
            Err(needs(builtin, "a count of 0 or more", value).hint("limit it with `.max(0)`"))
        }
    }
}

/// Text that is being built. It takes steps and memory before it grows.
#[derive(Default)]
pub(super) struct Builder(String);

impl Builder {
    pub fn with_capacity(bytes: usize) -> Outcome<Builder> {
        let mut builder = Builder::default();
        builder.reserve(bytes)?;
        Ok(builder)
    }

    #[inline]
    fn reserve(&mut self, more: usize) -> Outcome<()> {
        if more <= self.0.capacity() - self.0.len() { Ok(()) } else { self.grow(more) }
    }

    fn grow(&mut self, more: usize) -> Outcome<()> {
        let needed = self.0.len().saturating_add(more);
        budget::check_memory(needed)?;
        let capacity = needed.max((self.0.capacity() * 2).min(budget::memory_left() / 8 * 7));
        budget::spend_on_text(capacity - self.0.capacity())?;
        self.0.try_reserve_exact(capacity - self.0.len()).map_err(|_| budget::out_of_memory())
    }

    #[inline]
    pub fn push(&mut self, text: &str) -> Outcome<()> {
        self.reserve(text.len()).map(|()| self.0.push_str(text))
    }

    #[inline]
    pub fn extend(&mut self, characters: impl IntoIterator<Item = char>) -> Outcome<()> {
        characters
            .into_iter()
            .try_for_each(|next| self.reserve(next.len_utf8()).map(|()| self.0.push(next)))
    }

    pub fn repeat(&mut self, text: &str, times: usize) -> Outcome<()> {
        let (start, bytes) = (self.0.len(), text.len().saturating_mul(times));
        self.reserve(bytes)?;
        if bytes > 0 {
            self.0.push_str(text);
        }
        while let written = self.0.len() - start
            && written < bytes
        {
            self.0.extend_from_within(start..start + written.min(bytes - written));
        }
        Ok(())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn finish<'a>(self) -> Outcome<Val<'a>> {
        budget::spend(STEPS_PER_CALL)?;
        Val::data(self.0)
    }
}
