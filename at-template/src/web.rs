//! Pages as the responses of web frameworks.

#[cfg(any(feature = "axum", feature = "actix-web"))]
use crate::Html;

#[cfg(any(feature = "axum", feature = "actix-web"))]
const CONTENT_TYPE: &str = "text/html; charset=utf-8";

/// With the feature `axum`: status 200, as `text/html` in UTF-8.
#[cfg(feature = "axum")]
impl axum_core::response::IntoResponse for Html {
    fn into_response(self) -> axum_core::response::Response {
        axum::respond(Ok(self.into_string()), CONTENT_TYPE)
    }
}

/// With the feature `actix-web`: status 200, as `text/html` in UTF-8.
#[cfg(feature = "actix-web")]
impl actix_web::Responder for Html {
    type Body = actix_web::body::BoxBody;

    fn respond_to(self, _: &actix_web::HttpRequest) -> actix_web::HttpResponse {
        actix::respond(Ok(self.into_string()), CONTENT_TYPE)
    }
}

#[cfg(feature = "axum")]
pub mod axum {
    pub use axum_core::response::{IntoResponse, Response};

    pub fn respond(page: Result<String, crate::Error>, content_type: &'static str) -> Response {
        page.map(|text| ([("content-type", content_type)], text)).into_response()
    }
}

#[cfg(feature = "actix-web")]
pub mod actix {
    pub use actix_web::body::BoxBody;
    pub use actix_web::{HttpRequest, HttpResponse, Responder};

    pub fn respond(page: Result<String, crate::Error>, content_type: &'static str) -> HttpResponse {
        page.map_or_else(HttpResponse::from_error, |text| {
            HttpResponse::Ok().content_type(content_type).body(text)
        })
    }
}

/// What `#[template(response)]` writes, for each framework whose feature is on. It takes the generic
/// parameters, the type with its bounds, and the content type.
#[cfg(any(feature = "axum", feature = "actix-web"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __response {
    ($($input:tt)*) => {
        $crate::__axum_response!($($input)*);
        $crate::__actix_response!($($input)*);
    };
}

#[cfg(not(any(feature = "axum", feature = "actix-web")))]
#[doc(hidden)]
#[macro_export]
macro_rules! __response {
    ($($input:tt)*) => {
        ::core::compile_error!(
            "`response` needs the feature `axum` or `actix-web` of `at-template`"
        );
    };
}

#[cfg(feature = "axum")]
#[doc(hidden)]
#[macro_export]
macro_rules! __axum_response {
    ([$($parameters:tt)*] [$($template:tt)*] $content_type:literal) => {
        impl $($parameters)* $crate::__web::axum::IntoResponse for $($template)* {
            fn into_response(self) -> $crate::__web::axum::Response {
                $crate::__web::axum::respond($crate::Template::render(&self), $content_type)
            }
        }
    };
}

#[cfg(not(feature = "axum"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __axum_response {
    ($($input:tt)*) => {};
}

#[cfg(feature = "actix-web")]
#[doc(hidden)]
#[macro_export]
macro_rules! __actix_response {
    ([$($parameters:tt)*] [$($template:tt)*] $content_type:literal) => {
        impl $($parameters)* $crate::__web::actix::Responder for $($template)* {
            type Body = $crate::__web::actix::BoxBody;

            fn respond_to(self, _: &$crate::__web::actix::HttpRequest) -> $crate::__web::actix::HttpResponse {
                $crate::__web::actix::respond($crate::Template::render(&self), $content_type)
            }
        }
    };
}

#[cfg(not(feature = "actix-web"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __actix_response {
    ($($input:tt)*) => {};
}
