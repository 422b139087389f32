//! The fields and methods of the type whose derive names a template.

use crate::Project;

const MAIN: &str = r#"
mod model;
use at_template::Template;
use model::{people::Person as User, *};

#[derive(Template)]
#[template(path = "page.html.at")]
struct Page<'a> {
    /// Shown in the tab.
    title: &'a str,
    user: Option<&'a User>,
    orders: &'a [Order],
    paged: Paged<std::rc::Rc<User>>,
    by_name: std::collections::BTreeMap<String, shop_core::Price>,
    when: chrono::NaiveDate,
}

impl Page<'_> {
    fn owner(&self) -> &User { todo!() }
}

/// Makes a link.
fn link(user: &User, absolute: bool) -> String { todo!() }

struct Order { decoy: u8 }
mod other { struct Person { wrong: u8 } }
"#;

const MODEL: &str = "pub mod people;
pub struct Paged<T> { pub items: Rows<T>, pub number: u32 }
type Rows<T> = Vec<T>;
pub enum State { Paid, Late { by: people::Person }, Part(shop_core::Price) }
impl<T> Paged<T> { pub fn top(&self) -> Option<&T> { None } }
";

const PEOPLE: &str = "pub struct Person {
    /// As on the *card*.
    pub name: String,
    pub r#type: super::State,
    pub friends: Friends,
}
pub struct Friends(Vec<Person>);
impl Person {
    /// In capitals.
    pub fn initials(&self, dots: bool) -> String { todo!() }
    pub fn new() -> Self { todo!() }
}
";

const PAGE: &str = "templates/page.html.at";
const PERSON: [&str; 4] = ["name", "type", "friends", "initials"];

fn project() -> Project {
    Project::with(&[
        (
            "Cargo.toml",
            "[package]\nname = \"shop\"\n[dependencies]\nshop-core = { path = \"core\" }",
        ),
        ("core/Cargo.toml", "[package]\nname = \"shop-core\""),
        ("core/src/lib.rs", "mod money; pub use money::Price;"),
        ("core/src/money/mod.rs", "pub struct Price { pub cents: u32 }"),
        ("src/main.rs", MAIN),
        ("src/model.rs", MODEL),
        ("src/model/people.rs", PEOPLE),
        (PAGE, ""),
    ])
}

#[test]
fn fields_and_methods_are_completed_wherever_a_value_has_come_from() {
    let mut project = project();
    for text in [
        "@user.‸",
        "@user?.na‸me",
        "<p>@(user.‸</p>",
        "@if (user.‸",
        "@if (let Some(u) = user) {@u.‸}",
        "@for (u in paged.items) {\n  <b>@u.‸\n",
        "@for (f in user.friends) {@f.‸}",
        "@for ((i, u) in paged.items.filter(|u| u.name).enumerate()) {@u.‸}",
        "@(paged.items.map(|u| u.‸))",
        "@(paged.items.iter().find(|u| u.‸))",
        "@(paged.items[0].‸)",
        "@paged.top().‸",
        "@self.owner().‸",
        "@let(u = user ?? none)@u.‸",
        "@define card(who) {@who.‸}@card(user)",
        "@match (user.type) { @case(State::Late { by }) {@by.‸} }",
    ] {
        assert_eq!(project.labels(PAGE, text), PERSON, "{text}");
    }
    assert_eq!(project.labels(PAGE, "@for ((k, price) in by_name) {@price.‸}"), ["cents"]);
    assert_eq!(project.labels(PAGE, "@for (o in orders) {@o.‸}"), ["decoy"]);
    assert_eq!(
        project.labels(PAGE, "@match (user.type) { @case(‸) }"),
        ["State::Paid", "State::Late", "State::Part"]
    );
    assert_eq!(project.labels(PAGE, "@if (let State::‸ = user.type) {}"), ["Paid", "Late", "Part"]);
    assert_eq!(
        project.labels(PAGE, "@‸")[..8],
        ["title", "user", "orders", "paged", "by_name", "when", "self", "link"]
    );
    assert!(project.labels(PAGE, "@title.‸").contains(&"upper".to_owned()));
}

