use at_template::Template;

#[derive(Template)]
#[template(name = "pair.txt", source = "@self.0")]
struct Pair(u8, u8);

fn main() {
    let Pair(_, _) = Pair(1, 2);
}
