fn main() {
    let name = "Ada";
    at_template::at!("Hello @name,\n@nmae");
}
