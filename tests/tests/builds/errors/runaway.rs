use at_template::Template;

#[derive(Template)]
#[template(name = "page.html", source = r#"@define f(s){@f(s ++ s)}
@title@f("x")"#)]
struct Page {
    title: String,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
