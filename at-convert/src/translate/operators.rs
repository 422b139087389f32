//! Python's and Tera's operators, of which several mean something else in At.

use super::Translator;
use super::code::{Code, Level};
use super::expr::Leniency;
use crate::facts::{Absence, Kind};
use crate::options::Dialect;
use crate::tree::{Expr, ExprKind};

impl Translator<'_> {
    pub(super) fn operation(
        &mut self,
        expr: &Expr,
        left: &Expr,
        operator: &str,
        right: &Expr,
    ) -> Code {
        match operator {
            "and" | "or" if self.dialect != Dialect::Tera1 => {
                self.logic(expr, left, operator, right)
            }
            "and" | "or" | "&&" | "||" => self.condition(expr),
            "==" | "!=" | "<" | "<=" | ">" | ">=" | "in" => self.comparison(left, operator, right),
            "~" => {
                let (left, right) = (self.operand(left), self.operand(right));
                concatenation(&left, &right)
            }
            "++" => self.value(left).binary("++", &self.value(right), Kind::List),
            "merge" => self.value(left).method("merge", &self.value(right).text, Kind::Map),
            _ if self.dialect == Dialect::Askama => {
                self.rust_operation(expr, left, operator, right)
            }
            "%" if let Some(text) = self.percent_format(left, right) => text,
            _ => {
                let (left, right) = (self.value(left), self.value(right));
                self.arithmetic(&left, operator, &right)
            }
        }
    }

    fn arithmetic(&mut self, left: &Code, operator: &str, right: &Code) -> Code {
        let has = |kind| left.kind == kind || right.kind == kind;
        let are_counts = left.kind == Kind::Count && right.kind == Kind::Count;
        let number = if are_counts && operator != "-" { Kind::Count } else { Kind::Number };
        let has_number = left.kind.is_number() || right.kind.is_number();
        let quotient = || match [left, right]
            .iter()
            .any(|side| side.text.parse::<f64>().is_ok() && side.text.contains('.'))
        {
            true => left.binary("/", right, Kind::Number),
            false => Code::atom(format!("float({})", left.text), Kind::Number).binary(
                "/",
                right,
                Kind::Number,
            ),
        };
        match operator {
            "/" => quotient(),
            "+" | "-" | "*" | "%" if self.dialect.is_tera() => left.binary(operator, right, number),
            "+" if has(Kind::Text) => concatenation(left, right),
            "+" if has(Kind::List) => left.binary("++", right, Kind::List),
            "+" if !has_number => self.call_helper("add", &[left, right], Kind::Unknown),
            "*" if left.kind == Kind::Text && right.kind == Kind::Count => {
                left.method("repeat", &right.text, Kind::Text)
            }
            "*" if has(Kind::Text) => self.call_helper("times", &[left, right], Kind::Text),
            "*" if has(Kind::List) => self.call_helper("times", &[left, right], Kind::List),
            "//" if are_counts => left.binary("/", right, Kind::Count),
            "//" => Code::atom(format!("floor({})", quotient().text), Kind::Number),
            "%" if !are_counts => {
                let kind = if left.kind.is_number() { Kind::Number } else { left.kind };
                self.call_helper("modulo", &[left, right], kind)
            }
            "**" => Code::atom(format!("pow({}, {})", left.text, right.text), number),
            _ => left.binary(operator, right, number),
        }
    }

    /// `and` and `or` give one of their operands.
    fn logic(&mut self, expr: &Expr, left: &Expr, operator: &str, right: &Expr) -> Code {
        if is_boolean(left) && is_boolean(right) {
            return self.condition(expr);
        }
        if let ("or", ExprKind::Binary(test, "and", then)) = (operator, &left.kind) {
            let test = if then.truth() == Some(true) { test } else { left };
            return self.choice(test, then, Some(right), Self::last_operand);
        }
        let first = self.lenient_from(Leniency::Conditions, left);
        let second = self.assuming(left, operator == "and", |this| this.last_operand(right));
        if operator == "and" {
            let otherwise = if first.kind == Kind::Bool { Code::boolean(false) } else { first };
            return Code::choice(&self.condition(left), &second, &otherwise);
        }
        // `otherwise` evaluates both sides.
        let is_there = right.truth().is_some()
            || (right.root().is_some()
                && (self.leniency() >= Leniency::Operands
                    || self.absence(right) == Absence::Never));
        if !is_there {
            let (test, then) =
                (self.condition(left), self.assuming(left, true, |this| this.value(left)));
            return Code::choice(&test, &then, &second);
        }
        let call = Code::atom(
            format!("otherwise({}, {})", first.text, second.text),
            first.kind.or(second.kind),
        );
        Code { is_markup: first.is_markup && second.is_markup, ..call }
            .made_of([&first, &second])
            .filled_if(second.shape.is_filled)
    }

    /// It is not tested, but the whole often is, later.
    fn last_operand(&mut self, expr: &Expr) -> Code {
        self.lenient_from(Leniency::Operands, expr)
    }
}

/// At's `++` needs text on one side.
pub fn concatenation(left: &Code, right: &Code) -> Code {
    let has_text = left.kind == Kind::Text || right.kind == Kind::Text;
    let first =
        if has_text { left.clone() } else { Code::string("").binary("++", left, Kind::Text) };
    let is_chain = right.level == Level::Sum
        && right.kind == Kind::Text
        && first.kind == Kind::Text
        && !right.text.contains(" + ")
        && !right.text.contains(" - ");
    let second =
        Code { level: if is_chain { Level::Product } else { right.level }, ..right.clone() };
    let joined = first.binary("++", &second, Kind::Text);
    Code {
        shape: left.shape.then(right.shape),
        is_markup: left.is_markup && right.is_markup,
        ..joined
    }
}

fn is_boolean(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Bool(_) | ExprKind::Not(_) | ExprKind::Test(..) => true,
        ExprKind::Binary(left, "and" | "or", right) => is_boolean(left) && is_boolean(right),
        ExprKind::Binary(_, operator, _) => {
            matches!(*operator, "==" | "!=" | "<" | "<=" | ">" | ">=" | "in")
        }
        ExprKind::Filter(_, name, _) => name == "bool",
        _ => false,
    }
}
