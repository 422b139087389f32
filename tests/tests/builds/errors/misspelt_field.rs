use at_template::Template;

struct User {
    email: String,
}

#[derive(Template)]
#[template(name = "page.html", source = r#"<p>

@user.emial</p>"#)]
struct Page {
    user: User,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
