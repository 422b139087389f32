use at_template::Template;

fn shout(text: &str) -> String {
    text.to_uppercase()
}

#[derive(Template)]
#[template(name = "page.html", source = r#"
@shout(title, 2)"#)]
struct Page {
    title: String,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
