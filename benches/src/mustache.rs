//! The pages in ramhorns, which also reads structs in place. Mustache has no name for a list's item
//! and no `loop.first`, so it gets structs of its own, made before the clock starts.

use std::hint::black_box;

use ramhorns::{Content, Template};

use crate::Fallible;
use crate::pages::{Blog, Shop, SignedTable, Table, Teams, read_template};

pub type Render<'r> = Box<dyn Fn() -> String + 'r>;

pub trait InMustache {
    /// `None` if Mustache cannot express the page.
    fn ramhorns(&self) -> Fallible<Option<Render<'_>>> {
        Ok(None)
    }
}

fn renderer<'r>(name: &str, data: impl Content + 'r) -> Fallible<Option<Render<'r>>> {
    let template = Template::new(read_template(&format!("mustache/{name}.html"))?)?;
    Ok(Some(Box::new(move || template.render(black_box(&data)))))
}

#[derive(Content)]
struct Item<T> {
    item: T,
}

#[derive(Content)]
struct Items<T> {
    items: Vec<T>,
}

fn items<T: Content>(items: impl IntoIterator<Item = T>) -> Items<T> {
    Items { items: items.into_iter().collect() }
}

fn table<'r, T: Content + Copy + 'r>(rows: &[Vec<T>]) -> Fallible<Option<Render<'r>>> {
    renderer("table", items(rows.iter().map(|row| items(row.iter().map(|&item| Item { item })))))
}

impl InMustache for Table {
    fn ramhorns(&self) -> Fallible<Option<Render<'_>>> {
        table(&self.table)
    }
}

impl InMustache for SignedTable {
    fn ramhorns(&self) -> Fallible<Option<Render<'_>>> {
        table(&self.table)
    }
}

impl InMustache for Teams {
    fn ramhorns(&self) -> Fallible<Option<Render<'_>>> {
        #[derive(Content)]
        struct League<'a> {
            year: u16,
            teams: Vec<Team<'a>>,
        }
        #[derive(Content)]
        struct Team<'a> {
            first: bool,
            name: &'a str,
            score: u8,
        }
        let teams = (self.teams.iter().enumerate()).map(|(index, team)| Team {
            first: index == 0,
            name: &team.name,
            score: team.score,
        });
        renderer("teams", League { year: self.year, teams: teams.collect() })
    }
}

impl InMustache for Blog {
    fn ramhorns(&self) -> Fallible<Option<Render<'_>>> {
        #[derive(Content)]
        struct Post<'a> {
            id: u32,
            title: &'a str,
            pinned: bool,
            author: Item<&'a str>,
            body: &'a str,
            tags: Vec<Item<&'a str>>,
        }
        let posts = self.posts.iter().map(|post| Post {
            id: post.id,
            title: &post.title,
            pinned: post.pinned,
            author: Item { item: &post.author.name },
            body: &post.body,
            tags: post.tags.iter().map(|tag| Item { item: tag.as_str() }).collect(),
        });
        renderer("blog", items(posts))
    }
}

impl InMustache for Shop {}
