use at_template::Template;

#[derive(Template)]
#[template(name = "t", source = "@block(rows){@title}", block = "row")]
struct Page {
    title: String,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
