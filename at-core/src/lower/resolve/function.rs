//! Definitions and function values.

use super::call::Callee;
use super::scope::{Meaning, Role};
use super::special::Special;
use super::{Context, Resolver, misuse};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::program::{Body, Expr, ExprKind, Function, FunctionId, Parameter, Slot, Stmt};
use crate::source::Span;
use crate::tree::{self, Kind, NodeId};

/// Matching named arguments takes the square of this.
const MOST_PARAMETERS: usize = 256;

/// What a call needs to know of a function, which may not be lowered yet.
#[derive(Clone, Debug, Default)]
pub(super) struct Signature {
    /// Each parameter's name, and whether it has a default.
    pub params: Vec<(Box<str>, bool)>,
    pub prints: bool,
    pub script: bool,
    parent: Option<FunctionId>,
    /// Some of its body is still to be lowered, so a use of it may be a recursive one.
    open: bool,
    has_late_parts: bool,
}

impl Signature {
    pub fn slots(&self) -> Vec<Slot<'_>> {
        self.params
            .iter()
            .map(|(name, has_default)| Slot { name, has_default: *has_default })
            .collect()
    }
}

/// A parameter as written in any of the forms of definition.
#[derive(Clone, Copy)]
pub(super) struct Written<'w> {
    pub name: &'w str,
    pub span: Span,
    pub default: Option<NodeId>,
}

