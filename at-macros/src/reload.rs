//! The code that renders a template once its files have changed.

use at_core::lower::Unknown;
use at_core::lower::replay::Split;
use at_settings::Types;
use quote::quote;
use syn::DeriveInput;

use crate::emit::{self, Command};
use crate::expansion::Expansion;
use crate::names::Names;
use crate::source::{Host, Lowered, Request, included};

/// A statement for the start of `Template::__print`.
pub fn statement(
    input: &DeriveInput,
    request: &Request,
    names: &Names,
    types: Option<Types>,
) -> String {
    if !cfg!(feature = "runtime") {
        let message = "`reload` needs the `runtime` feature of `at-template`";
        return format!("#[cfg(debug_assertions)] ::core::compile_error!({message:?});");
    }
    let types = types.or(request.project.settings.types);
    let (mut declarations, mut functions) = (String::new(), String::new());
    let tracer =
        tracer(request, names, types).map_or("__at::None".to_owned(), |(forms, expansion)| {
            for Command { name, types, closure } in &expansion.emitted.commands {
                declarations += &format!("let {types} = __at::Parameter::NEW;");
                functions +=
                    &format!("({name:?}, __at::reload::is_function({types}), &{closure}),");
            }
            let emit::Emitted { items, statements, .. } = &expansion.emitted;
            declarations += &expansion.about(Some(request)).0;
            format!(
                "__at::Some(__at::reload::Tracer {{ forms: {forms}, about: &__ABOUT, \
             run: &mut |__out| {{ {items} {{ {statements} }} __at::Some(()) }} }})"
            )
        });
    format!(
        "#[cfg(debug_assertions)] {{ static __RELOAD: __at::reload::Reload = {}; \
         if __RELOAD.has_changed() {{ \
             use __at::reload::data as __data; {declarations} \
             __RELOAD.print({tracer}, &__at::reload::Data {{ \
                 fields: &|__index| match __index {{ {} _ => __at::Val::None }}, \
                 functions: &[{functions}], rivals: &[{}], \
             }}, __out); \
             return __at::Some(()); \
         }} }}",
        settings(request, names, types),
        views(input, names),
        rivals(),
    )
}

/// The hash of the template's forms, and their code. `None` if they do not compile without the text,
/// as where a script needs it while building.
fn tracer(request: &Request, names: &Names, types: Option<Types>) -> Option<(u64, Expansion)> {
    let host = Host(request, names);
    let split = Split::of(&request.name, &request.options(Unknown::Host, &host)).ok()??;
    let (forms, names) = (split.forms(), Names { traces: true, ..names.clone() });
    let emitted =
        emit::emit(&Lowered { program: split.tracer, whole: Err(None) }, &names, types).ok()?;
    let mut expansion = Expansion::stub(String::new());
    expansion.emitted = emitted;
    Some((forms, expansion))
}

fn settings(request: &Request, names: &Names, types: Option<Types>) -> String {
    let settings = &request.project.settings;
    let shown = |path: &std::path::Path| format!("{:?}", path.display().to_string());
    let optional = |code: Option<String>| {
        code.map_or("__at::None".to_owned(), |code| format!("__at::Some({code})"))
    };
    let (package, root) = (shown(&settings.folder), shown(settings.shown_root()));
    let locales = optional(settings.locales.as_deref().map(shown));
    let newline = optional(request.newline().map(|name| format!("{name:?}")));
    let text = optional(
        request.text.as_ref().map(|text| format!("({text:?}, {})", request.is_verbatim())),
    );
    let block = optional(request.block.as_ref().map(|block| format!("{block:?}")));
    let files: String = request
        .files()
        .iter()
        .map(|path| format!("({}, {}),", shown(path), included(path)))
        .collect();
    let fields: String = names.given.iter().map(|(name, _)| format!("{name:?},")).collect();
    format!(
        "__at::reload::Reload {{ package: {package}, root: {root}, locales: {locales}, follows_links: {}, \
         newline: {newline}, prints_by_serde: {}, name: {:?}, text: {text}, block: {block}, \
         files: &[{files}], fields: &[{fields}] }}",
        settings.follow_links,
        types != Some(Types::Rust),
        request.name,
    )
}

/// An arm for each name, of which the first is `self`.
fn views(input: &DeriveInput, names: &Names) -> String {
    let fields = match &input.data {
        syn::Data::Struct(data) => data.fields.iter().map(|field| &field.ty).collect(),
        _ => Vec::new(),
    };
    let (name, (_, arguments, _)) = (&input.ident, input.generics.split_for_impl());
    let own = syn::Type::Verbatim(quote!(#name #arguments));
    let arm = |(index, ((_, reference), ty)): (usize, (&(String, String), &syn::Type))| {
        format!(
            "{index} => {},",
            crate::data::view(&crate::expansion::tokens(reference), ty, &input.generics)
        )
    };
    names.given.iter().zip([&own].into_iter().chain(fields)).enumerate().map(arm).collect()
}

/// For each builtin that gives way, whether a function has its name. An import that finds one hides
/// the constant, and then the pattern is a binding.
fn rivals() -> String {
    let gives_way =
        |name: &&str| at_core::builtins::find(name).is_some_and(|builtin| builtin.gives_way);
    let rival = |name: &str| {
        format!(
            "({name:?}, {{ const __NAME: ::core::primitive::bool = false; \
             {{ enum {name} {{}} use {name} as __NAME; match true {{ __NAME => true, _ => false }} }} }}),"
        )
    };
    at_core::builtins::names().filter(gives_way).map(rival).collect()
}
