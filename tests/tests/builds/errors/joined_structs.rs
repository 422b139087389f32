use at_template::Template;

struct User {
    email: String,
}

#[derive(Template)]
#[template(name = "page.html", source = r#"
@users.join(", ")"#)]
struct Page {
    users: Vec<User>,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
