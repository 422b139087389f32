//! A small web site: a layout, components, a form, one block served as a fragment, and German for a
//! browser that asks for it.
//!
//! Run `cargo run -p at-examples --example site`, then edit a file under `examples/templates/site` and reload the
//! page: nothing is rebuilt. `PORT` picks another port than 3000.

use std::env;
use std::sync::{Arc, Mutex};

use at_template::{Data, Template, with_locale};
use axum::Router;
use axum::extract::{Form, Query, State};
use axum::http::header::{ACCEPT_LANGUAGE, VARY};
use axum::http::{HeaderMap, StatusCode};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::get;
use serde::Deserialize;

#[derive(Clone, Data, Default, Deserialize)]
#[data(methods(host))]
struct Link {
    title: String,
    url: String,
    note: String,
    topic: String,
}

impl Link {
    fn host(&self) -> Option<&str> {
        self.url.split_once("://")?.1.split(['/', '?', '#']).next()
    }
}

/// The templates' own, and those in `examples/locales`.
const LANGUAGES: [&str; 2] = ["en", "de"];

type Links = Arc<Mutex<Vec<Link>>>;

#[derive(Template)]
#[template(path = "site/index.html.at", response, reload)]
struct Index<'a> {
    query: &'a str,
    links: Vec<Link>,
    draft: &'a Link,
    is_incomplete: bool,
}

/// The block `links` of the same file, which needs only these fields.
#[derive(Template)]
#[template(path = "site/index.html.at", block = "links", response, reload)]
struct Results<'a> {
    query: &'a str,
    links: Vec<Link>,
}

#[derive(Deserialize)]
struct Search {
    #[serde(default)]
    q: String,
}

async fn index(
    headers: HeaderMap,
    State(links): State<Links>,
    Query(Search { q }): Query<Search>,
) -> Response {
    let page = Index {
        query: &q,
        links: found(&links, &q),
        draft: &Link::default(),
        is_incomplete: false,
    };
    respond(&headers, StatusCode::OK, page)
}

async fn results(
    headers: HeaderMap,
    State(links): State<Links>,
    Query(Search { q }): Query<Search>,
) -> Response {
    respond(&headers, StatusCode::OK, Results { query: &q, links: found(&links, &q) })
}

/// What is typed is stored as it is. The templates escape it for each place that it lands in.
async fn add(headers: HeaderMap, State(links): State<Links>, Form(draft): Form<Link>) -> Response {
    if draft.title.trim().is_empty() || draft.url.trim().is_empty() {
        let page =
            Index { query: "", links: found(&links, ""), draft: &draft, is_incomplete: true };
        return respond(&headers, StatusCode::UNPROCESSABLE_ENTITY, page);
    }
    links.lock().unwrap().insert(0, draft);
    Redirect::to("/").into_response()
}

fn found(links: &Links, query: &str) -> Vec<Link> {
    let query = query.to_lowercase();
    let matches = |link: &&Link| {
        [&link.title, &link.note, &link.topic]
            .iter()
            .any(|text| text.to_lowercase().contains(&query))
    };
    links.lock().unwrap().iter().filter(matches).cloned().collect()
}

/// Of the site's languages, the one that `Accept-Language` ranks highest.
fn language(headers: &HeaderMap) -> &'static str {
    let asked = headers.get(ACCEPT_LANGUAGE).and_then(|value| value.to_str().ok());
    let ranked = asked.unwrap_or_default().rsplit(',').filter_map(|choice| {
        let (tag, weight) = choice.split_once(';').unwrap_or((choice, "q=1"));
        let weight: f32 = weight.trim().strip_prefix("q=")?.parse().ok()?;
        let primary = tag.trim().split('-').next()?;
        let known = LANGUAGES.into_iter().find(|known| primary.eq_ignore_ascii_case(known))?;
        (weight > 0.0).then_some((weight, known))
    });
    ranked.max_by(|left, right| left.0.total_cmp(&right.0)).map_or(LANGUAGES[0], |(_, known)| known)
}

fn respond(headers: &HeaderMap, status: StatusCode, page: impl IntoResponse) -> Response {
    let page = with_locale(language(headers), || page.into_response());
    // A page that failed to render is a 500, which stays.
    let status = if page.status().is_success() { status } else { page.status() };
    (status, [(VARY, "accept-language")], page).into_response()
}

fn site() -> Router {
    Router::new()
        .route("/", get(index).post(add))
        .route("/results", get(results))
        .with_state(Arc::new(Mutex::new(first_links())))
}

