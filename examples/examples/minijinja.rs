//! A site half-way from minijinja to At: the layout and the footer are still Jinja, the list is At.

use at_template::minijinja::Bridge;
use at_template::{Engine, context};
use serde::Serialize;

const LAYOUT: &str = "\
<h1>{{ shop }}</h1>
{{ at('products.html.at') }}
";

const PRODUCTS: &str = r#"<ul>
  @for (product in products) {
    <li>@product.name: @product.cents.money()</li>
  }
</ul>
@include("footer.html")
"#;

const FOOTER: &str = "<footer>{{ products|length }} products at {{ shop }}</footer>";

#[derive(Serialize)]
struct Product {
    name: &'static str,
    cents: u32,
}

fn page() -> Result<String, Box<dyn std::error::Error>> {
    let mut environment = minijinja::Environment::new();
    environment.add_template("layout.html", LAYOUT)?;
    environment.add_template("footer.html", FOOTER)?;
    environment.add_filter("money", |cents: u32| format!("€{}.{:02}", cents / 100, cents % 100));

    let mut engine = Engine::new();
    engine.add_template("products.html.at", PRODUCTS)?;

    let site = Bridge::new(engine, environment, &["money"]);
    let products =
        [Product { name: "Tea <green>", cents: 450 }, Product { name: "Cake", cents: 1200 }];
    Ok(site.engine().render("layout.html", context! { shop => "Pot & Plate", products })?)
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("{}", page()?);
    Ok(())
}

#[test]
fn both_engines_make_the_page() {
    let wanted = "\
<h1>Pot &amp; Plate</h1>
<ul>
  <li>Tea &lt;green&gt;: €4.50</li>
  <li>Cake: €12.00</li>
</ul>
<footer>2 products at Pot &amp; Plate</footer>";
    assert_eq!(page().unwrap(), wanted);
}
