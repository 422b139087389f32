//! The ways in which a program calls on its host.

/// How an [`ExprKind::Host`](super::ExprKind::Host) was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum CallForm {
    /// `name(args)`. The name may be a path.
    Function,
    /// `args[0].name(...)`, where the name means nothing in the language. It may end in `::<...>`.
    Method,
    /// A function call, whose last argument is the map of the named arguments.
    Named,
    /// Only as the test of an arm whose pattern binds the result: the call, if the host has its own
    /// method or function of that name. The arms after it do what the name means otherwise. Each
    /// argument is a variable or a constant.
    IfOwn { method: bool, rival: Rival },
    /// A variant of an enum, whose fields are the arguments. The name is its path.
    Variant,
    /// A Rust macro, whose text is the name. It sees each argument under one of these names.
    Macro(Vec<Box<str>>),
}

/// What a name means in the language, where the host may have it too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rival {
    /// Only a method of an own type comes before it.
    Definition,
    /// The same, for a builtin that templates have always had.
    FirstBuiltin,
    /// Any Rust function or method comes before it, since a program may have called that.
    LaterBuiltin,
}

/// A path or method without the generic arguments at its end.
pub fn without_generics(name: &str) -> &str {
    name.split_once("::<").filter(|_| name.ends_with('>')).map_or(name, |(name, _)| name)
}
