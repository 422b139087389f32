//! Values: names, literals, lookups and operators.

use super::call::Call;
use super::scope::{Meaning, Members};
use super::{Resolver, misuse};
use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::lower::Target;
use crate::program::{Arm, Expr, ExprKind};
use crate::source::Span;
use crate::tree::{Kind, NodeId, Word};
use crate::value::{BinaryOp, Origin, UnaryOp, Val};

/// The name under which a host form's extra names are in scope. No source can spell it.
pub(super) const EXTRAS: &str = " extras";

impl Resolver<'_> {
    pub(super) fn expr(&mut self, node: NodeId) -> Expr {
        let span = self.tree[node].span;
        if !self.afford(span, 1) {
            return self.none(span);
        }
        self.depth += 1;
        let value = self.dispatch(node, span);
        self.depth -= 1;
        value
    }

    /// Each arm is one call, to keep this frame small: it is on the stack once for each level.
    fn dispatch(&mut self, node: NodeId, span: Span) -> Expr {
        let tree = self.tree;
        match &tree[node].kind {
            Kind::Text(_) => self.text_value(node),
            Kind::Plain(_) | Kind::Alone { .. } | Kind::Define { .. } | Kind::Let { .. } => {
                self.capture(node)
            }
            Kind::Name(name) => self.name(tree.word(*name), span),
            Kind::RustMacro(text) => self.rust_macro(tree.word(*text), span),
            Kind::Literal(value) => self.constant(span, value),
            Kind::List(items) => self.collection(span, items, ExprKind::List),
            Kind::Tuple(items) => self.collection(span, items, ExprKind::Tuple),
            Kind::Map(entries) => self.map(span, entries),
            Kind::Field { of, name, optional } => self.field(*of, *name, *optional, span),
            Kind::Index { of, index } => self.index(*of, *index, span),
            Kind::Unary { op, operand } => self.unary(*op, *operand, span),
            Kind::Chain { first, rest } => self.chain(*first, rest, span),
            Kind::Lambda { params, body } => self.lambda(span, params, *body),
            Kind::Command { name, args } => self.command(node, tree.word(*name), args),
            Kind::Call { callee, args } => self.call(node, *callee, args),
            Kind::Method { of, name, optional, args } => {
                self.method(node, *of, *name, *optional, args)
            }
            Kind::IfDefined { name, defined, otherwise } => {
                self.if_defined(*name, *defined, *otherwise)
            }
            Kind::If { arms, otherwise } => self.conditional(span, arms, *otherwise),
            Kind::Match { subject, cases } => self.matching(span, *subject, cases),
            Kind::For(each) if self.is_text(each.body) => self.capture(node),
            Kind::For(each) => self.script_loop(each, span),
            Kind::Block { name, .. } => self.block(node, tree.word(*name)),
            Kind::Code(statements) => self.code(span, statements),
            Kind::Assign { target, op, value } => self.assign(span, *target, *op, *value),
            Kind::Try { body, error, handler } => self.catching(span, *body, error, *handler),
            Kind::While { condition, body } => self.repeat(span, *condition, *body),
            Kind::Break => self.leave_loop(span, true),
            Kind::Continue => self.leave_loop(span, false),
            Kind::Return(value) => self.leave_function(span, *value),
        }
    }

    pub(super) fn constant(&self, span: Span, value: &Val<'static>) -> Expr {
        self.at(span, ExprKind::Const(value.clone()))
    }

    pub(super) fn string(&mut self, span: Span, text: &str) -> Expr {
        match Val::copied_text(Origin::Data, text) {
            Ok(text) => self.at(span, ExprKind::Const(text)),
            Err(error) => self.report(span, error),
        }
    }

    fn if_defined(&mut self, name: Word, defined: NodeId, otherwise: NodeId) -> Expr {
        self.expr(if self.is_in_scope(name) { defined } else { otherwise })
    }

    fn is_in_scope(&self, name: Word) -> bool {
        let name = self.tree.word(name);
        self.state.scopes.meaning(name).is_some() || self.commands.shape(name).is_some()
    }

    fn collection(
        &mut self,
        span: Span,
        items: &[NodeId],
        kind: fn(Vec<Expr>) -> ExprKind,
    ) -> Expr {
        let mut lowered = Vec::with_capacity(items.len());
        for &item in items {
            lowered.push(self.expr(item));
        }
        self.at(span, kind(lowered))
    }

    fn map(&mut self, span: Span, entries: &[(NodeId, NodeId)]) -> Expr {
        let mut lowered = Vec::with_capacity(entries.len());
        for &(key, value) in entries {
            lowered.push((self.expr(key), self.expr(value)));
        }
        self.at(span, ExprKind::Map(lowered))
    }

    pub(super) fn name(&mut self, name: &str, span: Span) -> Expr {
        let found =
            self.state.scopes.lookup(name).next().map(|found| (found.meaning.clone(), found.depth));
        let value = match &found {
            Some((meaning, _)) => self.value_of(meaning, name, span),
            None if self.is_unknown_path(name) => self.unknown_path(&Call::bare(name, span)),
            None => {
                self.record_use(span, Target::Data);
                self.has_bare_commands |=
                    self.commands.shape(name).is_some_and(|shape| shape.least == 0);
                self.at(span, ExprKind::Data { name: name.into(), lenient: false })
            }
        };
        if self.context.in_form {
            self.unless_extra(name, found.map_or(0, |(_, depth)| depth), value)
        } else {
            value
        }
    }

    /// Lets the names that host forms give shadow what was bound outside their arguments.
    fn unless_extra(&mut self, name: &str, bound_at: u32, mut value: Expr) -> Expr {
        let span = value.site.span;
        let forms = self.state.scopes.lookup(EXTRAS).take_while(|form| form.depth > bound_at);
        let maps: Vec<_> = forms
            .filter_map(
                |form| if let Meaning::Extras(map) = form.meaning { Some(map) } else { None },
            )
            .collect();
        for map in maps.into_iter().rev() {
            let key = self.string(span, name);
            let map = self.at(span, ExprKind::Var(map));
            let test = self.binary(key, BinaryOp::In, map.clone()).into();
            let body = self
                .at(span, ExprKind::Field { of: Box::new(map), name: name.into(), lenient: false });
            value = self.at(span, ExprKind::If(vec![Arm { test, body }], Box::new(value)));
        }
        value
    }

    pub(super) fn value_of(&mut self, meaning: &Meaning, name: &str, span: Span) -> Expr {
        self.record_meaning(span, meaning);
        match *meaning {
            Meaning::Value(variable) => self.at(span, ExprKind::Var(variable.var)),
            Meaning::Extras(map) => self.at(span, ExprKind::Var(map)),
            // A script writes its calls out, so there a bare name is the function itself.
            Meaning::Function(id) => {
                let signature = &self.state.signatures[id.0 as usize];
                let is_script = signature.script && self.context.in_script;
                if !is_script && signature.params.iter().all(|(_, has_default)| *has_default) {
                    return self.call_definition(id, &Call::bare(name, span));
                }
                self.note_use(id);
                self.at(span, ExprKind::Function(id))
            }
            Meaning::Module(_) => {
                let error = misuse(format!("`{name}` is an imported file, not a value"));
                self.report(
                    span,
                    error.hint(format!("name one of its definitions, as in `{name}.card`")),
                )
            }
            Meaning::Loop(vars) => self.loop_value(vars, span),
        }
    }

    /// Whether a name, field or index is there, though it be none.
    pub(super) fn defined(&mut self, call: &Call<'_>, node: NodeId) -> Expr {
        let span = self.tree[node].span;
        let known = match self.tree[node].kind {
            Kind::Name(name) => self.is_in_scope(name).then_some(true),
            Kind::Field { of, name, .. } => {
                self.module(of).map(|_| self.member(of, name).is_some())
            }
            Kind::Index { .. } => None,
            _ => {
                let error = misuse("`defined` takes a name, a field or an index");
                return self.mistake(call, error.hint("write `defined(a.b)`, with no quotes"));
            }
        };
        if let Some(is_there) = known {
            return self.constant(span, &Val::Bool(is_there));
        }
        let mut path = self.expr(node);
        make_lenient(&mut path);
        is_there(path)
    }

    pub(super) fn binary(&self, left: Expr, op: BinaryOp, right: Expr) -> Expr {
        let site = left.site;
        Expr::new(site, ExprKind::Chain(Box::new(left), vec![(op, site, right)]))
    }

    /// The import that a name, or a name inside another import, stands for.
    pub(super) fn module(&self, node: NodeId) -> Option<Members> {
        let meaning = match self.tree[node].kind {
            Kind::Name(name) => self.state.scopes.meaning(self.tree.word(name)).cloned(),
            Kind::Field { of, name, .. } if matches!(self.tree[of].kind, Kind::Name(_)) => {
                self.member(of, name)
            }
            _ => None,
        };
        if let Some(Meaning::Module(members)) = meaning { Some(members) } else { None }
    }

    pub(super) fn member(&self, module: NodeId, name: Word) -> Option<Meaning> {
        let members = self.module(module)?;
        let name = self.tree.word(name);
        let (member, meaning) =
            members[..members.partition_point(|(member, _)| &**member <= name)].last()?;
        (&**member == name).then(|| meaning.clone())
    }

    pub(super) fn no_member(&mut self, module: NodeId, name: &str, span: Span) -> Expr {
        let written = self.files.sources.text(self.tree[module].span);
        let error = Diagnostic::new(
            ErrorKind::Undefined,
            format!("the import `{written}` does not define `{name}`"),
        );
        let members = self.module(module).unwrap_or_default();
        self.report(span, error.suggesting(name, members.iter().map(|(member, _)| &**member)))
    }

    fn field(&mut self, of: NodeId, word: Word, optional: bool, span: Span) -> Expr {
        let name = self.tree.word(word);
        if let Some(value) = self.known_field(of, word, span) {
            self.record_owner(of);
            return value;
        }
        let mut of = self.expr(of);
        if optional {
            make_lenient(&mut of);
        }
        let lenient = optional || is_lenient(&of);
        self.at(span, ExprKind::Field { of: Box::new(of), name: name.into(), lenient })
    }

    /// A field of an import or of `loop`.
    fn known_field(&mut self, of: NodeId, word: Word, span: Span) -> Option<Expr> {
        let name = self.tree.word(word);
        if let Kind::Name(owner) = self.tree[of].kind
            && let Some(&Meaning::Loop(vars)) = self.state.scopes.meaning(self.tree.word(owner))
        {
            return Some(self.loop_fact(vars, name, span));
        }
        self.module(of)?;
        Some(match self.member(of, word) {
            Some(meaning) => self.value_of(&meaning, name, span),
            None => self.no_member(of, name, span),
        })
    }

    fn index(&mut self, of: NodeId, index: NodeId, span: Span) -> Expr {
        let (of, index) = (Box::new(self.expr(of)), Box::new(self.expr(index)));
        let lenient = is_lenient(&of);
        self.at(span, ExprKind::Index { of, index, lenient })
    }

    fn unary(&mut self, op: UnaryOp, operand: NodeId, span: Span) -> Expr {
        let operand = Box::new(self.expr(operand));
        self.at(span, ExprKind::Unary(op, operand))
    }

    fn chain(&mut self, first: NodeId, rest: &[(BinaryOp, Span, NodeId)], span: Span) -> Expr {
        let mut first = Box::new(self.chain_operand(first));
        let mut lowered: Vec<(_, _, Expr)> = Vec::with_capacity(rest.len());
        for &(op, op_span, operand) in rest {
            if op == BinaryOp::Fallback {
                make_lenient(lowered.last_mut().map_or(&mut first, |(_, _, before)| before));
            }
            lowered.push((op, self.site(op_span), self.chain_operand(operand)));
        }
        self.at(span, ExprKind::Chain(first, lowered))
    }

    /// As in Rust, a float literal takes the precision of the other operand even if it has a name.
    fn chain_operand(&mut self, node: NodeId) -> Expr {
        let operand = self.expr(node);
        match &operand.kind {
            ExprKind::Var(var) if let Some(&number) = self.state.floats.get(var) => {
                Expr::new(operand.site, ExprKind::Const(Val::Float(number)))
            }
            _ => operand,
        }
    }
}

