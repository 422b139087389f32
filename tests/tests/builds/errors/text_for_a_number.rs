use at_template::Template;

fn double(number: u32) -> u32 {
    2 * number
}

#[derive(Template)]
#[template(name = "page.html", types = "rust", source = r#"
@double(title)"#)]
struct Page {
    title: String,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
