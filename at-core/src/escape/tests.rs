//! In each page, `@` stands for the data.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{Escaper, Escaping, Place};
use crate::output::Buffer;
use crate::sink::Sink;
use crate::value::{Origin, Outcome, Val};

fn render_as(escaping: Escaping, page: &str, data: &Val<'_>) -> Outcome<String> {
    let mut sink = Sink::new(Buffer::default(), escaping);
    for (index, text) in page.split('@').enumerate() {
        if index > 0 {
            sink.write(data)?;
        }
        sink.write(&Val::Str(Origin::Template, &text.replace('¤', "@")))?;
    }
    Ok(sink.buffer.into_string())
}

fn render(page: &str, data: &str) -> Outcome<String> {
    render_as(Escaping::Html, page, &Val::Str(Origin::Data, data))
}

/// Pages that end at the data, by the escaper that it gets. `¤` is a plain `@`.
const PLACES: &[(Escaper, &[&str])] = &[
    (
        Escaper::Text,
        &[
            "",
            "<!DOCTYPE html><p>a < b <p>",
            "<!-- <script> --><!--><!---><!-- --!>",
            "<?xml?></><a b c=d e='>' f=\">\"/>",
            "<script>'</SCRIPT >",
            "<script><!-- <script> </script> --> </script>",
            "<script><!-- </script>",
            "<title></b></title\n>",
            "<style>a{}</style/>",
            "<scripts>",
            "<svg><title>",
            "<svg><script href='a'/><style/>",
            "<svg><![CDATA[ <a href=' ]]>",
            "<![CDATA[ >",
            "<noscript>",
            "<!--[if !mso]><!-->",
            "<!--[if mso]><a href='-->",
            "<script type=text/html><!-- <script></script> --><svg></script>",
        ],
    ),
    (
        Escaper::Quoted,
        &[
            "<p title=\"",
            "<p data-href='",
            "<p srcs='",
            "<a href title='",
            "<a href='x'title = '&",
            "<!--",
            "<!-- -> -- >",
            "<!doctype ",
            "<title><a href='",
            "<TEXTAREA></title>",
            "<svg></svg><title>",
            "<svg/><title>",
            "<svg><p><title>",
            "<!--[iffy]>",
            "<p data='",
            "<plaintext></plaintext>",
            "<meta name=a content='",
            "<p http-equiv=a content='",
            "<script type='text/plain' id=a>",
        ],
    ),
    (
        Escaper::Url,
        &[
            "<a href='",
            "<a/HREF\n=\n\" ",
            "<use xlink:href='",
            "<p hx-post='",
            "<p data-hx-get='",
            "<svg><title><a href='",
            "<object data='&#32;",
        ],
    ),
    (
        Escaper::UrlPath,
        &["<a href='/", "<a href='a", "<a href='app://a", "<a href='/&#39;", "<a href='@"],
    ),
    (
        Escaper::UrlQuery,
        &["<a href='?", "<a href='/a#", "<a href='&#x3f;", "<a href='@?a&", "<img srcset='a "],
    ),
    (
        Escaper::Srcset,
        &["<img srcset='", "<img srcset='a 1x,", "<img srcset='a?b,c, ", "<img srcset='@ 2x, "],
    ),
    (
        Escaper::ScriptValue,
        &[
            "<script>",
            "<script/>",
            "<script type=''>",
            "<script type type='text/html'>",
            "<script type='application/ld+json'>{\"a\": ",
            "<script>'\\'' + \"'\" + ",
            "<script>a / ",
            "<script>(a) /",
            "<script>a++ / ",
            "<script>a.return / ",
            "<script>@ / ",
            "<script>} / ",
            "<script>a = /[/']\\/\"/ + ",
            "<script>return /'/, ",
            "<script>/* ' **/ // \"\n",
            "<script>`${",
            "<script>`${ {a: `${1}`} + ",
            "<script>`\\${`",
            "<script><!--\n",
            "<script><!--<script></script>\n",
            "<script>i <",
            "<script>a /* b */ / ",
            "<script>if (a(b)) /'/.test(c); ",
            "<script>{} /'/g.test(c); ",
            "<script>{} /^'/; ",
            "<script>for (a of /'/) ",
            "<script>[.../'/",
            "<script data-a type=text/plain>",
            "<noscript><iframe/></noscript><script>",
        ],
    ),
    (
        Escaper::ScriptValueQuoted,
        &[
            "<a onclick='",
            "<a ¤click.once='",
            "<a :class='",
            "<a x-on:click='",
            "<a hx-on::load='",
            "<a hx-vals='{\"a\": ",
            "<a x-show='a &&",
            "<a onclick='&quot;a&#34;+",
        ],
    ),
    (
        Escaper::ScriptString,
        &[
            "<script>'",
            "<script>\"\\\"",
            "<script>\"//",
            "<script>`$",
            "<script>`${ {} }\n",
            "<script>'</b>",
            "<script>'<",
            "<a onclick='f(&quot;",
            "<a onclick='f(&quot ",
            "<a onclick='f(&#x27 ",
        ],
    ),
    (Escaper::CssName, &["<style>", "<style>a{}", "<style>a{b", "<style>curl(", "<style>¤import "]),
    (Escaper::CssDeclarations, &["<style>a{", "<style>a{b:c; /* d */ ", "<svg><style><![CDATA[a{"]),
    (Escaper::CssDeclarationsQuoted, &["<p style='", "<p style='@ ", "<p style='a:url(;);"]),
    (Escaper::CssValue, &["<style>a{b:url(c) ", "<style>a{b:rgb("]),
    (Escaper::CssValueQuoted, &["<p style='a: ", "<p style='@: "]),
    (Escaper::CssString, &["<style>/* url(", "<style>'url("]),
    (Escaper::MediumUrl, &["<img src='", "<video poster='", "<svg><image href='", "<link href='"]),
    (
        Escaper::UrlHost,
        &["<a href='https://", "<a href='//www.", "<a href='http://a¤", "<a href='//@"],
    ),
    (Escaper::AfterDomain, &["<a href='https://a.b", "<a href='//localhost", "<a href='//a:80"]),
    (
        Escaper::Directive,
        &["<a x-model.lazy='", "<a v-else-if='", "<a wire:click='", "<a data-signals='"],
    ),
    (Escaper::ScriptValueForeign, &["<svg><script>", "<svg><script><![CDATA[']]>&apos;"]),
    (Escaper::ScriptValueCdata, &["<svg><script><![CDATA[ a<b; &quot;"]),
    (Escaper::FirstText, &["<pre a>", "<pre>@"]),
    (Escaper::FirstQuoted, &["<svg><foreignObject><textarea>"]),
    (
        Escaper::TextInScript,
        &["<script type='text/template'><p>", "<script type=TEXT/HTML type=module>"],
    ),
    (Escaper::TextInComment, &["<!--[if mso]>", "<!--[if IE]><noscript></noscript><![endif]>"]),
    (
        Escaper::CssUrl,
        &["<style>a{b:URL( ", "<style>a{b:url('", "<style>¤import \"", "<style>¤import url("],
    ),
    (Escaper::CssUrlQuoted, &["<p style='a:url(&quot;", "<svg><style>a{b:url("]),
];

