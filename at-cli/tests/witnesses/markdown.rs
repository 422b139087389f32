use html5ever::tendril::TendrilSink;
use markup5ever_rcdom::{Handle, NodeData, RcDom};

use crate::{render, seeded, text_of};

#[rustfmt::skip]
const FRAGMENTS: &[&str] = &[
    "[a](", "![a](", "[a]: ", "[a]", ")", "<", ">", "\"", "'", " ", "\n", "\n\n", "\t", "\\", "`", "```", "*", "# ", "> ",
    "- ", "|a|\n|-|\n|", "javascript:", "JaVa", "script:", "java&#9;script:", "&#106;avascript&colon;", "&amp;#106;",
    "vbscript:", "data:text/html,", "http://a/", "a@b.c", "f()", "\u{1}", "<script>", "</script>", "<!--", "-->",
    "<img src=x onerror=f()>", "\" onclick=\"f()", "<![CDATA[", "<?", "<style>", "</div>", "<svg/onload=f()>",
    "[a](javascript:f())", "<javascript:f()>", "[a](<\tjavascript:f()> \"t\")",
];
const ELEMENTS: &str = "html head body p a img em strong code pre h1 h2 h3 h4 h5 h6 blockquote ul ol li \
    hr br table thead tbody tr th td";

/// Counts the URLs.
fn check(node: &Handle, page: &str) -> usize {
    let mut urls = 0;
    assert!(!matches!(node.data, NodeData::Comment { .. }), "{page}");
    if let NodeData::Element { name, attrs, .. } = &node.data {
        assert!(ELEMENTS.split(' ').any(|allowed| allowed == &*name.local), "{page}");
        for attribute in attrs.borrow().iter() {
            match &*attribute.name.local {
                "href" | "src" => {
                    urls += 1;
                    assert!(is_safe(&attribute.value), "{page}");
                }
                "style" => assert!(attribute.value.starts_with("text-align: "), "{page}"),
                other => assert!(["alt", "title", "class", "start"].contains(&other), "{page}"),
            }
        }
    }
    urls + node.children.borrow().iter().map(|child| check(child, page)).sum::<usize>()
}

fn is_safe(url: &str) -> bool {
    let url = url.trim_matches(|end| end <= ' ').replace(['\t', '\n', '\r'], "").to_lowercase();
    let is_scheme = |word: &&str| {
        word.starts_with(|first: char| first.is_ascii_alphabetic())
            && word.chars().all(|next| next.is_ascii_alphanumeric() || "+-.".contains(next))
    };
    let scheme = url.split_once(':').map(|(scheme, _)| scheme).filter(is_scheme);
    scheme.is_none_or(|scheme| ["http", "https", "mailto", "tel"].contains(&scheme))
        || url == "about:invalid#unsafe-url"
}

#[test]
fn hostile_text_adds_no_script_or_unsafe_url() {
    let (mut rng, mut urls) = (seeded(), 0);
    for _ in 0..3000 {
        let data = serde_json::json!({"text": text_of(&mut rng, FRAGMENTS, 10)});
        let page = render("page.html", "@markdown(text)", data);
        let dom = html5ever::parse_document(RcDom::default(), Default::default()).one(&*page);
        urls += check(&dom.document, &page);
    }
    assert!(urls > 500, "only {urls} URLs were made");
}
