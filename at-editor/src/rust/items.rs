//! What a Rust file declares, as far as templates can see it.

use std::collections::HashMap;
use std::path::Path;
use std::rc::Rc;

use proc_macro2::{Span, TokenTree};
use syn::ext::IdentExt;
use syn::spanned::Spanned;

/// A file, or a `mod` in braces.
#[derive(Default)]
pub(super) struct Items {
    pub types: HashMap<String, Type>,
    pub impls: Vec<Impl>,
    pub functions: Vec<Member>,
    /// The path that each name of a `use` stands for, and the paths before a `*`.
    pub imports: HashMap<String, Vec<String>>,
    pub globs: Vec<Vec<String>>,
    pub modules: Vec<(String, Submodule)>,
}

pub(super) enum Submodule {
    Inline(Rc<Items>),
    /// With its `#[path]`.
    File(Option<String>),
}

pub(super) struct Type {
    pub generics: Vec<String>,
    pub fields: Vec<Member>,
    /// Each with its fields.
    pub variants: Vec<(Member, Vec<Member>)>,
    pub alias: Option<Written>,
    /// The `path` of its `#[template]`, and whether that names a `block`.
    pub template: Option<(String, bool)>,
}

pub(super) struct Impl {
    pub generics: Vec<String>,
    pub of: Written,
    pub methods: Vec<Member>,
    /// The `Target` of a `Deref`, and the `Item` of an iterator.
    pub target: Option<Written>,
    pub item: Option<Written>,
}

/// A field, variant, method or function.
pub(super) struct Member {
    pub name: String,
    /// Its type, or that of its result.
    pub gives: Written,
    pub about: About,
}

/// What there is to tell a person about a Rust item.
#[derive(Clone, Debug, PartialEq)]
pub struct About {
    pub declaration: String,
    /// Those of a function, less `self`.
    pub parameters: Option<Vec<String>>,
    pub docs: String,
    pub file: Rc<Path>,
    /// The bytes of its name.
    pub bytes: std::ops::Range<usize>,
}

/// A type as it is written, without its references.
#[derive(Clone)]
pub(super) enum Written {
    Path(Vec<String>, Vec<Written>),
    List(Box<Written>),
    Tuple(Vec<Written>),
    Other,
}

/// `None` for a syntax error.
pub(super) fn parse(file: &Path, text: &str) -> Option<Items> {
    let parser = Parser { file: file.into(), text };
    let items = syn::parse_str::<syn::File>(text).ok().map(|file| parser.items(&file.items));
    // Else the text of every file that was ever parsed would be kept.
    proc_macro2::extra::invalidate_current_thread_spans();
    items
}

struct Parser<'p> {
    file: Rc<Path>,
    text: &'p str,
}

fn name_of(ident: &syn::Ident) -> String {
    ident.unraw().to_string()
}

fn generics_of(generics: &syn::Generics) -> Vec<String> {
    generics.type_params().map(|param| name_of(&param.ident)).collect()
}

impl Parser<'_> {
    fn items(&self, items: &[syn::Item]) -> Items {
        let mut found = Items::default();
        for item in items {
            let empty = |generics, attrs| Type {
                generics: generics_of(generics),
                fields: Vec::new(),
                variants: Vec::new(),
                alias: None,
                template: template_of(attrs),
            };
            match item {
                syn::Item::Struct(item) => {
                    let declared = Type {
                        fields: self.fields(&item.fields),
                        ..empty(&item.generics, &item.attrs)
                    };
                    found.types.insert(name_of(&item.ident), declared);
                }
                syn::Item::Enum(item) => {
                    let variants =
                        item.variants.iter().map(|variant| self.variant(variant)).collect();
                    found.types.insert(
                        name_of(&item.ident),
                        Type { variants, ..empty(&item.generics, &item.attrs) },
                    );
                }
                syn::Item::Type(item) => {
                    let alias = Some(written(&item.ty));
                    found.types.insert(
                        name_of(&item.ident),
                        Type { alias, ..empty(&item.generics, &item.attrs) },
                    );
                }
                syn::Item::Impl(item) => found.impls.push(self.implementation(item)),
                syn::Item::Fn(item) => found.functions.push(self.function(&item.sig, &item.attrs)),
                syn::Item::Use(item) => import(&item.tree, &mut Vec::new(), &mut found),
                syn::Item::Mod(item) => {
                    let module = match &item.content {
                        Some((_, items)) => Submodule::Inline(Rc::new(self.items(items))),
                        None => Submodule::File(texts_of(&item.attrs, "path").next()),
                    };
                    found.modules.push((name_of(&item.ident), module));
                }
                _ => {}
            }
        }
        found
    }

    fn source(&self, span: Span) -> String {
        let words = self.text.get(span.byte_range()).unwrap_or_default().split_whitespace();
        words.collect::<Vec<_>>().join(" ")
    }

    fn about(&self, name: Span, declaration: String, attrs: &[syn::Attribute]) -> About {
        let lines: Vec<_> = texts_of(attrs, "doc")
            .map(|line| line.strip_prefix(' ').unwrap_or(&line).to_owned())
            .collect();
        About {
            declaration,
            parameters: None,
            docs: lines.join("\n"),
            file: Rc::clone(&self.file),
            bytes: name.byte_range(),
        }
    }

    fn fields(&self, fields: &syn::Fields) -> Vec<Member> {
        let member = |(index, field): (usize, &syn::Field)| {
            let name = field.ident.as_ref().map_or(index.to_string(), name_of);
            let declaration = format!("{name}: {}", self.source(field.ty.span()));
            let place = field.ident.as_ref().map_or(field.ty.span(), syn::Ident::span);
            Member {
                name,
                gives: written(&field.ty),
                about: self.about(place, declaration, &field.attrs),
            }
        };
        fields.iter().enumerate().map(member).collect()
    }

    fn variant(&self, variant: &syn::Variant) -> (Member, Vec<Member>) {
        let name = name_of(&variant.ident);
        let about = self.about(variant.ident.span(), name.clone(), &variant.attrs);
        (Member { name, gives: Written::Other, about }, self.fields(&variant.fields))
    }

    fn function(&self, signature: &syn::Signature, attrs: &[syn::Attribute]) -> Member {
        let typed = signature.inputs.iter().filter(|input| matches!(input, syn::FnArg::Typed(_)));
        let parameters = Some(typed.map(|input| self.source(input.span())).collect());
        let about = self.about(signature.ident.span(), self.source(signature.span()), attrs);
        let gives = match &signature.output {
            syn::ReturnType::Type(_, gives) => written(gives),
            syn::ReturnType::Default => Written::Other,
        };
        Member { name: name_of(&signature.ident), gives, about: About { parameters, ..about } }
    }

    fn implementation(&self, item: &syn::ItemImpl) -> Impl {
        let of = written(&item.self_ty);
        let mut found = Impl {
            generics: generics_of(&item.generics),
            of,
            methods: Vec::new(),
            target: None,
            item: None,
        };
        for part in &item.items {
            match part {
                syn::ImplItem::Fn(method)
                    if method.sig.receiver().is_some() && method.sig.ident != "fmt" =>
                {
                    found.methods.push(self.function(&method.sig, &method.attrs));
                }
                syn::ImplItem::Type(alias) if alias.ident == "Target" => {
                    found.target = Some(written(&alias.ty))
                }
                syn::ImplItem::Type(alias) if alias.ident == "Item" => {
                    found.item = Some(written(&alias.ty))
                }
                _ => {}
            }
        }
        found
    }
}

