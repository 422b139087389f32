//! Bringing together the values of branches, and the items of a list.

use at_core::program::Site;
use at_core::value::Val;

use super::Emitter;
use super::branch::{Branch, Holds};
use super::state::{Block, Name};
use super::value::{Dynamic, Purpose, Rust, Source, Value};

enum Joined {
    Value(Value),
    /// A variable for each branch, all of them none but that of the branch taken. `cores` hold a
    /// `Maybe`, and `integers` an `Option` of a literal, whose type the cores decide.
    Rust {
        cores: Vec<Name>,
        integers: Vec<Name>,
        source: Source,
    },
}

impl Emitter<'_> {
    /// Runs branches that give the same number of results each, and gives those of the one taken.
    pub(super) fn choice(
        &mut self,
        site: Site,
        write: impl FnOnce(&mut Self) -> Vec<Branch>,
    ) -> Vec<Value> {
        self.writer.flush_text();
        let mut branches = self.hoisting(false, write);
        if branches.iter().all(|branch| branch.holds != Holds::Maybe)
            && let Some(taken) = branches.pop_if(|last| last.holds == Holds::Always)
        {
            if !branches.is_empty() {
                self.add_branches(branches);
            }
            self.writer.block.append(taken.block);
            return taken.results.unwrap_or_default();
        }
        let count = branches.iter().find_map(|branch| branch.results.as_ref()).map_or(0, Vec::len);
        let mut slots = Block::default();
        let joined: Vec<_> = self.hoisting(false, |this| {
            (0..count).map(|index| this.join(site, &mut branches, index, &mut slots)).collect()
        });
        self.writer.block.append(slots);
        self.add_branches(branches);
        joined.into_iter().map(|joined| self.taken(site, joined)).collect()
    }

    fn taken(&mut self, site: Site, joined: Joined) -> Value {
        let (cores, integers, source) = match joined {
            Joined::Value(value) => return value,
            Joined::Rust { cores, integers, source } => (cores, integers, source),
        };
        let mut cores: Vec<_> = cores.iter().map(Name::to_string).collect();
        for integer in integers {
            let adopted = self.hold(site, format!("{}.adopt({integer})", cores[0]));
            cores.push(adopted.core());
        }
        if let [only] = &cores[..] {
            return Value::Rust(Rust { maybe: only.clone(), source });
        }
        let (kind, alike) = self.alike(site, &cores);
        Value::Rust(self.hold(site, format!("{kind}.taken([{alike}])")).from(source))
    }

    /// Makes each branch put one of its results where the code after them finds it.
    fn join(
        &mut self,
        site: Site,
        branches: &mut [Branch],
        index: usize,
        slots: &mut Block,
    ) -> Joined {
        let mut taken: Vec<_> = branches
            .iter_mut()
            .filter_map(|branch| Some((branch.results.as_ref()?[index].clone(), &mut branch.block)))
            .collect();
        let values = || taken.iter().map(|(value, _)| value);
        let has_type = |value: &Value| value.is_rust() || value.as_literal().is_some();
        let takes_type =
            |value: &Value| value.is_empty_list() || matches!(value, Value::Const(Val::Int(_)));
        if values().any(has_type)
            && values().all(|value| has_type(value) || takes_type(value) || value.is_none())
        {
            let is_computed = |value: &Value| {
                value.source() == Source::Computed && !value.is_none() && !value.is_empty_list()
            };
            let source = if values().any(is_computed) { Source::Computed } else { Source::User };
            // Those take the type of what comes before them.
            taken.sort_by_key(|(value, _)| takes_type(value));
            let (mut cores, mut integers) = (Vec::new(), Vec::new());
            for (value, block) in taken.into_iter().filter(|(value, _)| !value.is_none()) {
                let name = self.writer.fresh();
                let (names, none) = match value {
                    Value::Const(Val::Int(_)) => (&mut integers, "__at::None"),
                    _ => (&mut cores, "__at::Maybe::NONE"),
                };
                names.push(name);
                slots.define(None, name, Some(none.to_owned()));
                self.assign(site, block, name, |this| match value {
                    Value::Const(Val::Int(number)) => format!("__at::Some({number})"),
                    _ if value.is_empty_list() => "__of(&__at::Empty)".to_owned(),
                    _ => this.rust(site, &value).core(),
                });
            }
            return Joined::Rust { cores, integers, source };
        }
        let is_bool = values().all(|value| {
            matches!(value, Value::Bool(_) | Value::Const(Val::Bool(_)) | Value::Never)
        });
        let (name, mut is_lasting) = (self.writer.fresh(), true);
        slots.define(
            None,
            name,
            Some(if is_bool { "false" } else { "__at::Val::None" }.to_owned()),
        );
        for (value, block) in taken {
            self.assign(site, block, name, |this| {
                if is_bool {
                    return this.condition(site, &value);
                }
                let value = this.dynamic(site, &value, Purpose::Text);
                is_lasting &= value.is_lasting;
                value.code
            });
        }
        Joined::Value(if is_bool {
            Value::Bool(name.to_string())
        } else {
            Value::val(name, is_lasting)
        })
    }

    /// Ends a block by giving a variable the value of an expression.
    pub(super) fn assign(
        &mut self,
        site: Site,
        block: &mut Block,
        name: Name,
        value: impl FnOnce(&mut Self) -> String,
    ) {
        let (more, ()) = self.collect(|this| {
            let value = value(this);
            this.push(site, format!("{name} = {value};"));
        });
        block.append(more);
    }

    /// Expressions of one type for some cores: themselves if their types agree, else their `Val`s.
    fn alike(&mut self, site: Site, cores: &[String]) -> (Name, String) {
        let common: String =
            cores[1..].iter().map(|core| format!(".with({core}).common()")).collect();
        let kind = self.define(site, format!("{}.kind(){common}", cores[0]));
        let conversion = self.conversion(Purpose::Text);
        let pick = |core| {
            let value = self.checked(site, &format!("{kind}.subject({core}).{conversion}()"));
            format!("{kind}.pick({core}, {value}),")
        };
        (kind, cores.iter().map(pick).collect())
    }

    /// A list of these items.
    pub(super) fn list(&mut self, site: Site, items: &[Value]) -> Value {
        if items.is_empty() || !items.iter().all(Value::is_rust) {
            let Dynamic { code, is_lasting } = self.dynamics(site, items, Purpose::Either);
            return Value::val(self.attempt(site, &format!("__at::list([{code}])")), is_lasting);
        }
        let cores: Vec<_> = items.iter().map(|item| self.rust(site, item).core()).collect();
        let (_, alike) = self.alike(site, &cores);
        Value::Rust(self.hold(site, format!("[{alike}]")).from(Source::MadeList))
    }
}
