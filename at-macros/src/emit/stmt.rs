//! Statements: what prints.

use std::mem;

use at_core::diagnostic::value_error;
use at_core::escape::Escaper;
use at_core::output::Buffer;
use at_core::program::{Expr, ExprKind, Loop, Route, Site, Stmt};
use at_core::value::{Items, Val};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::rep::{Dynamic, Rep, Rust};
use super::{Emitter, literal};
use crate::fold::{self, Folded};

impl Emitter<'_> {
    /// With `tail`, nothing follows them in the recursive function they are in.
    pub(super) fn stmts(&mut self, stmts: &[Stmt], tail: bool) {
        self.scope(|this| {
            for (index, stmt) in stmts.iter().enumerate() {
                let tail = tail && index + 1 == stmts.len();
                if matches!(stmt, Stmt::Let(..) | Stmt::Mark(_)) {
                    this.stmt(stmt, tail);
                    continue;
                }
                // rustc's work grows with the square of the variables in scope.
                let outer = mem::take(&mut this.code);
                this.stmt(stmt, tail);
                let code = mem::replace(&mut this.code, outer);
                this.code.extend((!code.is_empty()).then(|| quote!({ #code })));
            }
        });
    }

    fn stmt(&mut self, stmt: &Stmt, tail: bool) {
        if let Some(site) = site_of(stmt) {
            if !self.step(site) {
                return;
            }
            let folded =
                self.folder.stmt(stmt, &self.text, &|var| Self::known(&self.bindings, var));
            match self.settle(site, folded) {
                Some(Folded::Page(text)) => return self.text.push_str(&text),
                Some(Folded::Value(value)) => return self.print_tracked(site, &Rep::Const(value)),
                Some(Folded::Failed) => return,
                None => {}
            }
        }
        match stmt {
            Stmt::Text(text, Route::Direct) => self.text.push_str(text),
            Stmt::Text(text, Route::Tracked) => {
                self.text_len += text.len();
                self.tracked(quote!(__out.text(#text)?;));
            }
            Stmt::Print(value, escaper) => self.print(value, *escaper),
            Stmt::SetPlace(place) => {
                let place = literal::place(*place);
                self.tracked(quote!(__out.set_place(#place);));
            }
            Stmt::Let(pattern, value) => {
                let value = self.expr(value);
                self.destructure(pattern, value);
            }
            Stmt::If(arms, otherwise) => self.if_stmt(arms, otherwise, tail),
            Stmt::For(each) => self.for_stmt(each),
            Stmt::Call { function, args, site } => {
                let args = self.arguments(args);
                let closure = self.closure(*function);
                self.call(*site, &closure, args, tail);
            }
            Stmt::Tentative { prefix, body } => self.tentative(prefix, body),
            Stmt::Mark(var) => {
                let name = self.fresh();
                self.tracked(quote!(let #name = __out.printed();));
                self.bind(*var, Rep::Int(name));
            }
            Stmt::Indent(indent, Route::Direct) => {
                self.tracked(quote!(__out.indent_direct(#indent);))
            }
            Stmt::Indent(indent, Route::Tracked) => self.tracked(quote!(__out.indent(#indent)?;)),
            Stmt::TrimIndent => self.tracked(quote!(__out.trim_indent();)),
            Stmt::Lines(lines) => lines.iter().for_each(|line| self.stmts(&line.body, false)),
        }
    }

    fn tentative(&mut self, prefix: &[Stmt], body: &[Stmt]) {
        let (begun, sealed) = (self.fresh(), self.fresh());
        self.tracked(quote!(let #begun = __out.begin_tentative();));
        self.stmts(prefix, false);
        self.tracked(quote!(let #sealed = __out.seal();));
        self.stmts(body, false);
        self.tracked(quote!(__out.end_tentative(#begun, #sealed);));
    }

    fn print(&mut self, value: &Expr, escaper: Option<Escaper>) {
        if self.names.owner.is_some()
            && matches!(&value.kind, ExprKind::Data { name, .. } if &**name == "self")
        {
            let error = value_error("a template cannot print itself");
            return self.report(value.site, error.hint("a field of a tuple struct is `@(self.0)`"));
        }
        let (site, rep) = (value.site, self.expr(value));
        let Some(escaper) = escaper else { return self.print_tracked(site, &rep) };
        let how = literal::escaper(escaper);
        let is_settled = !fold::looks_back(escaper) || fold::context(&self.text).is_some();
        let written = match &rep {
            Rep::Never => return,
            Rep::Const(value) if is_settled && literal::value(value).is_some() => {
                let mut text = Buffer::from_string(mem::take(&mut self.text));
                let written = escaper.write(value, &mut text);
                self.text = text.into_string();
                return written.unwrap_or_else(|error| _ = self.fail(site, &error));
            }
            Rep::Bool(name) | Rep::Int(name) => {
                quote!(__at::Plain::print(&#name, &mut __out.buffer, #how))
            }
            Rep::Rust(Rust { core, .. }) if !escaper.writes_json() => {
                self.blamed(site, quote!(#core.probe().print(#core, &mut __out.buffer, #how)))
            }
            other => {
                let value = self.lent(site, other);
                quote!(__at::print(#value, &mut __out.buffer, #how))
            }
        };
        let written = self.checked(site, written);
        self.output(quote!(#written;));
    }

    fn print_tracked(&mut self, site: Site, rep: &Rep) {
        let value = match rep {
            // A script in a page is the only place that takes a collection.
            Rep::Rust(Rust { core, .. }) if !self.program.escaping.is_html() => {
                let text = self.blamed(site, quote!(#core.probe().printable(#core)));
                Dynamic { code: self.checked(site, text), lasting: false }
            }
            other => self.dynamic(site, other),
        };
        let printed = match value {
            Dynamic { code, lasting: true } => quote!(__out.print(#code)),
            Dynamic { code, .. } => quote!(__at::print_tracked(#code, __out)),
        };
        let printed = self.checked(site, printed);
        self.tracked(quote!(#printed;));
    }

    /// What `print` prints, as a value.
    pub(super) fn capture(&mut self, site: Site, print: impl FnOnce(&mut Self)) -> Rep {
        let (begun, name) = (self.fresh(), self.fresh());
        let (body, ()) = self.collect(|this| this.contained(print));
        let end = self.checked(site, quote!(__out.end_capture(#begun)));
        self.tracked(quote! {
            let #begun = __out.begin_capture();
            { #body }
            let #name = #end;
        });
        Rep::val(name, true)
    }

    /// The loop is entered with its first item in hand, so that the text that ends one pass and the
    /// text that starts the next are one literal.
    fn for_stmt(&mut self, each: &Loop<Vec<Stmt>>) {
        let site = each.items.site;
        let collection = self.expr(&each.items);
        if let Rep::Const(collection) = &collection
            && self.folder.needs_evaluator(&each.body)
            && let Ok(items) = collection.items()
        {
            return self.unroll(each, items);
        }
        let (items, lasting) = self.items(site, &collection);
        let (item, next, index) = (self.fresh(), self.fresh(), self.fresh());
        let (opening, rest) = match each.body.split_first() {
            Some((Stmt::Text(text, Route::Direct), rest)) => (text.as_str(), rest),
            _ => ("", &each.body[..]),
        };
        let advance = quote!(let #next = __at::Iterator::next(&mut #items););
        let (body, closing) = self.block(|this| {
            let rep = this.item(&item, lasting);
            this.destructure(&each.pattern, rep);
            each.facts.index.inspect(|var| this.bind(*var, Rep::Int(index.clone())));
            if let Some(var) = each.facts.last {
                this.push(advance.clone());
                let last = this.define(quote!(#next.is_none()));
                this.bind(var, Rep::Bool(last));
            }
            this.stmts(rest, false);
            mem::take(&mut this.text)
        });
        let (otherwise, ()) =
            self.block(|this| this.stmts(each.otherwise.as_deref().unwrap_or_default(), false));

        self.text_len += opening.len() + closing.len();
        let advance = each.facts.last.is_none().then_some(advance);
        let [first, between, last] =
            [opening, &format!("{closing}{opening}"), &closing].map(literal::write_text);
        let offer = self.offer_output();
        self.output(quote! {
            if let __at::Some(mut __item) = __at::Iterator::next(&mut #items) {
                let mut #index = 0_i64;
                #first
                loop {
                    let #item = __item;
                    #body
                    #advance
                    let __at::Some(__next) = #next else { break };
                    __item = __next;
                    #index = #index.wrapping_add(1);
                    #between
                    #offer
                }
                #last
            } else {
                #otherwise
            }
        });
    }

    /// Writes out each pass of a loop over constants, so that what it does with them is folded.
    fn unroll(&mut self, each: &Loop<Vec<Stmt>>, items: Items<'static>) {
        let count = items.len();
        for (index, item) in items.enumerate() {
            if !self.step(each.items.site) {
                return;
            }
            self.scope(|this| {
                this.destructure(&each.pattern, Rep::Const(item));
                each.facts.index.inspect(|var| this.bind(*var, Rep::Const(Val::Int(index as i64))));
                each.facts
                    .last
                    .inspect(|var| this.bind(*var, Rep::Const(Val::Bool(index + 1 == count))));
                this.stmts(&each.body, false);
            });
        }
        self.stmts(each.otherwise.as_deref().filter(|_| count == 0).unwrap_or_default(), false);
    }

    /// Lets a stream take what has been printed so far.
    pub(super) fn offer_output(&self) -> Option<TokenStream> {
        self.streams.then(|| quote!(__at::Stream::offer(__stream, __out)?;))
    }

    /// Names an iterator over a collection. If its items are `Val`s, says whether they are lasting.
    pub(super) fn items(&mut self, site: Site, collection: &Rep) -> (Ident, Option<bool>) {
        let (items, lasting) = match collection {
            Rep::Rust(Rust { core, .. }) => {
                (self.blamed(site, quote!(#core.probe().items(#core))), None)
            }
            Rep::Tuple(parts) if collection.is_rust() => {
                let list = self.list(site, parts);
                return self.items(site, &list);
            }
            other => {
                let Dynamic { code, lasting } = self.dynamic(site, other);
                (quote!(__at::Val::items(&#code)), Some(lasting))
            }
        };
        let (name, items) = (self.fresh(), self.checked(site, items));
        self.push(quote!(let mut #name = #items;));
        (name, lasting)
    }

    /// One of [`Emitter::items`], which stays where it is.
    pub(super) fn item(&mut self, name: &Ident, lasting: Option<bool>) -> Rep {
        match lasting {
            Some(lasting) => Rep::Val { name: name.clone(), lasting, shared: true },
            None => Rep::Rust(self.borrowed(quote!(&#name))),
        }
    }
}

/// The place of a statement that holds others.
fn site_of(stmt: &Stmt) -> Option<Site> {
    match stmt {
        Stmt::If(arms, _) => arms.first().map(|arm| arm.test.value.site),
        Stmt::For(each) => Some(each.items.site),
        Stmt::Call { site, .. } => Some(*site),
        _ => None,
    }
}