/// The text of each `#[name = "text"]`.
fn texts_of(attrs: &[syn::Attribute], name: &str) -> impl Iterator<Item = String> {
    attrs.iter().filter(move |attr| attr.path().is_ident(name)).filter_map(|attr| {
        match &attr.meta.require_name_value().ok()?.value {
            syn::Expr::Lit(syn::ExprLit { lit: syn::Lit::Str(text), .. }) => Some(text.value()),
            _ => None,
        }
    })
}

fn template_of(attrs: &[syn::Attribute]) -> Option<(String, bool)> {
    let lists = attrs.iter().filter(|attr| attr.path().is_ident("template"));
    let tokens: Vec<_> = lists
        .filter_map(|attr| attr.meta.require_list().ok())
        .flat_map(|list| list.tokens.clone())
        .collect();
    let setting = |key: &str| {
        tokens.windows(3).find_map(|three| match three {
            [TokenTree::Ident(name), _, value] if name == key => {
                syn::parse2::<syn::LitStr>(value.clone().into()).ok()
            }
            _ => None,
        })
    };
    Some((setting("path")?.value(), setting("block").is_some()))
}

fn import(tree: &syn::UseTree, path: &mut Vec<String>, found: &mut Items) {
    let mut add = |name: &syn::Ident, alias: Option<&syn::Ident>| {
        let whole: Vec<_> =
            path.iter().cloned().chain((name != "self").then(|| name_of(name))).collect();
        found
            .imports
            .extend(alias.map(name_of).or(whole.last().cloned()).map(|name| (name, whole)));
    };
    match tree {
        syn::UseTree::Name(last) => add(&last.ident, None),
        syn::UseTree::Rename(last) => add(&last.ident, Some(&last.rename)),
        syn::UseTree::Glob(_) => found.globs.push(path.clone()),
        syn::UseTree::Group(group) => group.items.iter().for_each(|tree| import(tree, path, found)),
        syn::UseTree::Path(step) => {
            path.push(name_of(&step.ident));
            import(&step.tree, path, found);
            path.pop();
        }
    }
}

fn written(of: &syn::Type) -> Written {
    match of {
        syn::Type::Reference(syn::TypeReference { elem, .. })
        | syn::Type::Paren(syn::TypeParen { elem, .. }) => written(elem),
        syn::Type::Slice(syn::TypeSlice { elem, .. })
        | syn::Type::Array(syn::TypeArray { elem, .. }) => Written::List(Box::new(written(elem))),
        syn::Type::Tuple(tuple) => Written::Tuple(tuple.elems.iter().map(written).collect()),
        syn::Type::Path(path) if path.qself.is_none() => written_path(&path.path),
        syn::Type::ImplTrait(syn::TypeImplTrait { bounds, .. })
        | syn::Type::TraitObject(syn::TypeTraitObject { bounds, .. }) => {
            let mut traits = bounds.iter().filter_map(|bound| match bound {
                syn::TypeParamBound::Trait(bound) => Some(written_path(&bound.path)),
                _ => None,
            });
            traits.next().unwrap_or(Written::Other)
        }
        _ => Written::Other,
    }
}

fn written_path(path: &syn::Path) -> Written {
    let arguments = match path.segments.last().map(|last| &last.arguments) {
        Some(syn::PathArguments::AngleBracketed(list)) => list.args.iter().collect(),
        _ => Vec::new(),
    };
    let types = arguments.into_iter().filter_map(|argument| match argument {
        syn::GenericArgument::Type(of)
        | syn::GenericArgument::AssocType(syn::AssocType { ty: of, .. }) => Some(written(of)),
        _ => None,
    });
    Written::Path(
        path.segments.iter().map(|segment| name_of(&segment.ident)).collect(),
        types.collect(),
    )
}