impl<'r> Resolver<'r> {
    pub(super) fn written_params(&mut self, params: &[tree::Parameter]) -> Vec<Written<'r>> {
        let tree = self.tree;
        for (index, param) in params.iter().enumerate() {
            let name = tree.word(param.name);
            if name != "_"
                && params[..index]
                    .iter()
                    .rev()
                    .take(MOST_PARAMETERS)
                    .any(|other| tree.word(other.name) == name)
            {
                self.report(
                    param.span,
                    misuse(format!("two parameters are called `{name}`")).hint("rename one"),
                );
            }
        }
        params
            .iter()
            .map(|param| Written {
                name: tree.word(param.name),
                span: param.span,
                default: param.default,
            })
            .collect()
    }

    /// Gives a function its id, so that it can be called before its body is lowered.
    pub(super) fn declare(
        &mut self,
        name: &str,
        span: Span,
        params: &[Written<'_>],
        prints: bool,
    ) -> FunctionId {
        if params.len() > MOST_PARAMETERS {
            let message =
                format!("`{name}` has more than the limit of {MOST_PARAMETERS} parameters");
            self.report(
                span,
                Diagnostic::new(ErrorKind::Limit, message).hint("pass a list or a map"),
            );
            self.nodes_left = 0;
        }
        let parent = self.context.function;
        if let Some(parent) = parent.filter(|parent| parent.0 as usize >= self.first_function) {
            self.function_mut(parent).encloses = true;
        }
        let params =
            params.iter().map(|param| (param.name.into(), param.default.is_some())).collect();
        let signature = Signature {
            params,
            prints,
            script: self.context.in_script,
            parent,
            open: true,
            has_late_parts: false,
        };
        self.state.signatures.push(signature);
        self.functions.push(Function {
            name: name.into(),
            span,
            params: Vec::new(),
            body: Body::Text(Vec::new()),
            recursive: false,
            encloses: false,
            script: self.context.in_script,
        });
        FunctionId(self.state.signatures.len() as u32 - 1)
    }

    /// Declares a definition, brings its name into scope, and lowers it.
    pub(super) fn define(&mut self, name: &str, span: Span, params: &[Written<'_>], body: NodeId) {
        let id = self.declare(name, span, params, true);
        self.state.scopes.bind(name, Meaning::Function(id));
        self.lower_function(id, params, body);
    }

    pub(super) fn lower_function(&mut self, id: FunctionId, params: &[Written<'_>], body: NodeId) {
        self.function_with(id, params, |this| {
            let prints = this.is_text(body)
                && !this.only_form(body).is_some_and(|form| this.gives_value(form));
            this.state.signatures[id.0 as usize].prints = prints;
            this.context.may_return = !this.is_text(body);
            if prints { Body::Text(this.text(body)) } else { Body::Value(this.expr(body)) }
        });
    }

    /// Lowers the parameters of a declared function, and has `lower` make its body.
    pub(super) fn function_with(
        &mut self,
        id: FunctionId,
        params: &[Written<'_>],
        lower: impl FnOnce(&mut Self) -> Body,
    ) {
        let (params, body) = self.within(self.function_context(id), |this| {
            let mut lowered = Vec::with_capacity(params.len());
            for param in params {
                let default = param.default.map(|default| this.expr(default));
                let var = this.fresh_var();
                this.record_variable(var, param.name, param.span);
                this.bind_var(param.name, var, Role::Text, true);
                lowered.push(Parameter { name: param.name.into(), var, default });
            }
            (lowered, lower(this))
        });
        let signature = &mut self.state.signatures[id.0 as usize];
        signature.open = signature.has_late_parts;
        let function = self.function_mut(id);
        (function.params, function.body) = (params, body);
    }

    pub(super) fn function_context(&self, id: FunctionId) -> Context {
        Context {
            function: Some(id),
            in_loop: false,
            may_break: false,
            may_return: false,
            ..self.context.clone()
        }
    }

    pub(super) fn lambda(&mut self, span: Span, params: &[tree::Parameter], body: NodeId) -> Expr {
        let params = self.written_params(params);
        let id = self.declare("the function", span, &params, false);
        self.lower_function(id, &params, body);
        self.at(span, ExprKind::Function(id))
    }

    /// Whether a form's value is more than the text it prints.
    fn gives_value(&self, form: NodeId) -> bool {
        let prints = |meaning: Option<&Meaning>| matches!(meaning, Some(Meaning::Function(id)) if self.state.signatures[id.0 as usize].prints);
        let calls_text = |name: tree::Word| match self.callee(self.tree.word(name)).0 {
            Callee::Function(id) => self.state.signatures[id.0 as usize].prints,
            Callee::Special(special) => !matches!(special, Special::Print | Special::Defined),
            _ => false,
        };
        match &self.tree[form].kind {
            Kind::Name(name) => !prints(self.state.scopes.meaning(self.tree.word(*name))),
            Kind::Command { name, .. } => {
                !calls_text(*name) && self.plain_paragraph(form).is_none()
            }
            Kind::Call { callee, .. } => {
                !matches!(self.tree[*callee].kind, Kind::Name(name) if calls_text(name))
            }
            Kind::Method { of, name, .. } => {
                !prints(self.member(*of, *name).as_ref()) && !calls_text(*name)
            }
            Kind::If { arms, .. } => !arms.iter().any(|arm| self.is_text(arm.body)),
            Kind::Match { cases, .. } => !cases.iter().any(|case| self.is_text(case.body)),
            Kind::Text(_)
            | Kind::For(_)
            | Kind::Block { .. }
            | Kind::Define { .. }
            | Kind::Assign { .. }
            | Kind::Let { .. } => false,
            _ => true,
        }
    }

    /// A call of a function whose arguments are matched to its parameters.
    pub(super) fn call_function(
        &mut self,
        function: FunctionId,
        span: Span,
        args: Vec<Option<Expr>>,
    ) -> Expr {
        self.note_use(function);
        let site = self.site(span);
        let kind = match self.state.signatures[function.0 as usize].prints {
            true => ExprKind::Capture(vec![Stmt::Call { function, args, site }]),
            false => ExprKind::Call(function, args),
        };
        Expr::new(site, kind)
    }

    /// A use from inside a function makes it recursive, and all the functions in between.
    pub(super) fn note_use(&mut self, used: FunctionId) {
        if !self.state.signatures[used.0 as usize].open || (used.0 as usize) < self.first_function {
            return;
        }
        let parent = |id: &FunctionId| self.state.signatures[id.0 as usize].parent;
        let inside: Vec<_> = std::iter::successors(self.context.function, parent)
            .take_while(|id| id.0 >= used.0)
            .collect();
        if inside.last() == Some(&used) {
            inside.into_iter().for_each(|id| self.function_mut(id).recursive = true);
        }
    }

    /// Notes that part of the enclosing functions is lowered after they end.
    pub(super) fn keep_open(&mut self) {
        let mut enclosing = self.context.function;
        while let Some(signature) = enclosing.map(|id| &mut self.state.signatures[id.0 as usize])
            && !std::mem::replace(&mut signature.has_late_parts, true)
        {
            enclosing = signature.parent;
        }
    }

    pub(super) fn function_mut(&mut self, id: FunctionId) -> &mut Function {
        &mut self.functions[id.0 as usize - self.first_function]
    }
}
