//! Each page, in every engine.

use std::fmt::Display;
use std::fs;
use std::hint::black_box;

use at_template::{Data, Engine, Value, context};
use minijinja::value::Serde;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde::Serialize;

use crate::data::{self, ENGLISH, JAPANESE, Link, Post, Product, Team, scramble};
use crate::mustache::InMustache;
use crate::{Fallible, ROOT};

/// Data, with its template compiled by each engine that compiles.
pub trait Page: Data + InMustache + Serialize + Sync {
    /// Of its templates, without an extension.
    const NAME: &str;
    fn context(&self) -> Value;
    fn at(&self) -> String;
    fn sailfish(&self) -> String;
    fn askama(&self) -> String;
}

/// The three derives share the attribute `template`, so each gets a struct of references.
macro_rules! page {
    ($Page:ident $name:literal, $at:literal, $sailfish:literal, $askama:literal, $($field:ident: $Type:ty),*) => {
        #[derive(Data, Serialize)]
        pub struct $Page {
            $(pub $field: $Type),*
        }

        impl Page for $Page {
            const NAME: &str = $name;

            fn context(&self) -> Value {
                context! { $($field => self.$field),* }
            }

            fn at(&self) -> String {
                #[derive(at_template::Template)]
                #[template(path = $at)]
                struct View<'a> { $($field: &'a $Type),* }
                at_template::Template::render(&View { $($field: &black_box(self).$field),* }).unwrap()
            }

            fn sailfish(&self) -> String {
                #[derive(sailfish::Template)]
                #[template(path = $sailfish)]
                struct View<'a> { $($field: &'a $Type),* }
                sailfish::Template::render(&View { $($field: &black_box(self).$field),* }).unwrap()
            }

            fn askama(&self) -> String {
                #[derive(askama::Template)]
                #[template(path = $askama)]
                struct View<'a> { $($field: &'a $Type),* }
                askama::Template::render(&View { $($field: &black_box(self).$field),* }).unwrap()
            }
        }
    };
}

page!(Table "table", "at/table.html.at", "sailfish/table.stpl", "jinja/table.html",
    table: Vec<Vec<usize>>);
page!(SignedTable "table", "at/table.html.at", "sailfish/table.stpl", "jinja/table.html",
    table: Vec<Vec<i64>>);
page!(Teams "teams", "at/teams.html.at", "sailfish/teams.stpl", "jinja/teams.html",
    year: u16, teams: Vec<Team>);
page!(Blog "blog", "at/blog.html.at", "sailfish/blog.stpl", "jinja/blog.html",
    posts: Vec<Post>);
page!(Shop "shop", "at/shop.html.at", "sailfish/shop.stpl", "askama/shop.html",
    user: String, query: String, page: u32, links: Vec<Link>, products: Vec<Product>);

impl Table {
    pub fn new(rows: usize) -> Table {
        Table { table: data::table(rows, |index| index % 100) }
    }
}

impl Blog {
    pub fn new(count: usize) -> Blog {
        Blog { posts: data::posts(count, ENGLISH, 600, 16) }
    }
}

/// Something to do with each page.
pub trait Visitor {
    fn visit<P: Page>(&mut self, name: &str, page: &P) -> Fallible;
}

/// The three pages that have targets, a realistic one, and the first three with other data.
pub fn visit_all(visitor: &mut impl Visitor) -> Fallible {
    visitor.visit("table", &Table::new(100))?;
    visitor.visit("teams", &Teams { year: 2015, teams: data::teams() })?;
    visitor.visit("blog", &Blog::new(50))?;
    visitor.visit("names", &Teams { year: 2015, teams: data::names() })?;
    let (user, query) = ("sam@example.org".to_owned(), "saws & blades".to_owned());
    let (links, products) = (data::links(), data::products());
    visitor.visit("shop", &Shop { user, query, page: 2, links, products })?;

    let large = data::table(100, |index| (scramble(index) >> (1 + index % 40)) as usize);
    visitor.visit("large numbers", &Table { table: large })?;
    let signed = data::table(100, |index| (scramble(index) % 200_000) as i64 - 150_000);
    visitor.visit("negative numbers", &SignedTable { table: signed })?;
    visitor.visit("short text", &Blog { posts: data::posts(50, ENGLISH, 12, 1) })?;
    visitor.visit("long text", &Blog { posts: data::posts(50, ENGLISH, 20_000, 40) })?;
    visitor.visit("non-ASCII text", &Blog { posts: data::posts(50, JAPANESE, 600, 16) })?;
    visitor.visit("mostly specials", &Blog { posts: data::posts(50, ENGLISH, 600, 450) })
}

