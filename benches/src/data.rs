//! What the pages show.

use at_template::Data;
use serde::Serialize;

#[derive(Data, Serialize)]
pub struct Team {
    pub name: String,
    pub score: u8,
}

#[derive(Data, Serialize)]
pub struct Post {
    pub id: u32,
    pub title: String,
    pub pinned: bool,
    pub author: Author,
    pub body: String,
    pub tags: Vec<String>,
}

#[derive(Data, Serialize)]
pub struct Author {
    pub name: String,
}

#[derive(Data, Serialize)]
pub struct Link {
    pub url: String,
    pub label: String,
    pub current: bool,
}

#[derive(Data, Serialize)]
pub struct Product {
    pub name: String,
    pub slug: String,
    pub image: String,
    pub summary: String,
    pub price: u32,
    pub stock: u32,
    pub tags: Vec<String>,
}

/// A number that looks random, and is the same on every run.
pub fn scramble(seed: usize) -> u64 {
    let mixed = (seed as u64 + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 31).wrapping_mul(0xbf58_476d_1ce4_e5b9)
}

pub const ENGLISH: &str = "the quiet river runs past the old mill and on to the sea. ";
pub const JAPANESE: &str = "静かな川は古い水車小屋を過ぎて、海へと流れていく。";

/// About `len` bytes of `source`, of which `specials` need escaping, at places that `seed` picks.
pub fn prose(source: &str, len: usize, specials: usize, seed: usize) -> String {
    let mut characters = source.chars().cycle().skip(seed % 17);
    let mut text = String::new();
    for index in 0..specials {
        let stretch = len / specials;
        let at = index * len / specials + scramble(seed * 1000 + index) as usize % stretch;
        while text.len() < at {
            text.extend(characters.next());
        }
        text.push(['<', '>', '&', '"', '\''][(seed + index) % 5]);
    }
    while text.len() < len {
        text.extend(characters.next());
    }
    text
}

pub fn table<T>(rows: usize, cell: impl Fn(usize) -> T) -> Vec<Vec<T>> {
    (0..rows).map(|row| (0..100).map(|column| cell(row * 100 + column)).collect()).collect()
}

pub fn teams() -> Vec<Team> {
    let teams = [("Harbour", 43), ("Lakeside", 27), ("Northgate", 22), ("Old Quarry", 12)];
    teams.into_iter().map(|(name, score)| Team { name: name.to_owned(), score }).collect()
}

/// Teams whose names have accents, Japanese and an `&`.
pub fn names() -> Vec<Team> {
    let names = ["São Paulo", "横浜F・マリノス", "Brighton & Hove", "Bayern München"];
    teams()
        .into_iter()
        .zip(names)
        .map(|(team, name)| Team { name: name.to_owned(), ..team })
        .collect()
}

/// Posts whose bodies have `len` bytes, with `specials` that need escaping.
pub fn posts(count: usize, source: &str, len: usize, specials: usize) -> Vec<Post> {
    let post = |index: usize| Post {
        id: 1000 + index as u32,
        title: prose(source, 40, 3, index),
        pinned: index.is_multiple_of(10),
        author: Author { name: format!("Author {}", index % 7) },
        body: prose(source, len, specials, index),
        tags: ["rust", "templates", "web"].map(String::from).into(),
    };
    (0..count).map(post).collect()
}

pub fn links() -> Vec<Link> {
    let link = |label: &str| Link {
        url: format!("/sections/{}?from=nav", label.to_lowercase()),
        label: label.to_owned(),
        current: label == "Tools",
    };
    ["Home", "Garden", "Kitchen", "Tools", "Outdoors", "Offers"].map(link).into()
}

pub fn products() -> Vec<Product> {
    let product = |index: usize| Product {
        name: format!("Folding saw, {}\" blade", 6 + index),
        slug: format!("folding-saw-{index}"),
        image: format!("https://images.example.org/products/{index}/large.webp"),
        summary: prose(ENGLISH, 160, index % 3, index),
        price: 900 + 35 * index as u32,
        stock: index as u32 % 5 * 12,
        tags: ["hand tools", "wood & metal", "new"].map(String::from).into(),
    };
    (0..24).map(product).collect()
}
