use at_template::Template;

#[derive(Template)]
#[template(source = "@title")]
struct Page {
    title: String,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
