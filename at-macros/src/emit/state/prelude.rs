//! What a template's code declares once, before its statements.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::block::Name;
use crate::emit::Command;
use crate::emit::value::Value;

/// Where a function is looked for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Among those that the module defines or imports.
    Module,
    /// Among all items in scope.
    Scope,
}

#[derive(Default)]
pub struct Prelude {
    /// Items, in which no name is the user's local variable.
    pub items: String,
    /// Statements that borrow each name that rustc looks up.
    pub borrows: String,
    /// What each of those names is, and each that is not defined.
    pub data: Vec<(String, Value)>,
    /// The names of all fields that are read.
    pub keys: BTreeSet<String>,
    /// For each call that may be of a function, its name.
    functions: Vec<(String, Reach)>,
    /// The signature and name of each struct that stands in for a receiver.
    stand_ins: Vec<(String, Name)>,
    pub has_closures: bool,
    /// In a tracer, the calls that may be of a Rust function.
    pub commands: Vec<Command>,
}

impl Prelude {
    /// An expression for the function of this name, or `NoFunction`.
    pub fn function(&mut self, name: &str, reach: Reach) -> String {
        self.functions.push((name.to_owned(), reach));
        format!("__function{}", self.functions.len() - 1)
    }

    /// What [`Prelude::forget_since`] goes back to.
    pub fn mark(&self) -> (usize, usize) {
        (self.functions.len(), self.commands.len())
    }

    /// Forgets the functions of code that is thrown away, which alone could settle their types.
    pub fn forget_since(&mut self, (functions, commands): (usize, usize)) {
        self.functions.truncate(functions);
        self.commands.truncate(commands);
    }

    /// Declares a struct with one method, unless there is one like it.
    pub fn stand_in(&mut self, fresh: Name, declaration: impl Fn(Name) -> String) -> Name {
        let signature = declaration(Name(0));
        if let Some(&(_, name)) = self.stand_ins.iter().find(|(known, _)| *known == signature) {
            return name;
        }
        self.items += &declaration(fresh);
        self.stand_ins.push((signature, fresh));
        fresh
    }

    /// Rust cannot ask whether a name is defined. But an import in an inner block hides a constant
    /// only if it finds a function, and it succeeds without one if it is a glob or finds a type.
    fn find_functions(&self) -> String {
        let [mut constants, mut imports, mut found] = [const { String::new() }; 3];
        for (index, (name, reach)) in self.functions.iter().enumerate() {
            let alias = match reach {
                Reach::Module => name.clone(),
                Reach::Scope => format!("__in_scope_{}", name.trim_start_matches("r#")),
            };
            if !self.functions[..index].contains(&(name.clone(), *reach)) {
                let constant = format!("const {alias}: __at::NoFunction = __at::NoFunction;");
                match reach {
                    Reach::Module => constants += &constant,
                    Reach::Scope => {
                        imports += &format!("{constant} {{ enum {name} {{}} use {name} as {alias};")
                    }
                }
            }
            found += &(alias + ",");
        }
        let glob = if constants.is_empty() { "" } else { "use self::*;" };
        let ends = "}".repeat(imports.matches("use ").count());
        // Each use of a field would have rustc walk the whole tuple.
        let names: String =
            (0..self.functions.len()).map(|index| format!("__function{index},")).collect();
        format!("let ({names}) = {{ {imports} {{ {constants} {{ {glob} ({found}) }} }} {ends} }};")
    }

    pub fn finish_items(&mut self) -> String {
        let mut items = std::mem::take(&mut self.items);
        if !self.keys.is_empty() {
            let fields: String = self.keys.iter().flat_map(|key| [key, ": (),"]).collect();
            _ = write!(
                items,
                "struct __Keys {{ {fields} }} const __KEYS: &__Keys = &__Keys {{ {fields} }};"
            );
        }
        if !self.functions.is_empty() {
            items += &self.find_functions();
        }
        if self.has_closures {
            items += "let __closures = &__at::Closures::new(&__ABOUT);";
        }
        items
    }
}
