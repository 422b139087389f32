//! An XML parser must read data back as it was, and find no other node.

use proptest::prelude::*;
use proptest::sample::select;
use roxmltree::Document;

/// `$` is data.
const CONTENT: &[&str] = &[
    "$",
    "<b c=\"$\" d='a$$'/>",
    "<![CDATA[$]]>",
    "<![CDATA[]$$>]]>",
    "<b><![CDATA[<i>$]>]]>$</b>",
    "<!--$$--><!-- -$- -->",
    "<title>$</title><pre>$</pre><textarea>$</textarea>",
];
const PIECES: &[&str] = &[
    "a",
    "]",
    "]]",
    ">",
    "]]>",
    "<",
    "<b/>",
    "&",
    "&amp;",
    "\"",
    "'",
    "\n",
    "\r",
    "\r\n",
    "\t",
    " ",
    "-",
    "-->",
    "<![CDATA[",
    "é😀",
];

/// The kind and name of each node and attribute, and its text. Comments only have to be there.
fn parts(xml: &str) -> Option<Vec<(String, String)>> {
    let mut parts = Vec::new();
    for node in Document::parse(xml).ok()?.descendants() {
        let text = node.text().filter(|_| node.is_text()).unwrap_or_default();
        parts.push((format!("{:?} {:?}", node.node_type(), node.tag_name()), text.to_owned()));
        parts.extend(node.attributes().map(|one| (one.name().to_owned(), one.value().to_owned())));
    }
    Some(parts)
}

/// How many documents are misread when `escape` is given each template and its data.
fn misread(escape: impl Fn(&str, &str) -> String) -> usize {
    let joined = |all| prop::collection::vec(select(all), 1..4).prop_map(|some| some.concat());
    let is_misread = |(content, data): &(String, String)| {
        let template = format!("<a>{content}</a>");
        let mut expected = parts(&template).unwrap();
        expected.iter_mut().for_each(|(_, text)| *text = text.replace('$', data));
        parts(&escape(&template, data)) != Some(expected)
    };
    crate::samples((joined(CONTENT), joined(PIECES)), 600).into_iter().filter(is_misread).count()
}

#[test]
fn xml_and_xhtml_read_back_as_they_were_given() {
    for name in ["feed.xml", "page.xhtml"] {
        let render = |template: &str, data: &str| {
            crate::render(name, &template.replace('$', "@(a)"), data).unwrap()
        };
        assert_eq!(misread(render), 0, "{name}");
    }
}

#[test]
fn the_check_fails_with_references_alone() {
    let as_text = |data: &str| crate::render("text.html", "@a", data).unwrap();
    assert!(misread(|template, data| template.replace('$', &as_text(data))) > 200);
}
