//! Globals, the list of templates, and `@render`.

use std::fs;

use at_template::{Call, Engine, ErrorKind, Limits, context};

use crate::{assert_says, engine_with};

#[test]
fn a_global_stands_behind_the_data() {
    let mut engine = engine_with("t", "@site.name @year @(tagline ?? \"-\") @defined(site)");
    engine.add_global("site", context! { name => "At" });
    engine.add_global("year", 2025);
    engine.add_global("year", 2026);
    assert_eq!(engine.render("t", ()).unwrap(), "At 2026 - true");
    assert_eq!(engine.render("t", context! { year => 1 }).unwrap(), "At 1 - true");
    assert_says(&engine.eval("yeat", ()).unwrap_err(), &["did you mean `year`"]);
}

#[test]
fn templates_are_listed_and_removed() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir_all(folder.path().join("parts/.git")).unwrap();
    for name in ["page.at", "parts/a.at", "parts/.git/x", ".swap"] {
        fs::write(folder.path().join(name), "file").unwrap();
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(folder.path(), folder.path().join("parts/up")).unwrap();
        std::os::unix::fs::symlink("gone", folder.path().join("broken")).unwrap();
    }
    let mut engine = Engine::from_dir(folder.path()).unwrap();
    engine.add_template("page.at", "added").unwrap();
    engine.add_template("main", "@include(\"page.at\")").unwrap();
    assert_eq!(engine.template_names().unwrap(), ["main", "page.at", "parts/a.at"]);
    assert_eq!(engine.render("main", ()).unwrap(), "added");

    assert!(engine.remove_template("./page.at") && !engine.remove_template("page.at"));
    assert_eq!(engine.render("main", ()).unwrap(), "file");
    assert!(engine.remove_template("main"));
    assert_eq!(engine.render("main", ()).unwrap_err().kind(), ErrorKind::NotFound);
}

#[test]
#[cfg(feature = "macros")]
fn an_embedded_folder_lists_and_suggests_its_files() {
    let engine = Engine::from_embedded(at_template::embed_dir!("tests/html"));
    assert!(engine.template_names().unwrap().contains(&"top.html.at".to_owned()));
    assert_eq!(engine.source("top.html.at").unwrap().text(), include_str!("../html/top.html.at"));
    assert_says(&engine.check("tip.html.at").unwrap_err(), &["did you mean `top.html.at`"]);
}

#[test]
fn variables_are_what_the_data_must_bring() {
    let mut engine = engine_with("base", "@title @site @year @block(main){@replaced}");
    engine.add_global("site", 1);
    engine.add_command("year", || 2026);
    let page = "@extends(\"base\")@define row(x) {@x@unit}\
                @block(main){@let(n = 1)@for(item in cart.items()){@row(item)@n} else {@(note ?? user.greet())}}";
    engine.add_template("page", page).unwrap();
    assert_eq!(engine.variables("page").unwrap(), ["cart", "note", "title", "unit", "user"]);
}

#[test]
fn render_takes_a_template_by_name() {
    let mut engine = engine_with(
        "page.html",
        r#"<ul>@render(kind ++ ".html", {n: n ++ "!"})</ul>@render("note.txt")"#,
    );
    engine
        .add_template("row.html", "<li>@n @kind @count()@render(\"inner.html\", {m: @{<i>}})</li>")
        .unwrap();
    engine.add_template("inner.html", "<b>@n@m@count()</b>").unwrap();
    engine.add_template("note.txt", "<@n>").unwrap();
    engine.add_command("count", |call: &mut Call| {
        *call.state::<u8>() += 1;
        *call.state::<u8>()
    });
    assert_eq!(
        engine.render("page.html", context! { kind => "row", n => "&" }).unwrap(),
        "<ul><li>&amp;! row 1<b>&amp;!&lt;i&gt;2</b></li></ul>&lt;&amp;&gt;"
    );
    for (template, said) in [
        (r#"@render("nope")"#, &["t:1:2", "no template `nope`"][..]),
        (r#"@render("../secret")"#, &["outside the template root"]),
        (r#"@render("note.txt")"#, &["note.txt:1:3", "`n` is not defined", "called from t:1:2"]),
        (r#"@render("note.txt", [1])"#, &["needs a map of names"]),
        ("@render(1)", &["needs the name of a template"]),
        ("@render()", &["takes 1 to 2 arguments"]),
        (r#"@render("t")"#, &["depth limit"]),
    ] {
        engine.add_template("t", template).unwrap();
        assert_says(&engine.render("t", ()).unwrap_err(), said);
    }
    engine.add_template("t", r#"@for(_ in 0..1000){@render("note.txt", {n: 1})}"#).unwrap();
    let job = engine.job("t").limits(Limits::default().steps(50_000));
    assert_says(&job.render(()).unwrap_err(), &["step limit of 50000"]);
}

#[test]
fn render_takes_no_name_that_was_in_use() {
    let mut engine = engine_with("t", "@render @define render(x) {own @x}@render(1)");
    assert_eq!(engine.render("t", context! { render => "data" }).unwrap(), "data own 1");
    engine.add_command("render", |n: u8| n + 1);
    assert_eq!(engine.eval("render(1)", ()).unwrap(), 2.into());
}

#[test]
fn an_error_is_a_page() {
    let error =
        engine_with("t", "<script>@a</script>\n@error(\"<b>&\")").render("t", ()).unwrap_err();
    let page = error.to_html();
    assert!(
        page.starts_with("<!doctype html>") && !page.contains("<script") && !page.contains("<b>")
    );
    for part in [
        "<h2>`a` is not defined</h2>",
        "&lt;script>@a&lt;/script>",
        "<h2>&lt;b>&amp;</h2>",
        "t:2:2",
    ] {
        assert!(page.contains(part), "{part} in {page}");
    }
}
