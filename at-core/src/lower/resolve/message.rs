//! `@tr`: a message becomes a choice among its source and its translations.

use super::Resolver;
use super::call::Call;
use super::scope::Role;
use crate::builtins::Builtin;
use crate::builtins::translation::{IS_ONE, LOCALE, PICK, PLURAL};
use crate::lower::Unknown;
use crate::lower::localize::{list, tags};
use crate::lower::splice::push_text;
use crate::program::{Arm, Expr, ExprKind, Pattern, Stmt, Var};
use crate::translate::{self, Found, Locale, Message, Part, Piece, Rule, Translations};
use crate::tree::NodeId;
use crate::value::{BinaryOp, Origin, Outcome, Val};

/// A message that is being lowered, with the variables of its named arguments.
struct Bound<'m, 't> {
    message: &'m Message<'t>,
    vars: Vec<(&'t str, Var)>,
}

impl Bound<'_, '_> {
    fn var(&self, name: &str) -> ExprKind {
        let found = self.vars.iter().find(|(known, _)| *known == name);
        found.map_or(ExprKind::Const(Val::None), |&(_, var)| ExprKind::Var(var))
    }
}

impl<'r> Resolver<'r> {
    /// Where a command may still turn up, `tr` is left to be one unless there are catalogues.
    fn knows_messages(&self) -> bool {
        self.unknown == Unknown::Error || self.commands.translations().is_some()
    }

    pub(super) fn is_message(&self, node: NodeId) -> bool {
        self.knows_messages() && Message::of(self.tree, node).is_some()
    }

    /// `None` unless the call is a message.
    pub(super) fn message(&mut self, call: &Call<'_>) -> Option<Expr> {
        let node = call.node.filter(|_| call.name == "tr" && self.knows_messages())?;
        let lowered = Message::of(self.tree, node)?.and_then(|message| {
            self.scoped(|this| this.message_stmts(&message)).map_err(|error| (call.span, error))
        });
        Some(match lowered {
            Ok(stmts) => self.at(call.span, ExprKind::Capture(stmts)),
            Err((span, error)) if call.lazy => self.at(span, ExprKind::Fail(error)),
            Err((span, error)) => self.report(span, error),
        })
    }

    fn message_stmts(&mut self, message: &Message<'r>) -> Outcome<Vec<Stmt>> {
        let (mut out, mut bound) = (Vec::new(), Bound { message, vars: Vec::new() });
        for &(name, node) in &message.given {
            let value = self.expr(node);
            bound.vars.push((name, self.let_in(&mut out, value)));
        }
        bound.vars.iter().for_each(|&(name, var)| self.bind_var(name, var, Role::Value, false));

        let translations = self.commands.translations().unwrap_or(Translations::One(None));
        let locales = translations.locales();
        let source = self.source_stmts(&bound, translations)?;
        if self.record.is_some() {
            self.record_message(message, locales);
            return Ok([out, source].concat());
        }
        let found: Vec<_> = locales.iter().map(|locale| locale.find(message)).collect();
        let (rules, mut choices) = self.choices(&bound, locales, &found);
        let span = message.span;
        let selector = match translations {
            _ if choices.is_empty() => return Ok([out, source].concat()),
            Translations::One(_) if !message.has_plural() => {
                return Ok([out, choices.remove(0).1].concat());
            }
            Translations::One(_) => self.constant(span, &rules[1].1.to_val(rules[1].0)?),
            Translations::Any(_) => {
                let locale = self.internal(message, LOCALE, [ExprKind::Const(tags(locales)?)]);
                let rules = list(rules.iter().map(|(first, rule)| rule.to_val(*first)))?;
                match message.has_plural() {
                    true => self.internal(message, PICK, [ExprKind::Const(rules), locale.kind]),
                    false => locale,
                }
            }
        };
        let selector = match message.has_plural() {
            true => self.internal(message, PLURAL, [selector.kind, bound.var("count")]),
            false => selector,
        };
        let selector = self.let_in(&mut out, selector);
        let arm = |(index, body): (usize, Vec<Stmt>)| {
            let index =
                (BinaryOp::Equal, self.site(span), self.constant(span, &Val::Int(index as i64)));
            let selector = Box::new(self.at(span, ExprKind::Var(selector)));
            Arm { test: self.at(span, ExprKind::Chain(selector, vec![index])).into(), body }
        };
        out.push(Stmt::If(choices.into_iter().map(arm).collect(), source));
        Ok(out)
    }

