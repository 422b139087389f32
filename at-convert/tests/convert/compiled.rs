//! The result of an askama template builds against Rust types.

use at_convert::{Dialect, Options};
use at_template::Template;

enum State {
    Open,
    Closed { days: u8 },
}

struct Post {
    board: String,
    title: String,
    score: u32,
    author: Option<String>,
    tags: Vec<&'static str>,
    state: State,
}

mod filters {
    pub fn shout(text: &str, marks: usize) -> String {
        format!("{text}{}", "!".repeat(marks))
    }
}

#[derive(Template)]
#[template(path = "post.html.at", types = "rust")]
struct Page<'p> {
    post: &'p Post,
}

impl Page<'_> {
    fn limit(&self) -> Result<u8, std::num::ParseIntError> {
        "9".parse()
    }
}

#[test]
fn the_built_template_is_the_result() {
    let files = [("post.html".to_owned(), include_str!("post.html").to_owned())];
    let conversion = crate::convert(&files, &Options::new(Dialect::Askama));
    assert_eq!(conversion.files[0].text, include_str!("../../templates/post.html.at"));
}

#[test]
fn it_prints_what_askama_does() {
    let (title, author) = ("A & B".to_owned(), Some("ada".to_owned()));
    let mut post = Post {
        board: "u_ada".to_owned(),
        title,
        score: 3,
        author,
        tags: vec!["x", "y"],
        state: State::Closed { days: 2 },
    };
    assert_eq!(
        Page { post: &post }.render().unwrap(),
        "<h1>u/ada: A &amp; B!!   3</h1>\n<p>A</p>\n<li>x 0</li>\n<li>y 1</li>\n2 days 9"
    );
    (post.board, post.author, post.tags, post.state) =
        ("all".to_owned(), None, Vec::new(), State::Open);
    assert_eq!(Page { post: &post }.render().unwrap(), "<h1>all: A &amp; B!!   3</h1>\nopen 9");
}
