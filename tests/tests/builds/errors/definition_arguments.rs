use at_template::Template;

#[derive(Template)]
#[template(name = "page.html", source = r#"@define f(a, b){@a@b}
@f(title)"#)]
struct Page {
    title: String,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
