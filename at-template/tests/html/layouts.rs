//! A child without an escaping of its own takes the one that the host chose for its layout.

use at_template::{Engine, Escaping, context};

fn render(mut engine: Engine, layout: &str, child: &str) -> String {
    engine.add_template(layout, "@a@block(body){}").unwrap();
    engine.add_template(child, format!("@extends({layout:?})\n@block(body){{@a}}")).unwrap();
    engine.render(child, context! { a => "<a" }).unwrap()
}

#[test]
fn a_child_takes_its_layouts_own_escaper() {
    let mut engine = Engine::new();
    engine.add_escaper("tex", |text, out| out.push_str(&text.to_uppercase()));
    assert_eq!(render(engine.clone(), "base.tex.en.at", "page.at"), "<A<A");
    assert_eq!(render(engine, "base.tex.at", "page.html.at"), "&lt;a&lt;a");
}

#[test]
fn a_child_takes_what_the_host_chose_for_its_layout() {
    let mut engine = Engine::new();
    engine.set_escaping(|name| match name {
        "base" => Some(Escaping::Html),
        _ => name.starts_with("plain").then_some(Escaping::None),
    });
    assert_eq!(render(engine.clone(), "base", "page"), "&lt;a&lt;a");
    assert_eq!(render(engine, "base.html", "plain"), "<a<a");
}