fn escaper_after(page: &str) -> Outcome<Escaper> {
    let mut place = Place::start(Escaping::Html);
    let mut escaper = Escaper::None;
    for text in page.split('@') {
        (escaper, place) = place.after_text(&text.replace('¤', "@")).for_data()?;
    }
    Ok(escaper)
}

#[test]
fn each_place_has_its_escaper() {
    for &(expected, pages) in PLACES {
        for page in pages {
            assert_eq!(escaper_after(page).ok(), Some(expected), "{page}");
        }
    }
}

#[test]
fn unsafe_places_are_refused() {
    let cases = [
        ("<@>", "element name"),
        ("<h@>", "element name"),
        ("</@>", "element name"),
        ("<!@", "element name"),
        ("<p @>", "attribute name"),
        ("<p data-@='a'>", "attribute name"),
        ("<p a='b'@>", "attribute name"),
        ("<p a=@>", "unquoted"),
        ("<p a=b@>", "unquoted"),
        ("<iframe SrcDoc='@'>", "srcdoc"),
        ("<meta http-equiv=link content='@'>", "http-equiv"),
        ("<meta content='@' http-equiv=link>", "http-equiv"),
        ("<meta http-equiv=refresh content='0; a@'>", "part of the `content`"),
        ("<meta content='@' http-equiv=refresh>", "start with a number"),
        ("<script src='data:,@'>", "`data:` URL"),
        ("<iframe src='data:text/@@,'>", "media type"),
        ("<noscript><p title='</@'>", "ends its element"),
        ("<script>{} /'/, @", "cannot be followed"),
        ("<svg><script>'&@", "character reference"),
        ("<script>// @", "comment"),
        ("<script>/* @", "comment"),
        ("<script><!-- @", "comment"),
        ("<script>a = /@/", "regex"),
        ("<script>typeof /a[/]@", "regex"),
        ("<script>'\\@'", "backslash"),
        ("<style>\\@", "backslash"),
        ("<script>'</@>'", "ends its element"),
        ("<script>'</scr@'", "ends its element"),
        ("<script>'<@/script>'", "ends its element"),
        ("<script><!--\n'@>'", "ends its element"),
        ("<title><@", "ends its element"),
        ("<!-- <@> -->", "end a comment"),
        ("<!-- @-> -->", "end a comment"),
        ("<svg><![CDATA[@]>", "end a comment"),
        ("<a href='@://a'>", "scheme"),
        ("<a href='java@script&colon;'>", "scheme"),
        ("<style>a{b:url(@:)}", "scheme"),
        ("<a href=' Java\nScript:go(@)'>", "javascript:"),
        ("<a onclick='\"&@;\"'>", "character reference"),
        ("<a href='&#@;'>", "character reference"),
        ("<svg><style><a href='@'>", "SVG"),
        ("<svg><svg><svg><svg><svg><svg><svg><svg>@", "seven"),
    ];
    for (page, expected) in cases {
        let error = render(page, "a").expect_err(page);
        assert!(error.message().contains(expected), "{page}: {}", error.message());
    }
}

