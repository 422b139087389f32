use at_template::Template;

#[derive(serde::Serialize)]
struct User {
    id: u32,
}

#[derive(Template)]
#[template(name = "page.html", types = "rust", source = r#"
@user"#)]
struct Page {
    user: User,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
