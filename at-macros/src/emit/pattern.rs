//! Patterns.

use at_core::program::{Pattern, PatternKind, Site, VariantFields};
use at_core::value::{Val, ops};

use super::Emitter;
use super::branch::Holds;
use super::state::Name;
use super::value::{Dynamic, Place, Purpose, Returned, Rust, Value};
use crate::names;

/// What happens if a value does not match.
#[derive(Clone, Copy)]
pub(super) enum Miss {
    /// The block with this label is left.
    Leave(Name),
    Fail(Site),
}

/// Whether a pattern takes a `Result` apart.
pub(super) fn is_of_result(pattern: &Pattern) -> bool {
    match &pattern.kind {
        PatternKind::Variant { path, .. } => {
            matches!(&**path, "Ok" | "Err" | "Result::Ok" | "Result::Err")
        }
        PatternKind::Or(options) => options.iter().any(is_of_result),
        _ => false,
    }
}

/// A variant's patterns, each with the name or number of its field.
pub(super) fn fields_of(fields: &VariantFields) -> Vec<(String, &Pattern)> {
    match fields {
        VariantFields::Unit => Vec::new(),
        VariantFields::Tuple { fields, .. } => {
            fields.iter().enumerate().map(|(at, field)| (at.to_string(), field)).collect()
        }
        VariantFields::Named(named) => named
            .iter()
            .map(|(name, field)| (names::member(name).unwrap_or_default(), field))
            .collect(),
    }
}

