//! Values: literals, names, and the paths that may lead to nothing.

use super::Translator;
use super::code::{Code, Level, listing};
use super::conditions::Known;
use crate::facts::{Absence, Kind, Lesson, Meaning};
use crate::options::Dialect;
use crate::tree::{BODY, Expr, ExprKind};
use crate::write::{Shape, is_name};

/// An operand of `and` or `or` may be written twice, which doubles with each level of nesting.
const MOST_PARTS: usize = 30_000;

/// Where a name may be absent with no error, each in more places than the one before.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Leniency {
    Nowhere,
    /// As a whole condition.
    Conditions,
    /// Also in comparisons and loops.
    Operands,
    /// Also where it is printed.
    Everywhere,
}

impl Translator<'_> {
    pub(super) fn leniency(&self) -> Leniency {
        match self.dialect {
            _ if self.project.options.strict_undefined => Leniency::Nowhere,
            Dialect::Chat => Leniency::Everywhere,
            Dialect::Jinja | Dialect::Tera2 => Leniency::Operands,
            _ => Leniency::Conditions,
        }
    }

    /// A value that may be absent if the dialect is so lenient.
    pub(super) fn lenient_from(&mut self, least: Leniency, expr: &Expr) -> Code {
        if self.leniency() >= least { self.guarded(expr) } else { self.value(expr) }
    }

    /// An argument, or an item of a list.
    pub(super) fn operand(&mut self, expr: &Expr) -> Code {
        self.lenient_from(Leniency::Everywhere, expr)
    }

    /// A value that must be there.
    pub(super) fn value(&mut self, expr: &Expr) -> Code {
        if let Some(parts) = &mut self.parts {
            *parts += 1;
            return if *parts > MOST_PARTS { Code::none() } else { self.value_by_kind(expr) };
        }
        self.parts = Some(0);
        let code = self.value_by_kind(expr);
        if self.parts.take() > Some(MOST_PARTS) {
            return self.not_converted(&expr.span, "this value would be too long in At");
        }
        code
    }

    fn value_by_kind(&mut self, expr: &Expr) -> Code {
        match &expr.kind {
            ExprKind::Text(text) => Code::string(text),
            ExprKind::Number(digits) => {
                let is_whole = digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'_');
                Code::atom(digits, if is_whole { Kind::Count } else { Kind::Number })
            }
            ExprKind::Bool(value) => Code::boolean(*value),
            ExprKind::None => Code::none(),
            ExprKind::List(items) => self.list("[", items, "]"),
            ExprKind::Tuple(items) => {
                self.list("(", items, if items.len() == 1 { ",)" } else { ")" })
            }
            ExprKind::Map(entries) => self.map(entries),
            ExprKind::Name(_) | ExprKind::Field(..) | ExprKind::Index(..) => self.path(expr, false),
            ExprKind::Slice(of, bounds) => self.slice(of, bounds),
            ExprKind::Call(callee, arguments) => self.call(expr, callee, arguments),
            ExprKind::Filter(subject, name, arguments) => {
                self.filter(expr, subject, name, arguments)
            }
            ExprKind::Test(..) | ExprKind::Not(_) => self.condition(expr),
            ExprKind::Negate(operand) => Code::new(
                format!("-{}", self.value(operand).at(Level::Postfix)),
                Level::Prefix,
                Kind::Number,
            ),
            ExprKind::Binary(left, operator, right) => self.operation(expr, left, operator, right),
            ExprKind::Choice(test, then, otherwise) => {
                self.choice(test, then, otherwise.as_deref(), Self::operand)
            }
            ExprKind::Optional(path) => self.guarded(path),
            ExprKind::Comprehension(pattern, parts) => self.comprehension(expr, pattern, parts),
            ExprKind::Unreadable(reason) => self.not_converted(&expr.span, reason),
            _ => self.rust_value(expr),
        }
    }

    pub(super) fn choice(
        &mut self,
        test: &Expr,
        then: &Expr,
        otherwise: Option<&Expr>,
        branch: fn(&mut Self, &Expr) -> Code,
    ) -> Code {
        let condition = self.condition(test);
        let then = self.assuming(test, true, |this| branch(this, then));
        let otherwise =
            self.assuming(test, false, |this| otherwise.map(|value| branch(this, value)));
        Code::choice(&condition, &then, &otherwise.unwrap_or_else(Code::none))
    }

    fn list(&mut self, opener: &str, items: &[Expr], closer: &str) -> Code {
        let items: Vec<_> = items.iter().map(|item| self.operand(item)).collect();
        let texts: Vec<_> = items.iter().map(|item| item.text.clone()).collect();
        Code::atom(listing(opener, &texts, closer), Kind::List).made_of(&items)
    }

    fn map(&mut self, entries: &[(Expr, Expr)]) -> Code {
        let (mut texts, mut values) = (Vec::new(), Vec::new());
        for (key, value) in entries {
            let key = match &key.kind {
                ExprKind::Text(word) if is_name(word) => word.clone(),
                ExprKind::Text(_) | ExprKind::Number(_) => self.value(key).text,
                _ => format!("({})", self.value(key).text),
            };
            let value = self.operand(value);
            texts.push(format!("{key}: {}", value.text));
            values.push(value);
        }
        Code::atom(listing("{", &texts, "}"), Kind::Map).made_of(&values)
    }

    fn slice(&mut self, of: &Expr, [start, end, step]: &[Option<Box<Expr>>; 3]) -> Code {
        let whole = self.value(of);
        let mut bound = |bound: &Option<Box<Expr>>| {
            bound
                .as_deref()
                .filter(|bound| !matches!(bound.kind, ExprKind::None))
                .map(|bound| self.value(bound))
        };
        let (start, end, step) = (bound(start), bound(end), bound(step));
        // In At a slice that ends at 0 is an error, or runs to the end.
        let may_end_at_zero = |start: &Code, end: &Code| {
            start.text != "0"
                && (end.text == "0"
                    || (end.text.parse::<i64>().is_err() && start.text.starts_with('-')))
        };
        let part = match (&start, &end, step) {
            (None, None, None) => return whole,
            (None, None, Some(step)) if step.text == "-1" => {
                whole.method("reverse", "", whole.kind)
            }
            (.., Some(step)) => {
                let [start, end] = [start, end].map(|bound| bound.unwrap_or_else(Code::none));
                self.call_helper("stepped", &[&whole, &start, &end, &step], whole.kind)
            }
            (Some(start), Some(end), None) if may_end_at_zero(start, end) => self.call_helper(
                "stepped",
                &[&whole, start, end, &Code::atom("1", Kind::Count)],
                whole.kind,
            ),
            _ => {
                let [start, end] = [start, end]
                    .map(|bound| bound.map(|bound| bound.at(Level::Sum)).unwrap_or_default());
                Code::atom(format!("{}[{start}..{end}]", whole.at(Level::Postfix)), whole.kind)
            }
        };
        part.made_of([&whole])
    }

    /// How it shows if this is what Jinja calls undefined.
    pub(super) fn absence(&mut self, expr: &Expr) -> Absence {
        match &expr.kind {
            _ if self.is_known(expr, Known::Defined) => Absence::Never,
            ExprKind::Name(name) if name == BODY => Absence::Never,
            ExprKind::Name(name) => match self.lookup(name) {
                Some(binding) => {
                    self.learn(binding.site, Lesson::Tested, name);
                    binding.variable().map_or(Absence::Never, |variable| variable.absence)
                }
                None if self.dialect == Dialect::Chat && name == "messages" => Absence::Never,
                None => Absence::Missing,
            },
            ExprKind::Field(..) | ExprKind::Index(..) if self.field_kind(expr).is_some() => {
                Absence::Never
            }
            ExprKind::Field(of, name) => match of
                .as_name()
                .and_then(|owner| self.lookup(owner))
                .map(|binding| binding.meaning)
            {
                Some(Meaning::Loop(_)) if !name.ends_with("item") => Absence::Never,
                Some(Meaning::Loop(_) | Meaning::Module(_) | Meaning::OneOf(_)) => Absence::AsNone,
                _ => self.absence_of_part(of, expr),
            },
            ExprKind::Index(of, _) => self.absence_of_part(of, expr),
            ExprKind::Filter(_, name, _)
                if matches!(&**name, "first" | "last" | "attr" | "min" | "max") =>
            {
                Absence::AsNone
            }
            ExprKind::Choice(_, _, None) | ExprKind::Optional(_) => Absence::AsNone,
            ExprKind::Call(callee, _)
                if self.dialect == Dialect::Tera2 && callee.as_name() == Some("caller") =>
            {
                Absence::AsNone
            }
            ExprKind::Choice(test, then, Some(otherwise)) => {
                let sides = [(then, true), (otherwise, false)]
                    .map(|(side, holds)| self.assuming(test, holds, |this| this.absence(side)));
                if sides == [Absence::Never; 2] { Absence::Never } else { Absence::AsNone }
            }
            _ => Absence::Never,
        }
    }

    /// Every message of a chat has a role.
    fn absence_of_part(&mut self, whole: &Expr, part: &Expr) -> Absence {
        let is_message = self.dialect == Dialect::Chat && whole.as_name() == Some("message");
        if is_message && field_name(part) == Some("role") {
            Absence::Never
        } else {
            Absence::Missing
        }
    }

    /// The value, or none if it is absent.
    pub(super) fn guarded(&mut self, expr: &Expr) -> Code {
        self.guarded_by(expr, "none")
    }

    /// The value, with `?.` in its path, or else with `?? fallback`.
    pub(super) fn guarded_by(&mut self, expr: &Expr, fallback: &str) -> Code {
        if let ExprKind::Choice(test, then, otherwise) = &expr.kind {
            return self.choice(test, then, otherwise.as_deref(), Self::guarded);
        }
        if !matches!(self.absence(expr), Absence::Missing | Absence::Either) {
            return self.value(expr);
        }
        let code = self.path(expr, true);
        if self.has_optional_step(expr) {
            return code;
        }
        Code {
            shape: code.shape,
            ..code.binary("??", &Code::atom(fallback, Kind::Unknown), Kind::Unknown)
        }
    }

    /// The value as a subject of a method. After `?.` At would skip the call.
    pub(super) fn guarded_subject(&mut self, expr: &Expr) -> Code {
        let value = self.value(expr);
        match self.absence(expr) {
            Absence::Missing | Absence::Either => value.binary("??", &Code::none(), Kind::Unknown),
            _ => value,
        }
    }

    /// Whether a guarded path has a `?.`, which makes all its steps lenient.
    fn has_optional_step(&mut self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Field(of, _) | ExprKind::Index(of, _) => {
                (field_name(expr).is_some() && self.absence(expr) == Absence::Missing)
                    || self.has_optional_step(of)
            }
            _ => false,
        }
    }

    fn path(&mut self, expr: &Expr, is_guarded: bool) -> Code {
        let mut code = match &expr.kind {
            ExprKind::Name(name) => self.name(expr, name),
            ExprKind::Field(of, name) if let Some(member) = self.member(expr, of, name) => {
                return member;
            }
            ExprKind::Field(of, _) | ExprKind::Index(of, _) => {
                let is_optional =
                    is_guarded && !self.has_optional_step(of) && self.has_optional_step(expr);
                let whole = self.path(of, is_guarded);
                let step = match &expr.kind {
                    ExprKind::Index(_, index)
                        if field_name(expr).is_none() || self.dialect == Dialect::Askama =>
                    {
                        format!("[{}]", self.value(index).text)
                    }
                    _ => format!(
                        "{}.{}",
                        if is_optional { "?" } else { "" },
                        field_name(expr).unwrap_or_default()
                    ),
                };
                Code::atom(
                    whole.at(Level::Postfix) + &step,
                    self.field_kind(expr).unwrap_or_default(),
                )
                .made_of([&whole])
            }
            _ => return self.value(expr),
        };
        if self.is_known(expr, Known::Text) {
            code.kind = Kind::Text;
        }
        code.filled_if(self.is_known(expr, Known::True))
    }

    fn name(&mut self, expr: &Expr, name: &str) -> Code {
        if name == BODY {
            return Code::template_text(BODY, Shape::UNKNOWN);
        }
        let Some(binding) = self.lookup(name) else {
            return match name {
                "__tera_context" => {
                    self.not_converted(&expr.span, "At has no name for all of the data")
                }
                "messages" | "tools" if self.dialect == Dialect::Chat => {
                    Code::atom(name, Kind::List)
                }
                _ => Code::atom(name, Kind::Unknown),
            };
        };
        match binding.meaning {
            Meaning::Value(variable) => {
                if name == "caller" {
                    self.learn(binding.site, Lesson::UsedAsValue, name);
                }
                if variable.shape.has_breaks {
                    self.note_printed(binding.site, name);
                }
                let takes_line =
                    variable.is_parameter || variable.is_markup || variable.shape.has_breaks;
                Code {
                    shape: variable.shape,
                    is_markup: variable.is_markup,
                    takes_line,
                    ..Code::atom(binding.written, variable.kind)
                }
            }
            // At calls a definition that needs no arguments where it is named.
            Meaning::Macro(signature) if signature.params.is_empty() => {
                Code::new(format!("|| {}()", binding.written), Level::Loosest, Kind::Unknown)
            }
            Meaning::Macro(signature) if signature.params.iter().all(|param| param.has_default) => {
                self.not_converted(
                    &expr.span,
                    "a macro whose parameters all have defaults cannot be a value in At",
                )
            }
            Meaning::Module(_) | Meaning::OneOf(_) => {
                self.learn(binding.site, Lesson::UsedAsValue, name);
                self.not_converted(&expr.span, "an import is no value in At")
            }
            _ => Code::atom(binding.written, Kind::Unknown),
        }
    }

    /// A field of `loop` or of an import.
    fn member(&mut self, expr: &Expr, of: &Expr, name: &str) -> Option<Code> {
        let binding = self.lookup(of.as_name()?)?;
        match &binding.meaning {
            Meaning::Loop(recursion) => Some(self.loop_fact(expr, name, recursion.is_some())),
            Meaning::Module(_) | Meaning::OneOf(_) => Some(self.imported_value(&binding, name)),
            _ => None,
        }
    }
}

/// The name of a field, which Jinja may also write as an index.
fn field_name(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        ExprKind::Field(_, name) => Some(name),
        ExprKind::Index(_, index) => index.as_text().filter(|key| is_name(key)),
        _ => None,
    }
}

/// The same for two spellings of one path. A computed index has none.
pub fn path_key(expr: &Expr) -> Option<String> {
    match &expr.kind {
        ExprKind::Name(name) => Some(format!("{name}.")),
        ExprKind::Field(of, name) => Some(format!("{}{name}.", path_key(of)?)),
        ExprKind::Index(of, index) => match &index.kind {
            ExprKind::Text(key) | ExprKind::Number(key) => {
                Some(format!("{}{}.", path_key(of)?, key.replace('.', "\0")))
            }
            _ => None,
        },
        _ => None,
    }
}
