//! The code that hands a template to the interpreter once its files have changed.

use crate::emit::Command;
use crate::names::Names;
use crate::source::{Request, included};

/// A statement for the start of `Template::__print`.
pub fn statement(request: &Request, names: &Names, commands: &[Command]) -> String {
    if !cfg!(feature = "runtime") {
        let message = "`reload` needs the `runtime` feature of `at-template`";
        return format!("#[cfg(debug_assertions)] ::core::compile_error!({message:?});");
    }
    let optional = |text: &Option<String>| {
        text.as_ref().map_or("__at::None".to_owned(), |text| format!("__at::Some({text:?})"))
    };
    let (root, name) =
        (request.project.settings.root_folder().display().to_string(), &request.name);
    let (text, block) = (optional(&request.text), optional(&request.block));
    let files: String = request
        .files()
        .iter()
        .map(|path| format!("({:?}, {}),", path.display().to_string(), included(path)))
        .collect();
    let fields = names.given.iter().filter(|(name, _)| name != "self");
    let field_names: String = fields.clone().map(|(name, _)| format!("{name:?},")).collect();
    let nested: String =
        fields.map(|(_, reference)| format!("__of({reference}).core().nested(),")).collect();
    // A later entry replaces an earlier one, and a plain call is sure to be of a function.
    let (methods, plain): (Vec<_>, Vec<_>) = commands.iter().partition(|command| command.method);
    let functions: String = methods.into_iter().chain(plain).filter_map(function).collect();
    format!(
        "#[cfg(debug_assertions)] {{ \
            static __RELOAD: __at::reload::Reload = __at::reload::Reload {{ \
                root: {root:?}, name: {name:?}, text: {text}, block: {block}, files: &[{files}], \
                fields: &[{field_names}], functions: &[{functions}], \
            }}; \
            if __RELOAD.has_changed() {{ \
                match __RELOAD.render(self, &[{nested}]) {{ \
                    __at::Ok(__text) => __out.text(&__text), \
                    __at::Err(__error) => __out.abort(__error), \
                }} \
                return __at::Some(()); \
            }} \
        }}"
    )
}

/// A command's name, and a closure that calls its Rust function on values.
fn function(Command { name, arity, method }: &Command) -> Option<String> {
    let function =
        crate::names::path(name).filter(|_| !method && at_core::builtins::find(name).is_none())?;
    let each = |write: &dyn Fn(usize) -> String| (1..=*arity).map(write).collect::<String>();
    let args = each(&|at| format!("__arg{at},"));
    let params = each(&|at| format!("let __param{at} = __at::Parameter::NEW;"));
    let typed = each(&|at| format!("__param{at}.typed(__arg{at}),"));
    let loads = each(&|at| {
        format!(
            "let __arg{at} = __at::reload::argument(__param{at}.probe().load(__arg{at}), {name:?}, {at})?;"
        )
    });
    let passed = each(&|at| format!("__at::reload::argument(__arg{at}.pass(), {name:?}, {at})?,"));
    Some(format!(
        "({name:?}, |__args| {{ let [{args}] = __at::reload::counted(__args, {name:?})?; {params} \
         let __call = |{args}| {function}({typed}); {loads} let __result = __call({passed}); \
         let __result = __at::probe(&__result).outcome(__result, {name:?})?; \
         __of(&__result).core().returned() }}),"
    ))
}
