//! Regular expressions, by `regex-lite`, which never backtracks.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::Instant;

use regex_lite::{Captures, Regex, RegexBuilder};

use super::arguments::{self, Builder, data, scanned};
use crate::diagnostic::{Diagnostic, value_error};
use crate::limits::budget;
use crate::value::{List, Outcome, Val, ops};

/// The library tells whether a compiled pattern fits a size, but not its size.
const SIZES: [usize; 8] = [512, 1 << 10, 2 << 10, 4 << 10, 16 << 10, 64 << 10, 256 << 10, 2 << 20];
const BYTES_PER_STATE: usize = 32;
const MOST_KEPT: usize = 16;

/// Finding all matches is timed once it has taken this long; see [`each_match`].
const UNTIMED_NANOSECONDS: u128 = 200_000_000;
const NANOSECONDS_PER_STEP: u128 = 8;

struct Pattern {
    regex: Regex,
    /// At least the number of its states.
    states: usize,
}

thread_local! {
    /// The patterns used last, since a loop uses the same ones in each pass.
    static RECENT: RefCell<Vec<Rc<Pattern>>> = const { RefCell::new(Vec::new()) };
}

impl Pattern {
    /// Takes the steps for compiling it, whether that is needed or not, and for one pass over `text`.
    fn for_searching(builtin: &str, source: &Val<'_>, text: &str) -> Outcome<Rc<Pattern>> {
        let written = scanned(builtin, source, 64)?;
        budget::check_memory(written.len().saturating_mul(128))?;
        let is_same = |pattern: &&Rc<Pattern>| pattern.regex.as_str() == written;
        let known = RECENT.with_borrow(|recent| recent.iter().find(is_same).cloned());
        let pattern = known.map_or_else(|| Pattern::compile(&written), Ok).map_err(|error| {
            value_error(format!("{} is not a valid pattern: {error}", ops::show(source)))
                .hint("the syntax is that of the `regex-lite` crate, with no look-around or `\\1`")
        })?;
        // Each state keeps a copy of where every group starts and ends.
        budget::check_memory(pattern.states * pattern.regex.captures_len() * 32)?;
        budget::spend(pattern.steps_per_byte().saturating_mul(text.len() + 16))?;
        Ok(pattern)
    }

    fn compile(written: &str) -> Result<Rc<Pattern>, regex_lite::Error> {
        let build = |size| {
            let regex = RegexBuilder::new(written).size_limit(size).build()?;
            Ok(Rc::new(Pattern { regex, states: size / BYTES_PER_STATE }))
        };
        let first = build(SIZES[0]);
        let pattern =
            SIZES[1..].iter().fold(first, |built, &size| built.or_else(|_| build(size)))?;
        // What a search allocates stays with its pattern, and outlives the render's limits.
        if pattern.states * pattern.regex.captures_len() <= 1 << 12 {
            RECENT.with_borrow_mut(|recent| {
                recent.truncate(MOST_KEPT - 1);
                recent.insert(0, Rc::clone(&pattern));
            });
        }
        Ok(pattern)
    }

    fn steps_per_byte(&self) -> usize {
        self.states * (1 + self.regex.captures_len() / 8)
    }

    /// The group with this number or name.
    fn group(&self, name: &str) -> Outcome<usize> {
        budget::spend(self.regex.captures_len())?;
        let numbered = name.parse().ok().filter(|&number| number < self.regex.captures_len());
        let named = || self.regex.capture_names().position(|known| known == Some(name));
        numbered.or_else(named).ok_or_else(|| no_group(name))
    }
}

fn no_group(name: &str) -> Diagnostic {
    let name = &name[..name.floor_char_boundary(60)];
    value_error(format!("the pattern has no group `{name}`"))
        .hint("groups count from 1, by their `(`; in a replacement, a plain dollar sign is `$$`")
}

