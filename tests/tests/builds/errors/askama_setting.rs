use at_template::Template;

#[derive(Template)]
#[template(source = "@title", ext = "html")]
struct Page {
    title: String,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
