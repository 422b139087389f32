//! Generated fbld documents against the plainest possible evaluator, which looks every name up
//! while it runs. Ours resolves names beforehand, and lowers `@eval` and computed names late.

use std::rc::Rc;

use at_template::{Engine, Limits};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

#[derive(Clone, Debug)]
enum Piece {
    Plain(String),
    Command(String, Vec<Text>),
}

type Text = Vec<Piece>;

enum Meaning {
    Value(Text),
    Definition(Vec<String>, Text),
}

type Scope = Option<Rc<Binding>>;

struct Binding {
    name: String,
    meaning: Meaning,
    outer: Scope,
}

enum Stop {
    Error,
    TooLong,
}

fn bind(name: String, meaning: Meaning, outer: &Scope) -> Scope {
    Some(Rc::new(Binding { name, meaning, outer: outer.clone() }))
}

/// Its characters, up to the first command, which is an error to reach.
fn characters(text: &Text) -> impl Iterator<Item = Result<char, Stop>> {
    text.iter().flat_map(|piece| match piece {
        Piece::Plain(plain) => plain.chars().map(Ok).collect(),
        Piece::Command(..) => vec![Err(Stop::Error)],
    })
}

fn string(text: &Text) -> Result<String, Stop> {
    characters(text).collect()
}

fn same(left: &Text, right: &Text) -> Result<bool, Stop> {
    let (mut left, mut right) = (characters(left), characters(right));
    loop {
        match (left.next().transpose()?, right.next().transpose()?) {
            (None, None) => return Ok(true),
            (a, b) if a != b => return Ok(false),
            _ => {}
        }
    }
}

fn evaluate(text: &Text, scope: &Scope, fuel: &mut u32) -> Result<Text, Stop> {
    let mut out = Vec::new();
    for piece in text {
        *fuel = fuel.checked_sub(1).ok_or(Stop::TooLong)?;
        match piece {
            Piece::Plain(_) => out.push(piece.clone()),
            Piece::Command(name, args) => out.extend(command(name, args, scope, fuel)?),
        }
    }
    out.retain(|piece| !matches!(piece, Piece::Plain(plain) if plain.is_empty()));
    if out.len() > 500 { Err(Stop::TooLong) } else { Ok(out) }
}

fn command(name: &str, args: &[Text], scope: &Scope, fuel: &mut u32) -> Result<Text, Stop> {
    let mut value = |text| evaluate(text, scope, fuel);
    if let Some(found) = std::iter::successors(scope.clone(), |binding| binding.outer.clone())
        .find(|binding| binding.name == name)
    {
        return match &found.meaning {
            Meaning::Value(text) if args.is_empty() => Ok(text.clone()),
            Meaning::Definition(params, body) if params.len() == args.len() => {
                let mut inner = Some(Rc::clone(&found));
                for (param, arg) in params.iter().zip(args) {
                    inner = bind(param.clone(), Meaning::Value(value(arg)?), &inner);
                }
                evaluate(body, &inner, fuel)
            }
            _ => Err(Stop::Error),
        };
    }
    match (name, args) {
        ("head", [text]) => {
            Ok(vec![Piece::Plain(characters(&value(text)?).take(1).collect::<Result<_, _>>()?)])
        }
        ("tail", [text]) => {
            let mut text = value(text)?;
            match text.first_mut() {
                Some(Piece::Plain(first)) => _ = first.remove(0),
                Some(Piece::Command(..)) => return Err(Stop::Error),
                None => {}
            }
            Ok(text)
        }
        ("ifeq", [left, right, then, otherwise]) => {
            let holds = same(&value(left)?, &value(right)?)?;
            value(if holds { then } else { otherwise })
        }
        ("let", [name, text, body]) => {
            let inner = bind(string(&value(name)?)?, Meaning::Value(value(text)?), scope);
            evaluate(body, &inner, fuel)
        }
        ("define", [name, params, text, body]) => {
            let (name, params) = (string(&value(name)?)?, string(&value(params)?)?);
            let definition = Meaning::Definition(
                params.split_whitespace().map(String::from).collect(),
                text.clone(),
            );
            evaluate(body, &bind(name, definition, scope), fuel)
        }
        ("eval", [text]) => evaluate(&value(text)?, scope, fuel),
        ("plain", [name, text]) => {
            let name = string(&value(name)?)?;
            let wrap = |piece| match piece {
                Piece::Plain(_) => Piece::Command(name.clone(), vec![vec![piece]]),
                command => command,
            };
            evaluate(&value(text)?.into_iter().map(wrap).collect(), scope, fuel)
        }
        _ => Ok(vec![Piece::Command(name.to_owned(), args.to_vec())]),
    }
}

