//! Data that is read in place. The `tests` crate compares it with compiled templates.

mod containers;
mod methods;
mod own_types;

use std::cell::Cell;
use std::fmt;
use std::rc::Rc;

use at_template::{Data, Engine, ErrorKind, Html, Limits, Template, Value};
use serde::Serialize;

use crate::{assert_says, engine_with};

/// From another crate, as far as `Data` knows. Its three traits all disagree.
#[derive(Clone, Copy, PartialEq, PartialOrd, Serialize)]
#[serde(into = "String")]
struct Cents(u32);

impl From<Cents> for String {
    fn from(cents: Cents) -> String {
        cents.0.to_string()
    }
}

impl fmt::Display for Cents {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "${}.{:02}", self.0 / 100, self.0 % 100)
    }
}

#[track_caller]
fn assert_prints(data: &impl Data, cases: &[(&str, &str)]) {
    for (template, expected) in cases {
        match engine_with("t", template).render_data("t", data) {
            Ok(text) => assert_eq!(text, *expected, "{template}"),
            Err(error) => panic!("{error}"),
        }
    }
}

#[track_caller]
fn assert_refuses(data: &impl Data, cases: &[(&str, &str)]) {
    for (template, said) in cases {
        match engine_with("t", template).render_data("t", data) {
            Ok(text) => panic!("{template} gave {text:?}"),
            Err(error) => assert_says(&error, &["t:1:", said]),
        }
    }
}

#[test]
fn fields_have_their_rust_names() {
    #[derive(Data, Serialize)]
    #[serde(rename_all = "camelCase")]
    struct Page<'a> {
        user_name: Option<&'a str>,
        #[serde(skip)]
        r#type: u8,
        #[serde(flatten)]
        size: Size,
        id: Id,
        nothing: Unit,
    }
    #[derive(Data, Serialize)]
    struct Size {
        width: f32,
    }
    #[derive(Data, Serialize)]
    struct Id(u8, char);
    #[derive(Data, Serialize)]
    struct Unit;
    let page = Page {
        user_name: Some("ada"),
        r#type: 3,
        size: Size { width: 4.1 },
        id: Id(7, 'x'),
        nothing: Unit,
    };
    assert_prints(
        &page,
        &[
            (
                r#"@(user_name ?? "anon") @type @size.width @(id.0)@(id.1) @(nothing ?? 0)"#,
                "ada 3 4.1 7x 0",
            ),
            ("@json(self)", r#"{"userName":"ada","width":4.1,"id":[7,"x"],"nothing":null}"#),
            ("@if(let Id(n, _) = id){@n}@match(size){@case(Size { width }){@width}}", "74.1"),
        ],
    );
    assert_refuses(
        &page,
        &[
            ("@userName", "did you mean `user_name`"),
            ("@(titel ?? 1)", "`titel` is not defined"),
            ("@(size.widht ?? 1)", "did you mean `width`"),
        ],
    );
}

#[test]
fn a_skipped_field_is_out_of_reach() {
    #[derive(Data, Serialize)]
    struct Cart {
        owner: &'static str,
        #[data(skip)]
        card: &'static str,
    }
    #[derive(Data, Serialize)]
    struct Login {
        name: &'static str,
        #[data(skip)]
        #[serde(skip)]
        #[expect(dead_code)]
        password: &'static str,
    }
    #[derive(Data)]
    enum Pay {
        Card(
            #[data(skip)]
            #[expect(dead_code)]
            &'static str,
            u8,
        ),
    }
    #[derive(Data, Serialize)]
    struct Order {
        carts: Vec<Option<Box<Cart>>>,
    }
    #[derive(Data)]
    struct Page {
        cart: Cart,
        order: Order,
        login: Login,
        pay: Pay,
    }
    let cart = || Cart { owner: "ada", card: "4111" };
    let (order, login) =
        (Order { carts: vec![Some(Box::new(cart()))] }, Login { name: "a", password: "4111" });
    let page = Page { cart: cart(), order, login, pay: Pay::Card("4111", 2) };
    assert_prints(
        &page,
        &[
            ("@cart.owner @json(login) @json(pay)", r#"ada {"name":"a"} {"Card":[2]}"#),
            ("@if(let Pay::Card(_, n) = pay){@n}", "2"),
        ],
    );
    let mut engine = Engine::new();
    engine.add_command("same", |value: Value| value);
    for template in [
        "@cart.card",
        "@(cart.card ?? 1)",
        "@if(cart.card){}",
        r#"@(cart["card"])"#,
        r#"@get(cart, "card")"#,
        r#"@(cart.card == "4111")"#,
        r#"@(cart == {owner: "ada", card: "4111"})"#,
        "@json(cart)",
        "@json(order)",
        "@json(self)",
        "@yaml([cart])",
        "@urlencode(cart)",
        "@values(cart).join()",
        "@for((_, value) in cart){@value}",
        "@json(same(order))",
        "<script>f(@cart)</script>",
        "@if(let Pay::Card(number, _) = pay){@number}",
        "@match(cart){@case(1){}}",
    ] {
        engine.add_template("t.html", template).unwrap();
        let error = engine.render_data("t.html", &page).expect_err(template);
        assert!(!error.to_short_string().contains("4111"), "{error}");
    }
}

#[test]
fn what_is_not_read_is_not_touched() {
    struct Counted(Rc<Cell<u32>>);
    impl fmt::Display for Counted {
        fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
            self.0.update(|count| count + 1);
            formatter.write_str("x")
        }
    }
    struct Opaque;
    #[derive(Data)]
    struct Page {
        counted: Counted,
        opaque: Opaque,
        large: Vec<u64>,
    }
    let count = Rc::new(Cell::new(0));
    let page =
        Page { counted: Counted(Rc::clone(&count)), opaque: Opaque, large: vec![1; 1 << 20] };
    let engine = engine_with("t", "@large.len() @(large[-1]) @large.last() @if(opaque){yes}");
    let job = engine.job("t").limits(Limits::default().memory(4096).steps(200));
    assert_eq!((job.render_data(&page).unwrap().as_str(), count.get()), ("1048576 1 1 yes", 0));
    assert_prints(&page, &[("@counted", "x")]);
    assert_refuses(&page, &[("@opaque", "derive `Data` for it")]);
}