/// Each search is linear, but may read far past its match, which the next then reads again. The
/// library does not say how far, so once that shows in the time taken, the time is charged.
fn each_match(
    pattern: &Pattern,
    text: &str,
    mut visit: impl FnMut(Captures<'_>) -> Outcome<()>,
) -> Outcome<()> {
    let has_clock = !cfg!(all(target_family = "wasm", target_os = "unknown"));
    let started = (has_clock && text.len() > 256).then(Instant::now);
    let mut charged = 0;
    pattern.regex.captures_iter(text).try_for_each(|groups| {
        let taken = started.map_or(0, |started| started.elapsed().as_nanos());
        let timed = (taken.saturating_sub(UNTIMED_NANOSECONDS) / NANOSECONDS_PER_STEP) as usize;
        budget::spend(32 + timed - std::mem::replace(&mut charged, timed))?;
        visit(groups)
    })
}

pub fn regex_test<'a>(text: &Val<'a>, pattern: &Val<'a>) -> Outcome<Val<'a>> {
    let text = arguments::text("regex_test", text)?;
    Ok(Val::Bool(Pattern::for_searching("regex_test", pattern, &text)?.regex.is_match(&text)))
}

pub fn regex_all<'a>(text: &Val<'a>, pattern: &Val<'a>, group: &Val<'a>) -> Outcome<Val<'a>> {
    let whole = data("regex_all", text)?;
    let text = whole.to_text()?;
    let pattern = Pattern::for_searching("regex_all", pattern, &text)?;
    let group = pattern.group(&arguments::text("regex_all", group)?)?;
    let mut found = List::default();
    each_match(&pattern, &text, |groups| {
        found.push(groups.get(group).map_or(Val::None, |part| whole.slice_text(part.range())))
    })?;
    Ok(found.into())
}

pub fn regex_replace<'a>(text: &Val<'a>, pattern: &Val<'a>, with: &Val<'a>) -> Outcome<Val<'a>> {
    let text = arguments::text("regex_replace", text)?;
    let pattern = Pattern::for_searching("regex_replace", pattern, &text)?;
    let with = scanned("regex_replace", with, 8)?;
    budget::check_memory(with.len().saturating_mul(32))?;
    let parts = replacement_parts(&with, &pattern)?;
    let (mut out, mut done) = (Builder::with_capacity(text.len())?, 0);
    each_match(&pattern, &text, |groups| {
        let found = groups.get(0).map_or(done..done, |whole| whole.range());
        out.push(&text[std::mem::replace(&mut done, found.end)..found.start])?;
        budget::spend(parts.len() * 2)?;
        parts.iter().try_for_each(|&(plain, group)| {
            out.push(plain)?;
            out.push(group.and_then(|group| groups.get(group)).map_or("", |part| part.as_str()))
        })
    })?;
    out.push(&text[done..])?;
    out.finish()
}

/// Runs of plain text, each with the group that follows it. The library's own expansion would
/// print nothing for a misspelt group, and take `$1a` for one.
fn replacement_parts<'w>(
    mut with: &'w str,
    pattern: &Pattern,
) -> Outcome<Vec<(&'w str, Option<usize>)>> {
    let mut parts = Vec::new();
    while let Some((plain, after)) = with.split_once('$') {
        let is_number = after.starts_with(|first: char| first.is_ascii_digit());
        let in_name = |next: char| {
            next.is_ascii_digit() || (!is_number && (next.is_alphabetic() || next == '_'))
        };
        let braced = after.strip_prefix('{').and_then(|name| name.split_once('}'));
        let (name, rest) = braced.unwrap_or_else(|| {
            after.split_at(after.find(|next| !in_name(next)).unwrap_or(after.len()))
        });
        if name.is_empty() {
            parts.push((&with[..=plain.len()], None));
            with = after.strip_prefix('$').unwrap_or(after);
        } else {
            parts.push((plain, Some(pattern.group(name)?)));
            with = rest;
        }
    }
    parts.push((with, None));
    Ok(parts)
}
