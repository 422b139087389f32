//! `precedence` and `boolean-or`: operators that do not do what they do in other languages.

use super::Found;
use super::page::Page;
use crate::diagnostic::warning;
use crate::source::Span;
use crate::tree::{Kind, NodeId};
use crate::value::{BinaryOp, UnaryOp, Val};

type Operands = [(BinaryOp, Span, NodeId)];

pub(super) fn check(page: &Page<'_>, found: &mut Found) {
    for node in page.file.node_ids() {
        let Kind::Chain { first, rest } = &page.tree[node].kind else { continue };
        match rest.first().map(|(op, ..)| op) {
            Some(BinaryOp::Fallback) => loose_fallback(page, node, rest, found),
            Some(BinaryOp::In) => negated_member(page, node, *first, found),
            Some(BinaryOp::Or | BinaryOp::And) => {
                value_among_tests(page, node, *first, rest, found)
            }
            _ => {}
        }
    }
}

fn has_parentheses(page: &Page<'_>, node: NodeId) -> bool {
    page.extent(node).start < page.tree[node].span.start
}

fn loose_fallback(page: &Page<'_>, chain: NodeId, rest: &Operands, found: &mut Found) {
    let Some(&(_, _, fallback)) = rest.last() else { return };
    let (mut operand, mut operators) = (fallback, Vec::new());
    while let Kind::Chain { first, rest } = &page.tree[operand].kind
        && !has_parentheses(page, operand)
    {
        operators.extend(rest.first().map(|(op, ..)| *op));
        operand = *first;
    }
    let default = page.survey.text(page.extent(operand));
    let is_literal = matches!(page.tree[operand].kind, Kind::Literal(_));
    // Where the default would change nothing, the operator was meant for the value.
    let is_slip = |op: &BinaryOp| {
        use BinaryOp::*;
        match op {
            Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual | In => true,
            And | Or => is_literal,
            Concat => matches!(default, "\"\"" | "[]"),
            Multiply => matches!(default, "0" | "0.0" | "1" | "1.0"),
            Add | Subtract | Divide | Remainder => matches!(default, "0" | "0.0"),
            _ => false,
        }
    };
    if operators.iter().any(is_slip) {
        let span = page.tree[chain].span.to(page.extent(operand));
        let (left, right) = (page.survey.text(span), page.survey.text(page.extent(fallback)));
        let rest = &right[default.len()..];
        let warning = warning(
            "precedence",
            format!("`??` binds loosest, so the default is all of `{right}`"),
        )
        .hint(format!("write `({left}){rest}`, or put the default in parentheses"))
        .with_fix(left, format!("({left})"));
        found.push((span, warning));
    }
}

/// `!item in list`.
fn negated_member(page: &Page<'_>, chain: NodeId, first: NodeId, found: &mut Found) {
    if matches!(page.tree[first].kind, Kind::Unary { op: UnaryOp::Not, .. })
        && !has_parentheses(page, first)
    {
        let span = page.tree[chain].span;
        let written = page.survey.text(span);
        let meant = format!("!({})", &written[1..]);
        let warning =
            warning("precedence", "`!` binds tighter than `in`, so this looks for a boolean")
                .hint(format!("write `{meant}`"))
                .with_fix(written, meant);
        found.push((span, warning));
    }
}

fn value_among_tests(
    page: &Page<'_>,
    chain: NodeId,
    first: NodeId,
    rest: &Operands,
    found: &mut Found,
) {
    let Some(&(op, op_span, last)) = rest.last() else { return };
    match &page.tree[last].kind {
        Kind::Literal(Val::Bool(_)) => return,
        Kind::Literal(_) | Kind::List(_) | Kind::Map(_) | Kind::Text(_) => {}
        _ => return,
    }
    let span = page.tree[chain].span;
    let left = page.survey.text(Span { start: span.start, end: op_span.start }).trim_end();
    let right = page.survey.text(page.extent(last));
    let warning = warning(
        "boolean-or",
        format!("`{}` gives `true` or `false`, and never `{right}`", op.symbol()),
    );
    let compared = match &page.tree[first].kind {
        Kind::Chain { first, rest: compared } if rest.len() == 1 => match compared[..] {
            [(BinaryOp::Equal, _, other)] => {
                Some([*first, other].map(|side| page.survey.text(page.extent(side))))
            }
            _ => None,
        },
        _ => None,
    };
    let (meant, more) = match (op, compared) {
        (BinaryOp::And, _) => (format!("if {left}: {right} end"), ""),
        (_, Some([value, other])) => (format!("{value} in [{other}, {right}]"), ""),
        _ if rest.len() == 1 => {
            (format!("otherwise({left}, {right})"), "; `??` gives a default only for none")
        }
        _ => {
            return found
                .push((span, warning.hint("`otherwise(a, b)` is `a` if that is true, else `b`")));
        }
    };
    found.push((
        span,
        warning.hint(format!("write `{meant}`{more}")).with_fix(page.survey.text(span), meant),
    ));
}
