//! `unbalanced-html`: the elements of a page or a definition, followed through every branch.
//!
//! Branches that leave different elements open are followed apart, each with what it assumed, until
//! they agree again. So a start tag and an end tag under the same condition balance. Where balance
//! rests on what cannot be followed, such as `loop.index`, the rest of that page is not judged.

mod conditions;
mod elements;
mod kinds;
mod tags;

use std::collections::HashMap;

use conditions::{Assumptions, Keys, VARYING};
use elements::{Elements, Fault, Faults, Tag};

use super::Found;
use crate::diagnostic::{Diagnostic, warning};
use crate::lower::Survey;
use crate::program::{
    Arm, Body, Expr, ExprKind, FunctionId, Loop, Pattern, PatternKind, Stmt, Test, Var,
};
use crate::read::Notation;
use crate::source::Span;
use crate::value::Origin;

/// Bounds on the work, past which the rest is not judged.
const MOST_WAYS: usize = 64;
const MOST_STEPS: usize = 200_000;
const MOST_DEPTH: usize = 100;

/// One way through the text so far.
#[derive(Clone, Default)]
struct Way {
    elements: Elements,
    assumed: Assumptions,
}

struct GaveUp;

type Ways = Result<Vec<Way>, GaveUp>;

struct Walk<'s> {
    survey: &'s Survey,
    keys: Keys,
    /// The variables that hold template text.
    texts: HashMap<Var, &'s Expr>,
    /// The variables that are assigned to.
    changing: Vec<Var>,
    calling: Vec<FunctionId>,
    faults: Faults,
    /// What has been printed has a doctype or an `<html>`.
    is_page: bool,
    steps: usize,
    depth: usize,
}

pub(super) fn check(survey: &Survey, found: &mut Found) {
    let program = &survey.program;
    // The commands of a document build a page from halves of elements.
    if !program.escaping.is_html()
        || survey.files.iter().any(|file| file.notation == Notation::Fbld)
    {
        return;
    }
    let functions = program.functions.iter().filter(|function| !function.name.is_empty());
    let bodies = functions.map(|function| (&function.body, true)).chain([(&program.main, false)]);
    let changing = program.assigned_vars();
    let (keys, texts, calling, faults) = Default::default();
    let mut walk =
        Walk { survey, keys, texts, changing, calling, faults, is_page: false, steps: 0, depth: 0 };
    for (body, is_definition) in bodies {
        let Body::Text(stmts) = body else { continue };
        (walk.keys, walk.texts, walk.calling, walk.depth) = Default::default();
        let ends = walk.stmts(stmts, vec![Way::default()]).unwrap_or_default();
        let is_page = std::mem::take(&mut walk.is_page);
        ends.into_iter().for_each(|way| way.elements.finish(&mut walk.faults));
        for (tag, fault) in walk.faults.drain(..).take(super::MOST_WARNINGS) {
            if is_definition || is_page || matches!(fault, Fault::Twice(_)) {
                found.push((place(survey, tag), describe(fault)));
            }
        }
    }
}

/// The `<` and the name of a tag.
fn place(survey: &Survey, tag: Tag) -> Span {
    let file = survey.file_at(tag.text.start);
    let mut starts = file.syntax.text_in(tag.text).flat_map(|part| {
        survey.text(part).match_indices('<').map(move |(at, _)| part.start + at as u32)
    });
    let Some(start) = starts.nth(tag.index) else { return tag.text };
    let rest = survey.text(Span { start, end: tag.text.end }).bytes().skip(1);
    let length =
        rest.take_while(|byte| byte.is_ascii_alphanumeric() || b"/-".contains(byte)).count();
    Span { start, end: start + 1 + length as u32 }
}

