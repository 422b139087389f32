//! The warnings about template text.

use crate::assert_warns;

#[test]
fn a_brace_that_ends_a_body() {
    assert_warns(
        "stray-brace",
        &[
            ("a.at", "@if (a) {\n  const end = \"‸}\";\n  secret();\n}\n"),
            ("a.at", "@for (a in b) {\n  smile :-‸}\n}\n"),
            ("a.at", "@if (a) {fine :-‸} really}"),
            ("a.at", "f() {\n  @if (a) {\n    @if (b) {\n      s = '‸}';\n    }\n  }\n}\n"),
            ("a.at", "@if (a) {\n  x\n  ‸}\n}\n"),
            ("a.at", "f() {\n  @if (a) {\n    s = \"‸{\";\n  }\n  more\n}\n"),
            ("a.at", "f() {\n@if (a) {\n  x}\n}\n"),
            ("a.at", "{\"a\": @if (x) {\"1\"} else {\"2\"}}"),
            ("a.at", "@if (a) |{\n  s = \"}\";\n}|\n"),
            ("a.at", "@if (a) {\n  s = \"@(\"}\")\" + \"{}\";\n}\n"),
            ("a.at", "@(\"{\")\n@if (a) {\n  x\n}\n@if (b) {it's}\n}\n"),
        ],
    );
}

#[test]
fn a_block_that_is_an_else() {
    assert_warns(
        "silent-else",
        &[
            ("a.at", "zone @if (a) {arpa }‸{\n  cache on\n}\n"),
            ("a.at", "@if (a) {cat}{cats}"),
            ("a.at", "@if (a) {\n  cat\n}{\n  cats\n}"),
            ("a.at", "@if (a) {cat} else {\n  cats\n}"),
            ("a.at", "@if (a) {cat} {\n  cats\n}"),
        ],
    );
}

#[test]
fn a_quote_that_starts_a_string() {
    assert_warns(
        "swallowed-quote",
        &[
            ("a.sh.at", "run \"$‸@\" --tag \"v1\""),
            ("a.sh.at", "run \"$‸@\" \"$x\""),
            ("a.sh.at", "exec \"$‸@\"\necho \"done\""),
            ("a.html", "<input placeholder=\"‸@\" name=\"x\">"),
            ("a.at", "s.split(\"‸@\")[1] + \"x\""),
            ("a.at", "[\"‸@\", \"b\"]"),
            ("a.cs.at", "var path = ‸@\"C:/x\";"),
            ("a.at", "a@\" \"\nb@\"\\t\"c @\"\" @\", \""),
            ("a.at", "echo \"$@\"{\"x@\"}\"\" \"a@\" \"b\" \"$@@\""),
            ("a.html", "<a title=\"@\"a&b\"\"></a>"),
        ],
    );
}

#[test]
fn an_at_of_another_language() {
    assert_warns(
        "plain-at",
        &[
            ("a.json.at", "{\"‸@context\": 1, \"‸@type\" : 2, \"@key\": \"@type\"}"),
            ("a.at", "‸@page { margin: 0 }\n‸@font-face { a: b }"),
            ("a.css.at", "‸@import url(a);\n‸@media print { a { @property: @page; } }"),
            ("a.html", "<style>‸@layer base;</style><p>@page of @pages</p>\n@media"),
            ("a.vue.at", "<a ‸@click=\"go\" ‸@submit.prevent='go' @key=\"@value\">"),
            ("a.at", "deploy‸@host.example git‸@github.com:a/b root‸@localhost"),
            ("a.yml.at", "uses: actions/checkout‸@v4\nimage: a‸@sha256:00"),
            ("a.at", "jdbc:user‸@//db:1521/svc\n@(password)‸@//db.lan/x\nnext"),
            ("a.js.at", "/**\n * ‸@param x\n * @author\n */"),
            ("a.at", "item@id v@app.version @host.com a@(host.com) a@@b.com"),
            ("a.at", "a@// comment\nb@//\nc @//note\n@x@//{block}"),
            ("a.at", "@for (type in types) {\"@type\": 1}@let(host = h)a@host.com"),
            ("a.at", "@click=\"1\""),
        ],
    );
}

#[test]
fn a_body_that_needs_its_indentation() {
    assert_warns(
        "lost-indent",
        &[
            ("Makefile.at", "all:\n‸@for (c in cs) {\n\techo @c\n}\n"),
            ("rules.mk.at", "all: a\n\ttrue\n@if (a) {\n‸@if (b) {\n\tcurl http://a\n}\n}\n"),
            ("Makefile.at", "all:\n\t@for (c in cs) {\n\t\techo @c\n\t}\n"),
            (
                "Makefile.at",
                "all: a\n@for (t in ts) {\n\t@t: b\n\t\techo\n}\n@if (a) {\n\tX = 1\n}\n",
            ),
            ("a.yaml.at", "db:\n‸@if (a) {\n  ssl: true\n}\n"),
            ("a.yml.at", "a:\n  - db:\n    # note\n    ‸@for (k in ks) {\n      @k: 1\n    }\n"),
            ("a.yaml.at", "run: |\n‸@for (c in cs) {\n  @c\n}\n"),
            ("a.yaml.at", "db:\n  host: a\n‸@if (a) {\n  ssl: true\n}\n  port: 1\n"),
            ("a.yaml.at", "list:\n  - a\n‸@for (b in bs) {\n  - @b\n}\n"),
            ("a.yaml.at", "db:\n  @if (a) {\n    ssl: true\n  }\n@if (a) {\n  certs: /etc\n}\n"),
            (
                "a.yaml.at",
                "list:\n@for (b in bs) {\n  - name: @b\n    size: 1\n}\n@if (a) {\n  - last\n}\n",
            ),
            (
                "a.yaml.at",
                "@for (s in ss) {\n  @s:\n    @if (a) {\n      b: 1\n    } else {\n      c: 1\n    }\n}\n",
            ),
            ("a.txt.at", "Items:\n@for (a in b) {\n  @a\n}\n"),
        ],
    );
}

#[test]
fn blanks_that_mean_something() {
    assert_warns(
        "lost-blanks",
        &[
            ("a.tsv.at", "@for (r in rs) {\n@r‸\t\n}\n"),
            ("a.at", "@for (r in rs) {\n  a‸\t\n  @r\t@r‸\t\n  b\n}\n"),
            ("a.txt.at", "@if (a) {\n  --‸ \n  Jo\n}"),
            ("a.md.at", "@if (a) {\n  one‸  \n  two  \n\n  three \n}"),
            (
                "a.txt.at",
                "@if (a) {\t\n  one  \n\t\n  @if (b) {\n    c@\"\\t\"\n  }\t\n}\nout\t\n-- \n@f[a\t\n]",
            ),
            ("a.html", "@if (a) {\n  <br>\t\n}"),
        ],
    );
}

#[test]
fn the_syntax_of_jinja() {
    assert_warns(
        "other-syntax",
        &[
            ("a.at", "‸{% if x %}a{% endif %}"),
            ("a.html", "<ul>‸{%- for a in b -%}"),
            ("a.at", "@name‸|upper @a.b‸ | safe @xs‸|join(\", \") @a‸|default(1)"),
            ("a.at", "${{ github.sha }} {{ vue }} @a|@a @cmd|sort @cmd | head {%d%} 100{%"),
            ("a.md.at", "| @a | lower |\n|@a|title|\n`{% if %}`\n```\n{% if %}\n```"),
            ("a.html", "<pre>{% if x %}</pre>@|{{% if x %}}|"),
        ],
    );
}
