//! The Rust types that a user would give some JSON data.

use serde_json::Value;

#[derive(Clone, PartialEq)]
pub enum Shape {
    /// The items of an empty list.
    Unseen,
    Scalar(&'static str),
    Optional(Box<Shape>),
    List(Box<Shape>),
    Struct(usize),
    /// Values of several shapes.
    Any,
}

/// The structs so far. Objects with the same keys share one, so that a tree has one type.
#[derive(Default)]
pub struct Shapes(Vec<Vec<(String, Shape)>>);

pub fn field_name(key: &str) -> Option<String> {
    let is_word = key.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && key.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    (is_word && !matches!(key, "_" | "self" | "Self" | "super" | "crate"))
        .then(|| format!("r#{key}"))
}

fn merge(left: Shape, right: Shape) -> Shape {
    match (left, right) {
        (Shape::Unseen, other) | (other, Shape::Unseen) => other,
        (Shape::List(left), Shape::List(right)) => Shape::List(merge(*left, *right).into()),
        (Shape::Optional(left), Shape::Optional(right)) => {
            Shape::Optional(merge(*left, *right).into())
        }
        (Shape::Optional(inner), other) | (other, Shape::Optional(inner)) => {
            Shape::Optional(merge(*inner, other).into())
        }
        (left, right) if left == right => left,
        _ => Shape::Any,
    }
}

impl Shapes {
    pub fn of(&mut self, value: &Value) -> Shape {
        match value {
            Value::Null => Shape::Optional(Shape::Unseen.into()),
            Value::Bool(_) => Shape::Scalar("bool"),
            Value::Number(number) if number.is_i64() => Shape::Scalar("i64"),
            Value::Number(number) if number.is_u64() => Shape::Scalar("u64"),
            Value::Number(_) => Shape::Scalar("f64"),
            Value::String(_) => Shape::Scalar("String"),
            Value::Array(items) => Shape::List(
                items.iter().map(|item| self.of(item)).fold(Shape::Unseen, merge).into(),
            ),
            Value::Object(map) if map.keys().all(|key| field_name(key).is_some()) => {
                let fields: Vec<_> =
                    map.iter().map(|(key, value)| (key.clone(), self.of(value))).collect();
                let same_keys =
                    |known: &Vec<(String, Shape)>| known.iter().map(|(key, _)| key).eq(map.keys());
                let Some(index) = self.0.iter().position(same_keys) else {
                    self.0.push(fields);
                    return Shape::Struct(self.0.len() - 1);
                };
                for ((_, known), (_, seen)) in self.0[index].iter_mut().zip(fields) {
                    *known = merge(known.clone(), seen);
                }
                Shape::Struct(index)
            }
            Value::Object(_) => Shape::Any,
        }
    }

    pub fn has_field(&self, name: &str) -> bool {
        self.0.iter().flatten().any(|(key, _)| key == name)
    }

    pub fn rust_type(&self, shape: &Shape) -> String {
        match shape {
            Shape::Unseen | Shape::Any => "Value".to_owned(),
            Shape::Scalar(name) => (*name).to_owned(),
            Shape::Optional(inner) => format!("Option<{}>", self.rust_type(inner)),
            Shape::List(item) => format!("Vec<{}>", self.rust_type(item)),
            Shape::Struct(index) => format!("Box<Struct{index}>"),
        }
    }

    pub fn literal(&self, shape: &Shape, value: &Value) -> String {
        match (shape, value) {
            (Shape::Optional(_), Value::Null) => "None".to_owned(),
            (Shape::Optional(inner), _) => format!("Some({})", self.literal(inner, value)),
            (Shape::Scalar(_), Value::String(text)) => format!("String::from({text:?})"),
            (Shape::Scalar(_), _) => value.to_string(),
            (Shape::List(item), Value::Array(items)) => {
                let items: Vec<_> = items.iter().map(|value| self.literal(item, value)).collect();
                format!("vec![{}]", items.join(", "))
            }
            (Shape::Struct(index), _) => {
                let field = |(key, shape): &(String, Shape)| {
                    format!("r#{key}: {}, ", self.literal(shape, &value[key]))
                };
                format!(
                    "Box::new(Struct{index} {{ {} }})",
                    self.0[*index].iter().map(field).collect::<String>()
                )
            }
            _ => format!("json({:?})", value.to_string()),
        }
    }

    pub fn structs(&self) -> String {
        let declare = |(index, fields): (usize, &Vec<(String, Shape)>)| {
            let field =
                |(key, shape): &(String, Shape)| format!("r#{key}: {}, ", self.rust_type(shape));
            let fields: String = fields.iter().map(field).collect();
            format!("#[derive(serde::Serialize)] struct Struct{index} {{ {fields} }}\n")
        };
        self.0.iter().enumerate().map(declare).collect()
    }
}