fn source(text: &Text) -> String {
    let piece = |piece: &Piece| match piece {
        Piece::Plain(plain) => plain.clone(),
        Piece::Command(name, args) => format!(
            "@{name}{}",
            args.iter().map(|arg| format!("[{}]", source(arg))).collect::<String>()
        ),
    };
    text.iter().map(piece).collect()
}

fn plain(text: &str) -> Text {
    vec![Piece::Plain(text.to_owned())]
}

fn call(name: &str, args: impl Into<Vec<Text>>) -> Text {
    vec![Piece::Command(name.to_owned(), args.into())]
}

fn texts() -> impl Strategy<Value = Text> {
    let (value, function) =
        (prop::sample::select(vec!["a", "b", "c"]), prop::sample::select(vec!["f", "g"]));
    let leaf = prop_oneof![
        prop::sample::select(vec!["", "1", "2é", "a"]).prop_map(plain),
        value.clone().prop_map(|name| call(name, []))
    ];
    leaf.prop_recursive(6, 48, 3, move |text| {
        let spelled = |name: &str, computed: bool| if computed { call("head", [plain(name)]) } else { plain(name) };
        let (value, function, rarely) = (value.clone(), function.clone(), prop::bool::weighted(0.15));
        let t = || text.clone();
        prop_oneof![
            // Each side is wrapped, so that a name does not run on into the text after it.
            3 => (t(), t()).prop_map(|(left, right)| [call("let", [plain("_"), vec![], left]), call("let", [plain("_"), vec![], right])].concat()),
            1 => t().prop_map(|text| call("head", [text])),
            1 => t().prop_map(|text| call("tail", [text])),
            3 => t().prop_map(|text| call("eval", [text])),
            1 => (function.clone(), t()).prop_map(|(name, text)| call("plain", [plain(name), text])),
            2 => (t(), t(), t(), t()).prop_map(|(a, b, then, otherwise)| call("ifeq", [a, b, then, otherwise])),
            3 => (function.clone(), t()).prop_map(|(name, arg)| call(name, [arg])),
            4 => (value.clone(), rarely, t(), t()).prop_map(move |(name, computed, text, body)| call("let", [spelled(name, computed), text, body])),
            4 => (function, rarely, value, t(), t())
                .prop_map(move |(name, computed, param, text, body)| call("define", [spelled(name, computed), plain(param), text, body])),
        ]
    })
}

#[test]
fn lowering_agrees_with_looking_names_up() {
    let config = Config {
        cases: 3000,
        rng_seed: RngSeed::Fixed(3),
        failure_persistence: None,
        ..Config::default()
    };
    let printed = std::cell::Cell::new(0);
    let outcome = TestRunner::new(config).run(&(texts(), any::<bool>()), |(mut text, closes)| {
        // Most documents leave some command unevaluated; this gives each a meaning at the end.
        if closes {
            let values =
                ["a", "b", "c"].iter().fold(call("eval", [call("all", [])]), |body, name| {
                    call("let", [plain(name), plain("v"), body])
                });
            let shown = [plain("<"), call("x", []), plain(">")].concat();
            let functions = ["f", "g"].iter().fold(values, |body, name| {
                call("define", [plain(name), plain("x"), shown.clone(), body])
            });
            text = call("let", [plain("all"), text, functions]);
        }
        let document = source(&call("let", [plain("_"), vec![], text.clone()]));
        let expected = match evaluate(&text, &None, &mut 300).and_then(|value| string(&value)) {
            Ok(output) => Some(output),
            Err(Stop::Error) => None,
            Err(Stop::TooLong) => return Ok(()),
        };
        printed.set(printed.get() + usize::from(expected.is_some()));
        let mut engine = Engine::new();
        engine.set_limits(Limits::default().depth(1000).steps(5_000_000));
        let outcome =
            engine.add_template("t.fbld", &document).and_then(|()| engine.render("t.fbld", ()));
        prop_assert_eq!(outcome.as_ref().ok(), expected.as_ref(), "{}\n{:?}", document, outcome);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    assert!(printed.get() > 1000, "only {} documents printed", printed.get());
}
