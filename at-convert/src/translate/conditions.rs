//! Conditions and tests, and what they tell of the data inside their branches.

use super::Translator;
use super::code::{Code, Level};
use super::expr::{Leniency, path_key};
use super::table::Section;
use crate::facts::{Absence, Kind, Meaning};
use crate::options::Dialect;
use crate::tree::{Arguments, Expr, ExprKind};

/// Each says that the path is defined.
#[derive(Clone, Copy, PartialEq)]
pub enum Known {
    Defined,
    True,
    Text,
}

impl Translator<'_> {
    /// What is true or false as the value is.
    pub(super) fn condition(&mut self, expr: &Expr) -> Code {
        match &expr.kind {
            ExprKind::Not(operand) => self.condition(operand).negated(),
            ExprKind::Binary(left, operator @ ("and" | "&&" | "or" | "||"), right) => {
                let is_and = matches!(*operator, "and" | "&&");
                let first = self.condition(left);
                let second = self.assuming(left, is_and, |this| this.condition(right));
                // What the conditions around have settled is a literal.
                let neutral = is_and.to_string();
                match (first.text == neutral, second.text == neutral) {
                    (true, _) if second.kind == Kind::Bool => return second,
                    (_, true) if first.kind == Kind::Bool => return first,
                    _ => {}
                }
                first.binary(if is_and { "&&" } else { "||" }, &second, Kind::Bool)
            }
            ExprKind::Test(subject, name, arguments) => self.test(expr, subject, name, arguments),
            ExprKind::Filter(subject, ..)
                if let Some((fallback, false)) = self.plain_default(expr) =>
            {
                match fallback.map_or(Some(false), Expr::truth) {
                    Some(false) => self.guarded_by(subject, "false"),
                    // Tera 1's default stands in for null too.
                    _ if self.dialect == Dialect::Tera1 => self.value(expr),
                    Some(true) => {
                        let is_absent = self.is_defined(subject).negated();
                        is_absent.binary("||", &self.value(subject), Kind::Bool)
                    }
                    None => self.stored(expr, false),
                }
            }
            _ if let Some(is_bound) = self.names_macro(expr) => is_bound,
            _ if self.leniency() == Leniency::Nowhere => self.value(expr),
            ExprKind::Filter(subject, name, arguments)
                if self.leniency() >= Leniency::Operands
                    && arguments.is_empty()
                    && matches!(&**name, "length" | "count") =>
            {
                self.guarded_subject(subject).method("len", "", Kind::Count)
            }
            _ => self.guarded_by(expr, "false"),
        }
    }

    /// If the expression names a macro, whether there is that macro.
    fn names_macro(&mut self, expr: &Expr) -> Option<Code> {
        match (&expr.kind, self.lookup(expr.root()?)?) {
            (ExprKind::Name(_), binding) => {
                matches!(binding.meaning, Meaning::Macro(_)).then(|| Code::boolean(true))
            }
            (ExprKind::Field(of, name), binding) if of.as_name().is_some() => {
                self.has_macro(&binding, name)
            }
            _ => None,
        }
    }

    pub(super) fn is_defined(&mut self, subject: &Expr) -> Code {
        if let Some(is_bound) = self.names_macro(subject) {
            return is_bound;
        }
        if self.dialect == Dialect::Chat && subject.as_name() == Some("raise_exception") {
            return Code::boolean(true);
        }
        match self.absence(subject) {
            Absence::Never => Code::boolean(true),
            Absence::Missing => {
                Code::atom(format!("defined({})", self.value(subject).text), Kind::Bool)
            }
            Absence::AsNone | Absence::Either => {
                self.guarded(subject).binary("!=", &Code::none(), Kind::Bool)
            }
        }
    }

    /// What is absent is not none.
    fn is_none(&mut self, subject: &Expr) -> Code {
        let may_be_missing =
            self.leniency() > Leniency::Nowhere && self.absence(subject) == Absence::Missing;
        if !may_be_missing {
            return self.lenient_from(Leniency::Conditions, subject).binary(
                "==",
                &Code::none(),
                Kind::Bool,
            );
        }
        let (is_defined, equal) =
            (self.is_defined(subject), self.value(subject).binary("==", &Code::none(), Kind::Bool));
        let opposite = is_defined.negated().binary("||", &equal.negated(), Kind::Bool);
        Code {
            negation: Some((opposite.text, opposite.level)),
            ..is_defined.binary("&&", &equal, Kind::Bool)
        }
    }

    fn test(&mut self, expr: &Expr, subject: &Expr, name: &str, arguments: &Arguments) -> Code {
        let name = name.strip_prefix("ansible.builtin.").unwrap_or(name);
        let operator = match name {
            "eq" | "equalto" | "==" | "sameas" => "==",
            "ne" | "!=" => "!=",
            "lt" | "lessthan" | "<" => "<",
            "le" | "<=" => "<=",
            "gt" | "greaterthan" | ">" => ">",
            "ge" | ">=" => ">=",
            "in" => "in",
            _ => "",
        };
        match (name, arguments.positional.as_slice()) {
            ("defined", []) => self.is_defined(subject),
            ("undefined", []) => self.is_defined(subject).negated(),
            ("none", []) if self.dialect.is_jinja() || self.dialect == Dialect::Tera2 => {
                self.is_none(subject)
            }
            ("sameas", [other]) if !matches!(other.kind, ExprKind::Bool(_) | ExprKind::None) => {
                self.not_converted(&expr.span, "At's values have no identity to compare")
            }
            (_, [other]) if self.dialect.is_jinja() && !operator.is_empty() => {
                self.comparison(subject, operator, other)
            }
            _ => {
                let subject = if arguments.is_empty() {
                    self.lenient_from(Leniency::Conditions, subject)
                } else {
                    self.value(subject)
                };
                self.apply(Section::Tests, expr, Some(&subject), name, arguments).unwrap_or_else(
                    || {
                        let name = format!("is_{}", name.rsplit('.').next().unwrap_or(name));
                        Code {
                            kind: Kind::Bool,
                            ..self.call_application("test", expr, Some(&subject), &name, arguments)
                        }
                    },
                )
            }
        }
    }

    pub(super) fn comparison(&mut self, left: &Expr, operator: &str, right: &Expr) -> Code {
        if self.dialect.is_jinja()
            && matches!(right.kind, ExprKind::None)
            && matches!(operator, "==" | "!=")
        {
            let is_none = self.is_none(left);
            return if operator == "==" { is_none } else { is_none.negated() };
        }
        let mut side = |expr| match operator {
            "==" | "!=" | "in" => self.lenient_from(Leniency::Operands, expr),
            _ => self.value(expr),
        };
        let (first, mut second) = (side(left), side(right));
        if self.may_mix_text_and_number(operator, first.kind, right) {
            let name = if operator == "in" { "is_among" } else { "is_equal" };
            let equal = self.call_helper(name, &[&first, &second], Kind::Bool);
            return if operator == "!=" { equal.negated() } else { equal };
        }
        if operator == "in" {
            if let Some(keys) =
                second.text.strip_suffix(".keys()").filter(|_| second.level == Level::Postfix)
            {
                second = Code::atom(keys, Kind::Map);
            } else if self.leniency() >= Leniency::Operands && self.absence(right) != Absence::Never
            {
                second =
                    self.value(right).binary("??", &Code::atom("[]", Kind::List), Kind::Unknown);
            }
        }
        first.binary(operator, &second, Kind::Bool)
    }

    /// Python finds a text and a number unequal, where At fails. Ansible's settings are often either.
    fn may_mix_text_and_number(&self, operator: &str, left: Kind, right: &Expr) -> bool {
        let is_number = |item: &Expr| matches!(item.kind, ExprKind::Number(_));
        let is_either = |item: &Expr| {
            is_number(item)
                || item.as_text().is_some_and(|text| text.is_empty() || text.parse::<f64>().is_ok())
        };
        let is_setting = self.dialect == Dialect::Ansible && left == Kind::Unknown;
        match (operator, &right.kind) {
            _ if self.dialect == Dialect::Askama => false,
            ("in", ExprKind::List(items) | ExprKind::Tuple(items)) => {
                (items.iter().any(is_number) && items.iter().any(|item| item.as_text().is_some()))
                    || (is_setting && items.iter().any(is_either))
            }
            // A version is `3.1` in one configuration and `"3.1"` in the next.
            ("==" | "!=", ExprKind::Number(digits)) if digits.contains('.') => {
                left == Kind::Unknown
            }
            ("==" | "!=", _) => is_setting && is_either(right),
            _ => false,
        }
    }

    /// Translates what runs only where `test` is true, or only where it is false.
    pub(super) fn assuming<T>(
        &mut self,
        test: &Expr,
        holds: bool,
        inside: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let known = self.known.len();
        self.assume(test, holds);
        self.conditions += 1;
        let value = inside(self);
        self.conditions -= 1;
        self.known.truncate(known);
        value
    }

    pub(super) fn assume(&mut self, test: &Expr, holds: bool) {
        let mut note =
            |subject: &Expr, known| self.known.extend(path_key(subject).map(|key| (key, known)));
        match (&test.kind, holds) {
            (ExprKind::Not(operand), _) => self.assume(operand, !holds),
            (ExprKind::Binary(left, "and" | "&&", right), true)
            | (ExprKind::Binary(left, "or" | "||", right), false) => {
                self.assume(left, holds);
                self.assume(right, holds);
            }
            (ExprKind::Binary(left, "==", right), true)
            | (ExprKind::Binary(left, "!=", right), false)
                if right.truth().is_some() =>
            {
                note(left, if right.truth() == Some(true) { Known::True } else { Known::Defined });
            }
            (ExprKind::Binary(key, "in", whole), true) if key.as_text().is_some() => {
                note(&test.with(ExprKind::Index(whole.clone(), key.clone())), Known::Defined);
            }
            (ExprKind::Test(subject, name, _), _) => match (&**name, holds) {
                ("string", true) => note(subject, Known::Text),
                ("undefined", false)
                | ("defined" | "mapping" | "number" | "none" | "boolean" | "integer", true) => {
                    note(subject, Known::Defined)
                }
                _ => {}
            },
            (ExprKind::Filter(subject, ..), true) => {
                let has_false_default = self.plain_default(test).is_some_and(|(fallback, _)| {
                    fallback.is_none_or(|value| value.truth() == Some(false))
                });
                if has_false_default {
                    self.assume(subject, true);
                }
            }
            // A Rust value that is true may still print nothing.
            (_, true) if self.dialect != Dialect::Askama => note(test, Known::True),
            _ => {}
        }
    }

    pub(super) fn is_known(&self, expr: &Expr, wanted: Known) -> bool {
        let Some(key) = path_key(expr) else { return false };
        self.known.iter().any(|(path, known)| match wanted {
            Known::Defined => path.starts_with(&key),
            _ => *path == key && *known == wanted,
        })
    }

    /// What was known of a name's value no longer holds.
    pub(super) fn forget(&mut self, name: &str) {
        let root = format!("{name}.");
        self.known
            .iter_mut()
            .filter(|(path, _)| path.starts_with(&root))
            .for_each(|(path, _)| path.clear());
    }
}
