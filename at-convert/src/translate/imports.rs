//! `import` and `from`.

use super::code::{Code, listing};
use super::files::Named;
use super::{Translator, WHOLE_FILE};
use crate::facts::{Binding, Kind, Lesson, Meaning, Variable};
use crate::options::Dialect;
use crate::tree::{Arguments, Expr, Import, Node, NodeKind};
use crate::write::{Arm, Piece, Role, Shape, quoted};

impl Translator<'_> {
    pub(super) fn import(&mut self, node: &Node, import: &Import, out: &mut Vec<Piece>) {
        let names = import.alias.iter().chain(import.members.iter().map(|(_, name)| name));
        names.clone().for_each(|name| self.note_late_binding(name));
        let done = match (import.name.as_text(), &import.alias) {
            (_, Some(alias)) if self.lessons.has(self.site(node), Lesson::UsedAsValue, alias) => {
                return self.import_as_text(node, import, alias, out);
            }
            (Some(name), _) => {
                self.named(name).and_then(|file| self.import_file(node, import, &file, out))
            }
            (None, _) => self.import_one_of(node, import, out),
        };
        if let Err(reason) = done {
            self.unreadable(node, reason, &[], out);
            // What follows stays readable, as calls of something unknown.
            names.for_each(|name| {
                self.bind(name, self.site(node), Meaning::Value(Variable::default()))
            });
        }
    }

    fn import_file(
        &mut self,
        node: &Node,
        import: &Import,
        file: &Named,
        out: &mut Vec<Piece>,
    ) -> Result<(), &'static str> {
        if file.index == Some(self.index) {
            self.result.facts.names.remove(&self.index);
            return Err("the file imports itself, and At's imports form no cycles");
        }
        file.index.into_iter().for_each(|index| self.note_import(index));
        let alias = import.alias.clone().or_else(|| {
            self.needs_alias(import, file).then(|| self.fresh_name(&alias_for(&file.written)))
        });
        let with = self.with_names(
            file.index.filter(|_| import.with_context || self.dialect == Dialect::Askama),
        );
        let as_alias = alias.as_ref().map(|alias| format!(", as: {alias}")).unwrap_or_default();
        out.push(self.silent(Some(node), format!("import({}{as_alias}{with})", file.written)));
        let module = Binding {
            written: alias.clone().unwrap_or_default(),
            site: self.site(node),
            meaning: Meaning::Module(file.index),
        };
        alias.iter().for_each(|alias| self.bind_as(alias, module.clone()));
        for (member, name) in &import.members {
            // Jinja lets a file import what is not there, as long as it is not used.
            let missing =
                Binding { written: name.clone(), site: self.site(node), meaning: Meaning::Foreign };
            let binding = self
                .imported(&module, member)
                .map_or(missing, |found| Binding { site: self.site(node), ..found });
            self.bind_as(name, binding);
        }
        Ok(())
    }

    /// `, with: {...}`, or nothing if the file needs none of the names that are bound here.
    pub(super) fn with_names(&mut self, file: Option<usize>) -> String {
        let mut given = file.map(|file| self.give(file)).unwrap_or_default();
        // An askama macro gets its caller's values as arguments.
        given
            .retain(|(_, binding)| self.dialect != Dialect::Askama || binding.variable().is_none());
        if given.is_empty() {
            String::new()
        } else {
            format!(", with: {}", self.names_as_map(&given))
        }
    }

    /// Tera 2's components are known in every file.
    pub(super) fn component(&mut self, name: &str) -> Option<Binding> {
        let project = self.project;
        let defines = |file: &usize| {
            project.units[*file].tree.iter().flatten().any(|node| node.defines(name))
        };
        let file = [self.index].into_iter().chain(0..project.units.len()).find(defines)?;
        if file == self.index {
            return self.lookup_macro(name);
        }
        let written = quoted(&project.units[file].result_name);
        let module = self.import_at_top(file, &alias_for(&written));
        self.imported(&module, name)
    }

    /// In Tera and askama a variable does not hide a macro. Nor does it in At, which calls what it can.
    pub(super) fn lookup_macro(&mut self, name: &str) -> Option<Binding> {
        let is_macro = |binding: &Binding| matches!(binding.meaning, Meaning::Macro(_));
        self.lookup(name).filter(is_macro).or_else(|| {
            let mut all = self.frames.iter().flat_map(|frame| &frame.bindings);
            all.find(|(own, binding)| own == name && is_macro(binding))
                .map(|(_, binding)| binding.clone())
        })
    }

    /// An import that the source did not need.
    pub(super) fn import_at_top(&mut self, file: usize, alias: &str) -> Binding {
        let written = quoted(&self.project.units[file].result_name);
        let is_taken = |alias: &str| {
            self.imports
                .iter()
                .any(|import| import.ends_with(&format!(" {alias})")) && !import.contains(&written))
        };
        let alias = self.fresh_name(&if is_taken(&self.fresh_name(alias)) {
            format!("{alias}_{file}")
        } else {
            alias.to_owned()
        });
        let import = format!("import({written}, as: {alias})");
        if !self.imports.contains(&import) {
            self.imports.push(import);
        }
        self.result.facts.names.insert(file);
        self.note_import(file);
        Binding {
            written: alias,
            site: (self.index, WHOLE_FILE),
            meaning: Meaning::Module(Some(file)),
        }
    }

    /// Without one, all the file's names come into scope.
    fn needs_alias(&self, import: &Import, file: &Named) -> bool {
        let facts = &self.project.facts;
        let hides = |(name, own): (&String, &Binding)| {
            let is_taken =
                self.peek(name).is_some_and(|(_, binding)| binding.meaning != own.meaning);
            import.members.iter().all(|(member, _)| member != name)
                && (is_taken || facts[self.index].free.contains(name))
        };
        file.index.is_some_and(|index| facts[index].exports.iter().any(hides))
            || import.members.iter().any(|(member, name)| member != name)
    }

    /// A name of an imported file, as the result reaches it.
    pub(super) fn imported(&self, module: &Binding, name: &str) -> Option<Binding> {
        let found = match module.meaning {
            Meaning::Module(Some(file)) => self.project.facts[file]
                .exports
                .get(name)
                .filter(|found| found.meaning != Meaning::Ended)?
                .clone(),
            Meaning::Module(None) => {
                Binding { written: name.to_owned(), site: module.site, meaning: Meaning::Foreign }
            }
            _ => return None,
        };
        let dot = if module.written.is_empty() { "" } else { "." };
        Some(Binding { written: format!("{}{dot}{}", module.written, found.written), ..found })
    }

    pub(super) fn imported_value(&mut self, module: &Binding, name: &str) -> Code {
        if let Meaning::OneOf(files) = &module.meaning {
            return self
                .for_each_file(module, files, name, &Code::none(), |_, found| found.written);
        }
        self.imported(module, name).map_or_else(Code::none, |found| {
            let kind = found.variable().map_or(Kind::Unknown, |variable| variable.kind);
            Code { takes_line: true, shape: Shape::UNKNOWN, ..Code::atom(&found.written, kind) }
        })
    }

    /// Whether an import has a macro of this name, unless it has a value.
    pub(super) fn has_macro(&mut self, module: &Binding, name: &str) -> Option<Code> {
        let is_macro = |found: &Binding| matches!(found.meaning, Meaning::Macro(_));
        match &module.meaning {
            Meaning::Module(Some(_)) => {
                self.imported(module, name).filter(is_macro).map(|_| Code::boolean(true))
            }
            Meaning::OneOf(files) => {
                let having = files.iter().filter(|(file, _)| {
                    self.project.facts[*file].exports.get(name).is_some_and(is_macro)
                });
                let names: Vec<_> = having
                    .map(|(file, _)| quoted(&self.project.units[*file].template.name))
                    .collect();
                let list = Code::atom(listing("[", &names, "]"), Kind::List);
                (!names.is_empty()).then(|| {
                    Code::atom(&module.written, Kind::Text).binary("in", &list, Kind::Bool)
                })
            }
            _ => None,
        }
    }

    /// Printed, an import gives what its file does.
    fn import_as_text(&mut self, node: &Node, import: &Import, alias: &str, out: &mut Vec<Piece>) {
        let body = self.body(&[node.with(NodeKind::Include {
            name: import.name.clone(),
            ignore_missing: false,
            with_context: true,
        })]);
        let head = self.assignment(
            node,
            alias,
            Variable {
                kind: Kind::Text,
                shape: Shape::UNKNOWN,
                is_markup: true,
                ..Variable::default()
            },
        );
        out.push(Piece::Form(self.form(
            Some(node),
            Role::Silent,
            vec![Arm::new(format!("{head} = @"), body)],
            ")".to_owned(),
        )));
    }

    /// At imports only by a written name. So every file that fits is imported, and the name chooses.
    fn import_one_of(
        &mut self,
        node: &Node,
        import: &Import,
        out: &mut Vec<Piece>,
    ) -> Result<(), &'static str> {
        let files = self.candidates(&import.name);
        let alias =
            import.alias.as_ref().ok_or("At imports only a file whose name is written out")?;
        if files.iter().any(|file| self.leads_back(*file)) {
            return Err(
                "the name is computed and may lead back to this file, and At's imports form no cycles",
            );
        }
        let mut aliases = Vec::new();
        for file in files
            .into_iter()
            .filter(|file| !self.project.facts[*file].exports.is_empty())
            .collect::<Vec<_>>()
        {
            let written = quoted(&self.project.units[file].result_name);
            let own_alias = self.fresh_name(&format!("{}_{file}", alias_for(&written)));
            self.result.facts.names.insert(file);
            self.note_import(file);
            let with = self.with_names(Some(file).filter(|_| import.with_context));
            let form = format!("import({written}, as: {own_alias}{with})");
            if !with.is_empty() {
                out.push(self.silent(None, form));
            } else if !self.imports.contains(&form) {
                self.imports.push(form);
            }
            aliases.push((file, own_alias));
        }
        let name = self.value(&import.name);
        self.bind(alias, self.site(node), Meaning::OneOf(aliases.into()));
        out.push(self.silent(Some(node), format!("let({alias} = {})", name.text)));
        Ok(())
    }

    pub(super) fn call_one_of(
        &mut self,
        call: &Expr,
        module: &Binding,
        files: &[(usize, String)],
        name: &str,
        arguments: &Arguments,
    ) -> Code {
        if files.is_empty() {
            return self
                .not_converted(&call.span, "the import's name is computed, and no source fits it");
        }
        let failure = Code::atom(
            format!("error({} ++ \" has no such `{name}`\")", module.written),
            Kind::Text,
        );
        let chosen =
            self.for_each_file(module, files, name, &failure, |this, found| match &found.meaning {
                Meaning::Macro(signature)
                    if let Ok(given) = this.macro_arguments(call, signature, arguments, false) =>
                {
                    format!(
                        "{}{}({})",
                        if signature.passes_value { "\"\" ++ " } else { "" },
                        found.written,
                        given.join(", ")
                    )
                }
                _ => failure.text.clone(),
            });
        Code { shape: Shape::UNKNOWN, is_markup: true, takes_line: true, ..chosen }
    }

    /// A choice among the files that have a name, as a map of functions.
    fn for_each_file(
        &mut self,
        module: &Binding,
        files: &[(usize, String)],
        name: &str,
        otherwise: &Code,
        mut arm: impl FnMut(&mut Self, Binding) -> String,
    ) -> Code {
        let mut entries = Vec::new();
        for (file, alias) in files {
            let own = Binding {
                written: alias.clone(),
                site: module.site,
                meaning: Meaning::Module(Some(*file)),
            };
            let Some(found) = self.imported(&own, name) else { continue };
            entries.push(format!(
                "{}: || {}",
                quoted(&self.project.units[*file].template.name),
                arm(self, found)
            ));
        }
        Code::atom(
            format!(
                "({}[{}] ?? (|| {}))()",
                listing("{", &entries, "}"),
                module.written,
                otherwise.text
            ),
            otherwise.kind,
        )
    }
}

/// A name made of a file's own.
fn alias_for(written: &str) -> String {
    let file = written.trim_matches('"').rsplit('/').next().unwrap_or_default();
    let stem = file.trim_start_matches(['_', '.']).split('.').next().unwrap_or_default();
    let name = stem.replace(|next: char| !next.is_ascii_alphanumeric(), "_");
    if name.starts_with(char::is_alphabetic) { name } else { format!("file_{name}") }
}
