use at_template::Template;

fn icon(name: &'static str) -> &'static str {
    name
}

#[derive(Template)]
#[template(name = "page.html", types = "rust", source = r#"
@icon(title)"#)]
struct Page {
    title: String,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
