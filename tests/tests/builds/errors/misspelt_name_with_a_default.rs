use at_template::Template;

#[derive(Template)]
#[template(name = "page.html", types = "rust", source = r#"
@(titel ?? "x")"#)]
struct Page {
    title: String,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
