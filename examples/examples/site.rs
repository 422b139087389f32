//! A small web site: a layout, components, a form, and one block served as a fragment.
//!
//! Run `cargo run -p at-examples --example site`, then edit a file under `examples/templates/site` and reload the
//! page: nothing is rebuilt. `PORT` picks another port than 3000.

use std::env;
use std::sync::{Arc, Mutex};

use at_template::{Html, Template, html};
use axum::Router;
use axum::extract::{Form, Query, State};
use axum::http::StatusCode;
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::get;
use serde::{Deserialize, Serialize};

#[derive(Clone, Default, Deserialize, Serialize)]
struct Link {
    title: String,
    url: String,
    note: String,
    topic: String,
}

type Links = Arc<Mutex<Vec<Link>>>;

#[derive(Serialize, Template)]
#[template(path = "site/index.html.at", reload)]
struct Index<'a> {
    query: &'a str,
    links: Vec<Link>,
    draft: &'a Link,
    problem: Option<&'a str>,
}

/// The block `links` of the same file, which needs only these fields.
#[derive(Serialize, Template)]
#[template(path = "site/index.html.at", block = "links", reload)]
struct Results<'a> {
    query: &'a str,
    links: Vec<Link>,
}

#[derive(Deserialize)]
struct Search {
    #[serde(default)]
    q: String,
}

async fn index(State(links): State<Links>, Query(Search { q }): Query<Search>) -> Response {
    let page =
        Index { query: &q, links: found(&links, &q), draft: &Link::default(), problem: None };
    respond(StatusCode::OK, &page)
}

async fn results(State(links): State<Links>, Query(Search { q }): Query<Search>) -> Response {
    respond(StatusCode::OK, &Results { query: &q, links: found(&links, &q) })
}

/// What is typed is stored as it is. The templates escape it for each place that it lands in.
async fn add(State(links): State<Links>, Form(draft): Form<Link>) -> Response {
    if draft.title.trim().is_empty() || draft.url.trim().is_empty() {
        let problem = Some("A link needs a title and an address.");
        let page = Index { query: "", links: found(&links, ""), draft: &draft, problem };
        return respond(StatusCode::UNPROCESSABLE_ENTITY, &page);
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

fn respond(status: StatusCode, page: &impl Template) -> Response {
    match page.render() {
        Ok(page) => (status, Html::trusted(page)).into_response(),
        // A site in production would log this instead.
        Err(error) => {
            (StatusCode::INTERNAL_SERVER_ERROR, html!("<pre>@error</pre>")).into_response()
        }
    }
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
    let site = Router::new()
        .route("/", get(index).post(add))
        .route("/results", get(results))
        .with_state(Arc::new(Mutex::new(first_links())));
    let port: u16 = env::var("PORT").map_or(Ok(3000), |port| port.parse())?;
    let listener = tokio::net::TcpListener::bind(("127.0.0.1", port)).await?;
    println!("Serving on http://{}", listener.local_addr()?);
    Ok(axum::serve(listener, site).await?)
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
        let response = add(State(Links::default()), Form(draft)).await;
        assert_eq!(response.status(), StatusCode::UNPROCESSABLE_ENTITY);
        let page = body(response).await;
        assert!(page.contains(r#"<input name="title" value="&quot;&gt;&lt;b&gt;">"#), "{page}");
    }

    #[tokio::test]
    async fn the_fragment_is_only_its_block() {
        let links = Arc::new(Mutex::new(first_links()));
        let fragment =
            body(results(State(links), Query(Search { q: "tried".to_owned() })).await).await;
        assert!(fragment.starts_with("<p class=\"count\">1 link for “tried”</p>"), "{fragment}");
        assert!(
            fragment.contains(r#"<a href="about:invalid#unsafe-url">&lt;script&gt;"#),
            "{fragment}"
        );
    }
}