#[test]
fn text_is_escaped_and_templates_are_not() {
    #[derive(Template, Data)]
    #[template(name = "badge.html", source = "<b>@label</b>")]
    struct Badge {
        label: &'static str,
    }
    #[derive(Data)]
    struct Page {
        badge: Badge,
        rule: Html,
        price: Cents,
    }
    let page = Page { badge: Badge { label: "<" }, rule: Html::trusted("<hr>"), price: Cents(5) };
    let forms = "@badge @rule @price<script>f(@price)</script>";
    let expected = r#"<b>&lt;</b> <hr> $0.05<script>f("5")</script>"#;
    for template in [forms.to_owned(), format!("@let(all = @{{{forms}}})@([all].first())")] {
        assert_eq!(
            engine_with("t.html", &template).render_data("t.html", &page).unwrap(),
            expected
        );
    }
}

#[test]
fn every_way_to_render_takes_data() {
    #[derive(Data)]
    struct Page {
        prices: Vec<Cents>,
    }
    let page = Page { prices: vec![Cents(1000), Cents(950)] };
    let mut engine = engine_with("t", "<@block(least){@prices.min()}>");
    engine
        .add_template("s.ats", "define over(n): prices.len() > n\nprint(prices.max())\nprices")
        .unwrap();
    assert_eq!(engine.job("t").block("least").render_data(&page).unwrap(), "$9.50");
    let mut out = Vec::new();
    engine.job("t").run_data(&page, &mut out).unwrap();
    let value = engine.job("s.ats").run_data(&page, &mut out).unwrap();
    assert_eq!((out.as_slice(), value), (&b"<$9.50>$10.00\n"[..], vec!["1000", "950"].into()));
    let over = engine.job("s.ats").call_data("over", &[1.into()], &page, std::io::sink());
    assert_eq!(over.unwrap(), true.into());
    assert_says(&engine.render_data("t", &[1]).unwrap_err(), &["must be a struct or a map"]);
    assert_eq!(engine.render("t", ()).unwrap_err().kind(), ErrorKind::Undefined);
}

#[test]
fn commands_get_plain_values() {
    #[derive(Data)]
    struct Point {
        x: i32,
        y: i32,
    }
    #[derive(Data)]
    struct Page {
        at: Point,
        price: Cents,
    }
    #[derive(serde::Deserialize)]
    enum Side {
        Left,
        By(i32),
    }
    let mut engine = engine_with(
        "t",
        "@norm(at) @lent(price) @owned(price) @side(Side::Left) @side(Side::By(2))",
    );
    engine.add_command("norm", |at: std::collections::BTreeMap<String, i32>| at["x"] + at["y"]);
    engine.add_command("lent", |text: &str| text.len());
    engine.add_command("owned", |text: String| text);
    engine.add_command("side", |side: &Side| if let Side::By(n) = side { *n } else { -1 });
    let page = Page { at: Point { x: 1, y: 2 }, price: Cents(5) };
    assert_eq!(engine.render_data("t", &page).unwrap(), "3 5 $0.05 -1 2");
}

#[test]
fn a_float_literal_beside_an_f32_is_one() {
    let template = "@(x >= 4.1) @(4.1 == x) @(-x == -4.1) @(x in [1.5, 4.1]) @(4.1 in [x]) @if(x < 4.1){less}\
                    @match(x){@case(4.1){same} @case(_){other}} @(wide == 4.1) @(x == wide)";
    let data = at_template::context! { x => 4.1_f32, wide => 4.1_f64 };
    assert_eq!(
        at_template::render(template, data).unwrap(),
        "true true true true true same true false"
    );
}
