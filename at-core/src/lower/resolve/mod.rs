//! From the tree to a program in which every name has its meaning.

mod binder;
mod builtin;
mod call;
mod command;
mod control;
mod deferred;
mod each;
mod expr;
mod files;
mod function;
mod host;
mod inherit;
mod message;
mod one_block;
mod pattern;
mod record;
mod scope;
mod script;
mod special;
mod text;
mod unknown;

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use deferred::DeferredSite;
pub use deferred::{DeferredKind, DeferredLowering, DeferredRequest, Resumable};
pub(super) use files::IMPORTED_FROM;

use self::files::Chain;
use self::function::Signature;
use self::inherit::{BlockFrame, Level};
use self::record::Record;
pub(super) use self::record::{InScope, survey};
use self::scope::{Meaning, Role, Scope, Scopes, Variable};
use self::text::Ending;
use super::load::Files;
use super::origins::{MayHold, Sought};
use super::{Commands, EntryPoint, Options, Unknown};
use crate::diagnostic::{Diagnostic, ErrorKind, MOST_ERRORS};
use crate::escape::Escaping;
use crate::program::{Body, Expr, ExprKind, Function, FunctionId, Link, Program, Site, Var};
use crate::source::Span;
use crate::tree::{Kind, NodeId, Tree};
use crate::value::Val;

/// Text nested deeper than this becomes a function of its own, lowered later. That bounds the
/// recursion of every pass, however long a chain of `@@` is.
const OUTLINE_DEPTH: usize = 40;

/// About what one node of the tree takes once lowered and compiled.
const BYTES_PER_NODE: usize = 400;

/// A tight limit on running should not keep an ordinary template from loading.
const LEAST_MEMORY: usize = 32 << 20;

/// What has been resolved so far. Lowering at run time goes on from a copy of it.
#[derive(Clone, Debug)]
struct State {
    escaping: Escaping,
    /// Which variables may hold a function.
    functions: MayHold,
    /// The names that a `let` gives to float literals.
    floats: BTreeMap<Var, f64>,
    scopes: Scopes,
    signatures: Vec<Signature>,
    links: Vec<Link>,
    deferred_sites: Vec<DeferredSite>,
    var_count: u32,
}

impl Default for State {
    fn default() -> State {
        let functions = MayHold::new(Sought::Function);
        State {
            escaping: Escaping::None,
            functions,
            floats: BTreeMap::new(),
            scopes: Scopes::default(),
            signatures: Vec::new(),
            links: Vec::new(),
            deferred_sites: Vec::new(),
            var_count: 0,
        }
    }
}

/// Where in the program the resolver is.
#[derive(Clone, Debug, Default)]
struct Context {
    via: Option<u32>,
    /// `None` in the first file.
    chain: Option<Arc<Chain>>,
    /// The files of the inheritance in force, the child first.
    levels: Option<Arc<[Level]>>,
    block: Option<Arc<BlockFrame>>,
    function: Option<FunctionId>,
    in_loop: bool,
    in_script: bool,
    in_form: bool,
    may_break: bool,
    may_return: bool,
}

/// Text that was too deep to lower where it stood.
struct Outlined {
    function: FunctionId,
    node: NodeId,
    ending: Ending,
    scope: Scope,
    context: Context,
}

struct Resolver<'r> {
    files: &'r Files,
    tree: &'r Tree,
    commands: &'r dyn Commands,
    unknown: Unknown,
    state: State,
    context: Context,
    /// The functions made by this resolver; the first has the id `first_function`.
    functions: Vec<Function>,
    first_function: usize,
    outlined: VecDeque<Outlined>,
    /// The variables of enclosing loops' facts that have been used.
    used_facts: Vec<Var>,
    defines_paragraphs: bool,
    has_lines: bool,
    has_bare_commands: bool,
    depth: usize,
    /// How many more nodes may be lowered. Includes can multiply a small source without end.
    nodes_left: usize,
    errors: Vec<Diagnostic>,
    /// Set for a survey.
    record: Option<Box<Record>>,
}

pub(super) fn resolve(
    files: Files,
    escaping: Escaping,
    options: &Options<'_>,
) -> Result<Program, Vec<Diagnostic>> {
    let Resolved { mut program, state, errors, .. } = resolve_all(&files, escaping, options, None);
    if !errors.is_empty() {
        return Err(errors);
    }
    if !state.deferred_sites.is_empty() {
        program.deferred = Some(Arc::new(Resumable { files, state }));
    }
    Ok(program)
}

struct Resolved {
    program: Program,
    state: State,
    errors: Vec<Diagnostic>,
    record: Option<Box<Record>>,
}

