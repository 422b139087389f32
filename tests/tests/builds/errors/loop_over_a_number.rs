use at_template::Template;

#[derive(Template)]
#[template(name = "page.html", source = r#"
@for(n in count){@n.name}"#)]
struct Page {
    count: u32,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
