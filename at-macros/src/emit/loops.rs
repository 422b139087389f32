//! Loops that print.

use std::mem;

use at_core::program::{Child, Loop, Route, Site, Stmt, Uses};
use at_core::value::{Items, Val};

use super::state::Name;
use super::value::{Dynamic, Local, Purpose, Rust, Value};
use super::{Emitter, MOST_INLINE, literal};

/// An iterator in a variable.
#[derive(Clone, Copy)]
pub(super) struct Walk {
    pub items: Name,
    /// If its items are `Val`s, whether they are lasting.
    pub of_vals: Option<bool>,
}

impl Walk {
    /// One of the items, which stays in its variable.
    pub fn item(self, name: Name) -> Value {
        match self.of_vals {
            Some(is_lasting) => {
                Value::Val(Local { name, is_lasting, is_shared: true, is_range: false })
            }
            None => Value::Rust(Rust::at(&format!("&{name}"))),
        }
    }
}

impl Emitter<'_> {
    pub(super) fn for_stmt(&mut self, each: &Loop<Vec<Stmt>>) {
        let site = each.items.site;
        let collection = self.for_one_use(&each.items);
        if let Value::Const(collection) = &collection
            && each.until.is_none()
            && self.folding.needs_evaluator(&each.body)
            && let Ok(items) = collection.items()
        {
            return self.unroll(each, items);
        }
        let walk = self.walk(site, &collection);
        self.writer.flush_text();
        let is_inline = self.writer.is_inline || is_tight(&each.body);
        let outer = mem::replace(&mut self.writer.is_inline, is_inline);
        if is_inline || each.facts.last.is_some() || each.otherwise.is_some() {
            self.loop_from_first(each, walk);
        } else {
            self.plain_loop(each, walk);
        }
        self.writer.is_inline = outer;
    }

    fn plain_loop(&mut self, each: &Loop<Vec<Stmt>>, walk: Walk) {
        let (items, item) = (walk.items, self.writer.fresh());
        let index = each.facts.index.map(|var| (var, self.writer.define(None, "0_i64".to_owned())));
        let (body, ()) = self.uncertain(|this| {
            this.destructure(&each.pattern, walk.item(item));
            index.inspect(|(var, index)| this.bind(*var, Value::Int(index.to_string())));
            this.stmts(&each.body, false);
            index.inspect(|(_, index)| this.writer.block.push(None, format!("{index} += 1;")));
            this.writer.flush_text();
            this.end_pass();
            this.leave_if_stopped(each, "");
        });
        self.writer.block.nest(&[&body], |code| format!("for {item} in {items} {{ {} }}", code[0]));
    }

    /// The loop is entered with its first item in hand, so that it knows the last, and so that the
    /// text that ends one pass and the text that starts the next are one literal.
    fn loop_from_first(&mut self, each: &Loop<Vec<Stmt>>, walk: Walk) {
        let [upcoming, item, next, index, label] = [(); 5].map(|()| self.writer.fresh());
        let (opening, rest) = match each.body.split_first() {
            Some((Stmt::Text(text, Route::Direct), rest)) => (text.as_str(), rest),
            _ => ("", &each.body[..]),
        };
        let advance = format!("__at::Iterator::next(&mut {})", walk.items);
        let (body, closing) = self.uncertain(|this| {
            this.destructure(&each.pattern, walk.item(item));
            each.facts.index.inspect(|var| this.bind(*var, Value::Int(index.to_string())));
            if let Some(var) = each.facts.last {
                this.writer.block.define(None, next, Some(advance.clone()));
                let last = this.writer.define(None, format!("{next}.is_none()"));
                this.bind(var, Value::Bool(last.to_string()));
            }
            this.stmts(rest, false);
            let closing = this.writer.take_text();
            this.leave_if_stopped(each, &format!("'{label}"));
            let next = if each.facts.last.is_some() { next.to_string() } else { advance.clone() };
            let mut step = format!(
                "{upcoming} = match {next} {{ __at::Some(__next) => __next, _ => break '{label} }};"
            );
            if each.facts.index.is_some() {
                step += &format!("{index} = {index}.wrapping_add(1);");
            }
            step += &this.writer.printing(&format!("{closing}{opening}"));
            this.writer.block.push(None, step);
            this.end_pass();
            closing
        });
        let (otherwise, ()) =
            self.uncertain(|this| this.stmts(each.otherwise.as_deref().unwrap_or_default(), false));

        self.writer.text_len += opening.len();
        let count =
            each.facts.index.map(|_| format!("let mut {index} = 0_i64;")).unwrap_or_default();
        let [first, last] = [opening, &closing].map(|text| self.writer.printing(text));
        self.writer.block.nest(&[&body, &otherwise], |code| {
            let (body, otherwise) = (&code[0], &code[1]);
            let otherwise = if otherwise.is_empty() {
                String::new()
            } else {
                format!("else {{ {otherwise} }}")
            };
            format!(
                "if let __at::Some(mut {upcoming}) = {advance} {{ {count} {first} \
                 '{label}: loop {{ let {item} = {upcoming}; {body} }} {last} }} {otherwise}"
            )
        });
    }

    fn leave_if_stopped(&mut self, each: &Loop<Vec<Stmt>>, label: &str) {
        if let Some(until) = &each.until {
            let stops = self.test_truth(until);
            let stops = self.condition(until.site, &stops);
            self.push(until.site, format!("if {stops} {{ break {label}; }}"));
        }
    }

    /// Stops if the page has failed, and lets a stream take what has been printed.
    pub(super) fn end_pass(&mut self) {
        self.hear_closures();
        self.writer.block.push(None, "__out.pass()?;".to_owned());
    }

    /// Writes out each pass of a loop over constants, so that what it does with them is folded.
    fn unroll(&mut self, each: &Loop<Vec<Stmt>>, items: Items<'static>) {
        let count = items.len();
        for (index, item) in items.enumerate() {
            if !self.step(each.items.site) {
                return;
            }
            self.scoped(|this| {
                this.destructure(&each.pattern, Value::Const(item));
                each.facts
                    .index
                    .inspect(|var| this.bind(*var, Value::Const(Val::Int(index as i64))));
                each.facts.last.inspect(|var| this.bind(*var, Value::truth(index + 1 == count)));
                this.stmts(&each.body, false);
            });
        }
        self.stmts(each.otherwise.as_deref().filter(|_| count == 0).unwrap_or_default(), false);
    }

    pub(super) fn walk(&mut self, site: Site, collection: &Value) -> Walk {
        let core = match collection {
            Value::Rust(rust) => rust.core(),
            // String literals stay `&'static str`.
            Value::Const(list)
                if let Some(texts) = literal::native_list(list, |item| item.is_text()) =>
            {
                Rust::at(&texts).core()
            }
            Value::Tuple(parts) if collection.is_rust() => {
                let list = self.list(site, parts);
                return self.walk(site, &list);
            }
            other => {
                let Dynamic { code, is_lasting } = self.dynamic(site, other, Purpose::Either);
                return Walk {
                    items: self.attempt(site, &format!("{code}.items()")),
                    of_vals: Some(is_lasting),
                };
            }
        };
        self.walk_core(site, &core)
    }

    pub(super) fn walk_core(&mut self, site: Site, core: &str) -> Walk {
        let items = format!("{core}.items({})", self.at(site));
        Walk { items: self.define(site, items), of_vals: None }
    }
}

/// Whether a loop is small and holds no other, so that calls would be much of its time.
fn is_tight(body: &Vec<Stmt>) -> bool {
    fn repeats(child: Child<'_>) -> bool {
        let Child::Stmts(stmts) = child else { return false };
        stmts.iter().any(|stmt| {
            let mut found = matches!(stmt, Stmt::For(_) | Stmt::Call { .. });
            stmt.children(&mut |child| found = found || repeats(child));
            found
        })
    }
    !repeats(Child::Stmts(body)) && Uses::of(Child::Stmts(body)).size <= MOST_INLINE
}
