use at_template::Template;

#[derive(Template)]
#[template(name = "page.html", source = r#"@titel
@nmae"#)]
struct Page {
    title: String,
    name: String,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
