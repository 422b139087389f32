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
