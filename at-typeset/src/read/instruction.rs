//! Every instruction, by its name.

use at_template::Diagnostic;

use super::arguments::{self, color_word, hex, integer, rgb, size};
use super::syntax;
use crate::document::Alignment;
use crate::style::{Color, Effect, Layer};

#[derive(Clone, Debug)]
pub enum Instruction<'s> {
    AtSign,
    Align(Alignment, Reach),
    Indent(Change, Unit, i64),
    LevelWidth(i64),
    Prefix(&'s str),
    HardLines(bool),
    Art(bool),
    Numbering(bool),
    NumberBlocks(bool),

    Rule,
    Tab(usize),
    BlankLines(usize),
    PageBreak(Option<Parity>),
    DropSpace,

    Begin(Effect, Reach),
    End(Effect),
    Color(Color, Reach),
    ColorLayer(Layer),

    Footnote(String),
    FootnoteMarks(Vec<&'s str>),
    Label(&'s str),
    Cite(&'s str),

    Set { name: &'s str, value: &'s str },
    Eval(&'s str),
    Value(&'s str),
    ValueAfter(&'s str),
    Meta(Vec<(&'s str, &'s str)>),
    Source(Sourcing, &'s str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    Line,
    Onward,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Change {
    /// Adds to the first line of a new block.
    FirstLine,
    Set,
    Add,
    /// Adds without ending the block.
    AddSoftly,
}

#[derive(Clone, Copy, Debug)]
pub enum Unit {
    Levels,
    Spaces,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parity {
    Even,
    Odd,
}

/// What is taken from another file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sourcing {
    All,
    Text,
    AllButText,
    AllButFormatting,
}

enum Form {
    Bare(fn() -> Instruction<'static>),
    /// What the argument is, for messages, and how it is read.
    Takes(&'static str, for<'s> fn(&'s str) -> Result<Instruction<'s>, Diagnostic>),
}

/// Each row is the names of one instruction, parted by blanks, and its form.
#[rustfmt::skip]
const TABLE: &[(&str, Form)] = {
    use {Alignment::*, Change::*, Effect::*, Form::*, Instruction as I, Reach::*, Unit::*};
    &[
        ("@", Bare(|| I::AtSign)),
        ("cnt", Bare(|| I::Align(Center, Onward))),
        ("cntln", Bare(|| I::Align(Center, Line))),
        ("lft", Bare(|| I::Align(Left, Onward))),
        ("lftln", Bare(|| I::Align(Left, Line))),
        ("rght", Bare(|| I::Align(Right, Onward))),
        ("rghtln", Bare(|| I::Align(Right, Line))),
        ("indl", Takes("levels", |n| Ok(I::Indent(FirstLine, Levels, integer(n)?)))),
        ("brndl rindl", Takes("levels", |n| Ok(I::Indent(Set, Levels, integer(n)?)))),
        ("bindl", Takes("levels", |n| Ok(I::Indent(Add, Levels, integer(n)?)))),
        ("softbindl", Takes("levels", |n| Ok(I::Indent(AddSoftly, Levels, integer(n)?)))),
        ("indn", Takes("spaces", |n| Ok(I::Indent(FirstLine, Spaces, integer(n)?)))),
        ("rindn", Takes("spaces", |n| Ok(I::Indent(Set, Spaces, integer(n)?)))),
        ("bindn", Takes("spaces", |n| Ok(I::Indent(Add, Spaces, integer(n)?)))),
        ("softbindn", Takes("spaces", |n| Ok(I::Indent(AddSoftly, Spaces, integer(n)?)))),
        ("setindl", Takes("spaces", |n| Ok(I::LevelWidth(size(n)? as i64)))),
        ("startswith", Takes("text", |text| Ok(I::Prefix(text)))),
        ("startswithnothing", Bare(|| I::Prefix(""))),
        ("hardnl", Bare(|| I::HardLines(true))),
        ("softnl", Bare(|| I::HardLines(false))),
        ("bart", Bare(|| I::Art(true))),
        ("eart", Bare(|| I::Art(false))),
        ("bnum", Bare(|| I::Numbering(true))),
        ("enum", Bare(|| I::Numbering(false))),
        ("wrap", Bare(|| I::NumberBlocks(true))),
        ("nowrap", Bare(|| I::NumberBlocks(false))),

        ("line", Bare(|| I::Rule)),
        ("tab", Takes("spaces", |n| size(n).map(I::Tab))),
        ("vtab", Takes("lines", |n| size(n).map(I::BlankLines))),
        ("pgbr", Bare(|| I::PageBreak(None))),
        ("pgeven", Bare(|| I::PageBreak(Some(Parity::Even)))),
        ("pgodd", Bare(|| I::PageBreak(Some(Parity::Odd)))),
        ("ss", Bare(|| I::DropSpace)),

        ("b", Bare(|| I::Begin(Bold, Line))),
        ("bb", Bare(|| I::Begin(Bold, Onward))),
        ("eb", Bare(|| I::End(Bold))),
        ("i", Bare(|| I::Begin(Italic, Line))),
        ("bi", Bare(|| I::Begin(Italic, Onward))),
        ("ei", Bare(|| I::End(Italic))),
        ("u", Bare(|| I::Begin(Underline, Line))),
        ("bu", Bare(|| I::Begin(Underline, Onward))),
        ("eu", Bare(|| I::End(Underline))),
        ("blnk blink", Bare(|| I::Begin(Blink, Line))),
        ("bblink", Bare(|| I::Begin(Blink, Onward))),
        ("eblink", Bare(|| I::End(Blink))),
        ("cl", Takes("colour", |word| Ok(I::Color(color_word(word)?, Line)))),
        ("bcl", Takes("colour", |word| Ok(I::Color(color_word(word)?, Onward)))),
        ("rgb", Takes("red;green;blue", |parts| Ok(I::Color(rgb(parts)?, Line)))),
        ("brgb", Takes("red;green;blue", |parts| Ok(I::Color(rgb(parts)?, Onward)))),
        ("hex", Takes("#rrggbb", |code| Ok(I::Color(hex(code)?, Line)))),
        ("bhex", Takes("#rrggbb", |code| Ok(I::Color(hex(code)?, Onward)))),
        ("fg", Bare(|| I::ColorLayer(Layer::Foreground))),
        ("bg", Bare(|| I::ColorLayer(Layer::Background))),

        ("footnote", Takes("note", |note| Ok(I::Footnote(note.trim().to_owned())))),
        ("link", Takes("url", |url| Ok(I::Footnote(url.trim().to_owned())))),
        ("img", Takes("url;description", |parts| Ok(I::Footnote(arguments::image(parts))))),
        ("setfootnote", Takes("mark;mark", |marks| arguments::marks(marks).map(I::FootnoteMarks))),
        ("label", Takes("name", |name| Ok(I::Label(name.trim())))),
        ("reflabel", Takes("name", |name| Ok(I::Cite(name.trim())))),

        ("set", Takes("name;value", |parts| arguments::variable(parts).map(|(name, value)| I::Set { name, value }))),
        ("eval x", Takes("name", |name| Ok(I::Eval(name.trim())))),
        ("val", Takes("name", |name| Ok(I::Value(name.trim())))),
        ("aval", Takes("name", |name| Ok(I::ValueAfter(name.trim())))),
        ("meta", Takes("key:value", |pairs| arguments::meta(pairs).map(I::Meta))),
        ("sourceall source", Takes("path", |path| Ok(I::Source(Sourcing::All, path.trim())))),
        ("sourcetxt", Takes("path", |path| Ok(I::Source(Sourcing::Text, path.trim())))),
        ("sourcecnfg", Takes("path", |path| Ok(I::Source(Sourcing::AllButText, path.trim())))),
        ("sourceclear", Takes("path", |path| Ok(I::Source(Sourcing::AllButFormatting, path.trim())))),
    ]
};

static FORMS: std::sync::LazyLock<std::collections::BTreeMap<&str, &Form>> =
    std::sync::LazyLock::new(|| {
        TABLE
            .iter()
            .flat_map(|(names, form)| names.split(' ').map(move |name| (name, form)))
            .collect()
    });

pub(super) fn parse<'s>(
    name: &str,
    argument: Option<&'s str>,
) -> Result<Instruction<'s>, Diagnostic> {
    match (FORMS.get(name), argument) {
        (None, _) => Err(unknown(name)),
        (Some(Form::Bare(make)), None | Some("")) => Ok(make()),
        (Some(Form::Bare(_)), Some(_)) => Err(syntax(format!("`@{name}` takes no argument"))
            .hint(format!("text follows after a blank: `@{name} text`"))),
        (Some(Form::Takes(_, read)), Some(text))
            if name == "startswith" || !text.trim().is_empty() =>
        {
            read(text)
        }
        (Some(Form::Takes(what, _)), _) => Err(syntax(format!("`@{name}` needs an argument"))
            .hint(format!("write `@{name}{{{what}}}`"))),
    }
}

fn unknown(name: &str) -> Diagnostic {
    let error = match name {
        "" => syntax("the name of an instruction is missing"),
        _ => syntax(format!("there is no instruction `@{}`", arguments::shown(name))),
    };
    if name.starts_with('@') {
        return error.hint("only the first instruction of a line has an `@`, as in `@b;i`");
    }
    error
        .suggesting(name, FORMS.keys().copied().chain(["cmnt"]))
        .hint("to start a line with an at sign, write `@@`")
}