#[test]
fn data_is_escaped() {
    let cases = [
        (
            "<a href='@'>",
            "HTTP://a.b/c d?e='&f=%41%4#[é]\\",
            "HTTP://a.b/c%20d?e=&#39;&amp;f=%41%254#[%C3%A9]%5C",
        ),
        ("<a href='@'>", "mailto:a@b.c", "mailto:a@b.c"),
        ("<a href='@'>", "a/b:c", "a/b:c"),
        ("<a href='@'>", "12:30", "12:30"),
        ("<a href='@'>", "\u{1}java\nscript:a", "about:invalid#unsafe-url"),
        ("<a href='@'>", "httpsssssss:a", "about:invalid#unsafe-url"),
        ("<a href='/a/@'>", "/b@c%2f%:", "/b@c%2f%25%3A"),
        ("<a href='/@'>", "//b", "%2F/b"),
        ("<a href=' \\\n@'>", "/b", "%2Fb"),
        ("<a href='?@'>", "%41/~+", "%2541%2F~%2B"),
        ("<img srcset='@'>", "a b.png", "a%20b.png"),
        (
            "<img srcset='@'>",
            "w_1,h_2/a 1.5x,data:b 2x, c",
            "w_1,h_2/a 1.5x,about:invalid#unsafe-url 2x, c",
        ),
        ("<img srcset='@'>", ",a,", "%2Ca%2C"),
        ("<style>a{b:url(@)}", "a'(b)\"&</", "a%27%28b%29%22&%3C/"),
        ("<p style='b:url(@)'>", "?a&b", "?a&amp;b"),
        ("<style>@", "1.5% #a,é\n\\", "1.5% #a,\\e9 \\a \\5c "),
        ("<script>'@'", "é😀\u{2028}\n\\a: b", "é😀\\u2028\\u000a\\u005ca: b"),
        ("<a onclick='@'>", "'", "&quot;\\u0027&quot;"),
        ("<!--@-->", "-->", "--&gt;"),
    ];
    for (page, data, expected) in cases {
        assert_eq!(render(page, data).unwrap(), page.replace('@', expected));
    }
}

#[test]
fn empty_data_does_not_hide_a_leading_slash() {
    let mut sink = Sink::new(Buffer::default(), Escaping::Html);
    sink.text("<a href=\"").unwrap();
    sink.print(Val::None).unwrap();
    sink.text("/").unwrap();
    let mut page = Vec::new();
    sink.flush_settled(&mut page).unwrap();
    sink.print(Val::Str(Origin::Data, "/host")).unwrap();
    sink.flush(&mut page).unwrap();
    assert_eq!(page, b"<a href=\"/%2Fhost");
}

#[test]
fn a_stream_holds_back_a_host_that_may_be_revised() {
    let mut sink = Sink::new(Buffer::default(), Escaping::Html);
    let (mut page, long) = (Vec::new(), "a".repeat(40));
    sink.text("<a href=\"//").unwrap();
    sink.write(&Val::Str(Origin::Data, &format!("/{long}"))).unwrap();
    sink.flush_settled(&mut page).unwrap();
    sink.text(".org").unwrap();
    sink.flush(&mut page).unwrap();
    assert_eq!(page, format!("<a href=\"//%2F{long}.org").as_bytes());
}

#[test]
fn html_cannot_end_what_encloses_it() {
    let print = |page, html| render_as(Escaping::Html, page, &Val::Str(Origin::Html, html));
    for (page, closer) in [("<script type=text/html>@", "</SCRIPT>"), ("<!--[if a]>@", "-->")] {
        assert_eq!(print(page, "<b>").unwrap(), page.replace('@', "<b>"));
        assert!(print(page, closer).unwrap_err().message().contains("cannot be printed in"));
    }
}

