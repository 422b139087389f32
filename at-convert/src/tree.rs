//! A source template of any dialect, after its whitespace marks have done their work.

pub type Span = std::ops::Range<usize>;
pub type Body = Vec<Node>;

/// Stands for the body in the filters of a `filter` or `set` block. No source can spell it.
pub const BODY: &str = "\u{1}";

/// Stands before the name of one of Tera's components, in a path.
pub const COMPONENT: &str = "<";

#[derive(Clone, Debug)]
pub struct Node {
    /// Of its first tag.
    pub span: Span,
    pub edges: Edges,
    pub kind: NodeKind,
}

/// Where a statement stood in its lines, which the result follows where it is free to.
#[derive(Clone, Debug, Default)]
pub struct Edges {
    /// The blanks before it, if it started its line.
    pub indent: Option<String>,
    pub ends_line: bool,
}

#[derive(Clone, Debug)]
pub enum NodeKind {
    Text(String),
    Comment(String),
    Print(Expr),
    If(Vec<(Expr, Body)>, Option<Body>),
    For(Box<For>),
    Match(Expr, Vec<Case>),
    Set(Target, Expr),
    /// Tera's `set_global`.
    SetGlobal(String, Expr),
    /// askama's `let mut`, and its `let` with no value.
    Declare(String, Option<Expr>),
    /// askama's `mut`: the target, the operator and the value.
    Update(Expr, &'static str, Expr),
    /// The expression holds [`BODY`].
    SetBlock(String, Expr, Body),
    FilterBlock(Expr, Body),
    Scope(Body),
    /// Tags that change nothing in the output.
    Transparent(Body),
    Autoescape(bool, Body),
    Macro(Macro),
    CallBlock(Vec<Parameter>, Expr, Body),
    Block(String, Body),
    Extends(Expr),
    Include {
        name: Expr,
        ignore_missing: bool,
        with_context: bool,
    },
    Import(Import),
    Do(Expr),
    Break,
    Continue,
    Message(Box<Message>),
    /// Why it cannot be read, and what it holds.
    Unreadable(String, Body),
}

#[derive(Clone, Debug)]
pub struct For {
    pub pattern: Pattern,
    pub items: Expr,
    pub filter: Option<Expr>,
    pub recursive: bool,
    pub body: Body,
    pub otherwise: Option<Body>,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub pattern: Pattern,
    pub guard: Option<Expr>,
    pub body: Body,
}

#[derive(Clone, Debug)]
pub struct Macro {
    pub name: String,
    pub params: Vec<Parameter>,
    pub body: Body,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: String,
    pub default: Option<Expr>,
    /// Unless it is given, it is what the name means where the call is.
    pub is_implicit: bool,
}

#[derive(Clone, Debug)]
pub struct Import {
    pub name: Expr,
    pub alias: Option<String>,
    /// Each name in the file, and what it is called here.
    pub members: Vec<(String, String)>,
    pub with_context: bool,
}

/// A `trans` block.
#[derive(Clone, Debug, Default)]
pub struct Message {
    pub context: Option<String>,
    pub values: Vec<(String, Expr)>,
    pub count: Option<String>,
    /// The singular, and perhaps the plural.
    pub forms: Vec<Vec<MessagePart>>,
}

#[derive(Clone, Debug)]
pub enum MessagePart {
    Text(String),
    Name(String),
}

#[derive(Clone, Debug)]
pub enum Target {
    Pattern(Pattern),
    /// A field of a namespace.
    Field(String, String),
}

#[derive(Clone, Debug)]
pub struct Pattern {
    /// As At writes it.
    pub text: String,
    pub names: Vec<String>,
}

impl Pattern {
    pub fn of(name: &str) -> Pattern {
        Pattern { text: name.to_owned(), names: vec![name.to_owned()] }
    }

