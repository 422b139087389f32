//! No `&`, `*` or `.clone()`, whatever the types of the data.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::fmt::{self, Display};
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use at_template::{Html, Template, at, html};
use serde::Serialize;

use crate::error_of;

/// Neither `Serialize` nor `Display` nor `Clone`.
struct User {
    name: String,
    boss: Option<Box<User>>,
}

fn user(name: &str, boss: Option<User>) -> User {
    User { name: name.into(), boss: boss.map(Box::new) }
}

struct Point(i32, i32);

impl Display for Point {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "<{}, {}>", self.0, self.1)
    }
}

#[test]
fn pointers_and_options_are_transparent() {
    #[derive(Template)]
    #[template(
        name = "t",
        source = "@owned @borrowed @boxed @cow @shared @nested @absent| @(byte == wide) @(byte + 1) \
                  @if(zero){T}{F} @if(nested){T}{F} @(absent ?? \"-\") @path @letter @(wide > 2.5)"
    )]
    struct Mix<'a> {
        owned: String,
        borrowed: &'a &'a str,
        boxed: Box<str>,
        cow: Cow<'a, str>,
        shared: Arc<Option<Rc<f32>>>,
        nested: Option<&'a Option<Box<u64>>>,
        absent: Option<String>,
        byte: &'a u8,
        wide: i64,
        zero: Option<u8>,
        path: PathBuf,
        letter: char,
    }
    #[expect(clippy::arc_with_non_send_sync)]
    let mix = Mix {
        owned: "a".into(),
        borrowed: &"b",
        boxed: "c".into(),
        cow: "d".into(),
        shared: Arc::new(Some(Rc::new(0.1))),
        nested: Some(&Some(Box::new(u64::MAX))),
        absent: None,
        byte: &255,
        wide: 255,
        zero: Some(0),
        path: "x/y".into(),
        letter: 'é',
    };
    assert_eq!(mix.to_string(), "a b c d 0.1 18446744073709551615 | true 256 F T - x/y é true");
}

#[test]
fn variables_are_borrowed_and_may_have_no_type_yet() {
    let (count, ratio, names) = (5, 0.5, vec![String::from("a"), String::from("b")]);
    let numbers = [1, 2, 3];
    let text = at!("@(count * 2) @ratio @for(n in names){@n} @numbers.sum() @if(count > 4){big}");
    assert_eq!(text, "10 0.5 ab 6 big");
    assert_eq!(at!("@first @all.len()", first = names[0], all = names), "a 2");
    assert_eq!(names.len(), 2);
}

#[test]
fn fields_of_optional_values() {
    let (al, bo) = (user("Al", Some(user("Cy", None))), user("Bo", None));
    assert_eq!(at!("@al.boss.name @(bo.boss?.name ?? \"nobody\")"), "Cy nobody");
    assert_eq!(at!("@for(u in [al, bo]){@if(let Some(b) = u.boss){@b.name}{-}}"), "Cy-");
    assert_eq!(
        at!("@for(u in [al, bo]){@((u.boss ?? u).name) @(u.boss == none) }"),
        "Cy false Bo true "
    );
    assert_eq!(at!("@let(u = if al.boss: bo else: al end)@u.name"), "Bo");

    #[derive(Template)]
    #[template(name = "t", source = "@user.boss.name")]
    struct Boss {
        user: User,
    }
    assert!(error_of(&Boss { user: bo }).starts_with("t:1:12: error: none has no field `name`"));
}

#[test]
fn branches_may_differ_in_type() {
    let (name, count, on) = ("Al", 3_u8, false);
    assert_eq!(
        at!("@(if on: name else: count end) @for(x in [name, count, 1.5]){@x;}"),
        "3 Al;3;1.5;"
    );
}

#[test]
fn generic_and_unsized_fields() {
    #[derive(Template)]
    #[template(name = "t.html", source = "@label @for(item in items){[@item]} @shown")]
    struct List<'a, L: Display, T, const N: usize>
    where
        T: Serialize,
    {
        label: L,
        items: [T; N],
        shown: &'a dyn Display,
    }
    let list = List { label: Point(1, 2), items: ["<", "b"], shown: &'&' };
    assert_eq!(list.to_string(), "&lt;1, 2&gt; [&lt;][b] &amp;");
}

