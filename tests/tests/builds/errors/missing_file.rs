use at_template::Template;

#[derive(Template)]
#[template(path = "pgae.html.at")]
struct Page {
    title: String,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
