//! What is left of translation once escapers are chosen.
//!
//! `date` gets its names. In a program for several locales, the locale is looked up once, and the
//! translations of a message share their code: see `tables`.

mod items;
mod tables;

use crate::builtins::Builtin;
use crate::builtins::translation::{DATE, LOCALE, PICK};
use crate::program::{Body, ChildMut, Expr, ExprKind, Pattern, Program, Site, Stmt, Var};
use crate::translate::{Locale, Translations, date_names};
use crate::value::{List, Outcome, Val, ops};

pub(super) fn list(items: impl Iterator<Item = Outcome<Val<'static>>>) -> Outcome<Val<'static>> {
    List::try_collect(items).map(Val::from)
}

pub(super) fn tags(locales: &[Locale]) -> Outcome<Val<'static>> {
    list(locales.iter().map(|locale| Val::data(locale.tag.as_str().to_owned())))
}

fn call(builtin: &'static Builtin, site: Site, args: Vec<ExprKind>) -> Expr {
    let args = args.into_iter().map(|arg| Expr::new(site, arg));
    Expr::new(site, ExprKind::Builtin(builtin, args.collect()))
}

struct Localizer<'l> {
    translations: Translations<'l>,
    var_count: &'l mut u32,
    /// Bound at the start of the program: the locale's index, and what is picked by it from lists.
    locale: Option<(Var, Site)>,
    picked: Vec<(Var, Val<'static>)>,
    /// The variables that hold a message's number, and whether that is the locale's index.
    selectors: Vec<(Var, bool)>,
    date_names: Option<Val<'static>>,
}

pub(super) fn localize(program: &mut Program, translations: Translations<'_>) -> Outcome<()> {
    let locales = translations.locales();
    let names = list([Ok(Val::None)].into_iter().chain(locales.iter().map(date_names::of)))?;
    let has_names = names.as_slice().is_some_and(|names| names.iter().any(Val::is_true));
    let mut localizer = Localizer {
        translations,
        var_count: &mut program.var_count,
        locale: None,
        picked: Vec::new(),
        selectors: Vec::new(),
        date_names: has_names.then_some(names),
    };
    for function in &mut program.functions {
        let defaults = function.params.iter_mut().filter_map(|param| param.default.as_mut());
        defaults.for_each(|default| localizer.expr(default));
        function.body.children_mut(&mut |child| localizer.visit(child));
    }
    program.main.children_mut(&mut |child| localizer.visit(child));

    let Some((locale, site)) = localizer.locale else { return Ok(()) };
    let picks = localizer.picked.into_iter().map(|(var, options)| {
        (var, call(PICK, site, vec![ExprKind::Const(options), ExprKind::Var(locale)]))
    });
    let lets = [(locale, call(LOCALE, site, vec![ExprKind::Const(tags(locales)?)]))]
        .into_iter()
        .chain(picks);
    let lets = lets.map(|(var, value)| (Pattern::bind(site, var), value));
    match &mut program.main {
        Body::Text(stmts) => {
            _ = stmts.splice(..0, lets.map(|(pattern, value)| Stmt::Let(pattern, value)))
        }
        Body::Value(main) => {
            let lets = lets
                .map(|(pattern, value)| Expr::new(site, ExprKind::Let(pattern, Box::new(value))));
            *main = Expr::new(main.site, ExprKind::Block(lets.chain([main.clone()]).collect()));
        }
    }
    Ok(())
}

impl Localizer<'_> {
    fn fresh_var(&mut self) -> Var {
        *self.var_count += 1;
        Var(*self.var_count - 1)
    }

    fn locale(&mut self, site: Site) -> Var {
        if self.locale.is_none() {
            self.locale = Some((self.fresh_var(), site));
        }
        self.locale.map_or(Var(0), |(var, _)| var)
    }

    /// The locale's item of a list that has one for the source and one for each locale.
    fn for_locale(&mut self, options: &Val<'static>, site: Site) -> ExprKind {
        if let Translations::One(_) = self.translations {
            let last = options.as_slice().and_then(<[_]>::last);
            return ExprKind::Const(last.cloned().unwrap_or_default());
        }
        self.locale(site);
        let is_same = |known: &Val<'_>| ops::equal(known, options).unwrap_or(false);
        if let Some(&(var, _)) = self.picked.iter().find(|(_, known)| is_same(known)) {
            return ExprKind::Var(var);
        }
        let var = self.fresh_var();
        self.picked.push((var, options.clone()));
        ExprKind::Var(var)
    }

    fn visit(&mut self, child: ChildMut<'_>) {
        match child {
            ChildMut::Expr(expr) => self.expr(expr),
            ChildMut::Stmts(stmts) => self.stmts(stmts),
            ChildMut::Binds(_) => {}
        }
    }

    fn expr(&mut self, expr: &mut Expr) {
        let site = expr.site;
        match &mut expr.kind {
            ExprKind::Builtin(builtin, args) if builtin.name == PICK.name => {
                if let ExprKind::Const(options) = &args[0].kind {
                    return expr.kind = self.for_locale(options, site);
                }
            }
            ExprKind::Builtin(builtin, args)
                if builtin.name == "date" && builtin.missing_feature.is_none() =>
            {
                if let Some(names) = self.date_names.clone() {
                    args.push(Expr::new(site, self.for_locale(&names, site)));
                    *builtin = DATE;
                }
            }
            _ => {}
        }
        expr.children_mut(&mut |child| self.visit(child));
    }
}
