//! A stream of parts as a body and as a response.
//!
//! An error in a body makes the server break the connection, so half a page never passes for whole.

use std::pin::Pin;
use std::task::{Context, Poll};

use super::RenderStream;
use crate::Error;

#[cfg(any(feature = "axum", feature = "actix-web"))]
impl RenderStream {
    /// Renders up to the first part or wait, and gives the content type. The server polls again
    /// with its own waker.
    fn begin_response(&mut self) -> Result<String, Error> {
        _ = self.poll_start(&mut Context::from_waker(std::task::Waker::noop()))?;
        Ok(self.content_type().unwrap_or_default().to_owned())
    }
}

/// With the feature `http-body`, for hyper and whatever else takes one.
#[cfg(feature = "http-body")]
impl http_body::Body for RenderStream {
    type Data = bytes::Bytes;
    type Error = Error;

    fn poll_frame(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<http_body::Frame<bytes::Bytes>, Error>>> {
        self.get_mut().poll_part(context).map_ok(|part| http_body::Frame::data(part.into()))
    }

    fn is_end_stream(&self) -> bool {
        futures_core::FusedStream::is_terminated(self)
    }
}

/// With the feature `axum`: status 200, or 500 if the render fails before its first part or wait.
#[cfg(feature = "axum")]
impl axum_core::response::IntoResponse for RenderStream {
    fn into_response(mut self) -> axum_core::response::Response {
        use axum_core::body::Body;
        let response = self.begin_response().map(|content_type| {
            let body = self.take_whole().map_or_else(|| Body::new(self), Body::from);
            ([("content-type", content_type)], body)
        });
        response.into_response()
    }
}

#[cfg(feature = "actix-web")]
impl actix_web::body::MessageBody for RenderStream {
    type Error = Error;

    fn size(&self) -> actix_web::body::BodySize {
        actix_web::body::BodySize::Stream
    }

    fn poll_next(
        self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<actix_web::web::Bytes, Error>>> {
        self.get_mut().poll_part(context).map_ok(Into::into)
    }
}

/// With the feature `actix-web`: status 200, or 500 if the render fails before its first part or wait.
#[cfg(feature = "actix-web")]
impl actix_web::Responder for RenderStream {
    type Body = actix_web::body::BoxBody;

    fn respond_to(mut self, _: &actix_web::HttpRequest) -> actix_web::HttpResponse {
        let mut response = actix_web::HttpResponse::Ok();
        match self.begin_response().map(|content_type| response.content_type(content_type)) {
            Err(error) => actix_web::HttpResponse::from_error(error),
            Ok(response) if let Some(page) = self.take_whole() => response.body(page),
            Ok(response) => response.body(self),
        }
    }
}
