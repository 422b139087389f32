//! Binary operators.

use at_core::program::{Expr, Site};
use at_core::value::{BinaryOp, Val};

use super::value::{Local, Purpose, Rust, Source, Value};
use super::{Emitter, literal};

impl Emitter<'_> {
    pub(super) fn chain(&mut self, first: &Expr, rest: &[(BinaryOp, Site, Expr)]) -> Value {
        let (mut left, mut is_literal) = (self.expr(first), first.is_float_literal());
        for (op, site, right) in rest {
            left = match op {
                BinaryOp::Fallback => self.fallback(*site, left, &mut |this| this.expr(right)),
                BinaryOp::And | BinaryOp::Or => {
                    self.logic(*site, *op == BinaryOp::Or, &left, right)
                }
                _ => {
                    use BinaryOp::{Greater, GreaterOrEqual, Less, LessOrEqual};
                    let value = self.expr(right);
                    if matches!(op, Less | LessOrEqual | Greater | GreaterOrEqual) {
                        self.check_order_of_parts(*site, &left);
                        self.check_order_of_parts(*site, &value);
                        self.check_order(*site, [(first, &left), (right, &value)]);
                    }
                    self.operate(*site, *op, [left, value], [is_literal, right.is_float_literal()])
                }
            };
            is_literal = false;
        }
        left
    }

    /// Keeps a tuple from being ordered by a part that has lost the order of its type.
    pub(super) fn check_order_of_parts(&mut self, site: Site, value: &Value) {
        let (Value::Tuple(parts), true) = (value, self.is_strict()) else { return };
        for part in parts {
            let core = match part {
                Value::Val(Local { name, .. }) => format!("__of(&{name})"),
                Value::Rust(rust) => rust.core(),
                _ => {
                    self.check_order_of_parts(site, part);
                    continue;
                }
            };
            let has_order = self.checked(site, &format!("{core}.keeps_order()"));
            self.push(site, format!("{has_order};"));
        }
    }

    /// `||` if `decisive` is true, else `&&`.
    fn logic(&mut self, site: Site, decisive: bool, left: &Value, right: &Expr) -> Value {
        let left = match self.truth(site, left) {
            Value::Bool(name) => name,
            Value::Const(Val::Bool(known)) if known == decisive => return Value::truth(known),
            _ => {
                let value = self.for_one_use(right);
                return self.truth(right.site, &value);
            }
        };
        let result = self.writer.define(None, left);
        let (block, ()) = self.uncertain(|this| {
            this.contained(|this| {
                let value = this.for_one_use(right);
                let truth = this.condition(right.site, &value);
                this.writer.block.push(None, format!("{result} = {truth};"));
            })
        });
        let not = if decisive { "!" } else { "" };
        self.writer.block.nest(&[&block], |code| format!("if {not}{result} {{ {} }}", code[0]));
        Value::Bool(result.to_string())
    }

    /// `literals` says which sides are written as floats.
    pub(super) fn operate(
        &mut self,
        site: Site,
        op: BinaryOp,
        [left, right]: [Value; 2],
        literals: [bool; 2],
    ) -> Value {
        let method = match op {
            BinaryOp::Add => "plus",
            BinaryOp::Subtract => "minus",
            BinaryOp::Multiply => "times",
            BinaryOp::Divide => "over",
            BinaryOp::Remainder => "modulo",
            BinaryOp::In => return self.contains(site, &right, &left),
            BinaryOp::Concat => return self.concat(site, [left, right]),
            BinaryOp::Range | BinaryOp::RangeInclusive => {
                let [left, right] =
                    [left, right].map(|side| self.dynamic(site, &side, Purpose::Shape).code);
                let name = self.attempt(
                    site,
                    &format!("__at::compute(__at::BinaryOp::{op:?}, &{left}, &{right})"),
                );
                return Value::Val(Local {
                    name,
                    is_lasting: true,
                    is_shared: false,
                    is_range: true,
                });
            }
            _ => return self.compare(site, op, [left, right], literals),
        };
        let pair = self.pair(site, [&left, &right], literals);
        self.held(site, &format!("{pair}.{method}()"), Source::Computed)
    }

    /// An expression for the `Pair` of two operands' cores.
    fn pair(&mut self, site: Site, [left, right]: [&Value; 2], literals: [bool; 2]) -> String {
        let [left, right] = match literals {
            [true, false] => {
                let right = self.rust(site, right).core();
                [self.beside(site, left, &right), right]
            }
            [false, true] => {
                let left = self.rust(site, left).core();
                let right = self.beside(site, right, &left);
                [left, right]
            }
            _ => [left, right].map(|side| self.rust(site, side).core()),
        };
        format!("{left}.with({right})")
    }

    fn compare(
        &mut self,
        site: Site,
        op: BinaryOp,
        [left, right]: [Value; 2],
        literals: [bool; 2],
    ) -> Value {
        let is_equality = matches!(op, BinaryOp::Equal | BinaryOp::NotEqual);
        let holds = if is_equality && (left.is_none() || right.is_none()) {
            let is_some = self.is_some(site, if left.is_none() { &right } else { &left });
            self.not(site, &is_some)
        } else {
            let pair = self.pair(site, [&left, &right], literals);
            let test = match is_equality {
                true => format!("{pair}.equals()"),
                false if self.is_strict() => {
                    format!("{pair}.strictly().orders(__at::BinaryOp::{op:?})")
                }
                false => format!("{pair}.orders(__at::BinaryOp::{op:?})"),
            };
            Value::Bool(self.attempt(site, &test).to_string())
        };
        if op == BinaryOp::NotEqual { self.not(site, &holds) } else { holds }
    }

    /// The core of a value that is an operand with the core `other`, for use in one expression.
    pub(super) fn beside(&mut self, site: Site, value: &Value, other: &str) -> String {
        match value {
            Value::Const(Val::Float(literal)) if literal.is_finite() => {
                format!("__of(&{other}.fit({literal:?}))")
            }
            _ => self.rust(site, value).core(),
        }
    }

    /// `item in whole`.
    pub(super) fn contains(&mut self, site: Site, whole: &Value, item: &Value) -> Value {
        let whole = match whole {
            Value::Rust(rust) => rust.clone(),
            Value::Tuple(parts) if whole.is_rust() => {
                let list = self.list(site, parts);
                return self.contains(site, &list, item);
            }
            // An own type may compare with text or integers.
            Value::Const(list)
                if item.is_rust()
                    && let Some(items) = literal::native_list(list, |item| item.is_text())
                        .or_else(|| {
                            literal::native_list(list, |item| matches!(item, Val::Int(_)))
                        }) =>
            {
                Rust::at(&items)
            }
            _ => {
                let item = self.dynamic(site, item, Purpose::Shape).code;
                let item = self.define(site, item);
                let mut list = self.dynamic(site, whole, Purpose::Shape).code;
                if matches!(whole, Value::Const(_)) {
                    list = self.checked(site, &format!("__at::ops::fit_literal({list}, &{item})"));
                }
                let test = format!("__at::holds(__at::BinaryOp::In, &{item}, &{list})");
                return Value::Bool(self.attempt(site, &test).to_string());
            }
        };
        let (whole, wanted) = (whole.core(), self.rust(site, item).core());
        let fitted = match item {
            Value::Const(Val::Float(_)) => self.beside(site, item, "__of(__item).core()"),
            _ => wanted.clone(),
        };
        let members = self.checked(site, &format!("{whole}.members()"));
        let search = format!(
            "__at::Listing::contains({members}, || {wanted}.sought(), \
             |__item| {fitted}.with(__of(__item).core()).equals())"
        );
        let search = self.checked(site, &search);
        self.boolean(
            site,
            format!("match {whole}.with({wanted}).has_key() {{ __at::Some(__found) => __found, _ => {search} }}"),
        )
    }
}
