//! Text: pieces in order, and which of them have a line to themselves.

use super::call::{Call, Callee};
use super::scope::{Meaning, Role};
use super::{BYTES_PER_NODE, OUTLINE_DEPTH, Outlined, Resolver};
use crate::lower::splice::{captured, push_print, push_text};
use crate::program::{Body, Expr, ExprKind, Line, Pattern, PatternKind, Route, Stmt};
use crate::tree::{Kind, NodeId};

/// The command that a paragraph of a block document calls.
pub(super) const PARAGRAPH: &str = ".block";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    AsWritten,
    /// A whole page: the line break before a last form stays, even if the form prints nothing.
    Page,
    /// An included file, which loses its final line break.
    Included,
}

/// Statements, gathered into [`Line`]s once a form stands alone among them.
#[derive(Default)]
struct Layout {
    lines: Vec<Line>,
    /// The lines that always stay, since the last form that stood alone. `None` until one begins.
    open: Option<Vec<Stmt>>,
    after_alone: bool,
    /// About how many statements there will be.
    expected: usize,
}

impl Layout {
    fn out(&mut self) -> &mut Vec<Stmt> {
        self.open.get_or_insert_with(|| Vec::with_capacity(self.expected))
    }

    fn text(&mut self, mut text: &str, before_alone: bool) {
        let between_forms = self.after_alone && before_alone && text == "\n";
        if std::mem::take(&mut self.after_alone) {
            text = &text[1..];
        }
        if before_alone {
            text = text.strip_suffix('\n').unwrap_or(text);
        }
        if !between_forms {
            let stmt = (!text.is_empty()).then(|| Stmt::Text(text.to_owned(), Route::Tracked));
            self.out().extend(stmt);
        }
    }

    fn alone(&mut self, indent: &str, body: Vec<Stmt>) {
        self.lines.extend(self.open.take().map(|body| Line::new(None, body)));
        self.lines.push(Line::new(Some(indent.to_owned()), body));
        self.after_alone = true;
    }

    fn finish(mut self, ending: Ending) -> Vec<Stmt> {
        if self.lines.is_empty() {
            return self.open.unwrap_or_default();
        }
        if ending == Ending::Page && self.after_alone && self.lines.len() > 1 {
            let last = self.lines.split_off(self.lines.len() - 1);
            self.lines.push(Line::new(None, Vec::new()));
            return vec![Stmt::Lines(self.lines), Stmt::Lines(last)];
        }
        self.lines.extend(self.open.map(|body| Line::new(None, body)));
        vec![Stmt::Lines(self.lines)]
    }
}

impl<'r> Resolver<'r> {
    /// The statements that print a node.
    pub(super) fn text(&mut self, node: NodeId) -> Vec<Stmt> {
        self.text_ending(node, Ending::AsWritten)
    }

    pub(super) fn text_ending(&mut self, node: NodeId, ending: Ending) -> Vec<Stmt> {
        if self.depth > OUTLINE_DEPTH {
            return vec![self.outline(node, ending)];
        }
        let (may_break, may_return) = (self.context.may_break, self.context.may_return);
        (self.context.may_break, self.context.may_return) = (false, false);
        self.depth += 1;
        let stmts = self.scoped(|this| this.sequence(node, ending));
        self.depth -= 1;
        (self.context.may_break, self.context.may_return) = (may_break, may_return);
        stmts
    }

    /// The value of a text argument: that of its one form, or else what it prints.
    pub(super) fn text_value(&mut self, node: NodeId) -> Expr {
        match self.only_form(node) {
            Some(form) if self.depth <= OUTLINE_DEPTH => self.expr(form),
            _ => self.capture(node),
        }
    }

    pub(super) fn capture(&mut self, node: NodeId) -> Expr {
        let stmts = self.text(node);
        captured(self.site(self.tree[node].span), stmts)
    }

    /// The form that is all there is in a text.
    pub(super) fn only_form(&self, node: NodeId) -> Option<NodeId> {
        let Kind::Text(pieces) = &self.tree[node].kind else { return None };
        let &[only] = pieces.as_slice() else { return None };
        match self.tree[only].kind {
            Kind::Plain(_) => None,
            Kind::Alone { indent, form, .. } => {
                let is_loop = matches!(self.tree[form].kind, Kind::For(_));
                (self.tree.word(indent).is_empty() && !is_loop).then_some(form)
            }
            _ => Some(only),
        }
    }