impl Emitter<'_> {
    /// Binds a pattern that has to match.
    pub(super) fn destructure(&mut self, pattern: &Pattern, value: Value) {
        self.pattern(pattern, value, Miss::Fail(pattern.site));
    }

    /// An expression for a `Val` to show in an error, whatever the type of the value.
    pub(super) fn shown(&mut self, site: Site, value: &Value) -> String {
        match value {
            Value::Rust(rust) | Value::Returned(Returned { place: Place::Borrowed(rust), .. }) => {
                format!("{}.shown().unwrap_or_default()", rust.core())
            }
            Value::Function(_) => "__at::Val::Str(__at::Origin::Data, \"a function\")".to_owned(),
            Value::Tuple(parts) => {
                let parts: Vec<_> = parts.iter().map(|part| self.shown(site, part)).collect();
                self.checked(site, &format!("__at::list([{}])", parts.join(", ")))
            }
            other => self.dynamic(site, other, Purpose::Shape).code,
        }
    }

    /// The value as a pattern sees it.
    pub(super) fn subject(&mut self, pattern: &Pattern, value: Value) -> Value {
        let value = match value {
            Value::Returned(returned) if is_of_result(pattern) => {
                Value::Rust(self.as_it_is(returned))
            }
            _ if matches!(pattern.kind, PatternKind::Bind(_) | PatternKind::Any) => value,
            other => self.used(other),
        };
        self.shared(value)
    }

    pub(super) fn pattern(&mut self, pattern: &Pattern, value: Value, miss: Miss) -> Holds {
        let (site, value) = (pattern.site, self.subject(pattern, value));
        match &pattern.kind {
            PatternKind::Any => Holds::Always,
            PatternKind::Bind(var) => {
                self.bind(*var, value);
                Holds::Always
            }
            PatternKind::Const(constant) => {
                let same = self.is_constant(site, &value, constant);
                self.require(&same, miss)
            }
            PatternKind::Some(inner) => {
                let is_some = self.is_some(site, &value);
                let holds = self.require(&is_some, miss);
                holds.max(self.pattern(inner, self.inside(value), miss))
            }
            PatternKind::Tuple(parts) => self.parts(site, parts, false, &value, miss),
            PatternKind::Or(options) => self.either(pattern, options, &value, miss),
            PatternKind::Variant { path, fields } => {
                match &value {
                    Value::Rust(rust) => self.rust_variant(site, path, fields, rust, miss),
                    other => self.serde_variant(site, path, fields, other, miss),
                }
                Holds::Maybe
            }
        }
    }

    fn is_constant(&mut self, site: Site, value: &Value, constant: &Val<'static>) -> Value {
        match (value, constant) {
            (Value::Const(value), _) => Value::truth(ops::matches_constant(value, constant)),
            (Value::Function(_) | Value::Tuple(_), _) => Value::truth(false),
            (_, Val::None) => {
                let is_some = self.is_some(site, value);
                self.not(site, &is_some)
            }
            // A value of another kind does not match, and is no error.
            _ => {
                let value = self.rust(site, value).core();
                let constant = self.beside(site, &Value::Const(constant.clone()), &value);
                self.boolean(site, format!("{value}.with({constant}).equals().unwrap_or(false)"))
            }
        }
    }

    /// Matches the items of a list; with `open`, its first items.
    fn parts(
        &mut self,
        site: Site,
        patterns: &[Pattern],
        open: bool,
        value: &Value,
        miss: Miss,
    ) -> Holds {
        let count = patterns.len();
        let constant = match value {
            Value::Const(list) if list.is_list() && list.item_count() == Some(count) => {
                list.items().ok().map(|items| Value::Tuple(items.map(Value::Const).collect()))
            }
            _ => None,
        };
        let value = constant.as_ref().unwrap_or(value);
        let fits = match value {
            Value::Tuple(parts) => {
                Value::truth(parts.len() == count || (open && parts.len() > count))
            }
            Value::Rust(rust) => self.boolean(site, format!("{}.has_parts({count})", rust.core())),
            other => {
                let value = self.dynamic(site, other, Purpose::Shape).code;
                self.boolean(site, format!("__at::has_parts(&{value}, {count}, {open})"))
            }
        };
        let mut holds = self.require(&fits, miss);
        for (index, pattern) in patterns.iter().enumerate() {
            let part = match holds {
                Holds::Never => Value::Never,
                _ => self.field(pattern.site, value, &index.to_string(), false),
            };
            holds = holds.max(self.pattern(pattern, part, miss));
        }
        holds
    }

    fn either(&mut self, whole: &Pattern, options: &[Pattern], value: &Value, miss: Miss) -> Holds {
        let mut vars = Vec::new();
        whole.vars(&mut |var| vars.push(*var));
        vars.sort_unstable();
        vars.dedup();
        // The first result says whether any option fits.
        let mut results = self.choice(whole.site, |this| {
            this.branches(
                options.len() + 1,
                &mut |this, index, miss| {
                    options
                        .get(index)
                        .map_or(Holds::Always, |option| this.pattern(option, value.clone(), miss))
                },
                &mut |this, index| {
                    let fits = index < options.len();
                    let bound = vars
                        .iter()
                        .map(|var| if fits { this.scope.value(*var) } else { Value::Never });
                    [Value::truth(fits)].into_iter().chain(bound).collect()
                },
            )
        });
        let fits = results.remove(0);
        vars.into_iter().zip(results).for_each(|(var, value)| self.bind(var, value));
        self.require(&fits, miss)
    }

    /// Matches a variant of the user's own enum, which the path has to name in Rust.
    fn rust_variant(
        &mut self,
        site: Site,
        path: &str,
        fields: &VariantFields,
        value: &Rust,
        miss: Miss,
    ) {
        let patterns = fields_of(fields);
        let locals: Vec<_> = patterns.iter().map(|_| self.writer.fresh()).collect();
        let each = |write: &dyn Fn(&str, Name) -> String| -> String {
            patterns
                .iter()
                .zip(&locals)
                .map(|((field, _), local)| write(field, *local) + ",")
                .collect()
        };
        let shape = match fields {
            // It may be a constant.
            VariantFields::Unit if path.contains("::") => String::new(),
            // With braces, a name that is not in scope is an error instead of a new variable.
            VariantFields::Unit => "{}".to_owned(),
            VariantFields::Tuple { open, .. } => {
                format!(
                    "({}{})",
                    each(&|_, local| local.to_string()),
                    if *open { ".." } else { "" }
                )
            }
            VariantFields::Named(_) => {
                format!("{{ {} .. }}", each(&|field, local| format!("{field}: {local}")))
            }
        };
        let Some(path) = names::path(path) else {
            return self.refuse(site, format!("`{path}` is not a path in Rust"), "rename it");
        };
        let (found, absent) = (
            each(&|_, local| format!("__of({local})")),
            each(&|_, _| "__at::Maybe::NONE".to_owned()),
        );
        let core = value.core();
        let matched = self.define(
            site,
            format!("match {core}.get() {{ __at::Some({path} {shape}) => (true, {found}), _ => (false, {absent}) }}"),
        );
        self.require(&Value::Bool(format!("{matched}.0")), miss);
        for (index, (_, pattern)) in patterns.iter().enumerate() {
            self.pattern(pattern, Value::Rust(Rust::new(format!("{matched}.{}", index + 1))), miss);
        }
    }

    /// Matches a value of the language against a variant in serde's default shape.
    fn serde_variant(
        &mut self,
        site: Site,
        path: &str,
        fields: &VariantFields,
        value: &Value,
        miss: Miss,
    ) {
        let name = path.rsplit("::").next().unwrap_or(path);
        let Dynamic { code, is_lasting } = self.dynamic(site, value, Purpose::Shape);
        let found = self.define(site, format!("__at::ops::variant(&{code}, {name:?})"));
        self.require(&Value::Bool(format!("{found}.is_some()")), miss);
        let found = self.define(site, format!("{found}.unwrap_or_default()"));
        let payload = self.shared(Value::val(found, is_lasting));
        match fields {
            VariantFields::Unit => {}
            VariantFields::Tuple { fields, open: false } if fields.len() == 1 => {
                self.pattern(&fields[0], payload, miss);
            }
            VariantFields::Tuple { fields, .. } if fields.is_empty() => {}
            VariantFields::Tuple { fields, open: true } if fields.len() == 1 => {
                let first = self.define(site, format!("__at::first_field(&{found})"));
                self.pattern(&fields[0], Value::val(first, is_lasting), miss);
            }
            VariantFields::Tuple { fields, open } => {
                _ = self.parts(site, fields, *open, &payload, miss)
            }
            VariantFields::Named(named) => {
                for (name, pattern) in named {
                    let field = self.field(pattern.site, &payload, name, false);
                    self.pattern(pattern, field, miss);
                }
            }
        }
    }
}
