//! `Html` as a response.

#[cfg(feature = "axum")]
#[test]
fn axum_sends_html() {
    use axum_core::response::IntoResponse;

    let response = at_template::Html::trusted("<p>é").into_response();
    assert_eq!(response.status(), 200);
    assert_eq!(
        response.headers().get_all("content-type").iter().collect::<Vec<_>>(),
        ["text/html; charset=utf-8"]
    );
}

#[cfg(feature = "actix-web")]
#[test]
fn actix_web_sends_html() {
    use actix_web::Responder;
    use actix_web::body::MessageBody;

    let request = actix_web::test::TestRequest::default().to_http_request();
    let response = at_template::Html::trusted("<p>é").respond_to(&request);
    assert_eq!(response.status(), 200);
    assert_eq!(response.headers().get("content-type").unwrap(), "text/html; charset=utf-8");
    assert_eq!(response.into_body().try_into_bytes().unwrap(), "<p>é");
}

#[cfg(all(feature = "macros", any(feature = "axum", feature = "actix-web")))]
mod templates {
    use at_template::Template;

    #[derive(Template)]
    #[template(name = "share.html", source = "<p>@(6 / by)", response)]
    struct Share {
        by: u8,
    }

    #[derive(Template)]
    #[template(name = "feed.atom.at", source = "<title>@title</title>", response)]
    struct Feed<'a> {
        title: &'a str,
    }

    #[cfg(feature = "axum")]
    #[test]
    fn axum_sends_a_template_or_its_error() {
        use axum_core::response::{IntoResponse, Response};

        let head =
            |sent: Response| (sent.status().as_u16(), sent.headers()["content-type"].clone());
        assert_eq!(
            head(Share { by: 2 }.into_response()),
            (200, "text/html; charset=utf-8".parse().unwrap())
        );
        assert_eq!(
            head(Feed { title: "" }.into_response()).1,
            "application/atom+xml; charset=utf-8"
        );
        assert_eq!(head(Share { by: 0 }.into_response()).0, 500);
    }

    #[cfg(feature = "actix-web")]
    #[test]
    fn actix_web_sends_a_template_or_its_error() {
        use actix_web::Responder;
        use actix_web::body::MessageBody;

        let request = actix_web::test::TestRequest::default().to_http_request();
        let feed = Feed { title: "<" }.respond_to(&request);
        assert_eq!(feed.into_body().try_into_bytes().unwrap(), "<title>&lt;</title>");
        let failed = Share { by: 0 }.respond_to(&request);
        assert_eq!(failed.status(), 500);
        let body = failed.into_body().try_into_bytes().unwrap();
        assert_eq!(
            String::from_utf8_lossy(&body).contains("division by zero"),
            cfg!(debug_assertions)
        );
    }
}
