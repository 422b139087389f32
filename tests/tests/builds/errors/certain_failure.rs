use at_template::Template;

#[derive(Template)]
#[template(name = "page.html", source = r#"@title
@(1 / 0)"#)]
struct Page {
    title: String,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
