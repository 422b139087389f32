//! Work whose time and memory should grow with its size, and no faster.

use at_template::{Engine, context};

use crate::Fallible;
use crate::data::{ENGLISH, prose};
use crate::pages::{Blog, Interpreters, Page, Table, read_template};

pub type Work<'w> = Box<dyn Fn() -> String + Sync + 'w>;

pub const NAMES: [&str; 5] =
    ["data, compiled", "data, runtime", "numbers, runtime", "template", "text walked"];

const WALK: &str =
    "@define[walk][text][@ifeq[@text][][][@head[@text]-@walk[@tail[@text]]]]@walk(text)";

/// The work with this name, at `scale` times its smallest size.
pub fn work<'w>(name: &str, scale: usize, engines: &'w Interpreters) -> Fallible<Work<'w>> {
    Ok(match name {
        "data, compiled" => {
            let blog = Blog::new(50 * scale);
            Box::new(move || blog.at())
        }
        "data, runtime" => {
            let blog = Blog::new(50 * scale);
            Box::new(move || engines.at(&blog)())
        }
        "numbers, runtime" => {
            let table = Table::new(100 * scale);
            Box::new(move || engines.at(&table)())
        }
        "template" => {
            let (source, blog) =
                (read_template("at/blog.html.at")?.repeat(20 * scale), Blog::new(1));
            Box::new(move || at_template::render_html(&source, &blog).unwrap())
        }
        _ => {
            let (mut engine, text) = (Engine::new(), prose(ENGLISH, 10_000 * scale, 0, 0));
            engine.add_template("walk", WALK)?;
            Box::new(move || engine.render("walk", context! { text => &text }).unwrap())
        }
    })
}
