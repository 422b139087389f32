//! `extends` and blocks.
//!
//! Jinja runs a child's top level and then its layout, with one set of names. At runs only a child's
//! definitions, and each file has its own names, so those that cross are handed over.

use super::calls::split_callee;
use super::code::Code;
use super::scope::FrameKind;
use super::{Translator, WHOLE_PROJECT};
use crate::facts::{Binding, Meaning, Parent, Variable};
use crate::tree::{Expr, For, Node, NodeKind, Target};
use crate::write::{self, Arm, Form, Piece, Role, Shape, prints, push_text, quoted, shape_of};

/// The block for what children print before their `extends`, which Jinja puts before the layout.
const PREAMBLE: &str = "before_layout";

impl Translator<'_> {
    pub(super) fn layout_or_page(&mut self, out: &mut Vec<Piece>) {
        let project = self.project;
        if project.facts.iter().any(|facts| {
            facts.has_preamble && project.ancestors(facts.parent).0.last() == Some(&self.index)
        }) {
            out.push(Piece::Form(self.block_form(None, PREAMBLE, Shape::UNKNOWN, Vec::new())));
        }
        // Tera and askama know a macro before its definition.
        for node in self.tree.iter().filter(|_| !project.options.dialect.is_jinja()) {
            if let NodeKind::Macro(definition) = &node.kind
                && self
                    .tree
                    .iter()
                    .take_while(|before| before.span != node.span)
                    .any(|before| calls(before, &definition.name))
            {
                self.node(node, out);
                self.moved.insert(node.span.start);
            }
        }
        for node in self.tree {
            let (mut pieces, assignments) = (Vec::new(), self.assignments);
            self.node(node, &mut pieces);
            let must_run = self.assignments > assignments && self.is_imported();
            for piece in pieces {
                match piece {
                    Piece::Text(text) => push_text(out, &text),
                    Piece::Form(form) if must_run && form.is_control() => {
                        self.run_as_value(form, out)
                    }
                    other => out.push(other),
                }
            }
        }
    }

    /// Where only definitions run, a statement is made the value of one.
    fn run_as_value(&mut self, form: Form, out: &mut Vec<Piece>) {
        let (shape, edges, body) = (form.shape(), form.edges.clone(), vec![Piece::Form(form)]);
        let name = prints(&body).then(|| self.fresh_name("printed"));
        let arm = Arm::new(format!("let({} = @", name.as_deref().unwrap_or("_")), body);
        out.push(Piece::Form(Form {
            edges,
            ..self.form(None, Role::Silent, vec![arm], ")".to_owned())
        }));
        out.extend(name.map(|name| {
            Piece::Form(self.form(None, Role::Value { shape, takes_line: true }, Vec::new(), name))
        }));
    }

    pub(super) fn child(&mut self, extends: usize, out: &mut Vec<Piece>) {
        let tree = self.tree;
        let NodeKind::Extends(name) = &tree[extends].kind else { return };
        let (file, written) = match name
            .as_text()
            .map_or(Err("At extends only a layout whose name is written out"), |text| {
                self.named(text)
            }) {
            Ok(file) => (file.index, file.written),
            Err(reason) => {
                self.not_converted(&name.span, reason);
                (
                    None,
                    quoted(&format!(
                        "not converted - {}",
                        self.source[name.span.clone()].replace(['\\', '/'], " ")
                    )),
                )
            }
        };
        self.result.facts.parent = Some(file.map_or(
            if name.as_text().is_some() { Parent::Elsewhere } else { Parent::Unnamed },
            Parent::Known,
        ));
        // Blocks run last, and see all the names of the top level.
        let mut parts: Vec<_> =
            (0..tree.len()).map(|position| self.top_level(position, extends)).collect();
        parts[extends].push(self.extends(&tree[extends], file, &written));
        parts[extends].extend(self.preamble(&tree[..extends]));
        for (node, part) in tree.iter().zip(&mut parts) {
            self.blocks_in(node, part);
        }
        let mut is_spaced = false;
        for (node, part) in tree.iter().zip(parts) {
            is_spaced |=
                matches!(&node.kind, NodeKind::Text(text) if text.matches('\n').count() > 1);
            for piece in part {
                push_text(
                    out,
                    if std::mem::take(&mut is_spaced) && !out.is_empty() { "\n" } else { "" },
                );
                out.push(piece);
            }
        }
    }

    fn extends(&mut self, node: &Node, file: Option<usize>, written: &str) -> Piece {
        let mut with = self.with_names(file);
        let values: Vec<_> = self
            .frame()
            .bindings
            .iter()
            .filter(|(name, binding)| binding.variable().is_some() && !name.contains('.'))
            .cloned()
            .collect();
        // Nothing is known of a layout that is elsewhere, so it gets every value.
        if file.is_none() && !values.is_empty() && self.dialect.is_jinja() {
            with = format!(", with: {}", self.names_as_map(&values));
        }
        self.silent(Some(node), format!("extends({written}{with})"))
    }

    /// What a child's node does besides printing, which Jinja drops after `extends`.
    fn top_level(&mut self, position: usize, extends: usize) -> Vec<Piece> {
        let (node, mut pieces) = (&self.tree[position], Vec::new());
        let has_block = node.find(&|inner| matches!(inner.kind, NodeKind::Block(..))).is_some();
        match without_output(node) {
            _ if position == extends => {}
            Some(quiet) => self.node(&quiet, &mut pieces),
            None if has_block || (position < extends && self.dialect.is_jinja()) => {}
            None if matches!(node.kind, NodeKind::Include { .. }) && self.dialect.is_jinja() => {
                self.unreadable(
                    node,
                    "At prints nothing of a child but its blocks",
                    &[],
                    &mut pieces,
                )
            }
            None => {
                let end =
                    self.tree.get(position + 1).map_or(self.source.len(), |next| next.span.start);
                let unused = self.source[node.span.start..end].trim();
                pieces.extend((!unused.is_empty()).then(|| self.never_printed(unused)));
            }
        }
        let mut out = Vec::new();
        for piece in pieces {
            match piece {
                Piece::Form(form) if form.is_control() => self.run_as_value(form, &mut out),
                other => out.push(other),
            }
        }
        out
    }

    fn never_printed(&self, source: &str) -> Piece {
        Piece::Form(self.form(None, Role::Comment, Vec::new(), format!("Never printed: {source}")))
    }

    fn preamble(&mut self, before: &[Node]) -> Option<Piece> {
        let printing: Vec<_> = before
            .iter()
            .filter(|node| {
                without_output(node).is_none() && !matches!(node.kind, NodeKind::Block(..))
            })
            .cloned()
            .collect();
        let is_blank = printing
            .iter()
            .all(|node| matches!(&node.kind, NodeKind::Text(text) if text.trim().is_empty()));
        let (layouts, is_complete) = self.project.ancestors(self.result.facts.parent);
        let topmost = layouts
            .last()
            .map_or(self.result.facts.parent, |layout| self.project.facts[*layout].parent);
        if printing.is_empty()
            || !self.dialect.is_jinja()
            || (is_blank && (self.style().is_tidy || !is_complete))
        {
            return None;
        } else if topmost == Some(Parent::Elsewhere) {
            let failure = self
                .not_converted(&printing[0].span, "At prints nothing of a child but its blocks");
            return Some(self.silent(None, format!("let(_ = {})", failure.text)));
        }
        self.result.facts.has_preamble = true;
        let mut body = self.body(&printing);
        body.extend(
            layouts
                .iter()
                .any(|layout| self.project.facts[*layout].has_preamble)
                .then(|| self.super_form()),
        );
        Some(Piece::Form(Form {
            role: Role::Silent,
            ..self.block_form(None, PREAMBLE, Shape::UNKNOWN, body)
        }))
    }

    fn block_form(&self, node: Option<&Node>, name: &str, shape: Shape, body: Vec<Piece>) -> Form {
        self.form(
            node,
            Role::Call(shape),
            vec![Arm::new(format!("block({name}) "), body)],
            String::new(),
        )
    }

    fn super_form(&self) -> Piece {
        Piece::Form(self.form(None, Role::Call(Shape::UNKNOWN), Vec::new(), "super()".to_owned()))
    }

    /// A child's block replaces the layout's wherever it stands, even in a branch that is not taken.
    fn blocks_in(&mut self, node: &Node, out: &mut Vec<Piece>) {
        match &node.kind {
            NodeKind::Block(name, body) => {
                let mut pieces = Vec::new();
                self.apart(WHOLE_PROJECT, name, |this| this.block(node, name, body, &mut pieces));
                let Some(Piece::Form(mut form)) = pieces.pop() else { return };
                if !self.layout_has_block(name) {
                    out.push(self.never_printed(&format!("no layout has a block `{name}`")));
                    form.arms[0].head =
                        format!("define {}() ", self.fresh_name(&format!("unused_{name}")));
                    strip_super(&mut form);
                }
                out.push(Piece::Form(Form { role: Role::Silent, ..form }));
            }
            NodeKind::Macro(_) => {}
            _ => node.bodies().into_iter().flatten().for_each(|inner| self.blocks_in(inner, out)),
        }
    }

    fn layout_has_block(&self, name: &str) -> bool {
        let (layouts, is_complete) = self.project.ancestors(self.result.facts.parent);
        !is_complete
            || layouts.iter().any(|layout| self.project.facts[*layout].blocks.contains_key(name))
    }

    pub(super) fn block(&mut self, node: &Node, name: &str, body: &[Node], out: &mut Vec<Piece>) {
        self.note_printed(WHOLE_PROJECT, name);
        let known = std::mem::take(&mut self.known);
        let body = self.within(FrameKind::Block, node.span.start, |this| {
            let mut pieces = Vec::new();
            this.declare_needed_inside(&mut pieces);
            this.nodes(body, &mut pieces);
            pieces
        });
        self.known = known;
        self.result.facts.blocks.insert(name.to_owned(), shape_of(&body));
        let mut versions = self.project.facts.iter().filter_map(|facts| facts.blocks.get(name));
        let shape =
            Shape { is_filled: versions.all(|version| version.is_filled), has_breaks: true };
        out.push(Piece::Form(self.block_form(Some(node), name, shape, body)));
    }

    /// `super()`.
    pub(super) fn parent_block(&mut self, call: &Expr) -> Code {
        let open: Vec<_> = self
            .frames
            .iter()
            .filter(|frame| frame.kind == FrameKind::Block)
            .map(|frame| frame.start)
            .collect();
        let block = self
            .tree
            .iter()
            .find_map(|node| node.find(&|inner| Some(&inner.span.start) == open.last()));
        // A child's own block that no layout has is never printed.
        let is_unused = self.result.facts.parent.is_some() && open.len() == 1;
        match block.map(|block| &block.kind) {
            Some(NodeKind::Block(name, _)) if self.layout_has_block(name) || is_unused => {
                Code::template_text("super()", Shape::UNKNOWN)
            }
            _ => self.not_converted(&call.span, "no layout has this block"),
        }
    }

    /// `self.name()`. A block may stand twice, and each time is replaced.
    pub(super) fn block_again(&mut self, call: &Expr, name: &str) -> Code {
        let is_named = |node: &Node| matches!(&node.kind, NodeKind::Block(own, _) if own == name);
        let tree = self.tree;
        let form = match tree.iter().find_map(|node| node.find(&is_named)) {
            Some(block) if self.frames.iter().all(|frame| frame.start != block.span.start) => {
                self.body(std::slice::from_ref(block)).pop()
            }
            None if self.result.facts.parent.is_some() && self.layout_has_block(name) => Some(
                Piece::Form(self.block_form(None, name, Shape::UNKNOWN, vec![self.super_form()])),
            ),
            _ => None,
        };
        match form {
            Some(Piece::Form(form)) => Code::template_text(
                format!("@{}", write::in_code(form, self.style())),
                Shape::UNKNOWN,
            ),
            _ => self.not_converted(&call.span, "there is no such block to print here"),
        }
    }

    /// Whether a topmost layout sets a name before the block that is being translated, and after it.
    fn assignments_around_block(&self, layout: usize, name: &str) -> (bool, bool) {
        let tree = self.project.units[layout].tree.as_deref().unwrap_or_default();
        let block_name = |node: &Node| {
            if let NodeKind::Block(name, _) = &node.kind { Some(name.clone()) } else { None }
        };
        let is_open = |node: &Node| self.frames.iter().any(|frame| frame.start == node.span.start);
        let own = self
            .tree
            .iter()
            .find_map(|node| node.find(&|inner| is_open(inner) && block_name(inner).is_some()))
            .and_then(block_name);
        let position = |is_block: &dyn Fn(&Node) -> bool| {
            tree.iter().position(|node| node.find(&is_block).is_some())
        };
        let at = position(&|node| block_name(node) == own)
            .or_else(|| position(&|node| block_name(node).is_some()));
        let (before, after) = tree.split_at(
            at.filter(|_| self.project.facts[layout].parent.is_none()).unwrap_or(tree.len()),
        );
        let sets = |nodes: &[Node]| nodes.iter().any(|node| sets_at_top_level(node, name));
        (sets(before), sets(after.get(1..).unwrap_or_default()))
    }

    /// A name that a layout binds at its top level, which Jinja shows to the child's blocks.
    pub(super) fn of_layout(&mut self, name: &str) -> Option<Binding> {
        self.frames.iter().any(|frame| frame.kind == FrameKind::Block).then_some(())?;
        let project = self.project;
        let (layouts, _) = project.ancestors(self.result.facts.parent);
        let depth =
            layouts.iter().rposition(|layout| project.facts[*layout].exports.contains_key(name))?;
        let (is_set_before, is_set_after) = self.assignments_around_block(layouts[depth], name);
        if is_set_after && !is_set_before {
            return None;
        } else if is_set_after {
            let start = self.frames.iter().find(|frame| frame.kind == FrameKind::Block)?.start;
            let reason =
                format!("the block reads the layout's `{name}`, which the layout changes after it");
            let block =
                self.tree.iter().find_map(|node| node.find(&|inner| inner.span.start == start))?;
            let written = self.not_converted(&block.span, &reason).text;
            return Some(Binding {
                written,
                site: (self.index, start),
                meaning: Meaning::Value(Variable::default()),
            });
        }
        let layout = self.import_at_top(layouts[depth], "layout");
        self.imported(&layout, name)
    }
}

