//! Each line of `expressions.txt` prints, once converted, what its own engine printed for it.

use at_convert::Options;
use at_template::Value;

use crate::{convert, dialect, engine_of};

#[test]
fn filters_tests_and_operators_mean_the_same() {
    let (mut data, mut language, mut wrong) = (Value::default(), "", Vec::new());
    for line in include_str!("expressions.txt")
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
    {
        if let Some(json) = line.strip_prefix("data ") {
            data = serde_json::from_str(json).unwrap();
            continue;
        } else if let Some(name) = line.strip_prefix("dialect ") {
            language = name;
            continue;
        }
        let (source, wanted) = line.rsplit_once(" => ").unwrap();
        let source =
            if source.contains("{%") { source.to_owned() } else { format!("{{{{ {source} }}}}") };
        let conversion = convert(&[("t".to_owned(), source)], &Options::new(dialect(language)));
        let printed =
            engine_of(&conversion).render("t.at", &data).unwrap_or_else(|error| error.to_string());
        if printed != serde_json::from_str::<String>(wanted).unwrap() {
            wrong.push(format!(
                "{language}: {line}\n  became {}\n  and printed {printed:?}",
                conversion.files[0].text
            ));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
