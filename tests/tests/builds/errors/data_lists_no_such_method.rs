use at_template::Data;

#[derive(Data)]
#[data(methods(totl))]
struct Order {
    price: u32,
}

#[derive(Data)]
struct Line {
    #[data(hide)]
    price: u32,
}

fn main() {}
