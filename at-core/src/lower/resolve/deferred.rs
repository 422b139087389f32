//! What can be lowered only while running: `@eval`, `@plain`, and definitions with computed names.
//!
//! Each such place keeps its scope. When the evaluator gets there, the resolver goes on in that scope
//! and makes a function, which the evaluator then calls like any other.

use super::call::{Call, Operand};
use super::function::Written;
use super::scope::{Meaning, Scope};
use super::{Context, Resolver, State};
use crate::diagnostic::Diagnostic;
use crate::limits::budget;
use crate::lower::Commands;
use crate::lower::load::Files;
use crate::lower::splice::printing;
use crate::program::{Body, Expr, ExprKind, Function, FunctionId, Given, Link, Program, Var};
use crate::source::Span;
use crate::tree::NodeId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DeferredKind {
    /// Its argument is the text.
    Eval,
    /// Its arguments are the command's name and the text.
    Plain,
    /// Its argument is the name.
    Let,
    /// Its arguments are the name and the parameters.
    Define,
}

#[derive(Clone, Debug)]
pub(super) struct DeferredSite {
    kind: DeferredKind,
    span: Span,
    scope: Scope,
    context: Context,
    /// For a definition, its text and its body.
    nodes: Vec<NodeId>,
}

/// What a program keeps of its lowering, if it has anything to lower while running.
#[derive(Debug)]
pub struct Resumable {
    pub(super) files: Files,
    pub(super) state: State,
}

/// What to lower at a place.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum DeferredRequest {
    /// A command that was left unevaluated.
    Command(NodeId),
    /// A call of this command, as a function of its one argument.
    Apply(String),
    /// The place's own definition, with this name and, if it is a `@define`, these parameters.
    Named(String, Option<String>),
}

/// The lowering that one render has added to its program.
pub struct DeferredLowering<'p> {
    program: &'p Program,
    resumable: &'p Resumable,
    state: State,
}

impl<'p> DeferredLowering<'p> {
    pub fn new(program: &'p Program, resumable: &'p Resumable) -> DeferredLowering<'p> {
        let mut state = resumable.state.clone();
        state.signatures.resize_with(program.functions.len(), Default::default);
        state.var_count = program.var_count;
        DeferredLowering { program, resumable, state }
    }

    pub fn kind(&self, site: u32) -> DeferredKind {
        self.state.deferred_sites[site as usize].kind
    }

    pub fn links(&self) -> &[Link] {
        &self.state.links
    }

    /// New functions, with the next ids; the first does what was asked. `None` for a call of a
    /// command that is not defined there.
    pub fn lower(
        &mut self,
        site: u32,
        request: &DeferredRequest,
        commands: &dyn Commands,
    ) -> Result<Option<Vec<Function>>, Diagnostic> {
        let site = self.state.deferred_sites[site as usize].clone();
        let state = std::mem::take(&mut self.state);
        let mut resolver =
            Resolver::new(&self.resumable.files, commands, state, budget::memory_left());
        resolver.state.scopes.enter(site.scope);
        resolver.context = site.context.clone();
        let is_defined = resolver.deferred_function(&site, request);
        resolver.finish_outlined();

        let Resolver { mut state, mut functions, first_function, errors, .. } = resolver;
        let failure = errors.into_iter().next();
        if failure.is_some() || !is_defined {
            state.signatures.truncate(first_function);
            self.state = state;
            return failure.map_or(Ok(None), Err);
        }
        crate::lower::lines::lay_out_functions(
            &mut functions,
            &mut state.var_count,
            self.program.escaping,
        );
        self.state = state;
        Ok(Some(functions))
    }
}

impl Resolver<'_> {
    /// A place that evaluates `args` and then lowers more.
    pub(super) fn deferred(
        &mut self,
        kind: DeferredKind,
        span: Span,
        args: &[NodeId],
        nodes: &[NodeId],
    ) -> Expr {
        let args = args.iter().map(|&arg| self.expr(arg)).collect();
        let scope = self.state.scopes.current();
        let (mut vars, mut functions) = (Vec::new(), Vec::new());
        for binding in self.state.scopes.all(scope) {
            reachable(&binding.meaning, &mut vars, &mut functions);
        }
        self.afford(span, (vars.len() + functions.len()) / 64);
        let index = self.state.deferred_sites.len() as u32;
        self.state.deferred_sites.push(DeferredSite {
            kind,
            span,
            scope,
            context: self.context.clone(),
            nodes: nodes.to_vec(),
        });
        self.at(span, ExprKind::Deferred { index, args, vars, functions, walks: nodes.is_empty() })
    }

    fn deferred_function(&mut self, site: &DeferredSite, request: &DeferredRequest) -> bool {
        let argument = [Written { name: "", span: site.span, default: None }];
        let params = if matches!(request, DeferredRequest::Apply(_)) { &argument[..] } else { &[] };
        let id = self.declare("", site.span, params, true);
        let mut is_defined = true;
        self.function_with(id, params, |this| {
            Body::Text(match request {
                DeferredRequest::Command(node) => this.text(*node),
                DeferredRequest::Apply(name) => {
                    let applied = this.apply(name, site.span);
                    is_defined = applied.is_some();
                    applied.map(printing).unwrap_or_default()
                }
                DeferredRequest::Named(name, params) => {
                    let mut stmts = Vec::new();
                    this.bind_named(name, params.as_deref(), site.nodes[0], site.span, &mut stmts);
                    stmts.extend(this.text(site.nodes[1]));
                    stmts
                }
            })
        });
        is_defined
    }

    fn apply(&mut self, name: &str, span: Span) -> Option<Expr> {
        let &Meaning::Value(argument) = self.state.scopes.meaning("")? else { return None };
        let args = vec![(Given::Text, Operand::Var(argument.var))];
        self.call_if_defined(&Call { args, lazy: true, ..Call::bare(name, span) })
    }
}

fn reachable(meaning: &Meaning, vars: &mut Vec<Var>, functions: &mut Vec<FunctionId>) {
    match meaning {
        Meaning::Value(variable) => vars.push(variable.var),
        Meaning::Extras(map) => vars.push(*map),
        Meaning::Loop(each) => vars.extend([each.index, each.last]),
        Meaning::Function(id) => functions.push(*id),
        Meaning::Module(members) => {
            members.iter().for_each(|(_, member)| reachable(member, vars, functions))
        }
    }
}
