//! Whether the cases of a `match` cover its subject, which `types = "rust"` asks of it.
//!
//! Each place in the patterns is checked by itself: rustc is given the variants that stand there.
//! So nothing is refused that covers all, and a combination that is missed fails while rendering.

use at_core::program::{Expr, ExprKind, Pattern, PatternKind, Site, Test};
use at_core::value::Val;

use super::Emitter;
use super::pattern::fields_of;
use super::value::{Rust, Value};
use crate::names;

impl Emitter<'_> {
    /// `last` is what comes of no test holding.
    pub(super) fn check_cases<'t>(&mut self, tests: impl Iterator<Item = &'t Test>, last: &Expr) {
        let ExprKind::NoMatch(subject) = &last.kind else { return };
        let all: Vec<_> = tests.filter_map(|test| test.pattern.as_deref()).collect();
        let unguarded = all.iter().filter(|(_, guard)| guard.is_none()).map(|(pattern, _)| pattern);
        if let Some((first, _)) = all.first().filter(|_| self.is_strict()) {
            self.only_checked(|this| {
                let value = this.unused(subject, false);
                let value = this.subject(first, value);
                this.check_place(last.site, unguarded.collect(), &value);
            });
        }
    }

    fn check_place(&mut self, site: Site, mut patterns: Vec<&Pattern>, value: &Value) {
        while let Some(at) =
            patterns.iter().position(|pattern| matches!(pattern.kind, PatternKind::Or(_)))
        {
            if let PatternKind::Or(options) = &patterns.swap_remove(at).kind {
                patterns.extend(options);
            }
        }
        let has = |is: fn(&PatternKind) -> bool| patterns.iter().any(|pattern| is(&pattern.kind));
        if !value.is_rust() || has(|kind| matches!(kind, PatternKind::Any | PatternKind::Bind(_))) {
            return;
        }
        let has_none = has(|kind| matches!(kind, PatternKind::Const(Val::None)));
        let has_some = has(|kind| matches!(kind, PatternKind::Some(_)));
        if let Value::Rust(rust) = value
            && (has_some || has_none || has(|kind| matches!(kind, PatternKind::Variant { .. })))
        {
            if !has_none {
                self.push(site, format!("{}.never_none();", rust.maybe));
            }
            patterns.retain(|pattern| !matches!(pattern.kind, PatternKind::Const(Val::None)));
            if patterns.is_empty() {
                return self.refuse(
                    site,
                    "this `match` has no case for `Some`",
                    "add `@case(_) {...}`",
                );
            }
        }
        if has_some {
            let inside = patterns.into_iter().map(|pattern| match &pattern.kind {
                PatternKind::Some(inside) => inside,
                _ => pattern,
            });
            return self.check_place(site, inside.collect(), &self.inside(value.clone()));
        }
        match (patterns.first().map(|first| &first.kind), value) {
            (Some(PatternKind::Variant { .. }), Value::Rust(rust)) => {
                self.check_variants(site, &patterns, rust)
            }
            (Some(PatternKind::Tuple(parts)), _) => {
                for index in 0..parts.len() {
                    let column = patterns.iter().map(|pattern| match &pattern.kind {
                        PatternKind::Tuple(parts) => parts.get(index),
                        _ => None,
                    });
                    let Some(column) = column.collect() else { return };
                    let part = self.field(site, value, &index.to_string(), false);
                    self.check_place(site, column, &part);
                }
            }
            _ => {}
        }
    }

    fn check_variants(&mut self, site: Site, patterns: &[&Pattern], value: &Rust) {
        let variants = patterns.iter().map(|pattern| match &pattern.kind {
            PatternKind::Variant { path, fields } => Some((names::path(path)?, fields_of(fields))),
            _ => None,
        });
        let Some(variants) = variants.collect::<Option<Vec<_>>>() else { return };
        let arms: String =
            variants.iter().map(|(path, _)| format!("{path} {{ .. }} => {{}}")).collect();
        let subject = format!("*{}.get()?", value.core());
        self.push(site, format!("match {subject} {{ {arms} }}"));
        let name = |path: &str| path.rsplit("::").next().map(str::to_owned);
        for (index, (path, fields)) in variants.iter().enumerate() {
            let is_same = |(other, _): &&(String, _)| name(other) == name(path);
            for (field, _) in
                fields.iter().filter(|_| !variants[..index].iter().any(|other| is_same(&other)))
            {
                let column = variants.iter().filter(is_same).map(|(_, fields)| {
                    fields.iter().find(|(other, _)| other == field).map(|&(_, pattern)| pattern)
                });
                let Some(column) = column.collect() else { continue };
                let part = format!(
                    "match &{subject} {{ {path} {{ {field}: __field, .. }} => __of(__field), _ => __at::any() }}"
                );
                let part = Rust::new(self.define(site, part).to_string());
                self.check_place(site, column, &Value::Rust(part));
            }
        }
    }
}
