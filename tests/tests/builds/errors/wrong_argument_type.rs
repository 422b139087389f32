use at_template::Template;

struct User {
    email: String,
}

fn mail(user: &User) -> &str {
    &user.email
}

#[derive(Template)]
#[template(name = "page.html", source = r#"
@mail(title)"#)]
struct Page {
    title: String,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
