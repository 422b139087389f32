//! Python's format strings and regular expressions.

use super::Translator;
use super::code::Code;
use crate::facts::Kind;
use crate::tree::{Arguments, Expr, ExprKind};

/// The name of a filter that no source can spell. Its arguments are a field's specification and conversion.
pub const SPECIFICATION: &str = ":";

impl Translator<'_> {
    /// `text % values`, if the text is known to be one.
    pub(super) fn percent_format(&mut self, format: &Expr, values: &Expr) -> Option<Code> {
        let positional = match &values.kind {
            ExprKind::Tuple(items) => items.clone(),
            _ if format.as_text().is_some() || self.is_message(format) => vec![values.clone()],
            _ => return None,
        };
        Some(self.printf(format, &Arguments { positional, ..Arguments::default() }))
    }

    pub(super) fn printf(&mut self, format: &Expr, arguments: &Arguments) -> Code {
        if let Some(message) = self.formatted_message(format, arguments) {
            return message;
        }
        let is_filled = format
            .as_text()
            .is_some_and(|text| !text.replace("%s", "").is_empty() && !text.contains("%("));
        let all: Vec<_> =
            [self.value(format).text].into_iter().chain(self.argument_list(arguments)).collect();
        Code::atom(format!("printf({})", all.join(", ")), Kind::Text).filled_if(is_filled)
    }

    /// `text.format(...)` where the text is not written out.
    pub(super) fn computed_format(&mut self, format: &Expr, arguments: &Arguments) -> Code {
        let listed = format.with(ExprKind::List(arguments.positional.clone()));
        let values = match &arguments.spread {
            Some(spread) => self.value(&listed.joined("+", (**spread).clone())),
            None => self.value(&listed),
        };
        let (named, format) = (self.named_map(arguments), self.value(format));
        let all = [&format, &values, &named];
        self.call_helper("format", &all[..if named.text == "{}" { 2 } else { 3 }], Kind::Text)
    }

    pub(super) fn specified(
        &mut self,
        value: &Expr,
        specification: &str,
        conversion: &str,
    ) -> Code {
        let mut value = self.operand(value);
        if conversion != "s" {
            value = self.call_helper("repr", &[&value], Kind::Text);
        }
        let number = |digits: &&str| !digits.starts_with('0') && digits.parse::<u16>().is_ok();
        let decimals = specification.strip_prefix('.').and_then(|rest| rest.strip_suffix('f'));
        let methods = [
            ("pad_end", specification.strip_prefix('<')),
            ("pad_start", specification.strip_prefix('>')),
            ("fixed", decimals),
        ];
        match methods
            .into_iter()
            .find_map(|(method, digits)| Some((method, digits.filter(number)?)))
        {
            Some((method, digits)) => value.method(method, digits, Kind::Text).filled_if(true),
            None if specification.is_empty() => value,
            None => self.call_helper(
                "format_value",
                &[&value, &Code::string(specification)],
                Kind::Text,
            ),
        }
    }
}

/// `"a{}b".format(x)` as `"a" ~ x ~ "b"`.
pub fn as_concatenation(expr: &Expr) -> Option<Expr> {
    let (format, "format", arguments) = expr.as_method()? else { return None };
    let (mut rest, mut parts, mut next) =
        (format.as_text().filter(|_| !arguments.has_spread())?, Vec::new(), 0);
    let text = |text: &str| format.with(ExprKind::Text(text.to_owned()));
    let mut plain = String::new();
    while let Some(at) = rest.find(['{', '}']) {
        plain.push_str(&rest[..at]);
        let (brace, after) = rest[at..].split_at(1);
        if let Some(after) = after.strip_prefix(brace) {
            plain.push_str(brace);
            rest = after;
            continue;
        }
        let (field, after) =
            after.split_once('}').filter(|(field, _)| brace == "{" && !field.contains('{'))?;
        let (field, specification) = field.split_once(':').unwrap_or((field, ""));
        let (name, conversion) = field.split_once('!').unwrap_or((field, "s"));
        let position = if name.is_empty() { next } else { name.parse().unwrap_or(usize::MAX) };
        next += usize::from(name.is_empty());
        let mut value = arguments.get(position, name)?.clone();
        if conversion != "s" || !specification.is_empty() {
            let positional = vec![text(specification), text(conversion)];
            value = value.with(ExprKind::Filter(
                value.clone().into(),
                SPECIFICATION.to_owned(),
                Arguments { positional, ..Arguments::default() },
            ));
        }
        parts.extend((!plain.is_empty()).then(|| text(&std::mem::take(&mut plain))));
        parts.push(value);
        rest = after;
    }
    plain.push_str(rest);
    parts.extend((!plain.is_empty() || parts.len() < 2).then(|| text(&plain)));
    parts.into_iter().reduce(|left, right| left.joined("~", right))
}

/// The text of a string or a number.
pub fn literal_text(expr: &Expr) -> Option<String> {
    if let ExprKind::Text(text) | ExprKind::Number(text) = &expr.kind {
        Some(text.clone())
    } else {
        None
    }
}

/// A Python pattern as At's, unless it looks around or refers back.
pub fn regex_pattern(pattern: &str) -> Option<String> {
    let (mut out, mut characters, mut in_class) = (String::new(), pattern.chars(), false);
    while let Some(next) = characters.next() {
        let rest = characters.as_str();
        match next {
            '\\' => match characters.next()? {
                '1'..='9' if !in_class => return None,
                'Z' => out.push_str("\\z"),
                // At reads these as the edges of a word, or as no escape at all.
                plain if matches!(plain, '<' | '>' | '\n') || !plain.is_ascii() => out.push(plain),
                escaped => out.extend(['\\', escaped]),
            },
            '(' if !in_class
                && ["?=", "?!", "?<=", "?<!", "?P=", "?(", "?>"]
                    .iter()
                    .any(|start| rest.starts_with(start)) =>
            {
                return None;
            }
            '[' | '&' | '~' if in_class => out.extend(['\\', next]),
            '{' if !in_class && !rest.starts_with(|first: char| first.is_ascii_digit()) => {
                out.push_str("\\{")
            }
            _ => {
                let is_first = (out.ends_with('[') && !out.ends_with("\\[")) || out.ends_with("[^");
                in_class = next == '[' || (in_class && (next != ']' || is_first));
                out.push(next);
            }
        }
    }
    Some(out)
}

/// `\1` and `\g<name>` as `${1}` and `${name}`.
pub fn regex_replacement(replacement: &str) -> String {
    let (mut out, mut rest) = (String::new(), replacement);
    while let Some((before, after)) = rest.split_once('\\') {
        out.push_str(&before.replace('$', "$$"));
        let digits = after.bytes().take(2).take_while(u8::is_ascii_digit).count();
        let named = after.strip_prefix("g<").and_then(|name| name.split_once('>'));
        let escaped =
            after.chars().next().and_then(|first| "\n\t\r\\".chars().nth("ntr\\".find(first)?));
        rest = if let Some((group, after)) = named.or((digits > 0).then(|| after.split_at(digits)))
        {
            out.push_str(&format!("${{{group}}}"));
            after
        } else {
            out.push(escaped.unwrap_or('\\'));
            &after[usize::from(escaped.is_some())..]
        };
    }
    out + &rest.replace('$', "$$")
}
