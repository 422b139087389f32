//! Calls in which the host's own method or function comes before what the name means here.

use crate::lower::Unknown;
use crate::lower::resolve::call::{Call, Callee, Operand};
use crate::lower::resolve::expr::make_lenient;
use crate::lower::resolve::scope::Meaning;
use crate::lower::resolve::special::Special;
use crate::lower::resolve::{Resolver, misuse};
use crate::program::{Arm, CallForm, Expr, ExprKind, Pattern, Rival, Test};
use crate::tree::{Kind, NodeId};
use crate::value::Val;

impl Resolver<'_> {
    /// What the name means, if the host may have it too.
    pub(in crate::lower::resolve) fn rival(
        &self,
        callee: Callee,
        call: &Call<'_>,
    ) -> Option<Rival> {
        let is_compiled = self.unknown != Unknown::Error;
        // A compiled script is only ever folded, so it meets no Rust.
        if !self.commands.has_own_methods()
            || (is_compiled && self.context.in_script)
            || call.has_names()
        {
            return None;
        }
        // No Rust function could be given a loop or an import.
        if let (Callee::Special(Special::Defined), &[(_, Operand::Node(node))]) =
            (callee, &call.args[..])
            && self.is_known_while_loading(node)
        {
            return None;
        }
        let rival = match callee {
            // Rustc finds a method by itself. For `Engine`, only the data can say whether it has one.
            Callee::Unknown if is_compiled => return None,
            Callee::Builtin(builtin) if builtin.gives_way && is_compiled => Rival::LaterBuiltin,
            Callee::Special(Special::Break | Special::Continue | Special::Defined)
                if is_compiled =>
            {
                Rival::LaterBuiltin
            }
            Callee::Builtin(_) | Callee::Each(_) => Rival::FirstBuiltin,
            _ => Rival::Definition,
        };
        let is_asked = match call.args.first() {
            _ if call.name.starts_with("at::") => false,
            _ if rival == Rival::LaterBuiltin => true,
            Some(&(_, Operand::Node(receiver))) if call.method => {
                !matches!(self.tree[receiver].kind, Kind::Literal(_) | Kind::Text(_))
            }
            _ => call.method,
        };
        is_asked.then_some(rival)
    }

    /// The host's own call if it has one, else what `otherwise` makes of the same arguments.
    pub(in crate::lower::resolve) fn own_or(
        &mut self,
        (callee, rival): (Callee, Rival),
        call: &Call<'_>,
        otherwise: impl FnOnce(&mut Self, &Call<'_>) -> Expr,
    ) -> Expr {
        let (span, site) = (call.span, self.site(call.span));
        // A mistake in calling the rival counts only if that is what is called.
        let mut shared = Call { lazy: true, ..call.clone() };
        let (mut steps, mut args, mut refusal) = (Vec::new(), Vec::new(), None);
        for (index, (_, operand)) in shared.args.iter_mut().enumerate() {
            if index > 0 && matches!(callee, Callee::Each(_)) && self.is_function(*operand) {
                let name = call.name;
                let error = misuse(format!("this value has its own method `{name}`"));
                refusal = Some(error.hint(format!(
                    "to give that method a function, write `Type::{name}(value, |x| ...)`; \
                     for the builtin, write `{name}(value, |x| ...)`"
                )));
                args.push(self.constant(span, &Val::None));
                continue;
            }
            let mut value = self.operand(*operand, span);
            if matches!(callee, Callee::Special(Special::Defined)) {
                make_lenient(&mut value);
            }
            // These read their arguments as they are written.
            if matches!(callee, Callee::Special(_))
                || matches!(value.kind, ExprKind::Const(_) | ExprKind::Var(_))
            {
                args.push(value);
                continue;
            }
            let (var, may_be_function) = (self.fresh_var(), self.state.functions.expr(&value));
            self.state.functions.set(var, may_be_function);
            *operand = Operand::Var(var);
            args.push(Expr::new(value.site, ExprKind::Var(var)));
            steps.push(self.at(span, ExprKind::Let(Pattern::bind(site, var), Box::new(value))));
        }
        let result = self.fresh_var();
        let form = CallForm::IfOwn { method: call.method, rival };
        let test = Test {
            value: self.at(span, ExprKind::Host { name: call.name.into(), args, form }),
            pattern: Some(Box::new((Pattern::bind(site, result), None))),
        };
        let body = self.at(span, refusal.map_or(ExprKind::Var(result), ExprKind::Fail));
        let otherwise = Box::new(otherwise(self, &shared));
        steps.push(self.at(span, ExprKind::If(vec![Arm { test, body }], otherwise)));
        self.at(span, ExprKind::Block(steps))
    }

    fn is_known_while_loading(&self, node: NodeId) -> bool {
        match self.tree[node].kind {
            Kind::Name(name) => !matches!(
                self.state.scopes.meaning(self.tree.word(name)),
                None | Some(Meaning::Value(_))
            ),
            Kind::Field { of, .. } => self.module(of).is_some(),
            _ => false,
        }
    }

    /// Whether a builtin that takes a function would call this, rather than read it as data.
    fn is_function(&self, operand: Operand) -> bool {
        let Operand::Node(node) = operand else { return false };
        match self.tree[node].kind {
            Kind::Lambda { .. } => true,
            Kind::Name(name) => {
                let name = self.tree.word(name);
                !matches!(self.state.scopes.meaning(name), Some(Meaning::Value(_)))
                    && !self.commands.is_data(name)
                    && !super::paths::is_variant(name)
            }
            _ => false,
        }
    }
}
