//! The filters, tests, methods and functions that are a matter of spelling. `table.txt` has them.

use std::sync::LazyLock;

use super::Translator;
use super::code::{Code, Level};
use super::format::{literal_text, regex_pattern, regex_replacement};
use crate::facts::Kind;
use crate::options::Dialect;
use crate::project::has_word;
use crate::tree::{Arguments, Expr};
use crate::write::{is_name, quoted};

const TABLE: &str = include_str!("table.txt");

#[derive(Clone, Copy, PartialEq)]
pub enum Section {
    Filters,
    Tests,
    Methods,
    Functions,
}

struct Row {
    dialects: &'static str,
    section: Section,
    name: &'static str,
    params: Vec<&'static str>,
    /// Empty if At has nothing for it.
    result: &'static str,
    template: &'static str,
}

static ROWS: LazyLock<Vec<Row>> = LazyLock::new(|| {
    let (mut rows, mut dialects, mut section) = (Vec::new(), "", Section::Filters);
    for line in TABLE.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        if let Some((kind, names)) =
            line.strip_prefix('[').and_then(|header| header.split_once(" of "))
        {
            let sections = [
                ("tests", Section::Tests),
                ("methods", Section::Methods),
                ("functions", Section::Functions),
            ];
            section = sections
                .iter()
                .find(|(name, _)| *name == kind)
                .map_or(Section::Filters, |(_, section)| *section);
            dialects = names;
            continue;
        }
        let (names, rest) = line.split_once('(').unwrap_or((line, ") "));
        let (params, rest) = rest.split_once(") ").unwrap_or((rest, ""));
        let (result, template) = rest.split_once(' ').unwrap_or_default();
        let params: Vec<_> = params.split(", ").filter(|param| !param.is_empty()).collect();
        rows.extend(names.split(' ').map(|name| Row {
            dialects,
            section,
            name,
            params: params.clone(),
            result,
            template,
        }));
    }
    rows
});

/// Whether results may need At's own meaning of this name, which a macro or a command would hide.
pub fn is_spoken_for(name: &str) -> bool {
    let others = "attrs break continue defined escape_html extends fixed floor import include \
        let printf render set to_map tr var";
    let call = format!("{name}(");
    has_word(others, name)
        || ROWS.iter().any(|row| has_word(&row.template.replace("compat.", "compat_"), &call))
}

fn param_name(param: &str) -> &str {
    param.split(['=', '?']).next().unwrap_or(param)
}

impl Row {
    /// The argument for each parameter, if the call fits this row.
    fn bind<'a>(&self, arguments: &'a Arguments) -> Option<Vec<Option<&'a Expr>>> {
        let is_open = self.params.last() == Some(&"*");
        let params = &self.params[..self.params.len() - usize::from(is_open)];
        let is_param = |name: &str| {
            params.iter().skip(arguments.positional.len()).any(|param| param_name(param) == name)
        };
        let fits = (is_open || arguments.positional.len() <= params.len())
            && arguments.named.iter().all(|(name, _)| is_param(name));
        let bound = params.iter().enumerate().map(|(position, param)| {
            let Some(given) = arguments.get(position, param_name(param)) else {
                return param.ends_with('?').then_some(None);
            };
            let is_wanted = match param.trim_end_matches('?').split_once('=') {
                Some((_, literal @ ("true" | "false"))) => given.truth() == Some(literal == "true"),
                Some((_, literal)) => literal_text(given).as_deref() == Some(literal),
                None => true,
            };
            is_wanted.then_some(Some(given))
        });
        bound
            .collect::<Option<_>>()
            .filter(|_| fits && !arguments.has_spread() && !self.result.is_empty())
    }
}

