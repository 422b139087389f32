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
    "<pre>$</pre><textarea>$</textarea>",
    "<svg><desc><p>$</p></desc><foreignObject><textarea>:$</textarea></foreignObject></svg>",
    "<math><mi><b>$</b></mi><mtext>$</mtext></math><svg><p>$</p>",
];
/// Markup that is read as text with scripts on, or by all but a template library or a mail client.
pub const ENCLOSED: &[&str] = &[
    "<noscript><q cite=\"?q=$\">$</q></noscript>",
    "<noscript><iframe src=\"$\" /></noscript><script>[$]</script></iframe></noscript>",
    "<script type=\"text/template\"><a href=\"$\" onclick=\"[$]\">$</a></script>",
    "<script type=x-tmpl-mustache><!-- $ --><q cite=\"?q=$\"></script>",
    "<!--[if mso]><q cite=\"?q=$\" title=\"$\">$</q><![endif]-->",
    "<!--[if !mso]><!--><a href=\"$\">$</a><!--<![endif]-->",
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
    "<svg><script>[$, &quot;$&quot;<![CDATA[, \"&quot;$\"]]>]</script></svg>",
    "<script type=\"text/plain\" class=\"ads\">[$]</script>",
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
    let piece = prop_oneof![select(super::HOSTILE).prop_map(String::from), "[\n -~]{0,4}"];
    prop::collection::vec(piece, 1..3).prop_map(|pieces| pieces.concat())
}
