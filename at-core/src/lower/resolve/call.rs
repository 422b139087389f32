//! Calls: finding what a name calls, and giving it its arguments.

use super::Resolver;
use super::each::EACH;
use super::expr::{is_lenient, make_lenient};
use super::scope::Meaning;
use super::special::Special;
use crate::builtins::{self, Builtin};
use crate::diagnostic::Diagnostic;
use crate::lower::{CommandShape, Target, Unknown};
use crate::program::{
    Argument, Arm, Each, Expr, ExprKind, FunctionId, Given, Pattern, PatternKind, Test, Var,
    fill_parameters, without_generics,
};
use crate::source::Span;
use crate::tree::{self, ArgumentStyle, Kind, NodeId, Word};

#[derive(Clone, Copy)]
pub(super) enum Callee {
    Function(FunctionId),
    Host(CommandShape),
    Special(Special),
    Each(Each),
    Builtin(&'static Builtin),
    Unknown,
}

/// An argument: a node still to lower, or a variable that already holds it.
#[derive(Clone, Copy)]
pub(super) enum Operand {
    Node(NodeId),
    Var(Var),
}

#[derive(Clone)]
pub(super) struct Call<'c> {
    pub name: &'c str,
    pub span: Span,
    pub args: Vec<(Given<&'c str>, Operand)>,
    pub node: Option<NodeId>,
    pub method: bool,
    /// A [`Kind::Command`], whose mistakes are errors only if it is evaluated.
    pub lazy: bool,
}

impl<'c> Call<'c> {
    pub fn bare(name: &'c str, span: Span) -> Call<'c> {
        Call { name, span, args: Vec::new(), node: None, method: false, lazy: false }
    }

    pub fn has_names(&self) -> bool {
        self.args.iter().any(|(given, _)| matches!(given, Given::Named(_)))
    }

    /// The arguments as nodes, if none has a name.
    pub fn nodes(&self) -> Option<Vec<NodeId>> {
        let node = |arg: &(Given<&str>, Operand)| match *arg {
            (Given::Positional | Given::Text, Operand::Node(node)) => Some(node),
            _ => None,
        };
        self.args.iter().map(node).collect()
    }
}

impl<'r> Resolver<'r> {
    /// What a name with arguments calls, and a nearer variable that comes first if it holds a function.
    pub(super) fn callee(&self, name: &str) -> (Callee, Option<Var>) {
        let of_language = |name: &str| {
            (EACH.iter().find(|(known, _)| *known == name).map(|&(_, each)| Callee::Each(each)))
                .or_else(|| builtins::find(name).map(Callee::Builtin))
        };
        let (definition, variable) =
            self.state.scopes.lookup(name).next().map_or((None, None), |found| found.callable);
        let callee = (definition.map(Callee::Function))
            .or_else(|| self.commands.shape(name).map(Callee::Host))
            .or_else(|| Special::named(name, self.context.in_script).map(Callee::Special))
            .or_else(|| of_language(name))
            .or_else(|| of_language(without_generics(name.strip_prefix("at::").unwrap_or(name))));
        (callee.unwrap_or(Callee::Unknown), variable)
    }

    /// The call that a `Call` of a name, or a `Command`, is.
    pub(super) fn named_call(&self, node: NodeId) -> Option<Call<'r>> {
        let tree = self.tree;
        let (name, args, lazy) = match &tree[node].kind {
            Kind::Command { name, args } => {
                (*name, args.iter().map(|&arg| (Given::Text, Operand::Node(arg))).collect(), true)
            }
            Kind::Call { callee, args } => match tree[*callee].kind {
                Kind::Name(name) => (name, self.operands(args).collect(), false),
                _ => return None,
            },
            _ => return None,
        };
        Some(Call {
            name: tree.word(name),
            span: tree[node].span,
            args,
            node: Some(node),
            method: false,
            lazy,
        })
    }

    fn operands<'a>(
        &self,
        args: &'a [tree::Argument],
    ) -> impl Iterator<Item = (Given<&'r str>, Operand)> + use<'a, 'r> {
        let tree = self.tree;
        args.iter().map(move |arg| {
            let given = match arg.style {
                ArgumentStyle::Positional => Given::Positional,
                ArgumentStyle::Named(name) => Given::Named(tree.word(name)),
                ArgumentStyle::Braces | ArgumentStyle::Brackets => Given::Text,
            };
            (given, Operand::Node(arg.value))
        })
    }

    pub(super) fn call(&mut self, node: NodeId, callee: NodeId, args: &[tree::Argument]) -> Expr {
        if let Some(call) = self.named_call(node) {
            return self.call_by_name(&call);
        }
        let span = self.tree[node].span;
        let callee = self.expr(callee);
        self.call_value(
            callee,
            &Call { args: self.operands(args).collect(), ..Call::bare("", span) },
        )
    }

    pub(super) fn method(
        &mut self,
        node: NodeId,
        of: NodeId,
        name: Word,
        optional: bool,
        args: &[tree::Argument],
    ) -> Expr {
        let mut call = Call::bare(self.tree.word(name), self.tree[node].span);
        call.args = self.operands(args).collect();
        if self.module(of).is_some() {
            self.record_owner(of);
            return self.call_member(of, name, &call);
        }
        call.method = true;
        call.args.insert(0, (Given::Positional, Operand::Node(of)));
        if optional || self.follows_optional(of) {
            self.optional_method(of, call)
        } else {
            self.call_by_name(&call)
        }
    }

    fn call_member(&mut self, module: NodeId, name: Word, call: &Call<'_>) -> Expr {
        match self.member(module, name) {
            Some(Meaning::Function(id)) => self.call_definition(id, call),
            Some(meaning) => {
                let callee = self.value_of(&meaning, call.name, call.span);
                self.call_value(callee, call)
            }
            None => self.no_member(module, call.name, call.span),
        }
    }

