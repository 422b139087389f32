//! Telling that two conditions are the same, or exclude each other, so that a way through a page
//! that cannot be taken is not followed.

use std::collections::HashMap;
use std::fmt::Write;

use crate::program::{CallForm, Child, Expr, ExprKind, Pattern, PatternKind, Var};
use crate::value::{BinaryOp, UnaryOp, Val};

/// Marks a key whose value differs from one time to the next, or in ways that are not followed.
pub(super) const VARYING: char = '~';

/// A key that doubles with each `let` is cut off here.
const LONGEST_KEY: usize = 400;

/// That a value is true, or with `case` that it is that constant or variant.
#[derive(Clone, Debug, PartialEq)]
struct Claim {
    subject: String,
    case: Option<String>,
}

/// What has been taken to hold, or not to, on the way to a place.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Assumptions(Vec<(Claim, bool)>);

/// A key for the value of each variable: equal keys are equal values.
#[derive(Default)]
pub(super) struct Keys(pub HashMap<Var, String>);

impl Assumptions {
    fn contradicts(&self, claim: &Claim, holds: bool) -> bool {
        let mut same = self.0.iter().filter(|(known, _)| known.subject == claim.subject);
        same.any(|(known, held)| match (&known.case, &claim.case) {
            (left, right) if left == right => *held != holds,
            (Some(_), Some(_)) => *held && holds,
            _ => false,
        })
    }

    /// Whether both can hold at once.
    pub fn allows(&self, other: &Assumptions) -> bool {
        !other.0.iter().any(|(claim, holds)| self.contradicts(claim, *holds))
    }

    /// Keeps only what another has too.
    pub fn keep_shared(&mut self, other: &Assumptions) {
        self.0.retain(|assumed| other.0.contains(assumed));
    }

    fn with(&self, subject: String, case: Option<String>, holds: bool) -> Vec<Assumptions> {
        let assumed = (Claim { subject, case }, holds);
        if self.contradicts(&assumed.0, holds) {
            return Vec::new();
        }
        let mut more = self.clone();
        if !more.0.contains(&assumed) {
            more.0.push(assumed);
        }
        vec![more]
    }

    /// The ways in which a value can be true, or false.
    pub fn assuming(&self, value: &Expr, holds: bool, keys: &Keys) -> Vec<Assumptions> {
        if let Some(("is_empty", args)) = call_of_either(value)
            && let [subject] = args[..]
        {
            return self.assuming(subject, !holds, keys);
        }
        match &value.kind {
            ExprKind::Unary(UnaryOp::Not, inner) => self.assuming(inner, !holds, keys),
            ExprKind::Builtin(builtin, args) if builtin.name == "is_empty" => {
                self.assuming(&args[0], !holds, keys)
            }
            ExprKind::Chain(first, rest) => match &rest[..] {
                [(op @ (BinaryOp::And | BinaryOp::Or), ..), ..] if rest.len() < 6 => {
                    let operands =
                        std::iter::once(&**first).chain(rest.iter().map(|(.., operand)| operand));
                    // The ways may merge, and then only the claim of the whole is left.
                    let whole = self.with(keys.of(value), None, holds).pop();
                    whole
                        .map(|whole| {
                            whole.assuming_each(operands, *op == BinaryOp::Or, holds, keys)
                        })
                        .unwrap_or_default()
                }
                [(op @ (BinaryOp::Equal | BinaryOp::NotEqual), _, right)] => {
                    let holds = holds == (*op == BinaryOp::Equal);
                    match right.kind {
                        ExprKind::Const(_) => {
                            self.with(keys.of(first), Some(keys.of(right)), holds)
                        }
                        _ => self.with(
                            format!("{}=={}", keys.of(first), keys.of(right)),
                            None,
                            holds,
                        ),
                    }
                }
                _ => self.with(keys.of(value), None, holds),
            },
            _ => match &*keys.of(value) {
                known @ ("true" | "false" | "none") if (known == "true") != holds => Vec::new(),
                key => self.with(key.to_owned(), None, holds),
            },
        }
    }