impl Translator<'_> {
    /// What the table makes of a call, unless the name is not the dialect's own.
    pub(super) fn apply(
        &mut self,
        section: Section,
        expr: &Expr,
        subject: Option<&Code>,
        name: &str,
        arguments: &Arguments,
    ) -> Option<Code> {
        let dialect = match self.dialect {
            Dialect::Jinja => "jinja",
            Dialect::Ansible => "ansible",
            Dialect::Chat => "chat",
            Dialect::Tera1 => "tera1",
            Dialect::Tera2 => "tera2",
            Dialect::Askama => "askama",
        };
        let mut rows: Vec<_> = ROWS
            .iter()
            .filter(|row| {
                row.section == section && row.name == name && row.dialects.contains(dialect)
            })
            .collect();
        let own = rows.first()?.dialects;
        rows.retain(|row| row.dialects == own);
        let is_known = rows.iter().any(|row| !row.result.is_empty());
        let filled = rows
            .into_iter()
            .find_map(|row| self.fill(row, subject, &row.bind(arguments)?, arguments));
        // An object of the application's may have a method of the same name.
        if filled.is_some() || section == Section::Methods {
            return filled;
        }
        let with = if is_known { " with these arguments" } else { "" };
        Some(self.not_converted(
            &expr.span,
            &format!("At has nothing that does what `{name}` does{with}"),
        ))
    }

    fn fill(
        &mut self,
        row: &Row,
        subject: Option<&Code>,
        bound: &[Option<&Expr>],
        arguments: &Arguments,
    ) -> Option<Code> {
        let (mut text, mut opposite, mut parts) =
            (String::new(), String::new(), Vec::from_iter(subject.cloned()));
        let (level, mut rest) = (level_of(row.template), row.template);
        while let Some((before, after)) = rest.split_once('$') {
            let sigil = after.chars().next().filter(|first| "*@/%^".contains(*first));
            let after = &after[usize::from(sigil.is_some())..];
            let (name, after) = after.split_at(
                after
                    .find(|next: char| !(next.is_alphanumeric() || next == '_'))
                    .unwrap_or(after.len()),
            );
            let given = row
                .params
                .iter()
                .position(|param| param_name(param) == name)
                .and_then(|position| *bound.get(position)?);
            let is_delimited = ["(", "[", ", "].iter().any(|start| before.ends_with(start))
                && after.starts_with([')', ',', ']', '$']);
            let is_branch = ["if ", ": "].iter().any(|start| before.ends_with(start))
                && (after.starts_with([':', ')', ',']) || after.starts_with(" e"));
            let needed = match () {
                () if after.starts_with("..") || before.ends_with("..") => Level::Sum,
                () if after.starts_with(['.', '[']) || before.ends_with('!') => Level::Postfix,
                () if is_delimited => Level::Loosest,
                () if is_branch => Level::Fallback,
                () => Level::Product,
            };
            let filling = match sigil {
                Some('*') => self
                    .argument_list(arguments)
                    .iter()
                    .map(|argument| format!(", {argument}"))
                    .collect(),
                Some('@') => attribute_path(given?)?,
                Some('/') if let Some(pattern) = given?.as_text() => {
                    quoted(&regex_pattern(pattern)?)
                }
                Some('%') => quoted(&regex_replacement(given?.as_text()?)),
                Some('^') if let Some(text) = given?.as_text() => {
                    quoted(&text.replace("\\n", "\n").replace("\\t", "\t"))
                }
                _ if name.is_empty() => subject?.at(needed),
                _ => {
                    parts.push(self.operand(given?));
                    parts.last()?.at(needed)
                }
            };
            text += &(self.with_helpers(before) + &filling);
            opposite += &(self.with_helpers(&before.replace(" == ", " != ")) + &filling);
            rest = after;
        }
        text += rest;
        opposite += &rest.replace(" == ", " != ");
        let negation = (level == Level::Comparison && row.template.contains(" == "))
            .then_some((opposite, level));
        let level = subject
            .filter(|_| row.template == "$")
            .map_or(level, |subject| subject.level.max(Level::Product));
        let code = Code {
            negation,
            takes_line: row.template.starts_with("compat."),
            ..Code::new(text, level, Kind::Unknown)
        };
        Some(
            with_result(code, row.result, subject).made_of(
                parts.iter().filter(|_| !matches!(row.result, "bool" | "count" | "number")),
            ),
        )
    }

    fn with_helpers(&mut self, text: &str) -> String {
        let Some((before, after)) = text.split_once("compat.") else { return text.to_owned() };
        let (name, after) = after.split_at(after.find('(').unwrap_or(after.len()));
        format!("{before}{}{}", self.helper(name), self.with_helpers(after))
    }
}

fn with_result(code: Code, result: &str, subject: Option<&Code>) -> Code {
    let follows_subject = result == "same" || result.ends_with('+');
    let is_filled = result.ends_with('!')
        || (follows_subject && subject.is_some_and(|subject| subject.shape.is_filled));
    let kind = match result.trim_end_matches(['!', '+']) {
        "bool" => Kind::Bool,
        "count" => Kind::Count,
        "number" => Kind::Number,
        "text" | "markup" => Kind::Text,
        "list" => Kind::List,
        "map" => Kind::Map,
        "same" => subject.map_or(Kind::Unknown, |subject| subject.kind),
        _ => Kind::Unknown,
    };
    let is_markup = code.text.starts_with("raw(") && result == "markup!"
        || (result.starts_with("markup") && subject.is_some_and(|subject| subject.is_markup));
    Code { kind, is_markup, ..code }.filled_if(is_filled || kind == Kind::Bool || kind.is_number())
}

/// The loosest operator outside all brackets.
fn level_of(template: &str) -> Level {
    let mut depth = 0;
    let outline: String = (template.chars())
        .filter(|next| {
            depth += i32::from("([{".contains(*next)) - i32::from(")]}".contains(*next));
            depth == 0
        })
        .collect();
    let operators = [
        ("if ", Level::Loosest),
        (" ?? ", Level::Fallback),
        ("= ", Level::Comparison),
        (" in ", Level::Comparison),
        ("..", Level::Range),
        ("+ ", Level::Sum),
        ("!", Level::Prefix),
    ];
    operators
        .iter()
        .find(|(operator, _)| outline.contains(operator))
        .map_or(Level::Postfix, |(_, level)| *level)
}

/// `a.0.b` as `.a[0].b`.
fn attribute_path(attribute: &Expr) -> Option<String> {
    let path = literal_text(attribute)?;
    let step = |step: &str| match step {
        _ if is_name(step) => format!(".{step}"),
        _ if step.parse::<u32>().is_ok() => format!("[{step}]"),
        _ => format!("[{}]", quoted(step)),
    };
    (!path.contains(',')).then(|| path.split('.').map(step).collect())
}
