//! `unbalanced-html`.

#[track_caller]
fn assert_pages(pages: &[&str]) {
    let pages: Vec<_> = pages.iter().map(|page| format!("<!doctype html>{page}")).collect();
    assert_files(&pages.iter().map(String::as_str).collect::<Vec<_>>());
}

#[track_caller]
fn assert_files(files: &[&str]) {
    crate::assert_warns(
        "unbalanced-html",
        &files.iter().map(|file| ("a.html", *file)).collect::<Vec<_>>(),
    );
}

#[test]
fn tags_that_do_not_pair() {
    assert_pages(&[
        "‸<div>a",
        "<main>‸<b>a</main>‸</span>",
        "<html><body>@// <i>\n<p>‸<DIV>a</body></html>",
        "<p>a</p>‸</p>",
        "<main>‸<div/></main>",
        "‸<script src=a />text",
        "‸<p class=a id=b CLASS=\"@c\"></p>",
        "<main>‸<h@raw(n)>a</main>",
    ]);
}

#[test]
fn what_html_allows() {
    assert_pages(&[
        "<title>a<b></title><ul><li>a<li>b<br></ul><p>c<table><tr><td>d<td>e</tbody></table><dl><dt>a<dd>b</dl>",
        "<svg><title>a</title><path d=\"M0\"/><a/><style/></svg><math><mi/></math><x-y/><input></input>",
        "<script>if (a<b) w(\"<div></scr\" + \"ipt>\")</SCRIPT ><style>a>b{}</style><textarea><b></textarea>",
        "<!-- <div> --><!--[if IE]><b><![endif]--><!--><a title='<b>' href=a/b/>1 < 2 <3</a><?x <b>?>",
        "<html><head><body><div>a</div></body></html>",
        "<h@raw(n)>a</h@raw(n)><a @raw(a) @raw(b)></a>@raw(\"<b>\")</b>",
    ]);
}

#[test]
fn every_branch_is_followed() {
    assert_pages(&[
        "<main>@if (a) {<div>} else {‸<section>}x‸</div></main>",
        "<main>@if (a) {‸<b>}@if (b) {‸</b>}</main>",
        "@if (xs.len() > 1 && !xs.is_empty()) {<main>‸<b></main>}",
        "<ul>@for (a in b) {<li>‸<b>}</ul>",
        "<main>@match (a) { @case(1) {‸<b>} @case(_) {} }</main>",
        "‸<a class=a@if (b) { class=b}></a>",
        "@include(\"top.html\")‸<b>@include(\"bottom.html\")",
    ]);
    assert_files(&["@extends(\"base.html\")\n@block(body) {‸<div>}"]);
}

#[test]
fn branches_that_belong_together_balance() {
    assert_pages(&[
        "@if (u) {<a href=\"@u\">}x@if (u) {</a>}",
        "@if (let Some(u) = a.u) {<a>} else {<b>}x@if (!a.u) {</b>} else {</a>}",
        "@if (a || b) {<i>}@if (c && d) {<b>}@if (c) {@if (d) {</b>}}@if (a || b) {</i>}",
        "@if (k == 1) {<ul>}@if (k == 2) {<ol>}@match (k) { @case(1) {</ul>} @case(2) {</ol>} @case(_) {} }",
        "@match (k) { @case(1 | 2) {<b>} @case(_) {} }@match (k) { @case(1 | 2) {</b>} @case(_) {} }",
        "@let(wide = n > 1)@if (wide) {<div>}@if (n > 1) {</div>}",
        "@if (xs) {<ul>}@for (x in xs) {<li>@if (x.a) {<b>}@if (x.a) {</b>}}@if (!xs.is_empty()) {</ul>}",
        "@for (x in xs) {@if (loop.index0 % 3 == 0) {<div>}@if (loop.index % 3 == 0 || loop.last) {</div>}}",
        "@var(open = false)@for (x in xs) {@if (open) {</ul>}<ul>@set(open = true)}@if (open) {</ul>}",
        "@for (x in xs) {<div>}@for (x in xs) {</div>}",
        "<a@if (a) { class=a}@if (!a) { class=b}@if (b) { id=a} else { id=b}@if (c) { hidden}></a>",
        "@if (a) {<b>} else {@error(\"no\")}</b>",
        "@include(\"top.html\")@include(\"bottom.html\")",
    ]);
}

#[test]
fn a_definition_is_whole_and_a_fragment_need_not_be() {
    assert_files(&[
        "@define card(body) {‸<div>@body}",
        "@define tree(n) {<ul>@for (c in n.c) {<li>@tree(c)</li>}</ul>}@define cell {<td>a}",
        "<!doctype html>@define card(body) {<div>@body</div>}@card{‸<b>}",
        "<!doctype html>\n@// allow(unbalanced-html)\n@define start {<div>}\n@start()</div>",
        "</li></ul><div><span>",
        "<!doctype html><html><body><div>",
        "‸<p id=a id=b>",
    ]);
    crate::assert_warns("unbalanced-html", &[("a.txt.at", "<!doctype html><div>")]);
}