fn resolve_all(
    files: &Files,
    escaping: Escaping,
    options: &Options<'_>,
    record: Option<Box<Record>>,
) -> Resolved {
    let mut resolver =
        Resolver::new(files, options.commands, State::default(), options.limits.max_memory());
    (resolver.unknown, resolver.state.escaping) = (options.unknown, escaping);
    resolver.record = record;
    let root = files.files[0].root;
    let main = match (options.entry, &files.tree[root].kind) {
        (EntryPoint::Block(name), _) => Body::Text(resolver.only_block(name)),
        (EntryPoint::Definition(name), _) => Body::Value(resolver.only_definition(name)),
        (_, Kind::Code(_)) => Body::Value(resolver.script(root)),
        _ => Body::Text(resolver.file(0, Ending::Page)),
    };
    resolver.finish_outlined();
    let Resolver { mut state, functions, errors, record, has_lines, has_bare_commands, .. } =
        resolver;
    let (var_count, sources) = (state.var_count, files.sources.clone());
    let is_late = !state.deferred_sites.is_empty();
    let links = if is_late { state.links.clone() } else { std::mem::take(&mut state.links) };
    let names = state.scopes.names();
    let program = Program {
        main,
        functions,
        var_count,
        escaping,
        has_lines,
        crlf: false,
        has_bare_commands,
        links,
        sources,
        names,
        deferred: None,
    };
    Resolved { program, state, errors, record }
}

impl<'r> Resolver<'r> {
    fn new(files: &'r Files, commands: &'r dyn Commands, state: State, memory: usize) -> Self {
        Resolver {
            files,
            tree: &files.tree,
            commands,
            unknown: Unknown::Error,
            first_function: state.signatures.len(),
            state,
            context: Context::default(),
            functions: Vec::new(),
            outlined: VecDeque::new(),
            used_facts: Vec::new(),
            defines_paragraphs: files.defines(text::PARAGRAPH),
            has_lines: false,
            has_bare_commands: false,
            depth: 0,
            nodes_left: memory.max(LEAST_MEMORY) / BYTES_PER_NODE,
            errors: Vec::new(),
            record: None,
        }
    }

    fn site(&self, span: Span) -> Site {
        Site { span, via: self.context.via }
    }

    fn at(&self, span: Span, kind: ExprKind) -> Expr {
        Expr::new(self.site(span), kind)
    }

    fn none(&self, span: Span) -> Expr {
        self.at(span, ExprKind::Const(Val::None))
    }

    /// Records an error, and gives a stand-in so that other errors can still be found.
    #[cold]
    fn report(&mut self, span: Span, error: Diagnostic) -> Expr {
        if self.errors.len() < MOST_ERRORS {
            let error = self.site(span).attach(error, &self.files.sources, &self.state.links);
            let same = |known: &Diagnostic| {
                known.location() == error.location() && known.message() == error.message()
            };
            if !self.errors.iter().any(same) {
                self.errors.push(error);
            }
        } else {
            // No more errors would be shown, so none are looked for.
            self.nodes_left = 0;
        }
        self.none(span)
    }

    /// Counts lowered nodes, and says whether to go on.
    fn afford(&mut self, span: Span, nodes: usize) -> bool {
        if (1..=nodes).contains(&self.nodes_left) {
            let message =
                "the template, with its includes and blocks filled in, is over the memory limit";
            let error = Diagnostic::new(ErrorKind::Limit, message).hint(
                "`@import` a definition instead of including a file many times, or raise the limit",
            );
            self.report(span, error);
        }
        self.nodes_left = self.nodes_left.saturating_sub(nodes);
        self.nodes_left > 0
    }

    fn fresh_var(&mut self) -> Var {
        self.state.var_count += 1;
        Var(self.state.var_count - 1)
    }

    fn bind_var(&mut self, name: &str, var: Var, role: Role, may_be_function: bool) {
        let owner = self.context.function;
        let single = owner.is_none() && !self.context.in_loop;
        self.state.functions.set(var, may_be_function);
        self.state
            .scopes
            .bind(name, Meaning::Value(Variable { var, role, may_be_function, owner, single }));
    }

    /// Runs `lower`, then leaves the scope as it was.
    fn scoped<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let scope = self.state.scopes.current();
        let lowered = lower(self);
        self.state.scopes.enter(scope);
        lowered
    }

    /// Runs `lower` in another context and a scope of its own.
    fn within<T>(&mut self, context: Context, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context, context);
        let lowered = self.scoped(lower);
        self.context = outer;
        lowered
    }
}

fn misuse(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(ErrorKind::Syntax, message)
}
