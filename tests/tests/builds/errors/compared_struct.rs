use at_template::Template;

struct User {
    email: String,
}

#[derive(Template)]
#[template(name = "page.html", source = r#"
@if(user == 1){one}"#)]
struct Page {
    user: User,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
