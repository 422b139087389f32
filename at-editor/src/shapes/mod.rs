//! What kind of value each name has, given the Rust type or a sample of the data.

mod calls;
mod flow;
mod lacking;

use std::rc::Rc;

use at_core::value::Val;
pub use flow::Shapes;

use crate::rust::{About, Rust, TypeId};

/// A newtype may hold itself.
const MOST_WRAPPERS: usize = 6;

/// `Option` and references make no difference to it, as they make none to a template.
#[derive(Clone, Debug, Default)]
pub enum Shape {
    #[default]
    Unknown,
    Text,
    Number,
    Boolean,
    List(Rc<Shape>),
    Tuple(Rc<[Shape]>),
    /// Of its keys and its values.
    Map(Rc<[Shape; 2]>),
    /// A map whose keys are known, sorted by them.
    Record(Rc<[(Rc<str>, Shape)]>),
    /// With its generic arguments.
    Rust(TypeId, Rc<[Shape]>),
}

/// A field or method, or a function.
#[derive(Clone, Debug)]
pub struct Member {
    pub name: String,
    pub shape: Shape,
    /// Set if it is declared in Rust.
    pub about: Option<About>,
}

impl Member {
    pub fn is_called(&self) -> bool {
        self.about.as_ref().is_some_and(|about| about.parameters.is_some())
    }
}

impl Shape {
    /// The items of a list have every field that any of them has.
    pub fn of_sample(value: &Val<'_>) -> Shape {
        if let Some(map) = value.as_map() {
            let entries = map.entries().iter();
            let named =
                entries.map(|[key, value]| Some((key.as_str()?.1.into(), Shape::of_sample(value))));
            return named.collect::<Option<Vec<_>>>().map_or(Shape::Unknown, Shape::record);
        }
        match value {
            Val::Bool(_) => Shape::Boolean,
            Val::Int(_) | Val::Wide { .. } | Val::Float(_) | Val::Float32(_) => Shape::Number,
            Val::Range(..) => Shape::list(Shape::Number),
            _ if value.as_str().is_some() => Shape::Text,
            _ if value.is_list() => {
                let items = (0..).map_while(|index| value.item(index));
                Shape::of_items(items.map(|item| Shape::of_sample(&item)))
            }
            _ => Shape::Unknown,
        }
    }

    pub(crate) fn list(item: Shape) -> Shape {
        Shape::List(Rc::new(item))
    }

    fn of_items(items: impl Iterator<Item = Shape>) -> Shape {
        Shape::list(items.fold(Shape::Unknown, Shape::or))
    }

    fn record(mut fields: Vec<(Rc<str>, Shape)>) -> Shape {
        fields.sort_by(|left, right| left.0.cmp(&right.0));
        fields.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            if is_same {
                earlier.1 = std::mem::take(&mut earlier.1).or(std::mem::take(&mut later.1));
            }
            is_same
        });
        Shape::Record(fields.into())
    }

    /// The shape of a value that is either of two. One with fields counts for more than one without.
    fn or(self, other: Shape) -> Shape {
        match (self, other) {
            (Shape::Record(left), Shape::Record(right)) if !Rc::ptr_eq(&left, &right) => {
                Shape::record(left.iter().chain(&*right).cloned().collect())
            }
            (Shape::List(left), Shape::List(right)) if !Rc::ptr_eq(&left, &right) => {
                Shape::list(Shape::clone(&left).or(Shape::clone(&right)))
            }
            (Shape::Unknown, other) => other,
            (Shape::Text | Shape::Number | Shape::Boolean, other)
                if !matches!(other, Shape::Unknown) =>
            {
                other
            }
            (first, _) => first,
        }
    }

    /// Itself, and then each type that it stands for.
    fn layers(&self, rust: &Rust) -> impl Iterator<Item = Shape> {
        let behind = |shape: &Shape| match shape {
            Shape::Rust(id, arguments) => rust.behind(id, arguments),
            _ => None,
        };
        std::iter::successors(Some(self.clone()), behind).take(MOST_WRAPPERS)
    }

    fn innermost(&self, rust: &Rust) -> Shape {
        self.layers(rust).last().unwrap_or_default()
    }

    /// Whether it is a type that stands for another.
    pub fn is_wrapper(&self, rust: &Rust) -> bool {
        self.layers(rust).nth(1).is_some()
    }

    /// Its fields and methods, or only those with one name.
    pub fn members(&self, rust: &Rust, name: Option<&str>) -> Vec<Member> {
        let plain =
            |name: String, shape: &Shape| Member { name, shape: shape.clone(), about: None };
        let members = self.layers(rust).flat_map(|layer| match &layer {
            Shape::Rust(id, arguments) => rust.members(id, arguments, name),
            Shape::Tuple(items) => items
                .iter()
                .enumerate()
                .map(|(index, item)| plain(index.to_string(), item))
                .collect(),
            Shape::Record(fields) => {
                let found = name.map(|name| fields.binary_search_by(|(key, _)| (**key).cmp(name)));
                let wanted = found
                    .map_or(&fields[..], |found| found.map_or(&[], |index| &fields[index..=index]));
                wanted.iter().map(|(key, shape)| plain(key.to_string(), shape)).collect()
            }
            _ => Vec::new(),
        });
        members.filter(|member| name.is_none_or(|name| member.name == name)).collect()
    }

    /// The field with this name, or with `is_called` the method.
    pub fn member(&self, rust: &Rust, name: &str, is_called: bool) -> Option<Member> {
        self.members(rust, Some(name)).into_iter().find(|member| member.is_called() == is_called)
    }

    /// What a loop over it gives.
    fn item(&self, rust: &Rust) -> Shape {
        match self.innermost(rust) {
            Shape::List(item) => Shape::clone(&item),
            Shape::Tuple(items) => items.iter().cloned().fold(Shape::Unknown, Shape::or),
            Shape::Map(entry) => Shape::Tuple(entry[..].into()),
            record @ Shape::Record(_) => Shape::Tuple([Shape::Text, record.element(rust)].into()),
            _ => Shape::Unknown,
        }
    }

    /// What an index or key that is not known gives.
    fn element(&self, rust: &Rust) -> Shape {
        match self.innermost(rust) {
            Shape::Map(entry) => entry[1].clone(),
            Shape::Record(fields) => {
                fields.iter().map(|(_, shape)| shape.clone()).fold(Shape::Unknown, Shape::or)
            }
            other => other.item(rust),
        }
    }

    /// As in `list of User`. `None` if nothing is known.
    pub fn describe(&self) -> Option<String> {
        Some(match self {
            Shape::Unknown => return None,
            Shape::Text => "text".to_owned(),
            Shape::Number => "number".to_owned(),
            Shape::Boolean => "boolean".to_owned(),
            Shape::List(item) => {
                item.describe().map_or("list".to_owned(), |item| format!("list of {item}"))
            }
            Shape::Tuple(_) => "tuple".to_owned(),
            Shape::Map(_) | Shape::Record(_) => "map".to_owned(),
            Shape::Rust(id, _) => id.name.to_string(),
        })
    }
}
