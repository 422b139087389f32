use at_template::Template;

#[derive(Template)]
#[template(name = "page.html", source = r#"@let(f = if title: |x| x else: |x| 2 end)
@f(1)"#)]
struct Page {
    title: String,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
