fn main() {
    const _: &str = at_template::at_const!("Hello @name");
}
