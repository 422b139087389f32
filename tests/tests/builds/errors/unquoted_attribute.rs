use at_template::Template;

#[derive(Template)]
#[template(name = "page.html", source = r#"
<p class=@title>"#)]
struct Page {
    title: String,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
