use at_template::Template;

#[derive(Template)]
struct Page {
    title: String,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