    /// For operands of which the first that is `deciding` settles the result.
    fn assuming_each<'e>(
        &self,
        operands: impl Iterator<Item = &'e Expr>,
        deciding: bool,
        holds: bool,
        keys: &Keys,
    ) -> Vec<Assumptions> {
        let (mut settled, mut undecided) = (Vec::new(), vec![self.clone()]);
        for operand in operands {
            if holds == deciding {
                settled
                    .extend(undecided.iter().flat_map(|way| way.assuming(operand, deciding, keys)));
            }
            undecided = undecided
                .iter()
                .flat_map(|way| way.assuming(operand, !deciding, keys))
                .take(super::MOST_WAYS)
                .collect();
        }
        if holds == deciding { settled } else { undecided }
    }

    /// The ways in which a value can fit a pattern, or not.
    pub fn matching(
        &self,
        value: &Expr,
        pattern: &Pattern,
        holds: bool,
        keys: &Keys,
    ) -> Vec<Assumptions> {
        match &pattern.kind {
            PatternKind::Any | PatternKind::Bind(_) => Vec::from_iter(holds.then(|| self.clone())),
            // A page tests one optional value both ways, and rarely means them to differ.
            PatternKind::Some(inner)
                if matches!(inner.kind, PatternKind::Any | PatternKind::Bind(_)) =>
            {
                self.assuming(value, holds, keys)
            }
            PatternKind::Const(Val::None) => self.assuming(value, !holds, keys),
            PatternKind::Const(constant) => {
                self.with(keys.of(value), Some(key_of_constant(constant)), holds)
            }
            PatternKind::Variant { path, .. } => {
                self.with(keys.of(value), path.rsplit("::").next().map(str::to_owned), holds)
            }
            PatternKind::Or(sides) => self.matching_any(value, sides, holds, keys),
            _ => self.with(format!("{VARYING}{}", pattern.site.span.start), None, holds),
        }
    }

    fn matching_any(
        &self,
        value: &Expr,
        sides: &[Pattern],
        holds: bool,
        keys: &Keys,
    ) -> Vec<Assumptions> {
        let claims =
            sides.iter().flat_map(|side| Assumptions::default().matching(value, side, true, keys));
        let whole = self.with(format!("{:?}", claims.collect::<Vec<_>>()), None, holds);
        let step = |ways: &[Assumptions], side| {
            ways.iter().flat_map(|way| way.matching(value, side, holds, keys)).collect::<Vec<_>>()
        };
        match holds {
            true => sides.iter().flat_map(|side| step(&whole, side)).collect(),
            false => sides.iter().fold(whole, |ways, side| step(&ways, side)),
        }
    }

    /// Whether it has come to rest on something that varies, since it was `earlier`.
    pub fn varies_since(&self, earlier: &Assumptions) -> bool {
        self.0
            .iter()
            .any(|assumed| assumed.0.subject.contains(VARYING) && !earlier.0.contains(assumed))
    }
}

impl Keys {
    pub fn of(&self, value: &Expr) -> String {
        let mut key = String::new();
        self.write(value, &mut key);
        if key.len() > LONGEST_KEY { format!("{VARYING}{}", value.site.span.start) } else { key }
    }

    fn write(&self, value: &Expr, key: &mut String) {
        if let Some((name, args)) = call_of_either(value) {
            key.push_str(name);
            return args.into_iter().for_each(|arg| self.write_part(arg, key));
        }
        _ = match &value.kind {
            ExprKind::Const(constant) => write!(key, "{}", key_of_constant(constant)),
            ExprKind::Var(var) if let Some(known) = self.0.get(var) => write!(key, "{known}"),
            ExprKind::Var(var) => write!(key, "#{}", var.0),
            ExprKind::Data { name, .. }
            | ExprKind::Field { name, .. }
            | ExprKind::Host { name, .. } => write!(key, "{name}"),
            ExprKind::Builtin(builtin, _) => write!(key, "{}", builtin.name),
            ExprKind::Unary(op, _) => write!(key, "{op:?}"),
            ExprKind::Chain(_, rest) => {
                rest.iter().try_for_each(|(op, ..)| write!(key, "{}", op.symbol()))
            }
            ExprKind::Call(id, _) => write!(key, "call{}", id.0),
            ExprKind::Index { .. } | ExprKind::List(_) | ExprKind::SameText(..) => {
                write!(key, "[]")
            }
            ExprKind::Defined(_) => write!(key, "defined"),
            _ => return key.push_str(&format!("{VARYING}{}", value.site.span.start)),
        };
        value.children(&mut |child| {
            if let Child::Expr(part) = child {
                self.write_part(part, key);
            }
        });
    }

    fn write_part(&self, part: &Expr, key: &mut String) {
        key.push('(');
        self.write(part, key);
        key.push(')');
    }
}

/// The name and arguments of a call that is a type's own method if it has one, and else At's.
fn call_of_either(value: &Expr) -> Option<(&str, Vec<&Expr>)> {
    let ExprKind::Block(steps) = &value.kind else { return None };
    let ExprKind::If(arms, _) = &steps.last()?.kind else { return None };
    let ExprKind::Host { name, args, form: CallForm::IfOwn { .. } } =
        &arms.first()?.test.value.kind
    else {
        return None;
    };
    let held = |arg: &Expr| {
        steps.iter().find_map(|step| match (&step.kind, &arg.kind) {
            (
                ExprKind::Let(Pattern { kind: PatternKind::Bind(bound), .. }, held),
                ExprKind::Var(var),
            ) if bound == var => Some(&**held),
            _ => None,
        })
    };
    Some((name, args.iter().map(|arg| held(arg).unwrap_or(arg)).collect()))
}

fn key_of_constant(constant: &Val<'_>) -> String {
    match (constant, constant.as_str()) {
        (_, Some((_, text))) => format!("{text:?}").replace(VARYING, "\\-"),
        (Val::Bool(truth), _) => truth.to_string(),
        (Val::None, _) => "none".to_owned(),
        _ => format!("{constant:?}"),
    }
}
