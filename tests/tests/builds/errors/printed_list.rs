use at_template::Template;

#[derive(Template)]
#[template(name = "page.html", source = r#"
@tags"#)]
struct Page {
    tags: Vec<String>,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
