use at_template::Template;

enum State {
    Open,
    Paid,
}

#[derive(Template)]
#[template(name = "page.html", types = "rust", source = r#"
@match (state) {@case(State::Open) {open}}"#)]
struct Page {
    state: State,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