#[test]
fn origins_decide_what_passes() {
    let html = Val::Str(Origin::Html, "<b>");
    let page = render_as(Escaping::Html, "@<p title='@'><title>@", &html).unwrap();
    assert_eq!(page, "<b><p title='&lt;b&gt;'><title>&lt;b&gt;");
    let page = render_as(Escaping::Xml, "<title>@<é href='@'><![CDATA[>@", &html).unwrap();
    assert_eq!(page, "<title><b><é href='&lt;b&gt;'><![CDATA[><b>");
    let page = render_as(Escaping::Html, "<@ @ a=@><script>//@", &Val::Str(Origin::Raw, "b"));
    assert_eq!(page.unwrap(), "<b b a=b><script>//b");

    let in_script = |json| render_as(Escaping::Html, "<script>@", &Val::Str(Origin::Json, json));
    let whole = in_script(r#"{"<":[-1.5,null,"\"\n\u0001"]}"#).unwrap();
    assert_eq!(whole, r#"<script>{"\u003c":[-1.5,null,"\u0022\u000a\u0001"]}"#);
    assert_eq!(in_script("go()\"").unwrap(), r#"<script>"go\u0028\u0029\u0022""#);
}

#[test]
fn other_values_print_by_their_place() {
    let print = |value| render_as(Escaping::Html, "@<script>@,'@'", &value);
    assert_eq!(print(Val::None).unwrap(), "<script>null,''");
    assert_eq!(print(Val::Bool(true)).unwrap(), "true<script>true,'true'");
    assert_eq!(print(Val::Float(f64::NAN)).unwrap(), "NaN<script>null,'NaN'");
    assert_eq!(print(Val::Range(0, 2)).unwrap_err().message(), "cannot print a list");
    assert_eq!(render_as(Escaping::Html, "<script>@", &Val::Range(0, 2)).unwrap(), "<script>[0,1]");
}

#[test]
fn xml_replaces_what_it_forbids() {
    let data = Val::Str(Origin::Data, "\0\t\n\r\u{b}\u{1f}\u{fffe}ﬁ<");
    let expected = "\u{fffd}\t\n&#13;\u{fffd}\u{fffd}\u{fffd}ﬁ&lt;";
    assert_eq!(render_as(Escaping::Xml, "@", &data).unwrap(), expected);
}

#[test]
fn large_text_meets_the_memory_limit_before_it_is_written() {
    let text = "<".repeat(100_000);
    let _budget = crate::limits::budget::enter(crate::limits::Limits::default().memory(200_000));
    let takes_text = |&number: &u8| number != Escaper::Delay as u8;
    for number in (Escaper::Text as u8..=Escaper::Directive as u8).filter(takes_text) {
        let mut out = Buffer::default();
        let error = Escaper::from_bits(number).write_str(&text, &mut out).unwrap_err();
        assert!(error.message().contains("memory") && out.len() < 230_000, "{number}");
    }
}

#[test]
fn whitespace_is_kept_in_pre_and_textarea() {
    let keeps = |page| Place::start(Escaping::Html).after_text(page).keeps_whitespace();
    assert!(["<pre>", "<PRE a><b>", "<pre><pre></pre>", "<textarea>"].into_iter().all(keeps));
    assert!(["<a b='", "<script>`"].into_iter().all(keeps));
    assert!(!["<pre ", "<pre></pre>", "</pre>", "<!--<pre>", "<script>`${"].into_iter().any(keeps));
}

proptest! {
    #![proptest_config(Config {
        cases: 1000,
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn a_place_does_not_depend_on_cuts_and_survives_as_a_number(
        pages in prop::collection::vec(
            prop::sample::select(PLACES.iter().flat_map(|(_, pages)| *pages).collect::<Vec<_>>()),
            1..4,
        ),
        glue in "('|\"|>|-->|</script>|</style>|&|é){0,3}",
    ) {
        let page = pages.into_iter().copied().collect::<Vec<_>>().join(&glue);
        let mut place = Place::start(Escaping::Html);
        for byte in page.bytes() {
            place.step(byte);
            prop_assert_eq!(format!("{:?}", Place::from_bits(place.to_bits())), format!("{place:?}"));
        }
        let (first, second) = page.split_at(page.ceil_char_boundary(page.len() / 2));
        prop_assert_eq!(Place::start(Escaping::Html).after_text(&page), place);
        prop_assert_eq!(Place::start(Escaping::Html).after_text(first).after_text(second), place);
    }
}
