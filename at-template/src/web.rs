//! [`Html`] as the response of a web framework.

use crate::Html;

const CONTENT_TYPE: &str = "text/html; charset=utf-8";

/// With the feature `axum`: status 200, as `text/html` in UTF-8.
#[cfg(feature = "axum")]
impl axum_core::response::IntoResponse for Html {
    fn into_response(self) -> axum_core::response::Response {
        ([("content-type", CONTENT_TYPE)], self.into_string()).into_response()
    }
}

/// With the feature `actix-web`: status 200, as `text/html` in UTF-8.
#[cfg(feature = "actix-web")]
impl actix_web::Responder for Html {
    type Body = actix_web::body::BoxBody;

    fn respond_to(self, _: &actix_web::HttpRequest) -> actix_web::HttpResponse {
        actix_web::HttpResponse::Ok().content_type(CONTENT_TYPE).body(self.into_string())
    }
}
