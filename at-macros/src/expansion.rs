//! What every macro writes for its template.

use std::fmt::Write;
use std::path::PathBuf;

use at_core::diagnostic::{Diagnostic, Error, WARNINGS};
use at_core::escape::Escaping;
use at_core::lower::Unknown;
use at_settings::Types;
use proc_macro2::TokenStream;

use crate::emit::{self, Emitted, IMPORTS};
use crate::names::Names;
use crate::source::{Host, Request, included};

/// Generated code is not written for a reader, and the user cannot change it.
pub const ALLOWED_LINTS: &str = "#[allow(unused, unused_qualifications, nonstandard_style, \
    irrefutable_let_patterns, non_local_definitions, clippy::all, clippy::pedantic, clippy::nursery, \
    clippy::restriction)]";

pub struct Expansion {
    pub emitted: Emitted,
    pub escaping: Escaping,
    /// What runs first, in a template that reloads.
    pub reload: String,
    crlf: bool,
    warnings: Vec<Diagnostic>,
}

/// The tokens of generated code, which is known to lex.
pub fn tokens(code: &str) -> TokenStream {
    // `proc_macro2` would first lex it by itself, unoptimised.
    code.parse::<proc_macro::TokenStream>().expect("generated code is Rust").into()
}

impl Expansion {
    pub fn of(request: &Request, names: &Names, types: Option<Types>) -> Result<Expansion, Error> {
        let lowered = request.lower(names)?;
        let emitted = emit::emit(&lowered, names, types.or(request.project.settings.types))?;
        let (escaping, crlf) = (lowered.program.escaping, lowered.program.crlf);
        Ok(Expansion {
            emitted,
            escaping,
            reload: String::new(),
            crlf,
            warnings: warnings(request, names)?,
        })
    }

    /// For a template that has errors, with these statements in its place.
    pub fn stub(statements: String) -> Expansion {
        let emitted = Emitted { statements, ..Emitted::default() };
        Expansion {
            emitted,
            escaping: Escaping::None,
            reload: String::new(),
            crlf: false,
            warnings: Vec::new(),
        }
    }

    /// The items around the statements, of which `__ABOUT` is the template's `About`.
    pub fn items(&self, request: Option<&Request>) -> String {
        let (about, listed) = self.about(request);
        let mut items = format!("{IMPORTS} {about}");
        items.extend(request.map(|request| dependencies(request, &listed)));
        items.extend(self.warnings.iter().map(compiler_warning));
        items
    }

    /// `__ABOUT`, and the files that it includes.
    pub fn about(&self, request: Option<&Request>) -> (String, Vec<PathBuf>) {
        let Emitted { text_len, sites: (sites, shown), .. } = &self.emitted;
        let (mut files, mut listed) = (String::new(), Vec::new());
        for (name, request) in shown.iter().zip(request.iter().cycle()) {
            let bytes = match (request.path_of(name), &request.text) {
                (Some(path), _) => included(listed.push_mut(path)),
                (None, text) => format!(
                    "{:?}.as_bytes()",
                    text.as_deref().unwrap_or_default().replace('\r', " ")
                ),
            };
            _ = write!(files, "({name:?}, {bytes}),");
        }
        let (escaping, crlf) = (self.escaping, if self.crlf { ".with_crlf()" } else { "" });
        let about = format!(
            "static __ABOUT: __at::About = \
             __at::About::new({text_len}, __at::Escaping::{escaping:?}, {sites:?}, &[{files}]){crlf};"
        );
        (about, listed)
    }
}

/// Items that make cargo build again when a file that was read changes, but for those `listed`.
pub fn dependencies(request: &Request, listed: &[PathBuf]) -> String {
    let files = request.files();
    let files = files.iter().filter(|file| !listed.contains(file)).map(|file| &**file);
    let all = files.chain(request.project.untracked_settings());
    all.map(|file| format!("const _: &[::core::primitive::u8] = {};", included(file))).collect()
}

/// The template's warnings that no other macro of the crate has given.
fn warnings(request: &Request, names: &Names) -> Result<Vec<Diagnostic>, Error> {
    let settings = &request.project.settings;
    if WARNINGS.iter().all(|name| settings.allow.iter().any(|allowed| allowed == name)) {
        return Ok(Vec::new());
    }
    let mut warnings = at_core::warn::warnings(
        &request.name,
        &request.options(Unknown::Host, &Host(request, names)),
    );
    warnings
        .retain(|warning| !settings.allow.iter().any(|name| Some(&**name) == warning.warning()));
    if settings.deny_warnings {
        let denied =
            warnings.into_iter().map(|warning| warning.hint("`deny-warnings` makes this an error"));
        return Error::from_diagnostics(denied).map_or(Ok(Vec::new()), Err);
    }
    let mut warned = request.project.warned.borrow_mut();
    warnings.retain(|warning| {
        let is_in_file = warning.warning() == Some("bad-translation")
            || warning.location().is_some_and(|place| request.path_of(place.file()).is_some());
        let drawn = warning.to_string();
        let is_new = !is_in_file || !warned.contains(&drawn);
        warned.extend(is_new.then_some(drawn));
        is_new
    });
    Ok(warnings)
}

/// A macro cannot warn, but rustc does of what is deprecated, unless a derive wrote its use.
fn compiler_warning(warning: &Diagnostic) -> String {
    format!(
        "const _: () = {{ #[deprecated = {:?}] const TEMPLATE: () = (); \
         macro_rules! at_warning {{ () => {{ TEMPLATE }} }} at_warning!() }};",
        format!("\n{warning}")
    )
}
