//! The builtins that take a function, as loops.

use at_core::program::{Each, Expr, Pattern, Site};

use super::Emitter;
use super::loops::Walk;
use super::state::Name;
use super::value::{Dynamic, Purpose, Rust, Source, Value};

impl Emitter<'_> {
    pub(super) fn each(
        &mut self,
        site: Site,
        each: Each,
        items: &Expr,
        pattern: &Pattern,
        body: &Expr,
    ) -> Value {
        let collection = self.unused(items, false);
        let is_lent = matches!(&collection, Value::Returned(returned)
            if matches!(&*returned.function, "as_ref" | "as_deref" | "cloned"));
        let collection = self.used(collection);
        let collection = self.shared(collection);
        // These are also the methods of an `Option`, and even of an optional list's if Rust's come with them.
        let is_option =
            (is_lent && self.is_strict()) || self.given.usage.of_options.contains(&site);
        let walk = if is_option { "walk_option" } else { "walk" };
        let (walk, finish) = match (&collection, each) {
            (Value::Rust(rust), Each::Map | Each::Filter) => {
                let core = rust.core();
                let how =
                    self.define(site, format!("{core}.with({}.optional()).{walk}()", rust.maybe));
                (
                    self.walk_core(items.site, &format!("{how}.subject({core})")),
                    format!("{how}.finish"),
                )
            }
            _ => (self.walk(items.site, &collection), String::new()),
        };
        let pass = Pass { pattern, body, walk };
        let (results, of_vals) = match each {
            Each::Any | Each::All => return self.search(&pass, each == Each::Any),
            Each::Filter => (self.filter(&pass), walk.of_vals),
            Each::Map => self.map_items(site, &pass, each).1,
            Each::SortBy | Each::GroupBy => return self.by_keys(site, &pass, each, &collection),
        };
        match of_vals.filter(|_| finish.is_empty()) {
            Some(is_lasting) => {
                Value::val(self.attempt(site, &format!("__at::collect({results})")), is_lasting)
            }
            None => {
                let source = if of_vals.is_some() { Source::Computed } else { Source::MadeList };
                Value::Rust(self.hold(site, format!("{finish}({results})")).from(source))
            }
        }
    }

    /// Writes a loop that works out the function's truth for each item, and then does `then`.
    fn test_items(&mut self, pass: &Pass<'_>, then: impl FnOnce(&str, Name, Name) -> String) {
        let [item, verdict, label] = [(); 3].map(|()| self.writer.fresh());
        let (block, ()) = self.uncertain(|this| {
            this.contained(|this| {
                this.destructure(pass.pattern, pass.walk.item(item));
                let result = this.for_one_use(pass.body);
                let truth = this.condition(pass.body.site, &result);
                this.writer.block.push(None, format!("{verdict} = {truth};"));
            })
        });
        let (items, then) = (pass.walk.items, then(&verdict.to_string(), item, label));
        self.writer.block.nest(&[&block], |code| {
            format!("'{label}: for {item} in {items} {{ let {verdict}; {{ {} }} __out.check()?; {then} }}", code[0])
        });
    }

    /// Whether some item's truth is `wanted`; if that is false, whether none's is.
    fn search(&mut self, pass: &Pass<'_>, wanted: bool) -> Value {
        let result = self.writer.define(None, (!wanted).to_string());
        self.test_items(pass, |truth, _, label| {
            format!("if {truth} == {wanted} {{ {result} = {wanted}; break '{label}; }}")
        });
        Value::Bool(result.to_string())
    }

    fn filter(&mut self, pass: &Pass<'_>) -> Name {
        let kept = self.writer.define(None, "__at::Vec::new()".to_owned());
        self.test_items(pass, |truth, item, _| format!("if {truth} {{ {kept}.push({item}); }}"));
        kept
    }

    /// Names a slice of the items, and a vector of what `each` needs of the function's results. If
    /// those are `Val`s, says whether they are lasting.
    fn map_items(
        &mut self,
        site: Site,
        pass: &Pass<'_>,
        each: Each,
    ) -> (Name, (Name, Option<bool>)) {
        // The results may borrow from the items, so those are kept.
        let collected = self.checked(site, &format!("__at::generic::collect({})", pass.walk.items));
        let line = self.line(site);
        let all = self.writer.keep(line, collected);
        let all = self.define(site, all);
        let [item, results] = [(); 2].map(|()| self.writer.fresh());
        let (block, of_vals) = self.hoisting(true, |this| {
            this.uncertain(|this| {
                let value = match pass.walk.of_vals {
                    Some(_) => {
                        pass.walk.item(this.writer.define(None, format!("__at::copy({item})")))
                    }
                    None => Value::Rust(Rust::at(&item.to_string())),
                };
                this.destructure(pass.pattern, value);
                let (site, result) = (pass.body.site, this.expr(pass.body));
                let (result, of_vals) = match each {
                    Each::Map if result.is_rust() => (this.rust(site, &result).core(), None),
                    Each::SortBy => {
                        this.check_order_of_parts(site, &result);
                        let key = format!("{}.sort_key()", this.rust(site, &result).core());
                        (this.checked(site, &key), None)
                    }
                    Each::GroupBy if pass.walk.of_vals.is_none() => {
                        let key = this.dynamic(site, &result, Purpose::Either).code;
                        let own = match &result {
                            Value::Rust(rust) if this.is_strict() => rust.core(),
                            _ => "__of(&())".to_owned(),
                        };
                        (this.checked(site, &format!("{own}.labelled({key})")), None)
                    }
                    _ => {
                        let Dynamic { code, is_lasting } =
                            this.dynamic(site, &result, Purpose::Either);
                        (code, Some(is_lasting))
                    }
                };
                this.push(site, format!("{results}.push({result}); __out.check()?;"));
                of_vals
            })
        });
        self.writer.block.define(
            None,
            results,
            Some(format!("__at::Vec::with_capacity({all}.len())")),
        );
        self.writer.block.nest(&[&block], |code| format!("for {item} in {all} {{ {} }}", code[0]));
        (all, (results, of_vals))
    }

    fn by_keys(&mut self, site: Site, pass: &Pass<'_>, each: Each, collection: &Value) -> Value {
        let (all, (keys, are_keys_lasting)) = self.map_items(site, pass, each);
        let function = if each == Each::SortBy { "sort_by" } else { "group_by" };
        let Some(is_lasting) = pass.walk.of_vals else {
            let cores = format!("{all}.iter().map(|__item| __of(__item).core())");
            return self.held(
                site,
                &format!("__at::{function}({cores}, &{keys})"),
                Source::MadeList,
            );
        };
        let result = match each {
            Each::SortBy => format!(
                "__at::sort_by({all}.iter().map(__at::copy), &{keys}).and_then(__at::collect)"
            ),
            _ => {
                let items = self.dynamic(site, collection, Purpose::Either).code;
                format!("__at::builtins::lists::group_by(&{items}, &{keys})")
            }
        };
        Value::val(self.attempt(site, &result), is_lasting && are_keys_lasting != Some(false))
    }
}

/// A function's part in a builtin that takes one.
struct Pass<'p> {
    pattern: &'p Pattern,
    body: &'p Expr,
    walk: Walk,
}
