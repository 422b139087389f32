//! Escapers that are chosen in lowering must print what following the place while running prints.

use std::cell::Cell;

use at_core::escape::Escaping;
use at_core::eval::{Executable, Run};
use at_core::lower::{Options, lower, lower_tracked};
use at_core::program::Program;
use at_core::value::owned_from_serialize;
use at_template::{ErrorKind, Html, Limits, Source};
use proptest::prelude::*;
use proptest::sample::select;
use serde::Serialize;

const DEFINITIONS: &str = "@define pass(text){@text}@define twice(text){@text|@text}\n\
    @define deep(n, text){@if(n > 0){<i>@a\n  @deep(n - 1, text)\n</i>} else {@text}}\n\
    @define bare(n){@a@if(n > 0){@bare(n - 1)\n}}\n";

/// Pieces of pages, which are put together with no regard for sense.
const TEXTS: &[&str] = &[
    "x",
    " ",
    "\n",
    "\n\n",
    "\n  ",
    "/",
    "?",
    "\"",
    "'",
    "\">",
    ">",
    "<p>",
    "<p title=\"",
    "<a href=\"",
    "<a onclick='",
    "<p style=\"a: url(",
    "<pre>",
    "</pre>",
    "<textarea>",
    "</textarea>",
    "<script>",
    "</script>",
    "<!--",
    "-->",
    "<svg>",
    "</svg>",
    ":",
    "&",
    "<a href=\"//",
    "<a href=\"//a.b",
    ".c.d",
    "<meta content=\"",
    "\" http-equiv=refresh>",
    "<noscript>",
    "</noscript>",
    "<!--[if a]>",
    "<![CDATA[",
    "`",
    "-",
];
const VALUES: &[&str] = &[
    "@(a)",
    "@(a)",
    "@(b)",
    "@(empty)",
    "@(html)",
    "@(html ++ a)",
    "@raw(b)",
    "@json(a)",
    "@(\"/<\")",
    "@(\"\\n\")",
    "@(7)",
    "@(-7)",
    "@urlencode(a)",
    "@(as_url(b) ++ a)",
    "@attrs({href: b, hidden: yes})",
    "@(none)",
    "@bare(2)",
    "@(missing ?? raw(a))",
];
/// `%` and `$` are inner templates.
const FORMS: &[&str] = &[
    "%$",
    "%$",
    "<a href=\"%\">$",
    "<script>%</script>$",
    "<pre>\n%</pre>$",
    "@if(yes){%}@{}$",
    "@if(no){%} else {$}@{}",
    "@for(item in items){%}@{}$",
    "@for(item in items, sep: \"<\"){%} else {$}@{}",
    "\n  @if(yes){\n    %\n  }\n$",
    "\n  @for(item in items){\n    %\n    $\n  }\n",
    "\n  @pass{%}\n$",
    "\n  @twice{%}\n$",
    "\n  @deep(2){%}\n$",
    "@deep(1){%}@{}$",
    "@let(kept = @{%})@(kept)$\n  @kept\n",
    "@(if yes: @{%} else: a end)$",
    "@([@{%}, @{$}][len(items) - 2 * (len(items) / 2)])",
    "@indent(@{%}, 2)$",
    "@trim(@{%})$",
    "@([@{%}, @{$}].join(a))",
    "@(@{%}.replace(\"/\", @{$}))",
];

#[derive(Serialize)]
struct Data {
    a: &'static str,
    b: &'static str,
    empty: &'static str,
    html: Html,
    yes: bool,
    no: bool,
    items: Vec<u8>,
}

fn template() -> impl Strategy<Value = String> {
    let piece = prop_oneof![select(TEXTS), select(VALUES)];
    let leaf = prop::collection::vec(piece, 0..4).prop_map(|pieces| pieces.concat());
    leaf.prop_recursive(4, 16, 2, |inner| {
        (select(FORMS), inner.clone(), inner)
            .prop_map(|(form, first, second)| form.replace('%', &first).replace('$', &second))
    })
}

fn outputs(program: Program) -> Vec<Result<String, String>> {
    let is_custom = program.escaping == Escaping::Custom;
    let executable = Executable::new(program);
    let escaper = |text: &str, out: &mut String| out.push_str(&text.to_uppercase());
    let render = |choice: u8| {
        let (yes, no, items) = (choice & 1 == 0, choice & 2 != 0, (0..choice % 3).collect());
        let html = Html::trusted("<b>");
        let data = Data { a: "/<a b>", b: "j:'", empty: "", html, yes, no, items };
        let data = &owned_from_serialize(&data).unwrap();
        let escaper = is_custom.then_some(&escaper as _);
        let run = Run { data, host: &(), limits: Limits::default(), cancel: None, escaper };
        executable.render(&run).map_err(|error| error.first().message().to_owned())
    };
    (0..6).map(render).collect()
}

#[test]
fn a_line_that_vanishes_after_an_empty_one_leaves_nothing() {
    let template = "  @for(item in [1]){\n    @if(yes){a}\n\n    @if(yes){@none}\n    b\n  }";
    let page = at_template::render_html(template, at_template::context! { yes => true });
    assert_eq!(page.unwrap(), "  a\n\n  b");
}

#[test]
fn direct_and_tracked_output_are_the_same() {
    use Escaping::{Custom, Html, None, Xhtml, Xml};
    let compared = Cell::new(0);
    let cases = (template(), select(&[Html, Html, Html, Html, Xhtml, Xml, None, Custom][..]));
    let result = crate::seeded(3000).run(&cases, |(template, escaping)| {
        let loader = |name: &str| Ok(Source::new(name, format!("{DEFINITIONS}{template}")));
        let options = Options { escaping: Some(escaping), ..Options::new(&loader) };
        let tracked = lower_tracked("page", &options)?;
        match lower("page", &options) {
            Ok(direct) => {
                for (direct, tracked) in outputs(direct).into_iter().zip(outputs(tracked)) {
                    prop_assert_eq!(direct, tracked);
                }
            }
            Err(error) if error.kind() == ErrorKind::Escaping => return Ok(()),
            Err(error) => return Err(error.into()),
        }
        compared.set(compared.get() + 1);
        Ok(())
    });
    result.unwrap();
    assert!(compared.get() > 2000, "only {} templates were not refused", compared.get());
}
