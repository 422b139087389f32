use at_template::Template;

#[derive(Clone)]
struct User;

#[derive(Template)]
#[template(name = "t", types = "rust", source = "@var(best = user)@set(best = name)")]
struct Page {
    user: User,
    name: String,
}

fn main() {}
