//! The builtins that take a function. They become loops, so that the function runs like any other
//! code, and compiled templates keep the type of the items.

use super::Resolver;
use super::call::{Call, Operand};
use super::scope::{Meaning, Role};
use crate::program::{Each, Expr, ExprKind, Given, Pattern, PatternKind, Slot, fill_parameters};
use crate::source::Span;
use crate::tree::Kind;

pub(super) const EACH: [(&str, Each); 6] = [
    ("map", Each::Map),
    ("filter", Each::Filter),
    ("any", Each::Any),
    ("all", Each::All),
    ("sort_by", Each::SortBy),
    ("group_by", Each::GroupBy),
];

impl Resolver<'_> {
    pub(super) fn call_each(&mut self, each: Each, call: &Call<'_>) -> Expr {
        let optional = matches!(each, Each::Any | Each::All | Each::Filter);
        let slots = [
            Slot { name: "items", has_default: false },
            Slot { name: "function", has_default: optional },
        ];
        let operands = match fill_parameters(call.name, &slots, call.args.clone()) {
            Ok(operands) => operands,
            Err(error) => return self.mistake(call, error),
        };
        let items = operands[0].map(|items| self.operand(items, call.span));
        let items = Box::new(items.unwrap_or_else(|| self.none(call.span)));
        let context = super::Context {
            in_loop: true,
            may_break: false,
            may_return: false,
            ..self.context.clone()
        };
        let (setup, item, body) =
            self.within(context, |this| this.each_body(operands[1], call.span));
        let each = self.at(call.span, ExprKind::Each { each, items, item, body: Box::new(body) });
        match setup {
            Some(setup) => self.at(call.span, ExprKind::Block(vec![setup, each])),
            None => each,
        }
    }

    /// What to evaluate once, the pattern for an item, and the function's result for that item.
    fn each_body(
        &mut self,
        function: Option<Operand>,
        span: Span,
    ) -> (Option<Expr>, Pattern, Expr) {
        let (tree, site, item) = (self.tree, self.site(span), self.fresh_var());
        let on_item = |name| Call {
            args: vec![(Given::Positional, Operand::Var(item))],
            ..Call::bare(name, span)
        };
        let Some(function) = function else {
            return (None, Pattern::bind(site, item), self.at(span, ExprKind::Var(item)));
        };
        if let Operand::Node(node) = function {
            match &tree[node].kind {
                Kind::Lambda { params, body }
                    if !params.is_empty() && !matches!(tree[*body].kind, Kind::Code(_)) =>
                {
                    let mut names: Vec<_> = params
                        .iter()
                        .map(|param| {
                            let var = self.fresh_var();
                            self.record_variable(var, tree.word(param.name), param.span);
                            self.bind_var(tree.word(param.name), var, Role::Value, true);
                            Pattern::bind(self.site(param.span), var)
                        })
                        .collect();
                    // Several parameters take a pair apart, as those of `enumerate` or of a map.
                    let pattern = if names.len() == 1 {
                        names.remove(0)
                    } else {
                        Pattern { site, kind: PatternKind::Tuple(names) }
                    };
                    return (None, pattern, self.expr(*body));
                }
                Kind::Name(name)
                    if !matches!(
                        self.state.scopes.meaning(tree.word(*name)),
                        Some(Meaning::Value(_))
                    ) =>
                {
                    let call = Call { span: tree[node].span, ..on_item(tree.word(*name)) };
                    return (None, Pattern::bind(site, item), self.call_by_name(&call));
                }
                _ => {}
            }
        }
        let (value, holder) = (self.operand(function, span), self.fresh_var());
        if matches!(value.kind, ExprKind::Var(_) | ExprKind::Function(_)) {
            return (None, Pattern::bind(site, item), self.call_value(value, &on_item("")));
        }
        let setup = self.at(span, ExprKind::Let(Pattern::bind(site, holder), Box::new(value)));
        let body = self.call_value(self.at(span, ExprKind::Var(holder)), &on_item(""));
        (Some(setup), Pattern::bind(site, item), body)
    }
}
