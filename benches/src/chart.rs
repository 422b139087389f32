//! The ratios as a picture.

use at_benches::Fallible;
use at_benches::report::Row;
use at_template::Template;

/// How long the bar of the other engine is.
const FULL: f64 = 360.0;

#[derive(Template)]
#[template(path = "chart.svg.at")]
struct Chart<'a> {
    bars: Vec<Bar<'a>>,
    full: f64,
}

struct Bar<'a> {
    row: &'a Row,
    width: f64,
}

pub fn draw(rows: &[Row]) -> Fallible<String> {
    let is_drawn = |row: &&Row| {
        let is_page =
            ["table", "teams", "blog", "shop"].iter().any(|page| row.name.ends_with(page));
        let starts = |kinds: [&str; 2]| kinds.iter().any(|kind| row.name.starts_with(kind));
        (is_page && starts(["compiled", "runtime, struct"])) || starts(["at!", "script"])
    };

    Ok(Chart {
        bars: rows
            .iter()
            .filter(is_drawn)
            .map(|row| Bar { row, width: (row.ratio.min(1.0) * FULL).round() })
            .collect(),
        full: FULL,
    }
    .render()?)
}
