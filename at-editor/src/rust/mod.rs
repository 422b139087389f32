//! The user's Rust types, read with `syn`: which type names a template, and what each type has.
//!
//! Paths are followed through modules, `use` and aliases. Macros are not expanded, and a type from
//! a registry is unknown unless it is one of the usual containers.

mod crates;
mod items;

use std::collections::{HashMap, HashSet};
use std::path::Path;
use std::rc::Rc;

use at_core::lower::resolve_name;
use crates::Crates;
pub use items::About;
use items::{Impl, Submodule, Type, Written};

use crate::shapes::{Member, Shape};

/// Imports and aliases may lead in a circle.
const MOST_STEPS: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TypeId {
    module: usize,
    pub name: Rc<str>,
}

/// A type whose derive names a template.
pub struct Deriving {
    pub id: TypeId,
    /// It renders one block, and so has only the fields of that.
    pub is_partial: bool,
}

#[derive(Default)]
pub struct Rust {
    crates: Crates,
    /// Each type's `impl` blocks, by their module and index.
    impls: HashMap<TypeId, Vec<(usize, usize)>>,
    templates: HashMap<String, Deriving>,
}

/// Where a type is written, and what the generic parameters there stand for.
struct Context<'c> {
    module: usize,
    generics: Vec<(&'c str, Shape)>,
}

impl Rust {
    /// Reads the package in a folder, or reads again what has changed in it.
    pub fn read(&mut self, folder: &Path) {
        self.crates.read(folder);
        let (mut impls, mut templates) =
            (HashMap::<_, Vec<_>>::new(), HashMap::<_, Deriving>::new());
        for (index, module) in self.crates.modules.iter().enumerate() {
            for (number, block) in module.items.impls.iter().enumerate() {
                if let Written::Path(path, _) = &block.of
                    && let Some(id) = self.find_type(index, path, MOST_STEPS)
                {
                    impls.entry(id).or_default().push((index, number));
                }
            }
            let mut types: Vec<_> = module.items.types.iter().filter(|_| module.is_own).collect();
            types.sort_by_key(|(name, _)| *name);
            for (name, declared) in types {
                let Some((path, is_partial)) = declared.template.clone() else { continue };
                let path = resolve_name("", &path).unwrap_or(path);
                if templates.get(&path).is_none_or(|known| known.is_partial && !is_partial) {
                    templates.insert(
                        path,
                        Deriving {
                            id: TypeId { module: index, name: name.as_str().into() },
                            is_partial,
                        },
                    );
                }
            }
        }
        (self.impls, self.templates) = (impls, templates);
    }

    pub fn deriving(&self, template: &str) -> Option<&Deriving> {
        self.templates.get(template)
    }

    pub fn has_templates(&self) -> bool {
        !self.templates.is_empty()
    }

    fn declared(&self, id: &TypeId) -> &Type {
        &self.crates.modules[id.module].items.types[&*id.name]
    }

    fn find_module(&self, from: usize, path: &[String], steps: usize) -> Option<usize> {
        path.iter().enumerate().try_fold(from, |at, (index, name)| {
            let module = &self.crates.modules[at];
            match name.as_str() {
                "crate" => Some(module.root),
                "self" => Some(at),
                "super" => module.parent,
                _ => (module.children.get(name).copied())
                    .or_else(|| self.crates.libraries.get(name).copied().filter(|_| index == 0))
                    .or_else(|| {
                        self.find_module(at, module.items.imports.get(name)?, steps.checked_sub(1)?)
                    }),
            }
        })
    }

