//! The statements of a Rust block, and how rustc is made to name the template line of each.
//!
//! A span cannot point into a template, but rustc says which macro an error comes from. So the
//! statements of one line stand in a `macro_rules!` that is named after it.

use std::fmt::{self, Display, Write};
use std::rc::Rc;

/// A local variable or a label of the generated code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Name(pub usize);

impl Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "__{}", self.0)
    }
}

/// The name of a line's macro, or `None` for code that rustc cannot reject.
pub type Line = Option<Rc<str>>;

enum Statement {
    Plain(String),
    /// Without a value it is given one later.
    Let(Name, Option<String>),
    /// Leaves the block with this label unless a variable is true.
    Require(String, Name),
    /// Holds macros of its own. They would cost more inside another, and could nest too deeply.
    Apart(String),
}

#[derive(Default)]
pub struct Block {
    statements: Vec<(Line, Statement)>,
}

impl Block {
    pub fn push(&mut self, line: Line, code: String) {
        self.statements.push((line, Statement::Plain(code)));
    }

    pub fn define(&mut self, line: Line, name: Name, value: Option<String>) {
        self.statements.push((line, Statement::Let(name, value)));
    }

    pub fn require(&mut self, test: String, label: Name) {
        self.statements.push((None, Statement::Require(test, label)));
    }

    pub fn append(&mut self, other: Block) {
        self.statements.extend(other.statements);
    }

    /// About how many bytes of code it is.
    pub fn size(&self) -> usize {
        let size = |(_, statement): &(_, Statement)| match statement {
            Statement::Plain(code) | Statement::Apart(code) | Statement::Let(_, Some(code)) => {
                code.len()
            }
            Statement::Let(_, None) | Statement::Require(..) => 0,
        };
        self.statements.iter().map(size).sum()
    }

    pub fn variables(&self) -> impl Iterator<Item = Name> {
        self.statements.iter().filter_map(|(_, statement)| match statement {
            Statement::Let(name, _) => Some(*name),
            _ => None,
        })
    }

    /// What comes before its one test, the test, and what comes after; or itself.
    pub fn split_at_test(mut self) -> Result<(Block, String, Block), Block> {
        let is_test = |(_, statement): &(_, _)| matches!(statement, Statement::Require(..));
        let first = self.statements.iter().position(is_test);
        let Some(at) = first.filter(|_| first == self.statements.iter().rposition(is_test)) else {
            return Err(self);
        };
        let after = Block { statements: self.statements.split_off(at + 1) };
        match self.statements.pop() {
            Some((_, Statement::Require(test, _))) => Ok((self, test, after)),
            _ => unreachable!("the test was just found"),
        }
    }

    /// Adds a statement that holds blocks. If all of it is one line's, that line's macro takes it whole.
    pub fn nest(&mut self, blocks: &[&Block], around: impl FnOnce(&[String]) -> String) {
        let statements = || blocks.iter().flat_map(|block| &block.statements);
        let line = statements().find_map(|(line, _)| line.clone());
        let is_one_line = statements().all(|(own, statement)| {
            !matches!(statement, Statement::Apart(_)) && (own.is_none() || *own == line)
        });
        let line = line.filter(|_| is_one_line);
        let code = around(&blocks.iter().map(|block| block.code(&line)).collect::<Vec<_>>());
        let statement = if is_one_line { Statement::Plain(code) } else { Statement::Apart(code) };
        self.statements.push((line, statement));
    }

    /// The statements, for a place that is in the macro of `outer` already.
    pub fn code(&self, outer: &Line) -> String {
        let (mut code, mut rest) = (String::new(), &self.statements[..]);
        while !rest.is_empty() {
            let mut line = &None;
            let same_line = rest.iter().take_while(|(own, statement)| {
                line = if line.is_none() { own } else { line };
                !matches!(statement, Statement::Apart(_)) && (own.is_none() || own == line)
            });
            let (run, after) = rest.split_at(same_line.count().max(1));
            rest = after;
            let statements = run.iter().map(|(_, statement)| statement);
            let line = run.iter().find_map(|(line, _)| line.as_ref());
            let Some(line) = line.filter(|&line| Some(line) != outer.as_ref()) else {
                statements.for_each(|statement| statement.write(&mut code, false));
                continue;
            };
            // Nothing after a macro sees what it declares.
            let is_declared = !rest.is_empty();
            for statement in statements.clone().filter(|_| is_declared) {
                if let Statement::Let(name, _) = statement {
                    Statement::Let(*name, None).write(&mut code, false);
                }
            }
            _ = write!(code, "macro_rules! {line} {{ () => {{ ");
            statements.for_each(|statement| statement.write(&mut code, is_declared));
            _ = write!(code, "}} }} {line}!();");
        }
        code
    }
}

impl Statement {
    fn write(&self, code: &mut String, is_declared: bool) {
        _ = match self {
            Statement::Plain(text) | Statement::Apart(text) => code.write_str(text),
            Statement::Let(_, None) if is_declared => Ok(()),
            Statement::Let(name, None) => write!(code, "let mut {name};"),
            Statement::Let(name, Some(value)) if is_declared => write!(code, "{name} = {value};"),
            Statement::Let(name, Some(value)) => write!(code, "let mut {name} = {value};"),
            Statement::Require(test, label) => write!(code, "if !{test} {{ break '{label}; }}"),
        };
    }
}
