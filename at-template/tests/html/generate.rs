//! Pages that print the data `a` and `b` in every kind of place, by every kind of route.

use proptest::prelude::*;
use proptest::sample::select;

pub const DEFINITIONS: &str = "@define pass(text){@text}\
    @define deep(n, text){@if(n > 0){@deep(n - 1, text)} else {@text}}";

/// Ways to print `%` once.
const ROUTES: &[&str] = &[
    "%",
    "%",
    "%",
    "@if(yes){%}@{}",
    "@if(!yes){no} else {%}@{}",
    "@for(item in [yes]){%}@{}",
    "@pass{%}@{}",
    "@deep(2){%}@{}",
    "@([@{%}, @{}][zero])",
];

/// Each `$` is data. The name of an attribute tells the check what it holds.
pub const TEXT: &[&str] = &[
    "$",
    "1 < 2 &amp; $",
    "<!-- $ -->",
    "<!--$-->",
    "<title>:$</title>",
    "<TEXTAREA>:<b>$</textarea >",
    "<pre>:$</pre>",
    "<p>:$<p>:$",
    "<svg><title>$</title><a xlink:href=\"$\"><text>$</text></a><script href=\"x\"/></svg>",
    "<noscript>$</noscript>",
];
pub const URLS: &[&str] = &[
    " href=\"$\"",
    " HREF = '$'",
    " href=\"$$\"",
    " src=\"java$\"",
    " action=\"/$/$\"",
    " hx-get=\" $?q=$\"",
    " srcset=\"$ 1x, $ 2x\"",
    " cite=\"/find?q=$\"",
];
pub const SCRIPTS: &[&str] = &[
    "<script>[$, \"$\"]</script>",
    "<script type=\"application/ld+json\">[{\"a\": $}, \"<b>\\\"$\"]</SCRIPT>",
    "<svg><script>[$]</script></svg>",
    "<b onclick='[$, \"$\"]' x-data=\"[&quot;$&quot;]\" @@click=\"[$]\"></b>",
];
pub const STYLES: &[&str] = &[
    "<style>p{color: $; content: \"$\"; background: url($)}</style>",
    "<b style=\"top: $; background: url('$')\"></b>",
];
const PLAIN_ATTRIBUTES: &[&str] =
    &[" title=\"$\"", " lang='a $'", " data-href=\"$\"", " hidden", " class=plain"];

/// Sends the text, and each piece of data in it, by some route.
fn routed(choices: &'static [&'static str]) -> impl Strategy<Value = String> {
    let data = (select(ROUTES), select(&["@(a)", "@(b)"][..]));
    (select(choices), select(ROUTES), prop::collection::vec(data, 4)).prop_map(
        |(text, route, data)| {
            let fill = |text: String, (route, name): &(&str, &str)| {
                text.replacen('$', &route.replace('%', name), 1)
            };
            route.replace('%', &data.iter().fold(text.to_owned(), fill))
        },
    )
}

/// A page made of plain elements and attributes, and these.
pub fn page(
    elements: &'static [&'static [&'static str]],
    attributes: &'static [&'static str],
) -> impl Strategy<Value = String> {
    let leaf = select(elements).prop_flat_map(routed);
    let tree = leaf.prop_recursive(3, 12, 4, move |inner| {
        let attributes = (routed(attributes), routed(PLAIN_ATTRIBUTES));
        let children = prop::collection::vec(inner, 0..4);
        (select(&["div", "a", "Section"][..]), attributes, children, select(ROUTES)).prop_map(
            |(tag, (first, second), children, route)| {
                route.replace('%', &format!("<{tag}{first}{second}>{}</{tag}>", children.concat()))
            },
        )
    });
    tree.prop_map(|body| format!("{DEFINITIONS}<!doctype html><body>{body}"))
}

pub fn hostile() -> impl Strategy<Value = String> {
    let piece = prop_oneof![select(super::HOSTILE).prop_map(String::from), "[ -~]{0,4}"];
    prop::collection::vec(piece, 1..3).prop_map(|pieces| pieces.concat())
}
