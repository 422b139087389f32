//! Patterns, and the names they bind.

use super::scope::Role;
use super::{Resolver, misuse};
use crate::program::{Pattern, PatternKind, Var, VariantFields};
use crate::tree;

type Bound<'r> = Vec<(&'r str, Var)>;

impl<'r> Resolver<'r> {
    /// Lowers a pattern and brings its names into scope.
    pub(super) fn pattern(
        &mut self,
        pattern: &tree::Pattern,
        role: Role,
        may_be_function: bool,
    ) -> Pattern {
        let mut bound = Vec::new();
        let lowered = self.subpattern(pattern, &mut bound, &[]);
        for (name, var) in bound {
            self.bind_var(name, var, role, may_be_function);
        }
        lowered
    }

    /// `shared` holds the variables of an earlier alternative, which this one must use too.
    fn subpattern(
        &mut self,
        pattern: &tree::Pattern,
        bound: &mut Bound<'r>,
        shared: &[(&'r str, Var)],
    ) -> Pattern {
        let tree = self.tree;
        let kind = match &pattern.kind {
            tree::PatternKind::Any => PatternKind::Any,
            tree::PatternKind::Bind(name) => {
                let name = tree.word(*name);
                let earlier = shared.iter().find(|(other, _)| *other == name);
                let var = earlier.map_or_else(|| self.fresh_var(), |&(_, var)| var);
                self.record_variable(var, name, pattern.span);
                bound.push((name, var));
                PatternKind::Bind(var)
            }
            tree::PatternKind::Literal(value) => PatternKind::Const(value.clone()),
            tree::PatternKind::Some(inner) => {
                PatternKind::Some(Box::new(self.subpattern(inner, bound, shared)))
            }
            tree::PatternKind::Tuple(items) => {
                PatternKind::Tuple(self.subpatterns(items, bound, shared))
            }
            tree::PatternKind::Or(sides) => {
                PatternKind::Or(self.alternatives(sides, bound, shared))
            }
            tree::PatternKind::Variant { path, fields } => PatternKind::Variant {
                path: tree.word(*path).into(),
                fields: self.fields(fields, bound, shared),
            },
        };
        Pattern { site: self.site(pattern.span), kind }
    }

    fn subpatterns(
        &mut self,
        items: &[tree::Pattern],
        bound: &mut Bound<'r>,
        shared: &[(&'r str, Var)],
    ) -> Vec<Pattern> {
        let mut lowered = Vec::with_capacity(items.len());
        for item in items {
            lowered.push(self.subpattern(item, bound, shared));
        }
        lowered
    }

    fn fields(
        &mut self,
        fields: &tree::VariantFields,
        bound: &mut Bound<'r>,
        shared: &[(&'r str, Var)],
    ) -> VariantFields {
        match fields {
            tree::VariantFields::Unit => VariantFields::Unit,
            tree::VariantFields::Tuple { fields, open } => VariantFields::Tuple {
                fields: self.subpatterns(fields, bound, shared),
                open: *open,
            },
            tree::VariantFields::Named(named) => {
                let mut lowered = Vec::with_capacity(named.len());
                for (name, field) in named {
                    lowered.push((
                        self.tree.word(*name).into(),
                        self.subpattern(field, bound, shared),
                    ));
                }
                VariantFields::Named(lowered)
            }
        }
    }

    fn alternatives(
        &mut self,
        sides: &[tree::Pattern],
        bound: &mut Bound<'r>,
        shared: &[(&'r str, Var)],
    ) -> Vec<Pattern> {
        let mut first: Option<Bound<'r>> = None;
        let mut lowered = Vec::with_capacity(sides.len());
        for side in sides {
            let mut names = Vec::new();
            lowered.push(self.subpattern(side, &mut names, first.as_deref().unwrap_or(shared)));
            names.sort_unstable();
            if *first.get_or_insert_with(|| names.clone()) != names {
                let error = misuse("the alternatives of a pattern must bind the same names");
                self.report(
                    side.span,
                    error.hint("give each its own case, or write `_` for what is not used"),
                );
            }
        }
        bound.extend(first.unwrap_or_default());
        lowered
    }
}
