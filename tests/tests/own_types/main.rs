//! Generated templates over own types, compiled with `types = "rust"` and compared with the
//! interpreter on `Data`.
//!
//! Build with `AT_SEED` set to another number for other templates.

mod shop;

use at_template::{Data, Engine, Error, Template};
use at_tests::{difference, report};
use shop::{Payment, Role, Shop};

struct Generated {
    name: &'static str,
    source: &'static str,
    compiled: fn(&Shop) -> Result<String, Error>,
}

macro_rules! generated {
    ($name:literal, $source:literal, $_jinja:literal) => {{
        #[derive(Template)]
        #[template(name = $name, source = $source, __test_root = "", types = "rust")]
        #[allow(dead_code)]
        struct Page<'a> {
            d: &'a Shop,
        }
        Generated { name: $name, source: $source, compiled: |d| Page { d }.render() }
    }};
}

const TEMPLATES: &[Generated] = include!(concat!(env!("OUT_DIR"), "/own.rs"));

/// What a compiled template says where it has made plain data of a value, which `Engine` does not.
const LOST: [&str; 2] = ["lost its type", "lost the order of its type"];

#[derive(Data)]
struct Context<'a> {
    d: &'a Shop,
}

#[test]
fn data_gives_the_compiled_bytes_or_an_error() {
    let sets = shop::sets();
    let (mut faults, mut rendered, mut refused) = (Vec::new(), 0, 0);
    for Generated { name, source, compiled } in TEMPLATES {
        let mut engine = Engine::new();
        engine.add_template(*name, *source).expect(source);
        for (number, d) in sets.iter().enumerate() {
            let interpreted = engine.render_data(name, &Context { d });
            let compiled = compiled(d);
            let is_lost =
                |error: &Error| LOST.iter().any(|why| error.first().message().contains(why));
            if interpreted.is_err() || compiled.as_ref().is_err_and(is_lost) {
                refused += 1;
                continue;
            }
            rendered += 1;
            let difference = difference(&interpreted, &compiled);
            faults.extend(difference.map(|how| format!("{source}\non data set {number}\n{how}")));
        }
    }
    report(faults);
    println!("{rendered} renders gave the same output, and {refused} were refused");
    assert!(rendered > 4 * refused, "{refused} are refused, and only {rendered} compared");
}
