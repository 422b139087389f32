use at_template::Template;

enum State {
    Paid,
}

#[derive(Template)]
#[template(name = "page.html", source = r#"@match(state){
@case(State::Payed){paid}}"#)]
struct Page {
    state: State,
}

fn main() {
    _ = (Page::render, Page::to_string);
}
