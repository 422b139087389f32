//! Branches and scopes.

use at_core::escape::{Place, PlaceKind};

use super::code::Level;
use super::mutation::is_mutation;
use super::print::SPECIAL;
use super::scope::FrameKind;
use super::{Translator, WHOLE_FILE};
use crate::facts::{Lesson, Meaning, Variable};
use crate::tree::{Body, Case, Expr, ExprKind, Node, NodeKind, Pattern, Target};
use crate::write::{Arm, Form, Piece, Role, Separator};

/// The arms of one form, each of which starts at the same place in the page.
pub struct Arms {
    start: Place,
    frozen_lines: usize,
    end: Option<Place>,
    arms: Vec<Arm>,
}

impl Translator<'_> {
    pub(super) fn start_arms(&self) -> Arms {
        Arms {
            start: self.page.place,
            frozen_lines: self.frozen_lines,
            end: None,
            arms: Vec::new(),
        }
    }

    pub(super) fn add_arm(&mut self, arms: &mut Arms, head: String, body: Vec<Piece>) {
        // An arm that leaves a `<pre>` open puts what follows into it, and in a loop itself too.
        if self.page.place.keeps_whitespace() != arms.start.keeps_whitespace() {
            self.learn((self.index, WHOLE_FILE), Lesson::Frozen, "");
        }
        arms.end.get_or_insert(std::mem::replace(&mut self.page.place, arms.start));
        arms.arms.push(Arm::new(head, body));
    }

    pub(super) fn finish_arms(&mut self, node: &Node, role: Role, arms: Arms) -> Piece {
        let form = self.form(Some(node), role, arms.arms, String::new());
        self.page.place = arms.end.unwrap_or(arms.start);
        Piece::Form(Form {
            is_frozen: form.is_frozen || self.frozen_lines > arms.frozen_lines,
            ..form
        })
    }

    pub(super) fn conditional(
        &mut self,
        node: &Node,
        branches: &[(Expr, Body)],
        otherwise: Option<&[Node]>,
        out: &mut Vec<Piece>,
    ) {
        if let Some(assignment) = self.as_assignment(node, branches, otherwise) {
            return self.node(&assignment, out);
        }
        // `{% if xs.append(x) %}{% endif %}` is how Jinja without `do` changes a list.
        if let ([(test, body)], None) = (branches, otherwise)
            && self.mutation(node, test, None, out)
        {
            return body
                .iter()
                .filter(|inner| matches!(inner.kind, NodeKind::Comment(_)))
                .for_each(|comment| self.node(comment, out));
        }
        self.declare_needed_before(node, out);
        let (known, mut arms, mut otherwise) = (self.known.len(), self.start_arms(), otherwise);
        let separator = self.separator(branches, otherwise);
        let mut branches: Vec<_> = branches.iter().collect();
        while let Some([Node { kind: NodeKind::If(more, last), .. }]) = otherwise
            && !more[0].0.any(&is_mutation)
        {
            branches.extend(more);
            otherwise = last.as_deref();
        }
        for (test, body) in branches {
            let keyword = if arms.arms.is_empty() { "if" } else { " else if" };
            let (head, body) = self.branch(node, |this| {
                let head = this.head_of_branch(node, test);
                this.assume(test, true);
                (format!("{keyword} ({head}) "), this.body(body))
            });
            self.add_arm(&mut arms, head, body);
            self.assume(test, false);
        }
        if let Some(body) = otherwise {
            let body = self.branch(node, |this| this.body(body));
            self.add_arm(&mut arms, " else ".to_owned(), body);
        }
        self.end_branches(node);
        self.known.truncate(known);
        let role = Role::Choice { is_exhaustive: otherwise.is_some(), subject: None, separator };
        out.push(self.finish_arms(node, role, arms));
    }

    fn head_of_branch(&mut self, node: &Node, test: &Expr) -> String {
        let (mut first, mut guards) = (test, Vec::new());
        while let ExprKind::Binary(left, "&&", right) = &first.kind {
            first = left;
            guards.push(&**right);
        }
        let ExprKind::Let(pattern, value) = &first.kind else { return self.condition(test).text };
        let value = self.value(value).at(Level::Comparison);
        self.bind_pattern(node, pattern, &Variable::default());
        let guard = |guard: &&Expr| format!(" && {}", self.condition(guard).at(Level::Comparison));
        let guards: String = guards.iter().rev().map(guard).collect();
        format!("let {} = {value}{guards}", pattern.text)
    }

    pub(super) fn bind_pattern(&mut self, node: &Node, pattern: &Pattern, variable: &Variable) {
        for name in pattern.names.iter().filter(|name| *name != "_") {
            self.bind(name, self.site(node), Meaning::Value(variable.clone()));
        }
    }

    /// Branches that do nothing but give one name its value are one assignment of a choice.
    fn as_assignment(
        &self,
        node: &Node,
        branches: &[(Expr, Body)],
        otherwise: Option<&[Node]>,
    ) -> Option<Node> {
        fn assigned(body: &[Node]) -> Option<(&str, &Expr)> {
            let [Node { kind: NodeKind::Set(Target::Pattern(pattern), value), .. }] = body else {
                return None;
            };
            let is_plain =
                !value.any(&|part| is_mutation(part) || part.as_name() == Some("namespace"));
            Some((pattern.only_name().filter(|name| *name != "_" && is_plain)?, value))
        }
        let [(test, body)] = branches else { return None };
        let (name, then) = assigned(body).filter(|_| self.dialect != crate::Dialect::Askama)?;
        let asks_if_defined = test.any(&|part| match &part.kind {
            ExprKind::Test(subject, test, _) => {
                subject.as_name() == Some(name) && test.ends_with("defined")
            }
            _ => false,
        });
        let other = match otherwise {
            Some(body) => assigned(body).filter(|(other, _)| *other == name)?.1.clone(),
            None if asks_if_defined => test.with(ExprKind::Name(name.to_owned())),
            None => return None,
        };
        let value = test.with(ExprKind::Choice(
            test.clone().into(),
            then.clone().into(),
            Some(other.into()),
        ));
        Some(node.with(NodeKind::Set(Target::Pattern(Pattern::of(name)), value)))
    }

    /// The text of a branch that is skipped only in a loop's last pass, or only in its first.
    fn separator(
        &self,
        branches: &[(Expr, Body)],
        otherwise: Option<&[Node]>,
    ) -> Option<Separator> {
        let is_nothing = |body: &[Node]| {
            body.iter().all(
                |node| matches!(&node.kind, NodeKind::Print(value) if value.as_text() == Some("")),
            )
        };
        let (fact, body) = match (branches, otherwise) {
            ([(Expr { kind: ExprKind::Not(fact), .. }, body)], _)
                if otherwise.is_none_or(is_nothing) =>
            {
                (&**fact, body.as_slice())
            }
            ([(fact, skipped)], Some(body)) if is_nothing(skipped) => (fact, body),
            _ => return None,
        };
        let ExprKind::Field(of, fact) = &fact.kind else { return None };
        let is_loop = matches!(self.peek(of.as_name()?)?.1.meaning, Meaning::Loop(_));
        let text = match body {
            [Node { kind: NodeKind::Text(text), .. }] => text,
            [Node { kind: NodeKind::Print(value), .. }] => {
                value.as_text().filter(|text| self.is_plain(text))?
            }
            _ => return None,
        };
        let is_text_place = matches!(
            self.page.place.kind(),
            PlaceKind::Text | PlaceKind::RawText | PlaceKind::Attribute
        );
        let may_be_data =
            !self.page.escaping.is_markup() || (is_text_place && !text.contains(SPECIAL));
        (is_loop && matches!(&**fact, "last" | "first")).then(|| Separator {
            text: text.to_owned(),
            follows: fact == "last",
            may_be_data,
        })
    }

    pub(super) fn matching(
        &mut self,
        node: &Node,
        subject: &Expr,
        cases: &[Case],
        out: &mut Vec<Piece>,
    ) {
        let (subject, mut arms) = (self.value(subject).text, self.start_arms());
        for case in cases {
            let (head, body) = self.within(FrameKind::Scope, node.span.start, |this| {
                this.bind_pattern(node, &case.pattern, &Variable::default());
                let guard =
                    case.guard.as_ref().map(|guard| format!(" if {}", this.condition(guard).text));
                (
                    format!("case({}{}) ", case.pattern.text, guard.unwrap_or_default()),
                    this.body(&case.body),
                )
            });
            self.add_arm(&mut arms, head, body);
        }
        let role = Role::Choice { is_exhaustive: true, subject: Some(subject), separator: None };
        out.push(self.finish_arms(node, role, arms));
    }

    pub(super) fn scope(&mut self, node: &Node, body: &[Node], out: &mut Vec<Piece>) {
        let mut arms = self.start_arms();
        let body = self.within(FrameKind::Scope, node.span.start, |this| this.body(body));
        self.add_arm(&mut arms, String::new(), body);
        out.push(self.finish_arms(node, Role::choice(true), arms));
    }
}
