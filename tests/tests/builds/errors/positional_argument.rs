fn main() {
    at_template::at!("Hello @name", "Ada");
}
