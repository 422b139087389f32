//! `extends`.
//!
//! Jinja runs a child's top level and then its layout, with one set of names. At runs only a child's
//! definitions, and each file has its own names, so those that cross are handed over.

use super::Translator;
use super::calls::split_callee;
use crate::facts::Parent;
use crate::tree::{Expr, For, Node, NodeKind};
use crate::write::{Arm, Form, Piece, Role, Shape, prints, push_text, quoted};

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
        // Tera and askama know an import above its tag, and a macro before its definition.
        let is_import = |node: &&Node| matches!(node.kind, NodeKind::Import(_));
        let after_head = self.tree.iter().skip_while(|node| {
            is_import(node) || matches!(node.kind, NodeKind::Text(_) | NodeKind::Comment(_))
        });
        for node in after_head.filter(is_import).filter(|_| !project.options.dialect.is_jinja()) {
            self.node(node, out);
            self.moved.insert(node.span.start);
        }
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
            let must_run =
                self.assignments > assignments && self.is_imported() && self.dialect.is_jinja();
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

    pub(super) fn never_printed(&self, source: &str) -> Piece {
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
}

/// Whether a node that is no macro may call one of this name.
fn calls(node: &Node, name: &str) -> bool {
    let names_it = |part: &Expr| {
        split_callee(part).is_some_and(|(owner, member)| member.unwrap_or(owner) == name)
    };
    !matches!(node.kind, NodeKind::Macro(_)) && node.has_expr(&names_it)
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
