//! The rules for lines, stated as plainly as they can be, against what lowering makes of them.

use at_template::{Engine, Escaping, context};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const DATA: [&str; 3] = ["", "d", "d\ne"];

#[derive(Clone, Debug)]
enum Line {
    Blank,
    Plain(usize, Vec<Item>),
    Alone(usize, Form),
}

#[derive(Clone, Debug)]
enum Item {
    Word,
    Data(usize),
    /// Between two letters, so that it does not stand alone.
    Inline(Form),
}

#[derive(Clone, Debug)]
enum Form {
    If(bool, Vec<Line>, Vec<Line>),
    For(usize, bool, Vec<Line>),
    /// A definition that prints its text argument on a line of its own, in one of the ways of [`BOXES`].
    Boxed(usize, Vec<Line>),
}

/// Spliced; evaluated first and printed in a branch; recursive; and called through a value.
const BOXES: [&str; 4] = ["spliced", "branching", "recursive", "boxes[0]"];
const DEFINITIONS: &str = "@define spliced(b) {\n  (\n    @b\n  )\n}\n\
    @define branching(b) {\n  (\n    @if (yes) {\n      @b\n    }\n  )\n}\n\
    @define recursive(b) {\n  (\n    @b\n  @if (!yes) {@recursive{}}\n  )\n}\n\
    @let(boxes = [spliced])\n";

fn lines() -> impl Strategy<Value = Vec<Line>> {
    let leaf = prop_oneof![Just(Item::Word), (0..DATA.len()).prop_map(Item::Data)];
    let plain = |item| {
        (0..3_usize, prop::collection::vec(item, 1..3))
            .prop_map(|(indent, items)| Line::Plain(indent, items))
    };
    let simple = prop_oneof![1 => Just(Line::Blank), 4 => plain(leaf.clone().boxed())];
    prop::collection::vec(simple.clone(), 0..3).prop_recursive(4, 40, 3, move |body| {
        let form = prop_oneof![
            (any::<bool>(), body.clone(), body.clone())
                .prop_map(|(test, then, otherwise)| Form::If(test, then, otherwise)),
            (0..3_usize, any::<bool>(), body.clone())
                .prop_map(|(passes, sep, body)| Form::For(passes, sep, body)),
            (0..BOXES.len(), body).prop_map(|(kind, body)| Form::Boxed(kind, body)),
        ];
        let alone = (0..3_usize, form.clone()).prop_map(|(indent, form)| Line::Alone(indent, form));
        let inline = plain(prop_oneof![leaf.clone(), form.prop_map(Item::Inline)].boxed());
        prop::collection::vec(prop_oneof![2 => simple.clone(), 4 => alone, 1 => inline], 0..4)
    })
}

fn indent_of(line: &Line) -> Option<usize> {
    match line {
        Line::Blank => None,
        Line::Plain(indent, _) | Line::Alone(indent, _) => Some(*indent),
    }
}

fn source(lines: &[Line], margin: usize) -> String {
    let line = |line: &Line| {
        let margin = margin + indent_of(line).unwrap_or(0);
        let item = |item: &Item| match item {
            Item::Word => "w".to_owned(),
            Item::Data(index) => format!("@(data[{index}])"),
            Item::Inline(form) => format!("x{}y", form_source(form, margin)),
        };
        match line {
            Line::Blank => "\n".to_owned(),
            Line::Plain(_, items) => {
                format!("{:margin$}{}\n", "", items.iter().map(item).collect::<String>())
            }
            Line::Alone(_, form) => format!("{:margin$}{}\n", "", form_source(form, margin)),
        }
    };
    lines.iter().map(line).collect()
}

fn form_source(form: &Form, margin: usize) -> String {
    let body = |lines| format!("{{\n{}{:margin$}}}", source(lines, margin + 2), "");
    match form {
        Form::If(test, then, otherwise) => {
            format!("@if (yes == {test}) {} else {}", body(then), body(otherwise))
        }
        Form::For(passes, sep, pass) => format!(
            "@for (i in 0..{passes}{}) {}",
            if *sep { ", sep: \",\"" } else { "" },
            body(pass)
        ),
        Form::Boxed(kind, argument) => format!("@«{}»{}", BOXES[*kind], body(argument)),
    }
}

/// The lines of template text that something prints. A line break in data is inside its line.
type Printed = Vec<String>;

fn is_nothing(printed: &Printed) -> bool {
    printed.len() <= 1 && printed.iter().all(String::is_empty)
}

/// Goes on in the last line.
fn append(printed: &mut Printed, more: Printed) {
    let mut more = more.into_iter();
    let last = printed.pop().unwrap_or_default() + &more.next().unwrap_or_default();
    printed.extend([last].into_iter().chain(more));
}

fn print(lines: &[Line], shared: usize) -> Printed {
    let mut out = Vec::new();
    for line in lines {
        let indent = " ".repeat(indent_of(line).unwrap_or(shared) - shared);
        match line {
            Line::Blank => out.push(String::new()),
            Line::Plain(_, items) => {
                out.push(indent);
                for item in items {
                    match item {
                        Item::Word => append(&mut out, vec!["w".into()]),
                        Item::Data(index) => append(&mut out, vec![DATA[*index].into()]),
                        Item::Inline(form) => {
                            [vec!["x".into()], print_form(form, false), vec!["y".into()]]
                                .into_iter()
                                .for_each(|part| append(&mut out, part))
                        }
                    }
                }
            }
            Line::Alone(_, form) => out.extend(alone(print_form(form, true), &indent)),
        }
    }
    out
}

fn alone(printed: Printed, indent: &str) -> Printed {
    let indented =
        |line: &String| if line.is_empty() { String::new() } else { format!("{indent}{line}") };
    if is_nothing(&printed) { Vec::new() } else { printed.iter().map(indented).collect() }
}

fn print_form(form: &Form, stands_alone: bool) -> Printed {
    let body = |lines: &[Line]| print(lines, lines.iter().filter_map(indent_of).min().unwrap_or(0));
    match form {
        Form::If(test, then, otherwise) => body(if *test { then } else { otherwise }),
        Form::For(passes, sep, pass) => {
            let (mut out, pass) = (Vec::new(), body(pass));
            for index in (0..*passes).filter(|_| !(stands_alone && is_nothing(&pass))) {
                if index > 0 && *sep {
                    append(&mut out, vec![",".into()]);
                }
                if stands_alone { out.extend(pass.clone()) } else { append(&mut out, pass.clone()) }
            }
            out
        }
        Form::Boxed(_, argument) => {
            [vec!["(".into()], alone(body(argument), "  "), vec![")".into()]].concat()
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 1500, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn lowering_follows_the_rules(lines in lines(), is_html in any::<bool>()) {
        let template = source(&lines, 0);
        let escaping = if is_html { Escaping::Html } else { Escaping::None };
        let page = Engine::new().render_str(&format!("{DEFINITIONS}{template}"), escaping, context! { yes => true, data => DATA });
        let expected: String = print(&lines, 0).into_iter().map(|line| line + "\n").collect();
        prop_assert_eq!(page.unwrap(), expected, "\n{}", template);
    }
}
