use at_template::Template;

#[derive(Template)]
#[template(name = "page.html", source = r#"a
@if(title){
b"#)]
struct Page {
    title: String,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
