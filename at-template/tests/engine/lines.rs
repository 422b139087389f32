//! The rules for lines, stated as plainly as they can be, against what lowering makes of them.

use at_template::{Engine, Escaping, Newline, context};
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
    /// Prints the variable.
    Count,
    /// Between two letters, so that it does not stand alone.
    Inline(Form),
}

#[derive(Clone, Debug)]
enum Form {
    If(bool, Vec<Line>, Vec<Line>),
    For(usize, bool, Vec<Line>),
    /// A definition that prints its text argument on a line of its own, in one of the ways of [`BOXES`].
    Boxed(usize, Vec<Line>),
    /// Adds 1 to the variable.
    Set,
    /// In this pass of the loop around it, or with none in every pass. Outside a loop it is `Set`.
    Jump(Jump, Option<usize>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Jump {
    Break,
    Continue,
}

#[derive(Default)]
struct Run {
    count: usize,
    /// Of the loop that a jump here would leave.
    pass: Option<usize>,
    jump: Option<Jump>,
}

/// Spliced; evaluated first and printed in a branch; recursive; and called through a value.
const BOXES: [&str; 4] = ["spliced", "branching", "recursive", "boxes[0]"];
const DEFINITIONS: &str = "@define spliced(b) {\n  (\n    @b\n  )\n}\n\
    @define branching(b) {\n  (\n    @if (yes) {\n      @b\n    }\n  )\n}\n\
    @define recursive(b) {\n  (\n    @b\n  @if (!yes) {@recursive{}}\n  )\n}\n\
    @let(boxes = [spliced])\n@var(count = 0)\n";

fn lines() -> impl Strategy<Value = Vec<Line>> {
    let leaf = prop_oneof![2 => Just(Item::Word), 2 => (0..DATA.len()).prop_map(Item::Data), 1 => Just(Item::Count)];
    let jump = (
        prop_oneof![Just(Jump::Break), Just(Jump::Continue)],
        prop::option::weighted(0.8, 0..3_usize),
    );
    let silent = prop_oneof![1 => Just(Form::Set), 3 => jump.prop_map(|(jump, pass)| Form::Jump(jump, pass))];
    let plain = |item| {
        (0..3_usize, prop::collection::vec(item, 1..3))
            .prop_map(|(indent, items)| Line::Plain(indent, items))
    };
    let simple = prop_oneof![1 => Just(Line::Blank), 4 => plain(leaf.clone().boxed()), 2 => (0..3_usize, silent.clone()).prop_map(|(indent, form)| Line::Alone(indent, form))];
    prop::collection::vec(simple.clone(), 0..3).prop_recursive(4, 40, 3, move |body| {
        let form = prop_oneof![
            (any::<bool>(), body.clone(), body.clone())
                .prop_map(|(test, then, otherwise)| Form::If(test, then, otherwise)),
            (0..4_usize, any::<bool>(), body.clone())
                .prop_map(|(passes, sep, body)| Form::For(passes, sep, body)),
            (0..BOXES.len(), body).prop_map(|(kind, body)| Form::Boxed(kind, body)),
        ];
        let alone = (0..3_usize, form.clone()).prop_map(|(indent, form)| Line::Alone(indent, form));
        let inline = plain(
            prop_oneof![
                leaf.clone(),
                form.prop_map(Item::Inline),
                silent.clone().prop_map(Item::Inline)
            ]
            .boxed(),
        );
        prop::collection::vec(prop_oneof![2 => simple.clone(), 4 => alone, 1 => inline], 0..4)
    })
}

fn indent_of(line: &Line) -> Option<usize> {
    match line {
        Line::Blank => None,
        Line::Plain(indent, _) | Line::Alone(indent, _) => Some(*indent),
    }
}

fn source(lines: &[Line], margin: usize, in_loop: bool) -> String {
    let line = |line: &Line| {
        let margin = margin + indent_of(line).unwrap_or(0);
        let item = |item: &Item| match item {
            Item::Word => "w".to_owned(),
            Item::Data(index) => format!("@(data[{index}])"),
            Item::Count => "@(count)".to_owned(),
            Item::Inline(form) => format!("x{}y", form_source(form, margin, in_loop)),
        };
        match line {
            Line::Blank => "\n".to_owned(),
            Line::Plain(_, items) => {
                format!("{:margin$}{}\n", "", items.iter().map(item).collect::<String>())
            }
            Line::Alone(_, form) => {
                format!("{:margin$}{}\n", "", form_source(form, margin, in_loop))
            }
        }
    };
    lines.iter().map(line).collect()
}

fn form_source(form: &Form, margin: usize, in_loop: bool) -> String {
    let body =
        |lines, in_loop| format!("{{\n{}{:margin$}}}", source(lines, margin + 2, in_loop), "");
    match form {
        Form::If(test, then, otherwise) => {
            format!("@if (yes == {test}) {} else {}", body(then, in_loop), body(otherwise, in_loop))
        }
        Form::For(passes, sep, pass) => format!(
            "@for (i in 0..{passes}{}) {}",
            if *sep { ", sep: \",\"" } else { "" },
            body(pass, true)
        ),
        Form::Boxed(kind, argument) => format!("@«{}»{}", BOXES[*kind], body(argument, false)),
        Form::Jump(jump, pass) if in_loop => {
            let jump = format!("@{jump:?}()").to_lowercase();
            pass.map_or(jump.clone(), |pass| format!("@if (i == {pass}) {{{jump}}}"))
        }
        Form::Set | Form::Jump(..) => "@set(count += 1)".to_owned(),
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

fn print(lines: &[Line], shared: usize, run: &mut Run) -> Printed {
    let mut out = Vec::new();
    for line in lines {
        let indent = " ".repeat(indent_of(line).unwrap_or(shared) - shared);
        match line {
            _ if run.jump.is_some() => {}
            Line::Blank => out.push(String::new()),
            Line::Plain(_, items) => {
                out.push(indent);
                items.iter().for_each(|item| print_item(item, &mut out, run));
            }
            Line::Alone(_, form) => out.extend(alone(print_form(form, true, run), &indent)),
        }
    }
    out
}

fn print_item(item: &Item, out: &mut Printed, run: &mut Run) {
    match item {
        _ if run.jump.is_some() => {}
        Item::Word => append(out, vec!["w".into()]),
        Item::Data(index) => append(out, vec![DATA[*index].into()]),
        Item::Count => append(out, vec![run.count.to_string()]),
        Item::Inline(form) => {
            append(out, vec!["x".into()]);
            append(out, print_form(form, false, run));
            append(out, vec![if run.jump.is_none() { "y" } else { "" }.into()]);
        }
    }
}

fn alone(printed: Printed, indent: &str) -> Printed {
    let indented =
        |line: &String| if line.is_empty() { String::new() } else { format!("{indent}{line}") };
    if is_nothing(&printed) { Vec::new() } else { printed.iter().map(indented).collect() }
}

fn print_form(form: &Form, stands_alone: bool, run: &mut Run) -> Printed {
    let body = |lines: &[Line], run: &mut Run| {
        print(lines, lines.iter().filter_map(indent_of).min().unwrap_or(0), run)
    };
    let outer = run.pass;
    let printed = match form {
        Form::If(test, then, otherwise) => body(if *test { then } else { otherwise }, run),
        Form::For(passes, sep, pass) => {
            let (mut out, mut started) = (Vec::new(), false);
            for index in 0..*passes {
                run.pass = Some(index);
                let (pass, jump) = (body(pass, run), run.jump.take());
                if !(is_nothing(&pass) && (stands_alone || jump.is_some())) {
                    if std::mem::replace(&mut started, true) && *sep {
                        append(&mut out, vec![",".into()]);
                    }
                    if stands_alone { out.extend(pass) } else { append(&mut out, pass) }
                }
                if jump == Some(Jump::Break) {
                    break;
                }
            }
            out
        }
        Form::Boxed(_, argument) => {
            run.pass = None;
            [vec!["(".into()], alone(body(argument, run), "  "), vec![")".into()]].concat()
        }
        Form::Jump(jump, pass) if run.pass.is_some() => {
            run.jump = (pass.is_none() || *pass == run.pass).then_some(*jump);
            Vec::new()
        }
        Form::Set | Form::Jump(..) => {
            run.count += 1;
            Vec::new()
        }
    };
    run.pass = outer;
    printed
}

proptest! {
    #![proptest_config(Config { cases: 3000, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Config::default() })]

    #[test]
    fn lowering_follows_the_rules(lines in lines(), is_html in any::<bool>(), is_crlf in any::<bool>()) {
        let template = source(&lines, 0, false);
        let escaping = if is_html { Escaping::Html } else { Escaping::None };
        let mut engine = Engine::new();
        engine.set_newline(if is_crlf { Newline::Crlf } else { Newline::Lf });
        let page = engine.render_str(&format!("{DEFINITIONS}{template}"), escaping, context! { yes => true, data => DATA });
        let expected: String = print(&lines, 0, &mut Run::default()).into_iter().map(|line| line + if is_crlf { "\r\n" } else { "\n" }).collect();
        prop_assert_eq!(page.unwrap(), expected, "\n{}", template);
    }
}