    fn let_in(&mut self, out: &mut Vec<Stmt>, value: Expr) -> Var {
        let var = self.fresh_var();
        out.push(Stmt::Let(Pattern::bind(value.site, var), value));
        var
    }

    fn internal<const N: usize>(
        &self,
        message: &Message<'_>,
        builtin: &'static Builtin,
        args: [ExprKind; N],
    ) -> Expr {
        let args = args.map(|arg| self.at(message.span, arg));
        self.at(message.span, ExprKind::Builtin(builtin, args.into()))
    }

    fn source_stmts(
        &mut self,
        bound: &Bound<'_, 'r>,
        translations: Translations<'_>,
    ) -> Outcome<Vec<Stmt>> {
        let (message, count) = (bound.message, bound.var("count"));
        let one = self.text(message.texts[0].0);
        let Some(&(many, _)) = message.texts.get(1) else { return Ok(one) };
        let many = self.text(many);
        let (test, body, otherwise) = match translations {
            // A rule is quicker to interpret, but would be in compiled code once for each message.
            Translations::One(_) => {
                let rule = ExprKind::Const(Rule::default().to_val(0)?);
                (self.internal(message, PLURAL, [rule, count]), many, one)
            }
            Translations::Any(_) => (self.internal(message, IS_ONE, [count]), one, many),
        };
        Ok(vec![Stmt::If(vec![Arm { test: test.into(), body }], otherwise)])
    }

    /// Every form of every locale has a number, and the source has 0. This gives the rule of the
    /// source and of each locale with its first number, and each translation that fits with its own.
    #[expect(clippy::type_complexity)]
    fn choices(
        &mut self,
        bound: &Bound<'_, 'r>,
        locales: &[Locale],
        found: &[Option<Found<'_>>],
    ) -> (Vec<(usize, Rule)>, Vec<(usize, Vec<Stmt>)>) {
        let message = bound.message;
        let pattern = translate::Pattern::new(message, self.state.escaping);
        let (mut rules, mut choices, mut first) = (vec![(0, Rule::ONE_FORM)], Vec::new(), 1);
        for (locale, found) in locales.iter().zip(found) {
            let rule = found.map(|found| found.rule()).or(locale.usual_rule());
            let rule = rule.filter(|_| message.has_plural()).cloned().unwrap_or(Rule::ONE_FORM);
            for (number, form) in (first..).zip(found.map_or(0..0, |found| found.forms(message))) {
                if let Some(Ok(parts)) = found.map(|found| pattern.fit(found, form)) {
                    choices.push((number, self.parts(bound, parts)));
                }
            }
            let forms = rule.forms();
            rules.push((first, rule));
            first += forms;
        }
        (rules, choices)
    }

    fn parts(&mut self, bound: &Bound<'_, 'r>, parts: Vec<Part<'r>>) -> Vec<Stmt> {
        let (mut out, span) = (Vec::new(), bound.message.span);
        for part in parts {
            let value = match part {
                _ if !self.afford(span, 1) => break,
                Part::Source(Piece::Text(text)) => {
                    push_text(&mut out, text);
                    continue;
                }
                Part::Source(Piece::Placeholder(_, node)) => {
                    out.extend(self.text(node));
                    continue;
                }
                Part::Source(Piece::Literal(text)) => {
                    Val::copied_text(Origin::Data, text).map(ExprKind::Const)
                }
                Part::Words(words) => Val::text(Origin::Translation, words).map(ExprKind::Const),
                Part::Given(name) => Ok(bound.var(name)),
            };
            out.push(Stmt::Print(self.at(span, value.unwrap_or_else(ExprKind::Fail)), None));
        }
        out
    }
}