fn first_links() -> Vec<Link> {
    let link = |[title, url, note, topic]: [&str; 4]| Link {
        title: title.to_owned(),
        url: url.to_owned(),
        note: note.to_owned(),
        topic: topic.to_owned(),
    };
    let links = [
        [
            "Sourdough, slowly",
            "https://bread.example/sourdough",
            "A loaf that fits around a working day.",
            "food & drink",
        ],
        [
            "Reading a tide table",
            "https://coast.example/tides?port=12",
            "Springs, neaps and the rule of twelfths.",
            "outdoors",
        ],
        [
            "<script>alert(1)</script>",
            "javascript:alert(1)",
            "Someone tried. The title is only text, and the link goes nowhere.",
            "mischief",
        ],
    ];
    links.map(link).into()
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let port: u16 = env::var("PORT").map_or(Ok(3000), |port| port.parse())?;
    let listener = tokio::net::TcpListener::bind(("127.0.0.1", port)).await?;
    println!("Serving on http://{}", listener.local_addr()?);
    Ok(axum::serve(listener, site()).await?)
}

#[cfg(test)]
mod tests {
    use super::*;

    async fn body(response: Response) -> String {
        let bytes = axum::body::to_bytes(response.into_body(), usize::MAX).await.unwrap();
        String::from_utf8(bytes.into()).unwrap()
    }

    #[tokio::test]
    async fn a_faulty_form_is_shown_back() {
        let draft = Link { title: "\"><b>".to_owned(), ..Link::default() };
        let response = add(HeaderMap::new(), State(Links::default()), Form(draft)).await;
        assert_eq!(response.status(), StatusCode::UNPROCESSABLE_ENTITY);
        let page = body(response).await;
        assert!(page.contains(r#"<input name="title" value="&quot;&gt;&lt;b&gt;">"#), "{page}");
    }

    fn visit(address: std::net::SocketAddr) -> String {
        let profile = tempfile::tempdir().unwrap();
        let output =
            std::process::Command::new(env::var_os("CHROMIUM").unwrap_or("chromium".into()))
                .args([
                    "--headless",
                    "--disable-gpu",
                    "--no-sandbox",
                    "--no-first-run",
                    "--lang=en",
                ])
                .args(["--disable-background-networking", "--disable-component-update"])
                .arg("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
                .arg(format!("--user-data-dir={}", profile.path().display()))
                .args(["--dump-dom", &format!("http://{address}/")])
                .output()
                .expect("Chromium should be on the path, or named by CHROMIUM");
        String::from_utf8(output.stdout).unwrap()
    }

    #[tokio::test(flavor = "multi_thread")]
    #[ignore = "needs Chromium, and edits a template for a moment"]
    async fn browser_shows_edits_of_a_page_that_calls_a_method() {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let address = listener.local_addr().unwrap();
        tokio::spawn(axum::serve(listener, site()).into_future());
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/templates/site/ui.html.at");
        let original = std::fs::read_to_string(path).unwrap();
        let pages = [
            "<small>@link.host()</small>",
            "<em>at @link.host()</em>",
            "<b>@link.host().upper()</b>",
        ]
        .map(|edit| {
            std::fs::write(path, original.replace("<small>@link.host()</small>", edit)).unwrap();
            let page = std::panic::catch_unwind(|| visit(address));
            std::fs::write(path, &original).unwrap();
            page.unwrap()
        });
        let expected =
            ["<small>bread.example</small>", "<em>at bread.example</em>", "<b>BREAD.EXAMPLE</b>"];
        for (page, expected) in pages.iter().zip(expected) {
            assert!(page.contains(expected), "{page}");
        }
    }

    #[tokio::test]
    async fn the_browser_chooses_the_language() {
        for (asked, code, count) in [
            ("de-AT,de;q=0.9,en;q=0.8", "de", "3 Links"),
            ("fr, en;q=0.5, DE;q=0.7", "de", "3 Links"),
            ("en-GB,de", "en", "3 links"),
            ("de;q=0, *", "en", "3 links"),
        ] {
            let headers = HeaderMap::from_iter([(ACCEPT_LANGUAGE, asked.parse().unwrap())]);
            let (links, q) = (Arc::new(Mutex::new(first_links())), String::new());
            let page = body(index(headers, State(links), Query(Search { q })).await).await;
            assert!(
                page.contains(&format!("<html lang=\"{code}\">")) && page.contains(count),
                "{page}"
            );
        }
    }

    #[tokio::test]
    async fn the_fragment_is_only_its_block() {
        let links = Arc::new(Mutex::new(first_links()));
        let fragment = body(
            results(HeaderMap::new(), State(links), Query(Search { q: "tried".to_owned() })).await,
        )
        .await;
        assert!(fragment.starts_with("<p class=\"count\">1 link for “tried”</p>"), "{fragment}");
        assert!(
            fragment.contains(r#"<a href="about:invalid#unsafe-url">&lt;script&gt;"#),
            "{fragment}"
        );
    }
}
