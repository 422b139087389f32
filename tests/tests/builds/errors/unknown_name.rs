use at_template::Template;

#[derive(Template)]
#[template(name = "page.html", source = r#"<h1>
@titel</h1>"#)]
struct Page {
    title: String,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
