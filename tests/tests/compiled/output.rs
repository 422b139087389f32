//! Where a compiled template's output goes.

use std::fmt;
use std::io;

use at_template::{ErrorKind, Template, at, at_const, at_write, include_at};

#[derive(Template)]
#[template(name = "rows", source = "@for(n in 0..count){@n:@(100 / (n - bad));}")]
struct Rows {
    count: u32,
    bad: i64,
}

/// Remembers what it is given, and the most it got at once.
#[derive(Default)]
struct Recorder {
    bytes: Vec<u8>,
    largest: usize,
}

impl io::Write for Recorder {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.largest = self.largest.max(bytes.len());
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn assert_streams(template: &impl Template) {
    let mut out = Recorder::default();
    template.write_to(&mut out).unwrap();
    assert!(out.bytes == template.render().unwrap().as_bytes());
    assert!(out.bytes.len() > 500_000 && out.largest < 100_000, "{}", out.largest);
}

#[test]
fn write_to_streams() {
    #[derive(Template)]
    #[template(
        name = "lines",
        source = "a\n  @for(n in 0..count){\n    @if(n % 3){\n      @n\n    }\n  }\nb\n"
    )]
    struct Lines {
        count: u32,
    }
    assert_streams(&Rows { count: 100_000, bad: -1 });
    assert_streams(&Lines { count: 200_000 });
}

#[test]
fn a_failed_render_leaves_nothing() {
    let (rows, mut text, mut bytes) = (Rows { count: 3, bad: 2 }, String::from("kept"), Vec::new());
    assert!(rows.render_into(&mut text).is_err() && rows.write_to(&mut bytes).is_err());
    assert_eq!((text.as_str(), bytes.len()), ("kept", 0));
    Rows { count: 1, bad: 2 }.render_into(&mut text).unwrap();
    assert_eq!(text, "kept0:-50;");
}

#[test]
fn a_full_writer_is_an_error() {
    let error = Rows { count: 100_000, bad: -1 }.write_to(&mut &mut [0; 10][..]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Io);
}

#[test]
fn at_write_serves_in_display() {
    struct Count(u8);
    impl fmt::Display for Count {
        fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
            at_write!(formatter, "@n @plural(n, \"file\", \"files\")", n = self.0)
        }
    }
    assert_eq!(Count(2).to_string(), "2 files");
}

#[test]
#[should_panic(expected = "inline:1:")]
fn at_panics_with_the_place() {
    let zero = 0;
    at!("@(1 / zero)");
}

#[test]
fn files_and_blocks() {
    #[derive(Template)]
    #[template(path = "page.html.at", block = "rows")]
    struct Fragment<'a> {
        rows: &'a [&'a str],
    }
    let (title, rows) = ("A&B", ["<"]);
    assert_eq!(include_at!("page.html.at"), "<h1>A&amp;B</h1>\n<p>&lt;</p>\n");
    assert_eq!(Fragment { rows: &rows }.to_string(), "<p>&lt;</p>");
}

#[test]
fn every_notation_folds_to_a_constant() {
    const DOCUMENT: &str = at_const!(fbld "@define[page][b]\n @define[em][t] *@t* @@\n @eval[@b]\n@@\n@page[@em[hi]]\n");
    const MARKUP: &str = at_const!(vex "@{[1, 2].map(|n| n * 2).join(\"+\")}");
    const SCRIPTED: &str = at_const!("@import(\"fib.ats\")@fib(20)");
    assert_eq!([DOCUMENT, MARKUP, SCRIPTED], ["*hi*", "2+4", "6765"]);
}

/// Each of these would be refused if it were left for run time.
#[test]
fn constant_parts_fold_beside_data() {
    let name = "Al";
    assert_eq!(
        at!("@import(\"fib.ats\")@let(n = 10)@name @fib(n) @for(i in 1..4){@fib(i)}"),
        "Al 55 112"
    );
    assert_eq!(at!("@define[x][][X]@name @eval[@x]"), "Al X");
}
