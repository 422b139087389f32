//! An expression of At, and what is known of its value.

use crate::facts::Kind;
use crate::write::{Shape, quoted};

/// Lists and maps longer than this get a line for each item.
const WIDEST: usize = 100;

/// At's precedences, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Loosest,
    Fallback,
    Or,
    And,
    Comparison,
    Range,
    Sum,
    Product,
    Prefix,
    Postfix,
}

#[derive(Clone, Debug)]
pub struct Code {
    pub text: String,
    pub level: Level,
    pub kind: Kind,
    pub shape: Shape,
    /// It is template text, or otherwise not escaped again.
    pub is_markup: bool,
    /// Alone in its line, it would take that line with it.
    pub takes_line: bool,
    /// Its opposite, where that reads better than a `!`.
    pub negation: Option<(String, Level)>,
}

impl Code {
    pub fn new(text: impl Into<String>, level: Level, kind: Kind) -> Code {
        let shape = Shape { is_filled: kind.is_number() || kind == Kind::Bool, has_breaks: false };
        Code {
            text: text.into(),
            level,
            kind,
            shape,
            is_markup: false,
            takes_line: false,
            negation: None,
        }
    }

    pub fn atom(text: impl Into<String>, kind: Kind) -> Code {
        Code::new(text, Level::Postfix, kind)
    }

    pub fn none() -> Code {
        Code::atom("none", Kind::Unknown)
    }

    pub fn string(text: &str) -> Code {
        Code::atom(quoted(text), Kind::Text).filled_if(!text.is_empty())
    }

    pub fn boolean(value: bool) -> Code {
        let negation = Some(((!value).to_string(), Level::Postfix));
        Code { negation, ..Code::atom(value.to_string(), Kind::Bool) }
    }

    pub fn template_text(text: impl Into<String>, shape: Shape) -> Code {
        Code { shape, is_markup: true, takes_line: true, ..Code::atom(text, Kind::Text) }
    }

    pub fn filled_if(mut self, is_filled: bool) -> Code {
        self.shape.is_filled |= is_filled;
        self
    }

    /// It may hold the template text that these do.
    pub fn made_of<'c>(mut self, parts: impl IntoIterator<Item = &'c Code>) -> Code {
        self.shape.has_breaks |= parts.into_iter().any(|part| part.shape.has_breaks);
        self
    }

    /// Its text, in parentheses if it binds less tightly than `level`.
    pub fn at(&self, level: Level) -> String {
        if self.level < level { format!("({})", self.text) } else { self.text.clone() }
    }

    pub fn method(&self, name: &str, arguments: &str, kind: Kind) -> Code {
        Code::atom(format!("{}.{name}({arguments})", self.at(Level::Postfix)), kind)
    }

    pub fn raw(&self) -> Code {
        let call = Code::atom(format!("raw({})", self.text), Kind::Text);
        Code { is_markup: true, ..call }.filled_if(self.shape.is_filled)
    }

    pub fn escaped(&self) -> Code {
        self.method("escape_html", "", Kind::Text).filled_if(self.shape.is_filled)
    }

    pub fn binary(&self, operator: &str, right: &Code, kind: Kind) -> Code {
        let (level, left_level, right_level) = match operator {
            "??" => (Level::Fallback, Level::Sum, Level::Prefix),
            "||" => (Level::Or, Level::Or, Level::Or),
            "&&" => (Level::And, Level::And, Level::And),
            "+" | "-" | "++" => (Level::Sum, Level::Sum, Level::Product),
            "*" | "/" | "%" => (Level::Product, Level::Product, Level::Prefix),
            _ => (Level::Comparison, Level::Range, Level::Range),
        };
        let side = |code: &Code, needed| {
            code.at(if level == Level::Fallback && code.level == level { level } else { needed })
        };
        let (left, other) = (side(self, left_level), side(right, right_level));
        let opposite = [("==", "!="), ("!=", "==")].into_iter().find(|(own, _)| *own == operator);
        let negation = opposite.map(|(_, opposite)| (format!("{left} {opposite} {other}"), level));
        let code =
            Code { negation, ..Code::new(format!("{left} {operator} {other}"), level, kind) };
        if matches!(operator, "??" | "++") { code.made_of([self, right]) } else { code }
    }

    pub fn negated(&self) -> Code {
        let (text, level) = self
            .negation
            .clone()
            .unwrap_or_else(|| (format!("!{}", self.at(Level::Prefix)), Level::Prefix));
        let negation = (self.kind == Kind::Bool).then(|| (self.text.clone(), self.level));
        Code { negation, ..Code::new(text, level, Kind::Bool) }
    }

    pub fn choice(test: &Code, then: &Code, otherwise: &Code) -> Code {
        // A name called `end` would close the choice.
        let part = |code: &Code| {
            if code.text.split(['.', ' ']).next() == Some("end") {
                format!("({})", code.text)
            } else {
                code.at(Level::Fallback)
            }
        };
        let rest = match otherwise.level == Level::Loosest && otherwise.text.starts_with("if ") {
            true => format!(" {}", otherwise.text),
            false => format!(": {} end", part(otherwise)),
        };
        let text = format!("if {}: {} else{rest}", part(test), part(then));
        let (shape, is_markup) =
            (then.shape.or(otherwise.shape), then.is_markup && otherwise.is_markup);
        Code { shape, is_markup, ..Code::new(text, Level::Loosest, then.kind.or(otherwise.kind)) }
    }
}

/// Items between brackets.
pub fn listing(opener: &str, items: &[String], closer: &str) -> String {
    let line = items.join(", ");
    if items.len() < 2 || (line.len() <= WIDEST && !line.contains('\n')) {
        return format!("{opener}{line}{closer}");
    }
    let lines: String =
        items.iter().map(|item| format!("\n  {},", item.replace('\n', "\n  "))).collect();
    format!("{opener}{lines}\n{closer}")
}