/// What At does by itself in a URL's query.
pub fn urlencode(text: &str) -> impl Display {
    const ENCODED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
    utf8_percent_encode(text, ENCODED)
}

pub fn read_template(path: &str) -> Fallible<String> {
    Ok(fs::read_to_string(format!("{ROOT}/templates/{path}"))?)
}

/// The engines that read their templates at run time.
pub struct Interpreters {
    pub at: Engine,
    tera: tera::Tera,
    minijinja: minijinja::Environment<'static>,
}

impl Interpreters {
    pub fn new() -> Fallible<Interpreters> {
        let (mut at, mut tera) = (Engine::new(), tera::Tera::new());
        let mut minijinja = minijinja::Environment::new();
        let encode = |text: &str, _: tera::Kwargs, _: &tera::State| urlencode(text).to_string();
        tera.register_filter("urlencode", encode);
        for name in ["table", "teams", "blog", "layout", "parts", "shop"] {
            let jinja = read_template(&format!("jinja/{name}.html"))?;
            let own = read_template(&format!("tera/{name}.html"));
            tera.add_raw_template(&format!("{name}.html"), own.as_ref().unwrap_or(&jinja))?;
            minijinja.add_template_owned(format!("{name}.html"), jinja)?;
            let source = read_template(&format!("at/{name}.html.at"))?;
            at.add_template(format!("{name}.html.at"), &source)?;
        }
        Ok(Interpreters { at, tera, minijinja })
    }

    pub fn at<'r, P: Page>(&'r self, page: &'r P) -> impl Fn() -> String + Sync + 'r {
        let name = format!("{}.html.at", P::NAME);
        move || self.at.render(&name, black_box(page)).unwrap()
    }

    pub fn at_with_context<'r, P: Page>(&'r self, page: &'r P) -> impl Fn() -> String + 'r {
        let name = format!("{}.html.at", P::NAME);
        move || self.at.render(&name, black_box(page).context()).unwrap()
    }

    pub fn at_with_data<'r, P: Page>(&'r self, page: &'r P) -> impl Fn() -> String + 'r {
        let name = format!("{}.html.at", P::NAME);
        move || self.at.render_data(&name, black_box(page)).unwrap()
    }

    pub fn tera<'r, P: Page>(&'r self, page: &'r P) -> impl Fn() -> String + 'r {
        let name = format!("{}.html", P::NAME);
        let context = move || tera::Context::from_serialize(black_box(page)).unwrap();
        move || self.tera.render(&name, &context()).unwrap()
    }

    pub fn minijinja<'r, P: Page>(&'r self, page: &'r P) -> impl Fn() -> String + 'r {
        let name = format!("{}.html", P::NAME);
        move || self.minijinja.get_template(&name).unwrap().render(Serde(black_box(page))).unwrap()
    }

    /// Fails unless our engines print the same bytes, and the others the same page.
    pub fn check<P: Page>(&self, page: &P) -> Fallible {
        let ours = page.at();
        let interpreted =
            [self.at(page)(), self.at_with_context(page)(), self.at_with_data(page)()];
        if interpreted.iter().any(|page| *page != ours) {
            return Err(format!("At's two engines differ on {}", P::NAME).into());
        }
        let mut others = vec![
            ("sailfish", page.sailfish()),
            ("askama", page.askama()),
            ("tera", self.tera(page)()),
            ("minijinja", self.minijinja(page)()),
        ];
        // It leaves `'` as it is.
        others.extend(page.ramhorns()?.map(|render| ("ramhorns", render().replace('\'', "&#39;"))));
        match others.iter().find(|(_, theirs)| normal(theirs) != normal(&ours)) {
            Some((engine, theirs)) => {
                Err(format!("{engine} prints\n{theirs}\nbut At\n{ours}").into())
            }
            None => Ok(()),
        }
    }
}

/// Engines spell entities and indent lines in their own ways.
fn normal(page: &str) -> String {
    let spellings = [
        ("&#38;", "&amp;"),
        ("&#60;", "&lt;"),
        ("&#62;", "&gt;"),
        ("&#34;", "&quot;"),
        ("&#039;", "&#39;"),
        ("&#x27;", "&#39;"),
        ("&#x2f;", "/"),
    ];
    let lines: String = page.lines().map(str::trim).collect();
    spellings.iter().fold(lines, |page, (theirs, ours)| page.replace(theirs, ours))
}
