use std::error::Error as _;
use std::num::ParseIntError;

use at_template::{Data, ErrorKind, Limits};

use super::{Cents, assert_prints, assert_refuses};
use crate::{assert_says, engine_with};

#[derive(Data, Clone, Copy, PartialEq)]
#[data(methods(label))]
enum Role {
    Guest,
    Admin,
}

impl Role {
    fn label(self) -> &'static str {
        if self == Role::Admin { "boss" } else { "guest" }
    }
}

#[derive(Data, Clone)]
struct Line {
    name: String,
    price: Cents,
}

#[derive(Data, Clone)]
#[data(methods(len, total, error, dearer, first, copy, allows, parsed, or, summary, map))]
struct Cart {
    lines: Vec<Line>,
    role: Role,
}

#[derive(Data)]
#[data(methods(next))]
struct Summary<'a> {
    names: Vec<&'a str>,
    note: String,
}

impl Summary<'_> {
    fn next(&self) -> Summary<'_> {
        Summary { names: vec![&self.note], note: format!("{}+", self.note) }
    }
}

impl Cart {
    fn len(&self) -> usize {
        self.lines.len() * 10
    }
    fn total(&self) -> Cents {
        Cents(self.lines.iter().map(|line| line.price.0).sum())
    }
    fn error(&self, field: &str) -> Option<&str> {
        (field == "email").then_some("missing")
    }
    fn dearer(&self, than: Cents, most: usize) -> impl Iterator<Item = &Line> {
        self.lines.iter().filter(move |line| line.price > than).take(most)
    }
    fn first(&self) -> Option<&Line> {
        self.lines.first()
    }
    fn copy(&self) -> Cart {
        self.clone()
    }
    fn allows(&self, role: Role, other: &Role) -> bool {
        self.role == role || self.role == *other
    }
    fn parsed(&self, text: String) -> Result<u8, ParseIntError> {
        text.parse()
    }
    fn or<'a>(&'a self, name: Option<&'a str>) -> &'a str {
        name.unwrap_or(&self.lines[0].name)
    }
    fn summary(&self) -> Summary<'_> {
        Summary { names: self.lines.iter().map(|line| &*line.name).collect(), note: "n".into() }
    }
    fn map(&self) -> &str {
        "own"
    }
    #[expect(dead_code)]
    fn is_empty(&self) -> bool {
        true
    }
}

fn cart() -> Cart {
    let line = |name: &str, price| Line { name: name.into(), price: Cents(price) };
    Cart { lines: vec![line("tea", 950), line("pot", 1000)], role: Role::Admin }
}

#[test]
fn listed_methods_come_first() {
    assert_prints(
        &cart(),
        &[
            (
                "@self.len() @lines.len() @self.total() @role.label() @self.map()",
                "20 2 $19.50 boss own",
            ),
            (
                r#"@self.error("email") @(self.error("name") ?? "-") @self.first().name"#,
                "missing - tea",
            ),
            (
                "@define total(x) {other}@self.total() @total(self) @(self.total() > lines[1].price)",
                "$19.50 other true",
            ),
            ("@for(line in self.dearer(lines[0].price, 5)){@line.name}", "pot"),
            (
                "@self.allows(Role::Guest, Role::Admin) @self.allows(Role::Guest, Role::Guest) @self.allows(role, role)",
                "true false true",
            ),
            (
                r#"@self.parsed("7") @self.or(none) @self.or("a" ++ 1) @self.or(@{b@(2)})"#,
                "7 tea a1 b2",
            ),
        ],
    );
}

#[test]
fn a_result_lives_as_long_as_what_is_read_from_it() {
    assert_prints(
        &cart(),
        &[
            (
                "@let(line = self.copy().copy().first())@let(all = self.copy().lines)@line.name @all.last().price",
                "tea $10.00",
            ),
            (
                "@let(names = self.copy().summary().next().next().names)@self.copy().len() @names.join()",
                "20 n+",
            ),
        ],
    );
    let engine = engine_with("s.ats", "var s = self.summary()\nloop: s = s.next()");
    assert_says(&engine.job("s.ats").render_data(&cart()).unwrap_err(), &["depth limit"]);
    let engine = engine_with("t", "@for(_ in 0..20000){@if(self.copy().lines){}}");
    assert!(engine.job("t").limits(Limits::default().memory(10_000)).render_data(&cart()).is_ok());
}

#[test]
fn other_methods_are_refused() {
    assert_refuses(
        &cart(),
        &[
            ("@self.is_empty()", "`#[data(methods(is_empty))]`"),
            ("@self.totl()", "did you mean `total`"),
            ("@self.total", "write `.total()`"),
            ("@self.total(1)", "`total` takes 0 arguments, but got 1"),
            ("@self.dearer(1, 1)", "argument 1 of `dearer`"),
            ("@self.dearer(self.total(), -1)", "argument 2 of `dearer`"),
            ("@lines.lem()", "did you mean `len`"),
        ],
    );
    let engine = engine_with("t", r#"@self.parsed("x")"#);
    let error = engine.render_data("t", &cart()).unwrap_err();
    assert!(error.kind() == ErrorKind::Command && error.source().unwrap().is::<ParseIntError>());
    assert!(engine.check_data("t").is_ok());
    assert_says(&engine.check("t").unwrap_err(), &["no command `parsed`"]);
}
