use at_template::Template;

struct User {
    email: String,
}

#[derive(Template)]
#[template(name = "page.html", source = r#"@define show(x){
@show(x.email)}@show(user)"#)]
struct Page {
    user: User,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
