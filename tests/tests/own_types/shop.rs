//! Types that serde, `Display` and Rust each see differently.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::ops::Deref;

use at_template::Data;
use chrono::NaiveDate;
use indexmap::IndexMap;
use rust_decimal::Decimal;
use serde::{Serialize, Serializer};

macro_rules! display {
    ($($type:ty: |$value:pat_param| ($($format:tt)*);)*) => {$(
        impl Display for $type {
            fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
                let $value = self;
                write!(out, $($format)*)
            }
        }
    )*};
}

display! {
    Money: |Money(cents)| ("${}.{:02}", cents / 100, cents % 100);
    Version: |Version(major, minor)| ("{major}.{minor}");
    Role: |role| ("<{role:?}>");
    Secret: |_| ("[redacted]");
    Status: |Status(code)| ("status {code}");
}

#[derive(Clone, Copy, Data, PartialEq, Eq, PartialOrd, Ord, Serialize)]
pub struct Money(pub u32);

/// It is not `Data`, and its text has another order.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Version(u8, u8);

impl Serialize for Version {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

#[derive(Clone, Copy, Data, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Role {
    Guest,
    Member,
    Admin,
}

/// It has no order or equality but that of its serde shape.
#[derive(Clone, Serialize)]
pub struct Secret(&'static str);

/// It compares with a number that is not the one it serializes as.
#[derive(Clone, Serialize)]
pub struct Status(u16);

impl PartialEq<u16> for Status {
    fn eq(&self, code: &u16) -> bool {
        self.0 + 400 == *code
    }
}

#[derive(Clone)]
pub struct Slug(&'static str);

impl Deref for Slug {
    type Target = str;

    fn deref(&self) -> &str {
        self.0
    }
}

#[derive(Clone, Serialize)]
pub struct Tips(Vec<Money>);

impl Deref for Tips {
    type Target = Vec<Money>;

    fn deref(&self) -> &Vec<Money> {
        &self.0
    }
}

/// Serde sees none, even inside a `Some`.
#[derive(Clone, Serialize)]
pub struct Note(Option<u8>);

#[derive(Clone, Data, PartialEq, Serialize)]
#[serde(tag = "type", rename_all = "snake_case")]
pub enum Payment {
    Cash,
    Card { number: u16, fee: Money },
    Credit(Box<Item>),
}

#[derive(Clone, Data, PartialEq, Serialize)]
pub struct Size {
    pub width: u8,
}

#[derive(Clone, Data, Serialize)]
#[data(methods(total, len, label, is_for))]
pub struct Item {
    #[serde(rename = "title")]
    pub name: &'static str,
    pub price: Money,
    #[serde(rename = "cost")]
    pub quantity: u32,
    #[serde(skip)]
    pub cost: u32,
    #[serde(flatten)]
    pub size: Size,
    pub version: Version,
    pub role: Role,
    pub code: Secret,
    pub payment: Payment,
}

impl PartialEq for Item {
    fn eq(&self, other: &Item) -> bool {
        self.name.eq_ignore_ascii_case(other.name)
    }
}

impl Item {
    pub fn total(&self) -> Money {
        Money(self.price.0 * self.quantity)
    }

    pub fn len(&self) -> u8 {
        self.size.width * 2
    }

    pub fn label(&self, prefix: &str) -> String {
        format!("{prefix}:{}", self.name)
    }

    pub fn is_for(&self, role: Role) -> bool {
        self.role <= role
    }
}

/// Its `len` is not the number of its items, nor of its fields.
#[derive(Clone, Data)]
#[data(methods(len))]
pub struct Basket {
    counts: Vec<u32>,
}

impl Basket {
    pub fn len(&self) -> u32 {
        self.counts.iter().sum()
    }
}

impl<'a> IntoIterator for &'a Basket {
    type Item = &'a u32;
    type IntoIter = std::slice::Iter<'a, u32>;

    fn into_iter(self) -> Self::IntoIter {
        self.counts.iter()
    }
}

#[derive(Clone, Data)]
pub struct Shop {
    pub title: String,
    pub count: u8,
    pub flag: bool,
    pub price: Money,
    pub fee: Money,
    pub discount: Option<Money>,
    pub payments: Vec<Money>,
    pub prices: IndexMap<&'static str, Money>,
    pub stock: IndexMap<String, u32>,
    pub old: Version,
    pub new: Version,
    pub versions: Vec<Version>,
    pub role: Role,
    pub roles: Vec<Role>,
    pub by_role: BTreeMap<Role, u8>,
    pub rate: Decimal,
    pub tax: Decimal,
    pub rates: Vec<Decimal>,
    pub day: NaiveDate,
    pub due: NaiveDate,
    pub key: Secret,
    pub status: Status,
    pub slug: Slug,
    pub tips: Tips,
    pub note: Option<Note>,
    pub payment: Payment,
    pub basket: Basket,
    pub best: Item,
    pub items: Vec<Item>,
}

fn item(name: &'static str, cents: u32, minor: u8, role: Role, payment: Payment) -> Item {
    Item {
        name,
        price: Money(cents),
        quantity: u32::from(minor),
        cost: cents / 2,
        size: Size { width: minor + 1 },
        version: Version(1, minor),
        role,
        code: Secret(name),
        payment,
    }
}

pub fn sets() -> [Shop; 2] {
    let tea = item("tea", 950, 9, Role::Member, Payment::Cash);
    let card = Payment::Card { number: 7, fee: Money(25) };
    let full = Shop {
        title: "1.10 & $9.50".to_owned(),
        count: 3,
        flag: true,
        price: Money(1000),
        fee: Money(150),
        discount: Some(Money(950)),
        payments: [1000, 950, 0, 950].map(Money).into(),
        prices: [("tea", Money(950)), ("bun", Money(80))].into(),
        stock: [("tea".to_owned(), 4), ("bun".to_owned(), 0)].into(),
        old: Version(1, 9),
        new: Version(1, 10),
        versions: vec![Version(1, 10), Version(1, 9), Version(0, 12), Version(1, 10)],
        role: Role::Admin,
        roles: vec![Role::Member, Role::Admin, Role::Guest, Role::Admin],
        by_role: [(Role::Admin, 1), (Role::Guest, 8)].into(),
        rate: Decimal::new(950, 2),
        tax: Decimal::new(1000, 2),
        rates: vec![Decimal::new(100, 1), Decimal::new(95, 1), Decimal::new(1000, 2)],
        day: NaiveDate::default(),
        due: NaiveDate::MAX,
        key: Secret("tea"),
        status: Status(4),
        slug: Slug("tea"),
        tips: Tips(vec![Money(950), Money(5)]),
        note: Some(Note(Some(1))),
        payment: card.clone(),
        basket: Basket { counts: vec![2, 5] },
        best: item("TEA", 1000, 10, Role::Guest, Payment::Credit(Box::new(tea.clone()))),
        items: vec![
            item("<bun>", 1000, 10, Role::Admin, card),
            tea,
            item("Tea", 80, 0, Role::Guest, Payment::Cash),
            item("jam", 950, 10, Role::Member, Payment::Cash),
        ],
    };
    let empty = Shop {
        title: String::new(),
        flag: false,
        price: Money(0),
        discount: None,
        payments: Vec::new(),
        prices: IndexMap::new(),
        stock: IndexMap::new(),
        versions: Vec::new(),
        role: Role::Guest,
        roles: Vec::new(),
        rate: Decimal::ZERO,
        key: Secret(""),
        slug: Slug(""),
        tips: Tips(Vec::new()),
        note: Some(Note(None)),
        payment: Payment::Cash,
        basket: Basket { counts: Vec::new() },
        items: Vec::new(),
        ..full.clone()
    };
    [full, empty]
}
