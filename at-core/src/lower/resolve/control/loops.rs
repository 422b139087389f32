//! `for`, its filter, and the facts in `loop`.

use crate::builtins::{self, Builtin};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::lower::resolve::scope::{LoopVars, Meaning, Role};
use crate::lower::resolve::{Context, Resolver, misuse};
use crate::program::{
    Arm, Child, Each, Expr, ExprKind, Loop, LoopFacts, Pattern, PatternKind, Stmt, Uses, Var,
};
use crate::source::Span;
use crate::tree::{self, NodeId};
use crate::value::{BinaryOp, Origin, UnaryOp, Val};

/// The first four are all that `loop` has as a value, since the others cost every pass.
const FACTS: [&str; 8] =
    ["index", "index0", "first", "last", "length", "remaining", "previous", "next"];

const LEN: &Builtin = builtins::find("len").expect("it is in the table");

/// A loop, and what must be bound before it.
struct Lowered<B> {
    before: Vec<Stmt>,
    each: Box<Loop<B>>,
    vars: LoopVars,
}

impl Resolver<'_> {
    pub(in crate::lower::resolve) fn text_loop(
        &mut self,
        each: &tree::For,
        span: Span,
        alone: bool,
        out: &mut Vec<Stmt>,
    ) {
        let has_own_lines = alone && each.body_on_next_line;
        let mut separator = each.separator.map(|separator| self.separator(separator));
        let Lowered { before, each: mut lowered, vars } =
            self.any_loop(each, Self::text, |body| Child::Stmts(body));
        out.extend(before);
        if has_own_lines {
            lowered.own_lines = Some(separator.take().unwrap_or_default());
        }
        if self.take_use(vars.skips) {
            let separators =
                separator.zip(each.separator).map(|(one, node)| [one, self.separator(node)]);
            self.add_jumps(&mut lowered, vars, separators, span, out);
        } else if let Some(body) = separator {
            lowered.facts.index = Some(vars.index);
            let test = self.at(span, ExprKind::Var(vars.index)).into();
            lowered.body.insert(0, Stmt::If(vec![Arm { test, body }], Vec::new()));
        }
        out.push(Stmt::For(lowered));
    }

    fn separator(&mut self, separator: NodeId) -> Vec<Stmt> {
        let mut stmts = self.text(separator);
        if let [Stmt::Print(Expr { kind: ExprKind::Const(literal), .. }, _)] = &mut stmts[..]
            && matches!(literal.as_str(), Some((Origin::Data, _)))
            && let Ok(marked) = literal.with_origin(Origin::Separator)
        {
            *literal = marked;
        }
        stmts
    }

    pub(in crate::lower::resolve) fn script_loop(&mut self, each: &tree::For, span: Span) -> Expr {
        if let Some(separator) = each.separator {
            let error = misuse("only a loop that prints text has a `sep`")
                .hint("collect the items and `join` them");
            self.report(self.tree[separator].span, error);
        }
        let Lowered { before, each, vars } =
            self.any_loop(each, Self::expr, |body| Child::Expr(body));
        if self.take_use(vars.skips) {
            let error = misuse("`@break()` and `@continue()` cannot leave a script's loop");
            self.report(span, error.hint("write `break` or `continue` as a statement"));
        }
        let each = self.at(span, ExprKind::For(each));
        if before.is_empty() {
            return each;
        }
        let steps = before.into_iter().map(|stmt| self.as_step(span, stmt)).chain([each]);
        self.at(span, ExprKind::Block(steps.collect()))
    }

    fn any_loop<B>(
        &mut self,
        each: &tree::For,
        lower: fn(&mut Self, NodeId) -> B,
        as_child: fn(&B) -> Child<'_>,
    ) -> Lowered<B> {
        let outer = (self.context.in_loop, self.context.may_break);
        // To the evaluator, a variable in any part of a loop of text is one of many.
        self.context.in_loop |= self.is_text(each.body);
        let mut items = self.expr(each.items);
        let may_be_function = self.state.functions.expr(&items);
        let filter = each.filter.map(|filter| self.filter(&each.pattern, filter, may_be_function));
        let [index, last, all, skips, stops] = [(); 5].map(|()| self.fresh_var());
        let vars = LoopVars { index, last, all, skips, stops, owner: self.context.function };
        let (outlined, deferred_sites) = (self.outlined.len(), self.state.deferred_sites.len());
        let (scope, around) = (self.state.scopes.current(), self.context.in_loop);

        (self.context.in_loop, self.context.may_break) = (true, true);
        self.state.scopes.bind("loop", Meaning::Loop(vars));
        let pattern = self.pattern(&each.pattern, Role::LoopItem, may_be_function);
        let body = lower(self, each.body);
        (self.context.in_loop, self.context.may_break) = (around, outer.1);
        self.state.scopes.enter(scope);

        // What is lowered later may use any fact.
        let is_outlined = self.outlined.len() != outlined;
        let is_postponed = is_outlined || self.state.deferred_sites.len() != deferred_sites;
        let [index, last] =
            [index, last].map(|fact| (self.take_use(fact) | is_postponed).then_some(fact));
        let needs_all = self.take_use(all) | is_outlined;
        if let Some((_, test)) = &filter {
            self.check_filter(test, as_child(&body));
        }
        let site = items.site;
        let every_item = || {
            (
                Pattern { site, kind: PatternKind::Any },
                Expr::new(site, ExprKind::Const(Val::Bool(true))),
            )
        };
        // A filter also makes a list of a map or of a Rust iterator, which can then be indexed.
        if let Some((item, test)) = filter.or_else(|| needs_all.then(every_item)) {
            let (unfiltered, body) = (Box::new(items), Box::new(test));
            items = Expr::new(
                site,
                ExprKind::Each { each: Each::Filter, items: unfiltered, item, body },
            );
        }
        let mut before = Vec::new();
        if needs_all {
            let list = std::mem::replace(&mut items, Expr::new(site, ExprKind::Var(all)));
            before.push(Stmt::Let(Pattern::bind(site, all), list));
        }
        let otherwise = each.otherwise.map(|otherwise| lower(self, otherwise));
        self.context.in_loop = outer.0;
        let facts = LoopFacts { index, last };
        let each =
            Box::new(Loop { pattern, items, facts, body, otherwise, own_lines: None, until: None });
        Lowered { before, each, vars }
    }

    fn filter(
        &mut self,
        pattern: &tree::Pattern,
        test: NodeId,
        may_be_function: bool,
    ) -> (Pattern, Expr) {
        let context =
            Context { in_loop: true, may_break: false, may_return: false, ..self.context.clone() };
        self.within(context, |this| {
            (this.pattern(pattern, Role::Value, may_be_function), this.expr(test))
        })
    }

    fn check_filter(&mut self, test: &Expr, body: Child<'_>) {
        let (read, assigned) = (Uses::of(Child::Expr(test)).vars, Uses::of(body).assigned);
        if read.iter().any(|var| assigned.contains(var)) {
            let error = misuse(
                "this is tested for all items before the first pass, so it cannot see what the loop sets",
            );
            self.report(test.site.span, error.hint("test it with an `if` inside the loop"));
        }
    }

    /// `loop` itself.
    pub(in crate::lower::resolve) fn loop_value(&mut self, vars: LoopVars, span: Span) -> Expr {
        let entries = FACTS[..4]
            .iter()
            .map(|fact| (self.string(span, fact), self.loop_fact(vars, fact, span)));
        let entries = entries.collect();
        self.at(span, ExprKind::Map(entries))
    }

    pub(in crate::lower::resolve) fn loop_fact(
        &mut self,
        vars: LoopVars,
        fact: &str,
        span: Span,
    ) -> Expr {
        let mut of = |fact| self.loop_fact(vars, fact, span);
        let kind = match fact {
            "index0" => return self.use_fact(vars.index, span),
            "last" => return self.use_fact(vars.last, span),
            "index" => {
                let index = of("index0");
                return self.binary(index, BinaryOp::Add, self.constant(span, &Val::Int(1)));
            }
            "remaining" => {
                let (length, index) = (of("length"), of("index"));
                return self.binary(length, BinaryOp::Subtract, index);
            }
            "first" => ExprKind::Unary(UnaryOp::Not, Box::new(of("index0"))),
            "length" => ExprKind::Builtin(LEN, vec![self.use_fact(vars.all, span)]),
            "next" => {
                let index = of("index");
                self.neighbour(vars, index)
            }
            "previous" => {
                // The index -1 would be the last item.
                let (test, index, past_end) = (of("index0").into(), of("index0"), of("length"));
                let body =
                    self.binary(index, BinaryOp::Subtract, self.constant(span, &Val::Int(1)));
                self.neighbour(
                    vars,
                    self.at(span, ExprKind::If(vec![Arm { test, body }], Box::new(past_end))),
                )
            }
            _ => {
                let error =
                    Diagnostic::new(ErrorKind::Undefined, format!("`loop` has no field `{fact}`"));
                let error =
                    error.suggesting(fact, FACTS).hint(format!("it has `{}`", FACTS.join("`, `")));
                return self.report(span, error);
            }
        };
        self.at(span, kind)
    }

    /// In a block, so that a misspelt field of it is not forgiven as its absence is.
    fn neighbour(&mut self, vars: LoopVars, index: Expr) -> ExprKind {
        let span = index.site.span;
        let (of, index) = (Box::new(self.use_fact(vars.all, span)), Box::new(index));
        ExprKind::Block(vec![self.at(span, ExprKind::Index { of, index, lenient: true })])
    }

    pub(super) fn use_fact(&mut self, fact: Var, span: Span) -> Expr {
        if !self.used_facts.contains(&fact) {
            self.used_facts.push(fact);
        }
        self.at(span, ExprKind::Var(fact))
    }

    /// Whether the loop that has just ended used this variable.
    pub(super) fn take_use(&mut self, fact: Var) -> bool {
        let position = self.used_facts.iter().position(|&used| used == fact);
        position.map(|position| self.used_facts.swap_remove(position)).is_some()
    }
}
