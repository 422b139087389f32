//! Generates YAML and Rust source from one description. The templates have no whitespace marks:
//! control lines vanish, and what a call prints takes the call's indentation.

use at_template::{Error, Template};

struct Service {
    name: &'static str,
    image: &'static str,
    port: Option<u16>,
    settings: &'static [(&'static str, &'static str)],
}

const SERVICES: &[Service] = &[
    Service {
        name: "web shop",
        image: "shop:1.4",
        port: Some(8080),
        settings: &[("defaultCountry", "no"), ("greeting", "Say \"hi\": now")],
    },
    Service { name: "mail queue", image: "mailer:2", port: None, settings: &[] },
];

#[derive(Template)]
#[template(path = "generate/compose.yaml.at")]
struct Compose<'a> {
    services: &'a [Service],
}

#[derive(Template)]
#[template(path = "generate/services.rs.at")]
struct RustSource<'a> {
    services: &'a [Service],
}

/// A function in scope is a command of the template.
fn rust_string(text: &str) -> String {
    format!("{text:?}")
}

fn main() -> Result<(), Error> {
    println!("{}", Compose { services: SERVICES }.render()?);
    print!("{}", RustSource { services: SERVICES }.render()?);
    Ok(())
}

#[test]
fn the_yaml_is_nested_and_quoted() {
    let wanted = r#"services:
  web-shop:
    image: "shop:1.4"
    ports:
      - "8080:8080"
    environment:
      DEFAULT_COUNTRY: "no"
      GREETING: "Say \"hi\": now"
  mail-queue:
    image: "mailer:2"
"#;
    assert_eq!(Compose { services: SERVICES }.render().unwrap(), wanted);
}

#[test]
fn the_rust_is_indented_as_rustfmt_would() {
    let wanted = r#"#[derive(Clone, Copy, Debug)]
pub enum Service {
    WebShop,
    MailQueue,
}

impl Service {
    pub fn image(self) -> &'static str {
        match self {
            Service::WebShop => "shop:1.4",
            Service::MailQueue => "mailer:2",
        }
    }

    pub fn port(self) -> Option<u16> {
        match self {
            Service::WebShop => Some(8080),
            Service::MailQueue => None,
        }
    }
}
"#;
    assert_eq!(RustSource { services: SERVICES }.render().unwrap(), wanted);
}
