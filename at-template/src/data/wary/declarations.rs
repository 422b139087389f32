//! Whether serde shows a type as it is, by its declaration in the package's source.
//!
//! A serializer cannot tell a renamed variant from any other, and the template's derive sees only
//! its own type. Whatever is not recognised here counts as changed.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::fs;
use std::path::Path;
use std::rc::Rc;

pub(super) struct Declarations {
    package: &'static str,
    /// All of the package's Rust.
    source: OnceCell<String>,
    known: RefCell<HashMap<String, Declared>>,
}

#[derive(Clone)]
pub(super) enum Declared {
    Elsewhere,
    /// Each declaration of that name, with its attributes.
    Here(Rc<[String]>),
}

impl Declarations {
    pub fn under(package: &'static str) -> Declarations {
        Declarations { package, source: OnceCell::new(), known: RefCell::default() }
    }

    fn source(&self) -> &str {
        self.source.get_or_init(|| {
            let mut source = String::new();
            read_rust(Path::new(self.package), &mut source);
            source
        })
    }

    pub fn has_function(&self, name: &str) -> bool {
        find_word(self.source(), &format!("fn {name}")).next().is_some()
    }

    pub fn of(&self, type_name: &str) -> Declared {
        let path = type_name.split(['<', '>', ',']).next().unwrap_or_default();
        let name = path.rsplit("::").next().unwrap_or_default();
        let find = || {
            let starts = ["struct", "enum"].map(|keyword| format!("{keyword} {name}"));
            let starts = starts.iter().flat_map(|start| find_word(self.source(), start));
            let all: Rc<[_]> =
                starts.map(|start| declaration(self.source(), start).to_owned()).collect();
            if all.is_empty() { Declared::Elsewhere } else { Declared::Here(all) }
        };
        self.known.borrow_mut().entry(name.to_owned()).or_insert_with(find).clone()
    }
}

impl Declared {
    /// Whether it derives `Serialize` from its own fields, and its text passes a test.
    fn derives(&self, test: impl Fn(&str) -> bool) -> bool {
        let derives =
            |text: &String| has_word(text, "Serialize") && !text.contains("into =") && test(text);
        matches!(self, Declared::Here(all) if all.iter().all(derives))
    }

    pub fn is_plain(&self) -> bool {
        self.derives(|text| !text.contains("serde("))
    }

    pub fn is_enum(&self) -> bool {
        matches!(self, Declared::Here(all) if all.iter().any(|text| has_word(text, "enum")))
    }

    /// Whether what serde shows under this name is that field. Another package's are taken on trust.
    pub fn keeps_field(&self, name: &str) -> bool {
        matches!(self, Declared::Elsewhere) || (self.keeps_variant(name) && !self.is_enum())
    }

    pub fn keeps_variant(&self, name: &str) -> bool {
        self.derives(|text| has_word(text, name) && !text.contains(&format!("\"{name}\"")))
    }
}

fn read_rust(folder: &Path, source: &mut String) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let (path, name) = (entry.path(), entry.file_name());
        let name = name.to_string_lossy();
        if !entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            let text = name.ends_with(".rs").then(|| fs::read_to_string(&path).unwrap_or_default());
            let code = text.iter().flat_map(|text| text.split_inclusive('\n'));
            source.extend(code.filter(|line| !line.trim_start().starts_with("//")));
        } else if !name.starts_with('.') && !matches!(&*name, "target" | "node_modules") {
            read_rust(&path, source);
        }
    }
}

fn find_word(text: &str, word: &str) -> impl Iterator<Item = usize> {
    let is_part = |letter: char| letter.is_alphanumeric() || letter == '_';
    let places = text.match_indices(word).map(|(at, _)| at);
    places.filter(move |&at| {
        !text[..at].ends_with(is_part) && !text[at + word.len()..].starts_with(is_part)
    })
}

fn has_word(text: &str, word: &str) -> bool {
    find_word(text, word).next().is_some()
}

/// The item whose keyword is at `keyword`, from the end of the one before.
fn declaration(source: &str, keyword: usize) -> &str {
    let start = source[..keyword].rfind([';', '{', '}']).map_or(0, |at| at + 1);
    let mut depth = 0;
    let is_end = |letter: char| {
        depth += i32::from(matches!(letter, '{' | '[')) - i32::from(matches!(letter, '}' | ']'));
        depth == 0 && matches!(letter, '}' | ';')
    };
    &source[start..source[keyword..].find(is_end).map_or(source.len(), |len| keyword + len)]
}
