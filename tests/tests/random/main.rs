//! Generated templates, compiled and compared with the interpreter and with minijinja.
//!
//! Build with `AT_SEED` set to another number for other templates.

mod data;

use at_template::{Engine, Error, Template};
use at_tests::{difference, report, show};
use data::{Data, State};
use serde::Serialize;

struct Generated {
    name: &'static str,
    source: &'static str,
    jinja: &'static str,
    compiled: fn(&Data) -> Result<String, Error>,
}

macro_rules! generated {
    ($name:literal, $source:literal, $jinja:literal) => {{
        #[derive(Template)]
        #[template(name = $name, source = $source, __test_root = "", types = "serde")]
        #[allow(dead_code)]
        struct Page<'a> {
            d: &'a Data,
        }
        Generated { name: $name, source: $source, jinja: $jinja, compiled: |d| Page { d }.render() }
    }};
}

const RANDOM: &[Generated] = include!(concat!(env!("OUT_DIR"), "/random.rs"));
const COMMON: &[Generated] = include!(concat!(env!("OUT_DIR"), "/common.rs"));

#[derive(Serialize)]
struct Context<'a> {
    d: &'a Data,
}

impl Generated {
    fn interpret(&self, d: &Data) -> Result<String, Error> {
        let mut engine = Engine::new();
        engine.add_template(self.name, self.source)?;
        engine.render(self.name, Context { d })
    }
}

#[test]
fn both_engines_give_the_same_output_or_error() {
    let sets = data::sets();
    let (mut faults, mut rendered, mut failed) = (Vec::new(), 0, 0);
    for template in RANDOM {
        faults.extend(sets.iter().enumerate().find_map(|(number, d)| {
            let interpreted = template.interpret(d);
            *if interpreted.is_ok() { &mut rendered } else { &mut failed } += 1;
            let difference = difference(&interpreted, &(template.compiled)(d))?;
            Some(format!("{}\non data set {number}\n{difference}", template.source))
        }));
    }
    report(faults);
    println!("{rendered} renders gave the same output, and {failed} the same error");
    assert!(failed > 0 && rendered > 2 * failed, "the templates no longer test both outcomes");
}

#[test]
fn both_engines_agree_with_minijinja() {
    let (sets, jinja) = (data::sets(), minijinja::Environment::new());
    let mut faults = Vec::new();
    for template in COMMON {
        faults.extend(sets.iter().find_map(|d| {
            let context = minijinja::Value::from(minijinja::value::Serde(Context { d }));
            let expected = jinja.render_str(template.jinja, context).expect(template.jinja);
            let results = [template.interpret(d), (template.compiled)(d)];
            let wrong = results.iter().find(|result| result.as_ref().ok() != Some(&expected))?;
            Some(format!(
                "{}\n{}\nminijinja: {expected:?}\nours:      {}",
                template.source,
                template.jinja,
                show(wrong)
            ))
        }));
    }
    report(faults);
}