    pub fn only_name(&self) -> Option<&str> {
        self.names.first().map(String::as_str).filter(|name| *name == self.text)
    }
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub span: Span,
    pub kind: ExprKind,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Name(String),
    Text(String),
    Number(String),
    Bool(bool),
    None,
    List(Vec<Expr>),
    Tuple(Vec<Expr>),
    Map(Vec<(Expr, Expr)>),
    Field(Box<Expr>, String),
    Index(Box<Expr>, Box<Expr>),
    /// The start, the end and the step.
    Slice(Box<Expr>, [Option<Box<Expr>>; 3]),
    Call(Box<Expr>, Arguments),
    Filter(Box<Expr>, String, Arguments),
    Test(Box<Expr>, String, Arguments),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    /// The operator is in Jinja's spelling, or else in Rust's or At's.
    Binary(Box<Expr>, &'static str, Box<Expr>),
    Choice(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    /// A path with a `?.` in it.
    Optional(Box<Expr>),
    /// The result for each item, the items, and perhaps a test.
    Comprehension(Pattern, Vec<Expr>),
    /// Rust's `a::b`, or Tera's and askama's name for an imported macro.
    Path(Vec<String>),
    /// A Rust macro's call as written, and the names in it.
    RustMacro(String, Vec<String>),
    Closure(Vec<Pattern>, Box<Expr>),
    Cast(Box<Expr>, String),
    /// The condition of an `if let`.
    Let(Pattern, Box<Expr>),
    Unreadable(String),
}

#[derive(Clone, Debug, Default)]
pub struct Arguments {
    pub positional: Vec<Expr>,
    pub named: Vec<(String, Expr)>,
    /// `*items` and `**map`.
    pub spread: Option<Box<Expr>>,
    pub spread_named: Option<Box<Expr>>,
}

impl Arguments {
    pub fn is_empty(&self) -> bool {
        self.all().next().is_none()
    }

    pub fn has_spread(&self) -> bool {
        self.spread.is_some() || self.spread_named.is_some()
    }

    /// The argument at a position, or else of a name.
    pub fn get(&self, position: usize, name: &str) -> Option<&Expr> {
        let named = || self.named.iter().find(|(given, _)| given == name).map(|(_, value)| value);
        self.positional.get(position).or_else(named)
    }

    pub fn all(&self) -> impl Iterator<Item = &Expr> {
        let spreads = self.spread.iter().chain(&self.spread_named).map(|spread| &**spread);
        self.positional.iter().chain(self.named.iter().map(|(_, value)| value)).chain(spreads)
    }
}

impl Expr {
    /// Another expression that stands at this one's place.
    pub fn with(&self, kind: ExprKind) -> Expr {
        Expr { span: self.span.clone(), kind }
    }

    pub fn joined(self, operator: &'static str, right: Expr) -> Expr {
        let span = self.span.start.min(right.span.start)..self.span.end.max(right.span.end);
        Expr { span, kind: ExprKind::Binary(self.into(), operator, right.into()) }
    }

    /// Rust's `"a{}b"` with a value for each `{}`, as `"a" ~ value ~ "b"`.
    pub fn filled_with(&self, values: &[Expr]) -> Option<Expr> {
        let texts: Vec<_> = self.as_text()?.split("{}").collect();
        if texts.len() != values.len() + 1 || texts.iter().any(|text| text.contains(['{', '}'])) {
            return None;
        }
        let text = |text: &str| {
            (!text.is_empty() || values.len() < 2 && texts.concat().is_empty())
                .then(|| self.with(ExprKind::Text(text.to_owned())))
        };
        let parts = texts
            .iter()
            .enumerate()
            .flat_map(|(index, before)| [text(before), values.get(index).cloned()]);
        parts.flatten().reduce(|left, right| left.joined("~", right))
    }

    pub fn as_name(&self) -> Option<&str> {
        if let ExprKind::Name(name) = &self.kind { Some(name) } else { None }
    }

    pub fn as_text(&self) -> Option<&str> {
        if let ExprKind::Text(text) = &self.kind { Some(text) } else { None }
    }

    /// The receiver, name and arguments of a method's call.
    pub fn as_method(&self) -> Option<(&Expr, &str, &Arguments)> {
        let ExprKind::Call(callee, arguments) = &self.kind else { return None };
        let ExprKind::Field(of, name) = &callee.kind else { return None };
        Some((of, name, arguments))
    }

    /// The name that a chain of fields and indexes starts from.
    pub fn root(&self) -> Option<&str> {
        match &self.kind {
            ExprKind::Field(of, _) | ExprKind::Index(of, _) => of.root(),
            _ => self.as_name(),
        }
    }

    /// Whether a literal is true.
    pub fn truth(&self) -> Option<bool> {
        Some(match &self.kind {
            ExprKind::Text(text) => !text.is_empty(),
            ExprKind::Number(digits) => digits.parse::<f64>() != Ok(0.0),
            ExprKind::Bool(value) => *value,
            ExprKind::None => false,
            ExprKind::List(items) | ExprKind::Tuple(items) => !items.is_empty(),
            ExprKind::Map(entries) => !entries.is_empty(),
            _ => return None,
        })
    }

    pub fn children(&self) -> Vec<&Expr> {
        use ExprKind::*;
        match &self.kind {
            List(items) | Tuple(items) | Comprehension(_, items) => items.iter().collect(),
            Map(entries) => entries.iter().flat_map(|(key, value)| [key, value]).collect(),
            Field(of, _)
            | Optional(of)
            | Not(of)
            | Negate(of)
            | Closure(_, of)
            | Cast(of, _)
            | Let(_, of) => {
                vec![of]
            }
            Index(left, right) | Binary(left, _, right) => vec![left, right],
            Slice(of, bounds) => bounds.iter().flatten().chain([of]).map(|part| &**part).collect(),
            Call(of, arguments) | Filter(of, _, arguments) | Test(of, _, arguments) => {
                arguments.all().chain([&**of]).collect()
            }
            Choice(test, then, otherwise) => {
                otherwise.iter().chain([test, then]).map(|part| &**part).collect()
            }
            _ => Vec::new(),
        }
    }

    /// Whether this or any part of it passes a test.
    pub fn any(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        test(self) || self.children().into_iter().any(|child| child.any(test))
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.any(&|part| part.as_name() == Some(name))
    }
}

macro_rules! bodies {
    ($name:ident $(, $mut:tt)?) => {
        pub fn $name(&$($mut)? self) -> Vec<&$($mut)? Body> {
            use NodeKind::*;
            match &$($mut)? self.kind {
                If(arms, otherwise) => arms.into_iter().map(|(_, body)| body).chain(otherwise).collect(),
                For(each) => [&$($mut)? each.body].into_iter().chain(&$($mut)? each.otherwise).collect(),
                Match(_, cases) => cases.into_iter().map(|case| &$($mut)? case.body).collect(),
                Macro(definition) => vec![&$($mut)? definition.body],
                SetBlock(_, _, body) | FilterBlock(_, body) | Scope(body) | Transparent(body) => vec![body],
                Autoescape(_, body) | CallBlock(_, _, body) | Block(_, body) | Unreadable(_, body) => vec![body],
                _ => Vec::new(),
            }
        }
    };
}

impl Node {
    pub fn with(&self, kind: NodeKind) -> Node {
        Node { span: self.span.clone(), edges: self.edges.clone(), kind }
    }

    bodies!(bodies);
    bodies!(bodies_mut, mut);

    fn expressions(&self) -> Vec<&Expr> {
        use NodeKind::*;
        match &self.kind {
            If(arms, _) => arms.iter().map(|(test, _)| test).collect(),
            For(each) => each.filter.iter().chain([&each.items]).collect(),
            Macro(definition) => {
                definition.params.iter().flat_map(|param| &param.default).collect()
            }
            Message(message) => message.values.iter().map(|(_, value)| value).collect(),
            Print(value) | Match(value, _) | Set(_, value) | SetGlobal(_, value) | Do(value) => {
                vec![value]
            }
            SetBlock(_, value, _) | FilterBlock(value, _) | CallBlock(_, value, _) => vec![value],
            Extends(name) | Include { name, .. } | Import(self::Import { name, .. }) => vec![name],
            _ => Vec::new(),
        }
    }

    /// The first node that passes a test: this one, or one at any depth in it.
    pub fn find(&self, test: &impl Fn(&Node) -> bool) -> Option<&Node> {
        let inner = || self.bodies().into_iter().flatten().find_map(|node| node.find(test));
        if test(self) { Some(self) } else { inner() }
    }

    pub fn has_expr(&self, test: &impl Fn(&Expr) -> bool) -> bool {
        self.find(&|node| node.expressions().into_iter().any(|value| value.any(test))).is_some()
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.has_expr(&|part| part.as_name() == Some(name))
    }

    /// Whether it is a macro or an import that gives this name.
    pub fn defines(&self, name: &str) -> bool {
        match &self.kind {
            NodeKind::Macro(definition) => definition.name == name,
            NodeKind::Import(import) => import
                .alias
                .iter()
                .chain(import.members.iter().map(|(_, as_name)| as_name))
                .any(|given| given == name),
            _ => false,
        }
    }
}
