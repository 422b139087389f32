//! Paths and Rust's macros. A compiled template hands them to rustc; `Engine` has variants and
//! commands.

use crate::diagnostic::{Diagnostic, ErrorKind};
use crate::lower::Unknown;
use crate::lower::resolve::Resolver;
use crate::lower::resolve::call::Call;
use crate::lower::resolve::scope::Meaning;
use crate::program::{CallForm, Expr, ExprKind};
use crate::source::Span;

/// Whether a path is spelt as a variant is: `State::Paid`, but not `Self::LIMIT` or `Price::new`.
pub(super) fn is_variant(path: &str) -> bool {
    let Some((owner, name)) = path.rsplit_once("::") else { return false };
    let owner = owner.rsplit("::").next().unwrap_or(owner);
    let is_type = |name: &str| name.starts_with(char::is_uppercase) && !name.contains('_');
    is_type(owner) && is_type(name) && (owner != "Self" || name.contains(char::is_lowercase))
}

impl Resolver<'_> {
    /// Whether this is a path that names no command, and there is no rustc to ask.
    pub(in crate::lower::resolve) fn is_unknown_path(&self, name: &str) -> bool {
        name.as_bytes().contains(&b':')
            && self.unknown == Unknown::Error
            && self.commands.shape(name).is_none()
    }

    pub(in crate::lower::resolve) fn unknown_path(&mut self, call: &Call<'_>) -> Expr {
        let path = call.name;
        if is_variant(path) && !call.method {
            let args = self.all_operands(call);
            let form = CallForm::Variant;
            return self.at(call.span, ExprKind::Host { name: path.into(), args, form });
        }
        let error = Diagnostic::new(ErrorKind::Undefined, format!("there is no command `{path}`"))
            .hint("only a compiled template sees Rust's items; here a path is a variant, or the command of that whole name");
        self.mistake(call, error.suggesting(path, self.commands.names()))
    }

    /// A macro, with each name in its text that the template knows.
    pub(in crate::lower::resolve) fn rust_macro(&mut self, text: &str, span: Span) -> Expr {
        if self.unknown == Unknown::Error {
            let name = self.files.sources.text(span);
            let message = format!("only a compiled template can call the Rust macro `{name}!`");
            let error = Diagnostic::new(ErrorKind::Undefined, message);
            return self.report(span, error.hint("`@{text @name}` and `printf` build text"));
        }
        let (mut names, mut args) = (Vec::<Box<str>>::new(), Vec::new());
        for (word, rest) in words(text) {
            let end = span.start + (text.len() - rest.len()) as u32;
            let span = Span { start: end - word.len() as u32, end };
            let fact = rest.strip_prefix('.').and_then(|rest| words(rest).next());
            let (name, value) = match (self.state.scopes.meaning(word), fact) {
                _ if rest.starts_with(['(', '!']) || rest.starts_with("::") => continue,
                (Some(&Meaning::Loop(vars)), Some((fact, _))) => {
                    (format!("{word}.{fact}"), self.loop_fact(vars, fact, span))
                }
                (Some(Meaning::Value(_)), _) => (word.to_owned(), self.name(word, span)),
                (None, _) if self.commands.is_data(word) => {
                    (word.to_owned(), self.name(word, span))
                }
                _ => continue,
            };
            if names.iter().all(|known| **known != name) {
                names.push(name.into());
                args.push(value);
            }
        }
        self.at(span, ExprKind::Host { name: text.into(), args, form: CallForm::Macro(names) })
    }
}

/// Each word, with the text after it. Those in strings count, since `format!` reads names there.
fn words(mut text: &str) -> impl Iterator<Item = (&str, &str)> {
    let is_in_word = unicode_ident::is_xid_continue;
    std::iter::from_fn(move || {
        let rest = &text[text.find(is_in_word)?..];
        let (word, rest) = rest.split_at(rest.find(|next| !is_in_word(next)).unwrap_or(rest.len()));
        text = rest;
        Some((word, rest))
    })
}
