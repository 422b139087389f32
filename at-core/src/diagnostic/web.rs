//! An error as the response of a web framework.

use super::Error;

/// A stranger must not see a template's source, so only a debug build shows the error.
fn body(error: &Error) -> String {
    if cfg!(debug_assertions) { error.to_string() } else { "Internal Server Error".to_owned() }
}

/// With the feature `axum`: status 500. The error is among the response's extensions, for a log.
#[cfg(feature = "axum")]
impl axum_core::response::IntoResponse for Error {
    fn into_response(self) -> axum_core::response::Response {
        let mut response = (http::StatusCode::INTERNAL_SERVER_ERROR, body(&self)).into_response();
        response.extensions_mut().insert(self);
        response
    }
}

/// With the feature `actix-web`: status 500.
#[cfg(feature = "actix-web")]
impl actix_web::ResponseError for Error {
    fn error_response(&self) -> actix_web::HttpResponse {
        let mut response = actix_web::HttpResponse::InternalServerError();
        response.content_type("text/plain; charset=utf-8").body(body(self))
    }
}