fn is_there(path: Expr) -> Expr {
    let site = path.site;
    let kind = match path.kind {
        ExprKind::Data { .. } | ExprKind::Field { .. } | ExprKind::Index { .. } => {
            ExprKind::Defined(Box::new(path))
        }
        // A name that a host form may give.
        ExprKind::If(arms, otherwise) => {
            let arms = arms.into_iter().map(|arm| Arm { test: arm.test, body: is_there(arm.body) });
            ExprKind::If(arms.collect(), Box::new(is_there(*otherwise)))
        }
        _ => ExprKind::Const(Val::Bool(true)),
    };
    Expr::new(site, kind)
}

/// Makes every step of a path give none where it finds nothing.
pub(super) fn make_lenient(mut path: &mut Expr) {
    loop {
        match &mut path.kind {
            ExprKind::Data { lenient, .. } => return *lenient = true,
            ExprKind::Field { of, lenient, .. } | ExprKind::Index { of, lenient, .. } => {
                *lenient = true;
                path = of;
            }
            // A name that a host form may give.
            ExprKind::If(_, otherwise) => path = otherwise,
            _ => return,
        }
    }
}

/// Whether a path has had a `?.`, after which none passes through the rest of it.
pub(super) fn is_lenient(path: &Expr) -> bool {
    matches!(
        path.kind,
        ExprKind::Field { lenient: true, .. } | ExprKind::Index { lenient: true, .. }
    )
}
