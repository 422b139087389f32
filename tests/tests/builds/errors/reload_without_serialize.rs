use at_template::Template;

#[derive(Template)]
#[template(name = "t", source = "@title", reload)]
struct Page {
    title: String,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