#[test]
fn a_layout_or_part_has_the_type_of_its_page() {
    let mut project = project();
    project.open(PAGE, "@extends(\"base.html.at\")\n@import(\"ui.at\")\n@block(b) {@for (u in paged.items) {@include(\"row.at\")@card(u)}}");
    project.open("templates/ui.at", "@define card(who) {}");
    project.open("templates/row.at", "");
    assert_eq!(project.labels("templates/base.html.at", "@user.‸@block(b) {}"), PERSON);
    assert_eq!(project.labels("templates/row.at", "@u.‸"), PERSON);
    assert_eq!(project.labels("templates/ui.at", "@define card(who) {@who.‸}"), PERSON);
    assert_eq!(project.labels("templates/base.html.at", "@block(b) {@user.‸}"), PERSON);
}

#[test]
fn hover_and_definition_lead_into_rust() {
    let mut project = project();
    assert!(
        project
            .hover(PAGE, "@user.na‸me")
            .starts_with("```rust\nname: String\n```\n\nAs on the *card*.")
    );
    assert!(project.hover(PAGE, "@ti‸tle").contains("Shown in the tab."));
    assert!(
        project
            .hover(PAGE, "@user.‸initials(true)")
            .contains("fn initials(&self, dots: bool) -> String")
    );
    assert!(project.hover(PAGE, "@for (u in paged.items) {@‸u.name}").contains("u: Person"));
    assert_eq!(project.definition(PAGE, "@user.name‸"), "src/model/people.rs:3:9 name");
    assert_eq!(project.definition(PAGE, "@‸title"), "src/main.rs:10:5 title");
    assert_eq!(project.definition(PAGE, "@li‸nk(user, true)"), "src/main.rs:23:4 link");
    assert_eq!(
        project.definition(PAGE, "@if (let State::Pa‸id = user.type) {}"),
        "src/model.rs:4:18 Paid"
    );

    let (path, at) = project.open(PAGE, "@user.initials(‸) @link(user, )");
    assert_eq!(project.workspace.signature(&path, at).unwrap().label, "initials(dots: bool)");
    assert_eq!(project.workspace.signature(&path, at + 14).unwrap().active, 1);

    let (path, at) =
        project.open(PAGE, "@user.na‸me @let(name = 1)@name\n@for (u in paged.items) {@u.name}");
    let places = project.workspace.references(&path, at, true).unwrap();
    let shown: Vec<_> = places.iter().map(|place| project.show(place)).collect();
    assert_eq!(
        shown,
        [
            "src/model/people.rs:3:9 name",
            "templates/page.html.at:1:7 name",
            "templates/page.html.at:2:29 name"
        ]
    );
    assert!(project.workspace.rename(&path, at, "x").is_err());
}

#[test]
fn a_misspelt_field_is_an_error_before_any_build_and_follows_the_rust() {
    let mut project = project();
    let (path, _) = project.open(
        PAGE,
        "@user.nmae @when.year @define idle() {@other} @LIMIT @(model::State::Paid) @by_name.any_key @helper(1) @when.len(1, 2) @user.initials",
    );
    let messages = |project: &Project| -> Vec<_> {
        project
            .workspace
            .findings(&path)
            .iter()
            .map(|found| found.diagnostic.message().to_owned())
            .collect()
    };
    assert_eq!(
        messages(&project),
        ["`Person` has no field `nmae`", "`Person` has no field `initials`"]
    );
    project.write("src/model/people.rs", "pub struct Person { nmae: u8, initials: u8 }");
    project.workspace.refresh();
    assert!(messages(&project).is_empty());
    project.write("src/model/people.rs", "pub struct Person { half");
    project.workspace.refresh();
    assert_eq!(project.labels(PAGE, "@user.‸"), ["nmae", "initials"]);
}

#[test]
fn settings_among_the_templates_do_not_hide_the_crate() {
    let mut project = project();
    project.write("templates/at.toml", "types = \"rust\"");
    assert_eq!(project.labels(PAGE, "@user.‸"), PERSON);
}
