//! A static blog: Markdown posts become pages, an index by month and an Atom feed.
//!
//! `cargo run --example blog -- OUT` writes them to the folder `OUT`.

use std::collections::BTreeMap;
use std::error::Error;
use std::fs;
use std::path::Path;

use at_template::{Engine, context};
use serde::Serialize;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/templates/blog");

#[derive(Serialize)]
struct Post {
    slug: String,
    at: String,
    title: String,
    text: String,
}

/// A post's first line is its time and its title.
fn read_post(path: &Path) -> Result<Post, Box<dyn Error>> {
    let file = fs::read_to_string(path)?;
    let (heading, text) = file.split_once('\n').unwrap_or((&file, ""));
    let (at, title) = heading.split_once(' ').ok_or(format!("{} has no title", path.display()))?;
    let slug = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
    Ok(Post { slug, at: at.to_owned(), title: title.trim().to_owned(), text: text.to_owned() })
}

fn pages() -> Result<BTreeMap<String, String>, Box<dyn Error>> {
    let files = Path::new(FOLDER).join("posts").read_dir()?;
    let mut posts = files.map(|file| read_post(&file?.path())).collect::<Result<Vec<_>, _>>()?;
    posts.sort_by(|one, other| other.at.cmp(&one.at));

    let engine = Engine::from_dir(FOLDER)?;
    let site =
        context! { title => "The allotment", url => "https://example.org/", zone => "Europe/Oslo" };
    let mut pages = BTreeMap::new();
    for name in ["index.html", "feed.xml"] {
        pages.insert(
            name.to_owned(),
            engine.render(&format!("{name}.at"), context! { site, posts })?,
        );
    }
    for post in &posts {
        pages.insert(
            format!("{}.html", post.slug),
            engine.render("post.html.at", context! { site, post })?,
        );
    }
    Ok(pages)
}

fn main() -> Result<(), Box<dyn Error>> {
    let out = std::env::args().nth(1).unwrap_or("target/blog".to_owned());
    fs::create_dir_all(&out)?;
    for (name, page) in pages()? {
        fs::write(Path::new(&out).join(&name), page)?;
        println!("{out}/{name}");
    }
    Ok(())
}

#[test]
fn posts_become_pages_and_a_feed() {
    let pages = pages().unwrap();
    for (name, part) in [
        ("first-frost.html", ">Sunday 25 October 2026, 01:30 CEST</time>"),
        ("first-frost.html", "<td style=\"text-align: right\">11</td>"),
        ("seeds.html", "Write &lt;b&gt; on"),
        (
            "index.html",
            "<h2>October 2026</h2>\n<p><a href=\"./first-frost.html\">First frost</a>: The beans are done.…",
        ),
        ("feed.xml", "</id>\n  <updated>2026-12-20T08:05:00Z</updated>"),
        ("feed.xml", "<title>Seeds &amp; &lt;labels&gt;</title>"),
        ("feed.xml", "&lt;p&gt;The beans are &lt;em&gt;done"),
    ] {
        assert!(pages[name].contains(part), "{part} is not in {}", pages[name]);
    }
    assert!(pages["feed.xml"].starts_with("<?xml"));
}