    /// The module that declares what a path names, and the name that it has there.
    fn find<'s>(
        &'s self,
        from: usize,
        path: &'s [String],
        steps: usize,
        has: fn(&items::Items, &str) -> bool,
    ) -> Option<(usize, &'s str)> {
        let (name, modules) = path.split_last()?;
        let at = self.find_module(from, modules, steps)?;
        let items = &self.crates.modules[at].items;
        if has(items, name) {
            return Some((at, name));
        }
        if let Some(imported) = items.imports.get(name) {
            return self.find(at, imported, steps.checked_sub(1)?, has);
        }
        // Each `*` multiplies the work, so it costs more steps.
        let mut globs = items.globs.iter().filter_map(|glob| self.find_module(at, glob, steps));
        globs.find_map(|module| {
            self.find(module, std::slice::from_ref(name), steps.checked_sub(3)?, has)
        })
    }

    fn find_type(&self, from: usize, path: &[String], steps: usize) -> Option<TypeId> {
        let (module, name) =
            self.find(from, path, steps, |items, name| items.types.contains_key(name))?;
        Some(TypeId { module, name: name.into() })
    }

    fn shape(&self, written: &Written, context: &Context<'_>, steps: usize) -> Shape {
        let Some(steps) = steps.checked_sub(1) else { return Shape::Unknown };
        let shapes = |all: &[Written]| {
            all.iter().map(|one| self.shape(one, context, steps)).collect::<Rc<[_]>>()
        };
        let (path, arguments) = match written {
            Written::List(item) => return Shape::list(self.shape(item, context, steps)),
            Written::Tuple(items) => return Shape::Tuple(shapes(items)),
            Written::Other => return Shape::Unknown,
            Written::Path(path, arguments) => (path, shapes(arguments)),
        };
        if let Some((_, shape)) = context.generics.iter().find(|(name, _)| *path == [*name]) {
            return shape.clone();
        }
        match self.find_type(context.module, path, MOST_STEPS) {
            Some(id) => match &self.declared(&id).alias {
                Some(alias) => self.shape(alias, &self.inside(&id, &arguments), steps),
                None => Shape::Rust(id, arguments),
            },
            None => standard(path.last().map_or("", String::as_str), &arguments),
        }
    }

    fn inside(&self, id: &TypeId, arguments: &[Shape]) -> Context<'_> {
        let given = arguments.iter().cloned().chain(std::iter::repeat(Shape::Unknown));
        Context {
            module: id.module,
            generics: self.declared(id).generics.iter().map(String::as_str).zip(given).collect(),
        }
    }

    fn blocks(&self, id: &TypeId, arguments: &Rc<[Shape]>) -> Vec<(&Impl, Context<'_>)> {
        let blocks = self.impls.get(id).into_iter().flatten().map(|&(module, number)| {
            let block = &self.crates.modules[module].items.impls[number];
            let written =
                if let Written::Path(_, written) = &block.of { &written[..] } else { &[] };
            let given = |name: &String| {
                let index = written.iter().position(
                    |one| matches!(one, Written::Path(path, _) if *path == [name.as_str()]),
                );
                index.and_then(|index| arguments.get(index)).cloned().unwrap_or_default()
            };
            let generics = block.generics.iter().map(|name| (name.as_str(), given(name)));
            let own = ("Self", Shape::Rust(id.clone(), Rc::clone(arguments)));
            (block, Context { module, generics: generics.chain([own]).collect() })
        });
        blocks.collect()
    }

    fn member(&self, member: &items::Member, context: &Context<'_>) -> Member {
        let shape = self.shape(&member.gives, context, MOST_STEPS);
        Member { name: member.name.clone(), shape, about: Some(member.about.clone()) }
    }

    /// A type's own fields and methods, or only those with one name.
    pub fn members(&self, id: &TypeId, arguments: &Rc<[Shape]>, name: Option<&str>) -> Vec<Member> {
        let is_wanted = |member: &&items::Member| name.is_none_or(|name| member.name == name);
        let context = self.inside(id, arguments);
        let mut members: Vec<_> = self
            .declared(id)
            .fields
            .iter()
            .filter(is_wanted)
            .map(|field| self.member(field, &context))
            .collect();
        for (block, context) in self.blocks(id, arguments) {
            members.extend(
                block.methods.iter().filter(is_wanted).map(|method| self.member(method, &context)),
            );
        }
        members
    }

    /// Each variant, with its fields.
    pub fn variants(&self, id: &TypeId, arguments: &[Shape]) -> Vec<(Member, Vec<Member>)> {
        let context = self.inside(id, arguments);
        let members = |fields: &[items::Member]| {
            fields.iter().map(|field| self.member(field, &context)).collect()
        };
        self.declared(id)
            .variants
            .iter()
            .map(|(variant, fields)| (self.member(variant, &context), members(fields)))
            .collect()
    }

    /// What a type stands for: the target of its `Deref`, a list of its items, or a newtype's field.
    pub fn behind(&self, id: &TypeId, arguments: &Rc<[Shape]>) -> Option<Shape> {
        let of_impl = self.blocks(id, arguments).into_iter().find_map(|(block, context)| {
            let shape = |written| self.shape(written, &context, MOST_STEPS);
            block
                .target
                .as_ref()
                .map(shape)
                .or_else(|| Some(Shape::list(shape(block.item.as_ref()?))))
        });
        of_impl.or_else(|| match &self.declared(id).fields[..] {
            [only] if only.name == "0" => {
                Some(self.member(only, &self.inside(id, arguments)).shape)
            }
            _ => None,
        })
    }

    /// The function that a path names in the module of a type.
    pub fn function(&self, beside: &TypeId, path: &str) -> Option<Member> {
        let path: Vec<_> = path.split("::").map(str::to_owned).collect();
        let (module, name) = self.find(beside.module, &path, MOST_STEPS, |items, name| {
            items.functions.iter().any(|function| function.name == name)
        })?;
        let function = self.crates.modules[module]
            .items
            .functions
            .iter()
            .find(|function| function.name == name)?;
        Some(Member {
            name: path.join("::"),
            ..self.member(function, &Context { module, generics: Vec::new() })
        })
    }

    /// The functions that the module of a type declares, or imports by name.
    pub fn functions(&self, beside: &TypeId) -> Vec<Member> {
        let items = &self.crates.modules[beside.module].items;
        let names =
            items.functions.iter().map(|function| &function.name).chain(items.imports.keys());
        names
            .filter(|name| *name != "main")
            .filter_map(|name| self.function(beside, name))
            .collect()
    }
}