    fn follows_optional(&self, mut node: NodeId) -> bool {
        loop {
            match self.tree[node].kind {
                Kind::Field { optional: true, .. } | Kind::Method { optional: true, .. } => {
                    return true;
                }
                Kind::Field { of, .. } | Kind::Method { of, .. } | Kind::Index { of, .. } => {
                    node = of
                }
                _ => return false,
            }
        }
    }

    /// `x?.f()` is none if `x` is.
    fn optional_method(&mut self, of: NodeId, mut call: Call<'_>) -> Expr {
        let (site, present) = (self.site(call.span), self.fresh_var());
        let mut value = self.expr(of);
        if !is_lenient(&value) {
            make_lenient(&mut value);
        }
        call.args[0].1 = Operand::Var(present);
        let pattern =
            Pattern { site, kind: PatternKind::Some(Box::new(Pattern::bind(site, present))) };
        let arm = Arm {
            test: Test { value, pattern: Some(Box::new((pattern, None))) },
            body: self.call_by_name(&call),
        };
        Expr::new(site, ExprKind::If(vec![arm], Box::new(self.none(call.span))))
    }

    pub(super) fn call_by_name(&mut self, call: &Call<'_>) -> Expr {
        let (callee, variable) = self.callee(call.name);
        let meant = |this: &mut Self, call: &Call<'_>| match variable {
            None => this.call_callee(callee, call),
            Some(variable) => this.call_variable_or(variable, callee, call),
        };
        match self.rival(callee, call) {
            None => meant(self, call),
            Some(rival) => self.own_or((callee, rival), call, meant),
        }
    }

    fn call_variable_or(&mut self, variable: Var, callee: Callee, call: &Call<'_>) -> Expr {
        self.record_use(call.span, Target::Variable(variable));
        let indexes = self.is_indexing(call);
        let body = self.call_value(self.at(call.span, ExprKind::Var(variable)), call);
        let otherwise = match callee {
            Callee::Unknown if self.unknown == Unknown::Error || !call.method => match indexes {
                Some(error) => self.at(call.span, ExprKind::Fail(error)),
                None => return body,
            },
            // The variable may be what was meant, so a mistake counts only if this side is taken.
            _ => self.call_callee(callee, &Call { lazy: true, ..call.clone() }),
        };
        let test = self.at(call.span, ExprKind::IsFunction(variable)).into();
        self.at(call.span, ExprKind::If(vec![Arm { test, body }], Box::new(otherwise)))
    }

    pub(super) fn call_callee(&mut self, callee: Callee, call: &Call<'_>) -> Expr {
        self.record_callee(call.span, callee);
        match callee {
            Callee::Function(id) => self.call_definition(id, call),
            Callee::Host(shape) => self.call_host(shape, call),
            Callee::Special(special) => self.special(special, call),
            Callee::Each(each) => self.call_each(each, call),
            Callee::Builtin(builtin) => self.call_builtin(builtin, call),
            Callee::Unknown if self.is_unknown_path(call.name) => self.unknown_path(call),
            Callee::Unknown => self.call_unknown(call),
        }
    }

    /// Reports a wrong call now, or if it is lazy when it is evaluated.
    pub(super) fn mistake(&mut self, call: &Call<'_>, mut error: Diagnostic) -> Expr {
        if !call.lazy && !self.context.in_script {
            // Keyword forms allow a space there, so it is an easy slip.
            let place = self.files.sources.locate(call.span);
            let after = &place.source_line()[place.marked().end..];
            if after.starts_with(" {") || (after.starts_with('(') && after.contains(") {")) {
                error = error.hint("a text argument follows with no space before its `{`");
            }
        }
        if call.lazy {
            self.at(call.span, ExprKind::Fail(error))
        } else if self.record.is_some() {
            // A call that is still being typed has names in it too.
            self.report(call.span, error);
            let operands = self.all_operands(call);
            self.at(call.span, ExprKind::List(operands))
        } else {
            self.report(call.span, error)
        }
    }

    pub(super) fn operand(&mut self, operand: Operand, span: Span) -> Expr {
        match operand {
            Operand::Node(node) => self.expr(node),
            Operand::Var(var) => self.at(span, ExprKind::Var(var)),
        }
    }

    pub(super) fn all_operands(&mut self, call: &Call<'_>) -> Vec<Expr> {
        let mut lowered = Vec::with_capacity(call.args.len());
        for &(_, operand) in &call.args {
            lowered.push(self.operand(operand, call.span));
        }
        lowered
    }

    pub(super) fn filled(
        &mut self,
        operands: Vec<Option<Operand>>,
        span: Span,
    ) -> Vec<Option<Expr>> {
        let mut lowered = Vec::with_capacity(operands.len());
        for operand in operands {
            lowered.push(operand.map(|operand| self.operand(operand, span)));
        }
        lowered
    }

    pub(super) fn call_definition(&mut self, id: FunctionId, call: &Call<'_>) -> Expr {
        self.record_use(call.span, Target::Function(id));
        match fill_parameters(
            call.name,
            &self.state.signatures[id.0 as usize].slots(),
            call.args.clone(),
        ) {
            Ok(operands) => {
                let args = self.filled(operands, call.span);
                self.call_function(id, call.span, args)
            }
            Err(error) => self.mistake(call, error),
        }
    }

    pub(super) fn call_value(&mut self, callee: Expr, call: &Call<'_>) -> Expr {
        let values = self.all_operands(call);
        let args = call
            .args
            .iter()
            .zip(values)
            .map(|((given, _), value)| Argument { given: (*given).to_owned(), value });
        self.at(call.span, ExprKind::CallValue(Box::new(callee), args.collect()))
    }
}
