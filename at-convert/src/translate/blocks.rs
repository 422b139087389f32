//! Blocks, and the names of a layout that they see.

use super::code::Code;
use super::scope::{Frame, FrameKind};
use super::{Translator, WHOLE_PROJECT};
use crate::facts::{Binding, Meaning, Variable};
use crate::options::Dialect;
use crate::tree::{Expr, ExprKind, For, Node, NodeKind, Pattern, Target};
use crate::write::{self, Arm, Form, Piece, Role, Shape, shape_of};

impl Translator<'_> {
    pub(super) fn block_form(
        &self,
        node: Option<&Node>,
        name: &str,
        shape: Shape,
        body: Vec<Piece>,
    ) -> Form {
        self.form(
            node,
            Role::Call(shape),
            vec![Arm::new(format!("block({name}) "), body)],
            String::new(),
        )
    }

    pub(super) fn super_form(&self) -> Piece {
        Piece::Form(self.form(None, Role::Call(Shape::UNKNOWN), Vec::new(), "super()".to_owned()))
    }

    /// A child's block replaces the layout's wherever it stands, even in a branch that is not taken.
    pub(super) fn blocks_in(&mut self, node: &Node, out: &mut Vec<Piece>) {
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
        if let Some(shown) = self.name_for_children() {
            let item = Expr { span: node.span.clone(), kind: ExprKind::Name(shown.clone()) };
            let (pattern, items) =
                (Pattern::of(&shown), item.with(ExprKind::List(vec![item.clone()])));
            let once = For {
                pattern,
                items,
                filter: None,
                recursive: false,
                body: vec![node.clone()],
                otherwise: None,
            };
            return self.node(&node.with(NodeKind::For(Box::new(once))), out);
        }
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

    fn is_macro_of_layout(&self, name: &str) -> bool {
        let (layouts, _) = self.project.ancestors(self.project.facts[self.index].parent);
        let is_macro = |binding: &Binding| matches!(binding.meaning, Meaning::Macro(_));
        layouts
            .iter()
            .any(|layout| self.project.facts[*layout].exports.get(name).is_some_and(is_macro))
    }

    /// askama shows a block the names that are bound around it. At shows it only those of loops, so
    /// one that a child reads becomes the item of a loop with one pass.
    fn name_for_children(&self) -> Option<String> {
        let project = self.project;
        let is_read = |name: &String| {
            (project.facts.iter()).any(|facts| {
                facts.free.contains(name) && project.ancestors(facts.parent).0.contains(&self.index)
            })
        };
        let is_loop = |frame: &Frame| {
            frame.bindings.iter().any(|(_, own)| matches!(own.meaning, Meaning::Loop(_)))
        };
        let is_hidden = |name: &String| {
            self.peek(name).is_some_and(|(depth, binding)| {
                let frame = &self.frames[depth];
                matches!(frame.kind, FrameKind::Branch | FrameKind::Scope)
                    && binding.variable().is_some()
                    && !is_loop(frame)
            })
        };
        let mut names = self.frames.iter().flat_map(|frame| &frame.bindings).map(|(name, _)| name);
        names
            .find(|name| self.dialect == Dialect::Askama && is_hidden(name) && is_read(name))
            .cloned()
    }

    /// A name that a layout binds at its top level, which Jinja shows to the child's blocks.
    pub(super) fn of_layout(&mut self, name: &str) -> Option<Binding> {
        let is_in = |kind| self.frames.iter().any(|frame| frame.kind == kind);
        // A child's macro runs when its blocks do, and may call the layout's.
        let is_late =
            is_in(FrameKind::Block) || (is_in(FrameKind::Macro) && self.is_macro_of_layout(name));
        is_late.then_some(())?;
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
