use at_template::Template;

struct User {
    id: u32,
}

fn double(number: u32) -> u32 {
    2 * number
}

#[derive(Template)]
#[template(name = "page.html", types = "rust", source = r#"
@double(user)"#)]
struct Page {
    user: User,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
