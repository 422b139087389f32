//! Choosing a locale for each render, and following edits.

use std::fs;

use at_template::{Engine, Escaping, with_locale};

use crate::{engine, folder};

#[test]
fn each_render_has_its_own_locale() {
    let engine = engine("@tr{a}", "msgid \"a\"\nmsgstr \"b\"").unwrap();
    let render = |locale| engine.job("page.html").locale(locale).render(()).unwrap();
    assert_eq!(["xx", "en", "XX_yy", ""].map(render), ["b", "a", "b", "a"]);
    assert_eq!(engine.render("page.html", ()).unwrap(), "a");
    with_locale("xx", || {
        assert_eq!(engine.render_str("@tr{a}", Escaping::None, ()).unwrap(), "b");
        assert_eq!(render("en"), "a");
        assert_eq!(engine.render("page.html", ()).unwrap(), "b");
        let elsewhere =
            std::thread::scope(|all| all.spawn(|| engine.render("page.html", ())).join());
        assert_eq!(elsewhere.unwrap().unwrap(), "a");
    });
}

#[test]
fn auto_reload_follows_catalogues() {
    let locales = folder(&[("xx.po", b"msgid \"a\"\nmsgstr \"b\"")]);
    let write = |name: &str, text: &str| {
        fs::write(locales.path().join(name), format!("msgid \"a\"\nmsgstr {text}")).unwrap();
    };
    let mut settled = Engine::new();
    settled.add_template("page", "@tr{a}").unwrap();
    settled.set_locales(locales.path()).unwrap();
    let mut reloading = settled.clone();
    reloading.set_auto_reload(true);
    let render = |engine: &Engine, locale| engine.job("page").locale(locale).render(());

    assert_eq!(render(&reloading, "xx").unwrap(), "b");
    write("xx.po", "\"c\"");
    write("aa.po", "\"d\"");
    assert_eq!(["xx", "aa"].map(|locale| render(&reloading, locale).unwrap()), ["c", "d"]);
    write("xx.po", "\"broken");
    assert_eq!(render(&reloading, "xx").unwrap_err().first().location().unwrap().line(), 2);
    fs::remove_file(locales.path().join("xx.po")).unwrap();
    assert_eq!(render(&reloading, "xx").unwrap(), "a");
    assert_eq!(render(&settled, "xx").unwrap(), "b");
}

#[test]
fn a_command_of_that_name_comes_first_even_if_it_is_added_later() {
    let mut engine = Engine::new();
    engine.add_template("page", "@tr{@(1 + 1)} @tr(\"a\")").unwrap();
    engine.add_command("tr", |text: &str| format!("[{text}]"));
    assert_eq!(engine.render("page", ()).unwrap(), "[2] [a]");
}

#[test]
fn a_missing_folder_is_an_error() {
    let error = Engine::new().set_locales("no/such/folder").unwrap_err();
    assert!(error.first().message().contains("`no/such/folder`"), "{error}");
}
