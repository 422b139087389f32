//! The data of the generated templates, with the values on which engines tend to differ.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::rc::Rc;

use at_template::Html;
use serde::Serialize;

#[derive(Clone, Serialize)]
pub struct Data {
    pub small: u8,
    pub signed: i64,
    pub zero: i32,
    pub big: u64,
    pub huge: i128,
    pub vast: u128,
    pub boxed: Rc<i16>,
    pub id: Id,
    pub ratio: f64,
    pub single: f32,
    pub flag: bool,
    pub unit: (),
    pub text: String,
    pub other: &'static str,
    pub letter: char,
    pub html: Html,
    pub pair: (i32, String),
    pub maybe_int: Option<i32>,
    pub maybe_text: Option<Box<str>>,
    pub maybe_list: Option<Vec<u16>>,
    pub numbers: Vec<i64>,
    pub queue: VecDeque<u32>,
    pub words: Vec<String>,
    pub set: BTreeSet<&'static str>,
    pub ranks: BTreeMap<String, u32>,
    pub by_id: BTreeMap<u8, &'static str>,
    pub hashed: HashMap<&'static str, i64>,
    pub owner: Person,
    pub people: Vec<Person>,
    pub state: State,
    pub level: Level,
    pub tree: Node,
}

#[derive(Clone, Serialize)]
pub struct Id(u32);

#[derive(Clone, Serialize)]
pub struct Person {
    pub name: String,
    pub age: u8,
    pub score: f32,
    pub nick: Option<&'static str>,
    pub tags: Vec<&'static str>,
    pub state: State,
    pub boss: Option<Box<Person>>,
}

#[derive(Clone, Serialize)]
pub enum State {
    Paid,
    Late { days: u16 },
    Part(i64),
    Moved(u8, String),
}

#[derive(Clone, Serialize)]
pub enum Level {
    Low,
    High,
}

#[derive(Clone, Serialize)]
pub struct Node {
    pub label: &'static str,
    pub children: Vec<Node>,
}

fn person(name: &str, age: u8, state: State, boss: Option<Person>) -> Person {
    Person {
        name: name.to_owned(),
        age,
        score: f32::from(age) / 7.0,
        nick: age.is_multiple_of(2).then_some(if age == 0 { "" } else { "<nick>" }),
        tags: ["b", "a", "b"][..usize::from(age % 4)].to_vec(),
        state,
        boss: boss.map(Box::new),
    }
}

fn ordinary() -> Data {
    let node = |label, children| Node { label, children };
    let boss = person("Bo", 51, State::Part(-5), None);
    Data {
        small: 3,
        signed: -17,
        zero: 2,
        big: (1 << 53) + 1,
        huge: -(1 << 40),
        vast: 12,
        boxed: Rc::new(-4),
        id: Id(9),
        ratio: 2.5,
        single: 0.1,
        flag: true,
        unit: (),
        text: "a quick fox".to_owned(),
        other: "gold",
        letter: 'a',
        html: Html::trusted("<hr>"),
        pair: (5, "five".to_owned()),
        maybe_int: Some(4),
        maybe_text: Some("here".into()),
        maybe_list: Some(vec![8, 0]),
        numbers: vec![3, -1, 3, 0, 12],
        queue: [7, 2].into(),
        words: ["pear", "Apple", "", "pear"].map(String::from).into(),
        set: ["z", "gold"].into(),
        ranks: [("silver".to_owned(), 2), ("gold".to_owned(), 1)].into(),
        by_id: [(2, "two"), (0, "zero")].into(),
        hashed: [("gold", 1), ("a", -2), ("", 3), ("tin", 4), ("zinc", 5)].into(),
        owner: person("Al", 40, State::Late { days: 9 }, Some(boss.clone())),
        people: vec![
            person("Cy", 30, State::Paid, Some(boss.clone())),
            boss,
            person("Al", 30, State::Moved(1, "x".into()), None),
        ],
        state: State::Paid,
        level: Level::Low,
        tree: node("a", vec![node("b&", vec![node("c\nd", vec![])]), node("", vec![])]),
    }
}

pub fn sets() -> [Data; 4] {
    let empty = Data {
        small: 0,
        zero: 0,
        id: Id(0),
        ratio: -0.0,
        single: 0.0,
        flag: false,
        text: String::new(),
        html: Html::default(),
        maybe_int: Some(0),
        maybe_text: Some("".into()),
        maybe_list: Some(Vec::new()),
        numbers: Vec::new(),
        queue: VecDeque::new(),
        words: Vec::new(),
        set: BTreeSet::new(),
        ranks: BTreeMap::new(),
        by_id: BTreeMap::new(),
        hashed: HashMap::new(),
        owner: person("", 0, State::Part(0), None),
        people: Vec::new(),
        state: State::Late { days: 0 },
        ..ordinary()
    };
    let extreme = Data {
        small: u8::MAX,
        signed: i64::MIN,
        big: u64::MAX,
        huge: i128::MIN,
        vast: u128::MAX,
        ratio: 9_007_199_254_740_992.0,
        single: 16_777_216.0,
        maybe_int: None,
        maybe_text: None,
        maybe_list: None,
        numbers: vec![i64::MAX, i64::MAX, -1],
        state: State::Part(i64::MIN),
        level: Level::High,
        ..ordinary()
    };
    let hostile = Data {
        ratio: f64::NAN,
        single: f32::INFINITY,
        text: " </script>'a\"&\n日本 ß ".to_owned(),
        other: "javascript:go()",
        letter: '/',
        pair: (0, "//host\n".to_owned()),
        state: State::Moved(0, "<".to_owned()),
        ..ordinary()
    };
    [ordinary(), empty, extreme, hostile]
}
