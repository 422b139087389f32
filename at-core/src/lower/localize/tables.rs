//! Makes the translations of a message share their code.
//!
//! Those that print the same values in the same order differ only in the texts between, which
//! become tables.

use super::Localizer;
use super::items::{Branch, Item, pick, push};
use crate::builtins::translation::{LOCALE, PLURAL};
use crate::program::{Arm, Expr, ExprKind, PatternKind, Route, Stmt, Var};
use crate::translate::Translations;
use crate::value::{Origin, Val};

/// A choice's statements: a text before each other statement and after the last, perhaps empty.
struct Shape {
    texts: Vec<String>,
    others: Vec<Stmt>,
}

impl Shape {
    fn of(stmts: Vec<Stmt>) -> Shape {
        let (mut texts, mut others, mut text) = (Vec::new(), Vec::new(), String::new());
        for stmt in stmts {
            match stmt {
                Stmt::Text(more, Route::Direct) => text.push_str(&more),
                other => {
                    texts.push(std::mem::take(&mut text));
                    others.push(other);
                }
            }
        }
        texts.push(text);
        Shape { texts, others }
    }

    fn is_like(&self, other: &Shape) -> bool {
        self.others.len() == other.others.len()
            && self.others.iter().zip(&other.others).all(|pair| match pair {
                _ if tracked_text(pair.0).is_some() && tracked_text(pair.1).is_some() => true,
                (Stmt::Print(left, how), Stmt::Print(right, other)) => {
                    how == other && is_same(left, right)
                }
                (Stmt::SetPlace(left), Stmt::SetPlace(right)) => left == right,
                (Stmt::Indent(left, how), Stmt::Indent(right, other)) => {
                    (left, how) == (right, other)
                }
                (Stmt::TrimIndent, Stmt::TrimIndent) => true,
                _ => false,
            })
    }
}

fn tracked_text(stmt: &Stmt) -> Option<Val<'static>> {
    match stmt {
        Stmt::Text(text, Route::Tracked) => Val::copied_text(Origin::Template, text).ok(),
        Stmt::Print(Expr { kind: ExprKind::Const(text), .. }, None) => Some(text.clone()),
        _ => None,
    }
}

/// Placeholders are names, so the same node gives the same value.
fn is_same(left: &Expr, right: &Expr) -> bool {
    match (&left.kind, &right.kind) {
        (ExprKind::Var(left), ExprKind::Var(right)) => left == right,
        (ExprKind::Const(_), _) | (_, ExprKind::Const(_)) => false,
        _ => left.site == right.site,
    }
}

/// The variable and the number in a test such as `selector == 3`.
fn numbered(arm: &Arm<Vec<Stmt>>) -> Option<(Var, usize)> {
    let ExprKind::Chain(selector, rest) = &arm.test.value.kind else { return None };
    match (&selector.kind, &rest[..]) {
        (ExprKind::Var(var), [(_, _, Expr { kind: ExprKind::Const(Val::Int(number)), .. })]) => {
            Some((*var, *number as usize))
        }
        _ => None,
    }
}

impl Localizer<'_> {
    pub(super) fn stmts(&mut self, stmts: &mut Vec<Stmt>) {
        let mut out = Vec::with_capacity(stmts.len());
        for mut stmt in std::mem::take(stmts) {
            if let (Stmt::Let(pattern, value), Translations::Any(_)) = (&stmt, self.translations)
                && let (PatternKind::Bind(var), ExprKind::Builtin(builtin, _)) =
                    (&pattern.kind, &value.kind)
                && [LOCALE.name, PLURAL.name].contains(&builtin.name)
            {
                self.selectors.push((*var, builtin.name == LOCALE.name));
                if builtin.name == LOCALE.name {
                    continue;
                }
            }
            stmt.children_mut(&mut |child| self.visit(child));
            match stmt {
                Stmt::If(arms, source) if let Some(selector) = self.selector_of(&arms) => {
                    self.choice(selector, arms, source, &mut out);
                }
                other => push(&mut out, Item::Other(other)),
            }
        }
        stmts.extend(out.into_iter().map(Item::into_stmt));
    }

    fn selector_of(&self, arms: &[Arm<Vec<Stmt>>]) -> Option<(Var, bool)> {
        let (var, _) = numbered(arms.first()?)?;
        self.selectors.iter().rfind(|(known, _)| *known == var).copied()
    }

    fn choice(
        &mut self,
        (own, is_locale): (Var, bool),
        arms: Vec<Arm<Vec<Stmt>>>,
        source: Vec<Stmt>,
        out: &mut Vec<Item>,
    ) {
        let site = arms[0].test.value.site;
        let selector = if is_locale { self.locale(site) } else { own };
        // The shape that each number has. The last is the source's, which stands for all above it.
        let highest = arms.iter().filter_map(numbered).map(|(_, number)| number).max().unwrap_or(0);
        let mut by_number =
            vec![0; if is_locale { self.translations.locales().len() + 1 } else { highest + 2 }];
        let mut shapes = vec![Shape::of(source)];
        for arm in arms {
            numbered(&arm).inspect(|&(_, number)| by_number[number] = shapes.len());
            shapes.push(Shape::of(arm.body));
        }
        let first_like = |index: usize| {
            (0..index).find(|&other| shapes[other].is_like(&shapes[index])).unwrap_or(index)
        };
        let groups: Vec<_> = (0..shapes.len()).map(first_like).collect();

        let shared = |group: usize, out: &mut Vec<Item>| {
            // The rows of the other groups are never read.
            let members = || {
                by_number.iter().map(|&index| (groups[index] == group).then_some(&shapes[index]))
            };
            for (at, own_text) in shapes[group].texts.iter().enumerate() {
                let texts = || members().map(|shape| shape.map(|shape| &shape.texts[at]));
                let filler = texts().flatten().all(|text| text == own_text).then_some(own_text);
                let rows =
                    texts().map(|text| text.or(filler).cloned().unwrap_or_default()).collect();
                push(out, Item::Table { rows, selector, site });
                let Some(other) = shapes[group].others.get(at) else { break };
                push(
                    out,
                    Item::Other(match tracked_text(other) {
                        None => other.clone(),
                        Some(_) => {
                            let texts = members().map(|shape| tracked_text(&shape?.others[at]));
                            Stmt::Print(
                                pick(
                                    texts.map(Option::unwrap_or_default).collect(),
                                    selector,
                                    site,
                                ),
                                None,
                            )
                        }
                    }),
                );
            }
        };
        let branch = |group: usize| {
            let is_taken = by_number.iter().map(|&index| groups[index] == group).collect();
            let mut items = Vec::new();
            shared(group, &mut items);
            Branch { is_taken, items }
        };
        let branches: Vec<_> =
            (0..shapes.len()).filter(|&index| groups[index] == index).map(branch).collect();
        match branches.len() {
            1 => shared(0, out),
            _ => push(out, Item::Choice { branches, selector, site }),
        }
    }
}
