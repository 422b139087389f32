use at_template::Template;

struct User {
    email: String,
}

#[derive(Template)]
#[template(name = "page.html", source = r#"@for(u in user.friends){
@u.name.upper()}"#)]
struct Page {
    user: User,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
