//! Follows the place over one piece of text or one value.

use super::flow::Flow;
use super::follow::Follower;
use super::plan::{Decision, Refusal};
use crate::escape::{Escaper, Escaping};
use crate::program::{Body, Expr, ExprKind, Site};
use crate::value::{BinaryOp, Origin, Val};

impl<'p> Follower<'p> {
    /// What fails on only some ways here is left to the sink, since no data may take those ways.
    pub(super) fn text(
        &mut self,
        text: &str,
        before: &Flow,
        found: &mut Vec<Refusal>,
    ) -> (Decision, Flow) {
        let (mut failure, mut revises) = (None, false);
        let mut after = before.map(|place| {
            let after = place.after_text(text);
            revises |= after.asks_for_revision();
            after.check().map_err(|error| failure = Some(error)).ok().map(|()| after.revised())
        });
        after.indented &= text.is_empty();
        let direct = failure.is_none() && !revises && !before.guessed;
        if after.places().is_empty() {
            found.extend(failure.map(|error| (self.unsettled, error)));
        }
        (if direct { Decision::Direct } else { Decision::Tracked }, after)
    }

    fn data(&mut self, site: Site, before: &Flow, found: &mut Vec<Refusal>) -> (Decision, Flow) {
        let (mut failure, mut chosen, mut agreed) = (None, None, !before.guessed);
        let after = before.map(|place| {
            let (escaper, after) = place.for_data().map_err(|error| failure = Some(error)).ok()?;
            agreed &= *chosen.get_or_insert(escaper) == escaper;
            agreed &= !place.depends_on_data() && !after.asks_for_revision();
            if after.data_is_unsettled() {
                self.unsettled = site;
            }
            Some(after.revised())
        });
        match (chosen, failure) {
            (Some(escaper), None) if agreed => (Decision::Escape(escaper), after),
            (None, Some(error)) => {
                found.push((site, error));
                (Decision::Tracked, before.after_raw())
            }
            _ => (Decision::Tracked, after),
        }
    }

    pub(super) fn print(
        &mut self,
        value: &'p Expr,
        before: &Flow,
        found: &mut Vec<Refusal>,
    ) -> (Decision, Flow) {
        let origin = match &value.kind {
            ExprKind::Const(constant) => constant.as_str(),
            ExprKind::Builtin(builtin, _) if builtin.name == "raw" => Some((Origin::Raw, "")),
            _ => None,
        };
        let (decision, after) = match origin {
            Some((Origin::Template, text)) => return self.text(text, before, found),
            Some((Origin::Separator, text)) => self.separator(text, value.site, before, found),
            Some((Origin::Raw, _)) => (Decision::Escape(Escaper::None), before.after_raw()),
            // What fails when it is reached prints nothing.
            _ if matches!(value.kind, ExprKind::Fail(_) | ExprKind::NoMatch(_)) => {
                (Decision::Escape(Escaper::None), before.clone())
            }
            _ if !self.trust.may_hold_trusted(value) => self.data(whole_site(value), before, found),
            _ => {
                let mut after = self.detour(before, |this| this.trusted(value, before, found));
                after.indented = true;
                (Decision::Tracked, after)
            }
        };
        (
            if self.program.escaping == Escaping::Custom { Decision::Tracked } else { decision },
            after,
        )
    }

    /// A loop's literal separator is template text in some places, and data in the rest.
    fn separator(
        &mut self,
        text: &str,
        site: Site,
        before: &Flow,
        found: &mut Vec<Refusal>,
    ) -> (Decision, Flow) {
        let [as_text, as_data] = [true, false]
            .map(|takes| before.map(|place| (place.takes_separators() == takes).then_some(place)));
        match (as_text.places(), as_data.places()) {
            ([], _) => self.data(site, before, found),
            (_, []) => self.text(text, before, found),
            _ => {
                let mut after = self.text(text, &as_text, &mut Vec::new()).1;
                after.join(&self.data(site, &as_data, &mut Vec::new()).1);
                (Decision::Tracked, after)
            }
        }
    }

    /// The flow after `attrs`, whose values the sink follows.
    fn attributes(&mut self, site: Site, before: &Flow, found: &mut Vec<Refusal>) -> Flow {
        let (mut failure, mut is_known) = (None, true);
        let mut after = before.map(|place| {
            place.check_attributes().map_err(|error| failure = Some(error)).ok()?;
            let after = place.after_attributes();
            is_known &= after.is_some();
            after.or(Some(place))
        });
        if let Some(error) = failure.take_if(|_| after.places().is_empty()) {
            found.push((site, error));
        }
        after.guessed |= !is_known;
        // With no attribute to print, it fails nowhere.
        if failure.is_some() || after.places().is_empty() { self.unknown(before) } else { after }
    }

    /// The flow after a value that may hold trusted text.
    fn trusted(&mut self, value: &'p Expr, before: &Flow, found: &mut Vec<Refusal>) -> Flow {
        let one_of: Vec<&Expr> = match &value.kind {
            ExprKind::Capture(stmts) => return self.summarise(stmts, before, found),
            ExprKind::Builtin(builtin, _) if builtin.name == "attrs" => {
                return self.attributes(value.site, before, found);
            }
            ExprKind::Const(rope @ Val::Rope(_)) => {
                return rope.pieces().fold(before.clone(), |flow, piece| match piece.as_str() {
                    Some((Origin::Template | Origin::Joined, text)) => {
                        self.text(text, &flow, found).1
                    }
                    Some((Origin::Indent, _)) => flow,
                    Some((Origin::Raw, _)) => flow.after_raw(),
                    _ => self.data(value.site, &flow, found).1,
                });
            }
            ExprKind::Call(function, _) => match &self.program.function(*function).body {
                Body::Text(stmts) => return self.summarise(stmts, before, found),
                Body::Value(_) => Vec::new(),
            },
            ExprKind::Var(var) => self.trust.value_of(*var).into_iter().collect(),
            ExprKind::Indented(inner, _) => vec![inner],
            ExprKind::Block(steps) => steps.last().into_iter().collect(),
            ExprKind::If(arms, otherwise) => {
                arms.iter().map(|arm| &arm.body).chain([&**otherwise]).collect()
            }
            ExprKind::Chain(first, rest)
                if rest.iter().all(|link| link.0 == BinaryOp::Fallback) =>
            {
                rest.iter().map(|link| &link.2).chain([&**first]).collect()
            }
            _ => Vec::new(),
        };
        let mut after = if one_of.is_empty() { self.unknown(before) } else { Flow::default() };
        for value in one_of {
            after.join(&self.print(value, before, found).1);
        }
        after
    }
}

/// The site of `a.b.c` is its last name, but a refusal is about all of it.
fn whole_site(value: &Expr) -> Site {
    let mut site = value.site;
    let mut part = value;
    while let ExprKind::Field { of, .. } = &part.kind
        && of.site.via == site.via
        && of.site.span.end + 2 >= site.span.start
        && of.site.span.start < site.span.start
    {
        (site.span, part) = (of.site.span.to(site.span), of);
    }
    site
}