/// Whether a node that is no macro may call one of this name.
fn calls(node: &Node, name: &str) -> bool {
    let names_it = |part: &Expr| {
        split_callee(part).is_some_and(|(owner, member)| member.unwrap_or(owner) == name)
    };
    !matches!(node.kind, NodeKind::Macro(_)) && node.has_expr(&names_it)
}

fn sets_at_top_level(node: &Node, name: &str) -> bool {
    match &node.kind {
        NodeKind::Set(Target::Pattern(pattern), _) => pattern.names.iter().any(|own| own == name),
        NodeKind::SetBlock(own, ..) | NodeKind::SetGlobal(own, _) => own == name,
        NodeKind::If(..) => {
            node.bodies().into_iter().flatten().any(|inner| sets_at_top_level(inner, name))
        }
        _ => false,
    }
}

fn strip_super(form: &mut Form) {
    for body in form.arms.iter_mut().map(|arm| &mut arm.body.0) {
        body.retain(|piece| !matches!(piece, Piece::Form(inner) if inner.tail == "super()"));
        body.iter_mut().for_each(|piece| {
            if let Piece::Form(inner) = piece {
                strip_super(inner)
            }
        });
    }
}

/// The node without what it prints, if anything is left of it.
fn without_output(node: &Node) -> Option<Node> {
    use NodeKind::{
        Autoescape, Block, CallBlock, FilterBlock, If, Include, Match, Message, Print, Scope, Text,
        Transparent, Unreadable,
    };
    let quiet = |body: &[Node]| body.iter().filter_map(without_output).collect::<Vec<_>>();
    let kind = match &node.kind {
        If(arms, otherwise) => If(
            arms.iter().map(|(test, body)| (test.clone(), quiet(body))).collect(),
            otherwise.as_deref().map(quiet),
        ),
        NodeKind::For(each) => NodeKind::For(Box::new(For {
            body: quiet(&each.body),
            otherwise: each.otherwise.as_deref().map(quiet),
            ..(**each).clone()
        })),
        Scope(body) | Transparent(body) | Autoescape(_, body) => Scope(quiet(body)),
        Unreadable(reason, _) => return Some(node.with(Unreadable(reason.clone(), Vec::new()))),
        Text(_)
        | Print(_)
        | Block(..)
        | Message(_)
        | Include { .. }
        | Match(..)
        | FilterBlock(..)
        | CallBlock(..) => return None,
        _ => return Some(node.clone()),
    };
    Some(node.with(kind)).filter(|quiet| quiet.bodies().iter().any(|body| !body.is_empty()))
}