    /// The pieces of a text. Any other node is its one piece.
    pub(super) fn pieces<'n>(&self, node: &'n NodeId) -> &'n [NodeId]
    where
        'r: 'n,
    {
        let tree = self.tree;
        match &tree[*node].kind {
            Kind::Text(pieces) => pieces,
            _ => std::slice::from_ref(node),
        }
    }

    pub(super) fn without_alone(&self, piece: NodeId) -> NodeId {
        match self.tree[piece].kind {
            Kind::Alone { form, .. } => form,
            _ => piece,
        }
    }

    fn sequence(&mut self, mut node: NodeId, ending: Ending) -> Vec<Stmt> {
        let mut out = Vec::new();
        // The body of a last definition goes on here, so a chain of them takes no stack.
        loop {
            let (stmts, rest) = self.pieces_until_body(self.pieces(&node), ending);
            if out.is_empty() {
                out = stmts
            } else {
                out.extend(stmts)
            }
            match rest {
                Some(body) => node = body,
                None => return out,
            }
        }
    }

    fn pieces_until_body(
        &mut self,
        pieces: &[NodeId],
        ending: Ending,
    ) -> (Vec<Stmt>, Option<NodeId>) {
        let tree = self.tree;
        let mut layout = Layout { expected: pieces.len().min(16), ..Layout::default() };
        let mut is_alone = self.has_own_line(pieces, 0);
        for (index, &piece) in pieces.iter().enumerate() {
            let is_last = index + 1 == pieces.len();
            let ends_include = is_last && ending == Ending::Included;
            match tree[piece].kind {
                Kind::Plain(word) => {
                    let text = tree.word(word);
                    if !self.afford(tree[piece].span, 1 + text.len() / BYTES_PER_NODE) {
                        break;
                    }
                    if self.record.is_some() {
                        layout.out().push(self.placed_text(text, tree[piece].span));
                        continue;
                    }
                    is_alone = self.has_own_line(pieces, index + 1);
                    layout.text(text, is_alone || ends_include);
                }
                Kind::Alone { indent, form, .. } if std::mem::take(&mut is_alone) => {
                    self.has_lines = true;
                    let mut body = Vec::new();
                    self.form(form, true, &mut body);
                    layout.alone(tree.word(indent), body);
                }
                Kind::Alone { indent, trailing, form } => {
                    push_text(layout.out(), tree.word(indent));
                    self.form(form, false, layout.out());
                    push_text(layout.out(), tree.word(trailing));
                }
                _ if let Some(words) = self.plain_paragraph(piece) => {
                    if index > 0 && self.plain_paragraph(pieces[index - 1]).is_some() {
                        push_text(layout.out(), "\n");
                    }
                    let stmts = self
                        .text_ending(words, if ends_include { ending } else { Ending::AsWritten });
                    layout.out().extend(stmts);
                }
                _ if is_last && layout.lines.is_empty() => {
                    let body = self.form_until_body(piece, false, layout.out());
                    return (layout.finish(ending), body);
                }
                _ => self.form(piece, false, layout.out()),
            }
        }
        (layout.finish(ending), None)
    }

    /// Prints one form. What a definition without a body binds stays in scope.
    fn form(&mut self, form: NodeId, alone: bool, out: &mut Vec<Stmt>) {
        let scope = self.state.scopes.current();
        if let Some(body) = self.form_until_body(form, alone, out) {
            out.extend(self.text(body));
            self.state.scopes.enter(scope);
        }
    }

    fn form_until_body(
        &mut self,
        form: NodeId,
        alone: bool,
        out: &mut Vec<Stmt>,
    ) -> Option<NodeId> {
        if let Some(binder) = self.binder(form) {
            return self.bind(&binder, out);
        }
        match &self.tree[form].kind {
            Kind::For(each) if self.is_text(each.body) => {
                self.text_loop(each, self.tree[form].span, alone, out)
            }
            Kind::Assign { .. } => {
                let assignment = self.expr(form);
                out.push(Stmt::Let(
                    Pattern { site: assignment.site, kind: PatternKind::Any },
                    assignment,
                ));
            }
            Kind::Text(_) => out.extend(self.text(form)),
            _ => self.print(form, out),
        }
        None
    }

    fn print(&mut self, form: NodeId, out: &mut Vec<Stmt>) {
        let mut value = self.expr(form);
        // Printing a definition's bare name is a call that lacks its arguments.
        if let (&ExprKind::Function(id), Kind::Name(name) | Kind::Field { name, .. }) =
            (&value.kind, &self.tree[form].kind)
        {
            value = self.call_definition(id, &Call::bare(self.tree.word(*name), value.site.span));
        }
        push_print(out, value);
    }

    /// The words of a paragraph, if nothing anywhere says how paragraphs are printed.
    pub(super) fn plain_paragraph(&self, piece: NodeId) -> Option<NodeId> {
        let Kind::Command { name, args } = &self.tree[piece].kind else { return None };
        let is_plain = !self.defines_paragraphs
            && self.tree.word(*name) == PARAGRAPH
            && self.state.scopes.meaning(PARAGRAPH).is_none();
        args.first().copied().filter(|_| is_plain)
    }

    pub(super) fn is_text(&self, node: NodeId) -> bool {
        matches!(self.tree[node].kind, Kind::Text(_))
    }

    /// Whether a piece is a form that takes its line with it.
    fn has_own_line(&self, pieces: &[NodeId], index: usize) -> bool {
        let Some(&Kind::Alone { form, .. }) =
            pieces.get(index).map(|&piece| &self.tree[piece].kind)
        else {
            return false;
        };
        // A comment can take away the line break that the source has.
        let breaks = |neighbour: Option<&NodeId>, test: fn(&str) -> bool| match neighbour {
            Some(&piece) => {
                matches!(self.tree[piece].kind, Kind::Plain(text) if test(self.tree.word(text)))
            }
            None => true,
        };
        breaks(pieces[..index].last(), |text| text.ends_with('\n'))
            && breaks(pieces.get(index + 1), |text| text.starts_with('\n'))
            && self.lays_out_lines(form)
    }

    /// Control forms, definitions, includes, calls of definitions and text arguments do; data does not.
    fn lays_out_lines(&self, form: NodeId) -> bool {
        let of_meaning = |meaning: Option<&Meaning>| match meaning {
            Some(Meaning::Function(_)) => true,
            Some(Meaning::Value(variable)) => {
                matches!(variable.role, Role::Text | Role::MutableText)
            }
            _ => false,
        };
        match &self.tree[form].kind {
            Kind::If { arms, .. } => arms.iter().all(|arm| self.is_text(arm.body)),
            Kind::Match { cases, .. } => cases.iter().all(|case| self.is_text(case.body)),
            Kind::For(_)
            | Kind::Define { .. }
            | Kind::Let { .. }
            | Kind::Assign { .. }
            | Kind::Block { .. }
            | Kind::Text(_) => true,
            Kind::Name(name) => of_meaning(self.state.scopes.meaning(self.tree.word(*name))),
            Kind::Field { of, name, .. } => of_meaning(self.member(*of, *name).as_ref()),
            Kind::Method { of, name, .. } if self.module(*of).is_some() => {
                self.member(*of, *name).is_some()
            }
            Kind::Method { name, .. } => {
                matches!(self.callee(self.tree.word(*name)).0, Callee::Function(_))
            }
            Kind::Call { callee, .. } => match self.tree[*callee].kind {
                Kind::Name(name) => match self.callee(self.tree.word(name)) {
                    (Callee::Function(_) | Callee::Special(_), _) | (Callee::Unknown, Some(_)) => {
                        true
                    }
                    (Callee::Builtin(builtin), Some(_)) => builtin.gives_way,
                    (Callee::Host(shape), _) => shape.form,
                    (Callee::Unknown, None) => self.is_message(form),
                    _ => false,
                },
                _ => true,
            },
            _ => false,
        }
    }

    fn outline(&mut self, node: NodeId, ending: Ending) -> Stmt {
        let span = self.tree[node].span;
        let function = self.declare("", span, &[], true);
        self.keep_open();
        let context = self.function_context(function);
        self.outlined.push_back(Outlined {
            function,
            node,
            ending,
            scope: self.state.scopes.current(),
            context,
        });
        Stmt::Call { function, args: Vec::new(), site: self.site(span) }
    }

    pub(super) fn finish_outlined(&mut self) {
        while let Some(Outlined { function, node, ending, scope, context }) =
            self.outlined.pop_front()
        {
            self.state.scopes.enter(scope);
            self.context = context;
            self.function_mut(function).body = Body::Text(self.text_ending(node, ending));
        }
    }
}
