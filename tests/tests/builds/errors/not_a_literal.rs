fn main() {
    let text = "Hello";
    let _: String = at_template::at!(text);
}
