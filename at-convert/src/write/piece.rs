//! What a template prints, in At's terms but not yet in its lines.

use crate::tree::Edges;

/// `Body` is a list of pieces until it is laid out, and then a list of lines.
#[derive(Clone, Debug)]
pub enum Piece<Body = Pieces> {
    Text(String),
    Form(Form<Body>),
}

#[derive(Clone, Debug, Default)]
pub struct Pieces(pub Vec<Piece>);

/// Written as `@`, each arm's head and its body in braces, and the tail.
#[derive(Clone, Debug)]
pub struct Form<Body = Pieces> {
    pub role: Role,
    pub arms: Vec<Arm<Body>>,
    pub tail: String,
    pub edges: Edges,
    /// Its offset in the source.
    pub origin: usize,
    /// It touches text to which At adds no indentation, as that of a `<pre>`.
    pub is_frozen: bool,
    /// It may not be laid out as whole lines.
    pub stays_inline: bool,
    /// It has been laid out as whole lines.
    pub is_alone: bool,
}

#[derive(Clone, Debug)]
pub struct Arm<Body = Pieces> {
    pub head: String,
    pub body: Body,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Role {
    /// The tail is its text.
    Comment,
    /// A definition, an import or an assignment.
    Silent,
    /// `break` or `continue`.
    Jump,
    /// The tail is an expression, which is put in parentheses if it must be.
    Value { shape: Shape, takes_line: bool },
    /// A block, an include, or a call with text arguments.
    Call(Shape),
    /// An include of whole lines, or none.
    Lines,
    /// One arm runs, or if it is not exhaustive perhaps none. With a subject it is a `match`.
    Choice { is_exhaustive: bool, subject: Option<String>, separator: Option<Separator> },
    /// The first arm's head lacks its `)`, so that a `sep:` can go before it.
    Loop,
}

/// Text that is printed in each pass of a loop but one.
#[derive(Clone, Debug, PartialEq)]
pub struct Separator {
    pub text: String,
    /// It is left out of the last pass, and not of the first.
    pub follows: bool,
    /// As data it would be printed unchanged.
    pub may_be_data: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Shape {
    /// It surely prints something.
    pub is_filled: bool,
    /// It may print line breaks as template text, which At indents.
    pub has_breaks: bool,
}

impl Shape {
    pub const UNKNOWN: Shape = Shape { is_filled: false, has_breaks: true };

    pub fn then(self, next: Shape) -> Shape {
        Shape {
            is_filled: self.is_filled || next.is_filled,
            has_breaks: self.has_breaks || next.has_breaks,
        }
    }

    pub fn or(self, other: Shape) -> Shape {
        Shape { is_filled: self.is_filled && other.is_filled, ..self.then(other) }
    }
}

/// The pieces of an arm, before or after they are laid out.
pub trait HasShape {
    fn shape(&self) -> Shape;
}

impl HasShape for Pieces {
    fn shape(&self) -> Shape {
        shape_of(&self.0)
    }
}

pub fn shape_of<Body: HasShape>(pieces: &[Piece<Body>]) -> Shape {
    let shapes = pieces.iter().map(|piece| match piece {
        Piece::Text(text) => Shape { is_filled: !text.is_empty(), has_breaks: text.contains('\n') },
        Piece::Form(form) => form.shape(),
    });
    shapes.fold(Shape::default(), Shape::then)
}

pub fn prints(pieces: &[Piece]) -> bool {
    pieces.iter().any(|piece| match piece {
        Piece::Text(_) => true,
        Piece::Form(form) if form.is_control() => form.arms.iter().any(|arm| prints(&arm.body.0)),
        Piece::Form(form) => !matches!(form.role, Role::Comment | Role::Silent | Role::Jump),
    })
}

pub fn push_text<Body>(pieces: &mut Vec<Piece<Body>>, text: &str) {
    match pieces.last_mut() {
        Some(Piece::Text(before)) => before.push_str(text),
        _ if text.is_empty() => {}
        _ => pieces.push(Piece::Text(text.to_owned())),
    }
}

impl Arm {
    pub fn new(head: impl Into<String>, body: Vec<Piece>) -> Arm {
        Arm { head: head.into(), body: Pieces(body) }
    }
}

impl Role {
    pub fn choice(is_exhaustive: bool) -> Role {
        Role::Choice { is_exhaustive, subject: None, separator: None }
    }
}

impl<Body: HasShape> Form<Body> {
    pub fn is_control(&self) -> bool {
        matches!(self.role, Role::Choice { .. } | Role::Loop)
    }

    pub fn is_exhaustive(&self) -> bool {
        matches!(self.role, Role::Choice { is_exhaustive: true, .. })
    }

    pub fn shape(&self) -> Shape {
        match self.role {
            Role::Comment | Role::Silent | Role::Jump => Shape::default(),
            Role::Value { shape, .. } | Role::Call(shape) => shape,
            Role::Lines => Shape::UNKNOWN,
            Role::Choice { .. } | Role::Loop => {
                let none = (!self.is_exhaustive()).then(Shape::default);
                let shapes = self.arms.iter().map(|arm| arm.body.shape()).chain(none);
                shapes.reduce(Shape::or).unwrap_or_default()
            }
        }
    }
}

impl Form {
    /// Whether it may leave the loop that it stands in.
    pub fn jumps(&self) -> bool {
        let arms = self.arms.iter().skip(usize::from(self.role == Role::Loop));
        self.role == Role::Jump
            || (self.is_control() && arms.map(|arm| &arm.body).any(Pieces::jump))
    }

    pub fn with_bodies<Body>(
        self,
        mut change: impl FnMut(usize, Vec<Piece>) -> Body,
    ) -> Form<Body> {
        let Form { role, arms, tail, edges, origin, is_frozen, stays_inline, is_alone } = self;
        let arms = arms
            .into_iter()
            .enumerate()
            .map(|(index, Arm { head, body })| Arm { head, body: change(index, body.0) });
        Form { role, arms: arms.collect(), tail, edges, origin, is_frozen, stays_inline, is_alone }
    }
}

impl Pieces {
    pub fn jump(&self) -> bool {
        self.0.iter().any(|piece| matches!(piece, Piece::Form(form) if form.jumps()))
    }
}