/// The names of the templates that derives name in a package. It parses only the files that have
/// one, so it is far quicker than [`Rust::read`].
pub fn derived_templates(package: &Path) -> HashSet<String> {
    let files = crate::folders::files_in(package, |path| {
        path.extension().is_some_and(|extension| extension == "rs")
    });
    let parsed = files.iter().filter_map(|file| {
        let text = std::fs::read_to_string(file).ok().filter(|text| text.contains("#[template"))?;
        items::parse(file, text.trim_start_matches('\u{feff}')).map(Rc::new)
    });
    let (mut pending, mut names): (Vec<_>, _) = (parsed.collect(), HashSet::new());
    while let Some(items) = pending.pop() {
        let paths = items.types.values().filter_map(|declared| declared.template.as_ref());
        names.extend(paths.filter_map(|(path, _)| resolve_name("", path).ok()));
        for (_, module) in &items.modules {
            if let Submodule::Inline(inner) = module {
                pending.push(Rc::clone(inner));
            }
        }
    }
    names
}

/// What a type of the standard library, or one like it, is to a template.
fn standard(name: &str, arguments: &[Shape]) -> Shape {
    let argument = |index| arguments.get(index).cloned().unwrap_or_default();
    let is_number = name
        .strip_prefix(['i', 'u', 'f'])
        .is_some_and(|bits| bits == "size" || bits.parse::<u8>().is_ok());
    match name {
        "Option" | "Result" | "Box" | "Rc" | "Arc" | "Cow" | "Ref" => argument(0),
        "Vec"
        | "VecDeque"
        | "LinkedList"
        | "BinaryHeap"
        | "HashSet"
        | "BTreeSet"
        | "IndexSet"
        | "Iter"
        | "Iterator"
        | "IntoIterator"
        | "ExactSizeIterator"
        | "DoubleEndedIterator" => Shape::list(argument(0)),
        "HashMap" | "BTreeMap" | "IndexMap" => Shape::Map(Rc::new([argument(0), argument(1)])),
        "String" | "str" | "char" | "Html" => Shape::Text,
        "bool" => Shape::Boolean,
        _ if is_number => Shape::Number,
        _ => Shape::Unknown,
    }
}
