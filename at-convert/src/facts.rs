//! What one pass over a project finds out for the next.
//!
//! How a name is best written depends on what comes later and on other files: a `set` is a `@var`
//! only if a later branch assigns to it, and a parameter needs a default only if some call leaves it
//! out. Instead of an analysis for each, the translation notes what it should have known, and is
//! run again until it notes nothing new.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use crate::write::{Ending, Shape};

/// A file's index, and the offset of a tag in it.
pub type Site = (usize, usize);

/// Each is about a name at a site.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lesson {
    /// It is assigned to after it is bound here.
    Changes,
    /// It must be bound before this `if` or macro, in or after which the source binds it.
    NeededBefore,
    /// It must be a variable from the start of this scope.
    NeededInside,
    /// Its values are of several kinds.
    MixedKinds,
    /// Some value of it is template text with line breaks.
    HasBreaks,
    /// Some value of it is not template text.
    HoldsData,
    /// Some value of it is a macro.
    HoldsMacro,
    /// It is printed with `safe`.
    MadeRaw,
    /// Something asks whether it is there.
    Tested,
    /// Some value of it was read with a guard.
    MayBeAbsent,
    /// Some call gives an argument for this parameter.
    Given,
    /// Some call gives nothing for this parameter.
    Omitted,
    /// Some call's argument for this parameter is read again afterwards.
    Shared,
    /// This askama macro reads it from the scope of its callers.
    FromCaller,
    /// This import, or this macro's `caller`, is used as a value.
    UsedAsValue,
    /// At refuses data at the place that this tag prints to.
    Refused,
    /// This file, macro or block is printed where At adds no indentation, as in a `<pre>`.
    Frozen,
    /// Some file includes this one after other text in a line.
    IncludedInLine,
    /// Some file imports this one.
    Imported,
}

#[derive(Default)]
pub struct Lessons(BTreeSet<(Site, Lesson, String)>);

impl Lessons {
    pub fn learn(&mut self, site: Site, lesson: Lesson, name: &str) {
        self.0.insert((site, lesson, name.to_owned()));
    }

    pub fn has(&self, site: Site, lesson: Lesson, name: &str) -> bool {
        self.0.contains(&(site, lesson, name.to_owned()))
    }

    pub fn names(&self, site: Site, lesson: Lesson) -> Vec<String> {
        let from_here = self.0.range((site, lesson, String::new())..);
        from_here
            .take_while(|found| (found.0, found.1) == (site, lesson))
            .map(|found| found.2.clone())
            .collect()
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }
}

/// What other files need to know of one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Facts {
    /// The names that it, or a file that it names, reads and does not bind.
    pub free: BTreeSet<String>,
    /// What its top level binds.
    pub exports: BTreeMap<String, Binding>,
    /// For each file that it names, those of that file's free names that it binds.
    pub gives: BTreeMap<usize, BTreeMap<String, Binding>>,
    pub blocks: BTreeMap<String, Shape>,
    /// The files that it includes, imports or extends.
    pub names: BTreeSet<usize>,
    pub parent: Option<Parent>,
    /// It prints something before its `extends`.
    pub has_preamble: bool,
    pub ending: Ending,
    pub shape: Shape,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Parent {
    Known(usize),
    Elsewhere,
    /// Its name is computed, so someone has yet to write it.
    Unnamed,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Binding {
    /// How the result refers to it.
    pub written: String,
    pub site: Site,
    pub meaning: Meaning,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Meaning {
    Value(Variable),
    Macro(Rc<Signature>),
    /// A macro or a value of a file that is not among the sources.
    Foreign,
    Module(Option<usize>),
    /// An import with a computed name: each file that it may be, and the name it is imported as.
    OneOf(Rc<[(usize, String)]>),
    /// What a recursive loop calls itself by.
    Loop(Option<String>),
    /// Bound in a branch that has ended. In Jinja it lasts.
    Ended,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Variable {
    pub kind: Kind,
    pub shape: Shape,
    pub is_markup: bool,
    pub absence: Absence,
    pub is_mutable: bool,
    pub is_parameter: bool,
    /// It may be a macro, which At can call. Any other callable is the application's.
    pub may_be_macro: bool,
    /// Declared with no value, so askama's next `let` assigns to it.
    pub awaits_value: bool,
    /// A name through which Python would see changes to it.
    pub shared_with: Option<String>,
}

/// How a value that Jinja calls undefined shows.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Absence {
    #[default]
    Never,
    /// Reading it is an error.
    Missing,
    /// It was read with a guard, and is none.
    AsNone,
    /// Some files that include this one bind it so, and others do not bind it.
    Either,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Unknown,
    Bool,
    /// An integer that is not negative.
    Count,
    Number,
    Text,
    List,
    Map,
}

impl Kind {
    pub fn is_number(self) -> bool {
        matches!(self, Kind::Count | Kind::Number)
    }

    pub fn or(self, other: Kind) -> Kind {
        match self {
            _ if self == other => self,
            _ if self.is_number() && other.is_number() => Kind::Number,
            _ => Kind::Unknown,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    pub site: Site,
    pub params: Vec<Slot>,
    pub takes_varargs: bool,
    pub takes_kwargs: bool,
    pub caller: Caller,
    /// The names that it reads and does not bind.
    pub free: BTreeSet<String>,
    pub shape: Shape,
    /// Its body may be one form, whose value is then the macro's, where Jinja gives text.
    pub passes_value: bool,
}

/// A macro's parameter.
#[derive(Clone, Debug, PartialEq)]
pub struct Slot {
    pub name: String,
    pub has_default: bool,
    /// What it is if it is left out, if that means the same in every file.
    pub fallback: Option<String>,
    /// The macro fails if it is a map's pair and not its key.
    pub rejects_pairs: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Caller {
    Unused,
    Text,
    Function,
}