fn describe(fault: Fault) -> Diagnostic {
    let shown = |name: &str| {
        name.split_once('@').map_or(name.to_owned(), |(start, _)| format!("{start}..."))
    };
    let (message, hint) = match fault {
        Fault::LeftOpen { name, closed_itself: true } => (
            format!("this `<{name}>` is left open, since `/>` closes nothing in HTML"),
            format!("write `<{name}></{name}>`"),
        ),
        Fault::LeftOpen { name, .. } => (
            format!("this `<{}>` is left open", shown(&name)),
            format!("end it with `</{}>` on every branch that starts it", shown(&name)),
        ),
        Fault::NeverStarted(name) => (
            format!("this `</{}>` ends no element", shown(&name)),
            format!("remove it, or start a `<{}>` on every branch that leads here", shown(&name)),
        ),
        Fault::Twice(name) => (
            format!("this tag has `{name}` twice, and a browser keeps only the first"),
            "join the two values in one attribute".to_owned(),
        ),
    };
    warning("unbalanced-html", message).hint(hint)
}

impl<'s> Walk<'s> {
    fn stmts(&mut self, stmts: &'s [Stmt], mut ways: Vec<Way>) -> Ways {
        self.depth += 1;
        for stmt in stmts {
            self.steps += ways.len();
            if self.steps > MOST_STEPS || ways.len() > MOST_WAYS || self.depth > MOST_DEPTH {
                return Err(GaveUp);
            }
            let mut after = Vec::new();
            for way in ways {
                after.extend(self.stmt(stmt, way)?);
            }
            ways = merged_if_alike(after);
        }
        self.depth -= 1;
        Ok(ways)
    }

    fn stmt(&mut self, stmt: &'s Stmt, mut way: Way) -> Ways {
        match stmt {
            Stmt::Print(value, _) => return self.print(value, way),
            Stmt::If(arms, otherwise) => return self.choice(arms, otherwise, way),
            Stmt::For(each) => return self.repetition(each, way),
            Stmt::Call { function, args, .. } => return self.call(*function, args, way),
            Stmt::Lines(lines) => {
                return lines.iter().try_fold(vec![way], |ways, line| self.stmts(&line.body, ways));
            }
            Stmt::Let(Pattern { kind: PatternKind::Bind(var), .. }, value) => {
                self.bind(*var, value)
            }
            Stmt::Text(text, _) => {
                way.elements.take_text(text, Span::default(), &way.assumed, &mut self.faults)
            }
            _ => {}
        }
        Ok(vec![way])
    }

    fn bind(&mut self, var: Var, value: &'s Expr) {
        let is_changing = self.changing.contains(&var);
        let key = if is_changing { format!("{VARYING}#{}", var.0) } else { self.keys.of(value) };
        self.keys.0.insert(var, key);
        let text = match value.kind {
            ExprKind::Var(other) => self.texts.get(&other).copied(),
            ExprKind::Capture(_) | ExprKind::Const(_) => Some(value),
            _ => None,
        };
        match text.filter(|_| !is_changing) {
            Some(text) => self.texts.insert(var, text),
            None => self.texts.remove(&var),
        };
    }

    fn print(&mut self, value: &'s Expr, mut way: Way) -> Ways {
        match &value.kind {
            ExprKind::Const(constant) if let Some((Origin::Template, text)) = constant.as_str() => {
                way.elements.take_text(text, value.site.span, &way.assumed, &mut self.faults);
                self.is_page |= way.elements.is_page;
                if way.elements.is_too_large() {
                    return Err(GaveUp);
                }
            }
            ExprKind::Capture(stmts) => return self.stmts(stmts, vec![way]),
            ExprKind::Var(var) if let Some(&text) = self.texts.get(var) => {
                return self.print(text, way);
            }
            ExprKind::NoMatch(_) | ExprKind::Fail(_) => return Ok(Vec::new()),
            ExprKind::Builtin(builtin, _) if builtin.name == "error" => return Ok(Vec::new()),
            ExprKind::Builtin(builtin, _)
                if builtin.name == "raw" && self.keys.of(value).contains('<') =>
            {
                return Err(GaveUp);
            }
            _ => way.elements.take_unknown(&self.keys.of(value)),
        }
        Ok(vec![way])
    }

