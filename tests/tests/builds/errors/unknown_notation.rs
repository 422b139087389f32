fn main() {
    let _: at_template::Html = at_template::html!(jinja "{{ 1 }}");
}
