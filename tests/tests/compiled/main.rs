//! The macros, used as a user would.

mod by_display;
mod calls;
mod habits;
mod hygiene;
mod kept_types;
mod lists;
mod methods;
mod operators;
mod output;
mod paths;
mod recursion;
mod rust;
mod types;
mod variables;

/// The short form of the error that a compiled template gives on its data.
fn error_of(template: &impl at_template::Template) -> String {
    template.render().expect_err("the template should fail").to_short_string()
}