    fn assuming(&self, test: &Test, holds: bool, assumed: &Assumptions) -> Vec<Assumptions> {
        let Some((pattern, guard)) = test.pattern.as_deref() else {
            return assumed.assuming(&test.value, holds, &self.keys);
        };
        let mut ways = assumed.matching(&test.value, pattern, holds, &self.keys);
        if let Some(guard) = guard {
            let fitting = assumed.matching(&test.value, pattern, true, &self.keys);
            ways.retain(|_| !holds);
            ways.extend(fitting.iter().flat_map(|way| way.assuming(guard, holds, &self.keys)));
        }
        ways
    }

    fn choice(&mut self, arms: &'s [Arm<Vec<Stmt>>], otherwise: &'s [Stmt], way: Way) -> Ways {
        let (mut branches, mut untaken) = (Vec::new(), vec![way.assumed.clone()]);
        for arm in arms {
            let assuming = |holds| {
                untaken
                    .iter()
                    .flat_map(|way| self.assuming(&arm.test, holds, way))
                    .collect::<Vec<_>>()
            };
            branches.push((&arm.body[..], assuming(true)));
            untaken = assuming(false);
            if untaken.len() > MOST_WAYS {
                return Err(GaveUp);
            }
        }
        branches.push((otherwise, untaken));
        self.branches(branches, &way)
    }

    /// One pass stands for any number, since a body that is balanced leaves all as it was.
    fn repetition(&mut self, each: &'s Loop<Vec<Stmt>>, way: Way) -> Ways {
        let facts = [each.facts.index, each.facts.last];
        self.keys
            .0
            .extend(facts.into_iter().flatten().map(|var| (var, format!("{VARYING}#{}", var.0))));
        let assuming = |holds| way.assumed.assuming(&each.items, holds, &self.keys);
        let otherwise = each.otherwise.as_deref().unwrap_or_default();
        self.branches(vec![(&each.body, assuming(true)), (otherwise, assuming(false))], &way)
    }

    fn branches(&mut self, branches: Vec<(&'s [Stmt], Vec<Assumptions>)>, way: &Way) -> Ways {
        let (mut ends, mut varies, known_faults) = (Vec::new(), false, self.faults.len());
        for (body, assumptions) in branches {
            varies |= assumptions.iter().any(|assumed| assumed.varies_since(&way.assumed));
            let starts = assumptions
                .into_iter()
                .map(|assumed| Way { elements: way.elements.clone(), assumed });
            ends.extend(self.stmts(body, starts.collect())?);
        }
        let ends = merged_if_alike(ends);
        let is_among_tags = ends.iter().all(|end| end.elements.is_among_tags());
        if varies && (self.faults.len() > known_faults || (ends.len() > 1 && is_among_tags)) {
            self.faults.truncate(known_faults);
            return Err(GaveUp);
        }
        Ok(ends)
    }

    /// A definition that calls itself is taken to be balanced there, and is judged on its own.
    fn call(&mut self, id: FunctionId, args: &'s [Option<Expr>], way: Way) -> Ways {
        let function = self.survey.program.function(id);
        let (Body::Text(stmts), false) = (&function.body, self.calling.contains(&id)) else {
            return Ok(vec![way]);
        };
        for (param, arg) in function.params.iter().zip(args) {
            if let Some(value) = arg.as_ref().or(param.default.as_ref()) {
                self.bind(param.var, value);
            }
        }
        self.calling.push(id);
        let ends = self.stmts(stmts, vec![way]);
        self.calling.pop();
        ends
    }
}

/// One way for all, if they no longer differ in anything but what they assumed.
fn merged_if_alike(ways: Vec<Way>) -> Vec<Way> {
    if !ways.windows(2).all(|pair| pair[0].elements.is_like(&pair[1].elements)) {
        return ways;
    }
    Vec::from_iter(ways.into_iter().reduce(|mut all, way| {
        all.elements.merge(way.elements);
        all.assumed.keep_shared(&way.assumed);
        all
    }))
}
