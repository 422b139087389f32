//! The filters that take more than a row of the table: defaults, escaping, and those of filters and tests.

use super::Translator;
use super::code::Code;
use super::expr::Leniency;
use super::format::{SPECIFICATION, literal_text, regex_pattern};
use super::scope::FrameKind;
use super::table::Section;
use crate::facts::{Absence, Kind, Lesson, Meaning, Variable};
use crate::options::Dialect;
use crate::tree::{Arguments, Expr, ExprKind};

/// Filters of text after which Jinja still trusts what it trusted, and that add no data to it.
const KEEP_TRUST: [&str; 8] =
    ["trim", "indent", "lower", "upper", "capitalize", "truncate", "center", "string"];

impl Translator<'_> {
    pub(super) fn filter(
        &mut self,
        expr: &Expr,
        subject: &Expr,
        name: &str,
        arguments: &Arguments,
    ) -> Code {
        let name = ["ansible.builtin.", "ansible.legacy."]
            .iter()
            .find_map(|own| name.strip_prefix(own))
            .unwrap_or(name);
        let is_jinja = self.dialect.is_jinja();
        if let Some((fallback, replaces_false)) = self.plain_default(expr) {
            return self.default(subject, fallback, replaces_false);
        }
        if let ExprKind::Filter(inner, before, none) = &subject.kind
            && before == "safe"
            && is_jinja
            && KEEP_TRUST.contains(&name)
        {
            let changed =
                expr.with(ExprKind::Filter(inner.clone(), name.to_owned(), arguments.clone()));
            return self.filter(subject, &changed, "safe", none);
        }
        let has_pattern = name.starts_with("regex_") && self.dialect == Dialect::Ansible;
        match (name, arguments.positional.as_slice()) {
            ("safe", []) => self.trusted(expr, subject),
            ("e" | "escape" | "forceescape" | "escape_html", _) => self.escaped(subject, arguments),
            (SPECIFICATION, [specification, conversion]) => self.specified(
                subject,
                specification.as_text().unwrap_or_default(),
                conversion.as_text().unwrap_or_default(),
            ),
            ("format", _) if is_jinja && !arguments.has_spread() => self.printf(subject, arguments),
            ("format" | "fmt", _) if self.dialect == Dialect::Askama => {
                self.rust_format(expr, subject, name, arguments)
            }
            ("map" | "select" | "reject" | "selectattr" | "rejectattr", _) if is_jinja => {
                self.of_each(expr, subject, name, arguments).unwrap_or_else(|| {
                    self.not_converted(
                        &expr.span,
                        "what it applies to each item is not written out",
                    )
                })
            }
            ("format" | "default" | "d" | "safe", _) if is_jinja => self.not_converted(
                &expr.span,
                &format!("At has nothing that does what `{name}` does with these arguments"),
            ),
            (_, [pattern, ..])
                if has_pattern
                    && pattern
                        .as_text()
                        .is_some_and(|pattern| regex_pattern(pattern).is_none()) =>
            {
                self.not_converted(&expr.span, "At's patterns do not look around or refer back")
            }
            _ => self.plain_filter(expr, subject, name, arguments),
        }
    }

    fn plain_filter(
        &mut self,
        expr: &Expr,
        subject: &Expr,
        name: &str,
        arguments: &Arguments,
    ) -> Code {
        let subject = match &subject.kind {
            ExprKind::Filter(inner, before, _) if before == "string" && name == "lower" => inner,
            _ => subject,
        };
        let value = self.subject(subject);
        let own = self
            .shortcut(&value, name, arguments)
            .or_else(|| self.apply(Section::Filters, expr, Some(&value), name, arguments));
        own.unwrap_or_else(|| {
            let name = name.rsplit('.').next().unwrap_or(name);
            self.call_application("filter", expr, Some(&value), name, arguments)
        })
    }

    fn subject(&mut self, subject: &Expr) -> Code {
        if self.leniency() == Leniency::Everywhere {
            self.guarded_subject(subject)
        } else {
            self.value(subject)
        }
    }

    /// What a builtin does alone, given what is known of the value or the place.
    fn shortcut(&mut self, value: &Code, name: &str, arguments: &Arguments) -> Option<Code> {
        let width = arguments.get(0, "width").filter(|width| {
            matches!(width.kind, ExprKind::Number(_)) && arguments.all().count() == 1
        });
        Some(match (name, value.kind) {
            _ if !self.dialect.is_jinja() => return None,
            ("indent", _) if width.is_some() || arguments.is_empty() => {
                let indented = value.method(
                    "indent",
                    &width.map_or("4".to_owned(), |width| self.value(width).text),
                    Kind::Text,
                );
                Code { shape: value.shape, is_markup: value.is_markup, ..indented }
            }
            _ if !arguments.is_empty() => return None,
            ("tojson", _) if self.page.autoescapes => value
                .method("json", "spaced: true, sorted: true, ascii: true", Kind::Text)
                .filled_if(true),
            ("xmlattr", _) if self.page.autoescapes => {
                Code { is_markup: true, ..Code::atom(format!("attrs({})", value.text), Kind::Text) }
            }
            ("list", Kind::List)
            | ("string", Kind::Text)
            | ("bool", Kind::Bool)
            | ("int", Kind::Count)
            | ("float", Kind::Count | Kind::Number) => value.clone(),
            ("list", Kind::Map) => value.method("keys", "", Kind::List),
            ("first" | "last", Kind::Map) => {
                value.method("keys", "", Kind::List).method(name, "", Kind::Unknown)
            }
            ("string", Kind::Count) => value.method("str", "", Kind::Text).filled_if(true),
            ("int", Kind::Number | Kind::Bool) => {
                Code::atom(format!("int({})", value.text), Kind::Number)
            }
            _ => return None,
        })
    }

    /// If this is the filter `default`: its value, and whether that also replaces what is false.
    pub(super) fn plain_default<'e>(&self, expr: &'e Expr) -> Option<(Option<&'e Expr>, bool)> {
        let ExprKind::Filter(_, name, arguments) = &expr.kind else { return None };
        let name = name.strip_prefix("ansible.builtin.").unwrap_or(name);
        let replaces_false = arguments.get(1, "boolean").map_or(Some(false), Expr::truth)?;
        let fallback =
            arguments.get(0, if self.dialect.is_tera() { "value" } else { "default_value" });
        (name == "default" || (name == "d" && self.dialect.is_jinja()))
            .then_some((fallback, replaces_false))
    }

    fn default(&mut self, subject: &Expr, fallback: Option<&Expr>, replaces_false: bool) -> Code {
        let fallback = fallback.map_or(Code::string(""), |fallback| self.operand(fallback));
        if replaces_false {
            let value = self.guarded(subject);
            return Code::atom(
                format!("otherwise({}, {})", value.text, fallback.text),
                Kind::Unknown,
            )
            .made_of([&value, &fallback])
            .filled_if(fallback.shape.is_filled);
        }
        let is_there = self.absence(subject) == Absence::Never && self.dialect.is_jinja();
        // `??` guards the last operand of a chain too, but not what is in a choice.
        let value = if matches!(subject.kind, ExprKind::Choice(..)) {
            self.guarded(subject)
        } else {
            self.value(subject)
        };
        if is_there && subject.root().is_some() {
            return value;
        }
        let kind = value.kind.or(fallback.kind);
        Code { shape: value.shape.or(fallback.shape), ..value.binary("??", &fallback, kind) }
    }

    /// A value that is kept, and may be tested later. There none must not become a default that is true.
    pub(super) fn stored(&mut self, expr: &Expr, may_be_absent: bool) -> Code {
        match (&expr.kind, self.plain_default(expr)) {
            (ExprKind::Filter(subject, ..), Some((Some(fallback), false)))
                if self.dialect.is_jinja()
                    && fallback.truth() != Some(false)
                    && self.absence(subject) == Absence::Missing =>
            {
                let (test, value) = (self.is_defined(subject), self.value(subject));
                Code::choice(&test, &value, &self.stored(fallback, may_be_absent))
            }
            _ if may_be_absent => self.lenient_from(Leniency::Conditions, expr),
            _ => self.operand(expr),
        }
    }

    /// `safe`.
    fn trusted(&mut self, expr: &Expr, subject: &Expr) -> Code {
        if !self.page.escaping.is_markup() {
            return self.operand(subject);
        }
        if let Some(text) =
            subject.as_text().filter(|text| !text.contains(['@', '{', '}', '\n', '\r']))
        {
            return Code {
                takes_line: false,
                ..Code::template_text(format!("@{{{text}}}"), Code::string(text).shape)
            };
        }
        if let Some(binding) = subject.as_name().and_then(|name| self.lookup(name)) {
            self.learn(binding.site, Lesson::MadeRaw, &binding.written);
        }
        let autoescapes = std::mem::replace(&mut self.page.autoescapes, false);
        let value = self.operand(subject);
        self.page.autoescapes = autoescapes;
        if value.is_markup || value.kind.is_number() {
            return value;
        }
        if subject.as_text().is_none() {
            let hint = "make sure that it holds no one else's text, or have the application \
                give `Html` and drop `raw`";
            self.kept_raw(&expr.span, "`safe` stays, as `raw`: this value is not escaped", hint);
        }
        value.raw()
    }

    /// `escape`, where more is done with its result than printing it.
    fn escaped(&mut self, subject: &Expr, arguments: &Arguments) -> Code {
        let value = self.operand(subject);
        let is_off = arguments
            .positional
            .first()
            .and_then(Expr::as_text)
            .is_some_and(|escaper| matches!(escaper, "none" | "txt"));
        let escaped = if is_off { value } else { value.escaped() };
        if self.page.autoescapes { escaped.raw() } else { escaped }
    }

    /// `map`, `select` and their kin, which name a filter or a test in a string.
    fn of_each(
        &mut self,
        expr: &Expr,
        subject: &Expr,
        name: &str,
        arguments: &Arguments,
    ) -> Option<Code> {
        let item_name = ["x", "item", "each"]
            .into_iter()
            .find(|name| arguments.all().all(|argument| !argument.mentions(name)))?;
        let (mut item, mut rest) =
            (expr.with(ExprKind::Name(item_name.to_owned())), arguments.clone());
        let attribute = match name {
            "map" => arguments
                .named
                .iter()
                .find(|(name, _)| name == "attribute" && arguments.positional.is_empty())
                .map(|(_, path)| path.clone()),
            "selectattr" | "rejectattr" if !rest.positional.is_empty() => {
                Some(rest.positional.remove(0))
            }
            _ => None,
        };
        for step in attribute.as_ref().map_or(Vec::new(), steps) {
            item = expr.with(ExprKind::Index(item.into(), step.into()));
        }
        let applied = (!rest.positional.is_empty()).then(|| rest.positional.remove(0));
        let mut result = match (applied, name) {
            (Some(applied), "map") => {
                expr.with(ExprKind::Filter(item.into(), applied.as_text()?.to_owned(), rest))
            }
            (Some(applied), _) => {
                expr.with(ExprKind::Test(item.into(), applied.as_text()?.to_owned(), rest))
            }
            (None, _) => match rest.named.iter().find(|(name, _)| name == "default") {
                Some((_, fallback)) => expr.with(ExprKind::Filter(
                    item.into(),
                    "default".to_owned(),
                    Arguments { positional: vec![fallback.clone()], ..Arguments::default() },
                )),
                None => item,
            },
        };
        if name.starts_with("reject") {
            result = expr.with(ExprKind::Not(result.into()));
        }
        let mut items = self.subject(subject);
        if items.kind == Kind::Map
            || self.may_be_text(subject)
            || (attribute.is_none() && items.kind == Kind::Unknown && name != "map")
        {
            items = self.call_helper("iterate", &[&items], Kind::List);
        }
        let body = self.within(FrameKind::Scope, expr.span.start, |this| {
            this.bind(
                item_name,
                (this.index, expr.span.start),
                Meaning::Value(Variable::default()),
            );
            if name == "map" {
                this.lenient_from(Leniency::Operands, &result)
            } else {
                this.condition(&result)
            }
        });
        let function = format!("|{item_name}| {}", body.text);
        Some(
            items
                .method(if name == "map" { "map" } else { "filter" }, &function, Kind::List)
                .made_of([&items, &body]),
        )
    }
}

/// The keys of `a.0.b`.
fn steps(attribute: &Expr) -> Vec<Expr> {
    let Some(path) = literal_text(attribute) else { return vec![attribute.clone()] };
    let step = |key: &str| {
        if key.parse::<u32>().is_ok() {
            ExprKind::Number(key.to_owned())
        } else {
            ExprKind::Text(key.to_owned())
        }
    };
    path.split('.').map(|key| attribute.with(step(key))).collect()
}
