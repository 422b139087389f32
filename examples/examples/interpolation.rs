//! String interpolation with `at!`, beside the same with `format!`.

use std::fmt::{self, Write};

use at_template::{at, at_const, at_write, html};

struct Order {
    customer: String,
    note: Option<String>,
    items: Vec<Item>,
}

struct Item {
    name: &'static str,
    count: u32,
    price: f64,
}

fn with_at(order: &Order) -> String {
    at!("Dear @order.customer,

@for (item in order.items) {
  @item.name.pad_end(8) @item.count x @item.price.fixed(2)
}
@if (order.note) {
  Note: @order.note
}
Total: @order.items.map(|item| item.count * item.price).sum().fixed(2)
")
}

fn with_format(order: &Order) -> Result<String, fmt::Error> {
    let mut text = format!("Dear {},\n\n", order.customer);
    for item in &order.items {
        writeln!(text, "{:<8} {} x {:.2}", item.name, item.count, item.price)?;
    }
    if let Some(note) = &order.note {
        writeln!(text, "Note: {note}")?;
    }
    let total: f64 = order.items.iter().map(|item| f64::from(item.count) * item.price).sum();
    writeln!(text, "Total: {total:.2}")?;
    Ok(text)
}

/// Rendered during the build.
const RULE: &str = at_const!("@repeat(\"-\", 24)");

fn main() -> fmt::Result {
    let (name, count) = ("Ada", 3);
    assert_eq!(
        at!("Hello @name, you have @count new @plural(count, \"message\", \"messages\")"),
        format!("Hello {name}, you have {count} new message{}", if count == 1 { "" } else { "s" }),
    );

    let order = Order {
        customer: "Ada".to_owned(),
        note: Some("leave at the door".to_owned()),
        items: vec![
            Item { name: "Tea", count: 2, price: 3.5 },
            Item { name: "Cake", count: 1, price: 4.25 },
        ],
    };
    let mut letter = with_at(&order);
    assert_eq!(letter, with_format(&order)?);
    at_write!(letter, "@RULE\n@n lines ordered", n = order.items.len())?;
    println!("{letter}");

    // `format!` would put this in the page as it stands.
    let query = "tea & <cake>";
    println!("{}", html!(r#"<a href="/find?q=@query">@query</a>"#));
    Ok(())
}