#[test]
fn tuple_structs_and_keywords() {
    #[derive(Template)]
    #[template(name = "t", source = "@(self.0) @(self.1.type) @let((x, y) = self.2)@(x + y)")]
    struct Row(u8, Kind, Point);
    #[derive(Template)]
    #[template(name = "t", source = "@type")]
    struct Kind {
        r#type: &'static str,
    }
    assert_eq!(Row(1, Kind { r#type: "t" }, Point(2, 3)).to_string(), "1 t 5");
    assert_eq!(at!("@type", r#type = 4), "4");
}

#[test]
fn nested_templates_are_escaped_once() {
    #[derive(Template)]
    #[template(name = "bold.html", source = "<b>@text</b>")]
    struct Bold {
        text: &'static str,
    }
    #[derive(Template)]
    #[template(name = "plain.txt", source = "<@(self.0)>")]
    struct Plain(&'static str);
    #[derive(Template)]
    #[template(
        name = "page.html",
        source = "@body <a title=\"@body\">@plain</a>@for(p in parts){@p}@rule"
    )]
    struct Page<B: Template> {
        body: B,
        plain: Plain,
        parts: Vec<Box<dyn Template>>,
        rule: Option<Html>,
    }
    let page = Page {
        body: Bold { text: "&" },
        plain: Plain("p"),
        parts: vec![Box::new(Bold { text: "1" }), Box::new(Plain("2"))],
        rule: Some(html!("<hr>")),
    };
    assert_eq!(
        page.to_string(),
        "<b>&amp;</b> <a title=\"&lt;b&gt;&amp;amp;&lt;/b&gt;\">&lt;p&gt;</a><b>1</b>&lt;2&gt;<hr>"
    );
}

#[test]
fn enum_patterns() {
    #[derive(Template)]
    #[template(
        name = "t",
        source = "@match(self){\
                    @case(Self::Paid){paid}\
                    @case(Status::Late { days } if days > 7){very late}\
                    @case(Status::Late { days } | Status::Part(days, _)){@days}\
                    @case(Status::By(Some(user))){by @user.name}}"
    )]
    enum Status {
        Paid,
        Late { days: u8 },
        Part(i64, ()),
        By(Option<User>),
    }
    let all = [
        Status::Paid,
        Status::Late { days: 8 },
        Status::Late { days: 2 },
        Status::Part(-1, ()),
        Status::By(Some(user("Al", None))),
    ];
    assert_eq!(at!("@all.join(\"; \")"), "paid; very late; 2; -1; by Al");
    assert!(error_of(&Status::By(None)).contains("no case matches"));
    let boxed = Some(Rc::new(Status::Paid));
    assert_eq!(at!("@if(let Status::Paid = boxed){yes}"), "yes");
}

#[test]
#[expect(deprecated, reason = "nothing chooses between `Display` and serde")]
fn serde_decides_where_a_type_has_it() {
    #[derive(Serialize)]
    #[serde(rename_all = "lowercase")]
    enum Level {
        Low,
    }
    impl Display for Level {
        fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
            formatter.write_str("not this")
        }
    }
    #[derive(Serialize)]
    struct Id(u32);
    #[derive(Serialize)]
    struct Tags(Vec<&'static str>);
    let (level, id, tags) = (Level::Low, Id(0), Tags(vec!["a", "b"]));
    let text =
        at!("@level @(level == \"low\") @(id + 1) @if(id){T}{F} @for(t in tags){@t} @json(tags)");
    assert_eq!(text, r#"low true 1 F ab ["a","b"]"#);
    let json = serde_json::json!({"a": {"b": [1, null]}, "nothing": null});
    let text =
        at!("@(json.a.b[0]) @(json.nothing ?? \"-\") @for((k, _) in json){@k,} @json.a.b.len()");
    assert_eq!(text, "1 - a,nothing, 2");
}

#[test]
fn maps_take_fields_and_indexes() {
    let users = HashMap::from([("al".to_owned(), user("Al", None))]);
    let names = BTreeMap::from([(2_u8, "two"), (1, "one")]);
    let key = 2;
    assert_eq!(
        at!("@users.al.name @(users[\"bo\"]?.name ?? \"-\") @(\"al\" in users)"),
        "Al - true"
    );
    assert_eq!(
        at!("@(names[key]) @names.get(3, \"no\") @for((k, v) in names){@k=@v }"),
        "two no 1=one 2=two "
    );
    assert_eq!(at!("@names.keys().sum() @users.values().first().name"), "3 Al");

    #[derive(Template)]
    #[template(name = "t", source = "@users.all.name")]
    struct Typo {
        users: HashMap<String, User>,
    }
    assert!(error_of(&Typo { users }).contains("did you mean `al`?"));
}

#[test]
fn loops_take_any_collection_or_iterator() {
    let (queue, set) = (VecDeque::from([1, 2]), BTreeSet::from(['b', 'a']));
    let (range, words, nothing) = (1..=2, "x y".split(' '), None::<Vec<u8>>);
    let text =
        at!("@for(x in queue){@x}@for(x in set){@x}@for(x in range){@x}@for(x in words){@x}\
         @for(x in nothing){@x} else {-}@(queue[-1])");
    assert_eq!(text, "12ab12xy-2");
    let mut numbers = vec![1, 2, 3];
    assert_eq!(at!("@for(x in once){@x@if(!loop.last){,}}", once = numbers.drain(..)), "1,2,3");
    assert_eq!(at!("@odd.join() @odd.len()", odd = (0..6).filter(|n| n % 2 == 1)), "135 3");
}
